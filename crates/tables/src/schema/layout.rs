//! Reads the records of `GSUB` and `GPOS` whose formats say one thing in several ways.
//!
//! Contextual subtables match by glyph (format 1), class (2) or coverage (3). Those of `GSUB` and
//! `GPOS`, chained or not, differ in the names of their fields. In all of them the last field of a
//! subtable has its sets of rules, that of a set its rules, and that of a rule the lookups it calls.

use super::{Record, Value};

/// The place of the input among the three parts of a context.
pub const INPUT: usize = 1;

/// The list in a record's last field.
pub fn last_list(record: &Record) -> &[Value] {
    record.fields.last().map_or(&[], Value::list)
}

/// The records in the last field of a set of rules or of ligatures, which may be null.
pub fn rules(set: &Value) -> impl Iterator<Item = &Record> {
    set.record().into_iter().flat_map(last_list).filter_map(Value::record)
}

/// The value of a field that the record may lack.
pub fn field_at(record: &Record, field: Option<usize>) -> &Value {
    field.map_or(&Value::Null, |field| &record.fields[field])
}

fn find_fields(record: &Record, names: [&[&str]; 3]) -> [Option<usize>; 3] {
    names.map(|names| names.iter().find_map(|name| record.position(name)))
}

/// Where a rule has what comes before (read backwards), its input after the first glyph, and what
/// comes after.
pub fn sequence_fields(rule: &Record) -> [Option<usize>; 3] {
    find_fields(rule, [&["Backtrack"], &["Input", "Class"], &["LookAhead"]])
}

/// Where a subtable of format 2 has the class definitions for those three.
pub fn class_fields(subtable: &Record) -> [Option<usize>; 3] {
    find_fields(
        subtable,
        [&["BacktrackClassDef"], &["InputClassDef", "ClassDef"], &["LookAheadClassDef"]],
    )
}

/// Where a subtable of format 3 has the lists of coverage tables for those three.
pub fn coverage_fields(subtable: &Record) -> [Option<usize>; 3] {
    find_fields(
        subtable,
        [&["BacktrackCoverage"], &["InputCoverage", "Coverage"], &["LookAheadCoverage"]],
    )
}

/// The class that a class definition gives a glyph.
pub fn class_of(classes: &Value, glyph: i64) -> i64 {
    let entries = classes.numbers();
    entries
        .binary_search_by_key(&glyph, |entry| entry >> 16)
        .map_or(0, |found| entries[found] & 0xFFFF)
}

/// The glyph that stands in for each of those that a single substitution covers.
pub fn single_substitutes(subtable: &Record) -> Vec<Value> {
    if subtable.shape.format == 2 {
        return subtable.get("Substitute").list().into();
    }
    let delta = subtable.integer("DeltaGlyphID");
    subtable
        .get("Coverage")
        .numbers()
        .iter()
        .map(|glyph| ((glyph + delta) & 0xFFFF).into())
        .collect()
}

/// The lookups of a table.
pub fn lookups(table: &Record) -> &[Value] {
    table.get("LookupList").get("Lookup").list()
}

/// The features of a table, each with its tag.
pub fn features(table: &Record) -> &[Value] {
    table.get("FeatureList").get("FeatureRecord").list()
}

/// The subtables of a lookup, through any extension.
pub fn subtables(lookup: &Value) -> impl Iterator<Item = &Record> {
    lookup.get("SubTable").list().iter().filter_map(|subtable| {
        let mut subtable = subtable.record()?;
        while subtable.shape.name.starts_with("Extension") {
            subtable = subtable.get("ExtSubTable").record()?;
        }
        Some(subtable)
    })
}
