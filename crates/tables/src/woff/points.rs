//! The points of a simple glyph, as `glyf` stores them and as WOFF2's triplets.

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
pub(super) struct Step {
    pub by: [i16; 2],
    pub on_curve: bool,
}

/// The points, and whether the first says that contours may overlap.
pub(super) fn read_plain(reader: &mut Reader<'_>, count: usize) -> Result<(Vec<Step>, bool)> {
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

pub(super) fn write_plain(steps: &[Step], overlaps: bool, out: &mut Vec<u8>) {
    let mut flags: Vec<_> = steps.iter().map(|step| u8::from(step.on_curve)).collect();
    let mut coordinates = Vec::new();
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
            [only] => out.push(*only),
            _ => out.extend([run[0] | REPEAT, (run.len() - 1) as u8]),
        }
    }
    out.extend(coordinates);
}

/// Appends the point's coordinates and returns its flag.
pub(super) fn write_triplet(step: Step, out: &mut Vec<u8>) -> u8 {
    let [x, y] = step.by.map(|by| u32::from(by.unsigned_abs()));
    let [right, up] = step.by.map(|by| u32::from(by >= 0));
    let signs = right + 2 * up;
    let (kind, bits, size) = match (x, y) {
        (0, ..1280) => (2 * (y >> 8) + up, y, 1),
        (..1280, 0) => (10 + 2 * (x >> 8) + right, x, 1),
        (1..=64, 1..=64) => {
            (20 + 16 * ((x - 1) >> 4) + 4 * ((y - 1) >> 4) + signs, (x - 1) << 4 | (y - 1) & 15, 1)
        }
        (1..=768, 1..=768) => {
            (84 + 12 * ((x - 1) >> 8) + 4 * ((y - 1) >> 8) + signs, (x - 1) << 8 | (y - 1) & 255, 2)
        }
        (..4096, ..4096) => (120 + signs, x << 12 | y, 3),
        _ => (124 + signs, x << 16 | y, 4),
    };
    out.extend(&bits.to_be_bytes()[4 - size..]);
    kind as u8 | if step.on_curve { 0 } else { 0x80 }
}

pub(super) fn read_triplet(flag: u8, reader: &mut Reader<'_>) -> Result<Step> {
    let kind = usize::from(flag & 0x7f);
    let bits = reader.uint(1 + [84, 120, 124].iter().filter(|&&first| kind >= first).count())?;
    let (x, y) = match kind {
        ..10 => (0, (kind / 2) << 8 | bits),
        10..20 => (((kind - 10) / 2) << 8 | bits, 0),
        20..84 => {
            (1 + (kind - 20) / 16 * 16 + (bits >> 4), 1 + (kind - 20) / 4 % 4 * 16 + (bits & 15))
        }
        84..120 => {
            (1 + (kind - 84) / 12 * 256 + (bits >> 8), 1 + (kind - 84) / 4 % 3 * 256 + (bits & 255))
        }
        120..124 => (bits >> 12, bits & 0xfff),
        _ => (bits >> 16, bits & 0xffff),
    };
    let signed = |size: usize, bit: usize| {
        if kind & bit != 0 { size as i16 } else { (size as i16).wrapping_neg() }
    };
    Ok(Step { by: [signed(x, 1), signed(y, if kind < 10 { 1 } else { 2 })], on_curve: flag < 0x80 })
}

/// The box around the points, as a glyph's header stores it.
pub(super) fn bounds(steps: &[Step]) -> [u8; 8] {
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
