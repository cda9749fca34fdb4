//! PostScript outlines: `CFF` in a static font and `CFF2` in a variable one, `maxp` and `VORG`.

mod dicts;
mod plain;
mod stems;

use kurbo::{BezPath, Point, Shape, Vec2};
use punchcut_model::{Diagnostic, Error, Map, Result, Set, collect_all};
use punchcut_outline::to_path;
use punchcut_tables::cff::{Cff, Command, Program, Subfont, Value, Version, encode};
use rayon::prelude::*;
use write_fonts::tables::maxp::Maxp;
use write_fonts::tables::variations::{ItemVariationData, ItemVariationStore, VariationRegionList};
use write_fonts::types::Tag;

use crate::CffPacking;
use crate::binary::{Put, Table, dump, whole};
use crate::deltas::stored_region;
use crate::font_info::vertical_origin;
use crate::job::Job;
use crate::outlines::{Bounds, Outlines};
use crate::prepare::{GlyphId, Glyphs, final_names};

const LONGEST_CHARSTRING: usize = 0xFFFF;

/// A glyph's program, and the masters that its deltas are for.
struct Drawn {
    program: Program,
    masters: Option<Vec<usize>>,
    bounds: Option<Bounds>,
}

pub(crate) fn compile(job: &Job<'_>, glyphs: &Glyphs) -> Result<Outlines> {
    let version = if job.is_cff2() { Version::Cff2 } else { Version::Cff };
    let in_glyph = |id: usize| {
        move |error: Error| error.map(|fault| fault.glyph(glyphs.name(id as GlyphId).clone()))
    };
    let drawn = (0..glyphs.len())
        .into_par_iter()
        .map(|id| draw(job, glyphs, id as GlyphId).map_err(in_glyph(id)));
    let mut drawn = collect_all(drawn.collect::<Vec<_>>())?;
    let bounds: Vec<_> = drawn.iter().map(|glyph| glyph.bounds).collect();

    let mut font = Cff { version, ..Cff::default() };
    let mut private = dicts::hints(job)?;
    if job.is_variable() {
        font.variations = Some(variations(job, &mut drawn)?);
    } else if !job.is_cff2() {
        let advances: Vec<_> =
            glyphs.iter().map(|(_, drawings)| dicts::advance(drawings.default().width)).collect();
        let widths = dicts::widths(job, &advances, &mut private);
        drawn
            .iter_mut()
            .zip(advances)
            .for_each(|(glyph, advance)| glyph.program.width = widths.operand(advance));
        dicts::describe(job, &mut font, &final_names(job, glyphs), &bounds)?;
    }
    dicts::scale(job, &mut font.top);
    font.subfonts.push(Subfont { private, ..Subfont::default() });
    let charstring = |(id, glyph): (usize, Drawn)| {
        if is_plain(job) {
            return Ok(encode(&plain::tokens(&glyph.program, version)));
        }
        glyph.program.specialize(version).map(|tokens| encode(&tokens)).map_err(in_glyph(id))
    };
    font.charstrings =
        collect_all(drawn.into_par_iter().enumerate().map(charstring).collect::<Vec<_>>())?;
    if job.options.encoding.cff_packing == CffPacking::Subroutines {
        font.subroutinize()?;
    }
    if let Some(id) = font.charstrings.iter().position(|code| code.len() > LONGEST_CHARSTRING) {
        let fault = Diagnostic::error("it has too many points for CFF")
            .help("simplify it, or build TrueType");
        return Err(in_glyph(id)(fault.into()));
    }

    let tag = Tag::new(if job.is_cff2() { b"CFF2" } else { b"CFF " });
    let maxp = Maxp { num_glyphs: glyphs.len() as u16, ..Maxp::default() };
    let mut tables = vec![(tag, font.write()?), dump(b"maxp", &maxp)?];
    tables.extend(vertical_origins(job, glyphs)?);
    Ok(Outlines { tables, bounds, long_offsets: false })
}

fn is_plain(job: &Job<'_>) -> bool {
    job.options.encoding.cff_packing == CffPacking::Plain && !job.is_variable()
}

fn draw(job: &Job<'_>, glyphs: &Glyphs, id: GlyphId) -> Result<Drawn> {
    let drawings = glyphs[id].outlined();
    let paths: Vec<_> = drawings.clone().map(|drawing| to_path(&drawing.glyph.contours)).collect();
    let masters: Vec<_> = drawings.map(|drawing| drawing.master).collect();
    let model = (masters.len() > 1).then(|| job.model(masters.iter().copied())).transpose()?;
    let deltas = |values: &[f64]| {
        model
            .as_ref()
            .map_or_else(|| values.to_vec(), |model| model.deltas_with(values, round_if_close))
    };
    let tolerance = job.options.encoding.cff_round_tolerance.filter(|_| !job.is_variable());
    let mut program = match tolerance.or(is_plain(job).then_some(0.5)) {
        Some(tolerance) => plain::program(&paths[0], tolerance),
        None => Program::from_outlines(&paths, deltas)?,
    };
    program.commands.splice(..0, stems::hints(job, glyphs[id].default()));
    let varies =
        program.commands.iter().flat_map(Command::operands).any(|value| !value.deltas.is_empty());
    Ok(Drawn { bounds: bounds(&program)?, masters: varies.then_some(masters), program })
}

/// Each coordinate adds to the one before, so deltas that were all rounded would drift along a contour.
fn round_if_close(delta: f64) -> f64 {
    if (delta - delta.round()).abs() < 0.01 { delta.round() } else { delta }
}

/// The box around what a program draws at the default location.
fn bounds(program: &Program) -> Result<Option<Bounds>> {
    let (mut path, mut pen) = (BezPath::with_capacity(program.commands.len()), Point::ZERO);
    let mut step = |by: &[Value]| {
        pen += Vec2::new(by[0].default, by[1].default);
        pen
    };
    for command in &program.commands {
        match command {
            Command::Move(by) => path.move_to(step(by)),
            Command::Line(by) => path.line_to(step(by)),
            Command::Curve(by) => path.curve_to(step(&by[..2]), step(&by[2..4]), step(&by[4..])),
            Command::Other { .. } => {}
        }
    }
    if path.is_empty() {
        return Ok(None);
    }
    let (ink, edge) = (path.bounding_box(), |value| whole(value, "a coordinate"));
    Ok(Some(Bounds {
        x_min: edge(ink.x0)?,
        y_min: edge(ink.y0)?,
        x_max: edge(ink.x1)?,
        y_max: edge(ink.y1)?,
    }))
}

/// One list of regions for each set of masters, which glyphs select by `vsindex`. The first is for
/// the masters that are whole fonts, and serves the Private DICT too.
fn variations(job: &Job<'_>, drawn: &mut [Drawn]) -> Result<ItemVariationStore> {
    let mut sets =
        Set::from_iter([job.whole_masters().map(|(index, _)| index).collect::<Vec<_>>()]);
    for glyph in drawn {
        let vsindex = glyph.masters.take().map_or(0, |masters| sets.insert_full(masters).0);
        glyph.program.vsindex = (vsindex > 0).then_some(vsindex as u16);
    }
    let (mut regions, mut data) = (Vec::new(), Vec::new());
    for masters in sets {
        let model = job.model(masters)?;
        let index = |region| {
            regions.iter().position(|known| *known == region).unwrap_or_else(|| {
                regions.push(region);
                regions.len() - 1
            }) as u16
        };
        let indices = model.regions()[1..].iter().map(stored_region).map(index).collect();
        data.push(Some(ItemVariationData::new(0, 0, indices, Vec::new())));
    }
    Ok(ItemVariationStore::new(
        VariationRegionList::new(job.designspace.axes.len() as u16, regions),
        data,
    ))
}

/// `VORG`, in a font with vertical metrics: the commonest origin, and the glyphs that differ.
fn vertical_origins(job: &Job<'_>, glyphs: &Glyphs) -> Result<Option<Table>> {
    let origins =
        glyphs.iter().map_while(|(_, drawings)| vertical_origin(job, drawings.default(), 0));
    let origins = collect_all(origins.map(|origin| whole::<i16>(origin, "a vertical origin")))?;
    let mut counts = Map::<i16, usize>::default();
    origins.iter().for_each(|&origin| *counts.entry(origin).or_default() += 1);
    let Some((&usual, &count)) = counts.iter().max_by_key(|entry| entry.1) else { return Ok(None) };
    let mut table = Vec::new();
    table.u32(0x0001_0000);
    table.i16(usual);
    table.u16((origins.len() - count) as u16);
    for (id, &origin) in origins.iter().enumerate().filter(|(_, origin)| **origin != usual) {
        table.u16(id as u16);
        table.i16(origin);
    }
    Ok(Some((Tag::new(b"VORG"), table)))
}
