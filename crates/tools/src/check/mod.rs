//! Finds what builds without complaint, and is still unlikely to be meant.

mod codes;
mod cures;
mod interpolation;
mod marks;
mod outlines;
mod page;
mod reach;

use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Result, Set, Source, Value};
use punchcut_variation::interpolable_parts;

pub use self::codes::known_code;
pub use self::cures::{name_source, shared_help};
pub use self::interpolation::Evidence;
pub use self::page::to_html;
use crate::face::Face;
use crate::quadratic::units_per_em;

/// Warns of outlines and groups in a family that has only plain masters. Returns the pictures
/// of what goes wrong between masters. Fails if a glyph cannot be read.
pub fn review(family: &Family, warnings: &Diagnostics) -> Result<Vec<Evidence>> {
    let mut evidence = Vec::new();
    let mut exported = Set::default();
    for part in interpolable_parts(&family.designspace) {
        let Some(default) = part.default_source() else { continue };
        let lists =
            [&family.designspace.lib, &family.font(default)?.lib].map(|l| l.get(SKIP_EXPORT));
        let skipped: Set<_> = lists.into_iter().flatten().flat_map(Value::strings).collect();
        for source in &part.sources {
            let warn = |warning: Diagnostic| warnings.push(warning.master(source.label()));
            let mut glyphs = family.layer(source)?.load()?;
            glyphs.retain(|glyph| !skipped.contains(&*glyph.name));
            exported.extend(glyphs.iter().map(|glyph| glyph.name.clone()));
            outlines::review(&glyphs, &warn);
            review_groups(family.font(source)?, source, &warn);
        }
        evidence.extend(interpolation::review(family, &part, units_per_em(family.font(default)?))?);
    }
    evidence.iter().for_each(|found| warnings.push(found.finding.clone()));
    crate::edit::direction::review(family, &exported, warnings)?;
    Ok(evidence)
}

/// Warns of marks that cannot attach and glyphs that cannot be reached, in the fonts of `family`.
/// Their glyphs have the names that they have there.
pub fn review_fonts(family: &Family, faces: &[Face<'_>], warnings: &Diagnostics) {
    let warn = |warning| warnings.push(warning);
    reach::review(family, faces, &warn);
    faces.iter().for_each(|face| marks::review(face, &warn));
}

fn review_groups(font: &Font, source: &Source, warn: &impl Fn(Diagnostic)) {
    for (group, members) in font.groups.iter().filter(|_| source.layer.is_none()) {
        let missing = members.iter().filter(|name| !font.default_layer().contains(name));
        let missing: Vec<_> = missing.map(|name| name.as_str()).collect();
        if !missing.is_empty() {
            let message = format!(
                "the group '{}' names missing glyphs: {}",
                font.group_label(group),
                missing.join(", ")
            );
            warn(Diagnostic::warning("unknown-group-member", message));
        }
    }
}
