//! Takes the place of `hinting` in a build without the hinting library.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Font};

#[derive(Clone, Debug, Default)]
pub struct Hinting;

impl Hinting {
    pub fn stated_by(_: &Font, _: Option<&Path>, _: &Diagnostics) -> Option<Self> {
        None
    }

    /// The font as it was, with a warning that calls it `name`.
    pub fn apply(&self, bytes: Vec<u8>, name: &str, warnings: &Diagnostics) -> Vec<u8> {
        let warning = Diagnostic::warning("not-hinted", format!("{name} is not hinted"));
        warnings.push(warning.help("compile the punchcut crate with its feature 'release'"));
        bytes
    }
}
