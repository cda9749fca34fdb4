//! Tells shapes apart by size, place and spread, to see whether two masters list them alike.

use kurbo::{ParamCurve, PathSeg, Point, Vec2};
use punchcut_model::Contour;
use punchcut_outline::to_path;

use super::{TOLERANCE, assignment};

/// Comparing every pair costs too much in a picture or a texture, where order seldom matters.
const MOST_SHAPES: usize = 400;

/// Six lengths that sum a shape up: its size (negative if it runs clockwise), centre, width,
/// height and slant.
type Summary = [f64; 6];

/// The sums from which the mean and the covariance of a mass follow.
#[derive(Default)]
struct Moments {
    mass: f64,
    first: Vec2,
    second: Vec2,
    mixed: f64,
}

impl Moments {
    fn summary(&self, area: f64) -> Summary {
        if self.mass.abs() < 1e-9 {
            return [0.0; 6];
        }
        let mean = self.first / self.mass;
        let spread_x = (self.second.x / self.mass - mean.x * mean.x).abs().sqrt();
        let spread_y = (self.second.y / self.mass - mean.y * mean.y).abs().sqrt();
        let covariance = self.mixed / self.mass - mean.x * mean.y;
        let correlation = (covariance / (spread_x * spread_y).max(1e-9)).clamp(-1.0, 1.0);
        let size = area.abs().sqrt();
        [size.copysign(area), mean.x, mean.y, 2.0 * spread_x, 2.0 * spread_y, correlation * size]
    }
}

/// Weighs the points of a shape, which still works where the shape has no area.
fn by_points(shape: &[Contour]) -> Summary {
    let (mut sums, mut area) = (Moments::default(), 0.0);
    for contour in shape {
        let following = contour.points.iter().cycle().skip(1);
        for (point, next) in contour.points.iter().zip(following) {
            sums.mass += 1.0;
            sums.first += Vec2::new(point.x, point.y);
            sums.second += Vec2::new(point.x * point.x, point.y * point.y);
            sums.mixed += point.x * point.y;
            area += (point.x * next.y - next.x * point.y) / 2.0;
        }
    }
    sums.summary(area)
}

/// Weighs the ink of a shape, as a fan of triangles from the origin to short pieces of its outline.
fn by_ink(shape: &[Contour]) -> Summary {
    let mut sums = Moments::default();
    for segment in to_path(shape).segments() {
        let pieces = if matches!(segment, PathSeg::Line(_)) { 1 } else { 8 };
        for piece in 0..pieces {
            let [a, b]: [Point; 2] =
                [piece, piece + 1].map(|end| segment.eval(f64::from(end) / f64::from(pieces)));
            let area = (a.x * b.y - b.x * a.y) / 2.0;
            sums.mass += area;
            sums.first += (a.to_vec2() + b.to_vec2()) * area / 3.0;
            sums.second.x += (a.x * a.x + a.x * b.x + b.x * b.x) * area / 6.0;
            sums.second.y += (a.y * a.y + a.y * b.y + b.y * b.y) * area / 6.0;
            sums.mixed += (2.0 * (a.x * a.y + b.x * b.y) + a.x * b.y + b.x * a.y) * area / 12.0;
        }
    }
    sums.summary(sums.mass)
}

/// The best partner for each of `first`, and the share of the present mismatch that it leaves.
fn best_pairing(first: &[Summary], second: &[Summary]) -> Option<(Vec<usize>, f64)> {
    let distance = |a: &Summary, b: &Summary| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum();
    let costs: Vec<Vec<f64>> =
        first.iter().map(|own| second.iter().map(|other| distance(own, other)).collect()).collect();
    let present: f64 = costs.iter().enumerate().map(|(index, row)| row[index]).sum();
    if !costs.iter().flatten().all(|cost| cost.is_finite()) {
        return None;
    }
    let partners = assignment::cheapest(&costs);
    let least: f64 = costs.iter().zip(&partners).map(|(row, &partner)| row[partner]).sum();
    (least < present - 1e-6).then(|| (partners, least / present))
}

/// For each shape of `first`, the shape of `second` that it looks like, if that is another order.
///
/// The present order stands if either way of weighing finds it best, with or without directions.
pub(super) fn better(first: &[&[Contour]], second: &[&[Contour]]) -> Option<Vec<usize>> {
    if first.len() != second.len() || !(2..=MOST_SHAPES).contains(&first.len()) {
        return None;
    }
    let mut candidates = Vec::new();
    for weigh in [by_points, by_ink] {
        let mut sides = [first, second].map(|all| Vec::from_iter(all.iter().map(|s| weigh(s))));
        candidates.push(best_pairing(&sides[0], &sides[1])?);
        sides.iter_mut().flatten().for_each(|summary| summary[0] = summary[0].abs());
        best_pairing(&sides[0], &sides[1])?;
    }
    let (partners, share) = candidates.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
    (share < TOLERANCE).then_some(partners)
}
