//! The spellings of a table's tag: as text, as an identifier, and as the name of an element.

use punchcut_model::{Name, Result};

use crate::fault::fault;

/// Text with one character for each byte.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

pub(crate) fn latin1_bytes(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|character| u8::try_from(character).ok()).collect()
}

pub(crate) fn tag_text(tag: [u8; 4]) -> Name {
    latin1(&tag).into()
}

/// A tag with the spaces that make it four characters long.
pub fn padded(tag: &str) -> Name {
    if tag.chars().count() < 4 { format!("{tag:4}").into() } else { tag.into() }
}

pub fn tag_bytes(tag: &str) -> Result<[u8; 4]> {
    let bytes = latin1_bytes(&padded(tag)).and_then(|bytes| bytes.try_into().ok());
    bytes
        .filter(|_| !tag.is_empty())
        .ok_or_else(|| fault(format!("'{tag}' is no tag of one to four characters")))
}

/// A tag as an attribute has it, with `\x00` for what XML cannot hold.
pub(crate) fn escaped(tag: [u8; 4]) -> String {
    let spell = |byte: u8| match byte {
        b'\\' => "\\\\".to_owned(),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\x{byte:02x}"),
    };
    tag.map(spell).concat()
}

pub(crate) fn unescaped(text: &str) -> Option<[u8; 4]> {
    let (mut bytes, mut characters) = (Vec::new(), text.chars());
    while let Some(character) = characters.next() {
        bytes.push(match character {
            '\\' => match characters.next()? {
                'x' => {
                    u8::from_str_radix(&characters.by_ref().take(2).collect::<String>(), 16).ok()?
                }
                't' => b'\t',
                'n' => b'\n',
                'r' => b'\r',
                other => u8::try_from(other).ok()?,
            },
            _ => u8::try_from(character).ok()?,
        });
    }
    bytes.resize(bytes.len().max(4), b' ');
    bytes.try_into().ok()
}

fn identifier(tag: &[u8]) -> String {
    let spell = |&byte: &u8| match char::from(byte) {
        small @ ('a'..='z' | '0'..='9') => format!("_{small}"),
        capital @ 'A'..='Z' => format!("{capital}_"),
        _ => format!("{byte:02x}"),
    };
    let name: String = tag.iter().map(spell).collect();
    if name.starts_with(|first: char| first.is_ascii_digit()) { format!("_{name}") } else { name }
}

/// A name for a tag that is safe in code and on any file system: `OS/2` is `O_S_2f_2`.
pub fn tag_to_identifier(tag: &str) -> Result<String> {
    if tag == "GlyphOrder" {
        return Ok(tag.into());
    }
    let bytes = tag_bytes(tag)?;
    Ok(identifier(&bytes[..=bytes.iter().rposition(|&byte| byte != b' ').unwrap_or(0)]))
}

/// The inverse of [`tag_to_identifier`].
pub fn identifier_to_tag(identifier: &str) -> Result<String> {
    if identifier == "GlyphOrder" {
        return Ok(identifier.into());
    }
    let even =
        identifier.strip_prefix('_').filter(|_| identifier.len() % 2 == 1).unwrap_or(identifier);
    let byte = |pair: &[u8]| match *pair {
        [b'_', byte] | [byte, b'_'] => Some(byte),
        [_, _] => u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok(),
        _ => None,
    };
    match even.as_bytes().chunks(2).map(byte).collect::<Option<Vec<_>>>() {
        Some(bytes) if (1..=4).contains(&bytes.len()) => Ok(padded(&latin1(&bytes)).into()),
        _ => Err(fault(format!("'{identifier}' stands for no tag"))),
    }
}

/// What the element of a table is called.
pub fn xml_name(tag: &str) -> Result<String> {
    let (bytes, word) = (tag_bytes(tag)?, tag.trim_end_matches(' '));
    let is_word = word.starts_with(|first: char| !first.is_ascii_digit())
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    Ok(match word {
        "OS/2" => "OS_2".into(),
        _ if is_word && word != "OS_2" => word.into(),
        _ => identifier(&bytes),
    })
}

pub(crate) fn tag_of_element(name: &str) -> Result<Name> {
    match name {
        "OS_2" => Ok("OS/2".into()),
        _ if name.len() > 4 => Ok(identifier_to_tag(name)?.into()),
        _ => Ok(padded(name)),
    }
}
