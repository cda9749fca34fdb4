//! Saving sources.

use std::path::Path;

use punchcut_formats::SaveOptions;
use punchcut_model::{Diagnostics, Family, Result};
use punchcut_storage::Saved;

/// Saves `family` where it was read from, and changes only the bytes that stand for an edit.
///
/// A failure changes nothing. After a success, `family` is the saved source as if just opened.
pub fn save(family: &mut Family, options: &SaveOptions, warnings: &Diagnostics) -> Result<Saved> {
    punchcut_formats::save(family, options, warnings)
}

/// Writes `family` to `path`, in the format that its extension names.
///
/// `family` still belongs to the source that it was read from. A lone font becomes a family with
/// [`Family::from`].
pub fn save_as(
    family: &Family,
    path: impl AsRef<Path>,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    punchcut_formats::save_as(family, path.as_ref(), options, warnings)
}
