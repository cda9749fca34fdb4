//! Cubic curves to quadratic ones.

use kurbo::{CubicBez, Point};
use punchcut_model::{Glyph, collect_all};
use punchcut_outline::{match_segments, reverse, segments, start_on_curve};
use punchcut_tools::quadratic::{self, SplineCounts};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::engine::{long, quick};
use crate::glyph::GlyphData;

type Spline = Vec<(f64, f64)>;

/// Converts each set of drawings within its tolerance, so that they still interpolate.
#[pyfunction]
pub fn glyphs_to_quadratic(
    py: Python<'_>,
    sets: Vec<(Vec<Py<GlyphData>>, f64)>,
    reversed: bool,
    all_quadratic: bool,
) -> PyResult<Vec<(Vec<GlyphData>, SplineCounts)>> {
    let convert = |(drawings, tolerance): &(Vec<Py<GlyphData>>, f64)| {
        let mut glyphs: Vec<_> = drawings.iter().map(|data| Glyph::clone(&data.get().0)).collect();
        for contour in glyphs.iter_mut().flat_map(|g| &mut g.contours).filter(|_| reversed) {
            start_on_curve(contour);
            reverse(contour);
        }
        let cubic = (!all_quadratic).then(|| glyphs.clone());
        let counts = quadratic::glyphs_to_quadratic(&mut glyphs, *tolerance)?;
        if let Some(cubic) = cubic.filter(|_| !counts.is_empty()) {
            restore_long_splines(&mut glyphs, cubic);
        }
        Ok((glyphs.into_iter().map(Into::into).collect(), counts))
    };
    long(py, || collect_all(sets.par_iter().map(convert).collect::<Vec<_>>()))
}

/// Puts back each cubic curve that did not become a single quadratic one.
fn restore_long_splines(glyphs: &mut [Glyph], cubic: Vec<Glyph>) {
    let mut outlines: Vec<_> = cubic.into_iter().map(|glyph| glyph.contours).collect();
    outlines.retain(|contours| !contours.is_empty());
    if match_segments(&mut outlines).is_err() {
        return;
    }
    let converted = glyphs.iter_mut().flat_map(|glyph| &mut glyph.contours);
    for (new, old) in converted.zip(outlines.iter().flatten()) {
        let mut points = Vec::from_iter(new.points.first().cloned());
        for (spline, curve) in segments(new).zip(segments(old)) {
            let kept = if spline.controls.len() > 1 { curve } else { spline };
            points.extend(kept.controls.iter().chain([kept.end]).cloned());
        }
        if points.len() > 1 {
            // The last segment of a closed contour ends at its first point.
            if !new.is_open() {
                points.swap_remove(0);
            }
            new.points = points;
        }
    }
}

/// A spline for each curve, all of one length, unless none is near enough.
#[pyfunction]
pub fn curves_to_quadratic(
    py: Python<'_>,
    curves: Vec<[[f64; 2]; 4]>,
    tolerance: f64,
) -> PyResult<Option<Vec<Spline>>> {
    let cubic = |points: &[[f64; 2]; 4]| {
        let [a, b, c, d] = points.map(|[x, y]| Point::new(x, y));
        CubicBez::new(a, b, c, d)
    };
    let curves: Vec<_> = curves.iter().map(cubic).collect();
    let splines = quick(py, || Ok(kurbo::cubics_to_quadratic_splines(&curves, tolerance)))?;
    let points = |spline: &kurbo::QuadSpline| spline.points().iter().map(|p| (p.x, p.y)).collect();
    Ok(splines.map(|splines| splines.iter().map(points).collect()))
}
