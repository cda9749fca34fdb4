//! Turns the numbers of feature code into values with their deltas or device tables.

use std::num::NonZeroU16;
use std::sync::Arc;

use punchcut_fea::syntax::{self, Device, Number};
use punchcut_fea::variable::Entry;
use punchcut_model::{Diagnostic, Map, NormalizedLocation, Set, round};
use punchcut_variation::VariationModel;

use super::{Checked, refuse};
use crate::deltas::DeltaStore;
use crate::job::Job;
use crate::layout::gpos::{AnchorPoint, Metric, ValueRecord};

/// Equal numbers give equal metrics, in the code of any master.
pub(super) struct Metrics<'a> {
    pub job: &'a Job<'a>,
    pub deltas: DeltaStore,
    devices: Set<Device>,
    /// By the bits of their locations.
    models: Map<Vec<u64>, Arc<VariationModel>>,
}

impl<'a> Metrics<'a> {
    pub fn new(job: &'a Job<'a>) -> Self {
        Self { job, deltas: DeltaStore::default(), devices: Set::default(), models: Map::default() }
    }

    pub fn finish(self) -> (DeltaStore, Vec<Device>) {
        (self.deltas, self.devices.into_iter().collect())
    }

    pub fn number(&mut self, number: &Number<'_>) -> Checked<Metric> {
        match number {
            Number::Fixed(value) => Ok(Metric::fixed(*value)),
            Number::Variable(entries) => self.variable(entries),
            Number::WithDevice(value, device) => {
                let count = self.devices.insert_full(device.clone()).0 + 1;
                match u16::try_from(count) {
                    Ok(count) => {
                        Ok(Metric { device: NonZeroU16::new(count), ..Metric::fixed(*value) })
                    }
                    Err(_) => refuse("there are more than 65,535 different device tables"),
                }
            }
        }
    }

    pub fn record(&mut self, numbers: &syntax::ValueRecord<'_>) -> Checked<ValueRecord> {
        let mut record = ValueRecord::default();
        for (metric, number) in record.iter_mut().zip(numbers) {
            *metric = self.number(number)?;
        }
        Ok(record)
    }

    pub fn anchor(&mut self, anchor: &syntax::Anchor<'_>) -> Checked<AnchorPoint> {
        let (x, y) = (self.number(&anchor.x)?, self.number(&anchor.y)?);
        Ok(AnchorPoint { x, y, contour_point: anchor.contour_point })
    }

    fn variable(&mut self, entries: &[Entry<'_>]) -> Checked<Metric> {
        // A later entry replaces an earlier one at the same location.
        let mut by_location = Map::<Vec<u64>, (NormalizedLocation, f64)>::default();
        for entry in entries {
            let location = self.location(entry)?;
            let bits = location.0.iter().map(|value| value.to_bits()).collect();
            by_location.insert(bits, (location, round(entry.numbers[0])));
        }
        // This puts the default, whose bits are all zero, first.
        by_location.sort_unstable_keys();
        let key = by_location.keys().flatten().copied().collect();
        let (locations, values): (Vec<_>, Vec<_>) = by_location.into_values().unzip();
        if !locations[0].is_default() {
            let default = self.job.designspace.describe(&Default::default());
            return refuse(format!("the value needs an entry at the default location ({default})"));
        }
        if !self.models.contains_key(&key) {
            let model =
                VariationModel::new(&locations).map_err(|e| Diagnostic::error(e.to_string()))?;
            self.models.insert(Vec::clone(&key), Arc::new(model));
        }
        let deltas = self.deltas.add(&self.models[&key], &values);
        Ok(Metric { deltas, ..Metric::fixed(values[0] as i16) })
    }

    fn location(&self, entry: &Entry<'_>) -> Checked<NormalizedLocation> {
        let axes = &self.job.designspace.axes;
        let mut location = vec![0.0; axes.len()];
        for &(tag, coordinate) in &entry.location {
            let Some(index) = axes.iter().position(|axis| axis.tag.trim() == tag) else {
                return refuse(format!("the font has no axis '{tag}'"));
            };
            let axis = &axes[index];
            let [low, _, high] = axis.design_range().map(|end| axis.normalize(end));
            // Adding zero turns a negative zero into the plain one.
            location[index] = axis.normalize(coordinate.on(axis)).max(low).min(high) + 0.0;
        }
        Ok(NormalizedLocation(location))
    }
}
