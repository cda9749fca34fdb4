//! `punchcut proof`

mod server;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use punchcut_formats::FONT_EXTENSIONS;
use punchcut_model::{Diagnostic, Diagnostics, Error, Family, Result};
use punchcut_release::find_source;
use punchcut_storage::{Disk, Expect, Stage, Transaction, extension};
use punchcut_tools::proof::Proof;

use self::server::Server;
use super::Console;
use crate::review::{proof_of_font, proof_of_source};
use crate::watch::Watch;

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  punchcut proof Family.designspace -o proof.html\n  \
                        punchcut proof Family.glyphs --watch")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, a folder or config.yaml with one, or
    /// a compiled font
    #[arg(default_value = ".")]
    source: PathBuf,
    /// The page to write [default: proof.html, or none with --watch]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep running, and serve a page on this computer that follows every save
    #[arg(long)]
    watch: bool,
    /// The port of that page [default: any free one]
    #[arg(long, value_name = "N", requires = "watch")]
    port: Option<u16>,
}

pub(super) fn is_compiled(path: &Path) -> bool {
    FONT_EXTENSIONS.contains(&&*extension(path))
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (source, warnings) = (&find_source(&args.source)?, &console.warnings);
    if args.watch {
        return watch(args, source, console);
    }
    let page = console.with_progress("Building", || {
        if is_compiled(source) {
            // What a source has no place for is still in the page, so it is not warned of.
            let outlines = crate::open(source, &Diagnostics::new()).unwrap_or_default();
            return Ok(proof_of_font(source, &outlines)?.to_html());
        }
        crate::proof(&punchcut_formats::open_available(source, warnings)?, warnings)
    })?;
    let output = args.output.as_deref().unwrap_or("proof.html".as_ref());
    write_page(output, page)?;
    console.note(output.display());
    Ok(())
}

/// Prints one line for each build, and ends only if watching itself fails.
fn watch(args: &Args, source: &Path, console: &Console) -> Result<()> {
    let unwanted = Diagnostics::new();
    let warnings = if is_compiled(source) { &unwanted } else { &console.warnings };
    let mut watch = Watch::new(source, warnings)?;
    let server = Server::start(args.port.unwrap_or(0), Proof::new(&Family::default(), &[], &[])?)?;
    let (mut is_first, mut shows_whole_font) = (true, false);
    loop {
        let start = Instant::now();
        let built = watch.with_source(|family, surroundings| match is_compiled(source) {
            true => Ok((proof_of_font(source, family)?, Vec::new())),
            false => proof_of_source(family, surroundings, warnings),
        });
        let outcome = match built {
            // A part of the font never takes the place of the last good one.
            Ok((_, errors)) if shows_whole_font && !errors.is_empty() => {
                server.show_errors(&errors);
                Error::check(errors)
            }
            Ok((proof, errors)) => {
                if let Some(output) = &args.output {
                    write_page(output, proof.to_html())?;
                }
                server.show(proof);
                shows_whole_font = errors.is_empty();
                Error::check(errors)
            }
            Err(error) if is_first && !source.exists() => return Err(error),
            Err(error) => {
                server.show_errors(error.diagnostics());
                Err(error)
            }
        };
        console.conclude(&outcome);
        if std::mem::take(&mut is_first) {
            console.report(format_args!("Open {} in a browser. Ctrl+C stops.", server.address()));
        }
        match outcome {
            Ok(()) => console.note(format_args!("shown in {} ms", start.elapsed().as_millis())),
            Err(_) => console.note("the source has errors; waiting for a change"),
        }
        unwanted.take();
        watch.wait()?;
    }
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
