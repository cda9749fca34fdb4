//! A Glyphs family as UFO masters: the resolved family, with what only the designer sees put back.

use std::sync::Arc;

use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::{Diagnostics, Family, Font, Glyph, Layer, Lazy, Result, Value, collect_all};
use rayon::prelude::*;

use super::document::Document;
use super::features::Purpose;
use super::{keys, left_behind, open, resolve, settings};

pub fn convert(document: Arc<Document>, warnings: &Diagnostics) -> Result<Family> {
    let mut family = resolve::plain_family(&document, Purpose::Convert, warnings)?;
    left_behind::report(&document, warnings)?;
    let editable = open::family(&document, warnings);
    for (master, font) in family.fonts.values_mut().enumerate() {
        settings::add_carried(Arc::make_mut(font), document.master(master));
    }
    let fonts: Vec<_> = family.fonts.values_mut().zip(editable.fonts.values()).collect();
    let results = fonts
        .into_par_iter()
        .map(|(font, editable)| add_editor_data(Arc::make_mut(font), editable));
    collect_all(results.collect::<Vec<_>>())?;
    Ok(family)
}

fn add_editor_data(font: &mut Font, editable: &Font) -> Result<()> {
    font.features.file = None;
    for source in &editable.layers {
        let is_resolved = font.layer(&source.name).is_some();
        let mut plain = Layer::new(source.name.clone());
        for stored in source.load()? {
            match font
                .layer_mut(&source.name)
                .map(|layer| layer.glyph_mut(&stored.name))
                .transpose()?
                .flatten()
            {
                Some(glyph) => annotate(glyph, stored),
                None => drop(
                    plain.glyphs.insert(stored.name.clone(), Lazy::new(without_extras(stored))),
                ),
            }
        }
        if !plain.is_empty() {
            plain.name =
                if is_resolved { format!("{} unused", source.name).into() } else { plain.name };
            font.layers.push(plain);
        }
    }
    for stored in editable.default_layer().load()? {
        let data = stored.extras.as_ref().map(|extras| &extras.properties.user_data);
        if let Some(data) = data.filter(|data| !data.is_empty()) {
            font.lib.insert(
                format!("{}.{}", keys::GLYPH_USER_DATA, stored.name).into(),
                data.clone().into(),
            );
        }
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
