//! The files that a source's feature code includes, as a commit has them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_formats::includes::files_in;
use punchcut_model::Features;
use punchcut_storage::{Storage, extension, normalize};

use crate::git::{Git, Item, Snapshot};
use crate::records::Record;

/// The feature code of each version of a source that has includes, with paths from the top of the
/// working tree.
#[derive(Default)]
pub(crate) struct Includes(HashMap<Vec<(PathBuf, Option<Item>)>, Vec<Features>>);

impl Includes {
    /// Whether an included file differs between two commits that have the same source otherwise.
    pub fn differ(&mut self, git: &Arc<Git>, old: &Record, new: &Record) -> bool {
        let code = self.0.entry(new.parts.clone()).or_insert_with(|| including_code(git, new));
        let texts = |record: &Record| {
            let (snapshot, mut texts) = (Snapshot::new(git, &record.commit), Vec::new());
            for mut features in code.iter().cloned() {
                features.file = features.file.map(|file| snapshot.path(file));
                features.include_dir = features.include_dir.map(|folder| snapshot.path(folder));
                texts.extend(files_in(&snapshot, &features).0.into_iter().map(|file| file.text));
            }
            texts
        };
        texts(old) != texts(new)
    }
}

fn including_code(git: &Arc<Git>, record: &Record) -> Vec<Features> {
    let snapshot = Snapshot::new(git, &record.commit);
    if !record.parts.iter().any(|(path, _)| may_include(&snapshot, &snapshot.path(path))) {
        return Vec::new();
    }
    let Ok(family) = record.open(git) else { return Vec::new() };
    let inner = |path: &Option<PathBuf>| {
        Some(normalize(path.as_ref()?).strip_prefix(snapshot.path("")).ok()?.to_owned())
    };
    let mut all = Vec::new();
    for font in family.fonts.values() {
        let mut features = font.features.clone();
        (features.file, features.include_dir) =
            (inner(&features.file), inner(&features.include_dir));
        all.extend((!all.contains(&features)).then_some(features));
    }
    all
}

/// Looking for the word spares most sources being opened.
fn may_include(snapshot: &Snapshot, source: &Path) -> bool {
    let has_word = |file: &Path| {
        snapshot.read(file).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains("include"))
    };
    match &*extension(source) {
        "ufoz" => true,
        "glyphs" => has_word(source),
        "glyphspackage" => {
            has_word(&source.join("fontinfo.plist"))
                || snapshot.kind(&source.join("features")).is_some()
        }
        _ => has_word(&source.join("features.fea")),
    }
}
