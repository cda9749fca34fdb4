//! The record of a commit, from which another process can finish it.
//!
//! Each source that a commit changes has a *home*: the source itself if it is a folder, or else
//! the folder that it is in. Whoever opens a source looks there. For the commit `ID`:
//!
//! | File | Where | What it is for |
//! |---|---|---|
//! | `ID.lock` | The first home | It is locked for as long as the commit's process lives. |
//! | `ID.journal` | The first home | The steps, one a line, with paths that start from there. |
//! | `ID.link` | Each other home | The way to the first home. |
//! | `ID-N` | Beside the target of step `N` | The new content. |
//! | `ID-N.old` | The same | The old content, while a failed commit is taken back. |

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use punchcut_model::Set;

use super::{STAGING_PREFIX, parent};
use crate::{Folder, Lock, Storage, extension, normalize};

const FIRST_LINE: &str = "punchcut journal 1";
const LAST_LINE: &str = "end";

/// Stands for a file's content, in a way that is the same on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Checksum(u64);

impl Checksum {
    pub fn of(bytes: &[u8]) -> Self {
        Self((bytes.len() as u64) << 32 | u64::from(crc32fast::hash(bytes)))
    }
}

/// What a step does to its target.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Effect {
    /// Without `old` the file is made, and without `new` it is removed.
    File { old: Option<Checksum>, new: Option<Checksum> },
    /// A new folder comes into place with all that it holds.
    Folder,
    /// The file gets this name, which the disk takes for the same.
    Respell(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Step {
    pub target: PathBuf,
    pub effect: Effect,
}

#[derive(Debug, PartialEq)]
pub(super) struct Journal {
    /// What the name of each of the commit's files starts with.
    pub id: String,
    /// The first home.
    pub folder: PathBuf,
    pub steps: Vec<Step>,
}

/// The folder in which whoever opens the source that `target` belongs to will look.
pub(super) fn home(target: &Path) -> &Path {
    let is_source = |folder: &&Path| matches!(&*extension(folder), "ufo" | "glyphspackage");
    target.ancestors().skip(1).find(is_source).unwrap_or(parent(target))
}

pub(super) fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs())
}

impl Journal {
    pub fn new(steps: Vec<Step>) -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let id = format!("{STAGING_PREFIX}{}-{}-{count}", now(), std::process::id());
        let folder = steps.first().map(|step| home(&step.target).into()).unwrap_or_default();
        Self { id, folder, steps }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.join(format!("{}.journal", self.id))
    }

    pub fn lock_path(&self) -> PathBuf {
        self.folder.join(format!("{}.lock", self.id))
    }

    pub fn link_paths(&self) -> Vec<PathBuf> {
        let homes: Set<_> = self.steps.iter().map(|step| home(&step.target)).collect();
        let others = homes.into_iter().filter(|home| *home != self.folder);
        others.map(|home| home.join(format!("{}.link", self.id))).collect()
    }

    /// Where the new content of a step waits.
    pub fn staged(&self, step: usize) -> PathBuf {
        self.steps[step].target.with_file_name(format!("{}-{step}", self.id))
    }

    /// Where the old content of a step waits to be put back.
    pub fn backup(&self, step: usize) -> PathBuf {
        self.steps[step].target.with_file_name(format!("{}-{step}.old", self.id))
    }

    /// The folders whose lists of names the steps change.
    pub fn changed_folders(&self) -> Vec<PathBuf> {
        let folders: Set<_> = self.steps.iter().map(|step| parent(&step.target)).collect();
        folders.into_iter().map(Path::to_owned).collect()
    }

    /// Makes the lock file and takes it.
    pub fn lock(&self, storage: &dyn Storage) -> io::Result<Lock> {
        let path = self.lock_path();
        // Until it is locked, another process may take the file for a leftover and remove it.
        for _ in 0..100 {
            if storage.kind(&path).is_none() {
                storage.create(&path, &[], &path)?;
            }
            match storage.lock(&path) {
                Ok(lock) if storage.kind(&path).is_some() => return Ok(lock),
                _ => std::thread::sleep(std::time::Duration::from_millis(5)),
            }
        }
        storage.lock(&path)
    }

    /// Writes the journal and its links, and returns what must be synced for them to last.
    pub fn write(&self, storage: &dyn Storage) -> io::Result<Vec<PathBuf>> {
        storage.create(&self.path(), self.text().as_bytes(), &self.path())?;
        let mut written = vec![self.path(), self.folder.clone()];
        for link in self.link_paths() {
            let way = format!("{}\n{LAST_LINE}\n", encode(&relative(&self.folder, parent(&link))));
            storage.create(&link, way.as_bytes(), &link)?;
            written.extend([parent(&link).to_owned(), link]);
        }
        Ok(written)
    }

    /// Does one step, whose content is staged.
    pub fn perform(&self, storage: &dyn Storage, step: usize) -> io::Result<()> {
        let Step { target, effect } = &self.steps[step];
        match effect {
            Effect::File { new: None, .. } => storage.remove(target),
            Effect::File { .. } | Effect::Folder => storage.rename(&self.staged(step), target),
            Effect::Respell(name) => storage.rename(target, &target.with_file_name(name)),
        }
    }

    /// Removes all that is staged for the steps.
    pub fn discard_staged(&self, storage: &Arc<dyn Storage>) {
        for step in 0..self.steps.len() {
            discard(storage, &self.staged(step));
            discard(storage, &self.backup(step));
        }
    }

    /// Removes the record itself. Each file goes before the one that leads to it.
    pub fn close(&self, storage: &dyn Storage) {
        let files = self.link_paths().into_iter().chain([self.path(), self.lock_path()]);
        for file in files {
            if storage.remove(&file).is_err() && storage.kind(&file).is_some() {
                // The next process to open the source clears away the rest.
                return;
            }
        }
    }

    fn text(&self) -> String {
        let sum = |sum: &Option<Checksum>| sum.map_or("-".into(), |sum| format!("{:x}", sum.0));
        let mut text = format!("{FIRST_LINE}\n");
        for Step { target, effect } in &self.steps {
            let target = encode(&relative(target, &self.folder));
            text += &match effect {
                Effect::File { old, new } => {
                    format!("file\t{target}\t{}\t{}\n", sum(old), sum(new))
                }
                Effect::Folder => format!("folder\t{target}\n"),
                Effect::Respell(name) => format!("respell\t{target}\t{}\n", encode(name.as_ref())),
            };
        }
        text + LAST_LINE + "\n"
    }

    /// The steps in the text of a journal in `folder`. One that was cut short has none.
    pub fn parse(text: &str, folder: &Path) -> Option<Vec<Step>> {
        let sum = |text: &str| match text {
            "-" => Some(None),
            _ => u64::from_str_radix(text, 16).ok().map(|sum| Some(Checksum(sum))),
        };
        let lines: Vec<_> = text.lines().collect();
        let [FIRST_LINE, lines @ .., LAST_LINE] = &lines[..] else { return None };
        let mut steps = Vec::new();
        for line in lines {
            let (target, effect) = match line.split('\t').collect::<Vec<_>>()[..] {
                ["file", target, old, new] => {
                    (target, Effect::File { old: sum(old)?, new: sum(new)? })
                }
                ["folder", target] => (target, Effect::Folder),
                ["respell", target, name] => (target, Effect::Respell(decode(name))),
                _ => return None,
            };
            steps.push(Step { target: normalize(&folder.join(decode(target))), effect });
        }
        Some(steps)
    }

    /// The first home, from the text of a link in `folder`.
    pub fn follow_link(text: &str, folder: &Path) -> Option<PathBuf> {
        let [way, LAST_LINE] = text.lines().collect::<Vec<_>>()[..] else { return None };
        Some(normalize(&folder.join(decode(way))))
    }
}

/// Removes a staged file or folder as far as that is possible: what stays does no harm.
pub(super) fn discard(storage: &Arc<dyn Storage>, staged: &Path) {
    if storage.kind(staged).is_some() && storage.remove(staged).is_err() {
        let inside = Folder::new(storage.clone(), staged).walk().unwrap_or_default();
        for entry in inside.iter().rev() {
            storage.remove(&staged.join(&entry.name)).ok();
        }
        storage.remove(staged).ok();
    }
}

/// The way from `folder` to `path`, so that a project can be moved with its journal in it.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    if shared == 0 && path.is_absolute() {
        return path.to_owned();
    }
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

fn encode(path: &Path) -> String {
    let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    text.replace('%', "%25").replace('\t', "%09").replace('\n', "%0A").replace('\r', "%0D")
}

fn decode(text: &str) -> String {
    text.replace("%09", "\t").replace("%0A", "\n").replace("%0D", "\r").replace("%25", "%")
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn a_journal_reads_back_whole_or_not_at_all(parts in proptest::collection::vec(0..7usize, 1..8), cut in 2..60usize) {
            let name: String = parts.iter().map(|&at| ["a", "%", "09", "\t", "\n", "\r", "é"][at]).collect();
            let step = |folder: &str, effect| Step { target: Path::new(folder).join(&name), effect };
            let journal = Journal::new(vec![
                step("/a/F.ufo/glyphs", Effect::File { old: None, new: Some(Checksum::of(b"x")) }),
                step("/a", Effect::Folder),
                step("/b", Effect::Respell(name.clone())),
            ]);
            let text = journal.text();
            assert_eq!(Journal::parse(&text, &journal.folder).unwrap(), journal.steps);
            let short = &text[..text.floor_char_boundary(text.len() - cut)];
            assert_eq!(Journal::parse(short, &journal.folder), None);
        }
    }
}
