//! `MATH`.

use punchcut_model::Result;
use punchcut_tables::internal::Record;

use super::glyphs::{GlyphSet, Renumbering};

/// The glyphs that grow in each direction, and how.
const GROWING: [[&str; 2]; 2] = [
    ["VertGlyphCoverage", "VertGlyphConstruction"],
    ["HorizGlyphCoverage", "HorizGlyphConstruction"],
];

/// Each table of glyph information, with its coverage and its list.
const INFORMATION: [(&str, [&str; 2]); 3] = [
    ("MathItalicsCorrectionInfo", ["Coverage", "ItalicsCorrection"]),
    ("MathTopAccentAttachment", ["TopAccentCoverage", "TopAccentAttachment"]),
    ("MathKernInfo", ["MathKernCoverage", "MathKernInfoRecords"]),
];

/// Whether a record is a larger variant or a part of an assembly. Its first field is the glyph.
fn is_piece(record: &Record) -> bool {
    matches!(record.shape.name, "MathGlyphVariantRecord" | "PartRecords")
}

/// Adds the larger variants of the glyphs, and the parts that they are assembled from.
pub(super) fn add_variants(math: &Record, glyphs: &mut GlyphSet) -> Result<()> {
    let (variants, mut pieces) = (math.get("MathVariants"), Vec::new());
    for [coverage, list] in GROWING {
        for (&glyph, construction) in
            variants.get(coverage).numbers().iter().zip(variants.get(list).list())
        {
            if glyphs.contains(glyph) {
                construction.inspect(&mut |record| {
                    pieces.extend(is_piece(record).then(|| record.fields[0].integer()))
                });
            }
        }
    }
    pieces.into_iter().try_for_each(|glyph| glyphs.insert(glyph).map(drop))
}

/// `asked` has only the glyphs whose variants were added, and `ids` has those variants too.
pub(super) fn subset(math: &mut Record, asked: &Renumbering, ids: &Renumbering) {
    if let Some(information) = math.child_mut("MathGlyphInfo") {
        for (name, fields) in INFORMATION {
            if let Some(table) = information.child_mut(name) {
                ids.covered_list(table, fields, |_| true);
            }
        }
        ids.coverage(information.get_mut("ExtendedShapeCoverage"));
    }
    let Some(variants) = math.child_mut("MathVariants") else { return };
    for fields in GROWING {
        asked.covered_list(variants, fields, |_| true);
    }
    variants.visit(&mut |record| {
        if is_piece(record) {
            ids.glyphs(&mut record.fields[0]);
        }
    });
}
