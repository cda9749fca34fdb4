//! Operations that change what glyphs draw.

use std::sync::Arc;

use kurbo::Affine;
use punchcut_model::{
    Diagnostic, Diagnostics, Family, Font, Glyph, Layer, LayerRole, Map, Name, Result, Set, Source,
    collect_all,
};
use punchcut_outline::Transform;
use rayon::prelude::*;

use super::catalog::{Catalog, Drawing, Site};
use super::{Edited, Operation, decompose, direction};
use crate::quadratic::{self, SplineCounts};
use crate::{Selection, glyph, unicodes};

/// A layer that an operation reaches.
pub(super) struct Target<'a> {
    /// The position of the font in the family.
    pub font_index: usize,
    pub layer_index: usize,
    pub font: &'a Font,
    layer: &'a Layer,
    /// Without one, only the layer's alternate, smart and colour drawings count.
    source: Option<&'a Source>,
    /// Whether intermediate layers are left out, since they are masters of their own.
    is_master_alone: bool,
}

impl Target<'_> {
    pub fn site(&self) -> Site {
        (self.font_index, self.layer_index)
    }

    pub fn drawing(&self, name: &str) -> Result<Option<&Arc<Glyph>>> {
        Ok(self.layer.glyph(name)?.filter(|glyph| self.takes(glyph)))
    }

    fn takes(&self, glyph: &Glyph) -> bool {
        let has_role = |role: &LayerRole| {
            *role != LayerRole::default() && !(self.is_master_alone && role.intermediate.is_some())
        };
        self.source.is_some() || glyph.extras.as_ref().is_some_and(|extras| has_role(&extras.role))
    }

    fn label(&self) -> String {
        self.source.map_or_else(|| format!("layer '{}'", self.layer.name), Source::label)
    }
}

pub(super) struct Scope<'a> {
    pub family: &'a Family,
    pub targets: Vec<Target<'a>>,
    pub glyphs: Set<Name>,
    pub has_every_master: bool,
    has_every_glyph: bool,
}

/// New drawings of one glyph, by the index of their target.
pub(super) type Redrawn = Vec<(usize, Glyph)>;

impl<'a> Scope<'a> {
    pub fn new(family: &'a Family, selection: &Selection) -> Result<Self> {
        let sources = selection.sources(family)?;
        let has_every_master = sources.len() == family.designspace.sources.len();
        let mut targets = Map::<(usize, usize), Target<'a>>::default();
        for &source in &sources {
            let (font, master) = (&**family.font(source)?, family.layer(source)?);
            let font_index = family.fonts.get_index_of(&source.filename).unwrap_or_default();
            let may_have_roles = source.layer.is_none() && has_extras(master);
            for (layer_index, layer) in font.layers.iter().enumerate() {
                let source = std::ptr::eq(layer, master).then_some(source);
                if source.is_some() || may_have_roles {
                    let target = Target {
                        font_index,
                        layer_index,
                        font,
                        layer,
                        source,
                        is_master_alone: !has_every_master,
                    };
                    let known = targets.entry((font_index, layer_index)).or_insert(target);
                    known.source = known.source.or(source);
                }
            }
        }
        let targets: Vec<_> = targets.into_values().collect();
        let available: Set<_> =
            targets.iter().flat_map(|target| target.layer.names()).cloned().collect();
        let count = available.len();
        let glyphs = selection.glyph_names(available)?;
        let has_every_glyph = glyphs.len() == count;
        Ok(Self { family, glyphs, targets, has_every_master, has_every_glyph })
    }

    pub fn has_drawing(&self, drawing: &Drawing) -> bool {
        self.targets
            .iter()
            .any(|target| target.site() == drawing.site && target.takes(&drawing.glyph))
    }

    pub fn decompose(&self, result: &mut Family, warnings: &Diagnostics) -> Result<Edited> {
        let glyphs = self.glyphs.iter().cloned().collect();
        let is_chosen = |drawing: &Drawing| self.has_drawing(drawing);
        let only = Some(&is_chosen as _).filter(|_| !self.has_every_master);
        decompose::Request { glyphs, goes: &|_| true, only, is_removing: false }
            .run(result, warnings)
    }

    pub fn correct_direction(&self, result: &mut Family, outer_clockwise: bool) -> Result<Edited> {
        let request = direction::Request {
            glyphs: &self.glyphs,
            is_chosen: &|drawing| self.has_drawing(drawing),
            outer_clockwise: vec![outer_clockwise; result.fonts.len()],
        };
        if self.has_every_glyph {
            request.turn_over(result)?;
        }
        let reshaped = request.correct(result)?;
        // A contour that was reversed twice leaves its glyph untouched.
        let corrected = std::mem::replace(result, self.family.clone());
        let redrawn = self.each(|index, glyph| {
            let (font, layer) = self.targets[index].site();
            let drawing = corrected.fonts[font].layers[layer].glyph(&glyph.name)?;
            drawing.inspect(|drawing| glyph.clone_from(drawing));
            Ok(())
        })?;
        Ok(Edited { reshaped, ..self.store(result, redrawn)? })
    }

    /// Mirrors the drawings, and then corrects any contour that ran the wrong way for its font.
    fn flip_and_correct(
        &self,
        result: &mut Family,
        horizontal: bool,
        vertical: bool,
    ) -> Result<Edited> {
        let edited = self.store(result, self.flip(horizontal, vertical)?)?;
        let fonts = self.family.fonts.values();
        let request = direction::Request {
            glyphs: &self.glyphs,
            is_chosen: &|drawing| self.has_drawing(drawing),
            outer_clockwise: collect_all(fonts.map(|font| direction::runs_clockwise(font)))?,
        };
        Ok(Edited { reshaped: request.correct(result)?, ..edited })
    }

    /// Writes into `result` the drawings that `operation` changes.
    pub fn redraw(&self, result: &mut Family, operation: &Operation) -> Result<Edited> {
        let redrawn = match *operation {
            Operation::Transform(transform) => self.transform(transform),
            Operation::ScaleAdvances(x, y) => self.each(|_, glyph| {
                (glyph.width, glyph.height) = (glyph.width * x.abs(), glyph.height * y.abs());
                Ok(())
            }),
            Operation::Round => self.each(|_, glyph| {
                glyph.round();
                Ok(())
            }),
            Operation::RemoveOverlap => self.each(|_, glyph| glyph::remove_overlap(glyph)),
            Operation::AutoUnicodes => self.auto_unicodes(),
            Operation::Center => self.center(),
            Operation::Flip { horizontal, vertical } => {
                return self.flip_and_correct(result, horizontal, vertical);
            }
            Operation::ToQuadratic { tolerance } => {
                let (redrawn, counts): (_, Vec<_>) =
                    self.all_glyphs(|name| self.quadratic(name, tolerance))?.into_iter().unzip();
                return Ok(Edited {
                    splines: quadratic::total(counts),
                    ..self.store(result, redrawn)?
                });
            }
            _ => Ok(Vec::new()),
        }?;
        self.store(result, redrawn)
    }

    pub fn is_default(&self, target: &Target<'_>) -> bool {
        target.source.is_some() && self.family.designspace.default_source() == target.source
    }

    pub fn all_glyphs<T: Send>(
        &self,
        work: impl Fn(&Name) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        collect_all(Vec::from_iter(&self.glyphs).into_par_iter().map(work).collect::<Vec<_>>())
    }

    fn drawings(&self, name: &str) -> Result<Redrawn> {
        let drawings = collect_all(self.targets.iter().map(|target| target.drawing(name)))?;
        Ok(drawings
            .into_iter()
            .enumerate()
            .filter_map(|(index, glyph)| Some((index, Glyph::clone(glyph?))))
            .collect())
    }

    pub fn each(
        &self,
        change: impl Fn(usize, &mut Glyph) -> Result<()> + Sync,
    ) -> Result<Vec<Redrawn>> {
        self.all_glyphs(|name| {
            let mut drawings = self.drawings(name)?;
            collect_all(drawings.iter_mut().map(|(index, glyph)| {
                change(*index, glyph)
                    .map_err(|error| error.map(|fault| fault.master(self.targets[*index].label())))
            }))?;
            Ok(drawings)
        })
    }

    fn store(&self, result: &mut Family, redrawn: Vec<Redrawn>) -> Result<Edited> {
        let mut changed = Set::default();
        for (index, glyph) in redrawn.into_iter().flatten() {
            let target = &self.targets[index];
            if target.layer.glyph(&glyph.name)?.is_some_and(|old| **old != glyph) {
                changed.insert(glyph.name.clone());
                Arc::make_mut(&mut result.fonts[target.font_index]).layers[target.layer_index]
                    .insert(glyph);
            }
        }
        Ok(Edited { glyphs: changed.into_iter().collect(), ..Edited::default() })
    }

    fn transform(&self, transform: Affine) -> Result<Vec<Redrawn>> {
        let inverse = transform.inverse();
        if !(transform.is_finite() && inverse.is_finite()) {
            return Err(Diagnostic::error("this transform would flatten the glyphs").into());
        }
        let corners = self.corners_in_use(&Catalog::new(self.family))?;
        self.each(|_, glyph| {
            if corners.contains(&glyph.name) {
                // A corner is drawn around its origin and turns with its strokes: only size counts.
                if let [x, 0.0, 0.0, y, ..] = transform.as_coeffs() {
                    glyph.transform(Affine::scale_non_uniform(x.abs(), y.abs()));
                }
                return Ok(());
            }
            let before: Vec<_> =
                glyph.components.iter().map(|component| component.transform).collect();
            glyph.transform(transform);
            for (component, before) in glyph.components.iter_mut().zip(before) {
                if self.glyphs.contains(&component.base) {
                    component.transform = steadied(before, component.transform * inverse);
                }
            }
            Ok(())
        })
    }

    fn auto_unicodes(&self) -> Result<Vec<Redrawn>> {
        let codes =
            |target: &Target<'_>| match target.layer_index == target.font.default_layer_index {
                true => unicodes::missing_code_points(target.layer, self.glyphs.iter())
                    .map(Map::from_iter),
                false => Ok(Map::default()),
            };
        let codes = collect_all(self.targets.iter().map(codes))?;
        self.each(|target, glyph| {
            glyph.unicodes.extend(codes[target].get(&glyph.name));
            Ok(())
        })
    }

    /// Alternate and colour drawings interpolate among themselves, so each kind is converted apart.
    fn quadratic(&self, name: &Name, tolerance: f64) -> Result<(Redrawn, SplineCounts)> {
        let em = self
            .targets
            .iter()
            .map(|target| quadratic::units_per_em(target.font))
            .fold(f64::INFINITY, f64::min);
        let kind = |index: usize, glyph: &Glyph| {
            let role = glyph.extras.as_ref().map(|extras| extras.role.clone()).unwrap_or_default();
            let position = self.targets[index]
                .source
                .map(|source| self.family.designspace.user_location(&source.position));
            let discrete = self.family.designspace.axes.iter().filter(|axis| axis.is_discrete());
            let stops: Vec<_> =
                discrete.map(|axis| position.as_ref().map(|user| user[&axis.name])).collect();
            (role.alternate, role.palette_index, stops)
        };
        let (mut left, mut redrawn, mut counts) = (self.drawings(name)?, Vec::new(), Vec::new());
        while let Some(wanted) = left.first().map(|(index, glyph)| kind(*index, glyph)) {
            let alike = left.extract_if(.., |(index, glyph)| kind(*index, glyph) == wanted);
            let (indexes, mut glyphs): (Vec<_>, Vec<_>) = alike.unzip();
            counts.push(quadratic::glyphs_to_quadratic(&mut glyphs, tolerance * em)?);
            redrawn.extend(indexes.into_iter().zip(glyphs));
        }
        Ok((redrawn, quadratic::total(counts)))
    }
}

/// `new` without the noise of arithmetic. An offset changes by whole millionths of a unit, so that
/// the opposite move restores it exactly.
pub(super) fn steadied(old: Affine, new: Affine) -> Affine {
    let (old, new) = (old.as_coeffs(), new.as_coeffs());
    Affine::new(std::array::from_fn(|at| match new[at] - old[at] {
        change if at >= 4 => old[at] + (change * 1e6).round() / 1e6,
        change if change.abs() < 1e-10 => old[at],
        _ => new[at],
    }))
}

/// Whether a layer came from a source whose other layers can have roles.
fn has_extras(layer: &Layer) -> bool {
    layer
        .glyphs
        .values()
        .next()
        .is_some_and(|slot| slot.get().is_ok_and(|glyph| glyph.extras.is_some()))
}
