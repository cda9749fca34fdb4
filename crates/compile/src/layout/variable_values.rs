//! Tells fea-rs about the axes, and turns values at several locations into deltas for it.

use std::collections::HashMap;

use fea_rs::compile::VariationInfo;
use fontdrasil::coords::{self, CoordConverter, DesignCoord, NormalizedCoord, UserCoord};
use fontdrasil::types::Axis;
use punchcut_model::{Designspace, Diagnostic, Error, NormalizedLocation, Result};
use punchcut_variation::VariationModel;
use write_fonts::tables::variations::VariationRegion;
use write_fonts::types::Tag;

use crate::binary::{tag, whole};
use crate::deltas::stored_region;

pub(super) struct VariableValues(Vec<Axis>);

impl VariableValues {
    pub fn new(designspace: &Designspace) -> Result<Self> {
        designspace.axes.iter().map(convert_axis).collect::<Result<_>>().map(Self)
    }

    pub fn location(&self, location: &NormalizedLocation) -> coords::NormalizedLocation {
        self.0
            .iter()
            .zip(&location.0)
            .map(|(axis, &at)| (axis.tag, NormalizedCoord::new(at)))
            .collect()
    }
}

fn convert_axis(axis: &punchcut_model::Axis) -> Result<Axis> {
    let mut stops: Vec<_> = axis.map.iter().map(|stop| stop.0).collect();
    stops.extend([axis.minimum, axis.default, axis.maximum]);
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    stops.dedup();
    let default = stops.iter().position(|&stop| stop == axis.default).unwrap_or_default();
    let map = stops
        .iter()
        .map(|&user| (UserCoord::new(user.0), DesignCoord::new(axis.to_design(user).0)));
    Ok(Axis {
        name: axis.name.to_string(),
        tag: tag(&axis.tag).unwrap_or_default(),
        min: UserCoord::new(axis.minimum.0),
        default: UserCoord::new(axis.default.0),
        max: UserCoord::new(axis.maximum.0),
        hidden: axis.hidden,
        converter: CoordConverter::new(map.collect(), default)
            .map_err(|error| Diagnostic::error(format!("the axis '{}': {error}", axis.name)))?,
        localized_names: HashMap::new(),
    })
}

impl VariationInfo for VariableValues {
    type Error = Error;

    fn axis_count(&self) -> u16 {
        self.0.len() as u16
    }

    fn axis(&self, tag: Tag) -> Option<(usize, &Axis)> {
        self.0.iter().enumerate().find(|(_, axis)| axis.tag == tag)
    }

    fn resolve_variable_metric(
        &self,
        values: &HashMap<coords::NormalizedLocation, i16>,
    ) -> Result<(i16, Vec<(VariationRegion, i16)>)> {
        let dense = |location: &coords::NormalizedLocation| {
            let at =
                |axis: &Axis| location.get(axis.tag).map_or(0.0, |at| at.to_f64().clamp(-1.0, 1.0));
            NormalizedLocation(self.0.iter().map(at).collect())
        };
        let (locations, values): (Vec<_>, Vec<_>) =
            values.iter().map(|(location, &value)| (dense(location), f64::from(value))).unzip();
        let model = VariationModel::new(&locations)?;
        let deltas = model.deltas(&values);
        let varying = model.regions().iter().zip(&deltas).skip(1);
        let varying =
            varying.map(|(region, &delta)| Ok((stored_region(region), whole(delta, "a delta")?)));
        Ok((deltas[0] as i16, varying.collect::<Result<_>>()?))
    }

    fn resolve_glyphs_number_value(
        &self,
        name: &str,
    ) -> Result<HashMap<coords::NormalizedLocation, f64>> {
        Err(Diagnostic::error(format!("no master defines the number '{name}'")).into())
    }
}
