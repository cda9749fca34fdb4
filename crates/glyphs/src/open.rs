//! A Glyphs document as a family that can be edited.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_glyphdata::{CustomEntry, GlyphData};
use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{
    Designspace, Diagnostics, Family, Font, Glyph, Layer, Lazy, Loader, Map, Name, Origin, Result,
};
use rayon::prelude::*;

use super::document::{Detail, Document, Files, GlyphEntry, LayerEntry};
use super::{design, features, keys, plist, settings};
use punchcut_storage::{Folder, Storage, read_fault};
use punchcut_xml as xml;

/// What a family remembers of the source that it was read from.
pub(super) struct Opened {
    pub storage: Arc<dyn Storage>,
    pub document: Arc<Document>,
    pub designspace: Designspace,
    /// Since these are shared, any edit gives the family a font that is not one of them.
    pub fonts: Map<String, Arc<Font>>,
}

impl Opened {
    pub fn is_same(&self, family: &Family) -> bool {
        let same =
            |((a, was), (b, is)): ((&String, _), (&String, _))| a == b && Arc::ptr_eq(was, is);
        self.fonts.len() == family.fonts.len()
            && self.fonts.iter().zip(&family.fonts).all(same)
            && self.designspace == family.designspace
    }
}

/// Opens a `.glyphs` file or a `.glyphspackage`.
pub fn read(storage: Arc<dyn Storage>, path: &Path, warnings: &Diagnostics) -> Result<Family> {
    reread(storage, path, None, warnings)
}

/// The same, taking from the `earlier` reading of the source what has not changed since.
pub fn reread(
    storage: Arc<dyn Storage>,
    path: &Path,
    earlier: Option<&Family>,
    warnings: &Diagnostics,
) -> Result<Family> {
    let earlier =
        earlier.and_then(|family| family.origin.get::<Opened>()).map(|opened| &*opened.document);
    read_after(storage, path, earlier, &[], warnings)
}

/// Like [`read`], with more `GlyphData.xml` files, which outrank those beside the source.
pub fn read_with_glyph_data(
    storage: Arc<dyn Storage>,
    path: &Path,
    data_files: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<Family> {
    read_after(storage, path, None, data_files, warnings)
}

fn read_after(
    storage: Arc<dyn Storage>,
    path: &Path,
    earlier: Option<&Document>,
    data_files: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<Family> {
    let document =
        Arc::new(read_document(&storage, path, earlier, data_files, Detail::Everything, warnings)?);
    let mut family = family(&document, warnings);
    let (designspace, fonts) = (family.designspace.clone(), family.fonts.clone());
    family.origin = Origin::new(Opened { storage, document, designspace, fonts });
    Ok(family)
}

pub(super) fn read_document(
    storage: &Arc<dyn Storage>,
    path: &Path,
    earlier: Option<&Document>,
    data_files: &[PathBuf],
    detail: Detail,
    warnings: &Diagnostics,
) -> Result<Document> {
    let files = Files::read(storage, path)?;
    let data = Arc::new(glyph_data(storage, path, data_files, warnings)?);
    Document::after(earlier, files, data, detail)
}

/// Glyphs looks for custom data beside the source, and in a folder `Info` there.
fn glyph_data(
    storage: &Arc<dyn Storage>,
    source: &Path,
    more: &[PathBuf],
    warnings: &Diagnostics,
) -> Result<GlyphData> {
    let beside = Folder::new(storage.clone(), source.parent().unwrap_or(Path::new("")));
    let mut files = Vec::new();
    for name in ["Info/GlyphData.xml", "GlyphData.xml"] {
        files.extend(beside.read_optional(name)?.map(|bytes| (beside.path.join(name), bytes)));
    }
    for path in more {
        files.push((path.clone(), storage.read(path).map_err(|error| read_fault(path, &error))?));
    }
    let mut entries = Vec::new();
    for (path, bytes) in files {
        let entry = |glyph: xml::Element<'_>| CustomEntry {
            name: glyph.require("name").into(),
            alternative_names: glyph
                .get("altNames")
                .iter()
                .flat_map(|all| all.split(','))
                .map(|n| n.trim().into())
                .collect(),
            production_name: glyph.get_string("production"),
            code_point: glyph.get("unicode").and_then(|hex| u32::from_str_radix(&hex, 16).ok()),
            category: glyph.get_string("category"),
            sub_category: glyph.get_string("subCategory"),
            script: glyph.get_string("script"),
            direction: glyph.get_string("direction"),
        };
        xml::read(bytes, &path, warnings, |root| entries.extend(root.all("glyph").map(entry)))?;
    }
    Ok(GlyphData::with_entries(entries))
}

pub(super) fn family(document: &Arc<Document>, warnings: &Diagnostics) -> Family {
    let (mut designspace, mapped) = design::frame(document, warnings);
    let groups = document.groups();
    let master_font = |(master, named_layers): (usize, Vec<NamedLayer>)| {
        let mut font = settings::master_font(document, master, warnings);
        font.lib.insert(keys::MASTER_ID.into(), (*document.masters[master].id).into());
        settings::add_carried(&mut font, document.master(master));
        font.groups.extend(groups.clone());
        font.kerning = document.kerning[master].merged();
        font.features = features::editable(document, master);
        let sources = add_layers(&mut font, document, named_layers, &designspace);
        (Arc::new(font), sources)
    };
    let (fonts, sources): (Vec<_>, Vec<_>) =
        layers_by_master(document).into_par_iter().enumerate().map(master_font).unzip();
    designspace
        .lib
        .extend(fonts[0].lib.get(SKIP_EXPORT).map(|names| (SKIP_EXPORT.into(), names.clone())));
    let mut family = Family::default();
    family.path = Some(document.files.path.clone());
    family.fonts =
        designspace.sources.iter().map(|source| source.filename.clone()).zip(fonts).collect();
    design::add_layer_sources(&mut designspace, sources.concat());
    let styles = document.instances().filter(|instance| instance.is_style());
    designspace.instances =
        styles.map(|style| design::instance(document, &mapped, style)).collect();
    family.designspace = designspace;
    family
}

/// For each layer of a glyph, the layer of its master's font that it goes in. A master has none.
pub(super) fn layer_names(glyph: &GlyphEntry) -> Vec<Option<Name>> {
    if glyph.layers.is_sorted_by(|a, b| a.master < b.master)
        && glyph.layers.iter().all(|layer| layer.is_master)
    {
        return vec![None; glyph.layers.len()];
    }
    let mut names = Vec::with_capacity(glyph.layers.len());
    // Each name that is taken in a master, with the last number that was put after it.
    let mut taken = Map::<(usize, Option<Name>), usize>::default();
    for layer in &glyph.layers {
        let wanted = (layer.master, (!layer.is_master).then(|| natural_name(layer)));
        let (mut key, mut number) = (wanted.clone(), taken.get(&wanted).copied().unwrap_or(0));
        while taken.contains_key(&key) || key.1.as_deref().is_some_and(is_reserved) {
            number += 1;
            key.1 = Some(format!("{} #{number}", natural_name(layer)).into());
        }
        names.push(key.1.clone());
        taken.insert(key, 0);
        taken.insert(wanted, number);
    }
    names
}

/// The positions of a glyph and of one of its layers, and the name from [`layer_names`].
type NamedLayer = (usize, usize, Option<Name>);

fn layers_by_master(document: &Document) -> Vec<Vec<NamedLayer>> {
    let glyphs = (0..document.glyphs.len()).into_par_iter();
    let names: Vec<_> = glyphs.map(|glyph| layer_names(&document.glyphs[glyph])).collect();
    let mut by_master = vec![Vec::new(); document.masters.len()];
    for (glyph, names) in names.into_iter().enumerate() {
        for (index, name) in names.into_iter().enumerate() {
            by_master[document.glyphs[glyph].layers[index].master].push((glyph, index, name));
        }
    }
    by_master
}

fn is_reserved(name: &str) -> bool {
    name == punchcut_model::keys::DEFAULT_LAYER || name.ends_with(".background")
}

/// The layer that holds the background of a master, or of another of its layers.
pub fn background_name(layer: Option<&Name>) -> Name {
    layer.map_or(keys::BACKGROUND_LAYER.into(), |name| format!("{name}.background").into())
}

/// Special layers are named by their role, so that those of different glyphs come together.
fn natural_name(layer: &LayerEntry) -> Name {
    let end = |end: Option<punchcut_model::Design>| {
        end.map(|end| plist::number_text(end.0)).unwrap_or_default()
    };
    let ranges = layer.role.alternate.as_ref().map(|ranges| {
        let ranges: Vec<_> =
            ranges.iter().map(|r| format!("{}..{}", end(r.minimum), end(r.maximum))).collect();
        format!("[{}]", ranges.join(", "))
    });
    let color = layer.role.palette_index.map(|index| format!("color.{index}"));
    let parts: Vec<_> =
        [color, ranges, layer.intermediate_name().map(Into::into)].into_iter().flatten().collect();
    match (&parts[..], layer.name.is_empty()) {
        ([], true) => "Layer".into(),
        ([], false) => layer.name.clone(),
        _ => parts.join(" ").into(),
    }
}

/// Reads the drawings of one master. Each is a glyph, a layer of it, and whether its background.
struct Drawings {
    document: Arc<Document>,
    places: Vec<(usize, usize, bool)>,
}

impl Loader<Glyph> for Drawings {
    fn load(&self, index: usize) -> Result<Glyph> {
        let (glyph, layer, is_background) = self.places[index];
        let entry = &self.document.glyphs[glyph];
        let layer = &entry.layers[layer];
        if is_background {
            return Ok(self.document.background(entry, layer)?.unwrap_or_default());
        }
        editable_drawing(&self.document, entry, layer)
    }
}

fn editable_drawing(document: &Document, entry: &GlyphEntry, layer: &LayerEntry) -> Result<Glyph> {
    let mut glyph = document.drawing(entry, layer, Detail::Everything)?;
    if layer.is_master {
        glyph.unicodes.clone_from(&entry.unicodes);
        glyph.note = entry.note.as_deref().map(String::from);
        glyph
            .lib
            .extend(entry.color.as_deref().map(|color| (keys::MARK_COLOR.into(), color.into())));
    }
    let extras = glyph.extras.get_or_insert_default();
    extras.properties = entry.properties.clone();
    extras.properties.user_data = entry.user_data()?;
    extras.role = layer.role.clone();
    (extras.stored_name, extras.stored_layer) = (entry.name.clone(), layer.id.clone());
    Ok(glyph)
}

/// Gives the font its glyphs, unread, and returns the sources that its intermediate layers make.
fn add_layers(
    font: &mut Font,
    document: &Arc<Document>,
    named_layers: Vec<NamedLayer>,
    designspace: &Designspace,
) -> Vec<punchcut_model::Source> {
    let mut places = Vec::with_capacity(document.glyphs.len());
    let mut layers = Map::<Option<Name>, Vec<usize>>::from_iter([(None, Vec::new())]);
    let mut sources = Map::default();
    for (glyph, index, name) in named_layers {
        let layer = &document.glyphs[glyph].layers[index];
        if let Some(name) = name.as_ref().filter(|_| name == layer.intermediate_name()) {
            sources
                .entry(name.clone())
                .or_insert_with(|| design::layer_source(designspace, layer, name.clone()));
        }
        let background =
            layer.background.as_ref().map(|_| (Some(background_name(name.as_ref())), true));
        for (name, is_background) in [(name, false)].into_iter().chain(background) {
            layers.entry(name).or_default().push(places.len());
            places.push((glyph, index, is_background));
        }
    }
    let drawings = Arc::new(Drawings { document: document.clone(), places });
    let layer = |(name, members): (Option<Name>, Vec<usize>)| {
        let mut layer = Layer::new(name.unwrap_or(punchcut_model::keys::DEFAULT_LAYER.into()));
        let slot = |place: usize| {
            (
                document.glyphs[drawings.places[place].0].name.clone(),
                Lazy::stored(drawings.clone(), place),
            )
        };
        layer.glyphs = members.into_iter().map(slot).collect();
        layer
    };
    font.layers = layers.into_iter().map(layer).collect();
    sources.into_values().collect()
}
