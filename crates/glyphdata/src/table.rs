//! The built-in tables, searched where they lie. `generate.py` writes them.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Record;

/// Sorted lines of `KEY<tab>KKK[CODE] [PRODUCTION]`, where `KKK` is an index into [`KINDS`] and a
/// production name of `=` is the one that spells the code point.
static NAMES: Lines = Lines::new(include_str!("../data/names.txt"));

/// Sorted little-endian records of a code point (4 bytes), a count (2) and a value (4). With no
/// count the value is an offset into [`NAMES`]. Otherwise it is the kind of a run of characters
/// that have no name but their code point.
const CODES: &[u8] = include_bytes!("../data/codes.bin");

/// Category, subcategory, script and direction.
static KINDS: &[[&str; 4]] = &include!("../data/kinds.in");

/// Sorted lines of `NAME<tab>` and a code point, marked `+` if the name is for new fonts.
static ADOBE: Lines = Lines::new(include_str!("../data/adobe.txt"));

pub fn by_name(name: &str) -> Option<Record<'static>> {
    if let Some(fields) = NAMES.search(name) {
        return parse(fields);
    }
    let digits = name.strip_prefix("uni").or_else(|| name.strip_prefix('u'))?;
    let code = u32::from_str_radix(digits, 16).ok().filter(|&code| code_name(code) == name)?;
    let (record, in_run) = find_code(code)?;
    (in_run || record.production.as_deref() == Some(name)).then_some(record)
}

pub fn by_code(code: u32) -> Option<Record<'static>> {
    Some(find_code(code)?.0)
}

/// The first code point of a name in the Adobe Glyph List.
pub fn adobe(name: &str) -> Option<u32> {
    u32::from_str_radix(&ADOBE.search(name)?[1..], 16).ok()
}

/// The code point of a name in the Adobe Glyph List For New Fonts.
pub fn adobe_for_new_fonts(name: &str) -> Option<u32> {
    u32::from_str_radix(ADOBE.search(name)?.strip_prefix('+')?, 16).ok()
}

/// The name of a character in the Adobe Glyph List For New Fonts, or else its `uni` name.
pub fn name_for_new_fonts(code: u32) -> Cow<'static, str> {
    static BY_CODE: OnceLock<HashMap<u32, &str>> = OnceLock::new();
    let entry = |line: &'static str| {
        let (name, digits) = line.split_once("\t+")?;
        Some((u32::from_str_radix(digits, 16).ok()?, name))
    };
    let names = BY_CODE.get_or_init(|| ADOBE.text.lines().filter_map(entry).collect());
    names.get(&code).map_or_else(|| code_name(code).into(), |&name| name.into())
}

fn code_name(code: u32) -> String {
    if code <= 0xFFFF { format!("uni{code:04X}") } else { format!("u{code:X}") }
}

fn find_code(code: u32) -> Option<(Record<'static>, bool)> {
    let records = CODES.as_chunks::<10>().0;
    let first = |r: &[u8; 10]| u32::from_le_bytes([r[0], r[1], r[2], r[3]]);
    let found = &records[records.partition_point(|r| first(r) <= code).checked_sub(1)?];
    let count = u32::from(u16::from_le_bytes([found[4], found[5]]));
    let value = u32::from_le_bytes([found[6], found[7], found[8], found[9]]) as usize;
    if count == 0 && first(found) == code {
        let (_, fields) = NAMES.text[value..].lines().next()?.split_once('\t')?;
        return Some((parse(fields)?, false));
    }
    (code - first(found) < count).then(|| (record(value, Some(code), None), true))
}

fn parse(fields: &'static str) -> Option<Record<'static>> {
    let (numbers, production) = fields.split_once(' ')?;
    let code = u32::from_str_radix(&numbers[3..], 16).ok();
    let production = match production {
        "" => None,
        "=" => code.map(|code| Cow::Owned(code_name(code))),
        name => Some(Cow::Borrowed(name)),
    };
    Some(record(usize::from_str_radix(&numbers[..3], 16).ok()?, code, production))
}

fn record(
    kind: usize,
    code: Option<u32>,
    production: Option<Cow<'static, str>>,
) -> Record<'static> {
    let [category, sub_category, script, direction] =
        KINDS[kind].map(|field| Some(field).filter(|field| !field.is_empty()));
    let info = crate::GlyphInfo { category, sub_category, script, direction, code_point: code };
    Record { info, production }
}

/// Sorted lines, each of a key, a tab and fields.
struct Lines {
    text: &'static str,
}

impl Lines {
    const fn new(text: &'static str) -> Self {
        Self { text }
    }

    /// The fields of the line with `key`. Halving the text itself needs no index of its lines,
    /// which would take longer to make than a small font's searches take.
    fn search(&self, key: &str) -> Option<&'static str> {
        let bytes = self.text.as_bytes();
        // Both are starts of lines. Those before `low` sort before the key, and none from `high`.
        let (mut low, mut high) = (0, bytes.len());
        while low < high {
            let middle = low + (high - low) / 2;
            let start =
                memchr::memrchr(b'\n', &bytes[low..middle]).map_or(low, |end| low + end + 1);
            if bytes[start..].iter().lt(key.as_bytes()) {
                low = middle + memchr::memchr(b'\n', &bytes[middle..])? + 1;
            } else {
                high = start;
            }
        }
        self.text[low..].strip_prefix(key)?.strip_prefix('\t')?.lines().next()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_is_found_by_its_key() {
        for table in [&NAMES, &ADOBE] {
            for (key, rest) in table.text.lines().map(|line| line.split_once('\t').unwrap()) {
                assert_eq!(table.search(key), Some(rest));
            }
        }
        assert_eq!(["", "\u{10FFFF}", "A\t"].map(|key| NAMES.search(key)), [None; 3]);
    }
}
