//! `SVG `.

use std::io::Read;

use flate2::Compression;
use flate2::bufread::{GzDecoder, GzEncoder};
use punchcut_model::{Map, Result, limits};

use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::{Budget, fault};
use crate::ttx::{Element, XmlWriter, is_xml_text};

const GZIP: [u8; 2] = [0x1F, 0x8B];

/// The first and last glyph of each document, and its bytes as they are stored.
pub struct Svg(pub Vec<([u16; 2], Vec<u8>)>);

/// The text of a stored document, if XML can hold it and it is within `room` bytes.
fn text(stored: &[u8], room: &mut u64) -> Option<String> {
    let reader: Box<dyn Read> =
        if stored.starts_with(&GZIP) { Box::new(GzDecoder::new(stored)) } else { Box::new(stored) };
    let mut text = String::new();
    *room = room.checked_sub(reader.take(*room + 1).read_to_string(&mut text).ok()? as u64)?;
    is_xml_text(&text).then_some(text)
}

impl Svg {
    /// The text of a stored document, and whether it was compressed. `room` is how many more
    /// bytes may be unpacked.
    pub fn unpack(stored: &[u8], room: &mut u64) -> Result<(String, bool)> {
        let text = text(stored, room)
            .ok_or_else(|| fault("a document is not UTF-8 text, or is too large"))?;
        Ok((text, stored.starts_with(&GZIP)))
    }

    /// A document as it is stored when it is compressed.
    pub fn compress(text: &str) -> Result<Vec<u8>> {
        let mut stored = Vec::new();
        let mut encoder = GzEncoder::new(text.as_bytes(), Compression::best());
        encoder.read_to_end(&mut stored).map_err(|error| fault(error.to_string()))?;
        Ok(stored)
    }
}

impl Converter for Svg {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (whole, mut budget) = (Reader::of_table(data), Budget::for_table(data));
        let list = whole.at(whole.at(2)?.uint(4)?)?;
        let (count, mut records) = (list.clone().u16()?, list.at(2)?);
        let document = |_| {
            let (glyphs, bytes) =
                (records.words()?, list.at(records.uint(4)?)?.take(records.uint(4)?)?);
            budget.spend(bytes.len() / 16).map(|()| (glyphs, bytes.into()))
        };
        (0..count).map(document).collect::<Result<_>>().map(Self)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let (mut out, mut offsets, mut end) = (Vec::new(), Map::default(), 2 + 12 * self.0.len());
        out.words([0, 0, 10, 0, 0, short(self.0.len(), "documents")?]);
        for (glyphs, bytes) in &self.0 {
            let offset = offsets.entry(bytes).or_insert_with(|| {
                end += bytes.len();
                end - bytes.len()
            });
            out.words(*glyphs);
            [*offset, bytes.len()].into_iter().for_each(|field| out.u32(field as u32));
        }
        out.extend(offsets.into_keys().flatten());
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let mut room = limits::UNPACKED_FONT_BYTES;
        let Some(texts) =
            self.0.iter().map(|(_, stored)| text(stored, &mut room)).collect::<Option<Vec<_>>>()
        else {
            xml.raw(&self.compile(context)?);
            return Ok(());
        };
        for (([first, last], stored), text) in self.0.iter().zip(texts) {
            let tag =
                xml.tag("svgDoc").with_some("compressed", stored.starts_with(&GZIP).then_some(1));
            tag.with("endGlyphID", *last).with("startGlyphID", *first).begin();
            xml.markup(&format!("      <![CDATA[{}]]>\n", text.replace("]]>", "]]]]><![CDATA[>")));
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        let document = |document: Element<'_>| {
            let bytes = match document.integer_or("compressed", 0_u8)? {
                0 => document.text().trim().into(),
                _ => Self::compress(document.text().trim())?,
            };
            Ok(([document.integer("startGlyphID")?, document.integer("endGlyphID")?], bytes))
        };
        element.each("svgDoc", document).map(Self)
    }
}
