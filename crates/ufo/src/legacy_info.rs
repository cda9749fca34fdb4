//! Font info in UFO 1, which has other keys, and UFO 2, which has looser numbers.

use punchcut_model::info_schema::{self, Rule};
use punchcut_model::{Name, Value};

use super::UfoVersion;

/// The UFO 1 name of each key that was renamed, and its name now.
const RENAMED: [(&str, &str); 26] = [
    ("createdBy", "openTypeNameManufacturer"),
    ("defaultWidth", "postscriptDefaultWidthX"),
    ("designer", "openTypeNameDesigner"),
    ("designerURL", "openTypeNameDesignerURL"),
    ("fondID", "macintoshFONDFamilyID"),
    ("fondName", "macintoshFONDName"),
    ("fontName", "postscriptFontName"),
    ("fontStyle", "styleMapStyleName"),
    ("fullName", "postscriptFullName"),
    ("license", "openTypeNameLicense"),
    ("licenseURL", "openTypeNameLicenseURL"),
    ("menuName", "styleMapFamilyName"),
    ("msCharSet", "postscriptWindowsCharacterSet"),
    ("notice", "openTypeNameDescription"),
    ("otFamilyName", "openTypeNamePreferredFamilyName"),
    ("otMacName", "openTypeNameCompatibleFullName"),
    ("otStyleName", "openTypeNamePreferredSubfamilyName"),
    ("slantAngle", "postscriptSlantAngle"),
    ("ttUniqueID", "openTypeNameUniqueID"),
    ("ttVendor", "openTypeOS2VendorID"),
    ("ttVersion", "openTypeNameVersion"),
    ("uniqueID", "postscriptUniqueID"),
    ("vendorURL", "openTypeNameManufacturerURL"),
    ("weightName", "postscriptWeightName"),
    ("weightValue", "openTypeOS2WeightClass"),
    ("widthName", "openTypeOS2WidthClass"),
];

/// For the keys whose values changed too: each UFO 1 value and its value now, preferred ones first.
fn recoded(key: &str) -> Vec<(Value, Value)> {
    match key {
        "styleMapStyleName" => {
            [(64, "regular"), (1, "italic"), (32, "bold"), (33, "bold italic"), (0, "regular")]
                .map(|(bits, name)| (Value::Integer(bits), name.into()))
                .into()
        }
        "openTypeOS2WidthClass" => {
            let names = "Ultra-condensed,Extra-condensed,Condensed,Semi-condensed,Medium (normal),\
                Semi-expanded,Expanded,Extra-expanded,Ultra-expanded";
            let aliases = ["Normal", "All", "medium", "Medium"].map(|name| (name, 5));
            let all = names.split(',').zip(1..).chain(aliases);
            all.map(|(name, class)| (name.into(), Value::Integer(class))).collect()
        }
        "postscriptWindowsCharacterSet" => {
            let sets = [
                0, 1, 2, 77, 128, 129, 130, 134, 136, 161, 162, 163, 177, 178, 186, 200, 204, 222,
                238, 255,
            ];
            sets.into_iter().map(Value::Integer).zip((1..).map(Value::Integer)).collect()
        }
        _ => Vec::new(),
    }
}

/// An entry as UFO 3 has it, unless it only says that there is no value.
pub(super) fn upgrade(
    version: UfoVersion,
    mut key: &str,
    mut value: Value,
) -> Option<(Name, Value)> {
    if version == UfoVersion::V3 {
        return Some((key.into(), value));
    }
    if version == UfoVersion::V1 {
        value = value.as_number().map_or(value, Value::number);
        if key == "weightValue" && value == Value::Integer(-1) {
            return None;
        }
        if let Some((_, new_key)) = RENAMED.iter().find(|(old, _)| *old == key) {
            key = new_key;
            value =
                recoded(key).into_iter().find(|pair| pair.0 == value).map_or(value, |pair| pair.1);
        }
    }
    if let (Some(number), Some(rule)) = (value.as_number(), info_schema::rule(key)) {
        match rule {
            Rule::Integer => value = Value::number(number.round_ties_even()),
            Rule::Count => value = Value::number(number.round_ties_even().abs()),
            Rule::Size => value = Value::number(number.abs()),
            _ => {}
        }
    }
    Some((key.into(), value))
}

/// A UFO 3 entry as `version` has it, unless that has no place for it.
pub(super) fn downgrade(version: UfoVersion, key: &str, value: &Value) -> Option<(Name, Value)> {
    if info_schema::first_version(key).is_some_and(|first| first > version as u8) {
        return None;
    }
    let renamed = RENAMED.iter().find(|(_, new)| version == UfoVersion::V1 && *new == key);
    let Some((old_key, _)) = renamed else { return Some((key.into(), value.clone())) };
    let old_value = recoded(key).into_iter().find(|pair| pair.1 == *value);
    Some(((*old_key).into(), old_value.map_or_else(|| value.clone(), |pair| pair.0)))
}
