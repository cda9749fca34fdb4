//! Finds the glyphs that substitutions can make of those that are kept.
//!
//! A lookup that a rule calls is tried only on the glyphs that can stand at its place in the rule.
//! That is as exact as fontTools, so both keep the same glyphs.

use std::collections::BTreeSet;

use punchcut_model::{Map, Result};
use punchcut_tables::internal::layout::{
    INPUT, class_fields, class_of, coverage_fields, field_at, last_list, lookups, rules,
    sequence_fields, single_substitutes,
};
use punchcut_tables::internal::{Record, Value};

use crate::features::listed_lookups;
use crate::subset::glyphs::GlyphSet;

/// How deeply shapers let lookups call each other.
const CALL_DEPTH: usize = 64;

struct Closure<'a> {
    lookups: &'a [Value],
    glyphs: &'a mut GlyphSet,
    /// For each lookup, how many glyphs there were when it was last tried, and on which of them.
    tried: Map<usize, (usize, GlyphSet)>,
    depth: usize,
}

/// Adds to `glyphs` until `gsub` makes no others of them.
pub(in crate::subset) fn add_substitutes(gsub: &Record, glyphs: &mut GlyphSet) -> Result<()> {
    let listed = listed_lookups(gsub);
    let mut closure = Closure { lookups: lookups(gsub), glyphs, tried: Map::default(), depth: 0 };
    loop {
        let before = closure.glyphs.len();
        for &index in &listed {
            closure.lookup(index, None)?;
        }
        if closure.glyphs.len() == before {
            return Ok(());
        }
    }
}

/// The items of a list that go with the `current` glyphs of a subtable's coverage.
fn covered<'a>(
    subtable: &'a Record,
    items: &'a [Value],
    current: &GlyphSet,
) -> impl Iterator<Item = (i64, &'a Value)> {
    let glyphs = subtable.get("Coverage").numbers().iter().copied();
    glyphs.zip(items).filter(|(glyph, _)| current.contains(*glyph))
}

fn list_at(record: &Record, field: Option<usize>) -> &[Value] {
    field_at(record, field).list()
}

impl Closure<'_> {
    /// Tries a lookup on some glyphs, or else on all.
    fn lookup(&mut self, index: usize, only: Option<Vec<i64>>) -> Result<()> {
        let Some(lookup) = self.lookups.get(index).filter(|_| self.depth < CALL_DEPTH) else {
            return Ok(());
        };
        let (count, none) = (self.glyphs.len(), || GlyphSet::new(self.glyphs.room()));
        let tried = self.tried.entry(index).or_insert_with(|| (count, none()));
        if tried.0 != count {
            *tried = (count, none());
        }
        let mut fresh = only.unwrap_or_else(|| self.glyphs.iter().collect());
        fresh.retain(|&glyph| !tried.1.contains(glyph));
        if fresh.is_empty() {
            return Ok(());
        }
        let mut current = none();
        for glyph in fresh {
            tried.1.insert(glyph)?;
            current.insert(glyph)?;
        }
        self.depth += 1;
        for subtable in lookup.get("SubTable").list().iter().filter_map(Value::record) {
            self.subtable(subtable, &current)?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn has_all(&self, glyphs: &[Value]) -> bool {
        glyphs.iter().all(|glyph| self.glyphs.contains(glyph.integer()))
    }

    /// Whether each of a subtable's lists of coverage tables can match.
    fn has_context(&self, subtable: &Record) -> bool {
        let mut coverages =
            coverage_fields(subtable).into_iter().flat_map(|field| list_at(subtable, field));
        coverages
            .all(|coverage| coverage.numbers().iter().any(|&glyph| self.glyphs.contains(glyph)))
    }

    fn subtable(&mut self, subtable: &Record, current: &GlyphSet) -> Result<()> {
        match (subtable.shape.name, subtable.shape.format) {
            ("SingleSubst", _) => {
                for (_, substitute) in covered(subtable, &single_substitutes(subtable), current) {
                    self.glyphs.insert(substitute.integer())?;
                }
            }
            ("MultipleSubst" | "AlternateSubst", _) => {
                for (_, sequence) in covered(subtable, last_list(subtable), current) {
                    for substitute in sequence.get("Substitute").list() {
                        self.glyphs.insert(substitute.integer())?;
                    }
                }
            }
            ("LigatureSubst", _) => {
                for ligature in
                    covered(subtable, last_list(subtable), current).flat_map(|(_, set)| rules(set))
                {
                    if self.has_all(last_list(ligature)) {
                        self.glyphs.insert(ligature.integer("LigGlyph"))?;
                    }
                }
            }
            ("ReverseChainSingleSubst", _) if self.has_context(subtable) => {
                for (_, substitute) in covered(subtable, last_list(subtable), current) {
                    self.glyphs.insert(substitute.integer())?;
                }
            }
            ("ReverseChainSingleSubst", _) => {}
            (_, 1) => self.by_glyph(subtable, current)?,
            (_, 2) => self.by_class(subtable, current)?,
            _ => self.by_coverage(subtable, current)?,
        }
        Ok(())
    }

    fn by_glyph(&mut self, subtable: &Record, current: &GlyphSet) -> Result<()> {
        for (first, set) in covered(subtable, last_list(subtable), current) {
            for rule in rules(set) {
                let sequences = sequence_fields(rule).map(|field| list_at(rule, field));
                if sequences.iter().all(|sequence| self.has_all(sequence)) {
                    self.calls(rule, |_, place| match place {
                        0 => vec![first],
                        _ => sequences[INPUT]
                            .get(place - 1)
                            .map(Value::integer)
                            .into_iter()
                            .collect(),
                    })?;
                }
            }
        }
        Ok(())
    }

    fn by_class(&mut self, subtable: &Record, current: &GlyphSet) -> Result<()> {
        let classes = class_fields(subtable).map(|field| field_at(subtable, field));
        let mut starts = Map::<i64, Vec<i64>>::default();
        for &glyph in
            subtable.get("Coverage").numbers().iter().filter(|&&glyph| current.contains(glyph))
        {
            starts.entry(class_of(classes[INPUT], glyph)).or_default().push(glyph);
        }
        if starts.is_empty() {
            return Ok(());
        }
        let present = classes.map(|classes| classes_among(classes, self.glyphs));
        // Glyphs that are added meanwhile have their turn in the next round.
        let members = members_by_class(classes[INPUT], self.glyphs);
        for (class, first) in starts {
            for rule in last_list(subtable).get(class as usize).into_iter().flat_map(rules) {
                let sequences = sequence_fields(rule).map(|field| list_at(rule, field));
                let can_match = |part: usize| {
                    sequences[part].iter().all(|class| present[part].contains(&class.integer()))
                };
                if !(0..3).all(can_match) {
                    continue;
                }
                self.calls(rule, |_, place| match place {
                    0 => first.clone(),
                    _ => {
                        let class = sequences[INPUT].get(place - 1).map(Value::integer);
                        class.and_then(|class| members.get(&class)).cloned().unwrap_or_default()
                    }
                })?;
            }
        }
        Ok(())
    }

    fn by_coverage(&mut self, subtable: &Record, current: &GlyphSet) -> Result<()> {
        let input = list_at(subtable, coverage_fields(subtable)[INPUT]);
        let at = |glyphs: &GlyphSet, place: usize| -> Vec<i64> {
            let among = if place == 0 { current } else { glyphs };
            input
                .get(place)
                .map_or(&[][..], Value::numbers)
                .iter()
                .copied()
                .filter(|&glyph| among.contains(glyph))
                .collect()
        };
        if !at(self.glyphs, 0).is_empty() && self.has_context(subtable) {
            self.calls(subtable, at)?;
        }
        Ok(())
    }

    /// Tries the lookups that a rule calls. `at` gives the glyphs that can stand at a place in its input.
    fn calls(&mut self, rule: &Record, at: impl Fn(&GlyphSet, usize) -> Vec<i64>) -> Result<()> {
        // Once a lookup has changed a place, any glyph may stand there. If it may have changed
        // the number of glyphs, the same holds for all later places.
        let (mut changed, mut shifted_from) = (Vec::new(), usize::MAX);
        for call in last_list(rule) {
            let [place, index] =
                ["SequenceIndex", "LookupListIndex"].map(|name| call.get(name).integer() as usize);
            let is_known = place < shifted_from && !changed.contains(&place);
            self.lookup(index, is_known.then(|| at(self.glyphs, place)))?;
            changed.push(place);
            let subtables =
                self.lookups.get(index).map_or(&[][..], |lookup| lookup.get("SubTable").list());
            let keeps_count = |own: &Record| {
                matches!(
                    own.shape.name,
                    "SingleSubst" | "AlternateSubst" | "ReverseChainSingleSubst"
                )
            };
            if !subtables.iter().filter_map(Value::record).all(keeps_count) {
                shifted_from = shifted_from.min(place);
            }
        }
        Ok(())
    }
}

/// The classes that some glyphs have.
fn classes_among(classes: &Value, glyphs: &GlyphSet) -> BTreeSet<i64> {
    let listed = classes.numbers().iter().filter(|&entry| glyphs.contains(entry >> 16));
    let has_unlisted = listed.clone().count() < glyphs.len();
    listed.map(|entry| entry & 0xFFFF).chain(has_unlisted.then_some(0)).collect()
}

/// Some glyphs by their classes. Both are in the order of glyph IDs, so one pass does.
fn members_by_class(classes: &Value, glyphs: &GlyphSet) -> Map<i64, Vec<i64>> {
    let (mut members, mut entries) =
        (Map::<_, Vec<_>>::default(), classes.numbers().iter().peekable());
    for glyph in glyphs.iter() {
        while entries.next_if(|&entry| entry >> 16 < glyph).is_some() {}
        let class =
            entries.next_if(|&entry| entry >> 16 == glyph).map_or(0, |entry| entry & 0xFFFF);
        members.entry(class).or_default().push(glyph);
    }
    members
}
