//! Changes to many files that happen whole or not at all.
//!
//! A commit writes a [`journal`] of its steps, and all new content under hidden names, and syncs
//! them. Only then does it rename the content into place and remove files. A step that fails is
//! answered by taking back the earlier ones. If the process dies, [`recover`] reads the journal and
//! finishes the commit, or clears away one that had replaced nothing.

mod aliases;
mod commit;
mod journal;
mod recovery;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Result, collect_all};
use rayon::prelude::*;

pub use recovery::recover;

use super::{Fingerprint, Storage, read_fault};

const STAGING_PREFIX: &str = ".punchcut-staged-";

/// What a file must be for a change to it to go ahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expect {
    Anything,
    Absent,
    Content(Fingerprint),
}

/// When a file is put in place. A file may only refer to those of earlier stages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Glyphs and other leaves.
    Content,
    /// Lists of glyphs.
    Index,
    /// The files at the top of a font.
    Font,
    /// A file that names fonts.
    Document,
}

/// The files that a save changed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Saved {
    /// The files that were made or replaced.
    pub written: Vec<PathBuf>,
    /// The files that were deleted.
    pub removed: Vec<PathBuf>,
}

#[derive(PartialEq)]
enum Action {
    Write(Vec<u8>, Stage),
    Remove,
}

struct Change {
    path: PathBuf,
    action: Action,
    expect: Expect,
}

/// A file whose name changes only in case or normal form, on a disk that ignores those.
#[derive(Clone)]
struct Respelling {
    from: PathBuf,
    to: PathBuf,
}

/// The changes of one save. Nothing is written until [`commit`](Self::commit).
pub struct Transaction {
    storage: Arc<dyn Storage>,
    overwrite: bool,
    changes: Vec<Change>,
    respellings: Vec<Respelling>,
    new_folders: Vec<PathBuf>,
    pruned: Vec<PathBuf>,
}

/// Whether `name` is, or is inside, what a save stages.
pub fn is_staged(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with(STAGING_PREFIX))
}

impl Transaction {
    /// With `overwrite`, every [`Expect`] is taken as met, and read-only files are replaced.
    pub fn new(storage: Arc<dyn Storage>, overwrite: bool) -> Self {
        Self {
            storage,
            overwrite,
            changes: Vec::new(),
            respellings: Vec::new(),
            new_folders: Vec::new(),
            pruned: Vec::new(),
        }
    }

    pub fn storage(&self) -> &Arc<dyn Storage> {
        &self.storage
    }

    /// Whether what is on disk may be replaced, whatever it is.
    pub fn overwrites(&self) -> bool {
        self.overwrite
    }

    /// Fails if something is at `path` that may not be replaced.
    pub fn check_free(&self, path: &Path) -> Result<()> {
        let is_empty_folder = || self.storage.list(path).is_ok_and(|entries| entries.is_empty());
        if self.overwrite || self.storage.kind(path).is_none() || is_empty_folder() {
            return Ok(());
        }
        let fault = Diagnostic::error("this already exists").file(path);
        Err(fault.help("choose another name, or ask to overwrite").into())
    }

    /// Writes a file, and makes the folders above it. A file that holds `bytes` is not touched.
    pub fn write(&mut self, path: PathBuf, bytes: Vec<u8>, stage: Stage, expect: Expect) {
        self.changes.push(Change { path, action: Action::Write(bytes, stage), expect });
    }

    pub fn remove(&mut self, path: PathBuf, expect: Expect) {
        self.changes.push(Change { path, action: Action::Remove, expect });
    }

    /// Makes a folder, even if no file goes into it.
    pub fn create_folder(&mut self, path: PathBuf) {
        self.new_folders.push(path);
    }

    /// Removes a folder at the end, if it is empty by then.
    pub fn prune(&mut self, path: PathBuf) {
        self.pruned.push(path);
    }

    /// What [`commit`](Self::commit) would change. It fails on the same conflicts.
    pub fn preview(&mut self) -> Result<Saved> {
        let changes = std::mem::take(&mut self.changes);
        self.changes = aliases::one_per_file(&*self.storage, changes, &mut self.respellings)?;
        let is_needed = |change: &Change| self.is_needed(change, &self.current(&change.path)?);
        let needed: Vec<_> = self.changes.par_iter().map(is_needed).collect();
        let mut needed = collect_all(needed)?.into_iter();
        self.changes.retain(|_| needed.next() == Some(true));
        let mut saved = Saved::default();
        for change in &self.changes {
            match change.action {
                Action::Write(..) => saved.written.push(change.path.clone()),
                Action::Remove => saved.removed.push(change.path.clone()),
            }
        }
        for Respelling { to, .. } in &self.respellings {
            if !saved.written.contains(to) {
                saved.written.push(to.clone());
            }
        }
        Ok(saved)
    }

    /// Makes all the changes, or none.
    pub fn commit(mut self) -> Result<Saved> {
        recovery::clear_the_way(&self.storage, self.changes.iter().map(|change| &*change.path));
        let saved = self.preview()?;
        commit::run(&self)?;
        Ok(saved)
    }

    fn current(&self, path: &Path) -> Result<Option<Vec<u8>>> {
        Ok(content(&*self.storage, path).map_err(|error| read_fault(path, &error))?)
    }

    /// Whether the file differs from what is wanted. Fails if it may not be changed.
    fn is_needed(&self, change: &Change, current: &Option<Vec<u8>>) -> Result<bool> {
        let Change { path, action, expect } = change;
        let problem = match (action, current, expect) {
            (Action::Write(bytes, _), Some(current), _) if bytes == current => return Ok(false),
            (Action::Remove, None, _) => return Ok(false),
            _ if self.overwrite => return Ok(true),
            (_, Some(_), Expect::Absent) => "this file already exists",
            (_, None, Expect::Content(_)) => "this file was removed after it was read",
            (_, Some(current), Expect::Content(seen)) if Fingerprint::of(current) != *seen => {
                "this file changed on disk after it was read"
            }
            (_, Some(_), _) if self.storage.is_read_only(path) => {
                let help = "nothing was saved; make the source writable, or work on a copy that is";
                return Err(Diagnostic::error("this file is read-only")
                    .file(path)
                    .help(help)
                    .into());
            }
            _ => return Ok(true),
        };
        let help = "nothing was saved; open the source again, save elsewhere, or ask to overwrite";
        Err(Diagnostic::error(problem).file(path).help(help).into())
    }
}

/// What a file holds, or nothing if there is no such file.
fn content(storage: &dyn Storage, path: &Path) -> io::Result<Option<Vec<u8>>> {
    match storage.read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

/// `path` with the links among its folders followed. A link at its end is replaced by a save and
/// not written through, so that one stays.
fn real_path(storage: &dyn Storage, path: &Path) -> PathBuf {
    storage.resolve(parent(path)).join(path.file_name().unwrap_or_default())
}
