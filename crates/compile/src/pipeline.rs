//! Runs the stages that make one font.

use std::panic::{AssertUnwindSafe, catch_unwind};

use punchcut_model::{Diagnostic, Error, Result};
use write_fonts::FontBuilder;

use crate::job::Job;
use crate::{OutlineKind, colour, layout, postscript, prepare, tables, truetype, ttx};

pub(crate) fn run(job: &Job<'_>) -> Result<Vec<u8>> {
    guarded(job, || stages(job))
}

/// Runs only the stages that find faults in the sources.
pub(crate) fn check(job: &Job<'_>) -> Result<()> {
    guarded(job, || {
        let (glyphs, faults) = prepare::glyphs(job)?;
        layout::review_kerning(job, &glyphs);
        let failures = [layout::compile(job, &glyphs).err(), colour::tables(job, &glyphs).err()];
        Error::check(faults.into_iter().chain(failures.into_iter().flatten().flatten()))
    })
}

fn guarded<T>(job: &Job<'_>, work: impl FnOnce() -> Result<T>) -> Result<T> {
    // The table and feature libraries assert on some inputs that they cannot encode.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        let fault = Diagnostic::error(format!("the font cannot be encoded: {cause}"));
        Err(fault.master(&job.masters[0].label).into())
    })
}

fn stages(job: &Job<'_>) -> Result<Vec<u8>> {
    let (glyphs, mut faults) = prepare::glyphs(job)?;
    let outlines = || match job.options.outlines {
        OutlineKind::TrueType => truetype::compile(job, &glyphs),
        OutlineKind::PostScript => postscript::compile(job, &glyphs),
    };
    let (layout, outlines) = rayon::join(|| layout::compile(job, &glyphs), outlines);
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
