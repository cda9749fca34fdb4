//! The direction, start and order of a glyph's contours.

use kurbo::{BezPath, ParamCurve, Point as Position, Rect, Shape};
use punchcut_model::{Contour, Diagnostic, Result};

use crate::{bounds, reverse, segments, start_on_curve, to_path};

/// Whether a contour runs clockwise. An open one is taken as closed by a line.
pub fn is_clockwise(contour: &Contour) -> bool {
    let mut path = to_path([contour]);
    if contour.is_open() {
        path.close_path();
    }
    path.area() < 0.0
}

/// Makes the on-curve point at `index` the first of a closed contour.
pub fn set_start_point(contour: &mut Contour, index: usize) -> Result<()> {
    let problem = match contour.points.get(index) {
        None => "the contour has no such point",
        Some(_) if contour.is_open() && index > 0 => "an open contour starts at its end",
        Some(point) if !point.is_on_curve() => "it is not on the curve",
        Some(_) => {
            contour.points.rotate_left(index);
            return Ok(());
        }
    };
    Err(Diagnostic::error(format!("point {index} cannot be the start: {problem}")).into())
}

/// A closed contour, prepared for asking what lies inside it.
struct Ring {
    index: usize,
    path: BezPath,
    bounds: Rect,
    area: f64,
    samples: Vec<Position>,
}

impl Ring {
    fn new((index, contour): (usize, &Contour)) -> Option<Self> {
        let path = to_path([contour]);
        let area = if contour.is_open() { 0.0 } else { path.area() };
        let samples = path.segments().flat_map(|s| [0.1, 0.5, 0.9].map(|t| s.eval(t))).collect();
        (area != 0.0).then(|| Self { index, bounds: path.bounding_box(), path, area, samples })
    }

    fn covers(&self, point: Position) -> bool {
        self.bounds.contains(point) && self.path.winding(point) != 0
    }

    fn encloses(&self, other: &Ring) -> bool {
        self.bounds.contains_rect(other.bounds)
            && other.samples.iter().all(|&point| self.covers(point))
    }

    /// Whether `other` reaches across this ring from one side to the other.
    fn is_spanned_by(&self, other: &Ring) -> bool {
        let (ours, theirs) = (self.bounds, other.bounds);
        let spans = (theirs.x0 < ours.x0 && theirs.x1 > ours.x1)
            || (theirs.y0 < ours.y0 && theirs.y1 > ours.y1);
        spans && other.samples.iter().any(|&point| self.covers(point))
    }
}

/// Makes outer contours run counter-clockwise, or else clockwise, and counters the other way.
///
/// A contour is a counter if it lies wholly inside a filled one, unless it bridges a larger
/// counter as the bar of a theta does. Contours that merely overlap are all filled.
pub fn correct_direction(contours: &mut [Contour], outer_clockwise: bool) {
    let mut rings: Vec<_> = contours.iter().enumerate().filter_map(Ring::new).collect();
    rings.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
    let mut counters = Vec::<bool>::with_capacity(rings.len());
    for ring in &rings {
        let mut larger = rings.iter().zip(&counters).rev();
        let decides = |&(other, &is_counter): &(&Ring, &bool)| {
            other.encloses(ring) || (is_counter && other.is_spanned_by(ring))
        };
        let is_counter = larger.find(decides).is_some_and(|(_, is_counter)| !is_counter);
        if (ring.area < 0.0) != (is_counter != outer_clockwise) {
            reverse(&mut contours[ring.index]);
        }
        counters.push(is_counter);
    }
}

/// Sorts contours so that alike glyphs get alike orders: those with more points first, then with
/// more segments, then from left to right, from bottom to top, and larger before smaller.
///
/// Centres are compared in steps of half the smallest contour, so that a small shift changes nothing.
pub fn sort_contours(contours: &mut [Contour]) {
    let frame = |contour: &Contour| bounds(std::slice::from_ref(contour)).unwrap_or_default();
    let step = |size: fn(&Rect) -> f64| {
        let sizes = contours.iter().map(|contour| size(&frame(contour)) / 2.0);
        sizes.filter(|&size| size > 0.0).reduce(f64::min).unwrap_or(1.0)
    };
    let (x_step, y_step) = (step(Rect::width), step(Rect::height));
    contours.sort_by_cached_key(|contour| {
        let (frame, mut regular) = (frame(contour), contour.clone());
        start_on_curve(&mut regular);
        let place = [frame.center().x / x_step, frame.center().y / y_step, -frame.area()];
        let counts = (contour.points.len(), segments(&regular).count());
        (std::cmp::Reverse(counts), place.map(|value| value.floor() as i64))
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    fn rectangle([x0, y0, x1, y1]: [i32; 4]) -> Contour {
        contour(&format!("L{x0},{y0} L{x1},{y0} L{x1},{y1} L{x0},{y1}"))
    }

    #[test]
    fn only_counters_run_against_the_outer_direction() {
        let (outer, counter, dot, bar, tail) =
            ([0, 0, 90, 90], [20, 20, 70, 70], [30, 30, 35, 35], [10, 40, 80, 50], [80, -9, 99, 9]);
        let mut contours = [dot, bar, counter, tail, outer].map(rectangle);
        for clockwise in [true, false] {
            correct_direction(&mut contours, clockwise);
            assert_eq!(
                contours.each_ref().map(|c| is_clockwise(c) != clockwise),
                [false, false, true, false, false]
            );
        }
    }

    #[test]
    fn contours_sort_by_points_and_then_by_place() {
        let sorted = [
            rectangle([1, 0, 11, 10]),
            rectangle([0, 50, 10, 60]),
            rectangle([50, 0, 60, 10]),
            contour("L0,0 L9,0 L0,9"),
        ];
        let mut contours = sorted.clone();
        contours.reverse();
        sort_contours(&mut contours);
        assert_eq!(contours, sorted);
    }

    #[test]
    fn a_start_point_is_on_the_curve() {
        let mut shape = contour("L0,0 o9,9 Q9,0");
        assert!(set_start_point(&mut shape, 1).is_err());
        set_start_point(&mut shape, 2).unwrap();
        assert_eq!(shape, contour("Q9,0 L0,0 o9,9"));
    }
}
