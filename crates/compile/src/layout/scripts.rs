//! Unicode scripts, and what OpenType does with them.

use icu_properties::props::{self, BidiClass};
use icu_properties::script::ScriptWithExtensions;
use icu_properties::{CodePointMapData, PropertyNamesShort};
use write_fonts::types::Tag;

pub(super) const DEFAULT_SCRIPT: Tag = Tag::new(b"DFLT");
pub(super) const DEFAULT_LANGUAGE: Tag = Tag::new(b"dflt");

/// An ISO 15924 code, such as `Latn`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Script(pub [u8; 4]);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Direction {
    Neutral,
    LeftToRight,
    RightToLeft,
}

const RIGHT_TO_LEFT: &str = "Adlm Arab Armi Avst Chrs Cprt Elym Gara Hatr Hebr Hung Khar Lydi Mand \
    Mani Mend Merc Mero Narb Nbat Nkoo Orkh Ougr Palm Phli Phlp Phnx Prti Rohg Samr Sarb Sidt Sogd \
    Sogo Syrc Thaa Yezi";

/// The scripts of the Indic, Khmer and Universal shaping engines, as fontmake lists them.
const CLUSTER_BASED: &str = "Adlm Ahom Bali Batk Beng Bhks Brah Bugi Buhd Cakm Cham Chrs Cpmn Deva \
    Diak Dogr Dupl Egyp Elym Gong Gonm Gran Gujr Guru Hano Hmng Hmnp Java Kali Kawi Khar Khmr Khoj \
    Kits Knda Kthi Lana Lepc Limb Mahj Maka Mand Mani Marc Medf Mlym Modi Mong Mtei Mult Nagm Nand \
    Newa Nkoo Orya Ougr Phag Phlp Plrd Rjng Rohg Saur Shrd Sidd Sind Sinh Sogd Sogo Soyo Sund Sylo \
    Tagb Takr Tale Taml Tavt Telu Tfng Tglg Tibt Tirh Tnsa Toto Vith Wcho Yezi Zanb";

/// Scripts that also have the tag of a newer shaping model.
const NEWER_TAGS: [(&[u8; 4], &[u8; 4]); 10] = [
    (b"Beng", b"bng2"),
    (b"Deva", b"dev2"),
    (b"Gujr", b"gjr2"),
    (b"Guru", b"gur2"),
    (b"Knda", b"knd2"),
    (b"Mlym", b"mlm2"),
    (b"Mymr", b"mym2"),
    (b"Orya", b"ory2"),
    (b"Taml", b"tml2"),
    (b"Telu", b"tel2"),
];

/// Tags that are not the script's code in lower case.
const IRREGULAR_TAGS: [(&[u8; 4], &[u8; 4]); 6] = [
    (b"Hrkt", b"kana"),
    (b"Laoo", b"lao "),
    (b"Nkoo", b"nko "),
    (b"Vaii", b"vai "),
    (b"Yiii", b"yi  "),
    (b"Zmth", b"math"),
];

impl Script {
    pub const COMMON: Self = Self(*b"Zyyy");
    pub const INHERITED: Self = Self(*b"Zinh");
    const UNKNOWN: Self = Self(*b"Zzzz");

    fn from_property(script: props::Script) -> Self {
        match PropertyNamesShort::<props::Script>::new().get(script) {
            // OpenType has one tag for both kinds of kana.
            Some("Hira" | "Kana") => Self(*b"Hrkt"),
            code => {
                code.and_then(|code| code.as_bytes().try_into().ok()).map_or(Self::UNKNOWN, Self)
            }
        }
    }

    /// The script that Unicode assigns a character to.
    pub fn of(character: char) -> Self {
        Self::from_property(ScriptWithExtensions::new().get_script_val(character))
    }

    /// Every script that a character is used in.
    pub fn all_of(character: char) -> Vec<Self> {
        let scripts = ScriptWithExtensions::new().get_script_extensions_val(character);
        let mut scripts: Vec<_> = scripts.iter().map(Self::from_property).collect();
        scripts.sort_unstable();
        scripts.dedup();
        scripts
    }

    pub fn from_tag(tag: Tag) -> Option<Self> {
        let mut bytes = tag.to_be_bytes();
        if let Some((code, _)) =
            NEWER_TAGS.iter().chain(&IRREGULAR_TAGS).find(|entry| *entry.1 == bytes)
        {
            return Some(Self(**code));
        }
        bytes[0].make_ascii_uppercase();
        (tag != DEFAULT_SCRIPT).then_some(if &bytes == b"Jamo" {
            Self(*b"Hang")
        } else {
            Self(bytes)
        })
    }

    pub fn tags(self) -> impl Iterator<Item = Tag> {
        let listed = |list: &[(&[u8; 4], &[u8; 4])]| {
            list.iter().find(|e| *e.0 == self.0).map(|e| Tag::new(e.1))
        };
        let regular = match self.is_shared() || self == Self::UNKNOWN {
            true => DEFAULT_SCRIPT,
            false => Tag::from_be_bytes(self.0.map(|byte| byte.to_ascii_lowercase())),
        };
        listed(&NEWER_TAGS).into_iter().chain([listed(&IRREGULAR_TAGS).unwrap_or(regular)])
    }

    /// Whether this stands for characters that all scripts use.
    pub fn is_shared(self) -> bool {
        self == Self::COMMON || self == Self::INHERITED
    }

    pub fn direction(self) -> Direction {
        match () {
            () if self.is_shared() => Direction::Neutral,
            () if self.is_in(RIGHT_TO_LEFT) => Direction::RightToLeft,
            () => Direction::LeftToRight,
        }
    }

    /// Whether marks are placed by `abvm` and `blwm`.
    pub fn uses_abvm(self) -> bool {
        self.is_in(CLUSTER_BASED)
    }

    /// Whether kerning belongs in `dist`.
    pub fn uses_dist(self) -> bool {
        self.uses_abvm() || &self.0 == b"Mymr"
    }

    fn is_in(self, list: &str) -> bool {
        list.as_bytes().chunks(5).any(|entry| entry[..4] == self.0)
    }
}

/// The direction that a character keeps in bidirectional text. Digits always run left to right.
pub(super) fn bidi_direction(character: char) -> Direction {
    match CodePointMapData::<BidiClass>::new().get(character) {
        BidiClass::RightToLeft | BidiClass::ArabicLetter => Direction::RightToLeft,
        BidiClass::LeftToRight | BidiClass::ArabicNumber | BidiClass::EuropeanNumber => {
            Direction::LeftToRight
        }
        _ => Direction::Neutral,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_and_tags_convert_both_ways() {
        for (character, tags) in [('क', "dev2 deva"), ('ア', "kana"), ('ກ', "lao "), ('a', "latn")]
        {
            let script = Script::of(character);
            assert_eq!(
                script.tags().map(|tag| tag.to_string()).collect::<Vec<_>>().join(" "),
                tags
            );
            assert!(script.tags().all(|tag| Script::from_tag(tag) == Some(script)));
        }
    }

    #[test]
    fn arabic_digits_run_against_their_script() {
        assert_eq!(Script::of('٣').direction(), Direction::RightToLeft);
        assert_eq!(bidi_direction('٣'), Direction::LeftToRight);
        assert!(Script(*b"Yezi").uses_dist() && !Script(*b"Arab").uses_dist());
    }
}
