//! The files behind lazy glyphs, data and images.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use punchcut_model::{Diagnostics, Glyph, Lazy, Loader, Map, Name, Result};

use super::glif;
use punchcut_storage::{Fingerprint, Folder, is_same};

/// A copy of a file to keep. Masters often have the same features and lists, and then share it.
pub(super) fn shared(bytes: &[u8]) -> Arc<Vec<u8>> {
    const SMALLEST: usize = 1 << 14;
    static KEPT: Mutex<Vec<Weak<Vec<u8>>>> = Mutex::new(Vec::new());
    if bytes.len() < SMALLEST {
        return Arc::new(bytes.into());
    }
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    kept.retain(|copy| copy.strong_count() > 0);
    let known = kept.iter().filter_map(Weak::upgrade).find(|copy| **copy == bytes);
    known.unwrap_or_else(|| {
        let copy = Arc::new(bytes.to_vec());
        kept.push(Arc::downgrade(&copy));
        copy
    })
}

/// One file that is read on first use.
pub(super) struct StoredFile {
    /// The glyph's name, or the file's own.
    pub key: Name,
    pub file_name: Name,
    /// What the file held when it was first read.
    pub seen: OnceLock<Fingerprint>,
    /// The content from before a save replaced it, for fonts that have yet to read it.
    pub preserved: OnceLock<Box<[u8]>>,
}

/// The files of one layer, or of `data` or `images`.
pub(super) struct Files {
    pub folder: Folder,
    pub files: Vec<StoredFile>,
    warnings: Diagnostics,
}

/// The lazy files of every font that is open in this process.
static OPEN: Mutex<Vec<Weak<Files>>> = Mutex::new(Vec::new());

/// Lets each font that was opened from `ufo` keep the files that are about to change, so that
/// saving one font never alters what another one holds.
pub(super) fn preserve(ufo: &Folder, will_change: impl Fn(&str) -> bool) {
    let open = OPEN.lock().unwrap_or_else(PoisonError::into_inner).clone();
    for files in open.iter().filter_map(Weak::upgrade) {
        let Folder { storage, path } = &files.folder;
        let (Some(top), Some(folder)) = (path.parent(), path.file_name()) else { continue };
        if !is_same((storage, top), (&ufo.storage, &ufo.path)) {
            continue;
        }
        for file in files.files.iter().filter(|file| file.preserved.get().is_none()) {
            let name = files.folder.spelling(&file.file_name);
            if will_change(&format!("{}/{name}", folder.display()))
                && let Ok(bytes) = files.folder.read(&name)
                && file.seen.get().is_none_or(|&seen| seen == Fingerprint::of(&bytes))
            {
                file.preserved.get_or_init(|| bytes.into());
            }
        }
    }
}

impl Files {
    /// Whether a file that was read would now read differently.
    pub fn has_changed(&self, index: usize) -> bool {
        let Some(&seen) = self.files[index].seen.get() else { return false };
        !self.read(index).is_ok_and(|bytes| Fingerprint::of(&bytes) == seen)
    }

    pub fn new(folder: Folder, names: Vec<(Name, Name)>, warnings: &Diagnostics) -> Arc<Self> {
        let file = |(key, file_name)| StoredFile {
            key,
            file_name,
            seen: OnceLock::new(),
            preserved: OnceLock::new(),
        };
        let files = names.into_iter().map(file).collect();
        let files = Arc::new(Self { folder, files, warnings: warnings.clone() });
        if files.folder.storage.is_writable() && !files.files.is_empty() {
            let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
            open.retain(|other| other.strong_count() > 0);
            open.push(Arc::downgrade(&files));
        }
        files
    }

    /// A lazy value for each file.
    pub fn slots<K, T>(self: &Arc<Self>) -> Map<K, Lazy<T>>
    where
        Self: Loader<T>,
        K: From<Name> + std::hash::Hash + Eq,
        T: Clone + 'static,
    {
        let files = self.files.iter().enumerate();
        files.map(|(i, file)| (file.key.clone().into(), Lazy::stored(self.clone(), i))).collect()
    }

    pub fn read(&self, index: usize) -> Result<Vec<u8>> {
        let file = &self.files[index];
        let bytes = match file.preserved.get() {
            Some(bytes) => bytes.to_vec(),
            None => self.folder.read(&file.file_name)?,
        };
        file.seen.get_or_init(|| Fingerprint::of(&bytes));
        Ok(bytes)
    }
}

impl Loader<Vec<u8>> for Files {
    fn load(&self, index: usize) -> Result<Vec<u8>> {
        self.read(index)
    }
}

impl Loader<Glyph> for Files {
    fn load(&self, index: usize) -> Result<Glyph> {
        let StoredFile { key, file_name, .. } = &self.files[index];
        let path = self.folder.path.join(file_name.as_str());
        self.read(index)
            .and_then(|bytes| glif::read(bytes, &path, key, &self.warnings))
            .map_err(|error| error.map(|fault| fault.glyph(key.clone())))
    }
}
