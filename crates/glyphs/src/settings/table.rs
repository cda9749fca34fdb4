//! The parameters and properties that are one entry of a font's info.

use punchcut_model::Value;

use crate::value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Text,
    Whole,
    /// A whole number whose sign does not matter.
    Size,
    Real,
    Flag,
    List,
}

impl Type {
    pub fn convert(self, found: &Value) -> Option<Value> {
        match self {
            Self::Text => Some(value::text(found)?.into_owned().into()),
            Self::Whole => Some(value::number(found)?.trunc().into()),
            Self::Size => Some(value::number(found)?.trunc().abs().into()),
            Self::Real => Some(value::number(found)?.into()),
            Self::Flag => Some(value::is_true(found).into()),
            Self::List => found.as_array()?.iter().map(value::number).collect(),
        }
    }
}

use Type::{Flag, List, Real, Size, Text, Whole};

/// An info key, the parameter that sets it, and its type. The key is a name for the parameter too.
/// Of two rows for a key, the later one wins.
#[rustfmt::skip]
pub const PARAMETERS: &[(&str, &str, Type)] = &[
    ("openTypeHheaAscender", "hheaAscender", Whole),
    ("openTypeHheaDescender", "hheaDescender", Whole),
    ("openTypeHheaLineGap", "hheaLineGap", Whole),
    ("openTypeHheaCaretOffset", "", Whole),
    ("openTypeHheaCaretSlopeRise", "", Whole),
    ("openTypeHheaCaretSlopeRun", "", Whole),
    ("openTypeHeadFlags", "", List),
    ("openTypeHeadLowestRecPPEM", "", Whole),
    ("openTypeOS2FamilyClass", "", List),
    ("openTypeOS2Panose", "panose", List),
    ("openTypeOS2Type", "fsType", List),
    ("openTypeOS2UnicodeRanges", "unicodeRanges", List),
    ("openTypeOS2TypoAscender", "typoAscender", Whole),
    ("openTypeOS2TypoDescender", "typoDescender", Whole),
    ("openTypeOS2TypoLineGap", "typoLineGap", Whole),
    ("openTypeOS2WinAscent", "winAscent", Size),
    ("openTypeOS2WinDescent", "winDescent", Size),
    ("openTypeOS2WeightClass", "weightClass", Whole),
    ("openTypeOS2WidthClass", "widthClass", Whole),
    ("openTypeOS2StrikeoutPosition", "strikeoutPosition", Whole),
    ("openTypeOS2StrikeoutSize", "strikeoutSize", Whole),
    ("openTypeOS2SubscriptXOffset", "subscriptXOffset", Whole),
    ("openTypeOS2SubscriptXSize", "subscriptXSize", Whole),
    ("openTypeOS2SubscriptYOffset", "subscriptYOffset", Whole),
    ("openTypeOS2SubscriptYSize", "subscriptYSize", Whole),
    ("openTypeOS2SuperscriptXOffset", "superscriptXOffset", Whole),
    ("openTypeOS2SuperscriptXSize", "superscriptXSize", Whole),
    ("openTypeOS2SuperscriptYOffset", "superscriptYOffset", Whole),
    ("openTypeOS2SuperscriptYSize", "superscriptYSize", Whole),
    ("openTypeVheaCaretOffset", "", Whole),
    ("openTypeVheaCaretSlopeRise", "", Whole),
    ("openTypeVheaCaretSlopeRun", "", Whole),
    ("openTypeVheaVertTypoAscender", "vheaVertAscender", Whole),
    ("openTypeVheaVertTypoDescender", "vheaVertDescender", Whole),
    ("openTypeVheaVertTypoLineGap", "vheaVertLineGap", Whole),
    ("openTypeVheaVertTypoAscender", "vheaVertTypoAscender", Whole),
    ("openTypeVheaVertTypoDescender", "vheaVertTypoDescender", Whole),
    ("openTypeVheaVertTypoLineGap", "vheaVertTypoLineGap", Whole),
    ("postscriptBlueFuzz", "", Whole),
    ("postscriptBlueScale", "blueScale", Real),
    ("postscriptBlueShift", "blueShift", Whole),
    ("postscriptDefaultCharacter", "", Text),
    ("postscriptDefaultWidthX", "", Whole),
    ("postscriptFamilyBlues", "", List),
    ("postscriptFamilyOtherBlues", "", List),
    ("postscriptForceBold", "", Flag),
    ("postscriptIsFixedPitch", "isFixedPitch", Flag),
    ("postscriptNominalWidthX", "", Real),
    ("postscriptSlantAngle", "", Real),
    ("postscriptUnderlinePosition", "underlinePosition", Whole),
    ("postscriptUnderlineThickness", "underlineThickness", Whole),
    ("postscriptUniqueID", "", Whole),
    ("postscriptWeightName", "", Text),
    ("postscriptWindowsCharacterSet", "", Whole),
    ("macintoshFONDFamilyID", "", Whole),
    ("macintoshFONDName", "", Text),
    ("styleMapFamilyName", "", Text),
    ("styleMapStyleName", "", Text),
    ("openTypeNameCompatibleFullName", "compatibleFullName", Text),
];

/// An info key, the property that sets it, the parameter that older files use, and the name ID
/// under which its translations go.
#[rustfmt::skip]
pub const PROPERTIES: &[(&str, &str, Option<&str>, Option<i64>)] = &[
    ("copyright", "copyrights", None, Some(0)),
    ("familyName", "familyNames", None, Some(1)),
    ("trademark", "trademarks", Some("trademark"), Some(7)),
    ("openTypeNameManufacturer", "manufacturers", None, Some(8)),
    ("openTypeNameDesigner", "designers", None, Some(9)),
    ("openTypeNameDescription", "descriptions", Some("description"), Some(10)),
    ("openTypeNameLicense", "licenses", Some("license"), Some(13)),
    ("openTypeNameSampleText", "sampleTexts", Some("sampleText"), Some(19)),
    ("openTypeNameManufacturerURL", "manufacturerURL", None, None),
    ("openTypeNameDesignerURL", "designerURL", None, None),
    ("openTypeNameLicenseURL", "licenseURL", Some("licenseURL"), None),
    ("openTypeNameVersion", "versionString", Some("versionString"), None),
    ("openTypeNameUniqueID", "uniqueID", Some("uniqueID"), None),
    ("openTypeOS2VendorID", "vendorID", Some("vendorID"), None),
    ("postscriptFullName", "postscriptFullName", Some("postscriptFullName"), None),
    ("postscriptFontName", "postscriptFontName", Some("postscriptFontName"), None),
    ("openTypeNamePreferredFamilyName", "preferredFamilyNames", Some("preferredFamilyName"), None),
    ("openTypeNamePreferredSubfamilyName", "preferredSubfamilyNames", Some("preferredSubfamilyName"), None),
    ("openTypeNameWWSFamilyName", "WWSFamilyName", Some("WWSFamilyName"), None),
    ("openTypeNameWWSSubfamilyName", "WWSSubfamilyName", Some("WWSSubfamilyName"), None),
];

/// Code pages, and their bits in the OS/2 table.
#[rustfmt::skip]
pub const CODE_PAGES: [(i64, i64); 31] = [
    (1252, 0), (1250, 1), (1251, 2), (1253, 3), (1254, 4), (1255, 5), (1256, 6), (1257, 7),
    (1258, 8), (874, 16), (932, 17), (936, 18), (949, 19), (950, 20), (1361, 21), (869, 48),
    (866, 49), (865, 50), (864, 51), (863, 52), (862, 53), (861, 54), (860, 55), (857, 56),
    (855, 57), (852, 58), (775, 59), (737, 60), (708, 61), (850, 62), (437, 63),
];

/// The language tags of Glyphs, each with its BCP 47 tag.
const LANGUAGES: &str = "AFK af ARA ar ASM as AZE az BEL be BEN bn BGR bg BRE br CAT ca CSY cs \
    DAN da DEU de ELL el ENG en ESP es-es ETI et EUQ eu FIN fi FLE nl-be FOS fo FRA fr FRI fy \
    GRN kl GUJ gu HAU ha HIN hi HRV hr HUN hu HVE hy HYE hy IRI ga ISL is ITA it IWR he JAN ja \
    JPN ja KAN kn KAT ka KAZ kk KHM km KOK kok KOR ko LAO lo LSB dsb LTH lt LVI lv MAL ml MAR mr \
    MKD mk MLR ml MLY ms MNG mn MTS mt NEP ne NLD nl NOB nb NOR nb ORI or PAN pa PAS ps PLK pl \
    PTG pt-pt PTG-BR pt-br RMS rm ROM ro RUS ru SAN sa SKY sk SLV sl SQI sq SRB sr-latn SVE sv \
    TAM ta TAT tt TEL te THA th TIB bo TRK tr UKR uk URD ur USB hsb UYG ug UZB uz VIT vi WEL cy \
    ZHH zh-hk ZHS zh ZHT zh-tw dflt en default en";

/// The Windows language ID for a language tag of Glyphs.
pub fn language_id(tag: &str) -> Option<u16> {
    let mut words = LANGUAGES.split(' ');
    let mut pairs = std::iter::from_fn(|| words.next().zip(words.next()));
    match pairs.find(|&(known, _)| known == tag).map(|(_, language)| language) {
        // The name table tells these apart from the language's usual ID.
        Some("es-es") => Some(0x0C0A),
        Some("pt-pt") => Some(0x0816),
        Some("pt-br") => Some(0x0416),
        Some("sr-latn") => Some(0x081A),
        None if tag == "MOL" => Some(0x0818),
        language => punchcut_model::windows_language(language?),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_has_an_id() {
        for tag in LANGUAGES.split(' ').step_by(2) {
            assert!(language_id(tag).is_some(), "{tag}");
        }
        assert_eq!(["DEU", "ZHS", "xyz"].map(language_id), [Some(0x407), Some(0x804), None]);
    }
}
