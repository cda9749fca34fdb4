//! Finds what to build in a folder.

use std::path::{Path, PathBuf};

use punchcut_formats::SOURCE_EXTENSIONS;
use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_storage::{Disk, Kind, Storage, extension, normalize, read_fault};

use crate::config::{Config, is_config};

/// The folders in which projects keep their sources, in lower case.
const SOURCE_FOLDERS: [&str; 3] = ["sources", "source", "src"];

/// What a path given to `build` stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Buildable {
    Config(PathBuf),
    Source(PathBuf),
}

fn is_yaml(path: &Path) -> bool {
    matches!(extension(path).as_str(), "yaml" | "yml")
}

/// The file at `path`, or for a folder its one config, or else its one source.
pub fn find_buildable(path: &Path) -> Result<Buildable> {
    let disk = Disk::default();
    let is_folder = disk.kind(path) == Some(Kind::Folder);
    if !is_folder && is_yaml(path) {
        return Ok(Buildable::Config(path.to_owned()));
    }
    let is_source = SOURCE_EXTENSIONS.contains(&extension(path).as_str())
        || disk.kind(&path.join("metainfo.plist")).is_some();
    if !is_folder || is_source {
        return Ok(Buildable::Source(path.to_owned()));
    }
    let files = candidates(&disk, path)?;
    let mut configs = files.clone();
    configs.retain(|file| is_yaml(file) && is_config(&disk, file));
    if !configs.is_empty() {
        return only(configs, path, "configs").map(Buildable::Config);
    }
    let of_kinds = |kinds: &[&str]| -> Vec<PathBuf> {
        files.iter().filter(|file| kinds.contains(&extension(file).as_str())).cloned().collect()
    };
    let mut sources = of_kinds(&["glyphs", "glyphspackage", "designspace"]);
    // The UFOs beside a designspace are its masters.
    if of_kinds(&["designspace"]).is_empty() {
        sources.extend(of_kinds(&["ufo", "ufoz"]));
    }
    if sources.is_empty() {
        let fault = Diagnostic::error("this folder has no config.yaml and no font source");
        let help = "give a config.yaml, .ufo, .ufoz, .designspace, .glyphs or .glyphspackage";
        return Err(fault.file(path).help(help).into());
    }
    only(sources, path, "sources").map(Buildable::Source)
}

/// The source that `path` is, or the only one in a folder or a config.
pub fn find_source(path: &Path) -> Result<PathBuf> {
    match find_buildable(path)? {
        Buildable::Source(source) => Ok(source),
        Buildable::Config(config) => {
            // What the config asks of a release has no bearing on its sources.
            let read = Config::read(&Disk::default(), &config, None, &Diagnostics::new())?;
            only(read.sources.into_iter().map(|(source, _)| source).collect(), &config, "sources")
        }
    }
}

/// What is in a folder and in its source folders.
fn candidates(disk: &Disk, folder: &Path) -> Result<Vec<PathBuf>> {
    let list = |folder: &Path| disk.list(folder).map_err(|error| read_fault(folder, &error));
    let mut found = Vec::new();
    for entry in list(folder)? {
        let path = folder.join(&entry.name);
        if entry.kind == Kind::Folder && SOURCE_FOLDERS.contains(&&*entry.name.to_lowercase()) {
            found.extend(list(&path)?.iter().map(|inner| path.join(&inner.name)));
        } else {
            found.push(path);
        }
    }
    // macOS leaves hidden twins on some disks, and Glyphs leaves autosaved copies.
    found.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && !name.contains("(Autosaved)")
    });
    Ok(found.iter().map(|path| normalize(path)).collect())
}

fn only(mut found: Vec<PathBuf>, folder: &Path, kinds: &str) -> Result<PathBuf> {
    if found.len() == 1 {
        return Ok(found.remove(0));
    }
    let names: Vec<_> = found.iter().map(|path| path.display().to_string()).collect();
    let holder = if is_yaml(folder) { "config" } else { "folder" };
    let fault = Diagnostic::error(format!("this {holder} has {} {kinds}", found.len()));
    Err(fault.file(folder).help(format!("give one of them: {}", names.join(", "))).into())
}
