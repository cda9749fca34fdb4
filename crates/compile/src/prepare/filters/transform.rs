//! The `transformations` filter: offset, scale and slant.

use kurbo::{Affine, Point, Vec2};
use punchcut_model::{Diagnostic, Info, Result, round};

use super::{Filter, GlyphSet, Step};
use crate::font_info::Fields;
use crate::job::Job;

pub(super) fn apply(job: &Job<'_>, set: &mut GlyphSet, step: &Step<'_>) -> Result<()> {
    set.replace_each(|_, master, glyph| {
        let Some(filter) = step.for_drawing(master, glyph) else { return Ok(None) };
        let matrix = matrix(filter, &job.masters[master].font.info);
        if matrix.determinant() == 0.0 {
            let fault = Diagnostic::error("the transformations filter scales by zero");
            return Err(job.in_file(fault, "lib.plist").into());
        }
        let mut glyph = glyph.clone();
        for point in glyph.contours.iter_mut().flat_map(|contour| &mut contour.points) {
            point.set_position(matrix * point.position());
        }
        for component in &mut glyph.components {
            // A base that is transformed itself must not be transformed twice.
            let undo =
                if filter.includes(&component.base) { matrix.inverse() } else { Affine::IDENTITY };
            component.transform = matrix * (component.transform * undo);
        }
        for anchor in &mut glyph.anchors {
            (anchor.x, anchor.y) = (matrix * Point::new(anchor.x, anchor.y)).into();
        }
        let linear = matrix.with_translation(Vec2::ZERO);
        (glyph.width, glyph.height) = (linear * Point::new(glyph.width, glyph.height)).into();
        Ok(Some(glyph))
    })
}

fn matrix(filter: &Filter<'_>, info: &Info) -> Affine {
    let fields = Fields::plain(info);
    let pivot = match filter.number("Origin", 4.0) as i64 {
        0 => fields.number("capHeight"),
        1 => round(fields.number("capHeight") / 2.0),
        2 => fields.number("xHeight"),
        3 => round(fields.number("xHeight") / 2.0),
        _ => 0.0,
    };
    let [x_scale, y_scale] = ["ScaleX", "ScaleY"].map(|key| filter.number(key, 100.0) / 100.0);
    Affine::translate((filter.number("OffsetX", 0.0), filter.number("OffsetY", 0.0) + pivot))
        * Affine::scale_non_uniform(x_scale, y_scale)
        * Affine::skew(filter.number("Slant", 0.0).to_radians().tan(), 0.0)
        * Affine::translate((0.0, -pivot))
}
