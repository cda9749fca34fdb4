//! A zip archive, seen as the folder that it holds.

use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Diagnostic, Map, Result, limits};
use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use super::{Entry, Expect, Fingerprint, Kind, Memory, Storage, is_inner_path, normalize};

/// The content of an archive's top folder, which appears at the archive's own path.
pub struct Archive {
    bytes: Arc<[u8]>,
    zip: ZipArchive<Cursor<Arc<[u8]>>>,
    /// The top folder's name with its slash, or nothing if the files are at the top.
    prefix: String,
    /// The names alone. Content is unpacked when it is read.
    tree: Memory,
    entries: Map<PathBuf, usize>,
}

impl Archive {
    /// Opens the archive `bytes`, whose top folder is the one that holds the file `marker`.
    pub fn open(bytes: Vec<u8>, path: &Path, marker: &str) -> Result<Self> {
        Self::index(bytes.into(), path, marker).map_err(|error| {
            Diagnostic::error(format!("cannot be unpacked: {error}")).file(path).into()
        })
    }

    fn index(bytes: Arc<[u8]>, path: &Path, marker: &str) -> io::Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes.clone()))?;
        let mut names = Vec::with_capacity(zip.len());
        let mut unpacked = 0u64;
        for index in 0..zip.len() {
            let file = zip.by_index_raw(index)?;
            unpacked = unpacked.saturating_add(file.size());
            names.push(entry_name(file.name_raw())?);
        }
        if unpacked > limits::UNPACKED_ZIP_BYTES {
            let limit = limits::UNPACKED_ZIP_BYTES >> 30;
            return Err(io::Error::other(format!("it holds more than {limit} GiB")));
        }
        let is_top = |prefix: &&str| prefix.find('/').map_or(0, |at| at + 1) == prefix.len();
        let mut tops: Vec<_> =
            names.iter().filter_map(|name| name.strip_suffix(marker)).filter(is_top).collect();
        tops.sort_by_key(|prefix| prefix.len());
        let prefix = match tops[..] {
            [prefix] | [prefix @ "", ..] => prefix.to_owned(),
            _ => return Err(io::Error::other(format!("it must hold one folder with a {marker}"))),
        };
        let (tree, mut entries) = (Memory::default(), Map::default());
        for (index, name) in names.iter().enumerate() {
            if let Some(inner) = name.strip_prefix(&prefix).filter(|_| !name.ends_with('/')) {
                tree.insert(path.join(inner), []);
                entries.insert(normalize(&path.join(inner)), index);
            }
        }
        Ok(Self { bytes, zip, prefix, tree, entries })
    }
}

fn entry_name(raw: &[u8]) -> io::Result<String> {
    let name = String::from_utf8_lossy(raw).replace('\\', "/");
    let name = name.trim_start_matches("./");
    if !name.is_empty() && !is_inner_path(name.trim_end_matches('/')) {
        return Err(io::Error::other(format!("the entry '{name}' does not stay inside it")));
    }
    if name.matches('/').count() > limits::NESTING_DEPTH {
        let limit = limits::NESTING_DEPTH;
        return Err(io::Error::other(format!("its folders are nested more than {limit} deep")));
    }
    Ok(name.to_owned())
}

impl Storage for Archive {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let index = *self.entries.get(&normalize(path)).ok_or(ErrorKind::NotFound)?;
        let mut zip = self.zip.clone();
        let file = zip.by_index(index)?;
        let size = file.size();
        let mut bytes = Vec::new();
        file.take(size + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > size {
            return Err(io::Error::other("it is larger than the archive declares"));
        }
        Ok(bytes)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        self.tree.list(path)
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        self.tree.kind(path)
    }
}

impl Archive {
    /// That the archive on disk is still the one that was opened.
    pub fn expectation(&self) -> Expect {
        Expect::Content(Fingerprint::of(&self.bytes))
    }

    /// This archive with files replaced, added or removed. Other entries are copied as they are.
    pub fn rewrite(
        &self,
        mut changes: Map<String, Option<Vec<u8>>>,
        path: &Path,
    ) -> Result<Vec<u8>> {
        if changes.is_empty() {
            return Ok(self.bytes.to_vec());
        }
        build(path, |writer| {
            let mut zip = self.zip.clone();
            writer.set_raw_comment(zip.comment().into())?;
            for index in 0..zip.len() {
                let file = zip.by_index_raw(index)?;
                let name = entry_name(file.name_raw())?;
                match name.strip_prefix(&self.prefix).and_then(|inner| changes.swap_remove(inner)) {
                    None => writer.raw_copy_file(file)?,
                    Some(None) => {}
                    Some(Some(bytes)) => add(writer, &name, &bytes, file.last_modified())?,
                }
            }
            changes.sort_keys();
            let mut added =
                changes.iter().filter_map(|(name, bytes)| Some((name, bytes.as_ref()?)));
            added.try_for_each(|(name, bytes)| {
                add(writer, &format!("{}{name}", self.prefix), bytes, None)
            })
        })
    }

    /// A new archive that holds `files` in the folder `top`.
    pub fn pack(top: &str, files: Map<String, Vec<u8>>, path: &Path) -> Result<Vec<u8>> {
        build(path, |writer| {
            files
                .iter()
                .try_for_each(|(name, bytes)| add(writer, &format!("{top}/{name}"), bytes, None))
        })
    }
}

type Writer = ZipWriter<Cursor<Vec<u8>>>;

fn build(path: &Path, fill: impl FnOnce(&mut Writer) -> io::Result<()>) -> Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let bytes = fill(&mut writer).and_then(|()| Ok(writer.finish()?.into_inner()));
    bytes.map_err(|error| Diagnostic::error(format!("cannot be packed: {error}")).file(path).into())
}

/// The clock never enters an archive, so that equal fonts give equal bytes.
fn add(writer: &mut Writer, name: &str, bytes: &[u8], time: Option<DateTime>) -> io::Result<()> {
    writer.start_file(
        name,
        SimpleFileOptions::default().last_modified_time(time.unwrap_or_default()),
    )?;
    writer.write_all(bytes)
}
