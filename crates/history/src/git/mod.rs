//! Reads a repository's objects through git itself.

mod commit;
mod objects;
mod snapshot;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use punchcut_model::{Diagnostic, Error, Result};

pub use self::commit::{Commit, Signature, Timestamp};
pub(crate) use self::objects::{Id, Item, Objects};
pub(crate) use self::snapshot::Snapshot;

pub(crate) struct Git {
    /// The top of the working tree.
    pub root: PathBuf,
    pub objects: Objects,
}

/// Git, to be run in `folder`.
pub(crate) fn command(folder: &Path) -> Command {
    let mut command = Command::new("git");
    command.current_dir(folder).env("LC_ALL", "C").env("GIT_OPTIONAL_LOCKS", "0");
    command.stdin(Stdio::null());
    command
}

pub(crate) fn cannot_run(error: std::io::Error) -> Error {
    let fault = Diagnostic::error(format!("git cannot be run: {error}"));
    fault.help("install git, and put it on the PATH").into()
}

fn printed(output: Output) -> Result<String> {
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).trim_end_matches(['\n', '\r']).into());
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    Err(Diagnostic::error(format!("git failed: {}", complaint.trim())).into())
}

impl Git {
    /// The repository whose working tree has `folder`, if there is one.
    pub fn discover(folder: &Path) -> Result<Option<Self>> {
        let output =
            command(folder).args(["rev-parse", "--show-toplevel"]).output().map_err(cannot_run)?;
        if String::from_utf8_lossy(&output.stderr).contains("not a git repository (or any") {
            return Ok(None);
        }
        let root = PathBuf::from(printed(output)?);
        let root = root.canonicalize().unwrap_or(root);
        Ok(Some(Self { objects: Objects::new(root.clone()), root }))
    }

    /// What git prints for `arguments`.
    pub fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        printed(command(&self.root).args(arguments).output().map_err(cannot_run)?)
    }

    pub fn is_shallow(&self) -> bool {
        self.run(&["rev-parse", "--is-shallow-repository"]).is_ok_and(|answer| answer == "true")
    }

    /// `start` and its ancestors, each with its parents. No commit comes after a parent of its own.
    pub fn ancestry(&self, start: &str) -> Result<Vec<(Id, Vec<Id>)>> {
        let lines = self.run(&["rev-list", "--date-order", "--parents", start, "--"])?;
        let line = |line: &str| {
            let mut ids = line.split(' ').map(Id::new);
            Some((ids.next()?, ids.collect()))
        };
        Ok(lines.lines().filter_map(line).collect())
    }

    /// Where the file or folder at `path` was in the commit `old`, if git sees that it was moved on
    /// the way to `new`, or else to the index.
    pub fn earlier_path(&self, old: &str, new: Option<&str>, path: &str) -> Result<Option<String>> {
        let ends = new.map_or(["diff-index", "--cached", old], |new| ["diff-tree", old, new]);
        let options = ["-r", "-z", "-M30%", "-l0", "--name-status", "--diff-filter=R"];
        let listing = self.run(&[&ends[..1], &options, &ends[1..]].concat())?;
        let fields: Vec<_> = listing.split('\0').collect();
        let mut votes = std::collections::BTreeMap::<&str, usize>::new();
        for [_, from, to] in fields.as_chunks().0 {
            let inner =
                to.strip_prefix(path).filter(|rest| rest.is_empty() || rest.starts_with('/'));
            if let Some(earlier) = inner.and_then(|inner| from.strip_suffix(inner)) {
                *votes.entry(earlier).or_default() += 1;
            }
        }
        Ok(votes.into_iter().max_by_key(|&(_, count)| count).map(|(earlier, _)| earlier.into()))
    }
}
