"""Layout tables that are too large for their offsets."""

import io

from compiled_fonts import compiled, opened
from fontTools import ttLib
from fontTools.ttLib.tables import otTables


def large_layout():
    """TTX with subtables of several kinds, each far beyond what 16-bit offsets reach."""

    def each(count, spell):
        return "".join(map(spell, range(count)))

    def coverage(name, count):
        return f"<{name}>{each(count, lambda i: f'<Glyph value={glyph(i)}/>')}</{name}>"

    def glyph(index):
        return f"'g{index}'"

    def class_entry(index):
        return f"<ClassDef glyph={glyph(index)} class='{index + 1}'/>"

    def classes(name):
        return f"<{name}>{each(189, class_entry)}</{name}>"

    def anchor(name, x, y):
        return f"<{name} Format='1'><XCoordinate value='{x}'/><YCoordinate value='{y}'/></{name}>"

    def value(a, b):
        return f"<Value1 XAdvance='{1 + a * 7 + b}'/>"

    def pair(a, b):
        return f"<PairValueRecord><SecondGlyph value={glyph(b)}/>{value(a, b)}</PairValueRecord>"

    def pair_set(a):
        return f"<PairSet>{each(70, lambda b: pair(a, b))}</PairSet>"

    def class_row(a):
        cells = each(190, lambda b: f"<Class2Record>{value(a, b)}</Class2Record>")
        return f"<Class1Record>{cells}</Class1Record>"

    def mark(k):
        return f"<MarkRecord><Class value='{k}'/>{anchor('MarkAnchor', 0, 0)}</MarkRecord>"

    def base(index):
        return f"<BaseRecord>{each(14, lambda k: anchor('BaseAnchor', index, k))}</BaseRecord>"

    def ligature_set(a):
        ligatures = each(80, lambda b: f"<Ligature components='g{b},g{b},g{a}' glyph='g1'/>")
        return f"<LigatureSet glyph='g{a}'>{ligatures}</LigatureSet>"

    def table(tag, *subtables):
        lookups = "".join(f"<Lookup><LookupFlag value='0'/>{own}</Lookup>" for own in subtables)
        return f"<{tag}><Version value='0x00010000'/><LookupList>{lookups}</LookupList></{tag}>"

    formats = "<ValueFormat1 value='4'/><ValueFormat2 value='0'/>"
    gpos = table(
        "GPOS",
        f"<PairPos Format='1'>{coverage('Coverage', 300)}{formats}{each(300, pair_set)}</PairPos>",
        f"<PairPos Format='2'>{coverage('Coverage', 190)}{formats}{classes('ClassDef1')}"
        f"{classes('ClassDef2')}{each(190, class_row)}</PairPos>",
        f"<MarkBasePos Format='1'>{coverage('MarkCoverage', 14)}{coverage('BaseCoverage', 700)}"
        f"<MarkArray>{each(14, mark)}</MarkArray><BaseArray>{each(700, base)}</BaseArray>"
        "</MarkBasePos>",
    )
    gsub = table("GSUB", f"<LigatureSubst>{each(100, ligature_set)}</LigatureSubst>")
    order = each(700, lambda index: f"<GlyphID name={glyph(index)}/>")
    return f"<ttFont><GlyphOrder>{order}</GlyphOrder>{gsub}{gpos}</ttFont>".encode()


def effects(font):
    """What each lookup does, however it is divided into subtables."""
    found = {}
    for tag in ("GSUB", "GPOS"):
        for index, lookup in enumerate(font[tag].table.LookupList.Lookup):
            for table in (getattr(table, "ExtSubTable", table) for table in lookup.SubTable):
                for key, value in subtable_effects(table):
                    found.setdefault((tag, index, *key), value)
    return found


def subtable_effects(table):
    if isinstance(table, otTables.LigatureSubst):
        for first, ligatures in table.ligatures.items():
            yield from (((first, *own.Component), own.LigGlyph) for own in ligatures)
    elif isinstance(table, otTables.MarkBasePos):
        for base, record in zip(table.BaseCoverage.glyphs, table.BaseArray.BaseRecord, strict=True):
            for mark, own in zip(
                table.MarkCoverage.glyphs, table.MarkArray.MarkRecord, strict=True
            ):
                anchor = record.BaseAnchor[own.Class]
                yield (base, mark), (anchor.XCoordinate, anchor.YCoordinate)
    elif table.Format == 1:
        for first, pairs in zip(table.Coverage.glyphs, table.PairSet, strict=True):
            yield from (
                ((first, pair.SecondGlyph), pair.Value1.XAdvance) for pair in pairs.PairValueRecord
            )
    else:
        for first in table.Coverage.glyphs:
            row = table.Class1Record[table.ClassDef1.classDefs.get(first, 0)].Class2Record
            for second, column in table.ClassDef2.classDefs.items():
                yield (first, second), row[column].Value1.XAdvance


def test_subtables_that_overflow_are_split_and_do_the_same():
    xml, source = large_layout(), ttLib.TTFont()
    source.importXML(io.BytesIO(xml))
    result = opened(compiled(xml))
    result.setGlyphOrder(source.getGlyphOrder())
    for tag in ("GSUB", "GPOS"):
        assert all(len(lookup.SubTable) > 1 for lookup in result[tag].table.LookupList.Lookup)
    assert effects(result) == effects(source)
