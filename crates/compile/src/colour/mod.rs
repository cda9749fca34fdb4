//! [`CPAL`] and [`COLR`], from the lib keys that ufo2ft reads.
//!
//! [`CPAL`]: https://learn.microsoft.com/typography/opentype/spec/cpal
//! [`COLR`]: https://learn.microsoft.com/typography/opentype/spec/colr

mod fields;
mod images;
mod paint;
mod separate;

use punchcut_model::keys::{COLOR_CLIP_BOXES, COLOR_LAYERS, COLOR_PALETTES};
use punchcut_model::{Diagnostic, Name, Result, Value, collect_all};
use write_fonts::types::Tag;

pub(crate) use self::images::image_tables;
use self::paint::{Painter, Stated};
pub use self::separate::separate_colour_layers;
use crate::binary::{Put, Table, whole};
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

pub(crate) fn tables(job: &Job<'_>, glyphs: &Glyphs) -> Result<Vec<Table>> {
    let lib = &job.font().lib;
    let (Some(palettes), Some(_)) = (lib.get(COLOR_PALETTES), lib.get(COLOR_LAYERS)) else {
        return Ok(Vec::new());
    };
    let both = || {
        let (cpal, colours) = cpal(palettes.items())?;
        let colr = colr(job, glyphs, colours)?.map(|bytes| (Tag::new(b"COLR"), bytes));
        Ok(colr.into_iter().chain([(Tag::new(b"CPAL"), cpal)]).collect())
    };
    both().map_err(|error: punchcut_model::Error| error.map(|f| job.in_file(f, "lib.plist")))
}

/// The table, and how many colours each palette has.
fn cpal(palettes: &[Value]) -> Result<(Vec<u8>, u16)> {
    let size = palettes.first().map_or(0, |palette| palette.items().len());
    if palettes.iter().any(|palette| palette.items().len() != size) {
        return Err(Diagnostic::error("the colour palettes differ in length").into());
    }
    let total: u16 = whole((size * palettes.len()) as f64, "the number of colours")?;
    let count: u16 = whole(palettes.len() as f64, "the number of palettes")?;
    let mut bytes = Vec::new();
    [0, size as u16, count, total].into_iter().for_each(|field| bytes.u16(field));
    bytes.u32(12 + 2 * u32::from(count));
    (0..count).for_each(|palette| bytes.u16(palette * size as u16));
    for colour in palettes.iter().flat_map(Value::items) {
        let channel = |value: &Value| value.as_number().filter(|n| (0.0..=1.0).contains(n));
        let channels: Option<Vec<_>> = colour.items().iter().map(channel).collect();
        let Some(&[red, green, blue, alpha]) = channels.as_deref() else {
            let fault = Diagnostic::error("a palette colour must be four numbers from 0 to 1");
            return Err(fault.into());
        };
        // Halves go to the even byte, as fontTools has always stored colours.
        bytes.extend([blue, green, red, alpha].map(|n| (n * 255.0).round_ties_even() as u8));
    }
    Ok((bytes, size as u16))
}

/// The glyphs and palette indexes of a version 0 colour glyph, if that is what `value` is.
fn plain_layers(value: &Value) -> Option<Vec<(&Value, &Value)>> {
    let layers = value.as_array()?.iter().map(|layer| match layer.items() {
        [glyph @ Value::String(_), colour] => Some((glyph, colour)),
        _ => None,
    });
    layers.collect()
}

fn colr(job: &Job<'_>, glyphs: &Glyphs, colours: u16) -> Result<Option<Vec<u8>>> {
    let listed = job.font().lib.get(COLOR_LAYERS).and_then(Value::as_dict).into_iter().flatten();
    let mut bases: Vec<(GlyphId, &Name, &Value)> =
        listed.filter_map(|(name, value)| Some((glyphs.id(name)?, name, value))).collect();
    bases.sort_by_key(|base| base.0);
    let mut painter = Painter::new(job, glyphs, colours);
    let (mut records, mut layers, mut painted) = (Vec::new(), Vec::new(), Vec::new());
    collect_all(bases.iter().map(|&(id, name, value)| {
        let mut add = || -> Result<()> {
            let Some(plain) = plain_layers(value) else {
                let stated = Stated::in_masters(job, |lib| lib.get(COLOR_LAYERS)?.get(name));
                painted.push((id, painter.root(&stated)?));
                return Ok(());
            };
            records.u16(id);
            records.u16(whole((layers.len() / 4) as f64, "the number of colour layers")?);
            records.u16(whole(plain.len() as f64, "the number of colour layers")?);
            for (glyph, colour) in plain {
                layers.u16(painter.glyph(glyph)?);
                layers.u16(painter.colour(colour)?);
            }
            Ok(())
        };
        add().map_err(|error| error.map(|fault| fault.glyph(name.clone())))
    }))?;
    if bases.is_empty() {
        return Ok(None);
    }

    let mut newer = Vec::new();
    if !painted.is_empty() {
        let clips = clip_list(job, glyphs, &mut painter)?;
        let entries = painted.into_iter().map(|(id, paint)| (id.to_be_bytes().to_vec(), paint));
        let (layer_list, [index_map, store]) = painter.finish()?;
        newer = vec![offset_list(entries.collect()), layer_list, clips, index_map, store];
    }
    let layer_count = whole(layers.len() as f64 / 4.0, "the number of colour layers")?;
    let (mut header, mut body) = (Vec::new(), Vec::new());
    header.u16(u16::from(!newer.is_empty()));
    header.u16((records.len() / 6) as u16);
    let start = 14 + 4 * newer.len();
    for (index, part) in [records, layers].into_iter().chain(newer).enumerate() {
        header.u32(if part.is_empty() { 0 } else { (start + body.len()) as u32 });
        if index == 1 {
            header.u16(layer_count);
        }
        body.extend(part);
    }
    Ok(Some([header, body].concat()))
}

/// A count, then the head of each entry with a 32-bit offset to its body, then the bodies.
fn offset_list(entries: Vec<(Vec<u8>, Vec<u8>)>) -> Vec<u8> {
    let mut offset = 4 + entries.iter().map(|(head, _)| head.len() + 4).sum::<usize>();
    let mut bytes = Vec::new();
    bytes.u32(entries.len() as u32);
    for (head, body) in &entries {
        bytes.extend(head);
        bytes.u32(offset as u32);
        offset += body.len();
    }
    bytes.extend(entries.into_iter().flat_map(|(_, body)| body));
    bytes
}

/// The boxes that the source states. Renderers work out the others.
fn clip_list(job: &Job<'_>, glyphs: &Glyphs, painter: &mut Painter<'_>) -> Result<Vec<u8>> {
    let entries = job.font().lib.get(COLOR_CLIP_BOXES).map_or(&[][..], Value::items);
    let names = entries.iter().filter_map(|entry| entry.items().first()).flat_map(Value::strings);
    let clipped: std::collections::BTreeMap<_, _> =
        names.filter_map(|name| Some((glyphs.id(name)?, name))).collect();
    if clipped.is_empty() {
        return Ok(Vec::new());
    }
    let (mut bytes, mut boxes) = (vec![1], Vec::new());
    bytes.u32(clipped.len() as u32);
    for (&id, &name) in &clipped {
        let stated = Stated::in_masters(job, |lib| {
            let entries = lib.get(COLOR_CLIP_BOXES)?.items().iter().map(Value::items);
            let mut pairs = entries.filter_map(|entry| entry.first().zip(entry.get(1)));
            Some(pairs.rfind(|(names, _)| names.strings().any(|other| other == name))?.1)
        });
        bytes.u16(id);
        bytes.u16(id);
        bytes.extend(paint::offset24(5 + 7 * clipped.len() + boxes.len())?);
        boxes.extend(painter.clip_box(&stated)?);
    }
    Ok([bytes, boxes].concat())
}
