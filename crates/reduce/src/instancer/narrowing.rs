//! One axis that is narrowed or gets a new default, and what becomes of an influence on it.

use punchcut_model::round;

/// The end of an axis, in the units that fonts store.
pub(super) const ONE: f64 = 16384.0;

/// Where an influence starts, peaks and ends.
pub(super) type StoredTent = [i16; 3];

/// The part of an axis that stays.
#[derive(Clone, Copy, Debug)]
pub(super) struct Narrowing {
    /// The new minimum, default and maximum, on the old axis from `-ONE` to `ONE`.
    pub range: [f64; 3],
    /// The user units that the old axis has below and above its default.
    pub sides: [f64; 2],
}

/// Whether a tent depends on its axis. The specification has the axis ignored if the tent is out
/// of order or crosses zero.
pub(super) fn is_active([lower, peak, upper]: StoredTent) -> bool {
    peak != 0 && lower <= peak && peak <= upper && (lower >= 0 || upper <= 0)
}

/// The influence of a tent at a place.
pub(super) fn influence(tent: StoredTent, at: f64) -> f64 {
    let [lower, peak, upper] = tent.map(f64::from);
    if is_active(tent) { punchcut_variation::Tent { lower, peak, upper }.scalar(at) } else { 1.0 }
}

impl Narrowing {
    /// Where a place on the old axis lies on the new one, which is even in user units on each side
    /// of its default. A place beyond the new axis goes to its end.
    pub fn rescale(&self, old: f64) -> f64 {
        let in_user_units = |at: f64| {
            let side = self.sides[usize::from(at > 0.0)];
            at * if side > 0.0 { side } else { 1.0 }
        };
        let [minimum, default, maximum] = self.range.map(in_user_units);
        let at = in_user_units(old).min(maximum).max(minimum);
        if at == default {
            return 0.0;
        }
        ONE * (at - default) / if at > default { maximum - default } else { default - minimum }
    }

    /// Weighted tents on the new axis that add up to an active `tent`, less its influence at the
    /// new default.
    ///
    /// What is left is a polyline through zero, with a corner at each of the tent's three points.
    /// Each side of the new default is done apart, going outward.
    pub fn split(&self, tent: StoredTent) -> Vec<(f64, StoredTent)> {
        let [minimum, default, maximum] = self.range;
        let at_default = influence(tent, default);
        let mut pieces = Vec::new();
        for (end, sign) in
            [(maximum, 1.0), (minimum, -1.0)].into_iter().filter(|side| side.0 != default)
        {
            let [lower, peak, upper] = tent.map(f64::from);
            let [near, far] = if sign > 0.0 { [lower, upper] } else { [upper, lower] };
            let distance = |old: f64| sign * self.rescale(old);
            // Whether a place lies further out than another.
            let is_beyond = |old: f64, other: f64| sign * (old - other) > 0.0;
            let mut corners = Vec::new();
            if is_beyond(near, default) && !is_beyond(near, end) {
                // A tent may rise as a step, which takes the smallest distance that can be stored.
                let step = if near == peak { 1.0 } else { 0.0 };
                corners.push((distance(near) - step, 0.0));
            }
            if is_beyond(peak, default) && is_beyond(end, peak) {
                corners.push((distance(peak), 1.0));
            }
            if is_beyond(end, far) && !is_beyond(default, far) {
                let step = if far == peak { 1.0 } else { 0.0 };
                corners.push((distance(far) + step, 0.0));
            }
            corners.push((ONE, influence(tent, end)));
            corners.iter_mut().for_each(|corner| corner.1 -= at_default);
            pieces.extend(tents_along(&corners, sign));
        }
        pieces
    }
}

/// Weighted tents that add up to a polyline which starts at zero, on the side that `sign` says.
/// Each corner has its distance from the default, and its height.
///
/// There is a tent for each corner, which falls to zero at the corners beside it. A place where
/// the line crosses zero counts as a corner, as in fontTools, so that deltas round as they do there.
pub(super) fn tents_along(corners: &[(f64, f64)], sign: f64) -> Vec<(f64, StoredTent)> {
    let (mut knots, mut previous) = (vec![(0, 0.0)], (0.0, 0.0));
    for &(distance, height) in corners {
        let place = round(distance.min(ONE)) as i16;
        if previous.1 * height < 0.0 {
            let crossing =
                previous.0 + (distance - previous.0) * previous.1 / (previous.1 - height);
            let crossing = round(crossing) as i16;
            if knots[knots.len() - 1].0 < crossing && crossing < place {
                knots.push((crossing, 0.0));
            }
        }
        // Of corners that round to one place the later counts, but the default stays at zero.
        if place > 0 {
            knots.pop_if(|last| last.0 >= place);
            knots.push((place, height));
        }
        previous = (distance, height);
    }
    let mut tents = Vec::new();
    for (index, &(place, height)) in knots.iter().enumerate().filter(|(_, knot)| knot.1 != 0.0) {
        let [inner, outer] =
            [knots[index - 1].0, knots.get(index + 1).map_or(place, |knot| knot.0)];
        tents.push((
            height,
            if sign > 0.0 { [inner, place, outer] } else { [-outer, -place, -inner] },
        ));
    }
    tents
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Three places in order, on a grid that makes them meet often.
    fn places(steps: std::ops::RangeInclusive<i16>) -> impl Strategy<Value = [i16; 3]> {
        [steps.clone(), steps.clone(), steps].prop_map(|mut places| {
            places.sort_unstable();
            places.map(|step| step * 2048)
        })
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 4000, ..Default::default() })]

        #[test]
        fn the_pieces_of_a_tent_add_up_to_it(
            tent in prop_oneof![places(0..=8), places(-8..=0)].prop_filter("idle", |&tent| is_active(tent)),
            range in places(-8..=8),
        ) {
            let narrowing = Narrowing { range: range.map(f64::from), sides: [300.0, 500.0] };
            let pieces = narrowing.split(tent);
            for old in (range[0]..=range[2]).step_by(512).map(f64::from) {
                let new = round(narrowing.rescale(old));
                let sum: f64 = pieces.iter().map(|&(weight, piece)| weight * influence(piece, new)).sum();
                let error = influence(tent, narrowing.range[1]) + sum - influence(tent, old);
                prop_assert!(error.abs() < 0.005, "{error} at {old}: {pieces:?}");
            }
        }
    }
}
