//! DICTs: lists of operands by operator.

use punchcut_model::{Map, Result};

use super::token::{encode_integer, integer, operator, push_operator};
use super::{Value, fault};
use crate::bytes::Reader;

/// DICT operators. One of two bytes is `0x0c00` plus its second byte.
pub mod key {
    pub const VERSION: u16 = 0;
    pub const NOTICE: u16 = 1;
    pub const FULL_NAME: u16 = 2;
    pub const FAMILY_NAME: u16 = 3;
    pub const WEIGHT: u16 = 4;
    pub const FONT_BBOX: u16 = 5;
    pub const BLUE_VALUES: u16 = 6;
    pub const OTHER_BLUES: u16 = 7;
    pub const FAMILY_BLUES: u16 = 8;
    pub const FAMILY_OTHER_BLUES: u16 = 9;
    pub const STD_HW: u16 = 10;
    pub const STD_VW: u16 = 11;
    pub const CHARSET: u16 = 15;
    pub const ENCODING: u16 = 16;
    pub const CHARSTRINGS: u16 = 17;
    pub const PRIVATE: u16 = 18;
    pub const SUBRS: u16 = 19;
    pub const DEFAULT_WIDTH: u16 = 20;
    pub const NOMINAL_WIDTH: u16 = 21;
    pub const VSINDEX: u16 = 22;
    pub const BLEND: u16 = 23;
    pub const VARIATION_STORE: u16 = 24;
    pub const COPYRIGHT: u16 = 0x0c00;
    pub const IS_FIXED_PITCH: u16 = 0x0c01;
    pub const ITALIC_ANGLE: u16 = 0x0c02;
    pub const UNDERLINE_POSITION: u16 = 0x0c03;
    pub const UNDERLINE_THICKNESS: u16 = 0x0c04;
    pub const FONT_MATRIX: u16 = 0x0c07;
    pub const BLUE_SCALE: u16 = 0x0c09;
    pub const BLUE_SHIFT: u16 = 0x0c0a;
    pub const BLUE_FUZZ: u16 = 0x0c0b;
    pub const STEM_SNAP_H: u16 = 0x0c0c;
    pub const STEM_SNAP_V: u16 = 0x0c0d;
    pub const FORCE_BOLD: u16 = 0x0c0e;
    pub const LANGUAGE_GROUP: u16 = 0x0c11;
    pub const EXPANSION_FACTOR: u16 = 0x0c12;
    pub const POSTSCRIPT: u16 = 0x0c15;
    pub const BASE_FONT_NAME: u16 = 0x0c16;
    pub const ROS: u16 = 0x0c1e;
    pub const FD_ARRAY: u16 = 0x0c24;
    pub const FD_SELECT: u16 = 0x0c25;
    pub const FONT_NAME: u16 = 0x0c26;
}

/// Operands as they are stored: strings by id, and zones and stems as steps from the one before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dict(pub Map<u16, Vec<Value>>);

impl Dict {
    pub fn get(&self, key: u16) -> Option<&[Value]> {
        self.0.get(&key).map(Vec::as_slice)
    }

    pub fn set<V: Into<Value>>(&mut self, key: u16, operands: impl IntoIterator<Item = V>) {
        self.0.insert(key, operands.into_iter().map(Into::into).collect());
    }

    /// The `vsindex` of a Private DICT.
    pub fn vsindex(&self) -> usize {
        self.get(key::VSINDEX).and_then(<[_]>::first).map_or(0, |value| value.default as usize)
    }

    /// Removes an entry of `N` sizes or offsets.
    pub(super) fn take_offsets<const N: usize>(&mut self, key: u16) -> Result<Option<[usize; N]>> {
        let Some(operands) = self.0.shift_remove(&key) else { return Ok(None) };
        match <[Value; N]>::try_from(operands) {
            Ok(values) if values.iter().all(|v| v.default >= 0.0) => {
                Ok(Some(values.map(|v| v.default as usize)))
            }
            _ => Err(fault("a DICT has a malformed offset")),
        }
    }

    pub(super) fn read(data: &[u8], region_count: impl Fn(usize) -> Result<usize>) -> Result<Self> {
        let (mut dict, mut stack, mut reader) =
            (Self::default(), Vec::new(), Reader::new(data, "a CFF DICT"));
        while !reader.is_empty() {
            match reader.u8()? {
                29 => stack.push(f64::from(reader.u32()? as i32).into()),
                30 => stack.push(read_real(&mut reader)?.into()),
                first @ (28 | 32..=254) => stack.push(integer(first, &mut reader)?.into()),
                31 | 255 => return Err(fault("a DICT has a reserved byte")),
                first => match operator(first, &mut reader)? {
                    key::BLEND => Value::blend(&mut stack, region_count(dict.vsindex())?)?,
                    key => drop(dict.0.insert(key, std::mem::take(&mut stack))),
                },
            }
        }
        Ok(dict)
    }

    pub(super) fn write(&self) -> Vec<u8> {
        let mut out = Vec::new();
        for (&key, operands) in &self.0 {
            let operands: Vec<_> = operands.iter().collect();
            Value::write_all(&operands, 0, super::Version::Cff2.stack_limit(), |item| match item {
                Some(number) => push_number(number, &mut out),
                None => push_operator(key::BLEND, &mut out),
            });
            push_operator(key, &mut out);
        }
        out
    }
}

/// Appends an entry whose size does not depend on its values.
pub(super) fn push_offsets(key: u16, offsets: &[usize], out: &mut Vec<u8>) {
    for &offset in offsets {
        out.push(29);
        out.extend((offset as u32).to_be_bytes());
    }
    push_operator(key, out);
}

const NIBBLES: [&str; 15] =
    ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", ".", "E", "E-", "?", "-"];

fn read_real(reader: &mut Reader<'_>) -> Result<f64> {
    let mut text = String::new();
    loop {
        let byte = reader.u8()?;
        for nibble in [byte >> 4, byte & 15] {
            match NIBBLES.get(usize::from(nibble)) {
                Some(part) => text += part,
                None if text.is_empty() => return Ok(0.0),
                None => {
                    return text.parse().map_err(|_| fault("a DICT has a malformed real number"));
                }
            }
        }
    }
}

fn push_number(number: f64, out: &mut Vec<u8>) {
    if number == f64::from(number as i16) {
        encode_integer(number as i16, out);
    } else if number == f64::from(number as i32) {
        out.push(29);
        out.extend((number as i32).to_be_bytes());
    } else {
        // Nine significant digits are more than any reader keeps.
        let number: f64 = format!("{number:.8e}").parse().unwrap_or(number);
        let plain = number.to_string();
        let digits = plain.trim_start_matches('-').trim_start_matches('0');
        let sign = (number < 0.0).then_some(14);
        let nibble = |digit: u8| if digit.is_ascii_digit() { digit - b'0' } else { 10 };
        let nibbles: Vec<u8> =
            sign.into_iter().chain(digits.bytes().map(nibble)).chain([15, 15]).collect();
        out.push(30);
        out.extend(nibbles.chunks_exact(2).map(|pair| pair[0] << 4 | pair[1]));
    }
}
