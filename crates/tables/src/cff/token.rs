//! Charstrings as numbers and operators, and the flattening of subroutines.

use punchcut_model::{Result, round};

use super::{Cff, Subfont, fault};
use crate::bytes::Reader;

/// Charstring operators. One of two bytes is `0x0c00` plus its second byte.
pub mod op {
    pub const HSTEM: u16 = 1;
    pub const VSTEM: u16 = 3;
    pub const VMOVETO: u16 = 4;
    pub const RLINETO: u16 = 5;
    pub const HLINETO: u16 = 6;
    pub const VLINETO: u16 = 7;
    pub const RRCURVETO: u16 = 8;
    pub const CALLSUBR: u16 = 10;
    pub const RETURN: u16 = 11;
    pub const ENDCHAR: u16 = 14;
    pub const VSINDEX: u16 = 15;
    pub const BLEND: u16 = 16;
    pub const HSTEMHM: u16 = 18;
    pub const HINTMASK: u16 = 19;
    pub const CNTRMASK: u16 = 20;
    pub const RMOVETO: u16 = 21;
    pub const HMOVETO: u16 = 22;
    pub const VSTEMHM: u16 = 23;
    pub const RCURVELINE: u16 = 24;
    pub const RLINECURVE: u16 = 25;
    pub const VVCURVETO: u16 = 26;
    pub const HHCURVETO: u16 = 27;
    pub const CALLGSUBR: u16 = 29;
    pub const VHCURVETO: u16 = 30;
    pub const HVCURVETO: u16 = 31;
    pub const DOTSECTION: u16 = 0x0c00;
    pub const DIV: u16 = 0x0c0c;
    pub const HFLEX: u16 = 0x0c22;
    pub const FLEX1: u16 = 0x0c25;
}

/// Levels of subroutine calls that the format allows.
pub(super) const CALL_DEPTH: usize = 10;
/// Tokens met while flattening one glyph. A charstring without calls holds at most 65,535.
const FLATTENED_TOKENS: usize = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// Stored as an integer if it is whole, and as 16.16 fixed point otherwise.
    Number(f64),
    Operator(u16),
    /// One byte of the mask that follows `hintmask` or `cntrmask`.
    Mask(u8),
}

impl Token {
    pub(super) fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Number(number) if number == f64::from(number as i16) => {
                encode_integer(number as i16, out)
            }
            Self::Number(number) => match round(number * 65536.0) as i32 {
                fixed if fixed & 0xffff == 0 => encode_integer((fixed >> 16) as i16, out),
                fixed => {
                    out.push(255);
                    out.extend(fixed.to_be_bytes());
                }
            },
            Self::Operator(operator) => push_operator(operator, out),
            Self::Mask(byte) => out.push(byte),
        }
    }
}

/// The bytes of a charstring.
pub fn encode(tokens: &[Token]) -> Vec<u8> {
    let mut out = Vec::with_capacity(tokens.len() * 3 / 2);
    tokens.iter().for_each(|token| token.write(&mut out));
    out
}

pub(super) fn push_operator(operator: u16, out: &mut Vec<u8>) {
    out.extend(&operator.to_be_bytes()[usize::from(operator < 256)..]);
}

pub(super) fn operator(first: u8, reader: &mut Reader<'_>) -> Result<u16> {
    Ok(if first == 12 { 0x0c00 | u16::from(reader.u8()?) } else { first.into() })
}

/// The forms of integer that DICTs and charstrings share.
pub(super) fn encode_integer(number: i16, out: &mut Vec<u8>) {
    match number {
        -107..=107 => out.push((number + 139) as u8),
        108..=1131 => out.extend((0xf700 + (number - 108) as u16).to_be_bytes()),
        -1131..=-108 => out.extend((0xfb00 + (-number - 108) as u16).to_be_bytes()),
        _ => out.extend([28, (number >> 8) as u8, number as u8]),
    }
}

pub(super) fn integer(first: u8, reader: &mut Reader<'_>) -> Result<f64> {
    let first = i32::from(first);
    Ok(f64::from(match first {
        28 => reader.i16()?.into(),
        247..=250 => (first - 247) * 256 + i32::from(reader.u8()?) + 108,
        251..=254 => -(first - 251) * 256 - i32::from(reader.u8()?) - 108,
        _ => first - 139,
    }))
}

/// What is taken from a subroutine's index to give the number that calls it.
pub(super) fn bias(count: usize) -> i32 {
    match count {
        ..1240 => 107,
        1240..33900 => 1131,
        _ => 32768,
    }
}

pub(super) fn flatten(font: &Cff, glyph: usize) -> Result<Vec<Token>> {
    let charstring =
        font.charstrings.get(glyph).ok_or_else(|| fault("a glyph has no charstring"))?;
    let subfont = font.subfont(glyph)?;
    let tokens = Vec::with_capacity(charstring.len());
    let vsindex = subfont.private.vsindex();
    let mut flattener =
        Flattener { font, subfont, tokens, vsindex, operands: 0, stems: 0, work: 0 };
    flattener
        .run(charstring, 0)
        .map_err(|error| error.map(|fault| fault.glyph(format!("#{glyph}"))))?;
    Ok(flattener.tokens)
}

/// Follows the stack only as far as is needed to know how long a hint mask is.
struct Flattener<'a> {
    font: &'a Cff,
    subfont: &'a Subfont,
    tokens: Vec<Token>,
    vsindex: usize,
    operands: usize,
    stems: usize,
    work: usize,
}

impl Flattener<'_> {
    /// Returns whether the glyph has ended.
    fn run(&mut self, code: &[u8], depth: usize) -> Result<bool> {
        self.work += code.len() + 1;
        if depth > CALL_DEPTH || self.work > FLATTENED_TOKENS {
            return Err(fault("subroutines nest too deeply or expand too far"));
        }
        let mut reader = Reader::new(code, "a charstring");
        while !reader.is_empty() {
            let number = match reader.u8()? {
                255 => f64::from(reader.u32()? as i32) / 65536.0,
                first @ (28 | 32..) => integer(first, &mut reader)?,
                first => {
                    match operator(first, &mut reader)? {
                        op::RETURN => break,
                        call @ (op::CALLSUBR | op::CALLGSUBR) => {
                            if self.call(call, depth)? {
                                return Ok(true);
                            }
                        }
                        op::ENDCHAR => {
                            self.tokens.push(Token::Operator(op::ENDCHAR));
                            return Ok(true);
                        }
                        other => self.apply(other, &mut reader)?,
                    }
                    continue;
                }
            };
            self.tokens.push(Token::Number(number));
            self.operands += 1;
        }
        Ok(false)
    }

    fn last_number(&self) -> Result<f64> {
        match self.tokens.last() {
            Some(&Token::Number(number)) => Ok(number),
            _ => Err(fault("an operator lacks its operand")),
        }
    }

    fn call(&mut self, operator: u16, depth: usize) -> Result<bool> {
        let subrs =
            if operator == op::CALLSUBR { &self.subfont.subrs } else { &self.font.global_subrs };
        let index = usize::try_from(self.last_number()? as i32 + bias(subrs.len())).ok();
        let code = index.and_then(|index| subrs.get(index));
        self.tokens.pop();
        self.operands = self.operands.saturating_sub(1);
        self.run(
            code.ok_or_else(|| fault("a charstring calls a subroutine that is missing"))?,
            depth + 1,
        )
    }

    fn apply(&mut self, operator: u16, reader: &mut Reader<'_>) -> Result<()> {
        let mut popped = self.operands;
        match operator {
            op::VSINDEX => self.vsindex = self.last_number()? as usize,
            op::BLEND => {
                popped = 1 + self.last_number()? as usize * self.font.region_count(self.vsindex)?
            }
            op::DIV => popped = 1,
            op::HSTEM | op::VSTEM | op::HSTEMHM | op::VSTEMHM | op::HINTMASK | op::CNTRMASK => {
                self.stems += self.operands / 2;
            }
            _ => {}
        }
        self.operands = self.operands.saturating_sub(popped);
        self.tokens.push(Token::Operator(operator));
        if matches!(operator, op::HINTMASK | op::CNTRMASK) {
            self.tokens
                .extend(reader.take(self.stems.div_ceil(8))?.iter().copied().map(Token::Mask));
        }
        Ok(())
    }
}
