//! Point numbers and deltas, packed in runs.

use punchcut_model::Result;

use crate::bytes::{Put, Reader};
use crate::fault::fault;

/// The point list that stands for every point.
pub const ALL_POINTS: [u8; 1] = [0];

/// The point numbers, or `None` for all of them.
pub(super) fn read_points(reader: &mut Reader<'_>) -> Result<Option<Vec<usize>>> {
    let count = match usize::from(reader.u8()?) {
        0 => return Ok(None),
        count @ ..0x80 => count,
        high => (high & 0x7F) << 8 | usize::from(reader.u8()?),
    };
    let (mut points, mut point) = (Vec::with_capacity(count), 0);
    while points.len() < count {
        let control = reader.u8()?;
        for _ in 0..=control & 0x7F {
            point += reader.uint(1 + usize::from(control >> 7))?;
            points.push(point);
        }
    }
    points.truncate(count);
    Ok(Some(points))
}

pub(super) fn read_deltas(reader: &mut Reader<'_>, count: usize) -> Result<Vec<i16>> {
    let mut deltas = Vec::with_capacity(count);
    while deltas.len() < count {
        let control = reader.u8()?;
        for _ in 0..=control & 0x3F {
            deltas.push(match control >> 6 {
                0 => (reader.u8()? as i8).into(),
                1 => reader.i16()?,
                2 => 0,
                _ => i16::try_from(reader.int(4)?).map_err(|_| fault("a delta exceeds 16 bits"))?,
            });
        }
    }
    deltas.truncate(count);
    Ok(deltas)
}

pub fn pack_points(indices: &[u16]) -> Vec<u8> {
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
pub fn pack_deltas(bytes: &mut Vec<u8>, mut deltas: &[i16]) {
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
            prop_assert_eq!(&read_deltas(&mut Reader::new(&bytes, ""), deltas.len())?, &deltas);
            prop_assert!(read.iter().eq(deltas.iter().map(|&delta| i32::from(delta))));
        }

        #[test]
        fn packed_points_read_back(points in prop::collection::btree_set(0..30_000u16, 1..300)) {
            let bytes = pack_points(&points.iter().copied().collect::<Vec<_>>());
            let (read, rest) = PackedPointNumbers::split_off_front(FontData::new(&bytes));
            let own = read_points(&mut Reader::new(&bytes, ""))?.unwrap();
            prop_assert!(own.into_iter().eq(points.iter().map(|&point| usize::from(point))));
            prop_assert!(read.iter().eq(points) && rest.is_empty());
        }
    }
}
