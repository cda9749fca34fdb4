//! Puts subtables that are already packed into the lookups of a `GPOS` table.
//!
//! write-fonts lays out the lists and the contextual lookups. Each other lookup is first written
//! with stand-ins, and is then pointed at bytes after the table's end. In a large table it gets
//! there through extension records.

use punchcut_model::Result;
use write_fonts::tables::gpos::{
    ExtensionPosFormat1, ExtensionSubtable, Gpos, PositionLookup, SinglePos, ValueRecord,
};
use write_fonts::tables::layout::{CoverageTable, Lookup, LookupFlag, LookupList};

use super::packer::{Packer, Subtables};
use crate::binary::{Table, dump};
use crate::layout::generator::PackedLookup;

/// How many lookups can be told apart by their flags: see [`numbered_flags`].
const MOST_NUMBERED: usize = 1 << 12;

struct Pending {
    position: usize,
    flags: LookupFlag,
    filter_set: Option<u16>,
    subtables: Subtables,
}

pub(super) struct LookupWriter<'a> {
    list: Vec<PositionLookup>,
    /// Their subtables are numbered on from the one to the other.
    packers: [&'a Packer; 2],
    pending: Vec<Pending>,
}

impl<'a> LookupWriter<'a> {
    pub fn new(packers: [&'a Packer; 2]) -> Self {
        Self { list: Vec::new(), packers, pending: Vec::new() }
    }

    pub fn push(&mut self, lookup: PositionLookup) {
        self.list.push(lookup);
    }

    /// `first_id` is the number of the first subtable of the lookup's packer.
    pub fn push_packed(&mut self, packed: &PackedLookup, first_id: usize, filter_set: Option<u16>) {
        let ids = packed.subtables.ids.iter().map(|id| first_id + id).collect();
        let mut flags = packed.flags;
        if filter_set.is_some() {
            flags |= LookupFlag::USE_MARK_FILTERING_SET;
        }
        let subtables = Subtables { ids, ..packed.subtables };
        self.pending.push(Pending { position: self.list.len(), flags, filter_set, subtables });
        self.list.push(PositionLookup::default());
    }

    /// `gpos` with these lookups.
    pub fn table(self, mut gpos: Gpos) -> Result<Table> {
        let packed_size: usize = self.packers.iter().map(|packer| packer.bytes.len()).sum();
        if packed_size <= usize::from(u16::MAX) && self.pending.len() <= MOST_NUMBERED {
            let (tag, mut bytes, starts) = self.with_stand_ins(&mut gpos, false)?;
            if starts.iter().all(|&start| start <= usize::from(u16::MAX)) {
                self.pending.iter().for_each(|lookup| lookup.point(&mut bytes, &starts));
                return Ok((tag, bytes));
            }
        }
        let (tag, mut bytes, starts) = self.with_stand_ins(&mut gpos, true)?;
        self.pending.iter().for_each(|lookup| lookup.point_extensions(&mut bytes, &starts));
        Ok((tag, bytes))
    }

    /// The table with the packed subtables after it, and where each of those starts.
    fn with_stand_ins(
        &self,
        gpos: &mut Gpos,
        as_extensions: bool,
    ) -> Result<(write_fonts::types::Tag, Vec<u8>, Vec<usize>)> {
        let mut list = self.list.clone();
        for (number, lookup) in self.pending.iter().enumerate() {
            list[lookup.position] =
                if as_extensions { lookup.extension_stand_in() } else { lookup.stand_in(number) };
        }
        gpos.lookup_list = LookupList::new(list).into();
        let (tag, mut table) = dump(b"GPOS", &*gpos)?;
        table.resize(table.len().next_multiple_of(2), 0);
        let mut starts = Vec::new();
        for packer in self.packers {
            starts.extend(packer.starts.iter().map(|start| table.len() + start));
            table.extend_from_slice(&packer.bytes);
        }
        Ok((tag, table, starts))
    }
}

fn empty_subtable(number: usize) -> SinglePos {
    let value = ValueRecord::new().with_x_advance(number as i16);
    SinglePos::format_1(CoverageTable::format_1(Vec::new()), value)
}

/// Flags that hold a number in the twelve bits that have no effect on the layout of a lookup.
fn numbered_flags(number: usize) -> LookupFlag {
    LookupFlag::from_bits_truncate((number & 0xF | (number >> 4) << 8) as u16)
}

fn follow(table: &[u8], base: usize, field: usize) -> usize {
    base + usize::from(u16::from_be_bytes([table[base + field], table[base + field + 1]]))
}

fn overwrite<const N: usize>(table: &mut [u8], at: usize, bytes: [u8; N]) {
    table[at..at + N].copy_from_slice(&bytes);
}

impl Pending {
    fn lookup<T: Default>(&self, flags: LookupFlag, subtables: Vec<T>) -> Lookup<T> {
        let mut lookup = Lookup::new(flags, subtables);
        if self.filter_set.is_some() {
            lookup.lookup_flag |= LookupFlag::USE_MARK_FILTERING_SET;
        }
        lookup.mark_filtering_set = self.filter_set;
        lookup
    }

    /// All share one subtable. Each has flags of its own, or write-fonts would merge them.
    fn stand_in(&self, number: usize) -> PositionLookup {
        let subtables = vec![empty_subtable(0); self.subtables.ids.len()];
        PositionLookup::Single(self.lookup(numbered_flags(number), subtables))
    }

    /// Each extension record has a subtable of its own, or write-fonts would merge them.
    fn extension_stand_in(&self) -> PositionLookup {
        let record =
            |&id| ExtensionSubtable::Single(ExtensionPosFormat1::new(1, empty_subtable(id)));
        let records = self.subtables.ids.iter().map(record).collect();
        PositionLookup::Extension(self.lookup(self.flags, records))
    }

    fn start(&self, table: &[u8]) -> usize {
        follow(table, follow(table, 0, 8), 2 + 2 * self.position)
    }

    fn point(&self, table: &mut [u8], starts: &[usize]) {
        let lookup = self.start(table);
        overwrite(table, lookup, self.subtables.lookup_type.to_be_bytes());
        overwrite(table, lookup + 2, self.flags.to_bits().to_be_bytes());
        for (index, &id) in self.subtables.ids.iter().enumerate() {
            overwrite(table, lookup + 6 + 2 * index, ((starts[id] - lookup) as u16).to_be_bytes());
        }
    }

    fn point_extensions(&self, table: &mut [u8], starts: &[usize]) {
        let lookup = self.start(table);
        for (index, &id) in self.subtables.ids.iter().enumerate() {
            let record = follow(table, lookup, 6 + 2 * index);
            overwrite(table, record + 2, self.subtables.lookup_type.to_be_bytes());
            overwrite(table, record + 4, ((starts[id] - record) as u32).to_be_bytes());
        }
    }
}
