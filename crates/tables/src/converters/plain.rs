//! Tables that are only bytes, or only text.

use punchcut_model::Result;

use crate::converter::{Context, Converter};
use crate::ttx::{Element, XmlWriter, is_xml_text};

/// Any table, as its bytes. TTX has them in hex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Hex(pub Vec<u8>);

impl Converter for Hex {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self(data.into()))
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.0.clone())
    }
}

/// A table of ASCII text, which TTX has in a `<source>` element. Other bytes are dumped as hex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(pub Vec<u8>);

/// Visual TrueType ends its lines with a carriage return.
fn line_end(tag: &str) -> &'static str {
    if tag.starts_with("TSI") { "\r" } else { "\n" }
}

/// Writes text on lines of its own, inside the element that was last begun, and ends that.
pub(super) fn write_source(text: &str, tag: &str, xml: &mut XmlWriter) {
    xml.unindented_line(&text.replace(line_end(tag), "\n"));
    xml.end();
}

/// The inverse of [`write_source`]. Text on the line of either tag counts too.
pub(super) fn read_source(element: Element<'_>, tag: &str) -> String {
    let text = element.text();
    let is_blank = |line: &str| line.bytes().all(|byte| byte == b' ' || byte == b'\t');
    let text =
        text.split_once('\n').filter(|(first, _)| is_blank(first)).map_or(&*text, |(_, rest)| rest);
    let (body, last) = text.rsplit_once('\n').unwrap_or(("", text));
    let text = if is_blank(last) { body } else { text };
    text.replace('\n', line_end(tag))
}

impl Converter for Text {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self(data.into()))
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.0.clone())
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let text = str::from_utf8(&self.0).map(|text| text.trim_end_matches('\0')).ok();
        match text.filter(|text| text.is_ascii() && is_xml_text(text)) {
            Some(text) => {
                let zeros = Some(self.0.len() - text.len()).filter(|&zeros| zeros > 0);
                xml.tag("source").with_some("trailingZeros", zeros).begin();
                write_source(text, context.tag, xml);
            }
            None => xml.raw(&self.0),
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        if element.child("hexdata").is_ok() {
            return element.raw().map(Self);
        }
        let source = |source: Element<'_>| {
            let zeros = source.integer_or("trailingZeros", 0_u16)?;
            Ok([read_source(source, context.tag).into_bytes(), vec![0; zeros.into()]].concat())
        };
        Ok(Self(element.each("source", source)?.concat()))
    }
}
