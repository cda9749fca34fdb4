//! Tells when a change makes the masters of a glyph stop interpolating.

use punchcut_model::{Diagnostic, Diagnostics, Family, Name, Result};
use punchcut_variation::Compatibility;
use rayon::prelude::*;

use super::catalog::{Catalog, Drawing};
use crate::winding::outer_is_clockwise;

/// Warns of each of `glyphs` whose masters interpolated `before`, or that is new, and whose
/// masters do not interpolate `after`.
pub fn warn_of_mismatches(
    before: &Family,
    after: &Family,
    glyphs: &[Name],
    warnings: &Diagnostics,
) {
    let (before, after) = (Catalog::new(before), Catalog::new(after));
    glyphs.par_iter().for_each(|name| {
        if interpolates(&after, name) == Ok(false) && interpolates(&before, name) == Ok(true) {
            let warning =
                Diagnostic::warning("masters-differ", "its masters no longer interpolate");
            warnings
                .push(warning.glyph(name.clone()).help("'punchcut check' says how they differ"));
        }
    });
}

fn interpolates(catalog: &Catalog<'_>, name: &Name) -> Result<bool> {
    let drawings = catalog.drawings(name)?;
    let built = || drawings.iter().filter(|drawing| drawing.interpolates());
    for (index, drawing) in built().enumerate() {
        let is_first = !built().take(index).any(|other| other.goes_with(drawing));
        let Some(place) = drawing.places.first().filter(|_| is_first) else { continue };
        let sources = catalog.sources(name, &drawing.variant, place.part)?;
        if !sources.iter().any(|(_, location)| location.is_default())
            || !sources.iter().all(|(other, _)| matches(drawing, other))
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Outlines that run opposite ways may match point for point, and collapse halfway.
fn matches(one: &Drawing, other: &Drawing) -> bool {
    let [ours, theirs] = [one, other].map(|drawing| outer_is_clockwise(&drawing.glyph.contours));
    ours == theirs && Compatibility::of_glyphs(&one.glyph, &other.glyph).is_compatible()
}
