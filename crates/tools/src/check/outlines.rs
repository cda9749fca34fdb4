//! Open contours, and contours that run the wrong way.

use std::sync::Arc;

use kurbo::{ParamCurve, PathSeg, Shape as _};
use punchcut_model::{Contour, Diagnostic, Glyph};
use punchcut_outline::{Shape, bounds, is_clockwise, to_path};
use rayon::prelude::*;

/// Below this many square units, a contour is a collapsed one that only other masters show.
const LEAST_AREA: f64 = 20.0;

fn area(contour: &Contour) -> f64 {
    Shape::of_contour(contour).area().abs()
}

pub(super) fn review(glyphs: &[&Arc<Glyph>], warn: &(impl Fn(Diagnostic) + Sync)) {
    // TrueType and PostScript sources run opposite ways, so most of the master sets the rule.
    let votes = glyphs.par_iter().filter_map(|glyph| {
        let largest = glyph.contours.iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
        Some(if is_clockwise(largest) { 1 } else { -1 })
    });
    let outer_clockwise = votes.sum::<i64>() > 0;
    glyphs.par_iter().for_each(|glyph| {
        let warn = |code, message: String, help| {
            warn(Diagnostic::warning(code, message).glyph(glyph.name.clone()).help(help));
        };
        for (index, contour) in glyph.contours.iter().enumerate() {
            if contour.is_open() && contour.points.len() > 1 {
                warn("open-contour", format!("contour {index} is open"), "close it, or remove it");
            }
        }
        // Beside components, a reversed contour may be there to cut into them.
        let wrong =
            glyph.components.is_empty().then(|| misdirected(&glyph.contours, outer_clockwise));
        for index in wrong.into_iter().flatten() {
            let message = format!("contour {index} runs the wrong way");
            warn("wrong-direction", message, "run 'punchcut edit SOURCE correct-direction'");
        }
    });
}

/// The contours that run as counters outside all ink, and those that are lost inside a lone
/// outer contour because they run as it does.
fn misdirected(contours: &[Contour], outer_clockwise: bool) -> Vec<usize> {
    let filled = contours.iter().enumerate().filter(|(_, c)| !c.is_open() && area(c) >= LEAST_AREA);
    let filled: Vec<_> = filled.collect();
    let is_wrong = |&(index, contour): &(usize, &Contour)| {
        let others = || filled.iter().filter(move |(other, _)| *other != index).map(|(_, c)| *c);
        let frame = |contour: &Contour| bounds(std::slice::from_ref(contour)).unwrap_or_default();
        let mut outer = others().filter(|other| is_clockwise(other) == outer_clockwise);
        if is_clockwise(contour) != outer_clockwise {
            let holder = |other: &Contour| {
                area(other) > area(contour) && frame(other).contains_rect(frame(contour))
            };
            return !outer.any(|other| frame(other).overlaps(frame(contour)))
                && !others().any(holder);
        }
        let mut near = others().filter(|other| frame(other).overlaps(frame(contour)));
        let (Some(holder), None) = (near.next(), near.next()) else { return false };
        // A crossbar has its corners in the strokes, so the ways between them are tried too.
        let (ink, own) = (to_path([holder]), to_path([contour]));
        let along = |segment: PathSeg| (0..8).map(move |step| segment.eval(f64::from(step) / 8.0));
        is_clockwise(holder) == outer_clockwise
            && frame(holder).inflate(-1.0, -1.0).contains_rect(frame(contour))
            && own.segments().flat_map(along).all(|point| ink.contains(point))
    };
    filled.iter().filter(|entry| is_wrong(entry)).map(|(index, _)| *index).collect()
}
