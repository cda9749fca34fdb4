//! Judges a contour halfway between two masters. All contours here match point for point.

use kurbo::{Shape as _, Vec2};
use punchcut_model::Contour;
use punchcut_outline::to_path;

use super::TOLERANCE;

/// A node is smooth if the sine of its turn is below this: about 6 degrees.
const SMOOTH: f64 = 0.1;
/// A turn with a sine above this shows as a corner: about 12 degrees.
const CORNER: f64 = 2.0 * SMOOTH / TOLERANCE;
/// A node must stand off the line between its handles by this share of the em to be seen.
const LEAST_OFFSET: f64 = 0.002;

/// The sum of contours, each with its weight.
pub(super) fn blend(contours: &[(&Contour, f64)]) -> Contour {
    let mut blended = contours[0].0.clone();
    for (index, point) in blended.points.iter_mut().enumerate() {
        let mut sum = Vec2::ZERO;
        for (contour, weight) in contours {
            sum += contour.points[index].position().to_vec2() * *weight;
        }
        point.set_position(sum.to_point());
    }
    blended
}

/// The share of its due area that `middle` keeps, if it has lost some.
///
/// A shape that is only scaled has at least the geometric mean of its two areas halfway.
pub(super) fn thinning(ends: [&Contour; 2], middle: &Contour) -> Option<f64> {
    let [first, second, area] = [ends[0], ends[1], middle].map(|contour| to_path([contour]).area());
    if first * second <= 1e-6 {
        return None;
    }
    let share = area * first.signum() / (first * second).sqrt();
    (share < TOLERANCE).then_some(share.max(0.0))
}

/// The handle into a node and the one out of it, if the node joins two curves.
fn handles(contour: &Contour, node: usize) -> Option<[Vec2; 2]> {
    let count = contour.points.len();
    let [before, own, after] = [count - 1, 0, 1].map(|step| &contour.points[(node + step) % count]);
    let joins_curves = own.is_on_curve() && !before.is_on_curve() && !after.is_on_curve();
    let both = [own.position() - before.position(), after.position() - own.position()];
    (joins_curves && !both.contains(&Vec2::ZERO)).then_some(both)
}

fn sine([into, out]: [Vec2; 2]) -> f64 {
    into.cross(out).abs() / (into.length() * out.length())
}

/// The share of the first handle in the length of both, if the node is smooth.
fn proportion(contour: &Contour, node: usize) -> Option<f64> {
    let [into, out] = handles(contour, node)?;
    let is_smooth = into.dot(out) >= 0.0 && sine([into, out]) <= SMOOTH;
    is_smooth.then(|| into.length() / (into.length() + out.length()))
}

/// By how many degrees `middle` turns at a node that is smooth at both `ends`, if that shows.
///
/// It happens only where the handles change both their angle and their proportion.
pub(super) fn kink(ends: [&Contour; 2], middle: &Contour, node: usize, em: f64) -> Option<f64> {
    if (proportion(ends[0], node)? - proportion(ends[1], node)?).abs() < SMOOTH {
        return None;
    }
    let [into, out] = handles(middle, node)?;
    let span = (into + out).length();
    let offset = into.cross(out).abs() / span;
    // Handles that are short beside the offset draw a tight corner in any case.
    let shows = offset >= LEAST_OFFSET * em && offset <= SMOOTH * span;
    (shows && sine([into, out]) > CORNER).then(|| sine([into, out]).asin().to_degrees())
}
