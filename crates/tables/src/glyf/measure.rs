//! The bounds and counts of glyphs, through their components.

use kurbo::{Affine, Point, Rect, Vec2};
use punchcut_model::{Result, limits, round};

use super::component::SCALED_OFFSET;
use super::{Component, Glyph, Placement};
use crate::fault::fault;

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    ink: Option<Rect>,
    pub points: usize,
    pub contours: usize,
    /// Levels of components.
    pub depth: usize,
}

impl Extent {
    pub fn bounds(&self) -> [i16; 4] {
        self.ink
            .map_or([0; 4], |ink| [ink.x0, ink.y0, ink.x1, ink.y1].map(|edge| round(edge) as i16))
    }
}

/// The extent of each glyph. A fault comes with the ID of its glyph.
pub(crate) fn measure(glyphs: &[Glyph]) -> Result<Vec<Extent>, (usize, punchcut_model::Error)> {
    let mut measurer = Measurer { glyphs, known: vec![None; glyphs.len()], flattened: 0 };
    (0..glyphs.len()).map(|id| measurer.extent(id, 0).map_err(|error| (id, error))).collect()
}

/// For each glyph, how each of its components is placed. A fault comes with the ID of its glyph.
pub(crate) fn transforms(
    glyphs: &[Glyph],
) -> Result<Vec<Vec<Affine>>, (usize, punchcut_model::Error)> {
    let mut measurer = Measurer { glyphs, known: vec![None; glyphs.len()], flattened: 0 };
    let mut all = Vec::with_capacity(glyphs.len());
    for (id, glyph) in glyphs.iter().enumerate() {
        let mut own = Vec::new();
        measurer.extent(id, 0).map_err(|error| (id, error))?;
        if !glyph.components.is_empty() {
            measurer.points(glyph, &mut own).map_err(|error| (id, error))?;
        }
        all.push(own);
    }
    Ok(all)
}

struct Measurer<'a> {
    glyphs: &'a [Glyph],
    known: Vec<Option<Extent>>,
    /// Points and components met so far, in the whole font.
    flattened: usize,
}

fn around(points: impl Iterator<Item = Point>) -> Option<Rect> {
    points.map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))
}

fn own_points(glyph: &Glyph) -> impl Iterator<Item = Point> {
    glyph.points.iter().map(|point| Point::new(point.at[0].into(), point.at[1].into()))
}

fn plain_offset(component: &Component) -> Option<Vec2> {
    match (component.placement, component.matrix) {
        (Placement::Offset([x, y]), None) => Some(Vec2::new(x.into(), y.into())),
        _ => None,
    }
}

impl Measurer<'_> {
    fn extent(&mut self, id: usize, depth: usize) -> Result<Extent> {
        let glyph = self
            .glyphs
            .get(id)
            .ok_or_else(|| fault(format!("a component uses glyph {id}, which is missing")))?;
        let known = self.known[id];
        if depth + known.map_or(0, |known| known.depth) > limits::COMPONENT_DEPTH {
            let limit = limits::COMPONENT_DEPTH;
            return Err(fault(format!("components contain themselves, or nest over {limit} deep")));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let ink = around(own_points(glyph));
        let mut extent =
            Extent { ink, points: glyph.points.len(), contours: glyph.ends.len(), depth: 0 };
        for component in &glyph.components {
            let part = self.extent(component.glyph.into(), depth + 1)?;
            extent.points = extent.points.saturating_add(part.points);
            extent.contours = extent.contours.saturating_add(part.contours);
            extent.depth = extent.depth.max(part.depth + 1);
            // A lone point is an anchor, and no ink.
            let ink = part.ink.filter(|ink| ink.width() + ink.height() > 0.0);
            if let Some((ink, offset)) = ink.zip(plain_offset(component)) {
                extent.ink = Some(extent.ink.map_or(ink + offset, |own| own.union(ink + offset)));
            }
        }
        if glyph.components.iter().any(|component| plain_offset(component).is_none()) {
            extent.ink = around(self.points(glyph, &mut Vec::new())?.into_iter());
        }
        self.known[id] = Some(extent);
        Ok(extent)
    }

    /// The points of a glyph whose components have been measured. `placed` gets their transforms.
    fn points(&mut self, glyph: &Glyph, placed: &mut Vec<Affine>) -> Result<Vec<Point>> {
        let mut all: Vec<_> = own_points(glyph).collect();
        for component in &glyph.components {
            let part = self.points(&self.glyphs[usize::from(component.glyph)], &mut Vec::new())?;
            self.flattened += 1 + part.len();
            if self.flattened > limits::TABLE_VALUES || all.len() > limits::DECOMPOSED_POINTS {
                return Err(fault("the components expand too far"));
            }
            let factors = component.matrix.map(|matrix| matrix.map(|n| f64::from(n) / 16384.0));
            let matrix = factors
                .map_or(Affine::IDENTITY, |[a, b, c, d]| Affine::new([a, b, c, d, 0.0, 0.0]));
            let offset = match component.placement {
                Placement::Offset([x, y]) => {
                    let offset = Point::new(x.into(), y.into());
                    if component.flags & SCALED_OFFSET == 0 { offset } else { matrix * offset }
                        .to_vec2()
                }
                Placement::Points([earlier, own]) => {
                    let pair = all.get(usize::from(earlier)).zip(part.get(usize::from(own)));
                    let (&earlier, &own) = pair
                        .ok_or_else(|| fault("a component is placed by a point that is missing"))?;
                    earlier - matrix * own
                }
            };
            placed.push(matrix.then_translate(offset));
            all.extend(part.iter().map(|&point| matrix * point + offset));
        }
        Ok(all)
    }
}
