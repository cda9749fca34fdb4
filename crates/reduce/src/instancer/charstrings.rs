//! `CFF2` outlines and their metrics at one location.

use punchcut_model::{Result, round};
use punchcut_tables::Font;
use punchcut_tables::cff::{Cff, Command, Dict, Program, Value, encode, key, op};
use punchcut_tables::internal::{
    self, Bounds, CffTable, Described, Metrics, Record, each_index, glyph_bounds, in_table,
    read_record,
};

use super::described;
use super::location::Location;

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
        let deltas = location.deltas(table.get("VarStore"));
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
    let (deltas, map) = (location.deltas(vvar.get("VarStore")), vvar.get("VOrgMap"));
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

/// The font without blends, subroutines or a variation store.
fn resolved(font: &Font, location: &Location) -> Result<Cff> {
    let (source, order) = (&font.table::<CffTable>("CFF2")?.0, font.glyphs());
    source.check().map_err(order.with_names())?;
    let store = source.store_bytes()?.map(|bytes| read_record("VarStore", &bytes)).transpose()?;
    let all = location.scalars(&store.map_or(internal::Value::Null, Into::into));
    let scalars = |vsindex: usize| all.get(vsindex).map_or(&[][..], Vec::as_slice);
    let charstring = |id: usize| {
        let mut program = source.program(id)?;
        let vsindex =
            program.vsindex.take().map_or(source.subfont(id)?.private.vsindex(), usize::from);
        resolve_program(&mut program, scalars(vsindex));
        Ok(encode(&program.specialize(source.version)?))
    };
    let charstrings =
        each_index(source.charstrings.len(), |id| charstring(id).map_err(order.in_glyph(id)))?;
    let mut cff = Cff { charstrings, global_subrs: Vec::new(), variations: None, ..source.clone() };
    for subfont in &mut cff.subfonts {
        let scalars = scalars(subfont.private.vsindex());
        resolve_private(&mut subfont.private, scalars);
        subfont.subrs.clear();
    }
    Ok(cff)
}

/// A position that is reached in steps. It is rounded, and not they, so that errors do not add up.
#[derive(Clone, Copy, Default)]
struct Cursor(f64);

impl Cursor {
    fn step(&mut self, value: &mut Value, scalars: &[f64]) {
        let before = round(self.0);
        self.0 += value.at(scalars);
        *value = (round(self.0) - before).into();
    }
}

fn varies(values: &[Value]) -> bool {
    values.iter().any(|value| !value.deltas.is_empty())
}

fn resolve_private(private: &mut Dict, scalars: &[f64]) {
    private.0.shift_remove(&key::VSINDEX);
    for (key, values) in private.0.iter_mut().filter(|(_, values)| varies(values)) {
        let mut cursor = Cursor::default();
        for value in values {
            if FRACTIONAL.contains(key) {
                *value = value.at(scalars).into()
            } else {
                cursor.step(value, scalars)
            }
        }
    }
}

fn resolve_program(program: &mut Program, scalars: &[f64]) {
    if !program.commands.iter().any(|command| varies(command.operands())) {
        return;
    }
    let mut pen = [Cursor::default(); 2];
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
                        .map(|value| value.at(scalars))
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
        let (start, mut apart) = (pen, Cursor::default());
        for (index, value) in values.iter_mut().enumerate() {
            axes.get(index).map_or(&mut apart, |&axis| &mut pen[axis]).step(value, scalars);
        }
        returning.inspect(|&axis: &usize| pen[axis] = start[axis]);
    }
}
