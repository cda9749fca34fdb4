//! Writes the `GSUB` table.

use std::collections::{BTreeMap, BTreeSet};

use punchcut_model::{Diagnostic, Map, Result};
use rayon::prelude::*;
use write_fonts::tables::gsub::{
    AlternateSet, AlternateSubst, Gsub, Ligature, LigatureSet, LigatureSubst, MultipleSubst,
    ReverseChainSingleSubst, Sequence, SingleSubst, SubstitutionLookup,
};
use write_fonts::tables::layout::{self, CoverageTable, FeatureParams, LookupList};
use write_fonts::types::{GlyphId16, Tag};

use super::contexts::{ContextWriter, coverage, coverages, glyph_ids, longest_context};
use super::program::{Action, Flags, Lookup, Program, ReverseRule, Rules, Sequences, Shape};
use super::unchained::unchained;
use crate::binary::{Table, dump};
use crate::job::Job;
use crate::layout::registry::Registry;
use crate::prepare::GlyphId;

/// A subtable is ended at this size, so that its offsets reach.
const MOST_BYTES: usize = 60_000;

/// The substitutions of a font, to which designspace rules can still be added.
#[derive(Clone, Default)]
pub(in crate::layout) struct SubstitutionLookups {
    pub registry: Registry,
    lookups: Vec<Lookup>,
    /// Where [`insert`](Self::insert) has put lookups, and how many.
    inserted: (usize, usize),
}

impl SubstitutionLookups {
    pub(super) fn new(program: &Program, parameters: &Map<Tag, FeatureParams>) -> Self {
        let registry = program.registry(&program.gsub, parameters);
        Self { registry, lookups: program.gsub.lookups.clone(), inserted: (0, 0) }
    }

    pub fn len(&self) -> usize {
        self.lookups.len()
    }

    pub fn longest_context(&self) -> usize {
        longest_context(&self.lookups)
    }

    /// For each feature, the glyphs that its lookups look at, and those that they make.
    pub fn glyphs_by_feature(&self) -> BTreeMap<Tag, [BTreeSet<GlyphId>; 2]> {
        let mut waiting = Vec::new();
        for (&tag, entry) in self.registry.systems.values().flatten() {
            waiting
                .extend(entry.feature.lookup_list_indices.iter().map(|&i| (tag, usize::from(i))));
        }
        let (mut seen, mut found) = (BTreeSet::new(), BTreeMap::<Tag, [BTreeSet<_>; 2]>::new());
        while let Some((tag, index)) = waiting.pop() {
            if !seen.insert((tag, index)) {
                continue;
            }
            let [inputs, outputs] = found.entry(tag).or_default();
            match &self.lookups[index].rules {
                Rules::Sequences(rules) => {
                    inputs.extend(rules.replacements.keys().flatten());
                    outputs.extend(rules.replacements.values().flatten());
                }
                Rules::Alternates(rules) => {
                    inputs.extend(rules.keys());
                    outputs.extend(rules.values().flatten());
                }
                Rules::Reverse(rules) => {
                    inputs.extend(rules.iter().flat_map(|rule| rule.replacements.keys()));
                    outputs.extend(rules.iter().flat_map(|rule| rule.replacements.values()));
                }
                Rules::Contextual(rules) => {
                    for rule in rules {
                        let around =
                            rule.surroundings.before.iter().chain(&rule.surroundings.after);
                        inputs.extend(around.chain(&rule.input).flat_map(|set| set.iter()));
                        for (_, action) in &rule.actions {
                            if let Action::Call(called) = action {
                                waiting.push((tag, *called));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        found
    }

    /// Adds a single substitution for each of `tables`, from the index `first` on. It is for one use.
    pub fn insert(&mut self, first: usize, tables: Vec<BTreeMap<GlyphId, GlyphId>>) {
        self.inserted = (first, tables.len());
        let mut lookups = Vec::new();
        for table in tables {
            let replacements = table.into_iter().map(|(old, new)| (vec![old], vec![new])).collect();
            let rules = Rules::Sequences(Sequences { replacements, ..Sequences::default() });
            lookups.push(Lookup { flags: Flags::default(), rules });
        }
        self.lookups.splice(first..first, lookups);
        let inserted = self.inserted;
        self.registry.renumber(|index| moved(inserted, index.into()));
    }

    /// The table, unless it would be empty.
    pub fn table(&self, job: &Job<'_>) -> Result<Option<Table>> {
        if self.lookups.is_empty() {
            return Ok(None);
        }
        if self.lookups.len() > usize::from(u16::MAX) {
            return Err(Diagnostic::error("the font has more lookups than OpenType allows").into());
        }
        let contexts = ContextWriter::new(&self.lookups);
        let lookups =
            self.lookups.par_iter().map(|lookup| self.lookup(lookup, &contexts)).collect();
        let (scripts, features, variations) = self.registry.write(job.designspace);
        let mut gsub = Gsub::new(scripts, features, LookupList::new(lookups));
        gsub.feature_variations = variations.into();
        dump(b"GSUB", &gsub).map(Some)
    }

    fn lookup(&self, lookup: &Lookup, contexts: &ContextWriter<'_>) -> SubstitutionLookup {
        let flags = lookup.flags;
        match &lookup.rules {
            Rules::Sequences(sequences) => match sequences.shape {
                Shape::Single => SubstitutionLookup::Single(flags.lookup(singles(sequences))),
                Shape::Multiple => SubstitutionLookup::Multiple(flags.lookup(multiples(sequences))),
                Shape::Ligature => SubstitutionLookup::Ligature(flags.lookup(ligatures(sequences))),
            },
            Rules::Alternates(all) => SubstitutionLookup::Alternate(flags.lookup(alternates(all))),
            Rules::Reverse(rules) => {
                SubstitutionLookup::Reverse(flags.lookup(rules.iter().map(reverse).collect()))
            }
            Rules::Contextual(rules) => {
                let subtables = contexts.subtables(rules, &|index| moved(self.inserted, index));
                if rules.iter().all(|rule| {
                    rule.surroundings.before.is_empty() && rule.surroundings.after.is_empty()
                }) && let Some(plain) =
                    subtables.iter().map(unchained).collect::<Option<Vec<_>>>()
                {
                    let plain = plain.into_iter().map(Into::into).collect();
                    return SubstitutionLookup::Contextual(flags.lookup(plain));
                }
                let subtables = subtables.into_iter().map(Into::into).collect();
                SubstitutionLookup::ChainContextual(flags.lookup(subtables))
            }
            // The builder puts no positioning into this list.
            _ => SubstitutionLookup::Single(layout::Lookup::default()),
        }
    }
}

fn moved((first, count): (usize, usize), index: usize) -> u16 {
    (if index >= first { index + count } else { index }) as u16
}

/// Cuts entries into subtables that are small enough. `size` gives the bytes of one entry.
fn split<T>(
    entries: BTreeMap<GlyphId, T>,
    size: impl Fn(&T) -> usize,
) -> Vec<(CoverageTable, Vec<T>)> {
    let mut parts = Vec::<(Vec<GlyphId>, Vec<T>)>::new();
    let mut filled = 0;
    for (glyph, entry) in entries {
        // An entry also has its place in the coverage table and in the array beside that.
        let needed = 4 + size(&entry);
        filled += needed;
        match parts.last_mut().filter(|_| filled <= MOST_BYTES) {
            Some((glyphs, entries)) => {
                glyphs.push(glyph);
                entries.push(entry);
            }
            None => {
                parts.push((vec![glyph], vec![entry]));
                filled = needed;
            }
        }
    }
    parts.into_iter().map(|(glyphs, entries)| (coverage(glyphs), entries)).collect()
}

fn singles(sequences: &Sequences) -> Vec<SingleSubst> {
    let pairs = sequences.replacements.iter().map(|(old, new)| (old[0], (old[0], new[0])));
    let mut subtables = Vec::new();
    for (covered, pairs) in split(pairs.collect(), |_| 0) {
        let step =
            |&(old, new): &(GlyphId, GlyphId)| i16::try_from(i32::from(new) - i32::from(old)).ok();
        subtables.push(match step(&pairs[0]) {
            Some(first) if pairs.iter().all(|pair| step(pair) == Some(first)) => {
                SingleSubst::format_1(covered, first)
            }
            _ => SingleSubst::format_2(
                covered,
                pairs.iter().map(|pair| GlyphId16::new(pair.1)).collect(),
            ),
        });
    }
    subtables
}

fn multiples(sequences: &Sequences) -> Vec<MultipleSubst> {
    let entries =
        sequences.replacements.iter().map(|(old, new)| (old[0], Sequence::new(glyph_ids(new))));
    let parts = split(entries.collect(), |sequence| 2 + 2 * sequence.substitute_glyph_ids.len());
    parts.into_iter().map(|(covered, entries)| MultipleSubst::format_1(covered, entries)).collect()
}

fn alternates(all: &Map<GlyphId, Vec<GlyphId>>) -> Vec<AlternateSubst> {
    let entries =
        all.iter().map(|(&glyph, choices)| (glyph, AlternateSet::new(glyph_ids(choices))));
    let parts = split(entries.collect(), |set| 2 + 2 * set.alternate_glyph_ids.len());
    parts.into_iter().map(|(covered, entries)| AlternateSubst::format_1(covered, entries)).collect()
}

fn ligature_size(ligature: &Ligature) -> usize {
    6 + 2 * ligature.component_glyph_ids.len()
}

/// A shaper takes the first ligature that matches. So the longest come first, within each of the
/// subtables that the code asks for.
fn ligatures(sequences: &Sequences) -> Vec<LigatureSubst> {
    let mut subtables = Vec::new();
    let mut start = 0;
    for end in sequences.breaks.iter().copied().chain([sequences.replacements.len()]) {
        let mut by_first = BTreeMap::<GlyphId, Vec<Ligature>>::new();
        for (old, new) in &sequences.replacements[start..end] {
            let ligature = Ligature::new(GlyphId16::new(new[0]), glyph_ids(&old[1..]));
            by_first.entry(old[0]).or_default().push(ligature);
        }
        start = end;
        for ligatures in by_first.values_mut() {
            ligatures.sort_by_key(|ligature| std::cmp::Reverse(ligature.component_glyph_ids.len()));
        }
        // What one subtable cannot hold of a glyph's ligatures goes into a later round.
        while !by_first.is_empty() {
            let round =
                by_first.iter_mut().map(|(&first, rest)| (first, take_fitting(rest))).collect();
            by_first.retain(|_, rest| !rest.is_empty());
            for (covered, sets) in
                split(round, |set| 2 + set.iter().map(ligature_size).sum::<usize>())
            {
                let sets = sets.into_iter().map(LigatureSet::new).collect();
                subtables.push(LigatureSubst::format_1(covered, sets));
            }
        }
    }
    subtables
}

fn take_fitting(ligatures: &mut Vec<Ligature>) -> Vec<Ligature> {
    let (mut count, mut size) = (0, 0);
    while count < ligatures.len() && size < MOST_BYTES {
        size += ligature_size(&ligatures[count]);
        count += 1;
    }
    ligatures.drain(..count).collect()
}

fn reverse(rule: &ReverseRule) -> ReverseChainSingleSubst {
    ReverseChainSingleSubst::format_1(
        coverage(rule.replacements.keys().copied()),
        coverages(rule.surroundings.before.iter().rev()),
        coverages(&rule.surroundings.after),
        rule.replacements.values().copied().map(GlyphId16::new).collect(),
    )
}
