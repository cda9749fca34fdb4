//! What a glyph's name and code points say about it, according to the GlyphData of the Glyphs editor.
//!
//! ```
//! let data = punchcut_glyphdata::GlyphData::default();
//! assert_eq!(data.info("acutecomb.case", &[]).sub_category, Some("Nonspacing"));
//! assert_eq!(data.production_name("lam_alef-ar.fina", &[]).as_deref(), Some("uni06440627.fina"));
//! ```

mod category;
mod production;
mod table;

use std::borrow::Cow;
use std::collections::HashMap;

pub use table::name_for_new_fonts;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GlyphInfo<'a> {
    /// Such as `Letter` or `Mark`.
    pub category: Option<&'a str>,
    /// Such as `Ligature` or `Nonspacing`.
    pub sub_category: Option<&'a str>,
    /// Such as `latin`. Only a listed glyph has a script, direction or code point.
    pub script: Option<&'a str>,
    /// `RTL` or `BIDI`; none means left to right.
    pub direction: Option<&'a str>,
    pub code_point: Option<u32>,
}

/// One `<glyph>` of a custom `GlyphData.xml`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CustomEntry {
    pub name: String,
    pub alternative_names: Vec<String>,
    pub production_name: Option<String>,
    pub code_point: Option<u32>,
    pub category: Option<String>,
    pub sub_category: Option<String>,
    pub script: Option<String>,
    pub direction: Option<String>,
}

/// The built-in data under any custom entries. The default has none, and costs nothing to make.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GlyphData {
    custom: Vec<CustomEntry>,
    by_name: HashMap<String, usize>,
    by_code: HashMap<u32, usize>,
}

/// A listed glyph.
#[derive(Default)]
struct Record<'a> {
    info: GlyphInfo<'a>,
    production: Option<Cow<'a, str>>,
}

impl GlyphData {
    /// A name outranks an alternative name, which outranks a production name; then the last wins.
    pub fn with_entries(custom: Vec<CustomEntry>) -> Self {
        let numbered = || custom.iter().zip(0..);
        let by_name = numbered()
            .filter_map(|(entry, index)| Some((entry.production_name.as_ref()?, index)))
            .chain(numbered().flat_map(|(e, i)| e.alternative_names.iter().map(move |n| (n, i))))
            .chain(numbered().map(|(entry, index)| (&entry.name, index)))
            .map(|(name, index)| (name.clone(), index))
            .collect();
        let by_code = numbered().filter_map(|(e, index)| Some((e.code_point?, index))).collect();
        Self { custom, by_name, by_code }
    }

    /// The entry for `name`, or else for one of `code_points`. An unlisted glyph takes its
    /// category from the parts of its name.
    pub fn info(&self, name: &str, code_points: &[u32]) -> GlyphInfo<'_> {
        let mut info = self.find(name, code_points).unwrap_or_default().info;
        if info.category.is_none() {
            (info.category, info.sub_category) = category::infer(self, name);
        }
        info
    }

    /// The name for a compiled font, if a valid one can be made.
    pub fn production_name(&self, name: &str, code_points: &[u32]) -> Option<String> {
        match self.find(name, code_points).and_then(|record| record.production) {
            Some(listed) => Some(listed.into_owned()),
            None => production::infer(self, name),
        }
    }

    fn find(&self, name: &str, code_points: &[u32]) -> Option<Record<'_>> {
        let coded = |code: &u32| match self.by_code.get(code) {
            Some(&index) => Some(self.custom_record(index)),
            None => table::by_code(*code),
        };
        self.named(name).or_else(|| code_points.iter().find_map(coded))
    }

    fn named(&self, name: &str) -> Option<Record<'_>> {
        match self.by_name.get(name) {
            Some(&index) => Some(self.custom_record(index)),
            None => table::by_name(name),
        }
    }

    fn custom_record(&self, index: usize) -> Record<'_> {
        let entry = &self.custom[index];
        let info = GlyphInfo {
            category: entry.category.as_deref(),
            sub_category: entry.sub_category.as_deref(),
            script: entry.script.as_deref(),
            direction: entry.direction.as_deref(),
            code_point: entry.code_point,
        };
        Record { info, production: entry.production_name.as_deref().map(Cow::Borrowed) }
    }

    /// The name without its suffixes. Of several, those that make a listed name stay.
    fn stem<'a>(&self, name: &'a str) -> &'a str {
        let mut prefixes = name.match_indices('.').map(|(at, _)| &name[..at]).peekable();
        let Some(bare) = prefixes.next() else { return name };
        if prefixes.peek().is_none() {
            return bare;
        }
        prefixes.chain([name]).find(|prefix| self.named(prefix).is_some()).unwrap_or(bare)
    }

    /// The glyphs that a ligature is named after. A script suffix at the end applies to each.
    fn ligature_parts<'a>(&self, name: &'a str) -> Vec<Cow<'a, str>> {
        let Some((joined, script)) = name.rsplit_once('-').filter(|(_, s)| !s.contains('_')) else {
            return name.split('_').map(Cow::Borrowed).collect();
        };
        let qualify = |part: &'a str| {
            let qualified = format!("{part}-{script}");
            let neutral = || self.named(part).is_some() && self.named(&qualified).is_none();
            if part.contains('-') || neutral() { part.into() } else { qualified.into() }
        };
        joined.split('_').map(qualify).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn categories_come_from_names_their_parts_and_code_points() {
        let data = GlyphData::default();
        for (name, codes, category, sub_category) in [
            ("dollar", &[][..], Some("Symbol"), Some("Currency")),
            ("uni0301.cap", &[], Some("Mark"), Some("Nonspacing")),
            ("mine", &[0x301], Some("Mark"), Some("Nonspacing")),
            ("f_f_t.alt", &[], Some("Letter"), Some("Ligature")),
            ("a_acutecomb", &[], Some("Letter"), None),
            ("one_two", &[], Some("Number"), Some("Ligature")),
            ("uni4E00", &[], Some("Letter"), None),
            ("_part.stem", &[], None, None),
            ("", &[], None, None),
        ] {
            let info = data.info(name, codes);
            assert_eq!((info.category, info.sub_category), (category, sub_category), "{name}");
        }
        let alef = data.info("alef-ar", &[]);
        assert_eq!((alef.script, alef.direction), (Some("arabic"), Some("RTL")));
        assert_eq!(alef.code_point, Some(0x627));
    }

    #[test]
    fn production_names_follow_the_parts() {
        let data = GlyphData::default();
        for (name, production) in [
            ("A.sc", "A.sc"),
            ("a-cy.sc", "uni0430.sc"),
            ("f_f_i", "f_f_i"),
            ("brevecomb_acutecomb.case", "uni03060301.case"),
            ("ka_ssa-deva", "uni09150937"),
            ("my-own glyph", "myownglyph"),
        ] {
            assert_eq!(data.production_name(name, &[]).as_deref(), Some(production));
        }
        assert_eq!(data.production_name(&"x".repeat(64), &[]), None);
    }

    #[test]
    fn custom_entries_outrank_the_table() {
        let data = GlyphData::with_entries(vec![CustomEntry {
            name: "dollar".into(),
            production_name: Some("cash".into()),
            category: Some("Mark".into()),
            ..CustomEntry::default()
        }]);
        assert_eq!(data.info("dollar.alt", &[]).category, Some("Mark"));
        assert_eq!(data.production_name("dollar.alt", &[]).as_deref(), Some("cash.alt"));
        assert_eq!(data.info("a", &[]).category, Some("Letter"));
    }
}
