//! Puts the planned files of a UFO where they belong: in place, in a new folder or in an archive.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Diagnostic, Diagnostics, Error, Font, Map, Result, Set, collect_all};
use rayon::prelude::*;

use super::plan::{Changes, Planner};
use super::read::UfoOrigin;
use super::*;
use punchcut_storage::{
    self as storage, Archive, Expect, Folder, Kind, Stage, Storage, Transaction, extension,
    is_staged,
};

/// The storage that `font` was read from, if it was read from a UFO.
pub fn storage_of(font: &Font) -> Option<&Arc<dyn Storage>> {
    font.origin.get::<UfoOrigin>().map(|origin| &origin.storage)
}

/// Whether `path` is the UFO that `font` was read from.
pub fn is_at(font: &Font, storage: &Arc<dyn Storage>, path: &Path) -> bool {
    let origin = font.origin.get::<UfoOrigin>();
    origin.is_some_and(|origin| {
        storage::is_same((&origin.storage, &origin.folder.path), (storage, path))
    })
}

/// Adds to `transaction` what makes the `.ufo` or `.ufoz` at `path` hold `font`.
pub fn stage(
    font: &Font,
    path: &Path,
    Writing { version, unchecked }: Writing,
    transaction: &mut Transaction,
    warnings: &Diagnostics,
) -> Result<()> {
    let storage = transaction.storage().clone();
    let origin = font.origin.get::<UfoOrigin>();
    let is_in_place = is_at(font, &storage, path) && storage.kind(path).is_some();
    if !is_in_place {
        transaction.check_free(path)?;
        warn_of_includes(font, &*storage, path, warnings);
    }
    let version = version.or(origin.map(|origin| origin.version)).unwrap_or_default();
    let (changes, faults) = Default::default();
    let overwrites = transaction.overwrites();
    let mut changes = Planner {
        font,
        origin,
        path,
        version,
        is_in_place,
        overwrites,
        unchecked,
        warnings,
        changes,
        faults,
    }
    .plan()?;
    let archive = origin.and_then(|origin| origin.archive.as_deref());
    let is_zipped = extension(path) == "ufoz" || (is_in_place && archive.is_some());
    let target = Folder::new(storage, path);
    match archive {
        Some(archive) if is_zipped => {
            let changes: Map<_, _> =
                changes.into_iter().map(|(name, change)| (name, change.bytes)).collect();
            if !changes.is_empty() || !is_in_place || overwrites {
                let expect = if is_in_place { archive.expectation() } else { Expect::Absent };
                let bytes = archive.rewrite(changes, path)?;
                transaction.write(
                    storage::follow(&*target.storage, path),
                    bytes,
                    Stage::Font,
                    expect,
                );
            }
            Ok(())
        }
        _ if is_zipped => {
            let top = format!("{}.ufo", path.file_stem().unwrap_or_default().to_string_lossy());
            let bytes = Archive::pack(&top, whole(origin, changes, warnings)?.files, path)?;
            transaction.write(path.to_owned(), bytes, Stage::Font, Expect::Absent);
            Ok(())
        }
        _ if is_in_place => {
            if let Some(origin) = origin.filter(|_| overwrites) {
                overwrite::undo_outside_changes(origin, &mut changes)?;
            }
            apply(changes, &target, transaction)
        }
        _ => copy(whole(origin, changes, warnings)?, &target, transaction),
    }
}

fn warn_of_includes(font: &Font, storage: &dyn Storage, path: &Path, warnings: &Diagnostics) {
    let Some(old_folder) = &font.features.include_dir else { return };
    if !punchcut_fea::included_paths(&font.features.text).is_empty()
        && storage.resolve(old_folder) != storage.resolve(&path.with_file_name(""))
    {
        let message = "the feature code includes files, which are not copied to the new folder";
        let warning = Diagnostic::warning("includes-not-copied", message).file(path);
        warnings.push(warning.help("copy them too, or correct the include statements"));
    }
}

fn stage_of(name: &str) -> Stage {
    match name.rsplit_once('/') {
        None => Stage::Font,
        Some((_, CONTENTS)) => Stage::Index,
        Some(_) => Stage::Content,
    }
}

fn apply(changes: Changes, target: &Folder, transaction: &mut Transaction) -> Result<()> {
    files::preserve(target, |name| changes.contains_key(name));
    let mut folders = Set::default();
    for (name, change) in changes {
        let path = target.join(&name)?;
        folders.insert(path.with_file_name(""));
        match change.bytes {
            Some(bytes) => transaction.write(path, bytes, stage_of(&name), change.expect),
            None => {
                let above = name.match_indices('/').map(|(at, _)| target.path.join(&name[..at]));
                above.for_each(|folder| transaction.prune(folder));
                transaction.remove(path, change.expect);
            }
        }
    }
    Error::check(folders.into_iter().filter(|folder| !target.holds(folder)).map(|folder| {
        let fault = Diagnostic::error("this folder is a link that leads outside the UFO");
        fault.file(folder).help("nothing was saved; save under a new name")
    }))
}

/// Everything that a UFO holds.
#[derive(Default)]
struct Tree {
    files: Map<String, Vec<u8>>,
    empty_folders: Vec<String>,
}

/// The UFO that was read, foreign files included, with `changes` made.
fn whole(origin: Option<&UfoOrigin>, changes: Changes, warnings: &Diagnostics) -> Result<Tree> {
    let mut tree = Tree::default();
    if let Some(origin) = origin {
        let mut listed = Map::default();
        for (folder, files) in &origin.files {
            for (index, file) in files.files.iter().enumerate() {
                listed.insert(
                    format!("{folder}/{}", files.folder.spelling(&file.file_name)),
                    Some((files, index)),
                );
            }
        }
        let entries = origin.folder.walk()?;
        let parents: Set<_> =
            entries.iter().filter_map(|entry| Some(entry.name.rsplit_once('/')?.0)).collect();
        for entry in entries.iter().filter(|entry| !is_staged(&entry.name)) {
            let path = origin.folder.path.join(&entry.name);
            let name = &entry.name;
            let is_known = listed.contains_key(name)
                || origin.indexes.contains_key(name)
                || origin.files.contains_key(name);
            if entry.is_link && (entry.kind == Kind::Folder || !origin.folder.holds(&path)) {
                let warning = Diagnostic::warning("outside-link", "this link is not copied");
                (!is_known).then(|| warnings.push(warning.file(path)));
            } else if entry.kind == Kind::File {
                listed.entry(name.clone()).or_insert(None);
            } else if !parents.contains(name.as_str()) {
                tree.empty_folders.push(name.clone());
            }
        }
        listed.retain(|name, _| !changes.contains_key(name) && !origin.indexes.contains_key(name));
        let read = Vec::from_iter(listed).into_par_iter().map(|(name, file)| {
            let bytes = match file {
                Some((files, index)) => files.read(index),
                None => origin.folder.read(&name),
            };
            bytes.map(|bytes| (name, bytes))
        });
        tree.files.extend(collect_all(read.collect::<Vec<_>>())?);
        let unchanged = origin.indexes.iter().filter(|(name, _)| !changes.contains_key(*name));
        tree.files.extend(unchanged.map(|(name, bytes)| (name.clone(), bytes.to_vec())));
    }
    tree.files.extend(changes.into_iter().filter_map(|(name, change)| Some((name, change.bytes?))));
    tree.files.sort_keys();
    Ok(tree)
}

/// Writes `tree`, and removes the files of any font that is there already. Foreign files stay.
fn copy(tree: Tree, target: &Folder, transaction: &mut Transaction) -> Result<()> {
    let change = |bytes| plan::Change { bytes, expect: Expect::Absent };
    let mut changes = Changes::default();
    if target.storage.kind(&target.path).is_some() {
        changes.extend(overwrite::font_files(target).into_iter().map(|name| (name, change(None))));
    }
    changes.extend(tree.files.into_iter().map(|(name, bytes)| (name, change(Some(bytes)))));
    for folder in tree.empty_folders {
        transaction.create_folder(target.join(&folder)?);
    }
    apply(changes, target, transaction)
}
