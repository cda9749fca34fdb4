//! A source, seen through the repository that it is in.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use punchcut_model::{Diagnostic, Error, Family, Map, Name, Result};

use crate::diff::{ChangeKind, glyph_changes};
use crate::git::Git;
use crate::matching::counterpart;
use crate::records::{Record, Walker};
use crate::{LayerId, RestorationInfo, changeset};

/// Whether a source has a history to work with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DocumentState {
    /// A [`Document`] knows its state at once, so this is only what a caller starts from.
    #[default]
    Unknown,
    /// The source has never been saved.
    NoFile,
    /// The source is in no git repository.
    NoRepository,
    /// Git is missing, or refuses the repository.
    Error,
    /// The history can be read.
    Operational,
}

/// How a glyph or a layer compares with the latest commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObjectStatus {
    /// There is no repository, or one of the versions cannot be read.
    Unknown,
    /// It is as the commit has it.
    Unmodified,
    /// The commit does not have it.
    Added,
    /// The commit has it in another form.
    Modified,
}

/// A source as one commit has it. It cannot be saved in place.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Version {
    /// The source itself.
    pub font: Family,
    /// The commit that it is from.
    pub record: Record,
}

/// The history of one source.
pub struct Document {
    /// The version that [`restoration_info`](Self::restoration_info) restores from.
    pub selected_version: Option<Arc<Version>>,
    /// The repository and the source's path in it, or why there is none.
    place: Result<(Arc<Git>, String), (DocumentState, Error)>,
    latest: Mutex<Option<Arc<Version>>>,
}

pub(crate) fn locate(path: Option<&Path>) -> Result<(Arc<Git>, String), (DocumentState, Error)> {
    let fail = |state, fault: Diagnostic| (state, Error::from(fault));
    let unsaved =
        || fail(DocumentState::NoFile, Diagnostic::error("the source has not been saved"));
    let given = path.ok_or_else(unsaved)?;
    let missing =
        |_| fail(DocumentState::NoFile, Diagnostic::error("no such file or folder").file(given));
    // A source that was deleted still has a history, so only its folder has to exist.
    let real = given.canonicalize().or_else(|_| {
        let absolute: PathBuf = std::path::absolute(given)?.components().collect();
        let folder = absolute.parent().unwrap_or(&absolute).canonicalize();
        folder.map(|folder| folder.join(absolute.file_name().unwrap_or_default()))
    });
    let real = real.map_err(missing)?;
    let found =
        Git::discover(real.parent().unwrap_or(&real)).map_err(|e| (DocumentState::Error, e))?;
    let inner = found.as_ref().and_then(|git| real.strip_prefix(&git.root).ok());
    let parts = inner
        .map(|inner| inner.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/"));
    found.map(Arc::new).zip(parts).ok_or_else(|| {
        let fault = Diagnostic::error("this is not in a git repository").file(given);
        fail(DocumentState::NoRepository, fault.help("run 'git init', and commit the source"))
    })
}

impl Document {
    /// The history of the source at `path`, which a source that was never saved lacks.
    pub fn new(path: Option<&Path>) -> Self {
        Self { selected_version: None, place: locate(path), latest: Mutex::default() }
    }

    /// Whether there is a history, or else why not.
    pub fn document_state(&self) -> DocumentState {
        self.place.as_ref().map_or_else(|&(state, _)| state, |_| DocumentState::Operational)
    }

    pub(crate) fn git(&self) -> Result<&Arc<Git>> {
        self.place.as_ref().map(|(git, _)| git).map_err(|(_, error)| error.clone())
    }

    /// The source in the commit that is checked out. An empty repository has no such commit.
    fn head(&self) -> Result<Option<Record>> {
        let (git, filepath) = self.place.as_ref().map_err(|(_, error)| error.clone())?;
        let head = git.objects.commit("HEAD")?;
        head.map(|head| Walker::new(git).before(&head, None, filepath)).transpose()
    }

    /// The commits that changed the source, newest first. Fails if there is no repository.
    pub fn available_records(&self) -> Result<Vec<Record>> {
        self.head()?.map_or(Ok(Vec::new()), |head| Walker::new(self.git()?).changes(head))
    }

    /// The source in a hash, branch, tag or any other revision that git understands.
    pub fn record_at(&self, revision: &str) -> Result<Record> {
        let (git, head) = (self.git()?, self.head()?);
        let (Some(commit), Some(head)) = (git.objects.commit(revision)?, head) else {
            let help = match git.is_shallow() {
                true => "this clone is shallow; 'git fetch --unshallow' brings the older commits",
                false => "'punchcut log SOURCE' lists those of the source",
            };
            return Err(Diagnostic::error(format!("there is no commit '{revision}'"))
                .help(help)
                .into());
        };
        let mut walker = Walker::new(git);
        let mut found = walker.at(&commit, &head.filepath)?;
        if !found.exists() {
            let ancestor =
                walker.walk(head.clone())?.into_iter().find(|r| r.commit.id == commit.id);
            found = ancestor.map_or_else(
                || walker.before(&commit, Some(&head.commit.id), &head.filepath),
                Ok,
            )?;
        }
        let absent = Diagnostic::error(format!("'{revision}' does not have {}", head.filepath));
        Ok(found.exists().then_some(found).ok_or(absent)?)
    }

    /// The older and the newer revision of a range such as `A..B` or `A...B`, if `text` is one.
    #[doc(hidden)]
    pub fn range(&self, text: &str) -> Option<[String; 2]> {
        self.git().ok()?.range(text)
    }

    /// Reads a version from git's objects. The working tree is not touched.
    pub fn version(&self, record: &Record) -> Result<Version> {
        Ok(Version { font: record.open(self.git()?)?, record: record.clone() })
    }

    /// Reads a version on another thread, and calls `callback` there. Without a repository it does
    /// neither, and returns false.
    pub fn load_version(
        &self,
        record: &Record,
        callback: impl FnOnce(Result<Version>) + Send + 'static,
    ) -> bool {
        let (Ok(git), record) = (self.git().cloned(), record.clone()) else { return false };
        std::thread::spawn(move || {
            callback(record.open(&git).map(|font| Version { font, record }))
        });
        true
    }

    /// The version that is checked out, unless the source has not been committed.
    pub fn latest_version(&self) -> Result<Option<Arc<Version>>> {
        let Some(head) = self.head()?.filter(Record::exists) else { return Ok(None) };
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().clone().filter(|version| version.record == head);
        let version = known.map_or_else(|| self.version(&head).map(Arc::new), Ok)?;
        Ok(Some(latest().insert(version).clone()))
    }

    /// The glyphs that a record added or modified, each with such layers, as that version calls them.
    pub fn glyph_changeset_of_record(&self, record: &Record) -> Result<Map<Name, Vec<LayerId>>> {
        let (git, mut record) = (self.git()?, record.clone());
        if record.parents.is_empty() {
            record = Walker::new(git).walk(record.clone())?.into_iter().next().unwrap_or(record);
        }
        let changes = changeset::of_record(git, &record, &|_| true)?.into_iter();
        let present = changes.filter(|glyph| glyph.kind != ChangeKind::Removed).map(|glyph| {
            let layers = glyph.layers.into_iter().filter(|layer| layer.kind != ChangeKind::Removed);
            (glyph.name, layers.map(|layer| layer.id).collect())
        });
        Ok(present.collect())
    }

    /// The same changeset for the glyphs that `family` still has, as it calls their layers.
    pub fn changeset_in(
        &self,
        record: &Record,
        family: &Family,
    ) -> Result<Map<Name, Vec<LayerId>>> {
        let (mut changes, version) =
            (self.glyph_changeset_of_record(record)?, self.version(record)?);
        changes.retain(|name, _| {
            family.fonts.values().any(|font| font.default_layer().contains(name))
        });
        for (name, layers) in &mut changes {
            let now = |id: &LayerId| counterpart((&version.font, name), id, (family, name));
            *layers = layers.iter().filter_map(now).collect();
        }
        Ok(changes)
    }

    /// Whether older commits may be missing from the repository.
    pub fn is_shallow(&self) -> bool {
        self.git().is_ok_and(|git| git.is_shallow())
    }

    /// The status of a glyph of `family`, or of one layer of it.
    pub fn status(&self, family: &Family, glyph: &str, layer: Option<&LayerId>) -> ObjectStatus {
        let changes = self.latest_version().and_then(|latest| {
            let nothing = Family::default();
            glyph_changes(latest.as_ref().map_or(&nothing, |v| &v.font), family, &|name| {
                name == glyph
            })
        });
        let Ok(changes) = changes else { return ObjectStatus::Unknown };
        let kind = changes.first().and_then(|change| match layer {
            Some(id) => change.layers.iter().find(|layer| layer.id == *id).map(|layer| layer.kind),
            None => Some(change.kind),
        });
        match kind {
            None => ObjectStatus::Unmodified,
            Some(ChangeKind::Added) => ObjectStatus::Added,
            Some(ChangeKind::Modified) => ObjectStatus::Modified,
            Some(ChangeKind::Removed) => ObjectStatus::Unknown,
        }
    }

    /// [`RestorationInfo::new`] for the selected version, if there is one.
    pub fn restoration_info(
        &self,
        family: &Family,
        glyph: &str,
        layer: Option<&LayerId>,
    ) -> Result<Option<RestorationInfo>> {
        let Some(version) = &self.selected_version else { return Ok(None) };
        RestorationInfo::new(family, version.clone(), glyph, layer)
    }
}
