//! Overlap removal for static fonts.

use punchcut_model::{Diagnostic, Glyph, PointKind, Result};
use punchcut_outline::{Direction, remove_overlaps};

use super::glyph_set::GlyphSet;
use crate::job::Job;

/// Merges the contours of the chosen glyphs. One that cannot be merged stays, with a warning.
pub(super) fn remove(
    job: &Job<'_>,
    set: &mut GlyphSet,
    chosen: impl Fn(usize, &Glyph) -> bool + Sync,
) -> Result<()> {
    set.replace_each(|_, master, glyph| {
        if glyph.contours.is_empty() || !chosen(master, glyph) {
            return Ok(None);
        }
        // A font fills an open contour as if it were closed.
        let mut contours = std::borrow::Cow::Borrowed(&glyph.contours[..]);
        for index in (0..glyph.contours.len()).filter(|&index| glyph.contours[index].is_open()) {
            let contour = &mut contours.to_mut()[index];
            punchcut_outline::tidy(contour);
            contour.points[0].kind = PointKind::Line;
        }
        match remove_overlaps(&contours, Direction::CounterClockwise) {
            Ok(merged) => Ok(merged.map(|contours| {
                let mut glyph = glyph.clone();
                glyph.contours = contours;
                glyph
            })),
            Err(error) => {
                for fault in error {
                    let warning = Diagnostic::warning(
                        "overlaps-kept",
                        format!("{}, so they stay", fault.message),
                    );
                    job.warnings.push(job.at(warning, &glyph.name, master));
                }
                Ok(None)
            }
        }
    })
}
