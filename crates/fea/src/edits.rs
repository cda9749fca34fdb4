//! Replaces parts of feature code so that the rest keeps its place in messages.

use std::borrow::Cow;
use std::ops::Range;

use crate::markers;

/// Replacements for spans of one text.
pub struct Edits<'a> {
    text: &'a str,
    replacements: Vec<(Range<usize>, String)>,
}

impl<'a> Edits<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, replacements: Vec::new() }
    }

    /// Puts `new`, which is one line, in place of a span. The line ends and markers there stay.
    pub fn replace(&mut self, span: Range<usize>, new: impl Into<String>) {
        let mut new = new.into();
        for line in self.text[span.clone()].split_inclusive('\n') {
            if line.ends_with('\n') {
                new += line.find(markers::PREFIX).map_or("\n", |marker| &line[marker..]);
            }
        }
        self.overwrite(span, new);
    }

    /// Puts exactly `new` in place of a span.
    pub fn overwrite(&mut self, span: Range<usize>, new: impl Into<String>) {
        self.replacements.push((span, new.into()));
    }

    /// The new text. A replacement that starts inside another is dropped.
    pub fn finish(mut self) -> Cow<'a, str> {
        if self.replacements.is_empty() {
            return self.text.into();
        }
        self.replacements.sort_by_key(|(span, _)| span.start);
        let (mut edited, mut copied) = (String::with_capacity(self.text.len()), 0);
        for (span, new) in &self.replacements {
            if span.start >= copied {
                edited.extend([&self.text[copied..span.start], new]);
                copied = span.end;
            }
        }
        (edited + &self.text[copied..]).into()
    }
}
