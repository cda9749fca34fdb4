//! The regions of a designspace in which alternate (bracket) layers apply.

use punchcut_model::{Axis, AxisRange, Design};

/// One range for each axis.
pub(super) type Region = Vec<AxisRange>;

/// Both ends of a range count, so neighbouring regions are kept this many design units apart.
const GAP: f64 = 0.1;

fn ends(range: &AxisRange) -> (f64, f64) {
    (range.minimum.map_or(f64::MIN, |end| end.0), range.maximum.map_or(f64::MAX, |end| end.0))
}

/// The same region with a range for every axis, and without ends that leave nothing out.
pub(super) fn plain(region: &[AxisRange], axes: &[Axis]) -> Region {
    let range = |(index, axis): (usize, &Axis)| {
        let stated = region.get(index).copied().unwrap_or_default();
        let [first, _, last] = axis.design_range().map(|end| end.0);
        AxisRange {
            minimum: stated.minimum.filter(|end| end.0 > first.min(last)),
            maximum: stated.maximum.filter(|end| end.0 < first.max(last)),
        }
    };
    axes.iter().enumerate().map(range).collect()
}

fn contains(outer: &Region, inner: &Region) -> bool {
    let mut pairs = outer.iter().map(ends).zip(inner.iter().map(ends));
    pairs.all(|(outer, inner)| outer.0 <= inner.0 && inner.1 <= outer.1)
}

fn overlap(a: &Region, b: &Region) -> bool {
    a.iter().map(ends).zip(b.iter().map(ends)).all(|(a, b)| a.0 <= b.1 && b.0 <= a.1)
}

/// The one of a glyph's regions that applies throughout `wanted`. Of several, the last does.
pub(super) fn covering<'a>(
    offered: impl Iterator<Item = &'a Region> + Clone,
    wanted: &Region,
) -> Option<&'a Region> {
    let same = offered.clone().find(|region| *region == wanted);
    same.or_else(|| offered.filter(|region| contains(region, wanted)).last())
}

/// The regions that one glyph needs in order to change wherever any of several glyphs does, given
/// the regions of each. Where regions of different glyphs overlap, they are cut into pieces.
pub(super) fn common(of_glyphs: &[Vec<Region>]) -> Vec<Region> {
    let mut all = Vec::new();
    for region in of_glyphs.iter().flatten() {
        if !all.contains(region) {
            all.push(region.clone());
        }
    }
    let clashes = |own: &Vec<Region>| {
        let mut foreign = all.iter().filter(|region| !own.contains(region));
        foreign.any(|region| own.iter().any(|other| overlap(region, other)))
    };
    if !of_glyphs.iter().any(clashes) {
        return all;
    }
    let mut pieces = vec![Region::new()];
    for axis in 0..all[0].len() {
        let steps = intervals(all.iter().map(|region| region[axis]));
        let longer = |piece: &Region| {
            Vec::from_iter(steps.iter().map(|&step| [&piece[..], &[step]].concat()))
        };
        pieces = pieces.iter().flat_map(longer).collect();
        pieces.retain(|piece| all.iter().any(|region| contains(region, piece)));
    }
    pieces
}

/// An axis cut wherever one of `ranges` starts or ends.
fn intervals(ranges: impl Iterator<Item = AxisRange>) -> Vec<AxisRange> {
    let tidy = |value: f64| Design((value * 1e6).round() / 1e6);
    let mut starts = Vec::new();
    for range in ranges {
        starts.extend(range.minimum);
        starts.extend(range.maximum.map(|end| tidy(end.0 + GAP)));
    }
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    starts.dedup();
    let minimums = [None].into_iter().chain(starts.iter().copied().map(Some));
    let maximums = starts.iter().map(|next| Some(tidy(next.0 - GAP))).chain([None]);
    minimums.zip(maximums).map(|(minimum, maximum)| AxisRange { minimum, maximum }).collect()
}
