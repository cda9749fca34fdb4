//! Finds the elements and attributes of a document in one pass, and copies nothing.
//!
//! Entities that a document type declares are never expanded, so a file cannot refer to another.

use memchr::{memchr, memchr_iter, memmem};
use punchcut_model::{Diagnostic, Error, Result, limits};

use super::{AttributeSpans, ElementSpans, escape};
use crate::text::line_at;

const ENDS_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let ends = b" \t\r\n/<>=\"'&";
    let mut index = 0;
    while index < ends.len() {
        table[ends[index] as usize] = true;
        index += 1;
    }
    table
};

/// Repeats are sought among this many attributes, so that time stays linear.
const COMPARED_ATTRIBUTES: usize = 16;

struct Parser<'a> {
    text: &'a str,
    bytes: &'a [u8],
    at: usize,
    has_references: bool,
    elements: Vec<ElementSpans>,
    attributes: Vec<AttributeSpans>,
    open: Vec<usize>,
}

pub(super) fn parse(
    text: &str,
    place: &dyn Fn(Diagnostic, &str) -> Diagnostic,
) -> Result<(Vec<ElementSpans>, Vec<AttributeSpans>)> {
    if u32::try_from(text.len()).is_err() {
        return Err(Diagnostic::error("the file is larger than 4 GiB").into());
    }
    let bytes = text.as_bytes();
    let mut parser = Parser {
        text,
        bytes,
        at: 0,
        has_references: memchr(b'&', bytes).is_some(),
        elements: Vec::with_capacity(bytes.len() / 32),
        attributes: Vec::with_capacity((bytes.len() / 12).min(4096)),
        open: Vec::with_capacity(8),
    };
    parser.document().map_err(|error| {
        match parser.open.get(1).filter(|&&index| index < parser.elements.len()) {
            Some(&section) => error.map(|fault| place(fault, parser.name_of(section))),
            None => error,
        }
    })?;
    Ok((parser.elements, parser.attributes))
}

impl Parser<'_> {
    fn document(&mut self) -> Result<()> {
        while self.skip_text()? {
            match self.bytes.get(self.at + 1) {
                Some(b'/') => self.end_tag()?,
                Some(b'?') => self.skip_past("?>")?,
                Some(b'!') => self.declaration()?,
                _ => self.start_tag()?,
            }
        }
        if !self.open.is_empty() {
            return Err(self.cut_short());
        }
        if self.elements.is_empty() {
            return Err(self.fault("the file holds no XML element".into()));
        }
        Ok(())
    }

    /// Moves to the next `<`, if there is one.
    fn skip_text(&mut self) -> Result<bool> {
        self.skip_spaces();
        match self.peek() {
            None => return Ok(false),
            Some(b'<') => return Ok(true),
            Some(_) if self.open.is_empty() => return Err(self.unexpected("an XML element")),
            Some(_) => {}
        }
        let start = self.at;
        let length = memchr(b'<', &self.bytes[start..]);
        self.at = length.map_or(self.bytes.len(), |length| start + length);
        self.check_references(start)?;
        Ok(length.is_some())
    }

    fn start_tag(&mut self) -> Result<()> {
        if self.open.is_empty() && !self.elements.is_empty() {
            return Err(self.fault("there is a second element at the top level".into()));
        }
        if self.open.len() >= limits::NESTING_DEPTH {
            let limit = limits::NESTING_DEPTH;
            return Err(self.fault(format!("elements are nested more than {limit} deep")));
        }
        let start = self.at as u32;
        self.at += 1;
        let name_end = self.name()?;
        let first_attribute = self.attributes.len();
        loop {
            self.skip_spaces();
            match self.peek() {
                Some(b'/' | b'>') => break,
                _ => self.attribute(first_attribute)?,
            }
        }
        if self.peek() == Some(b'/') {
            self.at += 1;
        } else {
            self.open.push(self.elements.len());
        }
        self.expect(b'>')?;
        let end = self.at as u32;
        self.elements.push(ElementSpans {
            start,
            name_end,
            content_start: end,
            content_end: end,
            end,
            first_attribute: first_attribute as u32,
            attribute_end: self.attributes.len() as u32,
            after: self.elements.len() as u32 + 1,
        });
        Ok(())
    }

    fn attribute(&mut self, first: usize) -> Result<()> {
        let start = self.at;
        let name_end = self.name()?;
        let name = &self.bytes[start..self.at];
        let is_same = |other: &AttributeSpans| {
            self.bytes[other.start as usize] == name[0]
                && &self.bytes[other.start as usize..other.name_end as usize] == name
        };
        if self.attributes[first..].iter().take(COMPARED_ATTRIBUTES).any(is_same) {
            let name = &self.text[start..self.at];
            return Err(self.fault(format!("the attribute '{name}' appears twice")));
        }
        self.skip_spaces();
        self.expect(b'=')?;
        self.skip_spaces();
        let Some(quote @ (b'"' | b'\'')) = self.peek() else {
            return Err(self.unexpected("a value in quotes"));
        };
        self.at += 1;
        let value_start = self.at;
        self.skip_while(|byte| byte != quote && byte != b'<');
        self.check_references(value_start)?;
        let (value_start, value_end) = (value_start as u32, self.at as u32);
        self.attributes.push(AttributeSpans {
            start: start as u32,
            name_end,
            value_start,
            value_end,
        });
        self.expect(quote)
    }

    fn end_tag(&mut self) -> Result<()> {
        let start = self.at;
        self.at += 2;
        self.name()?;
        let name = &self.text[start + 2..self.at];
        self.skip_spaces();
        self.expect(b'>')?;
        let Some(&index) = self.open.last() else {
            return Err(self.fault(format!("</{name}> closes nothing")));
        };
        if self.name_of(index) != name {
            return Err(self.fault(format!("</{name}> does not close {}", self.describe(index))));
        }
        self.open.pop();
        let after = self.elements.len() as u32;
        let element = &mut self.elements[index];
        (element.content_end, element.end, element.after) = (start as u32, self.at as u32, after);
        Ok(())
    }

    fn declaration(&mut self) -> Result<()> {
        let rest = &self.bytes[self.at..];
        if rest.starts_with(b"<!--") {
            self.at += 4;
            return self.skip_past("-->");
        }
        if rest.starts_with(b"<![CDATA[") && !self.open.is_empty() {
            return self.skip_past("]]>");
        }
        if !self.elements.is_empty() {
            return Err(self.unexpected("an element or a comment"));
        }
        let mut in_subset = false;
        loop {
            let byte = self.peek().ok_or_else(|| self.cut_short())?;
            self.at += 1;
            match byte {
                b'"' => self.skip_past("\"")?,
                b'\'' => self.skip_past("'")?,
                b'<' if self.bytes[self.at..].starts_with(b"!--") => self.skip_past("-->")?,
                b'[' | b']' => in_subset = byte == b'[',
                b'>' if !in_subset => return Ok(()),
                _ => {}
            }
        }
    }

    #[inline]
    fn check_references(&mut self, start: usize) -> Result<()> {
        if !self.has_references {
            return Ok(());
        }
        let run = &self.text[start..self.at];
        let is_bad = |&at: &usize| escape::reference(&run[at..]).is_none();
        let Some(bad) = memchr_iter(b'&', run.as_bytes()).find(is_bad) else { return Ok(()) };
        self.at = start + bad;
        let fault = self.fault("'&' does not start a known character reference".into());
        Err(fault.map(|fault| fault.help("write '&amp;' for an ampersand")))
    }

    #[inline]
    fn peek(&self) -> Option<u8> {
        self.bytes.get(self.at).copied()
    }

    #[inline]
    fn skip_while(&mut self, skipped: impl Fn(u8) -> bool) {
        let rest = &self.bytes[self.at..];
        self.at += rest.iter().position(|&byte| !skipped(byte)).unwrap_or(rest.len());
    }

    #[inline]
    fn skip_spaces(&mut self) {
        self.skip_while(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'));
    }

    fn skip_past(&mut self, end: &str) -> Result<()> {
        let found = memmem::find(&self.bytes[self.at..], end.as_bytes());
        self.at += found.ok_or_else(|| self.cut_short())? + end.len();
        Ok(())
    }

    /// Moves over a name, and returns where it ends.
    #[inline]
    fn name(&mut self) -> Result<u32> {
        let start = self.at;
        self.skip_while(|byte| !ENDS_NAME[usize::from(byte)]);
        if self.at == start { Err(self.unexpected("a name")) } else { Ok(self.at as u32) }
    }

    #[inline]
    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.peek() != Some(byte) {
            return Err(self.unexpected(&format!("{:?}", char::from(byte))));
        }
        self.at += 1;
        Ok(())
    }

    fn name_of(&self, index: usize) -> &str {
        let element = &self.elements[index];
        &self.text[element.start as usize + 1..element.name_end as usize]
    }

    fn describe(&self, index: usize) -> String {
        let line = line_at(self.text, self.elements[index].start as usize);
        format!("the <{}> of line {line}", self.name_of(index))
    }

    #[cold]
    fn unexpected(&self, wanted: &str) -> Error {
        let rest = &self.text[self.at..];
        if rest.starts_with("<<<<<< ") && rest.contains("\n=======") {
            let fault = self.fault("the file holds an unresolved merge conflict".into());
            return fault.map(|fault| fault.help("keep one side and remove the conflict markers"));
        }
        match rest.chars().next() {
            Some(found) => self.fault(format!("expected {wanted}, and found {found:?}")),
            None => self.cut_short(),
        }
    }

    #[cold]
    fn cut_short(&self) -> Error {
        let inside = self.open.last().filter(|&&index| index < self.elements.len());
        let inside = inside.map_or("a tag".into(), |&index| self.describe(index));
        let fault = self.fault(format!("the file ends inside {inside}"));
        fault.map(|fault| fault.help("the file looks truncated: restore it from an earlier copy"))
    }

    #[cold]
    fn fault(&self, message: String) -> Error {
        Diagnostic::error(message).line(line_at(self.text, self.at)).into()
    }
}
