//! Encodes one record of the [`glyf` table](https://learn.microsoft.com/typography/opentype/spec/glyf).

use std::sync::Arc;

use kurbo::{Affine, Point, Rect};
use punchcut_model::{Component, Glyph, Result, Value, keys, round};
use punchcut_tables::glyf::{self, ROUND_TO_GRID, USE_MY_METRICS};

use super::shape::Shape;
use crate::binary::whole;
use crate::deltas::f2dot14;
use crate::job::Job;
use crate::outlines::Bounds;
use crate::prepare::{GlyphId, Glyphs};

const OVERLAP_KEY: &str = "public.truetype.overlap";
const METRICS_KEY: &str = "public.truetype.useMyMetrics";
const ROUND_KEY: &str = "public.truetype.roundOffsetToGrid";

#[derive(Default)]
pub(super) struct Record {
    pub bytes: Vec<u8>,
    pub bounds: Option<Bounds>,
    /// With those of the components, at any depth.
    pub points: usize,
    pub contours: usize,
    pub components: usize,
    pub depth: usize,
}

pub(super) fn encode(
    job: &Job<'_>,
    glyphs: &Glyphs,
    shapes: &[Arc<Shape>],
    id: GlyphId,
    program: &[u8],
) -> Result<Record> {
    let (glyph, shape) = (glyphs[id].default(), &shapes[usize::from(id)]);
    if shape.points.is_empty() {
        return Ok(Record::default());
    }
    let in_glyph = |error: punchcut_model::Error| error.map(|fault| job.at(fault, &glyph.name, 0));
    let mut record = Record { components: glyph.components.len(), ..Record::default() };
    let ink = measure(glyphs, shapes, id, Affine::IDENTITY, 0, &mut record);
    let edges = ink.map_or([0.0; 4], |ink| [ink.x0, ink.y0, ink.x1, ink.y1]);
    let [x_min, y_min, x_max, y_max] =
        edges.map(|edge| whole::<i16>(edge, "a coordinate").map_err(in_glyph));
    let bounds = Bounds { x_min: x_min?, y_min: y_min?, x_max: x_max?, y_max: y_max? };
    record.bounds = Some(bounds).filter(|bounds| *bounds != Bounds::default());

    let overlaps = glyph.lib.get(OVERLAP_KEY).and_then(Value::as_bool).unwrap_or(false);
    let mut stored = glyf::Glyph {
        bounds: [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max],
        instructions: (!program.is_empty()).then(|| program.to_vec()),
        ..glyf::Glyph::default()
    };
    if glyph.components.is_empty() {
        let point = |(&at, &on_curve)| glyf::Point { at, on_curve };
        stored.points = shape.points.iter().zip(&shape.on_curve).map(point).collect();
        stored.ends.clone_from(&shape.ends);
    } else {
        let parts = glyph.components.iter().zip(component_flags(job, glyphs, glyph));
        stored.components =
            parts.map(|(part, flags)| stored_component(glyphs, part, flags)).collect();
    }
    if overlaps {
        stored.mark_as_overlapping();
    }
    record.bytes = stored.write().map_err(in_glyph)?;
    Ok(record)
}

/// A component's transform as the font stores it.
pub(super) fn stored_transform(component: &Component) -> Affine {
    let [xx, xy, yx, yy, x, y] = component.transform.as_coeffs();
    let [xx, xy, yx, yy] = [xx, xy, yx, yy].map(|value| f64::from(f2dot14(value).to_f32()));
    Affine::new([xx, xy, yx, yy, round(x), round(y)])
}

/// The box around a glyph's points under `transform`. Its points and contours are counted too.
fn measure(
    glyphs: &Glyphs,
    shapes: &[Arc<Shape>],
    id: GlyphId,
    transform: Affine,
    depth: usize,
    record: &mut Record,
) -> Option<Rect> {
    let (components, shape) = (&glyphs[id].default().components, &shapes[usize::from(id)]);
    record.depth = record.depth.max(depth);
    if !components.is_empty() {
        let boxes = components.iter().filter_map(|part| {
            let inner = transform * stored_transform(part);
            measure(glyphs, shapes, glyphs.id(&part.base)?, inner, depth + 1, record)
        });
        return boxes.reduce(|a, b| a.union(b));
    }
    record.points += shape.points.len();
    record.contours += shape.ends.len();
    let mut points = shape.points.iter().map(|&[x, y]| transform * Point::new(x.into(), y.into()));
    let first = points.next()?;
    Some(points.fold(Rect::from_points(first, first), |bounds, point| bounds.union_pt(point)))
}

/// The flags that the lib sets. Where it is silent, a static font takes its metrics from the
/// first component that has the same advance and is moved only up or down.
fn component_flags(job: &Job<'_>, glyphs: &Glyphs, glyph: &Glyph) -> Vec<u16> {
    let setting = |component: &Component, key| {
        glyph.lib.get(keys::OBJECT_LIBS)?.get(component.identifier.as_ref()?)?.get(key)?.as_bool()
    };
    let rounding = |part| if setting(part, ROUND_KEY) == Some(false) { 0 } else { ROUND_TO_GRID };
    let mut flags: Vec<_> = glyph.components.iter().map(rounding).collect();
    let stated = glyph.components.iter().any(|part| setting(part, METRICS_KEY).is_some());
    let lends_metrics = |part: &Component| {
        if stated || !job.options.encoding.lends_metrics.unwrap_or(!job.is_variable()) {
            return setting(part, METRICS_KEY) == Some(true);
        }
        let width = glyphs.id(&part.base).map(|base| round(glyphs[base].default().width));
        width == Some(round(glyph.width))
            && stored_transform(part).as_coeffs()[..5] == [1.0, 0.0, 0.0, 1.0, 0.0]
    };
    if let Some(index) = glyph.components.iter().position(lends_metrics) {
        flags[index] |= USE_MY_METRICS;
    }
    flags
}

fn stored_component(glyphs: &Glyphs, component: &Component, flags: u16) -> glyf::Component {
    let [xx, xy, yx, yy, x, y] = stored_transform(component).as_coeffs();
    let matrix = Some([xx, xy, yx, yy]).filter(|matrix| *matrix != [1.0, 0.0, 0.0, 1.0]);
    glyf::Component {
        glyph: glyphs.id(&component.base).unwrap_or_default(),
        flags,
        placement: glyf::Placement::Offset([x as i16, y as i16]),
        matrix: matrix.map(|matrix| matrix.map(|factor| f2dot14(factor).to_bits())),
    }
}
