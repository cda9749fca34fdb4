//! A set of masters, and the share that each has at a location.

use punchcut_model::{Designspace, NormalizedLocation, Position, Result};

use crate::{Factor, VariationModel};

/// Absorbs the noise of mapping a coordinate from user space.
const SLACK: f64 = 1e-9;

/// Where x and y coordinates are taken, on the continuous axes.
#[derive(Clone, Debug)]
pub(super) struct Spot {
    pub x: NormalizedLocation,
    pub y: NormalizedLocation,
}

impl Spot {
    pub fn new(designspace: &Designspace, position: &Position) -> Self {
        let mut vertical = position.clone();
        vertical.design.extend(position.design_y.clone());
        Self { x: continuous(designspace, position), y: continuous(designspace, &vertical) }
    }
}

pub(super) fn continuous(designspace: &Designspace, position: &Position) -> NormalizedLocation {
    let all = designspace.axes.iter().zip(designspace.normalize(position).0);
    let without_noise = |value: f64| {
        if (value - value.round()).abs() < SLACK { value.round() + 0.0 } else { value }
    };
    NormalizedLocation(
        all.filter(|(axis, _)| !axis.is_discrete())
            .map(|(_, value)| without_noise(value))
            .collect(),
    )
}

fn is_within(ranges: &[[f64; 2]], location: &NormalizedLocation) -> bool {
    ranges.iter().zip(&location.0).all(|(&[low, high], value)| (low..=high).contains(value))
}

/// Within the axes the shares are those of the variable font, which leaves out any master that
/// lies beyond them. Outside, every master takes part and the outermost slopes go on.
pub(super) struct Masters {
    /// The normalised ends of each continuous axis.
    ranges: Vec<[f64; 2]>,
    inner: Vec<usize>,
    within: VariationModel,
    beyond: VariationModel,
}

impl Masters {
    pub fn new(designspace: &Designspace, locations: &[NormalizedLocation]) -> Result<Self> {
        let axes = designspace.axes.iter().filter(|axis| !axis.is_discrete());
        let ends = axes.map(|axis| axis.design_range().map(|end| axis.normalize(end)));
        let ranges: Vec<_> = ends.map(|[a, _, b]| [a.min(b), a.max(b)]).collect();
        let inner: Vec<_> =
            (0..locations.len()).filter(|&index| is_within(&ranges, &locations[index])).collect();
        let within = VariationModel::new(
            &inner.iter().map(|&index| locations[index].clone()).collect::<Vec<_>>(),
        )?;
        Ok(Self { ranges, inner, within, beyond: VariationModel::extrapolating(locations)? })
    }

    pub fn weights(&self, location: &NormalizedLocation) -> Vec<f64> {
        let mut weights = vec![0.0; self.beyond.masters().len()];
        if is_within(&self.ranges, location) {
            self.inner
                .iter()
                .zip(self.within.weights(location))
                .for_each(|(&index, weight)| weights[index] = weight);
        } else {
            weights = self.beyond.weights(location);
        }
        // A share that is only noise must not bring in a master, with whatever it lacks.
        weights.iter_mut().filter(|weight| weight.abs() < 1e-12).for_each(|weight| *weight = 0.0);
        weights
    }

    pub fn factors(&self, spot: &Spot) -> Vec<Factor> {
        self.weights(&spot.x).into_iter().zip(self.weights(&spot.y)).map(Factor::from).collect()
    }
}

/// The shares of masters that may be anywhere: the one nearest the default takes its part.
pub(super) fn free_factors(locations: &[NormalizedLocation], spot: &Spot) -> Result<Vec<Factor>> {
    let distance =
        |location: &&NormalizedLocation| location.0.iter().map(|value| value.abs()).sum::<f64>();
    let origin =
        locations.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(&spot.x);
    let shift = |location: &NormalizedLocation| {
        NormalizedLocation(
            location.0.iter().zip(&origin.0).map(|(value, origin)| value - origin).collect(),
        )
    };
    let model = VariationModel::extrapolating(&locations.iter().map(shift).collect::<Vec<_>>())?;
    Ok(model
        .weights(&shift(&spot.x))
        .into_iter()
        .zip(model.weights(&shift(&spot.y)))
        .map(Factor::from)
        .collect())
}
