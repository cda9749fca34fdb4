//! The one interface between a table's bytes, its value and its XML.

use std::any::Any;

use punchcut_model::Result;

use crate::font::Font;
use crate::glyph_order::GlyphOrder;
use crate::ttx::{Element, XmlWriter};

/// The table that is being converted, and the font that it belongs to.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Context<'a> {
    /// Four characters, such as `cvt `.
    pub tag: &'a str,
    /// The font that the table is in, for reading its other tables.
    pub font: &'a Font,
}

impl<'a> Context<'a> {
    pub(crate) fn glyphs(self) -> &'a GlyphOrder {
        self.font.glyphs()
    }
}

/// The value of one kind of table. Without the two XML methods it is dumped as hex.
///
/// Errors need not name the table: the font does that.
pub trait Converter: Any + Send + Sync + Sized {
    /// Reads the table from its stored bytes.
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self>;

    /// The bytes to store.
    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>>;

    /// Writes what goes inside the table's element.
    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        xml.raw(&self.compile(context)?);
        Ok(())
    }

    /// Reads the table's element.
    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        Self::decompile(&element.raw()?, context)
    }
}

/// The bytes of a table, without putting it into the font that it reads.
pub fn compiled(table: &impl Converter, tag: &str, font: &Font) -> Result<Vec<u8>> {
    table.compile(Context { tag, font }).map_err(crate::fault::in_table(tag))
}

/// A table of any kind.
pub(crate) trait Table: Any + Send + Sync {
    fn bytes(&self, context: Context<'_>) -> Result<Vec<u8>>;
    fn write_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()>;
}

impl<T: Converter> Table for T {
    fn bytes(&self, context: Context<'_>) -> Result<Vec<u8>> {
        self.compile(context)
    }

    fn write_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        self.to_xml(xml, context)
    }
}
