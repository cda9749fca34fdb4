//! Packs hand-written positioning lookups, with the same encoders as the generated ones.

use std::collections::BTreeMap;

use punchcut_fea::syntax::Device;
use punchcut_model::{Map, Result, Set};
use write_fonts::tables::gpos::PositionLookup;
use write_fonts::tables::layout::{FeatureParams, LookupFlag};
use write_fonts::types::Tag;

use super::contexts::{ContextWriter, longest_context};
use super::program::{Lookup, MarkSubtable, Pairs, Program, Rules};
use crate::layout::generator::PackedLookup;
use crate::layout::gpos::{
    ClassRow, Packer, PairAdjustment, PairValue, Subtables, Target, pack_adjustments, pack_cursive,
    pack_kerning, pack_marks,
};
use crate::layout::registry::Registry;

/// The positioning of feature code, among which generated lookups can still be put.
#[derive(Clone, Default)]
pub(in crate::layout) struct PositionLookups {
    pub registry: Registry,
    pub packer: Packer,
    pub longest_context: usize,
    pub declared_scripts: Vec<Tag>,
    lookups: Vec<Stored>,
}

#[derive(Clone)]
enum Stored {
    Packed(PackedLookup),
    /// It is written only when the lookups that it calls have their final places.
    Contextual(Lookup),
}

pub(in crate::layout) enum WrittenLookup<'a> {
    Packed(&'a PackedLookup),
    Contextual(PositionLookup),
}

impl PositionLookups {
    pub(super) fn new(
        program: &Program,
        parameters: &Map<Tag, FeatureParams>,
        devices: Vec<Device>,
    ) -> Result<Self> {
        let mut packer = Packer::with_devices(devices);
        let mut lookups = Vec::new();
        for lookup in &program.gpos.lookups {
            let filtering_set = lookup.flags.filtering_set.map(usize::from);
            lookups.push(match pack(&mut packer, &lookup.rules)? {
                Some(subtables) => Stored::Packed(PackedLookup {
                    flags: LookupFlag::from_bits_truncate(lookup.flags.bits),
                    mark_filter: filtering_set.map(|set| program.gdef.filtering_sets[set].to_vec()),
                    subtables,
                }),
                None => Stored::Contextual(lookup.clone()),
            });
        }
        packer.flush();
        let registry = program.registry(&program.gpos, parameters);
        let declared_scripts = program.language_systems.iter().map(|system| system.0).collect();
        Ok(Self {
            declared_scripts,
            registry,
            packer,
            longest_context: longest_context(&program.gpos.lookups),
            lookups,
        })
    }

    pub fn len(&self) -> usize {
        self.lookups.len()
    }

    /// Each lookup. `places` has the index that each will have in the table.
    pub fn written(&self, places: &[u16]) -> Vec<WrittenLookup<'_>> {
        let contextual = self.lookups.iter().filter_map(|stored| match stored {
            Stored::Contextual(lookup) => Some(lookup),
            Stored::Packed(_) => None,
        });
        let contexts = ContextWriter::new(contextual);
        let mut written = Vec::new();
        for stored in &self.lookups {
            written.push(match stored {
                Stored::Packed(packed) => WrittenLookup::Packed(packed),
                Stored::Contextual(Lookup { flags, rules }) => {
                    let rules = if let Rules::Contextual(rules) = rules { &rules[..] } else { &[] };
                    let subtables = contexts.subtables(rules, &|index| places[index]);
                    let lookup = flags.lookup(subtables.into_iter().map(Into::into).collect());
                    WrittenLookup::Contextual(PositionLookup::ChainContextual(lookup))
                }
            });
        }
        written
    }
}

/// The subtables of a lookup, unless it is contextual.
fn pack(packer: &mut Packer, rules: &Rules) -> Result<Option<Subtables>> {
    let mut parts = Vec::new();
    match rules {
        Rules::Adjustments(adjustments) => parts.push(pack_adjustments(packer, adjustments)?),
        Rules::Pairs(pairs) => parts = pack_pairs(packer, pairs)?,
        Rules::Cursive(subtables) => {
            for subtable in subtables.iter().filter(|subtable| !subtable.is_empty()) {
                parts.push(pack_cursive(packer, &Vec::from_iter(subtable.clone()))?);
            }
        }
        Rules::Marks(target, subtables) => {
            for subtable in
                subtables.iter().filter(|s| !s.marks.is_empty() && !s.targets.is_empty())
            {
                parts.push(pack_mark_subtable(packer, *target, subtable)?);
            }
        }
        _ => return Ok(None),
    }
    let lookup_type = parts.first().map_or(1, |part| part.lookup_type);
    Ok(Some(Subtables { lookup_type, ids: parts.into_iter().flat_map(|part| part.ids).collect() }))
}

fn pack_pairs(packer: &mut Packer, pairs: &Pairs) -> Result<Vec<Subtables>> {
    // A subtable stores the same fields for all its pairs, so pairs with other fields go apart.
    let mut by_fields = BTreeMap::<_, Vec<_>>::new();
    for (&(first, second), &value) in &pairs.glyph_pairs {
        let fields = value.formats().map(|format| format & 0xF);
        by_fields.entry(fields).or_default().push((first, second, value));
    }
    let mut parts = Vec::new();
    for mut alike in by_fields.into_values() {
        alike.sort_unstable_by_key(|&(first, second, _)| (first, second));
        parts.push(pack_kerning(packer, &alike, &[], &[])?);
    }
    for table in &pairs.class_tables {
        let mut rows = Vec::<ClassRow<'_, PairAdjustment>>::new();
        for (glyphs, cells) in &table.rows {
            rows.push(ClassRow { glyphs, kerns: Vec::from_iter(cells.clone()) });
        }
        // The first row is class 0, whose glyphs need not be listed.
        rows.sort_by_key(|row| std::cmp::Reverse(row.glyphs.len()));
        let columns: Vec<_> = table.columns.iter().map(|column| &column[..]).collect();
        parts.push(pack_kerning(packer, &[], &rows, &columns)?);
    }
    Ok(parts)
}

fn pack_mark_subtable(
    packer: &mut Packer,
    target: Target,
    subtable: &MarkSubtable,
) -> Result<Subtables> {
    let mut classes = Set::default();
    let mut marks = Vec::new();
    for (&mark, &(class, anchor)) in &subtable.marks {
        marks.push((mark, classes.insert_full(class).0 as u16, anchor));
    }
    let mut rows = Vec::new();
    for (&glyph, components) in &subtable.targets {
        let by_class = |anchors: &BTreeMap<_, _>| {
            classes.iter().map(|class| anchors.get(class).copied()).collect()
        };
        rows.push((glyph, components.iter().map(by_class).collect()));
    }
    pack_marks(packer, target, &marks, &rows)
}
