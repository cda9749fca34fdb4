//! The outlines that charstrings draw.

use std::borrow::Cow;

use kurbo::{BezPath, Shape};
use punchcut_model::{Contour, Point, PointKind, Result};
use write_fonts::read::model::glyph::outline::PathElement;
use write_fonts::read::ps::cff::CffFontRef;
use write_fonts::types::GlyphId;

use super::CffTable;
use crate::cff::{Cff, key};
use crate::fault::{each_index, fault};
use crate::glyph_order::GlyphOrder;
use crate::recalculate::Bounds;

impl CffTable {
    /// The bounds of each glyph in the bytes of a table, rounded outward.
    pub fn bounds(data: &[u8], order: &GlyphOrder) -> Result<Bounds> {
        draw_each(data, order, rounded_bounds)
    }

    /// The contours of each glyph in the bytes of a table.
    pub fn contours(data: &[u8], order: &GlyphOrder) -> Result<Vec<Vec<Contour>>> {
        draw_each(data, order, contours)
    }
}

/// What `read` makes of each glyph, in the units of the charstrings. As in HarfBuzz and fontTools
/// the font matrix is not applied, since the font's advances and anchors do not follow it either.
fn draw_each<T: Send>(
    data: &[u8],
    order: &GlyphOrder,
    read: fn(&[PathElement]) -> T,
) -> Result<Vec<T>> {
    let mut cff = Cff::read(data)?;
    cff.check().map_err(order.with_names())?;
    let mut had_matrix = false;
    for dict in cff.subfonts.iter_mut().map(|subfont| &mut subfont.dict).chain([&mut cff.top]) {
        had_matrix |= dict.0.shift_remove(&key::FONT_MATRIX).is_some();
    }
    let data = if had_matrix { Cow::Owned(cff.write()?) } else { Cow::Borrowed(data) };
    let font = CffFontRef::new(&data, 0, None)
        .map_err(|error| fault(format!("the data cannot be drawn: {error}")))?;
    each_index(cff.charstrings.len(), |id| {
        let mut elements = Vec::new();
        let drawn = font.subfont(cff.subfont_index(id) as u16, &[]).and_then(|subfont| {
            font.draw(&subfont, GlyphId::new(id as u32), &[], None, &mut elements)
        });
        drawn.map_err(|error| {
            order.in_glyph(id)(fault(format!("its charstring cannot be drawn: {error}")))
        })?;
        Ok(read(&elements))
    })
}

fn rounded_bounds(elements: &[PathElement]) -> Option<[i16; 4]> {
    let mut path = BezPath::new();
    for &element in elements {
        match element {
            PathElement::MoveTo { x, y } => path.move_to((x, y)),
            PathElement::LineTo { x, y } => path.line_to((x, y)),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                path.curve_to((cx0, cy0), (cx1, cy1), (x, y))
            }
            _ => {}
        }
    }
    // An extreme that lies on a whole unit may be computed a hair beyond it.
    let ink = path.segments().next().map(|_| path.bounding_box().inset(-1e-6))?;
    Some([ink.x0.floor(), ink.y0.floor(), ink.x1.ceil(), ink.y1.ceil()].map(|edge| edge as i16))
}

fn contours(elements: &[PathElement]) -> Vec<Contour> {
    let point = |x: f32, y: f32, kind| Point::new(x.into(), y.into(), kind);
    let control = |x, y| point(x, y, PointKind::OffCurve);
    let (mut contours, mut points) = (Vec::new(), Vec::new());
    for &element in elements {
        match element {
            PathElement::MoveTo { x, y } | PathElement::LineTo { x, y } => {
                points.push(point(x, y, PointKind::Line))
            }
            PathElement::QuadTo { cx0, cy0, x, y } => {
                points.extend([control(cx0, cy0), point(x, y, PointKind::QCurve)])
            }
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                points.extend([
                    control(cx0, cy0),
                    control(cx1, cy1),
                    point(x, y, PointKind::Curve),
                ]);
            }
            PathElement::Close => {
                if matches!(&points[..], [first, .., last] if first.position() == last.position()) {
                    points.swap_remove(0);
                }
                contours.push(Contour::new(std::mem::take(&mut points)));
            }
        }
    }
    contours
}
