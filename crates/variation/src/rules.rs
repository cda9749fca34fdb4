//! What a designspace's rules do, and where.

use std::collections::BTreeMap;

use punchcut_model::{Condition, Design, Designspace, Name, Position};

use crate::{Bounds, overlay};

/// Absorbs the noise of mapping a coordinate from user space.
const SLACK: f64 = 1e-9;

/// The regions of a variable font's rules in design coordinates, each with its lookups. The first
/// region that holds applies.
pub fn rule_regions(designspace: &Designspace) -> Vec<(Bounds, Vec<BTreeMap<Name, Name>>)> {
    let rules =
        designspace.rules.iter().filter(|rule| !rule.substitutions.is_empty()).map(|rule| {
            let areas = rule.condition_sets.iter().map(|set| bounds(designspace, set));
            let possible = areas.filter(|area| area.values().all(|[low, high]| low <= high));
            (possible.collect(), rule.substitutions.iter().cloned().collect())
        });
    overlay(rules.collect())
}

/// For each glyph that the rules replace at `position`, the glyph that the variable font shows in
/// its place. Beyond the end of an axis, what holds at that end goes on holding.
pub fn substitutions_at(designspace: &Designspace, position: &Position) -> BTreeMap<Name, Name> {
    let location = designspace.design_location(position);
    let holds = |bounds: &Bounds| {
        bounds
            .iter()
            .all(|(&axis, [low, high])| (low - SLACK..=high + SLACK).contains(&location[axis].0))
    };
    let region = rule_regions(designspace).into_iter().find(|(bounds, _)| holds(bounds));
    let mut lookups = region.map(|(_, lookups)| lookups).unwrap_or_default();
    // A font applies its lookups in the order of their glyph names.
    lookups.sort();
    let mut shown = BTreeMap::<Name, Name>::new();
    for lookup in lookups {
        for name in lookup.keys() {
            shown.entry(name.clone()).or_insert_with(|| name.clone());
        }
        for current in shown.values_mut() {
            if let Some(next) = lookup.get(current) {
                current.clone_from(next);
            }
        }
    }
    shown.retain(|name, shown| name != shown);
    shown
}

/// A limit at or beyond the end of its axis is no limit.
fn bounds(designspace: &Designspace, conditions: &[Condition]) -> Bounds {
    let open = [f64::NEG_INFINITY, f64::INFINITY];
    let mut bounds = Bounds::new();
    for (index, axis) in designspace.axes.iter().enumerate() {
        let [Design(a), _, Design(b)] = axis.design_range();
        let range = conditions.iter().filter(|c| c.axis == axis.name).fold(
            open,
            |[low, high], condition| {
                let minimum = condition.minimum.filter(|minimum| minimum.0 > a.min(b));
                let maximum = condition.maximum.filter(|maximum| maximum.0 < a.max(b));
                [
                    minimum.map_or(low, |end| end.0.max(low)),
                    maximum.map_or(high, |end| end.0.min(high)),
                ]
            },
        );
        bounds.extend((range != open).then_some((index, range)));
    }
    bounds
}
