//! Compiles each master as a static font that still matches the others point for point, for tools
//! that merge such fonts themselves.

use std::sync::Arc;

use punchcut_model::{
    Diagnostics, Error, Family, Font, Glyph, Layer, Map, Name, Result, Source, Value, collect_all,
    keys,
};
use punchcut_tables::internal::Metrics;
use punchcut_variation::variable_parts;
use rayon::prelude::*;

use crate::job::Job;
use crate::prepare::{self, Glyphs};
use crate::{CffPacking, CompiledFont, Options, OutlineKind, file_stem, pipeline, truetype};

/// The tables of a master that is only a layer. Any other would count as its word on metrics.
const LAYER_TABLES: [&str; 9] =
    ["CFF ", "VORG", "glyf", "head", "hmtx", "loca", "maxp", "post", "vmtx"];
/// The advance by which fontTools knows that a master has no opinion of a glyph.
const NO_ADVANCE: u16 = 0xFFFF;
/// The same for the underline.
const NO_UNDERLINE: f64 = -32768.0;

/// One font for each source of the family, in their order.
pub fn compile_masters(
    family: &Family,
    options: &Options,
    warnings: &Diagnostics,
) -> Result<Vec<CompiledFont>> {
    let mut whole = family.clone();
    whole.designspace.variable_fonts.clear();
    let mut fonts = Map::default();
    for part in variable_parts(&whole, warnings)? {
        let job = Job::of_part(&whole, &part, options, warnings)?;
        let (mut glyphs, faults) = prepare::glyphs(&job)?;
        Error::check(faults)?;
        if options.outlines == OutlineKind::TrueType {
            make_quadratic(&job, &mut glyphs)?;
        }
        let compile = |master: usize| {
            Ok((job.masters[master].label.clone(), compile(&job, &glyphs, master)?))
        };
        fonts.extend(collect_all(
            (0..job.masters.len()).into_par_iter().map(compile).collect::<Vec<_>>(),
        )?);
    }
    collect_all(family.designspace.sources.iter().map(|source| {
        let beyond = || family.fault(format!("{} lies beyond the axes", source.label()));
        let bytes = fonts.get(&source.label()).ok_or_else(beyond)?.clone();
        Ok(CompiledFont { stem: stem(family.font(source)?, source), bytes })
    }))
}

fn stem(font: &Font, source: &Source) -> String {
    let stem = file_stem(font);
    source.layer.as_ref().map_or(stem.clone(), |layer| format!("{stem}-{layer}"))
}

fn make_quadratic(job: &Job<'_>, glyphs: &mut Glyphs) -> Result<()> {
    let tolerance = truetype::tolerance(job);
    for (name, drawings) in &mut glyphs.set.0 {
        let converted = truetype::quadratic_contours(job, drawings, tolerance);
        let converted = converted.map_err(|error| error.map(|fault| fault.glyph(name.clone())))?;
        let outlined = drawings.0.iter_mut().filter(|drawing| drawing.role != prepare::Role::Blank);
        for (drawing, contours) in outlined.zip(converted) {
            Arc::make_mut(&mut drawing.glyph).contours = contours;
        }
    }
    Ok(())
}

fn compile(job: &Job<'_>, glyphs: &Glyphs, master: usize) -> Result<Vec<u8>> {
    let mut layer = Layer::new(keys::DEFAULT_LAYER);
    for drawings in glyphs.set.0.values() {
        if let Some(drawing) = drawings.in_master(master) {
            layer.insert(drawing.glyph.clone());
        }
    }
    // What the master lacks and its font must have is there without ink.
    let mut needed = vec![Name::new(".notdef")];
    for glyph in layer.load()? {
        needed.extend(glyph.components.iter().map(|component| component.base.clone()));
    }
    needed.retain(|name| !layer.contains(name));
    needed.iter().for_each(|name| layer.insert(Glyph::new(name.clone())));

    let mut font = job.masters[master].font.clone();
    let is_layer = job.masters[master].is_layer;
    if is_layer {
        (font.kerning, font.groups, font.features) = Default::default();
        font.lib.insert(keys::FEATURE_WRITERS.into(), Value::Array(Vec::new()));
    } else if let Some(writers) = job.family_setting(keys::FEATURE_WRITERS) {
        font.lib.insert(keys::FEATURE_WRITERS.into(), writers.clone());
    }
    // The glyphs have been filtered, chosen and sorted already.
    font.lib.shift_remove(keys::FILTERS);
    font.lib.shift_remove(keys::SKIP_EXPORT);
    font.lib.insert(keys::GLYPH_ORDER.into(), glyphs.set.0.keys().map(Name::as_str).collect());
    let order: Vec<_> = glyphs.set.0.keys().filter(|name| layer.contains(name)).collect();
    (font.layers, font.default_layer_index) = (vec![layer], 0);

    let mut options = Options { keep_overlaps: true, ..job.options.clone() };
    options.encoding.keeps_direction |= glyphs.has_truetype_direction;
    options.encoding.lends_metrics.get_or_insert(false);
    options.encoding.drops_implied_points = false;
    options.encoding.cff_packing = CffPacking::Plain;
    let bytes = pipeline::run(&Job::of_font(&font, None, &options, job.warnings))?;
    let absent: Vec<_> = order.iter().map(|name| needed.contains(name)).collect();
    if is_layer { as_layer(&bytes, &absent) } else { Ok(bytes) }
}

/// Leaves only what a layer has a say in. `absent` tells for each glyph whether the layer lacks it.
fn as_layer(bytes: &[u8], absent: &[bool]) -> Result<Vec<u8>> {
    let mut font = punchcut_tables::Font::from_bytes(bytes, None)?;
    for tag in ["hmtx", "vmtx"] {
        let Some(metrics) = font.optional::<Metrics>(tag)? else { continue };
        // Without a header to count them, every glyph has its own advance.
        let mut table = Vec::new();
        for (&(advance, bearing), &is_absent) in metrics.0.iter().zip(absent) {
            table.extend(if is_absent { NO_ADVANCE } else { advance }.to_be_bytes());
            table.extend(bearing.to_be_bytes());
        }
        font.set_data(tag, table);
    }
    font.set_field("post", "underlinePosition", NO_UNDERLINE)?;
    font.set_field("post", "underlineThickness", NO_UNDERLINE)?;
    let others = font.tags().filter(|tag| !LAYER_TABLES.contains(tag));
    for tag in others.map(String::from).collect::<Vec<_>>() {
        font.remove(&tag);
    }
    font.to_bytes()
}
