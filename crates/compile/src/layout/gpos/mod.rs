//! Joins generated lookups with hand-written ones into the `GPOS` table.
//!
//! write-fonts lays out the lists and the contextual lookups. Each other subtable is first an
//! extension record with a stand-in behind it, and is then pointed at bytes after the table's end.

mod attachments;
mod grouping;
mod packer;
mod pairs;
mod values;

use punchcut_model::{Diagnostic, Result};
use write_fonts::tables::gdef::{Gdef, MarkGlyphSets};
use write_fonts::tables::gpos::{
    ExtensionPosFormat1, ExtensionSubtable, Gpos, PositionLookup, SinglePos,
};
use write_fonts::tables::layout::{CoverageTable, Lookup, LookupFlag, LookupList};
use write_fonts::types::{GlyphId16, Tag};

pub(super) use self::attachments::{AnchorPoint, Target, TargetRow, pack_cursive, pack_marks};
pub(super) use self::packer::{Metric, Packer, Subtables};
pub(super) use self::pairs::{ClassRow, GlyphPair, Kern, PairAdjustment, PairValue, pack_kerning};
pub(super) use self::values::{ValueRecord, pack_adjustments};
use super::code::{PositionLookups, WrittenLookup};
use super::generator::{Generated, PackedLookup};
use super::registry::{Registry, System};
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT, Script};
use crate::binary::{Table, dump};
use crate::job::Job;
use crate::prepare::GlyphId;

/// Where a lookup of the finished table comes from.
#[derive(Clone, Copy)]
enum Slot {
    Handwritten(usize),
    New(usize),
}

/// The table, unless it would be empty. Mark filtering sets are added to `gdef`.
pub(super) fn table(
    job: &Job<'_>,
    handwritten: &PositionLookups,
    generated: &Generated,
    gdef: &mut Gdef,
) -> Result<Option<Table>> {
    let mut registry = handwritten.registry.clone();
    if handwritten.len() == 0 && registry.systems.is_empty() && generated.lookups.is_empty() {
        return Ok(None);
    }
    let first_coded = handwritten.len().saturating_sub(generated.feature_code_lookups);
    let slots = order(first_coded, generated);
    let subtable_count = handwritten.packer.starts.len() + generated.packer.starts.len();
    if slots.len().max(subtable_count) > usize::from(u16::MAX) {
        return Err(Diagnostic::error("the font has more lookups than OpenType allows").into());
    }

    let compiled_index = |slot| match slot {
        Slot::Handwritten(index) => Some(index),
        Slot::New(index) => generated.lookups[index].coded.map(|coded: usize| first_coded + coded),
    };
    let (mut moved, mut placed) = (vec![0; handwritten.len()], vec![0; generated.lookups.len()]);
    for (&slot, position) in slots.iter().zip(0..) {
        compiled_index(slot).inspect(|&index| moved[index] = position);
        if let Slot::New(index) = slot {
            placed[index] = position;
        }
    }
    registry.renumber(|index| moved[usize::from(index)]);
    add_generated(job, &mut registry, handwritten, generated, &placed);

    let mut compiled = handwritten.written(&moved);
    let mut lookups = PackedLookups::new([&handwritten.packer, &generated.packer]);
    for &slot in &slots {
        if let Slot::New(index) = slot
            && let Some(packed) = &generated.lookups[index].packed
        {
            lookups.push_packed(packed, handwritten.packer.starts.len(), gdef);
            continue;
        }
        match &mut compiled[compiled_index(slot).unwrap_or_default()] {
            WrittenLookup::Packed(packed) => lookups.push_packed(packed, 0, gdef),
            WrittenLookup::Contextual(lookup) => lookups.list.push(std::mem::take(lookup)),
        }
    }
    let (scripts, features, variations) = registry.write(job.designspace);
    let mut gpos = Gpos::new(scripts, features, LookupList::new(std::mem::take(&mut lookups.list)));
    gpos.feature_variations = variations.into();
    let (tag, bytes) = dump(b"GPOS", &gpos)?;
    Ok(Some((tag, lookups.append_to(bytes))))
}

/// `placed` has the final index of each new lookup.
fn add_generated(
    job: &Job<'_>,
    registry: &mut Registry,
    handwritten: &PositionLookups,
    generated: &Generated,
    placed: &[u16],
) {
    let final_indices = |lookups: &[usize]| Vec::from_iter(lookups.iter().map(|&i| placed[i]));
    // Shapers use `DFLT` only for a script that is not listed, and kerning lists every script that
    // it has pairs for. In a source that declares none, such a script keeps the other features.
    let fallback = registry.systems.get(&(DEFAULT_SCRIPT, DEFAULT_LANGUAGE)).cloned();
    let declares_scripts = handwritten.declared_scripts.iter().any(|&tag| tag != DEFAULT_SCRIPT);
    for (system, feature, lookups) in &generated.uses {
        if !declares_scripts {
            registry.systems.entry(*system).or_insert_with(|| fallback.clone().unwrap_or_default());
        }
        registry.add(*system, *feature, &final_indices(lookups));
    }
    let systems: Vec<_> = registry.systems.keys().copied().collect();
    if !declares_scripts {
        for (feature, lookups) in &generated.uses_everywhere {
            for &system in &systems {
                registry.add(system, *feature, &final_indices(lookups));
            }
        }
    } else if !generated.uses_everywhere.is_empty() {
        warn_of_undeclared(job, &systems, &handwritten.declared_scripts);
    }
}

/// Indic scripts have an older and a newer tag, and it is enough to declare one of them.
fn warn_of_undeclared(job: &Job<'_>, systems: &[System], declared: &[Tag]) {
    let is_declared =
        |tag| declared.iter().any(|&own| Script::from_tag(own) == Script::from_tag(tag));
    for &(script, language) in systems {
        if language == DEFAULT_LANGUAGE && script != DEFAULT_SCRIPT && !is_declared(script) {
            let message = format!(
                "marks do not attach in the script '{script}', which has no languagesystem"
            );
            let help = format!("add 'languagesystem {script} dflt;' to the feature code");
            job.warnings.push(Diagnostic::warning("undeclared-script", message).help(help));
        }
    }
}

/// New lookups go at their marker, and otherwise after the hand-written ones.
fn order(handwritten: usize, generated: &Generated) -> Vec<Slot> {
    let mut slots: Vec<_> = (0..generated.lookups.len()).map(Slot::New).collect();
    slots.extend((0..handwritten).map(Slot::Handwritten));
    slots.sort_by_key(|&slot| match slot {
        Slot::Handwritten(index) => (index, usize::MAX),
        Slot::New(index) => generated.lookups[index].marker.unwrap_or((usize::MAX, 0)),
    });
    slots
}

/// The lookups of the table, and the subtables that its stand-ins are for.
struct PackedLookups<'a> {
    list: Vec<PositionLookup>,
    /// Their subtables are numbered on from the one to the other.
    packers: [&'a Packer; 2],
    /// By the position of their lookup.
    stood_in_for: Vec<(usize, Subtables)>,
}

impl<'a> PackedLookups<'a> {
    fn new(packers: [&'a Packer; 2]) -> Self {
        Self { list: Vec::new(), packers, stood_in_for: Vec::new() }
    }

    /// `first_id` is the number of the first subtable of the lookup's packer.
    fn push_packed(&mut self, packed: &PackedLookup, first_id: usize, gdef: &mut Gdef) {
        let ids: Vec<_> = packed.subtables.ids.iter().map(|id| first_id + id).collect();
        let mut lookup = Lookup::new(packed.flags, ids.iter().map(|&id| stand_in(id)).collect());
        if let Some(marks) = &packed.mark_filter {
            lookup.lookup_flag |= LookupFlag::USE_MARK_FILTERING_SET;
            lookup.mark_filtering_set = Some(filter_set(gdef, marks));
        }
        self.stood_in_for.push((self.list.len(), Subtables { ids, ..packed.subtables }));
        self.list.push(PositionLookup::Extension(lookup));
    }

    /// Adds the subtables to the end of `table`, and points the extension records at them.
    fn append_to(&self, mut table: Vec<u8>) -> Vec<u8> {
        table.resize(table.len().next_multiple_of(2), 0);
        let mut starts = Vec::new();
        for packer in self.packers {
            starts.extend(packer.starts.iter().map(|start| table.len() + start));
            table.extend_from_slice(&packer.bytes);
        }
        for (position, subtables) in &self.stood_in_for {
            redirect(&mut table, *position, subtables, &starts);
        }
        table
    }
}

/// Each differs from the others, or write-fonts would merge them.
fn stand_in(id: usize) -> ExtensionSubtable {
    let value = write_fonts::tables::gpos::ValueRecord::new().with_x_advance(id as i16);
    let single = SinglePos::format_1(CoverageTable::format_1(Vec::new()), value);
    ExtensionSubtable::Single(ExtensionPosFormat1::new(1, single))
}

fn filter_set(gdef: &mut Gdef, marks: &[GlyphId]) -> u16 {
    let coverage: CoverageTable = marks.iter().map(|&id| GlyphId16::new(id)).collect();
    let sets =
        &mut gdef.mark_glyph_sets_def.get_or_insert_with(Box::<MarkGlyphSets>::default).coverages;
    sets.iter().position(|known| **known == coverage).unwrap_or_else(|| {
        sets.push(coverage.into());
        sets.len() - 1
    }) as u16
}

/// Points the extension records of the lookup at `position` to the starts of its subtables.
fn redirect(table: &mut [u8], position: usize, subtables: &Subtables, starts: &[usize]) {
    let follow = |table: &[u8], base: usize, field: usize| {
        base + usize::from(u16::from_be_bytes([table[base + field], table[base + field + 1]]))
    };
    let lookup = follow(table, follow(table, 0, 8), 2 + 2 * position);
    for (index, &id) in subtables.ids.iter().enumerate() {
        let record = follow(table, lookup, 6 + 2 * index);
        let offset = (starts[id] - record) as u32;
        table[record + 2..record + 4].copy_from_slice(&subtables.lookup_type.to_be_bytes());
        table[record + 4..record + 8].copy_from_slice(&offset.to_be_bytes());
    }
}
