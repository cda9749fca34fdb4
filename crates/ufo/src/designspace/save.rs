//! Saves a designspace document and its masters.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Designspace, Diagnostics, Family, Map, Result, collect_all};

use super::{DesignspaceOrigin, find_master, master_path, nodes, read};
use crate::Writing;
use punchcut_storage::file_names::{FileNames, portable};
use punchcut_storage::{
    self as storage, Expect, Fingerprint, Stage, Storage, Transaction, extension, is_inner_path,
};
use punchcut_xml::{Document, Style, Writer};

/// The storage that `family` was read from, if it was read from a designspace.
pub fn storage_of(family: &Family) -> Option<&Arc<dyn Storage>> {
    family.origin.get::<DesignspaceOrigin>().map(|origin| &origin.storage)
}

/// Adds to `transaction` what makes the document at `path`, and its masters, hold `family`.
pub fn stage(
    family: &Family,
    path: &Path,
    writing: Writing,
    transaction: &mut Transaction,
    warnings: &Diagnostics,
) -> Result<()> {
    let storage = transaction.storage().clone();
    let origin = family.origin.get::<DesignspaceOrigin>();
    let in_place =
        origin.filter(|origin| storage::is_same((&origin.storage, &origin.path), (&storage, path)));
    if in_place.is_none() {
        transaction.check_free(path)?;
    }
    let filenames = filenames(family, &storage, path);
    let mut results: Vec<_> = filenames
        .iter()
        .map(|(old, new)| {
            let master =
                find_master(&*storage, path, new).unwrap_or_else(|| master_path(path, new));
            crate::stage(&family.fonts[*old], &master, writing, transaction, warnings)
        })
        .collect();
    let mut document = family.designspace.clone();
    for source in &mut document.sources {
        if let Some(filename) = filenames.get(source.filename.as_str()) {
            source.filename.clone_from(filename);
        }
    }
    let earlier = origin.map(|origin| &origin.bytes);
    results.push(write(document, earlier, path, warnings).map(|bytes| match in_place {
        Some(origin) if origin.bytes == bytes && !transaction.overwrites() => {}
        Some(origin) => {
            let expect = Expect::Content(Fingerprint::of(&origin.bytes));
            transaction.write(storage::follow(&*storage, path), bytes, Stage::Document, expect);
        }
        None => transaction.write(path.to_owned(), bytes, Stage::Document, Expect::Absent),
    }));
    collect_all(results).map(drop)
}

/// The path to write for each master. One that would put a new UFO outside the folder, or
/// give it a name that some system refuses, is replaced.
fn filenames<'a>(
    family: &'a Family,
    storage: &Arc<dyn Storage>,
    path: &Path,
) -> Map<&'a str, String> {
    let used = family
        .designspace
        .sources
        .iter()
        .filter_map(|source| family.fonts.get_key_value(&source.filename));
    let masters: Map<_, _> = used.collect();
    let mut taken = FileNames::default();
    for filename in masters.keys() {
        taken.reserve(filename);
    }
    let mut filenames = Map::default();
    for (filename, font) in masters {
        let plain = filename.trim_start_matches("./").trim_end_matches('/');
        let is_ufo = matches!(extension(Path::new(plain)).as_str(), "ufo" | "ufoz");
        let is_home = find_master(&**storage, path, filename)
            .is_some_and(|at| crate::is_at(font, storage, &at));
        let mut chosen = filename.clone();
        let is_portable = plain.split(['/', '\\']).all(|part| portable(part) == part);
        if !(is_home || is_ufo && is_inner_path(plain) && is_portable) {
            let last = &*portable(plain.rsplit(['/', '\\']).next().unwrap_or_default());
            let (stem, suffix) = last.rsplit_once('.').filter(|_| is_ufo).unwrap_or((last, "ufo"));
            let numbered = (2..).map(|count| format!("{stem}-{count}.{suffix}"));
            let mut candidates = [format!("{stem}.{suffix}")].into_iter().chain(numbered);
            chosen = candidates.find(|name| taken.reserve(name)).unwrap_or_default();
        }
        filenames.insert(filename.as_str(), chosen);
    }
    filenames
}

/// The bytes of `document`: those of `earlier`, changed where it differs.
pub fn write(
    mut document: Designspace,
    earlier: Option<&Vec<u8>>,
    path: &Path,
    warnings: &Diagnostics,
) -> Result<Vec<u8>> {
    let parsed = earlier.and_then(|bytes| Document::parse(bytes.clone(), path).ok());
    let needed_before =
        parsed.map(|parsed| nodes::needed_format(&read::designspace(parsed.root())));
    let needed = nodes::needed_format(&document);
    let stated = document.format.as_ref().and_then(|format| format.parse::<f64>().ok());
    if needed_before.is_none_or(|before| needed > before)
        && stated.is_none_or(|stated| stated < needed)
    {
        document.format = Some(format!("{:.1}", needed.max(5.0)));
    }
    let writer = Writer {
        file: path,
        read: &|root| nodes::designspace(&read::designspace(root)),
        classify: nodes::classify,
        style: &Style::default(),
        warnings,
    };
    writer.write(earlier.cloned(), &nodes::designspace(&document))
}
