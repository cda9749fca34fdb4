//! Substitution and positioning rules. Which type of lookup a rule needs is for the compiler to say.

use super::{Parsed, Parser};
use crate::syntax::{ComponentAnchors, Item, Replacement, StatementKind, Target};

impl<'a> Parser<'a, '_> {
    /// Glyphs, each of which may have an apostrophe, a value and lookups.
    fn pattern(&mut self) -> Parsed<Vec<Item<'a>>> {
        let mut items = Vec::<Item<'a>>::new();
        while items.is_empty() || (self.is_at_glyphs() && !self.is_at("by") && !self.is_at("from"))
        {
            let at = self.peek().start;
            let glyphs = self.glyphs()?;
            let is_marked = self.accept("'");
            let follows_gap = is_marked && items.last().is_some_and(|last| !last.is_marked);
            if follows_gap && items.iter().any(|item| item.is_marked) {
                return self.fail(at, "the glyphs with an apostrophe must stand side by side");
            }
            let value = if self.is_at_value() { Some(self.value_record()?) } else { None };
            let mut lookups = Vec::new();
            while self.accept("lookup") {
                if !is_marked {
                    return self.fail(at, "a lookup can follow only a glyph with an apostrophe");
                }
                lookups.push(self.label("the name of a lookup")?);
            }
            items.push(Item { glyphs, is_marked, value, lookups });
        }
        Ok(items)
    }

    pub(super) fn substitution(&mut self, is_reverse: bool) -> Parsed<StatementKind<'a>> {
        let pattern = self.pattern()?;
        let replacement = if self.accept("from") {
            Replacement::From(self.class()?)
        } else if !self.accept("by") {
            Replacement::Absent
        } else if self.accept("NULL") {
            Replacement::By(Vec::new())
        } else {
            let mut sequence = vec![self.glyphs()?];
            while self.is_at_glyphs() && !self.starts_next_rule() {
                sequence.push(self.glyphs()?);
            }
            Replacement::By(sequence)
        };
        Ok(StatementKind::Substitute { pattern, replacement, is_reverse })
    }

    /// Whether the next word starts a rule and is no glyph, so that a semicolon is missing.
    fn starts_next_rule(&self) -> bool {
        let word = self.peek().text;
        matches!(word, "sub" | "substitute" | "pos" | "position") && (self.glyph_id)(word).is_none()
    }

    pub(super) fn positioning(&mut self) -> Parsed<StatementKind<'a>> {
        if self.accept("cursive") {
            let glyphs = self.glyphs()?;
            let entry_and_exit = Box::new([self.anchor()?, self.anchor()?]);
            Ok(StatementKind::Cursive { glyphs, entry_and_exit })
        } else if self.accept("base") {
            self.attachment(Target::Base)
        } else if self.accept("ligature") {
            self.attachment(Target::Ligature)
        } else if self.accept("mark") {
            self.attachment(Target::Mark)
        } else {
            Ok(StatementKind::Position { pattern: self.pattern()?, is_enumerated: false })
        }
    }

    pub(super) fn enumerated_pair(&mut self) -> Parsed<StatementKind<'a>> {
        if !self.accept("position") {
            self.expect("pos")?;
        }
        Ok(StatementKind::Position { pattern: self.pattern()?, is_enumerated: true })
    }

    fn attachment(&mut self, target: Target) -> Parsed<StatementKind<'a>> {
        let glyphs = self.glyphs()?;
        let mut components = vec![self.component_anchors()?];
        while target == Target::Ligature && self.accept("ligComponent") {
            components.push(self.component_anchors()?);
        }
        Ok(StatementKind::AttachMarks { target, glyphs, components })
    }

    /// Any number of `<anchor ...> mark @CLASS`. A NULL anchor needs no class.
    fn component_anchors(&mut self) -> Parsed<ComponentAnchors<'a>> {
        let mut anchors = ComponentAnchors::new();
        while self.is_at("<") {
            let anchor = self.anchor()?;
            if anchor.is_none() && !self.is_at("mark") {
                continue;
            }
            self.expect("mark")?;
            let name = self.peek();
            let class = self.mark_class()?;
            if anchors.iter().any(|(earlier, _)| *earlier == class) {
                return self.fail(name.start, format!("'{}' has two anchors here", name.text));
            }
            anchors.push((class, anchor));
        }
        Ok(anchors)
    }

    pub(super) fn ignore(&mut self) -> Parsed<StatementKind<'a>> {
        let is_positioning = self.accept("pos") || self.accept("position");
        if !is_positioning && !self.accept("sub") && !self.accept("substitute") {
            return self.expected("'sub' or 'pos'");
        }
        let mut patterns = vec![self.pattern()?];
        while self.accept(",") {
            patterns.push(self.pattern()?);
        }
        Ok(StatementKind::Ignore { patterns, is_positioning })
    }
}
