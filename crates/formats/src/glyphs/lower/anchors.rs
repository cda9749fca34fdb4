//! Composites take the anchors of their components, by the rules of Glyphs.

use std::sync::Arc;

use kurbo::{Affine, Point, Vec2};
use punchcut_model::keys::{FILTERS, OBJECT_LIBS};
use punchcut_model::{
    Anchor, Axis, Component, Design, Dict, Glyph, Name, NormalizedLocation, User, Value,
};
use punchcut_variation::VariationModel;
use rayon::prelude::*;

use super::sheet::{Drawing, Sheet, Sheets};
use super::smart;
use crate::glyphs::design::axes::Declared;
use crate::glyphs::document::{Document, LayerEntry};

/// An anchor with its user data, which holds the context of a contextual one.
#[derive(Clone)]
struct Mark {
    name: Name,
    at: Point,
    data: Option<Arc<Value>>,
}

/// What a drawing offers to those that use it.
#[derive(Clone, Default)]
struct Offer {
    marks: Vec<Mark>,
    /// How many letters of a ligature it stands for.
    letters: usize,
}

struct Propagator<'s, 'a> {
    document: &'s Document,
    sheets: &'s Sheets<'a>,
    /// By glyph and drawing.
    offers: Vec<Vec<Offer>>,
}

pub fn propagate(document: &Document, sheets: &mut Sheets<'_>) {
    let mut propagator =
        Propagator { document, sheets, offers: vec![Vec::new(); sheets.all.len()] };
    for group in [&sheets.simple].into_iter().chain(&sheets.composites) {
        let offers_of = |&index: &usize| {
            let sheet = &sheets.all[index];
            sheet.drawings.iter().map(|drawing| propagator.offer(sheet, drawing)).collect()
        };
        let offers: Vec<Vec<_>> = group.par_iter().with_min_len(64).map(offers_of).collect();
        group.iter().zip(offers).for_each(|(&index, offers)| propagator.offers[index] = offers);
    }
    let mut offers = propagator.offers;
    for &index in sheets.composites.iter().flatten() {
        for (drawing, offer) in
            sheets.all[index].drawings.iter_mut().zip(std::mem::take(&mut offers[index]))
        {
            let role = &drawing.layer.role;
            if drawing.layer.is_master || (role.palette_index.is_none() && !role.painted) {
                set_anchors(&mut drawing.glyph, offer.marks);
            }
        }
    }
}

/// ufo2ft's filter would propagate a second time, by other rules.
pub fn drop_filter(lib: &mut Dict) {
    if let Some(Value::Array(filters)) = lib.get_mut(FILTERS) {
        filters.retain(|filter| {
            filter.get("name").and_then(Value::as_str) != Some("propagateAnchors")
        });
    }
}

fn own_marks(glyph: &Glyph) -> impl Iterator<Item = Mark> {
    glyph.anchors.iter().map(|anchor| {
        let data = anchor.identifier.as_ref().and_then(|id| glyph.lib.get(OBJECT_LIBS)?.get(id));
        Mark {
            name: anchor.name.clone(),
            at: Point::new(anchor.x, anchor.y),
            data: data.cloned().map(Arc::new),
        }
    })
}

fn set_anchors(glyph: &mut Glyph, marks: Vec<Mark>) {
    let mut libs = Dict::default();
    let anchor = |(index, mark): (usize, Mark)| {
        let mut anchor = Anchor::new(mark.name, mark.at.x, mark.at.y);
        if let Some(data) = mark.data {
            let identifier = anchor.identifier.insert(format!("anchor.{index}").into());
            libs.insert(identifier.clone(), Arc::unwrap_or_clone(data));
        }
        anchor
    };
    glyph.anchors = marks.into_iter().enumerate().map(anchor).collect();
    match libs.is_empty() {
        true => glyph.lib.shift_remove(OBJECT_LIBS),
        false => glyph.lib.insert(OBJECT_LIBS.into(), libs.into()),
    };
}

fn put(marks: &mut Vec<Mark>, mark: Mark) {
    match marks.iter_mut().find(|other| other.name == mark.name) {
        Some(slot) => *slot = mark,
        None => marks.push(mark),
    }
}

fn is_cursive(name: &str) -> bool {
    name.starts_with("exit") || name.starts_with("entry")
}

impl Propagator<'_, '_> {
    fn offer(&self, sheet: &Sheet<'_>, drawing: &Drawing<'_>) -> Offer {
        let glyph = &drawing.glyph;
        if !glyph.anchors.is_empty() && sheet.info.category == Some("Mark") {
            return Offer { marks: own_marks(glyph).collect(), letters: 0 };
        }
        let is_ligature = sheet.info.sub_category == Some("Ligature");
        let mut attaches = glyph.anchors.iter().any(|anchor| anchor.name.starts_with('_'));
        let mut all = Offer::default();
        for (index, component) in glyph.components.iter().enumerate() {
            let Some(Offer { mut marks, letters }) = self.of_component(component, &drawing.layer)
            else {
                continue;
            };
            let chosen = component.extras.as_ref().and_then(|extras| extras.anchor.as_ref());
            if let Some(chosen) = chosen.filter(|_| index > 0) {
                stack_on(&mut marks, chosen);
            }
            let keeps_exit = |mark: &Mark| {
                (mark.name.starts_with('_') && mark.name != "_") || mark.name.starts_with("exit")
            };
            if !marks.iter().any(keeps_exit) {
                all.marks.retain(|mark| !mark.name.starts_with("exit"));
            }
            for mut mark in marks {
                let is_attaching = mark.name.starts_with('_');
                if (is_attaching && (index > 0 || attaches))
                    || (index > 0 && mark.name.starts_with("entry"))
                {
                    continue;
                }
                mark.transform(component.transform);
                if is_ligature && letters > 0 && !is_attaching && !is_cursive(&mark.name) {
                    let (stem, number) = mark.name.split_once('_').unwrap_or((&mark.name, "1"));
                    mark.name = format!(
                        "{stem}_{}",
                        all.letters.saturating_add(number.parse().unwrap_or(1))
                    )
                    .into();
                }
                attaches |= is_attaching;
                put(&mut all.marks, mark);
            }
            all.letters = all.letters.saturating_add(letters);
        }
        own_marks(glyph).for_each(|mark| put(&mut all.marks, mark));
        if all.letters == 0 {
            all.letters = count_letters(&all.marks, is_ligature);
        }
        for (own, opposite) in [("_bottom", "top"), ("_top", "bottom")] {
            if glyph.anchors.iter().any(|anchor| anchor.name == own) {
                all.marks
                    .retain(|mark| mark.name.strip_prefix('_').unwrap_or(&mark.name) != opposite);
            }
        }
        all
    }

    /// What the base glyph offers in the layer that corresponds to `layer`.
    fn of_component(&self, component: &Component, layer: &LayerEntry) -> Option<Offer> {
        let index = self.sheets.index(&component.base)?;
        let base = &self.sheets.all[index];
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
        let mut marks = match matching {
            Some(offer) => offer.marks.clone(),
            None => self.interpolated(index, role.intermediate.as_ref().map(|_| layer)?)?,
        };
        let shares = smart::shares(base, component, layer.master).unwrap_or_default();
        for mark in marks.iter_mut().filter(|_| !shares.is_empty()) {
            let term = |&(drawing, share): &(&Drawing<'_>, f64)| {
                let offer = find(&|other| other.id == drawing.layer.id)?;
                Some(offer.marks.iter().find(|other| other.name == mark.name)?.at.to_vec2() * share)
            };
            mark.at = shares.iter().map(term).sum::<Option<Vec2>>().map_or(mark.at, Vec2::to_point);
        }
        Some(Offer { marks, letters: same_id.or(in_master).map_or(0, |offer| offer.letters) })
    }

    /// The anchors of a glyph at an intermediate layer that it does not have.
    fn interpolated(&self, index: usize, target: &LayerEntry) -> Option<Vec<Mark>> {
        let sources = self.sheets.all[index].drawings.iter().zip(&self.offers[index]);
        let sources: Vec<_> = (sources.filter(|(drawing, _)| drawing.is_source()))
            .map(|(drawing, offer)| (self.location(&drawing.layer), offer))
            .collect();
        let (_, default) = sources.iter().find(|(location, _)| location.is_default())?;
        let target = self.location(target);
        let interpolate = |mark: &Mark| {
            let having = sources.iter().filter_map(|(location, offer)| {
                Some((
                    location.clone(),
                    offer.marks.iter().find(|other| other.name == mark.name)?.at,
                ))
            });
            let (locations, points): (Vec<_>, Vec<_>) = having.unzip();
            let weights = VariationModel::new(&locations).ok()?.weights(&target);
            let sum: Vec2 =
                points.iter().zip(weights).map(|(at, weight)| at.to_vec2() * weight).sum();
            Some(Mark { at: sum.to_point(), ..mark.clone() })
        };
        Some(default.marks.iter().filter_map(interpolate).collect())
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

/// A mark that sits on `top_2` passes its own `top` on under that name.
fn stack_on(marks: &mut [Mark], chosen: &Name) {
    let Some((stem, _)) = chosen.split_once('_') else { return };
    if marks.iter().any(|mark| mark.name.strip_prefix('_') == Some(stem))
        && let Some(mark) = marks.iter_mut().find(|mark| mark.name == stem)
    {
        mark.name = chosen.clone();
    }
}

fn count_letters(marks: &[Mark], is_ligature: bool) -> usize {
    let names = || marks.iter().map(|mark| &*mark.name);
    let numbered =
        names().filter(|name| !is_ligature && !name.starts_with('_') && !is_cursive(name));
    let count = |name: &str| {
        let number: u32 = name.split_once('_')?.1.parse().ok()?;
        Some(number as usize + usize::from(name.starts_with("caret")))
    };
    let is_base = !names().any(|name| name.starts_with('_'))
        && names().any(|name| name.starts_with(|c: char| c.is_ascii_alphabetic()));
    numbered.filter_map(count).fold(usize::from(is_base), usize::max)
}

impl Mark {
    /// A flip also swaps the sides in the name.
    fn transform(&mut self, transform: Affine) {
        let at = transform * self.at;
        self.at = Point::new((at.x * 1e6).round() / 1e6, (at.y * 1e6).round() / 1e6);
        let [a, b, c, d, ..] = transform.as_coeffs();
        if a > 0.0 && b == 0.0 && d >= 0.0 {
            return;
        }
        // The scales that are left once the rotation is undone. A half turn counts as two flips.
        let angle = (b + 0.0).atan2(a);
        let (sin, cos) = angle.sin_cos();
        let sign = if (angle.to_degrees() - 180.0).abs() < 0.001 { -1.0 } else { 1.0 };
        let [x, y] = [a * cos - c * sin, b * sin + d * cos].map(|scale| scale * sign < -1e-12);
        for (flips, one, other) in
            [(x, "left", "right"), (x, "exit", "entry"), (y, "bottom", "top")]
        {
            let (from, to) = if self.name.contains(one) { (one, other) } else { (other, one) };
            if flips {
                self.name = self.name.replace(from, to).into();
            }
        }
    }
}
