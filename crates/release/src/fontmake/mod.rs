//! fontmake's command line: what it means, and the files that it makes.
//!
//! A config speaks in these terms too, so a release compiles its fonts with `Compiler`.

mod arguments;
mod compiler;
mod plugins;
mod run;
mod settings;
mod ufos;

use regex_lite::Regex;

pub(crate) use self::arguments::settings_in_config;
pub use self::arguments::{Arguments, join_hinting_options};
pub(crate) use self::compiler::{Compiler, Opened};
pub use self::run::run;
pub(crate) use self::settings::Settings;

/// A regular expression that must match a whole name, as in fontmake.
fn pattern(flag: &str, text: &str) -> Result<Regex, String> {
    let whole = Regex::new(text).and_then(|_| Regex::new(&format!("^(?:{text})$")));
    whole.map_err(|error| format!("{flag} '{text}' is not a regular expression: {error}"))
}

/// What is wrong with a command line, without the usage that follows.
pub(crate) fn first_line(error: &clap::Error) -> String {
    let text = error.to_string();
    text.lines().next().unwrap_or_default().trim_start_matches("error: ").to_owned()
}
