//! Hints CFF outlines with Adobe's `otfautohint`, where that is installed.

use std::io;
use std::process::{Command, Stdio};

use punchcut_model::{Diagnostic, Diagnostics};

/// The font with hints, or else as it was, with a warning that calls it `name`.
pub(crate) fn hint_postscript(bytes: Vec<u8>, name: &str, warnings: &Diagnostics) -> Vec<u8> {
    let warning = match run(&bytes) {
        Ok(hinted) => return hinted,
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let message = "the OTF fonts are not hinted, since otfautohint is not installed";
            let help = "install it with 'pip install afdko', or remove 'autohintOTF'";
            Diagnostic::warning("no-otfautohint", message).help(help)
        }
        Err(error) => Diagnostic::warning("not-hinted", format!("{name} is not hinted: {error}")),
    };
    warnings.push(warning);
    bytes
}

fn run(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let folder = tempfile::tempdir().map_err(io::Error::other)?;
    let (input, output) = (folder.path().join("unhinted.otf"), folder.path().join("hinted.otf"));
    std::fs::write(&input, bytes)?;
    let mut complaint = String::new();
    // As in gftools, a font that states no zones or stems gets a second try.
    for flags in [&[][..], &["--no-zones-stems"]] {
        let mut command = Command::new("otfautohint");
        let done =
            command.arg("-o").arg(&output).arg(&input).args(flags).stdin(Stdio::null()).output()?;
        if done.status.success() {
            return std::fs::read(&output).map_err(io::Error::other);
        }
        complaint =
            String::from_utf8_lossy(&done.stderr).trim().lines().last().unwrap_or_default().into();
    }
    Err(io::Error::other(format!("otfautohint failed: {complaint}")))
}
