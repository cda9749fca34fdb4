//! The names and metrics of a compiled font.

use punchcut_model::{Dict, Info, Value};
use write_fonts::read::{FontRef, ReadError, TableProvider};

use super::table;

/// An info key, and the offset of its value in a table.
type Field = (&'static str, usize);

/// The info that is a 16-bit number, by table.
#[rustfmt::skip]
const NUMBERS: [(&[u8; 4], &[Field]); 5] = [
    (b"head", &[("unitsPerEm", 18), ("openTypeHeadLowestRecPPEM", 46)]),
    (b"hhea", &[
        ("openTypeHheaAscender", 4), ("openTypeHheaDescender", 6), ("openTypeHheaLineGap", 8),
        ("openTypeHheaCaretSlopeRise", 18), ("openTypeHheaCaretSlopeRun", 20),
        ("openTypeHheaCaretOffset", 22),
    ]),
    (b"vhea", &[
        ("openTypeVheaVertTypoAscender", 4), ("openTypeVheaVertTypoDescender", 6),
        ("openTypeVheaVertTypoLineGap", 8), ("openTypeVheaCaretSlopeRise", 18),
        ("openTypeVheaCaretSlopeRun", 20), ("openTypeVheaCaretOffset", 22),
    ]),
    (b"post", &[("postscriptUnderlinePosition", 8), ("postscriptUnderlineThickness", 10)]),
    (b"OS/2", &[
        ("openTypeOS2WeightClass", 4), ("openTypeOS2WidthClass", 6),
        ("openTypeOS2SubscriptXSize", 10), ("openTypeOS2SubscriptYSize", 12),
        ("openTypeOS2SubscriptXOffset", 14), ("openTypeOS2SubscriptYOffset", 16),
        ("openTypeOS2SuperscriptXSize", 18), ("openTypeOS2SuperscriptYSize", 20),
        ("openTypeOS2SuperscriptXOffset", 22), ("openTypeOS2SuperscriptYOffset", 24),
        ("openTypeOS2StrikeoutSize", 26), ("openTypeOS2StrikeoutPosition", 28),
        ("openTypeOS2TypoAscender", 68), ("openTypeOS2TypoDescender", 70), ("ascender", 68),
        ("descender", 70), ("openTypeOS2TypoLineGap", 72), ("openTypeOS2WinAscent", 74),
        ("openTypeOS2WinDescent", 76), ("xHeight", 86), ("capHeight", 88),
    ]),
];

/// Info keys by name ID.
#[rustfmt::skip]
const NAMES: [(u16, &str); 21] = [
    (0, "copyright"), (1, "styleMapFamilyName"), (1, "familyName"), (2, "styleName"),
    (3, "openTypeNameUniqueID"), (5, "openTypeNameVersion"), (6, "postscriptFontName"),
    (7, "trademark"), (8, "openTypeNameManufacturer"), (9, "openTypeNameDesigner"),
    (10, "openTypeNameDescription"), (11, "openTypeNameManufacturerURL"),
    (12, "openTypeNameDesignerURL"), (13, "openTypeNameLicense"), (14, "openTypeNameLicenseURL"),
    (16, "familyName"), (17, "styleName"), (18, "openTypeNameCompatibleFullName"),
    (19, "openTypeNameSampleText"), (21, "openTypeNameWWSFamilyName"),
    (22, "openTypeNameWWSSubfamilyName"),
];

const ENGLISH: u16 = 0x409;

/// The numbers of the bits that are set in `words`, the lowest of the first word being 0.
fn bits(words: &[u32]) -> Value {
    (0..32 * words.len() as i64)
        .filter(|bit| words[*bit as usize / 32] >> (bit % 32) & 1 == 1)
        .collect()
}

fn dict<const N: usize>(entries: [(&str, Value); N]) -> Value {
    entries.into_iter().map(|(key, value)| (key.into(), value)).collect::<Dict>().into()
}

pub fn read(binary: &FontRef<'_>) -> Result<Info, ReadError> {
    let mut info = Info::default();
    for (tag, fields) in NUMBERS {
        for &(key, offset) in fields {
            if let Some(number) =
                table(binary, tag).and_then(|data| data.read_at::<i16>(offset).ok())
            {
                info.set(key, i64::from(number));
            }
        }
    }
    let head = binary.head()?;
    let thousandths = (head.font_revision().to_f64() * 1000.0).round().max(0.0) as i64;
    info.set("versionMajor", thousandths / 1000);
    info.set("versionMinor", thousandths % 1000);
    let style = usize::from(head.mac_style().bits() & 3);
    info.set("styleMapStyleName", ["regular", "bold", "italic", "bold italic"][style]);
    if let Ok(post) = binary.post() {
        info.set("italicAngle", (post.italic_angle().to_f64() * 1e5).round() / 1e5);
        info.set("postscriptIsFixedPitch", post.is_fixed_pitch() != 0);
    }
    if let Ok(os2) = binary.os2() {
        info.set("openTypeOS2Type", bits(&[os2.fs_type().into()]));
        // The bits for regular, bold and italic follow from the style.
        info.set("openTypeOS2Selection", bits(&[u32::from(os2.fs_selection().bits() & 0x39E)]));
        info.set(
            "openTypeOS2VendorID",
            String::from_utf8_lossy(&os2.ach_vend_id().to_be_bytes()).replace('\0', " "),
        );
        info.set(
            "openTypeOS2Panose",
            os2.panose_10().iter().map(|&digit| i64::from(digit)).collect::<Value>(),
        );
        info.set(
            "openTypeOS2FamilyClass",
            Value::from_iter(os2.s_family_class().to_be_bytes().map(i64::from)),
        );
        let ranges = [
            os2.ul_unicode_range_1(),
            os2.ul_unicode_range_2(),
            os2.ul_unicode_range_3(),
            os2.ul_unicode_range_4(),
        ];
        info.set("openTypeOS2UnicodeRanges", bits(&ranges));
        if let Some(pages) = os2.ul_code_page_range_1().zip(os2.ul_code_page_range_2()) {
            info.set("openTypeOS2CodePageRanges", bits(&<[u32; 2]>::from(pages)));
        }
    }
    if let Ok(gasp) = binary.gasp() {
        let records = gasp.gasp_ranges().iter().map(|range| {
            let behaviour = bits(&[range.range_gasp_behavior().bits().into()]);
            dict([
                ("rangeMaxPPEM", i64::from(range.range_max_ppem()).into()),
                ("rangeGaspBehavior", behaviour),
            ])
        });
        info.set("openTypeGaspRangeRecords", records.collect::<Value>());
    }
    add_names(&mut info, binary);
    Ok(info)
}

/// Each name as its ID, platform, encoding and language, and its text.
fn names(binary: &FontRef<'_>) -> Vec<([u16; 4], String)> {
    let Ok(table) = binary.name() else { return Vec::new() };
    let entries = table.name_record().iter().filter_map(|record| {
        let ids = [
            record.name_id().to_u16(),
            record.platform_id(),
            record.encoding_id(),
            record.language_id(),
        ];
        Some((
            ids,
            record.string(table.string_data()).ok()?.chars().filter(|&c| c != '\0').collect(),
        ))
    });
    entries.collect()
}

/// A name in English, from Windows if it has one.
fn english_name(binary: &FontRef<'_>, id: u16) -> Option<String> {
    let english =
        names(binary).into_iter().filter(|(ids, _)| ids[0] == id && [0, ENGLISH].contains(&ids[3]));
    english.max_by_key(|(ids, _)| ids[1]).map(|(_, text)| text)
}

fn add_names(info: &mut Info, binary: &FontRef<'_>) {
    for (id, key) in NAMES {
        english_name(binary, id).into_iter().for_each(|text| info.set(key, text));
    }
    let text = |key| info.text(key).unwrap_or_default();
    let follows_from_info = |[id, _, _, language]: [u16; 4], name: &str| match id {
        _ if language != ENGLISH => false,
        2 => name.to_lowercase() == text("styleMapStyleName"),
        4 => name == format!("{} {}", text("familyName"), text("styleName")),
        _ => NAMES.iter().any(|known| known.0 == id),
    };
    let others = names(binary)
        .into_iter()
        .filter(|(ids, name)| ids[0] < 256 && ids[1] == 3 && !follows_from_info(*ids, name));
    let record = |(ids, name): ([u16; 4], String)| {
        let [id, platform, encoding, language] = ids.map(|id| i64::from(id).into());
        dict([
            ("nameID", id),
            ("platformID", platform),
            ("encodingID", encoding),
            ("languageID", language),
            ("string", name.into()),
        ])
    };
    let records: Vec<_> = others.map(record).collect();
    if !records.is_empty() {
        info.set("openTypeNameRecords", Value::Array(records));
    }
}
