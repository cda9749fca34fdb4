//! From records to XML.

use punchcut_model::Result;

use super::number::Spelling;
use super::{FAMILIES, Field, Kind, Number, Record, Target, Value, views};
use crate::converter::Context;
use crate::converters::find_name;
use crate::ttx::XmlWriter;

const LOOKUP_FLAGS: [&str; 5] =
    ["rightToLeft", "ignoreBaseGlyphs", "ignoreLigatures", "ignoreMarks", "useMarkFilteringSet"];

/// Writes a record as an element.
pub(crate) fn to_xml(
    name: &str,
    index: Option<usize>,
    record: &Record,
    xml: &mut XmlWriter,
    context: Context<'_>,
) -> Result<()> {
    let shape = record.shape;
    let format = match shape.fields.first() {
        _ if shape.format_size > 0 => {
            Some(shape.format).filter(|_| views::shows_format(shape.name))
        }
        Some(first) if first.name == "Format" => Some(record.fields[0].integer()),
        _ => None,
    };
    xml.tag(name).with_some("index", index).with_some("Format", format).begin();
    if !shape.label.is_empty() {
        xml.remark(shape.label);
    }
    content_to_xml(record, xml, context)?;
    xml.end();
    Ok(())
}

/// Writes what goes inside a record's element.
pub(crate) fn content_to_xml(
    record: &Record,
    xml: &mut XmlWriter,
    context: Context<'_>,
) -> Result<()> {
    match FAMILIES[record.shape.family].view {
        Some(view) => (view.to_xml)(record, xml, context),
        None => fields_to_xml(record, 0, xml, context),
    }
}

/// Writes the fields from number `first` on.
pub(super) fn fields_to_xml(
    record: &Record,
    first: usize,
    xml: &mut XmlWriter,
    context: Context<'_>,
) -> Result<()> {
    for (field, value) in record.shape.fields.iter().zip(&record.fields).skip(first) {
        match value {
            _ if !field.is_present(&record.fields) => {}
            Value::List(items) if matches!(field.name, "Lookup" | "SubTable") => {
                let items: Vec<_> = items.iter().enumerate().collect();
                xml.each(&items, |xml, &(index, value)| {
                    item(field, Some(index), value, xml, context)
                })?;
            }
            Value::List(items) => {
                items
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, value)| item(field, Some(index), value, xml, context))?;
            }
            _ => item(field, None, value, xml, context)?,
        }
    }
    Ok(())
}

fn item(
    field: &Field,
    index: Option<usize>,
    value: &Value,
    xml: &mut XmlWriter,
    context: Context<'_>,
) -> Result<()> {
    match (field.kind, value) {
        (Kind::Number(number), _) => {
            number_to_xml(field.name, index, number, value.integer(), xml, context)
        }
        (Kind::Value(_), Value::Record(record)) => {
            return value_record(field.name, index, record, xml, context);
        }
        (Kind::Offset(_, Target::Subtable(_) | Target::Parameters(_)), Value::Record(record)) => {
            return to_xml(record.shape.name, index, record, xml, context);
        }
        (_, Value::Record(record)) => return to_xml(field.name, index, record, xml, context),
        (Kind::Offset(_, target), Value::Numbers(numbers)) => {
            views::lists::to_xml(field.name, index, target, numbers, xml, context)
        }
        (_, Value::Numbers(numbers)) => xml
            .tag(field.name)
            .with_some("index", index)
            .with("value", format!("{numbers:?}"))
            .empty(),
        (Kind::Offset(..), _) if index.is_some() => {
            xml.tag(field.name).with_some("index", index).with("empty", 1).empty()
        }
        // Only its element says that a list has a value record of no fields.
        _ if index.is_some() => xml.tag(field.name).with_some("index", index).empty(),
        _ => {}
    }
    Ok(())
}

fn value_record(
    name: &str,
    index: Option<usize>,
    record: &Record,
    xml: &mut XmlWriter,
    context: Context<'_>,
) -> Result<()> {
    let mut tag = xml.tag(name).with_some("index", index);
    for (field, value) in record.shape.fields.iter().zip(&record.fields) {
        if let Value::Integer(number) = *value {
            tag = tag.with(field.name, number);
        }
    }
    if record.fields.iter().all(|value| value.record().is_none()) {
        tag.empty();
        return Ok(());
    }
    tag.begin();
    fields_to_xml(record, 4, xml, context)?;
    xml.end();
    Ok(())
}

fn number_to_xml(
    name: &str,
    index: Option<usize>,
    number: Number,
    stored: i64,
    xml: &mut XmlWriter,
    context: Context<'_>,
) {
    if number.is_count() {
        return xml.comment(&format!("{name}={stored}"));
    }
    let tag = xml.tag(name).with_some("index", index);
    match (number.spelling, number.spell(stored)) {
        (_, Some(text)) => tag.with("value", text),
        (Spelling::Glyph, _) => tag.with("value", context.glyphs().name(stored as u16)),
        (Spelling::VarIndex, _) if stored == *number.range().end() => tag,
        _ => tag.with("value", stored),
    }
    .empty();
    match number.spelling {
        Spelling::Name if stored > 0 => {
            find_name(context.font, stored as u16).iter().for_each(|name| xml.remark(name))
        }
        Spelling::LookupFlag if stored > 0 => {
            let flags = LOOKUP_FLAGS.iter().zip(0..).filter(|(_, bit)| stored >> bit & 1 == 1);
            let class = (stored > 0xFF).then(|| format!("markAttachmentType[{}]", stored >> 8));
            xml.remark(
                &flags.map(|(flag, _)| *flag).chain(class.as_deref()).collect::<Vec<_>>().join(" "),
            );
        }
        _ => {}
    }
}
