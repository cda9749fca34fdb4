//! Glyph arithmetic. Every operation is a weighted sum of compatible glyphs.

use std::borrow::Cow;

use kurbo::Affine;
use punchcut_model::{Anchor, Component, Contour, Diagnostic, Glyph, Guideline, Result};
use punchcut_outline::match_segments;

/// A multiplier with separate horizontal and vertical parts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Factor {
    /// For x coordinates and the width.
    pub x: f64,
    /// For y coordinates and the height.
    pub y: f64,
}

impl Factor {
    pub(crate) fn is_zero(self) -> bool {
        self.x == 0.0 && self.y == 0.0
    }
}

impl From<f64> for Factor {
    fn from(both: f64) -> Self {
        Self { x: both, y: both }
    }
}

impl From<(f64, f64)> for Factor {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

/// The sum of glyphs, each multiplied by its factor.
///
/// Glyphs with a factor of zero play no part. The first of the others supplies what cannot be
/// summed, such as the name and the lib. Components, anchors and guidelines pair by name, in any
/// order. An anchor or guideline that one glyph lacks is left out.
pub fn blend<F: Into<Factor> + Copy>(terms: &[(&Glyph, F)]) -> Result<Glyph> {
    let all = terms.iter().map(|&(glyph, factor)| (glyph, factor.into()));
    let mut active: Vec<(&Glyph, Factor)> = all.clone().filter(|t| !t.1.is_zero()).collect();
    if active.is_empty() {
        active.extend(all.take(1));
    }
    let Some(&(first, _)) = active.first() else {
        return Err(Diagnostic::error("there are no glyphs to blend").into());
    };
    let fault = |message| Diagnostic::error(message).glyph(first.name.clone());
    let mut sum = Glyph::new(first.name.clone());
    sum.contours = blend_contours(&active).map_err(fault)?;
    sum.components = blend_components(&active).map_err(fault)?;
    sum.anchors = blend_anchors(&active);
    let guidelines: Vec<_> =
        active.iter().map(|(g, factor)| (&g.guidelines[..], *factor)).collect();
    sum.guidelines = blend_guidelines(&guidelines);
    sum.width = active.iter().map(|(glyph, factor)| glyph.width * factor.x).sum();
    sum.height = active.iter().map(|(glyph, factor)| glyph.height * factor.y).sum();
    sum.unicodes.clone_from(&first.unicodes);
    sum.note.clone_from(&first.note);
    sum.lib.clone_from(&first.lib);
    Ok(sum)
}

/// `a + b`, point by point.
pub fn add(a: &Glyph, b: &Glyph) -> Result<Glyph> {
    blend(&[(a, 1.0), (b, 1.0)])
}

/// `a - b`, point by point.
pub fn subtract(a: &Glyph, b: &Glyph) -> Result<Glyph> {
    blend(&[(a, 1.0), (b, -1.0)])
}

/// The glyph with every value multiplied, the scale of its components included.
pub fn scale(glyph: &Glyph, factor: impl Into<Factor>) -> Result<Glyph> {
    blend(&[(glyph, factor.into())])
}

/// The glyph that is `a` at 0 and `b` at 1. Other factors lie between or beyond them.
pub fn interpolate(a: &Glyph, b: &Glyph, factor: impl Into<Factor>) -> Result<Glyph> {
    let Factor { x, y } = factor.into();
    let mut glyph = blend(&[(a, (1.0 - x, 1.0 - y)), (b, (x, y))])?;
    glyph.name = a.name.clone();
    glyph.unicodes.clone_from(&a.unicodes);
    Ok(glyph)
}

fn same_structure(a: &[Contour], b: &[Contour]) -> bool {
    let same = |(a, b): (&Contour, &Contour)| {
        a.points.iter().map(|point| point.kind).eq(b.points.iter().map(|point| point.kind))
    };
    a.len() == b.len() && a.iter().zip(b).all(same)
}

fn blend_contours(terms: &[(&Glyph, Factor)]) -> Result<Vec<Contour>, String> {
    let mut outlines: Vec<_> = terms.iter().map(|t| Cow::Borrowed(&t.0.contours[..])).collect();
    if !outlines[1..].iter().all(|other| same_structure(&outlines[0], other)) {
        let mut copies: Vec<_> = outlines.into_iter().map(Cow::into_owned).collect();
        match_segments(&mut copies).map_err(|mismatches| {
            let first = &mismatches[0];
            format!("the outlines do not match: {}; expected {}", first.found, first.expected)
        })?;
        outlines = copies.into_iter().map(Cow::Owned).collect();
    }
    let mut sum = outlines[0].to_vec();
    for point in sum.iter_mut().flat_map(|contour| &mut contour.points) {
        (point.x, point.y) = (point.x * terms[0].1.x, point.y * terms[0].1.y);
    }
    for (outline, (_, factor)) in outlines.iter().zip(terms).skip(1) {
        for (total, contour) in sum.iter_mut().zip(outline.iter()) {
            for (total, point) in total.points.iter_mut().zip(&contour.points) {
                total.x += point.x * factor.x;
                total.y += point.y * factor.y;
            }
        }
    }
    Ok(sum)
}

/// For each item of `first`, the item of `other` with the same key: the nth with the nth.
pub(crate) fn partners<'a, T, K: Ord>(
    first: &'a [T],
    other: &'a [T],
    key: impl Fn(&'a T) -> K,
) -> Vec<Option<&'a T>> {
    if first.iter().map(&key).eq(other.iter().map(&key)) {
        return other.iter().map(Some).collect();
    }
    let mut waiting = std::collections::BTreeMap::<K, Vec<&T>>::new();
    other.iter().rev().for_each(|item| waiting.entry(key(item)).or_default().push(item));
    first.iter().map(|item| waiting.get_mut(&key(item))?.pop()).collect()
}

/// Folds each item of the first list with its partners. Items that lack one are left out.
fn sum_partners<'a, T, K: Ord, const N: usize>(
    lists: impl Iterator<Item = (&'a [T], Factor)> + Clone,
    key: impl Fn(&'a T) -> K,
    weigh: impl Fn(&T, &T, Factor) -> [f64; N],
) -> impl Iterator<Item = (&'a T, [f64; N])>
where
    T: 'a,
{
    let first = lists.clone().next().map_or(&[][..], |list| list.0);
    let mut sums = vec![Some([0.0; N]); first.len()];
    for (list, factor) in lists.filter(|_| !first.is_empty()) {
        for ((sum, own), partner) in sums.iter_mut().zip(first).zip(partners(first, list, &key)) {
            *sum = sum.zip(partner).map(|(sum, partner)| {
                let part = weigh(own, partner, factor);
                std::array::from_fn(|index| sum[index] + part[index])
            });
        }
    }
    first.iter().zip(sums).filter_map(|(item, sum)| Some((item, sum?)))
}

fn blend_components(terms: &[(&Glyph, Factor)]) -> Result<Vec<Component>, String> {
    let weigh = |_: &Component, component: &Component, Factor { x, y }| {
        let [xx, xy, yx, yy, dx, dy] = component.transform.as_coeffs();
        [xx * x, xy * x, yx * y, yy * y, dx * x, dy * y]
    };
    let lists = terms.iter().map(|(glyph, factor)| (&glyph.components[..], *factor));
    let sum: Vec<_> = sum_partners(lists, |component| &component.base, weigh)
        .map(|(component, coefficients)| {
            let mut component = component.clone();
            component.transform = Affine::new(coefficients);
            component
        })
        .collect();
    if terms.iter().any(|(glyph, _)| glyph.components.len() != sum.len()) {
        return Err("the glyphs have different components".into());
    }
    Ok(sum)
}

fn blend_anchors(terms: &[(&Glyph, Factor)]) -> Vec<Anchor> {
    let weigh = |_: &Anchor, anchor: &Anchor, Factor { x, y }| [anchor.x * x, anchor.y * y];
    let lists = terms.iter().map(|(glyph, factor)| (&glyph.anchors[..], *factor));
    let place = |(anchor, [x, y]): (&Anchor, [f64; 2])| {
        let mut anchor = anchor.clone();
        (anchor.x, anchor.y) = (x, y);
        anchor
    };
    sum_partners(lists, |anchor| &anchor.name, weigh).map(place).collect()
}

fn angle(guideline: &Guideline) -> f64 {
    guideline.angle.unwrap_or(if guideline.y.is_none() { 90.0 } else { 0.0 })
}

/// Angles are taken as turns from the first guideline's, so that 350° and 10° meet at 0°.
pub(crate) fn blend_guidelines(terms: &[(&[Guideline], Factor)]) -> Vec<Guideline> {
    let weigh = |own: &Guideline, line: &Guideline, Factor { x, y }| {
        let turn = (angle(line) - angle(own) + 180.0).rem_euclid(360.0) - 180.0;
        [line.x.unwrap_or(0.0) * x, line.y.unwrap_or(0.0) * y, turn * (x + y) / 2.0]
    };
    let place = |(own, [x, y, turn]): (&Guideline, [f64; 3])| {
        let mut line = own.clone();
        let is_level = own.angle.is_none() && turn == 0.0;
        line.x = (own.x.is_some() || !is_level).then_some(x);
        line.y = (own.y.is_some() || !is_level).then_some(y);
        line.angle = (!is_level).then(|| (angle(own) + turn).rem_euclid(360.0));
        line
    };
    sum_partners(terms.iter().copied(), |line| &line.name, weigh).map(place).collect()
}

#[cfg(test)]
pub(crate) mod tests {
    use punchcut_model::{Point, PointKind};

    use super::*;

    /// A right triangle of this size, with an anchor at its tip.
    pub(crate) fn triangle(name: &str, size: f64) -> Glyph {
        let mut glyph = Glyph::new(name);
        let corners = [(0.0, 0.0), (size, 0.0), (0.0, size)];
        glyph
            .contours
            .push(Contour::new(corners.map(|(x, y)| Point::new(x, y, PointKind::Line)).into()));
        glyph.anchors.push(Anchor::new("top", 0.0, size));
        glyph.width = size;
        glyph
    }

    #[test]
    fn sums_differences_and_multiples_agree() {
        let [small, medium, large] = [10.0, 20.0, 30.0].map(|size| triangle("a", size));
        assert_eq!(add(&small, &medium).unwrap(), large);
        assert_eq!(subtract(&large, &small).unwrap(), medium);
        assert_eq!(scale(&small, 3.0).unwrap(), large);
        assert_eq!(interpolate(&small, &medium, 2.0).unwrap(), large);
    }

    #[test]
    fn x_and_y_take_their_own_factors() {
        let glyph = interpolate(&triangle("a", 10.0), &triangle("a", 20.0), (0.5, 1.0)).unwrap();
        assert_eq!((glyph.width, glyph.contours[0].points[1].x), (15.0, 15.0));
        assert_eq!((glyph.anchors[0].y, glyph.contours[0].points[2].y), (20.0, 20.0));
    }

    #[test]
    fn components_pair_by_base_and_a_lone_anchor_is_left_out() {
        let part = |base, x| Component::new(base, Affine::translate((x, 0.0)));
        let (mut a, mut b) = (triangle("a", 10.0), triangle("a", 20.0));
        a.components = vec![part("x", 0.0), part("y", 10.0)];
        b.components = vec![part("y", 30.0), part("x", 2.0)];
        a.anchors.insert(0, Anchor::new("lone", 1.0, 1.0));
        let glyph = interpolate(&a, &b, 0.5).unwrap();
        assert_eq!(glyph.components, [part("x", 1.0), part("y", 20.0)]);
        assert_eq!(glyph.anchors, [Anchor::new("top", 0.0, 15.0)]);
        b.components.pop();
        assert!(add(&a, &b).unwrap_err().to_string().contains("different components"));
    }

    #[test]
    fn guidelines_turn_the_short_way() {
        let with_line = |angle| {
            let (mut glyph, mut line) = (Glyph::new("a"), Guideline::default());
            (line.x, line.y, line.angle) = (Some(4.0), Some(2.0), Some(angle));
            glyph.guidelines.push(line);
            glyph
        };
        assert_eq!(interpolate(&with_line(350.0), &with_line(30.0), 0.5).unwrap(), with_line(10.0));
    }
}
