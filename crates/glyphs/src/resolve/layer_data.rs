//! What layers hold beside their drawings: PostScript stems, pictures and the data of the MATH
//! plug-in. It all goes into the libs of the glyphs.

use std::path::Path;

use punchcut_model::keys::{IMAGES, MATH_EXTENDED_SHAPES, MATH_VARIANTS, STEMS};
use punchcut_model::{Diagnostic, Diagnostics, Glyph, Name, Result, Value};
use punchcut_storage::{Storage, read_fault};

use super::working_glyph::{WorkingGlyph, WorkingGlyphs};
use crate::document::{Document, GlyphEntry, LayerEntry, PictureKind, point_at};
use crate::plist::{Node, Skip};
use crate::value::{dict, dict_at};

fn parse<'a>(entry: &'a GlyphEntry, layer: &LayerEntry) -> Result<Node<'a>> {
    entry.file.parse(layer.span.clone(), |key, _| match key {
        "nodes" | "background" | "userData" => Skip::All,
        _ => Skip::Nothing,
    })
}

/// A glyph states its variants, and each layer its own assembly. Returns the extended shapes.
pub fn add_math(working_glyphs: &mut WorkingGlyphs<'_>) -> Result<Vec<Name>> {
    let mut extended_shapes = Vec::new();
    for working in &mut working_glyphs.all {
        let data = working.entry.math_data()?;
        if data.contains_key(MATH_EXTENDED_SHAPES) {
            extended_shapes.push(working.name.clone());
        }
        let Some(shared) = data.get(MATH_VARIANTS).and_then(Value::as_dict) else { continue };
        for drawing in &mut working.drawings {
            let own = dict_at(&mut drawing.glyph.lib, MATH_VARIANTS);
            for (key, value) in shared {
                own.entry(key.clone()).or_insert_with(|| value.clone());
            }
        }
    }
    Ok(extended_shapes)
}

/// Glyphs takes the hints from one master. They hang on nodes, and so move with each drawing.
pub fn add_stems(document: &Document, working_glyphs: &mut WorkingGlyphs<'_>) -> Result<()> {
    let master = document.hinted_master();
    for WorkingGlyph { entry, drawings, .. } in &mut working_glyphs.all {
        let Some(hinted) = entry.master_layer(master).filter(|layer| layer.has_hints) else {
            continue;
        };
        let layer = parse(entry, hinted)?;
        for drawing in drawings.iter_mut().filter(|drawing| drawing.is_source()) {
            let hints = layer.list("hints").iter();
            let stems: Value =
                hints.filter_map(|hint| stem(hint, &layer, &drawing.glyph)).collect();
            if !stems.items().is_empty() {
                drawing.glyph.lib.insert(STEMS.into(), stems);
            }
        }
    }
    Ok(())
}

fn stem(hint: &Node<'_>, layer: &Node<'_>, glyph: &Glyph) -> Option<Value> {
    let is_horizontal = hint.flag("horizontal") == Some(true);
    let edge = |key| {
        let (contour, point) = point_at(hint.get(key)?, layer.list("shapes"), glyph)?;
        let point = &glyph.contours[contour].points[point];
        Some(if is_horizontal { point.y } else { point.x })
    };
    let kind = match (hint.name("type").as_deref(), hint.name("target").as_deref()) {
        (Some("TopGhost"), _) | (None, Some("down")) => "top",
        (Some("BottomGhost"), _) | (None, Some("up")) => "bottom",
        (Some("Stem") | None, _) if is_horizontal => "hstem",
        (Some("Stem") | None, _) => "vstem",
        _ => return None,
    };
    let place = hint.get("place").and_then(|place| place.tuple().ok());
    let start = edge("origin").or(place.map(|[start, _]| start))?;
    let end = edge("target").or(place.map(|[start, width]| start + width));
    let end = if kind.ends_with("stem") { end? } else { start };
    Some(Value::Array(vec![kind.into(), start.into(), end.into()]))
}

/// Pictures do not interpolate, so every master gets those of the default.
pub fn add_pictures(
    document: &Document,
    working_glyphs: &mut WorkingGlyphs<'_>,
    storage: &dyn Storage,
    warnings: &Diagnostics,
) -> Result<()> {
    let default = document.default_master();
    let folder = document.files.path.parent().unwrap_or(Path::new(""));
    for WorkingGlyph { entry, drawings, .. } in &mut working_glyphs.all {
        let has_picture = |layer: &&LayerEntry| layer.picture.is_some() && entry.exports;
        let layers = entry.layers.iter().filter(has_picture);
        let Some(chosen) = layers.clone().min_by_key(|layer| layer.master != default) else {
            continue;
        };
        let mut pictures = Vec::new();
        for layer in layers.filter(|layer| layer.master == chosen.master) {
            match picture(&parse(entry, layer)?, layer, folder, storage) {
                Ok(picture) => pictures.push(picture),
                Err(reason) => {
                    let message = format!("the layer '{}' is left out: {reason}", layer.name);
                    let warning = Diagnostic::warning("image-missing", message);
                    warnings.push(document.place_layer(warning, entry, layer));
                }
            }
        }
        for drawing in drawings.iter_mut().filter(|d| d.layer.is_master && !pictures.is_empty()) {
            drawing.glyph.lib.insert(IMAGES.into(), Value::Array(pictures.clone()));
        }
    }
    Ok(())
}

fn picture(
    stored: &Node<'_>,
    layer: &LayerEntry,
    folder: &Path,
    storage: &dyn Storage,
) -> Result<Value, String> {
    let mut images = stored.get("backgroundImage").into_iter().chain(stored.list("shapes"));
    let found = images.find_map(|image| Some((image, image.name("imagePath")?)));
    let (image, file) = found.ok_or("it has no image")?;
    let path = folder.join(&*file);
    let data = storage
        .read(&path)
        .map_err(|error| format!("{file}: {}", read_fault(&path, &error).message))?;

    let pair = |key, usual| image.get(key).and_then(|node| node.tuple().ok()).unwrap_or([usual; 2]);
    let ([x, y], [x_scale, y_scale]) = match image.get("transform").map(Node::tuple) {
        Some(Ok([x_scale, _, _, y_scale, x, y])) => ([x, y], [x_scale, y_scale]),
        _ => (pair("pos", 0.0), pair("scale", 1.0)),
    };
    let mut picture = dict([
        ("data", Value::Data(data)),
        ("x", x.into()),
        ("y", y.into()),
        ("xScale", x_scale.into()),
        ("yScale", y_scale.into()),
    ]);
    if let (Value::Dict(entries), Some(PictureKind::Bitmap(size))) = (&mut picture, layer.picture) {
        entries.insert("size".into(), size.into());
    }
    Ok(picture)
}
