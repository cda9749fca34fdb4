//! `name`.

use punchcut_model::{Map, Result};

use super::encodings::Encoding;
use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::Budget;
use crate::font::Font;
use crate::tag::latin1;
use crate::ttx::{Element, XmlWriter, hex_digits, is_xml_text, parse_hex};

/// The first ID of the names that other tables refer to.
pub const FIRST_OWN_NAME: u16 = 256;

#[derive(Clone, Default)]
pub struct Names {
    pub records: Vec<NameRecord>,
    /// In UTF-16. Language 0x8000 is the first.
    language_tags: Vec<Vec<u8>>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct NameRecord {
    /// The platform, encoding and language.
    pub locale: [u16; 3],
    pub id: u16,
    pub bytes: Vec<u8>,
}

impl NameRecord {
    /// The record, unless the encoding lacks a character.
    pub fn new(locale: [u16; 3], id: u16, text: &str) -> Option<Self> {
        Some(Self { locale, id, bytes: encoding(locale).encode(text)? })
    }

    pub fn text(&self) -> Option<String> {
        encoding(self.locale).decode(&self.bytes)
    }

    /// The text that a dump has, and whether it is more than one character for each byte.
    fn shown(&self) -> (String, bool) {
        let (text, is_decoded) =
            self.text().map_or_else(|| (latin1(&self.bytes), false), |text| (text, true));
        (text.trim().replace(|c: char| !is_xml_text(c.encode_utf8(&mut [0; 4])), "?"), is_decoded)
    }
}

fn encoding([platform, encoding, language]: [u16; 3]) -> Encoding {
    Encoding::of(platform, encoding, language)
}

/// The bytes for the text of a `<namerecord>`.
fn encode(locale: [u16; 3], text: &str, is_decoded: bool) -> Option<Vec<u8>> {
    if is_decoded || encoding(locale).is_unicode() { encoding(locale) } else { Encoding::Latin1 }
        .encode(text)
}

/// The text of a name, in English if the font has that.
pub fn find_name(font: &Font, id: u16) -> Option<String> {
    let names = font.table::<Names>("name").ok()?;
    let records = names.records.iter().filter(|record| record.id == id);
    let english =
        records.clone().filter(|record| matches!(record.locale, [1, _, 0] | [3, _, 0x409]));
    english.chain(records).find_map(NameRecord::text)
}

/// Adds to `font` the names that the tables of `earlier` refer to, where it has none of their IDs.
pub fn keep_own_names(font: &mut Font, earlier: &Font) -> Result<()> {
    let mut names = Names::clone(&*font.table("name")?);
    let is_lost = |record: &NameRecord| {
        record.id >= FIRST_OWN_NAME && names.records.iter().all(|other| other.id != record.id)
    };
    let lost: Vec<_> = earlier
        .table::<Names>("name")?
        .records
        .iter()
        .filter(|record| is_lost(record))
        .cloned()
        .collect();
    if !lost.is_empty() {
        names.records.extend(lost);
        font.insert("name", names);
    }
    Ok(())
}

impl Converter for Names {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (mut reader, mut names, mut budget) =
            (Reader::of_table(data), Self::default(), Budget::for_table(data));
        let [format, count, offset] = reader.words()?;
        let mut string = |length: u16, start: u16| {
            budget.spend(length.into())?;
            let start = if length == 0 { 0 } else { usize::from(offset) + usize::from(start) };
            Reader::of_table(data).at(start)?.take(length.into()).map(Vec::from)
        };
        for _ in 0..count {
            let [platform, encoding, language, id, length, start] = reader.words()?;
            let bytes =
                string(length, start).map_err(crate::fault::within(format_args!("name {id}")))?;
            names.records.push(NameRecord { locale: [platform, encoding, language], id, bytes });
        }
        for _ in 0..if format == 1 { reader.u16()? } else { 0 } {
            names.language_tags.push(string(reader.u16()?, reader.u16()?)?);
        }
        Ok(names)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let mut records: Vec<_> = self.records.iter().collect();
        records.sort();
        let (mut out, mut strings, mut starts) =
            (Vec::new(), Vec::<u8>::new(), Map::<Vec<u8>, usize>::default());
        let mut place = |bytes: &Vec<u8>| -> Result<_> {
            let start = *starts.entry(bytes.clone()).or_insert_with(|| {
                strings.extend(bytes);
                strings.len() - bytes.len()
            });
            Ok([short(bytes.len(), "characters in a name")?, short(start, "characters of names")?])
        };
        let tags = self.language_tags.len();
        let size =
            short(6 + 12 * records.len() + if tags > 0 { 2 + 4 * tags } else { 0 }, "names")?;
        out.words([(tags > 0).into(), records.len() as u16, size]);
        for record in records {
            out.words(record.locale.into_iter().chain([record.id]).chain(place(&record.bytes)?));
        }
        out.words((tags > 0).then_some(tags as u16));
        self.language_tags.iter().try_for_each(|tag| place(tag).map(|fields| out.words(fields)))?;
        Ok([out, strings].concat())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        for record in &self.records {
            let ([platform, encoding_id, language], (text, is_decoded)) =
                (record.locale, record.shown());
            // White space at the ends, control characters and broken strings are lost in the text.
            let is_exact = encode(record.locale, &text, is_decoded).as_ref() == Some(&record.bytes);
            let is_marked = !is_decoded || !encoding(record.locale).is_unicode();
            xml.tag("namerecord")
                .with("nameID", record.id)
                .with("platformID", platform)
                .with("platEncID", encoding_id)
                .with("langID", format!("{language:#x}"))
                .with_some(
                    "unicode",
                    is_marked.then_some(if is_decoded { "True" } else { "False" }),
                )
                .with_some(
                    "bytes",
                    (!is_exact).then(|| String::from_iter(hex_digits(&record.bytes))),
                )
                .begin();
            xml.line(&text);
            xml.end();
        }
        self.language_tags
            .iter()
            .for_each(|tag| xml.value("langTag", Encoding::Utf16.decode(tag).unwrap_or_default()));
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        element.allow(&["namerecord", "langTag"])?;
        let tag =
            |tag: Element<'_>| tag.parsed("value", "text", |text| Encoding::Utf16.encode(text));
        Ok(Self {
            records: element.all("namerecord").map(record_from_xml).collect::<Result<_>>()?,
            language_tags: element.all("langTag").map(tag).collect::<Result<_>>()?,
        })
    }
}

fn record_from_xml(element: Element<'_>) -> Result<NameRecord> {
    let locale =
        [element.integer("platformID")?, element.integer("platEncID")?, element.integer("langID")?];
    let (id, text) = (element.integer("nameID")?, element.text());
    // The exact bytes count as long as the text has not been edited.
    let exact = element
        .attribute("bytes")
        .and_then(|hex| parse_hex(&hex))
        .map(|bytes| NameRecord { locale, id, bytes });
    if let Some(record) = exact.filter(|record| record.shown().0 == text.trim()) {
        return Ok(record);
    }
    let bytes = encode(locale, text.trim(), element.integer_or("unicode", 0_u8)? != 0);
    let bytes = bytes.ok_or_else(|| {
        element.fault(format!("name {id} has a character that its encoding lacks"))
    })?;
    Ok(NameRecord { locale, id, bytes })
}
