//! Designspace rules as feature variations.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use punchcut_model::{Condition, Designspace, Diagnostic, Error, Map, Name, Result, Value};
use write_fonts::tables::gsub::{Gsub, SingleSubst, SubstitutionLookup};
use write_fonts::tables::layout::{self, ConditionSet, Lookup, LookupFlag, LookupList};
use write_fonts::types::{F2Dot14, GlyphId16, Tag};

use super::contexts::visit_substitution;
use super::registry::Registry;
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT};
use crate::binary::tag;
use crate::deltas::f2dot14;
use crate::job::Job;
use crate::prepare::Glyphs;

const FEATURE_TAGS_KEY: &str = "com.github.fonttools.varLib.featureVarsFeatureTag";
const RVRN: Tag = Tag::new(b"rvrn");
/// Far more than real rules make. Overlapping rules on many axes multiply the boxes.
const MAX_BOXES: usize = 1 << 14;
const WHOLE_AXIS: [i16; 2] = [-0x4000, 0x4000];

/// The lowest and highest normalised coordinate on each axis, in 2.14 fixed point.
type Bounds = Vec<[i16; 2]>;
type Substitutions<'a> = BTreeMap<&'a Name, &'a Name>;

/// Adds the rules to `gsub`, and returns the lookups that they take.
pub(super) fn add(job: &Job<'_>, glyphs: &Glyphs, gsub: &mut Option<Gsub>) -> Result<Range<u16>> {
    let rules = merged_rules(job.designspace);
    if rules.is_empty() || !job.is_variable() {
        return Ok(0..0);
    }
    let tables: BTreeSet<_> = rules.iter().map(|rule| &rule.1).collect();
    let new_lookups = punchcut_model::collect_all(tables.iter().map(|table| lookup(glyphs, table)))?;
    let features = feature_tags(job);
    let gsub = gsub.get_or_insert_with(|| Gsub::new(Default::default(), Default::default(), Default::default()));
    let mut registry =
        Registry::read(gsub.script_list.as_ref(), gsub.feature_list.as_ref(), gsub.feature_variations.as_ref());
    let mut lookups = gsub.lookup_list.as_mut().map(|list| std::mem::take(&mut list.lookups)).unwrap_or_default();

    // Shapers that run all features in lookup order need rvrn's lookups first.
    let (first, count) = (if features == [RVRN] { 0 } else { lookups.len() as u16 }, tables.len() as u16);
    let moved = |index: u16| if index >= first { index + count } else { index };
    registry.renumber(moved);
    for lookup in &mut lookups {
        visit_substitution(lookup, &mut |_, calls| {
            calls.iter_mut().for_each(|call| call.lookup_list_index = moved(call.lookup_list_index));
        });
    }
    let at = usize::from(first);
    lookups.splice(at..at, new_lookups.into_iter().map(Into::into));

    features.iter().for_each(|&feature| ensure_feature(&mut registry, feature));
    let lookup_of = |rule: usize| first + tables.range(..&rules[rule].1).count() as u16;
    for (bounds, active) in overlay(&rules, job.designspace.axes.len())? {
        vary(&mut registry, &features, condition_set(&bounds), active.into_iter().map(lookup_of).collect());
    }
    let (scripts, features, variations) = registry.write();
    *gsub = Gsub::new(scripts, features, LookupList { lookups });
    gsub.feature_variations = variations.into();
    Ok(first..first + count)
}

fn feature_tags(job: &Job<'_>) -> Vec<Tag> {
    let usual = if job.designspace.rules_last { "rclt" } else { "rvrn" };
    let tags = job.family_setting(FEATURE_TAGS_KEY).and_then(Value::as_str).unwrap_or(usual);
    tags.split(',').filter_map(|text| tag(text.trim())).collect::<BTreeSet<_>>().into_iter().collect()
}

fn bounds(designspace: &Designspace, conditions: &[Condition]) -> Bounds {
    let on_axis = |axis: &punchcut_model::Axis| {
        let falls = axis.design_range()[0] > axis.design_range()[2];
        let end = |value: Option<_>, open| value.map_or(open, |v| axis.normalize(v).clamp(-1.0, 1.0));
        conditions.iter().filter(|c| c.axis == axis.name).fold(WHOLE_AXIS, |[low, high], c| {
            let (from, to) = if falls { (c.maximum, c.minimum) } else { (c.minimum, c.maximum) };
            [low.max(f2dot14(end(from, -1.0)).to_bits()), high.min(f2dot14(end(to, 1.0)).to_bits())]
        })
    };
    designspace.axes.iter().map(on_axis).collect()
}

/// Joins rules with the same substitutions, and then those with the same boxes. Where two of
/// those replace one glyph, the earlier wins.
fn merged_rules(designspace: &Designspace) -> Vec<(Vec<Bounds>, Substitutions<'_>)> {
    let mut by_table = Map::<Substitutions<'_>, BTreeSet<Bounds>>::default();
    for rule in designspace.rules.iter().filter(|rule| !rule.substitutions.is_empty()) {
        let boxes = rule.condition_sets.iter().map(|set| bounds(designspace, set));
        let table = rule.substitutions.iter().map(|(from, to)| (from, to)).collect();
        by_table.entry(table).or_default().extend(boxes.filter(|b| b.iter().all(|[low, high]| low <= high)));
    }
    let mut by_boxes = Map::<_, Substitutions<'_>>::default();
    for (table, boxes) in by_table.into_iter().rev().filter(|(_, boxes)| !boxes.is_empty()) {
        by_boxes.entry(boxes).or_default().extend(table);
    }
    by_boxes.into_iter().rev().map(|(boxes, table)| (boxes.into_iter().collect(), table)).collect()
}

/// Every box in which some rules hold together, with those rules.
///
/// A shaper takes the first box that it is in, so boxes of more rules come first. Rules that only
/// touch are not joined: on the edge that they share, the earlier one holds.
fn overlay<T>(rules: &[(Vec<Bounds>, T)], axis_count: usize) -> Result<Vec<(Bounds, BTreeSet<usize>)>> {
    let mut boxes = Map::from_iter([(vec![WHOLE_AXIS; axis_count], BTreeSet::new())]);
    for (rule, (own_boxes, _)) in rules.iter().enumerate() {
        for index in 0..boxes.len() {
            for own in own_boxes {
                let (other, active) = boxes.get_index(index).map(|(b, a)| (b.clone(), a.clone())).unwrap_or_default();
                let sides = own.iter().zip(&other).map(|(a, b)| {
                    let [low, high] = [a[0].max(b[0]), a[1].min(b[1])];
                    (low < high || (low == high && (a[0] == a[1] || b[0] == b[1]))).then_some([low, high])
                });
                if let Some(shared) = sides.collect::<Option<Bounds>>() {
                    boxes.entry(shared).or_default().extend(active.into_iter().chain([rule]));
                }
            }
        }
        if boxes.len() > MAX_BOXES {
            let message = format!("the rules cut the design space into over {MAX_BOXES} parts");
            return Err(Diagnostic::error(message).into());
        }
    }
    let mut boxes: Vec<_> = boxes.into_iter().filter(|(_, active)| !active.is_empty()).collect();
    boxes.sort_by_key(|(_, active)| std::cmp::Reverse(active.len()));
    Ok(boxes)
}

fn condition_set(bounds: &Bounds) -> ConditionSet {
    let limited = bounds.iter().zip(0..).filter(|(range, _)| **range != WHOLE_AXIS);
    let condition = |(range, axis): (&[i16; 2], u16)| {
        layout::Condition::format_1_axis_range(axis, F2Dot14::from_bits(range[0]), F2Dot14::from_bits(range[1]))
    };
    ConditionSet::new(limited.map(condition).collect())
}

fn lookup(glyphs: &Glyphs, table: &Substitutions<'_>) -> Result<SubstitutionLookup> {
    Error::check(table.iter().flat_map(|(from, to)| [from, to]).filter(|name| glyphs.id(name).is_none()).map(|name| {
        Diagnostic::error("a rule substitutes this glyph, but the font does not have it")
            .glyph(Name::clone(name))
            .help("add or export the glyph, or correct the rule")
    }))?;
    let id = |name| GlyphId16::new(glyphs.id(name).unwrap_or_default());
    let ids: BTreeMap<_, _> = table.iter().map(|(from, to)| (id(from), id(to))).collect();
    let subtable = SingleSubst::format_2(ids.keys().copied().collect(), ids.into_values().collect());
    Ok(SubstitutionLookup::Single(Lookup::new(LookupFlag::empty(), vec![subtable])))
}

/// Gives every language system an empty feature to vary, unless the feature file has written it.
fn ensure_feature(registry: &mut Registry, feature: Tag) {
    if registry.entries().any(|(tag, _)| tag == feature) {
        return;
    }
    let mut systems: Vec<_> = registry.systems.keys().flat_map(|&s| [s, (s.0, DEFAULT_LANGUAGE)]).collect();
    if systems.is_empty() {
        systems.push((DEFAULT_SCRIPT, DEFAULT_LANGUAGE));
    }
    systems.into_iter().for_each(|system| registry.add(system, feature, &[]));
}

fn vary(registry: &mut Registry, features: &[Tag], conditions: ConditionSet, lookups: Vec<u16>) {
    let index = registry.conditions.iter().position(|known| *known == conditions).unwrap_or_else(|| {
        registry.conditions.push(conditions);
        registry.conditions.len() - 1
    });
    for (_, entry) in registry.entries().filter(|(tag, _)| features.contains(tag)) {
        let variant = entry.variants.entry(index).or_insert(entry.feature.lookup_list_indices.clone());
        variant.extend(&lookups);
        variant.sort_unstable();
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..Default::default() })]

        #[test]
        fn the_first_box_that_holds_has_just_the_rules_that_hold(
            rules in prop::collection::vec(prop::collection::vec([(0..5i16, 1..4i16), (0..5i16, 1..4i16)], 1..3), 1..6),
            spot in [0..8i16, 0..8i16],
        ) {
            let sides = |b: &[(i16, i16); 2]| b.map(|(low, size)| [2 * low, 2 * (low + size)]).to_vec();
            let rules: Vec<(Vec<Bounds>, ())> = rules.iter().map(|r| (r.iter().map(sides).collect(), ())).collect();
            let holds = |b: &Bounds| b.iter().zip(spot).all(|([low, high], at)| (*low..=*high).contains(&(2 * at + 1)));
            let expected: BTreeSet<_> = (0..rules.len()).filter(|&r| rules[r].0.iter().any(holds)).collect();
            let found = overlay(&rules, 2).unwrap().into_iter().find(|(bounds, _)| holds(bounds));
            prop_assert_eq!(found.unwrap_or_default().1, expected);
        }
    }
}
