//! Opens a source of any format.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Family, Result};

use punchcut_glyphs as glyphs;
use punchcut_storage::{Disk, Storage, extension, read_fault};
use punchcut_ufo::{self as ufo, designspace};

use crate::{MissingMasters, compiled};

pub const SOURCE_EXTENSIONS: [&str; 5] = ["glyphs", "glyphspackage", "designspace", "ufo", "ufoz"];
/// Those of compiled fonts, and of collections of them.
pub const FONT_EXTENSIONS: [&str; 6] = ["ttf", "otf", "woff", "woff2", "ttc", "otc"];

/// Opens the source at `path`. Glyphs are read on first use, and may add to `warnings` then.
pub fn open(path: &Path, warnings: &Diagnostics) -> Result<Family> {
    open_in(Arc::new(Disk::default()), path, MissingMasters::Fail, warnings)
}

/// Like [`open`], but a master that does not exist is only a warning.
pub fn open_available(path: &Path, warnings: &Diagnostics) -> Result<Family> {
    open_in(Arc::new(Disk::default()), path, MissingMasters::Warn, warnings)
}

/// Opens the source at `path` in any storage.
pub fn open_in(
    storage: Arc<dyn Storage>,
    path: &Path,
    missing: MissingMasters,
    warnings: &Diagnostics,
) -> Result<Family> {
    let path = &ready_to_read(&storage, path, warnings)?;
    let family = match extension(path).as_str() {
        "designspace" => designspace::read(storage, path, missing, warnings),
        kind if FONT_EXTENSIONS.contains(&kind) => {
            compiled::read(&*storage, path, warnings).map(Family::from)
        }
        "glyphs" | "glyphspackage" => glyphs::read(storage, path, warnings),
        "ufo" | "ufoz" => ufo::read(storage, path, warnings).map(Family::from),
        _ if storage.kind(&path.join("metainfo.plist")).is_some() => {
            ufo::read(storage, path, warnings).map(Family::from)
        }
        _ => Err(Diagnostic::error("this is not a font source")
            .file(path)
            .help("give a .ufo, .ufoz, .designspace, .glyphs or .glyphspackage")
            .into()),
    }?;
    for font in family.fonts.values() {
        glyphs::document::warn_of_conflict(&font.features, warnings);
    }
    Ok(family)
}

/// The path of a source that exists, and in which no save is half done.
fn ready_to_read(
    storage: &Arc<dyn Storage>,
    path: &Path,
    warnings: &Diagnostics,
) -> Result<PathBuf> {
    let path = path.components().collect::<PathBuf>();
    punchcut_storage::recover(storage, &path, warnings)?;
    if storage.kind(&path).is_none() {
        return Err(read_fault(&path, &std::io::ErrorKind::NotFound.into()).into());
    }
    Ok(path)
}

/// Opens a source that is only to be built, which for a Glyphs source is much less work.
///
/// `earlier` is what this gave before the files in `changed` changed.
pub fn open_to_build(
    storage: Arc<dyn Storage>,
    path: &Path,
    earlier: Option<Family>,
    changed: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<Family> {
    if matches!(extension(path).as_str(), "glyphs" | "glyphspackage") {
        let path = ready_to_read(&storage, path, warnings)?;
        return glyphs::read_resolved(&storage, &path, earlier, warnings);
    }
    reopen_in(storage, path, earlier, changed, warnings)
}

/// The source at `path` as it is after the files in `changed` did, given what it was before.
///
/// Glyphs that did not change are not parsed again. The result is for reading, and not for saving.
pub fn reopen_in(
    storage: Arc<dyn Storage>,
    path: &Path,
    earlier: Option<Family>,
    changed: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<Family> {
    let Some(mut earlier) = earlier else {
        return open_in(storage, path, MissingMasters::Fail, warnings);
    };
    if let Some(path) = glyphs::storage_of(&earlier).and(earlier.path.as_deref()) {
        let family = glyphs::reread(storage, path, Some(&earlier), warnings);
        rayon::spawn(move || drop(earlier));
        return family;
    }
    let others: Vec<_> =
        changed.iter().filter(|file| !ufo::forget_glyph(&mut earlier, file)).collect();
    if others.is_empty() {
        return Ok(earlier);
    }
    let mut family = open_in(storage, path, MissingMasters::Fail, warnings)?;
    // A glyph file that is not found under its listed name may be any glyph's.
    if others.iter().all(|file| extension(file) != "glif") {
        ufo::adopt_glyphs(&mut family, &earlier);
    }
    Ok(family)
}
