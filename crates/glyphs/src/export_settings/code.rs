//! Replacing, adding and removing whole blocks of feature code.

use std::ops::Range;

use punchcut_fea::markers::{Fonts, Locator, Origin, has_markers};
use punchcut_fea::{Edits, blocks, statements, tokens};

/// The text of one master or instance, while the parameters are applied to it.
pub struct Code<'a>(pub &'a mut String);

impl Code<'_> {
    /// Puts the code of a parameter in place of a span, so that messages name the parameter.
    fn splice(&mut self, span: Range<usize>, parameter: &str, code: &str) {
        let mut new = code.to_owned();
        if has_markers(self.0) {
            let locator = Locator::new(self.0);
            let start = Origin::Block(&format!("parameter '{parameter}'")).marker(1);
            let (fonts, place) = (locator.fonts(span.end), locator.marker(span.end));
            new = [Fonts::All.marker(), &start, code, fonts.marker(), &place].concat();
        }
        self.0.replace_range(span, &new);
    }

    fn first_feature_after(&self, start: usize) -> Option<usize> {
        let tokens = tokens(self.0);
        let mut features = blocks(&tokens).into_iter().filter(|block| block.keyword() == "feature");
        features.find(|block| block.span.start >= start).map(|block| block.span.start)
    }

    /// A prefix reaches to the next one, or else to the features at the end of the text.
    fn prefix(&self, name: &str) -> Option<Range<usize>> {
        let heading = format!("# Prefix: {name}\n");
        let start = self.0.find(&heading)? + heading.len();
        let next = self.0[start..].find("# Prefix: ").map(|length| start + length);
        Some(start..next.or_else(|| self.first_feature_after(start)).unwrap_or(self.0.len()))
    }

    /// Returns whether there is such a prefix.
    pub fn replace_prefix(&mut self, name: &str, code: &str) -> bool {
        let span = self.prefix(name);
        span.map(|span| self.splice(span, "Replace Prefix", &format!("{code}\n\n"))).is_some()
    }

    pub fn add_prefix(&mut self, name: &str, code: &str) {
        let at = self.first_feature_after(0).unwrap_or(self.0.len());
        self.splice(at..at, "Add Prefix", &format!("\n# Prefix: {name}\n{code}\n\n"));
    }

    /// The whole statement that defines a class outside any block.
    fn class(&self, name: &str) -> Option<Range<usize>> {
        let tokens = tokens(self.0);
        let mut outermost =
            statements(&tokens).into_iter().filter(|statement| statement.depth == 0);
        outermost.find(|own| own.word(0).strip_prefix('@') == Some(name)).map(|own| own.span)
    }

    /// Returns whether there is such a class.
    pub fn replace_class(&mut self, name: &str, code: &str) -> bool {
        let span = self.class(name);
        span.map(|span| self.splice(span, "Replace Class", &format!("@{name} = [ {code}\n];")))
            .is_some()
    }

    /// The class goes after those that the code starts with, so that it can use them.
    pub fn add_class(&mut self, name: &str, code: &str) {
        if self.replace_class(name, code) {
            return;
        }
        let tokens = tokens(self.0);
        let leading =
            statements(&tokens).into_iter().take_while(|own| own.word(0).starts_with('@'));
        let at = leading.last().map_or(0, |last| last.span.end);
        self.splice(at..at, "Add Class", &format!("\n@{name} = [ {code}\n];\n"));
    }

    pub fn remove_class(&mut self, name: &str) -> bool {
        self.class(name).map(|span| self.splice(span, "Remove Classes", "")).is_some()
    }

    /// Returns whether there is such a feature.
    pub fn replace_feature(&mut self, tag: &str, code: &str) -> bool {
        self.remove_blocks(&["variation"], tag);
        let tokens = tokens(self.0);
        let mut all = blocks(&tokens).into_iter();
        let body =
            all.find(|block| (block.keyword(), block.label()) == ("feature", tag)).map(|b| b.body);
        body.map(|body| self.splice(body, "Replace Feature", &format!("\n{code}\n"))).is_some()
    }

    pub fn add_feature(&mut self, tag: &str, code: &str) {
        let end = self.0.len();
        self.splice(end..end, "Add Feature", &format!("\nfeature {tag} {{ {code}\n}} {tag};\n"));
    }

    pub fn remove_feature(&mut self, tag: &str) {
        self.remove_blocks(&["feature", "variation"], tag);
        let tokens = tokens(self.0);
        let mut edits = Edits::new(self.0);
        for statement in statements(&tokens) {
            if (statement.word(0), statement.word(1), statement.ending) == ("feature", tag, ";") {
                edits.replace(statement.span, "");
            }
        }
        *self.0 = edits.finish().into_owned();
    }

    fn remove_blocks(&mut self, keywords: &[&str], tag: &str) {
        let tokens = tokens(self.0);
        let mut edits = Edits::new(self.0);
        for block in blocks(&tokens) {
            if keywords.contains(&block.keyword()) && block.label() == tag {
                edits.remove_block(&block);
            }
        }
        *self.0 = edits.finish().into_owned();
    }
}
