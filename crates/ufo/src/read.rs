//! Opens a UFO: its property lists at once, and everything else on first use.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{
    Diagnostic, Diagnostics, Dict, Error, Font, Groups, Kerning, Layer, Map, Name, Origin, Result,
    Set, Value, collect_all, info_schema, keys,
};
use rayon::prelude::*;

use super::files::{Files, shared};
use super::*;
use punchcut_storage::{Archive, Folder, Kind, Storage, is_inner_path, is_staged, read_fault};
use punchcut_xml::{self as xml, Element};
use punchcut_xml::{plist, text};

/// A UFO as it was read.
pub(super) struct UfoOrigin {
    /// Where the UFO or its archive is.
    pub storage: Arc<dyn Storage>,
    pub archive: Option<Arc<Archive>>,
    pub folder: Folder,
    pub version: UfoVersion,
    /// The content of each file that is read on opening, by its path in the UFO.
    pub indexes: Map<String, Arc<Vec<u8>>>,
    /// The lazy files, by folder: each layer's, `data` and `images`.
    pub files: Map<String, Arc<Files>>,
    pub old_group_names: legacy_groups::OldNames,
}

/// The folder that a layer was read from.
pub(super) struct LayerOrigin(pub String);

/// Reads the `.ufo` folder or `.ufoz` archive at `path`.
pub fn read(storage: Arc<dyn Storage>, path: &Path, warnings: &Diagnostics) -> Result<Font> {
    punchcut_storage::recover(&storage, path, warnings)?;
    let archive = match storage.kind(path) {
        Some(Kind::Folder) => None,
        _ => {
            let bytes = storage.read(path).map_err(|error| read_fault(path, &error))?;
            Some(Arc::new(Archive::open(bytes, path, METAINFO)?))
        }
    };
    let content = archive.clone().map_or(storage.clone(), |archive| archive as Arc<dyn Storage>);
    let folder = Folder::new(content, path);
    let mut reader = Reader { folder: &folder, warnings, indexes: Default::default() };
    let version = reader.version()?;
    let (mut font, files) = reader.font(version)?;
    let indexes = std::mem::take(reader.indexes.get_mut().unwrap_or_else(|e| e.into_inner()));
    let mut old_group_names = Map::default();
    if version < UfoVersion::V3 {
        let is_glyph = |name: &str| font.layers[0].contains(name);
        old_group_names = legacy_groups::upgrade(&mut font.groups, &mut font.kerning, is_glyph);
    }
    font.path = Some(path.to_owned());
    font.features.file = Some(path.join(FEATURES));
    font.features.include_dir = Some(match path.file_name() {
        Some(_) => path.parent().unwrap_or(path).to_owned(),
        None => path.join(".."),
    });
    font.origin = Origin::new(UfoOrigin {
        storage,
        archive,
        folder,
        version,
        indexes,
        files,
        old_group_names,
    });
    Ok(font)
}

struct Reader<'a> {
    folder: &'a Folder,
    warnings: &'a Diagnostics,
    indexes: std::sync::Mutex<Map<String, Arc<Vec<u8>>>>,
}

/// Keeps the faults of `result`, so that the other files are still read.
fn or_note<T: Default>(result: Result<T>, faults: &mut Vec<Diagnostic>) -> T {
    result.map_err(|error| faults.extend(error)).unwrap_or_default()
}

impl Reader<'_> {
    fn font(&self, version: UfoVersion) -> Result<(Font, Map<String, Arc<Files>>)> {
        let ((kerning, groups), (layers, lib)) = rayon::join(
            || (self.optional(KERNING, kerning), self.optional(GROUPS, groups)),
            || rayon::join(|| self.layers(version), || self.optional(LIB, plist::top_dict)),
        );
        let mut faults = Vec::new();
        let mut font = Font::default();
        font.info =
            or_note(self.optional(FONTINFO, |root| info(root, version)), &mut faults).into();
        font.groups = or_note(groups, &mut faults);
        font.kerning = or_note(kerning, &mut faults);
        font.lib = or_note(lib, &mut faults);
        font.features.text = or_note(self.features(), &mut faults);
        let layers = or_note(layers, &mut faults);
        Error::check(faults)?;

        let mut files = Map::default();
        font.layers.clear();
        for (folder_name, layer, glyphs) in layers {
            font.layers.push(layer);
            files.insert(folder_name, glyphs);
        }
        font.default_layer_index = files.get_index_of(DEFAULT_GLYPHS).unwrap_or(0);
        for (name, slots) in [(DATA, &mut font.data), (IMAGES, &mut font.images)] {
            let attachments = self.attachments(name)?;
            *slots = attachments.slots();
            files.insert(name.to_owned(), attachments);
        }
        Ok((font, files))
    }

    fn bytes(&self, name: &str) -> Result<Option<Vec<u8>>> {
        let bytes = self.folder.read_optional(name)?;
        if let Some(bytes) = bytes.as_deref().map(shared) {
            self.indexes.lock().unwrap_or_else(|e| e.into_inner()).insert(name.to_owned(), bytes);
        }
        Ok(bytes)
    }

    fn plist<T>(&self, name: &str, reader: impl FnOnce(Element<'_>) -> T) -> Result<Option<T>> {
        let parse = |bytes| xml::read(bytes, &self.folder.path.join(name), self.warnings, reader);
        self.bytes(name)?.map(parse).transpose()
    }

    fn optional<T: Default>(&self, name: &str, reader: impl FnOnce(Element<'_>) -> T) -> Result<T> {
        self.plist(name, reader).map(Option::unwrap_or_default)
    }

    fn version(&self) -> Result<UfoVersion> {
        self.plist(METAINFO, version)?.ok_or_else(|| {
            let fault = Diagnostic::error(format!("this is not a UFO: it has no {METAINFO}"));
            fault.file(&self.folder.path).into()
        })
    }

    fn features(&self) -> Result<String> {
        let Some(bytes) = self.bytes(FEATURES)? else { return Ok(String::new()) };
        let text = text::decode(bytes.clone()).map(|(text, _)| text).unwrap_or_else(|error| {
            let mut warning = Diagnostic::warning(
                "legacy-encoding",
                "the text is not valid UTF-8, and is read as Windows-1252",
            );
            warning.place.line = error.diagnostics()[0].place.line;
            let file = self.folder.path.join(FEATURES);
            self.warnings.push(warning.file(file).help("save the file as UTF-8"));
            text::decode_western(&bytes)
        });
        Ok(text::unix_line_ends(&text).into_owned())
    }

    fn layers(&self, version: UfoVersion) -> Result<Vec<(String, Layer, Arc<Files>)>> {
        let listed = match version {
            UfoVersion::V3 => self.plist(LAYER_CONTENTS, layer_contents)?,
            _ => None,
        };
        let is_listed = listed.is_some();
        let listed =
            listed.unwrap_or_else(|| vec![(keys::DEFAULT_LAYER.into(), DEFAULT_GLYPHS.into())]);
        let layers =
            listed.into_par_iter().map(|(name, folder)| self.layer(name, &folder, is_listed));
        collect_all(layers.collect::<Vec<_>>())
    }

    fn layer(
        &self,
        name: Name,
        folder_name: &str,
        is_listed: bool,
    ) -> Result<(String, Layer, Arc<Files>)> {
        let folder = self.folder.folder(folder_name)?;
        let folder_name = self.folder.spelling(folder_name);
        let names = match self.plist(&format!("{folder_name}/{CONTENTS}"), contents)? {
            Some(names) => names,
            None if !is_listed && folder.storage.kind(&folder.path).is_none() => Vec::new(),
            None => {
                let fault = Diagnostic::error(format!("the layer '{name}' has no {CONTENTS}"));
                return Err(fault.file(&folder.path).into());
            }
        };
        let files = Files::new(folder, names, self.warnings);
        let mut layer = Layer::new(name);
        (layer.color, layer.lib) =
            self.optional(&format!("{folder_name}/{LAYER_INFO}"), layer_info)?;
        layer.glyphs = files.slots();
        layer.origin = Origin::new(LayerOrigin(folder_name.clone()));
        Ok((folder_name, layer, files))
    }

    /// The files under `data` or `images`. A link that leaves the UFO is not one of them.
    fn attachments(&self, name: &str) -> Result<Arc<Files>> {
        let folder = self.folder.folder(name)?;
        let is_inside = |path: &Path| {
            self.folder.holds(path) || {
                let message = "this link leads outside the UFO, and is not followed";
                self.warnings.push(Diagnostic::warning("outside-link", message).file(path));
                false
            }
        };
        let entries = match folder.storage.kind(&folder.path) {
            Some(Kind::Folder) if is_inside(&folder.path) => match name {
                DATA => folder.walk()?,
                _ => {
                    folder.list()?.into_iter().filter(|file| !file.name.starts_with('.')).collect()
                }
            },
            _ => Vec::new(),
        };
        let names = entries
            .into_iter()
            .filter(|entry| entry.kind == Kind::File && !is_staged(&entry.name))
            .filter(|entry| !entry.is_link || is_inside(&folder.path.join(&entry.name)))
            .map(|entry| (Name::new(&entry.name), Name::new(&entry.name)))
            .collect();
        Ok(Files::new(folder, names, self.warnings))
    }
}

fn version(root: Element<'_>) -> UfoVersion {
    let found = plist::top_entries(root).find(|(key, _)| key == "formatVersion");
    let Some((_, element)) = found else {
        root.fault("there is no formatVersion");
        return UfoVersion::V3;
    };
    match plist::number(element) {
        1.0 => UfoVersion::V1,
        2.0 => UfoVersion::V2,
        3.0 => UfoVersion::V3,
        other => {
            element
                .fault(format!("UFO {other} is not supported: the known versions are 1, 2 and 3"));
            UfoVersion::V3
        }
    }
}

pub(super) fn info(root: Element<'_>, version: UfoVersion) -> Dict {
    let entry = |(key, element): (std::borrow::Cow<'_, str>, Element<'_>)| {
        let (key, value) = legacy_info::upgrade(version, &key, plist::value(element))?;
        if let Some(problem) = info_schema::problem(&key, &value) {
            element.report(Diagnostic::warning("invalid-font-info", problem));
        }
        Some((key, value))
    };
    plist::top_entries(root).filter_map(entry).collect()
}

pub(super) fn groups(root: Element<'_>) -> Groups {
    let mut groups = Groups::default();
    for (name, members) in plist::top_entries(root) {
        let members = plist::items(members).map(|member| Name::new(plist::string(member)));
        let members =
            if name.starts_with(keys::KERN1_PREFIX) || name.starts_with(keys::KERN2_PREFIX) {
                members.collect::<Set<_>>().into_iter().collect()
            } else {
                members.collect()
            };
        groups.insert(name.into(), members);
    }
    groups
}

pub(super) fn kerning(root: Element<'_>) -> Kerning {
    let mut kerning =
        Kerning::with_capacity_and_hasher(root.descendant_count() / 2, <_>::default());
    // Group names are too long to be stored inline, so each is allocated once and shared.
    let mut names = Set::<Name>::default();
    for (first, seconds) in plist::top_entries(root) {
        let first = Name::new(first);
        for (second, value) in plist::entries(seconds) {
            let known = names.get_index_of(&*second);
            let index = known.unwrap_or_else(|| names.insert_full(second.into()).0);
            kerning.insert((first.clone(), names[index].clone()), plist::number(value));
        }
    }
    kerning
}

/// Each layer's name and folder.
pub(super) fn layer_contents(root: Element<'_>) -> Vec<(Name, Name)> {
    let (mut names, mut folders) = (Set::default(), Set::default());
    for entry in plist::content(root).into_iter().flat_map(plist::items) {
        let parts: Vec<_> =
            plist::items(entry).map(|part| Name::new(plist::string(part))).collect();
        match &parts[..] {
            [_, folder] if !is_inner_path(folder) || [DATA, IMAGES].contains(&folder.as_str()) => {
                entry.fault(format!("'{folder}' is not a layer folder inside the UFO"));
            }
            [name, folder] if names.contains(name) || folders.contains(folder) => {
                entry.fault(format!("the layer '{name}' or its folder '{folder}' is listed twice"));
            }
            [name, folder] => drop((names.insert(name.clone()), folders.insert(folder.clone()))),
            _ => entry.fault("a layer is listed as its name and its folder"),
        }
    }
    if !folders.contains(DEFAULT_GLYPHS) {
        root.fault(format!(
            "no layer uses the folder '{DEFAULT_GLYPHS}', so there is no default layer"
        ));
    }
    names.into_iter().zip(folders).collect()
}

/// Each glyph's name and file.
pub(super) fn contents(root: Element<'_>) -> Vec<(Name, Name)> {
    let mut names = Vec::with_capacity(root.descendant_count() / 2);
    for (name, element) in plist::top_entries(root) {
        let file = plist::string(element);
        if !is_inner_path(&file) {
            let message = format!("the file name '{file}' does not stay inside the layer's folder");
            element.report(Diagnostic::error(message).glyph(&*name).help("use a plain file name"));
        }
        names.push((name.into(), file.into()));
    }
    names
}

/// The layer's colour and lib.
pub(super) fn layer_info(root: Element<'_>) -> (Option<Name>, Dict) {
    let mut info = plist::top_dict(root);
    let color = info.get("color").and_then(Value::as_str).map(Name::new);
    match info.swap_remove("lib") {
        Some(Value::Dict(lib)) => (color, lib),
        _ => (color, Dict::default()),
    }
}
