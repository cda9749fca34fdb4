//! A named set of glyphs.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{Dict, Glyph, Lazy, Map, Name, Origin, Result, collect_all};

/// A set of glyphs, each parsed when it is first used.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layer {
    /// The name, which is unique within the font.
    pub name: Name,
    /// The colour that editors draw the layer in, written as for an anchor.
    pub color: Option<Name>,
    /// Settings and other data, by reversed domain name.
    pub lib: Dict,
    #[doc(hidden)]
    pub glyphs: Map<Name, Lazy<Glyph>>,
    #[doc(hidden)]
    pub origin: Origin,
}

impl Layer {
    /// A layer with no glyphs.
    pub fn new(name: impl Into<Name>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// How many glyphs the layer has.
    pub fn len(&self) -> usize {
        self.glyphs.len()
    }

    /// Whether the layer has no glyph.
    pub fn is_empty(&self) -> bool {
        self.glyphs.is_empty()
    }

    /// Whether the layer has a glyph called `name`. This reads nothing.
    pub fn contains(&self, name: &str) -> bool {
        self.glyphs.contains_key(name)
    }

    /// The names of the glyphs, in the order of the source.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &Name> {
        self.glyphs.keys()
    }

    /// The glyph called `name`. Fails if it exists and cannot be read.
    pub fn glyph(&self, name: &str) -> Result<Option<&Arc<Glyph>>> {
        self.glyphs.get(name).map(Lazy::get).transpose()
    }

    /// The glyph called `name`, to edit. Copies of the layer do not see the edit.
    pub fn glyph_mut(&mut self, name: &str) -> Result<Option<&mut Glyph>> {
        self.glyphs.get_mut(name).map(Lazy::get_mut).transpose()
    }

    /// Adds a glyph, or replaces the one of its name.
    pub fn insert(&mut self, glyph: impl Into<Arc<Glyph>>) {
        let glyph = glyph.into();
        match self.glyphs.get_mut(&glyph.name) {
            Some(slot) => slot.set(glyph),
            None => drop(self.glyphs.insert(glyph.name.clone(), Lazy::new(glyph))),
        }
    }

    /// Removes a glyph, and says whether it was there. Nothing that refers to it changes.
    pub fn remove(&mut self, name: &str) -> bool {
        self.glyphs.shift_remove(name).is_some()
    }

    /// Every glyph, parsed on all cores. The error lists each one that cannot be read.
    pub fn load(&self) -> Result<Vec<&Arc<Glyph>>> {
        let slots: Vec<_> = self.glyphs.values().collect();
        collect_all(slots.into_par_iter().map(Lazy::get).collect::<Vec<_>>())
    }
}
