//! [Designspace](https://fonttools.readthedocs.io/en/latest/designspaceLib/xml.html) 3 to 5.2.

mod axes;
mod nodes;
mod read;
mod save;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{
    Designspace, Diagnostic, Diagnostics, Family, Font, Map, Origin, Result, collect_all,
};
use rayon::prelude::*;
use unicode_normalization::UnicodeNormalization;

use punchcut_storage::{Storage, read_fault};
use punchcut_xml as xml;

pub use save::storage_of;
pub use save::{stage, write as write_document};

/// What to do when a designspace names a master that does not exist.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MissingMasters {
    Fail,
    /// Leave it out of [`Family::fonts`], with a warning.
    Warn,
}

/// A designspace document as it was read.
struct DesignspaceOrigin {
    storage: Arc<dyn Storage>,
    path: PathBuf,
    bytes: Vec<u8>,
}

/// The paths of the masters of the document at `path`. One that cannot be read has none.
pub fn master_files(bytes: &[u8], path: &Path) -> Vec<std::path::PathBuf> {
    let files = xml::read(bytes.into(), path, &Diagnostics::new(), |root| {
        let names = root.nested("sources", "source").filter_map(|source| source.get("filename"));
        let file = |name: std::borrow::Cow<'_, str>| path.with_file_name(name.replace('\\', "/"));
        names
            .map(|name| punchcut_storage::normalize(&file(name)))
            .collect::<punchcut_model::Set<_>>()
    });
    files.into_iter().flatten().collect()
}

/// Reads the document at `path`, and its masters on all cores.
pub fn read(
    storage: Arc<dyn Storage>,
    path: &Path,
    missing: MissingMasters,
    warnings: &Diagnostics,
) -> Result<Family> {
    let bytes = storage.read(path).map_err(|error| read_fault(path, &error))?;
    let (designspace, lines) = xml::read(bytes.clone(), path, warnings, |root| {
        let lines: Vec<_> = root.nested("sources", "source").map(xml::Element::line).collect();
        (read::designspace(root), lines)
    })?;
    let mut masters = Map::default();
    for (source, line) in designspace.sources.iter().zip(lines) {
        masters.entry(&source.filename).or_insert(line);
    }
    let open = |(filename, line): (&String, usize)| -> Result<Option<(String, Arc<Font>)>> {
        if let Some(master) = find_master(&*storage, path, filename) {
            let font = crate::read(storage.clone(), &master, warnings)?;
            return Ok(Some((filename.clone(), Arc::new(font))));
        }
        let message = match filename.as_str() {
            "" => "the source has no filename".to_owned(),
            _ => format!("the source '{filename}' does not exist"),
        };
        let place = |report: Diagnostic| {
            report.file(path).line(line).help("the path starts from the designspace's folder")
        };
        match missing {
            MissingMasters::Fail => return Err(place(Diagnostic::error(message)).into()),
            MissingMasters::Warn => {
                warnings.push(place(Diagnostic::warning("missing-source", message)))
            }
        }
        Ok(None)
    };
    let fonts: Vec<_> = Vec::from_iter(masters).into_par_iter().map(open).collect();
    let mut family = Family::default();
    family.fonts = collect_all(fonts)?.into_iter().flatten().collect();
    family.path = Some(path.to_owned());
    family.designspace = designspace;
    family.origin = Origin::new(DesignspaceOrigin { storage, path: path.to_owned(), bytes });
    Ok(family)
}

/// Reads a document without its masters.
pub fn read_document(bytes: Vec<u8>, path: &Path, warnings: &Diagnostics) -> Result<Designspace> {
    xml::read(bytes, path, warnings, read::designspace)
}

/// Where the document at `document` means by `filename`.
fn master_path(document: &Path, filename: &str) -> PathBuf {
    document.with_file_name("").join(filename.replace('\\', "/")).components().collect()
}

fn find_master(storage: &dyn Storage, document: &Path, filename: &str) -> Option<PathBuf> {
    let spellings = [filename.to_owned(), filename.nfc().collect(), filename.nfd().collect()];
    let mut paths =
        spellings.iter().filter(|name| !name.is_empty()).map(|name| master_path(document, name));
    paths.find(|path| storage.kind(path).is_some())
}
