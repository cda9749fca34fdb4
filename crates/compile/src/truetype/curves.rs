//! Makes the contours of a glyph quadratic, alike in all its masters.

use punchcut_model::{Contour, Diagnostic, Point, PointKind, Result, round};
use punchcut_outline::to_quadratic;

use crate::job::Job;
use crate::prepare::Drawings;

/// The contours of each drawing that shapes the outline. They run as they did.
pub(crate) fn quadratic_contours(
    job: &Job<'_>,
    drawings: &Drawings,
    tolerance: f64,
) -> Result<Vec<Vec<Contour>>> {
    let mut masters: Vec<Vec<Contour>> = Vec::new();
    for drawing in drawings.outlined() {
        let contours = drawing.glyph.contours.iter();
        masters.push(contours.filter(|contour| !contour.points.is_empty()).cloned().collect());
    }
    let mut points = masters.iter().flatten().flat_map(|contour| &contour.points);
    if job.options.encoding.refuses_cubics && points.any(|point| point.kind == PointKind::Curve) {
        let fault = Diagnostic::error("it has a cubic curve, which TrueType cannot store");
        return Err(fault.help("leave out '--ttf-curves keep-quad' to convert it").into());
    }
    to_quadratic(&mut masters, tolerance)?;
    Ok(masters)
}

/// Removes the on-curve points that a renderer would put back, where all masters agree on that.
pub(super) fn drop_implied_points(masters: &mut [Vec<Contour>]) {
    for contour in 0..masters.first().map_or(0, Vec::len) {
        let is_needed =
            |index| !masters.iter().all(|master| is_implied(&master[contour].points, index));
        let needed: Vec<bool> = (0..masters[0][contour].points.len()).map(is_needed).collect();
        for master in masters.iter_mut() {
            let mut needed = needed.iter();
            master[contour].points.retain(|_| needed.next() == Some(&true));
        }
    }
}

/// As in fontTools, a point may be halfway between its neighbours before rounding or after.
fn is_implied(points: &[Point], index: usize) -> bool {
    let [before, point, after] =
        [points.len() - 1, 0, 1].map(|step| &points[(index + step) % points.len()]);
    let is_halfway = |settle: fn(f64) -> f64| {
        let misses = [[before.x, point.x, after.x], [before.y, point.y, after.y]]
            .map(|[a, middle, b]| settle(a) + settle(b) - 2.0 * settle(middle));
        misses.iter().all(|miss| miss.abs() < 1e-6)
    };
    point.is_on_curve()
        && !before.is_on_curve()
        && !after.is_on_curve()
        && (is_halfway(std::convert::identity) || is_halfway(round))
}
