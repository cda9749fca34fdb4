//! Commits, trees and blobs, from `git cat-file` processes that stay open.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Stdio};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use punchcut_model::{Diagnostic, Error, Name, Result};

use super::{Commit, cannot_run, command};

/// The hash of an object, in hexadecimal.
pub(crate) type Id = Name;
pub(crate) type Tree = BTreeMap<String, Item>;

/// Walking history reads each version twice in quick succession: as the old and as the new.
const RECENT_BLOBS: usize = 12;
/// When the trees that are kept have more items than this, they are all dropped.
const KEPT_ITEMS: usize = 200_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    File(Id),
    Link(Id),
    Folder(Id),
}

pub(crate) struct Objects {
    root: PathBuf,
    git_dir: Option<PathBuf>,
    idle: Mutex<Vec<Reader>>,
    trees: Mutex<(usize, HashMap<Id, Arc<Tree>>)>,
    blobs: Mutex<VecDeque<(Id, Arc<Vec<u8>>)>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn unreadable(id: &str) -> Error {
    let fault = Diagnostic::error(format!("git cannot read the object {id}"));
    fault.help("check the repository with 'git fsck'").into()
}

impl Objects {
    pub fn new(root: PathBuf, git_dir: Option<PathBuf>) -> Self {
        Self {
            root,
            git_dir,
            idle: Mutex::default(),
            trees: Mutex::default(),
            blobs: Mutex::default(),
        }
    }

    /// The object that `name` stands for, if any. Each thread that asks at once gets a process.
    fn find(&self, name: &str) -> Result<Option<(Id, Vec<u8>)>> {
        let idle = locked(&self.idle).pop().filter(|reader| reader.owner == std::process::id());
        let mut reader = idle.map_or_else(|| Reader::start(self), Ok).map_err(cannot_run)?;
        let found = reader.ask(name).map_err(|_| unreadable(name))?;
        locked(&self.idle).push(reader);
        Ok(found)
    }

    fn content(&self, id: &str) -> Result<Vec<u8>> {
        Ok(self.find(id)?.ok_or_else(|| unreadable(id))?.1)
    }

    /// The commit that a hash, branch, tag or other revision names.
    pub fn commit(&self, revision: &str) -> Result<Option<Commit>> {
        if revision.contains(['\n', '\r', '\0']) {
            return Ok(None);
        }
        // Git gives up on some misspelt revisions, where it calls others missing.
        let found = match revision.starts_with(":/") {
            // This searches the messages for all that follows, and can only find a commit.
            true => self.find(revision).or(Ok(None)),
            false => self.find(&format!("{revision}^{{commit}}")),
        };
        let found = if revision.contains("@{") { found.unwrap_or(None) } else { found? };
        Ok(found.map(|(id, bytes)| Commit::parse(&id, &bytes)))
    }

    pub fn blob(&self, id: &Id) -> Result<Arc<Vec<u8>>> {
        if let Some((_, bytes)) = locked(&self.blobs).iter().find(|(known, _)| known == id) {
            return Ok(bytes.clone());
        }
        let bytes = Arc::new(self.content(id)?);
        let mut blobs = locked(&self.blobs);
        blobs.truncate(RECENT_BLOBS - 1);
        blobs.push_front((id.clone(), bytes.clone()));
        Ok(bytes)
    }

    pub fn tree(&self, id: &Id) -> Result<Arc<Tree>> {
        if let Some(tree) = locked(&self.trees).1.get(id) {
            return Ok(tree.clone());
        }
        let tree =
            Arc::new(parse_tree(&self.content(id)?, id.len() / 2).ok_or_else(|| unreadable(id))?);
        let mut kept = locked(&self.trees);
        if kept.0 > KEPT_ITEMS {
            *kept = Default::default();
        }
        kept.0 += tree.len();
        kept.1.insert(id.clone(), tree.clone());
        Ok(tree)
    }
}

/// Submodules are left out, since their objects are elsewhere.
fn parse_tree(mut bytes: &[u8], hash_size: usize) -> Option<Tree> {
    let mut tree = Tree::new();
    while !bytes.is_empty() {
        let (head, rest) = bytes.split_at(bytes.iter().position(|&byte| byte == 0)?);
        let (hash, rest) = rest[1..].split_at_checked(hash_size)?;
        let digits = hash.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let id = digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect();
        let head = String::from_utf8_lossy(head);
        let (mode, name) = head.split_once(' ')?;
        let item = match mode {
            "40000" | "040000" => Some(Item::Folder(id)),
            "120000" => Some(Item::Link(id)),
            "160000" => None,
            _ => Some(Item::File(id)),
        };
        tree.extend(item.map(|item| (name.to_owned(), item)));
        bytes = rest;
    }
    Some(tree)
}

struct Reader {
    child: Child,
    questions: ChildStdin,
    answers: BufReader<ChildStdout>,
    /// A forked process must not talk to its parent's git.
    owner: u32,
}

impl Reader {
    fn start(objects: &Objects) -> io::Result<Self> {
        let mut git = command(&objects.root, objects.git_dir.as_deref());
        git.args(["cat-file", "--batch"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = git.stderr(Stdio::null()).spawn()?;
        let pipes = child.stdin.take().zip(child.stdout.take());
        let (questions, answers) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        Ok(Self { child, questions, answers: BufReader::new(answers), owner: std::process::id() })
    }

    fn ask(&mut self, name: &str) -> io::Result<Option<(Id, Vec<u8>)>> {
        self.questions.write_all(format!("{name}\n").as_bytes())?;
        let mut header = String::new();
        if self.answers.read_line(&mut header)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let Ok(size) = header.trim_end().rsplit(' ').next().unwrap_or_default().parse::<usize>()
        else {
            return Ok(None);
        };
        let mut bytes = vec![0; size + 1];
        self.answers.read_exact(&mut bytes)?;
        bytes.pop();
        Ok(Some((header.split(' ').next().unwrap_or_default().into(), bytes)))
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        if self.owner == std::process::id() && self.child.kill().is_ok() {
            self.child.wait().ok();
        }
    }
}
