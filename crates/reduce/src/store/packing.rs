//! Sorts the rows of a variation store into tables, so that few bytes go to zeros and headers.

use std::collections::BinaryHeap;

use punchcut_model::Map;
use punchcut_tables::internal::{Record, Value};

type Deltas<'a> = &'a [(usize, i64)];

const ROWS_PER_TABLE: usize = 0xFFFF;
/// The flag of `NumShorts` that doubles the size of every delta.
const LONG_WORDS: i64 = 0x8000;
/// Merging compares all pairs of groups, so it takes this many at a time.
const GROUPS_AT_ONCE: usize = 192;

/// Rows that share a table.
#[derive(Default)]
struct Group<'a> {
    /// The bytes that the deltas of each region need.
    widths: Vec<u8>,
    rows: Vec<Deltas<'a>>,
}

fn widths_of(rows: &[Deltas<'_>], region_count: usize) -> Vec<u8> {
    let mut widths = vec![0; region_count];
    for &(region, delta) in rows.iter().copied().flatten() {
        let width = match delta {
            -0x80..0x80 => 1,
            -0x8000..0x8000 => 2,
            _ => 4,
        };
        widths[region] = widths[region].max(width);
    }
    widths
}

/// The bytes of a table: its offset and header, two for each column, and the rows.
fn table_size(widths: impl Iterator<Item = u8>, rows: usize) -> i64 {
    let (mut columns, mut row_size) = (0, 0);
    for width in widths {
        columns += usize::from(width > 0);
        row_size += usize::from(width);
    }
    (10 + 2 * columns + row_size * rows) as i64
}

impl Group<'_> {
    fn size(&self) -> i64 {
        table_size(self.widths.iter().copied(), self.rows.len())
    }

    fn widths_with(&self, other: &Self) -> impl Iterator<Item = u8> {
        self.widths.iter().zip(&other.widths).map(|(own, other)| *own.max(other))
    }
}

/// Merges the pair of groups that saves the most, for as long as any pair saves something.
fn merge(groups: Vec<Group<'_>>) -> Vec<Group<'_>> {
    // A merged group joins the end of the list, and leaves two without rows behind.
    let (mut all, mut sizes) = (Vec::<Group<'_>>::new(), Vec::new());
    let (mut waiting, mut savings) = (groups, BinaryHeap::new());
    loop {
        for group in waiting.drain(..) {
            let size = group.size();
            for (index, other) in all.iter().enumerate().filter(|(_, other)| !other.rows.is_empty())
            {
                let together =
                    table_size(group.widths_with(other), group.rows.len() + other.rows.len());
                if together < size + sizes[index] {
                    savings.push((size + sizes[index] - together, index, all.len()));
                }
            }
            all.push(group);
            sizes.push(size);
        }
        let Some((_, first, second)) = savings.pop() else { break };
        if !all[first].rows.is_empty() && !all[second].rows.is_empty() {
            let [first, second] = [first, second].map(|index| std::mem::take(&mut all[index]));
            let widths = first.widths_with(&second).collect();
            waiting.push(Group { widths, rows: [first.rows, second.rows].concat() });
        }
    }
    all.retain(|group| !group.rows.is_empty());
    all
}

/// The rows of each table.
pub(super) fn group_rows(rows: Vec<Deltas<'_>>, region_count: usize) -> Vec<Vec<Deltas<'_>>> {
    let mut by_widths = Map::<_, Vec<_>>::default();
    for row in rows {
        by_widths.entry(widths_of(&[row], region_count)).or_default().push(row);
    }
    by_widths.sort_keys();
    let mut groups: Vec<_> =
        by_widths.into_iter().map(|(widths, rows)| Group { widths, rows }).collect();
    loop {
        let (count, mut merged) = (groups.len(), Vec::new());
        while !groups.is_empty() {
            merged.extend(merge(groups.split_off(groups.len().saturating_sub(GROUPS_AT_ONCE))));
        }
        groups = merged;
        if count <= GROUPS_AT_ONCE || groups.len() == count {
            break;
        }
    }
    let mut tables = Vec::new();
    for mut group in groups {
        // Rows in order compress better in a web font.
        group.rows.sort_unstable();
        tables.extend(group.rows.chunks(ROWS_PER_TABLE).map(Vec::from));
    }
    tables
}

/// The `VarData` record of some rows. `number` gives the new number of a region.
pub(super) fn table_record(
    rows: &[Deltas<'_>],
    region_count: usize,
    mut number: impl FnMut(usize) -> usize,
) -> Record {
    let widths = widths_of(rows, region_count);
    let mut columns: Vec<_> = (0..region_count).filter(|&region| widths[region] > 0).collect();
    // The format has the wide columns first.
    columns.sort_by_key(|&region| std::cmp::Reverse(widths[region]));
    let (wide, flag) = if widths.contains(&4) { (4, LONG_WORDS) } else { (2, 0) };
    let mut items = Vec::with_capacity(rows.len());
    for row in rows {
        let delta = |region: &usize| {
            row.binary_search_by_key(region, |entry| entry.0).map_or(0, |found| row[found].1)
        };
        items.push(Value::Numbers(columns.iter().map(delta).collect()));
    }
    let regions: Vec<_> = columns.iter().map(|&region| number(region) as i64).collect();
    Record::new("VarData", 0)
        .with("NumShorts", widths.iter().filter(|&&width| width == wide).count() as i64 | flag)
        .with("VarRegionIndex", regions)
        .with("Item", Value::List(items))
}
