//! The subtables of `GPOS` that call no other lookup.

use std::collections::BTreeSet;

use punchcut_tables::internal::layout::class_of;
use punchcut_tables::internal::{Record, Value};

use super::contexts::{classes_in, renumber_classes};
use crate::store::device_index;
use crate::subset::glyphs::Renumbering;

/// Says whether anything is left.
pub(super) fn subset(subtable: &mut Record, ids: &Renumbering, hinting: bool) -> bool {
    let is_left = match (subtable.shape.name, subtable.shape.format) {
        ("SinglePos", 1) => ids.coverage(subtable.get_mut("Coverage")),
        ("SinglePos", _) => ids.covered_list(subtable, ["Coverage", "Value"], |_| true),
        ("PairPos", 1) => ids.covered_list(subtable, ["Coverage", "PairSet"], |set| {
            let Some(set) = set.record_mut() else { return false };
            set.retain("PairValueRecord", |pair| ids.glyphs(&mut pair.fields[0]));
            set.integer("PairValueCount") > 0
        }),
        ("PairPos", _) => class_pairs(subtable, ids),
        ("CursivePos", _) => ids.covered_list(subtable, ["Coverage", "EntryExitRecord"], |_| true),
        _ => attachments(subtable, ids),
    };
    if is_left && !hinting {
        subtable.visit(&mut drop_hints);
    }
    match subtable.shape.name {
        "SinglePos" if is_left => simplify_single(subtable),
        "PairPos" if is_left && !hinting => narrow_formats(subtable),
        _ => {}
    }
    is_left
}

/// The items at these places of a list. The places rise.
fn picked(list: Vec<Value>, places: &[i64]) -> Value {
    let items = list.into_iter().zip(0..).filter(|(_, place)| places.binary_search(place).is_ok());
    Value::List(items.map(|(item, _)| item).collect())
}

fn class_pairs(subtable: &mut Record, ids: &Renumbering) -> bool {
    let [rows, columns] = ["Class1Count", "Class2Count"].map(|name| subtable.integer(name));
    let (mut coverage, mut firsts) = (subtable.take("Coverage"), subtable.take("ClassDef1"));
    ids.coverage(&mut coverage);
    ids.classes(&mut firsts);
    let glyphs = coverage.numbers().iter().map(|&glyph| (glyph, class_of(&firsts, glyph)));
    let glyphs: Vec<_> = glyphs.filter(|&(_, class)| class < rows).collect();
    // Only covered glyphs have a first class, so any of the classes can become class 0.
    let kept_rows = Vec::from_iter(glyphs.iter().map(|entry| entry.1).collect::<BTreeSet<_>>());
    let mut firsts =
        Value::Numbers(glyphs.iter().map(|(glyph, class)| glyph << 16 | class).collect());
    renumber_classes(&mut firsts, &kept_rows);
    subtable.set("Coverage", Value::Numbers(glyphs.iter().map(|entry| entry.0).collect()));
    subtable.set("ClassDef1", firsts);

    let seconds = subtable.get_mut("ClassDef2");
    ids.classes(seconds);
    let mut kept_columns = classes_in(seconds);
    kept_columns.retain(|&class| class < columns);
    renumber_classes(seconds, &kept_columns);
    let matrix = picked(subtable.take_list("Class1Record"), &kept_rows);
    subtable.set("Class1Record", matrix);
    for row in subtable.records_mut("Class1Record") {
        let cells = picked(row.take_list("Class2Record"), &kept_columns);
        row.set("Class2Record", cells);
    }
    subtable.set("Class2Count", kept_columns.len() as i64);
    !kept_rows.is_empty() && !kept_columns.is_empty()
}

/// Drops the subtables of class kerning that move nothing.
///
/// Such a subtable still ends the search for its glyphs, so it stays if a later one has any of them.
pub(super) fn drop_idle_class_kerning(lookup: &mut Record) {
    if lookup.records("SubTable").all(|subtable| subtable.shape.name != "PairPos") {
        return;
    }
    let (mut kept, mut later) = (Vec::new(), BTreeSet::<i64>::new());
    for subtable in lookup.take_list("SubTable").into_iter().rev() {
        let glyphs = subtable.get("Coverage").numbers();
        let is_idle = subtable.record().filter(|own| own.shape.format == 2).is_some_and(|own| {
            let mut cells = own.records("Class1Record").flat_map(|row| row.records("Class2Record"));
            own.integer("ValueFormat2") == 0 && cells.all(|cell| used_bits(cell.get("Value1")) == 0)
        });
        if !is_idle || glyphs.iter().any(|glyph| later.contains(glyph)) {
            later.extend(glyphs);
            kept.push(subtable);
        }
    }
    kept.reverse();
    lookup.set("SubTable", Value::List(kept));
}

/// Marks on bases, ligatures or other marks. The three have their fields in the same order.
fn attachments(subtable: &mut Record, ids: &Renumbering) -> bool {
    let [mark_coverage, base_coverage, class_count, Value::Record(marks), Value::Record(bases)] =
        &mut subtable.fields[..]
    else {
        return false;
    };
    let records = ids.covered(mark_coverage, marks.take_list("MarkRecord"), |mark| {
        mark.get("Class").integer() < class_count.integer()
    });
    let classes = Vec::from_iter(
        records.iter().map(|mark| mark.get("Class").integer()).collect::<BTreeSet<_>>(),
    );
    marks.set("MarkRecord", Value::List(records));
    for mark in marks.records_mut("MarkRecord") {
        mark.set("Class", classes.partition_point(|&class| class < mark.integer("Class")) as i64);
    }
    *class_count = (classes.len() as i64).into();

    let list = bases.shape.fields[1].name;
    let records = ids.covered(base_coverage, bases.take_list(list), |base| {
        let mut has_anchor = false;
        base.visit(&mut |row| {
            if matches!(row.shape.name, "BaseRecord" | "Mark2Record" | "ComponentRecord") {
                row.fields[0] = picked(row.take_list(row.shape.fields[0].name), &classes);
                has_anchor |= row.fields[0].list().iter().any(|anchor| !anchor.is_null());
            }
        });
        has_anchor
    });
    let is_left = !records.is_empty();
    bases.set(list, Value::List(records));
    is_left
}

/// Drops the adjustments for single sizes, and the ties of anchors to hinted points.
fn drop_hints(record: &mut Record) {
    if !matches!(record.shape.name, "ValueRecord" | "Anchor") {
        return;
    }
    for field in &mut record.fields {
        if field.record().is_some_and(|device| device_index(device).is_none()) {
            *field = Value::Null;
        }
    }
    if record.shape.name == "Anchor" && record.fields.iter().all(|field| field.record().is_none()) {
        record.reshape("Anchor", 1);
    }
}

/// The bits of a value format that a value record needs.
fn used_bits(value: &Value) -> i64 {
    let fields = value.record().into_iter().flat_map(|record| &record.fields).enumerate();
    fields
        .filter(|(_, field)| field.integer() != 0 || field.record().is_some())
        .map(|(bit, _)| 1 << bit)
        .sum()
}

fn simplify_single(subtable: &mut Record) {
    if let [first, rest @ ..] = subtable.get("Value").list()
        && rest.iter().all(|value| value == first)
    {
        let value = first.clone();
        subtable.reshape("SinglePos", 1);
        subtable.set("Value", value);
    }
    let values = subtable.get("Value");
    let used = values.list().iter().chain([values]).fold(0, |bits, value| bits | used_bits(value));
    subtable.set("ValueFormat", used);
}

fn narrow_formats(subtable: &mut Record) {
    for (format, field) in [("ValueFormat1", "Value1"), ("ValueFormat2", "Value2")] {
        let mut used = 0;
        subtable.inspect(&mut |record| {
            if matches!(record.shape.name, "PairValueRecord" | "Class2Record") {
                used |= used_bits(record.get(field));
            }
        });
        // An empty second format would let the second glyph start the next pair.
        let old = subtable.integer(format);
        subtable.set(format, if used == 0 { old & -old } else { used });
    }
}
