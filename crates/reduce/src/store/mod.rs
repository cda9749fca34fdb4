//! The [item variation store](https://learn.microsoft.com/typography/opentype/spec/otvarcommonformats#item-variation-store),
//! and how it is made again with only the rows that are still used.

mod packing;
mod users;

use punchcut_model::{Map, Set};
use punchcut_tables::internal::{Record, Value};
use punchcut_tables::tuples::Region;

pub(crate) use self::users::{
    device_index, gdef_version, repack_devices, repack_glyph_metrics, repack_paints, varying_fields,
};

/// The index of an item that does not vary.
pub(crate) const NO_VARIATION: i64 = 0xFFFF_FFFF;

/// The deltas of one item that are not zero, each after the number of its region, in that order.
pub(crate) type Row = Vec<(usize, i64)>;

/// An index has the number of a table in its high half, and that of a row in the low.
#[derive(Default)]
pub(crate) struct Store {
    pub axis_count: usize,
    pub regions: Set<Region>,
    pub tables: Vec<Vec<Row>>,
}

/// The regions of a stored variation store.
pub(crate) fn read_regions(store: &Value) -> Vec<Region> {
    let tent = |axis: &Value| {
        ["StartCoord", "PeakCoord", "EndCoord"].map(|name| axis.get(name).integer() as i16)
    };
    let regions = store.get("VarRegionList").get("Region").list();
    regions
        .iter()
        .map(|region| region.get("VarRegionAxis").list().iter().map(tent).collect())
        .collect()
}

/// A store as it is written, from its regions and its `VarData` records.
pub(crate) fn store_record(
    axis_count: usize,
    regions: &Set<Region>,
    tables: Vec<Record>,
) -> Record {
    let mut records = Vec::new();
    for region in regions {
        let mut axes = Vec::new();
        for tent in region {
            let mut axis = Record::new("VarRegionAxis", 0);
            axis.fields = tent.map(|at| Value::Integer(at.into())).into();
            axes.push(axis);
        }
        records.push(Record::new("Region", 0).with("VarRegionAxis", axes));
    }
    let list = Record::new("VarRegionList", 0).with("RegionAxisCount", axis_count as i64);
    Record::new("VarStore", 0)
        .with("Format", 1_i64)
        .with("VarRegionList", list.with("Region", records))
        .with("VarData", tables)
}

/// The entry of an index map, whose last one stands for the rest. No map maps each to itself.
pub(crate) fn mapped_index(map: &Value, index: i64) -> i64 {
    let map = map.numbers();
    map.get(index as usize).or(map.last()).copied().unwrap_or(index)
}

/// Sums the deltas of each region, and drops those that come to zero.
pub(crate) fn tidy_row(mut row: Row) -> Row {
    row.sort_by_key(|entry| entry.0);
    row.dedup_by(|later, earlier| {
        let is_same = later.0 == earlier.0;
        if is_same {
            earlier.1 += later.1;
        }
        is_same
    });
    row.retain(|entry| entry.1 != 0);
    row
}

impl Store {
    pub fn read(stored: &Value) -> Self {
        let axis_count = stored.get("VarRegionList").get("RegionAxisCount").integer() as usize;
        let mut store = Self { axis_count, ..Self::default() };
        let numbers: Vec<_> = read_regions(stored)
            .into_iter()
            .map(|region| store.regions.insert_full(region).0)
            .collect();
        for data in stored.get("VarData").list() {
            let columns = data.get("VarRegionIndex").list();
            let mut rows = Vec::new();
            for item in data.get("Item").list() {
                let entries = columns.iter().zip(item.numbers()).filter_map(|(column, &delta)| {
                    Some((*numbers.get(column.integer() as usize)?, delta))
                });
                rows.push(tidy_row(entries.collect()));
            }
            store.tables.push(rows);
        }
        store
    }

    /// A missing item has no deltas.
    pub fn row(&self, index: i64) -> &[(usize, i64)] {
        let table = self.tables.get(index as usize >> 16);
        table.and_then(|rows| rows.get(index as usize & 0xFFFF)).map_or(&[], Vec::as_slice)
    }

    /// A compact store of only these items, and the new index of each.
    pub fn pack(&self, indices: &Set<i64>) -> (Record, Map<i64, i64>) {
        let rows: Set<_> = indices.iter().map(|&index| self.row(index)).collect();
        let groups = packing::group_rows(rows.into_iter().collect(), self.regions.len());
        let mut places = Map::default();
        for (outer, group) in groups.iter().enumerate() {
            for (inner, &row) in group.iter().enumerate() {
                places.insert(row, (outer << 16 | inner) as i64);
            }
        }
        let moves = indices.iter().map(|&index| (index, places[self.row(index)])).collect();
        (self.write(&groups), moves)
    }

    /// A store with a table for each group of rows.
    fn write(&self, groups: &[Vec<&[(usize, i64)]>]) -> Record {
        let mut regions = Set::default();
        let mut tables = Vec::new();
        for rows in groups {
            tables.push(packing::table_record(rows, self.regions.len(), |region| {
                regions.insert_full(self.regions[region].clone()).0
            }));
        }
        store_record(self.axis_count, &regions, tables)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use punchcut_tables::internal::{read_record, write_record};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 64, ..Default::default() })]

        #[test]
        fn packed_rows_read_back(
            items in prop::collection::vec(
                prop::collection::vec(prop_oneof![Just(0), -128..128_i64, -70_000..70_000_i64], 4),
                1..40,
            )
        ) {
            let regions = (1..=4).map(|peak| vec![[0, peak, peak]]).collect();
            let rows = items.iter().map(|item| tidy_row(item.iter().copied().enumerate().collect()));
            let store = Store { axis_count: 1, regions, tables: vec![rows.collect()] };
            let (packed, moves) = store.pack(&(0..items.len() as i64).collect());
            let read = Store::read(&read_record("VarStore", &write_record(&packed)?)?.into());
            for (old, item) in items.iter().enumerate() {
                let mut deltas = vec![0; 4];
                for &(region, delta) in read.row(moves[&(old as i64)]) {
                    deltas[read.regions[region][0][1] as usize - 1] = delta;
                }
                prop_assert_eq!(&deltas, item);
            }
        }
    }
}
