//! The texts that two fonts set differently: with other glyphs, kerning or marks.

use punchcut_model::Map;
use rayon::prelude::*;
use skrifa::Tag;

use super::{Fonts, Side, texts};
use crate::Selection;
use crate::face::Id;
use crate::face::shaping::{Placed, Run, Shaper, Text};

/// Shaping reads only these, besides advances. A change of an advance is that of a glyph.
const SHAPING_TABLES: [&[u8; 4]; 9] =
    [b"cmap", b"GDEF", b"GSUB", b"GPOS", b"kern", b"kerx", b"morx", b"fvar", b"avar"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    Glyphs,
    Kerning,
    Marks,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Glyphs => "shaping",
            Self::Kerning => "spacing",
            Self::Marks => "marks",
        }
    }
}

/// The first way in which a text differs.
pub(super) struct Word {
    pub kind: Kind,
    pub text: Text,
    pub location: usize,
    pub runs: [Run; 2],
    pub summary: String,
    /// How far something moved, in units.
    pub amount: f64,
    /// The old and the new offset to the side of what moved.
    pub offsets: [f64; 2],
    /// The old and the new glyphs at which the text differs. Words that share them are one change.
    pub cause: [Vec<Id>; 2],
}

impl Word {
    /// The largest change is shown, in the simplest text that has it.
    fn rank(&self) -> impl Ord + use<'_> {
        let Text { characters, switches } = &self.text;
        let effort = switches.features.len() + usize::from(switches.language.is_some());
        (self.kind, -self.amount as i64, effort, characters.len(), &self.text, self.location)
    }
}

fn shapes_alike(fonts: &Fonts<'_>) -> bool {
    let [old, new] = fonts.sides.each_ref().map(|side| side.face);
    let is_same = |tag: &&[u8; 4]| {
        let [a, b] = [old, new].map(|face| face.font.table_data(Tag::new(tag)));
        a.map(|data| data.as_bytes()) == b.map(|data| data.as_bytes())
    };
    old.names == new.names && old.em == new.em && SHAPING_TABLES.iter().all(is_same)
}

pub(super) fn changes(fonts: &Fonts<'_>, selection: &Selection) -> Vec<Word> {
    if shapes_alike(fonts) {
        return Vec::new();
    }
    let texts = texts::all(fonts);
    let mut jobs = Vec::new();
    for location in 0..fonts.locations.len() {
        jobs.extend(texts.chunks(8192).map(|chunk| (location, chunk)));
    }
    let try_texts = |(location, texts): (usize, &[Text])| {
        let mut shapers = fonts.sides.each_ref().map(|side| Shaper::new(&side.styles[location]));
        let is_tried = |text: &&Text| {
            fonts.locations[location].is_main || text.characters.chars().count() == 1
        };
        let mut found = Vec::new();
        for text in texts.iter().filter(is_tried) {
            let runs = shapers.each_mut().map(|shaper| shaper.shape(text));
            found.extend(compare(fonts, text, location, runs));
        }
        found
    };
    let found: Vec<Word> = jobs.into_par_iter().flat_map_iter(try_texts).collect();

    let mut by_cause = Map::<(Kind, [Vec<Id>; 2]), Word>::default();
    for word in found {
        let is_chosen = |side: usize| {
            let face = fonts.sides[side].face;
            word.cause[side].iter().any(|&id| selection.has_glyph(face.glyph_name(id)))
        };
        let key = (word.kind, word.cause.clone());
        let is_best = by_cause.get(&key).is_none_or(|known| word.rank() < known.rank());
        if is_best && (is_chosen(0) || is_chosen(1)) {
            by_cause.insert(key, word);
        }
    }
    let mut words: Vec<Word> = by_cause.into_values().collect();
    words.sort_by(|a, b| a.rank().cmp(&b.rank()));
    words
}

pub(super) fn names(side: &Side<'_>, ids: &[Id]) -> String {
    let all: Vec<_> = ids.iter().map(|&id| side.face.glyph_name(id)).collect();
    if all.is_empty() { "nothing".into() } else { all.join(" ") }
}

fn compare(fonts: &Fonts<'_>, text: &Text, location: usize, runs: [Run; 2]) -> Option<Word> {
    let [old, new] = &runs;
    let is_same = |(a, b): &(&Placed, &Placed)| fonts.pairing.partner(0, a.id) == Some(b.id);
    let same_start = old.glyphs.iter().zip(&new.glyphs).take_while(is_same).count();
    if same_start == old.glyphs.len() && same_start == new.glyphs.len() {
        return moved(fonts, text, location, runs);
    }
    let [old, new] = [old, new].map(|run| &run.glyphs[same_start..]);
    let same_end = old.iter().rev().zip(new.iter().rev()).take_while(is_same).count();
    let cause =
        [old, new].map(|all| Vec::from_iter(all[..all.len() - same_end].iter().map(|g| g.id)));
    let [before, after] = [0, 1].map(|side| names(&fonts.sides[side], &cause[side]));
    let (kind, text, summary) = (Kind::Glyphs, text.clone(), format!("{before} → {after}"));
    Some(Word { kind, text, location, runs, summary, amount: 0.0, offsets: [0.0; 2], cause })
}

/// Where a glyph is from another, such that a changed advance does not count again.
struct Gap {
    kind: Kind,
    /// Places in the run. The gap at an end of the run has only one glyph.
    between: [Option<usize>; 2],
    offset: kurbo::Vec2,
}

/// Each mark from its base, and each other glyph from the end of the one to its left.
fn gaps(side: &Side<'_>, location: usize, run: &Run, is_mark: &[bool]) -> Vec<Gap> {
    let origin = |index: usize| {
        kurbo::Vec2::new(run.glyphs[index].x.into(), run.glyphs[index].y.into()) * side.scale
    };
    let mut all = Vec::new();
    let (mut left, mut pen) = (None, kurbo::Vec2::ZERO);
    for index in 0..run.glyphs.len() {
        if is_mark[index] {
            let base = match run.is_right_to_left {
                true => (index..run.glyphs.len()).find(|&other| !is_mark[other]),
                false => left,
            };
            let offset = origin(index) - base.map_or(kurbo::Vec2::ZERO, origin);
            all.push(Gap { kind: Kind::Marks, between: [base, Some(index)], offset });
        } else {
            let offset = origin(index) - pen;
            all.push(Gap { kind: Kind::Kerning, between: [left, Some(index)], offset });
            (left, pen) = (Some(index), origin(index));
            pen.x += side.advance(run.glyphs[index].id, location);
        }
    }
    let offset = kurbo::Vec2::new(f64::from(run.width) * side.scale - pen.x, 0.0);
    all.push(Gap { kind: Kind::Kerning, between: [left, None], offset });
    all
}

/// The gap that changed most in two runs of the same glyphs.
fn moved(fonts: &Fonts<'_>, text: &Text, location: usize, runs: [Run; 2]) -> Option<Word> {
    let new = &fonts.sides[1];
    let is_mark: Vec<bool> =
        runs[1].glyphs.iter().map(|g| new.is_mark.get(g.id as usize) == Some(&true)).collect();
    let [before, after] =
        [0, 1].map(|side| gaps(&fonts.sides[side], location, &runs[side], &is_mark));
    let change = |(old, new): &(&Gap, &Gap)| {
        let shift = new.offset - old.offset;
        shift.x.abs().max(shift.y.abs())
    };
    let largest = before.iter().zip(&after).max_by(|a, b| change(a).total_cmp(&change(b)))?;
    let (amount, (old, gap)) = (change(&largest), largest);
    // A mark's place comes from two anchors, each of them rounded.
    let slack = fonts.slack(location);
    if amount <= if gap.kind == Kind::Marks && slack > 1.0 { slack + 1.0 } else { slack } {
        return None;
    }
    let mut places: Vec<usize> = gap.between.into_iter().flatten().collect();
    if gap.kind == Kind::Kerning && runs[1].is_right_to_left {
        places.reverse();
    }
    let cause =
        runs.each_ref().map(|run| Vec::from_iter(places.iter().map(|&at| run.glyphs[at].id)));
    let is_level = gap.kind == Kind::Kerning && old.offset.y == gap.offset.y;
    let [was, is] = [old.offset, gap.offset].map(|offset| match is_level {
        true => format!("{:.0}", offset.x),
        false => format!("({:.0}, {:.0})", offset.x, offset.y),
    });
    let summary = format!("{}: {was} → {is}", names(new, &cause[1]));
    let (kind, text, offsets) = (gap.kind, text.clone(), [old.offset.x, gap.offset.x]);
    Some(Word { kind, text, location, runs, summary, amount, offsets, cause })
}
