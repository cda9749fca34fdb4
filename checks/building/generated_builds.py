"""Checks that generated families, and their default masters, build as they do with fontmake."""

import copy
import tempfile
from functools import partial
from pathlib import Path

from fontmake.__main__ import main as fontmake
from fontTools.ttLib import TTFont

from checks.building.generated_family import write_family
from checks.common.cases import parser, run_cases
from checks.common.commands import build
from checks.comparison.fonts import differences


def share_default_features(path: Path) -> None:
    """Gives each script of a font the positioning of `DFLT`, apart from its pair kerning.

    fontmake loses that in a source that declares no script, and punchcut does not.
    """
    font = TTFont(path)
    table = font["GPOS"].table
    records, lookups = table.FeatureList.FeatureRecord, table.LookupList.Lookup

    def is_kerning(index: int) -> bool:
        return bool(
            getattr(lookups[index].SubTable[0], "ExtSubTable", lookups[index]).LookupType == 2
        )

    systems = {r.ScriptTag: r.Script.DefaultLangSys for r in table.ScriptList.ScriptRecord}
    defaults = [records[index] for index in systems.pop("DFLT").FeatureIndex]
    for system in systems.values():
        own = {records[index].FeatureTag: index for index in system.FeatureIndex}
        for record in map(copy.deepcopy, defaults):
            shared = {index for index in record.Feature.LookupListIndex if not is_kerning(index)}
            if record.FeatureTag in own:
                shared |= set(records[own[record.FeatureTag]].Feature.LookupListIndex)
            record.Feature.LookupListIndex = sorted(shared)
            if shared:
                own[record.FeatureTag] = len(records)
                records.append(record)
        system.FeatureIndex = list(own.values())
    font.save(path)


def fix_stated_ascender(path: Path) -> None:
    """Stops the typographic ascender of a font from varying.

    Where a designspace states it, fontmake still adds the differences between the masters to it.
    """
    font = TTFont(path)
    table = font["MVAR"].table
    table.ValueRecord = [record for record in table.ValueRecord if record.ValueTag != "hasc"]
    table.ValueRecordCount = len(table.ValueRecord)
    font.save(path)


def compare(punchcut: Path, source: Path, fontmake_options: list[str]) -> None:
    theirs, ours = (source.parent / f"{source.stem}-{maker}" for maker in ("fontmake", "punchcut"))
    build(punchcut, source, ours, "--keep-overlaps")
    try:
        fontmake([str(source), *fontmake_options, "--output-dir", str(theirs)])
    except SystemExit as error:
        raise AssertionError(f"fontmake failed: {error}") from None
    (reference,) = theirs.iterdir()
    if "languagesystem" not in (source.parent / "Master0.ufo" / "features.fea").read_text():
        share_default_features(reference)
    if source.is_file() and "openTypeOS2TypoAscender" in source.read_text():
        fix_stated_ascender(reference)
    found = list(differences(reference, ours / reference.name))
    assert not found, f"{source.name}: {len(found)} differences, first {found[:3]}"


def check(punchcut: Path, folder: Path) -> None:
    folder.mkdir(parents=True)
    family = write_family(int(folder.name), folder)
    compare(punchcut, family, ["-o", "variable"])
    compare(punchcut, folder / "Master0.ufo", ["-o", "ttf", "--keep-overlaps"])


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--seeds", type=int, nargs=2, default=(0, 16), metavar=("FIRST", "END"))
    options.add_argument("--keep", type=Path, help="leave the families and fonts in this folder")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(arguments.keep or scratch)
        cases = {f"seed-{seed:02}": root / str(seed) for seed in range(*arguments.seeds)}
        run_cases(partial(check, arguments.punchcut), cases, arguments.filters)


if __name__ == "__main__":
    main()
