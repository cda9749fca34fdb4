//! Centring, flipping and turning, where each drawing has a transform of its own.

use kurbo::{Affine, Rect, Vec2};
use punchcut_model::{Component, Contour, Font, Glyph, Map, Name, Result, Set, round};
use punchcut_outline::{Transform, bounds, skew, start_on_curve};

use super::catalog::{Catalog, Drawing, Purpose, Site};
use super::direction::{corner_glyphs, node_counts};
use super::drawings::{Redrawn, Scope, steadied};
use super::{attachments, flatten};

type Plans = Map<(Name, Site), Affine>;

impl Scope<'_> {
    pub(super) fn center(&self) -> Result<Vec<Redrawn>> {
        let plan = |font: &Font, glyph: &Glyph, ink: &mut [Contour]| {
            // An italic leans about half its x-height, so there its middle is that of its width.
            let pivot = (0.0, font.info.number("xHeight").unwrap_or(0.0) / 2.0);
            let upright = skew(font.info.number("italicAngle").unwrap_or(0.0), 0.0);
            ink.iter_mut().for_each(|contour| contour.transform_about(upright, pivot.into()));
            let shift = round(glyph.width / 2.0 - bounds(ink)?.center().x);
            Some(Affine::translate((shift, 0.0)))
        };
        self.place(plan, |_| {})
    }

    /// Mirrors drawings within their bounds. Both ways at once is half a turn.
    pub(super) fn flip(&self, horizontal: bool, vertical: bool) -> Result<Vec<Redrawn>> {
        let plan = |_: &Font, _: &Glyph, ink: &mut [Contour]| {
            let Rect { x0, y0, x1, y1 } = bounds(ink)?;
            // With halves going to the even unit, a second flip is about the same line.
            let line = |sum: f64| ((sum * 1e6).round() / 1e6).round_ties_even();
            let axis = |flips, sum| if flips { (-1.0, line(sum)) } else { (1.0, 0.0) };
            let ((xx, dx), (yy, dy)) = (axis(horizontal, x0 + x1), axis(vertical, y0 + y1));
            Some(Affine::new([xx, 0.0, 0.0, yy, dx, dy]))
        };
        let mut all = self.place(plan, |glyph| {
            attachments::following(glyph, |glyph| {
                glyph.contours.iter_mut().for_each(start_on_curve);
                attachments::complete_flip(glyph, horizontal, vertical);
            });
        })?;
        let default = self.targets.iter().position(|target| self.is_default(target));
        for drawings in &mut all {
            drawings.sort_by_key(|(target, _)| Some(*target) != default);
            start_alike(drawings);
        }
        Ok(all)
    }

    /// The corner and cap glyphs that selected glyphs use. Those follow the points that they are on.
    pub(super) fn corners_in_use(&self, catalog: &Catalog<'_>) -> Result<Set<Name>> {
        corner_glyphs(catalog, &Vec::from_iter(&self.glyphs))
    }

    /// Transforms each drawing as `plan` says, given all its contours, and then runs `finish` on it.
    fn place(
        &self,
        plan: impl Fn(&Font, &Glyph, &mut [Contour]) -> Option<Affine> + Sync,
        finish: impl Fn(&mut Glyph) + Sync,
    ) -> Result<Vec<Redrawn>> {
        let catalog = Catalog::new(self.family);
        let corners = self.corners_in_use(&catalog)?;
        let plans = self.all_glyphs(|name| {
            let mut plans = Vec::new();
            let drawings = if corners.contains(name) { &[] } else { catalog.drawings(name)? };
            for drawing in drawings.iter().filter(|drawing| self.has_drawing(drawing)) {
                // The colour layers of a glyph go where its master goes, to stay in register.
                let font = &self.family.fonts[drawing.site.0];
                let is_colour =
                    drawing.variant.palette.is_some() || drawing.purpose == Purpose::Painted;
                let master = catalog.at(name, (drawing.site.0, font.default_layer_index))?;
                for model in master.filter(|_| is_colour).into_iter().chain([drawing]) {
                    if let Some(transform) = plan(font, &model.glyph, &mut catalog.ink(model)?) {
                        plans.push(((name.clone(), drawing.site), transform));
                        break;
                    }
                }
            }
            Ok(plans)
        })?;
        let plans: Plans = plans.into_iter().flatten().collect();
        let mut redrawn = self.each(|index, glyph| {
            let key = (glyph.name.clone(), self.targets[index].site());
            let (Some(&transform), Some(host)) = (plans.get(&key), catalog.at(&key.0, key.1)?)
            else {
                return Ok(());
            };
            glyph.transform(transform);
            for (part, before) in glyph.components.iter_mut().zip(&host.glyph.components) {
                if let Some(of_base) = plan_of_base(&catalog, &plans, part, host)? {
                    part.transform = steadied(before.transform, part.transform * of_base.inverse());
                }
            }
            finish(glyph);
            Ok(())
        })?;
        redrawn.retain(|drawings| drawings.iter().all(|(_, glyph)| !corners.contains(&glyph.name)));
        Ok(redrawn)
    }
}

/// How the drawing of a component changes because its base is transformed too.
fn plan_of_base(
    catalog: &Catalog<'_>,
    plans: &Plans,
    component: &Component,
    host: &Drawing,
) -> Result<Option<Affine>> {
    let mut mixed = None;
    let mut offset = Vec2::ZERO;
    for (drawing, weight) in catalog.shares(component, host)? {
        let Some(plan) = plans.get(&(component.base.clone(), drawing.site)) else {
            return Ok(None);
        };
        // An origin anchor moves with the drawing, so the build takes the move back.
        if !catalog.is_glyphs || flatten::origin(&drawing.glyph).is_none() {
            offset += plan.translation() * weight;
        }
        mixed = Some(plan.with_translation(offset));
    }
    Ok(mixed)
}

/// Starts each contour at its lowest left node. What the first drawing needs is done to all that
/// match it, so that they still interpolate.
fn start_alike(drawings: &mut Redrawn) {
    let mut known = Map::<Vec<usize>, Vec<usize>>::default();
    for (_, glyph) in drawings {
        let starts = known.entry(node_counts(glyph));
        let starts = starts.or_insert_with(|| glyph.contours.iter().map(lowest_node).collect());
        attachments::following(glyph, |glyph| {
            for (contour, &start) in glyph.contours.iter_mut().zip(&*starts) {
                let start = nodes(contour).nth(start).filter(|_| !contour.is_open()).unwrap_or(0);
                contour.points.rotate_left(start);
            }
        });
    }
}

fn nodes(contour: &Contour) -> impl Iterator<Item = usize> {
    (0..contour.points.len()).filter(|&at| contour.points[at].is_on_curve())
}

fn lowest_node(contour: &Contour) -> usize {
    let places = nodes(contour).map(|at| (contour.points[at].y, contour.points[at].x));
    places.enumerate().reduce(|a, b| if b.1 < a.1 { b } else { a }).map_or(0, |(node, _)| node)
}
