//! Open contours.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Glyph};

pub(super) fn review(glyphs: &[&Arc<Glyph>], warn: &impl Fn(Diagnostic)) {
    for glyph in glyphs {
        for (index, contour) in glyph.contours.iter().enumerate() {
            if contour.is_open() && contour.points.len() > 1 {
                let warning =
                    Diagnostic::warning("open-contour", format!("contour {index} is open"));
                warn(warning.glyph(glyph.name.clone()).help("close it, or remove it"));
            }
        }
    }
}
