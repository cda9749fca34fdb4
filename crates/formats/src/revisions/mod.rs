//! Single files of a source, as version control meets them.

mod glif;
mod openstep;
mod touched;

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Result, Value};

pub use self::touched::{holds_glyphs, touched_glyphs};
use punchcut_storage::extension;
use punchcut_xml::{self as xml, plist};

/// Whether two values mean the same, however their numbers are spelt and their keys ordered.
pub fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b, a.as_number().zip(b.as_number())) {
        (_, _, Some((a, b))) => a.to_bits() == b.to_bits() || (a - b).abs() < 1e-8,
        (Value::Array(a), Value::Array(b), _) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| is_same(a, b))
        }
        (Value::Dict(a), Value::Dict(b), _) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| is_same(a, b)))
        }
        _ => a == b,
    }
}

/// Whether editors rewrite the value under `key` of their own accord, as they do timestamps.
pub fn is_incidental(key: &str) -> bool {
    let last = key.rsplit('.').next().unwrap_or(key);
    ["lastChange", "appVersion", "DisplayStrings", "displayStrings", "openTypeHeadCreated"]
        .contains(&last)
}

enum Syntax {
    Glif,
    Xml,
    OpenStep,
}

/// One version of a `.glyphs`, `.glyph`, `.glif` or `.plist` file.
pub struct Tree<'a> {
    file: &'a Path,
    bytes: &'a [u8],
    syntax: Syntax,
    pub value: Value,
}

impl<'a> Tree<'a> {
    pub fn read(file: &'a Path, bytes: &'a [u8]) -> Result<Self> {
        let first = bytes.iter().find(|byte| byte.is_ascii_graphic());
        let (syntax, value) = match (&*extension(file), first) {
            ("glif", _) => (Syntax::Glif, glif::value(&glif::read(file, bytes)?)),
            (_, Some(b'<')) => {
                (Syntax::Xml, xml::read(bytes.into(), file, &Diagnostics::new(), plist_value)?)
            }
            _ => (Syntax::OpenStep, openstep::value(file, bytes)?),
        };
        Ok(Self { file, bytes, syntax, value })
    }

    /// This file, changed no more than it takes to hold `value`, which is made of parts of it and
    /// of `others`.
    pub fn patched(&self, value: &Value, others: &[&Tree<'_>]) -> Result<Vec<u8>> {
        if is_same(&self.value, value) {
            return Ok(self.bytes.into());
        }
        let bytes = match self.syntax {
            Syntax::Glif => glif::patched(self, value, others)?,
            Syntax::OpenStep => openstep::patched(self, value, others)?,
            Syntax::Xml => {
                let read = |root: xml::Element<'_>| xml::Node::plist((&plist_value(root)).into());
                self.write_xml(&read, |_, _| None, &xml::Node::plist(value.into()))?
            }
        };
        match is_same(&Tree::read(self.file, &bytes)?.value, value) {
            true => Ok(bytes),
            false => {
                Err(Diagnostic::error("the file cannot hold the result").file(self.file).into())
            }
        }
    }

    fn write_xml(
        &self,
        read: &(dyn Fn(xml::Element<'_>) -> xml::Node + Sync),
        classify: xml::Classify,
        new: &xml::Node,
    ) -> Result<Vec<u8>> {
        let style = &xml::Style::of(&xml::Document::parse(self.bytes.into(), self.file)?);
        let writer =
            xml::Writer { file: self.file, read, classify, style, warnings: &Diagnostics::new() };
        writer.write(Some(self.bytes.into()), new)
    }
}

fn plist_value(root: xml::Element<'_>) -> Value {
    plist::content(root).map_or_else(|| Value::Dict(Default::default()), plist::value)
}
