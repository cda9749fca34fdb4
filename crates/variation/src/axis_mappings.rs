//! Mappings from one location to another, which a font stores in version 2 of `avar`.

use punchcut_model::{
    Design, DesignLocation, Designspace, Diagnostic, NormalizedLocation, Position, Result,
};

use crate::VariationModel;

/// How far a designspace's mappings move each axis, in normalised coordinates.
pub struct AxisShifts {
    /// Its masters are the inputs of the mappings.
    pub model: VariationModel,
    /// For each axis, its shift at each input.
    pub shifts: Vec<Vec<f64>>,
}

impl AxisShifts {
    pub fn new(designspace: &Designspace) -> Result<Self> {
        let normalized =
            |location: &DesignLocation| clamped(designspace, &Position::from(location.clone()));
        let axis_count = designspace.axes.len();
        let (mut inputs, mut shifts) = (Vec::new(), vec![Vec::new(); axis_count]);
        for mapping in &designspace.axis_mappings {
            let mut target = mapping.input.clone();
            target.extend(mapping.output.clone());
            let (input, output) = (normalized(&mapping.input), normalized(&target));
            for (axis, own) in shifts.iter_mut().enumerate() {
                own.push(output.0[axis] - input.0[axis]);
            }
            inputs.push(input);
        }
        if !inputs.iter().any(NormalizedLocation::is_default) {
            inputs.push(NormalizedLocation(vec![0.0; axis_count]));
            shifts.iter_mut().for_each(|own| own.push(0.0));
        }
        let model = VariationModel::new(&inputs)
            .map_err(|_| Diagnostic::error("two axis mappings have the same input"))?;
        Ok(Self { model, shifts })
    }
}

/// The normalised form of a position, kept within the axes.
pub fn clamped(designspace: &Designspace, position: &Position) -> NormalizedLocation {
    let mut location = designspace.normalize(position);
    location.0.iter_mut().for_each(|value| *value = value.clamp(-1.0, 1.0));
    location
}

/// The position that a variable font shows when it is set to `position`.
pub(crate) fn shown_position(designspace: &Designspace, position: &Position) -> Result<Position> {
    let mut shown = position.clone();
    if designspace.axis_mappings.is_empty() {
        return Ok(shown);
    }
    let (mappings, here) = (AxisShifts::new(designspace)?, clamped(designspace, position));
    for ((axis, shifts), start) in designspace.axes.iter().zip(&mappings.shifts).zip(&here.0) {
        let shift: f64 = mappings.model.weights(&here).iter().zip(shifts).map(|(w, s)| w * s).sum();
        if shift != 0.0 && !axis.is_discrete() {
            let moved = (start + shift).clamp(-1.0, 1.0);
            let [minimum, default, maximum] = axis.design_range().map(|end| end.0);
            let end = if moved < 0.0 { minimum } else { maximum };
            shown.user.shift_remove(&axis.name);
            shown.design.insert(axis.name.clone(), Design(default + moved.abs() * (end - default)));
        }
    }
    Ok(shown)
}
