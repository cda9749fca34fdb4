//! Writes the subtables of `cmap`.

use std::collections::BTreeMap;

use punchcut_model::Result;

use super::{Body, Subtable};
use crate::bytes::{Put, search_hints, short};
use crate::fault::fault;

type Mapping = (u32, u16);

impl Subtable {
    pub(super) fn write(&self) -> Result<Vec<u8>> {
        let mappings = match &self.body {
            Body::Bytes(bytes) => return Ok(bytes.clone()),
            Body::Sequences(selectors) => return Ok(sequences(selectors)),
            Body::Mappings(mappings) => mappings,
        };
        let (mut out, mut body) = (Vec::new(), Vec::new());
        match self.format {
            0 => {
                let glyphs = spread(mappings, 0, 256)
                    .into_iter()
                    .map(u8::try_from)
                    .collect::<Result<_, _>>();
                body = glyphs.map_err(|_| fault("format 0 holds only glyph IDs up to 255"))?;
            }
            2 => high_bytes(mappings, &mut body)?,
            4 => segments(mappings, &mut body)?,
            6 => {
                let (first, count) = span(mappings);
                body.words([first as u16, short(count, "codes")?]);
                body.words(spread(mappings, first, count));
            }
            _ => {
                let step = u32::from(self.format == 12);
                let groups: Vec<_> = mappings
                    .chunk_by(|a, b| a.0 + 1 == b.0 && u32::from(a.1) + step == b.1.into())
                    .collect();
                out.words([self.format, 0]);
                let fields = groups
                    .iter()
                    .flat_map(|group| [group[0].0, group[group.len() - 1].0, group[0].1.into()]);
                [16 + 12 * groups.len() as u32, self.language, groups.len() as u32]
                    .into_iter()
                    .chain(fields)
                    .for_each(|field| out.u32(field));
                return Ok(out);
            }
        }
        out.words([self.format, short(6 + body.len(), "codes")?, self.language as u16]);
        Ok([out, body].concat())
    }
}

/// The first code, and how many there are from it to the last.
fn span(mappings: &[Mapping]) -> (u32, usize) {
    mappings
        .first()
        .zip(mappings.last())
        .map_or((0, 0), |(first, last)| (first.0, (last.0 - first.0) as usize + 1))
}

/// The glyph for each of `count` codes from `first`, which cover the mappings.
fn spread(mappings: &[Mapping], first: u32, count: usize) -> Vec<u16> {
    let mut glyphs = vec![0; count];
    mappings.iter().for_each(|&(code, glyph)| glyphs[(code - first) as usize] = glyph);
    glyphs
}

fn high_bytes(mappings: &[Mapping], out: &mut Vec<u8>) -> Result<()> {
    // The first header is that of the codes of one byte, whether there are any or not.
    let (single, double) = mappings.split_at(mappings.partition_point(|&(code, _)| code < 0x100));
    let pages: Vec<_> =
        [single].into_iter().chain(double.chunk_by(|a, b| a.0 >> 8 == b.0 >> 8)).collect();
    let (mut keys, mut headers, mut glyphs) = ([0; 256], Vec::new(), Vec::new());
    for (index, page) in pages.iter().enumerate() {
        let (first, count) = span(page);
        if index > 0 && single.iter().any(|&(code, _)| code == first >> 8) {
            return Err(fault(format!(
                "{:#x} is both a code and the first byte of others",
                first >> 8
            )));
        }
        keys[first as usize >> 8] = 8 * index as u16;
        let offset = 2 + 8 * (pages.len() - index - 1) + 2 * glyphs.len();
        headers.extend([first as u16 & 0xFF, count as u16, 0, short(offset, "codes")?]);
        glyphs.extend(spread(page, first, count));
    }
    out.words(keys.into_iter().chain(headers).chain(glyphs));
    Ok(())
}

fn segments(mappings: &[Mapping], out: &mut Vec<u8>) -> Result<()> {
    let is_even = |a: &Mapping, b: &Mapping| a.1.wrapping_add(1) == b.1;
    let mut parts = Vec::<&[Mapping]>::new();
    for run in mappings.chunk_by(|a, b| a.0 + 1 == b.0) {
        // Glyphs that rise with their codes get a segment, where that takes less than listing them.
        let (mut listed_from, mut at) = (0, 0);
        for stretch in run.chunk_by(is_even) {
            let end = at + stretch.len();
            if stretch.len() > 4 * (usize::from(at > listed_from) + usize::from(end < run.len())) {
                parts.extend([&run[listed_from..at], stretch]);
                listed_from = end;
            }
            at = end;
        }
        parts.push(&run[listed_from..]);
    }
    parts.retain(|part| !part.is_empty());
    parts.push(&[(0xFFFF, 0)]);
    let (mut columns, mut glyphs) = (<[Vec<u16>; 4]>::default(), Vec::new());
    for (index, part) in parts.iter().enumerate() {
        let (first, last) = (part[0].0 as u16, part[part.len() - 1].0 as u16);
        let fields = if part.is_sorted_by(is_even) {
            [last, first, part[0].1.wrapping_sub(first), 0]
        } else {
            let offset = short(2 * (parts.len() - index + glyphs.len()), "codes")?;
            glyphs.extend(part.iter().map(|mapping| mapping.1));
            [last, first, 0, offset]
        };
        columns.iter_mut().zip(fields).for_each(|(column, field)| column.push(field));
    }
    out.u16(short(2 * parts.len(), "codes")?);
    out.words(search_hints(parts.len(), 2));
    columns[0].push(0);
    out.words(columns.into_iter().flatten().chain(glyphs));
    Ok(())
}

fn sequences(selectors: &BTreeMap<u32, BTreeMap<u32, Option<u16>>>) -> Vec<u8> {
    let (mut records, mut lists, start) = (Vec::new(), Vec::new(), 10 + 11 * selectors.len());
    for (&selector, bases) in selectors {
        let usual: Vec<_> =
            bases.iter().filter(|(_, glyph)| glyph.is_none()).map(|(&base, _)| base).collect();
        let ranges = usual.chunk_by(|a, b| a + 1 == *b).flat_map(|run| run.chunks(256));
        let ranges: Vec<_> = ranges.map(|run| (run[0], run.len() as u16 - 1)).collect();
        let others: Vec<_> =
            bases.iter().filter_map(|(&base, &glyph)| Some((base, glyph?))).collect();
        records.int(selector.into(), 3);
        for (entries, size) in [(ranges, 1), (others, 2)] {
            records.u32(if entries.is_empty() { 0 } else { (start + lists.len()) as u32 });
            lists.int(entries.len() as i64, if entries.is_empty() { 0 } else { 4 });
            for (base, value) in entries {
                lists.int(base.into(), 3);
                lists.int(value.into(), size);
            }
        }
    }
    let mut out = vec![0, 14];
    out.u32((start + lists.len()) as u32);
    out.u32(selectors.len() as u32);
    [out, records, lists].concat()
}
