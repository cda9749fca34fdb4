//! The category of a glyph that is not listed.

use icu_properties::CodePointMapData;
use icu_properties::props::GeneralCategory;

use crate::{GlyphData, table};

pub fn infer<'a>(data: &'a GlyphData, name: &str) -> (Option<&'a str>, Option<&'a str>) {
    if name.starts_with('_') {
        return (None, None);
    }
    let stem = data.stem(name);
    if let Some(record) = data.named(stem) {
        return (record.info.category, record.info.sub_category);
    }
    if stem.contains('_') {
        let parts = data.ligature_parts(stem);
        let mut infos = parts.iter().map(|part| data.named(part).unwrap_or_default().info);
        let first = infos.next().unwrap_or_default();
        let joins = infos.any(|info| !matches!(info.category, None | Some("Mark" | "Separator")));
        match first.category {
            Some("Letter") if joins => return (first.category, Some("Ligature")),
            Some("Letter" | "Mark") => return (first.category, first.sub_category),
            _ => {}
        }
    }
    let Some(character) = stem.split('_').find_map(first_character) else { return (None, None) };
    let (category, sub_category) = of_character(character);
    let is_ligature = name.contains('_') && category != "Mark";
    (Some(category), if is_ligature { Some("Ligature") } else { sub_category })
}

/// The first character that a name stands for under the Adobe Glyph List's rules.
fn first_character(name: &str) -> Option<char> {
    let hex = |digits: &[u8]| {
        let digit = |byte: u8| char::from(byte).to_digit(16).filter(|_| !byte.is_ascii_lowercase());
        char::from_u32(digits.iter().try_fold(0, |sum, &byte| Some(sum * 16 + digit(byte)?))?)
    };
    if let Some(code) = table::adobe(name) {
        return char::from_u32(code);
    }
    match name.as_bytes() {
        [b'u', b'n', b'i', digits @ ..] if digits.len() % 4 == 0 => {
            digits.chunks(4).map(hex).collect::<Option<Vec<_>>>()?.first().copied()
        }
        [b'u', digits @ ..] if (4..=6).contains(&digits.len()) => hex(digits),
        _ => None,
    }
}

fn of_character(character: char) -> (&'static str, Option<&'static str>) {
    use GeneralCategory as G;
    match CodePointMapData::<G>::new().get(character) {
        G::ModifierLetter => ("Letter", Some("Modifier")),
        G::PrivateUse => ("Letter", Some("Compatibility")),
        G::NonspacingMark => ("Mark", Some("Nonspacing")),
        G::SpacingMark => ("Mark", Some("Spacing Combining")),
        G::EnclosingMark => ("Mark", Some("Enclosing")),
        G::ModifierSymbol => ("Mark", Some("Spacing")),
        G::DecimalNumber | G::OtherNumber => ("Number", Some("Decimal Digit")),
        G::LetterNumber => ("Number", None),
        G::DashPunctuation => ("Punctuation", Some("Dash")),
        G::OpenPunctuation | G::ClosePunctuation => ("Punctuation", Some("Parenthesis")),
        G::InitialPunctuation | G::FinalPunctuation => ("Punctuation", Some("Quote")),
        G::ConnectorPunctuation | G::OtherPunctuation => ("Punctuation", None),
        G::CurrencySymbol => ("Symbol", Some("Currency")),
        G::MathSymbol => ("Symbol", Some("Math")),
        G::OtherSymbol | G::Unassigned => ("Symbol", None),
        G::SpaceSeparator => ("Separator", Some("Space")),
        G::Format => ("Separator", Some("Format")),
        G::Control | G::LineSeparator | G::ParagraphSeparator => ("Separator", None),
        _ => ("Letter", None),
    }
}
