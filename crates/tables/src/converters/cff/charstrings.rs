//! The text of charstrings and subroutines.

use std::fmt::Write;

use punchcut_model::{Result, round};

use crate::cff::{Token, Version, decode, encode, op};
use crate::ttx::{Element, StartTag, XmlWriter, fixed};

/// The names of the operators of one byte, and of those after the byte 12, by code.
const OPERATORS: [&str; 2] = [
    "- hstem - vstem vmoveto rlineto hlineto vlineto rrcurveto - callsubr return - - endchar vsindex \
     blend - hstemhm hintmask cntrmask rmoveto hmoveto vstemhm rcurveline rlinecurve vvcurveto \
     hhcurveto - callgsubr vhcurveto hvcurveto",
    "ignore - - and or not - - store abs add sub div load neg eq - - drop - put get ifelse random \
     mul - sqrt dup exch index roll - - - hflex flex hflex1 flex1",
];

static CODES: std::sync::LazyLock<punchcut_model::Map<&str, u16>> =
    std::sync::LazyLock::new(|| {
        let pages = OPERATORS
            .iter()
            .zip([0, 0x0C00])
            .flat_map(|(names, first)| names.split(' ').zip(first..));
        pages.filter(|(name, _)| *name != "-").collect()
    });

/// A line for each operator, unless one has no name.
fn lines(tokens: &[Token]) -> Option<String> {
    let mut text = String::with_capacity(4 * tokens.len());
    for (index, token) in tokens.iter().enumerate() {
        let is_masked = matches!(tokens.get(index + 1), Some(Token::Mask(_)));
        match *token {
            Token::Number(number) if number.fract() == 0.0 => write!(text, "{} ", number as i32),
            Token::Number(number) => write!(text, "{} ", fixed(round(number * 65536.0) as i64, 16)),
            Token::Operator(op::HINTMASK | op::CNTRMASK) if !is_masked => return None,
            Token::Operator(code) => {
                let (name, _) = CODES.iter().find(|entry| *entry.1 == code)?;
                write!(text, "{name}{}", if is_masked { ' ' } else { '\n' })
            }
            Token::Mask(byte) => write!(text, "{byte:08b}{}", if is_masked { "" } else { "\n" }),
        }
        .ok()?;
    }
    Some(text)
}

/// Writes a `<CharString>`, whose attributes `identify` adds. Code that no glyph runs has hint
/// masks of no known size, and is written in hex.
pub(super) fn to_xml(
    code: &[u8],
    mask_size: Option<usize>,
    xml: &mut XmlWriter,
    identify: impl FnOnce(StartTag<'_>) -> StartTag<'_>,
) {
    let text = mask_size.and_then(|size| lines(&decode(code, size).ok()?));
    identify(xml.tag("CharString")).with_some("raw", text.is_none().then_some(1)).begin();
    match text {
        Some(text) => text.lines().for_each(|line| xml.line(line.trim_end())),
        None => xml.hex(code),
    }
    xml.end();
}

pub(super) fn from_xml(element: Element<'_>, version: Version) -> Result<Vec<u8>> {
    if element.integer_or("raw", 0_u8)? != 0 {
        return element.hex();
    }
    let (text, mut tokens) = (element.text(), Vec::new());
    let mut words = text.split_ascii_whitespace();
    while let Some(word) = words.next() {
        let token = match punchcut_xml::parse_number(word) {
            Some(number) => (-32768.0..32768.0).contains(&number).then_some(Token::Number(number)),
            None => CODES.get(word).copied().map(Token::Operator),
        };
        tokens.push(token.ok_or_else(|| {
            element.fault(format!("'{word}' is no operator, and no number from -32768 to 32767"))
        })?);
        if let Some(Token::Operator(op::HINTMASK | op::CNTRMASK)) = token {
            let byte = |bits: &[u8]| {
                u8::from_str_radix(str::from_utf8(bits).ok()?, 2).ok().map(Token::Mask)
            };
            let mask = words
                .next()
                .and_then(|bits| bits.as_bytes().chunks(8).map(byte).collect::<Option<Vec<_>>>());
            tokens.extend(
                mask.ok_or_else(|| element.fault(format!("{word} needs a mask of binary digits")))?,
            );
        }
    }
    tokens.pop_if(|last| {
        version == Version::Cff2 && matches!(last, Token::Operator(op::RETURN | op::ENDCHAR))
    });
    Ok(encode(&tokens))
}
