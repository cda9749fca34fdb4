//! What a stored drawing has that the model does not show, for telling whether it changed.

use std::ops::Range;

use punchcut_model::{Dict, Family, Glyph, Value};

use super::document::GlyphEntry;
use super::open::Opened;
use super::plist::Skip;
use super::references::is_metrics_key;

/// In the lib of a restored drawing: the settings of its glyph and the metrics keys of its layer,
/// which the next save moves to where Glyphs has them.
pub const RESTORED: &str = "org.punchcut.restored";

/// The keys of a glyph that the model shows, or that are no setting.
const MODELLED: [&str; 19] = [
    "glyphname",
    "layers",
    "export",
    "unicode",
    "note",
    "color",
    "kernLeft",
    "kernRight",
    "leftKerningGroup",
    "rightKerningGroup",
    "category",
    "subCategory",
    "script",
    "production",
    "tags",
    "partsSettings",
    "userData",
    "lastChange",
    "changeCount",
];

/// Keys as format 2 spells them, and as later ones do.
const RESPELT: [(&str, &str); 8] = [
    ("leftMetricsKey", "metricLeft"),
    ("rightMetricsKey", "metricRight"),
    ("widthMetricsKey", "metricWidth"),
    ("topMetricsKey", "metricTop"),
    ("bottomMetricsKey", "metricBottom"),
    ("vertWidthMetricsKey", "metricVertWidth"),
    ("topKerningGroup", "kernTop"),
    ("bottomKerningGroup", "kernBottom"),
];

pub(crate) fn is_setting(key: &str) -> bool {
    !MODELLED.contains(&key)
}

pub(crate) fn key_in_format(key: &str, format: u8) -> &str {
    let known = RESPELT.iter().find(|(old, new)| [*old, *new].contains(&key));
    known.map_or(key, |(old, new)| if format == 2 { old } else { new })
}

/// The settings of the glyph that `drawing` was read from, such as its metrics keys. They are
/// spelt as in format 3.
pub fn glyph_settings(family: &Family, drawing: &Glyph) -> Option<Dict> {
    let (document, extras) = (&family.origin.get::<Opened>()?.document, drawing.extras.as_ref()?);
    if let Some(restored) = restored(drawing, "glyph") {
        return restored.as_dict().cloned();
    }
    let entry = document.glyphs.get(&extras.stored_name)?;
    read_settings(entry, entry.span.clone(), is_setting)
}

/// The same for the metrics keys of its layer.
pub fn layer_settings(family: &Family, drawing: &Glyph) -> Option<Dict> {
    let (document, extras) = (&family.origin.get::<Opened>()?.document, drawing.extras.as_ref()?);
    if let Some(restored) = restored(drawing, "layer") {
        return Some(restored.as_dict().cloned().unwrap_or_default());
    }
    let Some(entry) = document.glyphs.get(&extras.stored_name) else {
        return restored(drawing, "glyph").map(|_| Dict::default());
    };
    let layer = entry.layer_with_id(&extras.stored_layer);
    let settings = layer.and_then(|layer| read_settings(entry, layer.span.clone(), is_metrics_key));
    Some(settings.unwrap_or_default())
}

fn restored<'a>(drawing: &'a Glyph, part: &str) -> Option<&'a Value> {
    drawing.lib.get(RESTORED)?.get(part)
}

fn read_settings(
    entry: &GlyphEntry,
    span: Range<usize>,
    is_wanted: fn(&str) -> bool,
) -> Option<Dict> {
    let skip =
        |key: &str, depth| if depth == 0 && !is_wanted(key) { Skip::All } else { Skip::Nothing };
    let node = entry.file.parse(span, skip).ok()?;
    let wanted = node.entries().iter().filter(|entry| is_wanted(&entry.key));
    Some(wanted.map(|e| (key_in_format(&e.key, 3).into(), e.value.to_value())).collect())
}

/// Lets a drawing of the Glyphs source `family` take its layer's settings, and perhaps its glyph's,
/// into another one.
pub fn carry_settings(family: &Family, drawing: &mut Glyph, with_glyph: bool) {
    if let Some(layer) = layer_settings(family, drawing) {
        let mut carried = Dict::from_iter([("layer".into(), layer.into())]);
        let glyph = with_glyph.then(|| glyph_settings(family, drawing)).flatten();
        carried.extend(glyph.map(|glyph| ("glyph".into(), glyph.into())));
        drawing.lib.insert(RESTORED.into(), carried.into());
    }
}

const LAYER_KEYS: [&str; 4] = ["hints", "annotations", "backgroundImage", "color"];

/// The file format, and the hints, annotations, image, label and shape attributes
/// of the layer that `drawing` was read from, if that is in a Glyphs source.
pub fn unmodelled(family: &Family, drawing: &Glyph) -> Option<(u8, Dict)> {
    let (document, extras) = (&family.origin.get::<Opened>()?.document, drawing.extras.as_ref()?);
    let entry = document.glyphs.get(&extras.stored_name)?;
    let layer = entry.layer_with_id(&extras.stored_layer)?;
    let skip = |key: &str, _| {
        if key == "nodes" { super::plist::Skip::All } else { super::plist::Skip::Nothing }
    };
    let node = entry.file.parse(layer.span.clone(), skip).ok()?;
    let is_wanted = |key: &str| LAYER_KEYS.contains(&key);
    let wanted = node.entries().iter().filter(|entry| is_wanted(&entry.key));
    let mut found: Dict =
        wanted.map(|entry| ((*entry.key).into(), entry.value.to_value())).collect();
    let styles: Vec<_> = node
        .list("shapes")
        .iter()
        .filter_map(|shape| Some(shape.get("attr")?.to_value()))
        .collect();
    found.extend((!styles.is_empty()).then(|| ("shape attributes".into(), Value::Array(styles))));
    Some((document.format, found))
}
