//! Builds a source again and again as it is saved, reusing what a change cannot affect.

mod files;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_compile::Cache;
use punchcut_formats::{MissingMasters, open_in, reopen_in};
use punchcut_model::{Diagnostics, Family, Result};
use punchcut_release::sources::Surroundings;

use self::files::WatchedFiles;
use crate::build::{BuildOptions, BuiltFont, build_with};

pub(crate) struct Watch<'a> {
    source: &'a Path,
    warnings: &'a Diagnostics,
    files: Arc<WatchedFiles>,
    cache: Arc<Cache>,
    /// The source as last read, unless that failed.
    family: Option<Family>,
    changed: Vec<PathBuf>,
}

impl<'a> Watch<'a> {
    pub fn new(source: &'a Path, warnings: &'a Diagnostics) -> Result<Self> {
        let (files, cache) =
            (Arc::new(WatchedFiles::new(warnings)?), Arc::new(Cache::for_rebuilds()));
        Ok(Self { source, warnings, files, cache, family: None, changed: Vec::new() })
    }

    /// The fonts of the source as it is now. They are those that a first build would give.
    pub fn build(&mut self, options: &BuildOptions) -> Result<Vec<BuiltFont>> {
        let (files, changed) = (self.files.clone(), std::mem::take(&mut self.changed));
        let family = match self.family.take() {
            Some(earlier) => reopen_in(files, self.source, earlier, &changed, self.warnings)?,
            None => open_in(files, self.source, MissingMasters::Fail, self.warnings)?,
        };
        let family = self.family.insert(family);
        let surroundings =
            Surroundings { storage: self.files.clone(), cache: Some(self.cache.clone()) };
        build_with(family, options, &surroundings, self.warnings).inspect(|_| self.cache.sweep())
    }

    /// Makes the next build start over, and so give every warning again.
    pub fn forget(&mut self) {
        (self.family, self.cache) = (None, Arc::new(Cache::for_rebuilds()));
    }

    /// Waits until a file that the source needs changes, and returns the files that did.
    pub fn wait(&mut self) -> Result<&[PathBuf]> {
        self.changed = self.files.wait()?;
        Ok(&self.changed)
    }
}
