//! Makes lookups of what contextual rules say to do, since a font's rules can only call lookups.
//!
//! Rules share a lookup wherever that cannot change what any of them does.

use punchcut_model::Set;

use super::program::{Action, ContextRule, Lookup, LookupList, Rules, Sequences, glyph_set};
use crate::prepare::GlyphId;

/// Puts the new lookups right after the one that calls them. Returns the new index of each lookup
/// that there was, and then the new count.
pub(super) fn make_lookups(list: &mut LookupList) -> Vec<usize> {
    // The new lookups are first numbered as if they came after all others.
    let count = list.lookups.len();
    let (mut made_by_each, mut made_count) = (Vec::new(), 0);
    for lookup in &mut list.lookups {
        let mut made = Vec::new();
        if let Rules::Contextual(rules) = &mut lookup.rules {
            made = share(rules, count + made_count);
            join_neighbours(rules);
        }
        made_count += made.len();
        made_by_each.push(made);
    }
    let (mut old_numbers, mut made_numbers) = (Vec::new(), Vec::new());
    for made in &made_by_each {
        let own = old_numbers.len() + made_numbers.len();
        old_numbers.push(own);
        made_numbers.extend(own + 1..own + 1 + made.len());
    }
    list.renumber(
        |index| if index < count { old_numbers[index] } else { made_numbers[index - count] },
    );
    for (lookup, made) in std::mem::take(&mut list.lookups).into_iter().zip(made_by_each) {
        let flags = lookup.flags;
        list.lookups.push(lookup);
        list.lookups.extend(made.into_iter().map(|shared| Lookup { flags, rules: shared.rules }));
    }
    old_numbers.push(list.lookups.len());
    old_numbers
}

struct Shared {
    rules: Rules,
    /// Each start of a longer ligature.
    beginnings: Set<Vec<GlyphId>>,
}

/// Turns each inline action into a call. The lookups that it returns are numbered from `first`.
fn share(rules: &mut [ContextRule], first: usize) -> Vec<Shared> {
    let mut made = Vec::<Shared>::new();
    for (_, action) in rules.iter_mut().flat_map(|rule| &mut rule.actions) {
        let Action::Inline(own) = action else { continue };
        let index = made.iter().position(|shared| shared.can_take(own)).unwrap_or_else(|| {
            made.push(Shared { rules: Rules::clone(own), beginnings: Set::default() });
            made.len() - 1
        });
        made[index].take(own);
        *action = Action::Call(first + index);
    }
    made
}

impl Shared {
    fn can_take(&self, new: &Rules) -> bool {
        match (&self.rules, new) {
            (Rules::Sequences(known), Rules::Sequences(new)) => {
                known.shape == new.shape
                    && new.replacements.iter().all(|(old, new)| self.can_replace(known, old, new))
            }
            (Rules::Alternates(known), Rules::Alternates(new)) => {
                new.iter().all(|(glyph, new)| known.get(glyph).is_none_or(|known| known == new))
            }
            (Rules::Adjustments(known), Rules::Adjustments(new)) => {
                new.iter().all(|(glyph, new)| known.get(glyph).is_none_or(|known| known == new))
            }
            _ => false,
        }
    }

    /// A lookup takes the longest ligature that matches, whichever rule called it. So one must not
    /// start with another, though feaLib lets it.
    fn can_replace(&self, known: &Sequences, old: &[GlyphId], new: &[GlyphId]) -> bool {
        known.replacements.get(old).is_none_or(|known| known == new)
            && !self.beginnings.contains(old)
            && (1..old.len()).all(|length| !known.replacements.contains_key(&old[..length]))
    }

    fn take(&mut self, new: &Rules) {
        match (&mut self.rules, new) {
            (Rules::Sequences(known), Rules::Sequences(new)) => {
                for (old, replacement) in &new.replacements {
                    self.beginnings.extend((2..old.len()).map(|length| old[..length].to_vec()));
                    known.replacements.insert(old.clone(), replacement.clone());
                }
            }
            (Rules::Alternates(known), Rules::Alternates(new)) => known.extend(new.clone()),
            (Rules::Adjustments(known), Rules::Adjustments(new)) => known.extend(new),
            _ => {}
        }
    }
}

/// Makes one rule of neighbours that differ only in their one marked glyph.
fn join_neighbours(rules: &mut Vec<ContextRule>) {
    let is_alike = |a: &ContextRule, b: &ContextRule| {
        (a.input.len(), b.input.len()) == (1, 1)
            && a.actions == b.actions
            && a.surroundings == b.surroundings
    };
    let mut joined = Vec::new();
    for run in rules.chunk_by(is_alike) {
        let mut rule = run[0].clone();
        if run.len() > 1 {
            let glyphs: Vec<_> =
                run.iter().flat_map(|rule| rule.input[0].iter().copied()).collect();
            rule.input[0] = glyph_set(&glyphs);
        }
        joined.push(rule);
    }
    *rules = joined;
}
