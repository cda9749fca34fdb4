//! The OpenStep property lists that Glyphs writes, with the place and spelling of every value.

mod merge;
mod parse;
mod patch;
mod write;

use std::borrow::Cow;
use std::ops::Range;

use punchcut_model::{Dict, Name, Value};

pub use merge::merge;
pub use parse::{Skip, parse};
pub use patch::{patch, splice_items};
pub use write::{Style, number_text};

/// What is wrong at a byte of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub offset: usize,
    pub message: String,
}

/// A value as it is written.
#[derive(Clone, Debug)]
pub struct Node<'a> {
    pub start: usize,
    /// The exact bytes, quotes and brackets included.
    pub raw: &'a str,
    pub kind: Kind<'a>,
}

#[derive(Clone, Debug)]
pub enum Kind<'a> {
    Bare,
    Quoted,
    Data,
    Array(Vec<Node<'a>>),
    Dict(Vec<Entry<'a>>),
    /// An array or dictionary whose end was found and whose content was not read.
    Skipped,
}

#[derive(Clone, Debug)]
pub struct Entry<'a> {
    /// From the key to the semicolon.
    pub span: Range<usize>,
    pub key: Cow<'a, str>,
    pub value: Node<'a>,
}

impl<'a> Node<'a> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.raw.len()
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault { offset: self.start, message: message.into() }
    }

    pub fn items(&self) -> &[Node<'a>] {
        match &self.kind {
            Kind::Array(items) => items,
            _ => &[],
        }
    }

    pub fn entries(&self) -> &[Entry<'a>] {
        match &self.kind {
            Kind::Dict(entries) => entries,
            _ => &[],
        }
    }

    pub fn get(&self, key: &str) -> Option<&Node<'a>> {
        self.entries().iter().rfind(|entry| entry.key == key).map(|entry| &entry.value)
    }

    /// The items of the array under `key`.
    pub fn list(&self, key: &str) -> &[Node<'a>] {
        self.get(key).map_or(&[], Node::items)
    }

    /// Any scalar as text, so that a glyph may be called `1e5`.
    pub fn text(&self) -> Option<Cow<'a, str>> {
        match self.kind {
            Kind::Bare => Some(self.raw.into()),
            Kind::Quoted => Some(parse::unescape(&self.raw[1..self.raw.len() - 1])),
            _ => None,
        }
    }

    /// The text under `key`, unless it is empty.
    pub fn name(&self, key: &str) -> Option<Name> {
        self.get(key)?.text().filter(|text| !text.is_empty()).map(Name::new)
    }

    pub fn number(&self) -> Result<f64, Fault> {
        self.text().and_then(|text| number(&text)).ok_or_else(|| self.expected("a number"))
    }

    pub fn optional_number(&self, key: &str) -> Result<Option<f64>, Fault> {
        self.get(key).map(Node::number).transpose()
    }

    /// Whether `key` is set and not 0.
    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key).map(|value| value.number() != Ok(0.0))
    }

    /// The numbers of `(1,2)` or `"{1, 2}"`.
    pub fn tuple<const N: usize>(&self) -> Result<[f64; N], Fault> {
        let numbers = match self.text() {
            Some(text) => tuple(&text),
            None => exactly(self.items().iter().map(|item| item.number().ok())),
        };
        numbers.ok_or_else(|| self.expected(&format!("{N} numbers")))
    }

    pub fn expected(&self, what: &str) -> Fault {
        let found: String = self.raw.lines().next().unwrap_or_default().chars().take(40).collect();
        self.fault(format!("expected {what}, found '{found}'"))
    }

    /// The value without what was skipped.
    pub fn to_value(&self) -> Value {
        match &self.kind {
            Kind::Bare => bare_value(self.raw),
            Kind::Quoted => Value::String(self.text().unwrap_or_default().into_owned()),
            Kind::Data => Value::Data(parse::data(self.raw)),
            Kind::Array(items) => items.iter().map(Node::to_value).collect(),
            Kind::Dict(_) | Kind::Skipped => Value::Dict(self.to_dict()),
        }
    }

    pub fn to_dict(&self) -> Dict {
        let read = self.entries().iter().filter(|e| !matches!(e.value.kind, Kind::Skipped));
        read.map(|entry| (Name::new(&entry.key), entry.value.to_value())).collect()
    }
}

/// A finite number. Words such as `nan` and `infinity` are names.
pub fn number(text: &str) -> Option<f64> {
    match text.parse::<i32>() {
        Ok(whole) => Some(whole.into()),
        Err(_) => text.trim().parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

/// The numbers of `{1, 2}`.
pub fn tuple<const N: usize>(text: &str) -> Option<[f64; N]> {
    exactly(text.split(',').map(|part| number(part.trim_matches(['{', '}', '(', ')', ' ']))))
}

fn exactly<const N: usize>(mut found: impl Iterator<Item = Option<f64>>) -> Option<[f64; N]> {
    let mut numbers = [0.0; N];
    for slot in &mut numbers {
        *slot = found.next()??;
    }
    found.next().is_none().then_some(numbers)
}

/// A bare word is a number only if it is spelt as Glyphs spells numbers: `0041` and `1e5` are not.
fn bare_value(word: &str) -> Value {
    let digits = word.strip_prefix('-').unwrap_or(word).as_bytes();
    let plain = match digits {
        [b'0', b'0'..=b'9', ..] => false,
        [b'0'..=b'9', ..] => !word.contains(['e', 'E']) || word[1..].contains(['-', '+']),
        _ => false,
    };
    match (plain, word.parse()) {
        (true, Ok(whole)) => Value::Integer(whole),
        (true, Err(_)) => number(word).map_or_else(|| word.into(), Value::Real),
        (false, _) => word.into(),
    }
}

#[cfg(test)]
mod tests;
