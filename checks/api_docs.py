"""Check that all of the public Rust API has documentation.

Most of that API is defined in other crates, beside items that are not public. The compiler's own
lint cannot tell the two apart, so this reads the pages that rustdoc makes for `punchcut`.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PAGES = ROOT / "target" / "doc" / "punchcut"

# The heading of a field or variant, and whether documentation follows it.
FIELD = re.compile(r'<span id="structfield\.([^"]+)".*?</code></span>(<div class="docblock">)?')
VARIANT = re.compile(r'<section id="variant\.([^"]+)".*?</section>(<div class="docblock">)?')
# A method that has documentation can be folded.
METHOD = re.compile(r'(<summary>)?<section id="(?:ty)?method\.([^"]+)"')
# Lists of trait implementations, whose methods are documented with their traits.
BORROWED = re.compile(r'id="(?:deref-methods|trait-impl|synthetic-impl|implementors|foreign-impl)')


def undocumented(page: str) -> Iterator[str]:
    if "top-doc" not in page:
        yield "itself"
    own = BORROWED.split(page)[0]
    for name, documentation in FIELD.findall(own) + VARIANT.findall(own):
        if not documentation and not name.isdigit():
            yield name
    for documentation, name in METHOD.findall(own):
        if not documentation:
            yield name


def main() -> int:
    shutil.rmtree(PAGES, ignore_errors=True)
    command = ["cargo", "doc", "--quiet", "--locked", "--workspace", "--lib", "--no-deps"]
    subprocess.run(command, cwd=ROOT, check=True)
    checked = failed = 0
    for path in sorted(PAGES.rglob("*.html")):
        page = path.read_text()
        if path.name == "all.html" or 'http-equiv="refresh"' in page:
            continue
        checked += 1
        if missing := list(undocumented(page)):
            failed += 1
            print(f"{path.relative_to(PAGES)}: {', '.join(missing)}")
    print(f"{checked - failed} of {checked} items are fully documented")
    return 1 if failed or not checked else 0


if __name__ == "__main__":
    sys.exit(main())
