//! Single files of a source, for `punchcut.ufolib` and `punchcut.designspace`.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_formats::documents;
use punchcut_model::{Designspace, Dict, Groups, Kerning, Value, collect_all, info_schema};
use punchcut_storage::file_names;
use punchcut_storage::{self as storage, Archive, Folder, Kind};
use pyo3::prelude::*;

use crate::engine::{WARNINGS, alone, quick, warn};
use crate::family::ufo_version;
use crate::glyph::GlyphData;
use crate::plain::{Any, Plain};

type Bytes = Vec<u8>;

#[pyfunction]
pub fn read_plist(py: Python<'_>, bytes: Bytes, file: PathBuf) -> PyResult<Any<'_>> {
    alone(py, || documents::read_plist(bytes, &file, &WARNINGS))?.to_py(py)
}

#[pyfunction]
pub fn write_plist(value: &Any<'_>, earlier: Option<Bytes>, file: PathBuf) -> PyResult<Bytes> {
    let plist = Value::from_py(value)?;
    alone(value.py(), || documents::write_plist(&plist, earlier, &file, &WARNINGS))
}

/// The glyph, its major and minor format, and whether it has an advance.
#[pyfunction]
pub fn read_glif(
    py: Python<'_>,
    bytes: Bytes,
    file: PathBuf,
    is_strict: bool,
) -> PyResult<(GlyphData, (f64, f64), bool)> {
    let glif = quick(py, || documents::read_glif_file(bytes, &file, is_strict, &WARNINGS))?;
    Ok((glif.glyph.into(), glif.format, glif.has_advance))
}

#[pyfunction]
pub fn write_glif(
    py: Python<'_>,
    glyph: &GlyphData,
    is_format_1: bool,
    earlier: Option<Bytes>,
    file: PathBuf,
) -> PyResult<Bytes> {
    quick(py, || documents::write_glif(&glyph.0, is_format_1, earlier, &file, &WARNINGS))
}

#[pyfunction]
pub fn read_designspace(py: Python<'_>, bytes: Bytes, file: PathBuf) -> PyResult<Any<'_>> {
    let document = quick(py, || documents::read_designspace(bytes, &file, &WARNINGS))?;
    warn(py)?;
    document.to_py(py)
}

#[pyfunction]
pub fn write_designspace(
    fields: &Any<'_>,
    earlier: Option<Bytes>,
    file: PathBuf,
) -> PyResult<Bytes> {
    let document = Designspace::from_py(fields)?;
    let write = || documents::write_designspace(document, earlier.as_ref(), &file, &WARNINGS);
    quick(fields.py(), write)
}

/// Each key of font info, with the UFO version that first had it.
#[pyfunction]
pub fn info_keys() -> Vec<(&'static str, u8)> {
    info_schema::KEYS.iter().map(|entry| (entry.0, entry.1)).collect()
}

#[pyfunction]
pub fn info_problem(key: &str, value: &Any<'_>) -> PyResult<Option<String>> {
    match Value::from_py(value) {
        Ok(plist) => quick(value.py(), || Ok(info_schema::problem(key, &plist))),
        Err(error) => Ok(Some(format!("{key}: {}", error.value(value.py())))),
    }
}

/// Like [`info_problem`], with the faults that opening a source puts up with.
#[pyfunction]
pub fn strict_info_problem(key: &str, value: &Any<'_>) -> PyResult<Option<String>> {
    let plist = Value::from_py(value)?;
    quick(value.py(), || Ok(documents::info_problem(key, &plist)))
}

#[pyfunction]
pub fn colour_problem(owner: &str, colour: &str) -> Option<String> {
    documents::colour_problem(owner, colour)
}

/// Takes font info from the UFO `version` up to 3, or else down from 3 to it.
#[pyfunction]
pub fn convert_info<'py>(info: &Any<'py>, version: u8, up: bool) -> PyResult<Any<'py>> {
    let (entries, version) = (Dict::from_py(info)?, ufo_version(version).unwrap_or_default());
    let convert = || match up {
        true => Ok(documents::upgrade_info(entries, version)),
        false => Ok(documents::downgrade_info(&entries, version)),
    };
    quick(info.py(), convert)?.to_py(info.py())
}

/// The groups and kerning of UFO 1 or 2 as UFO 3 has them, and the old names by new name.
#[pyfunction]
pub fn upgrade_groups<'py>(
    groups: &Any<'py>,
    kerning: &Any<'py>,
    glyphs: std::collections::HashSet<String>,
) -> PyResult<Any<'py>> {
    let py = groups.py();
    let (mut groups, mut kerning) = (Groups::from_py(groups)?, Kerning::from_py(kerning)?);
    let is_glyph = |name: &str| glyphs.contains(name);
    let names = quick(py, || Ok(documents::upgrade_groups(&mut groups, &mut kerning, is_glyph)))?;
    (groups, kerning, names).to_py(py)
}

/// The file name for `name`, kept apart from those in `taken`.
#[pyfunction]
pub fn file_name(prefix: &str, name: &str, suffix: &str, taken: Vec<String>) -> String {
    let mut names = file_names::FileNames::default();
    for name in &taken {
        names.reserve(name);
    }
    names.claim(prefix, name, suffix)
}

#[pyfunction]
pub fn is_inner_path(name: &str) -> bool {
    storage::is_inner_path(name)
}

/// The files of a zipped UFO.
#[pyfunction]
pub fn unpack(py: Python<'_>, bytes: Bytes, file: PathBuf) -> PyResult<Vec<(String, Bytes)>> {
    alone(py, || {
        let folder = Folder::new(Arc::new(Archive::open(bytes, &file, "metainfo.plist")?), &file);
        let files = folder.walk()?.into_iter().filter(|entry| entry.kind == Kind::File);
        collect_all(files.map(|entry| folder.read(&entry.name).map(|bytes| (entry.name, bytes))))
    })
}

#[pyfunction]
pub fn pack(py: Python<'_>, files: Vec<(String, Bytes)>, file: PathBuf) -> PyResult<Bytes> {
    let top = format!("{}.ufo", file.file_stem().unwrap_or_default().to_string_lossy());
    alone(py, || Archive::pack(&top, files.into_iter().collect(), &file))
}
