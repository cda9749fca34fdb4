//! Reads the `head`, `hhea`, `vhea` and `OS/2` blocks of feature code as font info.

use punchcut_fea::syntax::{FeatureFile, Field};
use punchcut_model::{Info, Value, round};
use punchcut_tables::os2_ranges::code_page_bit;

use super::text::{FeatureCode, Mixture};
use crate::font_info::{LOWER_OPTICAL_SIZE, REVISION, UPPER_OPTICAL_SIZE};
use crate::job::Job;

/// Keywords that take one number.
const NUMBERS: [(&str, &str); 19] = [
    ("FontRevision", REVISION),
    ("CaretOffset", "openTypeHheaCaretOffset"),
    ("Ascender", "openTypeHheaAscender"),
    ("Descender", "openTypeHheaDescender"),
    ("LineGap", "openTypeHheaLineGap"),
    ("VertTypoAscender", "openTypeVheaVertTypoAscender"),
    ("VertTypoDescender", "openTypeVheaVertTypoDescender"),
    ("VertTypoLineGap", "openTypeVheaVertTypoLineGap"),
    ("TypoAscender", "openTypeOS2TypoAscender"),
    ("TypoDescender", "openTypeOS2TypoDescender"),
    ("TypoLineGap", "openTypeOS2TypoLineGap"),
    ("winAscent", "openTypeOS2WinAscent"),
    ("winDescent", "openTypeOS2WinDescent"),
    ("XHeight", "xHeight"),
    ("CapHeight", "capHeight"),
    ("WeightClass", "openTypeOS2WeightClass"),
    ("WidthClass", "openTypeOS2WidthClass"),
    ("LowerOpSize", LOWER_OPTICAL_SIZE),
    ("UpperOpSize", UPPER_OPTICAL_SIZE),
];

/// For each master of the job, the font info that its table blocks set.
pub(super) fn of_masters(
    job: &Job<'_>,
    code: &FeatureCode,
    files: &[FeatureFile<'_>],
) -> Vec<Info> {
    let infos: Vec<_> = files.iter().map(read).collect();
    if let Mixture::Shares(shares) = &code.mixture {
        return vec![blended(&infos, shares)];
    }
    let of_master = |master| code.text_of(master).map(|text| infos[text].clone());
    (0..job.masters.len()).map(|master| of_master(master).unwrap_or_default()).collect()
}

/// The default's values, with each metric that all masters state interpolated.
fn blended(infos: &[Info], shares: &[f64]) -> Info {
    let mut blended = infos[0].clone();
    for (_, key) in NUMBERS.iter().filter(|(keyword, _)| punchcut_fea::is_metric_field(keyword)) {
        let terms = infos.iter().zip(shares).map(|(info, share)| Some(info.number(key)? * share));
        if let Some(sum) = terms.sum::<Option<f64>>() {
            blended.set(key, round(sum));
        }
    }
    blended
}

fn read(file: &FeatureFile<'_>) -> Info {
    let mut info = Info::default();
    for field in &file.tables.fields {
        set(&mut info, field);
    }
    info
}

fn set(info: &mut Info, field: &Field<'_>) {
    let (keyword, numbers) = (field.keyword, || field.numbers.iter().copied());
    let (key, value): (_, Value) = match (keyword, numbers().next()) {
        ("Vendor", _) => ("openTypeOS2VendorID", field.text.into()),
        ("Panose", _) => ("openTypeOS2Panose", numbers().collect()),
        ("UnicodeRange", _) => ("openTypeOS2UnicodeRanges", numbers().collect()),
        ("CodePageRange", _) => {
            let bits = numbers().filter_map(|page| code_page_bit(page as u16));
            ("openTypeOS2CodePageRanges", bits.map(i64::from).collect())
        }
        ("FSType" | "fsType", Some(flags)) => {
            ("openTypeOS2Type", (0..16_i64).filter(|bit| flags as i64 >> bit & 1 == 1).collect())
        }
        ("FamilyClass", Some(class)) => (
            "openTypeOS2FamilyClass",
            (class as u16).to_be_bytes().into_iter().map(i64::from).collect(),
        ),
        (_, Some(number)) => match NUMBERS.iter().find(|entry| entry.0 == keyword) {
            Some(&(_, key)) => (key, number.into()),
            None => return,
        },
        (_, None) => return,
    };
    info.set(key, value);
}
