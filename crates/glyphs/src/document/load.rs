//! From the files of a source to its document.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_glyphdata::GlyphData;
use punchcut_model::{Diagnostic, Dict, Error, Map, Name, Result, Value, collect_all};
use rayon::prelude::*;

use super::{
    Detail, DirectedKerning, Document, File, GlyphEntry, LayerFacts, Master, ParameterHolder,
    kerning,
};
use crate::plist::{Kind, Node, Skip};
use crate::value::Fields;
use punchcut_storage::{self as storage, Folder, Storage};
use punchcut_xml::text::decode;

/// The text of a source.
#[derive(Clone, Debug)]
pub struct Files {
    pub path: PathBuf,
    /// The single file, or the `fontinfo.plist` of a package.
    pub main: Arc<File>,
    /// The other files of a package that hold font data, by name.
    pub parts: Map<String, Arc<File>>,
}

impl Files {
    pub const INFO: &str = "fontinfo.plist";
    pub const ORDER: &str = "order.plist";
    pub const KERNING: &str = "kerning.plist";
    pub const NOTE: &str = "note.md";

    pub fn read(storage: &Arc<dyn Storage>, path: &Path) -> Result<Self> {
        let file = |name: &str, path: PathBuf, bytes| match decode(bytes) {
            Ok((text, encoding)) => Ok(Arc::new(File { name: name.into(), path, text, encoding })),
            Err(error) => Err(error.map(|fault| fault.file(&path))),
        };
        if storage.kind(path) != Some(storage::Kind::Folder) {
            let bytes = storage.read(path).map_err(|error| storage::read_fault(path, &error))?;
            let main = file("", path.into(), bytes)?;
            return Ok(Self { path: path.into(), main, parts: Map::default() });
        }
        let package = Folder::new(storage.clone(), path);
        let mut names: Vec<_> = package.list()?.into_iter().map(|entry| entry.name).collect();
        for folder in ["glyphs", "features"] {
            let found = package.folder(folder)?.list()?;
            names.extend(found.iter().map(|entry| format!("{folder}/{}", entry.name)));
        }
        names.retain(|name| Self::holds_font_data(name));
        let read = |name: &str| file(name, path.join(name), package.read(name)?);
        let main = read(Self::INFO)?;
        let parts = collect_all(names.par_iter().map(|name| read(name)).collect::<Vec<_>>())?;
        Ok(Self { path: path.into(), main, parts: names.into_iter().zip(parts).collect() })
    }

    /// Whether the file at this path in a package is one of its parts.
    pub fn holds_font_data(name: &str) -> bool {
        match name.split_once('/') {
            None => [Self::ORDER, Self::KERNING, Self::NOTE].contains(&name),
            // Files that start with `._` are the metadata that macOS leaves on foreign disks.
            Some((_, file))
                if file.contains('/') || file.starts_with("._") || storage::is_staged(file) =>
            {
                false
            }
            Some((folder, file)) => {
                matches!(
                    (folder, &*storage::extension(file.as_ref())),
                    ("glyphs", "glyph") | ("features", "fea")
                )
            }
        }
    }

    pub fn without_parts(&self) -> Self {
        Self { path: self.path.clone(), main: self.main.clone(), parts: Map::default() }
    }

    pub fn is_package(&self) -> bool {
        !self.main.name.is_empty()
    }

    pub fn all(&self) -> impl Iterator<Item = &Arc<File>> {
        [&self.main].into_iter().chain(self.parts.values())
    }

    /// The top of a file, with the glyphs and each master's kerning left unread.
    pub fn outline(file: &File) -> Result<Node<'_>> {
        let root = file.parse(file.whole(), |key, depth| match depth {
            0 if is_bulk(key) => Skip::Children,
            _ => Skip::Nothing,
        })?;
        match root.kind {
            Kind::Dict(_) => Ok(root),
            _ => Err(file.error(root.expected("the dictionary of a Glyphs file"))),
        }
    }
}

fn is_bulk(key: &str) -> bool {
    matches!(key, "glyphs" | "kerning" | "kerningLTR" | "kerningRTL" | "kerningVertical")
}

impl Document {
    pub fn new(files: Files, glyph_data: Arc<GlyphData>) -> Result<Self> {
        Self::after(None, files, glyph_data, Detail::Everything)
    }

    /// Glyphs whose text is as it was in `earlier` are not parsed again.
    pub fn after(
        earlier: Option<&Self>,
        files: Files,
        glyph_data: Arc<GlyphData>,
        detail: Detail,
    ) -> Result<Self> {
        let main = &files.main;
        let root = Files::outline(main)?;
        let small = root.entries().iter().filter(|entry| !is_bulk(&entry.key));
        let mut header: Dict = small.map(|e| (Name::new(&e.key), e.value.to_value())).collect();
        let format = match ParameterHolder::font(&header).format() {
            version @ ..=4 => version,
            version => {
                let fault = Diagnostic::error(format!("file format {version} is not supported"));
                return Err(fault.file(&main.path).help("save the font in format 3 or 4").into());
            }
        };
        for (array, index, name) in feature_files(&header) {
            if let (Some(file), Some(Value::Array(blocks))) =
                (files.parts.get(&name), header.get_mut(array))
                && let Value::Dict(block) = &mut blocks[index]
            {
                block.insert(
                    "code".into(),
                    punchcut_xml::text::unix_line_ends(&file.text).into_owned().into(),
                );
            }
        }
        header
            .extend(files.parts.get(Files::NOTE).map(|file| ("note".into(), (*file.text).into())));
        let masters = masters(&header, main, &root)?;
        let has_same_masters =
            |old: &Self| old.masters.iter().map(|m| &m.id).eq(masters.iter().map(|m| &m.id));
        let earlier = earlier.filter(|old| old.format == format && has_same_masters(old));
        let (glyphs, kerning) = rayon::join(
            || glyphs(&files, &root, format, &masters, earlier, detail),
            || match files.parts.get(Files::KERNING) {
                Some(file) => kerning(file, &Files::outline(file)?, &masters, earlier),
                None => kerning(main, &root, &masters, earlier),
            },
        );
        let faults = [glyphs.as_ref().err(), kerning.as_ref().err()];
        Error::check(faults.into_iter().flatten().flat_map(Error::clone))?;
        let (glyphs, (kerning, kerning_spans)) = (glyphs?, kerning?);
        drop(root);
        let layer_facts = LayerFacts::of(&glyphs);
        Ok(Self {
            files,
            format,
            header,
            masters,
            glyphs,
            kerning,
            glyph_data,
            layer_facts,
            kerning_spans,
        })
    }
}

/// The kerning of each master, and the parts of its file that state it.
type PlacedKerning = (Arc<[DirectedKerning]>, Vec<Range<usize>>);

fn kerning(
    file: &File,
    root: &Node<'_>,
    masters: &[Master],
    earlier: Option<&Document>,
) -> Result<PlacedKerning> {
    let is_kerning = |key: &str| key.starts_with("kerning") || key == "vertKerning";
    let stated = root.entries().iter().filter(|entry| is_kerning(&entry.key));
    let spans: Vec<_> = stated.map(|entry| entry.span.clone()).collect();
    if let Some(old) = earlier {
        let old_file = old.files.parts.get(Files::KERNING).unwrap_or(&old.files.main);
        let old_texts = old.kerning_spans.iter().map(|span| &old_file.text[span.clone()]);
        if old_texts.eq(spans.iter().map(|span| &file.text[span.clone()])) {
            return Ok((old.kerning.clone(), spans));
        }
    }
    Ok((kerning::read(file, root, masters)?.into(), spans))
}

/// For each block of feature code: its array, its place there, and its file in a format 4 package.
pub fn feature_files(header: &Dict) -> Vec<(&'static str, usize, String)> {
    let mut counts = Map::<String, usize>::default();
    let mut files = Vec::new();
    for (array, sign) in [("featurePrefixes", "_"), ("classes", "@"), ("features", "")] {
        for (index, block) in header.list(array).iter().enumerate() {
            let name = block.text("tag").or_else(|| block.text("name")).unwrap_or_default();
            let stem = format!("{sign}{}", name.replace(['/', '\\', '\0'], "_"));
            let count = counts.entry(stem.to_lowercase()).and_modify(|n| *n += 1).or_insert(1);
            let suffix = if *count > 1 { format!(".{count}") } else { String::new() };
            files.push((array, index, format!("features/{stem}{suffix}.fea")));
        }
    }
    files
}

fn masters(header: &Dict, file: &File, root: &Node<'_>) -> Result<Vec<Master>> {
    let mut masters = Vec::<Master>::new();
    for (node, fields) in root.list("fontMaster").iter().zip(header.list("fontMaster")) {
        let id = node.name("id").unwrap_or_else(|| format!("m{:02}", masters.len() + 1).into());
        if masters.iter().any(|master| master.id == id) {
            return Err(file.error(node.fault(format!("two masters have the ID '{id}'"))));
        }
        masters.push(Master { id, name: ParameterHolder::master(header, fields).name().into() });
    }
    if masters.is_empty() {
        let fault = Diagnostic::error("the font has no master").file(&file.path);
        return Err(fault.help("add one in the Masters tab of Font Info").into());
    }
    Ok(masters)
}

/// The text of a glyph as a key. Its length and its start, where the name is, tell glyphs apart
/// well enough that the rest need not be hashed.
#[derive(PartialEq, Eq)]
struct GlyphText<'a>(&'a str);

impl Hash for GlyphText<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.len().hash(state);
        state.write(&self.0.as_bytes()[..self.0.len().min(512)]);
    }
}

fn glyphs(
    files: &Files,
    root: &Node<'_>,
    format: u8,
    masters: &[Master],
    earlier: Option<&Document>,
    detail: Detail,
) -> Result<Map<Name, GlyphEntry>> {
    let inline = root.list("glyphs").iter().map(|node| (&files.main, node.span()));
    let separate = files.parts.values().filter(|file| file.name.starts_with("glyphs/"));
    let places: Vec<_> = inline.chain(separate.map(|file| (file, file.whole()))).collect();
    let known = earlier.iter().flat_map(|old| old.glyphs.values());
    let known: Map<_, _> = known.map(|old| (GlyphText(old.text()), old)).collect();
    let index = |(file, span): (&Arc<File>, Range<usize>)| {
        let text = &file.text[span.clone()];
        match known.get(&GlyphText(text.trim_ascii())) {
            Some(old) => Ok(old.moved(file, span.end - text.trim_ascii_start().len())),
            None => GlyphEntry::index(file, span, format, masters, detail),
        }
    };
    let mut entries = collect_all(places.into_par_iter().map(index).collect::<Vec<_>>())?;
    if files.is_package() {
        let order =
            files.parts.get(Files::ORDER).map(|file| file.parse_all(file.whole())).transpose()?;
        let listed = order.iter().flat_map(Node::items).filter_map(Node::text);
        let order: punchcut_model::Set<_> = listed.collect();
        entries.sort_by_cached_key(|entry| {
            (order.get_index_of(&*entry.name).unwrap_or(usize::MAX), entry.name.clone())
        });
    }
    let mut glyphs = Map::with_capacity_and_hasher(entries.len(), Default::default());
    let mut faults = Vec::new();
    for entry in entries {
        if let Some(twin) = glyphs.insert(entry.name.clone(), entry) {
            let fault = Diagnostic::error("another glyph has the same name").glyph(twin.name);
            faults
                .push(twin.file.place(fault.help("rename or remove one of them"), twin.span.start));
        }
    }
    Error::check(faults).map(|()| glyphs)
}
