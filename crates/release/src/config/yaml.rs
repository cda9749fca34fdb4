//! A YAML document as a tree that knows the line of every value.
//!
//! Scalars stay text. The key that a value is under decides whether it is a number or a truth
//! value, so a style may be called `No` and a weight may be written `"400"`.

use std::collections::{HashMap, HashSet};

use punchcut_model::{Diagnostic, Result};
use saphyr_parser::{Event, Parser, ScalarStyle};

/// Levels of nesting. A real config has six.
const DEEPEST: usize = 64;
/// Values, with each alias counted in full, since aliases of aliases multiply.
const MOST_VALUES: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Node {
    /// Counted from 1.
    pub line: usize,
    pub content: Content,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Content {
    /// Nothing, `~` or `null`.
    Empty,
    Text(String),
    List(Vec<Node>),
    Map(Vec<Entry>),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Entry {
    pub key: String,
    /// The line of the key.
    pub line: usize,
    pub value: Node,
}

/// A list or map whose end has not been read yet. A map's keys and values alternate in `items`.
struct Open {
    line: usize,
    anchor: usize,
    items: Vec<Node>,
}

impl Node {
    /// Whether this is nothing, or a list or map of nothing.
    pub fn is_empty(&self) -> bool {
        match &self.content {
            Content::Empty => true,
            Content::Text(_) => false,
            Content::List(items) => items.is_empty(),
            Content::Map(entries) => entries.is_empty(),
        }
    }

    /// How many values this is made of, and how many levels they take.
    fn measure(&self) -> (usize, usize) {
        let children: Vec<&Node> = match &self.content {
            Content::List(items) => items.iter().collect(),
            Content::Map(entries) => entries.iter().map(|entry| &entry.value).collect(),
            Content::Empty | Content::Text(_) => Vec::new(),
        };
        let (mut count, mut depth) = (1, 0);
        for (values, levels) in children.into_iter().map(Node::measure) {
            count += values;
            depth = depth.max(levels);
        }
        // Long text costs as much to copy as many values.
        if let Content::Text(text) = &self.content {
            count += text.len() / 64;
        }
        (count, depth + 1)
    }
}

/// The one document in `text`. Faults have a line and no file.
pub(super) fn parse(text: &str) -> Result<Node> {
    let mut open = Vec::<Open>::new();
    let mut anchored = HashMap::<usize, Node>::new();
    let (mut root, mut copied) = (None, 0);
    for step in Parser::new_from_str(text) {
        let (event, span) = step.map_err(|error| {
            let help = match text.contains('\u{a0}') {
                true => "the file has a no-break space: replace it with an ordinary one",
                false => "check the indentation here, which must be spaces and not tabs",
            };
            Diagnostic::error(format!("this is not valid YAML: {}", error.info()))
                .line(error.marker().line())
                .help(help)
        })?;
        let line = span.start.line();
        let (node, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                check_size(copied, open.len() + 1, line)?;
                open.push(Open { line, anchor, items: Vec::new() });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Open { line, anchor, items }) = open.pop() else { continue };
                let content = match event {
                    Event::MappingEnd => Content::Map(entries(items)?),
                    _ => Content::List(items),
                };
                (Node { line, content }, anchor)
            }
            Event::Scalar(text, style, anchor, _) => {
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                let content = if is_null { Content::Empty } else { Content::Text(text.into()) };
                (Node { line, content }, anchor)
            }
            Event::Alias(anchor) => {
                let endless = || Diagnostic::error("this alias is inside its own value").line(line);
                let node = anchored.get(&anchor).ok_or_else(endless)?;
                let (values, levels) = node.measure();
                copied += values;
                check_size(copied, open.len() + levels, line)?;
                (node.clone(), 0)
            }
            _ => continue,
        };
        if anchor != 0 {
            anchored.insert(anchor, node.clone());
        }
        match open.last_mut() {
            Some(parent) => parent.items.push(node),
            None if node.content == Content::Empty => {}
            None if root.is_none() => root = Some(node),
            None => {
                let fault = Diagnostic::error("a second YAML document starts here").line(node.line);
                return Err(fault.help("remove the line '---' above it").into());
            }
        }
    }
    Ok(root.unwrap_or(Node { line: 1, content: Content::Empty }))
}

fn check_size(copied: usize, depth: usize, line: usize) -> Result<()> {
    let excess = if depth > DEEPEST {
        format!("values are nested more than {DEEPEST} deep")
    } else if copied > MOST_VALUES {
        format!("aliases stand for more than {MOST_VALUES} values")
    } else {
        return Ok(());
    };
    Err(Diagnostic::error(excess).line(line).into())
}

fn entries(items: Vec<Node>) -> Result<Vec<Entry>> {
    let (mut entries, mut seen) = (Vec::new(), HashSet::new());
    let mut items = items.into_iter();
    while let (Some(Node { line, content }), Some(value)) = (items.next(), items.next()) {
        let Content::Text(key) = content else {
            return Err(Diagnostic::error("a key must be plain text").line(line).into());
        };
        if !seen.insert(key.clone()) {
            let fault = Diagnostic::error(format!("'{key}' is given twice")).line(line);
            return Err(fault.help("remove one of them").into());
        }
        entries.push(Entry { key, line, value });
    }
    Ok(entries)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn aliases_cannot_multiply_without_end() {
        let mut text = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n".to_owned();
        for level in 1..12 {
            let aliases = vec![format!("*a{}", level - 1); 10].join(", ");
            text += &format!("a{level}: &a{level} [{aliases}]\n");
        }
        assert!(parse(&text).unwrap_err().to_string().contains("aliases stand for more"));
        assert!(parse(&"- ".repeat(1000)).unwrap_err().to_string().contains("nested"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn any_text_is_read_or_refused_with_a_line(text in "[-a1 :,\\[\\]{}&*'\"#|>?\n\t]{0,40}") {
            if let Err(error) = parse(&text) {
                prop_assert!(error.diagnostics()[0].place.line.is_some());
            }
        }

        #[test]
        fn a_key_keeps_its_text_and_line(blank in 0..9usize, indent in 0..9usize, text in "[A-Z0-9]{1,9}") {
            let root = parse(&format!("{}{}key: {text}", "\r\n".repeat(blank), " ".repeat(indent)));
            let value = Node { line: blank + 1, content: Content::Text(text) };
            let entry = Entry { key: "key".into(), line: blank + 1, value };
            prop_assert_eq!(root.unwrap().content, Content::Map(vec![entry]));
        }
    }
}
