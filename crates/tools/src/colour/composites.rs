//! Gives composites the palette layers of their components.

use punchcut_model::keys::COLOR_LAYERS;
use punchcut_model::{Contour, Diagnostics, Family, Font, Glyph, Map, Name, Result, Set, Value};
use punchcut_outline::{Shape, placed};

use super::palette::{self, Colour, PaletteLayer, TEXT_COLOUR};
use crate::Selection;
use crate::measure::find;

/// A palette layer as the glyphs that use its glyph see it.
#[derive(Clone)]
struct Offer {
    colour: u16,
    /// Its UFO layer.
    name: Option<Name>,
    /// Whether a component reaches it. In Glyphs one finds only the first layer of a colour.
    is_reachable: bool,
    ink: Vec<Contour>,
}

/// Adds layers to the chosen composites that have none, where a component has some. `plain` is the
/// family as it is built. Returns their names.
pub fn add_to_composites(
    family: &mut Family,
    plain: &Family,
    selection: &Selection,
    warnings: &Diagnostics,
) -> Result<Vec<Name>> {
    let mut changed = Vec::new();
    for master in super::chosen_fonts(family, selection)? {
        let font = family.fonts[master].clone();
        let chosen = selection.glyph_names(font.default_layer().names().cloned().collect())?;
        let is_glyphs = palette::is_glyphs_source(family);
        let (offers, added) = Default::default();
        let mut walk = Walk {
            font: &font,
            plain: &plain.fonts[master],
            is_glyphs,
            chosen: &chosen,
            offers,
            added,
        };
        for name in &chosen {
            // This refuses a cycle, and components that nest too deep to walk.
            Shape::of_glyph(find(font.default_layer(), name)?, font.default_layer())?;
            walk.offers(name)?;
        }
        for (name, layers) in walk.added {
            if palette::add_layers(family, master, &name, layers, warnings)? {
                changed.push(name);
            }
        }
    }
    Ok(changed)
}

struct Walk<'a> {
    font: &'a Font,
    plain: &'a Font,
    is_glyphs: bool,
    chosen: &'a Set<Name>,
    offers: Map<Name, Vec<Offer>>,
    added: Map<Name, Vec<PaletteLayer>>,
}

impl Walk<'_> {
    fn offers(&mut self, name: &Name) -> Result<Vec<Offer>> {
        if !self.offers.contains_key(name) {
            let glyph = find(self.font.default_layer(), name)?;
            let offers = match self.plain.lib.get(COLOR_LAYERS).and_then(|all| all.get(name)) {
                Some(Value::Array(list)) => self.existing(glyph, list)?,
                _ if self.chosen.contains(name) && !palette::has_layers(self.font, glyph) => {
                    self.inherit(glyph)?
                }
                _ => Vec::new(),
            };
            self.offers.insert(name.clone(), offers);
        }
        Ok(self.offers[name].clone())
    }

    fn ink(&self, name: &str) -> Result<Vec<Contour>> {
        let layer = self.plain.default_layer();
        Ok(Shape::of_glyph(find(layer, name)?, layer)?.contours().to_vec())
    }

    fn existing(&self, glyph: &Glyph, list: &[Value]) -> Result<Vec<Offer>> {
        let mut layers = palette::mapped_layers(self.font, glyph).into_iter();
        let mut offers = Vec::<Offer>::new();
        for entry in list {
            let [Value::String(part), index] = entry.items() else { continue };
            let colour = index.as_integer().unwrap_or_default() as u16;
            let name = layers.next().map(|(layer, _)| layer.name.clone());
            let is_reachable = name.is_some() || offers.iter().all(|other| other.colour != colour);
            offers.push(Offer { colour, name, is_reachable, ink: self.ink(part)? });
        }
        Ok(offers)
    }

    fn inherit(&mut self, glyph: &Glyph) -> Result<Vec<Offer>> {
        let mut parts = Vec::new();
        for component in &glyph.components {
            parts.push((component, self.offers(&component.base)?));
        }
        if parts.iter().all(|(_, offers)| offers.is_empty()) {
            return Ok(Vec::new());
        }
        // What has no colour of its own is drawn in that of the text.
        let uncoloured = |ink| Offer { colour: TEXT_COLOUR, name: None, is_reachable: false, ink };
        let mut stack = Vec::<(Offer, PaletteLayer)>::new();
        if !glyph.contours.is_empty() {
            let layer = PaletteLayer::new(Colour::Listed(TEXT_COLOUR));
            stack.push((
                uncoloured(glyph.contours.clone()),
                PaletteLayer { contours: glyph.contours.clone(), ..layer },
            ));
        }
        for (component, mut offers) in parts {
            if offers.is_empty() {
                offers.push(uncoloured(self.ink(&component.base)?));
            }
            for offer in offers {
                let ink: Vec<_> =
                    offer.ink.iter().map(|c| placed(c, component.transform)).collect();
                let alike = |(other, _): &(Offer, _)| {
                    (other.colour, &other.name) == (offer.colour, &offer.name)
                };
                let uncovered = |&at: &usize| {
                    !stack[at + 1..].iter().any(|(above, _)| super::overlap(&above.ink, &ink))
                };
                let is_first = !stack.iter().any(alike);
                let at = stack.iter().rposition(alike).filter(uncovered).unwrap_or_else(|| {
                    let layer = PaletteLayer::new(Colour::Listed(offer.colour));
                    let is_reachable = is_first && (self.is_glyphs || offer.name.is_some());
                    let own = Offer { is_reachable, ink: Vec::new(), ..offer.clone() };
                    stack.push((own, PaletteLayer { name: offer.name.clone(), ..layer }));
                    stack.len() - 1
                });
                let (own, layer) = &mut stack[at];
                match offer.is_reachable && (self.is_glyphs || own.is_reachable) {
                    true => layer.components.push(component.clone()),
                    false => layer.contours.extend(ink.clone()),
                }
                own.ink.extend(ink);
            }
        }
        let (offers, layers) = stack.into_iter().unzip();
        self.added.insert(glyph.name.clone(), layers);
        Ok(offers)
    }
}
