//! Cubic to quadratic conversion that keeps masters compatible.

use kurbo::{CubicBez, cubics_to_quadratic_splines};
use punchcut_model::{Contour, Diagnostic, PointKind, Result};

use crate::segment::{control, rewrite, segments, with_kind};

/// Replaces each cubic segment with a quadratic spline that strays at most `tolerance` units and
/// has the same number of points in every master.
///
/// The masters must have been through [`match_segments`](crate::match_segments).
pub fn to_quadratic(masters: &mut [Vec<Contour>], tolerance: f64) -> Result<()> {
    let contour_count = masters.first().map_or(0, Vec::len);
    for index in 0..contour_count {
        let cubics: Vec<Vec<CubicBez>> = masters.iter().map(|m| cubics(&m[index])).collect();
        if cubics[0].is_empty() {
            continue;
        }
        let convert = |segment| {
            let alike: Vec<_> = cubics.iter().map(|master| master[segment]).collect();
            cubics_to_quadratic_splines(&alike, tolerance).ok_or_else(|| {
                Diagnostic::error(format!("contour {index} has a curve too large to convert"))
            })
        };
        let splines = (0..cubics[0].len()).map(convert).collect::<Result<Vec<_>, _>>()?;
        for (master, contours) in masters.iter_mut().enumerate() {
            let mut splines = splines.iter().map(|alike| alike[master].points());
            rewrite(&mut contours[index], |segment, out| {
                let is_cubic = segment.end.kind == PointKind::Curve;
                if let Some([_, controls @ .., _]) = is_cubic.then(|| splines.next()).flatten() {
                    out.extend(controls.iter().copied().map(control));
                    out.push(with_kind(segment.end, PointKind::QCurve));
                } else {
                    out.extend_from_slice(segment.controls);
                    out.push(segment.end.clone());
                }
            });
        }
    }
    Ok(())
}

fn cubics(contour: &Contour) -> Vec<CubicBez> {
    let cubic = |segment: crate::Segment<'_>| match (segment.end.kind, segment.controls) {
        (PointKind::Curve, [a, b]) => {
            let [p0, p1, p2, p3] = [segment.start, a, b, segment.end].map(|p| p.position());
            Some(CubicBez { p0, p1, p2, p3 })
        }
        _ => None,
    };
    segments(contour).filter_map(cubic).collect()
}
