//! One glyph as TrueType holds it: whole coordinates, quadratic curves, and their deltas.

use std::sync::Arc;

use punchcut_model::{Contour, Diagnostic, Glyph, Result, round};
use punchcut_outline::reverse;

use super::curves::{drop_implied_points, quadratic_contours};
use super::gvar::Variations;
use crate::binary::{fit, out_of_range};
use crate::cache::{Fingerprint, reuse};
use crate::font_info::vertical_origin;
use crate::job::Job;
use crate::prepare::{Drawing, GlyphId, Glyphs};

/// A glyph at the default location. Nothing in it depends on other glyphs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    /// The points of the contours, or the offsets of the components.
    pub points: Vec<[i16; 2]>,
    pub on_curve: Vec<bool>,
    /// One past the last point of each contour.
    pub ends: Vec<usize>,
    pub(super) variations: Variations,
}

impl Shape {
    pub(super) fn of(
        job: &Job<'_>,
        glyphs: &Glyphs,
        id: GlyphId,
        tolerance: f64,
    ) -> Result<Arc<Self>> {
        let inputs = |key: &mut Fingerprint| {
            key.add((tolerance.to_bits(), glyphs.has_truetype_direction));
            let encoding = job.options.encoding;
            key.add([
                encoding.refuses_cubics,
                encoding.drops_implied_points,
                encoding.stores_every_delta,
            ]);
            for Drawing { master, glyph, .. } in glyphs[id].outlined() {
                key.location(job, *master);
                key.contours(&glyph.contours);
                key.add(glyph.components.len());
                glyph.components.iter().for_each(|part| key.numbers(part.transform.as_coeffs()));
                key.numbers(phantom_points(job, glyph, *master));
            }
        };
        let memo = job.options.cache.as_ref().and_then(|cache| cache.shapes.as_ref());
        reuse(memo, inputs, || Self::new(job, glyphs, id, tolerance))
    }

    fn new(job: &Job<'_>, glyphs: &Glyphs, id: GlyphId, tolerance: f64) -> Result<Self> {
        let drawings = &glyphs[id];
        let encoding = job.options.encoding;
        let mut outlines = quadratic_contours(job, drawings, tolerance)?;
        if !glyphs.has_truetype_direction {
            outlines.iter_mut().flatten().for_each(reverse);
        }
        if encoding.drops_implied_points {
            drop_implied_points(&mut outlines);
        }
        let mut rows = Vec::with_capacity(outlines.len());
        for (drawing, contours) in drawings.outlined().zip(&outlines) {
            let mut row = coordinates(&drawing.glyph, contours);
            if let Some(&bad) = row.iter().find(|&&value| fit::<i16>(value).is_none()) {
                let fault = out_of_range(bad, "a coordinate");
                return Err(fault.master(&job.masters[drawing.master].label).into());
            }
            row.extend(phantom_points(job, &drawing.glyph, drawing.master));
            rows.push(row);
        }
        let mut shape = Self::from_default(&rows[0], &outlines[0])?;
        if rows.len() > 1 {
            let model = job.model(drawings.outlined().map(|drawing| drawing.master))?;
            shape.variations =
                Variations::new(&model, rows, &shape.ends, encoding.stores_every_delta)?;
        }
        Ok(shape)
    }

    fn from_default(row: &[f64], contours: &[Contour]) -> Result<Self> {
        let real = &row[..row.len() - 2 * PHANTOM_POINTS];
        if row.len() / 2 > 0xFFFF || contours.len() > 0x7FFF {
            let message = format!("{} points are more than a glyph can have", real.len() / 2);
            return Err(Diagnostic::error(message).into());
        }
        let lengths = contours.iter().map(|contour| contour.points.len());
        Ok(Self {
            points: real.chunks_exact(2).map(|xy| [xy[0] as i16, xy[1] as i16]).collect(),
            on_curve: contours.iter().flat_map(|c| &c.points).map(|p| p.is_on_curve()).collect(),
            ends: lengths
                .scan(0, |end, length| Some(std::mem::replace(end, *end + length) + length))
                .collect(),
            variations: Variations::default(),
        })
    }
}

const PHANTOM_POINTS: usize = 4;

/// The rounded x and y of each point or component, in turn.
fn coordinates(glyph: &Glyph, contours: &[Contour]) -> Vec<f64> {
    let count = contours.iter().map(|c| c.points.len()).sum::<usize>() + glyph.components.len();
    let mut row = Vec::with_capacity(2 * (count + PHANTOM_POINTS));
    for point in contours.iter().flat_map(|contour| &contour.points) {
        row.extend([round(point.x), round(point.y)]);
    }
    for offset in glyph.components.iter().map(|component| component.transform.translation()) {
        row.extend([round(offset.x), round(offset.y)]);
    }
    row
}

/// The left, right, top and bottom points, through which `gvar` varies the metrics.
fn phantom_points(job: &Job<'_>, glyph: &Glyph, master: usize) -> [f64; 2 * PHANTOM_POINTS] {
    let (top, bottom) = match vertical_origin(job, glyph, master) {
        Some(origin) => (origin, origin - round(glyph.height)),
        None => (0.0, 0.0),
    };
    [0.0, 0.0, round(glyph.width), 0.0, 0.0, top, 0.0, bottom]
}
