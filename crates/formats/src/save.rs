//! Saves a source of any format.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Result};

use punchcut_glyphs as glyphs;
use punchcut_storage::{Disk, Saved, Storage, Transaction, extension};
use punchcut_ufo::{self as ufo, UfoVersion, designspace};

use crate::{MissingMasters, includes, open_in};

/// How to save.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// Leave exactly what is being saved: replace what is at a new path, files that changed on
    /// disk after they were read, and read-only files.
    pub overwrite: bool,
    /// Only report what would change.
    pub dry_run: bool,
    /// The UFO version to write. Without one, a UFO keeps its own and a new one is version 3.
    pub ufo_version: Option<UfoVersion>,
    /// Write values that the UFO specification forbids, with a warning in place of an error.
    pub unchecked: bool,
}

impl SaveOptions {
    fn writing(&self) -> ufo::Writing {
        ufo::Writing { version: self.ufo_version, unchecked: self.unchecked }
    }

    fn finish(&self, mut transaction: Transaction) -> Result<Saved> {
        if self.dry_run { transaction.preview() } else { transaction.commit() }
    }
}

/// Saves `family` where it was read from. It then stands for the saved source, as if just opened.
pub fn save(family: &mut Family, options: &SaveOptions, warnings: &Diagnostics) -> Result<Saved> {
    let Some(path) = family.path.clone() else {
        let fault = Diagnostic::error("the family was not read from a file");
        return Err(fault.help("save it under a name").into());
    };
    let storage = designspace::storage_of(family)
        .or_else(|| glyphs::storage_of(family))
        .or_else(|| family.fonts.values().find_map(|font| ufo::storage_of(font)))
        .map_or_else(|| Arc::new(Disk::default()) as Arc<dyn Storage>, Arc::clone);
    let saved = save_in(storage.clone(), family, &path, options, warnings)?;
    if !options.dry_run && saved != Saved::default() {
        *family = open_in(storage, &path, MissingMasters::Warn, &Diagnostics::new())?;
    }
    Ok(saved)
}

/// Writes `family` to `path`, in the format that its extension names.
pub fn save_as(
    family: &Family,
    path: &Path,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    save_in(Arc::new(Disk::default()), family, path, options, warnings)
}

/// Writes one font to the `.ufo` or `.ufoz` at `path`.
pub fn save_font(
    font: &Font,
    path: &Path,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    let mut transaction = Transaction::new(Arc::new(Disk::default()), options.overwrite);
    let path = &path.components().collect::<PathBuf>();
    let font = includes::stage_font(font, path, &mut transaction)?;
    ufo::stage(&font, path, options.writing(), &mut transaction, warnings)?;
    options.finish(transaction)
}

/// Writes `family` to `path` in any storage.
pub fn save_in(
    storage: Arc<dyn Storage>,
    family: &Family,
    path: &Path,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    let path = &path.components().collect::<PathBuf>();
    let mut transaction = Transaction::new(storage.clone(), options.overwrite);
    let family = &*includes::stage(family, path, &mut transaction)?;
    if matches!(extension(path).as_str(), "glyphs" | "glyphspackage") {
        glyphs::stage(family, path, &mut transaction, warnings)?;
        return options.finish(transaction);
    }
    let plain = glyphs::to_ufos(family, warnings)?;
    let family = plain.as_ref().unwrap_or(family);
    let only_font = family.fonts.values().next().filter(|_| family.fonts.len() == 1);
    let refuse =
        |message: &str, help: &str| Err(Diagnostic::error(message).file(path).help(help).into());
    match (extension(path).as_str(), only_font) {
        ("designspace", _) => {
            designspace::stage(family, path, options.writing(), &mut transaction, warnings)
        }
        ("ufo" | "ufoz", Some(font)) => {
            ufo::stage(font, path, options.writing(), &mut transaction, warnings)
        }
        ("ufo" | "ufoz", None) => refuse("a UFO holds exactly one master", "save a .designspace"),
        (_, Some(font)) if ufo::is_at(font, &storage, path) => {
            ufo::stage(font, path, options.writing(), &mut transaction, warnings)
        }
        _ => {
            refuse("the name does not say which format to write", "end it in a source's extension")
        }
    }?;
    options.finish(transaction)
}
