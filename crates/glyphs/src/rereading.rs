//! Opens a source only to build it, and again after each save.
//!
//! Most saves change a few drawings. Those glyphs are then resolved alone, with the glyphs that use
//! them and the glyphs that they use, and take their places in the earlier family.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use punchcut_model::{
    Diagnostics, Family, Font, Layer, Lazy, Name, Origin, Result, Set, Value, collect_all,
};
use punchcut_storage::Storage;
use rayon::prelude::*;

use crate::document::{Detail, Document, GlyphEntry, LayerEntry, warn_of_conflict};
use crate::features::blocks::Section;
use crate::{export_settings, features, open, plain_family};

/// The document that a plain family was resolved from.
struct ResolvedFrom(Document);

/// What [`resolve`](crate::resolve) gives for the source at `path`, without the cost of a family
/// that can be edited. `earlier` is what this gave before the source last changed.
pub fn read_resolved(
    storage: &Arc<dyn Storage>,
    path: &Path,
    earlier: Option<Family>,
    warnings: &Diagnostics,
) -> Result<Family> {
    let origin = earlier.as_ref().map(|family| family.origin.clone()).unwrap_or_default();
    let old = origin.get::<ResolvedFrom>().map(|from| &from.0);
    let new = open::read_document(storage, path, old, &[], Detail::Build, warnings)?;
    let patched = earlier.zip(old).and_then(|(family, old)| patch(family, old, &new, &**storage));
    let mut family = match patched {
        Some(family) => family,
        None => {
            if features::stored_blocks(&new).any(|(block, _)| block.code.contains("<<<<<<<")) {
                warn_of_conflict(&features::editable(&new, 0), warnings);
            }
            plain_family(&new, &**storage, warnings)?
        }
    };
    family.origin = Origin::new(ResolvedFrom(new));
    rayon::spawn(move || drop(origin));
    Ok(family)
}

/// The family of `old` with the drawings of `new`, unless more than drawings may differ.
fn patch(
    mut family: Family,
    old: &Document,
    new: &Document,
    storage: &dyn Storage,
) -> Option<Family> {
    let changed = redrawn_glyphs(old, new)?;
    let needed = related_glyphs([old, new], changed).ok()?;
    if needed.len() > new.glyphs.len() / 3 {
        return None;
    }
    let resolve = |document| {
        let warnings = Diagnostics::new();
        let part = plain_family(&part_of(document, &needed), storage, &warnings).ok()?;
        Some((part, warnings.take().len()))
    };
    let (before, after) = rayon::join(|| resolve(old), || resolve(new));
    let ((before, old_warnings), (after, new_warnings)) = (before?, after?);
    if old_warnings != new_warnings || before.designspace != after.designspace {
        return None;
    }
    for ((key, was), is) in before.fonts.iter().zip(after.fonts.values()) {
        patch_font(Arc::make_mut(family.fonts.get_mut(key)?), was, is)?;
    }
    Some(family)
}

/// Gives `whole` the drawings of the part `new`, if it now has those of the part `old`.
fn patch_font(whole: &mut Font, old: &Font, new: &Font) -> Option<()> {
    let has_same_glyphs = |(a, b): (&Layer, &Layer)| a.name == b.name && a.names().eq(b.names());
    if (&old.lib, &old.groups, old.layers.len()) != (&new.lib, &new.groups, new.layers.len())
        || !old.layers.iter().zip(&new.layers).all(has_same_glyphs)
    {
        return None;
    }
    for (was, is) in old.layers.iter().zip(&new.layers) {
        let layer = whole.layers.iter_mut().find(|layer| layer.name == was.name)?;
        for ((name, was), is) in was.glyphs.iter().zip(is.glyphs.values()) {
            let slot = layer.glyphs.get_mut(name)?;
            if slot.get().ok()? != was.get().ok()? {
                return None;
            }
            *slot = Lazy::new(is.get().ok()?.clone());
        }
    }
    Some(())
}

/// The positions of the glyphs whose text differs, if all that bears on other glyphs is as it was.
fn redrawn_glyphs(old: &Document, new: &Document) -> Option<Vec<usize>> {
    // Glyphs saves the text of its open tabs too.
    let is_setting = |entry: &(&Name, &Value)| entry.0 != "DisplayStrings";
    let has_edits =
        |master| export_settings::edits().any(|name| new.master(master).parameter(name).is_some());
    let is_alike = Arc::ptr_eq(&old.kerning, &new.kerning)
        && old.glyphs.keys().eq(new.glyphs.keys())
        && (&old.layer_facts, &old.glyph_data) == (&new.layer_facts, &new.glyph_data)
        && old.header.iter().filter(is_setting).eq(new.header.iter().filter(is_setting));
    if !is_alike
        || new.layer_facts.has_pictures
        || !features::is_fixed(new)
        || (0..new.masters.len()).any(has_edits)
    {
        return None;
    }
    let mut changed = Vec::new();
    for (index, (was, is)) in old.glyphs.values().zip(new.glyphs.values()).enumerate() {
        if was.text() != is.text() {
            has_same_settings(was, is).then(|| changed.push(index))?;
        }
    }
    Some(changed)
}

fn has_same_settings(a: &GlyphEntry, b: &GlyphEntry) -> bool {
    let settings = |layer: &LayerEntry| (layer.master, layer.is_master, layer.role.clone());
    (&a.unicodes, a.exports, &a.groups, &a.properties)
        == (&b.unicodes, b.exports, &b.groups, &b.properties)
        && a.built_layers().map(settings).eq(b.built_layers().map(settings))
}

/// The glyphs that are `changed`, those built from them, and all that these are built from.
fn related_glyphs(documents: [&Document; 2], changed: Vec<usize>) -> Result<Vec<usize>> {
    let [old, new] = documents;
    let count = new.glyphs.len();
    let found = (0..count).into_par_iter().map(|index| bases_of(new, &new.glyphs[index]));
    let mut bases = collect_all(found.collect::<Vec<_>>())?;
    for &index in &changed {
        bases[index].extend(bases_of(old, &old.glyphs[index])?);
    }
    let mut users = vec![Vec::new(); count];
    for (user, own) in bases.iter().enumerate() {
        own.iter().for_each(|&base| users[base].push(user));
    }
    let mut related: Set<usize> = changed.into_iter().collect();
    for links in [&users, &bases] {
        let mut next = 0;
        while let Some(&glyph) = related.get_index(next) {
            related.extend(&links[glyph]);
            next += 1;
        }
    }
    related.sort_unstable();
    Ok(related.into_iter().collect())
}

/// The positions of the glyphs that are components of `entry` in any layer that is built.
fn bases_of(document: &Document, entry: &GlyphEntry) -> Result<Vec<usize>> {
    let fresh = OnceLock::new();
    let kept = entry.kept_bases.as_deref().unwrap_or(&fresh);
    if kept.get().is_none() {
        let mut names = Set::<Name>::default();
        for layer in entry.built_layers() {
            let drawing = document.drawing(entry, layer, Detail::Build)?;
            names.extend(drawing.components.into_iter().map(|component| component.base));
        }
        kept.set(names.into_iter().collect()).ok();
    }
    let names = kept.get().into_iter().flatten();
    Ok(names.filter_map(|name| document.glyphs.get_index_of(name)).collect())
}

/// The document with only some glyphs, and without what drawings do not depend on.
fn part_of(document: &Document, glyphs: &[usize]) -> Document {
    let is_code = |key: &str| Section::ALL.iter().any(|section| section.key() == key);
    let header = document.header.iter().filter(|(key, _)| !is_code(key));
    let entries = glyphs.iter().map(|&index| &document.glyphs[index]);
    Document {
        files: document.files.without_parts(),
        format: document.format,
        header: header.map(|(key, value)| (key.clone(), value.clone())).collect(),
        masters: document.masters.clone(),
        glyphs: entries.map(|entry| (entry.name.clone(), entry.clone())).collect(),
        kerning: document.masters.iter().map(|_| Default::default()).collect(),
        glyph_data: document.glyph_data.clone(),
        layer_facts: document.layer_facts.clone(),
        kerning_spans: Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use punchcut_storage::Memory;

    use super::*;

    /// `accented` is built from `base`, and twelve glyphs have nothing to do with either.
    fn source(anchor: &str, shape_of_accented: &str, family_name: &str) -> String {
        let glyph = |name: &str, content: &str| {
            format!("{{glyphname = {name}; layers = ({{layerId = m; width = 500; {content}}});}}")
        };
        let mut glyphs = vec![
            glyph("base", &format!("anchors = ({anchor});")),
            glyph("accented", &format!("shapes = ({shape_of_accented});")),
        ];
        glyphs.extend((0..12).map(|number| glyph(&format!("other{number}"), "")));
        let (glyphs, header) = (glyphs.join(","), ".formatVersion = 3; fontMaster = ({id = m;});");
        format!("{{{header} familyName = {family_name}; glyphs = ({glyphs});}}")
    }

    fn read(text: &str, earlier: Option<Family>) -> Family {
        let memory = Memory::default();
        memory.insert("/Test.glyphs", text.as_bytes());
        let storage: Arc<dyn Storage> = Arc::new(memory);
        read_resolved(&storage, Path::new("/Test.glyphs"), earlier, &Diagnostics::new()).unwrap()
    }

    #[test]
    fn a_save_gives_what_a_first_reading_gives_and_only_a_redrawing_is_patched() {
        let (top, higher) = ("{name = top; pos = (1,2);}", "{name = top; pos = (1,9);}");
        for (after, is_patched) in [
            (source(higher, "{ref = base;}", "Test"), true),
            (source(top, "{ref = base; pos = (5,5);}", "Test"), true),
            // Without an anchor the glyphs lose their category, which is in the font's lib.
            (source("", "{ref = base;}", "Test"), false),
            (source(top, "{ref = other3;}", "Test"), false),
            (source(higher, "{ref = base;}", "Renamed"), false),
        ] {
            let earlier = read(&source(top, "{ref = base;}", "Test"), None);
            let bystander = |family: &Family| {
                family.fonts[0].default_layer().glyph("other9").unwrap().unwrap().clone()
            };
            let untouched = bystander(&earlier);
            let (again, first) = (read(&after, Some(earlier)), read(&after, None));
            assert_eq!(Arc::ptr_eq(&untouched, &bystander(&again)), is_patched, "{after}");
            let [again, first] = [&again.fonts[0], &first.fonts[0]];
            assert_eq!((&again.lib, &again.info), (&first.lib, &first.info));
            assert_eq!(
                again.default_layer().load().unwrap(),
                first.default_layer().load().unwrap()
            );
        }
    }
}
