//! Finds the deltas that a renderer can [infer] from their neighbours, so that they need not be
//! stored.
//!
//! [infer]: https://learn.microsoft.com/typography/opentype/spec/gvar#inferred-deltas-for-un-referenced-point-numbers

/// How far an inferred delta may be from the true one, in font units.
const TOLERANCE: f64 = 0.5;
/// The most points in a row that are left out. Longer runs are rare and cost much to search.
const LONGEST_GAP: usize = 12;

// The two axes, as indices of coordinates.
const X: usize = 0;
const Y: usize = 1;

/// A point's position at the default, and its delta.
#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub at: [f64; 2],
    pub delta: [f64; 2],
}

/// The cheapest way to reach one point of the ring, given that the point is kept.
#[derive(Clone, Copy)]
struct Route {
    /// How many points are kept after the start, this one included.
    kept_count: usize,
    /// The kept point before this one.
    previous: usize,
}

/// Looks for the fewest points to keep. Its buffers are used again from one contour to the next.
///
/// Think of the points as stops, with a hop from one to another wherever all the points between
/// them can be inferred. The fewest kept points are then the shortest route around the contour.
#[derive(Default)]
pub struct Search {
    /// The contour, cut open at a kept point. That point stands at both ends.
    ring: Vec<Node>,
    /// For each point of the ring, whether every route must stop there.
    needed: Vec<bool>,
    /// For each point of the ring, the best route to it.
    routes: Vec<Route>,
}

impl Search {
    /// Sets `keep` for the points of one closed contour whose deltas must be stored.
    pub fn contour(&mut self, nodes: &[Node], keep: &mut [bool]) {
        let count = nodes.len();
        if nodes.iter().all(|node| node.delta == nodes[0].delta) {
            // With no point a contour stays, and with one it moves as a whole.
            keep[0] = nodes[0].delta != [0.0; 2];
            return;
        }
        self.find_needed_points(nodes);
        let start = self.choose_start(nodes);
        self.needed.rotate_left(start);
        self.search_from(nodes, start);

        // Walk the best route backwards.
        let mut index = count;
        while index > 0 {
            index = self.routes[index].previous;
            keep[(start + index) % count] = true;
        }
    }

    fn find_needed_points(&mut self, nodes: &[Node]) {
        self.needed.clear();
        let mut before = &nodes[nodes.len() - 1];
        for (index, node) in nodes.iter().enumerate() {
            let after = nodes.get(index + 1).unwrap_or(&nodes[0]);
            self.needed
                .push(is_needed(before, node, after, X) || is_needed(before, node, after, Y));
            before = node;
        }
    }

    /// Where to cut the contour open: at a point that is kept anyway. Without one, each point
    /// that could be the first kept one is tried.
    fn choose_start(&mut self, nodes: &[Node]) -> usize {
        if let Some(start) = self.needed.iter().position(|&needed| needed) {
            return start;
        }
        let candidates = 0..nodes.len().min(LONGEST_GAP + 1);
        candidates.min_by_key(|&start| self.search_from(nodes, start)).unwrap_or(0)
    }

    /// How many points must be kept if the one at `start` is.
    fn search_from(&mut self, nodes: &[Node], start: usize) -> usize {
        self.ring.clear();
        self.ring.extend(nodes[start..].iter().chain(&nodes[..=start]));
        self.find_routes();
        self.routes[nodes.len()].kept_count
    }

    /// The best route to a point is the best route to an earlier one, and one more hop.
    fn find_routes(&mut self) {
        let Self { ring, needed, routes } = self;
        routes.clear();
        routes.push(Route { kept_count: 0, previous: 0 });
        let mut last_needed = 0;
        for end in 1..ring.len() {
            if needed[end - 1] {
                last_needed = end - 1;
            }
            // A hop from the neighbour leaves nothing out, and so is always possible.
            let mut best = Route { kept_count: routes[end - 1].kept_count + 1, previous: end - 1 };
            let earliest = last_needed.max(end.saturating_sub(LONGEST_GAP + 1));
            for start in (earliest..end - 1).rev() {
                let kept_count = routes[start].kept_count + 1;
                if kept_count < best.kept_count
                    && can_infer(&ring[start], &ring[start + 1..end], &ring[end])
                {
                    best = Route { kept_count, previous: start };
                }
            }
            routes.push(best);
        }
    }
}

/// A point's position and delta along one axis.
#[derive(Clone, Copy)]
struct Sample {
    position: f64,
    delta: f64,
}

impl Node {
    fn along(&self, axis: usize) -> Sample {
        Sample { position: self.at[axis], delta: self.delta[axis] }
    }
}

/// Two points along one axis, the one with the lower position first.
fn in_order(a: &Node, b: &Node, axis: usize) -> (Sample, Sample) {
    let (a, b) = (a.along(axis), b.along(axis));
    if a.position <= b.position { (a, b) } else { (b, a) }
}

/// The deltas on one axis that a renderer gives to the points between two kept ones. They run
/// straight from the one delta to the other, and stay level outside them.
struct Ramp {
    low: Sample,
    high_position: f64,
    rise: f64,
    /// Never zero, so that it can be divided by.
    run: f64,
}

impl Ramp {
    fn between(a: &Node, b: &Node, axis: usize) -> Self {
        let (mut low, high) = in_order(a, b, axis);
        let (rise, mut run) = (high.delta - low.delta, high.position - low.position);
        if run == 0.0 {
            (low.delta, run) = (if rise == 0.0 { low.delta } else { 0.0 }, 1.0);
        }
        Self { low, high_position: high.position, rise, run }
    }

    fn delta_at(&self, position: f64) -> f64 {
        // Unlike `clamp`, these compile to one instruction each, and this runs for every hop.
        let raised = if position > self.low.position { position } else { self.low.position };
        let within = if raised < self.high_position { raised } else { self.high_position };
        self.low.delta + (within - self.low.position) * self.rise / self.run
    }
}

/// Whether keeping `first` and `last` gives each point between them nearly its true delta.
fn can_infer(first: &Node, between: &[Node], last: &Node) -> bool {
    let ramps = [Ramp::between(first, last, X), Ramp::between(first, last, Y)];
    // The point next to `last` is the likeliest to fail, since it was not yet in any hop.
    for node in between.iter().rev() {
        let x_error = node.delta[X] - ramps[X].delta_at(node.at[X]);
        let y_error = node.delta[Y] - ramps[Y].delta_at(node.at[Y]);
        if x_error * x_error + y_error * y_error > TOLERANCE * TOLERANCE {
            return false;
        }
    }
    true
}

/// Whether no choice of kept points can give `node` its delta.
///
/// Inferred deltas are a monotonic function of position, or else zero. Both neighbours of a
/// left-out point lie on the same function, so the three must be in order.
fn is_needed(before: &Node, node: &Node, after: &Node, axis: usize) -> bool {
    let (low, high) = in_order(before, after, axis);
    let Sample { position, delta } = node.along(axis);
    if low.position == high.position {
        low.delta != high.delta && delta != 0.0
    } else if (low.position..=high.position).contains(&position) {
        delta < low.delta.min(high.delta) || delta > low.delta.max(high.delta)
    } else {
        // Beyond the nearer neighbour, the delta must not turn back towards that of the farther.
        let (near, far) = if position < low.position { (low, high) } else { (high, low) };
        delta != 0.0 && (delta - near.delta) * (far.delta - near.delta) > 0.0
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use write_fonts::tables::gvar::iup::iup_delta_optimize;

    use super::*;

    fn kept(nodes: &[Node]) -> Vec<usize> {
        let mut keep = vec![false; nodes.len()];
        Search::default().contour(nodes, &mut keep);
        (0..nodes.len()).filter(|&index| keep[index]).collect()
    }

    /// Contours whose deltas mostly follow their positions, as those of real masters do.
    fn contours() -> impl Strategy<Value = Vec<Node>> {
        let node = |(x, y, noise): (i8, i8, u8)| {
            let at = [f64::from(x) * 10.0, f64::from(y) * 10.0];
            Node {
                at,
                delta: [(at[0] / 4.0).floor() + f64::from(noise / 7), (at[1] / 25.0).floor()],
            }
        };
        prop::collection::vec((0..6i8, 0..6i8, 0..9u8).prop_map(node), 1..24)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn deltas_that_are_left_out_are_inferred(nodes in contours()) {
            let kept = kept(&nodes);
            for (index, node) in nodes.iter().enumerate().filter(|(index, _)| !kept.contains(index)) {
                let before = kept.iter().rfind(|&&k| k < index).or(kept.last());
                let after = kept.iter().find(|&&k| k > index).or(kept.first());
                match before.zip(after) {
                    Some((&a, &b)) => prop_assert!(can_infer(&nodes[a], &[*node], &nodes[b])),
                    None => prop_assert_eq!(node.delta, [0.0; 2]),
                }
            }
        }

        #[test]
        fn no_more_points_are_kept_than_by_write_fonts(nodes in contours()) {
            let padded = || nodes.iter().chain(&[Node { at: [0.0; 2], delta: [0.0; 2] }; 4]);
            let deltas = padded().map(|node| (node.delta[0], node.delta[1]).into()).collect();
            let points = padded().map(|node| (node.at[0], node.at[1]).into()).collect();
            let theirs = iup_delta_optimize(deltas, points, TOLERANCE, &[nodes.len() - 1]).unwrap();
            prop_assert!(kept(&nodes).len() <= theirs.iter().filter(|delta| delta.required).count());
        }
    }
}
