//! `CFF2` outlines and their metrics at the new default.

use punchcut_model::{Result, Set, round};
use punchcut_tables::Font;
use punchcut_tables::cff::{Cff, Command, Dict, Program, Value, encode, key, op};
use punchcut_tables::internal::{
    self, Bounds, CffTable, Described, Metrics, Record, each_index, glyph_bounds, in_table,
    read_record, write_record,
};

use super::location::{Blend, Location};
use crate::records::described;
use crate::store::store_record;

/// The entries of a Private DICT that keep their fractions.
const FRACTIONAL: [u16; 6] = [
    key::BLUE_SCALE,
    key::EXPANSION_FACTOR,
    key::STD_HW,
    key::STD_VW,
    key::STEM_SNAP_H,
    key::STEM_SNAP_V,
];

pub(super) fn apply(font: &mut Font, location: &Location) -> Result<()> {
    let earlier_bounds = font.contains("vmtx").then(|| glyph_bounds(font)).transpose()?.flatten();
    if font.contains("CFF2") {
        let cff = resolved(font, location).map_err(in_table("CFF2"))?;
        font.insert("CFF2", CffTable(cff));
    }
    let bounds = glyph_bounds(font)?.unwrap_or_default();
    let mut widths = advanced(font, location, ["hmtx", "HVAR", "AdvWidthMap"])?;
    for (metric, ink) in widths.0.iter_mut().zip(&bounds) {
        metric.1 = ink.map_or(metric.1, |ink| ink[0]);
    }
    font.insert("hmtx", widths);
    earlier_bounds.map_or(Ok(()), |earlier| vertical_metrics(font, location, &earlier, &bounds))
}

/// The metrics with their advances at the location.
fn advanced(
    font: &Font,
    location: &Location,
    [tag, variations, map]: [&str; 3],
) -> Result<Metrics> {
    let mut metrics = Metrics::clone(&*font.table(tag)?);
    if let Some(table) = described(font, variations)? {
        let deltas = location.deltas(table.get("VarStore")).map_err(in_table(variations))?;
        for ((advance, _), glyph) in metrics.0.iter_mut().zip(0..) {
            *advance = (f64::from(*advance) + round(deltas.mapped(table.get(map), glyph))) as u16;
        }
    }
    Ok(metrics)
}

fn vertical_metrics(
    font: &mut Font,
    location: &Location,
    earlier: &Bounds,
    bounds: &Bounds,
) -> Result<()> {
    let mut heights = advanced(font, location, ["vmtx", "VVAR", "AdvHeightMap"])?;
    let vvar = described(font, "VVAR")?.map_or(internal::Value::Null, Into::into);
    let (deltas, map) =
        (location.deltas(vvar.get("VarStore")).map_err(in_table("VVAR"))?, vvar.get("VOrgMap"));
    let rise = |glyph: i64| if map.is_null() { 0 } else { round(deltas.mapped(map, glyph)) as i64 };
    let top = |ink: &Option<[i16; 4]>| ink.map_or(0, |ink| i64::from(ink[3]));
    for (((_, bearing), (earlier, now)), glyph) in
        heights.0.iter_mut().zip(earlier.iter().zip(bounds)).zip(0..)
    {
        *bearing = (i64::from(*bearing) + rise(glyph) + top(earlier) - top(now))
            .clamp(-0x8000, 0x7FFF) as i16;
    }
    font.insert("vmtx", heights);
    if let Some(vorg) = described(font, "VORG")?.filter(|_| !map.is_null()) {
        let default = vorg.integer("defaultVertOriginY");
        let mut origins = vec![default; bounds.len()];
        for record in vorg.records("VOriginRecord") {
            origins
                .get_mut(record.integer("glyphName") as usize)
                .into_iter()
                .for_each(|origin| *origin = record.integer("vOrigin"));
        }
        let moved =
            origins.into_iter().zip(0..).map(|(origin, glyph)| (glyph, origin + rise(glyph)));
        let record = |(glyph, origin): (i64, i64)| {
            Record::new("VOriginRecord", 0).with("glyphName", glyph).with("vOrigin", origin)
        };
        let records: Vec<_> = moved.filter(|&(_, origin)| origin != default).map(record).collect();
        font.insert("VORG", Described(vorg.with("VOriginRecord", records)));
    }
    Ok(())
}

/// The font with its blends stated for the new regions. A static one has no subroutines.
fn resolved(font: &Font, location: &Location) -> Result<Cff> {
    let (source, order) = (&font.table::<CffTable>("CFF2")?.0, font.glyphs());
    source.check().map_err(order.with_names())?;
    let store = source.store_bytes()?.map(|bytes| read_record("VarStore", &bytes)).transpose()?;
    let (blends, no_blend) =
        (location.blends(&store.map_or(internal::Value::Null, Into::into))?, Blend::default());
    let blend = |vsindex: usize| blends.get(vsindex).unwrap_or(&no_blend);
    // The tables of data that still have regions, by their old `vsindex`.
    let staying: Set<_> =
        (0..blends.len()).filter(|&vsindex| !blends[vsindex].regions.is_empty()).collect();
    let renumbered = |vsindex: usize| staying.get_index_of(&vsindex).unwrap_or(0);
    let charstring = |id: usize| {
        let mut program = source.program(id)?;
        let usual = source.subfont(id)?.private.vsindex();
        let vsindex = program.vsindex.take().map_or(usual, usize::from);
        resolve_program(&mut program, blend(vsindex));
        if renumbered(vsindex) != renumbered(usual)
            && program.commands.iter().any(|command| varies(command.operands()))
        {
            program.vsindex = Some(renumbered(vsindex) as u16);
        }
        Ok(encode(&program.specialize(source.version)?))
    };
    let charstrings =
        each_index(source.charstrings.len(), |id| charstring(id).map_err(order.in_glyph(id)))?;
    let mut cff = Cff { charstrings, global_subrs: Vec::new(), variations: None, ..source.clone() };
    for subfont in &mut cff.subfonts {
        let vsindex = subfont.private.vsindex();
        resolve_private(&mut subfont.private, blend(vsindex));
        if renumbered(vsindex) != 0 {
            // It must come before any blend.
            subfont.private.0.shift_insert(
                0,
                key::VSINDEX,
                vec![(renumbered(vsindex) as f64).into()],
            );
        }
        subfont.subrs.clear();
    }
    if !staying.is_empty() {
        let staying = staying.iter().map(|&vsindex| &blends[vsindex]);
        cff.set_store_bytes(&write_record(&store_of_regions(staying, location.remaining_axes()))?)?;
    }
    if !location.is_static() {
        cff.subroutinize()?;
    }
    Ok(cff)
}

/// The store of a `CFF2` table has only regions, since the deltas are in the charstrings.
fn store_of_regions<'a>(blends: impl Iterator<Item = &'a Blend>, axis_count: usize) -> Record {
    let (mut regions, mut tables) = (Set::default(), Vec::new());
    for blend in blends {
        let own: Vec<_> = blend
            .regions
            .iter()
            .map(|region| regions.insert_full(region.clone()).0 as i64)
            .collect();
        tables.push(Record::new("VarData", 0).with("VarRegionIndex", own));
    }
    store_record(axis_count, &regions, tables)
}

/// A position that is reached in steps, with its deltas. It is rounded, and not they, so that
/// errors do not add up.
#[derive(Clone, Default)]
struct Cursor {
    default: f64,
    deltas: Vec<f64>,
}

impl Cursor {
    fn step(&mut self, value: &mut Value, blend: &Blend) {
        fn advance(position: &mut f64, by: f64) -> f64 {
            let before = round(*position);
            *position += by;
            round(*position) - before
        }
        let default = advance(&mut self.default, value.at(&blend.scalars));
        let mut deltas = Vec::new();
        if !value.deltas.is_empty() {
            deltas = blend.remaining(&value.deltas);
            self.deltas.resize(deltas.len(), 0.0);
            for (delta, position) in deltas.iter_mut().zip(&mut self.deltas) {
                *delta = advance(position, *delta);
            }
        }
        *value = blended(default, deltas);
    }
}

fn blended(default: f64, deltas: Vec<f64>) -> Value {
    if deltas.iter().all(|&delta| delta == 0.0) {
        default.into()
    } else {
        Value { default, deltas }
    }
}

fn varies(values: &[Value]) -> bool {
    values.iter().any(|value| !value.deltas.is_empty())
}

fn resolve_private(private: &mut Dict, blend: &Blend) {
    private.0.shift_remove(&key::VSINDEX);
    for (key, values) in private.0.iter_mut().filter(|(_, values)| varies(values)) {
        let mut cursor = Cursor::default();
        for value in values {
            if FRACTIONAL.contains(key) {
                *value = blended(value.at(&blend.scalars), blend.remaining(&value.deltas))
            } else {
                cursor.step(value, blend)
            }
        }
    }
}

fn resolve_program(program: &mut Program, blend: &Blend) {
    if !program.commands.iter().any(|command| varies(command.operands())) {
        return;
    }
    let mut pen = <[Cursor; 2]>::default();
    for command in &mut program.commands {
        let (operator, values): (_, &mut [Value]) = match command {
            Command::Move(values) | Command::Line(values) => (op::RLINETO, values),
            Command::Curve(values) => (op::RLINETO, values),
            Command::Other { operator, operands, .. } => (*operator, operands),
        };
        // The axis of each operand, and the axis on which the pen ends where it began.
        let (axes, returning): (&[usize], _) = match operator {
            op::RLINETO | op::FLEX => (&[0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1], None),
            op::HFLEX => (&[0, 0, 1, 0, 0, 0, 0], Some(1)),
            op::HFLEX1 => (&[0, 1, 0, 1, 0, 0, 0, 1, 0], Some(1)),
            op::FLEX1 => {
                let reach = |axis| {
                    values
                        .iter()
                        .take(10)
                        .skip(axis)
                        .step_by(2)
                        .map(|value| value.at(&blend.scalars))
                        .sum::<f64>()
                        .abs()
                };
                match reach(0) > reach(1) {
                    true => (&[0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 0], Some(1)),
                    false => (&[0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 1], Some(0)),
                }
            }
            _ => (&[], None),
        };
        // The edges of stems, and the depth of a flex, count from zero.
        let mut apart = Cursor::default();
        let start = returning.map(|axis: usize| (axis, pen[axis].clone()));
        for (index, value) in values.iter_mut().enumerate() {
            axes.get(index).map_or(&mut apart, |&axis| &mut pen[axis]).step(value, blend);
        }
        if let Some((axis, start)) = start {
            pen[axis] = start;
        }
    }
}
