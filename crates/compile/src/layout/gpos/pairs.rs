//! Pair adjustment subtables.

use punchcut_model::{Map, Result};

use super::grouping::grouped;
use super::packer::{Metric, Object, ObjectId, Packer, Subtables};
use super::values::{ValueRecord, X_ADVANCE, format_of, write_record};
use crate::binary::Put;
use crate::prepare::GlyphId;

/// Pairs are first cut into runs of this many, since most such runs fit a subtable.
const PAIRS_PER_RUN: usize = 6000;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::layout) struct Kern {
    pub amount: Metric,
    /// Right-to-left text needs the first glyph moved as well as its advance changed.
    pub right_to_left: bool,
}

/// What feature code can give to a pair.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::layout) struct PairAdjustment {
    pub first: ValueRecord,
    /// With this record, even one of zeros, the second glyph cannot start another pair.
    pub second: Option<ValueRecord>,
}

/// What a subtable stores for a pair.
pub(in crate::layout) trait PairValue: Copy + Default {
    fn adjustment(self) -> PairAdjustment;

    /// The fields that the two records need. A record that is there has at least one.
    fn formats(self) -> [u16; 2] {
        let PairAdjustment { first, second } = self.adjustment();
        let format =
            |record| Some(format_of(&record)).filter(|&bits| bits != 0).unwrap_or(X_ADVANCE);
        [format(first), second.map_or(0, format)]
    }
}

impl PairValue for PairAdjustment {
    fn adjustment(self) -> Self {
        self
    }
}

impl PairValue for Kern {
    fn adjustment(self) -> PairAdjustment {
        let none = Metric::default();
        let placement = if self.right_to_left { self.amount } else { none };
        PairAdjustment { first: [placement, none, self.amount, none], second: None }
    }
}

pub(in crate::layout) type GlyphPair<V = Kern> = (GlyphId, GlyphId, V);

/// A first class, and its kerning against second classes, given by index.
pub(in crate::layout) struct ClassRow<'a, V = Kern> {
    pub glyphs: &'a [GlyphId],
    pub kerns: Vec<(usize, V)>,
}

/// The subtables for pairs in glyph order, and then for classes, which they thus override.
pub(in crate::layout) fn pack_kerning<V: PairValue>(
    packer: &mut Packer,
    pairs: &[GlyphPair<V>],
    rows: &[ClassRow<'_, V>],
    second_classes: &[&[GlyphId]],
) -> Result<Subtables> {
    let mut ids = Vec::new();
    for alike in by_format(pairs) {
        let mut rest = &alike[..];
        while !rest.is_empty() {
            // Ending a run where the first glyph changes lets the members of a class share one set.
            let last = rest[rest.len().min(PAIRS_PER_RUN) - 1].0;
            let run;
            (run, rest) = rest.split_at(rest.partition_point(|pair| pair.0 <= last));
            ids.extend(packer.pack(run, &write_glyph_pairs)?);
        }
    }
    let formats = value_format(rows.iter().flat_map(|row| &row.kerns).map(|&(_, kern)| kern));
    let cell_bytes = 2 * (formats[0].count_ones() + formats[1].count_ones()) as usize;
    // A second record makes a shaper skip the second glyph, so then all rows must keep one.
    let groups = if formats[1] == 0 {
        grouped(rows, second_classes, cell_bytes)
    } else {
        vec![rows.iter().collect()]
    };
    for group in groups {
        ids.extend(
            packer.pack(&group, &|packer, rows| write_classes(packer, rows, second_classes))?,
        );
    }
    Ok(Subtables { lookup_type: 2, ids })
}

/// Every pair of a subtable has all the fields that any of them needs, so pairs that need fewer get
/// a subtable of their own if there are enough of them. A shaper goes on until it finds the pair.
fn by_format<V: PairValue>(pairs: &[GlyphPair<V>]) -> Vec<Vec<GlyphPair<V>>> {
    let widest = value_format(pairs.iter().map(|pair| pair.2));
    let (wide, narrow): (Vec<_>, Vec<_>) =
        pairs.iter().partition(|pair| pair.2.formats() == widest);
    let first_glyphs = narrow.chunk_by(|a: &GlyphPair<V>, b| a.0 == b.0).count();
    // Each pair saves at least two bytes. Each first glyph costs six, and the subtable about thirty.
    if 2 * narrow.len() > 6 * first_glyphs + 30 { vec![wide, narrow] } else { vec![pairs.to_vec()] }
}

fn value_format<V: PairValue>(values: impl Iterator<Item = V>) -> [u16; 2] {
    values.map(V::formats).fold([0; 2], |all, own| [all[0] | own[0], all[1] | own[1]])
}

fn write_value(packer: &mut Packer, object: &mut Object, formats: [u16; 2], value: impl PairValue) {
    let PairAdjustment { first, second } = value.adjustment();
    write_record(packer, object, formats[0], &first);
    if formats[1] != 0 {
        write_record(packer, object, formats[1], &second.unwrap_or_default());
    }
}

fn write_glyph_pairs<V: PairValue>(packer: &mut Packer, pairs: &[GlyphPair<V>]) -> ObjectId {
    let format = value_format(pairs.iter().map(|pair| pair.2));
    let sets: Vec<_> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
    let mut subtable = Object::of([1]);
    subtable.link(packer.coverage(&sets.iter().map(|set| set[0].0).collect::<Vec<_>>()));
    [format[0], format[1], sets.len() as u16]
        .into_iter()
        .for_each(|field| subtable.bytes.u16(field));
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

fn write_classes<V: PairValue>(
    packer: &mut Packer,
    rows: &[&ClassRow<'_, V>],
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
    subtable.bytes.words(format);
    firsts.retain(|&(_, class)| class != 0);
    subtable.link(packer.class_def(&firsts));
    subtable.link(second_def);
    [rows.len(), columns.len() + 1].into_iter().for_each(|count| subtable.bytes.u16(count as u16));
    let mut cells = vec![V::default(); columns.len() + 1];
    for row in rows {
        cells.fill(V::default());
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
