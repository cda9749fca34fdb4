//! Names what a Glyphs source cannot hold.

use punchcut_model::{
    Axis, Designspace, Diagnostic, Diagnostics, Glyph, Layer, Lazy, Name, Result, Value,
};

use super::View;
use crate::document::Document;
use crate::value;
use crate::{design, keys, settings};

pub fn not_kept(code: &'static str, what: &str) -> Diagnostic {
    Diagnostic::warning(code, format!("a Glyphs source has no place for {what}"))
}

pub(super) fn check_drawing(
    name: &Name,
    glyph: &Glyph,
    slot: &Lazy<Glyph>,
    warnings: &Diagnostics,
) -> Result<()> {
    let identified = glyph.contours.iter().any(|contour| contour.identifier.is_some())
        || glyph.components.iter().any(|component| component.identifier.is_some())
        || glyph.guidelines.iter().any(|guide| guide.identifier.is_some());
    let colored = glyph.anchors.iter().any(|anchor| anchor.color.is_some())
        || glyph.guidelines.iter().any(|guide| guide.color.is_some());
    let losses = [
        (glyph.image.is_some(), "not-kept-image", "the placement of an image"),
        (identified, "not-kept-identifier", "the identifiers of contours, components and guides"),
        (colored, "not-kept-colour", "the colours of anchors and guides"),
    ];
    for (_, code, what) in losses.into_iter().filter(|loss| loss.0) {
        warnings.push(not_kept(code, what).glyph(name.clone()));
    }
    let points = glyph
        .contours
        .iter()
        .flat_map(|contour| &contour.points)
        .flat_map(|point| [point.x, point.y]);
    let anchors = glyph.anchors.iter().flat_map(|anchor| [anchor.x, anchor.y]);
    let matrices = glyph.components.iter().flat_map(|component| component.transform.as_coeffs());
    if slot.is_untouched()
        || points
            .chain(anchors)
            .chain(matrices)
            .chain([glyph.width, glyph.height])
            .all(f64::is_finite)
    {
        return Ok(());
    }
    Err(Diagnostic::error("a coordinate is not a finite number").glyph(name.clone()).into())
}

fn designspace_losses(
    designspace: &Designspace,
    read_back: &Designspace,
) -> impl Iterator<Item = (&'static str, &'static str)> {
    let Designspace { axes, instances, sources, .. } = designspace;
    let keeps_labels = |axis: &Axis| {
        axis.labels.is_empty()
            || read_back
                .axes
                .iter()
                .any(|other| other.tag == axis.tag && other.labels == axis.labels)
    };
    let loses_labels = !axes.iter().all(keeps_labels) || !designspace.location_labels.is_empty();
    let of_instances =
        instances.iter().flat_map(|i| [&i.localised_style_name, &i.localised_family_name]);
    let names = axes.iter().map(|axis| &axis.label_names).chain(of_instances);
    let is_translated = names.flat_map(|names| names.keys()).any(|language| language != "en");
    let is_irregular =
        instances.iter().any(|i| !i.glyphs.is_empty() || !i.position.design_y.is_empty())
            || sources.iter().any(|source| {
                source.mute_kerning || source.mute_info || !source.muted_glyphs.is_empty()
            });
    let losses = [
        (
            !designspace.rules.is_empty(),
            "not-kept-rules",
            "designspace rules; use alternate layers",
        ),
        (!designspace.axis_mappings.is_empty(), "not-kept-mappings", "mappings between locations"),
        (
            loses_labels,
            "not-kept-labels",
            "labels of axes and locations that differ from the names of the instances",
        ),
        (is_translated, "not-kept-translations", "translated names of axes and instances"),
        (
            axes.iter().any(|axis| axis.is_discrete()),
            "not-kept-discrete",
            "discrete axes, which become continuous",
        ),
        (
            is_irregular,
            "not-kept-irregular",
            "muted masters, anisotropic locations or an instance's own glyphs",
        ),
    ];
    losses.into_iter().filter(|loss| loss.0).map(|(_, code, what)| (code, what))
}

fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Array(a), Value::Array(b)) => {
            // Stems, zones and bits may come back in another order.
            a.len() == b.len() && a.iter().all(|item| b.iter().any(|other| is_same(item, other)))
        }
        (Value::Dict(a), Value::Dict(_)) => {
            a.iter().all(|(key, item)| b.get(key).is_some_and(|other| is_same(item, other)))
        }
        (Value::Bool(flag), _) => *flag == value::is_true(b),
        _ => value::text(a) == value::text(b),
    }
}

/// Compares what was asked for with what `saved` gives when it is read.
pub(super) fn report(
    before: &View<'_>,
    after: &View<'_>,
    saved: &Document,
    warnings: &Diagnostics,
) {
    let warn = |warning| warnings.push(saved.place(warning));
    let quiet = Diagnostics::new();
    let (mut read_back, mapped) = design::frame(saved, &quiet);
    design::add_labels(&mut read_back, saved, &mapped);
    designspace_losses(after.designspace, &read_back)
        .for_each(|(code, what)| warn(not_kept(code, what)));
    let axes = &read_back.axes;
    for axis in
        after.designspace.axes.iter().filter(|&axis| !before.designspace.axes.contains(axis))
    {
        let range = |axis: &Axis| [axis.minimum, axis.default, axis.maximum];
        if !axes.iter().any(|other| other.tag == axis.tag && range(other) == range(axis)) {
            warn(not_kept(
                "not-kept-axis",
                &format!("the range and default of the axis '{}' with these masters", axis.name),
            ));
        }
    }
    for (index, master) in after.masters.iter().enumerate().take(saved.masters.len()) {
        let earlier = before.masters.iter().find(|old| old.id == master.id).map(|old| old.font);
        let mut read = settings::master_font(saved, index, &quiet);
        settings::add_carried(&mut read, saved.master(index));
        let is_lost = |&(key, wanted): &(&Name, &Value)| {
            let is_edited = earlier.is_none_or(|old| old.info.get(key) != Some(wanted));
            let is_empty = wanted.as_array().is_some_and(<[_]>::is_empty);
            is_edited
                && key != "guidelines"
                && !read.info.get(key).map_or(is_empty, |found| is_same(wanted, found))
        };
        let lost: Vec<_> = master
            .font
            .info
            .entries()
            .iter()
            .filter(is_lost)
            .map(|(key, _)| key.as_str())
            .collect();
        let name = &saved.masters[index].name;
        if !lost.is_empty() {
            warn(
                not_kept(
                    "not-kept-info",
                    &format!("this master's own value of {}", lost.join(", ")),
                )
                .master(name),
            );
        }
        let is_new =
            |key: &str| master.font.lib.get(key) != earlier.and_then(|old| old.lib.get(key));
        let carried = saved
            .master(index)
            .user_data()
            .get(keys::CARRIED)
            .and_then(|all| all.get("lib")?.as_dict());
        for key in carried
            .into_iter()
            .flat_map(|lib| lib.keys())
            .filter(|key| key.starts_with("public.") && is_new(key))
        {
            let message = format!(
                "'{key}' is kept in the master's user data, where it has no effect on fonts"
            );
            warn(Diagnostic::warning("carried-lib", message).master(name));
        }
        let has_details = |layer: &&Layer| layer.color.is_some() || !layer.lib.is_empty();
        if let Some(layer) = master.font.layers.iter().find(has_details) {
            warn(
                not_kept(
                    "not-kept-layer",
                    &format!("the colour and lib of the layer '{}'", layer.name),
                )
                .master(name),
            );
        }
    }
}
