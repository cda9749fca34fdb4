//! How a file spells its XML, and new XML in that spelling.

use std::fmt::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use punchcut_model::{Map, Name};

use super::node::{Content, Node, Scalar};
use super::{Document, Element, number};
use crate::text::{self, Encoding};

const PLIST_DOCTYPE: &str = "<!DOCTYPE plist PUBLIC \"-//Apple//DTD PLIST 1.0//EN\" \
    \"http://www.apple.com/DTDs/PropertyList-1.0.dtd\">";

#[derive(Clone, Debug)]
pub struct Style {
    pub(super) line_end: &'static str,
    pub(super) indent: String,
    pub(super) quote: char,
    empty_tag_end: &'static str,
    /// The decimal places that every coordinate is padded to.
    places: usize,
    lower_case_hex: bool,
    ascii_only: bool,
    /// The order of attributes, by element name.
    orders: Map<Name, Vec<Name>>,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            line_end: "\n",
            indent: "  ".into(),
            quote: '"',
            empty_tag_end: "/>",
            places: 0,
            lower_case_hex: false,
            ascii_only: false,
            orders: Map::default(),
        }
    }
}

impl Style {
    pub fn of(document: &Document) -> Self {
        let text = document.text();
        let elements = document.elements();
        let mut style = Self { line_end: text::line_end(text), ..Self::default() };
        let step = |parent: Element<'_>| {
            let step = parent.children().next()?.indent()?.strip_prefix(parent.indent()?)?;
            (!step.is_empty()).then(|| step.to_owned())
        };
        style.indent = elements.clone().find_map(step).unwrap_or(style.indent);
        if let Some(last) =
            elements.clone().rev().find_map(|element| element.attribute_spans().last())
        {
            style.quote = text.as_bytes()[last.value_end as usize].into();
        }
        let empty = elements.clone().find(|element| element.is_self_closed());
        if empty.is_some_and(|element| text[..element.span().end].ends_with(" />")) {
            style.empty_tag_end = " />";
        }
        let values = |name| elements.clone().filter_map(move |element| element.get(name));
        style.places = values("x").map(|x| number::padding(&x)).min().unwrap_or(0);
        style.lower_case_hex = values("hex").any(|hex| hex.contains(char::is_lowercase));
        let prolog = text[..document.root().span().start].to_lowercase();
        style.ascii_only = document.encoding == Encoding::Western
            || prolog.split("?>").next().is_some_and(|declaration| declaration.contains("ascii"));
        elements.for_each(|element| style.learn_order(element));
        style
    }

    fn learn_order(&mut self, element: Element<'_>) {
        /// More attributes than any element of these formats has.
        const MOST: usize = 32;
        let order = self.orders.entry(element.name().into()).or_default();
        if order.len() < MOST {
            merge_order(order, element.raw_attributes().take(MOST).map(|(name, _)| name));
        }
    }

    /// The attribute names of `node`: in this file's order, and the rest in the usual one.
    pub(super) fn order(&self, node: &Node) -> Vec<Name> {
        let mut order = self.orders.get(node.name).cloned().unwrap_or_default();
        merge_order(&mut order, node.attributes.iter().map(|(name, _)| *name));
        order
    }

    /// A whole file.
    pub(super) fn file(&self, root: &Node) -> String {
        let mut out = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>{}", self.line_end);
        if root.name == "plist" {
            out.extend([PLIST_DOCTYPE, self.line_end]);
        }
        self.element(&mut out, root, "");
        out + self.line_end
    }

    /// A child of an element called `parent`. The line that it starts on is indented by `indent`.
    pub(super) fn child(&self, out: &mut String, parent: &str, node: &Node, indent: &str) {
        if parent == "dict" {
            self.element(out, &Node::text("key", &node.class), indent);
            out.extend([self.line_end, indent]);
        }
        self.element(out, node, indent);
    }

    pub(super) fn element(&self, out: &mut String, node: &Node, indent: &str) {
        out.extend(["<", node.name]);
        for name in self.order(node) {
            let found = node.attributes.iter().find(|(known, _)| *known == name);
            if let Some((_, value)) = found.filter(|(_, value)| !value.is_implied()) {
                self.attribute(out, &name, value);
            }
        }
        if matches!(&node.content, Content::Children(nodes) if nodes.iter().all(Node::is_omitted)) {
            return out.push_str(self.empty_tag_end);
        }
        out.push('>');
        self.content(out, node, indent);
        out.extend(["</", node.name, ">"]);
    }

    pub(super) fn content(&self, out: &mut String, node: &Node, indent: &str) {
        match &node.content {
            Content::Text(text) => self.escape(out, text, None),
            Content::Integer(number) => out.push_str(&number.to_string()),
            Content::Real(bits) => out.push_str(&number::spell(f64::from_bits(*bits), 1)),
            Content::Data(bytes) => {
                for line in bytes.chunks(51) {
                    out.extend([self.line_end, indent, &STANDARD.encode(line)]);
                }
                out.extend([self.line_end, indent]);
            }
            Content::Children(children) => {
                let inner = self.inner_indent(node.name, indent);
                for child in children.iter().filter(|child| !child.is_omitted()) {
                    out.extend([self.line_end, &inner]);
                    self.child(out, node.name, child, &inner);
                }
                out.extend([self.line_end, indent]);
            }
        }
    }

    pub(super) fn inner_indent(&self, parent: &str, indent: &str) -> String {
        let is_flush = parent == "plist" && self.indent == "\t";
        [indent, if is_flush { "" } else { &self.indent }].concat()
    }

    /// An attribute and the space before it.
    pub(super) fn attribute(&self, out: &mut String, name: &str, value: &Scalar) {
        out.extend([" ", name, "="]);
        out.push(self.quote);
        match value {
            Scalar::Number(number) if matches!(name, "x" | "y") => {
                out.push_str(&number::spell(*number, self.places));
            }
            _ => self.value(out, value, self.quote),
        }
        out.push(self.quote);
    }

    pub(super) fn value(&self, out: &mut String, value: &Scalar, quote: char) {
        match *value {
            Scalar::Absent => {}
            Scalar::Text(ref text) => self.escape(out, text, Some(quote)),
            Scalar::Number(number) | Scalar::Defaulted(number, _) => {
                out.push_str(&number::spell(number, 0))
            }
            Scalar::CodePoint(code) if self.lower_case_hex => out.push_str(&format!("{code:04x}")),
            Scalar::CodePoint(code) => out.push_str(&format!("{code:04X}")),
        }
    }

    /// `text` as content, or as an attribute value between `quote`s.
    fn escape(&self, out: &mut String, text: &str, quote: Option<char>) {
        for character in text.chars() {
            match character {
                '&' => out.push_str("&amp;"),
                '<' => out.push_str("&lt;"),
                '>' => out.push_str("&gt;"),
                '"' if quote == Some('"') => out.push_str("&quot;"),
                '\'' if quote == Some('\'') => out.push_str("&apos;"),
                '\n' if quote.is_none() => out.push_str(self.line_end),
                '\t' if quote.is_none() => out.push('\t'),
                _ if character < ' ' || (self.ascii_only && !character.is_ascii()) => {
                    write!(out, "&#{};", u32::from(character)).ok();
                }
                _ => out.push(character),
            }
        }
    }
}

/// Adds each name that `order` lacks, directly after the name that precedes it in `names`.
fn merge_order<'a>(order: &mut Vec<Name>, names: impl Iterator<Item = &'a str>) {
    let mut next = 0;
    for name in names {
        let known = order.iter().position(|known| known == name);
        if known.is_none() {
            order.insert(next, name.into());
        }
        next = next.max(known.unwrap_or(next) + 1);
    }
}
