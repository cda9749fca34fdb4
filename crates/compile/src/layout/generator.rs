//! What the feature writers share: facts about the font, and the lookups written so far.

use std::ops::Range;

use punchcut_model::{Anchor, Result, round};
use write_fonts::tables::layout::LookupFlag;
use write_fonts::types::Tag;

use super::classes::Classifier;
use super::code::Handwritten;
use super::gdef::GdefAdditions;
use super::gpos::{AnchorPoint, Metric, Packer, Subtables};
use super::registry::System;
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT, Script};
use crate::binary::whole;
use crate::deltas::DeltaStore;
use crate::job::Job;
use crate::prepare::{Category, GlyphId, Glyphs, Role};

pub(super) struct Generator<'a> {
    pub job: &'a Job<'a>,
    pub glyphs: &'a Glyphs,
    pub handwritten: &'a Handwritten,
    pub classifier: Classifier<'a>,
    /// The class of each glyph, if the sources state classes.
    pub categories: Option<Vec<Category>>,
    pub out: Generated,
}

#[derive(Default)]
pub(super) struct Generated {
    pub lookups: Vec<NewLookup>,
    /// Indices into `lookups`, for a feature of a language system.
    pub uses: Vec<(System, Tag, Vec<usize>)>,
    /// The same, for the features that are meant for every script.
    pub uses_everywhere: Vec<(Tag, Vec<usize>)>,
    pub packer: Packer,
    pub deltas: DeltaStore,
    pub gdef: GdefAdditions,
    /// Lookups in feature syntax, to be compiled after the feature file.
    pub feature_code: String,
    pub feature_code_lookups: usize,
}

impl Generated {
    /// The most glyphs that a packed lookup matches at once. fontTools does not count attachments.
    pub fn longest_context(&self) -> usize {
        let mut packed = self.lookups.iter().filter_map(|lookup| lookup.packed.as_ref());
        if packed.any(|lookup| lookup.subtables.lookup_type == 2) { 2 } else { 0 }
    }
}

pub(super) struct NewLookup {
    /// Where it goes among the hand-written lookups: at a marker, or else after them all.
    pub marker: Option<(usize, usize)>,
    /// Which lookup of [`Generated::feature_code`] it is, or takes the place of.
    pub coded: Option<usize>,
    pub packed: Option<PackedLookup>,
}

#[derive(Clone)]
pub(super) struct PackedLookup {
    pub flags: LookupFlag,
    /// The only marks that the lookup does not skip.
    pub mark_filter: Option<Vec<GlyphId>>,
    pub subtables: Subtables,
}

impl PackedLookup {
    pub fn plain(subtables: Subtables) -> Self {
        Self { flags: LookupFlag::empty(), mark_filter: None, subtables }
    }
}

impl<'a> Generator<'a> {
    pub fn new(
        job: &'a Job<'a>,
        glyphs: &'a Glyphs,
        handwritten: &'a Handwritten,
        gsub: Option<&'a [u8]>,
        rule_lookups: Range<u16>,
    ) -> Self {
        let by_glyph = |category: &dyn Fn(GlyphId) -> Option<Category>| {
            glyphs.iter().map(|(id, _)| category(id).unwrap_or(Category::Unassigned)).collect()
        };
        let categories = match &handwritten.classes {
            Some(classes) => Some(by_glyph(&|id| classes.get(&id).copied())),
            None if handwritten.has_gdef_block || glyphs.categories.is_empty() => None,
            None => Some(by_glyph(&|id| glyphs.categories.get(glyphs.name(id)).copied())),
        };
        let earlier_deltas = handwritten.gdef.item_var_store.as_ref();
        let out = Generated {
            deltas: DeltaStore::extending(earlier_deltas.cloned()),
            ..Generated::default()
        };
        let classifier = Classifier::new(job, glyphs, gsub, rule_lookups);
        Self { job, glyphs, handwritten, classifier, categories, out }
    }

    pub fn finish(mut self) -> Generated {
        self.out.packer.flush();
        self.out
    }

    /// Whether a glyph is of `category`, or `None` if the sources state no classes.
    pub fn is(&self, id: GlyphId, category: Category) -> Option<bool> {
        self.categories.as_ref().map(|categories| categories[usize::from(id)] == category)
    }

    /// The scripts that the feature file declares.
    pub fn declared_scripts(&self) -> impl Iterator<Item = Script> {
        self.handwritten.language_systems.iter().filter_map(|system| Script::from_tag(system.0))
    }

    /// Adds a lookup, and returns its index among the new ones.
    pub fn push(&mut self, marker: Option<(usize, usize)>, lookup: PackedLookup) -> usize {
        self.out.lookups.push(NewLookup { marker, coded: None, packed: Some(lookup) });
        self.out.lookups.len() - 1
    }

    /// Gives lookups to a feature in every declared language system.
    pub fn use_everywhere(&mut self, feature: Tag, lookups: Vec<usize>) {
        let declared = &self.handwritten.language_systems[..];
        let systems =
            if declared.is_empty() { &[(DEFAULT_SCRIPT, DEFAULT_LANGUAGE)] } else { declared };
        if !lookups.is_empty() {
            self.out.uses.extend(systems.iter().map(|&system| (system, feature, lookups.clone())));
            self.out.uses_everywhere.push((feature, lookups));
        }
    }

    /// Gives lookups to a feature in one script: by default, and in each language declared for it.
    pub fn use_in_script(&mut self, feature: Tag, script: Tag, lookups: &[usize]) {
        let declared = self.handwritten.language_systems.iter().copied().filter(|s| s.0 == script);
        let systems = declared.chain([(script, DEFAULT_LANGUAGE)]).filter(|_| !lookups.is_empty());
        self.out.uses.extend(systems.map(|system| (system, feature, lookups.to_vec())));
    }

    /// The x and y of a glyph's anchor across the masters that have it.
    pub fn anchor(&mut self, id: GlyphId, name: &str, quantum: f64) -> Result<AnchorPoint> {
        let anchors = self.anchors_named(id, name);
        Ok(AnchorPoint {
            x: self.metric(id, &anchors, quantum, |a| a.x)?,
            y: self.metric(id, &anchors, quantum, |a| a.y)?,
            contour_point: None,
        })
    }

    pub fn coordinate(
        &mut self,
        id: GlyphId,
        name: &str,
        quantum: f64,
        of: impl Fn(&Anchor) -> f64,
    ) -> Result<Metric> {
        self.metric(id, &self.anchors_named(id, name), quantum, of)
    }

    /// Each master in which a glyph has the anchor, with the last one of that name there.
    fn anchors_named(&self, id: GlyphId, name: &str) -> Vec<(usize, &'a Anchor)> {
        let mut found = Vec::new();
        for drawing in self.glyphs[id].0.iter().filter(|drawing| drawing.role != Role::Derived) {
            let anchor = drawing.glyph.anchors.iter().rfind(|anchor| anchor.name == name);
            found.extend(anchor.map(|anchor| (drawing.master, anchor)));
        }
        found
    }

    fn metric(
        &mut self,
        id: GlyphId,
        anchors: &[(usize, &Anchor)],
        quantum: f64,
        of: impl Fn(&Anchor) -> f64,
    ) -> Result<Metric> {
        let quantum = if self.job.is_variable() { 1.0 } else { quantum };
        let value_of =
            |&(_, anchor): &(usize, &Anchor)| round(quantum * round(of(anchor) / quantum));
        let values: Vec<_> = anchors.iter().map(value_of).collect();
        let in_glyph = |fault| self.job.at(fault, self.glyphs.name(id), 0);
        let value =
            whole(values[0], "an anchor's position").map_err(|error| error.map(in_glyph))?;
        if values.iter().all(|&other| other == values[0]) {
            return Ok(Metric::fixed(value));
        }
        let model = self.job.model(anchors.iter().map(|&(master, _)| master))?;
        Ok(Metric { deltas: self.out.deltas.add(&model, &values), ..Metric::fixed(value) })
    }
}
