//! The kerning that leaves a given gap between the ink of two glyphs.

use kurbo::{Affine, PathEl, Point, Vec2};
use punchcut_model::{Diagnostic, Name, Result, collect_all, round};
use punchcut_outline::{Shape, to_path};
use rayon::prelude::*;

use crate::measure::{Meter, find};

/// How far the lines that stand for a curve may stray from it, in font units.
const FLATNESS: f64 = 0.05;

/// How closely the glyphs of a pair are fitted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// The shortest distance between the two outlines, in any direction.
    pub distance: f64,
    /// How far the left and the right glyph are moved before they are measured.
    pub offsets: [Vec2; 2],
    /// The most that is taken away, as a share of the left glyph's width.
    pub max_tuck: f64,
}

impl Fit {
    /// A fit that leaves `distance` between the outlines.
    pub fn new(distance: f64) -> Self {
        Self { distance, offsets: [Vec2::ZERO; 2], max_tuck: 0.4 }
    }
}

type Edge = [Point; 2];

impl Meter<'_> {
    /// The whole kerning at which `right`, coming from afar, first is at the distance from `left`.
    /// It is 0 if either glyph is empty.
    pub fn kern(&self, left: &str, right: &str, fit: &Fit) -> Result<f64> {
        let is_size = |number: f64| number.is_finite() && number >= 0.0;
        if !(is_size(fit.distance)
            && fit.max_tuck >= 0.0
            && fit.offsets.iter().all(|v| v.is_finite()))
        {
            let message =
                "the distance and the most tuck cannot be negative, or the offsets endless";
            return Err(Diagnostic::error(message).into());
        }
        let (ours, theirs) =
            (self.edges(left, fit.offsets[0])?, self.edges(right, fit.offsets[1])?);
        if ours.is_empty() || theirs.is_empty() {
            return Ok(0.0);
        }
        let width = find(self.font.default_layer(), left)?.width;
        let kern = round(origin_at_distance(&ours, &theirs, fit.distance) - width);
        Ok(kern.max((-fit.max_tuck.min(1e6) * width - 1e-9).ceil()) + 0.0)
    }

    /// [`kern`](Self::kern) for many pairs, on all cores.
    pub fn kern_pairs(&self, pairs: &[(Name, Name)], fit: &Fit) -> Result<Vec<f64>> {
        let kerns = pairs.par_iter().map(|(left, right)| self.kern(left, right, fit));
        collect_all(kerns.collect::<Vec<_>>())
    }

    fn edges(&self, name: &str, offset: Vec2) -> Result<Vec<Edge>> {
        let layer = self.font.default_layer();
        let shape = Shape::of_glyph(find(layer, name)?, layer)?;
        let closed = shape.contours().iter().filter(|c| !c.is_open() && c.points.len() > 1);
        let (mut edges, mut from) = (Vec::new(), Point::ZERO);
        kurbo::flatten(Affine::translate(offset) * to_path(closed), FLATNESS, |step| match step {
            PathEl::MoveTo(to) => from = to,
            PathEl::LineTo(to) => edges.push([std::mem::replace(&mut from, to), to]),
            _ => {}
        });
        Ok(edges)
    }
}

/// How far right `right` must be moved to be `distance` from `left`, and no nearer further out.
/// Two polygons are nearest at a corner of one of them, so each one's corners are tried in turn.
fn origin_at_distance(left: &[Edge], right: &[Edge], distance: f64) -> f64 {
    let mirrored = |edges: &[Edge]| -> Vec<Edge> {
        edges.iter().map(|edge| edge.map(|end| Point::new(-end.x, end.y))).collect()
    };
    clearance(left, right, distance).max(clearance(&mirrored(right), &mirrored(left), distance))
}

/// How far right the corners of `moved` must go to be `distance` beyond every one of `edges`.
fn clearance(edges: &[Edge], moved: &[Edge], distance: f64) -> f64 {
    let mut corners: Vec<_> = moved.iter().map(|edge| edge[0]).collect();
    corners.sort_by(|a, b| a.y.total_cmp(&b.y));
    let between = |low: f64, high: f64| {
        let above = &corners[corners.partition_point(|corner| corner.y < low)..];
        above.iter().take_while(move |corner| corner.y <= high)
    };
    let mut most = f64::NEG_INFINITY;
    for &[from, to] in edges {
        for corner in between(from.y - distance, from.y + distance) {
            let reach = (distance.powi(2) - (corner.y - from.y).powi(2)).max(0.0).sqrt();
            most = most.max(from.x + reach - corner.x);
        }
        let (low, high) = if from.y < to.y { (from, to) } else { (to, from) };
        let along = high - low;
        if along.y > 0.0 {
            let start = low + Vec2::new(along.y, -along.x).normalize() * distance;
            for corner in between(start.y, start.y + along.y) {
                most = most.max(start.x + along.x * (corner.y - start.y) / along.y - corner.x);
            }
        }
    }
    most
}

#[cfg(test)]
mod tests {
    use kurbo::{Line, ParamCurveNearest};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn polygon() -> impl Strategy<Value = Vec<Edge>> {
        prop::collection::vec((0..300, 0..300), 3..7).prop_map(|corners: Vec<(i32, i32)>| {
            let points: Vec<_> =
                corners.iter().map(|&(x, y)| Point::new(x.into(), y.into())).collect();
            (0..points.len()).map(|at| [points[at], points[(at + 1) % points.len()]]).collect()
        })
    }

    /// By trying points all along `right`.
    fn gap(left: &[Edge], right: &[Edge], shift: f64) -> f64 {
        let along =
            right.iter().flat_map(|&[a, b]| (0..300).map(move |n| a.lerp(b, f64::from(n) / 300.0)));
        let to_left = |point: Point| {
            let point = point + Vec2::new(shift, 0.0);
            left.iter().map(move |&[a, b]| Line::new(a, b).nearest(point, 1e-6).distance_sq.sqrt())
        };
        along.flat_map(to_left).fold(f64::INFINITY, f64::min)
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(4), ..Default::default() })]

        #[test]
        fn the_gap_is_met_and_is_wider_further_out(left in polygon(), right in polygon(), distance in 5.0..90.0) {
            let shift = origin_at_distance(&left, &right, distance);
            if shift.is_finite() {
                prop_assert!((gap(&left, &right, shift) - distance).abs() < 0.1);
            }
            for further in [1.0, 20.0, 100.0, 300.0, 500.0] {
                prop_assert!(gap(&left, &right, shift.max(-400.0) + further) >= distance - 1e-6);
            }
        }
    }
}
