//! Pair adjustment subtables.

use punchcut_model::{Map, Result};

use super::packer::{Metric, Object, ObjectId, Packer, Subtables};
use crate::binary::Put;
use crate::prepare::GlyphId;

const X_PLACEMENT: u16 = 0x01;
const X_ADVANCE: u16 = 0x04;
/// The device flag of a field is its own flag, this many bits up.
const DEVICE_SHIFT: u16 = 4;
/// Pairs are first cut into runs of this many, since most such runs fit a subtable.
const PAIRS_PER_RUN: usize = 6000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::layout) struct Kern {
    pub amount: Metric,
    /// Right-to-left text needs the first glyph moved as well as its advance changed.
    pub right_to_left: bool,
}

pub(in crate::layout) type GlyphPair = (GlyphId, GlyphId, Kern);

/// A first class, and its kerning against second classes, given by index.
pub(in crate::layout) struct ClassRow<'a> {
    pub glyphs: &'a [GlyphId],
    pub kerns: Vec<(usize, Kern)>,
}

/// The subtables for pairs in glyph order, and then for classes, which they thus override.
pub(in crate::layout) fn pack_kerning(
    packer: &mut Packer,
    pairs: &[GlyphPair],
    rows: &[ClassRow<'_>],
    second_classes: &[&[GlyphId]],
) -> Result<Subtables> {
    let mut ids = Vec::new();
    let mut rest = pairs;
    while !rest.is_empty() {
        // Ending a run where the first glyph changes lets the members of a class share one set.
        let last = rest[rest.len().min(PAIRS_PER_RUN) - 1].0;
        let run;
        (run, rest) = rest.split_at(rest.partition_point(|pair| pair.0 <= last));
        ids.extend(packer.pack(run, &write_glyph_pairs)?);
    }
    if !rows.is_empty() {
        ids.extend(packer.pack(rows, &|packer, rows| write_classes(packer, rows, second_classes))?);
    }
    Ok(Subtables { lookup_type: 2, ids })
}

fn value_format(kerns: impl Iterator<Item = Kern>) -> u16 {
    kerns.fold(X_ADVANCE, |format, kern| {
        let fields = X_ADVANCE | if kern.right_to_left { X_PLACEMENT } else { 0 };
        format | fields | if kern.amount.deltas.is_some() { fields << DEVICE_SHIFT } else { 0 }
    })
}

fn write_value(packer: &mut Packer, object: &mut Object, format: u16, kern: Kern) {
    let placement = if kern.right_to_left { kern.amount } else { Metric::default() };
    let fields = [(X_PLACEMENT, placement), (X_ADVANCE, kern.amount)];
    for (_, metric) in fields.iter().filter(|field| format & field.0 != 0) {
        object.bytes.i16(metric.value);
    }
    for (_, metric) in fields.iter().filter(|field| format & (field.0 << DEVICE_SHIFT) != 0) {
        object.link(packer.device(*metric));
    }
}

fn write_glyph_pairs(packer: &mut Packer, pairs: &[GlyphPair]) -> ObjectId {
    let format = value_format(pairs.iter().map(|pair| pair.2));
    let sets: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
    let mut subtable = Object::of([1]);
    subtable.link(packer.coverage(&sets.iter().map(|set| set[0].0).collect::<Vec<_>>()));
    [format, 0, sets.len() as u16].into_iter().for_each(|field| subtable.bytes.u16(field));
    for set in sets {
        let mut object = Object::of([set.len() as u16]);
        for &(_, second, kern) in set {
            object.bytes.u16(second);
            write_value(packer, &mut object, format, kern);
        }
        subtable.link(packer.add(object));
    }
    packer.add(subtable)
}

fn write_classes(
    packer: &mut Packer,
    rows: &[ClassRow<'_>],
    second_classes: &[&[GlyphId]],
) -> ObjectId {
    let kerns = || rows.iter().flat_map(|row| &row.kerns);
    let format = value_format(kerns().map(|&(_, kern)| kern));
    // Column 0 is for the glyphs of no second class.
    let mut columns = Map::<usize, u16>::default();
    for &(second, _) in kerns() {
        let next = (columns.len() + 1) as u16;
        columns.entry(second).or_insert(next);
    }
    let seconds =
        sorted_members(columns.iter().map(|(&second, &column)| (second_classes[second], column)));
    let second_def = packer.class_def(&seconds);
    let mut firsts =
        sorted_members(rows.iter().zip(0..=u16::MAX).map(|(row, class)| (row.glyphs, class)));
    let mut subtable = Object::of([2]);
    subtable.link(packer.coverage(&firsts.iter().map(|&(id, _)| id).collect::<Vec<_>>()));
    [format, 0].into_iter().for_each(|field| subtable.bytes.u16(field));
    firsts.retain(|&(_, class)| class != 0);
    subtable.link(packer.class_def(&firsts));
    subtable.link(second_def);
    [rows.len(), columns.len() + 1].into_iter().for_each(|count| subtable.bytes.u16(count as u16));
    let mut cells = vec![Kern::default(); columns.len() + 1];
    for row in rows {
        cells.fill(Kern::default());
        row.kerns.iter().for_each(|&(second, kern)| cells[usize::from(columns[&second])] = kern);
        cells.iter().for_each(|&kern| write_value(packer, &mut subtable, format, kern));
        if subtable.bytes.len() > usize::from(u16::MAX) && rows.len() > 1 {
            // It cannot fit, and the packer will come back with fewer rows.
            break;
        }
    }
    packer.add(subtable)
}

fn sorted_members<'a>(classes: impl Iterator<Item = (&'a [GlyphId], u16)>) -> Vec<(GlyphId, u16)> {
    let mut members: Vec<_> =
        classes.flat_map(|(ids, class)| ids.iter().map(move |&id| (id, class))).collect();
    members.sort_unstable();
    members.dedup_by_key(|member| member.0);
    members
}
