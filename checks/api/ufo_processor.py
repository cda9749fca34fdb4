"""Have ufoProcessor make MutatorSans' instances on defcon and on punchcut.defcon, and compare."""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ufoLib2

from checks.api.stand_ins import redirect
from checks.common.cases import parser, run_cases
from checks.common.commands import writable_copy
from checks.common.paths import families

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
    folder = writable_copy(families() / "corpus" / "mutator", scratch / library)
    masters = set(folder.rglob("*.ufo"))
    interface, document, version = case
    arguments = [library, interface, str(folder / f"{document}.designspace"), str(version)]
    command = [sys.executable, "-P", "-Wignore", "-m", "checks.api.ufo_processor", "--generate"]
    subprocess.run([*command, *arguments], check=True, timeout=300)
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


def check(case: tuple[str, str, int]) -> list[str]:
    with tempfile.TemporaryDirectory() as scratch:
        theirs, ours = (instances(each, case, Path(scratch)) for each in ("defcon", "punchcut"))
    return differences(theirs, ours)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--generate", nargs=4, help=argparse.SUPPRESS)
    arguments = options.parse_args()
    if arguments.generate:
        generate(*arguments.generate)
    else:
        run_cases(check, {f"{case[0]} on {case[1]}": case for case in CASES}, arguments.filters)


if __name__ == "__main__":
    main()
