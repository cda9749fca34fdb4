//! Shares kerning out among lookups: by script, and by whether marks take part.
//!
//! Shapers run one script at a time, so a lookup for each keeps class tables small. Scripts that
//! are kerned against each other share a lookup.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use punchcut_model::Map;

use super::pairs::{Pairs, Side};
use crate::layout::classes::Members;
use crate::layout::generator::Generator;
use crate::layout::gpos::Kern;
use crate::layout::scripts::{Direction, Script, bidi_direction};
use crate::prepare::{Category, GlyphId};

/// Stand for all scripts of a direction when kerning is split by direction alone.
pub(super) fn direction_stand_in(direction: Direction) -> Script {
    match direction {
        Direction::Neutral => Script::COMMON,
        Direction::LeftToRight => Script(*b"Latn"),
        Direction::RightToLeft => Script(*b"Arab"),
    }
}

/// What is known of each glyph.
pub(super) struct Traits {
    /// The scripts that are not shared, with their directions and glyphs.
    scripts: Vec<(Script, Direction, Members)>,
    shared: Members,
    bidi: BTreeMap<Direction, Members>,
    marks: Members,
    by_script: bool,
}

impl Traits {
    pub fn new(
        generator: &Generator<'_>,
        known: &BTreeSet<Script>,
        by_script: bool,
        split_marks: bool,
    ) -> Self {
        let scripts_of = |character| -> Vec<Script> {
            match Script::of(character).direction() {
                _ if by_script => Script::all_of(character)
                    .into_iter()
                    .filter(|s| s.is_shared() || known.contains(s))
                    .collect(),
                Direction::Neutral => Vec::new(),
                direction => vec![direction_stand_in(direction)],
            }
        };
        let strong =
            |character| Some(bidi_direction(character)).filter(|&d| d != Direction::Neutral);
        let classifier = &generator.classifier;
        // Bidi classes are costly to find, and matter only beside text that runs right to left.
        let characters = generator.glyphs.cmap.keys();
        let mut directions = (known.iter().map(|script| script.direction()))
            .chain(characters.flat_map(|&c| [bidi_direction(c), Script::of(c).direction()]));
        let has_rtl = directions.any(|direction| direction == Direction::RightToLeft);
        let (classes, bidi) = rayon::join(
            || classifier.classify(scripts_of),
            || if has_rtl { classifier.classify(strong) } else { BTreeMap::new() },
        );
        let (shared, own): (Vec<_>, Vec<_>) =
            classes.into_iter().partition(|(script, _)| script.is_shared());
        let ids = || 0..generator.glyphs.len();
        Self {
            shared: ids()
                .map(|id| shared.iter().any(|c| c.1[id]) || !own.iter().any(|c| c.1[id]))
                .collect(),
            scripts: own
                .into_iter()
                .map(|(script, members)| (script, script.direction(), members))
                .collect(),
            bidi,
            by_script,
            marks: ids()
                .map(|id| split_marks && generator.is(id as GlyphId, Category::Mark) == Some(true))
                .collect(),
        }
    }

    /// Cuts one side of a pair into parts that are alike in direction and in being marks.
    fn parts(&self, glyphs: &[GlyphId], is_class: bool) -> impl Iterator<Item = Part> + use<> {
        let mut parts = BTreeMap::<_, Part>::new();
        for &id in glyphs {
            let at = usize::from(id);
            let own = self
                .scripts
                .iter()
                .enumerate()
                .filter(|(_, script)| script.2[at] && !self.shared[at]);
            let neutral = self.shared[at].then_some((None, Direction::Neutral));
            for (script, direction) in
                own.map(|(index, script)| (Some(index), script.1)).chain(neutral)
            {
                let is_mark = self.marks[at];
                let part = parts.entry((is_mark, direction)).or_insert_with(|| Part {
                    glyphs: Vec::new(),
                    is_class,
                    is_mark,
                    direction,
                    scripts: Vec::new(),
                    bidi: [false; 3],
                    loses_pairs: false,
                });
                part.glyphs.extend((part.glyphs.last() != Some(&id)).then_some(id));
                part.scripts.extend(script.filter(|script| !part.scripts.contains(script)));
                part.bidi[2] |= self.bidi.values().all(|members| !members[at]);
                for (seen, direction) in
                    part.bidi.iter_mut().zip([Direction::LeftToRight, Direction::RightToLeft])
                {
                    *seen |= self.bidi.get(&direction).is_some_and(|members| members[at]);
                }
            }
        }
        parts.into_values()
    }
}

pub(super) struct Part {
    pub glyphs: Vec<GlyphId>,
    pub is_class: bool,
    is_mark: bool,
    direction: Direction,
    /// Indices into [`Traits::scripts`]. Shared glyphs have none.
    scripts: Vec<usize>,
    /// Whether any glyph runs left to right in bidirectional text, right to left, and neither.
    bidi: [bool; 3],
    /// Whether pairs are left out because its own glyphs differ in that, as in fontmake.
    pub loses_pairs: bool,
}

/// The pairs of one lookup, each between two parts.
pub(super) struct Bucket {
    pub scripts: Vec<Script>,
    pub has_marks: bool,
    pub pairs: Vec<([usize; 2], Kern)>,
}

/// For each script, the lowest of the scripts that it shares a lookup with.
struct Unions(Vec<usize>);

impl Unions {
    fn join(&mut self, a: usize, b: usize) {
        let (low, high) = (self.0[a].min(self.0[b]), self.0[a].max(self.0[b]));
        if low != high {
            self.0.iter_mut().filter(|root| **root == high).for_each(|root| *root = low);
        }
    }
}

pub(super) fn split(pairs: &Pairs, traits: &Traits) -> (Vec<Part>, Vec<Bucket>) {
    let mut parts = Vec::new();
    let mut known = Map::<(usize, Side), Range<usize>>::default();
    let mut unions = [(); 2].map(|()| Unions((0..traits.scripts.len()).collect()));
    let mut kept = Vec::with_capacity(pairs.list.len());
    for &(sides, amount) in &pairs.list {
        let [firsts, seconds] = [0, 1].map(|side| {
            let cut = || {
                let start = parts.len();
                parts.extend(match sides[side] {
                    Side::Glyph(id) => traits.parts(&[id], false),
                    Side::Class(class) => traits.parts(&pairs.classes[side][class], true),
                });
                start..parts.len()
            };
            known.entry((side, sides[side])).or_insert_with(cut).clone()
        });
        for pair in firsts.flat_map(|first| seconds.clone().map(move |second| [first, second])) {
            let [a, b] = pair.map(|part| &parts[part]);
            if a.direction != b.direction && a.direction.min(b.direction) != Direction::Neutral {
                continue;
            }
            let has_marks = a.is_mark || b.is_mark;
            let mut scripts = a.scripts.iter().chain(&b.scripts).copied();
            let script = scripts.next();
            scripts.for_each(|other| {
                unions[usize::from(has_marks)].join(script.unwrap_or(other), other)
            });
            // Glyphs of opposite bidi classes never meet in one run of text. Splitting by direction
            // keeps such a pair for the sake of the other members of its classes.
            let [ltr, rtl] = [0, 1].map(|class| a.bidi[class] || b.bidi[class]);
            let is_tolerated = !traits.by_script && (a.bidi[2] || b.bidi[2] || a.bidi == b.bidi);
            if !(ltr && rtl) || is_tolerated {
                let right_to_left = a.direction.max(b.direction) == Direction::RightToLeft && !ltr;
                kept.push((script, has_marks, pair, Kern { amount, right_to_left }));
            } else {
                for index in pair {
                    let part = &mut parts[index];
                    part.loses_pairs |= part.bidi[0] && part.bidi[1] && part.glyphs.len() > 1;
                }
            }
        }
    }
    let mut buckets = BTreeMap::<_, Bucket>::new();
    for (script, has_marks, pair, kern) in kept {
        let roots = &unions[usize::from(has_marks)].0;
        let root = script.map(|script| roots[script]);
        let bucket = buckets.entry((root, has_marks)).or_insert_with(|| {
            let joined = traits.scripts.iter().zip(roots).filter(|(_, own)| Some(**own) == root);
            let scripts =
                joined.map(|(script, _)| script.0).chain(root.is_none().then_some(Script::COMMON));
            Bucket { scripts: scripts.collect(), has_marks, pairs: Vec::new() }
        });
        bucket.pairs.push((pair, kern));
    }
    (parts, buckets.into_values().collect())
}
