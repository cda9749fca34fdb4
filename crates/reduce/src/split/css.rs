//! The `@font-face` rules for the files of a split font.

use std::collections::BTreeSet;

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::find_name;

use crate::instancer::axes;

/// The width of each width class of `OS/2`, in percent.
const WIDTHS: [f64; 9] = [50.0, 62.5, 75.0, 87.5, 100.0, 112.5, 125.0, 150.0, 200.0];

/// Text as a CSS string, which is safe inside a `<style>` element too.
fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        if character.is_control() || !character.is_ascii() || "\"\\<>".contains(character) {
            out += &format!("\\{:x} ", u32::from(character));
        } else {
            out.push(character);
        }
    }
    out + "\""
}

/// The name of a file as a relative URL.
fn url(file_name: &str) -> String {
    let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    file_name.bytes().map(spell).collect()
}

fn span([least, most]: [f64; 2], unit: &str) -> String {
    if least == most { format!("{least}{unit}") } else { format!("{least}{unit} {most}{unit}") }
}

/// The declarations that say which family and styles a font has.
pub(super) fn style(font: &Font, fallback_name: &str) -> Result<String> {
    let axes = if font.contains("fvar") { axes(font)? } else { Vec::new() };
    let range = |tag: &str| {
        axes.iter().find(|axis| axis.tag == tag).map(|axis| [axis.range[0], axis.range[2]])
    };
    let family = find_name(font, 16).or_else(|| find_name(font, 1));
    let weight = range("wght").unwrap_or([font.field("OS/2", "usWeightClass").unwrap_or(400.0); 2]);
    let width_class = font.field("OS/2", "usWidthClass").unwrap_or(5.0).clamp(1.0, 9.0);
    let width = range("wdth").unwrap_or([WIDTHS[width_class as usize - 1]; 2]);
    let is_italic = font.field("head", "macStyle")? as u16 & 2 != 0;
    let slant = match range("slnt") {
        _ if is_italic => "italic".into(),
        // A font leans to the right with a negative angle, and CSS with a positive one.
        Some([least, most]) => format!("oblique {}", span([0.0 - most, 0.0 - least], "deg")),
        None => "normal".into(),
    };
    Ok(format!(
        "  font-family: {};\n  font-style: {slant};\n  font-weight: {};\n  font-stretch: {};\n",
        quoted(family.as_deref().unwrap_or(fallback_name)),
        span(weight.map(|weight| weight.clamp(1.0, 1000.0)), ""),
        span(width, "%"),
    ))
}

/// The rule for one file.
pub(super) fn font_face(
    range_name: &str,
    style: &str,
    file_name: &str,
    characters: &BTreeSet<u32>,
) -> String {
    let mut ranges = Vec::new();
    for run in Vec::from_iter(characters).chunk_by(|&&a, &&b| a + 1 == b) {
        ranges.push(match run {
            [first, .., last] => format!("U+{first:04X}-{last:04X}"),
            _ => format!("U+{:04X}", run[0]),
        });
    }
    format!(
        "/* {range_name} */\n@font-face {{\n{style}  font-display: swap;\n  \
         src: url(\"{}\") format(\"woff2\");\n  unicode-range: {};\n}}\n",
        url(file_name),
        ranges.join(", "),
    )
}
