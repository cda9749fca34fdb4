//! The script and feature lists of GSUB or GPOS, in a form that can be edited.

use std::collections::BTreeMap;

use punchcut_model::{Design, Designspace};
use punchcut_variation::{Bounds, lies_within, shared_bounds};
use write_fonts::tables::layout::{
    Condition, ConditionSet, Feature, FeatureList, FeatureRecord, FeatureTableSubstitution,
    FeatureTableSubstitutionRecord, FeatureVariationRecord, FeatureVariations, LangSys,
    LangSysRecord, Script, ScriptList, ScriptRecord,
};
use write_fonts::types::Tag;

use super::scripts::DEFAULT_LANGUAGE;
use crate::deltas::f2dot14;

const NO_REQUIRED_FEATURE: u16 = 0xFFFF;

/// A script and a language.
pub(super) type System = (Tag, Tag);

/// One feature of one language system.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Entry {
    pub feature: Feature,
    pub is_required: bool,
    /// The lookups that replace the feature's own, by the index of a region.
    variants: BTreeMap<usize, Vec<u16>>,
}

/// Lookups that a feature has only in some region.
pub(super) struct Addition {
    /// Without one, the feature gets them wherever it is listed.
    pub system: Option<System>,
    pub feature: Tag,
    pub lookups: Vec<u16>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Registry {
    pub systems: BTreeMap<System, BTreeMap<Tag, Entry>>,
    /// In design coordinates. A shaper takes only the first that holds.
    regions: Vec<Bounds>,
}

/// Where a region that was there meets a new one. Either may be absent.
struct Crossing {
    bounds: Bounds,
    old: Option<usize>,
    new: Option<usize>,
}

impl Registry {
    /// Adds lookups in some regions, of which the first that holds counts. What varies already goes
    /// on doing so there.
    pub fn vary(&mut self, new: &[(Bounds, Vec<Addition>)]) {
        let crossings = cross(&self.regions, &Vec::from_iter(new.iter().map(|region| &region.0)));
        for (&system, features) in &mut self.systems {
            for (&tag, entry) in features {
                let old_variants = std::mem::take(&mut entry.variants);
                for (index, crossing) in crossings.iter().enumerate() {
                    let old = crossing.old.and_then(|old| old_variants.get(&old));
                    let mut lookups = old.unwrap_or(&entry.feature.lookup_list_indices).clone();
                    for addition in crossing.new.iter().flat_map(|&region| &new[region].1) {
                        if addition.feature == tag
                            && addition.system.is_none_or(|own| own == system)
                        {
                            add_in_order(&mut lookups, &addition.lookups);
                        }
                    }
                    if lookups != entry.feature.lookup_list_indices {
                        entry.variants.insert(index, lookups);
                    }
                }
            }
        }
        self.regions = crossings.into_iter().map(|crossing| crossing.bounds).collect();
    }

    fn entries(&mut self) -> impl Iterator<Item = &mut Entry> {
        self.systems.values_mut().flat_map(BTreeMap::values_mut)
    }

    /// Adds lookups to a feature, wherever in the design space it is used.
    pub fn add(&mut self, system: System, feature: Tag, lookups: &[u16]) {
        let entry = self.systems.entry(system).or_default().entry(feature).or_default();
        for list in entry.variants.values_mut().chain([&mut entry.feature.lookup_list_indices]) {
            add_in_order(list, lookups);
        }
    }

    pub fn renumber(&mut self, new_index: impl Fn(u16) -> u16) {
        for entry in self.entries() {
            let lookups =
                entry.variants.values_mut().chain([&mut entry.feature.lookup_list_indices]);
            lookups.flatten().for_each(|index| *index = new_index(*index));
        }
    }

    /// The lists. Features that are alike share one record.
    pub fn write(
        &self,
        designspace: &Designspace,
    ) -> (ScriptList, FeatureList, Option<FeatureVariations>) {
        let key =
            |(tag, entry): (&Tag, &Entry)| (*tag, entry.feature.clone(), entry.variants.clone());
        let mut distinct: Vec<_> = self.systems.values().flatten().map(key).collect();
        distinct.sort_unstable();
        distinct.dedup();
        let mut scripts = BTreeMap::<Tag, Script>::new();
        for (&(script, language), features) in &self.systems {
            let mut system = LangSys {
                required_feature_index: NO_REQUIRED_FEATURE,
                feature_indices: Vec::new(),
            };
            for feature in features {
                let index = distinct.binary_search(&key(feature)).unwrap_or_default() as u16;
                match feature.1.is_required {
                    true => system.required_feature_index = index,
                    false => system.feature_indices.push(index),
                }
            }
            let script = scripts.entry(script).or_default();
            match language {
                DEFAULT_LANGUAGE => script.default_lang_sys.set(system),
                _ => script.lang_sys_records.push(LangSysRecord::new(language, system)),
            }
        }
        let variation = |(index, bounds): (usize, &Bounds)| {
            let swaps = distinct.iter().zip(0..).filter_map(|((_, feature, variants), number)| {
                let alternate = Feature {
                    lookup_list_indices: variants.get(&index)?.clone(),
                    ..feature.clone()
                };
                Some(FeatureTableSubstitutionRecord::new(number, alternate))
            });
            let conditions = (!bounds.is_empty()).then(|| condition_set(designspace, bounds));
            FeatureVariationRecord::new(
                conditions,
                Some(FeatureTableSubstitution::new(swaps.collect())),
            )
        };
        let variations: Vec<_> = self.regions.iter().enumerate().map(variation).collect();
        (
            ScriptList::new(
                scripts.into_iter().map(|(tag, script)| ScriptRecord::new(tag, script)).collect(),
            ),
            FeatureList::new(
                distinct
                    .into_iter()
                    .map(|(tag, feature, _)| FeatureRecord::new(tag, feature))
                    .collect(),
            ),
            (!variations.is_empty()).then(|| FeatureVariations::new(variations)),
        )
    }
}

fn add_in_order(list: &mut Vec<u16>, lookups: &[u16]) {
    list.extend_from_slice(lookups);
    list.sort_unstable();
    list.dedup();
}

/// Regions of which the first that holds is made of the first of `old` and the first of `new` that do.
fn cross(old: &[Bounds], new: &[&Bounds]) -> Vec<Crossing> {
    let everywhere = Bounds::new();
    let and_none = |count: usize| (0..count).map(Some).chain([None]);
    let mut crossings = Vec::<Crossing>::new();
    for old_index in and_none(old.len()) {
        for new_index in and_none(new.len()).filter(|index| index.or(old_index).is_some()) {
            let a = old_index.map_or(&everywhere, |index| &old[index]);
            let b = new_index.map_or(&everywhere, |index| new[index]);
            let Some(bounds) = shared_bounds(a, b) else { continue };
            // A region within an earlier one is never reached.
            if !crossings.iter().any(|earlier| lies_within(&bounds, &earlier.bounds)) {
                crossings.push(Crossing { bounds, old: old_index, new: new_index });
            }
        }
    }
    crossings
}

fn condition_set(designspace: &Designspace, bounds: &Bounds) -> ConditionSet {
    let condition = |(&index, range): (&usize, &[f64; 2])| {
        let normalized = |end: f64| designspace.axes[index].normalize(Design(end)).clamp(-1.0, 1.0);
        let [a, b] = range.map(|end| f2dot14(normalized(end)));
        Condition::format_1_axis_range(index as u16, a.min(b), a.max(b))
    };
    ConditionSet::new(bounds.iter().map(condition).collect())
}
