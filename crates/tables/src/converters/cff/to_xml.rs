//! Writes a `CFF ` or `CFF2` table as XML.

use punchcut_model::Result;

use super::dicts::{self, PRIVATE, Shown, TOP};
use super::{charstrings, encoding, is_cid};
use crate::cff::{Cff, Code, MaskSizes, Version};
use crate::converter::Context;
use crate::schema;
use crate::ttx::XmlWriter;

struct Dump<'a> {
    cff: &'a Cff,
    mask_sizes: MaskSizes,
    /// Which defaults are written out.
    shown: Shown,
}

pub(super) fn table(cff: &Cff, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
    let (is_cff2, order) = (cff.version == Version::Cff2, context.glyphs());
    let shown = if is_cff2 {
        Shown::Always
    } else if is_cid(cff) {
        Shown::WithCids
    } else {
        Shown::InCff
    };
    let dump = Dump { cff, mask_sizes: cff.mask_sizes().map_err(order.with_names())?, shown };
    xml.value("major", 1 + u8::from(is_cff2));
    xml.value("minor", 0);
    xml.tag("CFFFont").with("name", if is_cff2 { "CFF2Font" } else { &cff.name }).begin();
    dicts::to_xml(&cff.top, TOP, Some(shown), cff, xml);
    let has_selection = !cff.subfont_of_glyph.is_empty();
    if has_selection {
        xml.tag("FDSelect").with("format", if cff.subfonts.len() > 256 { 4 } else { 3 }).empty();
    }
    if cff.has_font_dicts() {
        xml.tag("FDArray").begin();
        for (index, subfont) in cff.subfonts.iter().enumerate() {
            xml.tag("FontDict").with("index", index).begin();
            dicts::to_xml(&subfont.dict, TOP, None, cff, xml);
            dump.private(index, xml)?;
            xml.end();
        }
        xml.end();
    } else {
        encoding::to_xml(cff, order, xml)?;
        dump.private(0, xml)?;
    }
    xml.tag("CharStrings").begin();
    xml.each(
        &order.by_name((0..=u16::MAX).zip(cff.charstrings.iter().enumerate())),
        |xml, (name, (id, code))| {
            let subfont = has_selection.then(|| cff.subfont_index(*id));
            charstrings::to_xml(code, dump.mask_size(Code::Glyph(*id)), xml, |tag| {
                tag.with("name", name).with_some("fdSelectIndex", subfont)
            });
            Ok(())
        },
    )?;
    xml.end();
    if let Some(store) = cff.store_bytes()? {
        schema::to_xml("VarStore", None, &schema::read("VarStore", &store)?, xml, context)?;
    }
    xml.end();
    dump.subroutines("GlobalSubrs", &cff.global_subrs, Code::Global, xml)
}

impl Dump<'_> {
    fn mask_size(&self, code: Code) -> Option<usize> {
        *self.mask_sizes.get(&code)?
    }

    fn private(&self, index: usize, xml: &mut XmlWriter) -> Result<()> {
        let subfont = &self.cff.subfonts[index];
        xml.tag("Private").begin();
        dicts::to_xml(&subfont.private, PRIVATE, Some(self.shown), self.cff, xml);
        if !subfont.subrs.is_empty() {
            self.subroutines("Subrs", &subfont.subrs, |subr| Code::Local(index, subr), xml)?;
        }
        xml.end();
        Ok(())
    }

    fn subroutines(
        &self,
        name: &str,
        subrs: &[Vec<u8>],
        code: impl Fn(usize) -> Code + Sync,
        xml: &mut XmlWriter,
    ) -> Result<()> {
        xml.tag(name).begin();
        xml.each(&subrs.iter().enumerate().collect::<Vec<_>>(), |xml, &(index, subr)| {
            charstrings::to_xml(subr, self.mask_size(code(index)), xml, |tag| {
                tag.with("index", index)
            });
            Ok(())
        })?;
        xml.end();
        Ok(())
    }
}
