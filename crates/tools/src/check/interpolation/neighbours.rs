//! Chooses the pairs of masters to compare.

use punchcut_model::NormalizedLocation;

/// Links each location to a near one that is already linked to the first, as `[near, own]`.
///
/// This is Prim's spanning tree. It prefers steps along few axes, and then short steps.
pub(super) fn pairs(locations: &[&NormalizedLocation]) -> Vec<[usize; 2]> {
    let mut links: Vec<[usize; 2]> = Vec::new();
    let mut unlinked: Vec<[usize; 2]> = (1..locations.len()).map(|own| [0, own]).collect();
    let cost = |[near, own]: [usize; 2]| step(locations[near], locations[own]);
    while !unlinked.is_empty() {
        let mut cheapest = 0;
        for index in 1..unlinked.len() {
            if cost(unlinked[index]) < cost(unlinked[cheapest]) {
                cheapest = index;
            }
        }
        let link = unlinked.remove(cheapest);
        links.push(link);
        for other in &mut unlinked {
            if cost([link[1], other[1]]) < cost(*other) {
                other[0] = link[1];
            }
        }
    }
    links
}

/// Whether each end is on an axis that the other is not, how many axes change, and how far.
fn step(from: &NormalizedLocation, to: &NormalizedLocation) -> (bool, usize, f64) {
    let axes = || from.0.iter().zip(&to.0);
    let leaves = axes().any(|(&a, &b)| a != 0.0 && b == 0.0);
    let enters = axes().any(|(&a, &b)| a == 0.0 && b != 0.0);
    let changed = axes().filter(|(a, b)| a != b).count();
    (leaves && enters, changed, axes().map(|(a, b)| (a - b).powi(2)).sum())
}
