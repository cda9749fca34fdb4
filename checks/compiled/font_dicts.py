"""Makes fonts with several Font DICTs, which none of the families has, with fontTools and tx."""

import copy
from pathlib import Path

import cffsubr
from fontTools.cffLib import FDSelect
from fontTools.cffLib.CFF2ToCFF import convertCFF2ToCFF
from fontTools.ttLib import TTFont
from fontTools.varLib import instancer

COUNT = 3


def deal_out(font: TTFont) -> None:
    """Gives the glyphs of a CFF2 font to its Font DICTs in runs of seven."""
    cff = font["CFF2"].cff
    cff.desubroutinize()
    top = cff.topDictIndex[0]
    for _ in range(COUNT - 1):
        top.FDArray.append(copy.deepcopy(top.FDArray[0]))
    top.FDSelect = FDSelect(format=3)
    top.FDSelect.gidArray = [glyph // 7 % COUNT for glyph in range(len(font.getGlyphOrder()))]


def with_font_dicts(variable: Path) -> list[Path]:
    """From a CFF2 font, one with several Font DICTs, and a CID-keyed CFF font of its default."""
    several, cid_keyed = (variable.with_stem(f"{variable.stem}-{end}") for end in ("FD", "CID"))
    font = TTFont(variable)
    deal_out(font)
    font.save(several)
    cffsubr.subroutinize(TTFont(several)).save(several)

    font = TTFont(several)
    static = instancer.instantiateVariableFont(font, {a.axisTag: None for a in font["fvar"].axes})
    static.save(cid_keyed)
    static = TTFont(cid_keyed, recalcBBoxes=False)
    convertCFF2ToCFF(static)
    static.save(cid_keyed)
    cffsubr.subroutinize(TTFont(cid_keyed), keep_glyph_names=False).save(cid_keyed)
    for path, tag in ((several, "CFF2"), (cid_keyed, "CFF ")):
        assert len(TTFont(path)[tag].cff.topDictIndex[0].FDArray) == COUNT, path
    return [several, cid_keyed]
