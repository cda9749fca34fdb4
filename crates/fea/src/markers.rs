//! Comments that punchcut puts into feature code on its way to a build. They are never saved.
//!
//! Code is joined from files, or from the blocks of a Glyphs source, and is then rewritten. Markers
//! travel with it, so that a message can still name the line that the designer wrote:
//!
//! - `#@file 3 PATH`: the next line is line 3 of that file.
//! - `#@block 3 feature 'liga'`: the next line is line 3 of that block of a Glyphs source.
//! - `#@only static`, `#@only variable` and `#@only all`: which fonts take the code that follows.

use std::borrow::Cow;
use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Error, Result, Severity};

use crate::edits::Edits;
use crate::lexer::{Kind, Lexer, Token};

pub(crate) const PREFIX: &str = "#@";

/// Which fonts some code is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fonts {
    All,
    Static,
    Variable,
}

impl Fonts {
    /// The marker after which code is for these fonts.
    pub fn marker(self) -> &'static str {
        match self {
            Self::All => "#@only all\n",
            Self::Static => "#@only static\n",
            Self::Variable => "#@only variable\n",
        }
    }
}

/// What a line of code is a line of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin<'a> {
    /// The text itself. In a marker it is a file with no path.
    Own,
    File(&'a str),
    /// A label such as `feature 'liga'`.
    Block(&'a str),
}

impl Origin<'_> {
    /// The marker after which code is from `line` of this origin.
    pub fn marker(self, line: usize) -> String {
        let (kind, name) = match self {
            Self::Own => ("file", ""),
            Self::File(path) => ("file", path),
            Self::Block(label) => ("block", label),
        };
        format!("{PREFIX}{kind} {line} {}\n", name.replace(['\n', '\r'], " "))
    }
}

enum Marker<'a> {
    From(Origin<'a>, usize),
    Only(Fonts),
}

fn read_marker(comment: &str) -> Option<Marker<'_>> {
    let (kind, rest) = comment.strip_prefix(PREFIX)?.split_once(' ')?;
    if kind == "only" {
        let all = [Fonts::All, Fonts::Static, Fonts::Variable];
        return all
            .into_iter()
            .find(|fonts| fonts.marker().trim_end() == comment)
            .map(Marker::Only);
    }
    let (line, name) = rest.split_once(' ')?;
    let origin = match kind {
        "file" if name.is_empty() => Origin::Own,
        "file" => Origin::File(name),
        "block" => Origin::Block(name),
        _ => return None,
    };
    Some(Marker::From(origin, line.parse::<u32>().ok()? as usize))
}

fn find_markers(text: &str) -> Vec<(Token<'_>, Marker<'_>)> {
    if !text.contains(PREFIX) {
        return Vec::new();
    }
    let comments = Lexer::new(text).filter(|token| token.kind == Kind::Comment);
    comments.filter_map(|token| Some((token, read_marker(token.text)?))).collect()
}

pub fn has_markers(text: &str) -> bool {
    !find_markers(text).is_empty()
}

/// `text` as it would be had it never been marked.
pub fn without_markers(text: &str) -> Cow<'_, str> {
    let mut edits = Edits::new(text);
    for (token, _) in find_markers(text) {
        let line_end = usize::from(text[token.end()..].starts_with('\n'));
        edits.overwrite(token.start..token.end() + line_end, "");
    }
    edits.finish()
}

/// `text` without the code that is only for the other kind of font.
pub fn only_for(text: &str, wanted: Fonts) -> Cow<'_, str> {
    let mut edits = Edits::new(text);
    if !text.contains("#@only") {
        return edits.finish();
    }
    let mut unwanted_from = None;
    for (token, marker) in find_markers(text) {
        let Marker::Only(fonts) = marker else { continue };
        if let Some(start) = unwanted_from.take() {
            edits.replace(start..token.start, "");
        }
        if fonts != Fonts::All && fonts != wanted {
            unwanted_from = Some(token.end());
        }
    }
    if let Some(start) = unwanted_from {
        edits.replace(start..text.len(), "");
    }
    edits.finish()
}

/// What holds from an offset of the text up to the next marker.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    start: usize,
    origin: Origin<'a>,
    line: usize,
    fonts: Fonts,
}

/// Tells where the offsets of a text were written.
pub struct Locator<'a> {
    line_ends: Vec<usize>,
    stretches: Vec<Stretch<'a>>,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let is_line_end = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
        let mut locator = Self {
            line_ends: memchr::memchr2_iter(b'\n', b'\r', bytes).filter(is_line_end).collect(),
            stretches: vec![Stretch { start: 0, origin: Origin::Own, line: 1, fonts: Fonts::All }],
        };
        for (token, marker) in find_markers(text) {
            // The line end after a marker is the marker's own, and is not counted.
            let mut stretch = Stretch { start: token.end() + 1, ..locator.state(token.start) };
            match marker {
                Marker::From(origin, line) => (stretch.origin, stretch.line) = (origin, line),
                Marker::Only(fonts) => stretch.fonts = fonts,
            }
            locator.stretches.push(stretch);
        }
        locator
    }

    fn state(&self, at: usize) -> Stretch<'a> {
        let stretch = self.stretches[self.stretches.partition_point(|s| s.start <= at) - 1];
        let lines_before = |at: usize| self.line_ends.partition_point(|&end| end < at);
        let line = stretch.line + lines_before(at) - lines_before(stretch.start);
        Stretch { start: at, line, ..stretch }
    }

    pub fn origin(&self, at: usize) -> (Origin<'a>, usize) {
        let state = self.state(at);
        (state.origin, state.line)
    }

    /// The fonts that the code at an offset is for.
    pub fn fonts(&self, at: usize) -> Fonts {
        self.state(at).fonts
    }

    /// The marker to put before the text from `at` on, wherever that is moved to.
    pub fn marker(&self, at: usize) -> String {
        let (origin, line) = self.origin(at);
        origin.marker(line)
    }

    /// Says where `at` is. `own_file` is the file that the text itself is from.
    pub fn place(&self, at: usize, mut report: Diagnostic, own_file: Option<&Path>) -> Diagnostic {
        report.place.file = own_file.map(Path::to_owned);
        match self.origin(at) {
            (Origin::Own, line) => report.line(line),
            (Origin::File(path), line) => report.file(path).line(line),
            (Origin::Block(label), line) => {
                report.message = format!("{label}, line {line}: {}", report.message);
                report
            }
        }
    }
}

/// Errors and warnings at offsets of one text.
#[derive(Debug, Default)]
pub struct Faults(Vec<(usize, Diagnostic)>);

impl Faults {
    pub fn push(&mut self, at: usize, report: Diagnostic) {
        self.0.push((at, report));
    }

    pub fn error(&mut self, at: usize, message: impl Into<String>) {
        self.push(at, Diagnostic::error(message));
    }

    pub fn warning(&mut self, at: usize, message: impl Into<String>) {
        self.push(at, Diagnostic::warning("feature-code", message));
    }

    /// Passes the warnings on, and fails if there are errors.
    pub fn report(self, text: &str, own_file: Option<&Path>, warnings: &Diagnostics) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let locator = Locator::new(text);
        let mut errors = Vec::new();
        for (at, report) in self.0 {
            let placed = locator.place(at, report, own_file);
            match placed.severity {
                Severity::Warning => warnings.push(placed),
                _ => errors.push(placed),
            }
        }
        errors.dedup();
        Error::check(errors)
    }
}
