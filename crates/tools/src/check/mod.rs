//! Finds what builds without complaint, and is still unlikely to be meant.

mod correspondence;
mod outlines;

use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Result, Set, Source, Value};
use punchcut_variation::interpolable_parts;
use rayon::prelude::*;

/// Warns of outlines and groups in a family that has only plain masters. Fails if a glyph cannot
/// be read.
pub fn review(family: &Family, warnings: &Diagnostics) -> Result<()> {
    let mut exported = Set::default();
    for part in interpolable_parts(&family.designspace) {
        let Some(default) = part.default_source() else { continue };
        let lists =
            [&family.designspace.lib, &family.font(default)?.lib].map(|l| l.get(SKIP_EXPORT));
        let skipped: Set<_> = lists.into_iter().flatten().flat_map(Value::strings).collect();
        for source in &part.sources {
            let warn = |warning: Diagnostic| warnings.push(warning.master(source.label()));
            let mut glyphs = family.layer(source)?.load()?;
            let reference = family.layer(default)?;
            if source != default {
                glyphs.par_iter().for_each(|glyph| {
                    let Ok(Some(first)) = reference.glyph(&glyph.name) else { return };
                    correspondence::review(first, glyph, &default.label(), &warn);
                });
            }
            glyphs.retain(|glyph| !skipped.contains(&*glyph.name));
            exported.extend(glyphs.iter().map(|glyph| glyph.name.clone()));
            outlines::review(&glyphs, &warn);
            review_groups(family.font(source)?, source, &warn);
        }
    }
    crate::edit::direction::review(family, &exported, warnings)
}

fn review_groups(font: &Font, source: &Source, warn: &impl Fn(Diagnostic)) {
    for (group, members) in font.groups.iter().filter(|_| source.layer.is_none()) {
        let missing = members.iter().filter(|name| !font.default_layer().contains(name));
        let missing: Vec<_> = missing.map(|name| name.as_str()).collect();
        if !missing.is_empty() {
            let message =
                format!("the group '{group}' names missing glyphs: {}", missing.join(", "));
            warn(Diagnostic::warning("unknown-group-member", message));
        }
    }
}
