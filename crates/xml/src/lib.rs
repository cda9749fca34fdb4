//! XML that remembers where everything is, so that faults have lines and saves can patch.

pub mod align;
mod escape;
mod parse;
pub mod plist;
pub mod text;
mod writing;

use std::borrow::Cow;
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use punchcut_model::{Diagnostic, Diagnostics, Error, Name, Result, Severity};

use crate::text::Encoding;
pub use crate::writing::{Classify, Node, Scalar, Style, Writer};

/// Byte offsets of one element. Its descendants follow it directly in the document's list.
#[derive(Clone, Copy)]
struct ElementSpans {
    start: u32,
    name_end: u32,
    content_start: u32,
    content_end: u32,
    end: u32,
    first_attribute: u32,
    attribute_end: u32,
    /// The index of the first element that is not a descendant.
    after: u32,
}

/// Byte offsets of one attribute.
#[derive(Clone, Copy)]
pub struct AttributeSpans {
    pub start: u32,
    name_end: u32,
    pub value_start: u32,
    pub value_end: u32,
}

/// A parsed file. Readers report faults to it and carry on, so that one run finds them all.
pub struct Document {
    text: String,
    pub encoding: Encoding,
    elements: Vec<ElementSpans>,
    attributes: Vec<AttributeSpans>,
    line_starts: OnceLock<Vec<usize>>,
    reports: Mutex<Vec<Diagnostic>>,
}

impl Document {
    pub fn parse(bytes: Vec<u8>, file: &Path) -> Result<Self> {
        Self::parse_sections(bytes, file, |fault, _| fault)
    }

    /// Like [`parse`](Self::parse). `place` gets a fault that lies within a child of the root,
    /// with that child's name.
    pub fn parse_sections(
        bytes: Vec<u8>,
        file: &Path,
        place: impl Fn(Diagnostic, &str) -> Diagnostic,
    ) -> Result<Self> {
        let in_file = |error: Error| error.map(|fault| fault.file(file));
        let (text, encoding) = decode(bytes).map_err(in_file)?;
        let (elements, attributes) = parse::parse(&text, &place).map_err(in_file)?;
        let (line_starts, reports) = Default::default();
        Ok(Self { text, encoding, elements, attributes, line_starts, reports })
    }

    pub fn root(&self) -> Element<'_> {
        Element { document: self, index: 0 }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Every element, in the order in which they start.
    pub fn elements(&self) -> impl DoubleEndedIterator<Item = Element<'_>> + Clone {
        (0..self.elements.len() as u32).map(|index| Element { document: self, index })
    }

    /// Hands over what was reported, and fails if any of it is an error.
    pub fn finish(
        &self,
        warnings: &Diagnostics,
        place: impl Fn(Diagnostic) -> Diagnostic,
    ) -> Result<()> {
        let reports = std::mem::take(&mut *self.reports()).into_iter().map(place);
        let (errors, rest): (Vec<_>, Vec<_>) = reports.partition(|r| r.severity == Severity::Error);
        rest.into_iter().for_each(|warning| warnings.push(warning));
        Error::check(errors)
    }

    fn reports(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.reports.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn slice(&self, start: u32, end: u32) -> &str {
        &self.text[start as usize..end as usize]
    }

    fn line_at(&self, offset: usize) -> usize {
        let starts = self.line_starts.get_or_init(|| {
            let end = if text::line_end(&self.text) == "\r" { b'\r' } else { b'\n' };
            memchr::memchr_iter(end, self.text.as_bytes()).collect()
        });
        1 + starts.partition_point(|&start| start < offset)
    }
}

/// Parses a file and gives its root element to `reader`.
pub fn read<T>(
    bytes: Vec<u8>,
    file: &Path,
    warnings: &Diagnostics,
    reader: impl FnOnce(Element<'_>) -> T,
) -> Result<T> {
    let document = Document::parse(bytes, file)?;
    let value = reader(document.root());
    document.finish(warnings, |report| report.file(file)).map(|()| value)
}

fn decode(bytes: Vec<u8>) -> Result<(String, Encoding)> {
    if bytes.starts_with(b"bplist") {
        let fault = Diagnostic::error("this is a binary property list, and sources hold XML ones");
        return Err(fault.help("convert it with 'plutil -convert xml1'").into());
    }
    if declares_western(&bytes) {
        return Ok((text::decode_western(&bytes), Encoding::Western));
    }
    text::decode(bytes)
}

fn declares_western(bytes: &[u8]) -> bool {
    let Some(declaration) = bytes.strip_prefix(b"<?xml") else { return false };
    let declaration = &declaration[..memchr::memchr(b'>', declaration).unwrap_or(0)];
    let names: [&[u8]; 6] =
        [b"iso-8859-1", b"iso8859-1", b"latin1", b"latin-1", b"windows-1252", b"cp1252"];
    let mut values = declaration.split(|byte| matches!(byte, b'"' | b'\''));
    values.nth(3).is_some_and(|value| names.iter().any(|name| value.eq_ignore_ascii_case(name)))
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document,
    index: u32,
}

impl<'a> Element<'a> {
    fn spans(self) -> &'a ElementSpans {
        &self.document.elements[self.index as usize]
    }

    pub fn name(self) -> &'a str {
        self.document.slice(self.spans().start + 1, self.spans().name_end)
    }

    pub fn document(self) -> &'a Document {
        self.document
    }

    /// Where the element is, tags included.
    pub fn span(self) -> Range<usize> {
        self.spans().start as usize..self.spans().end as usize
    }

    pub fn is_self_closed(self) -> bool {
        self.spans().content_start == self.spans().end
    }

    /// The white space before the element, if it starts a line.
    pub fn indent(self) -> Option<&'a str> {
        let before = self.document.slice(0, self.spans().start);
        let line_start = before.trim_end_matches([' ', '\t']);
        (line_start.is_empty() || line_start.ends_with(['\n', '\r']))
            .then(|| &before[line_start.len()..])
    }

    /// Where the content between the tags is.
    pub fn content(self) -> Range<usize> {
        self.spans().content_start as usize..self.spans().content_end as usize
    }

    /// The content between the tags, as written.
    pub fn raw_content(self) -> &'a str {
        &self.document.text[self.content()]
    }

    /// The text that the element holds, without comments and with references resolved.
    pub fn text(self) -> Cow<'a, str> {
        escape::text(self.raw_content())
    }

    pub fn descendant_count(self) -> usize {
        (self.spans().after - self.index - 1) as usize
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> + Clone {
        let (mut next, after) = (self.index + 1, self.spans().after);
        std::iter::from_fn(move || {
            let child = (next < after).then_some(Element { index: next, ..self })?;
            next = child.spans().after;
            Some(child)
        })
    }

    pub fn all(self, name: &'static str) -> impl Iterator<Item = Element<'a>> + Clone {
        self.children().filter(move |child| child.name() == name)
    }

    /// The `inner` children of every `outer` child.
    pub fn nested(
        self,
        outer: &'static str,
        inner: &'static str,
    ) -> impl Iterator<Item = Self> + Clone {
        self.all(outer).flat_map(move |outer| outer.all(inner))
    }

    pub fn child(self, name: &'static str) -> Option<Element<'a>> {
        self.all(name).next()
    }

    pub fn attribute_spans(self) -> &'a [AttributeSpans] {
        let spans = self.spans();
        &self.document.attributes[spans.first_attribute as usize..spans.attribute_end as usize]
    }

    /// Each attribute's name and its value as written.
    pub fn raw_attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let document = self.document;
        self.attribute_spans().iter().map(move |spans| {
            let name = document.slice(spans.start, spans.name_end);
            (name, document.slice(spans.value_start, spans.value_end))
        })
    }

    pub fn get(self, name: &str) -> Option<Cow<'a, str>> {
        self.raw_attributes().find(|(key, _)| *key == name).map(|(_, raw)| escape::attribute(raw))
    }

    pub fn get_string(self, name: &str) -> Option<String> {
        self.get(name).map(Cow::into_owned)
    }

    pub fn get_name(self, name: &str) -> Option<Name> {
        self.get(name).map(Name::new)
    }

    pub fn get_number(self, name: &str) -> Option<f64> {
        let text = self.get(name).filter(|text| !text.is_empty())?;
        Some(self.number(name, &text))
    }

    pub fn require(self, name: &str) -> Cow<'a, str> {
        self.get(name).unwrap_or_else(|| {
            self.fault(format!("<{}> has no '{name}' attribute", self.name()));
            Cow::Borrowed("")
        })
    }

    pub fn require_number(self, name: &str) -> f64 {
        self.get_number(name).unwrap_or_else(|| {
            self.fault(format!("<{}> needs a number in '{name}'", self.name()));
            0.0
        })
    }

    /// `text`, found in the attribute `name`, as a number.
    pub fn number(self, name: &str, text: &str) -> f64 {
        parse_number(text).unwrap_or_else(|| {
            self.fault(format!("'{name}' of <{}> is '{text}', which is not a number", self.name()));
            0.0
        })
    }

    pub fn line(self) -> usize {
        self.document.line_at(self.spans().start as usize)
    }

    #[cold]
    pub fn report(self, diagnostic: Diagnostic) {
        self.document.reports().push(diagnostic.line(self.line()));
    }

    #[cold]
    pub fn fault(self, message: impl Into<String>) {
        self.report(Diagnostic::error(message));
    }

    /// Whether the element is called `name`. If not, that is a fault.
    pub fn expect(self, name: &str) -> bool {
        if self.name() != name {
            self.fault(format!("expected <{name}>, and found <{}>", self.name()));
        }
        self.name() == name
    }
}

/// A finite number. Most in a font are short integers, which skip the general routine.
#[inline]
pub fn parse_number(text: &str) -> Option<f64> {
    let digits = text.strip_prefix('-').unwrap_or(text).as_bytes();
    if (1..10).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit) {
        let size = digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
        return Some(f64::from(if digits.len() < text.len() { -size } else { size }));
    }
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}
