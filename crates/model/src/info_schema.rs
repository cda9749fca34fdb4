//! What each key of [font info](https://unifiedfontobject.org/versions/ufo3/fontinfo.plist/) may hold.

use crate::Value;

/// A key of a record, what it may hold, and whether it must be there.
pub type Field = (&'static str, Rule, bool);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Text,
    Flag,
    Number,
    /// A number that is not negative.
    Size,
    Integer,
    /// An integer that is not negative.
    Count,
    /// An integer between two others, inclusive.
    Between(i64, i64),
    OneOf(&'static [&'static str]),
    /// `YYYY/MM/DD HH:MM:SS`.
    Timestamp,
    /// Red, green, blue and alpha from 0 to 1, separated by commas.
    Color,
    /// The numbers of the bits that are set, out of those set in the mask.
    Bits(u128),
    /// At most this many numbers.
    Numbers(usize),
    /// At most this many pairs of numbers, in one flat list.
    Zones(usize),
    /// One value for each rule.
    Tuple(&'static [Rule]),
    Record(&'static [Field]),
    Records(&'static [Field]),
}

use Rule::*;

const DIRECTION: Field = ("dir", OneOf(&["ltr", "rtl"]), false);
const CLASS: Field = ("class", Text, false);
const URL: Field = ("url", Text, false);
const ID: Field = ("id", Text, false);
const NAME: Field = ("name", Text, true);
const TEXTS: Rule = Records(&[("text", Text, true), ("language", Text, false), DIRECTION, CLASS]);
const CREDITS: Rule = Records(&[NAME, URL, ("role", Text, false), DIRECTION, CLASS]);
const EXTENSION_ITEMS: Rule = Records(&[ID, ("names", TEXTS, true), ("values", TEXTS, true)]);
const GASP: &[Field] = &[("rangeMaxPPEM", Count, true), ("rangeGaspBehavior", Bits(0b1111), true)];
const NAME_RECORD: &[Field] = &[
    ("nameID", Count, true),
    ("platformID", Count, true),
    ("encodingID", Count, true),
    ("languageID", Count, true),
    ("string", Text, true),
];
const GUIDELINE: &[Field] = &[
    ("x", Number, false),
    ("y", Number, false),
    ("angle", Number, false),
    ("name", Text, false),
    ("color", Color, false),
    ("identifier", Text, false),
];

/// Every key in alphabetical order, with the UFO version that first had it, under any name.
pub const KEYS: &[(&str, u8, Rule)] = &[
    ("ascender", 1, Number),
    ("capHeight", 1, Number),
    ("copyright", 1, Text),
    ("descender", 1, Number),
    ("familyName", 1, Text),
    ("guidelines", 3, Records(GUIDELINE)),
    ("italicAngle", 1, Number),
    ("macintoshFONDFamilyID", 1, Integer),
    ("macintoshFONDName", 1, Text),
    ("note", 1, Text),
    ("openTypeGaspRangeRecords", 3, Records(GASP)),
    ("openTypeHeadCreated", 2, Timestamp),
    ("openTypeHeadFlags", 2, Bits(0x7fff)),
    ("openTypeHeadLowestRecPPEM", 2, Count),
    ("openTypeHheaAscender", 2, Integer),
    ("openTypeHheaCaretOffset", 2, Integer),
    ("openTypeHheaCaretSlopeRise", 2, Integer),
    ("openTypeHheaCaretSlopeRun", 2, Integer),
    ("openTypeHheaDescender", 2, Integer),
    ("openTypeHheaLineGap", 2, Integer),
    ("openTypeNameCompatibleFullName", 1, Text),
    ("openTypeNameDescription", 1, Text),
    ("openTypeNameDesigner", 1, Text),
    ("openTypeNameDesignerURL", 1, Text),
    ("openTypeNameLicense", 1, Text),
    ("openTypeNameLicenseURL", 1, Text),
    ("openTypeNameManufacturer", 1, Text),
    ("openTypeNameManufacturerURL", 1, Text),
    ("openTypeNamePreferredFamilyName", 1, Text),
    ("openTypeNamePreferredSubfamilyName", 1, Text),
    ("openTypeNameRecords", 3, Records(NAME_RECORD)),
    ("openTypeNameSampleText", 2, Text),
    ("openTypeNameUniqueID", 1, Text),
    ("openTypeNameVersion", 1, Text),
    ("openTypeNameWWSFamilyName", 2, Text),
    ("openTypeNameWWSSubfamilyName", 2, Text),
    ("openTypeOS2CodePageRanges", 2, Bits(u64::MAX as u128)),
    ("openTypeOS2FamilyClass", 2, Tuple(&[Between(0, 14), Between(0, 15)])),
    ("openTypeOS2Panose", 2, Tuple(&[Count; 10])),
    ("openTypeOS2Selection", 2, Bits(0b11_1001_1110)),
    ("openTypeOS2StrikeoutPosition", 2, Integer),
    ("openTypeOS2StrikeoutSize", 2, Integer),
    ("openTypeOS2SubscriptXOffset", 2, Integer),
    ("openTypeOS2SubscriptXSize", 2, Integer),
    ("openTypeOS2SubscriptYOffset", 2, Integer),
    ("openTypeOS2SubscriptYSize", 2, Integer),
    ("openTypeOS2SuperscriptXOffset", 2, Integer),
    ("openTypeOS2SuperscriptXSize", 2, Integer),
    ("openTypeOS2SuperscriptYOffset", 2, Integer),
    ("openTypeOS2SuperscriptYSize", 2, Integer),
    ("openTypeOS2Type", 2, Bits(0b11_0000_1111)),
    ("openTypeOS2TypoAscender", 2, Integer),
    ("openTypeOS2TypoDescender", 2, Integer),
    ("openTypeOS2TypoLineGap", 2, Integer),
    ("openTypeOS2UnicodeRanges", 2, Bits(u128::MAX)),
    ("openTypeOS2VendorID", 1, Text),
    ("openTypeOS2WeightClass", 1, Between(0, 65535)),
    ("openTypeOS2WidthClass", 1, Between(1, 9)),
    ("openTypeOS2WinAscent", 2, Count),
    ("openTypeOS2WinDescent", 2, Count),
    ("openTypeVheaCaretOffset", 2, Integer),
    ("openTypeVheaCaretSlopeRise", 2, Integer),
    ("openTypeVheaCaretSlopeRun", 2, Integer),
    ("openTypeVheaVertTypoAscender", 2, Integer),
    ("openTypeVheaVertTypoDescender", 2, Integer),
    ("openTypeVheaVertTypoLineGap", 2, Integer),
    ("postscriptBlueFuzz", 2, Number),
    ("postscriptBlueScale", 2, Number),
    ("postscriptBlueShift", 2, Number),
    ("postscriptBlueValues", 2, Zones(7)),
    ("postscriptDefaultCharacter", 2, Text),
    ("postscriptDefaultWidthX", 1, Number),
    ("postscriptFamilyBlues", 2, Zones(7)),
    ("postscriptFamilyOtherBlues", 2, Zones(5)),
    ("postscriptFontName", 1, Text),
    ("postscriptForceBold", 2, Flag),
    ("postscriptFullName", 1, Text),
    ("postscriptIsFixedPitch", 2, Flag),
    ("postscriptNominalWidthX", 2, Number),
    ("postscriptOtherBlues", 2, Zones(5)),
    ("postscriptSlantAngle", 1, Number),
    ("postscriptStemSnapH", 2, Numbers(12)),
    ("postscriptStemSnapV", 2, Numbers(12)),
    ("postscriptUnderlinePosition", 2, Number),
    ("postscriptUnderlineThickness", 2, Number),
    ("postscriptUniqueID", 1, Integer),
    ("postscriptWeightName", 1, Text),
    ("postscriptWindowsCharacterSet", 1, Between(1, 20)),
    ("styleMapFamilyName", 1, Text),
    ("styleMapStyleName", 1, OneOf(&["regular", "italic", "bold", "bold italic"])),
    ("styleName", 1, Text),
    ("trademark", 1, Text),
    ("unitsPerEm", 1, Size),
    ("versionMajor", 1, Integer),
    ("versionMinor", 1, Count),
    ("woffMajorVersion", 3, Count),
    ("woffMetadataCopyright", 3, Record(&[("text", TEXTS, true)])),
    ("woffMetadataCredits", 3, Record(&[("credits", CREDITS, true)])),
    ("woffMetadataDescription", 3, Record(&[URL, ("text", TEXTS, true)])),
    (
        "woffMetadataExtensions",
        3,
        Records(&[ID, ("names", TEXTS, false), ("items", EXTENSION_ITEMS, true)]),
    ),
    ("woffMetadataLicense", 3, Record(&[URL, ID, ("text", TEXTS, false)])),
    ("woffMetadataLicensee", 3, Record(&[NAME, DIRECTION, CLASS])),
    ("woffMetadataTrademark", 3, Record(&[("text", TEXTS, true)])),
    ("woffMetadataUniqueID", 3, Record(&[("id", Text, true)])),
    ("woffMetadataVendor", 3, Record(&[NAME, URL, DIRECTION, CLASS])),
    ("woffMinorVersion", 3, Count),
    ("xHeight", 1, Number),
    ("year", 1, Integer),
];

fn entry(key: &str) -> Option<&'static (&'static str, u8, Rule)> {
    KEYS.binary_search_by_key(&key, |entry| entry.0).ok().map(|index| &KEYS[index])
}

/// What `key` may hold, if the specification knows it.
pub fn rule(key: &str) -> Option<Rule> {
    entry(key).map(|entry| entry.2)
}

/// The first UFO version that can hold `key`, if the specification knows it.
pub fn first_version(key: &str) -> Option<u8> {
    entry(key).map(|entry| entry.1)
}

/// What is wrong with `value` under `key`, if anything. An unknown key may hold anything.
pub fn problem(key: &str, value: &Value) -> Option<String> {
    rule(key)?.check(value).err().map(|problem| format!("{key}{problem}"))
}

impl Rule {
    /// Whether the numbers under this rule are whole.
    pub fn is_integral(self) -> bool {
        matches!(self, Integer | Count | Between(..) | Bits(_) | Tuple(_))
    }

    /// The error continues a sentence that starts with the value's key.
    fn check(self, value: &Value) -> Result<(), String> {
        if !self.fits(value) {
            return Err(format!(" must be {}", self.describe()));
        }
        let item = |index: usize, rule: Rule| {
            rule.check(&value.items()[index]).map_err(|problem| format!("[{index}]{problem}"))
        };
        match self {
            Tuple(rules) => {
                rules.iter().enumerate().try_for_each(|(index, &rule)| item(index, rule))
            }
            Records(fields) => {
                (0..value.items().len()).try_for_each(|index| item(index, Record(fields)))
            }
            Record(fields) => {
                fields.iter().try_for_each(|&(key, rule, required)| match value.get(key) {
                    Some(value) => rule.check(value).map_err(|problem| format!(".{key}{problem}")),
                    None if required => Err(format!(" has no '{key}'")),
                    None => Ok(()),
                })
            }
            _ => Ok(()),
        }
    }

    fn fits(self, value: &Value) -> bool {
        let list = value.as_array();
        let numbers = list.filter(|items| items.iter().all(|item| Number.fits(item)));
        match self {
            Text => value.as_str().is_some(),
            Flag => value.as_bool().is_some(),
            Number => value.as_number().is_some_and(f64::is_finite),
            Size => value.as_number().is_some_and(|number| number.is_finite() && number >= 0.0),
            Integer => value.as_integer().is_some(),
            Count => Between(0, i64::MAX).fits(value),
            Between(low, high) => value.as_integer().is_some_and(|n| (low..=high).contains(&n)),
            OneOf(words) => value.as_str().is_some_and(|word| words.contains(&word)),
            Timestamp => value.as_str().is_some_and(is_timestamp),
            Color => value.as_str().is_some_and(is_color),
            Bits(mask) => {
                let is_known = |bit| (0..128).contains(&bit) && mask >> bit & 1 == 1;
                list.is_some_and(|bits| {
                    bits.iter().all(|bit| bit.as_integer().is_some_and(is_known))
                })
            }
            Numbers(most) => numbers.is_some_and(|items| items.len() <= most),
            Zones(most) => {
                numbers.is_some_and(|items| items.len() <= most * 2 && items.len() % 2 == 0)
            }
            Tuple(rules) => list.is_some_and(|items| items.len() == rules.len()),
            Record(_) => value.as_dict().is_some(),
            Records(_) => list.is_some(),
        }
    }

    fn describe(self) -> String {
        match self {
            Text => "text".into(),
            Flag => "true or false".into(),
            Number => "a number".into(),
            Size => "a number that is not negative".into(),
            Integer => "a whole number".into(),
            Count => "a whole number that is not negative".into(),
            Between(low, high) => format!("a whole number from {low} to {high}"),
            OneOf(words) => format!("one of '{}'", words.join("', '")),
            Timestamp => "a date and time such as 2020/12/31 23:59:59".into(),
            Color => "four numbers from 0 to 1, separated by commas".into(),
            Bits(mask) if mask & mask.wrapping_add(1) == 0 => {
                format!("a list of bit numbers from 0 to {}", mask.ilog2())
            }
            Bits(mask) => {
                let bits: Vec<_> = (0..128).filter(|bit| mask >> bit & 1 == 1).collect();
                format!("a list of bit numbers out of {bits:?}")
            }
            Numbers(most) => format!("a list of at most {most} numbers"),
            Zones(most) => format!("a list of at most {most} pairs of numbers"),
            Tuple(rules) => format!("a list of {} whole numbers", rules.len()),
            Record(_) => "a dictionary".into(),
            Records(_) => "a list of dictionaries".into(),
        }
    }
}

fn is_timestamp(text: &str) -> bool {
    let parts: Option<Vec<u32>> =
        text.split(['/', ' ', ':']).map(|part| part.parse().ok()).collect();
    let Some(&[year, month, day, hour, minute, second]) = parts.as_deref() else { return false };
    let days = match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    };
    text == format!("{year:04}/{month:02}/{day:02} {hour:02}:{minute:02}:{second:02}")
        && (1..=days).contains(&day)
        && hour < 24
        && minute.max(second) < 60
}

fn is_color(text: &str) -> bool {
    let is_channel = |part: &str| part.trim().parse().is_ok_and(|n: f64| (0.0..=1.0).contains(&n));
    text.split(',').count() == 4 && text.split(',').all(is_channel)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Dict;

    #[test]
    fn keys_are_sorted_for_searching() {
        assert!(KEYS.is_sorted_by_key(|entry| entry.0));
    }

    #[test]
    fn a_problem_names_the_path_to_the_value() {
        let record = Dict::from_iter([("rangeMaxPPEM".into(), Value::Integer(-1))]);
        assert_eq!(
            problem("openTypeGaspRangeRecords", &Value::from_iter([record])).unwrap(),
            "openTypeGaspRangeRecords[0].rangeMaxPPEM must be a whole number that is not negative"
        );
        assert_eq!(problem("openTypeOS2WinAscent", &Value::Real(900.0)), None);
        assert_eq!(problem("openTypeHeadCreated", &"2024/02/29 00:00:00".into()), None);
        assert!(problem("openTypeHeadCreated", &"2023/02/29 00:00:00".into()).is_some());
        assert!(problem("openTypeOS2Selection", &Value::from_iter([5])).is_some());
    }
}
