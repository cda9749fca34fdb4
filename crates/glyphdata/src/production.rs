//! The production name of a glyph that has none listed.

use std::borrow::Cow;

use crate::GlyphData;
use crate::table::adobe_for_new_fonts;

const LONGEST_NAME: usize = 63;

pub fn infer(data: &GlyphData, name: &str) -> Option<String> {
    let stem = data.stem(name);
    let suffix = &name[stem.len()..];
    if let Some(listed) = data.named(stem).and_then(|record| record.production) {
        return Some(format!("{listed}{suffix}"));
    }
    if adobe_for_new_fonts(stem).is_some() {
        return Some(name.to_owned());
    }
    match stem.contains('_').then(|| production_parts(data, stem)).flatten() {
        Some(parts) => cleaned(&(join(&parts)? + suffix)),
        None => cleaned(name),
    }
}

/// The production name of each part of a ligature, if all have one that can be joined.
fn production_parts<'a>(data: &'a GlyphData, stem: &'a str) -> Option<Vec<Cow<'a, str>>> {
    let rename = |part: Cow<'a, str>| match adobe_for_new_fonts(&part) {
        Some(_) => Some(part),
        None => data.named(&part)?.production,
    };
    let parts = data.ligature_parts(stem).into_iter().map(rename).collect::<Option<Vec<_>>>()?;
    let suffix_inside = parts.split_last()?.1.iter().any(|part| part.contains('.'));
    (!suffix_inside).then_some(parts)
}

/// One `uni` name where the parts use that form and lie in the Basic Multilingual Plane.
fn join(parts: &[Cow<'_, str>]) -> Option<String> {
    fn digits(part: &str) -> Option<&str> {
        part.strip_prefix('u').filter(|d| d.bytes().all(|b| matches!(b, b'0'..=b'9' | b'A'..=b'F')))
    }
    if parts.iter().all(|part| adobe_for_new_fonts(part).is_some())
        || parts.iter().any(|part| digits(part).is_some_and(|digits| digits.len() > 4))
        || !parts.iter().any(|part| part.starts_with("uni"))
    {
        return Some(parts.join("_"));
    }
    parts.iter().try_fold(String::from("uni"), |name, part| {
        match part.strip_prefix("uni").or_else(|| digits(part).filter(|d| d.len() == 4)) {
            Some(digits) => Some(name + digits),
            None => Some(format!("{name}{:04X}", adobe_for_new_fonts(part)?)),
        }
    })
}

fn cleaned(name: &str) -> Option<String> {
    let allowed = |c: &char| c.is_ascii_alphanumeric() || matches!(c, '_' | '.');
    Some(name.chars().filter(allowed).collect::<String>()).filter(|name| name.len() <= LONGEST_NAME)
}
