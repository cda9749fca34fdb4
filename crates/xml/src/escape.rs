//! Character references, comments and line ends inside text.

use std::borrow::Cow;

use crate::text::unix_line_ends;

/// The character that the reference at the start of `text` stands for, and the reference's length.
pub(super) fn reference(text: &str) -> Option<(char, usize)> {
    let end = text.bytes().take(32).position(|byte| byte == b';')?;
    let character = match &text[1..end] {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        other => {
            let number = other.strip_prefix('#')?;
            let code = match number.strip_prefix('x') {
                Some(hex) => u32::from_str_radix(hex, 16),
                None => number.parse(),
            };
            char::from_u32(code.ok()?)?
        }
    };
    Some((character, end + 1))
}

/// The value of an attribute that is written as `raw`.
pub(super) fn attribute(raw: &str) -> Cow<'_, str> {
    if !raw.bytes().any(|byte| byte == b'&' || byte < b' ') {
        return raw.into();
    }
    text(&unix_line_ends(raw).replace(['\n', '\t'], " ")).into_owned().into()
}

/// The text of content that is written as `raw`.
pub(super) fn text(raw: &str) -> Cow<'_, str> {
    if memchr::memchr3(b'&', b'<', b'\r', raw.as_bytes()).is_none() {
        return raw.into();
    }
    let raw = unix_line_ends(raw);
    let mut text = String::with_capacity(raw.len());
    let mut rest = &*raw;
    while let Some(at) = rest.find(['&', '<']) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        rest = if rest.starts_with('&') {
            let (character, length) = reference(rest).unwrap_or(('&', 1));
            text.push(character);
            &rest[length..]
        } else if let Some(section) = rest.strip_prefix("<![CDATA[") {
            let (literal, after) = section.split_once("]]>").unwrap_or_default();
            text.push_str(literal);
            after
        } else if let Some(comment) = rest.strip_prefix("<!--") {
            comment.split_once("-->").unwrap_or_default().1
        } else {
            rest.split_once(if rest.starts_with("<?") { "?>" } else { ">" }).unwrap_or_default().1
        };
    }
    (text + rest).into()
}
