//! The file system, with what was read kept in memory until the system says that it changed.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use notify::event::{AccessKind, AccessMode, ModifyKind, RenameMode};
use notify::{Event, EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_storage::{Disk, Entry, Kind, Storage, extension};

/// A save is taken to be over when no file has changed for this long.
const QUIET: Duration = Duration::from_millis(2);
/// A program that never stops writing must not keep the fonts from being built.
const LONGEST_BURST: Duration = Duration::from_secs(1);

pub(super) struct WatchedFiles {
    disk: Disk,
    state: Mutex<State>,
    events: Mutex<Receiver<notify::Result<Event>>>,
    warnings: Diagnostics,
}

struct State {
    watcher: RecommendedWatcher,
    folders: BTreeSet<PathBuf>,
    /// For each real path, the paths that it was asked for under.
    asked: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
    /// The real paths of the folders whose items were listed.
    listed: BTreeSet<PathBuf>,
    /// By the path that was asked for. It is there, if only as `None`, while that is watched.
    contents: HashMap<PathBuf, Option<Vec<u8>>>,
}

impl WatchedFiles {
    pub fn new(warnings: &Diagnostics) -> Result<Self> {
        let (sender, events) = channel();
        // Reading is an event too, and a build causes thousands.
        let forward = move |event: notify::Result<Event>| {
            if event.as_ref().map_or(true, is_change) {
                sender.send(event).ok();
            }
        };
        let watcher = notify::recommended_watcher(forward)
            .map_err(|error| Diagnostic::error(format!("files cannot be watched: {error}")))?;
        let (folders, asked, listed, contents) = Default::default();
        let state = Mutex::new(State { watcher, folders, asked, listed, contents });
        Ok(Self {
            disk: Disk::default(),
            state,
            events: Mutex::new(events),
            warnings: warnings.clone(),
        })
    }

    /// Waits until something that was asked for changes, and returns the paths that did.
    pub fn wait(&self) -> Result<Vec<PathBuf>> {
        let events = self.events.lock().unwrap_or_else(PoisonError::into_inner);
        let mut changed = BTreeSet::new();
        while changed.is_empty() {
            let first =
                events.recv().map_err(|_| Diagnostic::error("watching for changes has stopped"))?;
            let start = std::time::Instant::now();
            let mut next = Some(first);
            while let Some(event) = next {
                let is_last = event.as_ref().is_ok_and(ends_a_save);
                self.state().note(event, &mut changed);
                let patience = if is_last { Duration::ZERO } else { QUIET };
                next = (start.elapsed() < LONGEST_BURST)
                    .then(|| events.recv_timeout(patience).ok())
                    .flatten();
            }
        }
        Ok(changed.into_iter().collect())
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts watching `path`. That comes before reading it, so that no change slips between.
    fn watch(&self, path: &Path) {
        if self.state().contents.contains_key(path) {
            return;
        }
        // A link can be pointed elsewhere, and what it points to can change.
        let beside =
            path.parent().zip(path.file_name()).map(|(up, name)| self.disk.resolve(up).join(name));
        let reals = [Some(self.disk.resolve(path)), beside];
        let mut state = self.state();
        for real in reals.into_iter().flatten() {
            let is_folder = |folder: &&Path| state.folders.contains(*folder) || folder.is_dir();
            if let Some(folder) = real.ancestors().skip(1).find(is_folder) {
                state.watch_folder(folder, &self.warnings);
            }
            state.asked.entry(real).or_default().insert(path.to_owned());
        }
        state.contents.entry(path.to_owned()).or_default();
    }
}

/// A `.glyphs` file is a whole source, so nothing need follow once a new one is moved into place.
fn ends_a_save(event: &Event) -> bool {
    event.kind == EventKind::Modify(ModifyKind::Name(RenameMode::Both))
        && event.paths.last().is_some_and(|path| extension(path) == "glyphs")
}

fn is_change(event: &Event) -> bool {
    match event.kind {
        EventKind::Access(kind) => kind == AccessKind::Close(AccessMode::Write),
        EventKind::Modify(ModifyKind::Metadata(_)) => !event.paths.iter().all(|path| path.is_dir()),
        _ => true,
    }
}

impl State {
    fn watch_folder(&mut self, folder: &Path, warnings: &Diagnostics) {
        if !self.folders.contains(folder) {
            self.folders.insert(folder.to_owned());
            if let Err(error) = self.watcher.watch(folder, RecursiveMode::NonRecursive) {
                let message = format!("changes in this folder will go unnoticed: {error}");
                warnings.push(Diagnostic::warning("unwatched-folder", message).file(folder));
            }
        }
    }

    fn note(&mut self, event: notify::Result<Event>, changed: &mut BTreeSet<PathBuf>) {
        // When events were lost, anything may have changed.
        let paths = event
            .ok()
            .filter(|event| !event.need_rescan())
            .map_or(vec![PathBuf::new()], |event| event.paths);
        for path in &paths {
            let is_within = |other: &&PathBuf| other.starts_with(path);
            let mut reals: Vec<_> = self
                .asked
                .range(path.clone()..)
                .map(|e| e.0)
                .take_while(is_within)
                .cloned()
                .collect();
            reals.extend(path.parent().and_then(|folder| self.listed.take(folder)));
            for asked in reals.iter().filter_map(|real| self.asked.remove(real)).flatten() {
                self.contents.remove(&asked);
                changed.insert(asked);
            }
            // A folder that was replaced must be watched anew.
            let stale: Vec<_> =
                self.folders.range(path.clone()..).take_while(is_within).cloned().collect();
            for folder in &stale {
                self.folders.remove(folder);
                self.watcher.unwatch(folder).ok();
            }
        }
    }
}

impl Storage for WatchedFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(Some(bytes)) = self.state().contents.get(path) {
            return Ok(bytes.clone());
        }
        self.watch(path);
        let bytes = self.disk.read(path)?;
        self.state().contents.insert(path.to_owned(), Some(bytes.clone()));
        Ok(bytes)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        self.watch(path);
        let real = self.disk.resolve(path);
        if real.is_dir() {
            let mut state = self.state();
            state.watch_folder(&real, &self.warnings);
            state.listed.insert(real);
        }
        self.disk.list(path)
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        self.watch(path);
        self.disk.kind(path)
    }

    fn resolve(&self, path: &Path) -> PathBuf {
        self.disk.resolve(path)
    }
}
