//! Reads the whole grammar of feature code, as the specification and feaLib have it.
//!
//! A faulty statement is reported and skipped, so that one run finds all faults.

mod blocks;
mod glyphs;
mod names;
mod rules;
mod tables;
mod values;

use std::ops::RangeInclusive;

use punchcut_model::{Diagnostic, Map, Set};

use crate::lexer::{Kind, Lexer, Token};
use crate::markers::Faults;
use crate::syntax::{Anchor, FeatureFile, GlyphId, Glyphs, Tag, ValueRecord};
use crate::variable::AxisCondition;

/// The comment at which ufo2ft puts the lookups that it generates.
const INSERTION_COMMENT: &str = "# Automatic Code";

/// Reads code that has no includes. The result is whole only if `faults` gains no error.
pub fn parse<'a>(
    text: &'a str,
    glyph_id: &dyn Fn(&str) -> Option<GlyphId>,
    faults: &mut Faults,
) -> FeatureFile<'a> {
    let (mut tokens, mut insertion_points) = (Vec::new(), Vec::new());
    for token in Lexer::new(text) {
        if token.kind != Kind::Comment {
            tokens.push(token);
        } else if token.text.starts_with(INSERTION_COMMENT) {
            insertion_points.push(tokens.len());
        }
    }
    let mut parser = Parser {
        tokens: &tokens,
        next: 0,
        end: Token { kind: Kind::Symbol, text: "", start: tokens.last().map_or(0, Token::end) },
        insertion_points,
        glyph_id,
        faults,
        file: FeatureFile::default(),
        classes: Map::default(),
        mark_class_indices: Map::default(),
        scopes: vec![Scope::default()],
        condition_sets: Map::default(),
        missing: Set::default(),
        is_vertical: false,
    };
    parser.file.statements = parser.top_level();
    parser.file
}

/// Says that a fault has been reported, and that its statement cannot be read on.
struct Reported;

type Parsed<T> = Result<T, Reported>;

/// Named anchors and values last only to the end of their block. Classes last for good.
#[derive(Default)]
struct Scope<'a> {
    anchors: Map<&'a str, Anchor<'a>>,
    values: Map<&'a str, Option<Box<ValueRecord<'a>>>>,
}

struct Parser<'a, 'p> {
    tokens: &'p [Token<'a>],
    next: usize,
    /// What stands for a token beyond the last.
    end: Token<'a>,
    /// The index of each token that follows an insertion comment, rising.
    insertion_points: Vec<usize>,
    glyph_id: &'p dyn Fn(&str) -> Option<GlyphId>,
    faults: &'p mut Faults,
    file: FeatureFile<'a>,
    classes: Map<&'a str, Glyphs>,
    /// For each mark class, its index and the marks that it has so far.
    mark_class_indices: Map<&'a str, (usize, Set<GlyphId>)>,
    scopes: Vec<Scope<'a>>,
    condition_sets: Map<&'a str, Vec<AxisCondition<'a>>>,
    /// The glyphs and classes that have been reported as missing.
    missing: Set<String>,
    /// Whether a bare number is a vertical advance.
    is_vertical: bool,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> Token<'a> {
        self.tokens.get(self.next).copied().unwrap_or(self.end)
    }

    fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next = (self.next + 1).min(self.tokens.len());
        token
    }

    fn is_at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    /// Whether a statement, a block or the whole text ends here.
    fn is_at_ending(&self) -> bool {
        matches!(self.peek().text, ";" | "}" | "")
    }

    /// Moves past the next token if it is `text`.
    fn accept(&mut self, text: &str) -> bool {
        let is_there = self.is_at(text);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.accept(text) { Ok(()) } else { self.expected(&format!("'{text}'")) }
    }

    /// A missing semicolon is reported on the line that lacks it, and not on the next.
    fn expect_semicolon(&mut self) -> Parsed<()> {
        if self.accept(";") {
            return Ok(());
        }
        let last = self.tokens[self.next - 1];
        self.fail(last.start, format!("expected ';' after '{}', found {}", last.text, self.found()))
    }

    fn fail<T>(&mut self, at: usize, message: impl Into<String>) -> Parsed<T> {
        self.faults.error(at, message);
        Err(Reported)
    }

    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        let token = self.peek();
        let mut fault = Diagnostic::error(format!("expected {what}, found {}", self.found()));
        if token.kind == Kind::GlyphsToken {
            fault = fault.help("tokens with '$' work only in the feature code of a Glyphs source");
        }
        self.faults.push(token.start, fault);
        Err(Reported)
    }

    /// The next token, as a message calls it.
    fn found(&self) -> String {
        let token = self.peek();
        let excerpt: String =
            token.text.lines().next().unwrap_or_default().chars().take(40).collect();
        match token.kind {
            _ if token.text.is_empty() => "the end of the code".into(),
            Kind::Unclosed => format!("'{excerpt}', which is never closed"),
            _ => format!("'{excerpt}'"),
        }
    }

    /// A word that names something other than a glyph.
    fn label(&mut self, what: &str) -> Parsed<&'a str> {
        if self.peek().kind == Kind::Name { Ok(self.advance().text) } else { self.expected(what) }
    }

    fn tag(&mut self) -> Parsed<Tag> {
        let at = self.peek().start;
        let word = self.label("a tag")?;
        if word.len() > 4 || !word.is_ascii() {
            return self
                .fail(at, format!("'{word}' is not a tag, which has up to four ASCII characters"));
        }
        let mut tag = *b"    ";
        tag[..word.len()].copy_from_slice(word.as_bytes());
        Ok(tag)
    }

    /// A number that `what` can store.
    fn real(&mut self, range: RangeInclusive<f64>, what: &str) -> Parsed<f64> {
        let token = self.peek();
        let Some(number) = token.number() else { return self.expected("a number") };
        self.advance();
        self.within(token.start, number, range, what)
    }

    fn within(
        &mut self,
        at: usize,
        number: f64,
        range: RangeInclusive<f64>,
        what: &str,
    ) -> Parsed<f64> {
        if range.contains(&number) {
            return Ok(number);
        }
        let (low, high) = range.into_inner();
        self.fail(at, format!("{number} is out of range: {what} must lie between {low} and {high}"))
    }

    /// A distance in font units. The tokens of Glyphs can give fractions, which are rounded.
    fn signed(&mut self) -> Parsed<i16> {
        Ok(punchcut_model::round(self.real(-32768.0..=32767.0, "a value")?) as i16)
    }

    fn unsigned(&mut self, what: &str) -> Parsed<u16> {
        Ok(punchcut_model::round(self.real(0.0..=65535.0, what)?) as u16)
    }

    /// Reads statements with `read` up to a closing brace, which is left in place.
    fn each_statement(&mut self, mut read: impl FnMut(&mut Self) -> Parsed<()>) {
        while !matches!(self.peek().text, "}" | "") {
            let first = self.next;
            if !self.accept(";") && read(self).is_err() {
                self.skip_statement(first);
            }
        }
    }

    /// Moves to the end of the statement or block that starts at the token `first`.
    fn skip_statement(&mut self, first: usize) {
        let reached = self.next;
        let mut depth = 0;
        for (index, token) in self.tokens.iter().enumerate().skip(first) {
            match (token.text, depth) {
                ("{", _) => depth += 1,
                ("}", 0) => {
                    self.next = index.max(reached);
                    return;
                }
                ("}", _) => depth -= 1,
                (";", 0) => {
                    self.next = (index + 1).max(reached);
                    return;
                }
                _ => {}
            }
        }
        self.next = self.tokens.len();
    }

    /// Reads `{`, statements and `}`.
    fn braced(&mut self, read: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let opening = self.peek().start;
        self.expect("{")?;
        self.each_statement(read);
        if self.accept("}") { Ok(()) } else { self.fail(opening, "this '{' is never closed") }
    }
}
