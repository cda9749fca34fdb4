//! Writes indented XML, one element to a line.

use std::borrow::Cow;
use std::ops::Range;

use punchcut_model::Result;

use super::hex_digits;
use crate::fault::each_index;

/// How many glyphs one thread writes at a time.
const BATCH: usize = 32;

/// Writes the XML of one table.
#[derive(Default)]
pub struct XmlWriter {
    text: String,
    depth: usize,
    /// Where the name of each open element is in `text`.
    open: Vec<Range<usize>>,
    /// Whether the table was written as its bytes.
    pub(super) is_raw: bool,
}

/// A start tag that takes attributes until it is finished.
#[must_use = "a tag is finished with `empty`, `begin` or `text`"]
pub struct StartTag<'a> {
    xml: &'a mut XmlWriter,
    name: Range<usize>,
}

/// Text or a number.
pub trait Attribute {
    fn write(self, out: &mut String);
}

macro_rules! attributes {
    ($($kind:ty),* => |$value:ident, $out:ident| $write:expr) => {$(
        impl Attribute for $kind {
            #[inline]
            fn write(self, $out: &mut String) {
                let $value = self;
                $write
            }
        }
    )*};
}

attributes!(u8, i8, u16, i16, u32, i32, usize => |number, out| push_integer(number as i64, out));
attributes!(i64 => |number, out| push_integer(number, out));
attributes!(f64 => |number, out| out.push_str(&number.to_string()));
attributes!(&str => |text, out| escape(text, true, out));
attributes!(&String, &Cow<'_, str> => |text, out| escape(text, true, out));
attributes!(String, Cow<'_, str> => |text, out| escape(&text, true, out));

/// Dumps are mostly short numbers, on which the formatting machinery is slow.
fn push_integer(number: i64, out: &mut String) {
    if number < 0 {
        out.push('-');
    }
    let (mut digits, mut start, mut rest) = ([0; 20], 20, number.unsigned_abs());
    while rest > 0 || start == 20 {
        start -= 1;
        (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    digits[start..].iter().for_each(|&digit| out.push(char::from(digit & 0x7F)));
}

fn is_xml_character(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// Whether XML can hold every character.
pub(crate) fn is_xml_text(text: &str) -> bool {
    text.chars().all(is_xml_character)
}

fn escape(text: &str, is_attribute: bool, out: &mut String) {
    if text.bytes().all(|byte| !matches!(byte, ..b' ' | b'&' | b'<' | b'>' | b'"' | 0xEF)) {
        return out.push_str(text);
    }
    for character in text.chars() {
        match character {
            '&' => out.push_str("&amp;"),
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '\r' => out.push_str("&#13;"),
            '"' if is_attribute => out.push_str("&quot;"),
            '\n' if is_attribute => out.push_str("&#10;"),
            '\t' if is_attribute => out.push_str("&#9;"),
            _ => out.push(if is_xml_character(character) { character } else { '?' }),
        }
    }
}

impl XmlWriter {
    #[doc(hidden)]
    pub fn indented(depth: usize) -> Self {
        Self { depth, ..Self::default() }
    }

    /// The text, with every element ended.
    #[doc(hidden)]
    pub fn finish(mut self) -> String {
        while !self.open.is_empty() {
            self.end();
        }
        self.text
    }

    fn indent(&mut self) {
        const SPACES: &str = "                                ";
        match SPACES.get(..2 * self.depth) {
            Some(spaces) => self.text.push_str(spaces),
            None => self.text.extend(std::iter::repeat_n("  ", self.depth)),
        }
    }

    /// Starts an element.
    pub fn tag(&mut self, name: &str) -> StartTag<'_> {
        self.indent();
        self.text.push('<');
        self.text.push_str(name);
        StartTag { name: self.text.len() - name.len()..self.text.len(), xml: self }
    }

    /// Ends the element that was last begun.
    pub fn end(&mut self) {
        if let Some(name) = self.open.pop() {
            self.depth -= 1;
            self.indent();
            self.end_tag(name);
        }
    }

    fn end_tag(&mut self, name: Range<usize>) {
        self.text.push_str("</");
        self.text.extend_from_within(name);
        self.text.push_str(">\n");
    }

    /// Writes `<name value="..."/>`.
    pub fn value(&mut self, name: &str, value: impl Attribute) {
        self.tag(name).with("value", value).empty();
    }

    /// Writes an indented line of text.
    pub fn line(&mut self, text: &str) {
        self.indent();
        self.unindented_line(text);
    }

    pub(crate) fn unindented_line(&mut self, text: &str) {
        escape(text, false, &mut self.text);
        self.text.push('\n');
    }

    /// Writes a comment on a line of its own.
    pub fn comment(&mut self, text: &str) {
        self.indent();
        self.push_comment(text);
    }

    /// Adds a comment to the line before.
    pub(crate) fn remark(&mut self, text: &str) {
        self.text.pop();
        self.text.push_str("  ");
        self.push_comment(text);
    }

    fn push_comment(&mut self, text: &str) {
        self.text.push_str("<!-- ");
        escape(&text.replace("--", "- -").replace("--", "- -"), false, &mut self.text);
        self.text.push_str(" -->\n");
    }

    /// Writes bytes as lines of hex digits.
    pub fn hex(&mut self, bytes: &[u8]) {
        for row in bytes.chunks(16) {
            self.indent();
            for word in row.chunks(4) {
                self.text.extend(hex_digits(word).chain([' ']));
            }
            self.text.pop();
            self.text.push('\n');
        }
    }

    /// Writes the table as its bytes, which TTX reads without a converter. Write nothing else.
    pub fn raw(&mut self, bytes: &[u8]) {
        self.is_raw = true;
        self.tag("hexdata").begin();
        self.hex(bytes);
        self.end();
    }

    /// Adds text that is XML already.
    #[doc(hidden)]
    pub fn markup(&mut self, markup: &str) {
        self.text.push_str(markup);
    }

    /// Writes many items on all cores.
    pub(crate) fn each<T: Sync>(
        &mut self,
        items: &[T],
        write: impl Fn(&mut Self, &T) -> Result<()> + Sync,
    ) -> Result<()> {
        let batches: Vec<_> = items.chunks(items.len().div_ceil(64).clamp(1, BATCH)).collect();
        let parts = each_index(batches.len(), |index| {
            let mut xml = Self::indented(self.depth);
            batches[index].iter().try_for_each(|item| write(&mut xml, item))?;
            Ok(xml.text)
        })?;
        self.text.reserve(parts.iter().map(String::len).sum::<usize>() + 4096);
        self.text.extend(parts);
        Ok(())
    }
}

impl StartTag<'_> {
    /// Adds an attribute. Its value is text or a number.
    #[inline]
    pub fn with(self, name: &str, value: impl Attribute) -> Self {
        let out = &mut self.xml.text;
        out.push(' ');
        out.push_str(name);
        out.push_str("=\"");
        value.write(out);
        out.push('"');
        self
    }

    pub(crate) fn with_some(self, name: &str, value: Option<impl Attribute>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    /// Finishes an element that holds nothing.
    pub fn empty(self) {
        self.xml.text.push_str("/>\n");
    }

    /// Finishes the tag. What follows is inside the element, until [`XmlWriter::end`].
    pub fn begin(self) {
        self.xml.text.push_str(">\n");
        self.xml.open.push(self.name);
        self.xml.depth += 1;
    }

    /// Finishes an element that holds exactly this text.
    pub fn text(self, text: &str) {
        self.xml.text.push('>');
        escape(text, false, &mut self.xml.text);
        self.xml.end_tag(self.name);
    }
}
