//! Sorts glyphs by a property of the characters that can lead to them.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use write_fonts::read::collections::IntSet;
use write_fonts::read::tables::gsub::Gsub;
use write_fonts::read::{FontData, FontRead};
use write_fonts::types::GlyphId as WideId;

use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

/// For each glyph, whether it is a member.
pub(super) type Members = Vec<bool>;

pub(super) struct Classifier<'a> {
    glyphs: &'a Glyphs,
    /// The table, and the lookups that its features use.
    gsub: Option<(Gsub<'a>, IntSet<u16>)>,
    rule_substitutions: Vec<(GlyphId, GlyphId)>,
}

impl<'a> Classifier<'a> {
    pub fn new(
        job: &Job<'_>,
        glyphs: &'a Glyphs,
        gsub: Option<&'a [u8]>,
        rule_lookups: Range<u16>,
    ) -> Self {
        let gsub = gsub.and_then(|bytes| {
            let gsub = Gsub::read(FontData::new(bytes)).ok()?;
            let mut lookups = gsub.collect_lookups(&IntSet::all()).ok()?;
            lookups.remove_all(rule_lookups);
            Some((gsub, lookups))
        });
        let substitutions = job.designspace.rules.iter().flat_map(|rule| &rule.substitutions);
        let ids = substitutions.filter_map(|(from, to)| glyphs.id(from).zip(glyphs.id(to)));
        Self { glyphs, gsub, rule_substitutions: ids.collect() }
    }

    /// The glyphs of each class. `classes_of` gives none for a neutral character, which joins any
    /// class in substitutions without belonging to one.
    pub fn classify<K: Ord + Send, I: IntoIterator<Item = K>>(
        &self,
        classes_of: impl Fn(char) -> I,
    ) -> BTreeMap<K, Members> {
        let (encoded, neutral) = self.encoded(classes_of);
        encoded.into_par_iter().map(|(class, own)| (class, self.members(own, &neutral))).collect()
    }

    /// One of the classes that [`Self::classify`] gives, without the cost of the others.
    pub fn members_of<K: Ord>(&self, class: K, class_of: impl Fn(char) -> Option<K>) -> Members {
        let (mut encoded, neutral) = self.encoded(class_of);
        let nothing = || vec![false; self.glyphs.len()];
        encoded.remove(&class).map_or_else(nothing, |own| self.members(own, &neutral))
    }

    /// The encoded glyphs of each class, and all that neutral characters alone lead to.
    fn encoded<K: Ord, I: IntoIterator<Item = K>>(
        &self,
        classes_of: impl Fn(char) -> I,
    ) -> (BTreeMap<K, IntSet<WideId>>, IntSet<WideId>) {
        let (mut encoded, mut neutral) = (BTreeMap::<K, IntSet<WideId>>::new(), IntSet::new());
        for (&character, &id) in &self.glyphs.cmap {
            let mut classes = classes_of(character).into_iter().peekable();
            if classes.peek().is_none() {
                neutral.insert(id.into());
            }
            for class in classes {
                encoded.entry(class).or_default().insert(id.into());
            }
        }
        self.close(&mut neutral);
        (encoded, neutral)
    }

    fn members(&self, encoded: IntSet<WideId>, neutral: &IntSet<WideId>) -> Members {
        let mut reached = encoded.clone();
        reached.union(neutral);
        self.close(&mut reached);
        reached.subtract(neutral);
        reached.union(&encoded);
        let mut members: Members =
            (0..self.glyphs.len() as u32).map(|id| reached.contains(id.into())).collect();
        for &(from, to) in &self.rule_substitutions {
            members[usize::from(to)] |= reached.contains(from.into());
        }
        members
    }

    /// Adds every glyph that substitutions can make from `glyphs`.
    fn close(&self, glyphs: &mut IntSet<WideId>) {
        if let Some((gsub, lookups)) = self.gsub.as_ref().filter(|_| !glyphs.is_empty()) {
            // The table was just compiled, so it reads.
            gsub.closure_glyphs_with_num_glyphs(lookups, glyphs, self.glyphs.len() as u32).ok();
        }
    }
}
