//! The sets of characters that a font is split by.

use std::collections::BTreeSet;

use icu_properties::props::Script;
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{PropertyNamesLong, PropertyParser};
use punchcut_model::{Diagnostic, Result, Set};
use punchcut_tables::Font;

use crate::subset::characters_of;

/// The scripts that are split further: a part for the commonest languages, and others.
const PARTS: [(&str, Script); 7] = [
    ("latin", Script::Latin),
    ("latin-ext", Script::Latin),
    ("vietnamese", Script::Latin),
    ("greek", Script::Greek),
    ("greek-ext", Script::Greek),
    ("cyrillic", Script::Cyrillic),
    ("cyrillic-ext", Script::Cyrillic),
];
const REST: &str = "rest";

/// The characters that go into one file of a split font.
#[derive(Clone, Debug, PartialEq)]
pub struct UnicodeRange {
    name: String,
    members: Members,
}

#[derive(Clone, Debug, PartialEq)]
enum Members {
    Listed(BTreeSet<u32>),
    /// The characters whose [`home`] has the range's name, and what their script shares with others.
    Script(Script),
    Rest,
}

fn script_name(script: Script) -> Option<String> {
    let name = PropertyNamesLong::<Script>::new().get(script)?;
    let is_shared = [Script::Common, Script::Inherited, Script::Unknown].contains(&script);
    (!is_shared).then(|| name.to_lowercase().replace('_', "-"))
}

/// The name of the one built-in range that a character belongs to, if there is one.
fn home(code: u32) -> Option<String> {
    let part = match (code, ScriptWithExtensions::new().get_script_val32(code)) {
        // Western European letters, with the punctuation and signs that all text uses.
        (..=0xFF | 0x131 | 0x152 | 0x153 | 0x178 | 0x2BB | 0x2BC | 0x2C6 | 0x2DA | 0x2DC, _) => {
            "latin"
        }
        (
            0x2000..=0x206F | 0x20AC | 0x2122 | 0x2212 | 0x2215 | 0xFB01 | 0xFB02 | 0xFEFF | 0xFFFD,
            _,
        ) => "latin",
        (0x1A0 | 0x1A1 | 0x1AF | 0x1B0 | 0x1EA0..=0x1EF9 | 0x20AB, _) => "vietnamese",
        (0x2B0..=0x2FF | 0x20A0..=0x20CF | 0x2113, Script::Common) | (_, Script::Latin) => {
            "latin-ext"
        }
        (0x370..=0x3FF, Script::Greek | Script::Common) => "greek",
        (_, Script::Greek) => "greek-ext",
        (0x400..=0x45F | 0x490 | 0x491 | 0x2116, _) => "cyrillic",
        (_, Script::Cyrillic) => "cyrillic-ext",
        (_, script) => return script_name(script),
    };
    Some(part.into())
}

/// Spaces, joiners, the dotted circle and variation selectors are shaped with any script.
fn goes_with_all(code: u32) -> bool {
    matches!(code, 0x20 | 0xA0 | 0x200C | 0x200D | 0x25CC | 0xFE00..=0xFE0F | 0xE0100..=0xE01EF)
}

/// Whether a character without a home is used with a script. A mark attaches only to a letter
/// from its own file, so each of those files needs a copy.
fn goes_with(code: u32, script: Script) -> bool {
    let is_accent = (0x300..=0x36F).contains(&code) && PARTS.iter().any(|part| part.1 == script);
    is_accent || ScriptWithExtensions::new().has_script32(code, script)
}

impl UnicodeRange {
    /// A built-in range: `latin`, `latin-ext`, `vietnamese`, `greek`, `greek-ext`, `cyrillic`,
    /// `cyrillic-ext`, the Unicode name of any other script, or `rest` for what no other range has.
    pub fn named(name: &str) -> Result<Self> {
        let name = name.trim().to_lowercase();
        if name == REST {
            return Ok(Self { name, members: Members::Rest });
        } else if let Some(&(_, script)) = PARTS.iter().find(|part| part.0 == name) {
            return Ok(Self { name, members: Members::Script(script) });
        }
        let script = PropertyParser::<Script>::new().get_loose(&name);
        let found = script.and_then(|script| {
            Some(Self { name: script_name(script)?, members: Members::Script(script) })
        });
        found.ok_or_else(|| {
            let parts = PARTS.map(|part| part.0).join(", ");
            let help =
                format!("choose from {parts}, {REST}, or a script such as arabic or devanagari");
            Diagnostic::error(format!("there is no range called '{name}'")).help(help).into()
        })
    }

    /// A range of your own. Its name goes into the name of a file, and may have only ASCII
    /// letters, digits, `-` and `_`.
    pub fn new(name: &str, code_points: impl IntoIterator<Item = u32>) -> Result<Self> {
        if name.is_empty()
            || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
        {
            let fault = Diagnostic::error(format!("'{name}' cannot be the name of a range"));
            return Err(fault.help("use only ASCII letters, digits, '-' and '_'").into());
        }
        Ok(Self { name: name.into(), members: Members::Listed(code_points.into_iter().collect()) })
    }

    /// The built-in ranges that a font has characters of, and last `rest`.
    pub fn all_in(font: &Font) -> Result<Vec<Self>> {
        let homes: Set<_> = characters_of(font)?.into_iter().filter_map(home).collect();
        homes.iter().map(String::as_str).chain([REST]).map(Self::named).collect()
    }

    pub(super) fn name(&self) -> &str {
        &self.name
    }
}

/// A font's characters, each with the name of its [`home`].
pub(super) struct Repertoire(Vec<(u32, Option<String>)>);

impl Repertoire {
    pub fn new(characters: &BTreeSet<u32>) -> Self {
        Self(characters.iter().map(|&code| (code, home(code))).collect())
    }

    /// The characters of each range. One that would have only what it shares with others is empty.
    pub fn divide(&self, ranges: &[UnicodeRange]) -> Vec<BTreeSet<u32>> {
        let mut parts = Vec::new();
        for range in ranges {
            parts.push(match &range.members {
                Members::Listed(codes) => self.those(|code, _| codes.contains(&code)),
                &Members::Script(script) => self
                    .with_shared(self.those(|_, home| home == Some(&range.name)), |code| {
                        goes_with(code, script)
                    }),
                Members::Rest => BTreeSet::new(),
            });
        }
        if let Some(place) = ranges.iter().position(|range| range.members == Members::Rest) {
            let own = self.those(|code, _| parts.iter().all(|part| !part.contains(&code)));
            let scripts = ScriptWithExtensions::new();
            let mut used: Vec<_> = own.iter().map(|&code| scripts.get_script_val32(code)).collect();
            used.dedup();
            used.retain(|&script| script != Script::Common);
            // Marks over symbols and digits count too.
            parts[place] = self.with_shared(own, |code| {
                scripts.get_script_val32(code) == Script::Inherited
                    || used.iter().any(|&script| goes_with(code, script))
            });
        }
        parts
    }

    fn those(&self, test: impl Fn(u32, Option<&str>) -> bool) -> BTreeSet<u32> {
        self.0
            .iter()
            .filter(|(code, home)| test(*code, home.as_deref()))
            .map(|entry| entry.0)
            .collect()
    }

    fn with_shared(&self, mut own: BTreeSet<u32>, is_used: impl Fn(u32) -> bool) -> BTreeSet<u32> {
        if !own.is_empty() {
            own.extend(
                self.those(|code, home| goes_with_all(code) || (home.is_none() && is_used(code))),
            );
        }
        own
    }
}
