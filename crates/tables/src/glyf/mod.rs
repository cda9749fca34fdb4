//! The records of the [`glyf` table](https://learn.microsoft.com/typography/opentype/spec/glyf).

mod component;
mod measure;
pub(crate) mod points;

use punchcut_model::{Contour, PointKind, Result};

pub use self::component::{Component, Placement, ROUND_TO_GRID, USE_MY_METRICS};
pub(crate) use self::measure::{Extent, measure, transforms};
use self::points::Step;
use crate::bytes::{Put, Reader, short};
use crate::fault::{fault, within};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub at: [i16; 2],
    pub on_curve: bool,
}

/// A glyph has points or components, and never both.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Glyph {
    /// The least x and y, then the greatest.
    pub bounds: [i16; 4],
    pub points: Vec<Point>,
    /// For each contour, the index after its last point.
    pub ends: Vec<usize>,
    /// Whether the contours are marked as overlapping.
    pub overlaps: bool,
    pub components: Vec<Component>,
    pub instructions: Option<Vec<u8>>,
}

impl Glyph {
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty() && self.components.is_empty()
    }

    /// The points that `gvar` moves: those of the contours or components, and four for the metrics.
    pub fn varying_points(&self) -> usize {
        self.points.len() + self.components.len() + 4
    }

    /// Tells rasterisers that parts of the glyph may overlap.
    pub fn mark_as_overlapping(&mut self) {
        match self.components.first_mut() {
            Some(first) => first.flags |= component::OVERLAPS,
            None => self.overlaps = !self.points.is_empty(),
        }
    }

    /// The reverse of [`mark_as_overlapping`](Self::mark_as_overlapping).
    pub fn mark_as_free_of_overlaps(&mut self) {
        self.components.iter_mut().for_each(|part| part.flags &= !component::OVERLAPS);
        self.overlaps = false;
    }

    /// The glyph's own contours, which run as they are stored.
    pub fn contours(&self) -> Vec<Contour> {
        let (mut contours, mut start) = (Vec::new(), 0);
        for &end in &self.ends {
            let stored = &self.points[std::mem::replace(&mut start, end)..end];
            let Some(mut before) = stored.last() else { continue };
            let mut points = Vec::with_capacity(stored.len());
            for point in stored {
                let kind = match (point.on_curve, before.on_curve) {
                    (false, _) => PointKind::OffCurve,
                    (true, false) => PointKind::QCurve,
                    (true, true) => PointKind::Line,
                };
                points.push(punchcut_model::Point::new(
                    point.at[0].into(),
                    point.at[1].into(),
                    kind,
                ));
                before = point;
            }
            contours.push(Contour::new(points));
        }
        contours
    }

    pub fn read(mut reader: Reader<'_>) -> Result<Self> {
        let mut glyph = Self::default();
        if reader.is_empty() {
            return Ok(glyph);
        }
        let contours = reader.i16()?;
        glyph.bounds = reader.words()?.map(u16::cast_signed);
        let mut has_instructions = contours > 0 || reader.rest().len() > 2;
        if contours < 0 {
            (glyph.components, has_instructions) = Component::read_all(&mut reader)?;
        } else {
            let lasts = reader.word_list(contours as usize)?;
            glyph.ends = lasts.iter().map(|last| last.wrapping_add(1).into()).collect();
            if !glyph.ends.is_sorted() {
                return Err(fault("the contours are out of order"));
            }
        }
        if has_instructions {
            let size = reader.uint(2)?;
            glyph.instructions = Some(reader.take(size)?.to_vec());
        }
        let (steps, mut at) =
            (points::read_plain(&mut reader, glyph.ends.last().map_or(0, |&end| end))?, [0_i16; 2]);
        let point = |step: Step| {
            at = [0, 1].map(|axis| at[axis].wrapping_add(step.by[axis]));
            Point { at, on_curve: step.on_curve }
        };
        (glyph.points, glyph.overlaps) = (steps.0.into_iter().map(point).collect(), steps.1);
        Ok(glyph)
    }

    pub fn write(&self) -> Result<Vec<u8>> {
        let code = self.instructions.as_deref().unwrap_or_default();
        if self.is_empty() && code.is_empty() {
            return Ok(Vec::new());
        }
        short(self.points.len(), "points")?;
        let contours = i16::try_from(self.ends.len())
            .map_err(|_| fault("there are too many contours to store"))?;
        let mut out = Vec::with_capacity(16 + 4 * self.points.len() + code.len());
        out.i16(if self.components.is_empty() { contours } else { -1 });
        self.bounds.iter().for_each(|&edge| out.i16(edge));
        out.words(self.ends.iter().map(|&end| (end as u16).wrapping_sub(1)));
        Component::write_all(&self.components, self.instructions.is_some(), &mut out);
        if self.components.is_empty() || self.instructions.is_some() {
            out.u16(short(code.len(), "bytes of instructions")?);
            out.extend_from_slice(code);
        }
        let (mut steps, mut from) = (Vec::with_capacity(self.points.len()), [0, 0]);
        for &Point { at, on_curve } in &self.points {
            let (Some(x), Some(y)) = (at[0].checked_sub(from[0]), at[1].checked_sub(from[1]))
            else {
                return Err(fault("two points lie over 32767 units apart"));
            };
            steps.push(Step { by: [x, y], on_curve });
            from = at;
        }
        points::write_plain(&steps, self.overlaps, &mut out);
        Ok(out)
    }
}

/// Joins records, and returns them with their offsets and whether those take 32 bits.
pub fn concatenate<'a>(
    records: impl Iterator<Item = &'a [u8]> + Clone,
) -> (Vec<u8>, Vec<u8>, bool) {
    let padded: usize = records.clone().map(|record| record.len().next_multiple_of(2)).sum();
    let long = padded >= 0x20000;
    let (mut data, mut offsets) = (Vec::with_capacity(padded), Vec::new());
    for record in std::iter::once(&[][..]).chain(records) {
        data.extend_from_slice(record);
        if long {
            offsets.u32(data.len() as u32);
        } else {
            data.resize(data.len().next_multiple_of(2), 0);
            offsets.u16((data.len() / 2) as u16);
        }
    }
    // Some rasterisers refuse a table of no length.
    data.resize(data.len().max(1), 0);
    (data, offsets, long)
}

/// The inverse of [`concatenate`]: a reader for each of `count` records.
pub fn separate<'a>(
    data: &Reader<'a>,
    mut offsets: Reader<'_>,
    long: bool,
    count: usize,
) -> Result<Vec<Reader<'a>>> {
    let mut offset = || if long { offsets.uint(4) } else { Ok(2 * offsets.uint(2)?) };
    let mut start = offset()?;
    let record = |index| {
        let end = offset()?;
        let size = end
            .checked_sub(start)
            .ok_or_else(|| fault(format!("the offsets of glyph {index} are out of order")))?;
        let start = std::mem::replace(&mut start, end);
        data.at(if size == 0 { 0 } else { start })?
            .part(size)
            .map_err(within(format_args!("glyph {index}")))
    };
    (0..count).map(record).collect()
}
