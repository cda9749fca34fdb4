//! Where two segments cross.

use kurbo::{Line, ParamCurve, ParamCurveExtrema, PathSeg, Rect};

/// Bisection stops at boxes of this area, in square units.
const PRECISION: f64 = 1e-3;

/// Bounds the work on curves that run along each other.
const MOST_STEPS: usize = 20_000;

/// The parameters on `a` and `b` of one crossing: the first along the curve, if one is a line.
pub fn crossing(a: PathSeg, b: PathSeg) -> Option<(f64, f64)> {
    match (straightened(a), straightened(b)) {
        (a, PathSeg::Line(b)) => with_line(a, b),
        (PathSeg::Line(a), b) => with_line(b, a).map(|(on_b, on_a)| (on_a, on_b)),
        (a, b) => bisect([(a, 0.5), (b, 0.5)], 0.25, &mut MOST_STEPS.clone()),
    }
}

/// A curve whose handles lie exactly on its chord counts as that chord.
fn straightened(segment: PathSeg) -> PathSeg {
    let chord = Line::new(segment.start(), segment.end());
    let on_chord = |point: kurbo::Point| (point - chord.p0).cross(chord.p1 - chord.p0) == 0.0;
    match segment {
        PathSeg::Cubic(cubic)
            if on_chord(cubic.p1) && on_chord(cubic.p2) && chord.p0.y == chord.p1.y =>
        {
            chord.into()
        }
        _ => segment,
    }
}

fn with_line(segment: PathSeg, line: Line) -> Option<(f64, f64)> {
    let hits = segment.intersect_line(line).into_iter().map(|hit| (hit.segment_t, hit.line_t));
    hits.filter(|hit| (0.0..=1.0).contains(&hit.0)).min_by(|a, b| a.0.total_cmp(&b.0))
}

/// Each piece comes with the parameter of its middle, and `step` is a quarter of its length.
fn bisect(pieces: [(PathSeg, f64); 2], step: f64, steps_left: &mut usize) -> Option<(f64, f64)> {
    *steps_left = steps_left.checked_sub(1)?;
    let [a, b]: [Rect; 2] = pieces.map(|(piece, _)| ParamCurveExtrema::bounding_box(&piece));
    if a.x0.max(b.x0) >= a.x1.min(b.x1) || a.y0.max(b.y0) >= a.y1.min(b.y1) {
        return None;
    }
    if (a.area() < PRECISION && b.area() < PRECISION) || step < f64::EPSILON {
        return Some((pieces[0].1, pieces[1].1));
    }
    let [a, b] = pieces.map(|(piece, middle)| {
        [(piece.subsegment(0.0..0.5), middle - step), (piece.subsegment(0.5..1.0), middle + step)]
    });
    let mut pairs = b.into_iter().flat_map(|b| a.map(|a| [a, b]));
    pairs.find_map(|pair| bisect(pair, step / 2.0, steps_left))
}
