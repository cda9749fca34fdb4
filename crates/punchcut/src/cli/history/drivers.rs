//! `punchcut git-setup`, the two commands that it tells git to run, and `punchcut git-take`.

use std::io::Write;
use std::path::{Path, PathBuf};

use punchcut_history::merge::{Side, describe, favoured_side, merge, setup, take};
use punchcut_model::{Diagnostic, Error, Result, counted};
use punchcut_storage::read_fault;

use crate::cli::Console;

#[derive(clap::Args)]
pub(in crate::cli) struct MergeArgs {
    base: PathBuf,
    /// This is replaced with the result
    ours: PathBuf,
    theirs: PathBuf,
    /// The path of the file in the working tree
    path: PathBuf,
    #[arg(long, default_value = "7")]
    marker_size: u8,
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(std::fs::read(path).map_err(|error| read_fault(path, &error))?)
}

/// The whole path of this command, since git is also run by programs with another PATH.
fn program() -> String {
    let is_called = |path: &PathBuf, name| {
        path.file_name().is_some_and(|own| own.to_string_lossy().to_lowercase().starts_with(name))
    };
    let found = match std::env::current_exe().ok() {
        // Under Python the process is the interpreter, and the command is the script that it runs.
        Some(interpreter) if is_called(&interpreter, "python") => {
            let script = std::env::args_os().nth(1).and_then(|path| std::path::absolute(path).ok());
            script.filter(|script| is_called(script, "punchcut") && script.is_file())
        }
        own => own,
    };
    found.map_or("punchcut".into(), |path| path.display().to_string())
}

pub(in crate::cli) fn install(console: &Console) -> Result<()> {
    match &setup(Path::new("."), &program())?[..] {
        [] => console.note("This repository is set up already, and nothing was written"),
        lines => console.note(format_args!("Wrote\n  {}", lines.join("\n  "))),
    }
    Ok(())
}

/// A file that cannot be read is shown as it is.
pub(in crate::cli) fn text(file: &Path) -> Result<()> {
    let bytes = read(file)?;
    std::io::stdout().write_all(&describe(file, &bytes).map_or(bytes, String::into_bytes)).ok();
    Ok(())
}

pub(in crate::cli) fn run_merge(args: &MergeArgs) -> Result<()> {
    let versions = [read(&args.base)?, read(&args.ours)?, read(&args.theirs)?];
    let merged = merge(
        &args.path,
        versions.each_ref().map(Vec::as_slice),
        args.marker_size.into(),
        favoured_side()?,
    )?;
    let unwritable =
        |error| Diagnostic::error(format!("cannot be written: {error}")).file(&args.ours);
    std::fs::write(&args.ours, merged.bytes).map_err(unwritable)?;
    let mut conflicts = merged.conflicts;
    if let Some(last) = conflicts.last_mut() {
        let path = args.path.display();
        last.help = Some(format!(
            "edit the file, or run 'punchcut git-take ours|theirs {path} [--glyphs …]'"
        ));
    }
    Error::check(conflicts)
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut git-take theirs Family.glyphs --glyphs H,'*.sc'")]
pub(in crate::cli) struct TakeArgs {
    /// The branch that is checked out, or the one that is being merged
    #[arg(value_parser = ["ours", "theirs"])]
    side: String,
    /// A source, or a folder or file in one
    source: PathBuf,
    /// Settle only these glyphs, where * is any text and ? one character
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
}

pub(in crate::cli) fn run_take(args: &TakeArgs, console: &Console) -> Result<()> {
    let side = if args.side == "ours" { Side::Ours } else { Side::Theirs };
    let taken = take(&args.source, side, &args.glyphs, &console.warnings)?;
    console.note(format_args!(
        "Took {}, which settled {}",
        args.side,
        counted(taken.settled.len(), "file")
    ));
    for file in &taken.unsettled {
        console.note(format_args!("  {} still has conflicts", file.display()));
    }
    Ok(())
}
