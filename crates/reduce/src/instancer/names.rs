//! The names and style attributes of a static font that is cut from a variable one.

use punchcut_model::{Result, Set, round};
use punchcut_tables::Font;
use punchcut_tables::cff::RESERVED_IN_NAMES;
use punchcut_tables::internal::{
    Described, FIRST_OWN_NAME, Fvar, NameRecord, Names, Record, Value, find_name, latin1,
};

use super::location::Location;
use super::{NamedInstance, described};

/// Drops the values of `STAT` that lie elsewhere, and the names that only they and `fvar` use.
pub(super) fn keep_those_at(font: &mut Font, location: &Location) -> Result<()> {
    let fvar = font.table::<Fvar>("fvar")?;
    let instances = fvar
        .instances
        .iter()
        .flat_map(|instance| [Some(instance.name), instance.postscript_name])
        .flatten();
    let mut used = Set::default();
    let mut for_styles: Set<_> = fvar.axes.iter().map(|axis| axis.name).chain(instances).collect();
    if let Some(mut stat) = described(font, "STAT")? {
        for_styles.extend(name_ids(&mut stat));
        let tag = |axis: &Value| latin1(&(axis.get("AxisTag").integer() as u32).to_be_bytes());
        let axes: Vec<_> = stat
            .get("DesignAxisRecord")
            .get("Axis")
            .list()
            .iter()
            .map(|axis| location.on_axis(tag(axis).trim_end()))
            .collect();
        let is_here = |value: &Record, field: &str| {
            let at = axes.get(value.integer("AxisIndex") as usize).copied().flatten();
            at.is_none_or(|at| round(at * 65536.0) as i64 == value.integer(field))
        };
        let applies = |value: &&Record| match value.shape.format {
            2 => is_here(value, "NominalValue"),
            4 => value.records("AxisValueRecord").all(|part| is_here(part, "Value")),
            _ => is_here(value, "Value"),
        };
        let values =
            stat.get("AxisValueArray").get("AxisValue").list().iter().filter_map(Value::record);
        let kept: Vec<_> = values.filter(applies).cloned().collect();
        stat.set("AxisValueCount", kept.len() as i64);
        stat.set(
            "AxisValueArray",
            if kept.is_empty() {
                Value::Null
            } else {
                Record::new("AxisValueArray", 0).with("AxisValue", kept).into()
            },
        );
        used.extend(name_ids(&mut stat));
        font.insert("STAT", Described(stat));
    }
    for tag in ["GSUB", "GPOS"].into_iter().filter(|tag| font.contains(tag)) {
        // A feature may share its name with a style.
        if let Some(features) = font.table::<Described>(tag)?.0.get("FeatureList").record() {
            used.extend(name_ids(&mut features.clone()));
        }
    }
    if font.contains("name") {
        let mut names = Names::clone(&*font.table("name")?);
        names.records.retain(|record| {
            record.id < FIRST_OWN_NAME
                || !for_styles.contains(&record.id)
                || used.contains(&record.id)
        });
        font.insert("name", names);
    }
    Ok(())
}

fn name_ids(table: &mut Record) -> Vec<u16> {
    let mut ids = Vec::new();
    table.visit(&mut |record| {
        let fields = record.shape.fields.iter().zip(&record.fields);
        ids.extend(
            fields
                .filter(|(field, _)| field.name.ends_with("NameID"))
                .map(|(_, id)| id.integer() as u16),
        );
    });
    ids
}

fn family_name(font: &Font) -> String {
    find_name(font, 16).or_else(|| find_name(font, 1)).unwrap_or_default()
}

pub(super) fn postscript_name(font: &Font, style: &str) -> String {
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
