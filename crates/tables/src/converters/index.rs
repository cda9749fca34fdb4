//! The tables that only say where the parts of another are: `loca`, `TSI0` and `TSI2`.

use std::any::{Any, TypeId};

use punchcut_model::Result;

use super::Glyf;
use super::vtt::Programs;
use crate::converter::{Context, Converter, Table};
use crate::font::Font;
use crate::ttx::{Element, XmlWriter};

/// Each index, with the table that it is for.
const INDEXED: [(&str, &str); 3] = [("loca", "glyf"), ("TSI0", "TSI1"), ("TSI2", "TSI3")];

/// The stored bytes, which hold until the other table is replaced.
pub(crate) struct Index(Vec<u8>);

fn subject(index: &str) -> &'static str {
    INDEXED.iter().find(|entry| entry.0 == index).map_or("", |entry| entry.1)
}

impl Index {
    pub fn of(font: &Font, tag: &str) -> Self {
        Self(font.stored(tag).unwrap_or_default().into())
    }

    /// The index that has to be made again when `table` is compiled.
    pub fn tag_for(tag: &str, table: &dyn Table) -> Option<&'static str> {
        let table: &dyn Any = table;
        let entry = INDEXED.iter().find(|entry| entry.1 == tag)?;
        (table.is::<Glyf>() || table.is::<Programs>()).then_some(entry.0)
    }
}

impl Converter for Index {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self(data.into()))
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let context = Context { tag: subject(context.tag), ..context };
        let made = match (
            context.font.changed::<Glyf>(context.tag),
            context.font.changed::<Programs>(context.tag),
        ) {
            (Some(glyf), _) => glyf.with_index(context),
            (_, Some(programs)) => programs.with_index(context),
            _ => return Ok(self.0.clone()),
        };
        made.map(|(_, index)| index).map_err(crate::fault::in_table(context.tag))
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        let (font, subject) = (context.font, subject(context.tag));
        let kind = font.registry.maker(subject).kind;
        let is_text = || font.table::<Programs>(subject).is_ok_and(|programs| programs.is_text());
        if font.contains(subject)
            && (kind == TypeId::of::<Glyf>() || (kind == TypeId::of::<Programs>() && is_text()))
        {
            xml.comment(&format!(
                "This is made from the {subject} table when the font is compiled."
            ));
        } else {
            xml.raw(&self.compile(context)?);
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        Ok(if element.children().next().is_some() {
            Self(element.raw()?)
        } else {
            Self::of(context.font, context.tag)
        })
    }
}
