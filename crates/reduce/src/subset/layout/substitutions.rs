//! The subtables of `GSUB` that call no other lookup.

use punchcut_tables::internal::layout::single_substitutes;
use punchcut_tables::internal::{Record, Value};

use crate::subset::glyphs::Renumbering;

/// Says whether anything is left.
pub(super) fn subset(subtable: &mut Record, ids: &Renumbering) -> bool {
    match subtable.shape.name {
        "SingleSubst" => single(subtable, ids),
        "MultipleSubst" => ids.covered_list(subtable, ["Coverage", "Sequence"], |sequence| {
            sequence.record_mut().is_some_and(|sequence| ids.glyphs(sequence.get_mut("Substitute")))
        }),
        "AlternateSubst" => ids.covered_list(subtable, ["Coverage", "Sequence"], |choices| {
            let Some(choices) = choices.record_mut() else { return false };
            let mut glyphs = choices.take_list("Substitute");
            glyphs.retain_mut(|glyph| ids.glyphs(glyph));
            choices.set("Substitute", Value::List(glyphs));
            choices.integer("GlyphCount") > 0
        }),
        "LigatureSubst" => ids.covered_list(subtable, ["Coverage", "LigatureSet"], |set| {
            let Some(set) = set.record_mut() else { return false };
            set.retain("Ligature", |ligature| {
                ids.glyphs(ligature.get_mut("LigGlyph"))
                    && ids.glyphs(ligature.get_mut("Component"))
            });
            set.integer("LigatureCount") > 0
        }),
        _ => {
            super::contexts::subset_coverages(subtable, ids)
                && ids.covered_list(subtable, ["Coverage", "Substitute"], |glyph| ids.glyphs(glyph))
        }
    }
}

/// The format is chosen anew, since the distances between glyphs change.
fn single(subtable: &mut Record, ids: &Renumbering) -> bool {
    let substitutes = single_substitutes(subtable);
    let mut coverage = subtable.take("Coverage");
    let substitutes = ids.covered(&mut coverage, substitutes, |glyph| ids.glyphs(glyph));
    let pairs = coverage.numbers().iter().zip(&substitutes);
    let mut deltas = pairs.map(|(glyph, substitute)| (substitute.integer() - glyph) & 0xFFFF);
    let Some(first) = deltas.next() else { return false };
    *subtable = match deltas.all(|delta| delta == first) {
        true => Record::new("SingleSubst", 1).with("DeltaGlyphID", first),
        false => Record::new("SingleSubst", 2).with("Substitute", Value::List(substitutes)),
    };
    subtable.set("Coverage", coverage);
    true
}
