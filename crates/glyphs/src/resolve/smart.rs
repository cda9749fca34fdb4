//! Smart components become the contours that their settings give.

use kurbo::{Point, Vec2};
use punchcut_model::limits::DECOMPOSED_POINTS;
use punchcut_model::{
    Component, Diagnostic, Error, Glyph, LayerRole, NormalizedLocation, Pole, Result, SmartAxis,
};
use punchcut_variation::VariationModel;
use rayon::prelude::*;

use super::working_glyph::{Drawing, WorkingGlyph, WorkingGlyphs};
use crate::document::Document;

/// The layers of a smart glyph in one master, each with its share in a component.
/// There are none if the glyph does not vary there.
pub fn shares<'s, 'a>(
    base: &'s WorkingGlyph<'a>,
    component: &Component,
    master: usize,
) -> Result<Vec<(&'s Drawing<'a>, f64)>> {
    let axes = &base.entry.properties.smart_axes;
    let takes_part = |drawing: &&Drawing<'_>| {
        let layer = &drawing.layer;
        !axes.is_empty()
            && layer.master == master
            && (layer.is_master || !layer.role.poles.is_empty())
    };
    let layers: Vec<_> = base.drawings.iter().filter(takes_part).collect();
    let roles: Vec<_> = layers.iter().map(|drawing| &drawing.layer.role).collect();
    let weights = smart_weights(axes, &roles, component)?;
    Ok(layers.into_iter().zip(weights).collect())
}

/// The share in `component` of each layer of a smart glyph, given their roles with the master's
/// first. There are none if the glyph does not vary.
pub fn smart_weights(
    axes: &[SmartAxis],
    layers: &[&LayerRole],
    component: &Component,
) -> Result<Vec<f64>> {
    let ([origin, _, ..], [_, ..]) = (layers, axes) else { return Ok(Vec::new()) };
    let pole = |role: &LayerRole, axis: &str| {
        let found = role.poles.iter().find(|(name, _)| name == axis);
        found.map(|(_, pole)| f64::from(u8::from(*pole == Pole::Top)))
    };
    let start = |axis: &str| pole(origin, axis).unwrap_or(1.0);
    let place = |role: &&LayerRole| {
        let offset = |axis: &str| pole(role, axis).map_or(0.0, |pole| pole - start(axis));
        NormalizedLocation(axes.iter().map(|axis| offset(&axis.name)).collect())
    };
    let target = axes.iter().map(|axis| {
        let value =
            component.extras.as_ref().and_then(|extras| extras.smart_values.get(&axis.name));
        let origin = if start(&axis.name) == 0.0 { axis.bottom } else { axis.top };
        let share = |value: &f64| (value - origin) / (axis.top - axis.bottom);
        value.filter(|_| axis.top != axis.bottom).map_or(0.0, share)
    });
    let model = VariationModel::extrapolating(&layers.iter().map(place).collect::<Vec<_>>())
        .map_err(|_| {
            Diagnostic::error(format!(
                "two layers of the smart glyph '{}' have the same settings",
                component.base
            ))
            .help("give each layer its own ends in the smart glyph settings")
        })?;
    Ok(model.weights(&NormalizedLocation(target.collect())))
}

pub fn decompose(document: &Document, working_glyphs: &mut WorkingGlyphs<'_>) -> Result<()> {
    if working_glyphs.all.iter().all(|working| working.entry.properties.smart_axes.is_empty()) {
        return Ok(());
    }
    let mut faults = Vec::new();
    for group in working_glyphs.composites.clone() {
        let places = group
            .iter()
            .flat_map(|&i| (0..working_glyphs.all[i].drawings.len()).map(move |j| (i, j)));
        let resolve = |(i, j): (usize, usize)| {
            ((i, j), resolved(working_glyphs, &working_glyphs.all[i].drawings[j]))
        };
        let results: Vec<_> = places.collect::<Vec<_>>().into_par_iter().map(resolve).collect();
        for ((i, j), result) in results {
            let working = &mut working_glyphs.all[i];
            let drawing = &mut working.drawings[j];
            match result {
                Ok(None) => {}
                Ok(Some(glyph)) => drawing.glyph = without_noise(glyph),
                Err(error) => faults
                    .extend(error.map(|f| document.place_layer(f, working.entry, &drawing.layer))),
            }
        }
    }
    Error::check(faults)
}

/// A sum of shares can miss a half unit by a hair, and would then be rounded the other way.
fn without_noise(mut glyph: Glyph) -> Glyph {
    let exact = |value: f64| (value * 1e8).round() / 1e8;
    for point in glyph.contours.iter_mut().flat_map(|contour| &mut contour.points) {
        (point.x, point.y) = (exact(point.x), exact(point.y));
    }
    glyph
}

/// The drawing with its smart components drawn out, if it has any.
fn resolved(working_glyphs: &WorkingGlyphs<'_>, drawing: &Drawing<'_>) -> Result<Option<Glyph>> {
    let mut changed: Option<Glyph> = None;
    let mut size = 0;
    for (index, component) in drawing.glyph.components.iter().enumerate() {
        let base = working_glyphs.get(&component.base);
        let layers =
            base.map_or(Ok(Vec::new()), |base| shares(base, component, drawing.layer.master))?;
        let Some(&(first, _)) = layers.first() else {
            changed.iter_mut().for_each(|glyph| glyph.components.push(component.clone()));
            continue;
        };
        let glyph = changed.get_or_insert_with(|| {
            let mut glyph = drawing.glyph.clone();
            glyph.components.truncate(index);
            glyph
        });
        size += points(&first.glyph).count()
            + first.glyph.contours.len()
            + first.glyph.components.len();
        if size > DECOMPOSED_POINTS {
            let message = format!("its smart components draw more than {DECOMPOSED_POINTS} points");
            return Err(Diagnostic::error(message).into());
        }
        add_blend(glyph, component, &layers)?;
    }
    Ok(changed)
}

fn points(glyph: &Glyph) -> impl Iterator<Item = Point> {
    glyph.contours.iter().flat_map(|contour| &contour.points).map(|point| point.position())
}

fn add_blend(
    glyph: &mut Glyph,
    component: &Component,
    layers: &[(&Drawing<'_>, f64)],
) -> Result<()> {
    let model = &layers[0].0.glyph;
    let mut sums = vec![Vec2::ZERO; points(model).count()];
    for &(drawing, share) in layers {
        if points(&drawing.glyph).count() != sums.len() {
            let message = format!(
                "the layers of the smart glyph '{}' have different numbers of points",
                component.base
            );
            return Err(Diagnostic::error(message).help("make its layers compatible").into());
        }
        sums.iter_mut()
            .zip(points(&drawing.glyph))
            .for_each(|(sum, point)| *sum += point.to_vec2() * share);
    }
    let mut sums = sums.into_iter();
    for mut contour in model.contours.iter().cloned() {
        contour
            .points
            .iter_mut()
            .zip(&mut sums)
            .for_each(|(point, sum)| point.set_position(sum.to_point()));
        glyph.contours.push(punchcut_outline::placed(&contour, component.transform));
    }
    let inner = model.components.iter();
    glyph.components.extend(
        inner.map(|part| Component::new(part.base.clone(), component.transform * part.transform)),
    );
    Ok(())
}
