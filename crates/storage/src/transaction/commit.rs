//! Carries out a transaction, and takes it back if a step fails.

use std::io;
use std::path::{Path, PathBuf};

use punchcut_model::{Diagnostic, Error, Map, Result, Set, collect_all};
use rayon::prelude::*;

use super::journal::{Checksum, Effect, Journal, Step};
use super::{Action, Change, Stage, Transaction, aliases, parent, real_path, recovery};
use crate::Storage;
use crate::interrupts::Hold;

const UNCHANGED: &str = "nothing was changed";
const UNFINISHED: &str = "the next command that opens the source will finish or undo this save";

/// What one step of the journal stands for.
enum Work<'a> {
    /// A file that is written or removed, and what it held.
    File(&'a Change, Option<Vec<u8>>),
    /// The files and the empty folders that go into a folder that does not exist yet.
    Folder(Vec<(&'a Path, Option<&'a [u8]>)>),
    Respell,
}

struct Commit<'a> {
    transaction: &'a Transaction,
    storage: &'a dyn Storage,
    journal: Journal,
    /// For each step, its target as the caller spelled it, and its work.
    work: Vec<(&'a Path, Work<'a>)>,
}

pub(super) fn run(transaction: &Transaction) -> Result<()> {
    let commit = Commit::plan(transaction)?;
    let result = attempt(&commit);
    // Saves that run side by side may each set out to make the folder that they share.
    let is_forestalled =
        |step: &Step| step.effect == Effect::Folder && commit.storage.kind(&step.target).is_some();
    if result.as_ref().is_err_and(|error| !is_unfinished(error))
        && commit.journal.steps.iter().any(is_forestalled)
    {
        return attempt(&Commit::plan(transaction)?);
    }
    result
}

fn is_unfinished(error: &Error) -> bool {
    error.diagnostics()[0].help.as_deref() == Some(UNFINISHED)
}

fn attempt(commit: &Commit<'_>) -> Result<()> {
    let transaction = commit.transaction;
    let (storage, journal) = (commit.storage, &commit.journal);
    let Some(&(first, _)) = commit.work.first() else { return Ok(()) };
    let hold = Hold::new();
    // One rename is whole by itself, and needs no record.
    let lock = (journal.steps.len() > 1).then(|| journal.lock(storage)).transpose();
    let result = match &lock {
        Ok(lock) => commit.stage(lock.is_some(), &hold),
        Err(error) => Err(write_fault(first, error, UNCHANGED)),
    };
    let result = result.and_then(|()| commit.put_in_place());
    if let Err(error) = &result {
        if is_unfinished(error) {
            return result;
        }
        journal.discard_staged(&transaction.storage);
    } else {
        commit.prune();
    }
    journal.close(storage);
    recovery::discard_abandoned(&transaction.storage, &journal.changed_folders());
    result
}

impl<'a> Commit<'a> {
    /// Puts the steps in an order in which no index ever names a file that is not there.
    fn plan(transaction: &'a Transaction) -> Result<Self> {
        let storage = &*transaction.storage;
        let mut exists = Map::<&Path, bool>::default();
        let mut topmost_missing = |folder: &'a Path| {
            let is_missing = |folder: &&'a Path| {
                !*exists.entry(*folder).or_insert_with(|| storage.kind(folder).is_some())
            };
            folder.ancestors().take_while(is_missing).last()
        };
        let mut folders = Map::<&Path, (Stage, Vec<_>)>::default();
        let (mut writes, mut removals) = (Vec::new(), Vec::new());
        for change in &transaction.changes {
            let path = change.path.as_path();
            match (&change.action, topmost_missing(parent(path))) {
                (Action::Write(bytes, stage), Some(top)) => {
                    let (latest, content) = folders.entry(top).or_insert((*stage, Vec::new()));
                    *latest = (*latest).max(*stage);
                    content.push((path, Some(bytes.as_slice())));
                }
                (Action::Write(_, stage), None) => {
                    writes.push((*stage, path, Work::File(change, transaction.current(path)?)));
                }
                (Action::Remove, _) => {
                    removals.push((path, Work::File(change, transaction.current(path)?)));
                }
            }
        }
        for folder in &transaction.new_folders {
            if let Some(top) = topmost_missing(folder) {
                folders.entry(top).or_insert((Stage::Content, Vec::new())).1.push((folder, None));
            }
        }
        writes
            .extend(folders.into_iter().map(|(top, (stage, all))| (stage, top, Work::Folder(all))));
        writes.sort_by_key(|(stage, ..)| *stage);
        let writes = writes.into_iter().map(|(_, path, work)| (path, work));
        let mut work: Vec<_> = writes.chain(removals).collect();
        let mut steps: Vec<_> = work.par_iter().map(|(at, work)| step(storage, at, work)).collect();
        for respelling in &transaction.respellings {
            let name = respelling.to.file_name().unwrap_or_default().to_string_lossy().into();
            let target = real_path(storage, &respelling.from);
            steps.push(Step { target, effect: Effect::Respell(name) });
            work.push((&respelling.from, Work::Respell));
        }
        Ok(Self { transaction, storage, journal: Journal::new(steps), work })
    }

    /// Writes and syncs everything under hidden names. The source itself does not change.
    fn stage(&self, is_recorded: bool, hold: &Hold) -> Result<()> {
        let first = self.work[0].0;
        let mut to_sync = Set::<PathBuf>::default();
        if is_recorded {
            to_sync.extend(self.journal.write(self.storage).map_err(untouched(first))?);
            to_sync.extend(self.journal.changed_folders());
        }
        let mut files = Vec::new();
        for (index, (target, work)) in self.work.iter().enumerate() {
            let staged = self.journal.staged(index);
            match work {
                Work::File(Change { action: Action::Write(bytes, _), .. }, _) => {
                    files.push((staged, bytes.as_slice(), *target));
                }
                Work::Folder(content) => {
                    for &(path, bytes) in content {
                        let mut inner = staged.clone();
                        for part in path.strip_prefix(target).unwrap_or(path) {
                            self.create_folder(&inner, &mut to_sync).map_err(untouched(target))?;
                            inner.push(part);
                        }
                        match bytes {
                            Some(bytes) => files.push((inner, bytes, path)),
                            None => {
                                self.create_folder(&inner, &mut to_sync).map_err(untouched(path))?
                            }
                        }
                    }
                }
                Work::File(..) | Work::Respell => {}
            }
        }
        let go_on = || match hold.is_interrupted() {
            true => Err(write_fault(first, &io::ErrorKind::Interrupted.into(), UNCHANGED)),
            false => Ok(()),
        };
        files.par_iter().try_for_each(|(staged, bytes, path)| {
            go_on()?;
            self.storage.create(staged, bytes, path).map_err(|error| match error.kind() {
                io::ErrorKind::AlreadyExists => aliases::clash(path).into(),
                _ => untouched(path)(error),
            })
        })?;
        to_sync.extend(files.into_iter().map(|(staged, ..)| staged));
        self.storage.sync_all(&Vec::from_iter(to_sync)).map_err(untouched(first))?;
        go_on()?;
        // Syncing takes long enough for another program to have saved meanwhile.
        let check = |(path, work): &(&Path, Work<'_>)| match work {
            Work::File(change, _) => {
                self.transaction.is_needed(change, &self.transaction.current(path)?)
            }
            _ => Ok(true),
        };
        collect_all(self.work.par_iter().map(check).collect::<Vec<_>>()).map(drop)
    }

    fn create_folder(&self, folder: &Path, made: &mut Set<PathBuf>) -> io::Result<()> {
        if !made.insert(folder.to_owned()) {
            return Ok(());
        }
        match self.storage.create_folder(folder) {
            // The disk takes it for a folder that was made under another spelling.
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(()),
            result => result,
        }
    }

    fn put_in_place(&self) -> Result<()> {
        let fail = |done: usize, path: &Path, error: io::Error| {
            let help = if self.take_back(done).is_ok() { UNCHANGED } else { UNFINISHED };
            write_fault(path, &error, help)
        };
        for (index, (path, work)) in self.work.iter().enumerate() {
            if matches!(work, Work::File(_, None)) && self.is_taken(index) {
                let reason = "another file has this name, or one that this disk takes for the same";
                return Err(fail(index, path, io::Error::other(reason)));
            }
            self.journal.perform(self.storage, index).map_err(|error| fail(index, path, error))?;
        }
        let synced = self.storage.sync_all(&self.journal.changed_folders());
        synced.map_err(|error| fail(self.work.len(), self.work[0].0, error))
    }

    /// Whether a file that was to be new would replace one. Two builds may race for one output,
    /// and there the later one wins; but one commit must never replace its own work.
    fn is_taken(&self, index: usize) -> bool {
        let target = &self.journal.steps[index].target;
        let folded = |path: &Path| crate::file_names::folded(&path.to_string_lossy());
        self.storage.kind(target).is_some()
            && (!self.transaction.overwrite
                || self.journal.steps[..index].iter().any(|s| folded(&s.target) == folded(target)))
    }

    /// Undoes the first `done` steps. The new content is staged again before any of it is
    /// replaced, so that the journal can still be finished if this is cut short too.
    fn take_back(&self, done: usize) -> io::Result<()> {
        let (storage, journal) = (self.storage, &self.journal);
        let mut to_sync = journal.changed_folders();
        for (index, (path, work)) in self.work[..done].iter().enumerate() {
            let Work::File(change, Some(old)) = work else { continue };
            storage.create(&journal.backup(index), old, path)?;
            to_sync.push(journal.backup(index));
            if let Action::Write(new, _) = &change.action {
                storage.create(&journal.staged(index), new, path)?;
                to_sync.push(journal.staged(index));
            }
        }
        if done == 0 {
            return Ok(());
        }
        storage.sync_all(&to_sync)?;
        for index in (0..done).rev() {
            let Step { target, effect } = &journal.steps[index];
            match effect {
                Effect::File { old: Some(_), .. } => storage.rename(&journal.backup(index), target),
                Effect::File { .. } | Effect::Folder => {
                    storage.rename(target, &journal.staged(index))
                }
                Effect::Respell(name) => storage.rename(&target.with_file_name(name), target),
            }?;
        }
        storage.sync_all(&journal.changed_folders())
    }

    fn prune(&self) {
        let mut pruned: Vec<_> = self.transaction.pruned.iter().collect();
        pruned.sort();
        pruned.dedup();
        for folder in pruned.into_iter().rev() {
            if self.storage.list(folder).is_ok_and(|entries| entries.is_empty()) {
                // An empty folder that stays is no reason to call the save failed.
                self.storage.remove(folder).ok();
            }
        }
    }
}

fn step(storage: &dyn Storage, path: &Path, work: &Work<'_>) -> Step {
    let effect = match work {
        Work::File(change, old) => Effect::File {
            old: old.as_deref().map(Checksum::of),
            new: match &change.action {
                Action::Write(bytes, _) => Some(Checksum::of(bytes)),
                Action::Remove => None,
            },
        },
        _ => Effect::Folder,
    };
    Step { target: real_path(storage, path), effect }
}

fn untouched(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| write_fault(path, &error, UNCHANGED)
}

fn write_fault(path: &Path, error: &io::Error, help: &str) -> Error {
    Diagnostic::error(format!("cannot be saved: {error}")).file(path).help(help).into()
}
