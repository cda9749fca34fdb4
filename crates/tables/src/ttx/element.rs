//! Reads values from elements, with errors that give the file and line.

use std::borrow::Cow;

use punchcut_model::{Diagnostic, Error, Result};

use super::{TtxFile, parse_hex, parse_integer, parse_real};
use crate::bytes::fit;
use crate::fault::name_table;
use crate::glyph_order::GlyphOrder;
use crate::tag::unescaped;

/// An element of a TTX file.
#[derive(Clone, Copy)]
pub struct Element<'a> {
    pub(super) xml: punchcut_xml::Element<'a>,
    pub(super) file: &'a TtxFile,
}

impl<'a> Element<'a> {
    /// The name in its start tag.
    pub fn name(self) -> &'a str {
        self.xml.name()
    }

    /// The elements directly within it, in order.
    pub fn children(self) -> impl Iterator<Item = Element<'a>> + Clone {
        self.xml.children().map(move |xml| Self { xml, ..self })
    }

    /// The value of an attribute, if it has that.
    pub fn attribute(self, name: &str) -> Option<Cow<'a, str>> {
        self.xml.get(name)
    }

    pub(crate) fn attribute_names(self) -> impl Iterator<Item = &'a str> {
        self.xml.raw_attributes().map(|(name, _)| name)
    }

    /// The text inside the element, with its white space.
    pub fn text(self) -> Cow<'a, str> {
        self.xml.text()
    }

    /// What is between the tags, as written.
    #[doc(hidden)]
    pub fn markup(self) -> &'a str {
        self.xml.raw_content()
    }

    /// An error at this element.
    #[cold]
    pub fn fault(self, message: impl Into<String>) -> Error {
        self.place(Diagnostic::error(message)).into()
    }

    /// Gives a diagnostic this element's file and line, unless it has some.
    pub(crate) fn place(self, diagnostic: Diagnostic) -> Diagnostic {
        match diagnostic.place.line {
            Some(_) => diagnostic,
            None => diagnostic.file(&self.file.path).line(self.xml.line()),
        }
    }

    /// Places a diagnostic about a glyph at the child that has the glyph's name.
    pub(crate) fn at_glyph(self, diagnostic: Diagnostic) -> Diagnostic {
        let is_it =
            |child: &Self| child.attribute("name").as_deref() == diagnostic.place.glyph.as_deref();
        self.children().find(is_it).unwrap_or(self).place(diagnostic)
    }

    /// Says that something in the table `tag` does not reach the font.
    #[cold]
    pub(crate) fn warn(self, tag: &str, code: &'static str, message: String) {
        self.file.warnings.push(self.place(name_table(Diagnostic::warning(code, message), tag)));
    }

    /// An attribute that must be there.
    #[inline]
    pub fn required(self, name: &str) -> Result<Cow<'a, str>> {
        self.attribute(name)
            .ok_or_else(|| self.fault(format!("<{}> has no '{name}' attribute", self.name())))
    }

    /// An attribute as `parse` reads it. If that fails, the error says that it is not `what`.
    #[inline]
    pub(crate) fn parsed<T>(
        self,
        name: &str,
        what: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<T> {
        let text = self.required(name)?;
        parse(&text).ok_or_else(|| self.misread(name, &text, what))
    }

    #[cold]
    fn misread(self, name: &str, text: &str, what: &str) -> Error {
        self.fault(format!("'{name}' of <{}> is '{text}', which is not {what}", self.name()))
    }

    /// An attribute that is a whole number, in decimal or hex, which `T` can hold.
    #[inline]
    pub fn integer<T: TryFrom<i64>>(self, name: &str) -> Result<T> {
        let number = self.parsed(name, "a number", parse_integer)?;
        T::try_from(number).map_err(|_| {
            self.misread(name, &number.to_string(), "in the range that the font can store")
        })
    }

    pub(crate) fn integer_or<T: TryFrom<i64>>(self, name: &str, default: T) -> Result<T> {
        if self.attribute(name).is_some() { self.integer(name) } else { Ok(default) }
    }

    /// An attribute as a number with 14 bits after the point.
    pub(crate) fn f2dot14(self, name: &str) -> Result<i16> {
        self.parsed(name, "a number from -2 to 1.99994", |text| fit(parse_real(text)? * 16384.0))
    }

    pub(crate) fn f2dot14_or(self, name: &str, default: i16) -> Result<i16> {
        if self.attribute(name).is_some() { self.f2dot14(name) } else { Ok(default) }
    }

    pub(crate) fn tag(self, name: &str) -> Result<[u8; 4]> {
        self.parsed(name, "a tag of up to four characters", unescaped)
    }

    pub(crate) fn glyph(self, attribute: &str, glyphs: &GlyphOrder) -> Result<u16> {
        self.glyph_named(&self.required(attribute)?, glyphs)
    }

    pub(crate) fn glyph_named(self, name: &str, glyphs: &GlyphOrder) -> Result<u16> {
        glyphs.id(name).ok_or_else(|| {
            self.fault(format!(
                "<{}> names the glyph '{name}', which is not in the font",
                self.name()
            ))
        })
    }

    /// The bytes that the text spells in hex.
    pub fn hex(self) -> Result<Vec<u8>> {
        parse_hex(&self.text())
            .ok_or_else(|| self.fault(format!("<{}> holds more than hex digits", self.name())))
    }

    /// The bytes of a table that was written with [`XmlWriter::raw`](super::XmlWriter::raw).
    pub(crate) fn raw(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for child in self.children() {
            if child.name() != "hexdata" {
                let fault = child.fault(format!(
                    "<{}> cannot be read, since this table has no converter",
                    child.name()
                ));
                return Err(fault.map(|fault| {
                    fault.help("give the table as <hexdata>, as 'punchcut ttx' dumps it")
                }));
            }
            bytes.extend(child.hex()?);
        }
        Ok(bytes)
    }

    #[cold]
    pub(crate) fn unexpected(self) -> Error {
        self.fault(format!("<{}> does not belong here", self.name()))
    }

    #[cold]
    pub(crate) fn lacks(self, child: &str) -> Error {
        self.fault(format!("<{}> lacks <{child}>", self.name()))
    }

    pub(crate) fn child(self, name: &str) -> Result<Self> {
        self.children().find(|child| child.name() == name).ok_or_else(|| self.lacks(name))
    }

    /// What `read` makes of each child. All must be called `name`.
    pub(crate) fn each<T>(
        self,
        name: &str,
        mut read: impl FnMut(Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.children()
            .map(|child| if child.name() == name { read(child) } else { Err(child.unexpected()) })
            .collect()
    }

    /// Fails if a child has none of these names.
    pub(crate) fn allow(self, names: &[&str]) -> Result<()> {
        self.children()
            .find(|child| !names.contains(&child.name()))
            .map_or(Ok(()), |child| Err(child.unexpected()))
    }

    pub(crate) fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }
}
