//! Turns the difference between two nodes into the smallest edits to the text of the older one.
//!
//! Whatever the nodes do not mention, such as comments and unknown attributes, is left as it is.

use std::ops::Range;

use punchcut_model::{Map, Name};

use super::node::{Content, Node, Scalar};
use super::{Document, Element, Style, number};
use crate::align::align;

/// Gives the [class](Node::class) of the second element, a child of the first, unless its name does.
pub type Classify = fn(Element<'_>, Element<'_>) -> Option<Name>;

/// The text of `document`, which reads as `old`, changed to read as `new`.
pub(super) fn patch(document: &Document, old: &Node, new: &Node, classify: Classify) -> String {
    let mut patch =
        Patch { text: document.text(), style: Style::of(document), classify, edits: Vec::new() };
    patch.element(document.root(), old, new);
    // Stable, so that insertions at one place keep their order.
    patch.edits.sort_by_key(|(range, _)| (range.start, range.end));
    let mut out = String::with_capacity(patch.text.len() + 256);
    let mut done = 0;
    for (range, replacement) in &patch.edits {
        out.extend([&patch.text[done..range.start.max(done)], replacement]);
        done = done.max(range.end);
    }
    out + &patch.text[done..]
}

struct Patch<'a> {
    text: &'a str,
    style: Style,
    classify: Classify,
    edits: Vec<(Range<usize>, String)>,
}

/// A child in the file. In a `<dict>` that is a key together with its value.
#[derive(Clone, Copy)]
struct Item<'a> {
    first: Element<'a>,
    value: Element<'a>,
}

/// The siblings of one class: in the file, as they were read, and as they should be.
#[derive(Default)]
struct Class<'a> {
    items: Vec<Item<'a>>,
    old: Vec<&'a Node>,
    new: Vec<&'a Node>,
    /// Where each of `new` is among all the new children.
    positions: Vec<usize>,
}

impl<'a> Patch<'a> {
    fn element(&mut self, source: Element<'a>, old: &'a Node, new: &'a Node) {
        if old == new {
            return;
        }
        let indent = source.indent().unwrap_or_default();
        let mut out = String::new();
        let has_children = matches!(new.content, Content::Children(_));
        if old.name != new.name || (source.is_self_closed() && !has_children) {
            self.style.element(&mut out, new, indent);
            return self.edits.push((source.span(), out));
        }
        self.attributes(source, old, new);
        let places = number::padding(source.raw_content());
        match new.content {
            _ if old.content == new.content => return,
            Content::Children(_) if !source.is_self_closed() => {
                return self.children(source, old, new);
            }
            Content::Children(_) => {
                out.push('>');
                self.style.content(&mut out, new, indent);
                out.extend(["</", new.name, ">"]);
                let start = self.space_before(source.span().end - 2);
                return self.edits.push((start..source.span().end, out));
            }
            Content::Integer(number) if places > 0 => out = number::spell(number as f64, places),
            Content::Real(bits) => out = number::spell(f64::from_bits(bits), places),
            _ => self.style.content(&mut out, new, indent),
        }
        self.edits.push((source.content(), out));
    }

    fn attributes(&mut self, source: Element<'a>, old: &Node, new: &Node) {
        if old.attributes == new.attributes {
            return;
        }
        let value = |node: &'_ Node, name: &str| {
            node.attributes.iter().find(|(known, _)| *known == name).map(|(_, value)| value.clone())
        };
        let spells_defaults = old.attributes.iter().any(|(name, value)| {
            matches!(value, Scalar::Defaulted(..))
                && value.is_implied()
                && source.get(name).is_some()
        });
        let mut insert_at = source.span().start + 1 + source.name().len();
        for name in self.style.order(new) {
            let mut present = source.raw_attributes().zip(source.attribute_spans());
            let present = present.find(|((known, _), _)| *known == name);
            if let Some((_, spans)) = present {
                insert_at = spans.value_end as usize + 1;
            }
            let wanted = value(new, &name);
            let Some(wanted) = wanted.filter(|wanted| Some(wanted) != value(old, &name).as_ref())
            else {
                continue;
            };
            let mut out = String::new();
            let Some(((_, raw), spans)) = present else {
                if !without_noise(&wanted).is_implied() {
                    self.style.attribute(&mut out, &name, &without_noise(&wanted));
                    self.edits.push((insert_at..insert_at, out));
                }
                continue;
            };
            let is_dropped = without_noise(&wanted).is_implied() && !spells_defaults;
            let mut range = spans.value_start as usize..spans.value_end as usize;
            match wanted {
                _ if is_dropped || wanted == Scalar::Absent => {
                    range = self.space_before(spans.start as usize)..insert_at;
                }
                Scalar::Number(number) | Scalar::Defaulted(number, _) => {
                    out = number::respell(raw, number)
                }
                _ => self.style.value(&mut out, &wanted, self.text.as_bytes()[range.end].into()),
            }
            self.edits.push((range, out));
        }
    }

    fn items(&self, parent: Element<'a>) -> Vec<(Name, Item<'a>)> {
        let children: Vec<_> = parent.children().collect();
        let item = |parts: &[Element<'a>]| {
            let (first, value) = (parts[0], parts[parts.len() - 1]);
            let class = match parent.name() {
                "dict" => first.text().into(),
                "array" => Name::default(),
                _ => (self.classify)(parent, value).unwrap_or_else(|| value.name().into()),
            };
            (class, Item { first, value })
        };
        children.chunks(if parent.name() == "dict" { 2 } else { 1 }).map(item).collect()
    }

    fn children(&mut self, parent: Element<'a>, old: &'a Node, new: &'a Node) {
        let items = self.items(parent);
        let mut classes = Map::<Name, Class<'a>>::default();
        for (class, item) in &items {
            classes.entry(class.clone()).or_default().items.push(*item);
        }
        for node in old.children() {
            classes.entry(node.class.clone()).or_default().old.push(node);
        }
        for (position, node) in new.children().iter().enumerate() {
            let class = classes.entry(node.class.clone()).or_default();
            class.new.push(node);
            class.positions.push(position);
        }
        let is_plist = matches!(parent.name(), "dict" | "array");
        let mut places = vec![None; new.children().len()];
        for class in classes.values() {
            for (index, item) in self.class(class, is_plist) {
                places[class.positions[index]] = Some(item);
            }
        }
        let indent = match items.iter().find_map(|(_, item)| item.first.indent()) {
            Some(indent) => indent.to_owned(),
            None => self.style.inner_indent(parent.name(), parent.indent().unwrap_or_default()),
        };
        let is_unsorted = parent.name() == "dict" && !items.is_sorted_by_key(|(key, _)| key);
        let end = items.last().map(|(_, item)| self.after(*item));
        let mut at = end.filter(|_| is_unsorted).unwrap_or(parent.content().start);
        let mut started = punchcut_model::Set::default();
        for (node, place) in new.children().iter().zip(&places) {
            let class = &classes[&node.class];
            // The first of a class goes where the class starts, wherever other classes are.
            if let Some(first) =
                class.items.first().filter(|_| started.insert(&node.class) && !is_unsorted)
            {
                at = self.space_before(first.first.span().start);
            }
            match place {
                Some(item) if !is_unsorted => at = self.after(*item),
                None if class.old != class.new && !node.is_omitted() => {
                    let mut out = [self.style.line_end, &indent].concat();
                    self.style.child(&mut out, parent.name(), node, &indent);
                    self.edits.push((at..at, out));
                }
                _ => {}
            }
        }
        if parent.raw_content().is_empty() {
            let out = [self.style.line_end, parent.indent().unwrap_or_default()].concat();
            self.edits.push((parent.content(), out));
        }
    }

    /// Patches and removes the items of a class. Returns the item that each new node now has.
    fn class(&mut self, class: &Class<'a>, is_plist: bool) -> Vec<(usize, Item<'a>)> {
        let Class { items, old, new, .. } = class;
        if old == new {
            return items.iter().copied().enumerate().take(new.len()).collect();
        }
        // The reader may have merged or skipped elements. Then the class is written anew.
        let corresponds = items.len() == old.len()
            && (is_plist
                || items.iter().zip(old).all(|(item, node)| item.value.name() == node.name));
        let pairs = if corresponds { align(old, new) } else { Vec::new() };
        let mut is_kept = vec![false; items.len()];
        for &(from, to) in &pairs {
            is_kept[from] = true;
            self.element(items[from].value, old[from], new[to]);
        }
        for (item, _) in items.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
            let start = self.space_before(item.first.span().start);
            self.edits.push((start..item.value.span().end, String::new()));
        }
        pairs.into_iter().map(|(from, to)| (to, items[from])).collect()
    }

    /// Where the white space that ends at `offset` starts.
    fn space_before(&self, offset: usize) -> usize {
        self.text[..offset].trim_end_matches([' ', '\t', '\r', '\n']).len()
    }

    /// The end of an item, or of a comment that follows it on its line.
    fn after(&self, item: Item<'_>) -> usize {
        let end = item.value.span().end;
        let rest = self.text[end..].trim_start_matches([' ', '\t']);
        let comment = rest.strip_prefix("<!--").and_then(|comment| comment.split_once("-->"));
        comment.map_or(end, |(_, after)| self.text.len() - after.len())
    }
}

/// A number that arithmetic has left next to a short decimal is that decimal.
fn without_noise(value: &Scalar) -> Scalar {
    match *value {
        Scalar::Defaulted(number, default) => {
            Scalar::Defaulted(number::respell("0", number).parse().unwrap_or(number), default)
        }
        _ => value.clone(),
    }
}
