//! Charstrings as numbers and operators, and the flattening of subroutines.

use std::sync::atomic::{AtomicUsize, Ordering};

use punchcut_model::{Map, Result, round};
use rayon::prelude::*;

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
    pub const FLEX: u16 = 0x0c23;
    pub const HFLEX1: u16 = 0x0c24;
    pub const FLEX1: u16 = 0x0c25;
}

/// Levels of subroutine calls that the format allows.
pub(super) const CALL_DEPTH: usize = 10;
/// Tokens met while flattening one glyph. A charstring without calls holds at most 65,535.
const FLATTENED_TOKENS: usize = 1 << 20;
/// The same for all glyphs together: this many, and more for each byte of code.
const FONT_TOKENS: usize = 1 << 24;
const FONT_TOKENS_PER_BYTE: usize = 256;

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

/// One charstring or subroutine of a font.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Code {
    Glyph(usize),
    Global(usize),
    /// The subfont, and the index among its subroutines.
    Local(usize, usize),
}

/// The next number or operator.
fn next(reader: &mut Reader<'_>) -> Result<Token> {
    Ok(match reader.u8()? {
        255 => Token::Number(f64::from(reader.u32()? as i32) / 65536.0),
        first @ (28 | 32..) => Token::Number(integer(first, reader)?),
        first => Token::Operator(operator(first, reader)?),
    })
}

/// The tokens of one piece of code as they are stored, if its hint masks have `mask_size` bytes.
pub(crate) fn decode(code: &[u8], mask_size: usize) -> Result<Vec<Token>> {
    let (mut reader, mut tokens) = (Reader::new(code, "a charstring"), Vec::new());
    while !reader.is_empty() {
        tokens.push(next(&mut reader)?);
        if let Some(Token::Operator(op::HINTMASK | op::CNTRMASK)) = tokens.last() {
            tokens.extend(reader.take(mask_size)?.iter().copied().map(Token::Mask));
        }
    }
    Ok(tokens)
}

/// The size of the hint masks in each piece of code that a glyph runs. It is `None` for code
/// that is run with masks of different sizes.
pub(crate) type MaskSizes = Map<Code, Option<usize>>;

pub(super) fn survey(font: &Cff, glyphs: impl Iterator<Item = usize>) -> Result<MaskSizes> {
    let stored = font.charstrings.iter().chain(&font.global_subrs);
    let stored = stored.chain(font.subfonts.iter().flat_map(|subfont| &subfont.subrs));
    let budget = FONT_TOKENS + FONT_TOKENS_PER_BYTE * stored.map(Vec::len).sum::<usize>();
    let (glyphs, spent) = (Vec::from_iter(glyphs), AtomicUsize::new(0));
    let survey_some = |glyphs: &[usize]| {
        let mut sizes = MaskSizes::default();
        for &glyph in glyphs {
            let flattener = run(font, glyph, Some(sizes))?;
            if spent.fetch_add(flattener.work, Ordering::Relaxed) > budget {
                return Err(fault("subroutines expand too far"));
            }
            sizes = flattener.mask_sizes.unwrap_or_default();
        }
        Ok(sizes)
    };
    let share = glyphs.len().div_ceil(rayon::current_num_threads()).max(64);
    let mut all = MaskSizes::default();
    for sizes in glyphs.par_chunks(share).map(survey_some).collect::<Vec<_>>() {
        for (code, size) in sizes? {
            all.entry(code).or_insert(size).take_if(|known| Some(*known) != size);
        }
    }
    Ok(all)
}

pub(super) fn flatten(font: &Cff, glyph: usize) -> Result<Vec<Token>> {
    Ok(run(font, glyph, None)?.tokens)
}

fn run(font: &Cff, glyph: usize, mask_sizes: Option<MaskSizes>) -> Result<Flattener<'_>> {
    let charstring =
        font.charstrings.get(glyph).ok_or_else(|| fault("a glyph has no charstring"))?;
    let subfont = font.subfont(glyph)?;
    let tokens = Vec::with_capacity(charstring.len());
    let vsindex = subfont.private.vsindex();
    let subfont_index = font.subfont_index(glyph);
    let mut flattener = Flattener {
        font,
        subfont,
        subfont_index,
        tokens,
        vsindex,
        operands: 0,
        stems: 0,
        work: 0,
        mask_sizes,
    };
    flattener
        .run(Code::Glyph(glyph), charstring, 0)
        .map_err(|error| error.map(|fault| fault.glyph(format!("#{glyph}"))))?;
    Ok(flattener)
}

/// Follows the stack only as far as is needed to know how long a hint mask is.
struct Flattener<'a> {
    font: &'a Cff,
    subfont: &'a Subfont,
    subfont_index: usize,
    tokens: Vec<Token>,
    vsindex: usize,
    operands: usize,
    stems: usize,
    work: usize,
    mask_sizes: Option<MaskSizes>,
}

impl Flattener<'_> {
    /// Returns whether the glyph has ended.
    fn run(&mut self, name: Code, code: &[u8], depth: usize) -> Result<bool> {
        self.work += code.len() + 1;
        if depth > CALL_DEPTH || self.work > FLATTENED_TOKENS {
            return Err(fault("subroutines nest too deeply or expand too far"));
        }
        let (mut reader, mut has_ended, mut mask_size) =
            (Reader::new(code, "a charstring"), false, 0);
        while !has_ended && !reader.is_empty() {
            match next(&mut reader)? {
                Token::Operator(op::RETURN) => break,
                Token::Operator(call @ (op::CALLSUBR | op::CALLGSUBR)) => {
                    has_ended = self.call(call, depth)?
                }
                Token::Operator(operator) => {
                    self.apply(operator, &mut reader)?;
                    has_ended = operator == op::ENDCHAR;
                    if matches!(operator, op::HINTMASK | op::CNTRMASK) {
                        mask_size = self.stems.div_ceil(8);
                    }
                }
                number => {
                    self.tokens.push(number);
                    self.operands += 1;
                }
            }
        }
        if let Some(sizes) = &mut self.mask_sizes {
            sizes.entry(name).or_insert(Some(mask_size)).take_if(|size| *size != mask_size);
        }
        Ok(has_ended)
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
        let (index, code) = index
            .zip(code)
            .ok_or_else(|| fault("a charstring calls a subroutine that is missing"))?;
        let name = if operator == op::CALLSUBR {
            Code::Local(self.subfont_index, index)
        } else {
            Code::Global(index)
        };
        self.run(name, code, depth + 1)
    }

    fn apply(&mut self, operator: u16, reader: &mut Reader<'_>) -> Result<()> {
        let mut popped = self.operands;
        match operator {
            op::VSINDEX => self.vsindex = self.last_number()? as usize,
            op::BLEND => {
                popped = 1 + usize::from(self.last_number()? as u16)
                    * self.font.region_count(self.vsindex)?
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
