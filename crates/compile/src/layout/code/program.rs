//! Feature code as lookups: sorted and checked, but not yet laid out as subtables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use punchcut_fea::syntax::NameString;
use punchcut_model::{Map, Set};
use punchcut_variation::Bounds;
use write_fonts::types::Tag;

use super::class_pairs::ClassTable;
use crate::layout::gpos::{AnchorPoint, Metric, PairAdjustment, Target, ValueRecord};
use crate::layout::registry::System;
use crate::prepare::{Category, GlyphId};

/// Glyphs in rising order, each once.
pub(super) type GlyphSet = Arc<[GlyphId]>;

pub(super) fn glyph_set(glyphs: &[GlyphId]) -> GlyphSet {
    let mut sorted = glyphs.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted.into()
}

#[derive(Clone, Default)]
pub(super) struct Program {
    pub gsub: LookupList,
    pub gpos: LookupList,
    /// As declared.
    pub language_systems: Vec<System>,
    /// The features that have a block.
    pub feature_tags: Set<Tag>,
    /// The one feature that a language system always applies, if it has one.
    pub required_features: BTreeMap<System, Tag>,
    pub parameters: Map<Tag, Parameters>,
    /// For each feature with an `# Automatic Code`, how many positioning lookups come before it.
    pub insertion_points: Map<Tag, usize>,
    pub gdef: GlyphDefinitions,
}

/// For one feature, the lookups that it has in each language system.
pub(super) type LookupsBySystem = Map<System, Vec<usize>>;

/// The lookups of `GSUB` or of `GPOS`, with the features that use them.
#[derive(Clone, Default, PartialEq)]
pub(super) struct LookupList {
    pub lookups: Vec<Lookup>,
    pub features: Map<Tag, LookupsBySystem>,
    pub variations: Vec<Variation>,
    /// The language systems of `variation` blocks that do not hold. They do not fall back on `DFLT`.
    pub idle_systems: Set<System>,
}

impl LookupList {
    /// Changes every reference to a lookup.
    pub fn renumber(&mut self, new_index: impl Fn(usize) -> usize) {
        let varied = self.variations.iter_mut().map(|variation| &mut variation.lookups);
        for index in self.features.values_mut().chain(varied).flat_map(Map::values_mut).flatten() {
            *index = new_index(*index);
        }
        for lookup in &mut self.lookups {
            let Rules::Contextual(rules) = &mut lookup.rules else { continue };
            for (_, action) in rules.iter_mut().flat_map(|rule| &mut rule.actions) {
                if let Action::Call(index) = action {
                    *index = new_index(*index);
                }
            }
        }
    }
}

/// What one `variation` block adds to its feature.
#[derive(Clone, PartialEq)]
pub(super) struct Variation {
    pub feature: Tag,
    /// In design coordinates.
    pub bounds: Bounds,
    /// Blocks with the same code have the same number.
    pub content: usize,
    pub lookups: LookupsBySystem,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Flags {
    /// Without the bit that says whether there is a filtering set.
    pub bits: u16,
    /// An index into [`GlyphDefinitions::filtering_sets`].
    pub filtering_set: Option<u16>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Lookup {
    pub flags: Flags,
    pub rules: Rules,
}

#[derive(Clone, PartialEq)]
pub(super) enum Rules {
    Sequences(Sequences),
    Alternates(Map<GlyphId, Vec<GlyphId>>),
    Reverse(Vec<ReverseRule>),
    /// Of substitutions or of positioning, as its list is.
    Contextual(Vec<ContextRule>),
    Adjustments(BTreeMap<GlyphId, ValueRecord>),
    Pairs(Pairs),
    /// For each subtable, the entry and exit of its glyphs.
    Cursive(Vec<BTreeMap<GlyphId, [Option<AnchorPoint>; 2]>>),
    Marks(Target, Vec<MarkSubtable>),
}

/// Single substitutions, together with either multiple substitutions or ligatures. A single
/// substitution can be stored as one of the others, so feaLib lets them share a lookup.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Sequences {
    pub replacements: Map<Vec<GlyphId>, Vec<GlyphId>>,
    /// How many replacements come before each `subtable` statement.
    pub breaks: Vec<usize>,
    pub shape: Shape,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Shape {
    #[default]
    Single,
    Multiple,
    Ligature,
}

impl Shape {
    /// Whether rules of the two shapes can share a lookup.
    pub fn mixes_with(self, other: Self) -> bool {
        self == other || self == Self::Single || other == Self::Single
    }
}

/// The glyphs around those that a rule changes, both in the order of the text.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Surroundings {
    pub before: Vec<GlyphSet>,
    pub after: Vec<GlyphSet>,
}

#[derive(Clone, PartialEq)]
pub(super) struct ReverseRule {
    pub surroundings: Surroundings,
    pub replacements: BTreeMap<GlyphId, GlyphId>,
}

#[derive(Clone, PartialEq)]
pub(super) struct ContextRule {
    pub surroundings: Surroundings,
    pub input: Vec<GlyphSet>,
    /// Each with its position in `input`. An `ignore` has none.
    pub actions: Vec<(usize, Action)>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Action {
    Call(usize),
    /// What the rule itself says to do, until [`inline`](super::inline) has made a lookup of it.
    Inline(Box<Rules>),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Pairs {
    /// These come before all classes.
    pub glyph_pairs: Map<(GlyphId, GlyphId), PairAdjustment>,
    /// The first table that has a pair's first glyph decides, even if it lacks the second.
    pub class_tables: Vec<ClassTable>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct MarkSubtable {
    /// Each with the number of its class, and its anchor.
    pub marks: BTreeMap<GlyphId, (usize, AnchorPoint)>,
    /// For each component of a glyph, its anchors by the number of the class.
    pub targets: BTreeMap<GlyphId, Vec<BTreeMap<usize, AnchorPoint>>>,
}

/// The names and numbers that describe a feature.
#[derive(Clone, Default)]
pub(super) struct Parameters {
    pub label: Vec<NameString>,
    pub tooltip: Vec<NameString>,
    pub sample: Vec<NameString>,
    pub choices: Vec<Vec<NameString>>,
    pub characters: Vec<u32>,
    pub is_character_variant: bool,
    pub size: Option<[u16; 4]>,
}

/// What goes into `GDEF`.
#[derive(Clone, Default)]
pub(super) struct GlyphDefinitions {
    pub stated_classes: BTreeMap<GlyphId, Category>,
    /// Every glyph of a mark class.
    pub marks: BTreeSet<GlyphId>,
    pub attachment_points: BTreeMap<GlyphId, BTreeSet<u16>>,
    pub caret_positions: BTreeMap<GlyphId, Vec<Metric>>,
    pub caret_points: BTreeMap<GlyphId, Vec<u16>>,
    /// The first is class 1.
    pub attachment_classes: Set<GlyphSet>,
    pub filtering_sets: Set<GlyphSet>,
}
