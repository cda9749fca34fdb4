//! Operations that change what glyphs draw.

use std::borrow::Cow;
use std::sync::Arc;

use kurbo::Affine;
use punchcut_model::{
    Diagnostic, Diagnostics, Family, Font, Glyph, Instance, Layer, LayerRole, Map, Name, Result,
    Set, Source, collect_all,
};
use punchcut_outline::{Transform, correct_direction};
use punchcut_variation::{Compatibility, Includes, InstanceOptions, Instancer};
use rayon::prelude::*;

use super::{Edited, Operation};
use crate::glyph_set::over_default;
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
}

impl Target<'_> {
    pub fn drawing(&self, name: &str) -> Result<Option<&Arc<Glyph>>> {
        let has_role = |glyph: &Glyph| {
            glyph.extras.as_ref().is_some_and(|extras| extras.role != LayerRole::default())
        };
        Ok(self.layer.glyph(name)?.filter(|glyph| self.source.is_some() || has_role(glyph)))
    }

    fn label(&self) -> String {
        self.source.map_or_else(|| format!("layer '{}'", self.layer.name), Source::label)
    }
}

pub(super) struct Scope<'a> {
    family: &'a Family,
    pub targets: Vec<Target<'a>>,
    pub glyphs: Set<Name>,
    pub has_every_master: bool,
}

/// New drawings of one glyph, by the index of their target.
pub(super) type Redrawn = Vec<(usize, Glyph)>;

impl<'a> Scope<'a> {
    pub fn new(family: &'a Family, selection: &Selection) -> Result<Self> {
        let sources = selection.sources(family)?;
        let mut targets = Map::<(usize, usize), Target<'a>>::default();
        for &source in &sources {
            let (font, master) = (&**family.font(source)?, family.layer(source)?);
            let font_index = family.fonts.get_index_of(&source.filename).unwrap_or_default();
            let may_have_roles = source.layer.is_none() && has_extras(master);
            for (layer_index, layer) in font.layers.iter().enumerate() {
                let source = std::ptr::eq(layer, master).then_some(source);
                if source.is_some() || may_have_roles {
                    let target = Target { font_index, layer_index, font, layer, source };
                    let known = targets.entry((font_index, layer_index)).or_insert(target);
                    known.source = known.source.or(source);
                }
            }
        }
        let targets: Vec<_> = targets.into_values().collect();
        let available = targets.iter().flat_map(|target| target.layer.names()).cloned().collect();
        let has_every_master = sources.len() == family.designspace.sources.len();
        Ok(Self { family, glyphs: selection.glyph_names(available)?, targets, has_every_master })
    }

    /// Writes into `result` the drawings that `operation` changes.
    pub fn redraw(
        &self,
        result: &mut Family,
        operation: &Operation,
        warnings: &Diagnostics,
    ) -> Result<Edited> {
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
            Operation::Decompose => {
                let bases = collect_all(self.targets.iter().map(|target| self.bases(target)))?;
                self.each(|target, glyph| glyph::decompose(glyph, &bases[target]))
            }
            Operation::RemoveOverlap => self.each(|_, glyph| glyph::remove_overlap(glyph)),
            Operation::CorrectDirection { outer_clockwise } => self.each(|_, glyph| {
                correct_direction(&mut glyph.contours, outer_clockwise);
                Ok(())
            }),
            Operation::AutoUnicodes => self.auto_unicodes(),
            Operation::Center => self.center(),
            Operation::Flip { horizontal, vertical } => self.flip(horizontal, vertical),
            Operation::ToQuadratic { tolerance } => {
                let (redrawn, counts): (_, Vec<_>) =
                    self.all_glyphs(|name| self.quadratic(name, tolerance))?.into_iter().unzip();
                return Ok(Edited {
                    splines: quadratic::total(counts),
                    ..self.store(result, redrawn)?
                });
            }
            Operation::Rename(..)
            | Operation::Duplicate(_)
            | Operation::Remove(_)
            | Operation::SetCategory(_) => Ok(Vec::new()),
        }?;
        let edited = self.store(result, redrawn)?;
        if matches!(
            operation,
            Operation::Decompose | Operation::RemoveOverlap | Operation::CorrectDirection { .. }
        ) {
            let broken = edited
                .glyphs
                .par_iter()
                .filter(|name| !interpolates(result, name) && interpolates(self.family, name));
            let warning =
                Diagnostic::warning("masters-differ", "its masters no longer interpolate");
            broken.for_each(|name| warnings.push(warning.clone().glyph(name.clone())));
        }
        Ok(edited)
    }

    pub fn is_default(&self, target: &Target<'_>) -> bool {
        target.source.is_some() && self.family.designspace.default_source() == target.source
    }

    /// The target that is the master of a target's font, or else that target itself.
    pub fn master_of(&self, index: usize) -> usize {
        let Target { font_index, font, .. } = self.targets[index];
        let master = (font_index, font.default_layer_index);
        self.targets.iter().position(|t| (t.font_index, t.layer_index) == master).unwrap_or(index)
    }

    fn all_glyphs<T: Send>(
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
        self.each(|_, glyph| {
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

    /// The glyphs that a target's components draw. Those that a sparse master lacks are interpolated.
    pub fn bases(&self, target: &Target<'a>) -> Result<Cow<'a, Layer>> {
        let Some(source) = target.source else {
            return Ok(Cow::Owned(over_default(target.layer, target.font)));
        };
        let is_default = self.is_default(target);
        let lacks_base = |glyph: &&Arc<Glyph>| {
            glyph.components.iter().any(|part| !target.layer.contains(&part.base))
        };
        if is_default || !target.layer.load()?.iter().any(lacks_base) {
            return Ok(Cow::Borrowed(target.layer));
        }
        let mut layer = outlines_at(self.family, source)?;
        layer.glyphs.extend(target.layer.glyphs.clone());
        Ok(Cow::Owned(layer))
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

fn outlines_at(family: &Family, source: &Source) -> Result<Layer> {
    let mut plain = family.clone();
    plain.designspace.rules.clear();
    plain.fonts.values_mut().for_each(|font| Arc::make_mut(font).features.text.clear());
    let mut instance = Instance::default();
    instance.position = source.position.clone();
    let options = InstanceOptions {
        allow_incompatible: true,
        includes: Includes::Inline,
        read_include: &|_| Ok(String::new()),
    };
    Ok(Instancer::new(&plain, &[instance], options, &Diagnostics::new())?
        .font(0)?
        .default_layer()
        .clone())
}

fn interpolates(family: &Family, name: &str) -> bool {
    let layers = family.designspace.sources.iter().filter_map(|source| family.layer(source).ok());
    let drawings: Vec<_> = layers.filter_map(|layer| layer.glyph(name).ok()?).collect();
    drawings.windows(2).all(|pair| Compatibility::of_glyphs(pair[0], pair[1]).is_compatible())
}
