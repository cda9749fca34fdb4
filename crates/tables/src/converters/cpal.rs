//! `CPAL`.

use punchcut_model::{Result, Set};

use super::fvar::NO_NAME;
use crate::bytes::{Put, Reader, short};
use crate::converter::{Context, Converter};
use crate::fault::Budget;
use crate::ttx::{Element, XmlWriter, parse_hex};

#[derive(Clone)]
pub struct Cpal {
    version: u16,
    pub palettes: Vec<Palette>,
    /// The name of each entry.
    pub entry_labels: Vec<u16>,
}

#[derive(Clone)]
pub struct Palette {
    /// Blue, green, red and alpha.
    pub colours: Vec<[u8; 4]>,
    kind: u32,
    pub label: u16,
}

impl Converter for Cpal {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        let (whole, mut reader) = (Reader::of_table(data), Reader::of_table(data));
        let [version, entries, count, _] = reader.words()?.map(usize::from);
        Budget::for_table(data).spend(entries * count)?;
        let (colours, firsts) = (reader.uint(4)?, reader.word_list(count)?);
        let mut array = |length: usize, size: usize, default: u32| match if version == 0 {
            0
        } else {
            reader.uint(4)?
        } {
            0 => Ok(vec![default; length]),
            offset => (0..length)
                .map(|index| Ok(whole.at(offset + size * index)?.uint(size)? as u32))
                .collect::<Result<_>>(),
        };
        let (kinds, labels, entry_labels) = (
            array(count, 4, 0)?,
            array(count, 2, NO_NAME.into())?,
            array(entries, 2, NO_NAME.into())?,
        );
        let palette = |index: usize| {
            let colours = whole
                .at(colours + 4 * usize::from(firsts[index]))?
                .take(4 * entries)?
                .as_chunks()
                .0
                .into();
            Ok(Palette { colours, kind: kinds[index], label: labels[index] as u16 })
        };
        let entry_labels = entry_labels.iter().map(|&label| label as u16).collect();
        Ok(Self {
            version: version as u16,
            palettes: (0..count).map(palette).collect::<Result<_>>()?,
            entry_labels,
        })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        let (entries, count) = (self.entry_labels.len(), self.palettes.len());
        let mut distinct = Set::default();
        let firsts: Vec<_> = self
            .palettes
            .iter()
            .map(|palette| entries * distinct.insert_full(&palette.colours).0)
            .collect();
        let start = 12 + 2 * count + if self.version > 0 { 12 } else { 0 };
        let mut out = Vec::new();
        out.words([
            self.version,
            entries as u16,
            short(count, "palettes")?,
            short(entries * distinct.len(), "colours")?,
        ]);
        out.u32(start as u32);
        out.words(firsts.into_iter().map(|first| first as u16));
        let mut data: Vec<u8> = distinct.into_iter().flatten().flatten().copied().collect();
        let arrays: [(Vec<u8>, u8); 3] = [
            (self.palettes.iter().flat_map(|palette| palette.kind.to_be_bytes()).collect(), 0),
            (self.palettes.iter().flat_map(|palette| palette.label.to_be_bytes()).collect(), 0xFF),
            (self.entry_labels.iter().flat_map(|label| label.to_be_bytes()).collect(), 0xFF),
        ];
        for (array, blank) in arrays.into_iter().filter(|_| self.version > 0) {
            let is_blank = array.iter().all(|&byte| byte == blank);
            out.u32(if is_blank { 0 } else { (start + data.len()) as u32 });
            data.extend(array.into_iter().filter(|_| !is_blank));
        }
        Ok([out, data].concat())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        xml.value("version", self.version);
        xml.value("numPaletteEntries", self.entry_labels.len());
        for (index, palette) in self.palettes.iter().enumerate() {
            let tag = xml
                .tag("palette")
                .with("index", index)
                .with_some("label", Some(palette.label).filter(|&id| id != NO_NAME));
            tag.with_some("type", Some(palette.kind).filter(|&kind| kind != 0)).begin();
            for (index, [blue, green, red, alpha]) in palette.colours.iter().enumerate() {
                xml.tag("color")
                    .with("index", index)
                    .with("value", format!("#{red:02X}{green:02X}{blue:02X}{alpha:02X}"))
                    .empty();
            }
            xml.end();
        }
        if self.entry_labels.iter().any(|&id| id != NO_NAME) {
            xml.tag("paletteEntryLabels").begin();
            for (index, &id) in
                self.entry_labels.iter().enumerate().filter(|(_, id)| **id != NO_NAME)
            {
                xml.tag("label").with("index", index).with("value", id).empty();
            }
            xml.end();
        }
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        element.allow(&["version", "numPaletteEntries", "palette", "paletteEntryLabels"])?;
        let mut entry_labels =
            vec![NO_NAME; element.child("numPaletteEntries")?.integer::<u16>("value")?.into()];
        for label in element.all("paletteEntryLabels").flat_map(Element::children) {
            let slot = entry_labels.get_mut(label.integer::<usize>("index")?);
            *slot.ok_or_else(|| label.fault("the palettes have no entry with this index"))? =
                label.integer("value")?;
        }
        let colour = |text: &str| match parse_hex(text.trim_start_matches('#'))?[..] {
            [red, green, blue] => Some([blue, green, red, 0xFF]),
            [red, green, blue, alpha] => Some([blue, green, red, alpha]),
            _ => None,
        };
        let palette = |palette: Element<'_>| {
            let colours = palette.each("color", |entry| {
                entry.parsed("value", "a colour such as #FF8000FF", colour)
            })?;
            if colours.len() != entry_labels.len() {
                return Err(palette.fault(format!(
                    "<palette> needs {} colours, as numPaletteEntries says",
                    entry_labels.len()
                )));
            }
            Ok(Palette {
                colours,
                kind: palette.integer_or("type", 0)?,
                label: palette.integer_or("label", NO_NAME)?,
            })
        };
        let palettes = element.all("palette").map(palette).collect::<Result<_>>()?;
        Ok(Self { version: element.child("version")?.integer("value")?, palettes, entry_labels })
    }
}
