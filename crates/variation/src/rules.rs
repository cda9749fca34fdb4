//! What a designspace's rules and the `variation` blocks of feature code do, and where.
//!
//! All that hold at a location apply there, in the order that they are written.

use std::collections::BTreeMap;

use punchcut_fea::variable::AxisCondition;
use punchcut_model::{Axis, Condition, Design, Designspace, Name, Position, Set};

use crate::Bounds;
use crate::overlay::overlay_indices;

/// Absorbs the noise of mapping a coordinate from user space.
const SLACK: f64 = 1e-9;

/// A designspace's rules as a font has them.
pub struct RuleLookups {
    /// In the order in which they apply.
    pub lookups: Vec<BTreeMap<Name, Name>>,
    /// In design coordinates, each with the indices of its lookups. The first that holds counts.
    pub regions: Vec<(Bounds, Vec<usize>)>,
}

impl RuleLookups {
    pub fn new(designspace: &Designspace) -> Self {
        let (mut lookups, mut areas) =
            (Vec::<BTreeMap<Name, Name>>::new(), Vec::<Vec<Bounds>>::new());
        for rule in designspace.rules.iter().filter(|rule| !rule.substitutions.is_empty()) {
            let mut own: Vec<_> =
                rule.condition_sets.iter().map(|set| bounds(&designspace.axes, set)).collect();
            own.retain(|area| area.values().all(|[low, high]| low <= high));
            if own.is_empty() {
                continue;
            }
            let table: BTreeMap<_, _> = rule.substitutions.iter().cloned().collect();
            // A rule joins an earlier one with the same conditions or substitutions, unless it
            // would thereby pass one that has to do with its glyphs.
            let glyphs: Set<_> = table.iter().flat_map(|(from, to)| [from, to]).collect();
            let meets = |other: &BTreeMap<Name, Name>| {
                other.iter().any(|(from, to)| glyphs.contains(from) || glyphs.contains(to))
            };
            let last_met = lookups.iter().rposition(meets);
            let first_free = last_met.map_or(0, |index| index + 1);
            if let Some(index) = last_met.filter(|&index| lookups[index] == table) {
                areas[index].extend(own);
            } else if let Some(index) = (first_free..areas.len()).find(|&index| areas[index] == own)
            {
                lookups[index].extend(table);
            } else {
                lookups.push(table);
                areas.push(own);
            }
        }
        Self { lookups, regions: overlay_indices(areas) }
    }
}

/// The regions of the `variation` blocks of one feature, each with the indices of its blocks. The
/// first that holds counts.
///
/// A block comes with a number for its content. For fontmake, which applies only one condition set
/// at a time, code repeats a block under each overlap. So the same content applies only once.
pub fn block_regions(blocks: &[(Bounds, usize)]) -> Vec<(Bounds, Vec<usize>)> {
    let mut regions = overlay_indices(blocks.iter().map(|block| vec![block.0.clone()]).collect());
    for (_, indices) in &mut regions {
        let mut seen = Set::default();
        indices.retain(|&index| seen.insert(blocks[index].1));
    }
    regions
}

/// The indices of the first of `regions` that holds at `position`. Beyond the end of an axis, what
/// holds at that end goes on holding.
pub(crate) fn active_at(
    regions: Vec<(Bounds, Vec<usize>)>,
    designspace: &Designspace,
    position: &Position,
) -> Vec<usize> {
    let location = designspace.design_location(position);
    let holds = |bounds: &Bounds| {
        bounds
            .iter()
            .all(|(&axis, [low, high])| (low - SLACK..=high + SLACK).contains(&location[axis].0))
    };
    regions.into_iter().find(|(bounds, _)| holds(bounds)).map(|region| region.1).unwrap_or_default()
}

/// Where a `conditionset` holds, unless that is nowhere on the axes.
pub fn condition_bounds(
    axes: &[Axis],
    stated: &[AxisCondition<'_>],
) -> Result<Option<Bounds>, String> {
    let (mut conditions, mut is_possible) = (Vec::new(), true);
    for AxisCondition { tag, range } in stated {
        let axis = axes.iter().find(|axis| axis.tag.trim() == *tag);
        let axis = axis.ok_or_else(|| format!("the font has no axis '{tag}'"))?;
        let [first, _, last] = axis.design_range().map(|end| end.0);
        let [mut low, mut high] = range.map(|end| end.on(axis).0);
        if first > last && low > high {
            // Design values fall along this axis.
            (low, high) = (high, low);
        }
        is_possible &=
            low <= high && low <= first.max(last) + SLACK && high >= first.min(last) - SLACK;
        let (minimum, maximum) = (Some(Design(low)), Some(Design(high)));
        conditions.push(Condition { axis: axis.name.clone(), minimum, maximum });
    }
    Ok(is_possible.then(|| bounds(axes, &conditions)))
}

/// For each glyph that the rules replace at `position`, the glyph that the variable font shows in
/// its place.
pub fn substitutions_at(designspace: &Designspace, position: &Position) -> BTreeMap<Name, Name> {
    let RuleLookups { lookups, regions } = RuleLookups::new(designspace);
    let mut shown = BTreeMap::<Name, Name>::new();
    for lookup in active_at(regions, designspace, position).into_iter().map(|index| &lookups[index])
    {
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
fn bounds(axes: &[Axis], conditions: &[Condition]) -> Bounds {
    let open = [f64::NEG_INFINITY, f64::INFINITY];
    let mut bounds = Bounds::new();
    for (index, axis) in axes.iter().enumerate() {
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
