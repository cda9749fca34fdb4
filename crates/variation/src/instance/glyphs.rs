//! The glyphs of an instance.

use std::sync::Arc;

use punchcut_model::{
    Diagnostic, Glyph, GlyphMaster, Instance, InstanceGlyph, Layer, Name, Position, Result, Value,
    collect_all, keys,
};
use rayon::prelude::*;

use super::Instancer;
use super::masters::{Masters, Spot, continuous, free_factors};
use super::space::{GlyphMasters, Space};
use crate::{Compatibility, Factor, blend};

const VERTICAL_ORIGIN: &str = "public.verticalOrigin";

impl Instancer<'_> {
    pub(super) fn layer(
        &self,
        space: &Space<'_>,
        instance: &Instance,
        spot: &Spot,
    ) -> Result<Layer> {
        let factors: Vec<_> =
            space.selections.iter().map(|selection| selection.masters.factors(spot)).collect();
        let make = |masters: &GlyphMasters<'_>| match instance.glyphs.get(&masters.default.name) {
            None => self.between_masters(space, masters, &factors[masters.selection], spot),
            Some(own) => self.with_own_recipe(space, masters, own, instance),
        };
        let glyphs: Vec<_> = space
            .glyphs
            .par_iter()
            .with_min_len(32)
            .map(|masters| make(masters).map(Arc::new))
            .collect();
        let mut layer = Layer::new(keys::DEFAULT_LAYER);
        layer.glyphs.reserve(glyphs.len());
        collect_all(glyphs)?.into_iter().for_each(|glyph| layer.insert(glyph));
        Ok(layer)
    }

    fn between_masters(
        &self,
        space: &Space<'_>,
        masters: &GlyphMasters<'_>,
        factors: &[Factor],
        spot: &Spot,
    ) -> Result<Glyph> {
        let members = &space.selections[masters.selection].members;
        let label = |index: usize| space.masters[members[index]].source.label();
        let mut glyph = self.mix(masters.default, &masters.drawings, factors, label)?;
        let has_usual_anchors = |drawing: &&Glyph| {
            drawing.anchors.iter().map(|a| &a.name).eq(masters
                .default
                .anchors
                .iter()
                .map(|a| &a.name))
        };
        if !masters.drawings.iter().all(has_usual_anchors) {
            self.place_sparse_anchors(&mut glyph, space, masters, spot)?;
        }
        self.warn_of_lone_anchors(&glyph, &masters.drawings, factors);
        Ok(glyph)
    }

    /// As in a variable font, an anchor of the default master that another master lacks is
    /// interpolated between the masters that have it.
    fn place_sparse_anchors(
        &self,
        glyph: &mut Glyph,
        space: &Space<'_>,
        masters: &GlyphMasters<'_>,
        spot: &Spot,
    ) -> Result<()> {
        let members = &space.selections[masters.selection].members;
        for own in &masters.default.anchors {
            let (mut locations, mut found) = (Vec::new(), Vec::new());
            for (&member, drawing) in members.iter().zip(&masters.drawings) {
                if let Some(anchor) = drawing.anchors.iter().rfind(|other| other.name == own.name) {
                    locations.push(space.masters[member].location.clone());
                    found.push(anchor);
                }
            }
            if found.len() == members.len() {
                continue;
            }
            let factors = Masters::new(&self.family.designspace, &locations)?.factors(spot);
            let mut anchor = own.clone();
            anchor.x = found.iter().zip(&factors).map(|(at, factor)| at.x * factor.x).sum();
            anchor.y = found.iter().zip(&factors).map(|(at, factor)| at.y * factor.y).sum();
            match glyph.anchors.iter_mut().rfind(|kept| kept.name == own.name) {
                Some(kept) => *kept = anchor,
                None => glyph.anchors.push(anchor),
            }
        }
        Ok(())
    }

    fn warn_of_lone_anchors(&self, glyph: &Glyph, drawings: &[&Glyph], factors: &[Factor]) {
        for (drawing, factor) in drawings.iter().zip(factors) {
            if factor.is_zero() || drawing.anchors.len() <= glyph.anchors.len() {
                continue;
            }
            let is_lost = |name: &&Name| glyph.anchors.iter().all(|kept| kept.name != **name);
            for name in drawing.anchors.iter().map(|anchor| &anchor.name).filter(is_lost) {
                let message = format!(
                    "not every master has the anchor '{name}', so instances between them lack it"
                );
                let warning = Diagnostic::warning("lone-anchor", message);
                self.warnings.push(warning.glyph(glyph.name.clone()));
            }
        }
    }

    /// A glyph that the instance mutes, moves, re-encodes or gives masters of its own.
    fn with_own_recipe(
        &self,
        space: &Space<'_>,
        masters: &GlyphMasters<'_>,
        own: &InstanceGlyph,
        instance: &Instance,
    ) -> Result<Glyph> {
        let name = &masters.default.name;
        if own.mute {
            return Ok(Glyph::new(name.clone()));
        }
        let designspace = &self.family.designspace;
        let spot = Spot::new(designspace, own.position.as_ref().unwrap_or(&instance.position));
        let mut glyph = if own.masters.is_empty() {
            self.between_masters(
                space,
                masters,
                &space.selections[masters.selection].masters.factors(&spot),
                &spot,
            )?
        } else {
            let found = collect_all(own.masters.iter().map(|master| self.find(master, name)))?;
            let locations: Vec<_> =
                found.iter().map(|(_, position, _)| continuous(designspace, position)).collect();
            let factors = free_factors(&locations, &spot)
                .map_err(|error| error.map(|f| f.glyph(name.clone())))?;
            let drawings: Vec<_> = found.iter().map(|master| master.0).collect();
            let glyph =
                self.mix(masters.default, &drawings, &factors, |index| found[index].2.clone())?;
            self.warn_of_lone_anchors(&glyph, &drawings, &factors);
            glyph
        };
        glyph.unicodes = own.unicodes.clone().unwrap_or(glyph.unicodes);
        glyph.note = own.note.clone().or(glyph.note);
        Ok(glyph)
    }

    /// The drawing, position and label of one of a glyph's own masters.
    fn find<'a>(
        &'a self,
        master: &'a GlyphMaster,
        glyph: &Name,
    ) -> Result<(&'a Glyph, &'a Position, String)> {
        let fault = |message: String| self.family.fault(message).glyph(glyph.clone());
        let source =
            self.family.designspace.sources.iter().find(|source| source.name == master.source);
        let wanted = master.source.as_deref().unwrap_or_default();
        let source = source.ok_or_else(|| {
            fault(format!("an instance takes it from the unknown source '{wanted}'"))
        })?;
        let name = master.glyph.as_ref().unwrap_or(glyph);
        let drawing = self.family.layer(source)?.glyph(name)?;
        let drawing = drawing.ok_or_else(|| {
            fault(format!("an instance takes it from '{name}', which {} lacks", source.label()))
        })?;
        Ok((drawing, master.position.as_ref().unwrap_or(&source.position), source.label()))
    }

    fn mix(
        &self,
        default: &Glyph,
        drawings: &[&Glyph],
        factors: &[Factor],
        label: impl Fn(usize) -> String,
    ) -> Result<Glyph> {
        let terms: Vec<_> = drawings.iter().copied().zip(factors.iter().copied()).collect();
        let active = || terms.iter().enumerate().filter(|(_, term)| !term.1.is_zero());
        let mut glyph = match blend(&terms) {
            Ok(glyph) => glyph,
            Err(error) => {
                let mut others = active().map(|(index, term)| (term.0, label(index)));
                let faults = others
                    .next()
                    .map(|first| mismatches(first, others))
                    .filter(|faults| !faults.is_empty());
                self.excuse(&default.name, faults.unwrap_or_else(|| error.into_iter().collect()))?;
                let nearest = terms.iter().max_by(|a, b| a.1.x.total_cmp(&b.1.x));
                nearest.map_or(default, |term| term.0).clone()
            }
        };
        let origins = active().map(|(_, (drawing, factor))| {
            Some(drawing.lib.get(VERTICAL_ORIGIN)?.as_number()? * factor.y)
        });
        if let Some(origin) = origins.sum::<Option<f64>>() {
            glyph.lib.insert(VERTICAL_ORIGIN.into(), Value::number(origin));
        }
        for key in [keys::MATH_VARIANTS, keys::STEMS] {
            let stated = active().map(|(_, term)| Some((term.0.lib.get(key)?, term.1.x)));
            if let (Some(own), Some(terms)) =
                (glyph.lib.get_mut(key), stated.collect::<Option<Vec<_>>>())
            {
                super::lib_numbers::blend(own, &terms);
            }
        }
        glyph.name.clone_from(&default.name);
        glyph.unicodes.clone_from(&default.unicodes);
        Ok(glyph)
    }

    /// Lets a glyph that does not interpolate pass with a warning, if that is allowed.
    fn excuse(&self, name: &Name, faults: Vec<Diagnostic>) -> Result<()> {
        let skipped = self.family.designspace.lib.get(keys::SKIP_EXPORT);
        if !self.options.allow_incompatible
            && !skipped.is_some_and(|list| list.strings().any(|other| other == name))
        {
            let help =
                "make the masters match, or pass --allow-incompatible to use the nearest one";
            return punchcut_model::Error::check(
                faults.into_iter().map(|fault| fault.glyph(name.clone()).help(help)),
            );
        }
        let message = "its masters do not match, so instances use the nearest one";
        self.warnings.push(Diagnostic::warning("incompatible", message).glyph(name.clone()));
        Ok(())
    }
}

fn mismatches<'a>(
    first: (&Glyph, String),
    others: impl Iterator<Item = (&'a Glyph, String)>,
) -> Vec<Diagnostic> {
    let mut faults = Vec::new();
    for (drawing, label) in others {
        let errors = Compatibility::of_glyphs(first.0, drawing).into_errors();
        faults.extend(errors.map(|f| {
            Diagnostic::error(format!("it does not match {}: {}", first.1, f.message))
                .master(&label)
        }));
    }
    faults
}
