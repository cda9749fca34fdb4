//! The outline of a line drawn along contours.

use kurbo::{Cap, Join, PathEl, Stroke, StrokeOpts};
use punchcut_model::{Contour, Point, PointKind};

use crate::segment::control;
use crate::to_path;

/// How far, in units, the outline may stray from the true offset curve.
const TOLERANCE: f64 = 0.25;

/// The area that a pen of `width` covers along `contours`, with flat ends and mitred corners.
pub fn stroke(contours: &[Contour], width: f64) -> Vec<Contour> {
    let style = Stroke::new(width).with_caps(Cap::Butt).with_join(Join::Miter);
    let mut outlines = Vec::new();
    let mut points = Vec::new();
    let on_curve = |at: kurbo::Point, kind| Point::new(at.x, at.y, kind);
    for element in kurbo::stroke(to_path(contours), &style, &StrokeOpts::default(), TOLERANCE) {
        match element {
            PathEl::MoveTo(at) | PathEl::LineTo(at) => points.push(on_curve(at, PointKind::Line)),
            PathEl::QuadTo(a, at) => points.extend([control(a), on_curve(at, PointKind::QCurve)]),
            PathEl::CurveTo(a, b, at) => {
                points.extend([control(a), control(b), on_curve(at, PointKind::Curve)]);
            }
            PathEl::ClosePath => {
                if matches!(&points[..], [first, .., last] if first.position() == last.position()) {
                    points.swap_remove(0);
                }
                outlines.push(Contour::new(std::mem::take(&mut points)));
            }
        }
    }
    outlines
}

#[cfg(test)]
mod tests {
    use crate::segment::tests::contour;

    #[test]
    fn a_line_becomes_a_rectangle() {
        assert_eq!(super::stroke(&[contour("M0,0 L9,0")], 2.0), [contour("L0,-1 L9,-1 L9,1 L0,1")]);
    }
}
