//! Changes to many files, made so that a failure or a kill at any moment loses nothing.
//!
//! All content is first written under hidden names and synced. It is then renamed into place,
//! stage by stage, so that no index ever names a file that is not there yet. Removals come last.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use punchcut_model::{Diagnostic, Error, Map, Result, Set, collect_all};
use rayon::prelude::*;

use super::{Fingerprint, Folder, Storage, read_fault};

const STAGING_PREFIX: &str = ".punchcut-staged-";
/// Staged files of this age belong to a save that was killed.
const ABANDONED_AFTER_SECONDS: u64 = 3600;

const UNCHANGED: &str = "nothing was changed";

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
    pub written: Vec<PathBuf>,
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

/// One rename: of a file, or of a whole new folder.
struct Move {
    from: PathBuf,
    to: PathBuf,
    stage: Stage,
}

/// How to take one step back.
enum Undo<'a> {
    Withdraw(&'a Move),
    Restore(&'a Path, Vec<u8>),
}

pub struct Transaction {
    storage: Arc<dyn Storage>,
    overwrite: bool,
    changes: Vec<Change>,
    new_folders: Vec<PathBuf>,
    pruned: Vec<PathBuf>,
}

/// Whether `name` is, or is inside, what a save stages.
pub fn is_staged(name: &str) -> bool {
    name.split('/').any(|part| part.starts_with(STAGING_PREFIX))
}

impl Transaction {
    /// With `overwrite`, every [`Expect`] is taken as met.
    pub fn new(storage: Arc<dyn Storage>, overwrite: bool) -> Self {
        Self {
            storage,
            overwrite,
            changes: Vec::new(),
            new_folders: Vec::new(),
            pruned: Vec::new(),
        }
    }

    pub fn storage(&self) -> &Arc<dyn Storage> {
        &self.storage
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
        self.drop_repeats()?;
        let needed: Vec<_> = self.changes.par_iter().map(|change| self.is_needed(change)).collect();
        let mut needed = collect_all(needed)?.into_iter();
        self.changes.retain(|_| needed.next() == Some(true));
        let mut saved = Saved::default();
        for change in &self.changes {
            match change.action {
                Action::Write(..) => saved.written.push(change.path.clone()),
                Action::Remove => saved.removed.push(change.path.clone()),
            }
        }
        Ok(saved)
    }

    pub fn commit(mut self) -> Result<Saved> {
        let saved = self.preview()?;
        let mut moves = Map::default();
        let result = self.stage(&mut moves).and_then(|()| {
            // Syncing takes long enough for another program to have saved meanwhile.
            collect_all(self.changes.par_iter().map(|c| self.is_needed(c)).collect::<Vec<_>>())?;
            moves.sort_by(|_, a, _, b| a.stage.cmp(&b.stage));
            self.put_in_place(moves.values().collect(), &saved.removed)
        });
        if result.is_err() {
            moves.values().for_each(|staged| self.discard(&staged.from));
        }
        result.map(|()| saved)
    }

    /// Two sources may name one font in different ways.
    fn drop_repeats(&mut self) -> Result<()> {
        let real: Vec<_> =
            self.changes.par_iter().map(|change| self.identity(&change.path)).collect();
        let mut distinct = Map::<PathBuf, Change>::default();
        for (real, change) in real.into_iter().zip(self.changes.drain(..)) {
            if distinct.get(&real).is_some_and(|other| other.action != change.action) {
                let fault =
                    Diagnostic::error("two masters would write different content to this file");
                return Err(fault.file(change.path).help("give each master its own file").into());
            }
            distinct.insert(real, change);
        }
        self.changes = distinct.into_values().collect();
        Ok(())
    }

    /// A link is replaced and not written through, so only its folder is resolved.
    fn identity(&self, path: &Path) -> PathBuf {
        self.storage.resolve(parent(path)).join(path.file_name().unwrap_or_default())
    }

    fn is_needed(&self, Change { path, action, expect }: &Change) -> Result<bool> {
        let current = match self.storage.read(path) {
            Ok(bytes) => Some(bytes),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(read_fault(path, &error).into()),
        };
        let problem = match (action, &current, expect) {
            (Action::Write(bytes, _), Some(current), _) if bytes == current => return Ok(false),
            (Action::Remove, None, _) => return Ok(false),
            _ if self.overwrite => return Ok(true),
            (_, Some(_), Expect::Absent) => "this file already exists",
            (_, None, Expect::Content(_)) => "this file was removed after it was read",
            (_, Some(current), Expect::Content(seen)) if Fingerprint::of(current) != *seen => {
                "this file changed on disk after it was read"
            }
            _ => return Ok(true),
        };
        let help = "nothing was saved; open the source again, save elsewhere, or ask to overwrite";
        Err(Diagnostic::error(problem).file(path).help(help).into())
    }

    /// Writes and syncs everything under hidden names, and lists in `moves` what it started.
    fn stage(&self, moves: &mut Map<PathBuf, Move>) -> Result<()> {
        let mut folders = Set::default();
        let mut place = |path: &Path, stage: Stage, is_folder: bool| {
            let is_missing = |path: &&Path| self.storage.kind(path).is_none();
            let top = path.ancestors().skip(1).take_while(is_missing).last().unwrap_or(path);
            let entry = moves.entry(top.to_owned()).or_insert_with(|| Move {
                from: parent(top).join(staging_name()),
                to: top.to_owned(),
                stage,
            });
            entry.stage = entry.stage.max(stage);
            let mut staged = entry.from.clone();
            for part in path.strip_prefix(top).unwrap_or(path) {
                folders.insert(staged.clone());
                staged.push(part);
            }
            folders.extend(is_folder.then(|| staged.clone()));
            staged
        };
        let mut files = Vec::new();
        for change in &self.changes {
            if let Action::Write(bytes, stage) = &change.action {
                files.push((place(&change.path, *stage, false), bytes, &change.path));
            }
        }
        for folder in self.new_folders.iter().filter(|path| self.storage.kind(path).is_none()) {
            place(folder, Stage::Content, true);
        }
        for folder in &folders {
            self.storage.create_folder(folder).map_err(|error| {
                let target = moves.values().find(|staged| folder.starts_with(&staged.from));
                untouched(target.map_or(folder, |staged| &staged.to))(error)
            })?;
        }
        files.par_iter().try_for_each(|(staged, bytes, path)| {
            self.storage.create(staged, bytes, path).map_err(untouched(path))
        })?;
        files
            .par_iter()
            .try_for_each(|(staged, _, path)| self.storage.sync(staged).map_err(untouched(path)))?;
        folders.iter().try_for_each(|folder| self.storage.sync(folder).map_err(untouched(folder)))
    }

    /// Renames and removes. After a failure it takes back what it did, if the storage lets it.
    fn put_in_place(&self, moves: Vec<&Move>, removed: &[PathBuf]) -> Result<()> {
        let mut done = Vec::new();
        if let Err((path, error)) = self.replace(&moves, removed, &mut done) {
            let help = match done.into_iter().rev().try_for_each(|step| self.undo(step)) {
                Ok(()) => UNCHANGED,
                Err(_) => "the source still opens, and each of its files is either old or new",
            };
            return Err(write_fault(path, &error, help));
        }
        let folders: Set<_> = moves.iter().map(|staged| parent(&staged.to)).collect();
        folders.into_iter().for_each(|folder| self.discard_abandoned(folder));
        let mut pruned: Vec<_> = self.pruned.iter().collect();
        pruned.sort();
        for folder in pruned.into_iter().rev() {
            if self.storage.list(folder).is_ok_and(|entries| entries.is_empty()) {
                // An empty folder that stays is no reason to call the save failed.
                self.storage.remove(folder).ok();
            }
        }
        Ok(())
    }

    fn replace<'a>(
        &self,
        moves: &[&'a Move],
        removed: &'a [PathBuf],
        done: &mut Vec<Undo<'a>>,
    ) -> Result<(), (&'a Path, io::Error)> {
        let restore =
            |path: &'a Path| self.storage.read(path).map(|bytes| Undo::Restore(path, bytes));
        for stage in moves.chunk_by(|a, b| a.stage == b.stage) {
            for &staged in stage {
                let undo = restore(&staged.to).unwrap_or(Undo::Withdraw(staged));
                self.storage
                    .rename(&staged.from, &staged.to)
                    .map_err(|error| (&*staged.to, error))?;
                done.push(undo);
            }
            for folder in stage.iter().map(|staged| parent(&staged.to)).collect::<Set<_>>() {
                self.storage.sync(folder).map_err(|error| (folder, error))?;
            }
        }
        for path in removed {
            let undo = restore(path).and_then(|undo| self.storage.remove(path).map(|()| undo));
            done.push(undo.map_err(|error| (&**path, error))?);
        }
        Ok(())
    }

    fn undo(&self, step: Undo<'_>) -> io::Result<()> {
        match step {
            Undo::Withdraw(staged) => self.storage.rename(&staged.to, &staged.from),
            Undo::Restore(path, bytes) => {
                let staged = parent(path).join(staging_name());
                self.storage.create(&staged, &bytes, path)?;
                self.storage.sync(&staged)?;
                self.storage.rename(&staged, path)
            }
        }
    }

    /// Removes a staged file or folder as far as that is possible: what stays does no harm.
    fn discard(&self, staged: &Path) {
        if self.storage.remove(staged).is_err() {
            let inside = Folder::new(self.storage.clone(), staged).walk().unwrap_or_default();
            for entry in inside.iter().rev() {
                self.storage.remove(&staged.join(&entry.name)).ok();
            }
            self.storage.remove(staged).ok();
        }
    }

    fn discard_abandoned(&self, folder: &Path) {
        let age = |name: &str| {
            let made = name.strip_prefix(STAGING_PREFIX)?.split('-').next()?.parse().ok()?;
            now().checked_sub(made)
        };
        for entry in self.storage.list(folder).unwrap_or_default() {
            if !entry.is_link && age(&entry.name).is_some_and(|age| age > ABANDONED_AFTER_SECONDS) {
                self.discard(&folder.join(entry.name));
            }
        }
    }
}

fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs())
}

fn staging_name() -> String {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    format!("{STAGING_PREFIX}{}-{}-{count}", now(), std::process::id())
}

fn untouched(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| write_fault(path, &error, UNCHANGED)
}

fn write_fault(path: &Path, error: &io::Error, help: &str) -> Error {
    Diagnostic::error(format!("cannot be saved: {error}")).file(path).help(help).into()
}
