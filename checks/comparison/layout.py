"""Compares the layout of two fonts with the same glyphs, by shaping and by their tables."""

import io
import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import uharfbuzz as hb
from fontTools.misc.xmlWriter import XMLWriter
from fontTools.ttLib import TTFont

# Each glyph is encoded here, at its ID, so that any sequence of glyphs can be typed.
FIRST_CODE = 0xE000
HEADER_FIELDS = {
    "head": "fontRevision",
    "hhea": "ascent descent lineGap caretOffset",
    "OS/2": "fsType sTypoAscender sTypoDescender sTypoLineGap usWinAscent usWinDescent sxHeight "
    "sCapHeight achVendID ulUnicodeRange1 ulUnicodeRange2 ulCodePageRange1 ulCodePageRange2",
}
Shaped = list[tuple[int, ...]]


class Shaper:
    def __init__(self, data: bytes) -> None:
        self.tables = TTFont(io.BytesIO(data))
        self.font = hb.Font(hb.Face(data))
        # Device tables count only at a size.
        self.font.ppem = (12, 12)

    def shape(
        self, text: Sequence[int], system: tuple[str, str], features: dict[str, int], direction: str
    ) -> Shaped:
        buffer = hb.Buffer()
        buffer.add_codepoints([FIRST_CODE + glyph for glyph in text])
        buffer.direction = direction
        buffer.set_script_from_ot_tag(system[0])
        buffer.set_language_from_ot_tag(system[1])
        hb.shape(self.font, buffer, features)
        pairs = zip(buffer.glyph_infos, buffer.glyph_positions or [], strict=True)
        return [(info.codepoint, info.cluster, *place.position) for info, place in pairs]

    def layout_tables(self) -> list[Any]:
        return [self.tables[tag].table for tag in ("GSUB", "GPOS") if tag in self.tables]

    def feature_records(self) -> list[Any]:
        return [r for table in self.layout_tables() for r in table.FeatureList.FeatureRecord]

    def systems(self) -> set[tuple[str, str]]:
        found = {("latn", "dflt")}
        for table in self.layout_tables():
            for record in table.ScriptList.ScriptRecord:
                languages = [own.LangSysTag for own in record.Script.LangSysRecord]
                found |= {(str(record.ScriptTag), str(tag)) for tag in ["dflt", *languages]}
        return found

    def names(self, name_id: int) -> list[tuple[int, int, str]]:
        records = [record for record in self.tables["name"].names if record.nameID == name_id]
        return sorted((record.platformID, record.langID, str(record)) for record in records)

    def as_text(self, table: Any) -> list[Any]:
        """The XML of a table, with each name in place of its ID."""
        writer = XMLWriter(text := io.BytesIO())
        table.toXML(writer, self.tables)
        lines = [line.split("<!--")[0].strip() for line in text.getvalue().decode().splitlines()]
        has_id = [line for line in lines if "NameID value" in line]
        return [self.names(int(line.split('"')[1])) if line in has_id else line for line in lines]

    def facts(self) -> dict[str, Any]:
        tables = self.tables
        found: dict[str, Any] = {f"name {n}": self.names(n) for n in range(1, 256)}
        for tag, fields in HEADER_FIELDS.items():
            found |= {field: getattr(tables[tag], field) for field in fields.split()}
        for record in self.feature_records():
            if record.Feature.FeatureParams:
                found[f"parameters of {record.FeatureTag}"] = self.as_text(
                    record.Feature.FeatureParams
                )
        found |= {tag: self.as_text(tables[tag].table) for tag in ("BASE", "STAT") if tag in tables}
        for glyph in range(len(tables.getGlyphOrder())):
            found[f"class of {glyph}"] = self.font.face.get_layout_glyph_class(glyph)
        gdef = tables["GDEF"].table if "GDEF" in tables else None
        if gdef and gdef.AttachList:
            found["attachment points"] = self.as_text(gdef.AttachList)
        if gdef and gdef.LigCaretList:
            carets = zip(gdef.LigCaretList.Coverage.glyphs, gdef.LigCaretList.LigGlyph, strict=True)
            for name, own in carets:
                places = [
                    getattr(c, "Coordinate", None) or getattr(c, "CaretValuePoint", 0)
                    for c in own.CaretValue
                ]
                found[f"carets of {name}"] = sorted(places)
        return found


def fact_differences(reference: Shaper, candidate: Shaper) -> Iterator[str]:
    wanted, found = reference.facts(), candidate.facts()
    for key in sorted(wanted.keys() | found.keys()):
        if wanted.get(key) != found.get(key):
            yield f"{key}: {found.get(key)}, expected {wanted.get(key)}"


def first_difference(wanted: Shaped, found: Shaped, tolerance: int) -> int | None:
    """The place in the text of the first glyph that differs."""
    if wanted == found:
        return None
    for a, b in zip(wanted, found, strict=False):
        if a[0] != b[0] or any(abs(x - y) > tolerance for x, y in zip(a[2:], b[2:], strict=True)):
            return a[1]
    return None if len(wanted) == len(found) else 0


def shaping_differences(
    reference: Shaper, candidate: Shaper, text: Sequence[int], tolerance: int = 0
) -> Iterator[str]:
    """Shapes in each language system: with each feature alone, and with all of them."""
    tags = {str(r.FeatureTag) for font in (reference, candidate) for r in font.feature_records()}
    settings = [{other: int(other == tag) for other in tags} for tag in sorted(tags)]
    settings += [dict.fromkeys(tags, choice) for choice in (1, 2, 3)]
    order = reference.tables.getGlyphOrder()
    systems = sorted(reference.systems() | candidate.systems())
    for system, features in itertools.product(systems, settings):
        for direction in ("ltr", "ttb") if features is settings[-3] else ("ltr",):
            wanted, found = (
                f.shape(text, system, features, direction) for f in (reference, candidate)
            )
            at = first_difference(wanted, found, tolerance)
            if at is not None:
                near = " ".join(order[glyph] for glyph in text[max(at - 3, 0) : at + 4])
                shown = [
                    [(order[g[0]], *g[2:]) for g in own if g[1] == at] for own in (found, wanted)
                ]
                active = {tag: value for tag, value in features.items() if value}
                yield f"{system} {active} {direction} '{near}': {shown[0]}, expected {shown[1]}"
