//! How two versions of a family differ in meaning.

mod drawing;
mod entries;
mod report;

use std::sync::Arc;

use punchcut_model::{Family, Glyph, Layer, Name, Result, Set, Value, collect_all};
use punchcut_tools::Selection;
use rayon::prelude::*;

use crate::changeset::Filter;
use crate::matching::{self, LayerId, Master, Masters};
use crate::settings::Settings;

/// How something differs between two versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    /// Only the new version has it.
    Added,
    /// Only the old version has it.
    Removed,
    /// Both have it, in different forms.
    Modified,
}

impl ChangeKind {
    fn of(has_old: bool, has_new: bool) -> Self {
        match (has_old, has_new) {
            (false, _) => Self::Added,
            (_, false) => Self::Removed,
            _ => Self::Modified,
        }
    }

    /// `added`, `removed` or `modified`.
    pub fn name(self) -> &'static str {
        ["added", "removed", "modified"][self as usize]
    }
}

/// What differs between two families. Spelling, layout and timestamps are no difference.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Difference {
    /// The glyphs that differ.
    pub glyphs: Vec<GlyphChange>,
    /// Everything else that differs, by section.
    pub entries: Vec<EntryChange>,
}

/// How one glyph differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GlyphChange {
    /// The name of the glyph.
    pub name: Name,
    /// Whether it was added, removed or modified.
    pub kind: ChangeKind,
    /// In words, what changed that belongs to no layer, such as the code points.
    pub details: Vec<String>,
    /// The layers that differ.
    pub layers: Vec<LayerChange>,
}

/// How one layer of a glyph differs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LayerChange {
    /// The layer in the new family, or in the old one if it was removed.
    pub id: LayerId,
    /// The name of the master, followed by that of the layer unless it is the master's own.
    pub label: String,
    /// Whether it was added, removed or modified.
    pub kind: ChangeKind,
    /// In words, what changed.
    pub details: Vec<String>,
    /// The drawing in the old version.
    pub old: Option<Arc<Glyph>>,
    /// The drawing in the new version.
    pub new: Option<Arc<Glyph>>,
    pub(crate) master: String,
    /// The positions of the old and the new font in their families.
    pub(crate) fonts: [Option<usize>; 2],
}

/// A part of a source other than its glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Section {
    /// Kerning pairs.
    Kerning,
    /// Kerning groups and other groups.
    Groups,
    /// Feature code, and the files that it includes.
    Features,
    /// Font info.
    Info,
    /// The lib of a master.
    Lib,
    /// Axes, masters, instances, rules and the lib of the family.
    Designspace,
}

impl Section {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        ["kerning", "groups", "features", "info", "lib", "designspace"][self as usize]
    }
}

/// A change to anything but a glyph. Of a long list, `old` and `new` have only what the other lacks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EntryChange {
    /// The part of the source that it is in.
    pub section: Section,
    /// There is none if the change is the same in all masters.
    pub master: Option<String>,
    /// What changed there, such as a pair or a key.
    pub key: String,
    /// The old value, unless it was added.
    pub old: Option<Value>,
    /// The new value, unless it was removed.
    pub new: Option<Value>,
}

impl Difference {
    /// Fails if a glyph of either cannot be read.
    pub fn between(old: &Family, new: &Family) -> Result<Self> {
        let glyphs = glyph_changes(old, new, &|_| true)?;
        Ok(Self { glyphs, entries: entries::between(old, new) })
    }

    /// Compares only the glyphs that `patterns` match, where `*` is any text and `?` one character.
    pub fn of_glyphs(old: &Family, new: &Family, patterns: &[String]) -> Result<Self> {
        let mut selection = Selection::default();
        selection.glyphs = patterns.to_vec();
        selection.glyph_names(names(old, new).into_iter().cloned().collect())?;
        Ok(Self {
            glyphs: glyph_changes(old, new, &|name| selection.has_glyph(name))?,
            entries: Vec::new(),
        })
    }

    /// Whether the two families mean the same.
    pub fn is_empty(&self) -> bool {
        self.glyphs.is_empty() && self.entries.is_empty()
    }
}

fn names<'a>(old: &'a Family, new: &'a Family) -> Set<&'a Name> {
    let layers = [new, old]
        .into_iter()
        .flat_map(|family| family.fonts.values())
        .flat_map(|font| &font.layers);
    layers.flat_map(Layer::names).collect()
}

pub(crate) fn glyph_changes(
    old: &Family,
    new: &Family,
    wanted: Filter<'_>,
) -> Result<Vec<GlyphChange>> {
    let masters = matching::masters(old, new);
    let names: Vec<_> = names(old, new).into_iter().filter(|name| wanted(name)).collect();
    let in_both =
        masters.iter().filter(|_| !names.is_empty()).filter_map(|&(old, new)| old.zip(new));
    let settings: Vec<_> = in_both.map(|(old, new)| [old, new].map(Settings::of)).collect();
    let label = |&(old, new): &(Option<Master<'_>>, Option<Master<'_>>)| {
        [old, new].map(|master| master.map(Master::label).unwrap_or_default())
    };
    let labels: Vec<_> = masters.iter().filter(|_| !names.is_empty()).map(label).collect();
    let changes = names.par_iter().map(|name| glyph_change(&masters, &labels, &settings, name));
    Ok(collect_all(changes.collect::<Vec<_>>())?.into_iter().flatten().collect())
}

fn glyph_change(
    masters: &Masters<'_>,
    labels: &[[String; 2]],
    settings: &[[Settings<'_>; 2]],
    name: &Name,
) -> Result<Option<GlyphChange>> {
    let (mut layers, mut own_details, mut present) = (Vec::new(), Set::default(), [false; 2]);
    let mut has_compared_settings = false;
    for (&(old_master, new_master), labels) in masters.iter().zip(labels) {
        for (old_layer, new_layer) in matching::layers((old_master, name), (new_master, name)) {
            let read = |layer: Option<&Layer>| {
                layer.map_or(Ok(None), |layer| layer.glyph(name).map(|g| g.cloned()))
            };
            let (old, new) = (read(old_layer)?, read(new_layer)?);
            present = [present[0] || old.is_some(), present[1] || new.is_some()];
            let place: Option<(Master<'_>, &Layer)> =
                new_master.zip(new_layer).or(old_master.zip(old_layer));
            let Some((master, layer)) = place else { continue };
            let mut details = Vec::new();
            if let (Some(old), Some(new), Some(old_master)) = (&old, &new, old_master) {
                details = drawing::of_layer((old_master.family, old), (master.family, new));
                if master.is_default(layer) {
                    own_details.extend(drawing::of_glyph(old, new));
                    // All masters of a Glyphs source share these.
                    if !std::mem::replace(&mut has_compared_settings, true) {
                        let (was, is) = ((old_master.family, &**old), (master.family, &**new));
                        own_details.extend(drawing::of_glyph_settings(was, is));
                    }
                }
                if details.is_empty() {
                    continue;
                }
            }
            let suffix =
                if master.is_default(layer) { String::new() } else { format!(" / {}", layer.name) };
            let label = &labels[usize::from(new_layer.is_some())];
            layers.push(LayerChange {
                id: LayerId::at(master.family, master.index, layer),
                label: format!("{label}{suffix}"),
                kind: ChangeKind::of(old.is_some(), new.is_some()),
                master: label.clone(),
                fonts: [old_master, new_master].map(|master| master.map(|master| master.index)),
                details,
                old,
                new,
            });
        }
    }
    for [old, new] in settings.iter().filter(|_| present == [true; 2]) {
        own_details.extend(new.changes_since(old, name));
    }
    let (kind, details) = (ChangeKind::of(present[0], present[1]), Vec::from_iter(own_details));
    let differs = !layers.is_empty() || !details.is_empty();
    Ok(differs.then(|| GlyphChange { name: name.clone(), kind, details, layers }))
}
