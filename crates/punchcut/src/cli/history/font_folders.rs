//! Pairs the compiled fonts of two folders, such as an earlier release and a new one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use punchcut_formats::SOURCE_EXTENSIONS;
use punchcut_model::Result;
use punchcut_storage::{Disk, Kind, Storage, extension, read_fault};

use crate::cli::proof::is_compiled;

/// Whether `path` is a folder, and no source.
pub(super) fn is_plain_folder(path: &Path) -> bool {
    path.is_dir()
        && !SOURCE_EXTENSIONS.contains(&&*extension(path))
        && !path.join("metainfo.plist").exists()
}

/// The fonts in a folder and below it, as paths from there.
pub(super) fn fonts_in(folder: &Path) -> Result<BTreeSet<PathBuf>> {
    let (disk, mut fonts, mut waiting) = (Disk::default(), BTreeSet::new(), vec![PathBuf::new()]);
    while let Some(inner) = waiting.pop() {
        let here = folder.join(&inner);
        for entry in disk.list(&here).map_err(|error| read_fault(&here, &error))? {
            let path = inner.join(&entry.name);
            // macOS leaves hidden twins on some disks, and a link may lead in a circle.
            if entry.name.starts_with('.') {
                continue;
            } else if entry.kind == Kind::Folder {
                waiting.extend((!entry.is_link).then_some(path));
            } else if is_compiled(&path) {
                fonts.insert(path);
            }
        }
    }
    Ok(fonts)
}
