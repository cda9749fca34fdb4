//! Parses a `CFF` or `CFF2` table.

use punchcut_model::{Result, limits};
use write_fonts::read::ps::cff::charset::Charset;
use write_fonts::read::ps::cff::fd_select::FdSelect;
use write_fonts::read::{FontData, FontRead};
use write_fonts::types::GlyphId;

use super::{Cff, Dict, Strings, Subfont, Version, fault, key};
use crate::bytes::Reader;

/// Font DICTs may share their private part, so a small table could otherwise fill the memory.
const PRIVATE_BYTES: usize = 1 << 28;

struct Table<'a> {
    data: &'a [u8],
    version: Version,
}

impl<'a> Table<'a> {
    fn at(&self, offset: usize) -> Result<Reader<'a>> {
        Reader::new(self.data, "the CFF table").at(offset)
    }

    fn index(&self, reader: &mut Reader<'a>) -> Result<Vec<Vec<u8>>> {
        let count = reader.uint(if self.version == Version::Cff { 2 } else { 4 })?;
        if count == 0 {
            return Ok(Vec::new());
        }
        let size = usize::from(reader.u8()?);
        if !(1..=4).contains(&size) {
            return Err(fault("an INDEX has offsets of an unknown size"));
        }
        let offsets = (0..=count).map(|_| reader.uint(size)).collect::<Result<Vec<_>>>()?;
        if offsets[0] != 1 || !offsets.is_sorted() {
            return Err(fault("an INDEX has offsets out of order"));
        }
        offsets.windows(2).map(|ends| Ok(reader.take(ends[1] - ends[0])?.to_vec())).collect()
    }

    fn subfont(&self, dict: &mut Dict, font: &Cff) -> Result<Subfont> {
        let Some([size, offset]) = dict.take_offsets(key::PRIVATE)? else {
            return Ok(Subfont::default());
        };
        let mut private =
            Dict::read(self.at(offset)?.take(size)?, |vsindex| font.region_count(vsindex))?;
        let subrs = match private.take_offsets(key::SUBRS)? {
            Some([relative]) => self.index(&mut self.at(offset.saturating_add(relative))?)?,
            None => Vec::new(),
        };
        Ok(Subfont { dict: Dict::default(), private, subrs })
    }

    fn font_dicts(&self, top: &mut Dict, font: &mut Cff) -> Result<()> {
        let [offset] =
            top.take_offsets(key::FD_ARRAY)?.ok_or_else(|| fault("there are no Font DICTs"))?;
        let mut size = 0;
        for data in self.index(&mut self.at(offset)?)? {
            let mut dict = plain_dict(&data)?;
            let subfont = self.subfont(&mut dict, font)?;
            size += subfont.private.0.values().map(|operands| operands.len() * 32).sum::<usize>();
            size += subfont.subrs.iter().map(|subr| subr.len() + 24).sum::<usize>();
            if size > PRIVATE_BYTES {
                return Err(fault("the Font DICTs are too large"));
            }
            font.subfonts.push(Subfont { dict, ..subfont });
        }
        if let Some([offset]) = top.take_offsets(key::FD_SELECT)? {
            let select = FdSelect::read(FontData::new(self.at(offset)?.rest())).map_err(fault)?;
            let chosen =
                glyph_ids(font).map(|glyph| select.font_index(glyph)).collect::<Option<_>>();
            font.subfont_of_glyph = chosen.ok_or_else(|| fault("FDSelect leaves out a glyph"))?;
        }
        Ok(())
    }

    fn charset_and_encoding(&self, top: &mut Dict, font: &mut Cff) -> Result<()> {
        let offset = top.take_offsets(key::CHARSET)?.map_or(0, |[offset]| offset);
        let count = font.charstrings.len();
        font.charset = if offset == 0 && top.get(key::ROS).is_some() {
            (0..count as u16).collect()
        } else {
            let charset = Charset::new(FontData::new(self.data), offset, count as u32);
            charset.iter().flat_map(Charset::iter).map(|(_, id)| id.to_u16()).take(count).collect()
        };
        if font.charset.len() < count {
            return Err(fault("the charset leaves out a glyph"));
        }
        match top.take_offsets(key::ENCODING)? {
            Some([1]) => top.set(key::ENCODING, [1.0]),
            Some([offset @ (2..)]) => {
                let mut reader = self.at(offset)?;
                let (format, entries) = (reader.u8()?, usize::from(reader.u8()?));
                let mut size =
                    2 + reader.take(entries * if format & 0x7f == 0 { 1 } else { 2 })?.len();
                if format & 0x80 != 0 {
                    size += 1 + 3 * usize::from(reader.u8()?);
                }
                font.encoding = self.at(offset)?.take(size)?.to_vec();
            }
            _ => {}
        }
        Ok(())
    }
}

fn glyph_ids(font: &Cff) -> impl Iterator<Item = GlyphId> + use<> {
    (0..font.charstrings.len() as u32).map(GlyphId::new)
}

fn plain_dict(data: &[u8]) -> Result<Dict> {
    Dict::read(data, |_| Err(fault("only a Private DICT may blend")))
}

impl Cff {
    /// Reads either version of the table.
    pub fn read(data: &[u8]) -> Result<Self> {
        let mut header = Reader::new(data, "the CFF table");
        let (major, _, header_size) = (header.u8()?, header.u8()?, header.u8()?);
        let version = match major {
            1 => Version::Cff,
            2 => Version::Cff2,
            _ => return Err(fault(format!("version {major} is unknown"))),
        };
        let (table, mut font) = (Table { data, version }, Self { version, ..Self::default() });
        let mut reader = table.at(header_size.into())?;
        let mut top = if version == Version::Cff {
            let (names, tops) = (table.index(&mut reader)?, table.index(&mut reader)?);
            let ([name], [top]) = (&names[..], &tops[..]) else {
                return Err(fault("the table must hold exactly one font"));
            };
            font.name = String::from_utf8_lossy(name).into_owned();
            font.strings = Strings(table.index(&mut reader)?);
            plain_dict(top)?
        } else {
            plain_dict(reader.take(header.u16()?.into())?)?
        };
        font.global_subrs = table.index(&mut reader)?;
        let [offset] =
            top.take_offsets(key::CHARSTRINGS)?.ok_or_else(|| fault("there are no charstrings"))?;
        font.charstrings = table.index(&mut table.at(offset)?)?;
        if font.charstrings.len() > limits::GLYPHS {
            return Err(fault("there are too many glyphs"));
        }
        if version == Version::Cff {
            table.charset_and_encoding(&mut top, &mut font)?;
        } else if let Some([offset]) = top.take_offsets(key::VARIATION_STORE)? {
            font.set_store_bytes(table.at(offset.saturating_add(2))?.rest())?;
        }
        if version == Version::Cff2 || top.get(key::ROS).is_some() {
            table.font_dicts(&mut top, &mut font)?;
        } else {
            font.subfonts = vec![table.subfont(&mut top, &font)?];
        }
        font.top = top;
        Ok(font)
    }
}
