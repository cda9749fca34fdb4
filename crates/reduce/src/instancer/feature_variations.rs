//! The features that change across the design space, within the part of it that stays.

use std::collections::BTreeMap;

use punchcut_model::round;
use punchcut_tables::internal::layout::features;
use punchcut_tables::internal::{Record, Value};

use super::location::{Deltas, Fate, Location};
use super::narrowing::ONE;

/// What is left of a condition.
enum Outcome {
    Always,
    Never,
    Depends(Record),
}

/// One record of the feature variations.
struct Variation {
    conditions: Vec<Record>,
    /// By the index of a feature, the one that stands in for it.
    features: BTreeMap<i64, Value>,
}

/// Gives `table` the features of the new default, and the variations that can still apply.
pub(super) fn apply(table: &mut Record, variations: &Value, location: &Location, deltas: &Deltas) {
    let (mut remaining, mut at_default) = (Vec::<Variation>::new(), None);
    for record in variations.get("FeatureVariationRecord").list() {
        let conditions = record.get("ConditionSet").get("ConditionTable").list();
        let substitutions = record.get("FeatureTableSubstitution").get("SubstitutionRecord").list();
        let features: BTreeMap<_, _> = substitutions
            .iter()
            .map(|entry| (entry.get("FeatureIndex").integer(), entry.get("Feature").clone()))
            .collect();
        if at_default.is_none()
            && conditions.iter().all(|condition| holds(condition, location, deltas))
        {
            at_default = Some(features.clone());
        }
        let Some(conditions) = undecided(conditions, true, location, deltas) else { continue };
        // The first record that matches wins, so a repeat is never reached.
        let is_reachable = |earlier: &Variation| {
            !earlier.conditions.is_empty() && earlier.conditions != conditions
        };
        if remaining.iter().all(is_reachable) {
            remaining.push(Variation { conditions, features });
        }
    }
    // Programs that know nothing of variations use the plain list, so it gets the default's features.
    let mut displaced = BTreeMap::new();
    let count = features(table).len() as i64;
    for (index, feature) in at_default.into_iter().flatten().filter(|entry| entry.0 < count) {
        let list = table.child_mut("FeatureList");
        if let Some(entry) =
            list.and_then(|list| list.records_mut("FeatureRecord").nth(index as usize))
        {
            displaced.insert(index, std::mem::replace(entry.get_mut("Feature"), feature));
        }
    }
    if remaining.first().is_none_or(|first| first.conditions.is_empty()) {
        return;
    }
    // Everywhere else, the features that were displaced must come back.
    if !displaced.is_empty() && remaining.iter().all(|variation| !variation.conditions.is_empty()) {
        remaining.push(Variation { conditions: Vec::new(), features: BTreeMap::new() });
    }
    let mut records = Vec::new();
    for variation in remaining {
        let mut features = displaced.clone();
        features.extend(variation.features);
        records.push(variation_record(variation.conditions, features));
    }
    let variations = Record::new("FeatureVariations", 0).with("Version", 0x1_0000_i64);
    table.set("FeatureVariations", variations.with("FeatureVariationRecord", records));
}

fn variation_record(conditions: Vec<Record>, features: BTreeMap<i64, Value>) -> Record {
    let mut substitutions = Vec::new();
    for (index, feature) in features {
        substitutions.push(
            Record::new("SubstitutionRecord", 0)
                .with("FeatureIndex", index)
                .with("Feature", feature),
        );
    }
    let list = Record::new("FeatureTableSubstitution", 0).with("Version", 0x1_0000_i64);
    Record::new("FeatureVariationRecord", 0)
        .with("ConditionSet", Record::new("ConditionSet", 0).with("ConditionTable", conditions))
        .with("FeatureTableSubstitution", list.with("SubstitutionRecord", substitutions))
}

/// Whether a condition holds at the new default.
fn holds(condition: &Value, location: &Location, deltas: &Deltas) -> bool {
    let Some(condition) = condition.record() else { return true };
    let inner = |condition| holds(condition, location, deltas);
    match condition.shape.format {
        1 => {
            let range =
                condition.integer("FilterRangeMinValue")..=condition.integer("FilterRangeMaxValue");
            let at = location.normalized.get(condition.integer("AxisIndex") as usize);
            at.is_some_and(|at| range.contains(at))
        }
        2 => condition.real("DefaultValue") + deltas.at(condition.integer("VarIdx")) > 0.0,
        3 => condition.get("ConditionTable").list().iter().all(inner),
        4 => condition.get("ConditionTable").list().iter().any(inner),
        _ => !inner(condition.get("ConditionTable")),
    }
}

/// The conditions of a list that still matter, if all of them must hold or else any one.
/// There is no list if one of them settles the whole.
fn undecided(
    conditions: &[Value],
    needs_all: bool,
    location: &Location,
    deltas: &Deltas,
) -> Option<Vec<Record>> {
    let mut open = Vec::new();
    for condition in conditions {
        match (limited(condition, location, deltas), needs_all) {
            (Outcome::Depends(condition), _) => open.push(condition),
            (Outcome::Never, true) | (Outcome::Always, false) => return None,
            _ => {}
        }
    }
    Some(open)
}

fn limited(condition: &Value, location: &Location, deltas: &Deltas) -> Outcome {
    let settled =
        || if holds(condition, location, deltas) { Outcome::Always } else { Outcome::Never };
    let Some(mut record) = condition.record().cloned() else { return Outcome::Always };
    match record.shape.format {
        1 => match location.fates.get(record.integer("AxisIndex") as usize) {
            None | Some(Fate::Pinned) => return settled(),
            Some(fate) => return limited_range(record, fate, location),
        },
        2 => {
            let index = record.integer("VarIdx");
            if deltas.remaining.row(index).is_empty() {
                return settled();
            }
            record.set(
                "DefaultValue",
                record.integer("DefaultValue") + round(deltas.at(index)) as i64,
            );
        }
        format @ (3 | 4) => {
            match undecided(record.get("ConditionTable").list(), format == 3, location, deltas) {
                Some(open) if !open.is_empty() => record.set("ConditionTable", open),
                _ => return settled(),
            }
        }
        _ => match limited(record.get("ConditionTable"), location, deltas) {
            Outcome::Depends(inner) => record.set("ConditionTable", inner),
            _ => return settled(),
        },
    }
    Outcome::Depends(record)
}

/// A condition on an axis that stays.
fn limited_range(mut condition: Record, fate: &Fate, location: &Location) -> Outcome {
    const ENDS: [&str; 2] = ["FilterRangeMinValue", "FilterRangeMaxValue"];
    let [mut low, mut high] = ENDS.map(|name| condition.integer(name) as f64);
    if let Fate::Narrowed(narrowing) = fate {
        let [minimum, _, maximum] = narrowing.range;
        if low > high || low > maximum || high < minimum {
            return Outcome::Never;
        }
        low = if low <= minimum { -ONE } else { round(narrowing.rescale(low)) };
        high = if high >= maximum { ONE } else { round(narrowing.rescale(high)) };
    }
    if low <= -ONE && high >= ONE {
        return Outcome::Always;
    }
    let earlier = &location.fates[..condition.integer("AxisIndex") as usize];
    let index = earlier.iter().filter(|fate| !matches!(fate, Fate::Pinned)).count();
    condition.set("AxisIndex", index as i64);
    Outcome::Depends(condition.with(ENDS[0], low as i64).with(ENDS[1], high as i64))
}
