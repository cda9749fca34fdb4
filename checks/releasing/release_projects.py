"""Small projects, made from the example family, that use the keys of a config which the real
projects lack."""

import copy
import logging
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import glyphsLib
import ufoLib2
from fontTools.designspaceLib import DesignSpaceDocument
from fontTools.pens.transformPen import TransformPointPen

from checks.common.paths import EXAMPLES

logging.getLogger("glyphsLib").setLevel(logging.WARNING)
GLYPH_DATA = """<glyphData><glyph name="ornament" category="Mark" subCategory="Nonspacing"
    production="uniE001"/></glyphData>"""


def load_example(folder: Path) -> DesignSpaceDocument:
    """The example with two instances, and with glyphs that the filters have work to do on."""
    shutil.copytree(EXAMPLES, folder, ignore=shutil.ignore_patterns("config.yaml"))
    family = DesignSpaceDocument.fromfile(folder / "Example.designspace")
    family.instances = [family.instances[2], family.instances[3]]
    for font in family.loadSourceFonts(ufoLib2.Font.open):
        font.info.openTypeNameLicense = "Under the SIL Open Font License."
        font.info.copyright = "Copyright The Punchcut Example Authors"
        font.info.openTypeOS2Type = [3]
        font.lib["public.postscriptNames"] = {"ornament": "uniE000"}
        _add_composite(font, "nested", "aacute", 1)
        _add_composite(font, "a.sc", "A", 0.75)
        _add_composite(font, "ornament", "period", 1)
        # In so small a font, ttfautohint gives an outline of no script instructions that
        # FreeType refuses.
        font["a.sc"].unicodes = [0x1D00]
        font[".notdef"].clearContours()
    return family


def _add_composite(font: ufoLib2.Font, name: str, base: str, scale: float) -> None:
    glyph = font.newGlyph(name)
    glyph.width = round(font[base].width * scale)
    glyph.getPen().addComponent(base, (scale, 0, 0, scale, 0, 0))


def save(family: DesignSpaceDocument) -> None:
    for source in family.sources:
        source.font.save(source.path, overwrite=True)
    family.write(family.path)


def save_as_glyphs(family: DesignSpaceDocument) -> None:
    save(family)
    for source in family.sources:
        del source.font.lib["public.openTypeCategories"], source.font.lib["public.postscriptNames"]
    path = Path(family.path)
    glyphsLib.to_glyphs(family, minimize_ufo_diffs=False).save(path.with_suffix(".glyphs"))
    path.with_name("Data.xml").write_text(GLYPH_DATA)


def _add_axis(
    family: DesignSpaceDocument, tag: str, default: int, end: int, matrix: tuple[float, ...]
) -> None:
    """Adds an axis with one master, so that the bold corner has none."""
    low, high = sorted([default, end])
    family.addAxisDescriptor(name=tag, tag=tag, minimum=low, default=default, maximum=high)
    first = family.sources[0]
    font = copy.deepcopy(first.font)
    for glyph in font:
        glyph.clearContours()
        for contour in first.font[glyph.name]:
            contour.drawPoints(TransformPointPen(glyph.getPointPen(), matrix))
        glyph.width = round(glyph.width * matrix[0])
    font.info.italicAngle = -10 if matrix[2] else 0
    path = Path(family.path).with_name(f"{tag}.ufo")
    location = {**first.location, tag: end}
    family.addSourceDescriptor(path=str(path), font=font, name=tag, designLocation=location)


def with_small_caps(family: DesignSpaceDocument) -> None:
    for source in family.sources:
        source.font.features.text += "feature smcp { sub a by a.sc; } smcp;"
    family.instances[0].styleName = "Display Medium"
    save(family)


def with_width_and_slant(family: DesignSpaceDocument) -> None:
    _add_axis(family, "wdth", 100, 75, (0.8, 0, 0, 1, 0, 0))
    _add_axis(family, "slnt", 0, -10, (1, 0, 0.176, 1, 0, 0))
    save(family)


def with_italic_axis(family: DesignSpaceDocument) -> None:
    _add_axis(family, "ital", 0, 1, (1, 0, 0.176, 1, 0, 0))
    with_small_caps(family)


@dataclass(frozen=True)
class Project:
    name: str
    write_sources: Callable[[DesignSpaceDocument], None]
    keys: str
    source: str = "Example.designspace"

    def write(self, folder: Path) -> Path:
        """Makes the project, and returns its config."""
        self.write_sources(load_example(folder / "sources"))
        config = folder / "sources" / "config.yaml"
        config.write_text(f"sources:\n  - {self.source}\n{self.keys.lstrip()}")
        return config


STAT = """
  - name: Weight
    tag: wght
    values:
    - name: Book
      value: 400
      flags: 2
      linkedValue: 700
    - name: Bold
      value: 700
"""

PROJECTS = [
    Project(
        "small-caps",
        with_small_caps,
        "includeSourceFixes: true\nfilenameSuffix: Beta\nttfaUseScript: true\n",
    ),
    Project(
        "slant-split",
        with_width_and_slant,
        "buildStatic: false\nfvarInstanceAxisDflts:\n  wdth: 80\n",
    ),
    Project(
        "slant-whole",
        with_width_and_slant,
        "buildStatic: false\nsplitItalic: false\nincludeSourceFixes: true\n",
    ),
    Project("italic-split", with_italic_axis, f"buildStatic: false\nstat:{STAT}"),
    Project(
        "stated-tables",
        save,
        f"""
buildStatic: false
vfDir: $outputDir/vf
stat:
  Example[wght].ttf:{STAT}
fvarInstances:
  Example[wght].ttf:
  - name: Book
    coordinates:
      wght: 380
avar2:
  Example[wght].ttf:
  - in:
      MOOD: 0
    out:
      wght: 300
  - in:
      MOOD: 10
    out:
      wght: 600
""",
    ),
    Project(
        "outline-keys",
        save,
        """
flattenComponents: false
decomposeTransformedComponents: false
removeOutlineOverlaps: false
reverseOutlineDirection: false
checkCompatibility: false
productionNames: false
autohintTTF: false
buildWebfont: false
extraFontmakeArgs: --feature-writer KernFeatureWriter
extraVariableFontmakeArgs: --filter "TransformationsFilter(OffsetY=20)"
extraStaticFontmakeArgs: --drop-implied-oncurves
""",
    ),
    Project(
        "glyph-data",
        save_as_glyphs,
        "glyphData:\n  - Data.xml\nbuildOTF: false\nbuildWebfont: false\n",
        "Example.glyphs",
    ),
    Project("one-ufo", save, "ttDir: ../fonts/desktop\n", "Example-Bold.ufo"),
    Project(
        "cut-instances",
        save,
        """
instances:
  - familyName: Example Text
    styleName: SemiBold
  - familyName: Example Text
    styleName: Narrow Bold
    coordinates:
      wght: 650
""",
    ),
]
