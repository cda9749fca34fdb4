//! The points of a simple glyph, as `glyf` stores them.

use punchcut_model::Result;

use crate::bytes::Reader;

const ON_CURVE: u8 = 0x01;
const REPEAT: u8 = 0x08;
const OVERLAPS: u8 = 0x40;
/// For x, then y.
const SHORT: [u8; 2] = [0x02, 0x04];
const SAME_OR_POSITIVE: [u8; 2] = [0x10, 0x20];

/// A point, as a move from the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Step {
    pub by: [i16; 2],
    pub on_curve: bool,
}

/// The points, and whether the first says that contours may overlap.
pub(crate) fn read_plain(reader: &mut Reader<'_>, count: usize) -> Result<(Vec<Step>, bool)> {
    let mut flags = Vec::with_capacity(count);
    while flags.len() < count {
        let flag = reader.u8()?;
        let more = if flag & REPEAT != 0 { reader.u8()? } else { 0 };
        flags.extend(std::iter::repeat_n(flag, 1 + usize::from(more)));
    }
    let step = |flag: &u8| Step { by: [0, 0], on_curve: flag & ON_CURVE != 0 };
    let mut steps: Vec<_> = flags[..count].iter().map(step).collect();
    for axis in 0..2 {
        for (step, flag) in steps.iter_mut().zip(&flags) {
            step.by[axis] = match (flag & SHORT[axis] != 0, flag & SAME_OR_POSITIVE[axis] != 0) {
                (true, true) => reader.u8()?.into(),
                (true, false) => -i16::from(reader.u8()?),
                (false, true) => 0,
                (false, false) => reader.i16()?,
            };
        }
    }
    Ok((steps, flags.first().is_some_and(|flag| flag & OVERLAPS != 0)))
}

pub(crate) fn write_plain(steps: &[Step], overlaps: bool, out: &mut Vec<u8>) {
    let mut flags: Vec<_> = steps.iter().map(|step| u8::from(step.on_curve)).collect();
    let mut coordinates = Vec::with_capacity(4 * steps.len());
    for axis in 0..2 {
        for (step, flag) in steps.iter().zip(&mut flags) {
            match step.by[axis] {
                0 => *flag |= SAME_OR_POSITIVE[axis],
                by @ -255..=255 => {
                    *flag |= SHORT[axis] | if by > 0 { SAME_OR_POSITIVE[axis] } else { 0 };
                    coordinates.push(by.unsigned_abs() as u8);
                }
                by => coordinates.extend(by.to_be_bytes()),
            }
        }
    }
    if let (Some(first), true) = (flags.first_mut(), overlaps) {
        *first |= OVERLAPS;
    }
    for run in flags.chunk_by(u8::eq).flat_map(|run| run.chunks(256)) {
        match run {
            [_] | [_, _] => out.extend_from_slice(run),
            _ => out.extend([run[0] | REPEAT, (run.len() - 1) as u8]),
        }
    }
    out.extend(coordinates);
}

/// The box around the points, as a glyph's header stores it.
pub(crate) fn bounds(steps: &[Step]) -> [u8; 8] {
    let mut out = [0; 8];
    for axis in 0..2 {
        let positions = steps.iter().scan(0_i16, |at, step| {
            *at = at.wrapping_add(step.by[axis]);
            Some(*at)
        });
        out[2 * axis..][..2].copy_from_slice(&positions.clone().min().unwrap_or(0).to_be_bytes());
        out[4 + 2 * axis..][..2].copy_from_slice(&positions.max().unwrap_or(0).to_be_bytes());
    }
    out
}
