//! Releases a whole project from its `config.yaml`, as `gftools builder` does: variable fonts,
//! hinted static fonts and web fonts, with their names and `STAT`.
//!
//! ```no_run
//! use punchcut::Diagnostics;
//! use punchcut::release::{self, ReleaseOptions};
//!
//! let warnings = Diagnostics::new();
//! let fonts = release::build("sources/config.yaml", &ReleaseOptions::default(), &warnings)?;
//! release::write(&fonts)?;
//! # Ok::<(), punchcut::Error>(())
//! ```

use std::path::Path;
use std::sync::Arc;

use punchcut_compile::Cache;
use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_release::sources::{Surroundings, write_files};
use punchcut_release::{Buildable, Progress, find_buildable};
pub use punchcut_release::{Output, ReleaseOptions, ReleasedFont};
use punchcut_storage::Disk;

/// Makes the fonts of a config, or of the one config in a folder or its `sources`.
///
/// Nothing is written. The fonts come sorted by kind and path, and the error lists every fault.
pub fn build(
    project: impl AsRef<Path>,
    options: &ReleaseOptions,
    warnings: &Diagnostics,
) -> Result<Vec<ReleasedFont>> {
    match find_buildable(project.as_ref())? {
        Buildable::Config(config) => {
            build_showing(&config, options, &Progress::default(), warnings)
        }
        Buildable::Source(source) => {
            let fault = Diagnostic::error("this is not a config").file(source);
            Err(fault.help("give a config.yaml that lists it under 'sources'").into())
        }
    }
}

pub(crate) fn build_showing(
    config: &Path,
    options: &ReleaseOptions,
    progress: &Progress,
    warnings: &Diagnostics,
) -> Result<Vec<ReleasedFont>> {
    let cache = Some(Arc::new(Cache::for_instances()));
    let surroundings = Surroundings { storage: Arc::new(Disk::default()), cache };
    punchcut_release::release(config, options, &surroundings, progress, warnings)
}

/// Writes each font to its path, and makes the folders. A failure leaves an earlier release whole.
pub fn write(fonts: &[ReleasedFont]) -> Result<()> {
    write_files(fonts.iter().map(|font| (font.path.clone(), &font.bytes[..])))
}
