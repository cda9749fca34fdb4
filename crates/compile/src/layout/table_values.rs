//! Reads the `head`, `hhea`, `vhea` and `OS/2` blocks of feature code as font info.

use fea_rs::{Kind, ParseTree};
use punchcut_model::{Info, Value};
use punchcut_tables::os2_ranges::code_page_bit;

use crate::font_info::{LOWER_OPTICAL_SIZE, REVISION, UPPER_OPTICAL_SIZE};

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

pub(super) fn read(tree: &ParseTree) -> Info {
    let mut info = Info::default();
    let blocks =
        [Kind::HeadTableNode, Kind::HheaTableNode, Kind::VheaTableNode, Kind::Os2TableNode];
    let root = tree.typed_root();
    for block in
        root.statements().filter(|s| blocks.contains(&s.kind())).filter_map(|s| s.as_node())
    {
        let tokens =
            block.iter_tokens().filter(|t| !matches!(t.kind, Kind::Comment | Kind::Whitespace));
        let words: Vec<_> = tokens.map(|token| token.as_str()).collect();
        for statement in words.split(|word| matches!(*word, "{" | "}" | ";")) {
            if let [keyword, arguments @ ..] = statement {
                set(&mut info, keyword, arguments);
            }
        }
    }
    info
}

fn number(word: &str) -> Option<f64> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(f64::from),
        None => word.parse().ok(),
    }
}

fn set(info: &mut Info, keyword: &str, arguments: &[&str]) {
    let numbers = || arguments.iter().filter_map(|word| number(word));
    let (key, value): (_, Value) = match (keyword, numbers().next()) {
        ("Vendor", _) => ("openTypeOS2VendorID", arguments.concat().trim_matches('"').into()),
        ("Panose", _) => ("openTypeOS2Panose", numbers().collect()),
        ("UnicodeRange", _) => ("openTypeOS2UnicodeRanges", numbers().collect()),
        ("CodePageRange", _) => {
            let bits = numbers().filter_map(|page| code_page_bit(page as u16));
            ("openTypeOS2CodePageRanges", bits.map(i64::from).collect())
        }
        ("FSType", Some(flags)) => {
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
