//! WOFF2's transform of `glyf` and `loca`, which sorts the glyphs' data into streams.

use punchcut_model::Result;

use super::numbers::{push_short, read_short};
use super::{fault, triplets};
use crate::bytes::Reader;
use crate::glyf::{Component, points};

/// The streams, in the order in which they are stored.
#[derive(Default)]
struct Streams<T> {
    contour_counts: T,
    point_counts: T,
    flags: T,
    glyphs: T,
    composites: T,
    boxes: T,
    instructions: T,
}

fn bit(bitmap: &[u8], glyph: usize) -> bool {
    bitmap.get(glyph / 8).is_some_and(|byte| byte & 0x80 >> (glyph % 8) != 0)
}

/// The component records of a composite glyph, and whether instructions follow them.
fn components<'a>(reader: &mut Reader<'a>) -> Result<(&'a [u8], bool)> {
    let all = reader.rest();
    let (_, has_instructions) = Component::read_all(reader)?;
    Ok((&all[..all.len() - reader.rest().len()], has_instructions))
}

pub(super) fn transform(glyf: &[u8], loca: &[u8], is_long: bool, count: u16) -> Result<Vec<u8>> {
    let mut loca = Reader::new(loca, "the loca table");
    let mut offset = || if is_long { loca.uint(4) } else { Ok(2 * loca.uint(2)?) };
    let glyphs = usize::from(count);
    let mut streams = Streams { boxes: vec![0; glyphs.div_ceil(32) * 4], ..Streams::default() };
    let mut overlaps = vec![0; glyphs.div_ceil(8)];
    let mut start = offset()?;
    for glyph in 0..glyphs {
        let end = offset()?;
        let data = glyf.get(start..end).ok_or_else(|| fault("loca points outside glyf"))?;
        if streams.split(glyph, data)? {
            overlaps[glyph / 8] |= 0x80 >> (glyph % 8);
        }
        start = end;
    }
    let has_overlaps = overlaps.iter().any(|&byte| byte != 0);
    let Streams { contour_counts, point_counts, flags, glyphs, composites, boxes, instructions } =
        streams;
    let streams = [contour_counts, point_counts, flags, glyphs, composites, boxes, instructions];
    let mut out: Vec<u8> =
        [0, has_overlaps.into(), count, is_long.into()].map(u16::to_be_bytes).concat();
    out.extend(streams.iter().flat_map(|stream| (stream.len() as u32).to_be_bytes()));
    out.extend(streams.concat());
    out.extend(if has_overlaps { overlaps } else { Vec::new() });
    Ok(out)
}

impl Streams<Vec<u8>> {
    /// Adds one glyph, and returns whether it is marked as overlapping.
    fn split(&mut self, glyph: usize, data: &[u8]) -> Result<bool> {
        let mut reader = Reader::new(data, "a glyph");
        let contours = if data.is_empty() { 0 } else { reader.i16()?.max(-1) };
        self.contour_counts.extend(contours.to_be_bytes());
        if contours == 0 {
            return Ok(false);
        }
        let stored_box = reader.take(8)?;
        let (mut needs_box, mut overlaps) = (true, false);
        let code = if contours < 0 {
            let (records, has_instructions) = components(&mut reader)?;
            self.composites.extend(records);
            let size = has_instructions.then(|| reader.uint(2)).transpose()?;
            size.map(|size| reader.take(size)).transpose()?
        } else {
            let mut total = 0;
            for _ in 0..contours {
                let end = reader.uint(2)? + 1;
                let count = end.checked_sub(total).and_then(|count| u16::try_from(count).ok());
                push_short(
                    count.ok_or_else(|| fault("a glyph's contours are out of order"))?,
                    &mut self.point_counts,
                );
                total = end;
            }
            let size = reader.uint(2)?;
            let code = reader.take(size)?;
            let steps;
            (steps, overlaps) = points::read_plain(&mut reader, total)?;
            self.flags
                .extend(steps.iter().map(|&step| triplets::write_triplet(step, &mut self.glyphs)));
            needs_box = points::bounds(&steps) != stored_box;
            Some(code)
        };
        if let Some(code) = code {
            push_short(code.len() as u16, &mut self.glyphs);
            self.instructions.extend(code);
        }
        if needs_box {
            self.boxes[glyph / 8] |= 0x80 >> (glyph % 8);
            self.boxes.extend(stored_box);
        }
        Ok(overlaps)
    }
}

pub(super) struct Rebuilt {
    pub glyf: Vec<u8>,
    pub loca: Vec<u8>,
    /// Long if the transformed table asks for it, or if the padded glyphs need it.
    pub is_long: bool,
    pub left_edges: Vec<[u8; 2]>,
}

pub(super) fn rebuild(data: &[u8]) -> Result<Rebuilt> {
    let mut reader = Reader::new(data, "the transformed glyf table");
    let mut header = reader.part(36)?;
    let (_, options, count, format) =
        (header.u16()?, header.u16()?, header.uint(2)?, header.u16()?);
    let mut stream = || reader.part(header.uint(4)?);
    let mut streams = Streams {
        contour_counts: stream()?,
        point_counts: stream()?,
        flags: stream()?,
        glyphs: stream()?,
        composites: stream()?,
        boxes: stream()?,
        instructions: stream()?,
    };
    let has_box = streams.boxes.take(count.div_ceil(32) * 4)?;
    let overlaps = if options & 1 != 0 { reader.take(count.div_ceil(8))? } else { &[] };
    let (mut glyf, mut offsets, mut left_edges) = (Vec::new(), vec![0], Vec::new());
    for glyph in 0..count {
        let start = glyf.len();
        streams.join(bit(has_box, glyph), bit(overlaps, glyph), &mut glyf)?;
        left_edges.push(glyf.get(start + 2..start + 4).map_or([0, 0], |edge| [edge[0], edge[1]]));
        glyf.resize(glyf.len().next_multiple_of(4), 0);
        offsets.push(glyf.len() as u32);
    }
    let is_long = format != 0 || glyf.len() > 0x1fffe;
    let loca = match is_long {
        true => offsets.iter().flat_map(|offset| offset.to_be_bytes()).collect(),
        false => offsets.iter().flat_map(|offset| ((offset / 2) as u16).to_be_bytes()).collect(),
    };
    Ok(Rebuilt { glyf, loca, is_long, left_edges })
}

impl Streams<Reader<'_>> {
    /// Appends the next glyph.
    fn join(&mut self, has_box: bool, overlaps: bool, out: &mut Vec<u8>) -> Result<()> {
        let contours = self.contour_counts.i16()?;
        let stored_box = has_box.then(|| self.boxes.take(8)).transpose()?;
        if contours == 0 {
            return Ok(());
        }
        out.extend(contours.to_be_bytes());
        if contours < 0 {
            let (records, has_instructions) = components(&mut self.composites)?;
            out.extend(stored_box.ok_or_else(|| fault("a composite glyph has no bounding box"))?);
            out.extend(records);
            return if has_instructions { self.copy_instructions(out) } else { Ok(()) };
        }
        let (mut ends, mut total) = (Vec::new(), 0_u16);
        for _ in 0..contours {
            let sum = total.checked_add(read_short(&mut self.point_counts)?);
            total = sum.ok_or_else(|| fault("a glyph has too many points"))?;
            ends.extend(total.wrapping_sub(1).to_be_bytes());
        }
        let flags = self.flags.take(total.into())?;
        let steps = flags
            .iter()
            .map(|&flag| triplets::read_triplet(flag, &mut self.glyphs))
            .collect::<Result<Vec<_>>>()?;
        out.extend(stored_box.unwrap_or(&points::bounds(&steps)));
        out.extend(ends);
        self.copy_instructions(out)?;
        points::write_plain(&steps, overlaps, out);
        Ok(())
    }

    fn copy_instructions(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let size = read_short(&mut self.glyphs)?;
        out.extend(size.to_be_bytes());
        out.extend(self.instructions.take(size.into())?);
        Ok(())
    }
}
