//! Makes each glyph's masters correspond, or says why they cannot.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Glyph};
use punchcut_outline::{Mismatch, is_matched, match_segments};
use rayon::prelude::*;

use super::glyph_set::{Drawing, Drawings, GlyphSet, Role};
use crate::job::Job;

/// Freezes each glyph that cannot be matched at its default. Unless that is allowed, the faults
/// are returned.
pub(super) fn match_masters(job: &Job<'_>, set: &mut GlyphSet) -> Vec<Diagnostic> {
    let mut all: Vec<_> = set.0.values_mut().collect();
    all.par_iter_mut().flat_map_iter(|drawings| match_glyph(job, drawings)).collect()
}

fn match_glyph(job: &Job<'_>, drawings: &mut Drawings) -> Vec<Diagnostic> {
    let name = drawings.default().name.clone();
    warn_of_gaps(job, drawings);
    let mut mismatches = component_mismatches(drawings);
    if mismatches.is_empty() {
        mismatches = match_contours(job, drawings).err().unwrap_or_default();
    }
    if mismatches.is_empty() {
        return Vec::new();
    }
    let masters: Vec<_> = drawings.outlined().map(|drawing| drawing.master).collect();
    drawings.0.truncate(1);
    let mut faults = match_glyph(job, drawings);
    for Mismatch { master, found, expected } in mismatches {
        let message = format!("incompatible: {found}, but {} has {expected}", job.masters[0].label);
        if job.options.allow_incompatible {
            let warning =
                Diagnostic::warning("frozen-glyph", message + "; it stays at the default");
            job.warnings.push(job.at(warning, &name, masters[master]));
        } else {
            faults.push(job.at(Diagnostic::error(message), &name, masters[master]));
        }
    }
    if let Some(last) = faults.last_mut() {
        last.help = Some("make the masters match, or pass --allow-incompatible".into());
    }
    faults
}

fn component_mismatches(drawings: &Drawings) -> Vec<Mismatch> {
    let default = &drawings.default().components;
    let mismatch = |(master, drawing): (usize, &Drawing)| {
        let own = &drawing.glyph.components;
        if own.len() != default.len() {
            let found = format!("it has {} components", own.len());
            return Some(Mismatch { master, found, expected: default.len().to_string() });
        }
        let index = own.iter().zip(default).position(|(a, b)| a.base != b.base)?;
        let found = format!("component {index} is '{}'", own[index].base);
        Some(Mismatch { master, found, expected: format!("'{}'", default[index].base) })
    };
    drawings.outlined().enumerate().filter_map(mismatch).collect()
}

fn match_contours(job: &Job<'_>, drawings: &mut Drawings) -> Result<(), Vec<Mismatch>> {
    if is_matched(drawings.outlined().map(|drawing| &drawing.glyph.contours[..])) {
        return Ok(());
    }
    let mut contours: Vec<_> = drawings.outlined().map(|d| d.glyph.contours.clone()).collect();
    for (contour, point) in match_segments(&mut contours)? {
        let message = format!(
            "contour {contour} has a line after point {point} in some masters and a curve in \
             others, so the line was made a curve"
        );
        let warning = Diagnostic::warning("promoted-segment", message);
        job.warnings.push(warning.glyph(drawings.default().name.clone()));
    }
    let outlined = drawings.0.iter_mut().filter(|drawing| drawing.role != Role::Blank);
    outlined
        .zip(contours)
        .for_each(|(d, contours)| Arc::make_mut(&mut d.glyph).contours = contours);
    Ok(())
}

/// Warns of a master that lacks an outline or an anchor which the font then does without.
fn warn_of_gaps(job: &Job<'_>, drawings: &Drawings) {
    let default = drawings.default();
    let lacking = |glyph: &Glyph, other: &Glyph| {
        let has = |name| glyph.anchors.iter().any(|anchor| anchor.name == name);
        other.anchors.iter().map(|a| a.name.clone()).find(|name| !has(name.clone()))
    };
    for Drawing { master, role, glyph } in &drawings.0[1..] {
        let warn = |code, message: String| {
            job.warnings.push(job.at(Diagnostic::warning(code, message), &default.name, *master));
        };
        if *role == Role::Blank {
            warn("blank-master", "it is empty, so its outline is interpolated here".into());
        } else if *role == Role::Drawn && !job.masters[*master].is_layer {
            if let Some(anchor) = lacking(glyph, default) {
                warn("missing-anchor", format!("the anchor '{anchor}' is missing here"));
            } else if let Some(anchor) = lacking(default, glyph) {
                warn(
                    "missing-anchor",
                    format!("the anchor '{anchor}' is missing from the default master"),
                );
            }
        }
    }
}
