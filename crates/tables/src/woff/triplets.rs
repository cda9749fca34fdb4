//! The points of a simple glyph, as WOFF2 stores them.

use punchcut_model::Result;

use crate::bytes::Reader;
use crate::glyf::points::Step;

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
