//! Designspace rules, in the order in which a variable font applies them.

use std::collections::BTreeMap;

use punchcut_model::{Condition, DesignLocation, Designspace, Name};

/// Absorbs the noise of mapping a coordinate from user space.
const SLACK: f64 = 1e-9;

/// One substitution lookup, and where it applies.
#[derive(Clone, Debug, PartialEq)]
pub struct RuleLookup {
    pub substitutions: BTreeMap<Name, Name>,
    pub condition_sets: Vec<Vec<Condition>>,
}

/// The lookups for a designspace's rules, in the order in which they apply.
///
/// As in fontmake's fonts, rules with the same conditions share a lookup in which the earlier rule
/// wins, and lookups are ordered by their glyph names.
pub fn rule_lookups(designspace: &Designspace) -> Vec<RuleLookup> {
    let mut by_substitutions = Vec::<RuleLookup>::new();
    for rule in &designspace.rules {
        let substitutions = rule.substitutions.iter().cloned().collect();
        let sets = rule.condition_sets.iter().map(|set| tightened(designspace, set));
        match by_substitutions.iter_mut().find(|lookup| lookup.substitutions == substitutions) {
            Some(lookup) => lookup.condition_sets.extend(sets),
            None => {
                by_substitutions.push(RuleLookup { substitutions, condition_sets: sets.collect() })
            }
        }
    }
    let mut lookups = Vec::<RuleLookup>::new();
    for rule in by_substitutions.into_iter().rev() {
        let covers = |a: &RuleLookup, b: &RuleLookup| {
            a.condition_sets.iter().all(|set| b.condition_sets.contains(set))
        };
        match lookups.iter_mut().find(|lookup| covers(lookup, &rule) && covers(&rule, lookup)) {
            Some(lookup) => lookup.substitutions.extend(rule.substitutions),
            None => lookups.push(rule),
        }
    }
    lookups.sort_by(|a, b| a.substitutions.cmp(&b.substitutions));
    lookups
}

/// The conditions by axis name, without the limits that lie at or beyond the end of their axis.
fn tightened(designspace: &Designspace, conditions: &[Condition]) -> Vec<Condition> {
    let mut conditions = conditions.to_vec();
    for condition in &mut conditions {
        if let Some([a, _, b]) = designspace.axis(&condition.axis).map(|axis| axis.design_range()) {
            condition.minimum.take_if(|minimum| minimum.0 <= a.0.min(b.0));
            condition.maximum.take_if(|maximum| maximum.0 >= a.0.max(b.0));
        }
    }
    conditions.retain(|condition| condition.minimum.is_some() || condition.maximum.is_some());
    conditions.sort_by(|a, b| a.axis.cmp(&b.axis));
    conditions
}

impl RuleLookup {
    /// Beyond the end of an axis, what holds at that end goes on holding.
    pub fn applies_at(&self, location: &DesignLocation) -> bool {
        let holds = |condition: &Condition| {
            location.get(&condition.axis).is_some_and(|value| {
                condition.minimum.is_none_or(|minimum| minimum.0 <= value.0 + SLACK)
                    && condition.maximum.is_none_or(|maximum| maximum.0 >= value.0 - SLACK)
            })
        };
        self.condition_sets.iter().any(|set| set.iter().all(holds))
    }
}

/// For each glyph that the rules replace at `location`, the glyph that ends up in its place.
pub fn substitutions_at(
    designspace: &Designspace,
    location: &DesignLocation,
) -> BTreeMap<Name, Name> {
    let mut shown = BTreeMap::<Name, Name>::new();
    for lookup in rule_lookups(designspace).iter().filter(|lookup| lookup.applies_at(location)) {
        for name in lookup.substitutions.keys() {
            shown.entry(name.clone()).or_insert_with(|| name.clone());
        }
        for current in shown.values_mut() {
            if let Some(next) = lookup.substitutions.get(current) {
                current.clone_from(next);
            }
        }
    }
    shown.retain(|name, shown| name != shown);
    shown
}
