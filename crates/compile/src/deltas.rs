//! Collects varying numbers into an item variation store.
//!
//! Each gets its final index at once, so that tables can be written in one pass.

use std::sync::Arc;

use punchcut_model::Map;
use punchcut_variation::{Region, VariationModel};
use write_fonts::tables::variations::{
    ItemVariationData, ItemVariationStore, RegionAxisCoordinates, VariationRegion,
};
use write_fonts::types::F2Dot14;

/// The outer index in the high half, and the inner in the low.
pub(crate) type DeltaIndex = u32;

const ROWS_PER_TABLE: usize = 0xFFFF;
const LONG_WORDS: u16 = 0x8000;

type Widths = Box<[u8]>;

#[derive(Clone, Default)]
pub(crate) struct DeltaStore {
    /// The store that hand-written feature code made, which this one extends.
    earlier: Option<ItemVariationStore>,
    tables: Vec<Rows>,
    /// The table that takes new rows, by the address of a model and the bytes of each delta.
    open: Map<(usize, Widths), usize>,
    /// For rows that have no table of their own widths, the bytes that they have left unused.
    wasted: Map<(usize, Widths), usize>,
    has_few_tables: bool,
    /// The index of each row, by the address of its model.
    known: Map<(usize, Box<[i32]>), DeltaIndex>,
}

#[derive(Clone)]
struct Rows {
    model: Arc<VariationModel>,
    rows: Vec<Box<[i32]>>,
}

fn width(delta: i32) -> usize {
    match delta {
        0 => 0,
        -128..=127 => 1,
        -32768..=32767 => 2,
        _ => 4,
    }
}

impl DeltaStore {
    pub fn extending(earlier: Option<ItemVariationStore>) -> Self {
        Self { earlier, ..Self::default() }
    }

    /// A store whose indices need few bits, since its tables differ only in their widest delta.
    pub fn with_few_tables() -> Self {
        Self { has_few_tables: true, ..Self::default() }
    }

    /// Stores how a value differs between the masters of `model`, unless it does not.
    pub fn add(&mut self, model: &Arc<VariationModel>, values: &[f64]) -> Option<DeltaIndex> {
        values.iter().any(|&value| value != values[0]).then(|| self.add_always(model, values))
    }

    /// Like [`add`](Self::add), for tables in which every item needs an index.
    pub fn add_always(&mut self, model: &Arc<VariationModel>, values: &[f64]) -> DeltaIndex {
        let row: Box<[i32]> = model.deltas(values)[1..].iter().map(|&delta| delta as i32).collect();
        let key = (Arc::as_ptr(model).addr(), row);
        if let Some(&index) = self.known.get(&key) {
            return index;
        }
        let widths = self.widths_for(key.0, &key.1);
        let table = self.open.entry((key.0, widths)).or_insert(self.tables.len());
        if self.tables.get(*table).is_none_or(|full| full.rows.len() == ROWS_PER_TABLE) {
            *table = self.tables.len();
            self.tables.push(Rows { model: model.clone(), rows: Vec::new() });
        }
        let rows = &mut self.tables[*table].rows;
        let earlier = self.earlier.as_ref().map_or(0, |store| store.item_variation_data.len());
        let index = (((earlier + *table) << 16) | rows.len()) as DeltaIndex;
        rows.push(key.1.clone());
        self.known.insert(key, index);
        index
    }

    /// The widths of the table that a new row goes in. Rows start in a table whose deltas are all
    /// alike in size, and get one of their own once they have wasted as much as its header takes.
    fn widths_for(&mut self, model: usize, row: &[i32]) -> Widths {
        let own: Widths = row.iter().map(|&delta| width(delta) as u8).collect();
        let widest = own.iter().copied().fold(1, u8::max);
        let waste = own.iter().map(|&width| usize::from(widest - width)).sum::<usize>();
        let wasted = self.wasted.entry((model, own.clone())).or_default();
        *wasted += waste;
        let header = 10 + 2 * row.len();
        if *wasted > header && !self.has_few_tables { own } else { vec![widest; row.len()].into() }
    }

    /// The store, unless nothing varies.
    pub fn finish(self, axis_count: usize) -> Option<ItemVariationStore> {
        if self.tables.is_empty() {
            return self.earlier;
        }
        let mut store = self.earlier.unwrap_or_default();
        store.variation_region_list.axis_count = axis_count as u16;
        for table in &self.tables {
            let data = table.encode(&mut store.variation_region_list.variation_regions);
            store.item_variation_data.push(Some(data).into());
        }
        Some(store)
    }
}

impl Rows {
    /// Leaves out columns of zeros, and puts the wide columns first as the format requires.
    fn encode(&self, regions: &mut Vec<VariationRegion>) -> ItemVariationData {
        let widest = |column: usize| self.rows.iter().map(|row| width(row[column])).max();
        let mut columns: Vec<_> = (0..self.model.regions().len() - 1)
            .filter_map(|column| Some((widest(column).filter(|&bytes| bytes > 0)?, column)))
            .collect();
        columns.sort_by_key(|&(bytes, _)| std::cmp::Reverse(bytes));
        let long = columns.first().is_some_and(|&(bytes, _)| bytes == 4);
        let (narrow, flag) = if long { (2, LONG_WORDS) } else { (1, 0) };
        let mut bytes = Vec::new();
        for row in &self.rows {
            for &(width, column) in &columns {
                bytes.extend_from_slice(&row[column].to_be_bytes()[4 - width.max(narrow)..]);
            }
        }
        let region_index = |&(_, column): &(usize, usize)| {
            let region = stored_region(&self.model.regions()[column + 1]);
            regions.iter().position(|known| *known == region).unwrap_or_else(|| {
                regions.push(region);
                regions.len() - 1
            }) as u16
        };
        ItemVariationData {
            item_count: self.rows.len() as u16,
            word_delta_count: columns.iter().filter(|(bytes, _)| *bytes > narrow).count() as u16
                | flag,
            region_indexes: columns.iter().map(region_index).collect(),
            delta_sets: bytes,
        }
    }
}

pub(crate) fn f2dot14(value: f64) -> F2Dot14 {
    F2Dot14::from_bits(punchcut_model::round(value * 16384.0) as i16)
}

pub(crate) fn stored_region(region: &Region) -> VariationRegion {
    let axis = |tent: &punchcut_variation::Tent| {
        RegionAxisCoordinates::new(f2dot14(tent.lower), f2dot14(tent.peak), f2dot14(tent.upper))
    };
    VariationRegion::new(region.0.iter().map(axis).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use punchcut_model::NormalizedLocation;
    use write_fonts::read::tables::variations as read;
    use write_fonts::read::{FontData, FontRead};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), ..Default::default() })]

        #[test]
        fn every_value_reads_back_at_every_master(
            items in prop::collection::vec([0..3i32, -200..200, -70_000..70_000], 1..20)
        ) {
            let positions = [0.0, -1.0, 1.0];
            let model = Arc::new(VariationModel::new(&positions.map(|p| NormalizedLocation(vec![p]))).unwrap());
            let mut store = DeltaStore::default();
            let indices: Vec<_> = items.iter().map(|item| store.add_always(&model, &item.map(f64::from))).collect();
            let bytes = write_fonts::dump_table(&store.finish(1).unwrap()).unwrap();
            let store = read::ItemVariationStore::read(FontData::new(&bytes)).unwrap();
            for (item, index) in items.iter().zip(indices) {
                let index = read::DeltaSetIndex { outer: (index >> 16) as u16, inner: index as u16 };
                for (value, position) in item.iter().zip(positions) {
                    let delta = store.compute_delta(index, &[f2dot14(position)]).unwrap();
                    prop_assert_eq!(item[0] + delta.to_i32(), *value);
                }
            }
        }
    }
}
