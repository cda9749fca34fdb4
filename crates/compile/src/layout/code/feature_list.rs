//! Says which lookups each feature has, in each language system and each part of the design space.

use punchcut_model::{Map, Set};
use punchcut_variation::block_regions;
use write_fonts::tables::layout::{self, FeatureParams, LookupFlag};
use write_fonts::types::Tag;

use super::program::{Flags, LookupList, Program, Variation};
use crate::layout::registry::{Addition, Registry};

impl Program {
    /// The features of `list`, which is the program's `gsub` or `gpos`.
    pub(super) fn registry(
        &self,
        list: &LookupList,
        parameters: &Map<Tag, FeatureParams>,
    ) -> Registry {
        let mut registry = Registry::default();
        for (&feature, by_system) in &list.features {
            for (&system, lookups) in by_system {
                registry.add(system, feature, &numbers(lookups));
            }
        }
        for &system in &list.idle_systems {
            registry.systems.entry(system).or_default();
        }
        let varied: Set<_> = list.variations.iter().map(|variation| variation.feature).collect();
        for feature in varied {
            let blocks: Vec<_> =
                list.variations.iter().filter(|block| block.feature == feature).collect();
            vary(&mut registry, feature, &blocks);
        }
        for (system, features) in &mut registry.systems {
            for (tag, entry) in features {
                entry.feature.feature_params = parameters.get(tag).cloned().into();
                entry.is_required = self.required_features.get(system) == Some(tag);
            }
        }
        registry
    }
}

fn numbers(lookups: &[usize]) -> Vec<u16> {
    lookups.iter().map(|&index| index as u16).collect()
}

/// Applies each block of one feature wherever it holds, also where others do.
fn vary(registry: &mut Registry, feature: Tag, blocks: &[&Variation]) {
    if blocks.iter().all(|block| block.lookups.is_empty()) {
        return;
    }
    for &system in blocks.iter().flat_map(|block| block.lookups.keys()) {
        registry.add(system, feature, &[]);
    }
    let conditions: Vec<_> =
        blocks.iter().map(|block| (block.bounds.clone(), block.content)).collect();
    let mut regions = Vec::new();
    for (bounds, active) in block_regions(&conditions) {
        let mut additions = Vec::new();
        for (&system, lookups) in active.into_iter().flat_map(|index| &blocks[index].lookups) {
            additions.push(Addition { system: Some(system), feature, lookups: numbers(lookups) });
        }
        regions.push((bounds, additions));
    }
    registry.vary(&regions);
}

impl Flags {
    /// A lookup with these flags.
    pub(super) fn lookup<T: Default>(self, subtables: Vec<T>) -> layout::Lookup<T> {
        let mut lookup = layout::Lookup::new(LookupFlag::from_bits_truncate(self.bits), subtables);
        if self.filtering_set.is_some() {
            lookup.lookup_flag |= LookupFlag::USE_MARK_FILTERING_SET;
            lookup.mark_filtering_set = self.filtering_set;
        }
        lookup
    }
}
