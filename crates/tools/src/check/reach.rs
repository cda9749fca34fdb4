//! Glyphs that no text can bring up.

use punchcut_model::{Diagnostic, Family, Name, Set};
use skrifa::GlyphId;
use skrifa::raw::TableProvider;
use skrifa::raw::collections::IntSet;

use crate::face::Face;

/// Fonts have these by custom, for no character.
const CUSTOMARY: [&str; 5] = [".notdef", ".null", "NULL", "CR", "nonmarkingreturn"];

/// The glyphs of characters, and all that features and colour glyphs make of them.
fn reached(face: &Face<'_>) -> Option<IntSet<GlyphId>> {
    let mut glyphs: IntSet<GlyphId> = face.characters.values().map(|&id| id.into()).collect();
    if let Ok(cmap) = face.font.cmap() {
        cmap.closure_glyphs(&IntSet::all(), &mut glyphs);
    }
    if let Ok(gsub) = face.font.gsub() {
        let features =
            gsub.collect_features(&IntSet::all(), &IntSet::all(), &IntSet::all()).ok()?;
        gsub.closure_glyphs(&gsub.collect_lookups(&features).ok()?, &mut glyphs).ok()?;
    }
    if let Ok(colr) = face.font.colr() {
        let mut layers = IntSet::empty();
        colr.v0_closure_glyphs(&glyphs, &mut layers);
        glyphs = layers;
        let (mut paints, mut colours, mut deltas) = Default::default();
        colr.v1_closure(&mut glyphs, &mut paints, &mut colours, &mut deltas);
    }
    Some(glyphs)
}

/// Warns of each glyph that is reached in none of the `faces`, and is no part of one that is.
pub(super) fn review(family: &Family, faces: &[Face<'_>], warn: &impl Fn(Diagnostic)) {
    let mut used = Set::<Name>::default();
    for face in faces {
        // If the rules are too intricate to follow, nothing is known to be out of reach.
        let Some(glyphs) = reached(face) else { return };
        used.extend(glyphs.iter().map(|id| face.glyph_name(id.to_u32()).into()));
    }
    let mut next = 0;
    while let Some(name) = used.get_index(next).cloned() {
        for font in family.fonts.values() {
            let Ok(Some(glyph)) = font.default_layer().glyph(&name) else { continue };
            used.extend(glyph.components.iter().map(|part| part.base.clone()));
        }
        next += 1;
    }
    // The variants and parts of a maths font are reached through its MATH table.
    let is_for_maths = |key: &Name| key.starts_with("com.nagwa.MATHPlugin");
    if family.fonts.values().any(|font| font.lib.keys().any(is_for_maths)) {
        return;
    }
    for name in faces.iter().filter(|face| face.has_names).flat_map(|face| &face.names) {
        if !used.contains(name) && !CUSTOMARY.contains(&name.as_str()) {
            let finding =
                Diagnostic::warning("unreachable-glyph", "no character or feature leads to it");
            warn(
                finding
                    .glyph(name.clone())
                    .help("give it a code point or a feature, or do not export it"),
            );
        }
    }
}
