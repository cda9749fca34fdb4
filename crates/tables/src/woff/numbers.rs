//! WOFF2's numbers of varying length.

use punchcut_model::Result;

use super::fault;
use crate::bytes::Reader;

pub(super) fn push_base128(number: usize, out: &mut Vec<u8>) {
    for group in (0..=number.max(1).ilog2() / 7).rev() {
        out.push((number >> (7 * group)) as u8 & 0x7f | if group > 0 { 0x80 } else { 0 });
    }
}

pub(super) fn read_base128(reader: &mut Reader<'_>) -> Result<usize> {
    let mut number = 0_u64;
    for _ in 0..5 {
        let byte = reader.u8()?;
        number = number << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return u32::try_from(number).map(|number| number as usize).map_err(fault);
        }
    }
    Err(fault("a table's size is malformed"))
}

/// The form that the specification calls `255UInt16`.
pub(super) fn push_short(number: u16, out: &mut Vec<u8>) {
    match number {
        ..253 => out.push(number as u8),
        253..506 => out.extend([255, (number - 253) as u8]),
        506..762 => out.extend([254, (number - 506) as u8]),
        _ => out.extend([253, (number >> 8) as u8, number as u8]),
    }
}

pub(super) fn read_short(reader: &mut Reader<'_>) -> Result<u16> {
    Ok(match reader.u8()? {
        255 => 253 + u16::from(reader.u8()?),
        254 => 506 + u16::from(reader.u8()?),
        253 => reader.u16()?,
        small => small.into(),
    })
}
