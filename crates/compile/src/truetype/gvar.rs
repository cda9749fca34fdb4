//! The [`gvar` table](https://learn.microsoft.com/typography/opentype/spec/gvar), and `cvar`,
//! which stores its deltas in the same way.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Map, Result};
use punchcut_variation::{Region, VariationModel};
use rayon::prelude::*;

use super::iup::{Node, Search};
use super::{concatenate, raw_table};
use crate::binary::{Put, Table, fit, out_of_range};
use crate::deltas::f2dot14;

const SHARED_POINTS: u16 = 0x8000;
const EMBEDDED_PEAK: u16 = 0x8000;
const INTERMEDIATE: u16 = 0x4000;
const PRIVATE_POINTS: u16 = 0x2000;
const MAX_TUPLES: usize = 0x0FFF;
/// The point list that stands for every point.
const ALL_POINTS: [u8; 1] = [0];

/// The packed deltas of one glyph.
#[derive(Clone, Debug, Default)]
pub(super) struct Variations {
    model: Option<Arc<VariationModel>>,
    tuples: Vec<Tuple>,
}

#[derive(Clone, Debug)]
struct Tuple {
    /// The index of the region in the model.
    region: usize,
    points: Vec<u8>,
    deltas: Vec<u8>,
}

impl Variations {
    /// From the x and y of every point in each master. Points after the last contour's end are
    /// components and phantom points, which are never inferred.
    pub fn new(model: &Arc<VariationModel>, rows: Vec<Vec<f64>>, ends: &[usize]) -> Result<Self> {
        let deltas = checked_deltas(model, rows)?;
        let (mut search, mut nodes, mut tuples) = (Search::default(), Vec::new(), Vec::new());
        for (region, row) in moving(&deltas) {
            let pairs = deltas[0].chunks_exact(2).zip(row.chunks_exact(2));
            nodes.clear();
            nodes.extend(pairs.map(|(at, d)| Node { at: [at[0], at[1]], delta: [d[0], d[1]] }));
            let mut keep = vec![false; nodes.len()];
            let mut start = 0;
            for end in
                ends.iter().copied().chain(ends.last().map_or(1, |end| end + 1)..=nodes.len())
            {
                search.contour(&nodes[start..end], &mut keep[start..end]);
                start = end;
            }
            tuples.push(smallest_tuple(region, &nodes, &keep));
        }
        Ok(Self { model: Some(model.clone()), tuples })
    }

    fn regions(&self) -> impl Iterator<Item = &Region> {
        let regions = self.model.as_ref().map_or(&[][..], |model| model.regions());
        self.tuples.iter().map(|tuple| &regions[tuple.region])
    }

    /// The headers and data of the tuples, after `prefix` bytes that the caller has written.
    fn encode(&self, prefix: usize, shared_peaks: &Map<Vec<u8>, usize>) -> Result<Vec<u8>> {
        if self.tuples.is_empty() {
            return Ok(Vec::new());
        }
        let saving = |points: &&Vec<u8>| {
            (self.tuples.iter().filter(|tuple| tuple.points == **points).count() - 1) * points.len()
        };
        let shared =
            self.tuples.iter().map(|t| &t.points).max_by_key(saving).filter(|p| saving(p) > 0);
        let (mut headers, mut data) = (Vec::new(), shared.cloned().unwrap_or_default());
        let too_large = || Diagnostic::error("a glyph has more deltas than a font can store");
        for (tuple, region) in self.tuples.iter().zip(self.regions()) {
            let own_points = if shared == Some(&tuple.points) { &[][..] } else { &tuple.points };
            headers.u16(
                u16::try_from(own_points.len() + tuple.deltas.len()).map_err(|_| too_large())?,
            );
            write_region(&mut headers, region, shared_peaks, !own_points.is_empty());
            data.extend_from_slice(own_points);
            data.extend_from_slice(&tuple.deltas);
        }
        let data_offset = u16::try_from(prefix + 4 + headers.len()).ok();
        let mut bytes = Vec::with_capacity(4 + headers.len() + data.len());
        bytes.u16(self.tuples.len() as u16 | if shared.is_some() { SHARED_POINTS } else { 0 });
        bytes.u16(data_offset.filter(|_| self.tuples.len() <= MAX_TUPLES).ok_or_else(too_large)?);
        bytes.extend(headers);
        bytes.extend(data);
        Ok(bytes)
    }
}

fn checked_deltas(model: &VariationModel, rows: Vec<Vec<f64>>) -> Result<Vec<Vec<f64>>> {
    let deltas = model.row_deltas(rows);
    match deltas[1..].iter().flatten().find(|&&delta| fit::<i16>(delta).is_none()) {
        Some(&delta) => Err(out_of_range(delta, "a difference between masters").into()),
        None => Ok(deltas),
    }
}

/// The regions in which anything moves, with their deltas.
fn moving(deltas: &[Vec<f64>]) -> impl Iterator<Item = (usize, &Vec<f64>)> {
    deltas.iter().enumerate().skip(1).filter(|(_, row)| row.iter().any(|&delta| delta != 0.0))
}

/// The kept points with their deltas, or all the deltas if that takes less room.
fn smallest_tuple(region: usize, nodes: &[Node], keep: &[bool]) -> Tuple {
    let pack = |indices: &[u16]| {
        let mut bytes = Vec::with_capacity(3 * indices.len());
        let mut column = Vec::with_capacity(indices.len());
        for axis in 0..2 {
            column.clear();
            column
                .extend(indices.iter().map(|&index| nodes[usize::from(index)].delta[axis] as i16));
            pack_deltas(&mut bytes, &column);
        }
        bytes
    };
    let mut indices: Vec<u16> = (0..nodes.len()).map(|index| index as u16).collect();
    let dense = Tuple { region, points: ALL_POINTS.into(), deltas: pack(&indices) };
    indices.retain(|&index| keep[usize::from(index)]);
    if indices.len() == nodes.len() || indices.len() > 0x7FFF {
        return dense;
    }
    let sparse = Tuple { region, points: pack_points(&indices), deltas: pack(&indices) };
    std::cmp::min_by_key(dense, sparse, |tuple| tuple.points.len() + tuple.deltas.len())
}

fn pack_points(indices: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(indices.len() + 4);
    match indices.len() {
        count @ ..0x80 => bytes.push(count as u8),
        count => bytes.u16(count as u16 | 0x8000),
    }
    let mut previous = 0;
    let steps: Vec<_> = indices.iter().map(|&i| i - std::mem::replace(&mut previous, i)).collect();
    for run in steps.chunk_by(|a, b| (*a > 0xFF) == (*b > 0xFF)).flat_map(|run| run.chunks(128)) {
        let words = run[0] > 0xFF;
        bytes.push((run.len() - 1) as u8 | if words { 0x80 } else { 0 });
        run.iter()
            .for_each(|step| bytes.extend_from_slice(&step.to_be_bytes()[usize::from(!words)..]));
    }
    bytes
}

/// Writes runs of zeros, bytes and words. A run takes in a lone value of a smaller kind, which
/// costs less than starting two more runs.
fn pack_deltas(bytes: &mut Vec<u8>, mut deltas: &[i16]) {
    let size = |delta: i16| usize::from(delta != 0) + usize::from(i8::try_from(delta).is_err());
    while let Some(&first) = deltas.first() {
        let kind = size(first);
        let joins = |index: usize| {
            let own = size(deltas[index]);
            own == kind
                || (own + 1 == kind && deltas.get(index + 1).is_none_or(|&next| size(next) >= kind))
        };
        let limit = deltas.len().min(64);
        let (run, rest) = deltas.split_at((1..limit).find(|&index| !joins(index)).unwrap_or(limit));
        bytes.push([0x80, 0x00, 0x40][kind] | (run.len() - 1) as u8);
        match kind {
            0 => {}
            1 => bytes.extend(run.iter().map(|&delta| delta as u8)),
            _ => run.iter().for_each(|&delta| bytes.i16(delta)),
        }
        deltas = rest;
    }
}

fn peak(region: &Region) -> Vec<u8> {
    region.0.iter().flat_map(|tent| f2dot14(tent.peak).to_be_bytes()).collect()
}

fn write_region(
    bytes: &mut Vec<u8>,
    region: &Region,
    shared: &Map<Vec<u8>, usize>,
    own_points: bool,
) {
    let peak = peak(region);
    let index = shared.get_index_of(&peak);
    let intermediate =
        region.0.iter().any(|t| (t.lower, t.upper) != (t.peak.min(0.0), t.peak.max(0.0)));
    let flags =
        if intermediate { INTERMEDIATE } else { 0 } | if own_points { PRIVATE_POINTS } else { 0 };
    bytes.u16(index.map_or(EMBEDDED_PEAK, |index| index as u16) | flags);
    if index.is_none() {
        bytes.extend(peak);
    }
    if intermediate {
        region.0.iter().for_each(|tent| bytes.i16(f2dot14(tent.lower).to_bits()));
        region.0.iter().for_each(|tent| bytes.i16(f2dot14(tent.upper).to_bits()));
    }
}

pub(super) fn table(glyphs: &[&Variations], axis_count: usize) -> Result<Table> {
    let mut peaks = Map::<Vec<u8>, usize>::default();
    glyphs.iter().flat_map(|g| g.regions()).for_each(|r| *peaks.entry(peak(r)).or_default() += 1);
    peaks.retain(|_, uses| *uses > 1);
    peaks.sort_by(|_, a, _, b| b.cmp(a));
    peaks.truncate(MAX_TUPLES);
    let records: Vec<_> = glyphs.par_iter().map(|glyph| glyph.encode(0, &peaks)).collect();
    let records = records.into_iter().collect::<Result<Vec<_>>>()?;
    let (data, offsets, long) = concatenate(records.iter().map(Vec::as_slice));
    let peaks_offset = 20 + offsets.len();
    let data_offset = peaks_offset + peaks.len() * axis_count * 2;
    let mut bytes = Vec::with_capacity(data_offset + data.len());
    [1, 0, axis_count as u16, peaks.len() as u16].into_iter().for_each(|field| bytes.u16(field));
    bytes.u32(peaks_offset as u32);
    bytes.u16(glyphs.len() as u16);
    bytes.u16(u16::from(long));
    bytes.u32(data_offset as u32);
    bytes.extend(offsets);
    bytes.extend(peaks.keys().flatten());
    bytes.extend(data);
    Ok(raw_table(b"gvar", bytes))
}

/// The `cvar` table for the control values of each master, unless they are all alike.
pub(super) fn control_value_table(
    model: &Arc<VariationModel>,
    rows: Vec<Vec<f64>>,
) -> Result<Option<Table>> {
    let tuple = |(region, row): (usize, &Vec<f64>)| {
        let mut deltas = Vec::new();
        pack_deltas(&mut deltas, &row.iter().map(|&delta| delta as i16).collect::<Vec<_>>());
        Tuple { region, points: ALL_POINTS.into(), deltas }
    };
    let tuples = moving(&checked_deltas(model, rows)?).map(tuple).collect();
    let version = [0, 1, 0, 0];
    let store =
        Variations { model: Some(model.clone()), tuples }.encode(version.len(), &Map::default())?;
    Ok((!store.is_empty()).then(|| raw_table(b"cvar", [&version[..], &store].concat())))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use write_fonts::read::FontData;
    use write_fonts::read::tables::variations::{PackedDeltas, PackedPointNumbers};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..Default::default() })]

        #[test]
        fn packed_deltas_read_back(
            deltas in prop::collection::vec(prop_oneof![Just(0), -128..128i16, any::<i16>()], 0..200)
        ) {
            let mut bytes = Vec::new();
            pack_deltas(&mut bytes, &deltas);
            let read = PackedDeltas::consume_all(FontData::new(&bytes));
            prop_assert!(read.iter().eq(deltas.iter().map(|&delta| i32::from(delta))));
        }

        #[test]
        fn packed_points_read_back(points in prop::collection::btree_set(0..30_000u16, 1..300)) {
            let bytes = pack_points(&points.iter().copied().collect::<Vec<_>>());
            let (read, rest) = PackedPointNumbers::split_off_front(FontData::new(&bytes));
            prop_assert!(read.iter().eq(points) && rest.is_empty());
        }
    }
}
