//! Finds the composites in which a mirrored component lies over one that is not mirrored.
//!
//! TrueType places a mirrored component without reversing its contours. They then wind against those
//! of the other components, and leave a hole where the two overlap.

use kurbo::Affine;
use punchcut_model::{Contour, Glyph, Name, Result, Set, collect_all};
use punchcut_outline::{Direction, bounds, placed, remove_overlaps, to_path};
use rayon::prelude::*;

use super::components::decompose_where;
use super::glyph_set::{Drawings, GlyphSet};
use crate::job::Job;

/// Parts that share no more square units than this only touch.
const TOUCHING: f64 = 1.0;

pub(super) fn decompose_overlapping(job: &Job<'_>, set: &mut GlyphSet) -> Result<()> {
    if !set.0.values().any(has_mirrored_part) {
        return Ok(());
    }
    let verdicts = (0..set.0.len()).into_par_iter().map(|index| has_hole(job, set, &set.0[index]));
    let mut chosen = Set::<Name>::default();
    for (name, verdict) in set.0.keys().zip(collect_all(verdicts.collect::<Vec<_>>())?) {
        if verdict {
            chosen.insert(name.clone());
        }
    }
    decompose_where(job, set, |drawings| chosen.contains(&drawings.default().name))
}

fn has_mirrored_part(drawings: &Drawings) -> bool {
    drawings.default().components.iter().any(|part| part.transform.determinant() < 0.0)
}

fn is_mirrored_within(set: &GlyphSet, drawings: &Drawings) -> bool {
    let mut bases = drawings.default().components.iter().filter_map(|part| set.0.get(&part.base));
    has_mirrored_part(drawings) || bases.any(|base| is_mirrored_within(set, base))
}

fn has_hole(job: &Job<'_>, set: &GlyphSet, drawings: &Drawings) -> Result<bool> {
    if !is_mirrored_within(set, drawings) {
        return Ok(false);
    }
    for drawing in drawings.outlined() {
        let mut parts = Parts { job, set, master: drawing.master, plain: vec![], mirrored: vec![] };
        parts.add(&drawing.glyph, Affine::IDENTITY)?;
        if overlap(&parts.plain, &parts.mirrored) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The contours of a glyph at one master, by whether they are mirrored on the way.
struct Parts<'a, 'j> {
    job: &'a Job<'j>,
    set: &'a GlyphSet,
    master: usize,
    plain: Vec<Contour>,
    mirrored: Vec<Contour>,
}

impl Parts<'_, '_> {
    fn add(&mut self, glyph: &Glyph, transform: Affine) -> Result<()> {
        let side = if transform.determinant() < 0.0 { &mut self.mirrored } else { &mut self.plain };
        side.extend(glyph.contours.iter().map(|contour| placed(contour, transform)));
        for part in &glyph.components {
            if let Some(base) = self.set.glyph_at(self.job, &part.base, self.master)? {
                self.add(&base, transform * part.transform)?;
            }
        }
        Ok(())
    }
}

/// Two shapes overlap if they cover less together than apart.
fn overlap(a: &[Contour], b: &[Contour]) -> bool {
    let boxes_meet =
        bounds(a).zip(bounds(b)).is_some_and(|(a, b)| a.intersect(b).area() > TOUCHING);
    boxes_meet && inked_area(a) + inked_area(b) - inked_area(&[a, b].concat()) > TOUCHING
}

fn inked_area(contours: &[Contour]) -> f64 {
    let merged = remove_overlaps(contours, Direction::CounterClockwise).ok().flatten();
    kurbo::Shape::area(&to_path(merged.as_deref().unwrap_or(contours))).abs()
}
