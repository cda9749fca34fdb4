//! The characters and glyphs that a subset is for.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use punchcut_model::Result;
use punchcut_tables::internal::fault;

const LAST_CODE_POINT: u32 = 0x10_FFFF;

/// The characters and glyphs that a subset is for. Those that they need are added to them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SubsetRequest {
    /// Code points.
    pub unicodes: BTreeSet<u32>,
    /// Glyphs by name. A glyph that is asked for also keeps its code points.
    pub glyph_names: Vec<String>,
    /// Glyphs by ID.
    pub glyph_ids: BTreeSet<u32>,
    /// Whether to keep every character that the font has.
    pub all_unicodes: bool,
    /// Whether to keep every glyph.
    pub all_glyphs: bool,
}

impl SubsetRequest {
    /// Adds the characters of a text.
    pub fn add_text(&mut self, text: &str) {
        self.unicodes.extend(text.chars().map(u32::from));
    }

    /// Adds code points in hex, such as `U+0020-007E,20AC`, or all of them for `*`.
    /// The spellings `0x41`, `\u0041` and `&#x41;` are read too, and so is `U+4??` from CSS.
    pub fn add_unicodes(&mut self, list: &str) -> Result<()> {
        if list.trim() == "*" {
            self.all_unicodes = true;
            return Ok(());
        }
        let plain = list.replace("0x", " ").replace("0X", " ");
        let plain = plain.replace(['<', '>', '+', ';', '&', '#', '\\', 'x', 'X', 'u', 'U'], " ");
        for range in ranges(&plain, 16, LAST_CODE_POINT, "a code point in hex, such as U+20AC")? {
            self.unicodes.extend(range);
        }
        Ok(())
    }

    /// Adds glyph IDs, such as `1-20,35`.
    pub fn add_glyph_ids(&mut self, list: &str) -> Result<()> {
        for range in ranges(list, 10, u16::MAX.into(), "a glyph ID")? {
            self.glyph_ids.extend(range);
        }
        Ok(())
    }

    /// Adds glyph names that are set apart by commas or spaces, or all glyphs for `*`.
    pub fn add_glyph_names(&mut self, list: &str) {
        for name in list.replace(',', " ").split_whitespace() {
            match name {
                "*" => self.all_glyphs = true,
                _ => self.glyph_names.push(name.into()),
            }
        }
    }
}

fn ranges(list: &str, radix: u32, most: u32, what: &str) -> Result<Vec<RangeInclusive<u32>>> {
    // `U+20-U+7E` has lost its prefixes by now, and the spaces that they leave do not count.
    let joined = list.split('-').map(str::trim).collect::<Vec<_>>().join("-");
    let mut ranges = Vec::new();
    for item in joined.replace(',', " ").split_whitespace() {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let number = |digits: &str, wildcard: &str| {
            let number = u32::from_str_radix(&digits.replace('?', wildcard), radix).ok();
            number.filter(|&number| number <= most)
        };
        match number(first, "0").zip(number(last, "F")) {
            Some((first, last)) if first <= last => ranges.push(first..=last),
            _ => return Err(fault(format!("'{item}' is not {what}, or a rising range of them"))),
        }
    }
    Ok(ranges)
}
