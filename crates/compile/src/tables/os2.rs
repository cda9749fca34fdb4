//! The `OS/2` table.

use punchcut_model::{Diagnostic, Result, Value, round};
use punchcut_tables::os2_ranges;
use punchcut_variation::{weight_class, width_class};
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::types::Tag;

use super::axis_default;
use crate::binary::{Table, dump};
use crate::font_info::{Fields, LOWER_OPTICAL_SIZE, UPPER_OPTICAL_SIZE};
use crate::job::Job;
use crate::prepare::Glyphs;

const PREVIEW_AND_PRINT: u128 = 1 << 2;

pub(super) fn table(
    job: &Job<'_>,
    fields: Fields<'_>,
    glyphs: &Glyphs,
    max_context: usize,
) -> Result<Table> {
    let unicode = fields
        .bits("openTypeOS2UnicodeRanges")
        .unwrap_or_else(|| os2_ranges::unicode_ranges(&glyphs.cmap));
    let pages = fields
        .bits("openTypeOS2CodePageRanges")
        .unwrap_or_else(|| os2_ranges::code_pages(&glyphs.cmap));
    let in_16_bits =
        |entry: Option<(&char, _)>| entry.map_or(0xFFFF, |(&c, _)| u32::from(c).min(0xFFFF) as u16);
    let has_optical_size =
        [LOWER_OPTICAL_SIZE, UPPER_OPTICAL_SIZE].iter().any(|key| fields.stated(key).is_some());
    let optical_size = |key| has_optical_size.then(|| fields.whole(key)).transpose();
    let os2 = Os2 {
        x_avg_char_width: average_width(glyphs),
        us_weight_class: axis_default(job, "wght")
            .map_or(fields.whole("openTypeOS2WeightClass"), |w| Ok(weight_class(w)))?,
        us_width_class: axis_default(job, "wdth")
            .map_or(fields.whole("openTypeOS2WidthClass"), |w| Ok(width_class(w)))?,
        fs_type: fields.bits("openTypeOS2Type").unwrap_or(PREVIEW_AND_PRINT) as u16,
        y_subscript_x_size: fields.whole("openTypeOS2SubscriptXSize")?,
        y_subscript_y_size: fields.whole("openTypeOS2SubscriptYSize")?,
        y_subscript_x_offset: fields.whole("openTypeOS2SubscriptXOffset")?,
        y_subscript_y_offset: fields.whole("openTypeOS2SubscriptYOffset")?,
        y_superscript_x_size: fields.whole("openTypeOS2SuperscriptXSize")?,
        y_superscript_y_size: fields.whole("openTypeOS2SuperscriptYSize")?,
        y_superscript_x_offset: fields.whole("openTypeOS2SuperscriptXOffset")?,
        y_superscript_y_offset: fields.whole("openTypeOS2SuperscriptYOffset")?,
        y_strikeout_size: fields.whole("openTypeOS2StrikeoutSize")?,
        y_strikeout_position: fields.whole("openTypeOS2StrikeoutPosition")?,
        s_family_class: i16::from_be_bytes(fields.bytes("openTypeOS2FamilyClass")),
        panose_10: fields.bytes("openTypeOS2Panose"),
        ul_unicode_range_1: unicode as u32,
        ul_unicode_range_2: (unicode >> 32) as u32,
        ul_unicode_range_3: (unicode >> 64) as u32,
        ul_unicode_range_4: (unicode >> 96) as u32,
        ach_vend_id: vendor(job, fields),
        fs_selection: selection(fields),
        us_first_char_index: in_16_bits(glyphs.cmap.first_key_value()),
        us_last_char_index: in_16_bits(glyphs.cmap.last_key_value()),
        s_typo_ascender: fields.whole("openTypeOS2TypoAscender")?,
        s_typo_descender: fields.whole("openTypeOS2TypoDescender")?,
        s_typo_line_gap: fields.whole("openTypeOS2TypoLineGap")?,
        us_win_ascent: fields.whole("openTypeOS2WinAscent")?,
        us_win_descent: fields.whole("openTypeOS2WinDescent")?,
        ul_code_page_range_1: Some(pages as u32),
        ul_code_page_range_2: Some((pages >> 32) as u32),
        sx_height: Some(fields.whole("xHeight")?),
        s_cap_height: Some(fields.whole("capHeight")?),
        us_default_char: Some(0),
        us_break_char: Some(0x20),
        us_max_context: Some(max_context.min(0xFFFF) as u16),
        us_lower_optical_point_size: optical_size(LOWER_OPTICAL_SIZE)?,
        us_upper_optical_point_size: optical_size(UPPER_OPTICAL_SIZE)?,
    };
    dump(b"OS/2", &os2)
}

fn average_width(glyphs: &Glyphs) -> i16 {
    let widths =
        glyphs.iter().map(|(_, drawings)| round(drawings.default().width)).filter(|&w| w > 0.0);
    let (sum, count) = widths.fold((0.0, 0.0), |(sum, count), width| (sum + width, count + 1.0));
    round(sum / f64::max(count, 1.0)) as i16
}

fn vendor(job: &Job<'_>, fields: Fields<'_>) -> Tag {
    let text = fields.text("openTypeOS2VendorID");
    if text.len() > 4 || !text.is_ascii() {
        let message =
            format!("the vendor ID '{text}' is not four ASCII characters, and was cut to fit");
        job.warnings.push(job.in_file(Diagnostic::warning("vendor-id", message), "fontinfo.plist"));
    }
    let mut bytes = text.bytes().filter(u8::is_ascii);
    Tag::from_be_bytes([(); 4].map(|()| bytes.next().unwrap_or(b' ')))
}

fn selection(fields: Fields<'_>) -> SelectionFlags {
    let mut flags =
        SelectionFlags::from_bits_truncate(fields.bits("openTypeOS2Selection").unwrap_or(0) as u16);
    let (bold, italic) = fields.style_link();
    let regular = fields
        .stated("styleMapStyleName")
        .and_then(Value::as_str)
        .is_none_or(|style| style == "regular");
    for (applies, flag) in [
        (bold, SelectionFlags::BOLD),
        (italic, SelectionFlags::ITALIC),
        (regular && !bold && !italic, SelectionFlags::REGULAR),
    ] {
        if applies {
            flags |= flag;
        }
    }
    flags
}
