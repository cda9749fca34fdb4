//! Runs the stages that make one font.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Error, Result};
use write_fonts::FontBuilder;

use crate::job::Job;
use crate::layout::{FeatureCode, Layout};
use crate::prepare::Glyphs;
use crate::{OutlineKind, colour, layout, postscript, prepare, tables, truetype, ttx};

pub(crate) fn run(job: &Job<'_>) -> Result<Vec<u8>> {
    guarded(job, || stages(job))
}

/// Runs only the stages that find faults in the sources.
pub(crate) fn check(job: &Job<'_>) -> Result<()> {
    guarded(job, || {
        let (glyphs, code, faults) = read(job)?;
        layout::review_kerning(job, &glyphs);
        let failures =
            [compile_layout(job, &glyphs, &code).err(), colour::tables(job, &glyphs).err()];
        Error::check(faults.into_iter().chain(failures.into_iter().flatten().flatten()))
    })
}

fn guarded<T>(job: &Job<'_>, work: impl FnOnce() -> Result<T>) -> Result<T> {
    // write-fonts asserts on some tables that it cannot encode. Its words would mean nothing here.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let fault = Diagnostic::error("the font cannot be encoded").master(&job.masters[0].label);
        Err(fault.help("run again with PUNCHCUT_BACKTRACE=1 and report what it prints").into())
    })
}

/// The glyphs, the feature code, and the faults that do not keep later stages from finding theirs.
fn read(job: &Job<'_>) -> Result<(Glyphs, Result<FeatureCode>, Vec<Diagnostic>)> {
    let (prepared, code) = rayon::join(|| prepare::glyphs(job), || FeatureCode::read(job));
    let (mut glyphs, faults) = prepared?;
    if let Ok(code) = &code {
        layout::apply_vertical_metrics(job, code, &mut glyphs);
    }
    Ok((glyphs, code, faults))
}

fn compile_layout(
    job: &Job<'_>,
    glyphs: &Glyphs,
    code: &Result<FeatureCode>,
) -> Result<Arc<Layout>> {
    layout::compile(job, glyphs, code.as_ref().map_err(Error::clone)?)
}

fn stages(job: &Job<'_>) -> Result<Vec<u8>> {
    let (glyphs, code, mut faults) = read(job)?;
    let outlines = || match job.options.outlines {
        OutlineKind::TrueType => truetype::compile(job, &glyphs),
        OutlineKind::PostScript => postscript::compile(job, &glyphs),
    };
    let (layout, outlines) = rayon::join(|| compile_layout(job, &glyphs, &code), outlines);
    for failure in [layout.as_ref().err(), outlines.as_ref().err()] {
        faults.extend(failure.cloned().into_iter().flatten());
    }
    Error::check(faults)?;
    let (layout, outlines) = (layout?, outlines?);
    let others = tables::compile(job, &glyphs, &outlines, &layout)?;
    let mut ttx_files = ttx::files(job.font());
    if job.is_instance && !std::mem::take(&mut ttx_files).is_empty() {
        let message = "the TTX files of a master are not merged into instances, as in fontmake";
        job.warnings.push(Diagnostic::warning("ttx-not-merged", message));
    }
    let names = (!ttx_files.is_empty()).then(|| glyphs.set.0.keys().cloned().collect());
    // Freeing the glyphs takes as long as all the small tables, and nothing need wait for it.
    rayon::spawn(move || drop(glyphs));
    let mut font = FontBuilder::new();
    for (tag, bytes) in others.iter().chain(&outlines.tables).chain(&layout.tables) {
        font.add_raw(*tag, bytes.as_slice());
    }
    let bytes = font.build();
    match names {
        Some(names) => ttx::merge(job, &ttx_files, names, &bytes),
        None => Ok(bytes),
    }
}
