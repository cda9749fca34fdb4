//! `cmap`.

mod read;
mod write;

use std::collections::BTreeMap;

use punchcut_model::{Map, Result};

use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::{Budget, fault, within};
use crate::font::Font;
use crate::lists::last_of_each;
use crate::ttx::{Element, XmlWriter, parse_integer};

const MAPPED_FORMATS: [u16; 6] = [0, 2, 4, 6, 12, 13];
const SEQUENCE_FORMAT: u16 = 14;
const LAST_CODE: u32 = 0x10_FFFF;

#[derive(Clone)]
pub struct Cmap {
    pub version: u16,
    pub subtables: Vec<Subtable>,
}

#[derive(Clone)]
pub struct Subtable {
    pub platform: u16,
    pub encoding: u16,
    pub format: u16,
    pub language: u32,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    /// Codes in rising order, each with its glyph.
    Mappings(Vec<(u32, u16)>),
    /// By selector and then base character, the glyph, or none for the character's usual one.
    Sequences(BTreeMap<u32, BTreeMap<u32, Option<u16>>>),
    /// A whole subtable of another format.
    Bytes(Vec<u8>),
}

impl Subtable {
    /// Whether the codes are those of Unicode. A symbol font's are in the private use area.
    pub fn is_unicode(&self) -> bool {
        matches!((self.platform, self.encoding), (0, _) | (3, 0 | 1 | 10))
    }

    pub fn mappings(&self) -> &[(u32, u16)] {
        if let Body::Mappings(mappings) = &self.body { mappings } else { &[] }
    }

    fn place(&self) -> String {
        format!("the subtable for platform {} and encoding {}", self.platform, self.encoding)
    }
}

impl Cmap {
    pub fn read(data: &[u8]) -> Result<Self> {
        let (mut reader, mut budget) = (Reader::of_table(data), Budget::for_table(data));
        let [version, count] = reader.words()?;
        let subtable = |_| {
            let ([platform, encoding], offset) = (reader.words()?, reader.uint(4)?);
            let mut subtable = Subtable {
                platform,
                encoding,
                format: 0,
                language: 0,
                body: Body::Bytes(Vec::new()),
            };
            let outcome =
                Reader::of_table(data).at(offset).and_then(|at| subtable.read(at, &mut budget));
            outcome.map_err(within(subtable.place())).map(|()| subtable)
        };
        Ok(Self { version, subtables: (0..count).map(subtable).collect::<Result<_>>()? })
    }

    /// The entries of every subtable that is by Unicode.
    pub fn unicode_mappings(&self) -> impl Iterator<Item = &(u32, u16)> {
        self.subtables.iter().filter(|subtable| subtable.is_unicode()).flat_map(Subtable::mappings)
    }
}

/// The code points and glyph names of the fullest Unicode subtable.
pub fn unicode_map(font: &Font) -> Result<Option<Vec<(u32, String)>>> {
    let cmap = font.table::<Cmap>("cmap")?;
    let preferred = [(3, 10), (0, 6), (0, 4), (3, 1), (0, 3), (0, 2), (0, 1), (0, 0)];
    let best = preferred
        .iter()
        .find_map(|&kind| cmap.subtables.iter().find(|own| (own.platform, own.encoding) == kind));
    Ok(best.map(|best| {
        best.mappings().iter().map(|&(code, id)| (code, font.glyphs().name(id).into())).collect()
    }))
}

impl Converter for Cmap {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Self::read(data)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let key = |subtable: &Subtable| (subtable.platform, subtable.encoding, subtable.language);
        let mut subtables: Vec<_> = self.subtables.iter().collect();
        subtables.sort_by_key(|subtable| key(subtable));
        if let Some(pair) = subtables.windows(2).find(|pair| key(pair[0]) == key(pair[1])) {
            return Err(fault(format!("{} is there twice", pair[0].place())));
        }
        let (mut out, mut offsets, mut end) = (Vec::new(), Map::default(), 4 + 8 * subtables.len());
        out.words([self.version, short(subtables.len(), "subtables")?]);
        for subtable in subtables {
            let bytes = subtable.write().map_err(within(subtable.place()))?;
            let offset = offsets.entry(bytes).or_insert_with_key(|bytes| {
                end += bytes.len();
                end - bytes.len()
            });
            out.words([subtable.platform, subtable.encoding]);
            out.u32(*offset as u32);
        }
        out.extend(offsets.into_keys().flatten());
        Ok(out)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        xml.tag("tableVersion").with("version", self.version).empty();
        let hex = |code: u32| format!("{code:#x}");
        for subtable in &self.subtables {
            let tag = xml.tag(&format!("cmap_format_{}", subtable.format));
            let tag =
                tag.with("platformID", subtable.platform).with("platEncID", subtable.encoding);
            match &subtable.body {
                Body::Mappings(mappings) => {
                    if subtable.format < 12 {
                        tag.with("language", subtable.language).begin();
                    } else {
                        let length = subtable.write()?.len();
                        let tag = tag
                            .with("format", subtable.format)
                            .with("reserved", 0)
                            .with("length", length);
                        tag.with("language", subtable.language)
                            .with("nGroups", (length - 16) / 12)
                            .begin();
                    }
                    mappings.iter().for_each(|&(code, id)| {
                        xml.tag("map")
                            .with("code", hex(code))
                            .with("name", context.glyphs().name(id))
                            .empty()
                    });
                }
                Body::Sequences(selectors) => {
                    tag.begin();
                    for (&selector, bases) in selectors {
                        let mut bases: Vec<_> = bases.iter().collect();
                        bases.sort_by_key(|(_, glyph)| glyph.is_some());
                        for (&base, glyph) in bases {
                            let name = glyph.map(|id| context.glyphs().name(id));
                            xml.tag("map")
                                .with("uv", hex(base))
                                .with("uvs", hex(selector))
                                .with_some("name", name)
                                .empty();
                        }
                    }
                }
                Body::Bytes(bytes) => {
                    tag.begin();
                    xml.hex(bytes);
                }
            }
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let subtables = element.children().filter(|child| child.name() != "tableVersion");
        Ok(Self {
            version: element
                .child("tableVersion")
                .map_or(Ok(0), |version| version.integer("version"))?,
            subtables: subtables
                .map(|child| subtable_from_xml(child, context))
                .collect::<Result<_>>()?,
        })
    }
}

fn subtable_from_xml(element: Element<'_>, context: Context<'_>) -> Result<Subtable> {
    let format = element.name().strip_prefix("cmap_format_").and_then(|format| format.parse().ok());
    let (format, glyphs) = (format.ok_or_else(|| element.unexpected())?, context.glyphs());
    let last = match format {
        0 => 0xFF,
        2 | 4 | 6 => 0xFFFF,
        _ => LAST_CODE,
    };
    let what = format!("a code up to {last:#x}, the last of format {format}");
    let code = |entry: Element<'_>, name| {
        entry.parsed(name, &what, |text| {
            u32::try_from(parse_integer(text)?).ok().filter(|&code| code <= last)
        })
    };
    let body = if MAPPED_FORMATS.contains(&format) {
        Body::Mappings(last_of_each(
            element
                .each("map", |entry| Ok((code(entry, "code")?, entry.glyph("name", glyphs)?)))?,
        ))
    } else if format == SEQUENCE_FORMAT {
        let mut selectors = BTreeMap::<_, BTreeMap<_, _>>::new();
        for entry in element.each("map", Ok)? {
            // Older dumps call the usual glyph `None`.
            let name =
                entry.attribute("name").filter(|name| name != "None" || glyphs.id(name).is_some());
            let glyph = name.map(|name| entry.glyph_named(&name, glyphs)).transpose()?;
            selectors.entry(code(entry, "uvs")?).or_default().insert(code(entry, "uv")?, glyph);
        }
        Body::Sequences(selectors)
    } else {
        Body::Bytes(element.hex()?)
    };
    let (platform, encoding) = (element.integer("platformID")?, element.integer("platEncID")?);
    Ok(Subtable { platform, encoding, format, language: element.integer_or("language", 0)?, body })
}
