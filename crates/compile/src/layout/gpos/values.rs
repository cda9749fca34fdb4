//! [Value records](https://learn.microsoft.com/typography/opentype/spec/gpos#value-record), and
//! the subtables that adjust single glyphs.

use std::collections::BTreeMap;

use punchcut_model::{Map, Result};

use super::packer::{Metric, Object, ObjectId, Packer, Subtables};
use crate::binary::Put;
use crate::prepare::GlyphId;

/// The x and y placement, and the x and y advance.
pub(in crate::layout) type ValueRecord = [Metric; 4];

pub(super) const X_ADVANCE: u16 = 0x04;
/// The device flag of a field is its own flag, this many bits up.
const DEVICE_SHIFT: usize = 4;
/// What one more subtable costs, with the extension record that leads to it.
const SUBTABLE_BYTES: usize = 20;

/// The flags of the fields that `record` needs.
pub(super) fn format_of(record: &ValueRecord) -> u16 {
    let mut format = 0;
    for (field, metric) in record.iter().enumerate() {
        format |= u16::from(*metric != Metric::default()) << field;
        format |= u16::from(metric.has_device()) << (field + DEVICE_SHIFT);
    }
    format
}

pub(super) fn write_record(
    packer: &mut Packer,
    object: &mut Object,
    format: u16,
    record: &ValueRecord,
) {
    for (field, metric) in record.iter().enumerate() {
        if format & (1 << field) != 0 {
            object.bytes.i16(metric.value);
        }
    }
    for (field, metric) in record.iter().enumerate() {
        if format & (1 << (field + DEVICE_SHIFT)) != 0 {
            object.link(packer.device(*metric));
        }
    }
}

/// A record that many glyphs share gets a subtable of its own. The others are listed by format.
pub(in crate::layout) fn pack_adjustments(
    packer: &mut Packer,
    adjustments: &BTreeMap<GlyphId, ValueRecord>,
) -> Result<Subtables> {
    let mut by_record = Map::<ValueRecord, Vec<(GlyphId, ValueRecord)>>::default();
    for (&glyph, &record) in adjustments {
        by_record.entry(record).or_default().push((glyph, record));
    }
    let (mut groups, mut by_format) = (Vec::new(), BTreeMap::<u16, Vec<_>>::new());
    for (record, alike) in by_record {
        let format = format_of(&record);
        if 2 * format.count_ones() as usize * alike.len() > SUBTABLE_BYTES {
            groups.push(alike);
        } else {
            by_format.entry(format).or_default().extend(alike);
        }
    }
    let mut ids = Vec::new();
    for mut group in groups.into_iter().chain(by_format.into_values()) {
        group.sort_unstable_by_key(|entry| entry.0);
        ids.extend(packer.pack(&group, &write_adjustments)?);
    }
    Ok(Subtables { lookup_type: 1, ids })
}

/// The glyphs are in rising order, and their records have one format.
fn write_adjustments(packer: &mut Packer, entries: &[(GlyphId, ValueRecord)]) -> ObjectId {
    let format = format_of(&entries[0].1);
    let are_alike = entries.iter().all(|entry| entry.1 == entries[0].1);
    let mut subtable = Object::of([if are_alike { 1 } else { 2 }]);
    subtable.link(packer.coverage(&Vec::from_iter(entries.iter().map(|entry| entry.0))));
    subtable.bytes.u16(format);
    if !are_alike {
        subtable.bytes.u16(entries.len() as u16);
    }
    for (_, record) in if are_alike { &entries[..1] } else { entries } {
        write_record(packer, &mut subtable, format, record);
    }
    packer.add(subtable)
}
