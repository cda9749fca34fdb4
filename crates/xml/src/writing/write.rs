//! The bytes to save for a node: its earlier file with the changes patched in, or a new file.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Result, limits};

use super::node::{Content, Node, Scalar};
use super::patch::{Classify, patch};
use super::{Document, Element, Style};

/// Writes one kind of file.
pub struct Writer<'a> {
    /// The file that messages name.
    pub file: &'a Path,
    /// Reads a file of this kind, and gives the node that its values stand for.
    pub read: &'a (dyn Fn(Element<'_>) -> Node + Sync),
    pub classify: Classify,
    /// For a file that has no earlier text.
    pub style: &'a Style,
    pub warnings: &'a Diagnostics,
}

impl Writer<'_> {
    /// The bytes that read as `new`. They are `earlier` itself if that already does.
    pub fn write(&self, earlier: Option<Vec<u8>>, new: &Node) -> Result<Vec<u8>> {
        let earlier = earlier.and_then(|bytes| Some((self.parse(bytes.clone()).ok()?, bytes)));
        let Some(((document, old), bytes)) = earlier else {
            return Ok(self.fresh(new, self.style)?.0);
        };
        if old == *new {
            return Ok(bytes);
        }
        self.check(Some(&old), new, 0)?;
        let patched = document.encoding.encode(patch(&document, &old, new, self.classify));
        let reread = self.parse(patched.clone()).map(|(_, node)| node);
        if reread.as_ref().is_ok_and(|node| node.resembles(new)) {
            return Ok(patched);
        }
        // Reading tidies some values, so a new file shows what the right result is.
        let (fresh, tidied) = self.fresh(new, &Style::of(&document))?;
        if reread.is_ok_and(|node| node.resembles(&tidied)) {
            return Ok(patched);
        }
        let message =
            "the change does not fit the file's layout, so the whole file is written anew";
        self.warnings.push(Diagnostic::warning("file-rewritten", message).file(self.file));
        Ok(fresh)
    }

    /// A new file, and what it reads as. Nothing is ever saved that cannot be read.
    fn fresh(&self, node: &Node, style: &Style) -> Result<(Vec<u8>, Node)> {
        self.check(None, node, 0)?;
        let bytes = style.file(node).into_bytes();
        let (_, reread) = self.parse(bytes.clone()).map_err(|error| {
            error.map(|mut fault| {
                fault.message.insert_str(0, "cannot be saved: ");
                fault.place.line = None;
                fault
            })
        })?;
        Ok((bytes, reread))
    }

    fn parse(&self, bytes: Vec<u8>) -> Result<(Document, Node)> {
        let document = Document::parse(bytes, self.file)?;
        let node = (self.read)(document.root());
        document.finish(&Diagnostics::new(), |fault| fault.file(self.file))?;
        Ok((document, node))
    }

    /// Refuses new text that XML has no way to spell.
    fn check(&self, old: Option<&Node>, node: &Node, depth: usize) -> Result<()> {
        let refuse = |why: String| {
            Err(Diagnostic::error(format!("cannot be saved: {why}")).file(self.file).into())
        };
        if depth >= limits::NESTING_DEPTH {
            return refuse(format!("values are nested more than {} deep", limits::NESTING_DEPTH));
        }
        let is_forbidden = |c: &char| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
        for text in texts(node) {
            let is_new = || !old.is_some_and(|old| holds(old, text));
            if let Some(character) = text.chars().find(is_forbidden).filter(|_| is_new()) {
                return refuse(format!("XML cannot hold the character {character:?} in {text:?}"));
            }
        }
        node.children().iter().try_for_each(|child| self.check(old, child, depth + 1))
    }
}

fn texts(node: &Node) -> impl Iterator<Item = &str> {
    let attributes = node.attributes.iter().filter_map(|(_, value)| match value {
        Scalar::Text(text) => Some(text.as_str()),
        _ => None,
    });
    let content = match &node.content {
        Content::Text(text) => text.as_str(),
        _ => "",
    };
    attributes.chain([content, node.class.as_str()])
}

fn holds(node: &Node, text: &str) -> bool {
    texts(node).any(|known| known == text) || node.children().iter().any(|child| holds(child, text))
}
