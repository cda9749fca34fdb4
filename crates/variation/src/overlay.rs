//! Turns rules that may overlap into regions of which only the first that holds applies, as
//! [feature variations](https://learn.microsoft.com/typography/opentype/spec/chapter2#featurevariations-table)
//! need.

use std::collections::BTreeMap;

use punchcut_model::Map;

/// A closed range on some axes, by their index. The other axes are unbounded.
pub type Bounds = BTreeMap<usize, [f64; 2]>;

/// Where a rule holds, and what it substitutes there.
pub type Conditional<K, V> = (Vec<Bounds>, BTreeMap<K, V>);

/// Each region in which some rules hold together, with their substitutions in the order of the
/// rules. Regions with more rules come first. The coordinates may be of any space.
pub fn overlay<K: Ord + Clone, V: Ord + Clone>(
    rules: Vec<Conditional<K, V>>,
) -> Vec<(Bounds, Vec<BTreeMap<K, V>>)> {
    let rules = merge_alike(rules);
    let mut regions = Map::<_, (Bounds, Vec<usize>)>::default();
    for (rule, (areas, _)) in rules.iter().enumerate() {
        let mut earlier = std::mem::take(&mut regions);
        let mut add = |bounds: Bounds, held: &[usize], more: Option<usize>| {
            let (_, all) = regions.entry(key(&bounds)).or_insert((bounds, Vec::new()));
            all.extend(held.iter().copied().chain(more));
            all.sort_unstable();
            all.dedup();
        };
        add(Bounds::new(), &[], None);
        earlier.entry(Vec::new()).or_default();
        for (bounds, held) in earlier.values() {
            for area in areas {
                let shared = intersection(bounds, area);
                let rest = shared.as_ref().map_or(Some(bounds.clone()), |s| remainder(bounds, s));
                shared.into_iter().for_each(|shared| add(shared, held, Some(rule)));
                rest.into_iter().for_each(|rest| add(rest, held, None));
            }
        }
    }
    let mut regions: Vec<_> = regions.into_values().filter(|(_, held)| !held.is_empty()).collect();
    regions.sort_by_key(|(_, held)| std::cmp::Reverse(held.len()));
    let substitutions = |held: Vec<usize>| held.into_iter().map(|i| rules[i].1.clone()).collect();
    regions.into_iter().map(|(bounds, held)| (bounds, substitutions(held))).collect()
}

/// Like [`overlay`], for rules that are told by their index. Each holds in any of its areas.
pub(crate) fn overlay_indices(areas: Vec<Vec<Bounds>>) -> Vec<(Bounds, Vec<usize>)> {
    let rules =
        areas.into_iter().enumerate().map(|(index, own)| (own, BTreeMap::from([(index, ())])));
    let mut regions = Vec::new();
    for (bounds, held) in overlay(rules.collect()) {
        let mut indices: Vec<_> = held.iter().flat_map(BTreeMap::keys).copied().collect();
        indices.sort_unstable();
        regions.push((bounds, indices));
    }
    regions
}

/// Whether all of `inner` is in `outer`.
pub fn lies_within(inner: &Bounds, outer: &Bounds) -> bool {
    outer
        .iter()
        .all(|(axis, [low, high])| inner.get(axis).is_some_and(|r| *low <= r[0] && r[1] <= *high))
}

/// Where both hold, which may be only where they touch.
pub fn shared_bounds(a: &Bounds, b: &Bounds) -> Option<Bounds> {
    let mut shared = b.clone();
    for (&axis, &[low, high]) in a {
        let range = shared.entry(axis).or_insert([low, high]);
        *range = [low.max(range[0]), high.min(range[1])];
    }
    shared.values().all(|[low, high]| low <= high).then_some(shared)
}

fn key(bounds: &Bounds) -> Vec<(usize, [u64; 2])> {
    bounds.iter().map(|(&axis, range)| (axis, range.map(|end| (end + 0.0).to_bits()))).collect()
}

/// Joins rules that substitute the same, and then those that hold in the same place.
fn merge_alike<K: Ord + Clone, V: Ord + Clone>(
    rules: Vec<Conditional<K, V>>,
) -> Vec<Conditional<K, V>> {
    let mut places = BTreeMap::new();
    let mut distinct = Vec::<Conditional<K, V>>::new();
    for (areas, substitutions) in rules.into_iter().filter(|(areas, _)| !areas.is_empty()) {
        let place = *places.entry(substitutions.clone()).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some(rule) => rule.0.extend(areas),
            None => distinct.push((areas, substitutions)),
        }
    }
    // Going backwards lets the earlier of two rules have the last word on a glyph.
    let mut by_place = Map::<_, Conditional<K, V>>::default();
    for (mut areas, substitutions) in distinct.into_iter().rev() {
        areas.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        let place: Vec<_> = areas.iter().map(key).collect();
        by_place.entry(place).or_insert((areas, BTreeMap::new())).1.extend(substitutions);
    }
    by_place.into_values().rev().collect()
}

/// Ranges that only touch have nothing in common.
fn intersection(a: &Bounds, b: &Bounds) -> Option<Bounds> {
    let only_touches = |(axis, [low, high]): (&usize, &[f64; 2])| {
        low == high && a.contains_key(axis) && b.contains_key(axis)
    };
    shared_bounds(a, b).filter(|shared| !shared.iter().any(only_touches))
}

/// The smallest bounds around what `part` leaves of `whole`, if it leaves anything.
fn remainder(whole: &Bounds, part: &Bounds) -> Option<Bounds> {
    let mut narrowed = part.iter().filter(|&(axis, range)| whole.get(axis) != Some(range));
    let (axis, &[low, high]) = narrowed.next()?;
    let mut rest = whole.clone();
    if let (Some(range), None) = (rest.get_mut(axis), narrowed.next()) {
        if low == range[0] {
            range[0] = high;
        } else if high == range[1] {
            range[1] = low;
        }
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..Default::default() })]

        #[test]
        fn the_first_region_that_holds_has_just_the_rules_that_hold(
            rules in prop::collection::vec(
                prop::collection::vec(prop::collection::btree_map(0..2usize, (0..5u8, 1..4u8), 0..3), 1..3),
                1..6,
            ),
            spot in [0..8u8, 0..8u8],
        ) {
            let range = |(&axis, &(low, size)): (&usize, &(u8, u8))| (axis, [low, low + size].map(f64::from));
            let areas = |rule: &Vec<BTreeMap<_, _>>| rule.iter().map(|area| area.iter().map(range).collect()).collect();
            let rules: Vec<Conditional<usize, ()>> =
                rules.iter().enumerate().map(|(index, rule)| (areas(rule), [(index, ())].into())).collect();
            let holds = |area: &Bounds| area.iter().all(|(&axis, r)| (r[0]..=r[1]).contains(&(f64::from(spot[axis]) + 0.5)));
            let expected: Vec<_> = (0..rules.len()).filter(|&index| rules[index].0.iter().any(holds)).collect();
            let first = overlay(rules).into_iter().find(|(area, _)| holds(area)).unwrap_or_default();
            let mut found: Vec<_> = first.1.into_iter().flat_map(BTreeMap::into_keys).collect();
            found.sort_unstable();
            prop_assert_eq!(found, expected);
        }
    }

    fn summary(rules: &[(usize, [f64; 2], char)]) -> Vec<String> {
        let rule = |&(axis, range, name): &_| (vec![[(axis, range)].into()], [(name, ())].into());
        let describe = |(bounds, maps): (Bounds, Vec<BTreeMap<char, ()>>)| {
            format!("{bounds:?} {}", maps.iter().flat_map(BTreeMap::keys).collect::<String>())
        };
        overlay(rules.iter().map(rule).collect()).into_iter().map(describe).collect()
    }

    #[test]
    fn shared_regions_come_first() {
        assert_eq!(
            summary(&[(0, [1.0, 9.0], 'a'), (1, [2.0, 4.0], 'b')]),
            ["{0: [1.0, 9.0], 1: [2.0, 4.0]} ab", "{1: [2.0, 4.0]} b", "{0: [1.0, 9.0]} a"]
        );
    }

    #[test]
    fn a_covered_end_is_cut_off() {
        assert_eq!(
            summary(&[(0, [1.0, 9.0], 'a'), (0, [5.0, 9.0], 'b'), (0, [5.0, 9.0], 'c')]),
            ["{0: [5.0, 9.0]} abc", "{0: [1.0, 5.0]} a"]
        );
    }
}
