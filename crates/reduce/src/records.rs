//! Access to the tables that the schema describes, as trees of records.

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Record, Value, in_table, latin1, read_record};

/// A copy of a described table, if the font has it.
pub(crate) fn described(font: &Font, tag: &str) -> Result<Option<Record>> {
    if let Some(table) = font.changed::<Described>(tag) {
        return Ok(Some(table.0.clone()));
    }
    if !font.contains(tag) {
        return Ok(None);
    }
    read_record(tag, &font.data(tag)?).map(Some).map_err(in_table(tag))
}

/// Takes a field that only some kinds of record have.
pub(crate) fn take_if_present(record: &mut Record, name: &str) -> Value {
    record.position(name).map_or(Value::Null, |_| record.take(name))
}

/// The tag in a field, without the spaces that pad it.
pub(crate) fn tag_text(value: &Value) -> String {
    latin1(&(value.integer() as u32).to_be_bytes()).trim_end().into()
}
