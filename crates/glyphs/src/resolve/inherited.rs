//! The anchors that a build gives each drawing, for edits that must keep them.

use punchcut_model::{Diagnostics, Family, Name, Result};
use punchcut_outline::anchors::{InheritedAnchor, own_anchors};

use super::working_glyph::WorkingGlyphs;
use super::{alternates, anchors};
use crate::open::Opened;
use crate::save;
use crate::value::Fields;

/// A glyph, the positions of a font in the family and of a layer in that font, and the anchors of
/// that drawing.
pub type BuiltAnchors = (Name, usize, usize, Vec<InheritedAnchor>);

/// The own and inherited anchors of every drawing in a family that was read from a Glyphs source.
pub fn built_anchors(family: &Family) -> Result<Vec<BuiltAnchors>> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(Vec::new()) };
    let document = save::current(family, opened, &Diagnostics::new())?;
    if !document.font().parameter("Propagate Anchors").is_none_or(crate::value::is_true) {
        return Ok(Vec::new());
    }
    let mut working_glyphs = WorkingGlyphs::read(&document)?;
    alternates::spread_to_composites(&mut working_glyphs);
    anchors::propagate(&document, &mut working_glyphs)?;
    let mut built = Vec::new();
    for (font_index, font) in family.fonts.values().enumerate() {
        let id = font.lib.text(crate::MASTER_ID).unwrap_or_default();
        let Some(master) = document.masters.iter().position(|master| master.id == *id) else {
            continue;
        };
        for (layer_index, layer) in font.layers.iter().enumerate() {
            let is_master = layer_index == font.default_layer_index;
            for (name, glyph) in layer.names().zip(layer.load()?) {
                let Some(working) = working_glyphs.get(name) else { continue };
                let role = glyph.extras.as_ref().map(|extras| &extras.role);
                let in_master = || working.drawings.iter().filter(|d| d.layer.master == master);
                // A master layer with bounds is built as an alternate, and one without as the master.
                let is_unbounded = role
                    .and_then(|role| role.alternate.as_ref())
                    .is_some_and(|all| all.iter().all(|range| *range == Default::default()));
                let found = in_master()
                    .find(|d| Some(&d.layer.role) == role && (is_master || !d.layer.is_master))
                    .or_else(|| {
                        in_master().find(|d| d.layer.is_master && (is_master || is_unbounded))
                    });
                built.extend(
                    found.map(|d| (name.clone(), font_index, layer_index, own_anchors(&d.glyph))),
                );
            }
        }
    }
    Ok(built)
}
