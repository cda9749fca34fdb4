//! The font compiler of punchcut: a family in, font bytes out.
//!
//! A font is made by plain functions. `prepare` gathers the glyphs, `layout` then runs beside
//! `truetype` or `postscript`, `tables` adds the rest, and `pipeline` joins them.

mod binary;
mod cache;
mod colour;
mod deltas;
mod encoding;
mod font_info;
mod job;
mod layout;
mod masters;
mod outlines;
mod pipeline;
mod postscript;
mod prepare;
mod tables;
mod truetype;
mod ttx;

use std::path::Path;

use punchcut_fea::Token;
use punchcut_model::{Axis, Diagnostics, Family, Font, Result, collect_all};
use punchcut_variation::{VariablePart, variable_parts};
use rayon::prelude::*;

pub use crate::cache::Cache;
pub use crate::colour::separate_colour_layers;
pub use crate::encoding::{CffPacking, Encoding};
use crate::job::Job;
pub use crate::masters::compile_masters;
pub use crate::tables::avar_table;

/// Reads a file that feature code includes.
pub type ReadInclude = std::sync::Arc<dyn Fn(&Path) -> Result<String> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutlineKind {
    TrueType,
    /// `CFF` in a static font, and `CFF2` in a variable one.
    PostScript,
}

#[derive(Clone)]
pub struct Options {
    pub outlines: OutlineKind,
    pub encoding: Encoding,
    pub keep_overlaps: bool,
    /// Freeze glyphs whose masters do not match at the default, in place of failing.
    pub allow_incompatible: bool,
    /// The time of the build, in seconds since 1970.
    pub timestamp: i64,
    pub read_include: ReadInclude,
    pub cache: Option<std::sync::Arc<Cache>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CompiledFont {
    /// The name of the font's file, without an extension.
    pub stem: String,
    pub bytes: Vec<u8>,
}

/// The variable fonts of a family, or a static font wherever it has only one master.
pub fn compile_family(
    family: &Family,
    options: &Options,
    warnings: &Diagnostics,
) -> Result<Vec<CompiledFont>> {
    for_each_font(family, options, warnings, |job, stem| {
        Ok(CompiledFont { stem, bytes: pipeline::run(job)? })
    })
}

/// Fails as [`compile_family`] would on glyphs, kerning or feature code, and encodes no outline.
pub fn check_family(family: &Family, options: &Options, warnings: &Diagnostics) -> Result<()> {
    for_each_font(family, options, warnings, |job, _| pipeline::check(job)).map(drop)
}

/// Calls `work` with each font of a family, and the stem of its file name.
fn for_each_font<T: Send>(
    family: &Family,
    options: &Options,
    warnings: &Diagnostics,
    work: impl Fn(&Job<'_>, String) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    match &family.designspace.sources[..] {
        [] => return Err(family.fault("there is no master").help("add a <source>").into()),
        [only] if only.layer.is_none() && !varies_by_code(family, family.font(only)?, options)? => {
            let font = family.font(only)?;
            let job = Job::of_font(font, Some(&family.designspace.lib), options, warnings);
            return Ok(vec![work(&job, file_stem(font))?]);
        }
        _ => {}
    }
    let run = |part: &VariablePart| {
        let job = Job::of_part(family, part, options, warnings)?;
        work(&job, if job.is_variable() { part.stem.clone() } else { file_stem(job.font()) })
    };
    collect_all(variable_parts(family, warnings)?.par_iter().map(run).collect::<Vec<_>>())
}

/// Whether the one master of `family` makes a variable font, through its feature code alone.
fn varies_by_code(family: &Family, font: &Font, options: &Options) -> Result<bool> {
    let has_range = |axis: &Axis| !axis.is_discrete() && axis.minimum < axis.maximum;
    if !family.designspace.axes.iter().any(has_range) {
        return Ok(false);
    }
    let code = punchcut_fea::flatten(&font.features, &*options.read_include)?;
    let is_variable_syntax = |token: Token<'_>| matches!(token.text, "(" | "conditionset");
    Ok(punchcut_fea::tokens(&code).into_iter().any(is_variable_syntax))
}

/// A static font from an instance. Messages call it `label`.
pub fn compile_font(
    font: &Font,
    label: &str,
    options: &Options,
    warnings: &Diagnostics,
) -> Result<Vec<u8>> {
    let mut job = Job::of_font(font, None, options, warnings);
    job.masters[0].label = label.to_owned();
    job.is_instance = true;
    pipeline::run(&job)
}

/// What a static font's file is called: as its source, or else by family and style.
pub fn file_stem(font: &Font) -> String {
    if let Some(stem) = font.path.as_deref().and_then(Path::file_stem) {
        return stem.to_string_lossy().into_owned();
    }
    let name = |key| font.info.text(key).unwrap_or("None").replace(' ', "");
    format!("{}-{}", name("familyName"), name("styleName"))
}
