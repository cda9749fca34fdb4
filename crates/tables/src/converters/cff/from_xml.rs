//! Reads a `CFF ` or `CFF2` table from XML.

use punchcut_model::Result;

use super::dicts::{self, PRIVATE, TOP};
use super::{charstrings, encoding, set_charset};
use crate::cff::{Cff, Dict, Subfont, Version};
use crate::converter::Context;
use crate::converters::for_each_glyph;
use crate::fault::each_index;
use crate::schema;
use crate::ttx::Element;

const PARTS: [&str; 7] =
    ["charset", "Encoding", "Private", "FDSelect", "FDArray", "CharStrings", "VarStore"];

pub(super) fn table(element: Element<'_>, context: Context<'_>) -> Result<Cff> {
    element.allow(&["major", "minor", "CFFFont", "GlobalSubrs"])?;
    let (font, order) = (element.child("CFFFont")?, context.glyphs());
    let version = if context.tag == "CFF2" { Version::Cff2 } else { Version::Cff };
    let mut cff = Cff {
        version,
        global_subrs: subroutines(element, "GlobalSubrs", version)?,
        ..Cff::default()
    };
    cff.top = dicts::from_xml(font, TOP, &PARTS, &mut cff.strings)?;
    if let Ok(store) = font.child("VarStore") {
        cff.set_store_bytes(&schema::write(&schema::from_xml("VarStore", store, context)?)?)?;
    }
    if cff.has_font_dicts() {
        for holder in font.child("FDArray")?.each("FontDict", Ok)? {
            let dict = dicts::from_xml(holder, TOP, &["Private"], &mut cff.strings)?;
            add_subfont(&mut cff, dict, holder)?;
        }
    } else {
        add_subfont(&mut cff, Dict::default(), font)?;
    }
    let glyph = |glyph: Element<'_>| match glyph.integer_or("fdSelectIndex", 0_u16)? {
        subfont if usize::from(subfont) < cff.subfonts.len() => {
            Ok((charstrings::from_xml(glyph, version)?, subfont))
        }
        subfont => Err(glyph.fault(format!("there is no <FontDict> number {subfont}"))),
    };
    let list = font.child("CharStrings")?;
    (cff.charstrings, cff.subfont_of_glyph) =
        for_each_glyph(list, "CharString", "name", context, glyph)?.into_iter().unzip();
    if font.child("FDSelect").is_err() && cff.subfonts.len() == 1 {
        cff.subfont_of_glyph.clear();
    }
    if version == Version::Cff {
        cff.name = font.required("name")?.into();
        set_charset(&mut cff, order)?;
        font.all("Encoding").try_for_each(|child| encoding::from_xml(child, &mut cff, order))?;
    }
    cff.check()
        .map_err(order.with_names())
        .map_err(|error| error.map(|fault| list.at_glyph(fault)))?;
    Ok(cff)
}

fn subroutines(parent: Element<'_>, name: &str, version: Version) -> Result<Vec<Vec<u8>>> {
    let subrs = parent.child(name).map_or(Ok(Vec::new()), |list| list.each("CharString", Ok))?;
    each_index(subrs.len(), |index| charstrings::from_xml(subrs[index], version))
}

fn add_subfont(cff: &mut Cff, dict: Dict, holder: Element<'_>) -> Result<()> {
    let mut subfont = Subfont { dict, ..Subfont::default() };
    if let Ok(element) = holder.child("Private") {
        subfont.private = dicts::from_xml(element, PRIVATE, &["Subrs"], &mut cff.strings)?;
        subfont.subrs = subroutines(element, "Subrs", cff.version)?;
        let regions = cff.region_count(subfont.private.vsindex()).unwrap_or(0);
        if subfont
            .private
            .0
            .values()
            .flatten()
            .any(|value| ![0, regions].contains(&value.deltas.len()))
        {
            return Err(element.fault(format!("each <blend> needs a default and {regions} deltas")));
        }
    }
    cff.subfonts.push(subfont);
    Ok(())
}
