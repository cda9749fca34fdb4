//! Where each format keeps its palettes and palette layers.

use std::sync::Arc;

use punchcut_model::keys::{COLOR_LAYER_MAPPING, COLOR_LAYERS, COLOR_PALETTES};
use punchcut_model::{
    Component, Contour, Diagnostic, Diagnostics, Family, Font, Glyph, Layer, Name, Result, Value,
};

use crate::measure::find;

pub(super) const TEXT_COLOUR: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Colour {
    /// An entry of the palettes, or [`TEXT_COLOUR`].
    Listed(u16),
    /// Red, green, blue and alpha.
    Direct([u8; 4]),
}

#[derive(Clone)]
pub(super) struct PaletteLayer {
    pub colour: Colour,
    /// The UFO layer to use, since a component finds its base in the layer that it is in.
    pub name: Option<Name>,
    pub contours: Vec<Contour>,
    pub components: Vec<Component>,
}

impl PaletteLayer {
    pub fn new(colour: Colour) -> Self {
        Self { colour, name: None, contours: Vec::new(), components: Vec::new() }
    }
}

pub(super) fn is_glyphs_source(family: &Family) -> bool {
    let extension = family.path.as_deref().and_then(|path| path.extension()).unwrap_or_default();
    extension.to_string_lossy().to_lowercase().starts_with("glyphs")
}

/// The colours of a font's first palette.
pub(super) fn colours(font: &Font) -> Vec<[u8; 4]> {
    let first = font.lib.get(COLOR_PALETTES).and_then(|all| all.items().first());
    let channel = |colour: &Value, at: usize| colour.items().get(at)?.as_number();
    let bytes = |colour| [0, 1, 2, 3].map(|at| byte(channel(colour, at).unwrap_or(1.0)));
    first.into_iter().flat_map(Value::items).map(bytes).collect()
}

pub(super) fn byte(channel: f64) -> u8 {
    (channel * 255.0).round() as u8
}

/// The index of a colour. A new one goes at the end of every palette in every master.
fn index_of(family: &mut Family, master: usize, colour: Colour) -> u16 {
    let channels = match colour {
        Colour::Listed(index) => return index,
        Colour::Direct(channels) => channels,
    };
    let known = colours(&family.fonts[master]);
    known.iter().position(|&other| other == channels).unwrap_or_else(|| {
        let earlier = family.fonts[master].lib.get(COLOR_PALETTES).map_or(&[][..], Value::items);
        let mut palettes: Vec<_> = earlier.iter().map(|palette| palette.items().to_vec()).collect();
        palettes.resize(palettes.len().max(1), Vec::new());
        let entry = Value::from_iter(channels.map(|channel| f64::from(channel) / 255.0));
        palettes.iter_mut().for_each(|palette| palette.push(entry.clone()));
        let palettes: Value = palettes.into_iter().map(Value::Array).collect();
        for font in family.fonts.values_mut() {
            Arc::make_mut(font).lib.insert(COLOR_PALETTES.into(), palettes.clone());
        }
        known.len()
    }) as u16
}

/// The UFO layers that a glyph has colour in, from the bottom up, with their palette indexes.
pub(super) fn mapped_layers<'a>(font: &'a Font, glyph: &Glyph) -> Vec<(&'a Layer, u16)> {
    let mapping = glyph.lib.get(COLOR_LAYER_MAPPING).or(font.lib.get(COLOR_LAYER_MAPPING));
    let entry = |entry: &Value| {
        let [name, index] = entry.items() else { return None };
        let layer = font.layer(name.as_str()?).filter(|layer| layer.contains(&glyph.name))?;
        Some((layer, u16::try_from(index.as_integer()?).ok()?))
    };
    mapping.into_iter().flat_map(Value::items).filter_map(entry).collect()
}

pub(super) fn has_layers(font: &Font, glyph: &Glyph) -> bool {
    let has_colour = |layer: &Layer| {
        let extras = layer.glyph(&glyph.name).ok().flatten().and_then(|g| g.extras.as_ref());
        extras.is_some_and(|extras| extras.role.palette_index.is_some())
    };
    font.layers.iter().any(has_colour) || !mapped_layers(font, glyph).is_empty()
}

/// Adds palette layers to a glyph of one master, and says whether it did.
pub(super) fn add_layers(
    family: &mut Family,
    master: usize,
    name: &Name,
    layers: Vec<PaletteLayer>,
    warnings: &Diagnostics,
) -> Result<bool> {
    let (font, is_glyphs) = (family.fonts[master].clone(), is_glyphs_source(family));
    if !is_glyphs && font.lib.contains_key(COLOR_LAYERS) {
        let fault = family.fault(format!("palette layers would be ignored beside {COLOR_LAYERS}"));
        return Err(fault.help("remove that key from the lib first").into());
    }
    let mut plain = find(font.default_layer(), name)?.clone();
    if has_layers(&font, &plain) {
        let message = "it has palette layers already, and is left as it is";
        warnings.push(Diagnostic::warning("has-palette-layers", message).glyph(name.clone()));
        return Ok(false);
    }
    drop(font);
    let mut mapping = Vec::new();
    for layer in layers {
        let index = index_of(family, master, layer.colour);
        let font = Arc::make_mut(&mut family.fonts[master]);
        let mut drawing = Glyph::new(name.clone());
        (drawing.width, drawing.height) = (plain.width, plain.height);
        (drawing.contours, drawing.components) = (layer.contours, layer.components);
        let stem = if is_glyphs {
            drawing.extras.get_or_insert_default().role.palette_index = Some(index);
            // A Glyphs source stacks layers in the order of the font's, so each height has its own.
            format!("Color layer {}", mapping.len() + 1)
        } else {
            layer.name.map_or_else(|| ufo_layer_name(index), String::from)
        };
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let is_free = |layer: &String| font.layer(layer).is_none_or(|layer| !layer.contains(name));
        let chosen =
            std::iter::once(stem.clone()).chain(numbered).find(is_free).unwrap_or_default();
        crate::layers::ensure_layer(font, &chosen).insert(drawing);
        mapping.push(Value::Array(vec![chosen.into(), i64::from(index).into()]));
    }
    let is_changed = !mapping.is_empty();
    if is_changed && !is_glyphs {
        plain.lib.insert(COLOR_LAYER_MAPPING.into(), Value::Array(mapping));
        Arc::make_mut(&mut family.fonts[master]).default_layer_mut().insert(plain);
    }
    Ok(is_changed)
}

fn ufo_layer_name(index: u16) -> String {
    if index == TEXT_COLOUR { "colortext".into() } else { format!("color{index}") }
}
