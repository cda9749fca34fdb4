//! A place in a font's design space, and the deltas that apply there.

use punchcut_model::{Axis, Design, Result, User, round};
use punchcut_tables::Font;
use punchcut_tables::internal::{Record, Value};
use punchcut_variation::Tent;

use super::described;

const ONE: f64 = 16384.0;

pub(super) struct Location {
    /// By axis tag, in user units and within each axis.
    pub user: Vec<(String, f64)>,
    /// From -16384 to 16384 for each axis.
    pub normalized: Vec<i64>,
}

/// The delta of each item of a variation store, at one location.
pub(super) struct Deltas(Vec<Vec<f64>>);

impl Location {
    pub fn new(font: &Font, coordinates: &[f64]) -> Result<Self> {
        let avar = described(font, "avar")?.map_or(Value::Null, Value::Record);
        let mut location = Self { user: Vec::new(), normalized: Vec::new() };
        for (index, stored) in super::axes(font)?.into_iter().enumerate() {
            let [minimum, default, maximum] = stored.range;
            let value =
                coordinates.get(index).map_or(default, |value| value.min(maximum).max(minimum));
            let mut axis = Axis::new("", "", stored.range.map(User));
            let stops = avar
                .get("SegmentMap")
                .list()
                .get(index)
                .into_iter()
                .flat_map(|map| map.get("mapping").list());
            axis.map = stops
                .filter_map(Value::record)
                .map(|stop| (User(stop.real("from")), Design(stop.real("to"))))
                .collect();
            let mapped = axis.to_design(User(axis.normalize_unmapped(User(value))));
            location.normalized.push(round(mapped.0 * ONE) as i64);
            location.user.push((stored.tag, value));
        }
        // Version 2 moves each axis by what all of them are.
        let deltas = location.deltas(avar.get("VarStore"));
        for (axis, value) in location.normalized.iter_mut().enumerate() {
            let moved = *value as f64 + round(deltas.mapped(avar.get("VarIdxMap"), axis as i64));
            *value = moved.clamp(-ONE, ONE) as i64;
        }
        Ok(location)
    }

    pub fn on_axis(&self, tag: &str) -> Option<f64> {
        self.user.iter().find(|(own, _)| own == tag).map(|&(_, value)| value)
    }

    /// The influence of a region, which has a start, peak and end for each axis.
    pub fn scalar(&self, region: impl Iterator<Item = [i16; 3]>) -> f64 {
        let factor = |([lower, peak, upper], &at): ([i16; 3], &i64)| {
            // The specification has an axis ignored if its range is out of order or crosses zero.
            let is_valid = lower <= peak && peak <= upper && (lower >= 0 || upper <= 0);
            let tent = Tent { lower: lower.into(), peak: peak.into(), upper: upper.into() };
            if is_valid { tent.scalar(at as f64) } else { 1.0 }
        };
        region.zip(&self.normalized).map(factor).product()
    }

    /// For each of a store's tables of data, the influence of each of its regions.
    pub fn scalars(&self, store: &Value) -> Vec<Vec<f64>> {
        let tent = |axis: &Value| {
            ["StartCoord", "PeakCoord", "EndCoord"].map(|name| axis.get(name).integer() as i16)
        };
        let regions = store.get("VarRegionList").get("Region").list().iter();
        let all: Vec<_> = regions
            .map(|region| self.scalar(region.get("VarRegionAxis").list().iter().map(tent)))
            .collect();
        let scalar = |index: &Value| all.get(index.integer() as usize).copied().unwrap_or(0.0);
        store
            .get("VarData")
            .list()
            .iter()
            .map(|data| data.get("VarRegionIndex").list().iter().map(scalar).collect())
            .collect()
    }

    pub fn deltas(&self, store: &Value) -> Deltas {
        let table = |(data, scalars): (&Value, Vec<f64>)| {
            let delta = |row: &Value| {
                row.numbers()
                    .iter()
                    .zip(&scalars)
                    .map(|(&delta, scalar)| delta as f64 * scalar)
                    .sum()
            };
            data.get("Item").list().iter().map(delta).collect()
        };
        Deltas(store.get("VarData").list().iter().zip(self.scalars(store)).map(table).collect())
    }
}

impl Deltas {
    /// The delta for an index that has the outer one in its high half. A missing item has none.
    pub fn at(&self, index: i64) -> f64 {
        self.0
            .get(index as usize >> 16)
            .and_then(|items| items.get(index as usize & 0xFFFF))
            .copied()
            .unwrap_or(0.0)
    }

    /// The delta for an index into a map, whose last entry stands for the rest. There may be no map.
    pub fn mapped(&self, map: &Value, index: i64) -> f64 {
        let map = map.numbers();
        self.at(map.get(index as usize).or(map.last()).copied().unwrap_or(index))
    }

    /// Adds to `field` what the table at `device` says, if that points at deltas, and removes it.
    pub fn apply_device(&self, record: &mut Record, field: &str, device: &str) {
        let table = record.get(device);
        if table.get("DeltaFormat").integer() == 0x8000 {
            let delta =
                self.at(table.get("StartSize").integer() << 16 | table.get("EndSize").integer());
            record.set(field, record.integer(field) + round(delta) as i64);
            record.take(device);
        }
    }
}
