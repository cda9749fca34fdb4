//! Cubic curves to quadratic ones, in sources.

use std::collections::BTreeMap;

use punchcut_model::{Contour, Diagnostic, Font, Glyph, Name, PointKind, Result, Set, collect_all};
use punchcut_outline::{match_segments, segments, to_quadratic};
use rayon::prelude::*;

use crate::identifiers::dropping_libs;

/// How far a converted curve may stray unless the caller says otherwise, in ems.
pub const DEFAULT_TOLERANCE: f64 = 0.001;

/// How many cubic curves became a spline of each number of control points.
pub type SplineCounts = BTreeMap<usize, usize>;

/// Converts drawings of one glyph so that they still interpolate. `tolerance` is in font units.
pub fn glyphs_to_quadratic(glyphs: &mut [Glyph], tolerance: f64) -> Result<SplineCounts> {
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(Diagnostic::error("the tolerance must be a positive number").into());
    }
    let mut counts = SplineCounts::new();
    let mut drawn: Vec<_> = glyphs.iter_mut().filter(|glyph| !glyph.contours.is_empty()).collect();
    let mut points =
        drawn.iter().flat_map(|glyph| &glyph.contours).flat_map(|contour| &contour.points);
    if !points.any(|point| point.kind == PointKind::Curve) {
        return Ok(counts);
    }
    let name = drawn[0].name.clone();
    let mut cubic: Vec<_> = drawn.iter().map(|glyph| glyph.contours.clone()).collect();
    match_segments(&mut cubic).map_err(|mismatches| {
        let (found, expected) = (&mismatches[0].found, &mismatches[0].expected);
        Diagnostic::error(format!(
            "its masters do not match: {found} in one, and {expected} in another"
        ))
        .glyph(name.clone())
        .help("correct the glyph, or convert one master at a time")
    })?;
    let mut quadratic = cubic.clone();
    to_quadratic(&mut quadratic, tolerance)
        .map_err(|error| error.map(|fault| fault.glyph(name.clone())))?;
    for ((glyph, cubic), mut contours) in drawn.iter_mut().zip(cubic).zip(quadratic) {
        cubic.iter().zip(&mut contours).for_each(|(old, new)| carry_labels(old, new, &mut counts));
        dropping_libs(glyph, |glyph| glyph.contours = contours);
    }
    Ok(counts)
}

/// Gives each spline's outer control points the labels of the handles that they replace.
fn carry_labels(old: &Contour, new: &mut Contour, counts: &mut SplineCounts) {
    let lengths: Vec<_> = segments(new).map(|segment| segment.controls.len()).collect();
    let mut start = 1;
    for (segment, length) in segments(old).zip(lengths) {
        if let (PointKind::Curve, [first, last]) = (segment.end.kind, segment.controls) {
            *counts.entry(length).or_default() += 1;
            for (handle, index) in [(last, start + length - 1), (first, start)] {
                new.points[index].set_name(handle.name().cloned());
                new.points[index].set_identifier(handle.identifier().cloned());
            }
        }
        start += length + 1;
    }
}

pub(crate) fn units_per_em(font: &Font) -> f64 {
    font.info.number("unitsPerEm").unwrap_or(1000.0)
}

pub(crate) fn total(all: impl IntoIterator<Item = SplineCounts>) -> SplineCounts {
    let mut total = SplineCounts::new();
    all.into_iter()
        .flatten()
        .for_each(|(length, count)| *total.entry(length).or_default() += count);
    total
}

/// Converts the default layers of fonts so that they still interpolate. `tolerance` is in ems.
/// If any glyph fails, no font is changed.
pub fn fonts_to_quadratic(fonts: &mut [&mut Font], tolerance: f64) -> Result<SplineCounts> {
    let layers: Vec<_> = fonts.iter().map(|font| font.default_layer()).collect();
    let em = fonts.iter().map(|font| units_per_em(font)).fold(f64::INFINITY, f64::min);
    let names: Set<&Name> = layers.iter().flat_map(|layer| layer.names()).collect();
    let convert = |name: &Name| {
        let (mut owners, mut glyphs) = (Vec::new(), Vec::new());
        for (index, layer) in layers.iter().enumerate() {
            if let Some(glyph) = layer.glyph(name)? {
                owners.push(index);
                glyphs.push(Glyph::clone(glyph));
            }
        }
        Ok((glyphs_to_quadratic(&mut glyphs, tolerance * em)?, (owners, glyphs)))
    };
    let converted =
        collect_all(Vec::from_iter(names).into_par_iter().map(convert).collect::<Vec<_>>())?;
    let (counts, drawings): (Vec<_>, Vec<_>) =
        converted.into_iter().filter(|(counts, _)| !counts.is_empty()).unzip();
    for (owner, glyph) in
        drawings.into_iter().flat_map(|(owners, glyphs)| owners.into_iter().zip(glyphs))
    {
        fonts[owner].default_layer_mut().insert(glyph);
    }
    Ok(total(counts))
}
