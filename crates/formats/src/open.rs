//! Opens a source of any format.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Family, Result, Severity};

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
    let path = &path.components().collect::<PathBuf>();
    punchcut_storage::recover(&storage, path, warnings)?;
    if storage.kind(path).is_none() {
        return Err(read_fault(path, &std::io::ErrorKind::NotFound.into()).into());
    }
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
    // Anywhere else, conflict markers keep a file from being read at all.
    for features in family.fonts.values().map(|font| &font.features) {
        if let Some((mut conflict, offset)) = glyphs::document::conflict_marker(&features.text) {
            (conflict.severity, conflict.code) = (Severity::Warning, "merge-conflict");
            conflict.place.file.clone_from(&features.file);
            warnings.push(conflict.line(punchcut_xml::text::line_at(&features.text, offset)));
        }
    }
    Ok(family)
}

/// The source at `path` as it is after the files in `changed` did, given what it was before.
///
/// Glyphs that did not change are not parsed again. The result is for reading, and not for saving.
pub fn reopen_in(
    storage: Arc<dyn Storage>,
    path: &Path,
    mut earlier: Family,
    changed: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<Family> {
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
