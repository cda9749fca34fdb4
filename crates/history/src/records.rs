//! The commits that changed a source, followed back through moves.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_formats::{MissingMasters, open_in};
use punchcut_model::{Diagnostic, Diagnostics, Family, Result};
use punchcut_storage::extension;

use crate::git::{Commit, Git, Id, Item, Snapshot};
use crate::includes::Includes;

/// A commit, with the place that the source has in it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The commit itself.
    pub commit: Commit,
    /// From the top of the working tree, with forward slashes.
    pub filepath: String,
    /// The source's own file or folder, then the masters of a designspace.
    pub(crate) parts: Vec<(PathBuf, Option<Item>)>,
    /// The same source in each parent commit that has it. Those have no parents filled in.
    pub(crate) parents: Vec<Record>,
}

impl Record {
    pub(crate) fn exists(&self) -> bool {
        self.parts[0].1.is_some()
    }

    pub(crate) fn open(&self, git: &Arc<Git>) -> Result<Family> {
        let snapshot = Snapshot::new(git, &self.commit);
        let path = snapshot.path(&self.filepath);
        // What an old version would be warned of can no longer be put right.
        open_in(Arc::new(snapshot), &path, MissingMasters::Warn, &Diagnostics::new())
    }
}

pub(crate) struct Walker<'a> {
    git: &'a Arc<Git>,
    /// The masters of each version of a designspace.
    masters: HashMap<(Id, String), Vec<PathBuf>>,
}

impl<'a> Walker<'a> {
    pub fn new(git: &'a Arc<Git>) -> Self {
        Self { git, masters: HashMap::new() }
    }

    /// The source at `filepath` in a commit, which need not have it.
    pub fn at(&mut self, commit: &Commit, filepath: &str) -> Result<Record> {
        let (snapshot, path) = (Snapshot::new(self.git, commit), Path::new(filepath));
        let mut parts = vec![(path.to_owned(), snapshot.find(path)?)];
        if let (Some(Item::File(id)), "designspace") = (parts[0].1.clone(), &*extension(path)) {
            let key = (id.clone(), filepath.to_owned());
            if !self.masters.contains_key(&key) {
                let files =
                    punchcut_ufo::designspace::master_files(&self.git.objects.blob(&id)?, path);
                self.masters.insert(key.clone(), files);
            }
            for master in &self.masters[&key] {
                parts.push((master.clone(), snapshot.find(master)?));
            }
        }
        Ok(Record { commit: commit.clone(), filepath: filepath.into(), parts, parents: Vec::new() })
    }

    /// The source in the `earlier` commit, given its path in the commit `later` or in the index.
    pub fn before(
        &mut self,
        earlier: &Commit,
        later: Option<&str>,
        filepath: &str,
    ) -> Result<Record> {
        let unmoved = self.at(earlier, filepath)?;
        if unmoved.exists() {
            return Ok(unmoved);
        }
        let moved = self.git.earlier_path(&earlier.id, later, filepath)?;
        // A source that was saved in another format shares no content that git could see.
        let stem = filepath.rsplit_once('.').map_or(filepath, |(stem, _)| stem);
        for candidate in moved
            .into_iter()
            .chain(punchcut_formats::SOURCE_EXTENSIONS.map(|kind| format!("{stem}.{kind}")))
        {
            let found = self.at(earlier, &candidate)?;
            if found.exists() && self.is_gone(later, &candidate)? {
                return Ok(found);
            }
        }
        Ok(unmoved)
    }

    fn is_gone(&mut self, later: Option<&str>, filepath: &str) -> Result<bool> {
        match later {
            Some(id) => Ok(!self.at(&self.commit(id)?, filepath)?.exists()),
            None => Ok(!self.git.root.join(filepath).exists()),
        }
    }

    fn commit(&self, id: &str) -> Result<Commit> {
        let missing = || Diagnostic::error(format!("the repository lacks the commit {id}"));
        Ok(self.git.objects.commit(id)?.ok_or_else(missing)?)
    }

    /// The source in the commit of `start` and in each earlier one, newest first.
    pub fn walk(&mut self, start: Record) -> Result<Vec<Record>> {
        let ancestry = self.git.ancestry(&start.commit.id)?;
        let mut pending = HashMap::from([(Id::new(&start.commit.id), start)]);
        let mut all = Vec::with_capacity(ancestry.len());
        for (id, parents) in ancestry {
            let Some(mut record) = pending.remove(&id) else { continue };
            record.parents.clear();
            for parent in parents {
                let commit = self.commit(&parent)?;
                let earlier = match record.exists() {
                    true => self.before(&commit, Some(&id), &record.filepath)?,
                    false => self.at(&commit, &record.filepath)?,
                };
                if earlier.exists() {
                    record.parents.push(earlier.clone());
                    pending.insert(parent, earlier);
                } else {
                    pending.entry(parent).or_insert(earlier);
                }
            }
            all.push(record);
        }
        Ok(all)
    }

    /// Those of [`walk`](Self::walk) in which the source differs from that in every parent.
    pub fn changes(&mut self, start: Record) -> Result<Vec<Record>> {
        let mut all = self.walk(start)?;
        let mut includes = Includes::default();
        all.retain(|record| {
            let mut differs = |parent: &Record| {
                parent.parts != record.parts || includes.differ(self.git, parent, record)
            };
            record.exists() && record.parents.iter().all(&mut differs)
        });
        Ok(all)
    }
}
