//! `punchcut subset`.

use punchcut_model::{Diagnostic, Result};

use super::console::Console;

#[derive(clap::Args)]
#[command(hide = true)]
pub struct Args {}

impl Args {
    pub fn misuse(&self) -> Option<&'static str> {
        None
    }
}

pub fn run(_args: &Args, _console: &Console) -> Result<()> {
    Err(Diagnostic::error("subsetting is not built yet").into())
}
