//! The script and feature lists of GSUB or GPOS, in a form that can be edited.

use std::collections::BTreeMap;

use write_fonts::tables::layout::{
    ConditionSet, Feature, FeatureList, FeatureRecord, FeatureTableSubstitution,
    FeatureTableSubstitutionRecord, FeatureVariationRecord, FeatureVariations, LangSys,
    LangSysRecord, Script, ScriptList, ScriptRecord,
};
use write_fonts::types::Tag;

use super::scripts::DEFAULT_LANGUAGE;

const NO_REQUIRED_FEATURE: u16 = 0xFFFF;

/// A script and a language.
pub(super) type System = (Tag, Tag);

/// One feature of one language system.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Entry {
    pub feature: Feature,
    required: bool,
    /// The lookups that replace the feature's own, by the index of a condition set.
    pub variants: BTreeMap<usize, Vec<u16>>,
}

#[derive(Debug, Default)]
pub(super) struct Registry {
    pub systems: BTreeMap<System, BTreeMap<Tag, Entry>>,
    /// In order of precedence.
    pub conditions: Vec<ConditionSet>,
}

impl Registry {
    pub fn read(
        scripts: Option<&ScriptList>,
        features: Option<&FeatureList>,
        variations: Option<&FeatureVariations>,
    ) -> Self {
        let records = features.map_or(&[][..], |list| &list.feature_records);
        let mut entries: Vec<_> = records
            .iter()
            .map(|r| Entry { feature: Feature::clone(&r.feature), ..Entry::default() })
            .collect();
        let mut registry = Self::default();
        for (index, record) in
            variations.iter().flat_map(|v| &v.feature_variation_records).enumerate()
        {
            registry.conditions.push(record.condition_set.as_ref().cloned().unwrap_or_default());
            for swap in
                record.feature_table_substitution.as_ref().iter().flat_map(|t| &t.substitutions)
            {
                let lookups = swap.alternate_feature.lookup_list_indices.clone();
                entries[usize::from(swap.feature_index)].variants.insert(index, lookups);
            }
        }
        for ScriptRecord { script_tag, script } in
            scripts.iter().flat_map(|list| &list.script_records)
        {
            let default = script.default_lang_sys.as_ref().map(|system| (DEFAULT_LANGUAGE, system));
            let named = script.lang_sys_records.iter().map(|r| (r.lang_sys_tag, &*r.lang_sys));
            for (language, system) in default.into_iter().chain(named) {
                let optional = system.feature_indices.iter().map(|&index| (index, false));
                let listed = optional.chain([(system.required_feature_index, true)]).filter_map(
                    |(index, required)| {
                        let entry = Entry { required, ..entries.get(usize::from(index))?.clone() };
                        Some((records[usize::from(index)].feature_tag, entry))
                    },
                );
                registry.systems.insert((*script_tag, language), listed.collect());
            }
        }
        registry
    }

    pub fn entries(&mut self) -> impl Iterator<Item = (Tag, &mut Entry)> {
        self.systems.values_mut().flatten().map(|(tag, entry)| (*tag, entry))
    }

    /// Adds lookups to a feature, wherever in the design space it is used.
    pub fn add(&mut self, system: System, feature: Tag, lookups: &[u16]) {
        let entry = self.systems.entry(system).or_default().entry(feature).or_default();
        for list in entry.variants.values_mut().chain([&mut entry.feature.lookup_list_indices]) {
            list.extend_from_slice(lookups);
            list.sort_unstable();
            list.dedup();
        }
    }

    pub fn renumber(&mut self, new_index: impl Fn(u16) -> u16) {
        for (_, entry) in self.entries() {
            let lookups =
                entry.variants.values_mut().chain([&mut entry.feature.lookup_list_indices]);
            lookups.flatten().for_each(|index| *index = new_index(*index));
        }
    }

    /// The lists. Features that are alike share one record.
    pub fn write(&self) -> (ScriptList, FeatureList, Option<FeatureVariations>) {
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
                match feature.1.required {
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
        let variation = |(index, conditions): (usize, &ConditionSet)| {
            let swaps = distinct.iter().zip(0..).filter_map(|((_, feature, variants), number)| {
                let alternate = Feature {
                    lookup_list_indices: variants.get(&index)?.clone(),
                    ..feature.clone()
                };
                Some(FeatureTableSubstitutionRecord::new(number, alternate))
            });
            let conditions = Some(conditions.clone()).filter(|set| !set.conditions.is_empty());
            FeatureVariationRecord::new(
                conditions,
                Some(FeatureTableSubstitution::new(swaps.collect())),
            )
        };
        let variations: Vec<_> = self.conditions.iter().enumerate().map(variation).collect();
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
