//! Works out which files of a UFO differ from a font, and what each should hold.

use std::path::Path;

use punchcut_model::{
    Diagnostic, Diagnostics, Dict, Font, Groups, Kerning, Map, Name, Result, Set, Value, keys,
};

use super::read::{self, UfoOrigin};
use super::*;
use punchcut_storage::{Expect, Fingerprint};
use punchcut_xml::align::align;
use punchcut_xml::plist;
use punchcut_xml::text::{self, Encoding};
use punchcut_xml::{Document, Element, Node, Style, Writer};

/// New content for a file, or none if it is to go.
pub(super) struct Change {
    pub bytes: Option<Vec<u8>>,
    pub expect: Expect,
}

/// Changes by path in the UFO.
pub(super) type Changes = Map<String, Change>;

pub(super) struct Planner<'a> {
    pub font: &'a Font,
    pub origin: Option<&'a UfoOrigin>,
    /// Where the UFO will be.
    pub path: &'a Path,
    pub version: UfoVersion,
    /// Whether the changes go to the UFO that was read, and not to a copy of it.
    pub is_in_place: bool,
    /// Whether what others have saved there meanwhile is to be replaced.
    pub overwrites: bool,
    pub unchecked: bool,
    pub warnings: &'a Diagnostics,
    pub changes: Changes,
    pub faults: Vec<Diagnostic>,
}

impl Planner<'_> {
    pub fn plan(mut self) -> Result<Changes> {
        let font = self.font;
        self.metainfo();
        self.info();
        self.groups_and_kerning();
        let before = || validity::lib(&self.reread(LIB, plist::top_dict));
        self.refuse(LIB, validity::added(validity::lib(&font.lib), before));
        self.dictionary(LIB, (&font.lib).into(), &|root| (&plist::top_dict(root)).into());
        self.features();
        self.layers();
        self.attachments(DATA, &font.data);
        self.images();
        punchcut_model::Error::check(self.faults).map(|()| self.changes)
    }

    /// The error for a value that the specification forbids, unless that is only to be warned of.
    pub fn invalid(&self, problem: String, file: &Path) -> Option<Diagnostic> {
        let help = "correct it, since other tools would refuse the file";
        if self.unchecked {
            self.warnings.push(Diagnostic::warning("invalid-value", problem).file(file).help(help));
            return None;
        }
        Some(Diagnostic::error(format!("cannot be saved: {problem}")).file(file).help(help))
    }

    pub fn refuse(&mut self, file: &str, problems: impl IntoIterator<Item = String>) {
        for problem in problems {
            self.faults.extend(self.invalid(problem, &self.path.join(file)));
        }
    }

    pub fn changes_version(&self) -> bool {
        self.origin.is_some_and(|origin| origin.version != self.version)
    }

    /// Reports what this UFO version cannot hold. That is an error unless the original survives.
    pub fn loss(&self, what: &str) -> Diagnostic {
        let message = format!("UFO {} cannot hold {what}", self.version as u8);
        let report = match self.is_in_place {
            true => Diagnostic::error(message).help("save as UFO 3, or under a new name"),
            false => Diagnostic::warning("lost-in-older-ufo", message + ", so the copy lacks it"),
        };
        report.file(self.path)
    }

    pub fn lose(&mut self, what: &str) {
        match self.is_in_place {
            true => self.faults.push(self.loss(what)),
            false => self.warnings.push(self.loss(what)),
        }
    }

    /// The content of a file that was read on opening.
    pub fn earlier(&self, name: &str) -> Option<&Vec<u8>> {
        self.origin?.indexes.get(name).map(|bytes| &**bytes)
    }

    /// What `reader` makes of a file that was read on opening.
    pub fn reread<T: Default>(&self, name: &str, reader: impl FnOnce(Element<'_>) -> T) -> T {
        let document =
            self.earlier(name).and_then(|bytes| Document::parse(bytes.clone(), self.path).ok());
        document.map(|document| reader(document.root())).unwrap_or_default()
    }

    /// Sets or removes a file that is read on opening.
    pub fn set(&mut self, name: &str, bytes: Option<Vec<u8>>) {
        let earlier = self.earlier(name);
        if earlier != bytes.as_ref() {
            let expect =
                earlier.map_or(Expect::Absent, |bytes| Expect::Content(Fingerprint::of(bytes)));
            self.changes.insert(name.to_owned(), Change { bytes, expect });
        }
    }

    /// Makes the property list `name` hold `content`. `read` gives what such a file holds.
    pub fn plist(
        &mut self,
        name: &str,
        content: Node,
        read: &(dyn Fn(Element<'_>) -> Node + Sync),
    ) {
        let writer = Writer {
            file: &self.path.join(name),
            read: &|root| Node::plist(read(root)),
            classify: |_, _| None,
            style: &self.reread(METAINFO, |root| Style::of(root.document())),
            warnings: self.warnings,
        };
        match writer.write(self.earlier(name).cloned(), &Node::plist(content)) {
            Ok(bytes) => self.set(name, Some(bytes)),
            Err(error) => self.faults.extend(error),
        }
    }

    /// Like [`plist`](Self::plist), for a file that is not needed when it is empty.
    fn dictionary(
        &mut self,
        name: &str,
        content: Node,
        read: &(dyn Fn(Element<'_>) -> Node + Sync),
    ) {
        if !content.children().is_empty() {
            self.plist(name, content, read);
        } else if self.reread(name, |root| !read(root).children().is_empty()) {
            self.set(name, None);
        }
    }

    fn images(&mut self) {
        let font = self.font;
        let is_becoming_old =
            self.version < UfoVersion::V3 && (self.origin.is_none() || self.changes_version());
        if is_becoming_old && !font.images.is_empty() {
            self.lose("images");
            return self.attachments(IMAGES, &Map::default());
        }
        self.attachments(IMAGES, &font.images);
    }

    fn metainfo(&mut self) {
        if self.origin.is_some() && !self.changes_version() {
            return;
        }
        let mut metainfo = self.reread(METAINFO, plist::top_dict);
        metainfo.entry("creator".into()).or_insert("org.punchcut".into());
        metainfo.insert("formatVersion".into(), Value::Integer(self.version as i64));
        metainfo.shift_remove("formatVersionMinor");
        self.plist(METAINFO, (&metainfo).into(), &|root| (&plist::top_dict(root)).into());
    }

    fn info(&mut self) {
        let (version, changes_version) = (self.version, self.changes_version());
        let earlier = self.reread(FONTINFO, |root| read::info(root, version));
        let mut entries = Dict::default();
        let read_as = self.origin.map_or(version, |origin| origin.version);
        let stored = self.reread(FONTINFO, |root| read::info(root, read_as));
        for (key, value) in self.font.info.entries() {
            match validity::info_entry(key, value).filter(|_| stored.get(key) != Some(value)) {
                Some(problem) if self.origin.is_some() || self.unchecked => {
                    self.refuse(FONTINFO, [problem])
                }
                // An instance or a conversion takes its values from a source with other rules.
                Some(problem) => {
                    let message = format!("{problem}, so it is left out");
                    let warning = Diagnostic::warning("invalid-font-info", message);
                    self.warnings.push(warning.file(self.path.join(FONTINFO)));
                    continue;
                }
                None => {}
            }
            match legacy_info::downgrade(version, key, value) {
                Some((key, value)) => drop(entries.insert(key, value)),
                // An old UFO may have been given a newer key by hand.
                None if !changes_version && earlier.contains_key(key) => {
                    entries.insert(key.clone(), value.clone());
                }
                None => self.lose(&format!("the font info '{key}'")),
            }
        }
        let read = |root: Element<'_>| -> Node {
            if changes_version {
                return (&plist::top_dict(root)).into();
            }
            let entry = |(key, value): (Name, Value)| {
                legacy_info::downgrade(version, &key, &value).unwrap_or((key, value))
            };
            (&read::info(root, version).into_iter().map(entry).collect::<Dict>()).into()
        };
        self.dictionary(FONTINFO, (&entries).into(), &read);
    }

    fn groups_and_kerning(&mut self) {
        let font = self.font;
        let restored = self.origin.filter(|_| self.version < UfoVersion::V3).map(|origin| {
            let original = self.reread(GROUPS, read::groups);
            legacy_groups::downgrade(
                &font.groups,
                &font.kerning,
                &origin.old_group_names,
                &original,
            )
        });
        let (groups, kerning) =
            restored.as_ref().map_or((&font.groups, &font.kerning), |(g, k)| (g, k));
        let before = || validity::groups(&self.reread(GROUPS, read::groups));
        self.refuse(GROUPS, validity::added(validity::groups(groups), before));
        self.dictionary(GROUPS, groups_node(groups), &|root| groups_node(&read::groups(root)));
        self.dictionary(KERNING, kerning_node(kerning), &|root| kerning_node(&read::kerning(root)));
    }

    fn features(&mut self) {
        let new = text::unix_line_ends(&self.font.features.text);
        let (old, encoding) = match self.earlier(FEATURES) {
            Some(bytes) => text::decode(bytes.clone())
                .unwrap_or_else(|_| (text::decode_western(bytes), Encoding::Western)),
            None => Default::default(),
        };
        if text::unix_line_ends(&old) == new && !self.changes_version() {
            return;
        }
        if self.version == UfoVersion::V1
            && !new.is_empty()
            && (old.is_empty() || self.changes_version())
        {
            self.lose("feature code");
            return self.set(FEATURES, None);
        }
        if text::unix_line_ends(&old) != new {
            self.set(
                FEATURES,
                (!new.is_empty()).then(|| encoding.encode(with_line_ends(&old, &new))),
            );
        }
    }
}

/// `new`, with each line ending as the line of `old` that it continues.
fn with_line_ends(old: &str, new: &str) -> String {
    let usual = text::line_end(old);
    let old_lines: Vec<_> = old.split_inclusive(if usual == "\r" { '\r' } else { '\n' }).collect();
    let bare: Vec<_> = old_lines.iter().map(|line| line.trim_end_matches(['\r', '\n'])).collect();
    let lines: Vec<_> = new.split('\n').collect();
    let (last, lines) = lines.split_last().unwrap_or((&"", &[]));
    let mut ends = vec![usual; lines.len()];
    for (from, to) in align(&bare, lines) {
        if let end @ ("\n" | "\r\n") = &old_lines[from][bare[from].len()..] {
            ends[to] = end;
        }
    }
    lines.iter().zip(ends).flat_map(|(line, end)| [*line, end]).chain([*last]).collect()
}

fn groups_node(groups: &Groups) -> Node {
    Node::dict(groups.iter().map(|(name, members)| {
        // A kerning group may not list a glyph twice.
        match name.starts_with(keys::KERN1_PREFIX) || name.starts_with(keys::KERN2_PREFIX) {
            true => (name, Node::strings(members.iter().collect::<Set<_>>())),
            false => (name, Node::strings(members)),
        }
    }))
}

fn kerning_node(kerning: &Kerning) -> Node {
    let mut nested = Map::<&Name, Vec<(&Name, Node)>>::default();
    for ((first, second), &value) in kerning {
        nested.entry(first).or_default().push((second, (&Value::number(value)).into()));
    }
    Node::dict(nested.into_iter().map(|(first, seconds)| (first, Node::dict(seconds))))
}
