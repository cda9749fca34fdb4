"""Checks that static instances are the variable font at their locations.

It takes every family with axes, and generated ones. Each family's named instances are sampled.
"""

import random
import re
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument

from checks.building.generated_family import UFO2FT, name_of, write_family
from checks.building.paints import write_painted_family
from checks.common.cases import Skipped, Verdict, parser, run_batches, verdict_of
from checks.common.commands import run, writable_copy
from checks.common.paths import EXAMPLES, families
from checks.comparison.fonts import Font
from checks.comparison.instances import differences
from checks.families.lists import GLYPHS, listed

# These designspaces are broken on purpose, and no font is built from them.
BROKEN = ("MutatorSans_missing.designspace", "MutatorSans_no_default.designspace")
# With these parameters a designer asks that an instance differ from the variable font.
CHANGES = re.compile(
    r'name = "((Rename|Reencode|Keep|Remove|Export) Glyphs|(Add|Replace|Remove) Feature(s?))";'
)

# Digits and the danda run from left to right in any script.
LEFT_TO_RIGHT = tuple(name_of(character) for character in "12١٢।")
# The glyphs that the contexts of generated anchors name.
IN_CONTEXTS = ("c0043", "c0054", "c0056")

# Puts a source in a folder, or finds it elsewhere, and returns its path.
Source = Callable[[Path], Path]


def real_family(path: str, folder: Path) -> Path:
    source = families() / path
    main_file = source / "fontinfo.plist" if source.is_dir() else source
    if source.suffix not in GLYPHS or not CHANGES.search(text := main_file.read_text("utf-8")):
        return source
    copy = writable_copy(source.parent, folder / "copy")
    switched_off = CHANGES.sub(lambda found: f"disabled = 1;\n{found[0]}", text)
    (copy / main_file.relative_to(source.parent)).write_text(switched_off, "utf-8")
    return copy / source.name


def with_random_instances(path: Path, seed: int) -> Path:
    document, chance = DesignSpaceDocument.fromfile(path), random.Random(seed)
    document.instances = []
    document.rules = [rule for rule in document.rules if rule.subs[0][0] not in IN_CONTEXTS]
    for number in range(3):
        location = {a.name: chance.randint(int(a.minimum), int(a.maximum)) for a in document.axes}
        document.addInstanceDescriptor(styleName=f"Random{number}", userLocation=location)
    document.write(path)
    return path


def without_known_differences(master: ufoLib2.Font) -> None:
    """Takes out the causes that docs/instances.md lists for a differing instance."""
    for writer in master.lib.get(UFO2FT + "featureWriters", []):
        writer.get("options", {}).pop("quantization", None)
    filters = master.lib[UFO2FT + "filters"]
    filters[:] = [entry for entry in filters if entry["name"] != "propagateAnchors"]
    for members in master.groups.values():
        members[:] = [name for name in members if not name.startswith(LEFT_TO_RIGHT)]


def generated_family(seed: int, folder: Path) -> Path:
    path = write_family(seed, folder)
    for file in folder.glob("*.ufo"):
        master = ufoLib2.Font.open(file, validate=False)
        without_known_differences(master)
        # A .notdef that is made up has the height of each static font, and does not vary.
        master.newGlyph(".notdef").width = 500
        # An alternate must take marks if its base does.
        categories = master.lib.get("public.openTypeCategories", {})
        categories |= {name: "base" for name in ("c0041", "c0042") if categories}
        # An anchor may be missing from any master but the default.
        if file.name == "Master1.ufo":
            del master[name_of("A")].anchors[:1], master[name_of("o")].anchors[:1]
        master.save(validate=False)
    return with_random_instances(path, seed)


def painted_family(folder: Path) -> Path:
    return with_random_instances(write_painted_family(EXAMPLES, folder / "painted"), 0)


def build(punchcut: Path, source: Path, folder: Path, *options: str) -> list[Font]:
    """The fonts, of which there is at least one."""
    run(punchcut, "build", source, "--output-dir", folder, "--keep-overlaps", *options)
    files = sorted(folder.glob("*.ttf"))
    assert files, f"the build with {options} wrote no font"
    return [Font(file) for file in files]


def check(punchcut: Path, count: int, make_source: Source) -> Iterator[Verdict]:
    with tempfile.TemporaryDirectory() as scratch:
        source = make_source(Path(scratch))
        fonts = build(punchcut, source, Path(scratch, "variable"))
        # Unlike a build, a check lists every warning.
        reported = run(punchcut, "check", source, "--all").stdout
        named = [(font, i) for font in fonts if font.axes for i in font.tables["fvar"].instances]
        if not named:
            raise Skipped("it makes no variable font with named instances")
        for variable, instance in random.Random(source.name).sample(named, min(count, len(named))):
            name = variable.tables["name"].getDebugName(instance.subfamilyNameID)
            statics = build(punchcut, source, Path(scratch, name), "--instance", name)
            variable.go_to(instance.coordinates)
            # Where instances of several families share a style name, one must be this one.
            faults = [list(differences(variable, static, reported)) for static in statics]
            faults.sort(key=len)
            yield verdict_of(name, faults[0])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--count", type=int, default=2, help="instances of each family")
    options.add_argument("--seeds", type=int, default=16, help="how many families to generate")
    args = options.parse_args()
    cases: dict[str, Source] = {}
    for path in listed(("corpus/", "projects/"), (*GLYPHS, ".designspace")):
        if not path.endswith(BROKEN):
            cases[path] = partial(real_family, path)
    cases |= {f"seed-{seed:02}": partial(generated_family, seed) for seed in range(args.seeds)}
    cases["painted"] = painted_family
    run_batches(partial(check, args.punchcut, args.count), cases, args.filters)


if __name__ == "__main__":
    main()
