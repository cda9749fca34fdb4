//! Finishes or undoes the commits of processes that died.
//!
//! How far a commit got is read from the files themselves, by their checksums. So recovery can be
//! cut short and run again, and never replaces a file that someone has changed since.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use punchcut_model::{Diagnostic, Diagnostics, Result, Set};

use super::journal::{Checksum, Effect, Journal, Step, discard, home, now};
use super::{STAGING_PREFIX, content, real_path};
use crate::file_names::folded;
use crate::interrupts::Hold;
use crate::{Kind, Lock, Storage, is_inner_path};

/// How long to wait for another process to finish its save.
const PATIENCE: Duration = Duration::from_secs(60);
/// Staged files of this age that have no journal belong to a save that was killed.
const ABANDONED_AFTER_SECONDS: u64 = 3600;

/// Makes the source at `path` whole before it is read: waits for a save that is under way, and
/// finishes or undoes one that was cut short, with a warning that says which.
pub fn recover(storage: &Arc<dyn Storage>, path: &Path, warnings: &Diagnostics) -> Result<()> {
    if !storage.is_writable() {
        return Ok(());
    }
    let real = storage.resolve(path);
    let folder = match storage.kind(&real) {
        Some(Kind::Folder) => &real,
        _ => home(&real),
    };
    for mut journal in journals_in(storage, folder, path, warnings) {
        let report = |code, message: &str| Diagnostic::warning(code, message).file(path);
        match settle(storage, &mut journal, PATIENCE) {
            Ok(Outcome::Nothing) => {}
            Ok(Outcome::Undone) => {
                let message = "an earlier save was cut short, and has been undone";
                warnings.push(report("save-undone", message).help("make that change again"));
            }
            Ok(Outcome::Finished) => {
                let message = "an earlier save was cut short, and has now been finished";
                warnings.push(report("save-finished", message));
            }
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                let fault = Diagnostic::error("another program is still saving this source");
                return Err(fault.file(path).help("wait for it, or stop it").into());
            }
            Err(error) => {
                let message =
                    format!("an earlier save stopped halfway and cannot be finished: {error}");
                let help = format!(
                    "compare the source with its last good version, then delete {}",
                    journal.path().display()
                );
                warnings.push(report("save-unfinished", &message).help(help));
            }
        }
    }
    Ok(())
}

/// Settles dead commits where a new one is about to write, such as in a folder of built fonts.
pub(super) fn clear_the_way<'a>(storage: &Arc<dyn Storage>, paths: impl Iterator<Item = &'a Path>) {
    for folder in paths.map(home).collect::<Set<_>>() {
        let folder = storage.resolve(folder);
        for mut journal in journals_in(storage, &folder, &folder, &Diagnostics::new()) {
            settle(storage, &mut journal, Duration::ZERO).ok();
        }
    }
}

/// The commits that have a home in `folder`, with their steps not read yet.
fn journals_in(
    storage: &Arc<dyn Storage>,
    folder: &Path,
    source: &Path,
    warnings: &Diagnostics,
) -> Vec<Journal> {
    let mut journals = Vec::new();
    for entry in storage.list(folder).unwrap_or_default() {
        let Some((id, kind)) = entry.name.rsplit_once('.') else { continue };
        if !id.starts_with(STAGING_PREFIX) || entry.is_link {
            continue;
        }
        let journal = |folder: PathBuf| Journal { id: id.to_owned(), folder, steps: Vec::new() };
        if kind == "lock" {
            journals.push(journal(folder.to_owned()));
        } else if kind == "link" {
            let link = folder.join(&entry.name);
            let text = read_text(&**storage, &link);
            let Some(linked) = Journal::follow_link(&text, folder).map(journal) else { continue };
            if storage.kind(&linked.path()).is_some() {
                journals.push(linked);
            } else if storage.remove(&link).is_ok() {
                let message =
                    "an earlier save of this source was cut short, and its record is gone";
                let warning = Diagnostic::warning("save-unfinished", message).file(source);
                warnings.push(warning.help("compare the source with its last good version"));
            }
        }
    }
    journals
}

fn read_text(storage: &dyn Storage, path: &Path) -> String {
    String::from_utf8_lossy(&storage.read(path).unwrap_or_default()).into_owned()
}

enum Outcome {
    Nothing,
    Undone,
    Finished,
}

/// How a step stands.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Done,
    /// Its target is as it was, and its content is staged.
    Ready,
    /// It cannot be done, since its content is missing or its target has changed.
    Stuck,
}

fn settle(
    storage: &Arc<dyn Storage>,
    journal: &mut Journal,
    patience: Duration,
) -> io::Result<Outcome> {
    let _lock = match wait_for(&**storage, &journal.lock_path(), patience) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Outcome::Nothing),
        lock => lock?,
    };
    let _hold = Hold::new();
    let text = read_text(&**storage, &journal.path());
    let Some(steps) = Journal::parse(&text, &journal.folder) else {
        // The commit had ended, or had not begun to stage anything.
        journal.close(&**storage);
        return Ok(Outcome::Nothing);
    };
    journal.steps = steps;
    let states: Vec<_> =
        (0..journal.steps.len()).map(|at| state(&**storage, journal, at)).collect();
    let has_begun = states.contains(&State::Done);
    if has_begun {
        finish(&**storage, journal, &states)?;
    }
    journal.discard_staged(storage);
    journal.close(&**storage);
    Ok(if has_begun { Outcome::Finished } else { Outcome::Undone })
}

fn wait_for(storage: &dyn Storage, path: &Path, patience: Duration) -> io::Result<Lock> {
    let start = Instant::now();
    loop {
        match storage.lock(path) {
            Err(error) if error.kind() == ErrorKind::WouldBlock && start.elapsed() < patience => {
                std::thread::sleep(Duration::from_millis(20));
            }
            result => return result,
        }
    }
}

fn state(storage: &dyn Storage, journal: &Journal, step: usize) -> State {
    let Step { target, effect } = &journal.steps[step];
    let holds = |path: &Path, wanted: Option<Checksum>| {
        content(storage, path).is_ok_and(|bytes| bytes.as_deref().map(Checksum::of) == wanted)
    };
    let staged = journal.staged(step);
    match *effect {
        Effect::File { new, .. } if holds(target, new) => State::Done,
        Effect::File { old, new } if holds(target, old) && holds(&staged, new) => State::Ready,
        Effect::File { .. } => State::Stuck,
        Effect::Folder => match (storage.kind(target), storage.kind(&staged)) {
            (Some(_), None) => State::Done,
            (None, Some(_)) => State::Ready,
            _ => State::Stuck,
        },
        Effect::Respell(_) => State::Ready,
    }
}

fn finish(storage: &dyn Storage, journal: &Journal, states: &[State]) -> io::Result<()> {
    let left = || (0..states.len()).filter(|&step| states[step] != State::Done);
    for index in left() {
        let step = &journal.steps[index];
        let refuse = |why| Err(io::Error::other(format!("{} {why}", step.target.display())));
        if !is_in_reach(storage, journal, step) {
            return refuse("is no part of the source");
        }
        if states[index] == State::Stuck {
            return refuse("has changed since");
        }
    }
    left().try_for_each(|step| journal.perform(storage, step))?;
    storage.sync_all(&journal.changed_folders())
}

/// A journal may have come with a source from elsewhere. It can change only files in homes that
/// name it, so that it cannot reach out of the folders that it came in.
fn is_in_reach(storage: &dyn Storage, journal: &Journal, step: &Step) -> bool {
    let real = real_path(storage, &step.target);
    let link = home(&real).join(format!("{}.link", journal.id));
    let is_only_respelled = match &step.effect {
        Effect::Respell(name) => {
            let old = real.file_name().unwrap_or_default().to_string_lossy();
            is_inner_path(name) && folded(name) == folded(&old)
        }
        _ => true,
    };
    is_only_respelled && (home(&real) == journal.folder || storage.kind(&link).is_some())
}

/// Removes old staged files that no journal accounts for.
pub(super) fn discard_abandoned(storage: &Arc<dyn Storage>, folders: &[PathBuf]) {
    let age = |name: &str| {
        let made = name.strip_prefix(STAGING_PREFIX)?.split('-').next()?.parse().ok()?;
        now().checked_sub(made)
    };
    let is_record = |name: &str| {
        name.starts_with(STAGING_PREFIX) && (name.ends_with(".lock") || name.ends_with(".link"))
    };
    for folder in folders {
        for entry in storage.list(folder).unwrap_or_default() {
            if entry.is_link || age(&entry.name).is_none_or(|age| age <= ABANDONED_AFTER_SECONDS) {
                continue;
            }
            let path = folder.join(entry.name);
            let beside = storage.list(home(&path)).unwrap_or_default();
            if !beside.iter().any(|entry| is_record(&entry.name)) {
                discard(storage, &path);
            }
        }
    }
}
