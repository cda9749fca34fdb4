//! The variation model, and coordinates on axes.

use punchcut_model::{Axis, Design, NormalizedLocation, User};
use punchcut_variation::{Tent, VariationModel};
use pyo3::prelude::*;

use crate::engine::quick;

type Triple = (f64, f64, f64);

/// In the order of the deltas, the index of each master and its tent on every axis.
#[pyfunction]
pub fn master_regions(
    py: Python<'_>,
    locations: Vec<Vec<f64>>,
) -> PyResult<Vec<(usize, Vec<Triple>)>> {
    let locations: Vec<_> = locations.into_iter().map(NormalizedLocation).collect();
    let model = quick(py, || VariationModel::new(&locations))?;
    let triple = |tent: &Tent| (tent.lower, tent.peak, tent.upper);
    let regions = model.regions().iter().map(|region| region.0.iter().map(triple).collect());
    Ok(model.masters().iter().copied().zip(regions).collect())
}

/// The influence of a tent at `value`. With an `extent`, it extrapolates beyond that.
#[pyfunction]
pub fn tent_scalar(tent: [f64; 3], value: f64, extent: Option<[f64; 2]>) -> f64 {
    let tent = Tent { lower: tent[0], peak: tent[1], upper: tent[2] };
    extent.map_or_else(|| tent.scalar(value), |extent| tent.extrapolated_scalar(value, extent))
}

/// The normalised coordinate, which passes -1 or 1 beyond `range`.
#[pyfunction]
pub fn normalize_value(py: Python<'_>, value: f64, range: [f64; 3]) -> PyResult<f64> {
    quick(py, || Ok(Axis::new("", "", range.map(User)).normalize_unmapped(User(value))))
}

/// Takes a user coordinate through an axis map, or else a design coordinate back.
#[pyfunction]
pub fn map_value(py: Python<'_>, value: f64, map: Vec<[f64; 2]>, forward: bool) -> PyResult<f64> {
    let mut axis = Axis::default();
    axis.map = map.into_iter().map(|[user, design]| (User(user), Design(design))).collect();
    quick(py, || match forward {
        true => Ok(axis.to_design(User(value)).0),
        false => Ok(axis.to_user(Design(value)).0),
    })
}
