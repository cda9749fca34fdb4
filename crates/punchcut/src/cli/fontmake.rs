//! `punchcut fontmake`

use std::ffi::OsString;

use clap::Parser;
use clap::error::ErrorKind;
use punchcut_model::Result;
pub(super) use punchcut_release::fontmake::Arguments as Args;

use super::Console;

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let run = || punchcut_release::fontmake::run(args, &console.warnings);
    let written = console.with_progress("Building", run)?;
    for path in written.iter().filter(|_| !args.is_quiet()) {
        console.note(path.display());
    }
    Ok(())
}

/// A better error than `usage`, if `build` was given a command line that is fontmake's.
pub(super) fn redirection(arguments: &[OsString], usage: &clap::Error) -> Option<clap::Error> {
    let build = arguments.iter().position(|word| word == "build")?;
    if usage.kind() != ErrorKind::UnknownArgument
        || Args::try_parse_from(&arguments[build..]).is_err()
    {
        return None;
    }
    let mut line = "punchcut fontmake".to_owned();
    for word in arguments[build + 1..].iter().map(|word| word.to_string_lossy()) {
        line += &if word.contains(' ') { format!(" \"{word}\"") } else { format!(" {word}") };
    }
    let message =
        format!("these are fontmake's flags, which 'build' does not take\n  help: run {line}\n");
    Some(clap::Error::raw(ErrorKind::UnknownArgument, message))
}
