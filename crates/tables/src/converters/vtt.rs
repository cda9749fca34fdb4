//! The sources that Visual TrueType keeps in a font: `TSI1`, `TSI3` and `TSI5`.

use punchcut_model::Result;

use super::for_some_glyphs;
use super::plain::{read_source, write_source};
use crate::bytes::{Put, Reader};
use crate::converter::{Context, Converter};
use crate::fault::{Budget, fault};
use crate::ttx::{Element, XmlWriter, is_xml_text};

/// In an index, the record between those of the glyphs and those of the four other programs.
const DIVIDER: (u16, u32) = (0xFFFE, 0xABFC_1F34);
const FIRST_EXTRA: u16 = 0xFFFA;
/// The length of a text that runs up to the next.
const LONG: usize = 0x8000;

/// The text of each glyph's program, and of four more.
pub(super) struct Programs {
    glyphs: Vec<Vec<u8>>,
    extras: [Vec<u8>; 4],
}

fn extra_names(tag: &str) -> [&'static str; 4] {
    match tag {
        "TSI1" => ["ppgm", "cvt", "reserved", "fpgm"],
        _ => ["reserved0", "reserved1", "reserved2", "reserved3"],
    }
}

impl Programs {
    pub fn is_text(&self) -> bool {
        self.glyphs
            .iter()
            .chain(&self.extras)
            .all(|text| str::from_utf8(text).is_ok_and(is_xml_text))
    }

    /// The table, and its index.
    pub fn with_index(&self, _: Context<'_>) -> Result<(Vec<u8>, Vec<u8>)> {
        let (mut data, mut index) = (Vec::new(), Vec::new());
        let extras = (FIRST_EXTRA..=u16::MAX).zip(&self.extras);
        for (count, (id, text)) in (0..=u16::MAX).zip(&self.glyphs).chain(extras).enumerate() {
            if count == self.glyphs.len() {
                index.words([DIVIDER.0, 0]);
                index.u32(DIVIDER.1);
            }
            data.resize(data.len().next_multiple_of(2), b'\r');
            index.words([id, text.len().min(LONG) as u16]);
            index
                .u32(u32::try_from(data.len()).map_err(|_| fault("the programs take over 4 GiB"))?);
            data.extend(text);
        }
        Ok((data, index))
    }
}

impl Converter for Programs {
    fn decompile(data: &[u8], context: Context<'_>) -> Result<Self> {
        let index = context.font.data(if context.tag == "TSI1" { "TSI0" } else { "TSI2" })?;
        let (mut reader, mut records) = (Reader::new(&index, "the index"), Vec::new());
        while !reader.is_empty() {
            records.push((reader.u16()?, reader.uint(2)?, reader.uint(4)?));
        }
        let count = records.len().checked_sub(5).filter(|&count| records[count].0 == DIVIDER.0);
        let count = count.ok_or_else(|| fault("the index lacks its last five records"))?;
        records.remove(count);
        let mut programs =
            Self { glyphs: vec![Vec::new(); context.glyphs().len()], extras: Default::default() };
        let mut budget = Budget::for_table(data);
        for (position, &(id, length, start)) in records.iter().enumerate() {
            let next = records.get(position + 1).map_or(data.len(), |next| next.2.min(data.len()));
            let length = if length < LONG { length } else { next.saturating_sub(start) };
            let slot = if position < count {
                programs.glyphs.get_mut(usize::from(id))
            } else {
                programs.extras.get_mut(position - count)
            };
            if let Some(slot) = slot.filter(|_| length > 0 && start <= data.len()) {
                budget.spend(length / 4)?;
                *slot = Reader::of_table(data).at(start)?.take(length)?.into();
            }
        }
        Ok(programs)
    }

    fn compile(&self, context: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.with_index(context)?.0)
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        if !self.is_text() {
            xml.raw(&context.font.data(context.tag)?);
            return Ok(());
        }
        let glyphs = context.glyphs().by_name((0..=u16::MAX).zip(&self.glyphs));
        let mut extras: Vec<_> = extra_names(context.tag).into_iter().zip(&self.extras).collect();
        extras.sort();
        let glyphs = glyphs.iter().map(|(name, text)| ("glyphProgram", &**name, *text));
        for (element, name, text) in
            glyphs.chain(extras.into_iter().map(|(name, text)| ("extraProgram", name, text)))
        {
            if !text.is_empty() {
                xml.tag(element).with("name", name).begin();
                write_source(&String::from_utf8_lossy(text), context.tag, xml);
            }
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        element.allow(&["glyphProgram", "extraProgram"])?;
        let text = |program| read_source(program, context.tag).into_bytes();
        let entries: Vec<_> = element.all("glyphProgram").collect();
        let glyphs = for_some_glyphs(&entries, "name", context, |program, _| Ok(text(program)))?;
        let (names, mut extras) = (extra_names(context.tag), <[Vec<u8>; 4]>::default());
        for program in element.all("extraProgram") {
            let what = format!("one of {}", names.join(", "));
            extras[program
                .parsed("name", &what, |name| names.iter().position(|&known| known == name))?] =
                text(program);
        }
        Ok(Self { glyphs: glyphs.into_iter().map(Option::unwrap_or_default).collect(), extras })
    }
}

/// The character group of each glyph.
pub(super) struct Groups(Vec<u16>);

impl Converter for Groups {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Reader::of_table(data).word_list(data.len() / 2).map(Self)
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.0.iter().flat_map(|group| group.to_be_bytes()).collect())
    }

    fn to_xml(&self, xml: &mut XmlWriter, context: Context<'_>) -> Result<()> {
        for (name, &group) in context.glyphs().by_name((0..=u16::MAX).zip(&self.0)) {
            xml.tag("glyphgroup").with("name", name).with("value", group).empty();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, context: Context<'_>) -> Result<Self> {
        let groups =
            for_some_glyphs(&element.each("glyphgroup", Ok)?, "name", context, |entry, _| {
                entry.integer("value")
            })?;
        Ok(Self(groups.into_iter().map(Option::unwrap_or_default).collect()))
    }
}
