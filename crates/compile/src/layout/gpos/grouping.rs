//! Shares the rows of class kerning out among a few subtables.
//!
//! A subtable stores a value for every first class against every second class, and most of those are
//! zero. Rows that are kerned against the same few classes take less room in a subtable of their own.

use super::pairs::ClassRow;
use crate::prepare::GlyphId;

/// A shaper tries the subtables one after the other, so more of them would slow it.
const MOST_GROUPS: usize = 6;

/// The header of a subtable, its extension record, and the headers of its lists of glyphs.
const SUBTABLE_BYTES: usize = 60;

/// What a list of classes takes for one run of consecutive glyphs.
const RUN_BYTES: usize = 6;

struct Group<'r, 'a, V> {
    rows: Vec<&'r ClassRow<'a, V>>,
    /// For each second class, whether the group has a column for it.
    has_column: Vec<bool>,
    columns: usize,
}

impl<'r, 'a, V> Group<'r, 'a, V> {
    fn new(second_classes: usize) -> Self {
        Self { rows: Vec::new(), has_column: vec![false; second_classes], columns: 1 }
    }

    /// About how many bytes `row` would add. `listing` has those that each second class takes to list.
    fn growth(&self, row: &ClassRow<'_, V>, listing: &[usize], cell_bytes: usize) -> usize {
        let mut bytes =
            self.columns * cell_bytes + if self.rows.is_empty() { SUBTABLE_BYTES } else { 0 };
        for &(second, _) in row.kerns.iter().filter(|(second, _)| !self.has_column[*second]) {
            bytes += listing[second] + (self.rows.len() + 1) * cell_bytes;
        }
        bytes
    }

    fn add(&mut self, row: &'r ClassRow<'a, V>) {
        for &(second, _) in &row.kerns {
            self.columns += usize::from(!std::mem::replace(&mut self.has_column[second], true));
        }
        self.rows.push(row);
    }
}

/// Each row joins the group that it adds least to, from the fullest row to the emptiest.
pub(super) fn grouped<'r, 'a, V>(
    rows: &'r [ClassRow<'a, V>],
    second_classes: &[&[GlyphId]],
    cell_bytes: usize,
) -> Vec<Vec<&'r ClassRow<'a, V>>> {
    let runs = |glyphs: &[GlyphId]| glyphs.chunk_by(|a, b| a.checked_add(1) == Some(*b)).count();
    let listing: Vec<_> = second_classes.iter().map(|glyphs| RUN_BYTES * runs(glyphs)).collect();
    let mut by_fullness: Vec<_> = rows.iter().collect();
    by_fullness.sort_by_key(|row| std::cmp::Reverse(row.kerns.len()));

    let mut groups = Vec::<Group<'_, '_, V>>::new();
    for row in by_fullness {
        if groups.len() < MOST_GROUPS && groups.last().is_none_or(|group| !group.rows.is_empty()) {
            groups.push(Group::new(second_classes.len()));
        }
        let best = groups.iter_mut().min_by_key(|group| group.growth(row, &listing, cell_bytes));
        best.into_iter().for_each(|group| group.add(row));
    }
    let mut finished = Vec::new();
    for Group { mut rows, .. } in groups.into_iter().filter(|group| !group.rows.is_empty()) {
        // The glyphs of the first row are class 0, which need not be listed.
        rows.sort_by_key(|row| std::cmp::Reverse(row.glyphs.len()));
        finished.push(rows);
    }
    finished
}
