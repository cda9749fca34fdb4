//! Turns components into contours, so that the built font stays as it was.
//!
//! A composite takes more from its components than their outlines: their alternate layers, their
//! anchors and their intermediate layers. It gets each of those as its own, in that order, and
//! only then do the components go.

use std::sync::Arc;

use punchcut_model::{
    Component, Contour, Diagnostic, Diagnostics, Family, Glyph, LayerRole, Name, Result, Set,
    collect_all,
};
use rayon::prelude::*;

use super::between::{interpolated, strays};
use super::catalog::{Catalog, Drawing, Place, Purpose, Site};
use super::flatten::Flattener;
use super::ranges::{self, Region};
use super::{Edited, anchors, attachments};
use crate::identifiers::dropping_libs;
use crate::layers::ensure_layer;

/// What is to be decomposed.
pub(super) struct Request<'a> {
    pub glyphs: Vec<Name>,
    /// Whether the components of this base glyph go.
    pub goes: &'a (dyn Fn(&Name) -> bool + Sync),
    /// The drawings to change. Without this, all are changed and layers are added as needed.
    pub only: Option<&'a (dyn Fn(&Drawing) -> bool + Sync)>,
    /// Whether the bases are about to be removed, so that even backgrounds must do without them.
    pub is_removing: bool,
}

/// Where a drawing is to be stored.
enum Home {
    At(Site),
    /// A new layer of this font, named after its role.
    NewIn(usize),
    /// The drawing at this site is dropped.
    Gone(Site),
}

type Changes = Vec<(Home, Glyph)>;

impl Request<'_> {
    pub fn run(mut self, family: &mut Family, warnings: &Diagnostics) -> Result<Edited> {
        let catalog = Catalog::new(family);
        let is_concerned = |name: &Name| -> Result<bool> {
            Ok(catalog.drawings(name)?.iter().any(|drawing| self.concerns(drawing)))
        };
        let concerned = collect_all(self.glyphs.par_iter().map(is_concerned).collect::<Vec<_>>())?;
        let mut concerned = concerned.into_iter();
        self.glyphs.retain(|_| concerned.next() == Some(true));
        if self.glyphs.is_empty() {
            return Ok(Edited::default());
        }
        let mut changed = Set::default();
        if self.only.is_none() {
            changed.extend(self.step(family, |catalog, name| self.alternates(catalog, name))?);
        }
        let before = anchors::built(&Catalog::new(family))?;
        self.step(family, |catalog, name| self.own_anchors(catalog, name, &before))?;
        let whole = family.clone();
        let whole = Catalog::new(&whole);
        if self.only.is_none() {
            changed.extend(self.step(family, |catalog, name| self.intermediates(catalog, name))?);
        }
        changed.extend(self.step(family, |catalog, name| self.contours(catalog, name, warnings))?);
        let mut reshaped = keep_anchors_of_users(family, &before, &mut changed)?;
        let catalog = Catalog::new(family);
        let strays =
            |name: &&Name| self.only.is_none() && strays(&whole, &catalog, name) == Ok(true);
        reshaped.extend(self.glyphs.par_iter().filter(strays).cloned().collect::<Vec<_>>());
        Ok(Edited {
            glyphs: Vec::from_iter(changed),
            reshaped: Vec::from_iter(reshaped),
            ..Edited::default()
        })
    }

    fn concerns(&self, drawing: &Drawing) -> bool {
        let is_chosen = self.only.is_none_or(|is_chosen| is_chosen(drawing));
        let loses_corner = || attachments::bases(&drawing.glyph).iter().any(self.goes);
        is_chosen
            && (drawing.purpose != Purpose::Side || self.is_removing)
            && (self.going(drawing).next().is_some() || self.is_removing && loses_corner())
    }

    fn going<'d>(&self, drawing: &'d Drawing) -> impl Iterator<Item = &'d Component> {
        drawing.glyph.components.iter().filter(|component| (self.goes)(&component.base))
    }

    /// Works out changes for all the glyphs at once, and stores them. Returns which glyphs changed.
    fn step(
        &self,
        family: &mut Family,
        work: impl Fn(&Catalog<'_>, &Name) -> Result<Changes> + Sync,
    ) -> Result<Set<Name>> {
        let catalog = Catalog::new(family);
        let changes = self.glyphs.par_iter().map(|name| work(&catalog, name));
        let changes = collect_all(changes.collect::<Vec<_>>())?;
        Ok(store(family, changes.into_iter().flatten()))
    }

    /// The glyphs that the going components of `drawings` reach, at any depth.
    fn reached<'d>(
        &self,
        catalog: &Catalog<'_>,
        drawings: impl Iterator<Item = &'d Drawing>,
    ) -> Result<Vec<Component>> {
        let mut pending: Vec<_> =
            drawings.flat_map(|drawing| self.going(drawing)).cloned().collect();
        let (mut seen, mut reached) = (Set::default(), Vec::new());
        while let Some(component) = pending.pop() {
            if seen.insert(component.base.clone()) {
                let built = catalog.drawings(&component.base)?.iter().filter(|d| d.interpolates());
                pending.extend(built.flat_map(|drawing| &drawing.glyph.components).cloned());
                reached.push(component);
            }
        }
        Ok(reached)
    }

    /// Gives a glyph an alternate layer wherever a base has one.
    fn alternates(&self, catalog: &Catalog<'_>, name: &Name) -> Result<Changes> {
        let drawings = catalog.drawings(name)?;
        let own: Vec<_> =
            drawings.iter().filter(|d| d.interpolates() && d.variant.palette.is_none()).collect();
        let regions_of = |drawings: &[Drawing]| -> Vec<Region> {
            let built = drawings.iter().filter(|drawing| drawing.interpolates());
            built.filter_map(|drawing| drawing.variant.alternate.clone()).collect()
        };
        let mut regions = vec![regions_of(drawings)];
        for component in self.reached(catalog, own.iter().copied())? {
            regions.push(regions_of(catalog.drawings(&component.base)?));
        }
        let needed = ranges::common(&regions);
        let mut changes = Changes::new();
        for region in &needed {
            let mut host = own[0].clone();
            host.variant.alternate = Some(region.clone());
            let variant = catalog.variant_for(name, &host)?;
            for (drawing, _) in catalog.sources(name, &variant, 0)? {
                // The plain glyph lends an alternate only its masters.
                let is_lent = drawing.variant.alternate.is_none();
                if drawing.variant != host.variant
                    && !(is_lent && drawing.purpose != Purpose::Master)
                {
                    let mut role = LayerRole::default();
                    role.alternate = Some(region.clone());
                    role.intermediate = drawing.role().intermediate;
                    changes.push((Home::NewIn(drawing.site.0), as_layer(&drawing.glyph, role)));
                }
            }
        }
        for drawing in own.iter().filter(|drawing| !catalog.is_default_layer(drawing.site)) {
            if drawing.variant.alternate.as_ref().is_some_and(|region| !needed.contains(region)) {
                changes.push((Home::Gone(drawing.site), Glyph::new(name.clone())));
            }
        }
        Ok(changes)
    }

    fn own_anchors(
        &self,
        catalog: &Catalog<'_>,
        name: &Name,
        built: &anchors::Built,
    ) -> Result<Changes> {
        let mut changes = Changes::new();
        for drawing in catalog.drawings(name)?.iter().filter(|drawing| self.concerns(drawing)) {
            let mut glyph = Glyph::clone(&drawing.glyph);
            anchors::keep(
                &mut glyph,
                built.get(&(name.clone(), drawing.site)).map_or(&[], Vec::as_slice),
            );
            changes.push((Home::At(drawing.site), glyph));
        }
        Ok(changes)
    }

    /// Gives a glyph a drawing at each location where a base has one.
    fn intermediates(&self, catalog: &Catalog<'_>, name: &Name) -> Result<Changes> {
        let drawings = catalog.drawings(name)?;
        let mut changes = Changes::new();
        for (index, host) in drawings.iter().enumerate() {
            let is_alike = |other: &&Drawing| other.interpolates() && other.goes_with(host);
            let is_first = host.interpolates() && !drawings[..index].iter().any(|d| is_alike(&d));
            let Some(part) = host.places.first().map(|place| place.part).filter(|_| is_first)
            else {
                continue;
            };
            let own = catalog.sources(name, &host.variant, part)?;
            let mut known: Vec<_> = own.into_iter().map(|(_, location)| location).collect();
            for component in self.reached(catalog, drawings.iter().filter(is_alike))? {
                if !catalog.smart_shares(&component, host)?.is_empty() {
                    continue;
                }
                let variant = catalog.variant_for(&component.base, host)?;
                for (model, location) in catalog.sources(&component.base, &variant, part)? {
                    if !known.contains(&location) {
                        known.push(location);
                        let place = Place { part, location: location.clone() };
                        changes.extend(between(catalog, host, model, &place)?);
                    }
                }
            }
        }
        // The new drawings have no smart components, and the others must match them.
        if !changes.is_empty() {
            for drawing in drawings.iter().filter(|drawing| drawing.interpolates()) {
                let glyph = Flattener::new(catalog, false).without_smart(drawing)?;
                changes.push((Home::At(drawing.site), glyph));
            }
        }
        Ok(changes)
    }

    fn contours(
        &self,
        catalog: &Catalog<'_>,
        name: &Name,
        warnings: &Diagnostics,
    ) -> Result<Changes> {
        // Corners stay components only if they can in every layer, or the layers would not match.
        let mut flattener = Flattener::new(catalog, !self.is_removing);
        let changes = self.flattened(catalog, name, &mut flattener, warnings)?;
        if flattener.has_drawn_corners {
            return self.flattened(catalog, name, &mut Flattener::new(catalog, false), warnings);
        }
        Ok(changes)
    }

    fn flattened(
        &self,
        catalog: &Catalog<'_>,
        name: &Name,
        flattener: &mut Flattener<'_>,
        warnings: &Diagnostics,
    ) -> Result<Changes> {
        let drawings = catalog.drawings(name)?;
        let mut changes = Changes::new();
        for drawing in drawings.iter().filter(|drawing| self.concerns(drawing)) {
            if drawing.purpose == Purpose::Painted {
                let message = "a layer with painted shapes cannot take in those of its components";
                let help = "decompose it in Glyphs, or run 'colour-layers' first";
                if self.is_removing {
                    return Err(Diagnostic::error(message).glyph(name.clone()).help(help).into());
                }
                let warning = Diagnostic::warning(
                    "painted-components",
                    format!("{message}, so it keeps them"),
                );
                warnings.push(warning.glyph(name.clone()).help(help));
                continue;
            }
            let mut glyph = Glyph::clone(&drawing.glyph);
            if self.is_removing && attachments::bases(&glyph).iter().any(self.goes) {
                catalog.draw_corners(&mut glyph, drawing)?;
            }
            // Components interpolate in any order, but contours only in one.
            let first =
                drawings.iter().find(|other| other.interpolates() && other.goes_with(drawing));
            let going =
                in_order_of(self.going(drawing).cloned().collect(), first.unwrap_or(drawing));
            match flattener.draw(&going, drawing, &mut glyph) {
                Err(_) if drawing.purpose == Purpose::Side => {}
                result => result?,
            }
            dropping_libs(&mut glyph, |glyph| glyph.components.retain(|c| !(self.goes)(&c.base)));
            glyph.contours[drawing.glyph.contours.len()..].iter_mut().for_each(without_noise);
            changes.push((Home::At(drawing.site), glyph));
        }
        Ok(changes)
    }
}

fn without_noise(contour: &mut Contour) {
    for point in &mut contour.points {
        [point.x, point.y] = [point.x, point.y].map(|value| (value * 1e6).round() / 1e6 + 0.0);
    }
}

fn in_order_of(mut components: Vec<Component>, model: &Drawing) -> Vec<Component> {
    let mut ordered = Vec::new();
    for wanted in &model.glyph.components {
        let found = components.iter().position(|component| component.base == wanted.base);
        ordered.extend(found.map(|index| components.remove(index)));
    }
    ordered.extend(components);
    ordered
}

/// A copy of a drawing for a new layer, without what belongs to a master's own.
fn as_layer(drawing: &Glyph, role: LayerRole) -> Glyph {
    let mut glyph = drawing.clone();
    (glyph.unicodes, glyph.note, glyph.guidelines) = Default::default();
    glyph.lib.retain(|key, _| key == punchcut_model::keys::OBJECT_LIBS);
    if let Some(extras) = &mut glyph.extras {
        (extras.role, extras.stored_layer) = (role, Name::default());
    }
    glyph
}

/// A new drawing of the glyph of `host`, for the place where `model` is one of a base.
fn between(
    catalog: &Catalog<'_>,
    host: &Drawing,
    model: &Drawing,
    place: &Place,
) -> Result<Option<(Home, Glyph)>> {
    // A glyph whose own masters do not match has nothing between them.
    let Ok(glyph) = interpolated(catalog, host, place) else { return Ok(None) };
    if !catalog.is_glyphs {
        let is_master = catalog.is_default_layer(model.site);
        let glyph = if is_master { glyph } else { as_layer(&glyph, LayerRole::default()) };
        return Ok(Some((Home::At(model.site), glyph)));
    }
    let mut role = LayerRole::default();
    role.alternate.clone_from(&host.variant.alternate);
    role.palette_index = host.variant.palette.map(|(entry, _)| entry);
    role.intermediate = model.role().intermediate;
    Ok(role.intermediate.is_some().then(|| (Home::NewIn(model.site.0), as_layer(&glyph, role))))
}

fn store(family: &mut Family, changes: impl IntoIterator<Item = (Home, Glyph)>) -> Set<Name> {
    let mut changed = Set::default();
    for (home, glyph) in changes {
        let name = glyph.name.clone();
        match home {
            Home::At((font, layer)) => {
                let stored = family.fonts[font].layers[layer].glyph(&name);
                if stored.is_ok_and(|stored| stored.is_some_and(|stored| **stored == glyph)) {
                    continue;
                }
                Arc::make_mut(&mut family.fonts[font]).layers[layer].insert(glyph);
            }
            Home::Gone((font, layer)) => {
                Arc::make_mut(&mut family.fonts[font]).layers[layer].remove(&name);
            }
            Home::NewIn(font) => {
                let font = Arc::make_mut(&mut family.fonts[font]);
                let role = glyph.extras.as_ref().map(|extras| extras.role.clone());
                let stem = punchcut_glyphs::layer_name(&role.unwrap_or_default());
                let mut names =
                    [stem.clone()].into_iter().chain((1..).map(|n| format!("{stem} #{n}")));
                let is_free = |layer: &String| font.layer(layer).is_none_or(|l| !l.contains(&name));
                let layer = names.find(is_free).unwrap_or_default();
                ensure_layer(font, &layer).insert(glyph);
            }
        }
        changed.insert(name);
    }
    changed
}

/// A glyph hands its anchors on by rules that ask whether they are its own. Where that changes
/// what another composite inherits, that one gets its former anchors as its own too. Returns the
/// glyphs whose anchors differ all the same.
fn keep_anchors_of_users(
    family: &mut Family,
    before: &anchors::Built,
    changed: &mut Set<Name>,
) -> Result<Set<Name>> {
    let mut differing = Set::default();
    if before.is_empty() {
        return Ok(differing);
    }
    let mut changes = Changes::new();
    let catalog = Catalog::new(family);
    for (key, after) in anchors::built(&catalog)? {
        let (Some(before), Some(drawing)) = (before.get(&key), catalog.at(&key.0, key.1)?) else {
            continue;
        };
        if !anchors::are_among(before.iter(), &after) {
            let mut glyph = Glyph::clone(&drawing.glyph);
            anchors::keep(&mut glyph, before);
            changes.push((Home::At(key.1), glyph));
        }
        // An anchor to attach by means nothing in a glyph that was no mark.
        let is_new = |name: &Name| !name.starts_with('_') && before.iter().all(|a| a.name != *name);
        if after.iter().any(|anchor| is_new(&anchor.name)) {
            differing.insert(key.0);
        }
    }
    changed.extend(store(family, changes));
    Ok(differing)
}
