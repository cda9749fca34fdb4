//! The `$` tokens of Glyphs: numbers, sums, measurements of glyphs, and predicates.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use punchcut_fea::{Edits, Faults, Kind, Lexer};
use punchcut_model::limits::NESTING_DEPTH;
use punchcut_model::{Font, Glyph};

use super::blocks::Section;
use super::predicate::{self, Subject};
use crate::document::{Detail, Document};
use crate::plist::{self, number_text};
use crate::value::{self, Fields};

pub struct Expander<'a> {
    document: &'a Document,
    master: usize,
    font: &'a Font,
    subjects: OnceCell<Vec<Subject<'a>>>,
    /// Whether a predicate is looking into a class, whose own predicates then may not do the same.
    is_in_class: Cell<bool>,
}

impl<'a> Expander<'a> {
    pub fn new(document: &'a Document, master: usize, font: &'a Font) -> Self {
        Self { document, master, font, subjects: OnceCell::new(), is_in_class: Cell::new(false) }
    }

    /// `code` with each token replaced, outside comments and strings.
    pub fn expand<'c>(&self, code: &'c str, faults: &mut Faults) -> Cow<'c, str> {
        let mut edits = Edits::new(code);
        if !code.contains('$') {
            return edits.finish();
        }
        for token in Lexer::new(code).filter(|token| token.text.starts_with('$')) {
            if token.kind == Kind::Unclosed {
                faults.error(token.start, format!("this '{}' is never closed", &token.text[..2]));
                continue;
            }
            match self.token(&token.text[1..]) {
                Ok(text) => edits.replace(token.span(), text),
                Err(why) => {
                    faults.error(token.start, format!("in the token '{}', {why}", token.text))
                }
            }
        }
        edits.finish()
    }

    /// The glyphs that one of the font's classes lists.
    fn class_members(&self, name: &str) -> Result<Vec<String>, String> {
        let mut stored = super::stored_blocks(self.document).map(|(block, _)| block);
        let class = stored.find(|block| block.section == Section::Class && block.name == name);
        let class = class.ok_or_else(|| format!("the font has no class '{name}'"))?;
        if self.is_in_class.replace(true) {
            return Err(format!("the class '{name}' is looked into from within another class"));
        }
        // The faults of the class are reported where it stands.
        let statement =
            format!("@class = [{}\n];", self.expand(&class.code, &mut Faults::default()));
        self.is_in_class.set(false);
        let members =
            punchcut_fea::mentioned(&statement, &|name| self.document.glyphs.contains_key(name));
        Ok(members.into_iter().map(|(name, _)| name.into()).collect())
    }

    fn token(&self, token: &str) -> Result<String, String> {
        if let Some(predicate) = token.strip_prefix('[') {
            let subjects = self.subjects.get_or_init(|| Subject::all(self.document));
            return predicate::select(&predicate[..predicate.len() - 1], subjects, &|name| {
                self.class_members(name)
            });
        }
        let Some(sum) = token.strip_prefix('{') else { return self.number(token).map(number_text) };
        let sum = &sum[..sum.len() - 1];
        let (glyph, sum) =
            sum.split_once(':').map_or((None, sum), |(glyph, sum)| (Some(glyph.trim()), sum));
        let mut calculator = Calculator { rest: sum, glyph, expander: self };
        match calculator.sum(0)? {
            _ if !calculator.rest.trim().is_empty() => {
                Err(format!("'{}' is not arithmetic", calculator.rest))
            }
            value if value.is_finite() => Ok(number_text(value.trunc())),
            _ => Err("there is a division by zero".into()),
        }
    }

    fn number(&self, name: &str) -> Result<f64, String> {
        let names = self.document.header.list("numbers").iter().map(|number| number.text("name"));
        let mut numbers = names.zip(self.document.master(self.master).fields.list("numberValues"));
        (numbers
            .find(|(known, _)| known.as_deref() == Some(name))
            .and_then(|(_, found)| value::number(found)))
        .ok_or_else(|| format!("the font has no number called '{name}'"))
    }

    fn measure(&self, name: &str, property: &str) -> Result<Option<f64>, String> {
        let missing = || format!("the font has no glyph '{name}'");
        let entry = self.document.glyphs.get(name).ok_or_else(missing)?;
        let layer = entry.master_layer(self.master).ok_or_else(missing)?;
        let stored =
            self.document.drawing(entry, layer, Detail::Build).map_err(|e| e.to_string())?;
        let built = self.font.default_layer().glyph(name).ok().flatten().ok_or_else(missing)?;
        if let Some((anchor, axis)) =
            property.strip_prefix("anchors.").and_then(|p| p.rsplit_once('.'))
        {
            let found = built.anchors.iter().find(|found| found.name == anchor);
            let found = found.ok_or_else(|| format!("'{name}' has no anchor '{anchor}'"))?;
            return Ok([("x", found.x), ("y", found.y)].iter().find(|p| p.0 == axis).map(|p| p.1));
        }
        Ok(match property {
            "width" => Some(stored.width),
            "vertWidth" => Some(stored.height),
            "LSB" => Some(self.extent(built)?[0]),
            "RSB" => Some(stored.width - self.extent(built)?[1]),
            _ => None,
        })
    }

    fn extent(&self, glyph: &Glyph) -> Result<[f64; 2], String> {
        let find =
            |name: &punchcut_model::Name| Ok(self.font.default_layer().glyph(name)?.cloned());
        let mut contours =
            punchcut_outline::decompose(&glyph.components, find).map_err(|e| e.to_string())?;
        contours.extend_from_slice(&glyph.contours);
        Ok(punchcut_outline::bounds(&contours).map_or([0.0; 2], |bounds| [bounds.x0, bounds.x1]))
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.')).unwrap_or(text.len())
}

struct Calculator<'a, 'd> {
    rest: &'a str,
    glyph: Option<&'a str>,
    expander: &'a Expander<'d>,
}

impl Calculator<'_, '_> {
    fn take(&mut self, signs: &[char]) -> Option<char> {
        self.rest = self.rest.trim_start();
        let sign = self.rest.chars().next().filter(|c| signs.contains(c))?;
        self.rest = &self.rest[1..];
        Some(sign)
    }

    fn sum(&mut self, depth: usize) -> Result<f64, String> {
        let mut total = self.product(depth)?;
        while let Some(sign) = self.take(&['+', '-']) {
            total += self.product(depth)? * if sign == '-' { -1.0 } else { 1.0 };
        }
        Ok(total)
    }

    fn product(&mut self, depth: usize) -> Result<f64, String> {
        let mut total = self.factor(depth)?;
        while let Some(sign) = self.take(&['*', '/']) {
            let factor = self.factor(depth)?;
            total = if sign == '*' { total * factor } else { total / factor };
        }
        Ok(total)
    }

    fn factor(&mut self, depth: usize) -> Result<f64, String> {
        match self.take(&['+', '-', '(']) {
            _ if depth > NESTING_DEPTH => Err("the arithmetic is nested too deeply".into()),
            Some('+') => self.factor(depth + 1),
            Some('-') => Ok(-self.factor(depth + 1)?),
            Some(_) => {
                let inner = self.sum(depth + 1)?;
                self.take(&[')']).map(|_| inner).ok_or("a parenthesis is not closed".into())
            }
            None => {
                let (word, rest) = self.rest.split_at(word_length(self.rest));
                self.rest = rest;
                let measured =
                    self.glyph.map(|glyph| self.expander.measure(glyph, word)).transpose()?;
                plist::number(word)
                    .or(measured.flatten())
                    .map_or_else(|| self.expander.number(word), Ok)
            }
        }
    }
}
