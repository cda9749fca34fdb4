//! The part of a save that deals with layers, glyphs, data and images.

use std::any::Any;
use std::borrow::Cow;

use punchcut_model::{Diagnostic, Dict, Error, Glyph, Layer, Lazy, Map, Name, Result, Set, keys};
use rayon::prelude::*;

use super::files::Files;
use super::plan::{Change, Planner};
use super::read::{self, LayerOrigin};
use super::*;
use punchcut_storage::file_names::{self, FileNames};
use punchcut_storage::{Expect, Folder, is_inner_path};
use punchcut_xml::{Document, Element, Node, Style, Writer};

/// A file that was listed when a UFO was opened.
#[derive(Clone, Copy)]
struct Listed<'a> {
    files: &'a Files,
    index: usize,
}

impl<'a> Listed<'a> {
    /// The file that `slot` was read from, in any UFO.
    fn behind<T: Clone + 'static>(slot: &'a Lazy<T>) -> Option<Self> {
        let (loader, index) = slot.source()?;
        Some(Self { files: (&**loader as &dyn Any).downcast_ref()?, index })
    }

    fn all(files: Option<&'a Files>) -> Map<&'a str, Self> {
        let each = |files: &'a Files| {
            let stored = files.files.iter().enumerate();
            stored.map(move |(index, file)| (file.key.as_str(), Self { files, index }))
        };
        files.into_iter().flat_map(each).collect()
    }

    fn name(self) -> &'a Name {
        &self.files.files[self.index].file_name
    }

    /// Whether `slot` came from this file and still has the value that it had there.
    fn holds<T: Clone + PartialEq + 'static>(self, slot: &Lazy<T>) -> bool {
        let is_source =
            |other: Listed<'_>| std::ptr::eq(self.files, other.files) && self.index == other.index;
        Listed::behind(slot).is_some_and(is_source)
            && (slot.is_untouched() || slot.original() == Some(slot.get()))
    }
}

impl<'a> Planner<'a> {
    fn files(&self, folder: &str) -> Option<&'a Files> {
        self.origin?.files.get(folder).map(|files| &**files)
    }

    /// Replaces or removes a listed file.
    fn change(&mut self, folder: &str, file: Listed<'_>, bytes: Option<Vec<u8>>) {
        let stored = &file.files.files[file.index];
        let earlier = file.files.read(file.index).ok();
        if self.is_in_place && earlier.is_some() && earlier == bytes {
            return;
        }
        let expect = stored.seen.get().map_or(Expect::Anything, |&seen| Expect::Content(seen));
        let name = format!("{folder}/{}", file.files.folder.spelling(file.name()));
        self.changes.insert(name, Change { bytes, expect });
    }

    fn add(&mut self, folder: &str, name: &str, bytes: Vec<u8>) {
        self.changes.insert(
            format!("{folder}/{name}"),
            Change { bytes: Some(bytes), expect: Expect::Absent },
        );
    }

    /// Whether nothing needs writing. A copy, or a save that overwrites, must hold what was read,
    /// whatever the disk holds now.
    fn keeps<T: Clone + PartialEq + 'static>(
        &self,
        file: Option<Listed<'_>>,
        slot: &Lazy<T>,
    ) -> bool {
        let leaves_disk_alone = self.is_in_place && !self.overwrites;
        file.is_some_and(|file| {
            file.holds(slot) && (leaves_disk_alone || !file.files.has_changed(file.index))
        })
    }

    pub(super) fn attachments(&mut self, folder: &str, slots: &Map<String, Lazy<Vec<u8>>>) {
        let mut listed = Listed::all(self.files(folder));
        for (name, slot) in slots {
            let file = listed.swap_remove(name.as_str());
            if self.keeps(file, slot) {
                continue;
            }
            if !is_inner_path(name) || (folder == IMAGES && name.contains(['/', '\\'])) {
                let fault =
                    Diagnostic::error(format!("the name '{name}' does not stay inside '{folder}'"));
                self.faults.push(fault.file(self.path).help("use a plain file name"));
                continue;
            }
            if let (IMAGES, Ok(bytes), None) =
                (folder, slot.get(), slot.original().filter(|was| *was == slot.get()))
            {
                self.refuse(IMAGES, validity::image(name, bytes));
            }
            match (slot.get(), file) {
                (Ok(bytes), Some(file)) => self.change(folder, file, Some(bytes.to_vec())),
                (Ok(_), None) if self.is_alias(folder, name, slots) => {
                    let problem = format!("this disk takes '{name}' for another of these files");
                    self.faults.push(Diagnostic::error(problem).file(self.path.join(folder)));
                }
                (Ok(bytes), None) => self.add(folder, name, bytes.to_vec()),
                (Err(error), _) => self.faults.extend(error),
            }
        }
        listed.into_values().for_each(|file| self.change(folder, file, None));
    }

    /// Whether a new file would land on one that stays, on a disk that ignores case.
    fn is_alias(&self, folder: &str, name: &str, slots: &Map<String, Lazy<Vec<u8>>>) -> bool {
        let Some(files) = self.files(folder).filter(|_| self.is_in_place) else { return false };
        let is_alike = |other: &String| file_names::folded(other) == file_names::folded(name);
        files.folder.storage.kind(&files.folder.path.join(name)).is_some()
            && slots.keys().any(|other| other != name && is_alike(other))
    }

    pub(super) fn layers(&mut self) {
        let mut names = Set::default();
        for layer in &self.font.layers {
            if layer.name.is_empty() || !names.insert(&layer.name) {
                let problem =
                    format!("each layer needs a name of its own, unlike '{}'", layer.name);
                self.refuse(LAYER_CONTENTS, [problem]);
            }
        }
        let listed = self.layer_folders();
        for (layer, folder) in &listed {
            self.layer(layer, folder);
        }
        let in_use: Set<_> =
            listed.iter().map(|(_, folder)| folder.as_str()).chain([DATA, IMAGES]).collect();
        let earlier = self.origin.into_iter().flat_map(|origin| &origin.files);
        for (folder, files) in earlier.filter(|(folder, _)| !in_use.contains(folder.as_str())) {
            Listed::all(Some(files)).into_values().for_each(|file| self.change(folder, file, None));
            self.set(&format!("{folder}/{CONTENTS}"), None);
            self.set(&format!("{folder}/{LAYER_INFO}"), None);
        }
        if self.version < UfoVersion::V3 {
            return self.set(LAYER_CONTENTS, None);
        }
        let is_implied = matches!(&listed[..], [(layer, _)] if layer.name == keys::DEFAULT_LAYER)
            && self.earlier(LAYER_CONTENTS).is_none()
            && self.origin.is_some_and(|origin| origin.version == UfoVersion::V3);
        if !is_implied {
            let spelled = |folder: &Name| {
                self.origin.map_or(folder.to_string(), |o| o.folder.spelling(folder))
            };
            let written = self.reread(LAYER_CONTENTS, read::layer_contents);
            let written: Map<_, _> =
                written.into_iter().map(|(_, folder)| (spelled(&folder), folder)).collect();
            let entry = |(layer, folder): &(&Layer, String)| {
                Node::strings([
                    layer.name.as_str(),
                    written.get(folder).map_or(folder, |name| name),
                ])
            };
            let read = |root: Element<'_>| {
                Node::array(
                    read::layer_contents(root)
                        .into_iter()
                        .map(|(name, folder)| Node::strings([name, folder])),
                )
            };
            self.plist(LAYER_CONTENTS, Node::array(listed.iter().map(entry)), &read);
        }
    }

    /// The layers to save, and their folders. A layer keeps its folder even when it is renamed.
    fn layer_folders(&mut self) -> Vec<(&'a Layer, String)> {
        let font = self.font;
        let mut free: Map<_, _> =
            self.reread(LAYER_CONTENTS, read::layer_contents).into_iter().collect();
        free.retain(|_, folder| folder != DEFAULT_GLYPHS);
        if let Some(origin) = self.origin {
            free.values_mut().for_each(|folder| *folder = origin.folder.spelling(folder).into());
        }
        let by_name: Vec<_> =
            font.layers.iter().map(|layer| free.swap_remove(&layer.name)).collect();
        let mut free: Set<_> = free.into_values().collect();
        let mut names = names_in(self.origin.map(|origin| &origin.folder));
        let mut listed = Vec::new();
        for (index, (layer, by_name)) in font.layers.iter().zip(by_name).enumerate() {
            if index == font.default_layer_index {
                listed.push((layer, DEFAULT_GLYPHS.to_owned()));
            } else if self.version < UfoVersion::V3 {
                self.lose(&format!("the layer '{}'", layer.name));
            } else if layer.name == keys::DEFAULT_LAYER {
                let message = format!("only the default layer may be called '{}'", layer.name);
                self.faults
                    .push(Diagnostic::error(message).file(self.path).help("rename the layer"));
            } else {
                let by_origin = || free.swap_take(layer.origin.get::<LayerOrigin>()?.0.as_str());
                let kept = by_name.or_else(by_origin).map(String::from);
                listed
                    .push((layer, kept.unwrap_or_else(|| names.claim("glyphs.", &layer.name, ""))));
            }
        }
        listed
    }

    fn layer(&mut self, layer: &Layer, folder: &str) {
        let files = self.files(folder);
        let mut listed = Listed::all(files);
        let mut users = Map::<&str, usize>::default();
        listed.values().for_each(|file| *users.entry(file.name()).or_default() += 1);
        let (mut contents, mut edited) = (Map::default(), Vec::new());
        for (name, slot) in &layer.glyphs {
            let mut file = listed.swap_remove(name.as_str());
            let is_shared = file.is_some_and(|file| users[file.name().as_str()] > 1);
            if !self.keeps(file, slot) || self.changes_version() {
                // Writing to a file that two glyphs share would change both.
                if let Some(shared) = file.take_if(|file| is_shared && !file.holds(slot)) {
                    users[shared.name().as_str()] -= 1;
                }
                edited.push((name, slot, file));
            }
            contents.extend(file.map(|file| (name.clone(), file.name().clone())));
        }
        let style = if edited.is_empty() { Style::default() } else { self.glif_style() };
        let write = |&(name, slot, file): &_| self.glif(folder, name, slot, file, &style);
        let written: Vec<_> = edited.par_iter().map(write).collect();
        let mut names = None;
        for ((name, _, file), bytes) in edited.into_iter().zip(written) {
            match (bytes, file) {
                (Err(error), _) => self.faults.extend(error.map(|fault| fault.glyph(name.clone()))),
                (Ok(bytes), Some(file)) => self.change(folder, file, Some(bytes)),
                (Ok(bytes), None) => {
                    let names = names.get_or_insert_with(|| glif_names(files));
                    let file_name = names.claim("", name, GLIF);
                    self.add(folder, &file_name, bytes);
                    contents.insert(name.clone(), file_name.into());
                }
            }
        }
        for file in listed.into_values() {
            users[file.name().as_str()] -= 1;
            if users[file.name().as_str()] == 0 {
                self.change(folder, file, None);
            }
        }
        self.layer_indexes(layer, folder, &contents, files.is_some());
    }

    fn layer_indexes(
        &mut self,
        layer: &Layer,
        folder: &str,
        contents: &Map<Name, Name>,
        existed: bool,
    ) {
        let node = |contents: &Map<Name, Name>| {
            Node::dict(contents.iter().map(|(name, file)| (name, Node::text("string", file))))
        };
        let name = format!("{folder}/{CONTENTS}");
        if !existed || !contents.is_empty() || self.earlier(&name).is_some() {
            self.plist(&name, node(contents), &|root| {
                node(&read::contents(root).into_iter().collect())
            });
        }
        let node = |(color, lib): (Option<Name>, Dict)| {
            let mut info = Dict::default();
            info.extend(color.map(|color| ("color".into(), color.as_str().into())));
            info.extend((!lib.is_empty()).then(|| ("lib".into(), lib.into())));
            Node::from(&info)
        };
        let name = format!("{folder}/{LAYER_INFO}");
        if layer.color != self.reread(&name, read::layer_info).0 {
            self.refuse(&name, validity::colour("the layer", layer.color.as_deref()));
        }
        let info = node((layer.color.clone(), layer.lib.clone()));
        let is_news = !info.children().is_empty()
            && (self.earlier(&name).is_none() || self.changes_version());
        if is_news && self.version < UfoVersion::V3 {
            self.lose("a layer's colour and lib");
            self.set(&name, None);
        } else if is_news || self.earlier(&name).is_some() {
            self.plist(&name, info, &|root| node(read::layer_info(root)));
        }
    }

    /// The style of the UFO's glyph files, for new ones.
    fn glif_style(&self) -> Style {
        let samples = self.files(DEFAULT_GLYPHS).into_iter().flat_map(|files| {
            files.files.iter().take(4).filter_map(|file| files.folder.read(&file.file_name).ok())
        });
        let document =
            samples.max_by_key(Vec::len).and_then(|bytes| Document::parse(bytes, self.path).ok());
        document.map(|document| Style::of(&document)).unwrap_or_default()
    }

    /// The glyph as it is to be written. Fails if an edit has made it invalid beyond repair.
    fn valid_glyph<'g>(&self, name: &Name, slot: &'g Lazy<Glyph>) -> Result<Cow<'g, Glyph>> {
        let original =
            slot.original().and_then(Result::ok).filter(|_| Listed::behind(slot).is_some());
        let mut glyph = Cow::Borrowed(&**slot.get()?);
        if validity::repeats_identifier(&glyph)
            && !original.is_some_and(|original| validity::repeats_identifier(original))
        {
            let message = "parts share an identifier, which is saved only on the first of them";
            let warning = Diagnostic::warning("repeated-identifier", message).file(self.path);
            self.warnings.push(warning.glyph(name.clone()));
            glyph = Cow::Owned(validity::with_distinct_identifiers(&glyph));
        }
        if original.is_none_or(|original| original.guidelines != glyph.guidelines) {
            glyph = validity::with_plain_guidelines(glyph);
        }
        let before = || original.map(|original| validity::glyph(original)).unwrap_or_default();
        let problems = validity::added(validity::glyph(&glyph), before);
        Error::check(problems.into_iter().filter_map(|problem| self.invalid(problem, self.path)))?;
        Ok(glyph)
    }

    fn glif(
        &self,
        folder: &str,
        name: &Name,
        slot: &Lazy<Glyph>,
        file: Option<Listed<'_>>,
        style: &Style,
    ) -> Result<Vec<u8>> {
        if name.is_empty() {
            return Err(Diagnostic::error("a glyph needs a name").file(self.path).into());
        }
        let glyph = &*self.valid_glyph(name, slot)?;
        let template = Listed::behind(slot).or(file);
        let earlier = template.and_then(|file| file.files.read(file.index).ok());
        let was_format_1 = earlier.clone().and_then(|bytes| Document::parse(bytes, self.path).ok());
        let was_format_1 = was_format_1.map(|document| glif::is_format_1(document.root()));
        let beyond = glif_nodes::beyond_format_1(glyph);
        let is_format_1 = match self.version {
            _ if file.is_some() && was_format_1 == Some(false) && !self.changes_version() => false,
            UfoVersion::V3 => {
                was_format_1 == Some(true) && beyond.is_none() && !self.changes_version()
            }
            _ => true,
        };
        match beyond.filter(|_| is_format_1).map(|what| self.loss(what).glyph(name.clone())) {
            Some(loss) if self.is_in_place => return Err(loss.into()),
            Some(loss) => self.warnings.push(loss),
            None => {}
        }
        // A file that has always disagreed with contents.plist about its name may go on doing so.
        let is_renamed = template.is_none_or(|file| file.files.files[file.index].key != *name);
        let read = |root: Element<'_>| {
            let stated = root.get_name("name").filter(|_| is_renamed).unwrap_or(name.clone());
            glif_nodes::glyph(&glif::glyph(root, name.clone()), &stated, glif::is_format_1(root))
        };
        let file_name = file
            .map_or_else(|| file_names::natural("", name, GLIF), |file| file.name().to_string());
        let file = &self.path.join(folder).join(file_name);
        let writer = Writer {
            file,
            read: &read,
            classify: glif_nodes::classify,
            style,
            warnings: self.warnings,
        };
        writer.write(earlier, &glif_nodes::glyph(glyph, name, is_format_1))
    }
}

const GLIF: &str = ".glif";

fn names_in(folder: Option<&Folder>) -> FileNames {
    let mut names = FileNames::default();
    for entry in folder.and_then(|folder| folder.list().ok()).unwrap_or_default() {
        names.reserve(&entry.name);
    }
    names
}

/// The names that a new glyph's file may not take.
fn glif_names(files: Option<&Files>) -> FileNames {
    let mut names = names_in(files.map(|files| &files.folder));
    for file in files.into_iter().flat_map(|files| &files.files) {
        names.reserve(&file.file_name);
    }
    names
}
