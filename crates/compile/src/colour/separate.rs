//! Makes glyphs of the UFO layers that a source maps to palette colours.

use std::sync::Arc;

use punchcut_model::keys::{COLOR_LAYER_MAPPING, COLOR_LAYERS, COLOR_PALETTES, SKIP_EXPORT};
use punchcut_model::{Diagnostic, Dict, Family, Font, Glyph, Layer, Map, Name, Result, Set, Value};

/// The family with a glyph `NAME.LAYER` for each drawing in a mapped layer, if it has any.
///
/// This comes before instances are made, since those keep only the default layer.
pub fn separate_colour_layers(family: &Family) -> Result<Option<Family>> {
    let mut separated = None::<Family>;
    for (index, font) in family.fonts.values().enumerate() {
        if font.lib.contains_key(COLOR_PALETTES) && !font.lib.contains_key(COLOR_LAYERS) {
            let listed = [&family.designspace.lib, &font.lib].map(|lib| lib.get(SKIP_EXPORT));
            let skipped = listed.into_iter().flatten().flat_map(Value::strings).collect();
            if let Some(font) = separate(font, &skipped)? {
                separated.get_or_insert_with(|| family.clone()).fonts[index] = Arc::new(font);
            }
        }
    }
    Ok(separated)
}

fn separate(font: &Font, skipped: &Set<&str>) -> Result<Option<Font>> {
    let (mut lists, mut copies, mut is_mapped) = (Dict::default(), Map::default(), false);
    for glyph in font.default_layer().load()? {
        let mapping = glyph.lib.get(COLOR_LAYER_MAPPING).or(font.lib.get(COLOR_LAYER_MAPPING));
        is_mapped |= mapping.is_some();
        let mut list = Vec::new();
        for entry in mapping.into_iter().flat_map(Value::items) {
            let [Value::String(layer), colour] = entry.items() else {
                let message = "a colour layer mapping must list layer names with palette indexes";
                return Err(placed(Diagnostic::error(message), font, &glyph.name));
            };
            let Some(layer) = font.layer(layer).filter(|_| !skipped.contains(&*glyph.name)) else {
                continue;
            };
            let name = match layer.glyph(&glyph.name)? {
                Some(drawing) if drawing == glyph => glyph.name.clone(),
                Some(_) => copy(font, layer, &glyph.name, &mut copies)?,
                None => continue,
            };
            list.push(Value::Array(vec![(*name).into(), colour.clone()]));
        }
        lists.extend((!list.is_empty()).then(|| (glyph.name.clone(), Value::Array(list))));
    }
    Ok(is_mapped.then(|| {
        let mut font = font.clone();
        copies.into_values().for_each(|glyph| font.default_layer_mut().insert(glyph));
        font.lib.insert(COLOR_LAYERS.into(), lists.into());
        font
    }))
}

/// Copies a drawing, and those of its components that the layer has. Returns its new name.
fn copy(font: &Font, layer: &Layer, name: &Name, copies: &mut Map<Name, Glyph>) -> Result<Name> {
    let renamed = |name: &Name| Name::from(format!("{name}.{}", layer.name));
    let mut pending = vec![name.clone()];
    while let Some(next) = pending.pop() {
        let new_name = renamed(&next);
        if font.default_layer().contains(&new_name) {
            let message = format!("its colour layer needs the name '{new_name}', which is taken");
            let fault = Diagnostic::error(message).help("rename that glyph, or the layer");
            return Err(placed(fault, font, &next));
        }
        let Some(drawing) = layer.glyph(&next)?.filter(|_| !copies.contains_key(&new_name)) else {
            continue;
        };
        let mut glyph = Glyph::clone(drawing);
        (glyph.name, glyph.unicodes) = (new_name.clone(), Vec::new());
        for part in glyph.components.iter_mut().filter(|part| layer.contains(&part.base)) {
            pending.push(part.base.clone());
            part.base = renamed(&part.base);
        }
        copies.insert(new_name, glyph);
    }
    Ok(renamed(name))
}

fn placed(mut fault: Diagnostic, font: &Font, glyph: &Name) -> punchcut_model::Error {
    fault.place.file.clone_from(&font.path);
    fault.glyph(glyph.clone()).into()
}
