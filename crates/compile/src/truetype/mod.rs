//! TrueType outlines: `glyf`, `loca`, `gvar`, `maxp` and the hinting tables.

mod curves;
mod glyf;
mod gvar;
mod hinting;
mod shape;

use punchcut_model::{Result, collect_all};
use punchcut_tables::glyf::concatenate;
use rayon::prelude::*;
use write_fonts::tables::maxp::Maxp;
use write_fonts::types::Tag;

pub(crate) use self::curves::quadratic_contours;
pub(crate) use self::shape::Shape;
use crate::binary::{Table, dump};
use crate::font_info::Fields;
use crate::job::Job;
use crate::outlines::{Bounds, Outlines};
use crate::prepare::{GlyphId, Glyphs};

/// How far a quadratic curve may stray from the cubic, as a share of the em.
pub(crate) const TOLERANCE: f64 = 0.001;

/// The same in units, for one font.
pub(crate) fn tolerance(job: &Job<'_>) -> f64 {
    let share = job.options.encoding.conversion_error.unwrap_or(TOLERANCE);
    share * Fields::plain(&job.font().info).number("unitsPerEm").max(16.0)
}

pub(crate) fn compile(job: &Job<'_>, glyphs: &Glyphs) -> Result<Outlines> {
    let tolerance = tolerance(job);
    // Short runs let the thread that compiled layout join in when it is done.
    let ids = || (0..glyphs.len()).into_par_iter().with_max_len(16).map(|id| id as GlyphId);
    let in_glyph =
        |id, result: Result<_>| result.map_err(|e| e.map(|f| f.glyph(glyphs.name(id).clone())));
    let shapes = ids().map(|id| in_glyph(id, Shape::of(job, glyphs, id, tolerance)));
    let shapes = collect_all(shapes.collect::<Vec<_>>())?;
    let hints = hinting::compile(job, glyphs, &shapes)?;
    let records = ids().map(|id| glyf::encode(job, glyphs, &shapes, id, hints.program(id)));
    let records = collect_all(records.collect::<Vec<_>>())?;

    let (glyf, loca, long_offsets) = concatenate(records.iter().map(|record| &record.bytes[..]));
    let mut tables = vec![(Tag::new(b"glyf"), glyf), (Tag::new(b"loca"), loca)];
    tables.push(dump(b"maxp", &maxp(&records, hints.limits))?);
    tables.extend(hints.tables);
    if job.is_variable() {
        let variations: Vec<_> = shapes.iter().map(|shape| &shape.variations).collect();
        tables.push(gvar::table(&variations, job.designspace.axes.len())?);
    }
    let bounds: Vec<Option<Bounds>> = records.iter().map(|record| record.bounds).collect();
    Ok(Outlines { tables, bounds, long_offsets })
}

fn maxp(records: &[glyf::Record], hinting: Maxp) -> Maxp {
    let most = |composite: bool, count: fn(&glyf::Record) -> usize| {
        let alike = records.iter().filter(|record| (record.components > 0) == composite);
        Some(alike.map(count).max().unwrap_or(0).min(0xFFFF) as u16)
    };
    Maxp {
        num_glyphs: records.len() as u16,
        max_points: most(false, |record| record.points),
        max_contours: most(false, |record| record.contours),
        max_composite_points: most(true, |record| record.points),
        max_composite_contours: most(true, |record| record.contours),
        max_component_elements: most(true, |record| record.components),
        max_component_depth: most(true, |record| record.depth),
        ..hinting
    }
}

fn raw_table(tag: &[u8; 4], bytes: Vec<u8>) -> Table {
    (Tag::new(tag), bytes)
}
