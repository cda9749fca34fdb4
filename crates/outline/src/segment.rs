//! A contour seen as segments.

use punchcut_model::{Contour, Point, PointKind};

use crate::start_on_curve;

/// The way from one on-curve point to the next.
#[derive(Clone, Copy, Debug)]
pub struct Segment<'a> {
    pub start: &'a Point,
    pub controls: &'a [Point],
    pub end: &'a Point,
}

/// The segments of a contour whose first point is on the curve, the closing one included.
/// Any other contour has none: see [`start_on_curve`].
pub fn segments(contour: &Contour) -> impl Iterator<Item = Segment<'_>> {
    let points = &contour.points[..];
    let mut at = points.first().filter(|first| first.is_on_curve()).map(|_| 0);
    std::iter::from_fn(move || {
        let start = at?;
        let rest = &points[start + 1..];
        let next = rest.iter().position(Point::is_on_curve);
        at = next.map(|controls| start + 1 + controls);
        let (controls, end) = match next {
            Some(controls) => (&rest[..controls], &rest[controls]),
            None if contour.is_open() => return None,
            None => (rest, &points[0]),
        };
        Some(Segment { start: &points[start], controls, end })
    })
}

/// Rebuilds a contour from what `write` pushes for each segment: control points, then its end.
pub(crate) fn rewrite(contour: &mut Contour, mut write: impl FnMut(Segment<'_>, &mut Vec<Point>)) {
    let mut points = Vec::with_capacity(contour.points.len() * 3 / 2);
    points.extend(contour.points.first().cloned());
    segments(contour).for_each(|segment| write(segment, &mut points));
    if !contour.is_open() && points.len() > 1 {
        points.swap_remove(0);
    }
    contour.points = points;
}

pub(crate) fn control(position: kurbo::Point) -> Point {
    Point::new(position.x, position.y, PointKind::OffCurve)
}

pub(crate) fn with_kind(point: &Point, kind: PointKind) -> Point {
    let mut point = point.clone();
    point.kind = kind;
    point
}

fn is_regular(segment: &Segment<'_>) -> bool {
    match segment.end.kind {
        PointKind::Curve => segment.controls.len() == 2,
        PointKind::QCurve => !segment.controls.is_empty(),
        kind => kind == PointKind::Line && segment.controls.is_empty(),
    }
}

/// Whether [`tidy`] would leave the contour as it is.
pub(crate) fn is_tidy(contour: &Contour) -> bool {
    match (contour.points.first(), contour.points.last()) {
        (Some(first), Some(last)) if first.is_on_curve() => {
            (!contour.is_open() || last.is_on_curve()) && segments(contour).all(|s| is_regular(&s))
        }
        _ => !contour.points.iter().any(Point::is_on_curve),
    }
}

/// Puts a contour into the regular form without changing its shape: it starts on the curve, lines
/// have no control points, cubic curves have two, and quadratic ones at least one.
pub fn tidy(contour: &mut Contour) {
    start_on_curve(contour);
    if is_tidy(contour) {
        return;
    }
    rewrite(contour, |Segment { controls, end, .. }, out| {
        let kind = match (end.kind, controls.len()) {
            (PointKind::Line | PointKind::Move, _) | (_, 0) => PointKind::Line,
            (PointKind::Curve, 2..) => PointKind::Curve,
            _ => PointKind::QCurve,
        };
        match kind {
            PointKind::Curve if controls.len() > 2 => split_b_spline(controls, out),
            PointKind::Line => {}
            _ => out.extend_from_slice(controls),
        }
        out.push(with_kind(end, kind));
    });
}

/// More than two control points make a uniform cubic B-spline. Its outer legs are halved and its
/// inner ones cut in thirds, and each joint lies midway between the cuts beside it.
fn split_b_spline(controls: &[Point], out: &mut Vec<Point>) {
    let last_leg = controls.len() - 2;
    out.push(controls[0].clone());
    let mut handle: Option<kurbo::Point> = None;
    for (leg, ends) in controls.windows(2).enumerate() {
        let at = |t| ends[0].position().lerp(ends[1].position(), t);
        let (near, far) = match leg {
            0 => (ends[0].position(), at(0.5)),
            _ if leg == last_leg => (at(0.5), ends[1].position()),
            _ => (at(1.0 / 3.0), at(2.0 / 3.0)),
        };
        if let Some(before) = handle.replace(far) {
            out.extend([
                with_kind(&control(before.midpoint(near)), PointKind::Curve),
                control(near),
            ]);
        }
        out.push(control(far));
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use super::*;

    /// A contour from text such as `L0,0 o1,2 o3,4 C5,6`.
    pub(crate) fn contour(text: &str) -> Contour {
        let point = |word: &str| {
            let kind = match &word[..1] {
                "M" => PointKind::Move,
                "L" => PointKind::Line,
                "C" => PointKind::Curve,
                "Q" => PointKind::QCurve,
                _ => PointKind::OffCurve,
            };
            let (x, y) = word[1..].split_once(',').unwrap();
            Point::new(x.parse().unwrap(), y.parse().unwrap(), kind)
        };
        Contour::new(text.split_whitespace().map(point).collect())
    }

    #[test]
    fn irregular_segments_become_regular() {
        for (before, after) in [
            ("o5,9 C0,0 C9,0", "Q0,0 L9,0 o5,9"),
            ("M0,0 L9,0 o3,3", "M0,0 L9,0"),
            ("L0,0 o0,8 o8,8 o8,0 C4,-4", "L0,0 o0,8 o4,8 C6,6 o8,4 o8,0 C4,-4"),
            ("o0,0 o9,0 o9,9", "o0,0 o9,0 o9,9"),
        ] {
            let mut tidied = contour(before);
            tidy(&mut tidied);
            assert_eq!(tidied, contour(after));
        }
    }
}
