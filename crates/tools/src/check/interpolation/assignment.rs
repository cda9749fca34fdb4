//! The assignment problem, by the Hungarian method with shortest augmenting paths.

/// For each row of a square table, a column of its own, such that the total cost is least.
pub(super) fn cheapest(costs: &[Vec<f64>]) -> Vec<usize> {
    let size = costs.len();
    // Potentials keep every reduced cost (cost - row - column) at or above zero.
    let (mut row_potential, mut column_potential) = (vec![0.0; size], vec![0.0; size + 1]);
    // The extra column holds the row that is being added.
    let mut owner: Vec<Option<usize>> = vec![None; size + 1];
    for new_row in 0..size {
        owner[size] = Some(new_row);
        let mut distance = vec![f64::INFINITY; size];
        let mut reached_from = vec![size; size];
        let mut visited = vec![false; size + 1];
        let mut column = size;
        while let Some(row) = owner[column] {
            visited[column] = true;
            let mut nearest: Option<usize> = None;
            for other in (0..size).filter(|&other| !visited[other]) {
                let reduced = costs[row][other] - row_potential[row] - column_potential[other];
                if reduced < distance[other] {
                    (distance[other], reached_from[other]) = (reduced, column);
                }
                if nearest.is_none_or(|best| distance[other] < distance[best]) {
                    nearest = Some(other);
                }
            }
            let nearest = nearest.expect("fewer rows than columns have been assigned");
            let step = distance[nearest];
            for other in 0..=size {
                match owner[other].filter(|_| visited[other]) {
                    Some(its_row) => {
                        row_potential[its_row] += step;
                        column_potential[other] -= step;
                    }
                    None => distance[other] -= step,
                }
            }
            column = nearest;
        }
        // A free column was reached. Each row on the way there moves along by one.
        while column != size {
            owner[column] = owner[reached_from[column]];
            column = reached_from[column];
        }
    }
    let mut columns = vec![0; size];
    for (column, row) in owner[..size].iter().flatten().enumerate() {
        columns[*row] = column;
    }
    columns
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    /// The least cost of the rows from `row` on, by trying every column that is not `taken`.
    fn by_trial(costs: &[Vec<f64>], row: usize, taken: u32) -> f64 {
        let free = (0..costs.len()).filter(|column| taken & (1 << column) == 0);
        let totals = free.map(|at| costs[row][at] + by_trial(costs, row + 1, taken | (1 << at)));
        totals.reduce(f64::min).unwrap_or(0.0)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn no_assignment_is_cheaper(size in 1..6_usize, cells in prop::collection::vec(0..9_u8, 25)) {
            let row = |row: &[u8]| row[..size].iter().map(|&cost| cost.into()).collect();
            let costs: Vec<Vec<f64>> = cells.chunks(5).take(size).map(row).collect();
            let mut columns = super::cheapest(&costs);
            let total: f64 = costs.iter().zip(&columns).map(|(row, &at)| row[at]).sum();
            prop_assert_eq!(total, by_trial(&costs, 0, 0));
            columns.sort_unstable();
            prop_assert!(columns.into_iter().eq(0..size));
        }
    }
}
