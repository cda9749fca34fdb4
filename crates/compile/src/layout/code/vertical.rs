//! The `vmtx` block of feature code, which changes glyphs and so is read before all the rest.

use std::sync::Arc;

use punchcut_fea::Faults;
use punchcut_model::{Diagnostic, Glyph, Value};

use super::text::FeatureCode;
use crate::font_info::{Fields, VERTICAL_ORIGIN};
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

/// Gives glyphs the vertical origins and advances that their masters' code states.
pub(crate) fn apply_vertical_metrics(job: &Job<'_>, code: &FeatureCode, glyphs: &mut Glyphs) {
    for (index, own) in code.texts.iter().enumerate().filter(|(_, own)| own.text.contains("vmtx")) {
        // The faults are found again, and reported, when the code is compiled.
        let file = punchcut_fea::parse(&own.text, &|name| glyphs.id(name), &mut Faults::default());
        let (origins, advances) = (&file.tables.vertical_origins, &file.tables.vertical_advances);
        let has_metrics = !origins.is_empty() || !advances.is_empty();
        if has_metrics && !Fields::plain(&job.font().info).is_vertical() {
            let message = "the vmtx block is left out, since the font has no vertical metrics";
            let help =
                "set the vertical ascender, descender and line gap (vhea) in the font's info";
            job.warnings.push(Diagnostic::warning("vmtx-not-built", message).help(help));
        }
        // A master without code of its own follows the default.
        let has_text = |master: usize| code.text_of(master).unwrap_or(0) == index;
        for (class, origin) in origins {
            let origin = Value::Integer((*origin).into());
            change(glyphs, &file.members(class), &has_text, |glyph| {
                glyph.lib.insert(VERTICAL_ORIGIN.into(), origin.clone());
            });
        }
        for (class, advance) in advances {
            change(glyphs, &file.members(class), &has_text, |glyph| {
                glyph.height = (*advance).into()
            });
        }
    }
}

fn change(
    glyphs: &mut Glyphs,
    ids: &[GlyphId],
    in_master: &dyn Fn(usize) -> bool,
    edit: impl Fn(&mut Glyph),
) {
    for &id in ids {
        for drawing in &mut glyphs.set.0[usize::from(id)].0 {
            if in_master(drawing.master) {
                edit(Arc::make_mut(&mut drawing.glyph));
            }
        }
    }
}
