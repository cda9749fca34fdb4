//! The names and style attributes of a font that is cut from a variable one.

use punchcut_model::{Result, Set};
use punchcut_tables::Font;
use punchcut_tables::cff::RESERVED_IN_NAMES;
use punchcut_tables::internal::{Described, NameRecord, Names, Record, Value, find_name};

use super::axes::fixed;
use super::{NamedInstance, range_of};
use crate::names::used_by;
use crate::records::{described, tag_text};

/// The IDs of the names of axes and styles.
pub(super) fn of_styles(font: &Font) -> Result<Set<u16>> {
    used_by(font, &["fvar", "STAT"])
}

/// Drops the values of `STAT` that lie outside the new ranges.
pub(super) fn limit_stat(font: &mut Font, changed: &[(&str, [f64; 3])]) -> Result<()> {
    let Some(mut stat) = described(font, "STAT")? else { return Ok(()) };
    let axes = stat.get("DesignAxisRecord").get("Axis").list();
    let ranges: Vec<_> =
        axes.iter().map(|axis| range_of(changed, &tag_text(axis.get("AxisTag")))).collect();
    let is_within = |value: &Record, field: &str| {
        let range = ranges.get(value.integer("AxisIndex") as usize).copied().flatten();
        range.is_none_or(|[minimum, _, maximum]| {
            (fixed(minimum)..=fixed(maximum)).contains(&value.integer(field))
        })
    };
    let applies = |value: &&Record| match value.shape.format {
        2 => is_within(value, "NominalValue"),
        4 => value.records("AxisValueRecord").all(|part| is_within(part, "Value")),
        _ => is_within(value, "Value"),
    };
    let values =
        stat.get("AxisValueArray").get("AxisValue").list().iter().filter_map(Value::record);
    let kept: Vec<_> = values.filter(applies).cloned().collect();
    stat.set("AxisValueCount", kept.len() as i64);
    stat.take("AxisValueArray");
    if !kept.is_empty() {
        stat.set("AxisValueArray", Record::new("AxisValueArray", 0).with("AxisValue", kept));
    }
    font.insert("STAT", Described(stat));
    Ok(())
}

fn family_name(font: &Font) -> String {
    find_name(font, 16).or_else(|| find_name(font, 1)).unwrap_or_default()
}

/// The PostScript name for a style of the font's family.
pub fn postscript_name(font: &Font, style: &str) -> String {
    let family = find_name(font, 25).unwrap_or_else(|| family_name(font));
    let is_legal = |c: &char| c.is_ascii_graphic() && !RESERVED_IN_NAMES.contains(*c);
    format!("{family}-{style}").chars().filter(is_legal).take(63).collect()
}

/// Sets the names that menus show, and the bits that link regular, bold and italic.
pub(super) fn set_style(font: &mut Font, instance: &NamedInstance) -> Result<()> {
    let family = family_name(font);
    let was_italic = font.field("head", "macStyle")? as u16 & 2 != 0;
    let mut words: Vec<_> =
        instance.style.split_whitespace().filter(|&word| word != "Regular").collect();
    let is_italic = words.pop_if(|word| *word == "Italic").is_some() || was_italic;
    let is_modifier = |word: &&str| ["Semi", "Demi", "Extra", "Ultra"].contains(word);
    let is_bold = !words.iter().rev().nth(1).is_some_and(is_modifier)
        && words.pop_if(|word| *word == "Bold").is_some();
    let linked_style = ["Regular", "Bold", "Italic", "Bold Italic"]
        [usize::from(is_bold) + 2 * usize::from(is_italic)];
    let linked_family = [&[&*family], &words[..]].concat().join(" ");
    let postscript_name = &instance.postscript_name;
    let unique = find_name(font, 3)
        .zip(find_name(font, 6))
        .filter(|(unique, earlier)| unique.contains(earlier));
    let unique = unique.map_or(postscript_name.clone(), |(unique, earlier)| {
        unique.replace(&earlier, postscript_name)
    });
    let full_name = format!("{family} {}", instance.style);
    let mut texts = vec![
        (1, &*linked_family),
        (2, linked_style),
        (3, &unique),
        (4, &full_name),
        (6, postscript_name),
    ];
    if !words.is_empty() {
        texts.extend([(16, &*family), (17, &instance.style)]);
    }

    let mut names = Names::clone(&*font.table("name")?);
    let english = names
        .records
        .iter()
        .filter(|record| record.id == 1 && matches!(record.locale, [1, _, 0] | [3, _, 0x409]));
    let locales: Set<_> = english.map(|record| record.locale).chain([[3, 1, 0x409]]).collect();
    // Other languages would go on naming the default style.
    names.records.retain(|record| !matches!(record.id, 1..=4 | 6 | 16 | 17 | 25));
    names.records.extend(locales.iter().flat_map(|&locale| {
        texts.iter().filter_map(move |&(id, text)| NameRecord::new(locale, id, text))
    }));
    font.insert("name", names);

    let (bold, italic) = (u16::from(is_bold), u16::from(is_italic));
    let selection = italic | bold << 5 | u16::from(!is_bold && !is_italic) << 6;
    for (table, field, mask, bits) in
        [("head", "macStyle", 0b11, bold | italic << 1), ("OS/2", "fsSelection", 0x61, selection)]
    {
        if let Ok(earlier) = font.field(table, field) {
            font.set_field(table, field, (earlier as u16 & !mask | bits).into())?;
        }
    }
    Ok(())
}
