//! Files held in memory.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::{Entry, Kind, Storage, normalize};

/// A folder is `None`. Paths sort by component, so what a folder holds follows it directly.
type Tree = BTreeMap<PathBuf, Option<Vec<u8>>>;

/// Files held in memory.
#[derive(Debug, Default)]
pub struct Memory(RwLock<Tree>);

impl Memory {
    /// Adds or replaces a file, and makes the folders above it.
    pub fn insert(&self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) {
        let path = normalize(path.as_ref());
        let mut tree = self.tree_mut();
        for folder in path.ancestors().skip(1) {
            if tree.insert(folder.to_owned(), None).is_some() {
                break;
            }
        }
        tree.insert(path, Some(bytes.into()));
    }

    /// A copy of every file.
    pub fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        self.tree().iter().filter_map(|(path, file)| Some((path.clone(), file.clone()?))).collect()
    }

    fn tree(&self) -> RwLockReadGuard<'_, Tree> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn tree_mut(&self) -> RwLockWriteGuard<'_, Tree> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, path: &Path, item: Option<Vec<u8>>) -> io::Result<()> {
        let path = normalize(path);
        if self.kind(&path).is_some() {
            return Err(ErrorKind::AlreadyExists.into());
        }
        if path.parent().and_then(|parent| self.kind(parent)) != Some(Kind::Folder) {
            return Err(ErrorKind::NotFound.into());
        }
        self.tree_mut().insert(path, item);
        Ok(())
    }
}

/// `path` and everything under it.
fn subtree<'a>(tree: &'a Tree, path: &'a Path) -> impl Iterator<Item = (&'a Path, Kind)> {
    let items = tree.range(path.to_owned()..).take_while(move |(key, _)| key.starts_with(path));
    items.map(|(key, item)| (key.as_path(), item.as_ref().map_or(Kind::Folder, |_| Kind::File)))
}

impl<P: AsRef<Path>, B: Into<Vec<u8>>> FromIterator<(P, B)> for Memory {
    fn from_iter<I: IntoIterator<Item = (P, B)>>(files: I) -> Self {
        let memory = Self::default();
        files.into_iter().for_each(|(path, bytes)| memory.insert(path, bytes));
        memory
    }
}

impl Storage for Memory {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let item = self.tree().get(&normalize(path)).cloned().ok_or(ErrorKind::NotFound)?;
        Ok(item.ok_or(ErrorKind::IsADirectory)?)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        let path = normalize(path);
        if self.kind(&path).ok_or(ErrorKind::NotFound)? == Kind::File {
            return Err(ErrorKind::NotADirectory.into());
        }
        let tree = self.tree();
        let children = subtree(&tree, &path).filter(|(child, _)| child.parent() == Some(&path));
        let entry = |(child, kind): (&Path, Kind)| {
            Some(Entry { name: child.file_name()?.to_string_lossy().into(), kind, is_link: false })
        };
        Ok(children.filter_map(entry).collect())
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        let path = normalize(path);
        match self.tree().get(&path) {
            Some(Some(_)) => Some(Kind::File),
            Some(None) => Some(Kind::Folder),
            None => path.parent().is_none().then_some(Kind::Folder),
        }
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn create(&self, path: &Path, bytes: &[u8], _like: &Path) -> io::Result<()> {
        self.add(path, Some(bytes.to_vec()))
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        self.add(path, None)
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let (from, to) = (normalize(from), normalize(to));
        self.kind(&from).ok_or(ErrorKind::NotFound)?;
        to.parent().and_then(|parent| self.kind(parent)).ok_or(ErrorKind::NotFound)?;
        let mut tree = self.tree_mut();
        if subtree(&tree, &to).nth(1).is_some() {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        let moved: Vec<_> = subtree(&tree, &from).map(|(path, _)| path.to_owned()).collect();
        for path in moved {
            let item = tree.remove(&path).flatten();
            tree.insert(normalize(&to.join(path.strip_prefix(&from).unwrap_or(&path))), item);
        }
        Ok(())
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        let path = normalize(path);
        let mut tree = self.tree_mut();
        if subtree(&tree, &path).nth(1).is_some() {
            return Err(ErrorKind::DirectoryNotEmpty.into());
        }
        Ok(tree.remove(&path).map(drop).ok_or(ErrorKind::NotFound)?)
    }
}
