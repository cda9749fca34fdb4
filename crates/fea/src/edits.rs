//! Replaces parts of feature code so that the rest keeps its place in messages.

use std::borrow::Cow;
use std::ops::Range;

use crate::markers;
use crate::statements::{Block, blocks, statements};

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

    /// Takes out a `feature` or `variation` block. Later code may still use the classes and lookups
    /// that it defines, so those stay, outside any feature.
    pub fn remove_block(&mut self, block: &Block<'_, '_>) {
        let mut kept = Vec::new();
        for inner in blocks(block.content) {
            // A lookup that says where it applies cannot stand outside a feature.
            let mut own = statements(inner.content).into_iter();
            let is_placed = own.any(|statement| matches!(statement.word(0), "script" | "language"));
            if inner.keyword() == "lookup" && !is_placed {
                kept.push(inner.span);
            }
        }
        for statement in statements(block.content) {
            let defines = statement.word(0).starts_with('@') || statement.word(0) == "markClass";
            if defines && statement.depth == 0 {
                kept.push(statement.span);
            }
        }
        kept.sort_by_key(|span| span.start);
        let mut start = block.span.start;
        for span in kept {
            self.replace(start..span.start, " ");
            start = span.end;
        }
        self.replace(start..block.span.end, "");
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
