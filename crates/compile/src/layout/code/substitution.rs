//! Sorts substitution rules by their type, and reads the contexts that positioning rules share.

use std::sync::Arc;

use punchcut_fea::syntax::{Item, Replacement};
use punchcut_model::limits::RULE_EXPANSION;
use punchcut_model::{Diagnostic, Map};

use super::builder::{AALT, Builder, LayoutTable};
use super::program::{
    Action, ContextRule, GlyphSet, ReverseRule, Rules, Sequences, Shape, Surroundings,
};
use super::{Checked, refuse};
use crate::prepare::GlyphId;

/// The pattern of a rule, cut at its apostrophes. Without any, all of it is input.
pub(super) struct Pattern<'p, 'a> {
    pub before: &'p [Item<'a>],
    pub input: &'p [Item<'a>],
    pub after: &'p [Item<'a>],
    pub is_marked: bool,
}

impl<'p, 'a> Pattern<'p, 'a> {
    pub fn new(items: &'p [Item<'a>]) -> Self {
        let first = items.iter().position(|item| item.is_marked);
        let end =
            items.iter().rposition(|item| item.is_marked).map_or(items.len(), |last| last + 1);
        let start = first.unwrap_or(0);
        Self {
            before: &items[..start],
            input: &items[start..end],
            after: &items[end..],
            is_marked: first.is_some(),
        }
    }

    pub fn calls_lookups(&self) -> bool {
        self.input.iter().any(|item| !item.lookups.is_empty())
    }

    fn has_surroundings(&self) -> bool {
        !self.before.is_empty() || !self.after.is_empty()
    }
}

impl Builder<'_, '_, '_> {
    fn sets(&self, items: &[Item<'_>]) -> Vec<GlyphSet> {
        items.iter().map(|item| self.set(&item.glyphs)).collect()
    }

    fn surroundings(&self, pattern: &Pattern<'_, '_>) -> Surroundings {
        Surroundings { before: self.sets(pattern.before), after: self.sets(pattern.after) }
    }

    /// Whether a class of the rule has no glyph, which is reported. Such a rule can never apply.
    pub fn has_empty_class(&mut self, items: &[Item<'_>]) -> bool {
        let is_empty = items.iter().any(|item| self.members(&item.glyphs).is_empty());
        if is_empty {
            self.warn("this rule never applies, since one of its classes is empty");
        }
        is_empty
    }

    pub fn add_context(
        &mut self,
        table: LayoutTable,
        pattern: &Pattern<'_, '_>,
        actions: Vec<(usize, Action)>,
    ) -> Checked {
        let (surroundings, input) = (self.surroundings(pattern), self.sets(pattern.input));
        let sets = surroundings.before.iter().chain(&input).chain(&surroundings.after);
        let can_match = { sets }.all(|set| !set.is_empty());
        if let Rules::Contextual(rules) = self.rules_like(table, Rules::Contextual(Vec::new()))? {
            rules.extend(can_match.then_some(ContextRule { surroundings, input, actions }));
        }
        Ok(())
    }

    /// A rule that names a lookup after some of its marked glyphs.
    pub fn add_calls(&mut self, table: LayoutTable, pattern: &Pattern<'_, '_>) -> Checked {
        let mut actions = Vec::new();
        for (position, item) in pattern.input.iter().enumerate() {
            for name in &item.lookups {
                let Some(lookup) = self.named_lookup(name)? else { continue };
                if lookup.table != table {
                    return refuse(format!(
                        "the lookup '{name}' cannot be called here: 'sub' calls only substitutions, \
                        and 'pos' only positioning"
                    ));
                }
                actions.push((position, Action::Call(lookup.index)));
            }
        }
        self.add_context(table, pattern, actions)
    }

    pub fn ignore(&mut self, table: LayoutTable, items: &[Item<'_>]) -> Checked {
        let mut pattern = Pattern::new(items);
        if pattern.calls_lookups() {
            return refuse("an 'ignore' cannot call a lookup");
        }
        if !pattern.is_marked {
            // feaLib takes the first glyph for the marked one.
            (pattern.input, pattern.after) = items.split_at(1);
        }
        self.has_empty_class(items);
        self.add_context(table, &pattern, Vec::new())
    }

    pub fn substitute(
        &mut self,
        items: &[Item<'_>],
        replacement: &Replacement,
        is_reverse: bool,
    ) -> Checked {
        if items.iter().any(|item| item.value.is_some()) {
            return refuse("a substitution cannot have a value");
        }
        let pattern = Pattern::new(items);
        match (replacement, pattern.calls_lookups(), is_reverse) {
            (Replacement::By(new), false, _) => {
                let new: Vec<_> = new.iter().map(|glyphs| self.members(glyphs)).collect();
                let sequences = self.sequences(&pattern, &new)?;
                // A class that the designer has yet to fill is common, and harmless as the input.
                if !sequences.replacements.is_empty() {
                    self.has_empty_class(items);
                }
                match is_reverse {
                    true => self.add_reverse(&pattern, sequences),
                    false => self.add_sequences(&pattern, sequences),
                }
            }
            (_, _, true) => refuse("a reverse substitution must replace one glyph 'by' another"),
            (Replacement::From(choices), false, _) => {
                self.add_alternates(&pattern, &self.members(choices))
            }
            (Replacement::Absent, true, _) => {
                self.has_empty_class(items);
                self.add_calls(LayoutTable::Gsub, &pattern)
            }
            (Replacement::Absent, false, _) => refuse("expected 'by', 'from' or a lookup to call"),
            (_, true, _) => refuse("a rule cannot both call a lookup and replace glyphs itself"),
        }
    }

    /// Every replacement that a rule with `by` stands for.
    fn sequences(
        &mut self,
        pattern: &Pattern<'_, '_>,
        new: &[Arc<[GlyphId]>],
    ) -> Checked<Sequences> {
        let old: Vec<_> = pattern.input.iter().map(|item| self.members(&item.glyphs)).collect();
        match (&old[..], new) {
            ([only], _) => self.replacements_of_each(only, new),
            (_, [ligature]) if ligature.len() == 1 => {
                let all = every_sequence(&old)?.into_iter().map(|parts| (parts, ligature.to_vec()));
                Ok(Sequences {
                    replacements: all.collect(),
                    breaks: Vec::new(),
                    shape: Shape::Ligature,
                })
            }
            _ => refuse("several glyphs can be replaced only by one glyph"),
        }
    }

    /// Each class of the replacement has one glyph for all of `old`, or one for each.
    fn replacements_of_each(
        &mut self,
        old: &[GlyphId],
        new: &[Arc<[GlyphId]>],
    ) -> Checked<Sequences> {
        if let Some(unequal) = new.iter().find(|class| class.len() != 1 && class.len() != old.len())
        {
            return refuse(format!(
                "the class before 'by' has {} glyphs, but the one after it has {}",
                old.len(),
                unequal.len()
            ));
        }
        let shape = if new.len() == 1 { Shape::Single } else { Shape::Multiple };
        let mut replacements = Map::<Vec<GlyphId>, Vec<GlyphId>>::default();
        for (index, &glyph) in old.iter().enumerate() {
            let sequence: Vec<_> =
                new.iter().map(|class| class[index.min(class.len() - 1)]).collect();
            let kept = replacements.entry(vec![glyph]).or_insert_with(|| sequence.clone());
            if *kept != sequence {
                // feaLib keeps the last of a single substitution, and the first of a multiple one.
                if shape == Shape::Single {
                    *kept = sequence;
                }
                let name = self.name(glyph);
                self.warn(format!("the class has '{name}' twice, with different replacements"));
            }
        }
        Ok(Sequences { replacements, breaks: Vec::new(), shape })
    }

    fn add_sequences(&mut self, pattern: &Pattern<'_, '_>, new: Sequences) -> Checked {
        if self.is_in(AALT) && new.shape == Shape::Single {
            for (old, choice) in &new.replacements {
                self.aalt.offer(old[0], choice);
            }
            return Ok(());
        }
        if pattern.is_marked {
            let action = Action::Inline(Box::new(Rules::Sequences(new)));
            return self.add_context(LayoutTable::Gsub, pattern, vec![(0, action)]);
        }
        let empty = Rules::Sequences(Sequences { shape: new.shape, ..Sequences::default() });
        let Rules::Sequences(known) = self.rules_like(LayoutTable::Gsub, empty)? else {
            return Ok(());
        };
        if known.shape == Shape::Single {
            known.shape = new.shape;
        }
        for (old, replacement) in new.replacements {
            let earlier = known.replacements.entry(old.clone()).or_insert(replacement.clone());
            if *earlier != replacement {
                let earlier = earlier.clone();
                return Err(self.conflict(&old, &earlier));
            }
        }
        Ok(())
    }

    fn conflict(&self, old: &[GlyphId], earlier: &[GlyphId]) -> Diagnostic {
        let [old, earlier] = [old, earlier].map(|glyphs| {
            glyphs.iter().map(|&glyph| self.name(glyph).as_str()).collect::<Vec<_>>().join(" ")
        });
        let message =
            format!("an earlier rule of this lookup already substitutes '{old}', by '{earlier}'");
        Diagnostic::error(message).help("remove one of the two rules, or give each its own lookup")
    }

    fn add_alternates(&mut self, pattern: &Pattern<'_, '_>, choices: &[GlyphId]) -> Checked {
        let glyph = match pattern.input {
            [only] if self.members(&only.glyphs).len() == 1 => self.members(&only.glyphs)[0],
            _ => return refuse("only one glyph can have alternates 'from' a class"),
        };
        if self.is_in(AALT) {
            self.aalt.offer(glyph, choices);
            return Ok(());
        }
        // feaLib pays no heed to the apostrophe of an alternate that has no glyphs around it.
        if pattern.has_surroundings() {
            let rules = Rules::Alternates(Map::from_iter([(glyph, choices.to_vec())]));
            let action = Action::Inline(Box::new(rules));
            return self.add_context(LayoutTable::Gsub, pattern, vec![(0, action)]);
        }
        let empty = Rules::Alternates(Map::default());
        let Rules::Alternates(known) = self.rules_like(LayoutTable::Gsub, empty)? else {
            return Ok(());
        };
        let earlier = known.entry(glyph).or_insert_with(|| choices.to_vec()).clone();
        if earlier == choices { Ok(()) } else { Err(self.conflict(&[glyph], &earlier)) }
    }

    fn add_reverse(&mut self, pattern: &Pattern<'_, '_>, new: Sequences) -> Checked {
        if new.shape != Shape::Single {
            return refuse("a reverse substitution must replace one glyph 'by' another");
        }
        let replacements = new.replacements.iter().map(|(old, new)| (old[0], new[0])).collect();
        let rule = ReverseRule { surroundings: self.surroundings(pattern), replacements };
        if let Rules::Reverse(rules) =
            self.rules_like(LayoutTable::Gsub, Rules::Reverse(Vec::new()))?
        {
            rules.push(rule);
        }
        Ok(())
    }
}

/// Each way to take one glyph from each class.
pub(super) fn every_sequence(classes: &[Arc<[GlyphId]>]) -> Checked<Vec<Vec<GlyphId>>> {
    let count =
        classes.iter().fold(1_usize, |count, class| count.saturating_mul(class.len().max(1)));
    if count.saturating_mul(classes.len()) > RULE_EXPANSION {
        return refuse(format!(
            "the classes of this rule spell out to more than {RULE_EXPANSION} glyphs"
        ));
    }
    let mut sequences = vec![Vec::new()];
    for class in classes {
        let mut longer = Vec::with_capacity(sequences.len() * class.len());
        for start in &sequences {
            longer.extend(class.iter().map(|glyph| [start.as_slice(), &[*glyph]].concat()));
        }
        sequences = longer;
    }
    Ok(sequences)
}
