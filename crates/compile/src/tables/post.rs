//! The `post` table.

use punchcut_model::{Diagnostic, Font, Result, Value, keys};
use write_fonts::tables::post::Post;
use write_fonts::types::{Fixed, Version16Dot16};

use super::axis_default;
use crate::OutlineKind;
use crate::binary::{Table, dump, whole};
use crate::font_info::{Fields, POST_UNDERLINE_POSITION};
use crate::job::Job;
use crate::prepare::{Glyphs, final_names};

/// Name indices from 258 up stand for the names that are not standard, and must fit 16 bits.
const MOST_NAMES: usize = 0xFFFF - 258;

pub(super) fn table(job: &Job<'_>, fields: Fields<'_>, glyphs: &Glyphs) -> Result<Table> {
    let named_in_cff = job.options.outlines == OutlineKind::PostScript && !job.is_cff2();
    let keep_names = !named_in_cff
        && job.font().lib.get(keys::KEEP_GLYPH_NAMES).and_then(Value::as_bool).unwrap_or(true);
    let mut post = Post { version: Version16Dot16::VERSION_3_0, ..Post::default() };
    if keep_names && glyphs.len() > MOST_NAMES {
        let message = format!("the font has no glyph names, since only {MOST_NAMES} can be stored");
        job.warnings.push(Diagnostic::warning("glyph-names-dropped", message));
    } else if keep_names {
        post = Post::new_v2(final_names(job, glyphs).iter().map(String::as_str));
    }
    let angle = axis_default(job, "slnt")
        .map_or(fields.number("italicAngle"), |slant| slant.clamp(-90.0, 90.0));
    post.italic_angle = Fixed::from_f64(angle);
    post.underline_position =
        whole::<i16>(underline_position(job.font(), fields), "the underline position")?.into();
    post.underline_thickness = fields.whole::<i16>("postscriptUnderlineThickness")?.into();
    post.is_fixed_pitch =
        fields.stated("postscriptIsFixedPitch").and_then(Value::as_bool).unwrap_or(false).into();
    dump(b"post", &post)
}

pub(super) fn underline_position(font: &Font, fields: Fields<'_>) -> f64 {
    let stated = font.lib.get(POST_UNDERLINE_POSITION).and_then(Value::as_number);
    stated.unwrap_or_else(|| fields.number("postscriptUnderlinePosition"))
}
