//! Optimal k-means in one dimension, by dynamic programming.

use std::ops::Range;

/// Sums over everything before each run of equal values: of 1, of values, and of their squares.
struct Sums(Vec<[f64; 3]>);

impl Sums {
    /// The squared distances to their mean of the values in some runs.
    fn spread(&self, runs: Range<usize>) -> f64 {
        let [count, sum, squares] = [0, 1, 2].map(|n| self.0[runs.end][n] - self.0[runs.start][n]);
        squares - sum * sum / count
    }

    /// For each of `ends`, the least cost with one more cluster than `before` has, and where that
    /// cluster starts. Starts never fall as ends rise, so each half searches only its share.
    fn extend(&self, before: &[Step], best: &mut [Step], ends: Range<usize>, starts: Range<usize>) {
        if ends.is_empty() {
            return;
        }
        let end = ends.start.midpoint(ends.end - 1);
        let step = |start: usize| (before[start].0 + self.spread(start..end), start);
        let steps = (starts.start..starts.end.min(end)).map(step);
        best[end] = steps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(best[end]);
        let start = best[end].1;
        self.extend(before, best, ends.start..end, starts.start..start + 1);
        self.extend(before, best, end + 1..ends.end, start..starts.end);
    }
}

type Step = (f64, usize);

/// Cuts sorted values into at most `count` ranges.
pub(super) fn optimal(sorted: &[f64], count: usize) -> Vec<Range<usize>> {
    let mut sums = Sums(vec![[0.0; 3]]);
    for run in sorted.chunk_by(|a, b| a == b) {
        let ([count, sum, squares], size) = (sums.0[sums.0.len() - 1], run.len() as f64);
        let value = run[0] - sorted[sorted.len() / 2];
        sums.0.push([count + size, sum + size * value, squares + size * value * value]);
    }
    let runs = sums.0.len() - 1;
    let values = |start: usize, end: usize| sums.0[start][0] as usize..sums.0[end][0] as usize;
    if count >= runs {
        return (0..runs).map(|run| values(run, run + 1)).collect();
    }
    let mut rows = vec![vec![(f64::INFINITY, 0); runs + 1]; count + 1];
    rows[0][0].0 = 0.0;
    for clusters in 1..=count {
        let (done, rest) = rows.split_at_mut(clusters);
        sums.extend(&done[clusters - 1], &mut rest[0], clusters..runs + 1, clusters - 1..runs);
    }
    let mut end = runs;
    let cut = |row: &Vec<Step>| {
        let start = row[end].1;
        values(start, std::mem::replace(&mut end, start))
    };
    let mut ranges: Vec<_> = rows[1..].iter().rev().map(cut).collect();
    ranges.reverse();
    ranges
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::optimal;

    fn spread(values: &[f64]) -> f64 {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        values.iter().map(|value| (value - mean).powi(2)).sum()
    }

    fn least(values: &[f64], count: usize) -> f64 {
        let cuts = (1..values.len()).filter(|_| count > 1);
        cuts.map(|at| spread(&values[..at]) + least(&values[at..], count - 1))
            .fold(spread(values), f64::min)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(9), ..Default::default() })]

        #[test]
        fn no_other_cut_is_better(mut all in prop::collection::vec(-20..20, 1..12), count in 1..5usize) {
            all.sort();
            let values: Vec<_> = all.into_iter().map(f64::from).collect();
            let ranges = optimal(&values, count);
            prop_assert!(ranges.len() <= count);
            prop_assert!(ranges.iter().cloned().flatten().eq(0..values.len()));
            let cost: f64 = ranges.into_iter().map(|range| spread(&values[range])).sum();
            prop_assert!((cost - least(&values, count)).abs() < 1e-6);
        }
    }
}
