//! Joins generated lookups with hand-written ones into the `GPOS` table.
//!
//! write-fonts lays out everything but the generated subtables. Each of those is first an
//! extension record with a stand-in behind it, and is then pointed at bytes after the table's end.

mod attachments;
mod packer;
mod pairs;

use punchcut_model::{Diagnostic, Result};
use write_fonts::tables::gdef::{Gdef, MarkGlyphSets};
use write_fonts::tables::gpos::{
    ExtensionPosFormat1, ExtensionSubtable, Gpos, PositionLookup, SinglePos, ValueRecord,
};
use write_fonts::tables::layout::{CoverageTable, Lookup, LookupFlag, LookupList};
use write_fonts::types::GlyphId16;

pub(super) use self::attachments::{AnchorPoint, Target, TargetRow, pack_cursive, pack_marks};
pub(super) use self::packer::{Metric, Packer, Subtables};
pub(super) use self::pairs::{ClassRow, GlyphPair, Kern, pack_kerning};
use super::contexts::visit_positioning;
use super::generator::{Generated, PackedLookup};
use super::registry::Registry;
use crate::binary::{Table, dump};
use crate::prepare::GlyphId;

/// Where a lookup of the finished table comes from.
#[derive(Clone, Copy)]
enum Slot {
    Handwritten(usize),
    New(usize),
}

/// The table, unless it would be empty. Mark filtering sets are added to `gdef`.
pub(super) fn table(
    handwritten: Option<Gpos>,
    generated: &Generated,
    gdef: &mut Gdef,
    max_context: &mut usize,
) -> Result<Option<Table>> {
    if handwritten.is_none() && generated.lookups.is_empty() {
        return Ok(None);
    }
    let mut gpos = handwritten.unwrap_or_default();
    let mut registry = Registry::read(
        gpos.script_list.as_ref(),
        gpos.feature_list.as_ref(),
        gpos.feature_variations.as_ref(),
    );
    let mut compiled =
        gpos.lookup_list.as_mut().map(|list| std::mem::take(&mut list.lookups)).unwrap_or_default();
    let first_coded = compiled.len().saturating_sub(generated.feature_code_lookups);
    let slots = order(first_coded, generated);
    if slots.len().max(generated.packer.starts.len()) > usize::from(u16::MAX) {
        return Err(Diagnostic::error("the font has more lookups than OpenType allows").into());
    }

    let compiled_index = |slot| match slot {
        Slot::Handwritten(index) => Some(index),
        Slot::New(index) => generated.lookups[index].coded.map(|coded: usize| first_coded + coded),
    };
    let (mut moved, mut placed) = (vec![0; compiled.len()], vec![0; generated.lookups.len()]);
    for (&slot, position) in slots.iter().zip(0..) {
        compiled_index(slot).inspect(|&index| moved[index] = position);
        if let Slot::New(index) = slot {
            placed[index] = position;
        }
    }
    registry.renumber(|index| moved[usize::from(index)]);
    for (system, feature, lookups) in &generated.uses {
        registry.add(
            *system,
            *feature,
            &lookups.iter().map(|&index| placed[index]).collect::<Vec<_>>(),
        );
    }
    for lookup in &mut compiled {
        visit_positioning(lookup, &mut |length, calls| {
            *max_context = length.max(*max_context);
            calls
                .iter_mut()
                .for_each(|c| c.lookup_list_index = moved[usize::from(c.lookup_list_index)]);
        });
    }

    let packed = |slot| match slot {
        Slot::Handwritten(_) => None,
        Slot::New(index) => generated.lookups[index].packed.as_ref(),
    };
    let lookup = |&slot: &Slot| match packed(slot) {
        Some(packed) => stand_in(packed, gdef).into(),
        None => std::mem::take(&mut compiled[compiled_index(slot).unwrap_or_default()]),
    };
    let (scripts, features, variations) = registry.write();
    let mut gpos =
        Gpos::new(scripts, features, LookupList { lookups: slots.iter().map(lookup).collect() });
    gpos.feature_variations = variations.into();
    let (tag, mut bytes) = dump(b"GPOS", &gpos)?;
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    for (position, packed) in
        slots.iter().enumerate().filter_map(|(i, &slot)| Some((i, packed(slot)?)))
    {
        redirect(&mut bytes, position, &packed.subtables, &generated.packer);
        *max_context = (*max_context).max(if packed.subtables.lookup_type == 2 { 2 } else { 0 });
    }
    bytes.extend_from_slice(&generated.packer.bytes);
    Ok(Some((tag, bytes)))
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

fn stand_in(packed: &PackedLookup, gdef: &mut Gdef) -> PositionLookup {
    // Each differs from the others, or write-fonts would merge them.
    let subtable = |&id: &usize| {
        let value = ValueRecord::new().with_x_advance(id as i16);
        let single = SinglePos::format_1(CoverageTable::format_1(Vec::new()), value);
        ExtensionSubtable::Single(ExtensionPosFormat1::new(1, single))
    };
    let mut lookup = Lookup::new(packed.flags, packed.subtables.ids.iter().map(subtable).collect());
    if let Some(marks) = &packed.mark_filter {
        lookup.lookup_flag |= LookupFlag::USE_MARK_FILTERING_SET;
        lookup.mark_filtering_set = Some(filter_set(gdef, marks));
    }
    PositionLookup::Extension(lookup)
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

/// Points the extension records of the lookup at `position` to where its subtables will be.
fn redirect(table: &mut [u8], position: usize, subtables: &Subtables, packer: &Packer) {
    let follow = |table: &[u8], base: usize, field: usize| {
        base + usize::from(u16::from_be_bytes([table[base + field], table[base + field + 1]]))
    };
    let lookup = follow(table, follow(table, 0, 8), 2 + 2 * position);
    for (index, &id) in subtables.ids.iter().enumerate() {
        let record = follow(table, lookup, 6 + 2 * index);
        let offset = (table.len() + packer.starts[id] - record) as u32;
        table[record + 2..record + 4].copy_from_slice(&subtables.lookup_type.to_be_bytes());
        table[record + 4..record + 8].copy_from_slice(&offset.to_be_bytes());
    }
}
