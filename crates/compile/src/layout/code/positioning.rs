//! Sorts positioning rules by their type.

use std::collections::BTreeMap;

use punchcut_fea::syntax::{self, Anchor, ComponentAnchors, Glyphs, Item};
use punchcut_model::Diagnostic;

use super::builder::{Builder, LayoutTable};
use super::class_pairs::{self, ClassRule};
use super::program::{Action, MarkSubtable, Pairs, Rules};
use super::substitution::{Pattern, every_sequence};
use super::{Checked, refuse};
use crate::layout::gpos::{AnchorPoint, PairAdjustment, Target, ValueRecord};
use crate::prepare::GlyphId;

impl Builder<'_, '_, '_> {
    /// The value after a glyph, unless it has none or has `<NULL>`.
    fn value(&mut self, item: &Item<'_>) -> Checked<Option<ValueRecord>> {
        match &item.value {
            Some(Some(record)) => self.metrics.record(record).map(Some),
            _ => Ok(None),
        }
    }

    fn optional_anchor(&mut self, anchor: &Option<Anchor<'_>>) -> Checked<Option<AnchorPoint>> {
        anchor.as_ref().map(|anchor| self.metrics.anchor(anchor)).transpose()
    }

    pub fn position(&mut self, items: &[Item<'_>], is_enumerated: bool) -> Checked {
        let pattern = Pattern::new(items);
        let has_values = items.iter().any(|item| item.value.is_some());
        let is_pair = !pattern.is_marked && items.len() == 2;
        if is_enumerated && !is_pair {
            return refuse("'enum' can stand only before a pair");
        }
        self.has_empty_class(items);
        if pattern.calls_lookups() {
            if items.iter().any(|item| matches!(item.value, Some(Some(_)))) {
                return refuse("a rule cannot both call a lookup and have values");
            }
            self.add_calls(LayoutTable::Gpos, &pattern)
        } else if pattern.is_marked {
            self.adjust_in_context(&pattern)
        } else if is_pair {
            self.add_pair(&items[0], &items[1], is_enumerated)
        } else if has_values && items.iter().all(|item| item.value.is_some()) {
            // feaLib reads a row of three or more glyphs with values as a rule for each.
            items.iter().try_for_each(|item| self.adjust(item))
        } else if items.len() == 1 {
            refuse("the rule has no value")
        } else {
            let fault = Diagnostic::error("a rule for three or more glyphs needs an apostrophe");
            Err(fault.help("put it after each glyph that moves, as in: pos a b' 10 c;"))
        }
    }

    fn adjust(&mut self, item: &Item<'_>) -> Checked {
        let (glyphs, value) = (self.members(&item.glyphs), self.value(item)?.unwrap_or_default());
        let empty = Rules::Adjustments(BTreeMap::new());
        let Rules::Adjustments(known) = self.rules_like(LayoutTable::Gpos, empty)? else {
            return Ok(());
        };
        for &glyph in glyphs.iter() {
            if *known.entry(glyph).or_insert(value) != value {
                let name = self.name(glyph);
                let message =
                    format!("an earlier rule of this lookup gives '{name}' another value");
                let help = "remove one of the two rules, or give each its own lookup";
                return Err(Diagnostic::error(message).help(help));
            }
        }
        Ok(())
    }

    fn adjust_in_context(&mut self, pattern: &Pattern<'_, '_>) -> Checked {
        let has_value = |item: &&Item<'_>| matches!(item.value, Some(Some(_)));
        let outside: Vec<_> =
            pattern.before.iter().chain(pattern.after).filter(has_value).collect();
        // In `pos a' b 10;` the value at the very end is that of the one marked glyph.
        let trailing = match (&outside[..], pattern.input, pattern.after.last()) {
            ([], ..) => None,
            ([only], [marked], Some(last)) if std::ptr::eq(*only, last) && !has_value(&marked) => {
                Some(last)
            }
            _ => return refuse("a value can follow only a glyph with an apostrophe"),
        };
        let mut actions = Vec::new();
        for (position, item) in pattern.input.iter().enumerate() {
            let Some(value) = self.value(trailing.unwrap_or(item))? else { continue };
            let each = self.members(&item.glyphs).iter().map(|&glyph| (glyph, value)).collect();
            actions.push((position, Action::Inline(Box::new(Rules::Adjustments(each)))));
        }
        self.add_context(LayoutTable::Gpos, pattern, actions)
    }

    fn add_pair(&mut self, first: &Item<'_>, second: &Item<'_>, is_enumerated: bool) -> Checked {
        // In `pos a b 10;` the one value is that of the first glyph.
        let (first_value, second_value) = match first.value {
            Some(_) => (self.value(first)?, self.value(second)?),
            None => (self.value(second)?, None),
        };
        let value = PairAdjustment { first: first_value.unwrap_or_default(), second: second_value };
        let pairs = match (&first.glyphs, &second.glyphs) {
            (&Glyphs::One(a), &Glyphs::One(b)) => vec![(a, b)],
            (a, b) if is_enumerated => {
                let all = every_sequence(&[self.members(a), self.members(b)])?;
                all.into_iter().map(|pair| (pair[0], pair[1])).collect()
            }
            (a, b) => {
                return self.add_class_pair(ClassRule {
                    first: self.set(a),
                    second: self.set(b),
                    value,
                });
            }
        };
        if let Rules::Pairs(known) =
            self.rules_like(LayoutTable::Gpos, Rules::Pairs(Pairs::default()))?
        {
            // The specification lets a pair come before an `enum` that covers it, so the first stays.
            for pair in pairs {
                known.glyph_pairs.entry(pair).or_insert(value);
            }
        }
        Ok(())
    }

    fn add_class_pair(&mut self, rule: ClassRule) -> Checked {
        self.rules_like(LayoutTable::Gpos, Rules::Pairs(Pairs::default()))?;
        if let Some(open) =
            self.open_lookup.filter(|_| !rule.first.is_empty() && !rule.second.is_empty())
        {
            last_subtable(self.class_rules.entry(open.index).or_default()).push(rule);
        }
        Ok(())
    }

    /// Lays out the class rules of each pair lookup, once all of them are known.
    pub fn finish_class_pairs(&mut self) {
        for (index, runs) in std::mem::take(&mut self.class_rules) {
            if let Rules::Pairs(pairs) = &mut self.program.gpos.lookups[index].rules {
                for run in runs {
                    class_pairs::add_rules(pairs, &run);
                }
            }
        }
    }

    pub fn join(&mut self, glyphs: &Glyphs, [entry, exit]: &[Option<Anchor<'_>>; 2]) -> Checked {
        let anchors = [self.optional_anchor(entry)?, self.optional_anchor(exit)?];
        let glyphs = self.members(glyphs);
        let empty = Rules::Cursive(Vec::new());
        let Rules::Cursive(subtables) = self.rules_like(LayoutTable::Gpos, empty)? else {
            return Ok(());
        };
        for &glyph in glyphs.iter() {
            // A later rule for a glyph replaces the earlier one, in the subtable that has it.
            match subtables.iter_mut().find(|subtable| subtable.contains_key(&glyph)) {
                Some(subtable) => subtable.insert(glyph, anchors),
                None => last_subtable(subtables).insert(glyph, anchors),
            };
        }
        Ok(())
    }

    pub fn attach_marks(
        &mut self,
        target: syntax::Target,
        glyphs: &Glyphs,
        components: &[ComponentAnchors<'_>],
    ) -> Checked {
        let target = match target {
            syntax::Target::Base => Target::Base,
            syntax::Target::Ligature => Target::Ligature,
            syntax::Target::Mark => Target::Mark,
        };
        let rules = self.rules_like(LayoutTable::Gpos, Rules::Marks(target, Vec::new()))?;
        let Rules::Marks(_, subtables) = rules else { return Ok(()) };
        // The subtable is taken out while the builder is needed to fill it.
        let mut subtable = subtables.pop().unwrap_or_default();
        let outcome =
            self.fill_mark_subtable(&mut subtable, target, &self.members(glyphs), components);
        if let Rules::Marks(_, subtables) =
            self.rules_like(LayoutTable::Gpos, Rules::Marks(target, Vec::new()))?
        {
            subtables.push(subtable);
        }
        outcome
    }

    fn fill_mark_subtable(
        &mut self,
        subtable: &mut MarkSubtable,
        target: Target,
        glyphs: &[GlyphId],
        components: &[ComponentAnchors<'_>],
    ) -> Checked {
        let mut anchors_by_component = Vec::new();
        for component in components {
            let mut anchors = Vec::new();
            for (class, anchor) in component {
                self.add_mark_class(subtable, *class)?;
                anchors.push((*class, self.optional_anchor(anchor)?));
            }
            anchors_by_component.push(anchors);
        }
        for &glyph in glyphs {
            // A second rule adds to the anchors of a base or mark, but replaces those of a ligature.
            let known = subtable.targets.entry(glyph).or_default();
            if target == Target::Ligature {
                known.clear();
            }
            known.resize(components.len(), BTreeMap::new());
            for (known, anchors) in known.iter_mut().zip(&anchors_by_component) {
                for &(class, anchor) in anchors {
                    match anchor {
                        Some(anchor) => known.insert(class, anchor),
                        None => known.remove(&class),
                    };
                }
            }
        }
        Ok(())
    }

    fn add_mark_class(&mut self, subtable: &mut MarkSubtable, class: usize) -> Checked {
        let classes = &self.file.mark_classes;
        let first_mark = classes[class].definitions.iter().find_map(|(marks, _)| marks.first());
        if first_mark
            .and_then(|mark| subtable.marks.get(mark))
            .is_some_and(|known| known.0 == class)
        {
            return Ok(());
        }
        for (marks, anchor) in &classes[class].definitions {
            let anchor = self.metrics.anchor(anchor)?;
            for &mark in marks.iter() {
                let other = subtable.marks.entry(mark).or_insert((class, anchor)).0;
                if other != class {
                    let (name, a, b) = (self.name(mark), classes[other].name, classes[class].name);
                    let fault = Diagnostic::error(format!("'{name}' is in both '{a}' and '{b}'"));
                    return Err(fault.help("use the two mark classes in different lookups"));
                }
            }
        }
        Ok(())
    }
}

fn last_subtable<T: Default>(subtables: &mut Vec<T>) -> &mut T {
    if subtables.is_empty() {
        subtables.push(T::default());
    }
    let last = subtables.len() - 1;
    &mut subtables[last]
}
