//! Where the files of a source live: on disk, in memory or in an archive.

mod archive;
mod disk;
pub mod file_names;
mod flush;
mod folder;
pub mod interrupts;
mod memory;
mod transaction;

use std::hash::BuildHasher;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use punchcut_model::Diagnostic;

pub use archive::Archive;
pub use disk::Disk;
pub use folder::{Folder, is_inner_path};
pub use memory::Memory;
pub use transaction::{Expect, Saved, Stage, Transaction, is_staged, recover};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    File,
    Folder,
}

/// One item in a folder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    pub name: String,
    /// For a symbolic link, the kind of what it points to.
    pub kind: Kind,
    pub is_link: bool,
}

/// A claim on a file, which ends when this is dropped or the process dies.
#[derive(Debug, Default)]
pub struct Lock {
    _file: Option<std::fs::File>,
}

/// A tree of files. One that only has the first three methods is read-only.
pub trait Storage: Send + Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// The items in a folder, sorted by name.
    fn list(&self, path: &Path) -> io::Result<Vec<Entry>>;

    /// What is at `path`, if anything.
    fn kind(&self, path: &Path) -> Option<Kind>;

    /// Whether this is the file system, which every such storage shares.
    fn is_disk(&self) -> bool {
        false
    }

    /// Whether the methods that change files are there to be used.
    fn is_writable(&self) -> bool {
        false
    }

    /// Whether a file is marked as one that is not to be changed.
    fn is_read_only(&self, _path: &Path) -> bool {
        false
    }

    /// Claims a file that exists. Fails with `WouldBlock` while it is claimed already.
    fn lock(&self, _path: &Path) -> io::Result<Lock> {
        Ok(Lock::default())
    }

    /// The one name that all paths to a file share. The file need not exist.
    fn resolve(&self, path: &Path) -> PathBuf {
        normalize(path)
    }

    /// Writes a file that does not exist yet, with the permissions of `like` if that exists.
    fn create(&self, _path: &Path, _bytes: &[u8], _like: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Makes one folder, whose parent exists.
    fn create_folder(&self, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Makes a file's content, or a folder's list of names, survive a power cut.
    fn sync(&self, _path: &Path) -> io::Result<()> {
        Ok(())
    }

    /// Like [`sync`](Self::sync) for many, where waiting once for all of them costs less.
    fn sync_all(&self, paths: &[PathBuf]) -> io::Result<()> {
        paths.iter().try_for_each(|path| self.sync(path))
    }

    /// Moves a file or folder in one step. It replaces a file at `to`.
    fn rename(&self, _from: &Path, _to: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }

    /// Removes a file, a link or an empty folder.
    fn remove(&self, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::ReadOnlyFilesystem.into())
    }
}

/// `path` without `.`, trailing slashes, and the `..` that text alone can resolve.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => drop(normal.pop()),
            _ => normal.push(part),
        }
    }
    normal
}

/// The extension of `path` in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The error for a file that cannot be read.
pub fn read_fault(path: &Path, error: &io::Error) -> Diagnostic {
    match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::error("no such file or folder"),
        _ => Diagnostic::error(format!("cannot be read: {error}")),
    }
    .file(path)
}

/// Stands for a file's content, to tell later whether the file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(u64);

impl Fingerprint {
    pub fn of(bytes: &[u8]) -> Self {
        Self(foldhash::quality::FixedState::default().hash_one(bytes))
    }
}

/// Whether two paths, each in its storage, are one file or folder.
pub fn is_same(a: (&Arc<dyn Storage>, &Path), b: (&Arc<dyn Storage>, &Path)) -> bool {
    (Arc::ptr_eq(a.0, b.0) || (a.0.is_disk() && b.0.is_disk()))
        && a.0.resolve(a.1) == b.0.resolve(b.1)
}

/// The file to replace when the user names `path`: what it points to, if it is a link.
pub fn follow(storage: &dyn Storage, path: &Path) -> PathBuf {
    let real = storage.resolve(path);
    let beside =
        storage.resolve(&path.with_file_name("")).join(path.file_name().unwrap_or_default());
    if real == beside { path.to_owned() } else { real }
}
