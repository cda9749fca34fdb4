//! Lays out `gvar` and `cvar`.

use punchcut_model::{Map, Result};

use super::{
    EMBEDDED_PEAK, INTERMEDIATE, MAX_TUPLES, PRIVATE_POINTS, PackedTuple, Region, SHARED_POINTS,
    plain_tent,
};
use crate::bytes::Put;
use crate::fault::{each_index, fault};
use crate::glyf::concatenate;

/// How often each peak is used.
type Peaks = Map<Vec<u8>, usize>;

/// The headers and data of the tuples, after `prefix` bytes that the caller has written.
fn store(tuples: &[PackedTuple], prefix: usize, shared_peaks: &Peaks) -> Result<Vec<u8>> {
    let saving = |points: &&Vec<u8>| {
        (tuples.iter().filter(|tuple| tuple.points == **points).count() - 1) * points.len()
    };
    let shared = tuples.iter().map(|t| &t.points).max_by_key(saving).filter(|p| saving(p) > 0);
    let (mut headers, mut data) = (Vec::new(), shared.cloned().unwrap_or_default());
    let too_large = || fault("a glyph has more deltas than a font can store");
    for tuple in tuples {
        let own_points = if shared == Some(&tuple.points) { &[][..] } else { &tuple.points };
        headers.u16(u16::try_from(own_points.len() + tuple.deltas.len()).map_err(|_| too_large())?);
        write_region(&mut headers, &tuple.region, shared_peaks, !own_points.is_empty());
        data.extend_from_slice(own_points);
        data.extend_from_slice(&tuple.deltas);
    }
    let data_offset = u16::try_from(prefix + 4 + headers.len()).ok();
    let mut bytes = Vec::with_capacity(4 + headers.len() + data.len());
    bytes.u16(tuples.len() as u16 | if shared.is_some() { SHARED_POINTS } else { 0 });
    bytes.u16(data_offset.filter(|_| tuples.len() <= MAX_TUPLES).ok_or_else(too_large)?);
    bytes.extend(headers);
    bytes.extend(data);
    Ok(bytes)
}

fn peak(region: &Region) -> Vec<u8> {
    region.iter().flat_map(|tent| tent[1].to_be_bytes()).collect()
}

fn write_region(bytes: &mut Vec<u8>, region: &Region, shared: &Peaks, own_points: bool) {
    let peak = peak(region);
    let index = shared.get_index_of(&peak);
    let intermediate = region.iter().any(|tent| *tent != plain_tent(tent[1]));
    let flags =
        if intermediate { INTERMEDIATE } else { 0 } | if own_points { PRIVATE_POINTS } else { 0 };
    bytes.u16(index.map_or(EMBEDDED_PEAK, |index| index as u16) | flags);
    if index.is_none() {
        bytes.extend(peak);
    }
    if intermediate {
        region.iter().for_each(|tent| bytes.i16(tent[0]));
        region.iter().for_each(|tent| bytes.i16(tent[2]));
    }
}

pub fn write_gvar(glyphs: &[&[PackedTuple]], axis_count: usize) -> Result<Vec<u8>> {
    let mut peaks = Peaks::default();
    glyphs.iter().copied().flatten().for_each(|t| *peaks.entry(peak(&t.region)).or_default() += 1);
    peaks.retain(|_, uses| *uses > 1);
    peaks.sort_by(|_, a, _, b| b.cmp(a));
    peaks.truncate(MAX_TUPLES);
    let records = each_index(glyphs.len(), |id| match glyphs[id] {
        [] => Ok(Vec::new()),
        tuples => store(tuples, 0, &peaks),
    })?;
    let (data, offsets, long) = concatenate(records.iter().map(Vec::as_slice));
    let peaks_offset = 20 + offsets.len();
    let data_offset = peaks_offset + peaks.len() * axis_count * 2;
    let mut bytes = Vec::with_capacity(data_offset + data.len());
    bytes.words([1, 0, axis_count as u16, peaks.len() as u16]);
    bytes.u32(peaks_offset as u32);
    bytes.words([glyphs.len() as u16, long.into()]);
    bytes.u32(data_offset as u32);
    bytes.extend(offsets);
    bytes.extend(peaks.keys().flatten());
    bytes.extend(data);
    Ok(bytes)
}

pub fn write_cvar(tuples: &[PackedTuple]) -> Result<Vec<u8>> {
    let version = [0, 1, 0, 0];
    Ok([&version[..], &store(tuples, version.len(), &Peaks::default())?].concat())
}
