//! Encodes one record of the [`glyf` table](https://learn.microsoft.com/typography/opentype/spec/glyf).

use std::sync::Arc;

use kurbo::{Affine, Point, Rect};
use punchcut_model::{Component, Diagnostic, Glyph, Result, Value, keys, round};

use super::shape::Shape;
use crate::binary::{Put, whole};
use crate::deltas::f2dot14;
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};
use crate::tables::Bounds;

const ON_CURVE: u8 = 0x01;
const SHORT: [u8; 2] = [0x02, 0x04];
const REPEAT: u8 = 0x08;
const SAME_OR_POSITIVE: [u8; 2] = [0x10, 0x20];
const OVERLAP_SIMPLE: u8 = 0x40;

const ARGS_ARE_WORDS: u16 = 0x0001;
const ARGS_ARE_OFFSETS: u16 = 0x0002;
const ROUND_TO_GRID: u16 = 0x0004;
const HAS_SCALE: u16 = 0x0008;
const MORE_COMPONENTS: u16 = 0x0020;
const HAS_X_AND_Y_SCALE: u16 = 0x0040;
const HAS_MATRIX: u16 = 0x0080;
const HAS_INSTRUCTIONS: u16 = 0x0100;
const USE_MY_METRICS: u16 = 0x0200;
const OVERLAP_COMPOUND: u16 = 0x0400;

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

    let bytes = &mut record.bytes;
    bytes.reserve(16 + 4 * shape.points.len() + program.len());
    bytes.i16(if glyph.components.is_empty() { shape.ends.len() as i16 } else { -1 });
    [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max]
        .into_iter()
        .for_each(|edge| bytes.i16(edge));
    let overlaps = glyph.lib.get(OVERLAP_KEY).and_then(Value::as_bool).unwrap_or(false);
    if glyph.components.is_empty() {
        write_contours(bytes, shape, program, overlaps).map_err(in_glyph)?;
    } else {
        let mut flags = component_flags(job, glyphs, glyph);
        flags[0] |= if overlaps { OVERLAP_COMPOUND } else { 0 };
        write_components(bytes, glyphs, glyph, flags, program);
    }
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

fn write_program(bytes: &mut Vec<u8>, program: &[u8]) {
    bytes.u16(program.len() as u16);
    bytes.extend_from_slice(program);
}

fn write_contours(
    bytes: &mut Vec<u8>,
    shape: &Shape,
    program: &[u8],
    overlaps: bool,
) -> Result<()> {
    shape.ends.iter().for_each(|&end| bytes.u16((end - 1) as u16));
    write_program(bytes, program);
    let mut flags: Vec<_> =
        shape.on_curve.iter().map(|&on| if on { ON_CURVE } else { 0 }).collect();
    flags[0] |= if overlaps { OVERLAP_SIMPLE } else { 0 };
    let mut steps = Vec::with_capacity(4 * flags.len());
    for axis in 0..2 {
        let mut previous = 0;
        for (point, flag) in shape.points.iter().zip(&mut flags) {
            let step = point[axis].checked_sub(std::mem::replace(&mut previous, point[axis]));
            match step.ok_or_else(|| Diagnostic::error("two points lie over 32767 units apart"))? {
                0 => *flag |= SAME_OR_POSITIVE[axis],
                step @ -255..=255 => {
                    *flag |= SHORT[axis] | if step > 0 { SAME_OR_POSITIVE[axis] } else { 0 };
                    steps.push(step.unsigned_abs() as u8);
                }
                step => steps.i16(step),
            }
        }
    }
    for run in flags.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(256)) {
        match run {
            [_] | [_, _] => bytes.extend_from_slice(run),
            _ => bytes.extend([run[0] | REPEAT, (run.len() - 1) as u8]),
        }
    }
    bytes.extend(steps);
    Ok(())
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
        if stated || job.is_variable() {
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

fn write_components(
    bytes: &mut Vec<u8>,
    glyphs: &Glyphs,
    glyph: &Glyph,
    flags: Vec<u16>,
    program: &[u8],
) {
    let last_flag = if program.is_empty() { 0 } else { HAS_INSTRUCTIONS };
    for (index, (component, mut flags)) in glyph.components.iter().zip(flags).enumerate() {
        let [xx, xy, yx, yy, x, y] = stored_transform(component).as_coeffs();
        let (scale_flag, scales) = match () {
            () if xy != 0.0 || yx != 0.0 => (HAS_MATRIX, &[xx, xy, yx, yy][..]),
            () if xx != yy => (HAS_X_AND_Y_SCALE, &[xx, yy][..]),
            () if xx != 1.0 => (HAS_SCALE, &[xx][..]),
            () => (0, &[][..]),
        };
        let small = [x, y].iter().all(|offset| (-128.0..=127.0).contains(offset));
        flags |= ARGS_ARE_OFFSETS | scale_flag | if small { 0 } else { ARGS_ARE_WORDS };
        flags |= if index + 1 < glyph.components.len() { MORE_COMPONENTS } else { last_flag };
        bytes.u16(flags);
        bytes.u16(glyphs.id(&component.base).unwrap_or_default());
        for offset in [x as i16, y as i16] {
            bytes.extend_from_slice(&offset.to_be_bytes()[usize::from(small)..]);
        }
        scales.iter().for_each(|&scale| bytes.i16(f2dot14(scale).to_bits()));
    }
    if !program.is_empty() {
        write_program(bytes, program);
    }
}
