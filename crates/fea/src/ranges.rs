//! [Ranges of glyphs], such as `a - z`, `a.01-a.12` and `\10 - \20`.
//!
//! [Ranges of glyphs]: https://adobe-type-tools.github.io/afdko/OpenTypeFeatureFileSpecification.html#2.g.i

use std::borrow::Cow;

use crate::lexer::{Kind, Token};
use crate::references::IsGlyph;

/// The name of the glyph that a name or a CID stands for.
pub(crate) fn glyph_name<'a>(token: &Token<'a>) -> Cow<'a, str> {
    let bare = token.text.trim_start_matches('\\');
    match token.kind {
        Kind::Cid => format!("cid{:0>5}", bare.trim_start_matches('0')).into(),
        _ => bare.into(),
    }
}

/// The ends of the range that a name such as `a-z` stands for, unless it is a glyph itself.
pub(crate) fn ends_of<'a>(name: &'a str, is_glyph: IsGlyph<'_>) -> Option<(&'a str, &'a str)> {
    // The two ends of a range are equally long, so only a hyphen in the middle can part them.
    let (first, rest) = name.split_at_checked(name.len() / 2)?;
    let last = rest.strip_prefix('-')?;
    (!is_glyph(name) && is_glyph(first) && is_glyph(last)).then_some((first, last))
}

/// Every name from `first` to `last`, with both ends.
pub(crate) fn members(first: &str, last: &str) -> Result<Vec<String>, String> {
    let fault = |why: &str| format!("'{first} - {last}' is not a range: {why}");
    if first.len() != last.len() {
        return Err(fault("the two names must be equally long"));
    }
    let pairs = || first.bytes().zip(last.bytes());
    let (Some(start), Some(end)) =
        (pairs().position(|(a, b)| a != b), pairs().rposition(|(a, b)| a != b))
    else {
        return Err(fault("the two names are the same"));
    };
    let (from, to) = (&first.as_bytes()[start..=end], &last.as_bytes()[start..=end]);
    if from > to {
        return Err(fault("it runs backwards"));
    }
    let both_are = |test: fn(&u8) -> bool| from.iter().chain(to).all(test);
    let width = from.len();
    let middles: Vec<String> = if width <= 5 && both_are(u8::is_ascii_digit) {
        (value(from)..=value(to)).map(|number| format!("{number:0width$}")).collect()
    } else if width == 1 && (both_are(u8::is_ascii_lowercase) || both_are(u8::is_ascii_uppercase)) {
        (from[0]..=to[0]).map(|letter| char::from(letter).to_string()).collect()
    } else {
        return Err(fault("the names must differ in one letter, or in a number"));
    };
    Ok(middles.iter().map(|middle| [&first[..start], middle, &first[end + 1..]].concat()).collect())
}

/// Every CID from `first` to `last`, as the names that such glyphs have.
fn cid_members(first: &Token<'_>, last: &Token<'_>) -> Result<Vec<String>, String> {
    match (first.text[1..].parse::<u16>(), last.text[1..].parse::<u16>()) {
        (Ok(from), Ok(to)) if from <= to => {
            Ok((from..=to).map(|cid| format!("cid{cid:05}")).collect())
        }
        _ => Err(format!("'{} - {}' is not a rising range of CIDs", first.text, last.text)),
    }
}

/// Every name of the range that is written with a hyphen of its own between two tokens.
pub(crate) fn members_between(first: &Token<'_>, last: &Token<'_>) -> Result<Vec<String>, String> {
    match (first.kind, last.kind) {
        (Kind::Cid, Kind::Cid) => cid_members(first, last),
        _ => members(&glyph_name(first), &glyph_name(last)),
    }
}

fn value(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'))
}
