//! Finds each glyph of the old font in the new one, whatever the two call it.

use std::hash::Hash;

use punchcut_model::Map;

use super::Side;
use crate::face::Id;
use crate::page::path_data;

pub(super) struct Pairing {
    /// For each old glyph its new one, and for each new glyph its old one.
    partners: [Vec<Option<Id>>; 2],
}

impl Pairing {
    /// Pairs by name, then by character, by the text that gives a glyph, and by outline.
    pub fn new(sides: &[Side<'_>; 2]) -> Self {
        let faces = sides.each_ref().map(|side| side.face);
        let mut pairing = Self { partners: faces.map(|face| vec![None; face.names.len()]) };
        pairing.pair_by(|_, id| (id == 0).then_some(()));
        if faces.iter().all(|face| face.has_names) {
            pairing.pair_by(|side, id| Some(faces[side].glyph_name(id)));
        }
        for (character, &old) in &faces[0].characters {
            if let Some(&new) = faces[1].characters.get(character) {
                pairing.join(old, new);
            }
        }
        pairing.pair_by(|side, id| sides[side].spellings.get(id));
        let advance = |side: usize, id| sides[side].advance(id, 0).round() as i64;
        pairing
            .pair_by(|side, id| Some((path_data(&sides[side].outline(id, 0)), advance(side, id))));
        // Without names, a glyph that was redrawn is known only by its place.
        if faces.iter().any(|face| !face.has_names) && faces[0].names.len() == faces[1].names.len()
        {
            pairing.pair_by(|_, id| Some(id));
        }
        pairing
    }

    /// The partner of a glyph of the old font (side 0) or of the new one (side 1).
    pub fn partner(&self, side: usize, id: Id) -> Option<Id> {
        *self.partners[side].get(id as usize)?
    }

    fn join(&mut self, old: Id, new: Id) {
        if self.partner(0, old).is_none() && self.partner(1, new).is_none() {
            self.partners[0][old as usize] = Some(new);
            self.partners[1][new as usize] = Some(old);
        }
    }

    /// The glyphs of one side that have no partner.
    pub fn single(&self, side: usize) -> Vec<Id> {
        (0..self.partners[side].len() as Id)
            .filter(|&id| self.partner(side, id).is_none())
            .collect()
    }

    /// Pairs the remaining glyphs that have the same key, in their order.
    fn pair_by<K: Hash + Eq>(&mut self, key: impl Fn(usize, Id) -> Option<K>) {
        let mut waiting = Map::<K, Vec<Id>>::default();
        for old in self.single(0).into_iter().rev() {
            if let Some(key) = key(0, old) {
                waiting.entry(key).or_default().push(old);
            }
        }
        for new in self.single(1) {
            if let Some(old) = key(1, new).and_then(|key| waiting.get_mut(&key)?.pop()) {
                self.join(old, new);
            }
        }
    }
}
