//! Turns values at masters into a default and deltas over regions, as OpenType stores them.

use std::cmp::Ordering;

use punchcut_model::{Diagnostic, NormalizedLocation, Result, round};

use crate::{Region, Tent};

/// The regions for one set of master locations.
///
/// Masters are ranked so that each region is zero at every earlier master. The delta of a master
/// is then its value less what the earlier regions already give at its location.
#[derive(Clone, Debug)]
pub struct VariationModel {
    /// For each region, the index of its master among the locations given.
    masters: Vec<usize>,
    regions: Vec<Region>,
    /// For each region, the earlier regions that reach its peak, with their scalars there.
    overlaps: Vec<Vec<(usize, f64)>>,
    /// The extent of the masters on each axis, if the model extrapolates beyond it.
    extents: Option<Vec<[f64; 2]>>,
}

impl VariationModel {
    /// A model for distinct locations, one of which is the default.
    pub fn new(locations: &[NormalizedLocation]) -> Result<Self> {
        Self::build(locations, None)
    }

    /// A model whose values go on changing beyond the outermost masters.
    pub fn extrapolating(locations: &[NormalizedLocation]) -> Result<Self> {
        let extent = |axis: usize| {
            let values = locations.iter().map(|location| location.0[axis]);
            values.fold([0.0_f64; 2], |[min, max], value| [min.min(value), max.max(value)])
        };
        let axes = locations.first().map_or(0, |location| location.0.len());
        Self::build(locations, Some((0..axes).map(extent).collect()))
    }

    fn build(locations: &[NormalizedLocation], extents: Option<Vec<[f64; 2]>>) -> Result<Self> {
        let masters = rank(locations);
        if !masters.first().is_some_and(|&first| locations[first].is_default()) {
            return Err(Diagnostic::error("there is no master at the default location").into());
        }
        if masters.windows(2).any(|pair| locations[pair[0]] == locations[pair[1]]) {
            return Err(Diagnostic::error("two masters are at the same location").into());
        }
        let mut regions = Vec::<Region>::with_capacity(masters.len());
        let mut overlaps = Vec::with_capacity(masters.len());
        for location in masters.iter().map(|&master| &locations[master]) {
            let mut region = widest_region(location, extents.as_deref());
            regions.iter().for_each(|earlier| region.exclude(earlier));
            let scalars = regions.iter().map(|earlier| earlier.scalar(location)).enumerate();
            overlaps.push(scalars.filter(|&(_, scalar)| scalar != 0.0).collect());
            regions.push(region);
        }
        Ok(Self { masters, regions, overlaps, extents })
    }

    /// The regions in the order of the deltas. The first is the default, which acts everywhere.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// For each region, the index of its master among the locations given.
    pub fn masters(&self) -> &[usize] {
        &self.masters
    }

    /// Whole deltas for one value at each master, in the order that the locations were given.
    ///
    /// Each delta is rounded before the next is computed, so errors do not add up: at any master
    /// the result is within 0.5 of the value.
    pub fn deltas(&self, values: &[f64]) -> Vec<f64> {
        self.deltas_with(values, round)
    }

    /// Deltas that are passed through `rounding` as they are computed.
    pub fn deltas_with(&self, values: &[f64], rounding: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut deltas = Vec::with_capacity(self.masters.len());
        for (&master, overlaps) in self.masters.iter().zip(&self.overlaps) {
            let rest = |value, &(earlier, scalar): &(usize, f64)| value - deltas[earlier] * scalar;
            deltas.push(rounding(overlaps.iter().fold(values[master], rest)));
        }
        deltas
    }

    /// [`deltas`](Self::deltas) for a row of values at each master. Rows have one length.
    pub fn row_deltas(&self, mut rows: Vec<Vec<f64>>) -> Vec<Vec<f64>> {
        let mut deltas = Vec::<Vec<f64>>::with_capacity(self.masters.len());
        for (&master, overlaps) in self.masters.iter().zip(&self.overlaps) {
            let mut row = std::mem::take(&mut rows[master]);
            for &(earlier, scalar) in overlaps {
                row.iter_mut().zip(&deltas[earlier]).for_each(|(value, d)| *value -= d * scalar);
            }
            row.iter_mut().for_each(|value| *value = round(*value));
            deltas.push(row);
        }
        deltas
    }

    /// The influence of each region at `location`.
    pub fn scalars(&self, location: &NormalizedLocation) -> Vec<f64> {
        let scalar = |region: &Region| match &self.extents {
            None => region.scalar(location),
            Some(extents) => (region.0.iter().zip(&location.0).zip(extents))
                .map(|((tent, &value), &extent)| tent.extrapolated_scalar(value, extent))
                .product(),
        };
        self.regions.iter().map(scalar).collect()
    }

    /// The share of each master at `location`, in the order that the locations were given.
    pub fn weights(&self, location: &NormalizedLocation) -> Vec<f64> {
        let mut scalars = self.scalars(location);
        let mut weights = vec![0.0; scalars.len()];
        for (index, overlaps) in self.overlaps.iter().enumerate().rev() {
            for &(earlier, scalar) in overlaps {
                scalars[earlier] -= scalars[index] * scalar;
            }
            weights[self.masters[index]] = scalars[index];
        }
        weights
    }

    /// The value at `location`, given one for each master.
    pub fn interpolate(&self, values: &[f64], location: &NormalizedLocation) -> f64 {
        self.weights(location).iter().zip(values).map(|(weight, value)| weight * value).sum()
    }
}

fn widest_region(location: &NormalizedLocation, extents: Option<&[[f64; 2]]>) -> Region {
    let tent = |(axis, &peak): (usize, &f64)| {
        let [min, max] = extents.map_or([-1.0, 1.0], |extents| extents[axis]);
        match peak.partial_cmp(&0.0) {
            Some(Ordering::Greater) => Tent { lower: 0.0, peak, upper: max.max(peak) },
            Some(Ordering::Less) => Tent { lower: min.min(peak), peak, upper: 0.0 },
            _ => Tent::default(),
        }
    };
    Region(location.0.iter().enumerate().map(tent).collect())
}

/// Orders masters from the default outwards: by the number of axes that they move on, then those
/// in line with more on-axis masters, then by axis, side and distance.
fn rank(locations: &[NormalizedLocation]) -> Vec<usize> {
    let moves: Vec<Vec<(usize, f64)>> = locations
        .iter()
        .map(|location| location.0.iter().copied().enumerate().filter(|m| m.1 != 0.0).collect())
        .collect();
    let on_axis: Vec<_> = moves.iter().filter(|m| m.len() == 1).map(|m| m[0]).collect();
    let mut order: Vec<_> = (0..locations.len()).collect();
    order.sort_by_cached_key(|&master| {
        let moves = &moves[master];
        (
            moves.len(),
            moves.iter().filter(|step| !on_axis.contains(step)).count(),
            moves.iter().map(|step| step.0).collect::<Vec<_>>(),
            moves.iter().map(|step| step.1 > 0.0).collect::<Vec<_>>(),
            // The bits of positive floats sort as the floats do.
            moves.iter().map(|step| step.1.abs().to_bits()).collect::<Vec<_>>(),
        )
    });
    order
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn locations<const N: usize>(points: &[[f64; N]]) -> Vec<NormalizedLocation> {
        points.iter().map(|point| NormalizedLocation(point.to_vec())).collect()
    }

    #[test]
    fn eight_unusual_masters_get_the_supports_of_fonttools() {
        let points =
            [[0., 0.], [0., 1.], [1., 0.], [1., 1.], [0.4, 0.], [0.6, 1.], [0.5, 0.5], [0.7, 0.7]];
        let model = VariationModel::new(&locations(&points)).unwrap();
        let tents =
            |region: &Region| [0, 1].map(|a| region.0[a]).map(|t| (t.lower, t.peak, t.upper));
        let none = (0., 0., 0.);
        assert_eq!(
            model.regions().iter().map(tents).collect::<Vec<_>>(),
            [
                [none, none],
                [(0., 0.4, 1.), none],
                [(0.4, 1., 1.), none],
                [none, (0., 1., 1.)],
                [(0., 1., 1.), (0., 1., 1.)],
                [(0., 0.6, 1.), (0., 1., 1.)],
                [(0., 0.5, 1.), (0., 0.5, 1.)],
                [(0.5, 0.7, 1.), (0.5, 0.7, 1.)],
            ]
        );
    }

    #[test]
    fn extrapolation_continues_the_outer_slopes() {
        let model = VariationModel::extrapolating(&locations(&[[0.], [0.5], [1.]])).unwrap();
        let at = |x| model.interpolate(&[10., 20., 50.], &NormalizedLocation(vec![x]));
        assert_eq!([-0.5, 0.25, 1.5].map(at), [0., 15., 80.]);
    }

    #[test]
    fn a_missing_default_and_a_repeated_location_are_errors() {
        let fault = |points: &[[f64; 1]]| VariationModel::new(&locations(points)).unwrap_err();
        assert!(fault(&[[1.]]).to_string().contains("default"));
        assert!(fault(&[[0.], [1.], [1.]]).to_string().contains("same location"));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn rounded_deltas_miss_no_master_by_more_than_half(
            mut masters in prop::collection::btree_map([-5i8..=5, -5i8..=5, 0i8..=3], -900.0..900.0f64, 1..24)
        ) {
            masters.entry([0; 3]).or_insert(7.3);
            let points: Vec<_> = masters.keys().map(|key| key.map(|v| f64::from(v) / 5.0)).collect();
            let (locations, values) = (locations(&points), masters.into_values().collect::<Vec<_>>());
            let model = VariationModel::new(&locations).unwrap();
            let deltas = model.deltas(&values);
            prop_assert_eq!(&deltas, &model.row_deltas(values.iter().map(|&v| vec![v]).collect()).concat());
            for (location, value) in locations.iter().zip(&values) {
                let sum: f64 = model.scalars(location).iter().zip(&deltas).map(|(s, d)| s * d).sum();
                prop_assert!((sum - value).abs() <= 0.5 + 1e-9);
                prop_assert!((model.interpolate(&values, location) - value).abs() < 1e-6);
            }
        }
    }
}
