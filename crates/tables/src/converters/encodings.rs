//! The encodings of the strings in `name`.

use encoding_rs::{BIG5, EUC_KR, GBK, MACINTOSH, SHIFT_JIS, X_MAC_CYRILLIC};

use crate::tag::{latin1, latin1_bytes};

// What the Macintosh encodings that browsers never had give to the bytes from 128 up.
const CENTRAL_EUROPEAN: &str = "ÄĀāÉĄÖÜáąČäčĆćéŹźĎíďĒēĖóėôöõúĚěü†°Ę£§•¶ß®©™ę¨≠ģĮįĪ≤≥īĶ∂∑łĻļĽľĹĺŅņŃ¬√ńŇ∆«»…\u{a0}ňŐÕőŌ–—“”‘’÷◊ōŔŕŘ‹›řŖŗŠ‚„šŚśÁŤťÍŽžŪÓÔūŮÚůŰűŲųÝýķŻŁżĢˇ";
const CROATIAN: &str = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®Š™´¨≠ŽØ∞±≤≥∆µ∂∑∏š∫ªºΩžø¿¡¬√ƒ≈Ć«Č…\u{a0}ÀÃÕŒœĐ—“”‘’÷◊\u{f8ff}©⁄€‹›Æ»–·‚„‰ÂćÁčÈÍÎÏÌÓÔđÒÚÛÙıˆ˜¯πË˚¸Êæˇ";
const GREEK: &str = "Ä¹²É³ÖÜ΅àâä΄¨çéèêë£™îï•½‰ôö¦€ùûü†ΓΔΘΛΞΠß®©ΣΪ§≠°·Α±≤≥¥ΒΕΖΗΙΚΜΦΫΨΩάΝ¬ΟΡ≈Τ«»…\u{a0}ΥΧΆΈœ–―“”‘’÷ΉΊΌΎέήίόΏύαβψδεφγηιξκλμνοπώρστθωςχυζϊϋΐΰ\u{ad}";
const ICELANDIC: &str = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûüÝ°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€ÐðÞþý·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ";
const ROMANIAN: &str = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ĂȘ∞±≤≥¥µ∂∑∏π∫ªºΩăș¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸ⁄€‹›Țț‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙıˆ˜¯˘˙˚¸˝˛ˇ";
const TURKISH: &str = "ÄÅÇÉÑÖÜáàâäãåçéèêëíìîïñóòôöõúùûü†°¢£§•¶ß®©™´¨≠ÆØ∞±≤≥¥µ∂∑∏π∫ªºΩæø¿¡¬√ƒ≈∆«»…\u{a0}ÀÃÕŒœ–—“”‘’÷◊ÿŸĞğİıŞş‡·‚„‰ÂÊÁËÈÍÎÏÌÓÔ\u{f8ff}ÒÚÛÙ\u{f8a0}ˆ˜¯˘˙˚¸˝˛ˇ";

// The single bytes that Apple added to the East Asian encodings.
type Additions = &'static [(u8, char)];
const JAPANESE: Additions = &[(0xA0, '\u{a0}'), (0xFD, '©'), (0xFE, '™'), (0xFF, '…')];
const KOREAN: Additions =
    &[(0x80, '\u{a0}'), (0x81, '₩'), (0x82, '—'), (0x83, '©'), (0xFE, '™'), (0xFF, '…')];
const SIMPLIFIED_CHINESE: Additions =
    &[(0x80, 'ü'), (0xA0, '\u{a0}'), (0xFD, '©'), (0xFE, '™'), (0xFF, '…')];
const TRADITIONAL_CHINESE: Additions = JAPANESE;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Utf16,
    Latin1,
    Legacy(&'static encoding_rs::Encoding),
    Extended(&'static encoding_rs::Encoding, Additions),
    UpperHalf(&'static str),
    /// Only ASCII is understood.
    Unknown,
}

impl Encoding {
    pub fn of(platform: u16, encoding: u16, language: u16) -> Self {
        match (platform, encoding, language) {
            (0, ..7, _) | (2, 1, _) | (3, 0 | 1 | 10, _) => Self::Utf16,
            (2, 0 | 2, _) => Self::Latin1,
            (1, 0, 15) | (1, 37, _) => Self::UpperHalf(ICELANDIC),
            (1, 0, 17) | (1, 35, _) => Self::UpperHalf(TURKISH),
            (1, 0, 18) => Self::UpperHalf(CROATIAN),
            (1, 0, 37) => Self::UpperHalf(ROMANIAN),
            (1, 0, 24..=28 | 36 | 38..=40) | (1, 29, _) => Self::UpperHalf(CENTRAL_EUROPEAN),
            (1, 6, _) => Self::UpperHalf(GREEK),
            (1, 0, _) => Self::Legacy(MACINTOSH),
            (1, 7, _) => Self::Legacy(X_MAC_CYRILLIC),
            (1, 1, _) => Self::Extended(SHIFT_JIS, JAPANESE),
            (1, 2, _) => Self::Extended(BIG5, TRADITIONAL_CHINESE),
            (1, 3, _) => Self::Extended(EUC_KR, KOREAN),
            (1, 25, _) => Self::Extended(GBK, SIMPLIFIED_CHINESE),
            (3, 2, _) => Self::Legacy(SHIFT_JIS),
            (3, 4, _) => Self::Legacy(BIG5),
            (3, 5, _) => Self::Legacy(EUC_KR),
            (3, 3, _) => Self::Legacy(GBK),
            _ => Self::Unknown,
        }
    }

    /// Whether TTX takes the text for Unicode without being told.
    pub fn is_unicode(self) -> bool {
        matches!(self, Self::Utf16 | Self::Latin1)
    }

    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        match self {
            Self::Utf16 => {
                let (pairs, rest) = bytes.as_chunks();
                let text = char::decode_utf16(pairs.iter().copied().map(u16::from_be_bytes))
                    .collect::<Result<_, _>>();
                text.ok().filter(|_| rest.is_empty())
            }
            Self::Latin1 => Some(latin1(bytes)),
            Self::Legacy(encoding) => {
                Some(encoding.decode_without_bom_handling_and_without_replacement(bytes)?.into())
            }
            Self::Extended(base, additions) => {
                decode_extended(Self::Legacy(base), additions, bytes)
            }
            Self::UpperHalf(upper) => {
                let character = |&byte: &u8| {
                    byte.checked_sub(128)
                        .map_or(Some(byte.into()), |index| upper.chars().nth(index.into()))
                };
                bytes.iter().map(character).collect()
            }
            Self::Unknown => bytes.is_ascii().then(|| latin1(bytes)),
        }
    }

    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Utf16 => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Self::Latin1 => latin1_bytes(text),
            _ if text.is_ascii() => Some(text.into()),
            Self::Legacy(encoding) => Some(encoding.encode(text))
                .filter(|(.., is_lossy)| !is_lossy)
                .map(|(bytes, ..)| bytes.into()),
            Self::Extended(base, additions) => encode_extended(Self::Legacy(base), additions, text),
            Self::UpperHalf(upper) => {
                let byte = |c: char| {
                    if c.is_ascii() {
                        Some(c as u8)
                    } else {
                        Some(128 + upper.chars().position(|own| own == c)? as u8)
                    }
                };
                text.chars().map(byte).collect()
            }
            Self::Unknown => None,
        }
    }
}

/// A character of `base` takes one byte or two.
fn decode_extended(base: Encoding, additions: Additions, mut bytes: &[u8]) -> Option<String> {
    let mut text = String::new();
    while let Some(first) = bytes.first() {
        let added = additions.iter().find(|(byte, _)| byte == first).map(|pair| pair.1.to_string());
        let (character, length) = match added.or_else(|| base.decode(&bytes[..1])) {
            Some(character) => (character, 1),
            None => (base.decode(bytes.get(..2)?)?, 2),
        };
        text += &character;
        bytes = &bytes[length..];
    }
    Some(text)
}

/// `base` is a later, larger form of what Apple extended, and may start a character with a byte that
/// Apple took for another.
fn encode_extended(base: Encoding, additions: Additions, text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for character in text.chars() {
        let is_free = |own: &Vec<u8>| additions.iter().all(|(byte, _)| *byte != own[0]);
        match base.encode(&character.to_string()).filter(is_free) {
            Some(own) => bytes.extend(own),
            None => bytes.push(additions.iter().find(|pair| pair.1 == character)?.0),
        }
    }
    Some(bytes)
}
