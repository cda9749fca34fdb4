//! A difference between sources, arranged by what a reader of the font would see.

use std::fmt::Write;
use std::sync::Arc;

use punchcut_model::keys::{COLOR_LAYER_MAPPING, COLOR_PALETTES};
use punchcut_model::{Family, Font, Glyph, Layer, LayerRole, Map, Name, Set, Source, counted};
use punchcut_outline::to_path;
use punchcut_tools::compare::InkChange;
use punchcut_tools::page::component_path;
use punchcut_tools::{Selection, listed};
use rayon::prelude::*;

use crate::matching::{self, LayerId, Master};
use crate::{ChangeKind, Difference, GlyphChange, LayerChange};

/// How the details begin that are only for the designer. Any other may show in the font.
const UNSEEN: [&str; 8] = [
    "note changed",
    "colour label changed",
    "guidelines changed",
    "image changed",
    "background",
    "annotations changed",
    "point names or smoothness changed",
    "color",
];

fn is_seen(detail: &str) -> bool {
    match detail.strip_prefix("lib entry ") {
        // Other lib entries are the private data of editors and scripts.
        Some(key) => key.starts_with("public.") || key.starts_with("com.github.googlei18n."),
        None => !UNSEEN.iter().any(|start| detail.starts_with(start)),
    }
}

/// The changes to glyphs in three groups. The largest change of a group comes first.
pub struct Arranged<'a> {
    pub(crate) difference: &'a Difference,
    pub(crate) families: [&'a Family; 2],
    pub(crate) seen: Vec<GlyphChange>,
    /// Glyphs that changed only because their components did.
    pub(crate) composites: Vec<GlyphChange>,
    /// Changes to labels, notes, guides, backgrounds and backups.
    pub(crate) unseen: Vec<GlyphChange>,
}

impl<'a> Arranged<'a> {
    /// Arranges the `difference` between two families, for the chosen glyphs.
    pub fn new(difference: &'a Difference, families: [&'a Family; 2], chosen: &Selection) -> Self {
        let mut all =
            Self { difference, families, seen: vec![], composites: vec![], unseen: vec![] };
        for glyph in &difference.glyphs {
            let (mut seen, mut unseen) = (glyph.clone(), glyph.clone());
            (seen.layers, unseen.layers) = glyph.layers.iter().cloned().partition(|l| all.shows(l));
            (seen.details, unseen.details) =
                glyph.details.iter().cloned().partition(|d| is_seen(d));
            for (part, group) in [(seen, &mut all.seen), (unseen, &mut all.unseen)] {
                group.extend((!part.layers.is_empty() || !part.details.is_empty()).then_some(part));
            }
        }
        all.composites = all.find_composites();
        for group in [&mut all.seen, &mut all.composites, &mut all.unseen] {
            group.retain(|glyph| chosen.has_glyph(&glyph.name));
        }
        let [seen, composites] = [&mut all.seen, &mut all.composites].map(std::mem::take);
        (all.seen, all.composites) = (all.ranked(seen), all.ranked(composites));
        all
    }

    /// The font that one side of a change is in.
    pub(crate) fn font(&self, change: &LayerChange, side: usize) -> Option<&'a Font> {
        Some(self.families[side].fonts.get_index(change.fonts[side]?)?.1)
    }

    /// Where the components of one side of a change are found.
    pub(crate) fn layers(&self, change: &LayerChange, side: usize) -> Vec<&'a Layer> {
        let Some(font) = self.font(change, side) else { return Vec::new() };
        font.layer(&change.id.layer).into_iter().chain([font.default_layer()]).collect()
    }

    fn shows(&self, change: &LayerChange) -> bool {
        let is_built = |side: usize, glyph: &Option<Arc<Glyph>>| {
            let (Some(font), Some(glyph)) = (self.font(change, side), glyph) else { return false };
            let name = &change.id.layer;
            let sources = &self.families[side].designspace.sources;
            let is_drawn_in_colour = match &glyph.extras {
                Some(_) => false,
                None => {
                    font.lib.contains_key(COLOR_PALETTES)
                        || font.lib.contains_key(COLOR_LAYER_MAPPING)
                }
            };
            font.default_layer().name == *name
                || sources.iter().any(|source| source.layer.as_ref() == Some(name))
                || glyph.extras.as_ref().is_some_and(|own| own.role != LayerRole::default())
                || (is_drawn_in_colour && !name.contains("background"))
        };
        let matters = change.details.is_empty() || change.details.iter().any(|d| is_seen(d));
        matters && (is_built(0, &change.old) || is_built(1, &change.new))
    }

    fn ranked(&self, glyphs: Vec<GlyphChange>) -> Vec<GlyphChange> {
        let weigh = |glyph: GlyphChange| {
            (glyph.layers.iter().map(|layer| self.weight(layer)).fold(0.0, f64::max), glyph)
        };
        let mut weighed: Vec<_> = glyphs.into_par_iter().map(weigh).collect();
        weighed.sort_by(|a, b| b.0.total_cmp(&a.0));
        weighed.into_iter().map(|(_, glyph)| glyph).collect()
    }

    pub(crate) fn em(&self) -> f64 {
        let mut fonts = self.families.iter().rev().flat_map(|family| family.fonts.values());
        fonts.find_map(|font| font.info.number("unitsPerEm")).unwrap_or(1000.0)
    }

    fn weight(&self, change: &LayerChange) -> f64 {
        let [old, new] = [(0, &change.old), (1, &change.new)].map(|(side, glyph)| {
            let Some(glyph) = glyph else { return Default::default() };
            let mut path = to_path(&glyph.contours);
            path.extend(component_path(glyph, &self.layers(change, side)));
            (path, glyph.width)
        });
        InkChange::between(&old.0, &new.0, self.em()).weight(new.1 - old.1, self.em())
    }

    fn find_composites(&self) -> Vec<GlyphChange> {
        let changed: Set<&Name> = self.seen.iter().map(|glyph| &glyph.name).collect();
        let mut found = Map::<Name, GlyphChange>::default();
        for pair in matching::masters(self.families[0], self.families[1]) {
            let (Some(old), Some(new)) = pair else { continue };
            let [before, now] = [old, new].map(|master| master.font().default_layer());
            let is_redrawn = |change: &LayerChange| {
                let ink = |glyph: &Arc<Glyph>| (to_path(&glyph.contours), glyph.components.clone());
                change.fonts[1] == Some(new.index)
                    && change.id.layer == now.name
                    && change.old.as_ref().map(ink) != change.new.as_ref().map(ink)
            };
            let label = new.label();
            let redrawn = self.seen.iter().filter(|glyph| glyph.layers.iter().any(is_redrawn));
            for (glyph, base) in users(now, redrawn.map(|glyph| &glyph.name).collect()) {
                let Ok(Some(earlier)) = before.glyph(&glyph.name) else { continue };
                if changed.contains(&glyph.name) {
                    continue;
                }
                let (name, kind) = (glyph.name.clone(), ChangeKind::Modified);
                let empty = GlyphChange { name, kind, details: Vec::new(), layers: Vec::new() };
                found.entry(glyph.name.clone()).or_insert(empty).layers.push(LayerChange {
                    id: LayerId::at(new.family, new.index, now),
                    label: label.clone(),
                    kind,
                    details: vec![format!("through its component {base}")],
                    old: Some(earlier.clone()),
                    new: Some(glyph.clone()),
                    master: label.clone(),
                    fonts: [Some(old.index), Some(new.index)],
                });
            }
        }
        found.into_values().collect()
    }

    /// Whether anything changed that may show in a font.
    pub fn may_show(&self) -> bool {
        !self.seen.is_empty() || !self.composites.is_empty() || !self.difference.entries.is_empty()
    }

    /// The names of the glyphs that changed only through their components.
    pub fn composite_names(&self) -> Vec<&str> {
        self.composites.iter().map(|glyph| glyph.name.as_str()).collect()
    }

    /// The report, with `words` after the glyphs. Unless `all` is set, what is unseen gets one line.
    pub fn in_words(&self, words: &str, all: bool) -> String {
        let mut report = String::new();
        for glyph in &self.seen {
            let _ = glyph.write_to(&mut report);
        }
        if !self.composites.is_empty() {
            let names = self.composite_names();
            let names = if all { names.join(", ") } else { listed(&names) };
            let _ = writeln!(report, "changed through their components: {names}");
        }
        report += words;
        let _ = self.difference.write_entries(&mut report, |entry| self.key(entry));
        if all {
            for glyph in &self.unseen {
                let _ = glyph.write_to(&mut report);
            }
        } else if !self.unseen.is_empty() {
            let count = counted(self.unseen.len(), "glyph");
            let what = "labels, notes, guides or backgrounds";
            let _ = writeln!(report, "{what} changed in {count}; --all lists them");
        }
        report
    }

    /// The key of an entry, with kerning groups as the source calls them.
    pub(crate) fn key(&self, entry: &crate::EntryChange) -> String {
        match (entry.section, self.families[1].fonts.first()) {
            (crate::Section::Kerning, Some((_, font))) => {
                let sides: Vec<_> =
                    entry.key.split(' ').map(|side| font.group_label(side)).collect();
                sides.join(" ")
            }
            (crate::Section::Groups, Some((_, font))) => {
                let label = font.group_label(&entry.key);
                // Glyphs calls the groups of both sides alike.
                match (
                    label == entry.key,
                    entry.key.starts_with(punchcut_model::keys::KERN1_PREFIX),
                ) {
                    (true, _) => label,
                    (false, true) => format!("{label} (right side)"),
                    (false, false) => format!("{label} (left side)"),
                }
            }
            _ => entry.key.clone(),
        }
    }
}

/// What a difference calls the master that holds `source`.
pub fn master_label(family: &Family, source: &Source) -> String {
    let index = family.fonts.get_index_of(&source.filename);
    index.map_or_else(|| source.label(), |index| Master { family, index }.label())
}

/// The glyphs of a layer that draw any of `bases`, at any depth, each with the component that does.
fn users<'a>(layer: &'a Layer, mut bases: Set<&'a Name>) -> Vec<(&'a Arc<Glyph>, &'a Name)> {
    let mut found = Vec::new();
    let glyphs = if bases.is_empty() { Vec::new() } else { layer.load().unwrap_or_default() };
    let mut by_base = Map::<&Name, Vec<&Arc<Glyph>>>::default();
    for glyph in glyphs {
        glyph.components.iter().for_each(|part| by_base.entry(&part.base).or_default().push(glyph));
    }
    let mut next = 0;
    while let Some(&base) = bases.get_index(next) {
        for &glyph in by_base.get(base).into_iter().flatten() {
            if bases.insert(&glyph.name) {
                found.push((glyph, base));
            }
        }
        next += 1;
    }
    found
}
