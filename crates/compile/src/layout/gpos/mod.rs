//! Joins generated lookups with hand-written ones into the `GPOS` table.

mod attachments;
mod grouping;
mod lookup_writer;
mod packer;
mod pairs;
mod values;

use punchcut_model::{Diagnostic, Result};
use write_fonts::tables::gdef::{Gdef, MarkGlyphSets};
use write_fonts::tables::gpos::Gpos;
use write_fonts::tables::layout::{CoverageTable, LookupList};
use write_fonts::types::{GlyphId16, Tag};

pub(super) use self::attachments::{AnchorPoint, Target, TargetRow, pack_cursive, pack_marks};
use self::lookup_writer::LookupWriter;
pub(super) use self::packer::{Metric, Packer, Subtables};
pub(super) use self::pairs::{ClassRow, GlyphPair, Kern, PairAdjustment, PairValue, pack_kerning};
pub(super) use self::values::{ValueRecord, pack_adjustments};
use super::code::{PositionLookups, WrittenLookup};
use super::generator::{Generated, PackedLookup};
use super::registry::{Registry, System};
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT, Script};
use crate::binary::Table;
use crate::job::Job;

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
    let mut lookups = LookupWriter::new([&handwritten.packer, &generated.packer]);
    for &slot in &slots {
        if let Slot::New(index) = slot
            && let Some(packed) = &generated.lookups[index].packed
        {
            lookups.push_packed(packed, handwritten.packer.starts.len(), filter_set(gdef, packed));
            continue;
        }
        match &mut compiled[compiled_index(slot).unwrap_or_default()] {
            WrittenLookup::Packed(packed) => {
                lookups.push_packed(packed, 0, filter_set(gdef, packed))
            }
            WrittenLookup::Contextual(lookup) => lookups.push(std::mem::take(lookup)),
        }
    }
    let (scripts, features, variations) = registry.write(job.designspace);
    let mut gpos = Gpos::new(scripts, features, LookupList::default());
    gpos.feature_variations = variations.into();
    lookups.table(gpos).map(Some)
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

/// The number in `GDEF` of the marks that a lookup does not skip, if it names some.
fn filter_set(gdef: &mut Gdef, lookup: &PackedLookup) -> Option<u16> {
    let marks = lookup.mark_filter.as_ref()?;
    let coverage: CoverageTable = marks.iter().map(|&id| GlyphId16::new(id)).collect();
    let sets =
        &mut gdef.mark_glyph_sets_def.get_or_insert_with(Box::<MarkGlyphSets>::default).coverages;
    let index = sets.iter().position(|known| **known == coverage).unwrap_or_else(|| {
        sets.push(coverage.into());
        sets.len() - 1
    });
    Some(index as u16)
}
