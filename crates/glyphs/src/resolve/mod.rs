//! Turns a Glyphs document into the plain family that a compiler or instancer works on.

mod alternates;
mod anchors;
mod assemble;
mod colour;
mod inherited;
mod layer_data;
mod smart;
mod working_glyph;

use std::sync::Arc;

use punchcut_model::keys::{MATH_EXTENDED_SHAPES, SKIP_EXPORT};
use punchcut_model::{Designspace, Diagnostics, Family, Font, Result, collect_all};
use punchcut_storage::Storage;
use rayon::prelude::*;

use super::design::{self, axes::Mapped};
use super::document::Document;
use super::{export_settings, features};
pub use assemble::drop_stray_controls;
pub use inherited::built_anchors;
pub use smart::smart_weights;
use working_glyph::WorkingGlyphs;

pub fn plain_family(
    document: &Document,
    purpose: features::Purpose,
    storage: &dyn Storage,
    warnings: &Diagnostics,
) -> Result<Family> {
    let (mut designspace, mapped) = design::frame(document, warnings);
    let fixed_code = || {
        let resolve =
            || features::resolved(document, 0, &Font::default(), &designspace.axes, purpose);
        features::is_fixed(document).then(resolve)
    };
    let (fixed_code, working_glyphs) = rayon::join(fixed_code, || WorkingGlyphs::read(document));
    let mut working_glyphs = working_glyphs?;
    let extended_shapes = layer_data::add_math(&mut working_glyphs)?;
    layer_data::add_pictures(document, &mut working_glyphs, storage, warnings)?;
    if purpose == features::Purpose::Build {
        layer_data::add_stems(document, &mut working_glyphs)?;
        for holder in [document.font()].into_iter().chain(document.master_holders()) {
            export_settings::warn_of_unbuilt(holder, Some(&document.files.main.path), warnings);
        }
    }
    alternates::spread_to_composites(&mut working_glyphs);
    if document.font().parameter("Propagate Anchors").is_none_or(super::value::is_true) {
        anchors::propagate(document, &mut working_glyphs)?;
    }
    smart::decompose(document, &mut working_glyphs)?;
    working_glyphs.link_widths(document);
    alternates::separate(document, &mut working_glyphs, &mut designspace);
    let colors = colour::separate(document, &mut working_glyphs)?;
    let (mut fonts, layer_sources) =
        assemble::fonts(document, working_glyphs, &designspace, warnings);

    let finish = |(master, font): (usize, &mut Font)| {
        colors.add_to(master, font);
        if !extended_shapes.is_empty() {
            font.lib.insert(MATH_EXTENDED_SHAPES.into(), super::value::names(&extended_shapes));
        }
        font.features = match &fixed_code {
            Some(code) => code.clone()?,
            None => features::resolved(document, master, font, &designspace.axes, purpose)?,
        };
        anchors::drop_filter(&mut font.lib);
        export_settings::remove_writers(font, document.font());
        export_settings::edit(font, document.master(master), warnings)
    };
    collect_all(fonts.par_iter_mut().enumerate().map(finish).collect::<Vec<_>>())?;
    designspace
        .lib
        .extend(fonts[0].lib.get(SKIP_EXPORT).map(|names| (SKIP_EXPORT.into(), names.clone())));
    anchors::drop_filter(&mut designspace.lib);

    let mut family = Family::default();
    family.path = Some(document.files.path.clone());
    let filenames = designspace.sources.iter().map(|source| source.filename.clone());
    family.fonts = filenames.zip(fonts.into_iter().map(Arc::new)).collect();
    design::add_layer_sources(&mut designspace, layer_sources);
    add_exports(&mut designspace, document, &mapped, warnings);
    family.designspace = designspace;
    Ok(family)
}

fn add_exports(
    designspace: &mut Designspace,
    document: &Document,
    mapped: &[Mapped],
    warnings: &Diagnostics,
) {
    let exported = document.instances().filter(|instance| instance.exports());
    let styles: Vec<_> = exported.clone().filter(|instance| instance.is_style()).collect();
    designspace.instances =
        styles.into_par_iter().map(|style| design::instance(document, mapped, style)).collect();
    let mut settings: Vec<_> = exported.filter(|font| font.is_variable()).map(Some).collect();
    for &holder in settings.iter().flatten() {
        export_settings::warn_of_unbuilt(holder, Some(&document.files.main.path), warnings);
    }
    if settings.is_empty() && designspace.sources.len() > 1 {
        settings.push(None);
    }
    let variable = |holder| design::variable_font(document, &designspace.axes, holder, warnings);
    designspace.variable_fonts = settings.into_iter().map(variable).collect();
    let of_instances = designspace.instances.iter_mut().map(|instance| &mut instance.lib);
    for lib in of_instances.chain(designspace.variable_fonts.iter_mut().map(|font| &mut font.lib)) {
        export_settings::spell_out_categories(lib, document);
    }
    design::add_labels(designspace, document, mapped);
}
