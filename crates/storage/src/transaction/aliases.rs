//! Finds the changes that name one file in different ways: through a link, or in another case or
//! normal form on a disk that ignores those.

use std::path::{Path, PathBuf};

use punchcut_model::{Diagnostic, Map, Result};

use super::{Action, Change, Respelling, parent};
use crate::Storage;
use crate::file_names::folded;

/// The changes, with one for each file. Writing a file and removing it under another spelling
/// becomes a write to the stored name and a respelling: the removal would take the new file away.
pub(super) fn one_per_file(
    storage: &dyn Storage,
    changes: Vec<Change>,
    respellings: &mut Vec<Respelling>,
) -> Result<Vec<Change>> {
    let mut distinct = Map::<PathBuf, Change>::default();
    for (identity, change) in identities(storage, &changes).into_iter().zip(changes) {
        let Some(other) = distinct.get_mut(&identity) else {
            distinct.insert(identity, change);
            continue;
        };
        if other.action == change.action {
            continue;
        }
        let is_respelled =
            super::real_path(storage, &other.path) != super::real_path(storage, &change.path);
        let (action, new_path) = match (&other.action, &change.action) {
            (Action::Remove, _) if is_respelled => (change.action, change.path),
            (_, Action::Remove) if is_respelled => {
                let write = std::mem::replace(other, change);
                (write.action, write.path)
            }
            _ if is_respelled => return Err(clash(&change.path).into()),
            _ => {
                let fault =
                    Diagnostic::error("two masters would write different content to this file");
                return Err(fault.file(change.path).help("give each master its own file").into());
            }
        };
        other.action = action;
        if other.path.file_name() != new_path.file_name() {
            respellings.push(Respelling { from: other.path.clone(), to: new_path });
        }
    }
    Ok(distinct.into_values().collect())
}

pub(super) fn clash(path: &Path) -> Diagnostic {
    Diagnostic::error("this disk takes this name and another one for the same file")
        .file(path)
        .help("nothing was saved; use names that differ in more than case or accents")
}

/// For each change, a path that it shares with all the changes to the same file.
fn identities(storage: &dyn Storage, changes: &[Change]) -> Vec<PathBuf> {
    let mut real_folders = Map::<&Path, PathBuf>::default();
    let mut paths = Vec::with_capacity(changes.len());
    let mut alike = Map::<String, Vec<usize>>::default();
    for (index, change) in changes.iter().enumerate() {
        let folder = parent(&change.path);
        let real = real_folders.entry(folder).or_insert_with(|| storage.resolve(folder));
        let path = real.join(change.path.file_name().unwrap_or_default());
        alike.entry(folded(&path.to_string_lossy())).or_default().push(index);
        paths.push(path);
    }
    let mut spellings = Spellings { storage, listed: Map::default() };
    for group in alike.values() {
        if group.iter().any(|&index| paths[index] != paths[group[0]]) {
            for &index in group {
                paths[index] = spellings.stored(&paths[index]);
            }
        }
    }
    paths
}

/// Asks a storage how it spells paths, so that nothing is assumed about the kind of disk.
struct Spellings<'a> {
    storage: &'a dyn Storage,
    /// The names in each folder, under their folded form.
    listed: Map<PathBuf, Map<String, Vec<String>>>,
}

impl Spellings<'_> {
    /// A name that exists and is not listed stands for the listed one that is like it.
    fn stored(&mut self, path: &Path) -> PathBuf {
        let storage = self.storage;
        let mut stored = PathBuf::new();
        for part in path {
            let name = part.to_string_lossy();
            let names = self.listed.entry(stored.clone()).or_insert_with(|| {
                let mut names = Map::<String, Vec<String>>::default();
                for entry in storage.list(&stored).unwrap_or_default() {
                    names.entry(folded(&entry.name)).or_default().push(entry.name);
                }
                names
            });
            match names.get(&folded(&name)).map(Vec::as_slice) {
                Some([only]) if storage.kind(&stored.join(part)).is_some() => stored.push(only),
                _ => stored.push(part),
            }
        }
        stored
    }
}
