//! The types of field that are one number, and how TTX spells each.

use std::ops::RangeInclusive;

use punchcut_model::{Result, round};

use crate::bytes::Reader;
use crate::date;
use crate::tag::{escaped, unescaped};
use crate::ttx::{parse_integer, parse_real, shortest_decimal};

const HALF_TURN_STEP: f64 = 180.0 / 16384.0;
const EXTEND_MODES: &str = "pad repeat reflect";
const COMPOSITE_MODES: &str = "clear src dest src_over dest_over src_in dest_in src_out dest_out \
    src_atop dest_atop xor plus screen overlay darken lighten color_dodge color_burn hard_light \
    soft_light difference exclusion multiply hsl_hue hsl_saturation hsl_color hsl_luminosity";

#[derive(Clone, Copy, PartialEq)]
pub struct Number {
    pub size: usize,
    is_signed: bool,
    pub spelling: Spelling,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Decimal,
    /// A comment in a dump, and worked out from its list.
    Count,
    Glyph,
    /// An ID in the `name` table.
    Name,
    LookupFlag,
    /// Has no value in a dump if it is the index that stands for none.
    VarIndex,
    Tag,
    Hex,
    Version,
    Bits,
    Date,
    /// The stored number plus `bias`, times `step`, in as few digits as tell it from the next.
    Steps {
        step: f64,
        bias: i64,
    },
    /// 16.16 fixed point with all its digits.
    Exact,
    /// One of these words, by its position.
    Word(&'static str),
}

impl Number {
    pub fn named(name: &str) -> Option<Self> {
        let steps = |step| Spelling::Steps { step, bias: 0 };
        let (size, is_signed, spelling) = match name {
            "u8" => (1, false, Spelling::Decimal),
            "u16" => (2, false, Spelling::Decimal),
            "i16" => (2, true, Spelling::Decimal),
            "u24" => (3, false, Spelling::Decimal),
            "u32" => (4, false, Spelling::Decimal),
            "count8" => (1, false, Spelling::Count),
            "count16" => (2, false, Spelling::Count),
            "count32" => (4, false, Spelling::Count),
            "glyph" => (2, false, Spelling::Glyph),
            "name" => (2, false, Spelling::Name),
            "lookupflag" => (2, false, Spelling::LookupFlag),
            "varindex" => (4, false, Spelling::VarIndex),
            "tag" => (4, false, Spelling::Tag),
            "hex" => (4, false, Spelling::Hex),
            "version" => (4, false, Spelling::Version),
            "bits16" => (2, false, Spelling::Bits),
            "bits32" => (4, false, Spelling::Bits),
            "date" => (8, true, Spelling::Date),
            "fixed" => (4, true, steps(1.0 / 65536.0)),
            "real" => (4, true, Spelling::Exact),
            "f2dot14" => (2, true, steps(1.0 / 16384.0)),
            "tenths" => (2, false, steps(0.1)),
            "twips" => (2, false, steps(0.05)),
            "angle" => (2, true, steps(HALF_TURN_STEP)),
            "sweep" => (2, true, Spelling::Steps { step: HALF_TURN_STEP, bias: 16384 }),
            "extend" => (1, false, Spelling::Word(EXTEND_MODES)),
            "composite" => (1, false, Spelling::Word(COMPOSITE_MODES)),
            _ => return None,
        };
        Some(Self { size, is_signed, spelling })
    }

    pub fn is_count(self) -> bool {
        self.spelling == Spelling::Count
    }

    pub fn range(self) -> RangeInclusive<i64> {
        let most = i64::MAX >> (64 - 8 * self.size);
        if self.is_signed { -most - 1..=most } else { 0..=2 * most + 1 }
    }

    #[inline]
    pub fn read(self, reader: &mut Reader<'_>) -> Result<i64> {
        if self.is_signed { reader.int(self.size) } else { Ok(reader.uint(self.size)? as i64) }
    }

    fn scale(self) -> (f64, i64) {
        match self.spelling {
            Spelling::Steps { step, bias } => (step, bias),
            Spelling::Exact => (1.0 / 65536.0, 0),
            _ => (1.0, 0),
        }
    }

    /// What a stored number stands for.
    pub fn to_real(self, stored: i64) -> f64 {
        let (step, bias) = self.scale();
        (stored + bias) as f64 * step
    }

    /// The stored number that is nearest, which may be out of range.
    pub fn nearest(self, real: f64) -> i64 {
        let (step, bias) = self.scale();
        (round(real / step) as i64).saturating_sub(bias)
    }

    /// The text of a number, unless it is plain decimal or a glyph's name.
    pub fn spell(self, stored: i64) -> Option<String> {
        Some(match self.spelling {
            Spelling::Tag => escaped((stored as u32).to_be_bytes()),
            Spelling::Hex => format!("{stored:#x}"),
            Spelling::Version => format!("{stored:#010x}"),
            Spelling::Bits => {
                let bytes = stored.to_be_bytes().map(|byte| format!("{byte:08b}"));
                bytes[8 - self.size..].join(" ")
            }
            Spelling::Date => date::spell(stored),
            Spelling::Steps { step, bias } => shortest_decimal(stored + bias, step),
            Spelling::Exact => format!("{:?}", self.to_real(stored)),
            Spelling::Word(words) => words.split(' ').nth(stored as usize)?.into(),
            _ => return None,
        })
    }

    /// The inverse of [`spell`](Self::spell), for a number in range.
    pub fn parse(self, text: &str) -> Option<i64> {
        let stored = match self.spelling {
            Spelling::Tag => u32::from_be_bytes(unescaped(text)?).into(),
            // Older dumps have versions such as 1.0.
            Spelling::Version if !text.starts_with('0') && parse_real(text)? < 16.0 => {
                round(parse_real(text)? * 65536.0) as i64
            }
            Spelling::Bits => i64::from_str_radix(&text.replace(' ', ""), 2).ok()?,
            Spelling::Date => date::parse(text)?,
            Spelling::Steps { .. } | Spelling::Exact => self.nearest(parse_real(text)?),
            Spelling::Word(words) => {
                match words.split(' ').position(|word| word.eq_ignore_ascii_case(text)) {
                    Some(position) => position as i64,
                    None => parse_integer(text)?,
                }
            }
            _ => parse_integer(text)?,
        };
        self.range().contains(&stored).then_some(stored)
    }

    /// What a value must be, for messages.
    pub fn describe(self) -> String {
        let [least, most] =
            [*self.range().start(), *self.range().end()].map(|end| self.to_real(end));
        match self.spelling {
            Spelling::Tag => "a tag of up to four characters".into(),
            Spelling::Bits => format!("{} binary digits", 8 * self.size),
            Spelling::Date => "a date such as 'Thu Jan  1 00:00:00 1970'".into(),
            Spelling::Word(words) => format!("one of: {words}"),
            _ => format!("a number from {least} to {most}"),
        }
    }
}
