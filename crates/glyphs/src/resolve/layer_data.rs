//! What layers hold beside their drawings: PostScript stems, pictures and the data of the MATH
//! plug-in. It all goes into the libs of the glyphs.

use std::path::Path;

use punchcut_model::keys::{IMAGES, MATH_EXTENDED_SHAPES, MATH_VARIANTS, STEMS};
use punchcut_model::{Diagnostic, Diagnostics, Glyph, Name, Result, Value, collect_all};
use punchcut_storage::{Storage, read_fault};
use rayon::prelude::*;

use super::working_glyph::{WorkingGlyph, WorkingGlyphs};
use crate::document::{Document, GlyphEntry, LayerEntry, PictureKind, point_at};
use crate::plist::{Node, Skip};
use crate::value::{dict, dict_at};

fn parse<'a>(entry: &'a GlyphEntry, layer: &LayerEntry) -> Result<Node<'a>> {
    entry.file.parse(layer.span.clone(), |key, _| match key {
        "nodes" | "background" | "userData" | "anchors" | "guides" => Skip::All,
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
    let add = |WorkingGlyph { entry, drawings, .. }: &mut WorkingGlyph<'_>| {
        let Some(hinted) = entry.master_layer(master).filter(|layer| layer.has_hints) else {
            return Ok(());
        };
        let layer = parse(entry, hinted)?;
        let hints: Vec<_> = layer.list("hints").iter().filter_map(Stem::read).collect();
        for drawing in drawings.iter_mut().filter(|drawing| drawing.is_source()) {
            let placed = |stem: &Stem<'_, '_>| stem.placed(layer.list("shapes"), &drawing.glyph);
            let stems: Value = hints.iter().filter_map(placed).collect();
            if !stems.items().is_empty() {
                drawing.glyph.lib.insert(STEMS.into(), stems);
            }
        }
        Ok(())
    };
    collect_all(working_glyphs.all.par_iter_mut().map(add).collect::<Vec<_>>()).map(drop)
}

/// A PostScript hint as a layer states it.
struct Stem<'n, 'a> {
    kind: &'static str,
    is_horizontal: bool,
    /// The nodes that its two edges hang on.
    nodes: [Option<&'n Node<'a>>; 2],
    /// The start and the width, for edges that hang on none.
    place: Option<[f64; 2]>,
}

impl<'n, 'a> Stem<'n, 'a> {
    fn read(hint: &'n Node<'a>) -> Option<Self> {
        let is_horizontal = hint.flag("horizontal") == Some(true);
        let kind = match (hint.name("type").as_deref(), hint.name("target").as_deref()) {
            (Some("TopGhost"), _) | (None, Some("down")) => "top",
            (Some("BottomGhost"), _) | (None, Some("up")) => "bottom",
            (Some("Stem") | None, _) if is_horizontal => "hstem",
            (Some("Stem") | None, _) => "vstem",
            _ => return None,
        };
        let place = hint.get("place").and_then(|place| place.tuple().ok());
        Some(Self { kind, is_horizontal, nodes: [hint.get("origin"), hint.get("target")], place })
    }

    /// Its kind and its edges in one drawing.
    fn placed(&self, shapes: &[Node<'_>], glyph: &Glyph) -> Option<Value> {
        let [start, end] = self.nodes.map(|node| {
            let (contour, point) = point_at(node?, shapes, glyph)?;
            let point = &glyph.contours[contour].points[point];
            Some(if self.is_horizontal { point.y } else { point.x })
        });
        let start = start.or(self.place.map(|[start, _]| start))?;
        let end = end.or(self.place.map(|[start, width]| start + width));
        let end = if self.kind.ends_with("stem") { end? } else { start };
        Some(Value::Array(vec![self.kind.into(), start.into(), end.into()]))
    }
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
