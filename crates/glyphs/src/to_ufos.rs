//! A Glyphs family as UFO masters: the resolved family, with what only the designer sees put back.

use std::sync::Arc;

use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::{Diagnostics, Family, Font, Glyph, Layer, Lazy, Result, Value, collect_all};
use punchcut_storage::Storage;
use rayon::prelude::*;

use super::document::Document;
use super::features::Purpose;
use super::{keys, left_behind, open, resolve, settings};

pub fn convert(
    document: Arc<Document>,
    storage: &dyn Storage,
    warnings: &Diagnostics,
) -> Result<Family> {
    let mut family = resolve::plain_family(&document, Purpose::Convert, storage, warnings)?;
    left_behind::report(&document, warnings)?;
    let editable = open::family(&document, warnings);
    let mut masters = Vec::new();
    for (master, font) in family.fonts.values_mut().enumerate() {
        let font = Arc::make_mut(font);
        settings::add_carried(font, document.master(master));
        masters.push((font, &editable.fonts[master]));
    }
    let results = masters.into_par_iter().map(|(font, editable)| add_editor_data(font, editable));
    collect_all(results.collect::<Vec<_>>())?;
    Ok(family)
}

fn add_editor_data(font: &mut Font, editable: &Font) -> Result<()> {
    font.features.file = None;
    for layer in &editable.layers {
        add_layer(font, layer)?;
    }
    // glyphsLib keeps the user data of a glyph, which all its layers share, in the font's lib.
    for stored in editable.default_layer().load()? {
        let Some(extras) = &stored.extras else { continue };
        if !extras.properties.user_data.is_empty() {
            let key = format!("{}.{}", keys::GLYPH_USER_DATA, stored.name);
            font.lib.insert(key.into(), extras.properties.user_data.clone().into());
        }
    }
    Ok(())
}

/// Annotates the drawings of `editable` that the font is built from, and keeps the others in a layer
/// of their own.
fn add_layer(font: &mut Font, editable: &Layer) -> Result<()> {
    let mut resolved = font.layer_mut(&editable.name);
    let mut unused = Layer::new(editable.name.clone());
    if resolved.is_some() {
        unused.name = format!("{} unused", editable.name).into();
    }
    for stored in editable.load()? {
        if let Some(layer) = &mut resolved
            && let Some(glyph) = layer.glyph_mut(&stored.name)?
        {
            annotate(glyph, stored);
        } else {
            unused.glyphs.insert(stored.name.clone(), Lazy::new(without_extras(stored)));
        }
    }
    if !unused.is_empty() {
        font.layers.push(unused);
    }
    Ok(())
}

fn annotate(glyph: &mut Glyph, stored: &Glyph) {
    glyph.guidelines.clone_from(&stored.guidelines);
    glyph.note.clone_from(&stored.note);
    for (key, value) in stored.lib.iter().filter(|(key, _)| *key != OBJECT_LIBS) {
        glyph.lib.entry(key.clone()).or_insert_with(|| value.clone());
    }
    if glyph.width == 0.0 && stored.width > 0.0 {
        glyph.lib.insert(keys::ORIGINAL_WIDTH.into(), Value::number(stored.width));
    }
}

fn without_extras(stored: &Glyph) -> Glyph {
    let mut glyph = stored.clone();
    if let Some(extras) = glyph.extras.take().filter(|extras| !extras.attachments.is_empty()) {
        punchcut_outline::store_attachments(&mut glyph, &extras.attachments);
    }
    glyph.components.iter_mut().for_each(|component| component.extras = None);
    glyph.contours.iter_mut().for_each(resolve::drop_stray_controls);
    glyph
}
