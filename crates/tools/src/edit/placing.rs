//! Centring, flipping and turning, where each drawing has a transform of its own.

use kurbo::{Affine, Rect};
use punchcut_model::{
    Contour, Font, Glyph, Layer, Map, Name, PointKind, Result, collect_all, round,
};
use punchcut_outline::{
    Shape, Transform, bounds, correct_direction, is_clockwise, reverse, skew, start_on_curve,
};

use super::drawings::{Redrawn, Scope, steadied};

impl Scope<'_> {
    pub(super) fn center(&self) -> Result<Vec<Redrawn>> {
        self.place(|font, glyph, ink| {
            // An italic leans about half its x-height, so there its middle is that of its width.
            let pivot = (0.0, font.info.number("xHeight").unwrap_or(0.0) / 2.0);
            let upright = skew(font.info.number("italicAngle").unwrap_or(0.0), 0.0);
            ink.iter_mut().for_each(|contour| contour.transform_about(upright, pivot.into()));
            let shift = round(glyph.width / 2.0 - bounds(ink)?.center().x);
            Some(Affine::translate((shift, 0.0)))
        })
    }

    /// Mirrors drawings within their bounds. Both ways at once is half a turn.
    pub(super) fn flip(&self, horizontal: bool, vertical: bool) -> Result<Vec<Redrawn>> {
        let mut all = self.place(|_, _, ink| {
            let Rect { x0, y0, x1, y1 } = bounds(ink)?;
            let axis = |flips, sum| if flips { (-1.0, round(sum)) } else { (1.0, 0.0) };
            let ((xx, dx), (yy, dy)) = (axis(horizontal, x0 + x1), axis(vertical, y0 + y1));
            Some(Affine::new([xx, 0.0, 0.0, yy, dx, dy]))
        })?;
        let default = self.targets.iter().position(|target| self.is_default(target));
        for drawings in &mut all {
            drawings.sort_by_key(|(target, _)| Some(*target) != default);
            arrange_alike(drawings, horizontal != vertical);
        }
        Ok(all)
    }

    /// Transforms each drawing as `plan` says, given its contours and those of its components.
    fn place(
        &self,
        plan: impl Fn(&Font, &Glyph, &mut [Contour]) -> Option<Affine> + Sync,
    ) -> Result<Vec<Redrawn>> {
        let plans = |index: usize| -> Result<Map<&Name, Affine>> {
            let target = &self.targets[index];
            let bases: &Layer = &*self.bases(target)?;
            let mut plans = Map::default();
            for name in &self.glyphs {
                let Some(glyph) = target.drawing(name)? else { continue };
                let mut ink = Shape::of_glyph(glyph, bases)?.contours().to_vec();
                plans.extend(plan(target.font, glyph, &mut ink).map(|transform| (name, transform)));
            }
            Ok(plans)
        };
        let plans = collect_all((0..self.targets.len()).map(plans))?;
        self.each(|index, glyph| {
            // The colour layers of a glyph go where its master goes, so that they stay in register.
            let master = self.master_of(index);
            let is_colour = glyph
                .extras
                .as_ref()
                .is_some_and(|e| e.role.palette_index.is_some() || e.role.painted);
            let own = plans[index].get(&glyph.name);
            let shared = plans[master].get(&glyph.name).filter(|_| is_colour);
            let Some(&transform) = shared.or(own) else { return Ok(()) };
            let before: Vec<_> = glyph.components.iter().map(|part| part.transform).collect();
            glyph.transform(transform);
            for (part, before) in glyph.components.iter_mut().zip(before) {
                let order = if is_colour { [master, index] } else { [index, master] };
                if let Some(of_base) = order.iter().find_map(|&at| plans[at].get(&part.base)) {
                    part.transform = steadied(before, part.transform * of_base.inverse());
                }
            }
            Ok(())
        })
    }
}

/// Corrects direction and starts each contour at its lowest left node. What the first drawing
/// needs is done to all that match it, so that they still interpolate.
fn arrange_alike(drawings: &mut Redrawn, is_mirrored: bool) {
    let mut known = Map::<Vec<(bool, usize)>, Vec<(bool, usize)>>::default();
    for (_, glyph) in drawings {
        let contours = &mut glyph.contours;
        contours.iter_mut().for_each(start_on_curve);
        let structure = contours.iter().map(|c| (c.is_open(), nodes(c).count())).collect();
        let steps = known.entry(structure).or_insert_with(|| arrangement(contours, is_mirrored));
        for (contour, &(reverses, start)) in contours.iter_mut().zip(&*steps) {
            let start = nodes(contour).nth(start).unwrap_or(0);
            contour.points.rotate_left(start);
            if reverses {
                reverse(contour);
            }
        }
    }
}

fn nodes(contour: &Contour) -> impl Iterator<Item = usize> {
    (0..contour.points.len()).filter(|&at| contour.points[at].is_on_curve())
}

/// For each contour, whether to reverse it, and which of its nodes to start at.
fn arrangement(contours: &[Contour], is_mirrored: bool) -> Vec<(bool, usize)> {
    let area = |contour: &&Contour| Shape::of_contour(contour).area().abs();
    let largest = contours.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
    let is_quadratic = contours.iter().flat_map(|c| &c.points).any(|p| p.kind == PointKind::QCurve);
    let was_truetype = is_quadratic && largest.is_some_and(|c| is_clockwise(c) != is_mirrored);
    let mut corrected = contours.to_vec();
    correct_direction(&mut corrected, was_truetype);
    let step = |(contour, corrected): (&Contour, &Contour)| {
        let place = |at: usize| (contour.points[at].y, contour.points[at].x);
        let lowest =
            nodes(contour).map(place).enumerate().reduce(|a, b| if b.1 < a.1 { b } else { a });
        (contour != corrected, lowest.filter(|_| !contour.is_open()).map_or(0, |(node, _)| node))
    };
    contours.iter().zip(&corrected).map(step).collect()
}
