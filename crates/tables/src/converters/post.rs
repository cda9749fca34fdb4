//! `post`.

use punchcut_model::{Map, Result, Set};
use write_fonts::read::tables::post::DEFAULT_GLYPH_NAMES;

use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::fault;
use crate::glyph_order::made_distinct;
use crate::schema::{self, Record};
use crate::tag::{latin1, latin1_bytes};
use crate::ttx::{Element, XmlWriter};

const STANDARD_NAMES: i64 = 0x1_0000;
const OWN_NAMES: i64 = 0x2_0000;
const NO_NAMES: i64 = 0x3_0000;

/// The names themselves are the font's glyph order.
pub struct Post {
    header: Record,
    /// By the name in the order, the stored name where that differs, as when two glyphs share one.
    stored_as: Map<String, String>,
    /// The stored names that are not standard, in their order.
    extra_names: Vec<String>,
    /// What follows the header in other formats.
    rest: Vec<u8>,
}

fn is_known(header: &Record) -> bool {
    matches!(header.integer("formatType"), STANDARD_NAMES | OWN_NAMES | NO_NAMES)
}

/// The name of each glyph, and those names that are not standard. One that is cut off is empty.
fn read_names(mut reader: Reader<'_>, glyphs: usize) -> Result<(Vec<String>, Vec<String>)> {
    let count = reader.uint(2)?;
    let mut indices = reader.word_list(count)?;
    indices.truncate(glyphs);
    let extra_count = indices.iter().max().map_or(0, |&last| usize::from(last).saturating_sub(257));
    let mut next =
        || reader.uint(1).and_then(|size| reader.take(size)).map(latin1).unwrap_or_default();
    let extras: Vec<_> = (0..extra_count).map(|_| next()).collect();
    let name = |index: usize| {
        DEFAULT_GLYPH_NAMES
            .get(index)
            .map_or_else(|| extras[index - 258].clone(), |&name| name.into())
    };
    let mut names: Vec<_> = indices.into_iter().map(usize::from).map(name).collect();
    names.resize(glyphs, String::new());
    Ok((names, extras))
}

impl Post {
    pub fn has_names(&self) -> bool {
        self.header.integer("formatType") == OWN_NAMES
    }

    /// The table for another glyph order. Only `with_names` does it store names, if this one does.
    pub fn for_other_glyphs(data: &[u8], with_names: bool) -> Result<Self> {
        let (header, _) = schema::read_front("post", data)?;
        let has_names =
            with_names && matches!(header.integer("formatType"), STANDARD_NAMES | OWN_NAMES);
        let header = header.with("formatType", if has_names { OWN_NAMES } else { NO_NAMES });
        Ok(Self { header, stored_as: Map::default(), extra_names: Vec::new(), rest: Vec::new() })
    }

    pub fn stored_names(data: &[u8], glyphs: usize) -> Result<Option<Vec<String>>> {
        let (header, size) = schema::read_front("post", data)?;
        Ok(match header.integer("formatType") {
            STANDARD_NAMES => DEFAULT_GLYPH_NAMES
                .get(..glyphs)
                .map(|names| names.iter().map(|&name| name.into()).collect()),
            OWN_NAMES => Some(read_names(Reader::of_table(data).at(size)?, glyphs)?.0),
            _ => None,
        })
    }

    fn write_names(&self, out: &mut Vec<u8>, context: Context<'_>) -> Result<()> {
        let own = self.extra_names.iter().map(String::as_str);
        let mut all: Set<&str> = DEFAULT_GLYPH_NAMES.into_iter().chain(own).collect();
        out.u16(context.glyphs().len() as u16);
        for name in context.glyphs().names() {
            let stored = self.stored_as.get(name).map_or(name, String::as_str);
            out.u16(short(all.insert_full(stored).0, "glyph names")?);
        }
        for name in all.iter().skip(DEFAULT_GLYPH_NAMES.len()) {
            let bytes = latin1_bytes(name).filter(|bytes| bytes.len() < 256);
            let bytes = bytes.ok_or_else(|| {
                fault(format!("the glyph name '{name}' is not Latin-1, or is over 255 characters"))
            })?;
            out.push(bytes.len() as u8);
            out.extend(bytes);
        }
        Ok(())
    }
}

impl Converter for Post {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let (header, size) = schema::read_front("post", data)?;
        let mut post =
            Self { header, stored_as: Map::default(), extra_names: Vec::new(), rest: Vec::new() };
        if post.has_names() {
            let names;
            (names, post.extra_names) =
                read_names(Reader::of_table(data).at(size)?, context.glyphs().len())?;
            let pairs = made_distinct(&names).into_iter().map(String::from).zip(names);
            post.stored_as = pairs.filter(|(name, stored)| name != stored).collect();
            post.stored_as.sort_keys();
        } else if !is_known(&post.header) {
            post.rest = data[size..].into();
        }
        Ok(post)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        let mut out = schema::write(&self.header)?;
        if self.has_names() {
            self.write_names(&mut out, context)?;
        }
        out.extend(&self.rest);
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        if !is_known(&self.header) {
            xml.raw(&self.compile(context)?);
            return Ok(());
        }
        schema::content_to_xml(&self.header, xml, context)?;
        if self.has_names() {
            xml.tag("psNames").begin();
            self.stored_as.iter().for_each(|(name, stored)| {
                xml.tag("psName").with("name", name).with("psName", stored).empty()
            });
            xml.end();
            xml.tag("extraNames").begin();
            self.extra_names.iter().for_each(|name| xml.tag("psName").with("name", name).empty());
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let header =
            schema::from_xml_without("post", &["psNames", "extraNames"], element, context)?;
        if !is_known(&header) {
            return Err(element
                .child("formatType")?
                .fault("only the formats 1, 2 and 3 can be compiled"));
        }
        let entries = |list| element.all(list).flat_map(|list| list.all("psName"));
        let pair = |entry: Element<'_>| {
            Ok((entry.required("name")?.into(), entry.required("psName")?.into()))
        };
        Ok(Self {
            header,
            stored_as: entries("psNames").map(pair).collect::<Result<_>>()?,
            extra_names: entries("extraNames")
                .map(|entry| Ok(entry.required("name")?.into()))
                .collect::<Result<_>>()?,
            rest: Vec::new(),
        })
    }
}
