//! `punchcut proof`

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Result};
use punchcut_storage::{Disk, Expect, Stage, Transaction, extension};

use super::Console;

/// Write one HTML page for looking a family over
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut proof Family.designspace -o proof.html")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// The page to write
    #[arg(short, long, value_name = "FILE", default_value = "proof.html")]
    output: PathBuf,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let warnings = &console.warnings;
    let proof = || crate::proof(&crate::open(&args.source, warnings)?, warnings);
    write_page(&args.output, console.with_progress("Building", proof)?)?;
    console.note(args.output.display());
    Ok(())
}

/// A slip on the command line must not put a page in place of a source.
pub(super) fn write_page(path: &Path, page: String) -> Result<()> {
    if path.exists() && !matches!(&*extension(path), "html" | "htm") {
        let fault = Diagnostic::error("this exists and is no HTML page").file(path);
        return Err(fault.help("give a name that ends in .html").into());
    }
    let mut transaction = Transaction::new(Arc::new(Disk::default()), true);
    transaction.write(path.to_owned(), page.into_bytes(), Stage::Content, Expect::Anything);
    transaction.commit().map(drop)
}
