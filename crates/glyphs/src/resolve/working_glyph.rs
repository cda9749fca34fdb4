//! The drawings of each glyph while they are being resolved.

use std::borrow::Cow;

use kurbo::{Affine, Vec2};
use punchcut_glyphdata::GlyphInfo;
use punchcut_model::{AxisRange, Glyph, LayerRole, Map, Name, Result, collect_all};
use rayon::prelude::*;

use crate::document::{Detail, Document, GlyphEntry, LayerEntry};

#[derive(Clone)]
pub struct Drawing<'a> {
    pub layer: Cow<'a, LayerEntry>,
    pub glyph: Glyph,
}

impl Drawing<'_> {
    /// Whether the drawing is a master or an intermediate layer of the glyph itself.
    pub fn is_source(&self) -> bool {
        let role = &self.layer.role;
        let is_special = role.alternate.is_some() || role.palette_index.is_some();
        self.layer.is_master || (role.intermediate.is_some() && !is_special)
    }
}

/// One glyph of the finished font.
pub struct WorkingGlyph<'a> {
    /// The entry's name, with a suffix if the glyph is made from some of its layers.
    pub name: Name,
    pub entry: &'a GlyphEntry,
    pub info: GlyphInfo<'a>,
    /// The masters come first.
    pub drawings: Vec<Drawing<'a>>,
}

impl<'a> WorkingGlyph<'a> {
    pub fn master(&self, master: usize) -> Option<&Drawing<'a>> {
        self.drawings
            .iter()
            .find(|drawing| drawing.layer.is_master && drawing.layer.master == master)
    }

    /// A glyph made from some layers of this one.
    pub fn derive(&self, suffix: &str, drawings: Vec<Drawing<'a>>) -> Self {
        Self { name: [&self.name, suffix].into_iter().collect(), drawings, ..*self }
    }

    pub fn is_derived(&self) -> bool {
        self.name != self.entry.name
    }

    fn read(document: &'a Document, entry: &'a GlyphEntry) -> Result<Self> {
        let mut layers: Vec<_> = entry.built_layers().map(Cow::Borrowed).collect();
        swap_bounded_masters(&mut layers);
        layers.sort_by_key(|layer| if layer.is_master { layer.master } else { usize::MAX });
        let read = |layer: Cow<'a, LayerEntry>| {
            let mut glyph = document.drawing(entry, &layer, Detail::Build)?;
            move_to_origin(&mut glyph);
            Ok(Drawing { layer, glyph })
        };
        let mut info = document.glyph_data.info(&entry.name, &entry.unicodes);
        info.category = entry.properties.category.as_deref().or(info.category);
        info.sub_category = entry.properties.sub_category.as_deref().or(info.sub_category);
        Ok(Self {
            name: entry.name.clone(),
            entry,
            info,
            drawings: collect_all(layers.into_iter().map(read))?,
        })
    }
}

fn has_bounds(layer: &LayerEntry) -> bool {
    layer.role.alternate.iter().flatten().any(|range| *range != AxisRange::default())
}

/// Whether the layer is an alternate and nothing else, and its rule has no bounds.
fn is_unbounded_alternate(layer: &LayerEntry) -> bool {
    let mut other_roles = layer.role.clone();
    let has_rule = other_roles.alternate.take().is_some_and(|ranges| !ranges.is_empty());
    !layer.is_master && has_rule && !has_bounds(layer) && other_roles == LayerRole::default()
}

/// A master layer may itself be the alternate, with a layer that has no bounds as the master.
/// The two then change places. Afterwards no master has another role.
fn swap_bounded_masters(layers: &mut Vec<Cow<'_, LayerEntry>>) {
    for index in 0..layers.len() {
        if !layers[index].is_master {
            continue;
        }
        if has_bounds(&layers[index])
            && let Some(other) = sole_unbounded_alternate(layers, layers[index].master)
        {
            let (master_id, other_id) = (layers[index].id.clone(), layers[other].id.clone());
            layers.swap(index, other);
            (layers[index].to_mut().id, layers[index].to_mut().is_master) = (master_id, true);
            (layers[other].to_mut().id, layers[other].to_mut().is_master) = (other_id, false);
        }
        let role = &layers[index].role;
        if role.alternate.is_some() || role.intermediate.is_some() {
            let role = &mut layers[index].to_mut().role;
            (role.alternate, role.intermediate) = (None, None);
        }
    }
    layers.retain(|layer| !is_unbounded_alternate(layer));
}

fn sole_unbounded_alternate(layers: &[Cow<'_, LayerEntry>], master: usize) -> Option<usize> {
    let fits =
        |&index: &usize| layers[index].master == master && is_unbounded_alternate(&layers[index]);
    let mut found = (0..layers.len()).filter(fits);
    found.next().filter(|_| found.next().is_none())
}

/// Moves the drawing so that its `*origin` anchor, which goes, is at the origin.
fn move_to_origin(glyph: &mut Glyph) {
    let Some(origin) = glyph.anchors.iter().find(|anchor| anchor.name == "*origin") else { return };
    let shift = Vec2::new(-origin.x, -origin.y);
    glyph.anchors.retain(|anchor| anchor.name != "*origin");
    for anchor in &mut glyph.anchors {
        (anchor.x, anchor.y) = (anchor.x + shift.x, anchor.y + shift.y);
    }
    for point in glyph.contours.iter_mut().flat_map(|contour| &mut contour.points) {
        point.set_position(point.position() + shift);
    }
    for component in &mut glyph.components {
        component.transform = Affine::translate(shift) * component.transform;
    }
}

/// Every glyph, those of the document first and in its order.
pub struct WorkingGlyphs<'a> {
    pub all: Vec<WorkingGlyph<'a>>,
    /// The glyphs that have components, in groups that refer only to earlier groups and to glyphs
    /// with none. Glyphs that refer to themselves are left out, for the compiler to report.
    pub composites: Vec<Vec<usize>>,
    pub simple: Vec<usize>,
    entries: &'a Map<Name, GlyphEntry>,
}

impl<'a> WorkingGlyphs<'a> {
    pub fn read(document: &'a Document) -> Result<Self> {
        let entries = &document.glyphs;
        let read = (0..entries.len())
            .into_par_iter()
            .map(|index| WorkingGlyph::read(document, &entries[index]));
        let all = collect_all(read.collect::<Vec<_>>())?;
        let mut composites = group_by_depth(&all, entries);
        Ok(Self { simple: composites.remove(0), composites, all, entries })
    }

    /// Gives each master the advances of the one that its metrics are linked to.
    pub fn link_widths(&mut self, document: &Document) {
        let mut links = Vec::new();
        for master in 0..document.masters.len() {
            let linked = document.metrics_master(master);
            if linked != master {
                links.push((master, linked));
            }
        }
        for working in &mut self.all {
            // All are read first, since a master that is linked to may itself be linked.
            let mut widths = Vec::new();
            for &(master, linked) in &links {
                widths.extend(working.master(linked).map(|drawing| (master, drawing.glyph.width)));
            }
            for Drawing { layer, glyph } in &mut working.drawings {
                let own =
                    widths.iter().find(|(master, _)| layer.is_master && layer.master == *master);
                glyph.width = own.map_or(glyph.width, |&(_, width)| width);
            }
        }
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.entries.get_index_of(name)
    }

    pub fn get(&self, name: &str) -> Option<&WorkingGlyph<'a>> {
        Some(&self.all[self.index(name)?])
    }
}

/// The glyphs without components, then those that need only these, and so on.
fn group_by_depth(
    working_glyphs: &[WorkingGlyph<'_>],
    entries: &Map<Name, GlyphEntry>,
) -> Vec<Vec<usize>> {
    // For each glyph: the glyphs that use it, and how many of its bases are in no group yet.
    let mut users = vec![Vec::new(); working_glyphs.len()];
    let mut waiting = vec![0; working_glyphs.len()];
    for (index, working) in working_glyphs.iter().enumerate() {
        let components = working.drawings.iter().flat_map(|drawing| &drawing.glyph.components);
        for base in components.filter_map(|component| entries.get_index_of(&component.base)) {
            if users[base].last() != Some(&index) {
                users[base].push(index);
                waiting[index] += 1;
            }
        }
    }
    let mut groups =
        vec![(0..working_glyphs.len()).filter(|&index| waiting[index] == 0).collect::<Vec<_>>()];
    loop {
        let mut next = Vec::new();
        for &user in groups.last().into_iter().flatten().flat_map(|&base| &users[base]) {
            waiting[user] -= 1;
            if waiting[user] == 0 {
                next.push(user);
            }
        }
        if next.is_empty() {
            return groups;
        }
        groups.push(next);
    }
}
