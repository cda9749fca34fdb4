//! Writes contextual rules as [chained sequence contexts], in whichever format is smallest.
//!
//! [chained sequence contexts]: https://learn.microsoft.com/typography/opentype/spec/chapter2#chained-sequence-context-format-1-simple-glyph-contexts

use std::collections::BTreeMap;

use punchcut_model::{Map, Set};
use write_fonts::tables::layout::{
    ChainedClassSequenceRule, ChainedClassSequenceRuleSet, ChainedSequenceContext,
    ChainedSequenceRule, ChainedSequenceRuleSet, ClassDef, CoverageTable, SequenceLookupRecord,
};
use write_fonts::types::GlyphId16;

use super::program::{Action, ContextRule, GlyphSet, Lookup, Rules};
use crate::prepare::GlyphId;

/// A run of rules is ended at this size, so that the offsets of its subtable reach.
const MOST_BYTES: usize = 48_000;

pub(super) fn glyph_ids(glyphs: &[GlyphId]) -> Vec<GlyphId16> {
    glyphs.iter().copied().map(GlyphId16::new).collect()
}

pub(super) fn coverage(glyphs: impl IntoIterator<Item = GlyphId>) -> CoverageTable {
    glyphs.into_iter().map(GlyphId16::new).collect()
}

pub(super) fn coverages<'a>(sets: impl IntoIterator<Item = &'a GlyphSet>) -> Vec<CoverageTable> {
    sets.into_iter().map(|set| coverage(set.iter().copied())).collect()
}

/// The three sequences of a rule as a font has them, in which the one before runs backwards.
fn sequences(rule: &ContextRule) -> [Vec<&GlyphSet>; 3] {
    let around = &rule.surroundings;
    [
        around.before.iter().rev().collect(),
        rule.input.iter().collect(),
        around.after.iter().collect(),
    ]
}

fn length(rule: &ContextRule) -> usize {
    rule.surroundings.before.len() + rule.input.len() + rule.surroundings.after.len()
}

/// The bytes of a rule with the offset to it, without any coverage or class table.
fn rule_size(rule: &ContextRule) -> usize {
    10 + 2 * length(rule) + 4 * rule.actions.len()
}

fn range_count(glyphs: &[GlyphId]) -> usize {
    glyphs.chunk_by(|a, b| a + 1 == *b).count()
}

/// Neighbouring rules whose classes do not overlap within any of the three sequences, so that one
/// subtable can hold them.
#[derive(Default)]
struct Run<'a> {
    rules: Vec<&'a ContextRule>,
    classes: [Set<&'a GlyphSet>; 3],
    glyphs: [Set<GlyphId>; 3],
    /// The bytes of the rules, and at most those of the class tables.
    size: usize,
    /// Whether the classes of the run's one rule overlap each other.
    overlaps: bool,
}

impl<'a> Run<'a> {
    fn can_take(&self, rule: &'a ContextRule) -> bool {
        let fits = |(side, sets): (usize, &Vec<&GlyphSet>)| {
            let is_free =
                |set: &GlyphSet| set.iter().all(|glyph| !self.glyphs[side].contains(glyph));
            sets.iter().all(|&set| self.classes[side].contains(set) || is_free(set))
        };
        !self.overlaps && self.size < MOST_BYTES && sequences(rule).iter().enumerate().all(fits)
    }

    fn push(&mut self, rule: &'a ContextRule) {
        self.rules.push(rule);
        self.size += rule_size(rule);
        for (side, sets) in sequences(rule).into_iter().enumerate() {
            for set in sets {
                if self.classes[side].insert(set) {
                    let count_before = self.glyphs[side].len();
                    self.glyphs[side].extend(set.iter());
                    self.overlaps |= self.glyphs[side].len() < count_before + set.len();
                    self.size += 6 * range_count(set);
                }
            }
        }
    }

    fn of(rule: &'a ContextRule) -> Self {
        let mut run = Self::default();
        run.push(rule);
        run
    }
}

/// Writes the contextual lookups of one table.
pub(super) struct ContextWriter<'a> {
    /// How many places of all rules have each set. They can share its coverage table.
    uses: Map<&'a GlyphSet, usize>,
}

impl<'a> ContextWriter<'a> {
    pub fn new(lookups: impl IntoIterator<Item = &'a Lookup>) -> Self {
        let mut uses = Map::default();
        for lookup in lookups {
            let Rules::Contextual(rules) = &lookup.rules else { continue };
            for set in rules.iter().flat_map(sequences).flatten() {
                *uses.entry(set).or_default() += 1;
            }
        }
        Self { uses }
    }

    /// `number` gives the place in the finished table of each lookup that is called.
    pub fn subtables(
        &self,
        rules: &[ContextRule],
        number: &dyn Fn(usize) -> u16,
    ) -> Vec<ChainedSequenceContext> {
        let mut runs = Vec::<Run<'_>>::new();
        for rule in rules {
            let alone = Run::of(rule);
            match runs.last_mut().filter(|run| !alone.overlaps && run.can_take(rule)) {
                Some(run) => run.push(rule),
                None => runs.push(alone),
            }
        }
        let mut subtables = Vec::new();
        for run in &runs {
            let as_coverages: usize =
                run.rules.iter().map(|rule| self.size_as_coverages(rule)).sum();
            let has_only_glyphs = run.classes.iter().flatten().all(|set| set.len() == 1);
            if has_only_glyphs && size_as_glyphs(run) < as_coverages {
                subtables.push(by_glyph(run, number));
            } else if !run.overlaps && size_as_classes(run) < as_coverages {
                subtables.push(by_class(run, number));
            } else {
                subtables.extend(run.rules.iter().map(|rule| by_coverage(rule, number)));
            }
        }
        subtables
    }

    /// A rule is then a subtable, and pays its share of each coverage table.
    fn size_as_coverages(&self, rule: &ContextRule) -> usize {
        let mut size = 2 + rule_size(rule);
        for set in sequences(rule).into_iter().flatten() {
            let whole = 4 + (2 * set.len()).min(6 * range_count(set));
            size += whole.div_ceil(self.uses.get(set).copied().unwrap_or(1));
        }
        size
    }
}

/// The first place of a rule is told by the set that it is in, and so takes no room in the rule.
fn size_of_rule_sets(run: &Run<'_>) -> usize {
    let firsts: Set<_> = run.rules.iter().map(|rule| &rule.input[0]).collect();
    let covered: usize = firsts.iter().map(|set| (2 * set.len()).min(6 * range_count(set))).sum();
    4 + covered + 4 * firsts.len() + run.rules.iter().map(|rule| rule_size(rule) - 2).sum::<usize>()
}

fn size_as_glyphs(run: &Run<'_>) -> usize {
    8 + size_of_rule_sets(run)
}

fn size_as_classes(run: &Run<'_>) -> usize {
    let mut size = 14 + 2 * run.classes[1].len() + size_of_rule_sets(run);
    for (classes, glyphs) in run.classes.iter().zip(&run.glyphs) {
        let as_ranges: usize = classes.iter().map(|set| 6 * range_count(set)).sum();
        let span = glyphs.iter().max().zip(glyphs.iter().min()).map_or(0, |(high, low)| high - low);
        size += 4 + as_ranges.min(4 + 2 * usize::from(span));
    }
    size
}

fn calls(rule: &ContextRule, number: &dyn Fn(usize) -> u16) -> Vec<SequenceLookupRecord> {
    let mut records = Vec::new();
    for (position, action) in &rule.actions {
        if let Action::Call(lookup) = action {
            records.push(SequenceLookupRecord::new(*position as u16, number(*lookup)));
        }
    }
    records
}

fn by_glyph(run: &Run<'_>, number: &dyn Fn(usize) -> u16) -> ChainedSequenceContext {
    let mut by_first = BTreeMap::<GlyphId, Vec<_>>::new();
    for rule in &run.rules {
        let [before, mut input, after] = sequences(rule)
            .map(|sets| Vec::from_iter(sets.iter().map(|set| GlyphId16::new(set[0]))));
        let first = input.remove(0).to_u16();
        let written = ChainedSequenceRule::new(before, input, after, calls(rule, number));
        by_first.entry(first).or_default().push(written);
    }
    let covered = coverage(by_first.keys().copied());
    let sets = by_first.into_values().map(|rules| Some(ChainedSequenceRuleSet::new(rules)));
    ChainedSequenceContext::format_1(covered, sets.collect())
}

fn by_class(run: &Run<'_>, number: &dyn Fn(usize) -> u16) -> ChainedSequenceContext {
    // Class 0 is for all other glyphs.
    let class_of =
        |side: usize, set: &GlyphSet| run.classes[side].get_index_of(set).map_or(0, |i| i + 1);
    let mut by_first = vec![Vec::new(); run.classes[1].len() + 1];
    for rule in &run.rules {
        let sets = sequences(rule);
        let [before, mut input, after] = [0, 1, 2]
            .map(|side| Vec::from_iter(sets[side].iter().map(|set| class_of(side, set) as u16)));
        let first = usize::from(input.remove(0));
        by_first[first].push(ChainedClassSequenceRule::new(
            before,
            input,
            after,
            calls(rule, number),
        ));
    }
    let [before, input, after] = run.classes.each_ref().map(class_def);
    let firsts: Set<_> = run.rules.iter().map(|rule| &rule.input[0]).collect();
    let covered = coverage(firsts.into_iter().flat_map(|set| set.iter().copied()));
    let sets = by_first
        .into_iter()
        .map(|rules| (!rules.is_empty()).then(|| ChainedClassSequenceRuleSet::new(rules)));
    ChainedSequenceContext::format_2(covered, before, input, after, sets.collect())
}

/// The first of `classes` is class 1.
pub(super) fn class_def<S: AsRef<[GlyphId]>>(classes: &Set<S>) -> ClassDef {
    let mut members = Vec::new();
    for (set, class) in classes.iter().zip(1..=u16::MAX) {
        members.extend(set.as_ref().iter().map(|&glyph| (GlyphId16::new(glyph), class)));
    }
    members.into_iter().collect()
}

fn by_coverage(rule: &ContextRule, number: &dyn Fn(usize) -> u16) -> ChainedSequenceContext {
    let [before, input, after] = sequences(rule).map(coverages);
    ChainedSequenceContext::format_3(before, input, after, calls(rule, number))
}

/// The most glyphs that a rule looks at, from its first marked glyph on. This is what fontTools
/// counts for `usMaxContext`.
pub(super) fn longest_context(lookups: &[Lookup]) -> usize {
    let of_lookup = |lookup: &Lookup| match &lookup.rules {
        Rules::Sequences(sequences) => sequences.replacements.keys().map(Vec::len).max(),
        Rules::Contextual(rules) => {
            rules.iter().map(|r| r.input.len() + r.surroundings.after.len()).max()
        }
        Rules::Reverse(rules) => rules.iter().map(|rule| 1 + rule.surroundings.after.len()).max(),
        Rules::Alternates(_) | Rules::Adjustments(_) => Some(1),
        Rules::Pairs(_) => Some(2),
        Rules::Cursive(_) | Rules::Marks(..) => None,
    };
    lookups.iter().filter_map(of_lookup).max().unwrap_or(0)
}
