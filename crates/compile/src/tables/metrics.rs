//! Glyph metrics in both directions: `hhea`, `hmtx` and `HVAR`, and `vhea`, `vmtx` and `VVAR`.

use punchcut_model::{Glyph, Result, collect_all};
use write_fonts::tables::variations::{DeltaSetIndexMap, ItemVariationStore};
use write_fonts::tables::{hvar::Hvar, vvar::Vvar};
use write_fonts::types::Tag;

use crate::OutlineKind;
use crate::binary::{Put, Table, dump, whole};
use crate::deltas::DeltaStore;
use crate::font_info::{Fields, vertical_origin};
use crate::job::Job;
use crate::outlines::Bounds;
use crate::prepare::Glyphs;

/// A glyph along the direction of writing.
struct Extent {
    advance: u16,
    bearing: i16,
    /// The length of the ink, if there is any.
    ink: Option<i32>,
}

pub(super) fn tables(
    job: &Job<'_>,
    fields: Fields<'_>,
    glyphs: &Glyphs,
    bounds: &[Option<Bounds>],
) -> Result<Vec<Table>> {
    let extents = |of: &dyn Fn(&Glyph, Option<Bounds>) -> Result<Extent>| {
        collect_all(glyphs.iter().zip(bounds).map(|((_, drawings), &bounds)| {
            let glyph = drawings.default();
            of(glyph, bounds).map_err(|error| error.map(|fault| job.at(fault, &glyph.name, 0)))
        }))
    };
    let horizontal = extents(&|glyph, bounds| {
        let ink = bounds.map(|bounds| i32::from(bounds.x_max) - i32::from(bounds.x_min));
        Ok(Extent {
            advance: whole(glyph.width, "the width")?,
            bearing: bounds.unwrap_or_default().x_min,
            ink,
        })
    })?;
    let mut tables = Vec::from(header_and_list(fields, [b"hhea", b"hmtx"], &horizontal)?);
    if job.is_variable() {
        tables.push(smallest(|store| horizontal_variations(job, glyphs, store))?);
    }
    if !Fields::plain(&job.font().info).is_vertical() {
        return Ok(tables);
    }
    let vertical = extents(&|glyph, bounds| {
        let ink = bounds.map(|bounds| i32::from(bounds.y_max) - i32::from(bounds.y_min));
        let top = vertical_origin(job, glyph, 0).unwrap_or_default()
            - f64::from(bounds.unwrap_or_default().y_max);
        Ok(Extent {
            advance: whole(glyph.height, "the height")?,
            bearing: whole(top, "the top side bearing")?,
            ink,
        })
    })?;
    tables.extend(header_and_list(fields, [b"vhea", b"vmtx"], &vertical)?);
    if job.is_variable() {
        tables.push(smallest(|store| vertical_variations(job, glyphs, store))?);
    }
    Ok(tables)
}

/// More tables in a store save bytes there, but may cost a byte in the index of every glyph.
fn smallest(table: impl Fn(DeltaStore) -> Result<Table> + Sync) -> Result<Table> {
    let (few, many) =
        rayon::join(|| table(DeltaStore::with_few_tables()), || table(DeltaStore::default()));
    Ok(std::cmp::min_by_key(few?, many?, |(_, bytes)| bytes.len()))
}

fn horizontal_variations(job: &Job<'_>, glyphs: &Glyphs, mut store: DeltaStore) -> Result<Table> {
    let widths = variations(job, glyphs, &mut store, |glyph, _| advance(glyph.width))?;
    dump(b"HVAR", &Hvar::new(finished(job, store), Some(widths), None, None))
}

fn vertical_variations(job: &Job<'_>, glyphs: &Glyphs, mut store: DeltaStore) -> Result<Table> {
    let heights = variations(job, glyphs, &mut store, |glyph, _| advance(glyph.height))?;
    let origin =
        |glyph: &Glyph, master| Ok(vertical_origin(job, glyph, master).unwrap_or_default());
    // TrueType glyphs carry their origins as phantom points.
    let origins = match job.options.outlines {
        OutlineKind::TrueType => None,
        OutlineKind::PostScript => Some(variations(job, glyphs, &mut store, origin)?),
    };
    dump(b"VVAR", &Vvar::new(finished(job, store), Some(heights), None, None, origins))
}

/// The two directions have tables of one layout.
fn header_and_list(
    fields: Fields<'_>,
    tags: [&[u8; 4]; 2],
    extents: &[Extent],
) -> Result<[Table; 2]> {
    let (version, line_prefix, caret_prefix) = match tags[0] {
        b"hhea" => (0x0001_0000, "openTypeHhea", "openTypeHheaCaret"),
        _ => (0x0001_1000, "openTypeVheaVertTypo", "openTypeVheaCaret"),
    };
    // Glyphs at the end that repeat the last advance store only their bearing.
    let full = extents
        .windows(2)
        .rposition(|pair| pair[0].advance != pair[1].advance)
        .map_or(1, |i| i + 2);
    let mut list = Vec::with_capacity(4 * extents.len());
    for (index, extent) in extents.iter().enumerate() {
        if index < full {
            list.u16(extent.advance);
        }
        list.i16(extent.bearing);
    }
    let inked = || {
        extents.iter().filter_map(|e| Some((i32::from(e.advance), i32::from(e.bearing), e.ink?)))
    };
    let extremes = [
        inked().map(|(_, bearing, _)| bearing).min(),
        inked().map(|(advance, bearing, ink)| advance - bearing - ink).min(),
        inked().map(|(_, bearing, ink)| bearing + ink).max(),
    ];
    let mut header = Vec::new();
    header.u32(version);
    for field in ["Ascender", "Descender", "LineGap"] {
        header.i16(fields.whole(&format!("{line_prefix}{field}"))?);
    }
    header.u16(extents.iter().map(|extent| extent.advance).max().unwrap_or(0));
    extremes
        .iter()
        .for_each(|extreme| header.i16(extreme.unwrap_or(0).clamp(-0x8000, 0x7FFF) as i16));
    for field in ["SlopeRise", "SlopeRun", "Offset"] {
        header.i16(fields.whole(&format!("{caret_prefix}{field}"))?);
    }
    [0, 0, 0, 0, 0, full as u16].into_iter().for_each(|field| header.u16(field));
    Ok([(Tag::new(tags[0]), header), (Tag::new(tags[1]), list)])
}

fn advance(length: f64) -> Result<f64> {
    whole::<u16>(length, "the advance").map(f64::from)
}

/// Stores how each glyph's `measure` varies. That takes a drawing and the index of its master.
fn variations(
    job: &Job<'_>,
    glyphs: &Glyphs,
    store: &mut DeltaStore,
    measure: impl Fn(&Glyph, usize) -> Result<f64>,
) -> Result<DeltaSetIndexMap> {
    let indices = collect_all(glyphs.iter().map(|(_, drawings)| {
        let mut values = Vec::new();
        for drawing in &drawings.0 {
            let placed = |fault| job.at(fault, &drawing.glyph.name, drawing.master);
            values.push(measure(&drawing.glyph, drawing.master).map_err(|e| e.map(placed))?);
        }
        let model = job.model(drawings.0.iter().map(|drawing| drawing.master))?;
        Ok(store.add_always(&model, &values))
    }))?;
    Ok(indices.into_iter().collect())
}

fn finished(job: &Job<'_>, store: DeltaStore) -> ItemVariationStore {
    store.finish(job.designspace.axes.len()).unwrap_or_default()
}
