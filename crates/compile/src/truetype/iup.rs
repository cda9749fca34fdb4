//! Finds the deltas that a renderer can [infer] from their neighbours, so that they need not be
//! stored.
//!
//! [infer]: https://learn.microsoft.com/typography/opentype/spec/gvar#inferred-deltas-for-un-referenced-point-numbers

/// How far an inferred delta may be from the true one, in font units.
const TOLERANCE: f64 = 0.5;
/// The most points in a row that are left out. Longer runs are rare and cost much to search.
const LONGEST_GAP: usize = 12;

/// A point's position at the default, and its delta.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub at: [f64; 2],
    pub delta: [f64; 2],
}

/// Buffers that are used again from one contour to the next.
#[derive(Default)]
pub(super) struct Search {
    ring: Vec<Node>,
    needed: Vec<bool>,
    /// For each point, the fewest points kept up to it, and the kept one before it.
    best: Vec<(usize, usize)>,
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
        let needed = |i: usize| {
            let (before, after) =
                (if i == 0 { count } else { i } - 1, if i + 1 == count { 0 } else { i + 1 });
            (0..2).any(|axis| is_needed(&nodes[before], &nodes[i], &nodes[after], axis))
        };
        self.needed.clear();
        self.needed.extend((0..count).map(needed));
        // The ring is cut at a point that is kept anyway. Without one, each point that could be
        // the first kept one is tried.
        let start = self.needed.iter().position(|&needed| needed).unwrap_or_else(|| {
            let candidates = 0..count.min(LONGEST_GAP + 1);
            candidates.min_by_key(|&start| self.search_from(nodes, start)).unwrap_or(0)
        });
        self.needed.rotate_left(start);
        self.search_from(nodes, start);
        let mut index = count;
        while index > 0 {
            index = self.best[index].1;
            keep[(start + index) % count] = true;
        }
    }

    /// How many points must be kept if the one at `start` is.
    fn search_from(&mut self, nodes: &[Node], start: usize) -> usize {
        self.ring.clear();
        self.ring.extend(nodes[start..].iter().chain(&nodes[..=start]));
        self.shortest_path();
        self.best[nodes.len()].0
    }

    fn shortest_path(&mut self) {
        let Self { ring, needed, best } = self;
        best.clear();
        best.push((0, 0));
        let mut earliest = 0;
        for end in 1..ring.len() {
            if needed[end - 1] {
                earliest = end - 1;
            }
            let mut choice = (best[end - 1].0 + 1, end - 1);
            for start in (earliest.max(end.saturating_sub(LONGEST_GAP + 1))..end - 1).rev() {
                if best[start].0 + 1 < choice.0
                    && spans(&ring[start], &ring[start + 1..end], &ring[end])
                {
                    choice = (best[start].0 + 1, start);
                }
            }
            best.push(choice);
        }
    }
}

/// The delta on one axis that a renderer gives to a point at `position` between two kept ones.
fn inferred(a: &Node, b: &Node, axis: usize, position: f64) -> f64 {
    let (low, high) = if a.at[axis] <= b.at[axis] { (a, b) } else { (b, a) };
    let ([x0, x1], [d0, d1]) = ([low.at[axis], high.at[axis]], [low.delta[axis], high.delta[axis]]);
    if x0 == x1 {
        if d0 == d1 { d0 } else { 0.0 }
    } else if position <= x0 {
        d0
    } else if position >= x1 {
        d1
    } else {
        d0 + (position - x0) * (d1 - d0) / (x1 - x0)
    }
}

fn spans(first: &Node, between: &[Node], last: &Node) -> bool {
    between.iter().all(|node| {
        let x = node.delta[0] - inferred(first, last, 0, node.at[0]);
        let y = node.delta[1] - inferred(first, last, 1, node.at[1]);
        x * x + y * y <= TOLERANCE * TOLERANCE
    })
}

/// Whether no choice of kept points can give `node` its delta.
///
/// Inferred deltas are a monotonic function of position. Both neighbours of a left-out point lie
/// on the same function, so the three must be in order.
fn is_needed(before: &Node, node: &Node, after: &Node, axis: usize) -> bool {
    let (low, high) =
        if before.at[axis] <= after.at[axis] { (before, after) } else { (after, before) };
    let ([x0, x1], [d0, d1]) = ([low.at[axis], high.at[axis]], [low.delta[axis], high.delta[axis]]);
    let (x, d) = (node.at[axis], node.delta[axis]);
    if x0 == x1 {
        d0 != d1 && d != 0.0
    } else if x0 <= x && x <= x1 {
        d < d0.min(d1) || d > d0.max(d1)
    } else if x < x0 {
        d != 0.0 && (d - d0) * (d1 - d0) > 0.0
    } else {
        d != 0.0 && (d - d1) * (d0 - d1) > 0.0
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
                    Some((&a, &b)) => prop_assert!(spans(&nodes[a], &[*node], &nodes[b])),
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
