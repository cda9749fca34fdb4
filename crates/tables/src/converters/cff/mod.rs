//! `CFF ` and `CFF2`.

mod charstrings;
mod dicts;
mod drawing;
mod encoding;
mod from_xml;
mod to_xml;

use punchcut_model::Result;

use crate::cff::{Cff, Strings, Version, key};
use crate::converter::{Context, Converter};
use crate::fault::fault;
use crate::glyph_order::{GlyphOrder, made_distinct};
use crate::tag::{latin1, latin1_bytes};
use crate::ttx::{Element, XmlWriter};

pub struct CffTable(pub Cff);

fn is_cid(cff: &Cff) -> bool {
    cff.top.get(key::ROS).is_some()
}

/// The id of each text among the font's strings, which gain those that are new.
fn string_ids<'a>(strings: &mut Strings, texts: impl Iterator<Item = &'a str>) -> Result<Vec<u16>> {
    let bytes = |text| latin1_bytes(text).ok_or_else(|| fault(format!("'{text}' is not Latin-1")));
    strings
        .add_all(texts.map(bytes).collect::<Result<Vec<_>>>()?)
        .ok_or_else(|| fault("there are too many strings to store"))
}

/// Names the glyphs as the order does. In a font with CIDs, that is `cid` and the number.
fn set_charset(cff: &mut Cff, order: &GlyphOrder) -> Result<()> {
    let cid = |(id, name): (usize, &str)| {
        let cid = if id == 0 {
            Some(0)
        } else {
            name.strip_prefix("cid").and_then(|digits| digits.parse().ok())
        };
        cid.ok_or_else(|| {
            fault(format!("a font with CIDs needs glyph names such as cid00001, and has '{name}'"))
        })
    };
    cff.charset = match is_cid(cff) {
        true => order.names().enumerate().map(cid).collect::<Result<_>>()?,
        false => string_ids(&mut cff.strings, order.names())?,
    };
    Ok(())
}

impl CffTable {
    pub fn has_names(&self) -> bool {
        self.0.version == Version::Cff && !is_cid(&self.0)
    }

    pub fn stored_names(cff: &Cff) -> Vec<String> {
        let name = |(glyph, &id): (usize, &u16)| match glyph {
            0 => ".notdef".into(),
            _ if is_cid(cff) => format!("cid{id:05}"),
            _ => latin1(cff.strings.get(id).unwrap_or_default()),
        };
        cff.charset.iter().enumerate().map(name).collect()
    }
}

impl Converter for CffTable {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Cff::read(data).map(Self)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let order = context.glyphs();
        if !self.has_names() || made_distinct(&Self::stored_names(&self.0)).iter().eq(order.names())
        {
            return self.0.write();
        }
        let mut renamed = self.0.clone();
        set_charset(&mut renamed, order)?;
        renamed.write()
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        to_xml::table(&self.0, xml, context)
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        from_xml::table(element, context).map(Self)
    }
}
