//! Contextual subtables, which match by glyph (format 1), class (2) or coverage (3).

use std::collections::BTreeSet;

use punchcut_tables::internal::layout::{
    INPUT, class_fields, class_of, coverage_fields, field_at, last_list, sequence_fields,
};
use punchcut_tables::internal::{Record, Value};

use crate::subset::glyphs::Renumbering;

fn last_name(record: &Record) -> &'static str {
    record.shape.fields.last().map_or("", |field| field.name)
}

/// Says whether anything is left.
pub(super) fn subset(subtable: &mut Record, ids: &Renumbering) -> bool {
    match subtable.shape.format {
        1 => ids.covered_list(subtable, ["Coverage", last_name(subtable)], |set| {
            keep_rules(set, |_, sequence| ids.glyphs(sequence))
        }),
        2 => by_class(subtable, ids),
        _ => subset_coverages(subtable, ids),
    }
}

/// Thins out the lists of coverage tables, and says whether each table still has a glyph.
pub(super) fn subset_coverages(subtable: &mut Record, ids: &Renumbering) -> bool {
    coverage_fields(subtable).into_iter().flatten().all(|field| match &mut subtable.fields[field] {
        Value::List(coverages) => coverages.iter_mut().all(|coverage| ids.coverage(coverage)),
        _ => true,
    })
}

/// Keeps the rules whose three sequences `renumber` accepts, and says whether there are any.
fn keep_rules(set: &mut Value, renumber: impl Fn(usize, &mut Value) -> bool) -> bool {
    let Some(set) = set.record_mut() else { return false };
    set.retain(last_name(set), |rule| {
        let mut fields = sequence_fields(rule).into_iter().enumerate();
        fields
            .all(|(part, field)| field.is_none_or(|field| renumber(part, &mut rule.fields[field])))
    });
    !last_list(set).is_empty()
}

/// Renumbers the classes of a definition by their places in `kept`, and drops all others.
pub(super) fn renumber_classes(classes: &mut Value, kept: &[i64]) {
    let Value::Numbers(entries) = classes else { return };
    entries.retain_mut(|entry| match kept.binary_search(&(*entry & 0xFFFF)) {
        Ok(new @ 1..) => {
            *entry = *entry & !0xFFFF | new as i64;
            true
        }
        _ => false,
    });
}

/// The classes that a definition has, with 0, in rising order.
pub(super) fn classes_in(classes: &Value) -> Vec<i64> {
    let all: BTreeSet<_> =
        classes.numbers().iter().map(|entry| entry & 0xFFFF).chain([0]).collect();
    all.into_iter().collect()
}

fn by_class(subtable: &mut Record, ids: &Renumbering) -> bool {
    if !ids.coverage(subtable.get_mut("Coverage")) {
        return false;
    }
    let fields = class_fields(subtable);
    let kept = fields.map(|field| {
        let Some(classes) = field.map(|field| &mut subtable.fields[field]) else {
            return Vec::new();
        };
        ids.classes(classes);
        let kept = classes_in(classes);
        renumber_classes(classes, &kept);
        kept
    });
    let renumber = |part: usize, sequence: &mut Value| {
        let Value::List(classes) = sequence else { return true };
        classes.iter_mut().all(|class| {
            kept[part]
                .binary_search(&class.integer())
                .inspect(|&new| *class = (new as i64).into())
                .is_ok()
        })
    };
    let input = field_at(subtable, fields[INPUT]);
    let starting: BTreeSet<_> =
        subtable.get("Coverage").numbers().iter().map(|&glyph| class_of(input, glyph)).collect();
    let (mut old_sets, mut sets) = (subtable.take_list(last_name(subtable)), Vec::new());
    for (&old, new) in kept[INPUT].iter().zip(0..) {
        let mut set = old_sets.get_mut(old as usize).map(std::mem::take).unwrap_or_default();
        sets.push(if starting.contains(&new) && keep_rules(&mut set, renumber) {
            set
        } else {
            Value::Null
        });
    }
    while sets.pop_if(|set| set.is_null()).is_some() {}
    subtable.set(last_name(subtable), Value::List(sets));
    !last_list(subtable).is_empty()
}
