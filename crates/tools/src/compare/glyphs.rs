//! The glyphs that look different in two fonts.

use kurbo::{BezPath, PathEl};
use punchcut_model::for_display;
use rayon::prelude::*;

use super::{Fonts, InkChange, paints};
use crate::Selection;
use crate::face::Id;

pub(super) struct GlyphChange {
    pub name: String,
    /// The glyph in the old font and in the new one.
    pub ids: [Option<Id>; 2],
    /// What changed at every location.
    pub details: Vec<String>,
    /// The most visible first.
    pub places: Vec<Place>,
}

/// How a glyph changed at one location.
pub(super) struct Place {
    pub location: usize,
    pub details: Vec<String>,
    weight: f64,
}

impl GlyphChange {
    pub fn kind(&self) -> &'static str {
        match self.ids {
            [None, _] => "added",
            [_, None] => "removed",
            _ => "modified",
        }
    }

    fn weight(&self) -> f64 {
        self.places.first().map_or(0.0, |place| place.weight)
    }
}

pub(super) fn changes(
    fonts: &Fonts<'_>,
    selection: &Selection,
    tolerance: f64,
) -> Vec<GlyphChange> {
    let [old, new] = fonts.sides.each_ref().map(|side| side.face);
    let mut pairs: Vec<[Option<Id>; 2]> =
        (0..new.glyph_count()).map(|id| [fonts.pairing.partner(1, id), Some(id)]).collect();
    pairs.extend(fonts.pairing.single(0).into_iter().map(|id| [Some(id), None]));
    let compare = |ids: [Option<Id>; 2]| {
        let names = [ids[1].map(|id| new.glyph_name(id)), ids[0].map(|id| old.glyph_name(id))];
        if !names.iter().flatten().any(|name| selection.has_glyph(name)) {
            return None;
        }
        let name = if new.has_names { names[0].or(names[1]) } else { names[1].or(names[0]) }?;
        let mut change = GlyphChange { name: name.into(), ids, details: vec![], places: vec![] };
        fill_in(&mut change, fonts, tolerance);
        (!change.places.is_empty() || !change.details.is_empty()).then_some(change)
    };
    let mut all: Vec<_> = pairs.into_par_iter().filter_map(compare).collect();
    all.sort_by(|a, b| b.weight().total_cmp(&a.weight()));
    all
}

fn fill_in(change: &mut GlyphChange, fonts: &Fonts<'_>, tolerance: f64) {
    let [Some(old), Some(new)] = change.ids else {
        let side = usize::from(change.ids[0].is_none());
        let outline = change.ids[side].map(|id| fonts.sides[side].outline(id, 0));
        let ink = InkChange::between(&BezPath::new(), &outline.unwrap_or_default(), fonts.em);
        let (details, weight) = (vec![change.kind().into()], ink.weight(0.0, fonts.em));
        return change.places.push(Place { location: 0, details, weight });
    };
    if paints::steps(fonts, 0, old) != paints::steps(fonts, 1, new) {
        change.details.push("colour layers changed".into());
    }
    for location in 0..fonts.locations.len() {
        let [before, after] = [(0, old), (1, new)].map(|(side, id)| {
            (fonts.sides[side].outline(id, location), fonts.sides[side].advance(id, location))
        });
        let ink = match are_near(&before.0, &after.0, tolerance) {
            true => InkChange::default(),
            false => InkChange::between(&before.0, &after.0, fonts.em),
        };
        let mut details = Vec::new();
        if (before.1 - after.1).abs() > fonts.slack(location) {
            details.push(format!("width {} → {}", for_display(before.1), after.1));
        }
        if ink.depth > tolerance {
            details.push(format!("outline differs by up to {:.0} units", ink.depth.max(1.0)));
        }
        if !details.is_empty() {
            let weight = ink.weight(after.1 - before.1, fonts.em);
            change.places.push(Place { location, details, weight });
        }
    }
    change.places.sort_by(|a, b| b.weight.total_cmp(&a.weight));
}

/// Whether two outlines match point for point, to within `tolerance`. Most do, and this is quick.
fn are_near(old: &BezPath, new: &BezPath, tolerance: f64) -> bool {
    let near = |a: &kurbo::Point, b: &kurbo::Point| a.distance_squared(*b) <= tolerance * tolerance;
    let match_up = |pair: (&PathEl, &PathEl)| match pair {
        (PathEl::MoveTo(a), PathEl::MoveTo(b)) | (PathEl::LineTo(a), PathEl::LineTo(b)) => {
            near(a, b)
        }
        (PathEl::QuadTo(a, b), PathEl::QuadTo(c, d)) => near(a, c) && near(b, d),
        (PathEl::CurveTo(a, b, c), PathEl::CurveTo(d, e, f)) => {
            near(a, d) && near(b, e) && near(c, f)
        }
        (a, b) => a == b,
    };
    old.elements().len() == new.elements().len()
        && old.elements().iter().zip(new.elements()).all(match_up)
}
