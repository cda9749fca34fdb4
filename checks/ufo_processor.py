"""Have ufoProcessor make MutatorSans' instances on defcon and on punchcut.defcon, and compare.

    python checks/ufo_processor.py [PUNCHCUT]

The Python package must be importable.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ufoLib2
from stand_ins import redirect

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "mutator"
# The interface, the document, and the UFO version to write.
CASES = [
    ("processor", "MutatorSans", 3),
    ("processor", "MutatorSans-weight-only", 2),
    ("operator", "MutatorSans", 3),
    ("operator", "MutatorSans_and_Slab", 3),
]


def generate(library: str, interface: str, document: str, version: str) -> None:
    """Runs in a process of its own, since the import has to be redirected before it happens."""
    redirect(["defcon"] if library == "punchcut" else [])
    from ufoProcessor import DesignSpaceProcessor
    from ufoProcessor.ufoOperator import UFOOperator

    assert UFOOperator.fontClass.__module__.startswith(library)
    if interface == "operator":
        UFOOperator(document, ufoVersion=int(version)).generateUFOs()
    else:
        processor = DesignSpaceProcessor(ufoVersion=int(version))
        processor.read(document)
        # Its rules fail on an instance whose location leaves out an axis.
        for instance in processor.instances:
            instance.location = instance.getFullDesignLocation(processor)
        processor.generateUFO(processRules=True)


def instances(library: str, case: tuple[str, str, int], scratch: Path) -> dict[str, Any]:
    """The UFOs that ufoProcessor writes, as ufoLib2 reads them."""
    folder = scratch / library
    shutil.copytree(CORPUS, folder, copy_function=shutil.copyfile)
    for path in [folder, *folder.rglob("*")]:
        path.chmod(0o755)
    masters = set(folder.rglob("*.ufo"))
    interface, document, version = case
    arguments = [library, interface, str(folder / f"{document}.designspace"), str(version)]
    command = [sys.executable, "-W", "ignore", __file__, "--generate", *arguments]
    subprocess.run(command, check=True, timeout=300)
    made = sorted(set(folder.rglob("*.ufo")) - masters)
    return {path.name: ufoLib2.Font.open(path, lazy=False) for path in made}


def comparable(font: Any) -> dict[str, Any]:
    """defcon writes its empty lists, and orders the glyphs as a set happens to give them."""
    data = font.json_loads(font.json_dumps())
    for name in dir(data.info):
        if not name.startswith("_") and getattr(data.info, name) == []:
            setattr(data.info, name, None)
    data.lib["public.glyphOrder"] = sorted(data.glyphOrder)
    parts = {name: getattr(data, name) for name in ("info", "lib", "groups", "kerning", "features")}
    return {**parts, **{f"glyph {glyph.name}": glyph for glyph in data}}


def differences(expected: dict[str, Any], found: dict[str, Any]) -> list[str]:
    if not expected or expected.keys() != found.keys():
        return [f"the instances are {sorted(found)}, not {sorted(expected)}"]
    problems = []
    for name in expected:
        theirs, ours = comparable(expected[name]), comparable(found[name])
        problems += [f"{name}: {k}" for k in theirs | ours if theirs.get(k) != ours.get(k)]
    return problems


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("punchcut", nargs="?", help="not used: this is a check of the package")
    parser.add_argument("--generate", nargs=4, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.generate:
        generate(*options.generate)
        return 0
    failed = 0
    for case in CASES:
        with tempfile.TemporaryDirectory() as scratch:
            theirs, ours = (instances(each, case, Path(scratch)) for each in ("defcon", "punchcut"))
        problems = differences(theirs, ours)
        failed += bool(problems)
        print("FAIL" if problems else "ok  ", *case, f"({len(ours)} instances)", *problems[:10])
    print(f"{len(CASES) - failed} passed, {failed} failed, 0 skipped")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
