//! Interpolates the lib entries whose numbers go into a font: colour paints and `MATH` constants.

use punchcut_model::{Designspace, Dict, Value, keys};

use super::masters::{Masters, Spot};
use super::space::Space;

/// Gives the default master's `lib` the numbers at `spot`. Masters that lack an entry take no part.
pub(super) fn interpolate(
    lib: &mut Dict,
    space: &Space<'_>,
    designspace: &Designspace,
    spot: &Spot,
) {
    let at_spot = |own: &mut Value, find: &dyn Fn(&Dict) -> Option<&Value>| {
        let (mut locations, mut values) = (Vec::new(), Vec::new());
        for master in space.masters.iter().filter(|master| master.source.layer.is_none()) {
            if let Some(value) = find(&master.font.lib) {
                locations.push(master.location.clone());
                values.push(value);
            }
        }
        if values.iter().any(|value| *value != own)
            && let Ok(masters) = Masters::new(designspace, &locations)
        {
            blend(own, &Vec::from_iter(values.into_iter().zip(masters.weights(&spot.x))));
        }
    };
    for key in [keys::COLOR_CLIP_BOXES, keys::MATH_CONSTANTS] {
        if let Some(own) = lib.get_mut(key) {
            at_spot(own, &|lib| lib.get(key));
        }
    }
    if let Some(Value::Dict(paints)) = lib.get_mut(keys::COLOR_LAYERS) {
        // Plain layers have only the numbers of their colours.
        let is_plain = |paint: &Value| paint.items().iter().all(|layer| layer.as_array().is_some());
        for (name, paint) in paints {
            if paint.as_dict().is_some() || !is_plain(paint) {
                at_spot(paint, &|lib| lib.get(keys::COLOR_LAYERS)?.get(name));
            }
        }
    }
}

/// Replaces each number of `own` with the weighted sum of those in its place in `terms`. A part that
/// some term lacks stays as it is.
pub(super) fn blend(own: &mut Value, terms: &[(&Value, f64)]) {
    if terms.iter().all(|(value, _)| *value == own) {
        return;
    }
    let blend_part = |own: &mut Value, find: &dyn Fn(&Value) -> Option<&Value>| {
        let parts = terms.iter().map(|&(value, weight)| Some((find(value)?, weight)));
        if let Some(parts) = parts.collect::<Option<Vec<_>>>() {
            blend(own, &parts);
        }
    };
    match own {
        Value::Array(items) => {
            for (index, item) in items.iter_mut().enumerate() {
                blend_part(item, &|value| value.items().get(index));
            }
        }
        Value::Dict(entries) => {
            let is_choice = |key: &str| matches!(key, "Format" | "PaletteIndex");
            for (key, entry) in entries.iter_mut().filter(|(key, _)| !is_choice(key)) {
                blend_part(entry, &|value| value.get(key));
            }
        }
        _ => {
            let shares = terms.iter().map(|(value, weight)| Some(value.as_number()? * weight));
            if let Some(sum) = shares.sum::<Option<f64>>() {
                *own = Value::number(sum);
            }
        }
    }
}
