//! Single fields of the tables that are one record, read and changed in their bytes.

use punchcut_model::Result;

use super::{Number, Record, Value, read_front, root_name, write};
use crate::fault::fault;

const HEADERS: [&str; 6] = ["head", "hhea", "vhea", "maxp", "OS/2", "post"];

/// The record at the start of a table, and how many bytes it takes.
fn read(tag: &str, data: &[u8]) -> Result<(Record, usize)> {
    if !HEADERS.contains(&tag) {
        return Err(fault(format!("only {} have single fields", HEADERS.join(", "))));
    }
    read_front(root_name(tag), data)
}

fn find<'a>(record: &'a mut Record, name: &str) -> Option<(Number, &'a mut i64)> {
    record.shape.fields.iter().zip(&mut record.fields).find_map(|(field, value)| match value {
        Value::Integer(stored) if field.name == name => Some((field.number()?, stored)),
        Value::Record(inner) => find(inner, name),
        _ => None,
    })
}

fn require<'a>(record: &'a mut Record, name: &str) -> Result<(Number, &'a mut i64)> {
    find(record, name).ok_or_else(|| fault(format!("there is no field '{name}'")))
}

pub(crate) fn field(tag: &str, data: &[u8], name: &str) -> Result<f64> {
    require(&mut read(tag, data)?.0, name).map(|(number, stored)| number.to_real(*stored))
}

pub(crate) fn with_field(tag: &str, data: &[u8], name: &str, value: f64) -> Result<Vec<u8>> {
    let (mut record, size) = read(tag, data)?;
    let (number, stored) = require(&mut record, name)?;
    *stored = number.nearest(value);
    if !value.is_finite() || !number.range().contains(stored) {
        return Err(fault(format!("'{name}' cannot be {value}: it is {}", number.describe())));
    }
    Ok([&write(&record)?, &data[size..]].concat())
}
