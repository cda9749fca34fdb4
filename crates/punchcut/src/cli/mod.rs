//! The command line. Each command has a module with its arguments and a `run`.

mod build;
mod check;
mod console;
mod convert;
mod edit;
mod fontmake;
mod history;
mod info;
mod instance;
mod kern;
mod metrics;
mod proof;
mod subset;
mod ttx;
mod values;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

use clap::{CommandFactory, Parser, Subcommand};
use punchcut_model::{Diagnostic, Result};

use self::console::Console;

const DONE: u8 = 0;
const BAD_INPUT: u8 = 1;

/// Compile, inspect and edit UFO, designspace and Glyphs sources.
#[derive(Parser)]
#[command(name = "punchcut", bin_name = "punchcut", version)]
#[command(after_help = "Example:\n  punchcut build sources/config.yaml")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", help_heading = "General")]
    jobs: Option<NonZeroUsize>,
    /// Print only errors and the report that was asked for
    #[arg(short, long, global = true, help_heading = "General")]
    quiet: bool,
}

// Setting up the options of every command would take a tenth of a small build's time.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Release a project from its config.yaml, or compile the fonts of one source
    Build(build::Args),
    /// Build with fontmake's command line, so that a Makefile changes by one word
    Fontmake(Box<fontmake::Args>),
    /// Write the instances of a family as UFOs, or of a compiled font as smaller fonts
    Instance(instance::Args),
    /// Change glyphs in all masters, and save only what changed
    Edit(edit::Args),
    /// Write a source, or a compiled font, in another source format
    Convert(convert::Args),
    /// Summarise a source or a compiled font: its axes, masters and instances
    Info(info::Args),
    /// Find faults in a source without writing a font
    Check(check::Args),
    /// Write one HTML page for looking a family over
    Proof(proof::Args),
    /// List the widths, bearings, bounds, cursive rise and categories of glyphs
    Metrics(metrics::Args),
    /// Work out kerning from outlines, or write text to kern with
    Kern(kern::Args),
    /// List the glyphs and other parts of a source that differ from the latest commit
    Status(history::diff::StatusArgs),
    /// List the commits that changed a source, or some of its glyphs
    Log(history::log::Args),
    /// Show what changed between two revisions, the working copy, two sources or two compiled fonts
    Diff(history::diff::Args),
    /// Bring back glyphs or layers from an earlier revision, and keep what they replace
    Restore(history::restore::Args),
    /// Keep only some glyphs of a compiled font, or split it into web fonts by script
    Subset(subset::Args),
    /// Dump a compiled font as TTX, or compile TTX
    Ttx(ttx::Args),
    /// Make git compare and merge font sources by glyph, layer and key, in this repository
    #[command(after_help = "Example:\n  punchcut git-setup")]
    GitSetup,
    /// Settle the conflicts of a merge by taking one side, and keep all else that was merged
    GitTake(history::drivers::TakeArgs),
    #[command(hide = true)]
    GitText { file: std::path::PathBuf },
    #[command(hide = true)]
    GitMerge(history::drivers::MergeArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  punchcut completions bash > ~/.local/share/bash-completion/completions/punchcut"
    )]
    Completions { shell: clap_complete::Shell },
}

impl Cli {
    /// Finds the wrong usage that spans a command and its operation.
    fn checked(self) -> Result<Self, clap::Error> {
        let misuse = match &self.command {
            Command::Build(args) => args.misuse(),
            Command::Edit(args) => args.misuse().map(String::from),
            Command::Fontmake(args) => args.misuse(),
            Command::Restore(args) => args.misuse().map(String::from),
            Command::Subset(args) => args.misuse().map(String::from),
            Command::Ttx(args) => args.misuse().map(String::from),
            _ => None,
        };
        let wrong =
            |text| clap::Error::raw(clap::error::ErrorKind::InvalidValue, format!("{text}\n"));
        misuse.map_or(Ok(self), |text| Err(wrong(text)))
    }
}

impl Command {
    fn run(&self, console: &Console) -> Result<()> {
        match self {
            Self::Build(args) => build::run(args, console),
            Self::Fontmake(args) => fontmake::run(args, console),
            Self::Instance(args) => instance::run(args, console),
            Self::Edit(args) => edit::run(args, console),
            Self::Convert(args) => convert::run(args, console),
            Self::Info(args) => info::run(args, console),
            Self::Check(args) => check::run(args, console),
            Self::Proof(args) => proof::run(args, console),
            Self::Metrics(args) => metrics::run(args, console),
            Self::Kern(args) => kern::run(args, console),
            Self::Status(args) => history::diff::status(args, console),
            Self::Log(args) => history::log::run(args, console),
            Self::Diff(args) => history::diff::run(args, console),
            Self::Restore(args) => history::restore::run(args, console),
            Self::Subset(args) => subset::run(args, console),
            Self::Ttx(args) => ttx::run(args, console),
            Self::GitSetup => history::drivers::install(console),
            Self::GitTake(args) => history::drivers::run_take(args, console),
            Self::GitText { file } => history::drivers::text(file),
            Self::GitMerge(args) => history::drivers::run_merge(args),

            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(*shell, &mut Cli::command(), "punchcut", &mut script);
                console.report(String::from_utf8_lossy(&script).trim_end());
                Ok(())
            }
        }
    }
}

/// Runs the command line `arguments`, the program's name first, and returns the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    punchcut_storage::interrupts::wait_for_saves();
    let arguments = punchcut_release::fontmake::join_hinting_options(arguments);
    let cli = match Cli::try_parse_from(&arguments).and_then(Cli::checked) {
        Ok(cli) => cli,
        Err(usage) => {
            let usage = fontmake::redirection(&arguments, &usage)
                .or_else(|| instance::redirection(&arguments, &usage))
                .unwrap_or(usage);
            usage.print().ok();
            return usage.exit_code() as u8;
        }
    };
    if let Some(jobs) = cli.jobs {
        // This fails only if a host program has already started the threads.
        rayon::ThreadPoolBuilder::new().num_threads(jobs.get().min(1024)).build_global().ok();
    }
    if std::env::var_os("PUNCHCUT_BACKTRACE").is_none() {
        // A panic in a library is caught and reported as an error.
        std::panic::set_hook(Box::new(|_| {}));
    }
    let console = Console::new(cli.quiet);
    let outcome =
        catch_unwind(AssertUnwindSafe(|| cli.command.run(&console))).unwrap_or_else(|_| {
            let fault = Diagnostic::error("punchcut failed, through no fault of the input");
            Err(fault.help("run again with PUNCHCUT_BACKTRACE=1 and report what it prints").into())
        });
    console.conclude(&outcome);
    if outcome.is_ok() { DONE } else { BAD_INPUT }
}
