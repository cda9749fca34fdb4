//! The tables that layout and variation data share to list glyphs: coverage, classes and index maps.

use punchcut_model::Result;

use crate::bytes::{Put, Reader};
use crate::fault::{Budget, fault};

/// A coverage table in the smaller format. Glyphs out of order keep their indices.
pub fn coverage(glyphs: &[u16]) -> Vec<u8> {
    let runs: Vec<_> = glyphs.chunk_by(|a, b| a.checked_add(1) == Some(*b)).collect();
    let mut out = Vec::with_capacity(4 + 2 * glyphs.len());
    if 3 * runs.len() >= glyphs.len() && glyphs.is_sorted() {
        out.words([1, glyphs.len() as u16]);
        out.words(glyphs.iter().copied());
        return out;
    }
    let mut before = 0;
    let range = |run: &&[u16]| {
        before += run.len();
        [run[0], run[run.len() - 1], (before - run.len()) as u16]
    };
    let mut ranges: Vec<_> = runs.iter().map(range).collect();
    ranges.sort_unstable();
    out.words([2, runs.len() as u16]);
    out.words(ranges.into_iter().flatten());
    out
}

/// A class definition table for glyphs in rising order, with classes other than 0.
pub fn class_def(classes: &[(u16, u16)]) -> Vec<u8> {
    let runs: Vec<_> = classes.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).collect();
    let mut out = Vec::new();
    if let (Some(&(first, _)), Some(&(last, _))) = (classes.first(), classes.last())
        && usize::from(last - first) + 2 < (3 * runs.len()).min(0x10001)
    {
        let mut array = vec![0; usize::from(last - first) + 1];
        classes.iter().for_each(|&(id, class)| array[usize::from(id - first)] = class);
        out.words([1, first, array.len() as u16]);
        out.words(array);
    } else {
        out.words([2, runs.len() as u16]);
        out.words(runs.iter().flat_map(|run| [run[0].0, run[run.len() - 1].0, run[0].1]));
    }
    out
}

/// A map to variation indices, each with the outer index in its high half.
pub(crate) fn index_map(indices: &[u32]) -> Vec<u8> {
    let all = indices.iter().fold(0, |all, index| all | index);
    let inner_bits = ((all & 0xFFFF) | 1).ilog2() + 1;
    let packed = |index: u32| (index >> 16) << inner_bits | index & 0xFFFF;
    let size = (packed(all) | 1).ilog2() / 8 + 1;
    let is_long = indices.len() > 0xFFFF;
    let mut out = vec![is_long.into(), ((size - 1) << 4 | (inner_bits - 1)) as u8];
    out.int(indices.len() as i64, if is_long { 4 } else { 2 });
    indices.iter().for_each(|&index| out.int(packed(index).into(), size as usize));
    out
}

pub(crate) fn unknown_format(format: impl std::fmt::Display, at: usize) -> punchcut_model::Error {
    fault(format!("the format {format} at byte {at} is unknown"))
}

/// Records of a first glyph, a last glyph and a number.
fn ranges(reader: &mut Reader<'_>, budget: &mut Budget) -> Result<Vec<[u16; 3]>> {
    let range = |reader: &mut Reader<'_>, budget: &mut Budget| {
        let range @ [first, last, _] = reader.words()?;
        budget.spend(1 + usize::from(last.saturating_sub(first))).map(|()| range)
    };
    (0..reader.u16()?).map(|_| range(reader, budget)).collect()
}

fn array(reader: &mut Reader<'_>, budget: &mut Budget) -> Result<Vec<u16>> {
    let count = reader.uint(2)?;
    budget.spend(count)?;
    reader.word_list(count)
}

pub(crate) fn read_coverage(reader: &mut Reader<'_>, budget: &mut Budget) -> Result<Vec<u16>> {
    match reader.u16()? {
        1 => array(reader, budget),
        2 => {
            let mut ranges = ranges(reader, budget)?;
            ranges.sort_by_key(|&[_, _, index]| index);
            Ok(ranges.into_iter().flat_map(|[first, last, _]| first..=last).collect())
        }
        format => Err(unknown_format(format, reader.position() - 2)),
    }
}

pub(crate) fn read_class_def(
    reader: &mut Reader<'_>,
    budget: &mut Budget,
) -> Result<Vec<(u16, u16)>> {
    let mut classes: Vec<_> = match reader.u16()? {
        1 => (reader.u16()?..=u16::MAX).zip(array(reader, budget)?).collect(),
        2 => {
            let each =
                |[first, last, class]: [u16; 3]| (first..=last).map(move |glyph| (glyph, class));
            ranges(reader, budget)?.into_iter().flat_map(each).collect()
        }
        format => return Err(unknown_format(format, reader.position() - 2)),
    };
    classes.retain(|&(_, class)| class != 0);
    Ok(last_of_each(classes))
}

pub(crate) fn read_index_map(reader: &mut Reader<'_>, budget: &mut Budget) -> Result<Vec<u32>> {
    let (count_size, layout) = match reader.u8()? {
        format @ (0 | 1) => (2 << format, reader.u8()?),
        format => return Err(unknown_format(format, reader.position() - 1)),
    };
    let (count, inner_bits) = (reader.uint(count_size)?, (layout & 15) + 1);
    budget.spend(count)?;
    let entry = |_| {
        let packed = reader.uint(usize::from(layout >> 4 & 3) + 1)? as u32;
        Ok((packed >> inner_bits) << 16 | packed & ((1 << inner_bits) - 1))
    };
    (0..count).map(entry).collect()
}

/// Entries in the order of their keys, with only the last of those that have one key.
pub(crate) fn last_of_each<K: Ord + Copy, V>(mut entries: Vec<(K, V)>) -> Vec<(K, V)> {
    if !entries.is_sorted_by(|a, b| a.0 < b.0) {
        entries.reverse();
        entries.sort_by_key(|entry| entry.0);
        entries.dedup_by_key(|entry| entry.0);
    }
    entries
}
