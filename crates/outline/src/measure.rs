//! Bounds, area, hit tests and margins.

use std::borrow::Cow;

use kurbo::{BezPath, Point as Position, Rect, Shape as _};
use punchcut_model::{Component, Contour, Diagnostic, Glyph, Layer, Result, limits};

use crate::{Transform, bounds, decompose, to_path};

/// Which of the areas that contours enclose are filled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FillRule {
    /// A point has ink unless the contours around it cancel out, as in fonts.
    #[default]
    NonZero,
    /// A point has ink if an odd number of contours lie around it.
    EvenOdd,
}

/// The contours that something draws, ready to be measured. Open contours fill nothing.
#[derive(Clone, Debug)]
pub struct Shape<'a>(Cow<'a, [Contour]>);

impl<'a> Shape<'a> {
    /// The shape of one contour.
    pub fn of_contour(contour: &'a Contour) -> Self {
        Self(std::slice::from_ref(contour).into())
    }

    /// Fails if a base glyph is not in `layer`.
    pub fn of_component(component: &Component, layer: &Layer) -> Result<Self> {
        Ok(Self(drawn(std::slice::from_ref(component), layer)?.into()))
    }

    /// Fails if a base glyph is not in `layer`.
    pub fn of_glyph(glyph: &'a Glyph, layer: &Layer) -> Result<Self> {
        let mut contours = Cow::from(&glyph.contours);
        if !glyph.components.is_empty() {
            let parts = drawn(&glyph.components, layer);
            contours
                .to_mut()
                .extend(parts.map_err(|e| e.map(|fault| fault.glyph(glyph.name.clone())))?);
        }
        Ok(Self(contours))
    }

    /// Its contours, with those of any components among them.
    pub fn contours(&self) -> &[Contour] {
        &self.0
    }

    /// The tight box, unless the shape is empty.
    pub fn bounds(&self) -> Option<Rect> {
        bounds(&self.0)
    }

    /// The box around all points, on the curve or off it.
    pub fn control_bounds(&self) -> Option<Rect> {
        let points = self.0.iter().flat_map(|contour| &contour.points);
        points
            .map(|point| Rect::from_points(point.position(), point.position()))
            .reduce(|a, b| a.union(b))
    }

    /// The area inside counter-clockwise contours, less that inside clockwise ones.
    pub fn area(&self) -> f64 {
        self.filled().area()
    }

    /// Whether `point` is in the ink, when the shape is filled by `rule`.
    pub fn contains(&self, point: Position, rule: FillRule) -> bool {
        let winding = self.filled().winding(point);
        match rule {
            FillRule::NonZero => winding != 0,
            FillRule::EvenOdd => winding % 2 != 0,
        }
    }

    /// Whether the centre of each square cell is filled, in rows from the top.
    /// The grid starts at the top left of `area`, or else of the bounds.
    pub fn rasterize(&self, cell_size: f64, area: Option<Rect>) -> Result<Vec<Vec<bool>>> {
        let Some(area) = area.or_else(|| self.bounds()).map(|area| area.abs()) else {
            return Ok(Vec::new());
        };
        let [columns, rows] = [area.width(), area.height()].map(|size| (size / cell_size).ceil());
        let fits = (columns + 1.0) * (rows + 1.0) <= limits::RASTER_CELLS as f64;
        if !(cell_size > 0.0 && fits) {
            let message = format!(
                "cells must have a positive size and number under {}",
                limits::RASTER_CELLS
            );
            return Err(Diagnostic::error(message).into());
        }
        let path = self.filled();
        let centre = |index: usize| (index as f64 + 0.5) * cell_size;
        let is_filled = |column, row| {
            path.winding((area.x0 + centre(column), area.y1 - centre(row)).into()) != 0
        };
        let row = |row| (0..columns as usize).map(|column| is_filled(column, row)).collect();
        Ok((0..rows as usize).map(row).collect())
    }

    fn filled(&self) -> BezPath {
        to_path(self.0.iter().filter(|contour| !contour.is_open()))
    }
}

fn drawn(components: &[Component], layer: &Layer) -> Result<Vec<Contour>> {
    decompose(components, |name| Ok(layer.glyph(name)?.map(|glyph| &**glyph)))
}

/// One of the four margins between a glyph's bounds and the box of its advances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Margin {
    /// From the origin to the ink.
    Left,
    /// From the ink to the advance width.
    Right,
    /// Below the ink.
    Bottom,
    /// Above the ink.
    Top,
}

const VERTICAL_ORIGIN: &str = "public.verticalOrigin";

impl Margin {
    /// The size of this margin, unless the glyph is empty. The box of the advances ends at
    /// `public.verticalOrigin` if the glyph has that, and otherwise stands on the baseline.
    pub fn of(self, glyph: &Glyph, layer: &Layer) -> Result<Option<f64>> {
        let top = vertical_origin(glyph).unwrap_or(glyph.height);
        Ok(Shape::of_glyph(glyph, layer)?.bounds().map(|bounds| match self {
            Self::Left => bounds.x0,
            Self::Right => glyph.width - bounds.x1,
            Self::Bottom => bounds.y0 - (top - glyph.height),
            Self::Top => top - bounds.y1,
        }))
    }

    /// Widens this margin by `change`, and leaves the other three as they are.
    pub fn widen(self, glyph: &mut Glyph, change: f64) {
        match (self, vertical_origin(glyph)) {
            (Self::Left, _) => glyph.move_by(change, 0.0),
            (Self::Bottom, None) => glyph.move_by(0.0, change),
            (Self::Top, Some(top)) => glyph.lib[VERTICAL_ORIGIN] = (top + change).into(),
            _ => {}
        }
        match self {
            Self::Left | Self::Right => glyph.width += change,
            Self::Bottom | Self::Top => glyph.height += change,
        }
    }

    /// Gives this margin of the glyph `name` a size. An empty glyph is left alone.
    pub fn set(self, layer: &mut Layer, name: &str, size: f64) -> Result<()> {
        let missing = || Diagnostic::error("there is no such glyph").glyph(name);
        if let Some(now) = self.of(layer.glyph(name)?.ok_or_else(missing)?, layer)? {
            self.widen(layer.glyph_mut(name)?.ok_or_else(missing)?, size - now);
        }
        Ok(())
    }
}

fn vertical_origin(glyph: &Glyph) -> Option<f64> {
    glyph.lib.get(VERTICAL_ORIGIN)?.as_number()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    fn layer() -> Layer {
        let (mut base, mut glyph) = (Glyph::new("base"), Glyph::new("a"));
        base.contours.push(contour("L0,0 L4,0 L4,4 L0,4"));
        glyph.contours.clone_from(&base.contours);
        glyph.components.push(Component::new("base", kurbo::Affine::translate((2.0, 2.0))));
        let mut layer = Layer::new("");
        layer.insert(base);
        layer.insert(glyph);
        layer
    }

    #[test]
    fn components_are_measured_too() {
        let layer = layer();
        let shape = Shape::of_glyph(layer.glyph("a").unwrap().unwrap(), &layer).unwrap();
        assert_eq!(
            (shape.area(), shape.control_bounds()),
            (32.0, Some(Rect::new(0.0, 0.0, 6.0, 6.0)))
        );
        let rules = [FillRule::NonZero, FillRule::EvenOdd];
        assert_eq!(rules.map(|rule| shape.contains((3.0, 3.0).into(), rule)), [true, false]);
        assert_eq!(
            shape.rasterize(2.0, None).unwrap(),
            [[false, true, true], [true; 3], [true, true, false]]
        );
        assert!([0.0, 1e-6, f64::NAN].iter().all(|&size| shape.rasterize(size, None).is_err()));
    }

    #[test]
    fn setting_a_margin_leaves_the_others() {
        let margins = [Margin::Left, Margin::Right, Margin::Bottom, Margin::Top];
        for origin in [None, Some(20.0)] {
            let mut layer = layer();
            let lib = &mut layer.glyph_mut("a").unwrap().unwrap().lib;
            lib.extend(origin.map(|y| (VERTICAL_ORIGIN.into(), y.into())));
            for (margin, size) in margins.into_iter().zip(1..) {
                margin.set(&mut layer, "a", size.into()).unwrap();
            }
            let glyph = layer.glyph("a").unwrap().unwrap();
            assert_eq!(
                margins.map(|margin| margin.of(glyph, &layer).unwrap().unwrap()),
                [1.0, 2.0, 3.0, 4.0]
            );
            assert_eq!((glyph.width, glyph.height), (9.0, 13.0));
        }
    }
}
