//! Which marks attach to which glyphs.

use punchcut_model::Set;
use skrifa::raw::tables::gpos::{
    MarkArray, MarkBasePos, MarkLigPos, MarkMarkPos, PositionSubtables,
};
use skrifa::raw::tables::layout::CoverageTable;
use skrifa::raw::{ReadError, TableProvider};

use super::contexts::covered;
use super::{Face, Id};

/// The marks that share an anchor, and the glyphs that have the anchor for them.
#[derive(Clone, Default)]
pub struct Attachment {
    pub marks: Set<Id>,
    pub bases: Set<Id>,
}

/// One attachment for each mark class of a subtable, still without bases.
fn by_class(coverage: &CoverageTable<'_>, marks: &MarkArray<'_>, count: u16) -> Vec<Attachment> {
    let mut classes = vec![Attachment::default(); count.into()];
    for (mark, record) in covered(coverage).into_iter().zip(marks.mark_records()) {
        if let Some(class) = classes.get_mut(usize::from(record.mark_class())) {
            class.marks.insert(mark);
        }
    }
    classes
}

fn add_base(classes: &mut [Attachment], base: Id, has_anchor: impl Iterator<Item = bool>) {
    for (class, _) in classes.iter_mut().zip(has_anchor).filter(|(_, has)| *has) {
        class.bases.insert(base);
    }
}

/// The attachments that one lookup makes, to bases, ligatures or other marks.
pub fn of_lookup(subtables: &PositionSubtables<'_>) -> Result<Vec<Attachment>, ReadError> {
    let mut all = Vec::new();
    match subtables {
        PositionSubtables::MarkToBase(tables) => {
            for table in tables.iter() {
                let MarkBasePos::Format1(table) = table? else { continue };
                let count = table.mark_class_count();
                let mut classes = by_class(&table.mark_coverage()?, &table.mark_array()?, count);
                let records = table.base_array()?.base_records();
                for (base, record) in table.base_coverage()?.iter().zip(records.iter()) {
                    let anchors = record?.base_anchor_offsets().iter();
                    add_base(&mut classes, base.to_u32(), anchors.map(|at| !at.get().is_null()));
                }
                all.extend(classes);
            }
        }
        PositionSubtables::MarkToMark(tables) => {
            for table in tables.iter() {
                let MarkMarkPos::Format1(table) = table? else { continue };
                let count = table.mark_class_count();
                let mut classes = by_class(&table.mark1_coverage()?, &table.mark1_array()?, count);
                let records = table.mark2_array()?.mark2_records();
                for (base, record) in table.mark2_coverage()?.iter().zip(records.iter()) {
                    let anchors = record?.mark2_anchor_offsets().iter();
                    add_base(&mut classes, base.to_u32(), anchors.map(|at| !at.get().is_null()));
                }
                all.extend(classes);
            }
        }
        PositionSubtables::MarkToLig(tables) => {
            for table in tables.iter() {
                let MarkLigPos::Format1(table) = table? else { continue };
                let count = table.mark_class_count();
                let mut classes = by_class(&table.mark_coverage()?, &table.mark_array()?, count);
                let ligatures = table.ligature_array()?.ligature_attaches();
                for (base, ligature) in table.ligature_coverage()?.iter().zip(ligatures.iter()) {
                    let Ok(ligature) = ligature else { continue };
                    for part in ligature.component_records().iter() {
                        let anchors = part?.ligature_anchor_offsets().iter();
                        let has_anchor = anchors.map(|at| !at.get().is_null());
                        add_base(&mut classes, base.to_u32(), has_anchor);
                    }
                }
                all.extend(classes);
            }
        }
        _ => {}
    }
    Ok(all)
}

/// Every attachment of a font.
pub fn of_font(face: &Face<'_>) -> Vec<Attachment> {
    let mut all = Vec::new();
    let Ok(list) = face.font.gpos().and_then(|gpos| gpos.lookup_list()) else { return all };
    for lookup in list.lookups().iter().flatten() {
        all.extend(lookup.subtables().and_then(|tables| of_lookup(&tables)).unwrap_or_default());
    }
    all
}
