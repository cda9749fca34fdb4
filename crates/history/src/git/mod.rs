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
    /// The repository's own folder, if only the environment tells where that is.
    git_dir: Option<PathBuf>,
    pub objects: Objects,
}

/// Git sets these for its hooks. They describe one repository, as seen from one folder.
const HOOK_VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_PREFIX",
    "GIT_IMPLICIT_WORK_TREE",
];

/// Git, to be run in `folder`. With a `git_dir`, that folder is the top of its working tree.
pub(crate) fn command(folder: &Path, git_dir: Option<&Path>) -> Command {
    let mut command = Command::new("git");
    HOOK_VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
    if let Some(git_dir) = git_dir {
        command.env("GIT_DIR", git_dir).env("GIT_WORK_TREE", folder);
    }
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
        let named = Self::named_by_environment().filter(|git| folder.starts_with(&git.root));
        if named.is_some() && std::env::var_os("GIT_WORK_TREE").is_some() {
            return Ok(named);
        }
        let mut git = command(folder, None);
        let output = git.args(["rev-parse", "--show-toplevel"]).output().map_err(cannot_run)?;
        if String::from_utf8_lossy(&output.stderr).contains("not a git repository (or any") {
            return Ok(named);
        }
        Ok(Some(Self::at(printed(output)?.into(), None)))
    }

    fn at(root: PathBuf, git_dir: Option<PathBuf>) -> Self {
        let root = root.canonicalize().unwrap_or(root);
        Self { objects: Objects::new(root.clone(), git_dir.clone()), root, git_dir }
    }

    /// The repository that git itself would use in the current folder, if `GIT_DIR` is set.
    fn named_by_environment() -> Option<Self> {
        std::env::var_os("GIT_DIR")?;
        let mut git = Command::new("git");
        let output =
            git.args(["rev-parse", "--absolute-git-dir", "--show-toplevel"]).output().ok()?;
        let lines = printed(output).ok()?;
        let (git_dir, root) = lines.split_once('\n')?;
        Some(Self::at(root.into(), Some(git_dir.into())))
    }

    /// The two ends of `A..B`, `A...B`, `A^!` or `A^-`, as `git diff` takes them.
    pub fn range(&self, text: &str) -> Option<[String; 2]> {
        if text.starts_with('-') || self.objects.commit(text).is_ok_and(|found| found.is_some()) {
            return None;
        }
        if let Some((old, new)) = text.split_once("..").filter(|_| !text.contains("...")) {
            return Some([old, new].map(|end| if end.is_empty() { "HEAD" } else { end }.into()));
        }
        // Git lists the newer end first, and marks what the range leaves out.
        let listed = self.run(&["rev-parse", "--revs-only", text, "--"]).ok()?;
        let old = listed.lines().find_map(|line| line.strip_prefix('^'))?;
        Some([old.into(), listed.lines().next()?.into()])
    }

    /// What git prints for `arguments`.
    pub fn run(&self, arguments: &[impl AsRef<OsStr>]) -> Result<String> {
        printed(
            command(&self.root, self.git_dir.as_deref())
                .args(arguments)
                .output()
                .map_err(cannot_run)?,
        )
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
        let moves = |likeness| {
            let options = ["-r", "-z", likeness, "-l0", "--name-status", "--diff-filter=R"];
            self.run(&[&ends[..1], &options, &ends[1..]].concat())
        };
        // Looking for similar files reads all that were added or removed, and any may be missing.
        let listing = moves("-M30%").or_else(|_| moves("-M100%"))?;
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
