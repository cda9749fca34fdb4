//! Sets of glyphs, and the IDs that the kept ones get.

use punchcut_model::{Error, Result};
use punchcut_tables::internal::{Record, Value, fault};

/// Some of a font's glyphs, by ID.
#[derive(Clone)]
pub(super) struct GlyphSet {
    words: Vec<u64>,
    /// How many glyphs the font has.
    room: usize,
    len: usize,
}

/// The error for a table that refers to a glyph beyond the last.
pub(super) fn missing_glyph(id: i64, count: usize) -> Error {
    fault(format!("it refers to glyph {id}, and the font has only {count}"))
}

impl GlyphSet {
    pub fn new(room: usize) -> Self {
        Self { words: vec![0; room.div_ceil(64)], room, len: 0 }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn room(&self) -> usize {
        self.room
    }

    pub fn contains(&self, id: i64) -> bool {
        self.words.get(id as usize / 64).is_some_and(|word| word >> (id & 63) & 1 == 1)
    }

    /// Says whether the glyph is new. One that the font lacks is an error.
    pub fn insert(&mut self, id: i64) -> Result<bool> {
        if id as usize >= self.room {
            return Err(missing_glyph(id, self.room));
        }
        let is_new = !self.contains(id);
        self.words[id as usize / 64] |= 1 << (id & 63);
        self.len += usize::from(is_new);
        Ok(is_new)
    }

    /// The IDs, in rising order.
    pub fn iter(&self) -> impl Iterator<Item = i64> {
        self.words.iter().zip((0..).step_by(64)).flat_map(|(&word, first)| {
            let lowest_removed = |&rest: &u64| Some(rest & (rest - 1)).filter(|&rest| rest != 0);
            std::iter::successors((word != 0).then_some(word), lowest_removed)
                .map(move |rest| first + i64::from(rest.trailing_zeros()))
        })
    }
}

/// The new ID of each old glyph that stays.
pub(super) struct Renumbering(Vec<Option<u16>>);

impl Renumbering {
    pub fn new(kept: &GlyphSet, retain_ids: bool) -> Self {
        let mut ids = vec![None; kept.room()];
        for (new, old) in kept.iter().enumerate() {
            ids[old as usize] = Some(if retain_ids { old as u16 } else { new as u16 });
        }
        Self(ids)
    }

    /// The same IDs for only some of the glyphs, for a table that has no use for the others.
    pub fn only(&self, some: &GlyphSet) -> Self {
        Self(self.0.iter().zip(0..).map(|(&new, old)| new.filter(|_| some.contains(old))).collect())
    }

    pub fn get(&self, old: i64) -> Option<i64> {
        self.0.get(old as usize).copied().flatten().map(i64::from)
    }

    pub fn id(&self, old: u16) -> Option<u16> {
        self.get(old.into()).map(|new| new as u16)
    }

    /// The old ID of each new glyph, or none for one that only fills a gap.
    pub fn sources(&self) -> Vec<Option<u16>> {
        let mut sources = Vec::new();
        for (new, old) in self.0.iter().zip(0..=u16::MAX) {
            if let Some(new) = new {
                sources.resize(usize::from(*new), None);
                sources.push(Some(old));
            }
        }
        sources
    }

    /// Renumbers a glyph, or a list of them. It says whether all of them stay.
    pub fn glyphs(&self, value: &mut Value) -> bool {
        match value {
            Value::Integer(id) => self.get(*id).inspect(|&new| *id = new).is_some(),
            Value::List(items) => items.iter_mut().all(|item| self.glyphs(item)),
            _ => true,
        }
    }

    /// Thins out a coverage table that no list goes with. It says whether any glyph is left.
    pub fn coverage(&self, coverage: &mut Value) -> bool {
        let Value::Numbers(ids) = coverage else { return false };
        ids.retain_mut(|id| self.get(*id).inspect(|&new| *id = new).is_some());
        ids.sort_unstable();
        ids.dedup();
        !ids.is_empty()
    }

    /// Thins out a class definition. It says whether any glyph is left.
    pub fn classes(&self, classes: &mut Value) -> bool {
        let Value::Numbers(entries) = classes else { return false };
        entries.retain_mut(|entry| {
            self.get(*entry >> 16).inspect(|new| *entry = new << 16 | *entry & 0xFFFF).is_some()
        });
        !entries.is_empty()
    }

    /// Thins out a coverage table and the items that go with its glyphs, which `keep` may change
    /// or refuse.
    pub fn covered(
        &self,
        coverage: &mut Value,
        items: Vec<Value>,
        mut keep: impl FnMut(&mut Value) -> bool,
    ) -> Vec<Value> {
        let mut kept = Vec::new();
        for (&old, mut item) in coverage.numbers().iter().zip(items) {
            if let Some(new) = self.get(old).filter(|_| keep(&mut item)) {
                kept.push((new, item));
            }
        }
        kept.sort_by_key(|entry| entry.0);
        kept.dedup_by_key(|entry| entry.0);
        let (ids, items) = kept.into_iter().unzip();
        if !coverage.is_null() {
            *coverage = Value::Numbers(ids);
        }
        items
    }

    /// Like [`covered`](Self::covered), for two fields of one record. It says whether any glyph is left.
    pub fn covered_list(
        &self,
        record: &mut Record,
        [coverage, list]: [&str; 2],
        keep: impl FnMut(&mut Value) -> bool,
    ) -> bool {
        let items = record.take_list(list);
        let items = self.covered(record.get_mut(coverage), items, keep);
        let is_left = !items.is_empty();
        record.set(list, Value::List(items));
        is_left
    }
}
