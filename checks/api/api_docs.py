"""Check that all of the public Rust API has documentation.

Most of that API is defined in other crates, beside items that are not public. The compiler's own
lint cannot tell the two apart, so this reads the pages that rustdoc makes for `punchcut`.
"""

import re
import shutil
import subprocess
from collections.abc import Iterator

from checks.common.cases import choose, conclude, parser, verdict_of
from checks.common.paths import ROOT, TARGET

PAGES = TARGET / "doc" / "punchcut"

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


def main() -> None:
    filters = parser(__doc__).parse_args().filters
    shutil.rmtree(PAGES, ignore_errors=True)
    command = ["cargo", "doc", "--quiet", "--locked", "--workspace", "--lib", "--no-deps"]
    subprocess.run(command, cwd=ROOT, check=True)
    pages = {}
    for path in sorted(PAGES.rglob("*.html")):
        page = path.read_text()
        if path.name != "all.html" and 'http-equiv="refresh"' not in page:
            pages[str(path.relative_to(PAGES))] = page
    verdicts = []
    for name, page in choose(pages, filters).items():
        missing = ", ".join(undocumented(page))
        verdicts.append(verdict_of(name, [f"undocumented: {missing}"] if missing else []))
    conclude(verdicts)


if __name__ == "__main__":
    main()
