//! Checks component references, and turns components into contours across masters.

use std::collections::BTreeSet;
use std::sync::Arc;

use kurbo::Affine;
use punchcut_model::{Component, Diagnostic, Glyph, Name, Result, Set, limits};
use punchcut_outline::{decompose, placed};

use super::glyph_set::{Drawing, Drawings, GlyphSet, Role};
use crate::job::Job;

/// Reports each missing base, cycle and excess of nesting that an exported glyph reaches.
///
/// The offending components are dropped, so that later stages can walk components freely.
pub(super) fn break_bad_references(
    job: &Job<'_>,
    set: &mut GlyphSet,
    skipped: &Set<&str>,
) -> Vec<Diagnostic> {
    let mut walk = Walk { set, sizes: vec![None; set.0.len()], trail: Vec::new(), bad: Vec::new() };
    for (index, name) in set.0.keys().enumerate() {
        if !skipped.contains(name.as_str()) {
            walk.measure(index);
        }
    }
    let Walk { sizes, bad, .. } = walk;
    let mut faults = Vec::new();
    for (index, base, fault) in bad {
        for drawing in &mut set.0[index].0 {
            if drawing.glyph.components.iter().any(|part| part.base == base) {
                faults.push(job.at(fault.clone(), &drawing.glyph.name, drawing.master));
                Arc::make_mut(&mut drawing.glyph).components.retain(|part| part.base != base);
            }
        }
    }
    faults.dedup_by(|a, b| a.place.glyph == b.place.glyph && a.message == b.message);
    let mut reached = sizes.iter();
    set.0.retain(|_, _| reached.next().is_some_and(Option::is_some));
    faults
}

#[derive(Clone, Copy)]
struct Size {
    depth: usize,
    points: usize,
}

struct Walk<'a> {
    set: &'a GlyphSet,
    sizes: Vec<Option<Size>>,
    trail: Vec<usize>,
    /// A glyph, the base of its offending component, and what is wrong.
    bad: Vec<(usize, Name, Diagnostic)>,
}

impl Walk<'_> {
    fn measure(&mut self, index: usize) -> Size {
        if let Some(size) = self.sizes[index] {
            return size;
        }
        self.trail.push(index);
        let mut size = Size { depth: 0, points: 0 };
        for Drawing { glyph, .. } in &self.set.0[index].0 {
            let mut points = glyph.contours.iter().map(|contour| contour.points.len()).sum();
            for Component { base, .. } in &glyph.components {
                match self.measure_base(base, points) {
                    Ok(inner) => {
                        size.depth = size.depth.max(inner.depth + 1);
                        points += inner.points + 1;
                    }
                    Err(fault) => self.bad.push((index, base.clone(), fault)),
                }
            }
            size.points = size.points.max(points);
        }
        self.trail.pop();
        *self.sizes[index].insert(size)
    }

    fn measure_base(&mut self, base: &Name, points_so_far: usize) -> Result<Size, Diagnostic> {
        let Some(index) = self.set.0.get_index_of(base) else {
            let fault =
                Diagnostic::error(format!("the base glyph '{base}' of a component is missing"));
            return Err(fault.help("add the glyph to the default master, or remove the component"));
        };
        if let Some(first) = self.trail.iter().position(|&outer| outer == index) {
            let names = self.trail[first..].iter().map(|&i| self.set.0[i].default().name.as_str());
            let cycle = names.collect::<Vec<_>>().join(" → ");
            let fault = Diagnostic::error(format!("components form a cycle: {cycle} → {base}"));
            return Err(fault.help("remove or decompose one of these components"));
        }
        let too_deep =
            || Diagnostic::error(format!("components nest over {} deep", limits::COMPONENT_DEPTH));
        if self.trail.len() > limits::COMPONENT_DEPTH {
            return Err(too_deep());
        }
        let size = self.measure(index);
        if size.depth >= limits::COMPONENT_DEPTH {
            Err(too_deep())
        } else if points_so_far + size.points >= limits::DECOMPOSED_POINTS {
            Err(Diagnostic::error(format!(
                "components expand past {} points",
                limits::DECOMPOSED_POINTS
            )))
        } else {
            Ok(size)
        }
    }
}

/// Whether TrueType cannot store the glyph as a composite: it also has contours, or a component
/// is scaled beyond what the format holds, or differently in different masters.
pub(super) fn cannot_stay_composite(drawings: &Drawings) -> bool {
    let scale = |part: &Component| part.transform.with_translation(kurbo::Vec2::ZERO);
    let default = &drawings.default().components;
    drawings.outlined().any(|Drawing { glyph, .. }| {
        !glyph.contours.is_empty()
            || glyph.components.iter().any(|c| scale(c).as_coeffs().iter().any(|v| v.abs() > 2.0))
            || glyph.components.iter().zip(default).any(|(a, b)| scale(a) != scale(b))
    })
}

/// Replaces all the components of the chosen glyphs with contours.
pub(super) fn decompose_where(
    job: &Job<'_>,
    set: &mut GlyphSet,
    chosen: impl Fn(&Drawings) -> bool + Sync,
) -> Result<()> {
    set.replace(|set, drawings| {
        if drawings.bases().next().is_none() || !chosen(drawings) {
            return Ok(None);
        }
        let redraw = |glyph: &mut Glyph, master| {
            let components = std::mem::take(&mut glyph.components);
            glyph.contours.extend(decompose(&components, |base| set.glyph_at(job, base, master))?);
            Ok(())
        };
        redraw_at_component_masters(job, set, drawings, |_| true, redraw).map(Some)
    })
}

/// Removes glyphs from the set. Where they are components, their own parts take their place.
pub(super) fn remove_glyphs(job: &Job<'_>, set: &mut GlyphSet, names: &Set<&str>) -> Result<()> {
    if names.is_empty() {
        return Ok(());
    }
    let goes = |name: &Name| names.contains(name.as_str());
    set.replace(|set, drawings| {
        if goes(&drawings.default().name) || !drawings.bases().any(goes) {
            return Ok(None);
        }
        let redraw =
            |glyph: &mut Glyph, master| inline(job, set, glyph, master, |base| goes(&base.name));
        redraw_at_component_masters(job, set, drawings, goes, redraw).map(Some)
    })?;
    set.0.retain(|name, _| !goes(name));
    Ok(())
}

/// Replaces each component whose base is chosen with the contours and components of that base.
pub(super) fn inline(
    job: &Job<'_>,
    set: &GlyphSet,
    glyph: &mut Glyph,
    master: usize,
    chosen: impl Fn(&Glyph) -> bool,
) -> Result<()> {
    let mut pending: Vec<_> = glyph.components.drain(..).rev().collect();
    while let Some(component) = pending.pop() {
        let outer: Affine = component.transform;
        if !set.0.get(&component.base).is_some_and(|base| chosen(base.default())) {
            glyph.components.push(component);
        } else if let Some(base) = set.glyph_at(job, &component.base, master)? {
            glyph.contours.extend(base.contours.iter().map(|contour| placed(contour, outer)));
            let inner = base.components.iter().rev();
            pending.extend(
                inner.map(|part| Component::new(part.base.clone(), outer * part.transform)),
            );
        }
    }
    Ok(())
}

/// Redraws a glyph at its own masters, and at those of the components that are about to go, so
/// that it varies as it did while it still referred to them.
fn redraw_at_component_masters(
    job: &Job<'_>,
    set: &GlyphSet,
    drawings: &Drawings,
    goes: impl Fn(&Name) -> bool,
    redraw: impl Fn(&mut Glyph, usize) -> Result<()>,
) -> Result<Drawings> {
    let mut masters = BTreeSet::new();
    let (mut pending, mut seen) = (vec![drawings], Set::<&Name>::default());
    while let Some(next) = pending.pop() {
        masters.extend(next.outlined().map(|drawing| drawing.master));
        let bases = next.bases().filter(|base| goes(base) && seen.insert(base));
        pending.extend(bases.filter_map(|base| set.0.get(base)));
    }
    let mut redrawn: Vec<_> =
        drawings.0.iter().filter(|d| !masters.contains(&d.master)).cloned().collect();
    for master in masters {
        let own = drawings.outlined().find(|drawing| drawing.master == master);
        let mut glyph = Arc::unwrap_or_clone(drawings.at(job, master)?);
        redraw(&mut glyph, master)
            .map_err(|e| e.map(|fault| job.at(fault, &glyph.name, master)))?;
        redrawn.push(Drawing {
            master,
            role: own.map_or(Role::Derived, |d| d.role),
            glyph: glyph.into(),
        });
    }
    redrawn.sort_by_key(|drawing| drawing.master);
    Ok(Drawings(redrawn))
}
