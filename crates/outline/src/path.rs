//! Contours as Bézier paths.

use std::borrow::Cow;

use kurbo::{BezPath, Rect, Shape};
use punchcut_model::{Contour, Point, PointKind};

use crate::segment::{Segment, is_tidy, segments, tidy};

/// One subpath for each contour that has points. A closing line is written out.
pub fn to_path<'a>(contours: impl IntoIterator<Item = &'a Contour>) -> BezPath {
    let mut path = BezPath::new();
    for contour in contours {
        let mut contour = Cow::Borrowed(contour);
        if !is_tidy(&contour) {
            tidy(contour.to_mut());
        }
        let (Some(first), Some(last)) = (contour.points.first(), contour.points.last()) else {
            continue;
        };
        if first.is_on_curve() {
            path.move_to(first.position());
            segments(&contour).for_each(|segment| draw(segment, &mut path));
        } else {
            let start = last.position().midpoint(first.position());
            path.move_to(start);
            draw_spline(&contour.points, start, &mut path);
        }
        if !contour.is_open() {
            path.close_path();
        }
    }
    path
}

fn draw(Segment { controls, end, .. }: Segment<'_>, path: &mut BezPath) {
    match (end.kind, controls) {
        (_, []) => path.line_to(end.position()),
        (PointKind::Curve, [a, b]) => path.curve_to(a.position(), b.position(), end.position()),
        _ => draw_spline(controls, end.position(), path),
    }
}

fn draw_spline(controls: &[Point], end: kurbo::Point, path: &mut BezPath) {
    for (index, control) in controls.iter().map(Point::position).enumerate() {
        let next = controls.get(index + 1);
        path.quad_to(control, next.map_or(end, |next| control.midpoint(next.position())));
    }
}

/// The tight box around contours, if they have any point.
pub fn bounds(contours: &[Contour]) -> Option<Rect> {
    let points = contours.iter().flat_map(|contour| &contour.points);
    let on_curve = points.filter(|point| point.is_on_curve()).map(Point::position);
    let dots = on_curve.map(|point| Rect::from_points(point, point));
    let path = to_path(contours);
    dots.chain(path.segments().map(|segment| segment.bounding_box())).reduce(|a, b| a.union(b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn implied_points_are_drawn() {
        let path = to_path([&contour("o0,0 o8,0 o8,8")]);
        assert_eq!(path.to_svg(), "M4,4 Q0,0 4,0 Q8,0 8,4 Q8,8 4,4 Z");
    }

    #[test]
    fn bounds_follow_the_curve_and_not_its_handles() {
        let found = bounds(&[contour("L0,0 o0,8 o8,8 C8,0"), contour("M-1,1")]);
        assert_eq!(found, Some(Rect::new(-1.0, 0.0, 8.0, 6.0)));
    }
}
