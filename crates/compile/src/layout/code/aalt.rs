//! The feature [`aalt`], which offers the alternates that other features have for each glyph.
//!
//! [`aalt`]: https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#8.a

use punchcut_fea::Faults;
use punchcut_model::{Map, Set};
use write_fonts::types::Tag;

use super::builder::AALT;
use super::program::{Action, Flags, Lookup, LookupList, Program, Rules, Sequences};
use crate::layout::registry::System;
use crate::prepare::GlyphId;

#[derive(Default)]
pub(super) struct Aalt {
    /// The features that it names, each with the offset of its statement.
    pub features: Vec<(usize, Tag)>,
    alternates: Map<GlyphId, Set<GlyphId>>,
}

impl Aalt {
    pub fn offer(&mut self, glyph: GlyphId, alternates: &[GlyphId]) {
        self.alternates.entry(glyph).or_default().extend(alternates);
    }

    /// Puts the lookups of the feature before all others. One that only names lookups keeps those.
    pub fn finish(&mut self, program: &mut Program, systems: &[System], faults: &mut Faults) {
        if self.features.is_empty() && self.alternates.is_empty() {
            return;
        }
        let list = &mut program.gsub;
        // The feature's own rules have come first. Then follow those of others, in the order named.
        let mut seen = Set::default();
        for (at, feature) in std::mem::take(&mut self.features).into_iter().chain([(0, AALT)]) {
            let is_varied = list.variations.iter().any(|variation| variation.feature == feature);
            if !program.feature_tags.contains(&feature) && !is_varied && feature != AALT {
                faults
                    .warning(at, format!("aalt names the feature '{feature}', which has no block"));
            }
            for &index in list.features.get(&feature).into_iter().flat_map(Map::values).flatten() {
                self.collect(list, index, &mut seen);
            }
        }
        let lookups = self.lookups();
        if lookups.is_empty() {
            return;
        }
        let count = lookups.len();
        list.renumber(|index| index + count);
        list.lookups.splice(..0, lookups);
        list.features.insert(AALT, systems.iter().map(|&s| (s, (0..count).collect())).collect());
    }

    /// Takes the alternates of a lookup, and of those that it calls, whatever their context.
    fn collect(&mut self, list: &LookupList, index: usize, seen: &mut Set<usize>) {
        let mut waiting = vec![&list.lookups[index].rules];
        while let Some(rules) = waiting.pop() {
            match rules {
                Rules::Sequences(sequences) => {
                    for (old, new) in &sequences.replacements {
                        if old.len() == 1 && new.len() == 1 {
                            self.offer(old[0], new);
                        }
                    }
                }
                Rules::Alternates(all) => {
                    all.iter().for_each(|(&glyph, alternates)| self.offer(glyph, alternates));
                }
                Rules::Contextual(contexts) if seen.insert(std::ptr::from_ref(rules).addr()) => {
                    for (_, action) in contexts.iter().flat_map(|rule| &rule.actions).rev() {
                        waiting.push(match action {
                            Action::Call(called) => &list.lookups[*called].rules,
                            Action::Inline(own) => own,
                        });
                    }
                }
                _ => {}
            }
        }
    }

    /// A single substitution for the glyphs with one alternate, and a choice for the others.
    fn lookups(&self) -> Vec<Lookup> {
        let (mut single, mut several) = (Sequences::default(), Map::default());
        for (&glyph, alternates) in &self.alternates {
            let alternates: Vec<_> = alternates.iter().copied().collect();
            match alternates.len() {
                0 => None,
                1 => single.replacements.insert(vec![glyph], alternates),
                _ => several.insert(glyph, alternates),
            };
        }
        let both = [
            (!single.replacements.is_empty()).then_some(Rules::Sequences(single)),
            (!several.is_empty()).then_some(Rules::Alternates(several)),
        ];
        both.into_iter().flatten().map(|rules| Lookup { flags: Flags::default(), rules }).collect()
    }
}
