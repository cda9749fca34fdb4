//! The `propagateAnchors` filter: composites take the anchors of their components.

use kurbo::Vec2;
use punchcut_glyphdata::GlyphData;
use punchcut_model::{Anchor, Glyph, Map, Name, Result, Set, Value, keys};
use punchcut_outline::anchors::{InheritedAnchor, Kind, Offer, inherit, own_anchors};
use rayon::prelude::*;

use super::{Drawings, GlyphSet, Step};
use crate::job::Job;
use crate::prepare::{Categories, Category};

const ORIGIN: &str = "*origin";
const COMPONENT_INFO: &str = "com.schriftgestaltung.Glyphs.ComponentInfo";
const CATEGORY: &str = "com.schriftgestaltung.Glyphs.category";
const SUB_CATEGORY: &str = "com.schriftgestaltung.Glyphs.subCategory";

/// If the sources have no categories, they are guessed from glyph names and then settled by which
/// glyphs end up with anchors.
pub(super) fn propagate(
    job: &Job<'_>,
    set: &mut GlyphSet,
    step: &Step<'_>,
    categories: &mut Categories,
) -> Result<()> {
    let guessed = if job.setting(keys::CATEGORIES).is_none() {
        guess_categories(set)
    } else {
        Categories::default()
    };
    let known = if guessed.is_empty() { &*categories } else { &guessed };
    let offers_in = |master| {
        let mut walk = Walk { job, set, categories: known, master, offers: Map::default() };
        for (name, _) in set.0.iter().filter(|(_, drawings)| drawings.in_master(master).is_some()) {
            walk.offer(name);
        }
        walk.offers
    };
    let offers: Vec<_> = (0..job.masters.len()).into_par_iter().map(offers_in).collect();
    if !guessed.is_empty() {
        let settled = |(name, offer): (&Name, &Offer)| {
            Some((name.clone(), final_category(guessed.get(name), offer)?))
        };
        *categories = offers[0].iter().filter_map(settled).collect();
    }
    let chosen = with_components(set, set.0.values().filter(|drawings| step.includes(drawings)));
    set.replace_each(|_, master, glyph| {
        let offer = offers[master].get(&glyph.name);
        let offer = offer.filter(|_| !glyph.components.is_empty() && chosen.contains(&glyph.name));
        offer.map(|offer| offer.check_size(&glyph.name)).transpose()?;
        Ok(offer.map(|offer| with_anchors(glyph, &offer.anchors)))
    })
}

struct Walk<'a> {
    job: &'a Job<'a>,
    set: &'a GlyphSet,
    categories: &'a Categories,
    master: usize,
    offers: Map<Name, Offer>,
}

impl Walk<'_> {
    fn offer(&mut self, name: &Name) -> Option<&Offer> {
        if !self.offers.contains_key(name) {
            let drawings = self.set.0.get(name)?;
            let drawn = drawings.in_master(self.master).map(|drawing| drawing.glyph.clone());
            let glyph = drawn.or_else(|| drawings.at(self.job, self.master).ok())?;
            let offer = inherit(
                &glyph,
                from_origin(own_anchors(&glyph)),
                self.kind(drawings),
                |index, part| {
                    let mut offer = self.offer(&part.base)?.clone();
                    chosen_anchor(&glyph, index).inspect(|chosen| offer.stack_on(chosen));
                    offer.anchors.sort_by(|a, b| a.name.cmp(&b.name));
                    Some(offer)
                },
            );
            self.offers.insert(name.clone(), offer);
        }
        self.offers.get(name)
    }

    fn kind(&self, drawings: &Drawings) -> Kind {
        let glyph = drawings.default();
        let category = self.categories.get(&glyph.name);
        let attaches = || glyph.anchors.iter().any(|anchor| anchor.name.starts_with('_'));
        Kind {
            is_mark: category == Some(&Category::Mark)
                || (self.categories.is_empty() && attaches()),
            is_ligature: category == Some(&Category::Ligature),
        }
    }
}

/// Anchors are measured from the `*origin` anchor, if there is one.
fn from_origin(mut anchors: Vec<InheritedAnchor>) -> Vec<InheritedAnchor> {
    let origin = anchors
        .iter()
        .find(|anchor| anchor.name == ORIGIN)
        .map_or(Vec2::ZERO, |anchor| anchor.at.to_vec2());
    anchors.retain(|anchor| anchor.name != ORIGIN);
    anchors.iter_mut().for_each(|anchor| anchor.at -= origin);
    anchors
}

/// The anchor that the designer attached a component to.
fn chosen_anchor(glyph: &Glyph, component: usize) -> Option<&str> {
    let is_for_it =
        |entry: &&Value| entry.get("index").and_then(Value::as_integer) == Some(component as i64);
    glyph.lib.get(COMPONENT_INFO)?.items().iter().find(is_for_it)?.get("anchor")?.as_str()
}

fn with_components<'a>(set: &'a GlyphSet, glyphs: impl Iterator<Item = &'a Drawings>) -> Set<Name> {
    let (mut pending, mut names) = (glyphs.collect::<Vec<_>>(), Set::default());
    while let Some(drawings) = pending.pop() {
        if names.insert(drawings.default().name.clone()) {
            pending.extend(drawings.bases().filter_map(|base| set.0.get(base)));
        }
    }
    names
}

fn with_anchors(glyph: &Glyph, anchors: &[InheritedAnchor]) -> Glyph {
    let to_anchor = |inherited: &InheritedAnchor| {
        let mut anchor = Anchor::new(inherited.name.clone(), inherited.at.x, inherited.at.y);
        anchor.identifier = glyph
            .anchors
            .iter()
            .find(|own| own.name == inherited.name)
            .and_then(|own| own.identifier.clone());
        anchor
    };
    let mut changed = glyph.clone();
    changed.anchors = anchors.iter().map(to_anchor).collect();
    changed
}

fn guess_categories(set: &GlyphSet) -> Categories {
    let data = GlyphData::default();
    let guess = |(name, drawings): (&Name, &Drawings)| {
        let glyph = drawings.default();
        let info = data.info(name, &glyph.unicodes);
        let stated =
            |key| glyph.lib.get(key).and_then(Value::as_str).filter(|text| !text.is_empty());
        match (stated(CATEGORY).or(info.category), stated(SUB_CATEGORY).or(info.sub_category)?) {
            (Some("Mark"), "Nonspacing" | "Spacing Combining") => {
                Some((name.clone(), Category::Mark))
            }
            (_, "Ligature") => Some((name.clone(), Category::Ligature)),
            _ => None,
        }
    };
    set.0.iter().filter_map(guess).collect()
}

fn final_category(guess: Option<&Category>, offer: &Offer) -> Option<Category> {
    let takes_marks =
        offer.anchors.iter().any(|anchor| !anchor.name.is_empty() && !anchor.name.starts_with('_'));
    match guess {
        Some(Category::Mark) => Some(Category::Mark),
        _ => takes_marks.then(|| guess.copied().unwrap_or(Category::Base)),
    }
}
