//! TrueType outlines, their metrics and their control values at one location.

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::bytes;
use punchcut_tables::glyf::{Glyph, Placement};
use punchcut_tables::internal::{
    ControlValues, Cvar, Glyf, Gvar, Metrics, each_index, fault, in_table,
};
use punchcut_tables::tuples::Tuple;

use super::location::Location;

type Position = [f64; 2];

fn fit<T: TryFrom<i64>>(value: f64) -> Result<T> {
    bytes::fit(value)
        .ok_or_else(|| fault(format!("a value becomes {value:.0}, which a font cannot store")))
}

pub(super) fn apply(font: &mut Font, location: &Location) -> Result<()> {
    let (glyf, order) = (font.table::<Glyf>("glyf")?, font.glyphs());
    let metrics = [Some(font.table::<Metrics>("hmtx")?), font.optional("vmtx")?];
    let gvar = font.optional::<Gvar>("gvar")?;
    let moved = each_index(glyf.0.len(), |id| {
        let own = [0, 1].map(|axis| metrics[axis].as_ref().map_or((0, 0), |metrics| metrics.0[id]));
        let tuples = gvar.as_ref().map_or(&[][..], |gvar| &gvar.0[id]);
        moved(&glyf.0[id], own, tuples, location).map_err(order.in_glyph(id))
    });
    let (glyphs, phantoms): (Vec<_>, Vec<_>) = moved.map_err(in_table("gvar"))?.into_iter().unzip();
    let glyf = Glyf::with_true_bounds(glyphs, order).map_err(in_table("glyf"))?;
    for (axis, tag) in
        ["hmtx", "vmtx"].into_iter().enumerate().filter(|&(axis, _)| metrics[axis].is_some())
    {
        let metric = |(glyph, [left, right, top, bottom]): (&Glyph, &[f64; 4])| {
            let [x_min, _, _, y_max] = glyph.bounds.map(f64::from);
            let (advance, bearing) =
                [(right - left, x_min - left), (top - bottom, top - y_max)][axis];
            Ok((fit(advance.max(0.0))?, fit(bearing)?))
        };
        font.insert(
            tag,
            Metrics(
                glyf.0
                    .iter()
                    .zip(&phantoms)
                    .map(metric)
                    .collect::<Result<_>>()
                    .map_err(in_table(tag))?,
            ),
        );
    }
    font.insert("glyf", glyf);
    control_values(font, location).map_err(in_table("cvar"))
}

/// The glyph, and where its left, right, top and bottom sides are.
fn moved(
    glyph: &Glyph,
    metrics: [(u16, i16); 2],
    tuples: &[Tuple],
    location: &Location,
) -> Result<(Glyph, [f64; 4])> {
    let [(width, left_bearing), (height, top_bearing)] =
        metrics.map(|(advance, bearing)| (f64::from(advance), f64::from(bearing)));
    let (left, top) =
        (f64::from(glyph.bounds[0]) - left_bearing, f64::from(glyph.bounds[3]) + top_bearing);
    let offsets = glyph
        .components
        .iter()
        .map(|part| if let Placement::Offset(offset) = part.placement { offset } else { [0, 0] });
    let mut original: Vec<Position> = glyph
        .points
        .iter()
        .map(|point| point.at)
        .chain(offsets)
        .map(|at| at.map(f64::from))
        .collect();
    original.extend([[left, 0.0], [left + width, 0.0], [0.0, top], [0.0, top - height]]);

    let mut total = vec![[0.0; 2]; original.len()];
    for tuple in tuples {
        let scalar = location.scalar(tuple.region.iter().copied());
        if scalar == 0.0 {
            continue;
        }
        let mut deltas = vec![None; original.len()];
        tuple.deltas.iter().for_each(|&(point, delta)| {
            deltas[usize::from(point)] = Some(delta.map(|part| f64::from(part) * scalar))
        });
        let mut start = 0;
        for &end in &glyph.ends {
            infer(&original[start..end], &mut deltas[start..end]);
            start = end;
        }
        for (sum, [x, y]) in total.iter_mut().zip(deltas.into_iter().map(Option::unwrap_or_default))
        {
            *sum = [sum[0] + x, sum[1] + y];
        }
    }

    let at = |index: usize, axis: usize| original[index][axis] + total[index][axis];
    let stored =
        |index: usize| Ok::<_, punchcut_model::Error>([fit(at(index, 0))?, fit(at(index, 1))?]);
    let mut glyph = glyph.clone();
    for (index, point) in glyph.points.iter_mut().enumerate() {
        point.at = stored(index)?;
    }
    for (index, part) in glyph.components.iter_mut().enumerate() {
        if let Placement::Offset(offset) = &mut part.placement {
            *offset = stored(index)?;
        }
    }
    // A variable font keeps its overlaps, and a rasteriser looks for them only there unless told.
    glyph.mark_as_overlapping();
    Ok((glyph, std::array::from_fn(|side| at(original.len() - 4 + side, side / 2))))
}

/// Gives each point of a contour that has no delta one from its nearest neighbours that have.
fn infer(points: &[Position], deltas: &mut [Option<Position>]) {
    let known: Vec<_> =
        deltas.iter().enumerate().filter_map(|(index, &delta)| Some((index, delta?))).collect();
    for (&(from, from_delta), &(to, to_delta)) in known.iter().zip(known.iter().cycle().skip(1)) {
        for index in (from + 1..).map(|index| index % points.len()).take_while(|&index| index != to)
        {
            deltas[index] = Some([0, 1].map(|axis| {
                let ends =
                    [(points[from][axis], from_delta[axis]), (points[to][axis], to_delta[axis])];
                let [(low, low_delta), (high, high_delta)] =
                    if ends[0].0 <= ends[1].0 { ends } else { [ends[1], ends[0]] };
                match points[index][axis] {
                    _ if low == high => {
                        if low_delta == high_delta {
                            low_delta
                        } else {
                            0.0
                        }
                    }
                    at if at <= low => low_delta,
                    at if at >= high => high_delta,
                    at => low_delta + (at - low) * ((high_delta - low_delta) / (high - low)),
                }
            }));
        }
    }
}

fn control_values(font: &mut Font, location: &Location) -> Result<()> {
    if !font.contains("cvar") {
        return Ok(());
    }
    let mut values: Vec<_> =
        font.table::<ControlValues>("cvt ")?.0.iter().copied().map(f64::from).collect();
    for tuple in &font.table::<Cvar>("cvar")?.0 {
        let scalar = location.scalar(tuple.region.iter().copied());
        tuple.deltas.iter().for_each(|&(index, [delta, _])| {
            values[usize::from(index)] += f64::from(delta) * scalar
        });
    }
    font.insert("cvt ", ControlValues(values.into_iter().map(fit).collect::<Result<_>>()?));
    Ok(())
}
