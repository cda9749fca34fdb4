//! `meta`.

use std::collections::BTreeMap;

use punchcut_model::Result;

use crate::bytes::{Put, Reader};
use crate::converter::{Context, Converter};
use crate::fault::Budget;
use crate::tag::escaped;
use crate::ttx::{Element, XmlWriter, is_xml_text};

/// Data by tag.
pub struct Meta(pub BTreeMap<[u8; 4], Vec<u8>>);

impl Meta {
    pub fn write(&self) -> Vec<u8> {
        let (mut out, mut offset) = (Vec::new(), 16 + 12 * self.0.len() as u32);
        [1, 0, offset, self.0.len() as u32].into_iter().for_each(|field| out.u32(field));
        for (tag, data) in &self.0 {
            out.extend(tag);
            out.u32(offset);
            out.u32(data.len() as u32);
            offset += data.len() as u32;
        }
        out.extend(self.0.values().flatten());
        out
    }
}

impl Converter for Meta {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (mut reader, mut budget) = (Reader::of_table(data).at(12)?, Budget::for_table(data));
        let count = reader.u32()?;
        let entry = |_| {
            let (tag, offset, size) = (reader.tag()?, reader.uint(4)?, reader.uint(4)?);
            let bytes = Reader::of_table(data).at(offset)?.take(size)?;
            budget.spend(size).map(|()| (tag, bytes.into()))
        };
        (0..count).map(entry).collect::<Result<_>>().map(Self)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.write())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        for (tag, data) in &self.0 {
            let text = str::from_utf8(data).ok().filter(|_| matches!(tag, b"dlng" | b"slng"));
            let text = text.filter(|&text| is_xml_text(text) && text.trim() == text);
            xml.tag(if text.is_some() { "text" } else { "hexdata" })
                .with("tag", escaped(*tag))
                .begin();
            match text {
                Some(text) => xml.line(text),
                None => xml.hex(data),
            }
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        let entry = |entry: Element<'_>| match entry.name() {
            "text" => Ok((entry.tag("tag")?, entry.text().trim().into())),
            "hexdata" => Ok((entry.tag("tag")?, entry.hex()?)),
            _ => Err(entry.unexpected()),
        };
        element.children().map(entry).collect::<Result<_>>().map(Self)
    }
}
