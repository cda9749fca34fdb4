//! Corrects the direction of contours, alike in all masters and with components in view.

use std::sync::Arc;

use punchcut_model::{
    Contour, Diagnostic, Diagnostics, Family, Font, Glyph, Name, Result, Set, collect_all,
};
use punchcut_outline::is_clockwise;
use rayon::prelude::*;

use super::attachments;
use super::catalog::{Catalog, Drawing, Purpose, Site};
use crate::winding::{cuts, fills_alike, loses_ink, misdirected, outer_is_clockwise};

/// A contour that runs the wrong way: its glyph, its layer, and its place in the drawing.
type Fault = (Name, Site, usize);

/// Correcting a base can settle what the contours beside it should do, at each level of nesting.
const ROUNDS: usize = 4;

/// TrueType and PostScript sources run opposite ways, so most of a master sets its rule.
pub(super) fn runs_clockwise(font: &Font) -> Result<bool> {
    let vote =
        |glyph: &&Arc<Glyph>| Some(if outer_is_clockwise(&glyph.contours)? { 1 } else { -1 });
    Ok(font.default_layer().load()?.par_iter().filter_map(vote).sum::<i64>() > 0)
}

/// The drawings whose direction is in question, and the way that each font should run.
pub(super) struct Request<'a> {
    pub glyphs: &'a Set<Name>,
    pub is_chosen: &'a (dyn Fn(&Drawing) -> bool + Sync),
    /// For each font of the family.
    pub outer_clockwise: Vec<bool>,
}

impl Request<'_> {
    /// Reverses all the contours of each font that runs the other way, which changes no shape.
    pub fn turn_over(&self, family: &mut Family) -> Result<()> {
        let now = collect_all(family.fonts.values().map(|font| runs_clockwise(font)))?;
        if now == self.outer_clockwise {
            return Ok(());
        }
        let catalog = Catalog::new(family);
        let corners = corner_glyphs(&catalog, &catalog.names())?;
        let mut faults = Vec::new();
        for name in self.glyphs.iter().filter(|name| !corners.contains(*name)) {
            for drawing in catalog.drawings(name)?.iter().filter(|d| (self.is_chosen)(d)) {
                if now[drawing.site.0] != self.outer_clockwise[drawing.site.0] {
                    faults.extend(closed_contours(drawing));
                }
            }
        }
        reverse_all(family, &faults)
    }

    /// Reverses what is provably wrong. Returns the glyphs whose ink that changes.
    pub fn correct(&self, family: &mut Family) -> Result<Vec<Name>> {
        let before = family.clone();
        let before = Catalog::new(&before);
        let (mut pinned, mut rounds) = (None::<Set<Name>>, 0);
        while rounds < ROUNDS {
            let mut faults = self.faults(&Catalog::new(family))?;
            if faults.is_empty() {
                break;
            }
            let pinned = match &mut pinned {
                Some(pinned) => pinned,
                none => none.insert(pinned_glyphs(&before, &faults)?),
            };
            faults.retain(|(name, ..)| !pinned.contains(name));
            if faults.is_empty() {
                break;
            }
            let mut attempt = family.clone();
            reverse_all(&mut attempt, &faults)?;
            let mut harmful = self.follow_bases(family, &mut attempt)?;
            harmful.retain(|base| faults.iter().any(|(name, ..)| name == base));
            if harmful.is_empty() {
                (*family, rounds) = (attempt, rounds + 1);
            }
            pinned.extend(harmful);
        }
        let after = Catalog::new(family);
        let names = if pinned.is_some() { after.names() } else { Vec::new() };
        let differs = |name: &&Name| has_other_ink(&before, &after, name) == Ok(true);
        Ok(names.into_par_iter().filter(differs).cloned().collect())
    }

    /// A base that turns over would cut into the contours that overlap it in a composite, so those
    /// turn with it. Returns the bases of the composites that get a hole all the same.
    fn follow_bases(&self, before: &Family, after: &mut Family) -> Result<Set<Name>> {
        let before = Catalog::new(before);
        let mut followed = Set::default();
        loop {
            let now = Catalog::new(after);
            let is_harmed = |name: &&Name| gets_hole(&before, &now, name) == Ok(true);
            let harmed: Vec<_> = now.names().into_par_iter().filter(is_harmed).collect();
            let (mut faults, mut bases) = (Vec::new(), Set::default());
            for name in harmed {
                let may_follow = self.glyphs.contains(name) && followed.insert(name.clone());
                for drawing in now.drawings(name)?.iter().filter(|d| d.purpose != Purpose::Side) {
                    bases.extend(reached_from(&now, &drawing.glyph)?);
                    if may_follow && (self.is_chosen)(drawing) {
                        faults.extend(closed_contours(drawing));
                    }
                }
            }
            if faults.is_empty() {
                return Ok(bases);
            }
            reverse_all(after, &faults)?;
        }
    }

    fn faults(&self, catalog: &Catalog<'_>) -> Result<Vec<Fault>> {
        let each =
            Vec::from_iter(self.glyphs).into_par_iter().map(|name| self.faults_of(catalog, name));
        Ok(collect_all(each.collect::<Vec<_>>())?.concat())
    }

    fn faults_of(&self, catalog: &Catalog<'_>, name: &Name) -> Result<Vec<Fault>> {
        let counts = |d: &&Drawing| !matches!(d.purpose, Purpose::Side | Purpose::Painted);
        let mut left: Vec<_> = catalog.drawings(name)?.iter().filter(counts).collect();
        left.retain(|drawing| !drawing.glyph.contours.is_empty());
        let mut faults = Vec::new();
        while let Some(&first) = left.first() {
            let is_alike = |other: &mut &Drawing| {
                other.goes_with(first) && node_counts(&other.glyph) == node_counts(&first.glyph)
            };
            let group: Vec<_> = left.extract_if(.., is_alike).collect();
            for (drawing, index) in self.agreed(catalog, &group) {
                faults
                    .extend((self.is_chosen)(drawing).then(|| (name.clone(), drawing.site, index)));
            }
        }
        Ok(faults)
    }

    /// The contours to reverse in drawings that interpolate. One is reversed only if all the
    /// drawings then agree: a slash that the counter shows in one master may be hidden in another.
    fn agreed<'d>(
        &self,
        catalog: &Catalog<'_>,
        group: &[&'d Drawing],
    ) -> Vec<(&'d Drawing, usize)> {
        let mut verdicts = Vec::new();
        for drawing in group {
            // Nothing is provable about a glyph whose components cannot be drawn.
            let Ok(fixed) = catalog.drawn_by(&drawing.glyph.components, drawing) else {
                return Vec::new();
            };
            let outer_clockwise = self.outer_clockwise[drawing.site.0];
            verdicts.push(misdirected(&drawing.glyph.contours, &fixed, outer_clockwise));
        }
        let mut wrong = Vec::new();
        for index in 0..group[0].glyph.contours.len() {
            let all = || group.iter().zip(verdicts.iter().map(|verdicts| verdicts[index]));
            let outcome = |(drawing, verdict): (&&Drawing, Option<bool>)| {
                Some(verdict? != is_clockwise(&drawing.glyph.contours[index]))
            };
            if all().filter_map(outcome).collect::<Set<_>>().len() == 1 {
                // A collapsed contour has no direction, and does as all the others do.
                let are_all_wrong = all().all(|(_, verdict)| verdict != Some(false));
                let reversed = all().filter(|(_, verdict)| verdict.unwrap_or(are_all_wrong));
                wrong.extend(reversed.map(|(drawing, _)| (*drawing, index)));
            }
        }
        wrong
    }
}

pub(super) fn node_counts(glyph: &Glyph) -> Vec<usize> {
    let nodes = |contour: &Contour| contour.points.iter().filter(|p| p.is_on_curve()).count();
    glyph.contours.iter().map(nodes).collect()
}

fn closed_contours(Drawing { site, glyph, .. }: &Drawing) -> impl Iterator<Item = Fault> {
    let closed = (0..glyph.contours.len()).filter(|&at| !glyph.contours[at].is_open());
    closed.map(|index| (glyph.name.clone(), *site, index))
}

/// The contours of each component of a drawing, and then its own.
fn parts(catalog: &Catalog<'_>, drawing: &Drawing) -> Vec<Vec<Contour>> {
    let components = drawing.glyph.components.chunks(1);
    let drawn = components.map(|one| catalog.drawn_by(one, drawing).unwrap_or_default());
    drawn.chain([drawing.glyph.contours.clone()]).collect()
}

/// Whether the parts of a composite look as they did, and now cut into each other.
fn gets_hole(before: &Catalog<'_>, after: &Catalog<'_>, name: &Name) -> Result<bool> {
    let mut drawings = before.drawings(name)?.iter().zip(after.drawings(name)?);
    Ok(drawings.any(|(was, is)| {
        if was.purpose == Purpose::Side || was.glyph.components.is_empty() {
            return false;
        }
        let (was, is) = (parts(before, was), parts(after, is));
        was.iter().zip(&is).all(|(was, is)| fills_alike(was, is))
            && loses_ink(&was.concat(), &is.concat())
    }))
}

fn reverse_all(family: &mut Family, faults: &[Fault]) -> Result<()> {
    for (name, (font, layer), index) in faults {
        if let Some(glyph) =
            Arc::make_mut(&mut family.fonts[*font]).layers[*layer].glyph_mut(name)?
        {
            attachments::following(glyph, |glyph| attachments::reverse_contour(glyph, *index));
        }
    }
    Ok(())
}

/// The glyphs that `users` have as corners and caps.
pub(super) fn corner_glyphs(catalog: &Catalog<'_>, users: &[&Name]) -> Result<Set<Name>> {
    let of_glyph = |name: &&Name| -> Result<Vec<Name>> {
        Ok(catalog.drawings(name)?.iter().flat_map(|d| attachments::bases(&d.glyph)).collect())
    };
    Ok(collect_all(users.par_iter().map(of_glyph).collect::<Vec<_>>())?
        .into_iter()
        .flatten()
        .collect())
}

/// The glyphs whose direction others rely on: corners and caps, and of those with `faults` the
/// ones that cut a hole as a component, or have one cut in them.
fn pinned_glyphs(catalog: &Catalog<'_>, faults: &[Fault]) -> Result<Set<Name>> {
    let suspects: Set<_> = faults.iter().map(|(name, ..)| name).collect();
    let in_glyph = |name: &&Name| -> Result<Vec<Name>> {
        let mut pinned = Vec::new();
        for drawing in catalog.drawings(name)?.iter().filter(|d| d.purpose != Purpose::Side) {
            let reached = reached_from(catalog, &drawing.glyph)?;
            if !reached.iter().any(|base| suspects.contains(base)) {
                continue;
            }
            let parts = parts(catalog, drawing);
            let rest = |at: usize| [parts[..at].concat(), parts[at + 1..].concat()].concat();
            if (0..parts.len()).any(|at| cuts(&parts[at], &rest(at))) {
                pinned.extend(reached);
            }
        }
        Ok(pinned)
    };
    let names = catalog.names();
    let mut pinned = corner_glyphs(catalog, &names)?;
    pinned.extend(collect_all(names.par_iter().map(in_glyph).collect::<Vec<_>>())?.concat());
    Ok(pinned)
}

fn reached_from(catalog: &Catalog<'_>, glyph: &Glyph) -> Result<Set<Name>> {
    let mut reached: Set<_> = glyph.components.iter().map(|part| part.base.clone()).collect();
    let mut next = 0;
    while let Some(name) = reached.get_index(next).cloned() {
        for drawing in catalog.drawings(&name)?.iter().filter(|d| d.purpose != Purpose::Side) {
            reached.extend(drawing.glyph.components.iter().map(|part| part.base.clone()));
        }
        next += 1;
    }
    Ok(reached)
}

fn has_other_ink(before: &Catalog<'_>, after: &Catalog<'_>, name: &Name) -> Result<bool> {
    let mut drawings = before.drawings(name)?.iter().zip(after.drawings(name)?);
    Ok(drawings.any(|(was, is)| {
        was.purpose != Purpose::Side
            && !fills_alike(&parts(before, was).concat(), &parts(after, is).concat())
    }))
}

/// Warns of each contour in `glyphs` that correcting the direction would reverse.
pub(crate) fn review(family: &Family, glyphs: &Set<Name>, warnings: &Diagnostics) -> Result<()> {
    let outer_clockwise = collect_all(family.fonts.values().map(|font| runs_clockwise(font)))?;
    let catalog = Catalog::new(family);
    let faults = Request { glyphs, is_chosen: &|_| true, outer_clockwise }.faults(&catalog)?;
    let pinned = if faults.is_empty() { Set::default() } else { pinned_glyphs(&catalog, &faults)? };
    for (name, site, index) in faults.into_iter().filter(|(name, ..)| !pinned.contains(name)) {
        let warning =
            Diagnostic::warning("wrong-direction", format!("contour {index} runs the wrong way"));
        let help =
            "run 'punchcut edit SOURCE correct-direction', with --clockwise in a TrueType source";
        warnings.push(warning.glyph(name).master(catalog.label(site)).help(help));
    }
    Ok(())
}
