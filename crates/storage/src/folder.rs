//! A folder that names taken from a source cannot leave.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Result};
use unicode_normalization::UnicodeNormalization;

use super::{Entry, Kind, Storage, read_fault};

/// Whether `name`, joined to a folder, stays inside it on every system.
pub fn is_inner_path(name: &str) -> bool {
    name.split(['/', '\\']).all(|part| !matches!(part, "" | ".."))
        && !name.contains('\0')
        && Path::new(name).components().all(|part| matches!(part, Component::Normal(_)))
}

/// One folder of a storage.
#[derive(Clone)]
pub struct Folder {
    pub storage: Arc<dyn Storage>,
    pub path: PathBuf,
}

impl Folder {
    pub fn new(storage: Arc<dyn Storage>, path: impl Into<PathBuf>) -> Self {
        Self { storage, path: path.into() }
    }

    /// The path of `name`, which fails if that would lead outside.
    pub fn join(&self, name: &str) -> Result<PathBuf> {
        if is_inner_path(name) {
            return Ok(self.path.join(name));
        }
        let fault = Diagnostic::error(format!("the name '{name}' does not stay inside the folder"));
        Err(fault.file(&self.path).help("use a plain file name").into())
    }

    /// The folder called `name` in this one.
    pub fn folder(&self, name: &str) -> Result<Self> {
        self.join(name)?;
        Ok(Self::new(self.storage.clone(), self.path.join(self.spelling(name))))
    }

    /// `name` in the Unicode normal form that it is stored under.
    pub fn spelling(&self, name: &str) -> String {
        if name.is_ascii() {
            return name.to_owned();
        }
        let forms = [name.to_owned(), name.nfc().collect(), name.nfd().collect()];
        let exists = |form: &String| self.storage.kind(&self.path.join(form)).is_some();
        forms.into_iter().find(exists).unwrap_or_else(|| name.to_owned())
    }

    /// The content of a file that must exist.
    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        let missing = || read_fault(&self.path.join(name), &ErrorKind::NotFound.into()).into();
        self.read_optional(name)?.ok_or_else(missing)
    }

    /// The content of a file, under either Unicode normal form of its name.
    pub fn read_optional(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let path = self.join(name)?;
        let read = match self.storage.read(&path) {
            Err(error) if is_missing(&error) && !name.is_ascii() => {
                self.storage.read(&self.path.join(self.spelling(name)))
            }
            read => read,
        };
        match read {
            Ok(bytes) => Ok(Some(bytes)),
            Err(error) if is_missing(&error) => Ok(None),
            Err(error) => Err(read_fault(&path, &error).into()),
        }
    }

    /// What the folder holds; nothing if it does not exist.
    pub fn list(&self) -> Result<Vec<Entry>> {
        match self.storage.list(&self.path) {
            Ok(entries) => Ok(entries),
            Err(error) if is_missing(&error) => Ok(Vec::new()),
            Err(error) => Err(read_fault(&self.path, &error).into()),
        }
    }

    /// Everything at any depth, each folder before its content, named by its path from here.
    /// Links are listed and never entered.
    pub fn walk(&self) -> Result<Vec<Entry>> {
        let mut found = self.list()?;
        let mut next = 0;
        while let Some(entry) = found.get(next) {
            next += 1;
            if entry.kind == Kind::Folder && !entry.is_link {
                let prefix = entry.name.clone();
                let inner = Self::new(self.storage.clone(), self.path.join(&prefix)).list()?;
                let nested =
                    |item: Entry| Entry { name: format!("{prefix}/{}", item.name), ..item };
                found.extend(inner.into_iter().map(nested));
            }
        }
        Ok(found)
    }

    /// Whether `path` is inside this folder once links are followed.
    pub fn holds(&self, path: &Path) -> bool {
        self.storage.resolve(path).starts_with(self.storage.resolve(&self.path))
    }
}

fn is_missing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Memory;

    #[test]
    fn names_cannot_leave_the_folder() {
        let files = Memory::from_iter([("secret", "no"), ("a/b/e\u{301}", "yes")]);
        let folder = Folder::new(Arc::new(files), "a");
        for name in ["../secret", "/secret", "b/../../secret", "..\\secret", ""] {
            assert!(folder.read(name).unwrap_err().to_string().contains("does not stay inside"));
        }
        assert_eq!(folder.read("b/\u{e9}").unwrap(), b"yes");
        let names: Vec<_> = folder.walk().unwrap().into_iter().map(|entry| entry.name).collect();
        assert_eq!(names, ["b", "b/e\u{301}"]);
    }
}
