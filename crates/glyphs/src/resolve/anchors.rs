//! Composites take the anchors of their components, by the rules of Glyphs.

use std::sync::Arc;

use kurbo::Vec2;
use punchcut_model::keys::{FILTERS, OBJECT_LIBS};
use punchcut_model::{
    Anchor, Axis, Component, Design, Dict, Error, Glyph, NormalizedLocation, Result, User, Value,
    collect_all,
};
use punchcut_outline::anchors::{InheritedAnchor, Kind, Offer, inherit, own_anchors};
use punchcut_variation::VariationModel;
use rayon::prelude::*;

use super::smart;
use super::working_glyph::{Drawing, WorkingGlyph, WorkingGlyphs};
use crate::design::axes::Declared;
use crate::document::{Document, LayerEntry};

struct Propagator<'s, 'a> {
    document: &'s Document,
    working_glyphs: &'s WorkingGlyphs<'a>,
    /// By glyph and drawing.
    offers: Vec<Vec<Offer>>,
}

pub fn propagate(document: &Document, working_glyphs: &mut WorkingGlyphs<'_>) -> Result<()> {
    let mut propagator =
        Propagator { document, working_glyphs, offers: vec![Vec::new(); working_glyphs.all.len()] };
    for group in [&working_glyphs.simple].into_iter().chain(&working_glyphs.composites) {
        let offers_of = |&index: &usize| {
            let working = &working_glyphs.all[index];
            working.drawings.iter().map(|drawing| propagator.offer(working, drawing)).collect()
        };
        let offers: Vec<Result<Vec<_>>> =
            group.par_iter().with_min_len(64).map(offers_of).collect();
        let offers = collect_all(offers)?;
        group.iter().zip(offers).for_each(|(&index, offers)| propagator.offers[index] = offers);
    }
    let mut offers = propagator.offers;
    for &index in working_glyphs.composites.iter().flatten() {
        for (drawing, offer) in
            working_glyphs.all[index].drawings.iter_mut().zip(std::mem::take(&mut offers[index]))
        {
            let role = &drawing.layer.role;
            if drawing.layer.is_master || (role.palette_index.is_none() && !role.painted) {
                set_anchors(&mut drawing.glyph, offer.anchors);
            }
        }
    }
    Ok(())
}

/// ufo2ft's filter would propagate a second time, by other rules.
pub fn drop_filter(lib: &mut Dict) {
    if let Some(Value::Array(filters)) = lib.get_mut(FILTERS) {
        filters.retain(|filter| {
            filter.get("name").and_then(Value::as_str) != Some("propagateAnchors")
        });
    }
}

fn set_anchors(glyph: &mut Glyph, anchors: Vec<InheritedAnchor>) {
    let mut libs = Dict::default();
    let to_anchor = |(index, inherited): (usize, InheritedAnchor)| {
        let mut anchor = Anchor::new(inherited.name, inherited.at.x, inherited.at.y);
        if let Some(data) = inherited.data {
            let identifier = anchor.identifier.insert(format!("anchor.{index}").into());
            libs.insert(identifier.clone(), Arc::unwrap_or_clone(data));
        }
        anchor
    };
    glyph.anchors = anchors.into_iter().enumerate().map(to_anchor).collect();
    match libs.is_empty() {
        true => glyph.lib.shift_remove(OBJECT_LIBS),
        false => glyph.lib.insert(OBJECT_LIBS.into(), libs.into()),
    };
}

impl Propagator<'_, '_> {
    fn offer(&self, working: &WorkingGlyph<'_>, drawing: &Drawing<'_>) -> Result<Offer> {
        let glyph = &drawing.glyph;
        let kind = Kind {
            is_mark: working.info.category == Some("Mark"),
            is_ligature: working.info.sub_category == Some("Ligature"),
        };
        let offer = inherit(glyph, own_anchors(glyph), kind, |index, component| {
            let mut offer = self.of_component(component, &drawing.layer)?;
            let chosen = component.extras.as_ref().and_then(|extras| extras.anchor.as_ref());
            chosen.filter(|_| index > 0).inspect(|chosen| offer.stack_on(chosen));
            Some(offer)
        });
        let place = |error: Error| error.map(|fault| self.document.place(fault));
        offer.check_size(&glyph.name).map_err(place)?;
        Ok(offer)
    }

    /// What the base glyph offers in the layer that corresponds to `layer`.
    fn of_component(&self, component: &Component, layer: &LayerEntry) -> Option<Offer> {
        let index = self.working_glyphs.index(&component.base)?;
        let base = &self.working_glyphs.all[index];
        let find = |fits: &dyn Fn(&LayerEntry) -> bool| {
            self.offers[index].get(base.drawings.iter().position(|drawing| fits(&drawing.layer))?)
        };
        let role = &layer.role;
        let in_master = find(&|other| other.is_master && other.master == layer.master);
        let same_id = find(&|other| other.id == layer.id && !layer.id.is_empty());
        let matching = match (&role.intermediate, &role.alternate) {
            (Some(_), _) => find(&|other| other.role.intermediate == role.intermediate),
            (_, Some(_)) => find(&|other| {
                other.master == layer.master && other.role.alternate == role.alternate
            })
            .or(in_master),
            _ => same_id.or(in_master),
        };
        let mut anchors = match matching {
            Some(offer) => offer.anchors.clone(),
            None => self.interpolated(index, role.intermediate.as_ref().map(|_| layer)?)?,
        };
        let shares = smart::shares(base, component, layer.master).unwrap_or_default();
        for anchor in anchors.iter_mut().filter(|_| !shares.is_empty()) {
            let term = |&(drawing, share): &(&Drawing<'_>, f64)| {
                let offer = find(&|other| other.id == drawing.layer.id)?;
                Some(
                    offer.anchors.iter().find(|other| other.name == anchor.name)?.at.to_vec2()
                        * share,
                )
            };
            anchor.at =
                shares.iter().map(term).sum::<Option<Vec2>>().map_or(anchor.at, Vec2::to_point);
        }
        Some(Offer { anchors, letters: same_id.or(in_master).map_or(0, |offer| offer.letters) })
    }

    /// The anchors of a glyph at an intermediate layer that it does not have.
    fn interpolated(&self, index: usize, target: &LayerEntry) -> Option<Vec<InheritedAnchor>> {
        let sources = self.working_glyphs.all[index].drawings.iter().zip(&self.offers[index]);
        let sources: Vec<_> = (sources.filter(|(drawing, _)| drawing.is_source()))
            .map(|(drawing, offer)| (self.location(&drawing.layer), offer))
            .collect();
        let (_, default) = sources.iter().find(|(location, _)| location.is_default())?;
        let target = self.location(target);
        let interpolate = |anchor: &InheritedAnchor| {
            let having = sources.iter().filter_map(|(location, offer)| {
                Some((
                    location.clone(),
                    offer.anchors.iter().find(|other| other.name == anchor.name)?.at,
                ))
            });
            let (locations, points): (Vec<_>, Vec<_>) = having.unzip();
            let weights = VariationModel::new(&locations).ok()?.weights(&target);
            let sum: Vec2 =
                points.iter().zip(weights).map(|(at, weight)| at.to_vec2() * weight).sum();
            Some(InheritedAnchor { at: sum.to_point(), ..anchor.clone() })
        };
        Some(default.anchors.iter().filter_map(interpolate).collect())
    }

    /// Where a layer is, on axes that reach from master to master.
    fn location(&self, layer: &LayerEntry) -> NormalizedLocation {
        let document = self.document;
        let normalized = |declared: &Declared| {
            let at = |master: usize| document.master(master).coordinate(declared.index);
            let all = || (0..document.masters.len()).map(at);
            let range = [
                all().fold(f64::INFINITY, f64::min),
                at(document.default_master()),
                all().fold(f64::NEG_INFINITY, f64::max),
            ];
            let stated =
                layer.role.intermediate.as_ref().and_then(|all| *all.get(declared.index)?);
            let value = stated.map_or(at(layer.master), |value| value.0).clamp(range[0], range[2]);
            Axis::new("", "", range.map(User)).normalize(Design(value))
        };
        NormalizedLocation(Declared::all(document.font()).iter().map(normalized).collect())
    }
}
