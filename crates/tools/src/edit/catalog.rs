//! A family seen glyph by glyph, with what each drawing is for and where it lies.
//!
//! This is how an edit finds what a build would draw for a component, while the family is still
//! the one that can be saved.

use std::sync::{Arc, OnceLock};

use punchcut_model::keys::{FILTERS, SKIP_EXPORT};
use punchcut_model::{
    AxisRange, Component, Family, Glyph, LayerRole, Map, Name, NormalizedLocation, Result, Source,
    Value,
};
use punchcut_variation::{VariationModel, interpolable_parts};

use super::ranges;

/// The position of a font in its family, and of a layer in that font.
pub(super) type Site = (usize, usize);

/// A location in one of the parts that discrete axes divide a designspace into.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Place {
    pub part: usize,
    pub location: NormalizedLocation,
}

/// The drawings of one variant interpolate with each other, and become one glyph in a font.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Variant {
    pub alternate: Option<Vec<AxisRange>>,
    /// The palette entry, and how many layers of that entry come before this one.
    pub palette: Option<(u16, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    /// The drawing of a master, or of an alternate or colour in that master.
    Master,
    Intermediate,
    /// An end of a smart glyph's axis.
    Pole,
    /// A layer whose shapes have colours of their own.
    Painted,
    /// A background, a backup, or another layer that is no master.
    Side,
}

#[derive(Clone)]
pub(super) struct Drawing {
    pub site: Site,
    pub glyph: Arc<Glyph>,
    pub purpose: Purpose,
    pub variant: Variant,
    /// Several sources can share a layer.
    pub places: Vec<Place>,
}

impl Drawing {
    pub fn interpolates(&self) -> bool {
        matches!(self.purpose, Purpose::Master | Purpose::Intermediate)
    }

    pub fn role(&self) -> LayerRole {
        self.glyph.extras.as_ref().map(|extras| extras.role.clone()).unwrap_or_default()
    }

    /// Whether the two are forms of one glyph in a font, or of one smart glyph.
    pub fn goes_with(&self, other: &Drawing) -> bool {
        let part = |drawing: &Drawing| drawing.places.first().map(|place| place.part);
        self.variant == other.variant && part(self) == part(other)
    }
}

/// The drawings that are mixed for a component, each with its weight.
pub(super) type Shares<'a> = Vec<(&'a Drawing, f64)>;

/// Where a glyph is drawn, and those drawings once they are asked for.
type Entry = (Vec<Site>, OnceLock<Result<Vec<Drawing>>>);

pub(super) struct Catalog<'a> {
    pub family: &'a Family,
    pub is_glyphs: bool,
    places: Map<Site, Vec<Place>>,
    glyphs: Map<&'a Name, Entry>,
}

impl<'a> Catalog<'a> {
    pub fn new(family: &'a Family) -> Self {
        let mut places = Map::<Site, Vec<Place>>::default();
        for (part, designspace) in interpolable_parts(&family.designspace).iter().enumerate() {
            for source in &designspace.sources {
                let Some((index, _, font)) = family.fonts.get_full(&source.filename) else {
                    continue;
                };
                let layer = match &source.layer {
                    None => Some(font.default_layer_index),
                    Some(name) => font.layers.iter().position(|layer| layer.name == *name),
                };
                let Some(layer) = layer else { continue };
                let location = designspace.normalize(&source.position);
                places.entry((index, layer)).or_default().push(Place { part, location });
            }
        }
        let mut glyphs = Map::<_, (Vec<_>, _)>::default();
        for (index, font) in family.fonts.values().enumerate() {
            for (layer, content) in font.layers.iter().enumerate() {
                content
                    .names()
                    .for_each(|name| glyphs.entry(name).or_default().0.push((index, layer)));
            }
        }
        Self { family, is_glyphs: punchcut_glyphs::storage_of(family).is_some(), places, glyphs }
    }

    pub fn names(&self) -> Vec<&'a Name> {
        self.glyphs.keys().copied().collect()
    }

    /// Whether a UFO family asks for one of ufo2ft's filters.
    pub fn has_filter(&self, wanted: &str) -> bool {
        let libs = self.family.fonts.values().map(|font| &font.lib);
        let filters = libs.chain([&self.family.designspace.lib]).filter_map(|lib| lib.get(FILTERS));
        let mut names = filters.flat_map(Value::items).filter_map(|f| f.get("name")?.as_str());
        names.any(|name| name.replace(' ', "").eq_ignore_ascii_case(wanted))
    }

    /// What messages call a layer.
    pub fn label(&self, site: Site) -> String {
        let Some((filename, font)) = self.family.fonts.get_index(site.0) else {
            return String::new();
        };
        let layer = &font.layers[site.1].name;
        let is_there = |source: &&Source| {
            source.filename == *filename
                && source.layer.as_ref().map_or(self.is_default_layer(site), |name| name == layer)
        };
        let source = self.family.designspace.sources.iter().find(is_there);
        source.map_or_else(|| format!("layer '{layer}'"), Source::label)
    }

    pub fn is_default_layer(&self, (font, layer): Site) -> bool {
        self.family.fonts[font].default_layer_index == layer
    }

    /// All the drawings of a glyph. One that does not exist has none.
    pub fn drawings(&self, name: &Name) -> Result<&[Drawing]> {
        let Some((sites, drawings)) = self.glyphs.get(name) else { return Ok(&[]) };
        drawings.get_or_init(|| self.read(name, sites)).as_deref().map_err(Clone::clone)
    }

    pub fn at(&self, name: &Name, site: Site) -> Result<Option<&Drawing>> {
        Ok(self.drawings(name)?.iter().find(|drawing| drawing.site == site))
    }

    fn read(&self, name: &Name, sites: &[Site]) -> Result<Vec<Drawing>> {
        let mut drawings = Vec::<Drawing>::new();
        for &site in sites {
            let font = &self.family.fonts[site.0];
            let Some(glyph) = font.layers[site.1].glyph(name)?.cloned() else { continue };
            let own =
                self.places.get(&site).filter(|_| !self.is_glyphs || self.is_default_layer(site));
            let places = own.or(self.places.get(&(site.0, font.default_layer_index)));
            let mut drawing = Drawing {
                site,
                glyph,
                purpose: if own.is_some() { Purpose::Master } else { Purpose::Side },
                variant: Variant::default(),
                places: places.cloned().unwrap_or_default(),
            };
            if self.is_glyphs && own.is_none() {
                self.follow_role(&mut drawing, self.places.get(&site), &drawings);
            }
            drawings.push(drawing);
        }
        if self.is_glyphs {
            self.swap_bounded_masters(&mut drawings);
        } else {
            set_blanks_aside(&mut drawings);
        }
        Ok(drawings)
    }

    /// In a Glyphs source each drawing says itself what it is for.
    fn follow_role(&self, drawing: &mut Drawing, source: Option<&Vec<Place>>, earlier: &[Drawing]) {
        let role = drawing.role();
        let is_alike = |other: &&Drawing| other.site.0 == drawing.site.0 && other.role() == role;
        let rank = earlier.iter().filter(is_alike).count();
        drawing.variant.palette = role.palette_index.map(|entry| (entry, rank));
        let axes = &self.family.designspace.axes;
        drawing.variant.alternate = role.alternate.as_ref().map(|all| ranges::plain(all, axes));
        if role.painted {
            drawing.purpose = Purpose::Painted;
        } else if let Some(coordinates) = &role.intermediate {
            drawing.purpose = Purpose::Intermediate;
            for place in &mut drawing.places {
                for ((slot, axis), at) in place.location.0.iter_mut().zip(axes).zip(coordinates) {
                    *slot = at.map_or(*slot, |at| axis.normalize(at));
                }
            }
        } else if let Some(places) = source {
            (drawing.purpose, drawing.places) = (Purpose::Intermediate, places.clone());
        } else if drawing.variant != Variant::default() {
            drawing.purpose = Purpose::Master;
        } else if !role.poles.is_empty() {
            drawing.purpose = Purpose::Pole;
        }
    }

    /// A master layer may itself be the alternate, with a layer that has no bounds as the master.
    fn swap_bounded_masters(&self, drawings: &mut [Drawing]) {
        let axes = &self.family.designspace.axes;
        for blank in 0..drawings.len() {
            let font = drawings[blank].site.0;
            let stated = drawings[blank].role().alternate.unwrap_or_default();
            if self.is_default_layer(drawings[blank].site)
                || drawings[blank].purpose != Purpose::Master
                || stated.is_empty()
                || stated.iter().any(|range| *range != AxisRange::default())
            {
                continue;
            }
            let is_master = |d: &&mut Drawing| d.site.0 == font && self.is_default_layer(d.site);
            let Some(master) = drawings.iter_mut().find(is_master) else { continue };
            match master.role().alternate.filter(|ranges| *ranges != stated) {
                Some(ranges) => {
                    master.variant.alternate = Some(ranges::plain(&ranges, axes));
                    drawings[blank].variant.alternate = None;
                }
                None => drawings[blank].purpose = Purpose::Side,
            }
        }
    }

    /// The variant of the glyph `base` that a component in `host` draws.
    pub fn variant_for(&self, base: &Name, host: &Drawing) -> Result<Variant> {
        let drawings = self.drawings(base)?;
        let mut variant = Variant::default();
        if let Some((entry, _)) = host.variant.palette {
            let hidden = self.family.fonts[host.site.0].lib.get(SKIP_EXPORT);
            let is_exported = hidden.is_none_or(|list| list.strings().all(|name| name != base));
            let has_colour =
                |d: &&Drawing| d.site.0 == host.site.0 && d.role().palette_index == Some(entry);
            let first = drawings.iter().find(has_colour).filter(|_| is_exported);
            variant.palette = first.and_then(|drawing| drawing.variant.palette);
        } else if let Some(wanted) = &host.variant.alternate {
            let built = drawings.iter().filter(|drawing| drawing.interpolates());
            let offered = built.filter_map(|drawing| drawing.variant.alternate.as_ref());
            variant.alternate = ranges::covering(offered, wanted).cloned();
        }
        Ok(variant)
    }

    /// The drawings that a variant is interpolated from, with their locations. A master that has no
    /// layer for an alternate lends it its own drawing.
    pub fn sources(
        &self,
        name: &Name,
        variant: &Variant,
        part: usize,
    ) -> Result<Vec<(&Drawing, &NormalizedLocation)>> {
        let drawings = self.drawings(name)?;
        let own = drawings.iter().filter(|d| d.interpolates() && d.variant == *variant);
        let lent = drawings.iter().filter(|d| {
            variant.alternate.is_some()
                && d.purpose == Purpose::Master
                && d.variant == Variant::default()
        });
        let mut ordered: Vec<_> = own.chain(lent).collect();
        ordered.sort_by_key(|drawing| drawing.purpose != Purpose::Master);
        let mut sources = Vec::<(&Drawing, &NormalizedLocation)>::new();
        for drawing in ordered {
            for place in drawing.places.iter().filter(|place| place.part == part) {
                if sources.iter().all(|(_, location)| **location != place.location) {
                    sources.push((drawing, &place.location));
                }
            }
        }
        Ok(sources)
    }

    /// What a variant of a glyph is mixed from at a place.
    pub fn shares_at(&self, name: &Name, variant: &Variant, place: &Place) -> Result<Shares<'_>> {
        let sources = self.sources(name, variant, place.part)?;
        if let Some((drawing, _)) = sources.iter().find(|(_, at)| **at == place.location) {
            return Ok(vec![(*drawing, 1.0)]);
        }
        let locations: Vec<_> = sources.iter().map(|(_, location)| (*location).clone()).collect();
        let Ok(model) = VariationModel::new(&locations) else {
            return Ok(Vec::from_iter(sources.first().map(|(drawing, _)| (*drawing, 1.0))));
        };
        let shares =
            sources.iter().map(|(drawing, _)| *drawing).zip(model.weights(&place.location));
        Ok(shares.filter(|(_, weight)| *weight != 0.0).collect())
    }

    /// The layers of a smart glyph in the master of `host`. There are none if it does not vary.
    pub fn smart_shares(&self, component: &Component, host: &Drawing) -> Result<Shares<'_>> {
        let takes_part = |drawing: &&Drawing| {
            drawing.site.0 == host.site.0
                && (self.is_default_layer(drawing.site) || drawing.purpose == Purpose::Pole)
        };
        let layers: Vec<_> = self.drawings(&component.base)?.iter().filter(takes_part).collect();
        let [first, _, ..] = layers[..] else { return Ok(Vec::new()) };
        let axes = first.glyph.extras.as_ref().map_or(&[][..], |e| &e.properties.smart_axes);
        let roles: Vec<_> = layers.iter().map(|drawing| drawing.role()).collect();
        let weights = punchcut_glyphs::smart_weights(axes, &Vec::from_iter(&roles), component)?;
        Ok(layers.into_iter().zip(weights).collect())
    }

    /// What a component in `host` draws. There are no shares if its base does not exist.
    pub fn shares(&self, component: &Component, host: &Drawing) -> Result<Shares<'_>> {
        let base = &component.base;
        let smart = self.smart_shares(component, host)?;
        if !smart.is_empty() {
            return Ok(smart);
        }
        let beside = self.at(base, host.site)?;
        let shares = match host.places.first() {
            _ if beside.is_some() && host.purpose == Purpose::Side && !self.is_glyphs => Vec::new(),
            Some(place) => self.shares_at(base, &self.variant_for(base, host)?, place)?,
            None => Vec::new(),
        };
        let master = (host.site.0, self.family.fonts[host.site.0].default_layer_index);
        let nearest = beside.or(self.at(base, master)?).map(|drawing| (drawing, 1.0));
        Ok(if shares.is_empty() { Vec::from_iter(nearest) } else { shares })
    }
}

/// In a UFO family, an empty drawing takes no part if the default master's has a shape.
fn set_blanks_aside(drawings: &mut [Drawing]) {
    const NOT_SPARSE: &str = "com.github.googlei18n.ufo2ft.instantiator.emptyNotSparse";
    let is_empty = |glyph: &Glyph| glyph.contours.is_empty() && glyph.components.is_empty();
    let is_default =
        |d: &Drawing| d.interpolates() && d.places.iter().any(|p| p.location.is_default());
    if drawings.iter().any(|drawing| is_default(drawing) && !is_empty(&drawing.glyph)) {
        for drawing in drawings.iter_mut().filter(|drawing| !is_default(drawing)) {
            if is_empty(&drawing.glyph) && !drawing.glyph.lib.contains_key(NOT_SPARSE) {
                drawing.purpose = Purpose::Side;
            }
        }
    }
}
