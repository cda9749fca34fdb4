//! What every kind of build shares on its way from a source to files.

mod instances;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use punchcut_compile::{Cache, CompiledFont, Encoding, Options, OutlineKind};
pub use punchcut_formats::read_text;
use punchcut_model::{Diagnostic, Diagnostics, Family, Result};
use punchcut_storage::file_names::portable;
use punchcut_storage::{Disk, Expect, Stage, Storage, Transaction};

pub use self::instances::{
    at_masters, choices, make_each, raise_negative_widths, save_instances, select,
};

/// Where a build reads files from, and what it may reuse.
pub struct Surroundings {
    pub storage: Arc<dyn Storage>,
    pub cache: Option<Arc<Cache>>,
}

impl Surroundings {
    /// The compiler's options when nothing else is asked for.
    pub fn compile_options(&self, outlines: OutlineKind, timestamp: i64) -> Options {
        let storage = self.storage.clone();
        Options {
            outlines,
            encoding: Encoding::default(),
            keep_overlaps: false,
            allow_incompatible: false,
            timestamp,
            read_include: Arc::new(move |path| read_text(&*storage, path)),
            cache: self.cache.clone(),
        }
    }
}

/// Finishes or undoes a save that was cut short, for readers whose own storage cannot write.
pub fn recover(source: &Path, warnings: &Diagnostics) -> Result<()> {
    let disk: Arc<dyn Storage> = Arc::new(Disk::default());
    punchcut_storage::recover(&disk, source, warnings)
}

/// The family as the compiler needs it: only plain masters.
pub fn resolve<'a>(family: &'a Family, warnings: &Diagnostics) -> Result<Cow<'a, Family>> {
    let plain = punchcut_formats::resolve(family, warnings)?;
    Ok(punchcut_compile::separate_colour_layers(&plain)?.map_or(plain, Cow::Owned))
}

/// The fonts of a resolved family, each with its export settings carried out.
pub fn compile_family(
    family: &Family,
    options: &Options,
    warnings: &Diagnostics,
) -> Result<Vec<CompiledFont>> {
    let mut fonts = Vec::new();
    for exported in punchcut_glyphs::as_exported(family, &*options.read_include, warnings)? {
        fonts.extend(punchcut_compile::compile_family(&exported, options, warnings)?);
    }
    Ok(fonts)
}

/// Writes all the files or none, and makes the folders above them.
pub fn write_files<'a>(files: impl IntoIterator<Item = (PathBuf, &'a [u8])>) -> Result<()> {
    let mut transaction = Transaction::new(Arc::new(Disk::default()), true);
    for (path, bytes) in files {
        transaction.write(path, bytes.to_vec(), Stage::Content, Expect::Anything);
    }
    transaction.commit().map(drop)
}

/// The time that fonts record: `SOURCE_DATE_EPOCH`, or else now.
pub fn build_time() -> Result<i64> {
    match std::env::var("SOURCE_DATE_EPOCH") {
        Ok(text) if !text.trim().is_empty() => text.trim().parse().map_err(|_| {
            Diagnostic::error(format!(
                "SOURCE_DATE_EPOCH is '{text}', which is no number of seconds"
            ))
            .into()
        }),
        _ => {
            Ok(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64))
        }
    }
}

/// A name taken from a source, made unable to leave its folder.
pub fn file_name(stem: &str, extension: &str) -> String {
    let last = stem.rsplit(['/', '\\']).next().unwrap_or_default();
    portable(&format!("{}.{extension}", if last.is_empty() { "Untitled" } else { last }))
}
