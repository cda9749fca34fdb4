//! The XML of the encoding of a `CFF` font.

use std::collections::BTreeMap;

use punchcut_model::Result;

use crate::bytes::{Put, Reader};
use crate::cff::{Cff, key};
use crate::glyph_order::GlyphOrder;
use crate::ttx::{Element, XmlWriter};

const PREDEFINED: [&str; 2] = ["StandardEncoding", "ExpertEncoding"];
const HAS_SUPPLEMENT: u8 = 0x80;

/// The glyph of each code.
fn read(cff: &Cff) -> Result<BTreeMap<u8, usize>> {
    let (mut reader, mut codes) = (Reader::new(&cff.encoding, "the encoding"), Vec::new());
    let format = reader.u8()?;
    for _ in 0..reader.u8()? {
        let (first, more) =
            (reader.u8()?, if format & !HAS_SUPPLEMENT == 0 { 0 } else { reader.u8()? });
        codes.extend(first..=first.saturating_add(more));
    }
    // Format 0 gives the code 0 to a glyph that has none.
    let is_coded = |&(code, _): &(u8, usize)| code != 0 || format & !HAS_SUPPLEMENT != 0;
    let mut glyphs: BTreeMap<_, _> =
        codes.into_iter().zip(1..cff.charset.len()).filter(is_coded).collect();
    for _ in 0..if format & HAS_SUPPLEMENT == 0 { 0 } else { reader.u8()? } {
        let (code, name) = (reader.u8()?, reader.u16()?);
        glyphs.extend(cff.charset.iter().position(|&own| own == name).map(|glyph| (code, glyph)));
    }
    Ok(glyphs)
}

pub(super) fn to_xml(cff: &Cff, order: &GlyphOrder, xml: &mut XmlWriter) -> Result<()> {
    if cff.encoding.is_empty() {
        xml.tag("Encoding")
            .with("name", PREDEFINED[usize::from(cff.top.get(key::ENCODING).is_some())])
            .empty();
        return Ok(());
    }
    xml.tag("Encoding").begin();
    for (code, glyph) in read(cff)? {
        xml.tag("map")
            .with("code", format!("{code:#x}"))
            .with("name", order.name(glyph as u16))
            .empty();
    }
    xml.end();
    Ok(())
}

/// Gives the encoding to a font that has its charset.
pub(super) fn from_xml(element: Element<'_>, cff: &mut Cff, order: &GlyphOrder) -> Result<()> {
    if element.attribute("name").is_some() {
        if element.parsed("name", &PREDEFINED.join(" or "), |name| {
            PREDEFINED.iter().position(|&known| known == name)
        })? == 1
        {
            cff.top.set(key::ENCODING, [1.0]);
        }
        return Ok(());
    }
    let entries = element.each("map", |entry| {
        Ok((entry.integer::<u8>("code")?, usize::from(entry.glyph("name", order)?)))
    })?;
    let (mut codes, mut supplement) = (Vec::new(), Vec::new());
    for (code, glyph) in BTreeMap::from_iter(entries)
        .into_iter()
        .filter(|&(_, glyph)| (1..cff.charset.len()).contains(&glyph))
    {
        if code > 0 && glyph < 256 && codes.get(glyph - 1).is_none_or(|&earlier| earlier == 0) {
            codes.resize(codes.len().max(glyph), 0);
            codes[glyph - 1] = code;
        } else {
            supplement.push(code);
            supplement.u16(cff.charset[glyph]);
        }
    }
    cff.encoding = vec![if supplement.is_empty() { 0 } else { HAS_SUPPLEMENT }, codes.len() as u8];
    cff.encoding.extend(codes);
    if !supplement.is_empty() {
        cff.encoding.push(
            u8::try_from(supplement.len() / 3)
                .map_err(|_| element.fault("the encoding has too many codes to store"))?,
        );
        cff.encoding.extend(supplement);
    }
    Ok(())
}
