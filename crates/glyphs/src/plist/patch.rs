//! Changes text as little as a change of its value allows.

use std::ops::Range;

use punchcut_model::{Dict, Value};

use super::merge::{align, merge};
use super::{Entry, Fault, Kind, Node, Skip, Style, number, parse};

/// The value at `span` of `text`, changed as `old` was changed into `new`.
/// The array of glyphs is not looked at.
pub fn patch(
    text: &str,
    span: Range<usize>,
    (old, new): (&Value, &Value),
    style: Style,
) -> Result<String, Fault> {
    if old == new {
        return Ok(text[span].to_owned());
    }
    let skip = |key: &str, depth| match (key, depth) {
        ("glyphs", 0) => Skip::All,
        _ => Skip::Nothing,
    };
    let node = parse(text, span.clone(), skip)?;
    let mut patcher = Patcher { text, style, out: text[span.start..node.start].to_owned() };
    patcher.value("", &node, &merge("", &node.to_value(), old, new));
    Ok(patcher.out + &text[node.span().end..span.end])
}

/// An array with new items, and the space and comments that lay around the old ones.
pub fn splice_items(
    text: &str,
    array: &Node<'_>,
    items: &[impl AsRef<str>],
    style: Style,
) -> String {
    let old = array.items();
    let (open, close) = match (old.first(), old.last()) {
        (Some(first), Some(last)) if !items.is_empty() => {
            (&text[array.start + 1..first.start], &text[last.span().end..array.span().end - 1])
        }
        _ => (if items.is_empty() { "" } else { style.line_end }, style.line_end),
    };
    let usual = format!(",{}", trailing_space(open));
    let mut out = ["(", open].concat();
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            let between = |next: &Node<'_>| &text[old[index - 1].span().end..next.start];
            out.push_str(old.get(index).map_or(&usual, between));
        }
        out.push_str(item.as_ref());
    }
    out + close + ")"
}

fn trailing_space(gap: &str) -> &str {
    &gap[gap.trim_end().len()..]
}

/// A number in the manner of the one that it replaces.
fn spelt_like(old: &str, new: &str) -> String {
    match (number(old), number(new)) {
        (Some(was), Some(is)) if was == is => old.into(),
        (Some(_), Some(_)) if old.ends_with(".0") && !new.contains('.') => format!("{new}.0"),
        _ => new.into(),
    }
}

/// A node of format 2 whose user data is as it was, with that data and its numbers spelt as before.
fn respelt_node(raw: &str, old: &str, new: &str) -> Option<String> {
    let [(raw_point, raw_data), (_, old_data), (point, data)] = [&raw[1..raw.len() - 1], old, new]
        .map(|node| node.split_at(node.find(" {").unwrap_or(node.len())));
    let mut earlier = raw_point.split(' ');
    let words: Vec<_> =
        point.split(' ').map(|word| spelt_like(earlier.next().unwrap_or_default(), word)).collect();
    (old_data == data).then(|| [&raw[..1], &words.join(" "), raw_data, &raw[..1]].concat())
}

struct Patcher<'a> {
    text: &'a str,
    style: Style,
    out: String,
}

impl Patcher<'_> {
    fn value(&mut self, key: &str, node: &Node<'_>, value: &Value) {
        let stored = node.to_value();
        match (&node.kind, value) {
            _ if stored == *value => self.out.push_str(node.raw),
            (Kind::Dict(entries), Value::Dict(dict)) => self.dict(node, entries, dict),
            (Kind::Array(nodes), Value::Array(items)) => {
                let outer = std::mem::take(&mut self.out);
                let item_text = |(item, origin): (&Value, Option<usize>)| {
                    match origin {
                        Some(origin) => self.value(key, &nodes[origin], item),
                        None => self.style.write(key, item, &mut self.out),
                    }
                    std::mem::take(&mut self.out)
                };
                let origins = align(key, stored.items(), items);
                let texts: Vec<_> = items.iter().zip(origins).map(item_text).collect();
                self.out = outer + &splice_items(self.text, node, &texts, self.style);
            }
            (Kind::Quoted, Value::String(new)) if key == "nodes" => {
                match respelt_node(node.raw, stored.as_str().unwrap_or_default(), new) {
                    Some(text) => self.out.push_str(&text),
                    None => self.style.write(key, value, &mut self.out),
                }
            }
            (Kind::Bare, Value::Integer(whole)) => {
                self.out.push_str(&spelt_like(node.raw, &whole.to_string()))
            }
            _ => self.style.write(key, value, &mut self.out),
        }
    }

    fn dict(&mut self, node: &Node<'_>, entries: &[Entry<'_>], dict: &Dict) {
        let text = self.text;
        let present: std::collections::HashSet<_> = entries.iter().map(|e| &*e.key).collect();
        let mut added: Vec<_> = dict.iter().filter(|(key, _)| !present.contains(&***key)).collect();
        added.sort_by_key(|&(key, _)| key);
        let mut added = added.into_iter().peekable();
        let mut at = node.start + 1;
        let first_gap = entries.first().map(|first| trailing_space(&text[at..first.span.start]));
        let gap = first_gap.unwrap_or(self.style.line_end);
        self.out.push('{');
        for entry in entries.iter().map(Some).chain([None]) {
            let due = |(key, _): &(&punchcut_model::Name, _)| entry.is_none_or(|e| ***key < *e.key);
            while let Some((key, value)) = added.next_if(due) {
                self.out.push_str(gap);
                self.style.write_entry(key, value, &mut self.out);
            }
            let Some(Entry { span, key, value: stored }) = entry else { break };
            match dict.get(&**key) {
                _ if matches!(stored.kind, Kind::Skipped) => self.out.push_str(&text[at..span.end]),
                Some(value) => {
                    self.out.push_str(&text[at..stored.start]);
                    self.value(key, stored, value);
                    self.out.push_str(&text[stored.span().end..span.end]);
                }
                None => self.out.push_str(text[at..span.start].trim_end()),
            }
            at = span.end;
        }
        self.out.push_str(&text[at..node.span().end]);
    }
}
