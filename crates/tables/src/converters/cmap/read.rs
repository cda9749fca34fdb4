//! Reads the subtables of `cmap`.

use std::collections::BTreeMap;

use punchcut_model::Result;

use super::{Body, LAST_CODE, MAPPED_FORMATS, SEQUENCE_FORMAT, Subtable};
use crate::bytes::Reader;
use crate::fault::{Budget, fault};
use crate::lists::last_of_each;

impl Subtable {
    pub(super) fn read(&mut self, start: Reader<'_>, budget: &mut Budget) -> Result<()> {
        let mut reader = start.clone();
        self.format = reader.u16()?;
        if self.format == SEQUENCE_FORMAT {
            self.body = Body::Sequences(sequences(&start, budget)?);
            return Ok(());
        }
        let size =
            if matches!(self.format, 8 | 10 | 12 | 13) { reader.u16().map(|_| 4)? } else { 2 };
        let length = reader.uint(if self.format == 15 { 4 } else { size })?;
        if !MAPPED_FORMATS.contains(&self.format) {
            budget.spend(length)?;
            self.body = Body::Bytes(start.clone().take(length)?.into());
            return Ok(());
        }
        self.language = reader.uint(size)? as u32;
        let mut mappings = Mappings { entries: Vec::new(), budget };
        match self.format {
            0 => mappings.add(0, 256, |_| Ok(reader.u8()?.into()))?,
            2 => mappings.high_bytes(reader)?,
            4 => mappings.segments(reader)?,
            6 => mappings.add(reader.uint(2)?, reader.uint(2)?, |_| reader.u16())?,
            _ => mappings.groups(reader, self.format == 12)?,
        }
        self.body = Body::Mappings(last_of_each(mappings.entries));
        Ok(())
    }
}

struct Mappings<'a> {
    entries: Vec<(u32, u16)>,
    budget: &'a mut Budget,
}

/// An entry of a glyph array, in which 0 stays 0.
fn shifted(glyph: u16, delta: u16) -> u16 {
    if glyph == 0 { 0 } else { glyph.wrapping_add(delta) }
}

impl Mappings<'_> {
    fn add(
        &mut self,
        first: usize,
        count: usize,
        mut glyph: impl FnMut(usize) -> Result<u16>,
    ) -> Result<()> {
        self.budget.spend(count + 1)?;
        for code in first..first + count {
            let glyph = glyph(code)?;
            self.entries.extend((glyph != 0).then_some((code as u32, glyph)));
        }
        Ok(())
    }

    fn high_bytes(&mut self, mut reader: Reader<'_>) -> Result<()> {
        for (byte, key) in reader.word_list(256)?.into_iter().enumerate() {
            let mut header = reader.at(usize::from(key) / 8 * 8)?;
            let [first, count, delta] = header.words()?;
            let (first, count, offset) =
                (usize::from(first), usize::from(count), header.clone().uint(2)?);
            let glyph =
                |low: usize| Ok(shifted(header.at(offset + 2 * (low - first))?.u16()?, delta));
            if first + count > 256 {
                return Err(fault(format!(
                    "the range at byte {} runs past 255",
                    header.position() - 6
                )));
            } else if key >= 8 {
                self.add((byte << 8) + first, count, |code| glyph(code - (byte << 8)))?;
            } else if (first..first + count).contains(&byte) {
                self.add(byte, 1, glyph)?;
            }
        }
        Ok(())
    }

    fn segments(&mut self, mut reader: Reader<'_>) -> Result<()> {
        let count = usize::from(reader.words::<4>()?[0] / 2);
        let (ends, _) = (reader.word_list(count)?, reader.u16()?);
        let (starts, deltas) = (reader.word_list(count)?, reader.word_list(count)?);
        for ((start, end), delta) in
            starts.into_iter().zip(ends).zip(deltas).filter(|((start, _), _)| *start < 0xFFFF)
        {
            let (here, offset, first) = (reader.clone(), reader.uint(2)?, usize::from(start));
            self.add(first, (usize::from(end) + 1).saturating_sub(first), |code| match offset {
                0 => Ok((code as u16).wrapping_add(delta)),
                _ => Ok(shifted(here.at(offset + 2 * (code - first))?.u16()?, delta)),
            })?;
        }
        Ok(())
    }

    fn groups(&mut self, mut reader: Reader<'_>, glyphs_rise: bool) -> Result<()> {
        for _ in 0..reader.u32()? {
            let (first, last, glyph) =
                (reader.uint(4)?, reader.uint(4)?.min(LAST_CODE as usize), reader.uint(4)?);
            let at = reader.position() - 12;
            self.add(first, (last + 1).saturating_sub(first), |code| {
                let glyph = u16::try_from(if glyphs_rise { glyph + code - first } else { glyph });
                glyph
                    .map_err(|_| fault(format!("the group at byte {at} has a glyph ID over 65535")))
            })?;
        }
        Ok(())
    }
}

fn sequences(
    start: &Reader<'_>,
    budget: &mut Budget,
) -> Result<BTreeMap<u32, BTreeMap<u32, Option<u16>>>> {
    let (mut reader, mut selectors) = (start.at(6)?, BTreeMap::<_, BTreeMap<_, _>>::new());
    for _ in 0..reader.u32()? {
        let bases = selectors.entry(reader.uint(3)? as u32).or_default();
        for has_glyphs in [false, true] {
            let offset = reader.uint(4)?;
            let mut list = start.at(offset)?;
            for _ in 0..if offset == 0 { 0 } else { list.u32()? } {
                let first = list.uint(3)? as u32;
                let (more, glyph) =
                    if has_glyphs { (0, Some(list.u16()?)) } else { (u32::from(list.u8()?), None) };
                budget.spend(1 + more as usize)?;
                bases.extend((first..=first + more).map(|base| (base, glyph)));
            }
        }
    }
    Ok(selectors)
}
