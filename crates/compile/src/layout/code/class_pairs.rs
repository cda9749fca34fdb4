//! Lays kerning between classes out as tables.
//!
//! In a subtable a glyph has one class on each side, and the first subtable that has the first glyph
//! of a pair hides all later ones. So classes that overlap cannot simply go into further subtables:
//! their pairs would be lost. They are cut into the parts that behave alike instead.

use std::collections::BTreeMap;

use punchcut_model::{Map, Set};

use super::program::{GlyphSet, Pairs};
use crate::layout::gpos::PairAdjustment;
use crate::prepare::GlyphId;

pub(super) struct ClassRule {
    pub first: GlyphSet,
    pub second: GlyphSet,
    pub value: PairAdjustment,
}

/// No glyph is in two rows, or in two columns.
#[derive(Clone, Default, PartialEq)]
pub(super) struct ClassTable {
    /// Each class of first glyphs, with its values by column.
    pub rows: Map<GlyphSet, BTreeMap<usize, PairAdjustment>>,
    pub columns: Set<GlyphSet>,
    /// Whether the table has values for second glyphs. After any of its pairs, a shaper then goes
    /// on behind the second glyph, and not with it.
    pub consumes_second: bool,
}

/// Adds the rules from one `subtable` statement to the next.
pub(super) fn add_rules(pairs: &mut Pairs, rules: &[ClassRule]) {
    let mut tables = tables_in_order(rules);
    if tables.len() > 1 {
        let layers: Vec<_> = tables.iter().map(std::slice::from_ref).collect();
        // Where classes overlap, the earlier rule wins.
        tables = overlay(&layers, |values| values[0].1);
    }
    add_tables(pairs, tables);
}

/// Starts a new table wherever a class overlaps another of its side.
fn tables_in_order(rules: &[ClassRule]) -> Vec<ClassTable> {
    let mut tables = Vec::new();
    let mut table = ClassTable::default();
    let mut taken = [Set::<GlyphId>::default(), Set::default()];
    for rule in rules {
        let overlaps =
            |class: &GlyphSet, side: usize| class.iter().any(|g| taken[side].contains(g));
        if (!table.rows.contains_key(&rule.first) && overlaps(&rule.first, 0))
            || (!table.columns.contains(&rule.second) && overlaps(&rule.second, 1))
        {
            tables.push(std::mem::take(&mut table));
            taken = Default::default();
        }
        let (column, is_new) = table.columns.insert_full(rule.second.clone());
        if is_new {
            taken[1].extend(rule.second.iter());
        }
        let row = table.rows.entry(rule.first.clone()).or_default();
        if row.is_empty() {
            taken[0].extend(rule.first.iter());
        }
        // feaLib lets the very same pair of classes replace its earlier value.
        row.insert(column, rule.value);
    }
    tables.extend((!table.rows.is_empty()).then_some(table));
    for table in &mut tables {
        let mut values = table.rows.values().flat_map(BTreeMap::values);
        table.consumes_second = values.any(|value| value.second.is_some());
    }
    tables
}

/// Adds tables after those that `pairs` has. A value for a second glyph that has come into a table
/// without such values becomes pairs of glyphs, so that it changes nothing for its neighbours.
pub(super) fn add_tables(pairs: &mut Pairs, tables: Vec<ClassTable>) {
    for mut table in tables {
        for (firsts, cells) in &mut table.rows {
            for (&column, value) in cells {
                if table.consumes_second {
                    value.second.get_or_insert_default();
                } else if value.second.is_some() {
                    spell_out(pairs, firsts, &table.columns[column], *value);
                    value.second = None;
                }
            }
        }
        pairs.class_tables.push(table);
    }
}

fn spell_out(pairs: &mut Pairs, firsts: &[GlyphId], seconds: &[GlyphId], value: PairAdjustment) {
    for first in firsts {
        let mut earlier_rows = pairs.class_tables.iter().flat_map(|table| table.rows.keys());
        if earlier_rows.any(|row| row.binary_search(first).is_ok()) {
            continue;
        }
        for &second in seconds {
            pairs.glyph_pairs.entry((*first, second)).or_insert(value);
        }
    }
}

/// One row of one table of one layer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct RowId {
    layer: usize,
    table: usize,
    row: usize,
}

/// The row that decides for each first glyph, as the indices of its table and of the row.
fn deciding_rows(tables: &[ClassTable]) -> Map<GlyphId, (usize, usize)> {
    let mut rows = Map::default();
    for (table_index, table) in tables.iter().enumerate() {
        for (row, glyphs) in table.rows.keys().enumerate() {
            for &glyph in glyphs.iter() {
                rows.entry(glyph).or_insert((table_index, row));
            }
        }
    }
    rows
}

/// Tables that give each pair what `combine` makes of its values in the layers that have one.
/// Those come with the index of their layer, in order. A layer is the tables of one lookup.
pub(super) fn overlay(
    layers: &[&[ClassTable]],
    mut combine: impl FnMut(&[(usize, PairAdjustment)]) -> PairAdjustment,
) -> Vec<ClassTable> {
    let mut rows_of_glyph = BTreeMap::<GlyphId, Vec<RowId>>::new();
    for (layer, tables) in layers.iter().enumerate() {
        for (glyph, (table, row)) in deciding_rows(tables) {
            rows_of_glyph.entry(glyph).or_default().push(RowId { layer, table, row });
        }
    }
    // Glyphs with the same rows make one new row. It joins the others whose first row is from the
    // same table, which keeps tables as small as the designer made them.
    let mut groups = BTreeMap::<(usize, usize), Map<Vec<RowId>, Vec<GlyphId>>>::new();
    for (glyph, rows) in rows_of_glyph {
        groups
            .entry((rows[0].layer, rows[0].table))
            .or_default()
            .entry(rows)
            .or_default()
            .push(glyph);
    }
    let mut tables = Vec::new();
    for ((layer, table), group) in groups {
        let mut combined = combine_rows(layers, &group, &mut combine);
        combined.consumes_second = layers[layer][table].consumes_second;
        tables.push(combined);
    }
    tables
}

fn combine_rows(
    layers: &[&[ClassTable]],
    group: &Map<Vec<RowId>, Vec<GlyphId>>,
    combine: &mut impl FnMut(&[(usize, PairAdjustment)]) -> PairAdjustment,
) -> ClassTable {
    let cells_of = |id: &RowId| {
        let table = &layers[id.layer][id.table];
        table.rows[id.row].iter().map(|(&column, &value)| (&table.columns[column], value))
    };
    let seconds: Set<&GlyphSet> =
        group.keys().flatten().flat_map(cells_of).map(|cell| cell.0).collect();
    let (columns, columns_of_class) = cut_into_parts(&seconds);
    let mut table = ClassTable { columns, ..ClassTable::default() };
    for (ids, glyphs) in group {
        let mut values_by_column = BTreeMap::<usize, Vec<_>>::new();
        for id in ids {
            for (second, value) in cells_of(id) {
                for &column in &columns_of_class[second] {
                    values_by_column.entry(column).or_default().push((id.layer, value));
                }
            }
        }
        let cells = values_by_column.iter().map(|(&column, values)| (column, combine(values)));
        table.rows.insert(glyphs.as_slice().into(), cells.collect());
    }
    table
}

/// The largest parts that no class cuts through, and the indices of the parts of each class.
fn cut_into_parts<'a>(
    classes: &Set<&'a GlyphSet>,
) -> (Set<GlyphSet>, Map<&'a GlyphSet, Vec<usize>>) {
    let mut classes_of_glyph = BTreeMap::<GlyphId, Vec<usize>>::new();
    for (index, class) in classes.iter().enumerate() {
        for &glyph in class.iter() {
            classes_of_glyph.entry(glyph).or_default().push(index);
        }
    }
    let mut parts = Map::<Vec<usize>, Vec<GlyphId>>::default();
    for (glyph, indices) in classes_of_glyph {
        parts.entry(indices).or_default().push(glyph);
    }
    let mut parts_of_class: Map<_, _> = classes.iter().map(|&class| (class, Vec::new())).collect();
    for (part, indices) in parts.keys().enumerate() {
        for &index in indices {
            parts_of_class[index].push(part);
        }
    }
    (parts.into_values().map(GlyphSet::from).collect(), parts_of_class)
}

/// Answers what the classes of a lookup give to a pair of glyphs.
pub(super) struct ClassValues<'a> {
    tables: &'a [ClassTable],
    rows: Map<GlyphId, (usize, usize)>,
    /// For each table, the column of each glyph.
    columns: Vec<Map<GlyphId, usize>>,
}

impl<'a> ClassValues<'a> {
    pub fn new(tables: &'a [ClassTable]) -> Self {
        let mut columns = vec![Map::default(); tables.len()];
        for (table, by_glyph) in tables.iter().zip(&mut columns) {
            for (column, glyphs) in table.columns.iter().enumerate() {
                by_glyph.extend(glyphs.iter().map(|&glyph| (glyph, column)));
            }
        }
        Self { tables, rows: deciding_rows(tables), columns }
    }

    pub fn get(&self, first: GlyphId, second: GlyphId) -> Option<PairAdjustment> {
        let &(table, row) = self.rows.get(&first)?;
        self.tables[table].rows[row].get(self.columns[table].get(&second)?).copied()
    }
}
