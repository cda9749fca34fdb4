//! Designspace rules as feature variations.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use punchcut_model::{Condition, Designspace, Diagnostic, Error, Name, Result, Value, collect_all};
use punchcut_variation::{Bounds, RuleLookup, overlay, rule_lookups};
use write_fonts::tables::gsub::{Gsub, SingleSubst, SubstitutionLookup};
use write_fonts::tables::layout::{self, ConditionSet, Lookup, LookupFlag, LookupList};
use write_fonts::types::{GlyphId16, Tag};

use super::contexts::visit_substitution;
use super::registry::Registry;
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT};
use crate::binary::tag;
use crate::deltas::f2dot14;
use crate::job::Job;
use crate::prepare::Glyphs;

const FEATURE_TAGS_KEY: &str = "com.github.fonttools.varLib.featureVarsFeatureTag";
const RVRN: Tag = Tag::new(b"rvrn");
const WHOLE_AXIS: [f64; 2] = [-1.0, 1.0];

/// Adds the rules to `gsub`, and returns the lookups that they take.
pub(super) fn add(job: &Job<'_>, glyphs: &Glyphs, gsub: &mut Option<Gsub>) -> Result<Range<u16>> {
    let mut rules = rule_lookups(job.designspace);
    rules.retain(|rule| !rule.substitutions.is_empty());
    if rules.is_empty() || !job.is_variable() {
        return Ok(0..0);
    }
    let new_lookups = collect_all(rules.iter().map(|rule| lookup(glyphs, &rule.substitutions)))?;
    let features = feature_tags(job);
    let gsub = gsub.get_or_insert_with(|| {
        Gsub::new(Default::default(), Default::default(), Default::default())
    });
    let mut registry = Registry::read(
        gsub.script_list.as_ref(),
        gsub.feature_list.as_ref(),
        gsub.feature_variations.as_ref(),
    );
    let mut lookups =
        gsub.lookup_list.as_mut().map(|list| std::mem::take(&mut list.lookups)).unwrap_or_default();

    // Shapers that run all features in lookup order need rvrn's lookups first.
    let (first, count) =
        (if features == [RVRN] { 0 } else { lookups.len() as u16 }, rules.len() as u16);
    let moved = |index: u16| if index >= first { index + count } else { index };
    registry.renumber(moved);
    for lookup in &mut lookups {
        visit_substitution(lookup, &mut |_, calls| {
            calls
                .iter_mut()
                .for_each(|call| call.lookup_list_index = moved(call.lookup_list_index));
        });
    }
    let at = usize::from(first);
    lookups.splice(at..at, new_lookups.into_iter().map(Into::into));

    features.iter().for_each(|&feature| ensure_feature(&mut registry, feature));
    let conditional = |(rule, index): (&RuleLookup, u16)| {
        let areas = rule.condition_sets.iter().filter_map(|set| bounds(job.designspace, set));
        (areas.collect(), BTreeMap::from([(index, ())]))
    };
    for (bounds, active) in overlay(rules.iter().zip(first..).map(conditional).collect()) {
        let active = active.into_iter().flat_map(BTreeMap::into_keys).collect();
        vary(&mut registry, &features, condition_set(&bounds), active);
    }
    let (scripts, features, variations) = registry.write();
    *gsub = Gsub::new(scripts, features, LookupList { lookups });
    gsub.feature_variations = variations.into();
    Ok(first..first + count)
}

fn feature_tags(job: &Job<'_>) -> Vec<Tag> {
    let usual = if job.designspace.rules_last { "rclt" } else { "rvrn" };
    let tags = job.family_setting(FEATURE_TAGS_KEY).and_then(Value::as_str).unwrap_or(usual);
    tags.split(',')
        .filter_map(|text| tag(text.trim()))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

/// The normalised range on each axis that the conditions narrow, unless they hold nowhere.
fn bounds(designspace: &Designspace, conditions: &[Condition]) -> Option<Bounds> {
    let mut bounds = Bounds::new();
    for (index, axis) in designspace.axes.iter().enumerate() {
        let falls = axis.design_range()[0] > axis.design_range()[2];
        let end = |value: Option<_>, open| value.map_or(open, |value| axis.normalize(value));
        for condition in conditions.iter().filter(|condition| condition.axis == axis.name) {
            let mut ends = [condition.minimum, condition.maximum];
            ends.rotate_left(falls.into());
            let [low, high] = bounds.entry(index).or_insert(WHOLE_AXIS);
            (*low, *high) = (low.max(end(ends[0], -1.0)), high.min(end(ends[1], 1.0)));
        }
    }
    bounds.retain(|_, range| *range != WHOLE_AXIS);
    bounds.values().all(|[low, high]| low <= high).then_some(bounds)
}

fn condition_set(bounds: &Bounds) -> ConditionSet {
    let condition = |(&axis, &[low, high]): (&usize, &[f64; 2])| {
        layout::Condition::format_1_axis_range(axis as u16, f2dot14(low), f2dot14(high))
    };
    ConditionSet::new(bounds.iter().map(condition).collect())
}

fn lookup(glyphs: &Glyphs, table: &BTreeMap<Name, Name>) -> Result<SubstitutionLookup> {
    Error::check(
        table
            .iter()
            .flat_map(|(from, to)| [from, to])
            .filter(|name| glyphs.id(name).is_none())
            .map(|name| {
                Diagnostic::error("a rule substitutes this glyph, but the font does not have it")
                    .glyph(Name::clone(name))
                    .help("add or export the glyph, or correct the rule")
            }),
    )?;
    let id = |name| GlyphId16::new(glyphs.id(name).unwrap_or_default());
    let ids: BTreeMap<_, _> = table.iter().map(|(from, to)| (id(from), id(to))).collect();
    let subtable =
        SingleSubst::format_2(ids.keys().copied().collect(), ids.into_values().collect());
    Ok(SubstitutionLookup::Single(Lookup::new(LookupFlag::empty(), vec![subtable])))
}

/// Gives every language system an empty feature to vary, unless the feature file has written it.
fn ensure_feature(registry: &mut Registry, feature: Tag) {
    if registry.entries().any(|(tag, _)| tag == feature) {
        return;
    }
    let mut systems: Vec<_> =
        registry.systems.keys().flat_map(|&s| [s, (s.0, DEFAULT_LANGUAGE)]).collect();
    if systems.is_empty() {
        systems.push((DEFAULT_SCRIPT, DEFAULT_LANGUAGE));
    }
    systems.into_iter().for_each(|system| registry.add(system, feature, &[]));
}

fn vary(registry: &mut Registry, features: &[Tag], conditions: ConditionSet, lookups: Vec<u16>) {
    let index =
        registry.conditions.iter().position(|known| *known == conditions).unwrap_or_else(|| {
            registry.conditions.push(conditions);
            registry.conditions.len() - 1
        });
    for (_, entry) in registry.entries().filter(|(tag, _)| features.contains(tag)) {
        let variant =
            entry.variants.entry(index).or_insert(entry.feature.lookup_list_indices.clone());
        variant.extend(&lookups);
        variant.sort_unstable();
    }
}
