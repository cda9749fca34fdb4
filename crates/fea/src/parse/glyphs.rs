//! Glyphs, classes and mark classes.

use punchcut_model::Diagnostic;
use punchcut_model::limits::CLASS_MEMBERS;

use super::{Parsed, Parser};
use crate::lexer::{Kind, Token};
use crate::ranges;
use crate::syntax::{GlyphId, Glyphs, MarkClass};

impl<'a> Parser<'a, '_> {
    pub(super) fn is_at_glyphs(&self) -> bool {
        matches!(self.peek().kind, Kind::Name | Kind::Cid | Kind::ClassName) || self.is_at("[")
    }

    /// A glyph or a class.
    pub(super) fn glyphs(&mut self) -> Parsed<Glyphs> {
        match self.peek().kind {
            Kind::Name | Kind::Cid => {
                let token = self.advance();
                Ok(Glyphs::One(self.glyph(&ranges::glyph_name(&token), token.start)))
            }
            _ if self.is_at_glyphs() => self.class(),
            _ => self.expected("a glyph or a class"),
        }
    }

    /// The ID of a glyph. A missing one is reported once, and `.notdef` stands in for it.
    fn glyph(&mut self, name: &str, at: usize) -> GlyphId {
        (self.glyph_id)(name).unwrap_or_else(|| {
            if self.missing.insert(name.to_owned()) {
                let help = match name {
                    "sub" | "substitute" | "pos" | "position" => "a ';' may be missing before it",
                    _ => "check its spelling, and that the glyph is exported",
                };
                let fault = Diagnostic::error(format!("the font has no glyph '{name}'"));
                self.faults.push(at, fault.help(help));
            }
            0
        })
    }

    /// The name of a class, or a class in brackets.
    pub(super) fn class(&mut self) -> Parsed<Glyphs> {
        if self.peek().kind == Kind::ClassName {
            return Ok(self.named_class());
        }
        if !self.accept("[") {
            return self.expected("a class");
        }
        let mut members = Vec::new();
        while !self.accept("]") {
            match self.peek().kind {
                Kind::ClassName => {
                    let class = self.named_class();
                    // Within brackets, feaLib takes a mark class as it is at that point.
                    members.extend_from_slice(&self.file.members(&class));
                }
                Kind::Name | Kind::Cid => self.glyph_or_range(&mut members)?,
                _ => return self.expected("a glyph, a class or ']'"),
            }
            if members.len() > CLASS_MEMBERS {
                let message = format!("the class has more than {CLASS_MEMBERS} members");
                return self.fail(self.peek().start, message);
            }
        }
        Ok(Glyphs::Class(members.into()))
    }

    fn named_class(&mut self) -> Glyphs {
        let token = self.advance();
        self.classes.get(token.text).cloned().unwrap_or_else(|| {
            self.report_undefined(token, "class");
            Glyphs::One(0)
        })
    }

    fn report_undefined(&mut self, name: Token<'_>, what: &str) {
        if self.missing.insert(name.text.to_owned()) {
            let fault = Diagnostic::error(format!("there is no {what} '{}'", name.text));
            self.faults.push(name.start, fault.help("define it before it is used"));
        }
    }

    fn glyph_or_range(&mut self, members: &mut Vec<GlyphId>) -> Parsed<()> {
        let first = self.advance();
        let name = ranges::glyph_name(&first);
        let glyph_id = self.glyph_id;
        let names = if self.accept("-") {
            if !matches!(self.peek().kind, Kind::Name | Kind::Cid) {
                return self.expected("the last glyph of the range");
            }
            ranges::members_between(&first, &self.advance())
        } else if let Some((first, last)) = ranges::ends_of(&name, &|end| glyph_id(end).is_some()) {
            ranges::members(first, last)
        } else {
            members.push(self.glyph(&name, first.start));
            return Ok(());
        };
        let names = names.or_else(|message| self.fail(first.start, message))?;
        for (index, name) in names.iter().enumerate() {
            if index == 0 || index + 1 == names.len() || glyph_id(name).is_some() {
                members.push(self.glyph(name, first.start));
            } else {
                let message = format!("the range passes over '{name}', which the font lacks");
                self.faults.warning(first.start, message);
            }
        }
        Ok(())
    }

    pub(super) fn class_definition(&mut self) -> Parsed<()> {
        let name = self.advance().text;
        self.expect("=")?;
        // A class with a fault is still defined, so that its uses are not reported too.
        let class = self.class();
        self.classes.insert(name, class.as_ref().map_or(Glyphs::One(0), Glyphs::clone));
        class.map(drop)
    }

    pub(super) fn mark_class_definition(&mut self) -> Parsed<()> {
        let at = self.peek().start;
        let glyphs = self.glyphs()?;
        let marks = self.file.members(&glyphs);
        let Some(anchor) = self.anchor()? else {
            return self.fail(at, "a mark cannot have a NULL anchor");
        };
        if self.peek().kind != Kind::ClassName {
            return self.expected("the name of the mark class");
        }
        let name = self.advance().text;
        let count = self.file.mark_classes.len();
        let (index, known) = self.mark_class_indices.entry(name).or_insert((count, <_>::default()));
        let index = *index;
        let is_repeated = marks.iter().any(|mark| *mark != 0 && known.contains(mark));
        known.extend(marks.iter());
        if index == count {
            self.file.mark_classes.push(MarkClass { name, definitions: Vec::new() });
            self.classes.insert(name, Glyphs::MarkClass(index));
        }
        self.file.mark_classes[index].definitions.push((marks, anchor));
        if is_repeated {
            return self.fail(at, format!("a glyph of this statement is already in '{name}'"));
        }
        Ok(())
    }

    /// The index of the mark class that is named next.
    pub(super) fn mark_class(&mut self) -> Parsed<usize> {
        if self.peek().kind != Kind::ClassName {
            return self.expected("the name of a mark class");
        }
        let name = self.advance();
        match self.mark_class_indices.get(name.text) {
            Some((index, _)) => Ok(*index),
            None => {
                self.report_undefined(name, "markClass");
                Err(super::Reported)
            }
        }
    }
}
