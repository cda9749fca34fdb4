//! The files of one commit, as a storage that can only be read.

use std::io;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use punchcut_model::Result;
use punchcut_storage::file_names::folded;
use punchcut_storage::{Entry, Kind, Storage, normalize};

use super::objects::Tree;
use super::{Commit, Git, Id, Item};

const MOST_LINKS: usize = 16;

#[derive(Clone)]
pub(crate) struct Snapshot {
    git: Arc<Git>,
    tree: Id,
    /// What its paths start with. It names the commit in messages, and is no place on the disk.
    top: PathBuf,
}

impl Snapshot {
    pub fn new(git: &Arc<Git>, commit: &Commit) -> Self {
        let top = PathBuf::from(format!("{}:", commit.short_id()));
        Self { git: git.clone(), tree: commit.tree.clone(), top }
    }

    /// The path in this storage of a path in the repository.
    pub fn path(&self, inner: impl AsRef<Path>) -> PathBuf {
        self.top.join(inner)
    }

    /// What is at a path in the repository. Links are followed while they stay inside it.
    pub fn find(&self, inner: impl AsRef<Path>) -> Result<Option<Item>> {
        let mut path = normalize(inner.as_ref());
        'again: for _ in 0..MOST_LINKS {
            let (mut item, mut parts) = (Item::Folder(self.tree.clone()), path.components());
            let mut folder = PathBuf::new();
            while let Some(part) = parts.next() {
                let (Item::Folder(id), Component::Normal(name)) = (&item, part) else {
                    return Ok(None);
                };
                let tree = self.git.objects.tree(id)?;
                let Some(next) = item_called(&tree, &name.to_string_lossy()) else {
                    return Ok(None);
                };
                if let Item::Link(id) = next {
                    let target = String::from_utf8_lossy(&self.git.objects.blob(id)?).into_owned();
                    path = normalize(&folder.join(target).join(parts.as_path()));
                    continue 'again;
                }
                item = next.clone();
                folder.push(name);
            }
            return Ok(Some(item));
        }
        Ok(None)
    }

    fn item(&self, path: &Path) -> io::Result<Item> {
        let path = normalize(path);
        let inner = path.strip_prefix(&self.top).map_err(|_| io::ErrorKind::NotFound)?;
        Ok(self.find(inner).map_err(io::Error::other)?.ok_or(io::ErrorKind::NotFound)?)
    }
}

/// On macOS and Windows, the disk may spell a name in another case or normal form than git does.
fn item_called<'a>(tree: &'a Tree, name: &str) -> Option<&'a Item> {
    tree.get(name).or_else(|| {
        let wanted = folded(name);
        tree.iter().find(|(other, _)| folded(other) == wanted).map(|(_, item)| item)
    })
}

impl Storage for Snapshot {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let Item::File(id) = self.item(path)? else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        self.git.objects.blob(&id).map(Arc::unwrap_or_clone).map_err(io::Error::other)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        let Item::Folder(id) = self.item(path)? else {
            return Err(io::ErrorKind::NotADirectory.into());
        };
        let entry = |(name, item): (&String, &Item)| {
            let kind = match item {
                Item::File(_) => Kind::File,
                Item::Folder(_) => Kind::Folder,
                Item::Link(_) => self.kind(&path.join(name))?,
            };
            Some(Entry { name: name.clone(), kind, is_link: matches!(item, Item::Link(_)) })
        };
        Ok(self.git.objects.tree(&id).map_err(io::Error::other)?.iter().filter_map(entry).collect())
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        Some(if matches!(self.item(path).ok()?, Item::Folder(_)) {
            Kind::Folder
        } else {
            Kind::File
        })
    }
}
