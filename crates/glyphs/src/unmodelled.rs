//! What a stored drawing has that the model does not show, for telling whether it changed.

use punchcut_model::{Dict, Family, Glyph, Value};

use super::open::Opened;

const LAYER_KEYS: [&str; 4] = ["hints", "annotations", "backgroundImage", "color"];

/// The file format, and the hints, annotations, image, label, metrics keys and shape attributes
/// of the layer that `drawing` was read from, if that is in a Glyphs source.
pub fn unmodelled(family: &Family, drawing: &Glyph) -> Option<(u8, Dict)> {
    let (document, extras) = (&family.origin.get::<Opened>()?.document, drawing.extras.as_ref()?);
    let entry = document.glyphs.get(&extras.stored_name)?;
    let layer = entry.layers.iter().find(|layer| layer.id == extras.stored_layer)?;
    let skip = |key: &str, _| {
        if key == "nodes" { super::plist::Skip::All } else { super::plist::Skip::Nothing }
    };
    let node = entry.file.parse(layer.span.clone(), skip).ok()?;
    let is_wanted = |key: &str| LAYER_KEYS.contains(&key) || key.to_lowercase().contains("metric");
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
