//! The two numbers that `CFF` charstrings give their advance widths by.

use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Widths {
    /// The width of a glyph that gives none.
    pub default: i32,
    /// What the width that a glyph gives is added to.
    pub nominal: i32,
}

impl Widths {
    /// The commonest width, and the nominal width that leaves the others shortest to write.
    pub fn for_glyphs(widths: impl IntoIterator<Item = i32>) -> Self {
        let mut counts = BTreeMap::<i32, usize>::new();
        widths.into_iter().for_each(|width| *counts.entry(width).or_default() += 1);
        let default = counts.iter().max_by_key(|entry| entry.1).map_or(0, |entry| *entry.0);
        counts.remove(&default);
        let others: Vec<i32> =
            counts.iter().flat_map(|(&width, &count)| std::iter::repeat_n(width, count)).collect();
        let within = |nominal: i32, reach: i32| {
            others.partition_point(|&w| w <= nominal + reach)
                - others.partition_point(|&w| w < nominal - reach)
        };
        // A number takes one byte up to 107, two up to 1131, and must fit in 16 bits.
        let merit =
            |&nominal: &i32| (within(nominal, 32767), within(nominal, 107) + within(nominal, 1131));
        let candidates = counts.keys().flat_map(|width| [width + 107, width + 1131, width + 32767]);
        Self { default, nominal: candidates.rev().max_by_key(merit).unwrap_or(0) }
    }

    /// What the charstring of a glyph of this width begins with.
    pub fn operand(self, width: i32) -> Option<f64> {
        (width != self.default).then(|| f64::from(width - self.nominal))
    }
}
