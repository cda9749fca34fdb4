//! Makes a UFO hold exactly one font, whatever has happened to its files since they were read.

use punchcut_model::{Diagnostics, Result, Set};
use punchcut_storage::{Expect, Folder};

use super::plan::{Change, Changes};
use super::read::UfoOrigin;
use super::*;

/// The files of the font that is in `folder` now. Foreign files are not among them.
pub(crate) fn font_files(folder: &Folder) -> Vec<String> {
    let top = [METAINFO, FONTINFO, GROUPS, KERNING, LIB, FEATURES, LAYER_CONTENTS];
    let font = read(folder.storage.clone(), &folder.path, &Diagnostics::new());
    let Some(origin) = font.as_ref().ok().and_then(|font| font.origin.get::<UfoOrigin>()) else {
        return top.map(String::from).into();
    };
    let mut names: Vec<_> = origin.indexes.keys().cloned().collect();
    for (folder, files) in &origin.files {
        let stored = files.files.iter().map(|file| files.folder.spelling(&file.file_name));
        names.extend(stored.map(|name| format!("{folder}/{name}")));
    }
    names
}

/// Adds to the `changes` of a font those that undo what others did to the UFO that it came from.
pub(crate) fn undo_outside_changes(origin: &UfoOrigin, changes: &mut Changes) -> Result<()> {
    let folder = &origin.folder;
    let mut held = Set::default();
    let mut hold = |name: String, bytes: Option<&[u8]>| {
        let differs = |bytes: &&[u8]| folder.read(&name).ok().as_deref() != Some(bytes);
        if let Some(bytes) = bytes.filter(|_| !changes.contains_key(&name)).filter(differs) {
            let change = Change { bytes: Some(bytes.to_vec()), expect: Expect::Anything };
            changes.insert(name.clone(), change);
        }
        held.insert(name);
    };
    for (name, bytes) in &origin.indexes {
        hold(name.clone(), Some(bytes));
    }
    let mut unread = Vec::new();
    for (layer, files) in &origin.files {
        for file in &files.files {
            let name = format!("{layer}/{}", files.folder.spelling(&file.file_name));
            // What the font has not read yet is whatever the file holds, unless that was kept.
            unread.extend(file.preserved.get().is_none().then(|| name.clone()));
            hold(name, file.preserved.get().map(|bytes| &**bytes));
        }
    }
    for name in unread.iter().filter(|name| !changes.contains_key(*name)) {
        if folder.storage.kind(&folder.path.join(name)).is_none() {
            folder.read(name).map_err(|error| {
                error.map(|fault| {
                    fault.help("it was removed before it was read; open the font again")
                })
            })?;
        }
    }
    for name in font_files(folder).into_iter().filter(|name| !held.contains(name)) {
        changes.entry(name).or_insert(Change { bytes: None, expect: Expect::Anything });
    }
    Ok(())
}
