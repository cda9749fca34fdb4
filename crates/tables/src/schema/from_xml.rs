//! From XML to records.

use punchcut_model::{Result, limits};

use super::number::Spelling;
use super::read::{delta_sizes, device_layout};
use super::{
    FAMILIES, Family, Field, Kind, Number, Record, SHARED, Shape, Shared, Source, Target, Value,
    subtable_names, views,
};
use crate::converter::Context;
use crate::converters::Fvar;
use crate::fault::each_index;
use crate::ttx::{Element, parse_integer};

/// Reads an element as the record `name`.
pub(crate) fn from_xml(name: &str, element: Element<'_>, context: Context<'_>) -> Result<Record> {
    Parser::new(context).record(Family::named(name), element)
}

/// Like [`from_xml`], and leaves the children called `others` to the caller.
pub(crate) fn from_xml_without(
    name: &str,
    others: &[&str],
    element: Element<'_>,
    context: Context<'_>,
) -> Result<Record> {
    let children = element.children().filter(|child| !others.contains(&child.name()));
    Parser::new(context).fields(&Family::named(name).shapes[0], element, children)
}

#[derive(Clone)]
pub(super) struct Parser<'a> {
    pub context: Context<'a>,
    shared: Shared,
    /// For each shared count, what the lists that it counts have made it so far.
    counts: [Option<i64>; SHARED.len()],
    depth: usize,
}

impl<'a> Parser<'a> {
    fn new(context: Context<'a>) -> Self {
        Self { context, shared: Shared::default(), counts: Default::default(), depth: 0 }
    }

    pub fn record(&mut self, family: &'static Family, element: Element<'_>) -> Result<Record> {
        if let Some(view) = family.view {
            return (view.from_xml)(element, self);
        }
        let shape = match &family.shapes[..] {
            [only] if only.format_size == 0 || element.attribute("Format").is_none() => only,
            _ => element
                .parsed("Format", "a known format", |text| family.shape(parse_integer(text)?))?,
        };
        self.fields(shape, element, element.children())
    }

    pub fn fields<'e>(
        &mut self,
        shape: &'static Shape,
        element: Element<'e>,
        children: impl Iterator<Item = Element<'e>>,
    ) -> Result<Record> {
        let mut record = Record::blank(shape);
        shape
            .fields
            .iter()
            .filter_map(|field| field.shared)
            .for_each(|index| self.counts[index] = None);
        if shape.name == "LookupList" {
            let (lookups, field) = (element.each("Lookup", Ok)?, &shape.fields[1]);
            let read = |index| self.clone().item(field, lookups[index], &mut []);
            record.set("Lookup", each_index(lookups.len(), read)?);
            return Ok(record);
        }
        for child in children {
            self.set(&mut record, child)?;
        }
        self.complete(&mut record, element).map(|()| record)
    }

    /// Reads one child of a record's element into its field.
    pub fn set(&mut self, record: &mut Record, child: Element<'_>) -> Result<()> {
        let index = self.field_for(record.shape, child)?;
        let field = &record.shape.fields[index];
        if field.number().is_some_and(Number::is_count) {
            return Ok(());
        }
        let value = self.item(field, child, &mut record.fields)?;
        self.shared.note(field, &value);
        match &mut record.fields[index] {
            Value::List(items) => items.push(value),
            slot if field.length.is_some() => *slot = Value::List(vec![value]),
            slot => *slot = value,
        }
        Ok(())
    }

    fn field_for(&self, shape: &Shape, child: Element<'_>) -> Result<usize> {
        // Older dumps have these names.
        let name = match (shape.name, child.name()) {
            ("OS_2", "usMaxContex") => "usMaxContext",
            ("OS_2", "fsFirstCharIndex") => "usFirstCharIndex",
            ("OS_2", "fsLastCharIndex") => "usLastCharIndex",
            ("vhea", "reserved0") => "caretOffset",
            (_, name) => name,
        };
        let takes = |field: &Field| match field.kind {
            _ if field.name == name => true,
            Kind::Offset(_, Target::Subtable(_)) => {
                subtable_names(self.context.tag).contains(&name)
            }
            Kind::Offset(_, Target::Parameters(_)) => {
                name.starts_with(field.name) && FAMILIES.contains_key(name)
            }
            _ => false,
        };
        shape.fields.iter().position(takes).ok_or_else(|| child.unexpected())
    }

    fn item(&mut self, field: &Field, element: Element<'_>, own: &mut [Value]) -> Result<Value> {
        Ok(match field.kind {
            Kind::Number(number) => Value::Integer(self.number(number, element, "value")?),
            Kind::Inline(family) => self.record(&FAMILIES[family], element)?.into(),
            Kind::Offset(..) if element.integer_or("empty", 0_i64)? != 0 => Value::Null,
            Kind::Offset(_, target) => self.target(target, element, own)?,
            Kind::Value(format) => self.value_record(self.shared.get(format, own), element)?.into(),
            Kind::Deltas | Kind::Row => {
                Value::Numbers(element.parsed("value", "a list such as [1, -2]", |text| {
                    let items =
                        text.trim().strip_prefix('[')?.strip_suffix(']')?.split(',').map(str::trim);
                    items.filter(|item| !item.is_empty()).map(parse_integer).collect()
                })?)
            }
        })
    }

    pub fn number(&self, number: Number, element: Element<'_>, attribute: &str) -> Result<i64> {
        match number.spelling {
            Spelling::Glyph => Ok(element.glyph(attribute, self.context.glyphs())?.into()),
            Spelling::VarIndex if element.attribute(attribute).is_none() => {
                Ok(*number.range().end())
            }
            _ => match number.parse(&element.required(attribute)?) {
                Some(stored) => Ok(stored),
                None => element.parsed(attribute, &number.describe(), |_| None),
            },
        }
    }

    fn target(&mut self, target: Target, element: Element<'_>, own: &mut [Value]) -> Result<Value> {
        let family = match target {
            Target::Family(family) => &FAMILIES[family],
            Target::Subtable(_) | Target::Parameters(_) => match FAMILIES.get(element.name()) {
                Some(family) => family,
                None if element.children().next().is_none() => return Ok(Value::Null),
                None => return Err(element.unexpected()),
            },
            _ => return views::lists::from_xml(target, element, self.context).map(Value::Numbers),
        };
        if self.depth == limits::SUBTABLE_DEPTH {
            return Err(
                element.fault(format!("subtables nest over {} deep", limits::SUBTABLE_DEPTH))
            );
        }
        if let Target::Subtable(Source::Own(field)) = target {
            let names = subtable_names(self.context.tag);
            let kind = 1 + names.iter().take_while(|&&name| name != element.name()).count() as i64;
            if !own[field].is_null() && own[field].integer() != kind {
                let stated = own[field].integer();
                return Err(element.fault(format!(
                    "<{}> is of lookup type {kind}, and not {stated}",
                    element.name()
                )));
            }
            own[field] = kind.into();
        }
        self.depth += 1;
        let record = self.record(family, element)?;
        self.depth -= 1;
        Ok(record.into())
    }

    fn value_record(&mut self, format: i64, element: Element<'_>) -> Result<Record> {
        let mut record = Record::blank(&Family::named("ValueRecord").shapes[0]);
        for name in element.attribute_names().filter(|&name| name != "index") {
            let unknown = || element.fault(format!("<{}> cannot have '{name}'", element.name()));
            let bit = record.position(name).filter(|&bit| bit < 4).ok_or_else(unknown)?;
            record.fields[bit] = i64::from(element.integer::<i16>(name)?).into();
        }
        for child in element.children() {
            let bit = record
                .position(child.name())
                .filter(|&bit| bit >= 4)
                .ok_or_else(|| child.unexpected())?;
            record.fields[bit] = self.item(&record.shape.fields[bit], child, &mut [])?;
        }
        for (bit, (field, value)) in record.shape.fields.iter().zip(&mut record.fields).enumerate()
        {
            if format >> bit & 1 == 0 {
                self.leave_out(field, value, element, "the value format");
            }
        }
        Ok(record)
    }

    fn leave_out(&self, field: &Field, value: &mut Value, element: Element<'_>, cause: &str) {
        if !matches!(std::mem::take(value), Value::Null | Value::Integer(0)) {
            let message = format!(
                "{} in <{}> is left out, since {cause} has no room for it",
                field.name,
                element.name()
            );
            element.warn(self.context.tag, "ttx-field-left-out", message);
        }
    }

    /// Fills in the counts, and checks that nothing is missing.
    fn complete(&mut self, record: &mut Record, element: Element<'_>) -> Result<()> {
        for (index, field) in record.shape.fields.iter().enumerate() {
            if !field.is_present(&record.fields) {
                self.leave_out(
                    field,
                    &mut record.fields[index],
                    element,
                    "its version or its flags",
                );
            } else if let Some((count, more)) = field.length {
                let Value::List(items) = &mut record.fields[index] else {
                    record.fields[index] = Value::List(Vec::new());
                    self.count(record, field, count, -more, element)?;
                    continue;
                };
                if field.is_sorted {
                    items
                        .sort_by_key(|item| item.record().map(|record| record.fields[0].integer()));
                }
                let needed = items.len() as i64 - more;
                self.count(record, field, count, needed, element)?;
            } else if record.fields[index].is_null() {
                match field.kind {
                    Kind::Number(number) if number.is_count() => {}
                    Kind::Number(number) if number.spelling == Spelling::VarIndex => {
                        record.fields[index] = (*number.range().end()).into()
                    }
                    Kind::Offset(..) | Kind::Value(_) => {}
                    _ => return Err(element.lacks(field.name)),
                }
            }
        }
        for (field, value) in record.shape.fields.iter().zip(&mut record.fields) {
            if let Some(index) =
                field.shared.filter(|_| field.number().is_some_and(Number::is_count))
            {
                let axes = || Some(self.context.font.table::<Fvar>("fvar").ok()?.axes.len() as i64);
                *value = self.counts[index]
                    .or_else(|| axes().filter(|_| field.name == "RegionAxisCount"))
                    .unwrap_or(0)
                    .into();
            }
        }
        match record.shape.name {
            "VarData" => fit_rows(record, element),
            "Device" => check_device(record, element),
            _ => Ok(()),
        }
    }

    /// Makes the count of `list` what it needs, unless that is known to be something else.
    fn count(
        &mut self,
        record: &mut Record,
        list: &Field,
        count: Source,
        needed: i64,
        element: Element<'_>,
    ) -> Result<()> {
        let (name, known) = match count {
            Source::Own(index) => {
                let known = std::mem::replace(&mut record.fields[index], needed.into());
                (record.shape.fields[index].name, (!known.is_null()).then(|| known.integer()))
            }
            Source::Shared(index) if SHARED[index].ends_with("Count") => {
                (SHARED[index], self.counts[index].replace(needed))
            }
            Source::Shared(index) => (SHARED[index], Some(self.shared.0[index])),
        };
        match known.filter(|&known| known != needed) {
            Some(known) => Err(element.fault(format!(
                "the <{}> elements of <{}> make {name} {needed}, and it is {known}",
                list.name,
                element.name()
            ))),
            None => Ok(()),
        }
    }
}

fn fits(number: i64, bits: usize) -> bool {
    matches!(number >> (bits - 1), -1 | 0)
}

/// Widens the columns of variation data if a delta has outgrown its own.
fn fit_rows(data: &mut Record, element: Element<'_>) -> Result<()> {
    let regions = data.integer("VarRegionCount");
    for layout in [data.integer("NumShorts"), regions, regions | 0x8000] {
        data.set("NumShorts", layout);
        let rows = || data.get("Item").list().iter().map(Value::numbers);
        if let Some(row) = rows().position(|row| row.len() as i64 != regions) {
            let place = element.all("Item").nth(row).unwrap_or(element);
            return Err(
                place.fault(format!("<Item> needs one delta for each of the {regions} regions"))
            );
        }
        if rows().all(|row| {
            delta_sizes(&data.fields).zip(row).all(|(size, &delta)| fits(delta, 8 * size))
        }) {
            return Ok(());
        }
    }
    Err(element.fault("a delta exceeds 32 bits"))
}

fn check_device(device: &Record, element: Element<'_>) -> Result<()> {
    let ((count, bits), deltas) = (device_layout(&device.fields), device.get("DeltaValue"));
    if deltas.is_null()
        || (deltas.numbers().len() == count
            && deltas.numbers().iter().all(|&delta| fits(delta, bits)))
    {
        return Ok(());
    }
    Err(element
        .fault(format!("<DeltaValue> needs {count} numbers of {bits} bits, one for each size")))
}
