//! Writes a font as TTX.

use punchcut_model::{Name, Result, Set, collect_all};
use rayon::prelude::*;

use super::{GLYPH_ORDER, XmlWriter};
use crate::converter::Context;
use crate::converters::{Fvar, Glyf, Hex};
use crate::fault::in_table;
use crate::font::Font;
use crate::registry::Maker;
use crate::tag::{escaped, padded, tag_to_identifier, xml_name};

/// The release of fontTools whose XML this is.
const DIALECT: &str = "4.69";

/// The orders that the specification recommends. Other tables follow by tag, and `DSIG` is last.
const TRUETYPE_ORDER: [&str; 19] = [
    "head", "hhea", "maxp", "OS/2", "hmtx", "LTSH", "VDMX", "hdmx", "cmap", "fpgm", "prep", "cvt ",
    "loca", "glyf", "kern", "name", "post", "gasp", "PCLT",
];
const CFF_ORDER: [&str; 8] = ["head", "hhea", "maxp", "OS/2", "name", "cmap", "post", "CFF "];

/// Which tables to dump. `GlyphOrder` counts as one.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DumpOptions {
    /// Only these, in this order, as far as the font has them. Without any it is all.
    pub tables: Vec<String>,
    /// The tags of tables to leave out.
    pub skip: Vec<String>,
}

/// The XML of one table, in pieces, since joining them would copy most of a dump.
struct Section {
    tag: Name,
    pieces: [String; 3],
}

fn start(version: Option<[u8; 4]>) -> String {
    let mut xml = XmlWriter::default();
    xml.markup("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml.tag("ttFont")
        .with_some("sfntVersion", version.map(escaped))
        .with("ttLibVersion", DIALECT)
        .empty();
    xml.finish().replace("/>", ">")
}

fn document<'a>(version: Option<[u8; 4]>, sections: impl Iterator<Item = &'a Section>) -> String {
    let start = start(version);
    let pieces = sections.flat_map(|section| &section.pieces).map(String::as_str);
    [&start, "\n"].into_iter().chain(pieces).chain(["</ttFont>\n"]).collect::<Vec<_>>().concat()
}

impl Font {
    /// The font as TTX.
    pub fn to_xml(&self, options: &DumpOptions) -> Result<String> {
        Ok(document(Some(self.version), self.sections(options)?.iter()))
    }

    /// The names and texts of a file for each table, and last of `file_name`, which lists them.
    pub fn to_split_xml(
        &self,
        options: &DumpOptions,
        file_name: &str,
    ) -> Result<Vec<(String, String)>> {
        let (stem, extension) = file_name.split_at(file_name.rfind('.').unwrap_or(file_name.len()));
        let (mut files, mut list) = (Vec::new(), XmlWriter::indented(1));
        for section in &self.sections(options)? {
            let name = format!("{stem}.{}{extension}", tag_to_identifier(&section.tag)?);
            list.tag(&element_name(&section.tag)?).with("src", &name).empty();
            files.push((name, document(None, [section].into_iter())));
        }
        files.push((
            file_name.into(),
            [&start(Some(self.version)), &list.finish(), "</ttFont>\n"].concat(),
        ));
        Ok(files)
    }

    /// `GlyphOrder` and the tags, in the order of a dump.
    #[doc(hidden)]
    pub fn dump_order(&self) -> Vec<&str> {
        let order: &[&str] = if self.contains("CFF ") { &CFF_ORDER } else { &TRUETYPE_ORDER };
        let mut tags: Vec<_> = self.tags().collect();
        tags.sort_by_key(|&tag| {
            (
                order.iter().position(|&known| known == tag).unwrap_or(order.len()),
                tag == "DSIG",
                tag,
            )
        });
        [GLYPH_ORDER].into_iter().chain(tags).collect()
    }

    fn sections(&self, options: &DumpOptions) -> Result<Vec<Section>> {
        let all = self.dump_order();
        let mut tags: Set<Name> = match &options.tables[..] {
            [] => all.iter().copied().map(Name::from).collect(),
            chosen => chosen
                .iter()
                .map(|tag| padded(tag))
                .filter(|tag| all.contains(&tag.as_str()))
                .collect(),
        };
        tags.retain(|tag| !options.skip.iter().any(|skipped| padded(skipped) == *tag));
        if tags.contains("gvar") && !self.registry.is_registered("glyf") {
            // Two tables need it, and would each decompile it. Its fault is met again below.
            self.table::<Glyf>("glyf").ok();
        }
        let sections =
            Vec::from_iter(tags).into_par_iter().with_max_len(1).map(|tag| self.section(tag));
        collect_all(sections.collect::<Vec<_>>())
    }

    fn section(&self, tag: Name) -> Result<Section> {
        let mut xml = XmlWriter::indented(2);
        if tag == GLYPH_ORDER {
            xml.comment("The order of these elements gives the IDs. 'id' is not read.");
            self.glyph_names().enumerate().for_each(|(id, name)| {
                xml.tag("GlyphID").with("id", id).with("name", name).empty()
            });
        } else {
            self.write_table(&tag, &mut xml)?;
        }
        let (name, raw) = (element_name(&tag)?, if xml.is_raw { " raw=\"True\"" } else { "" });
        Ok(Section {
            tag,
            pieces: [format!("  <{name}{raw}>\n"), xml.finish(), format!("  </{name}>\n\n")],
        })
    }

    /// Writes what goes inside the element of one table, and says whether that is only its bytes.
    #[doc(hidden)]
    pub fn write_table(&self, tag: &str, xml: &mut XmlWriter) -> Result<bool> {
        // These tell axes apart by tag, and a font may give two the same.
        let is_ambiguous = matches!(tag, "fvar" | "avar" | "gvar" | "cvar")
            && !self.registry.is_registered(tag)
            && self.table::<Fvar>("fvar").is_ok_and(|fvar| fvar.repeats_a_tag());
        let maker = if is_ambiguous { Maker::of::<Hex>() } else { self.registry.maker(tag) };
        let context = Context { tag, font: self };
        (maker.load)(context)?.write_xml(xml, context).map_err(in_table(tag)).map(|()| xml.is_raw)
    }
}

fn element_name(tag: &str) -> Result<String> {
    if tag == GLYPH_ORDER { Ok(tag.into()) } else { xml_name(tag) }
}
