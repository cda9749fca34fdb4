//! Designspace rules as feature variations.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use punchcut_model::{Design, Designspace, Diagnostic, Error, Name, Result, Value, collect_all};
use punchcut_variation::{Bounds, rule_regions};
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

pub(super) const FEATURE_TAGS_KEY: &str = "com.github.fonttools.varLib.featureVarsFeatureTag";
const RVRN: Tag = Tag::new(b"rvrn");

/// Adds the rules to `gsub`, and returns the lookups that they take.
pub(super) fn add(job: &Job<'_>, glyphs: &Glyphs, gsub: &mut Option<Gsub>) -> Result<Range<u16>> {
    let regions = rule_regions(job.designspace);
    if regions.is_empty() || !job.is_variable() {
        return Ok(0..0);
    }
    let tables: BTreeSet<_> = regions.iter().flat_map(|(_, active)| active).collect();
    let new_lookups = collect_all(tables.iter().map(|table| lookup(glyphs, table)))?;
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
        (if features == [RVRN] { 0 } else { lookups.len() as u16 }, tables.len() as u16);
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
    for (bounds, active) in &regions {
        let active = tables.iter().zip(first..).filter(|(table, _)| active.contains(table));
        let active = active.map(|(_, index)| index).collect();
        vary(&mut registry, &features, condition_set(job.designspace, bounds), active);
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

fn condition_set(designspace: &Designspace, bounds: &Bounds) -> ConditionSet {
    let condition = |(&index, range): (&usize, &[f64; 2])| {
        let normalized = |end: f64| designspace.axes[index].normalize(Design(end)).clamp(-1.0, 1.0);
        let [a, b] = range.map(|end| f2dot14(normalized(end)));
        layout::Condition::format_1_axis_range(index as u16, a.min(b), a.max(b))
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
