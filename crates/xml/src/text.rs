//! Bytes to text and back, without loss.

use punchcut_model::{Diagnostic, Result};

/// How a file spells its text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Utf8,
    /// UTF-8 after a byte-order mark.
    MarkedUtf8,
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    /// Windows-1252, which also reads Latin-1 and gives every byte a character.
    Western,
}

/// What Windows-1252 has at 0x80 to 0x9F.
const WESTERN: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The text of a UTF-8 or UTF-16 file, without its byte-order mark. Line ends are kept.
/// An error has a line, and the caller adds the file.
pub fn decode(mut bytes: Vec<u8>) -> Result<(String, Encoding)> {
    let encoding = match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => Encoding::MarkedUtf8,
        [0xfe, 0xff, ..] => Encoding::Utf16 { big_endian: true, marked: true },
        [0xff, 0xfe, ..] => Encoding::Utf16 { big_endian: false, marked: true },
        [0, 1..=0x7f, ..] => Encoding::Utf16 { big_endian: true, marked: false },
        [1..=0x7f, 0, ..] => Encoding::Utf16 { big_endian: false, marked: false },
        _ => Encoding::Utf8,
    };
    match encoding {
        Encoding::Utf16 { big_endian, marked } => {
            return Ok((decode_utf16(&bytes[usize::from(marked) * 2..], big_endian)?, encoding));
        }
        Encoding::MarkedUtf8 => drop(bytes.drain(..3)),
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, encoding)),
        Err(error) => Err(fault("UTF-8", &error.as_bytes()[..error.utf8_error().valid_up_to()])),
    }
}

/// The text of a file in [`Encoding::Western`].
pub fn decode_western(bytes: &[u8]) -> String {
    let special = |byte: u8| WESTERN.chars().nth(usize::from(byte.checked_sub(0x80)?));
    bytes.iter().map(|&byte| special(byte).unwrap_or(byte.into())).collect()
}

fn decode_utf16(bytes: &[u8], big_endian: bool) -> Result<String> {
    let (pairs, rest) = bytes.as_chunks();
    let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let mut text = String::with_capacity(pairs.len());
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        text.push(character.map_err(|_| fault("UTF-16", text.as_bytes()))?);
    }
    if rest.is_empty() { Ok(text) } else { Err(fault("UTF-16", text.as_bytes())) }
}

fn fault(encoding: &str, before: &[u8]) -> punchcut_model::Error {
    Diagnostic::error(format!("the text is not valid {encoding}"))
        .line(line_at(before, before.len()))
        .help("save the file as UTF-8")
        .into()
}

impl Encoding {
    /// The inverse of [`decode`]. Text that Windows-1252 cannot hold is written as UTF-8.
    pub fn encode(self, text: String) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into_bytes(),
            Self::MarkedUtf8 => ["\u{feff}", &text].concat().into_bytes(),
            Self::Utf16 { big_endian, marked } => {
                let unit = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                let mark = marked.then_some(0xfeff);
                mark.into_iter().chain(text.encode_utf16()).flat_map(unit).collect()
            }
            Self::Western => {
                let bytes: Option<_> = text.chars().map(western_byte).collect();
                bytes.unwrap_or_else(|| text.into_bytes())
            }
        }
    }
}

/// The byte that Windows-1252 has for a character.
pub fn western_byte(character: char) -> Option<u8> {
    match u8::try_from(character) {
        Ok(byte) if !(0x80..0xa0).contains(&byte) => Some(byte),
        _ => WESTERN.chars().position(|c| c == character).map(|index| 0x80 + index as u8),
    }
}

/// The line, counted from 1, that holds the byte at `offset`.
pub fn line_at(text: impl AsRef<[u8]>, offset: usize) -> usize {
    let text = text.as_ref();
    let before = &text[..offset.min(text.len())];
    let lone_return = |&at: &usize| text.get(at + 1) != Some(&b'\n');
    1 + memchr::memchr_iter(b'\n', before).count()
        + memchr::memchr_iter(b'\r', before).filter(lone_return).count()
}

/// The line end that `text` uses.
pub fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// `text` with every line ending in a line feed.
pub fn unix_line_ends(text: &str) -> std::borrow::Cow<'_, str> {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_round_trips() {
        let text = "<a>é\r\n𝒜</a>";
        let mut encodings = vec![Encoding::Utf8, Encoding::MarkedUtf8];
        for (big_endian, marked) in [(true, true), (true, false), (false, true), (false, false)] {
            encodings.push(Encoding::Utf16 { big_endian, marked });
        }
        for encoding in encodings {
            assert_eq!(decode(encoding.encode(text.into())).unwrap(), (text.into(), encoding));
        }
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(Encoding::Western.encode(decode_western(&bytes)), bytes);
    }

    #[test]
    fn bad_text_names_its_line() {
        let error = decode(b"a\r\nb\rc\n\xff".to_vec()).unwrap_err();
        assert_eq!(error.diagnostics()[0].place.line, Some(4));
    }
}
