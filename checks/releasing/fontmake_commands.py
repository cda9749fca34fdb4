"""Checks that `punchcut fontmake` writes the files that fontmake does, for the same arguments."""

import shlex
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ufoLib2
from fontTools import varLib
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.recordingPen import RecordingPen
from fontTools.ttLib import TTFont

from checks.common import peer_commands
from checks.common.cases import main
from checks.common.commands import run
from checks.common.paths import families
from checks.comparison.fonts import Differences, differences
from checks.comparison.outlines import outline_differences
from checks.releasing.release_projects import load_example, save_as_glyphs

GLYPHS, DESIGNSPACE, UFO = "s/Example.glyphs", "s/Example.designspace", "s/Example-Bold.ufo"
SPARSE = "s/Sparse.designspace"
# It has rules and several variable fonts.
MUTATOR = "mutator/MutatorSans.designspace"

COMMANDS = [
    f"-g {GLYPHS}",
    f"-g {GLYPHS} -o variable --output-path fonts/Example[wght].ttf -f --verbose WARNING",
    f"-g {GLYPHS} -i -o ttf otf --master-dir {{tmp}} --instance-dir {{tmp}}",
    f"-g {GLYPHS} -i '.* Bold' -o ttf -a --output-dir out --overlaps-backend pathops",
    f"-g {GLYPHS} -M -o ttf --keep-overlaps --keep-direction --no-production-names",
    f"-g {GLYPHS} -o ufo",
    f"-g {GLYPHS} -i -o ufo --round-instances --instance-dir styles",
    f"-g {GLYPHS} -o ufo --master-dir m --designspace-path d/E.designspace --ufo-structure zip",
    f"-g {GLYPHS} -o variable --family-name 'Other Name'",
    f"-g {GLYPHS} -o ufo otf --family-name 'Other Name'",
    f"-g {GLYPHS} -o variable --glyph-data s/Data.xml",
    f"-g {GLYPHS} -o variable --no-generate-GDEF --feature-writer None",
    f"{DESIGNSPACE} -o variable --no-optimize-gvar --auto-use-my-metrics",
    f"{DESIGNSPACE} -o variable-cff2",
    f"-m {DESIGNSPACE} -o variable --drop-implied-oncurves -e 0.004 --no-production-names",
    f"-m {DESIGNSPACE} -o variable --filter DecomposeTransformedComponentsFilter"
    " --filter ... --filter FlattenComponentsFilter",
    f"-m {DESIGNSPACE} -o variable --feature-writer 'MarkFeatureWriter(features=[\"mark\"])'",
    f"-m {DESIGNSPACE} -i -M -o otf-cff2 --optimize-cff 1",
    f"-m {DESIGNSPACE} -i -o ttf --round-instances --keep-overlaps --no-auto-use-my-metrics",
    f"-m {DESIGNSPACE} -i 'Punchcut Example Medium' -o otf --keep-overlaps"
    " --cff-round-tolerance 0 --optimize-cff 0",
    f"-m {DESIGNSPACE} -i -o ufo --expand-features-to-instances",
    f"-m {DESIGNSPACE} -o ttf-interpolatable",
    f"-m {DESIGNSPACE} -o otf-interpolatable",
    f"-u {UFO} s/Example-Light.ufo -o otf --subroutinizer cffsubr --output-dir out",
    f"{UFO} -o ttf --autohint '-D latn -x 0 --no-info' --output-path hinted.ttf",
    f"-u {UFO} -o ttf --keep-overlaps --filter 'TransformationsFilter(OffsetX=9, exclude=[\"a\"])'",
    f"-m {MUTATOR} -o variable --variable-fonts '.*Weight_Variable_Width_0'",
    f"-m {SPARSE} -o ttf-interpolatable --output-dir out",
    f"-m {SPARSE} -o otf-interpolatable",
]


def _traits(path: Path) -> dict[str, Any]:
    """What the flags for hinting and CFF change."""
    font = TTFont(path)
    traits: dict[str, Any] = {tag: tag in font for tag in ("fpgm", "GDEF", "GPOS", "GSUB")}
    for tag in {"CFF ", "CFF2"} & set(font.keys()):
        cff = font[tag].cff
        private = cff[0].Private if tag == "CFF " else cff[0].FDArray[0].Private
        traits["subroutines"] = bool(len(cff.GlobalSubrs) or len(getattr(private, "Subrs", [])))
        font.getGlyphSet()["o"].draw(pen := RecordingPen())
        numbers = [number for _, points in pen.value for point in points for number in point]
        traits["fractions"] = any(number % 1 for number in numbers)
    return traits


def font_differences(reference: Path, candidate: Path) -> Differences:
    yield from differences(reference, candidate)
    # When fontmake makes both kinds in one run, its TTF is left with the OTF's decomposed glyphs.
    if not any(reference.parent.parent.glob(f"*_otf/{reference.stem}.otf")):
        yield from outline_differences(reference, candidate)
    if _traits(reference) != _traits(candidate):
        yield "traits", f"{_traits(candidate)}, not {_traits(reference)}"


def _ufo_content(path: Path) -> dict[str, Any]:
    font = ufoLib2.Font.open(path)
    content: dict[str, Any] = {"names": (font.info.familyName, font.info.styleName)}
    content["kerning"] = {pair: round(value, 3) for pair, value in font.kerning.items()}
    for glyph in font:
        points = [(round(p.x, 3), round(p.y, 3), p.type) for contour in glyph for p in contour]
        bases = [component.baseGlyph for component in glyph.components]
        content[str(glyph.name)] = (round(glyph.width, 3), glyph.unicodes, points, bases)
    return content


def _designspace_content(path: Path) -> dict[str, Any]:
    document = DesignSpaceDocument.fromfile(path)
    return {
        "axes": [(axis.tag, axis.minimum, axis.default, axis.maximum) for axis in document.axes],
        "sources": [(item.filename, item.layerName, item.location) for item in document.sources],
        "instances": [(item.filename, item.location) for item in document.instances],
    }


def merged(designspace: Path) -> Path:
    """The variable font that fontTools makes of interpolatable masters."""
    path = designspace.with_suffix(".merged")
    varLib.build(str(designspace))[0].save(path)
    return path


def file_differences(reference: Path, candidate: Path, are_masters: bool) -> Differences:
    if reference.suffix in (".ttf", ".otf"):
        # A master that is only a layer is no whole font, and is compared once it is merged.
        if "cmap" in TTFont(reference):
            yield from font_differences(reference, candidate)
        return
    read = _designspace_content if reference.suffix == ".designspace" else _ufo_content
    theirs, ours = read(reference), read(candidate)
    for key in sorted(theirs.keys() | ours.keys()):
        if theirs.get(key) != ours.get(key):
            yield "content", f"{key}: {ours.get(key)}, not {theirs.get(key)}"
    if are_masters:
        yield from font_differences(merged(reference), merged(candidate))


def products(folder: Path) -> set[Path]:
    """The files and UFOs under a folder."""
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.suffix)
    return {path for path in paths if ".ufo/" not in path.as_posix()}


def write_sources(folder: Path) -> None:
    save_as_glyphs(load_example(folder))
    family = DesignSpaceDocument.fromfile(folder / "Example.designspace")
    light = ufoLib2.Font.open(family.sources[0].path)
    layer = light.newLayer("middle")
    for name in ("o", "aacute"):
        layer.insertGlyph(light[name])
    light.save()
    family.addSourceDescriptor(
        path=str(light.path), layerName="middle", name="middle", designLocation={"Weight": 100}
    )
    family.write(folder / "Sparse.designspace")


def check(punchcut: Path, line: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        theirs, ours = Path(scratch, "theirs"), Path(scratch, "ours")
        write_sources(theirs / "s")
        shutil.copytree(theirs, ours)
        sources = products(theirs)
        mutator = shlex.quote(str(families() / "corpus" / MUTATOR))
        words = ["fontmake", *shlex.split(line.replace(MUTATOR, mutator))]
        peer_commands.run(words, theirs)
        run(punchcut, *words, folder=ours)
        files = products(theirs) - sources
        if not files or files != products(ours) - sources:
            yield f"wrote {sorted(products(ours) - sources)}, not {sorted(files)}"
            return
        for file in sorted(files):
            found = list(file_differences(theirs / file, ours / file, "interpolatable" in line))
            if found:
                yield f"{file}: {len(found)} differences, first {str(found[:3])[:600]}"


if __name__ == "__main__":
    main(__doc__, check, {line: line for line in COMMANDS})
