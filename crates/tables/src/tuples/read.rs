//! Reads the tuples of one glyph, or of the control values.

use punchcut_model::Result;

use super::packed::{read_deltas, read_points};
use super::{
    EMBEDDED_PEAK, INTERMEDIATE, MAX_TUPLES, PRIVATE_POINTS, SHARED_POINTS, Subject, Tuple,
    plain_tent,
};
use crate::bytes::Reader;
use crate::fault::fault;
use crate::lists::last_of_each;

/// Reads the store that begins `prefix` bytes into `whole`.
pub(crate) fn read_store(
    whole: &Reader<'_>,
    prefix: usize,
    axes: usize,
    shared_peaks: &[u16],
    subject: Subject,
) -> Result<Vec<Tuple>> {
    let mut headers = whole.at(prefix)?;
    let [count, data_offset] = headers.words()?;
    let mut data = whole.at(data_offset.into())?;
    let shared =
        if count & SHARED_POINTS == 0 { Some(Vec::new()) } else { read_points(&mut data)? };
    let tuple = |_| {
        let [size, flags] = headers.words()?;
        let peak = match flags & EMBEDDED_PEAK {
            0 => {
                let start = axes * (usize::from(flags) & MAX_TUPLES);
                let peak = shared_peaks.get(start..start + axes);
                peak.ok_or_else(|| fault("a tuple uses a shared peak that is missing"))?.to_vec()
            }
            _ => headers.word_list(axes)?,
        };
        let mut region: Vec<_> = peak.into_iter().map(|peak| plain_tent(peak as i16)).collect();
        if flags & INTERMEDIATE != 0 {
            for end in [0, 2] {
                region.iter_mut().try_for_each(|tent| headers.i16().map(|at| tent[end] = at))?;
            }
        }
        let mut own = data.part(size.into())?;
        let private = (flags & PRIVATE_POINTS != 0).then(|| read_points(&mut own)).transpose()?;
        let points = private.as_ref().unwrap_or(&shared);
        let count = points.as_ref().map_or(subject.points, Vec::len);
        let xs = read_deltas(&mut own, count)?;
        let ys =
            if subject.dimensions == 2 { read_deltas(&mut own, count)? } else { vec![0; count] };
        let delta = |index: usize| {
            let point = points.as_ref().map_or(index, |points| points[index]);
            Some((u16::try_from(point).ok()?, [xs[index], ys[index]]))
                .filter(|_| point < subject.points)
        };
        Ok(Tuple { region, deltas: last_of_each((0..count).filter_map(delta).collect()) })
    };
    (0..usize::from(count) & MAX_TUPLES).map(tuple).collect()
}
