//! Builds a source again and again as it is saved, reusing what a change cannot affect.

mod files;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_compile::Cache;
use punchcut_formats::{open_to_build, reopen_in};
use punchcut_model::{Diagnostics, Family, Result};
use punchcut_release::sources::{Surroundings, recover};
use punchcut_release::{Progress, ReleaseOptions, ReleasedFont, release};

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
        recover(source, warnings)?;
        let (files, cache) =
            (Arc::new(WatchedFiles::new(warnings)?), Arc::new(Cache::for_rebuilds()));
        Ok(Self { source, warnings, files, cache, family: None, changed: Vec::new() })
    }

    /// The fonts of the source as it is now. They are those that a first build would give.
    pub fn build(&mut self, options: &BuildOptions) -> Result<Vec<BuiltFont>> {
        let (earlier, changed) = (self.family.take(), std::mem::take(&mut self.changed));
        let (surroundings, warnings) = (self.surroundings(), self.warnings);
        let family = open_to_build(self.files.clone(), self.source, earlier, &changed, warnings)?;
        let fonts = build_with(self.family.insert(family), options, &surroundings, warnings);
        fonts.inspect(|_| self.cache.sweep())
    }

    /// Calls `work` with the source as it is now. What it reads through the surroundings is
    /// watched too.
    pub fn with_source<T>(
        &mut self,
        work: impl FnOnce(&Family, &Surroundings) -> Result<T>,
    ) -> Result<T> {
        let (earlier, changed) = (self.family.take(), std::mem::take(&mut self.changed));
        let (surroundings, warnings) = (self.surroundings(), self.warnings);
        let family = reopen_in(self.files.clone(), self.source, earlier, &changed, warnings)?;
        let family = self.family.insert(family);
        work(family, &surroundings).inspect(|_| self.cache.sweep())
    }

    /// The fonts of a config. Its sources are parsed anew, from the files that are in memory.
    pub fn release(&mut self, options: &ReleaseOptions) -> Result<Vec<ReleasedFont>> {
        let (surroundings, progress) = (self.surroundings(), Progress::default());
        let fonts = release(self.source, options, &surroundings, &progress, self.warnings);
        fonts.inspect(|_| self.cache.sweep())
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings { storage: self.files.clone(), cache: Some(self.cache.clone()) }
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
