//! TrueType outlines, their metrics and their control values at the new default.

use punchcut_model::{Map, Result};
use punchcut_tables::Font;
use punchcut_tables::bytes;
use punchcut_tables::glyf::{Glyph, Placement};
use punchcut_tables::internal::{
    ControlValues, Cvar, Glyf, Gvar, Metrics, each_index, fault, in_table,
};
use punchcut_tables::tuples::iup::{Node, Search};
use punchcut_tables::tuples::{PackedTuple, Region, Subject, Tuple, write_cvar, write_gvar};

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
    let (glyphs, phantoms, tuples): (Vec<_>, Vec<_>, Vec<_>) =
        moved.map_err(in_table("gvar"))?.into_iter().collect();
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
    if gvar.is_some() && !location.is_static() {
        let tuples: Vec<_> = tuples.iter().map(Vec::as_slice).collect();
        font.set_data(
            "gvar",
            write_gvar(&tuples, location.remaining_axes()).map_err(in_table("gvar"))?,
        );
    }
    control_values(font, location).map_err(in_table("cvar"))
}

/// The glyph, where its left, right, top and bottom sides are, and how it still varies.
fn moved(
    glyph: &Glyph,
    metrics: [(u16, i16); 2],
    tuples: &[Tuple],
    location: &Location,
) -> Result<(Glyph, [f64; 4], Vec<PackedTuple>)> {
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
    let mut shares = Map::<Region, Vec<(f64, &Tuple)>>::default();
    for tuple in tuples {
        let scalar = location.scalar(&tuple.region);
        if scalar != 0.0 {
            add_tuple(&mut total, tuple, scalar, &original, &glyph.ends);
        }
        for (weight, region) in location.split(&tuple.region)? {
            shares.entry(region).or_default().push((weight, tuple));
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
    if location.is_static() {
        glyph.mark_as_overlapping();
    }
    let has_moved = total[..glyph.points.len()].iter().any(|&delta| delta != [0.0; 2]);
    let (mut remaining, mut search) = (Vec::new(), Search::default());
    for (region, shares) in shares {
        let mut choices = Vec::new();
        match shares[..] {
            [(1.0, tuple)] if !has_moved => {
                choices.push(Tuple { region, deltas: tuple.deltas.clone() })
            }
            _ => {
                let mut sum = vec![[0.0; 2]; original.len()];
                for (weight, tuple) in shares {
                    add_tuple(&mut sum, tuple, weight, &original, &glyph.ends);
                }
                let full = rounded_tuple(region, &sum)?;
                choices.push(without_inferable(&full, &glyph, &mut search));
                if choices[0].deltas.is_empty() {
                    continue;
                }
                choices.push(full);
            }
        }
        let packed = Subject { points: original.len(), dimensions: 2 }.pack(&choices);
        remaining
            .extend(packed.into_iter().min_by_key(|tuple| tuple.points.len() + tuple.deltas.len()));
    }
    let sides = std::array::from_fn(|side| at(original.len() - 4 + side, side / 2));
    Ok((glyph, sides, remaining))
}

/// Adds a share of a tuple's deltas to `total`, with those that a renderer infers.
fn add_tuple(
    total: &mut [Position],
    tuple: &Tuple,
    weight: f64,
    points: &[Position],
    ends: &[usize],
) {
    let mut deltas = vec![None; points.len()];
    for &(point, delta) in &tuple.deltas {
        deltas[usize::from(point)] = Some(delta.map(|part| f64::from(part) * weight));
    }
    if tuple.deltas.len() < points.len() {
        let mut start = 0;
        for &end in ends {
            infer(&points[start..end], &mut deltas[start..end]);
            start = end;
        }
    }
    for (sum, [x, y]) in total.iter_mut().zip(deltas.into_iter().map(Option::unwrap_or_default)) {
        *sum = [sum[0] + x, sum[1] + y];
    }
}

/// A tuple that lists every point.
fn rounded_tuple(region: Region, exact: &[Position]) -> Result<Tuple> {
    let mut deltas = Vec::with_capacity(exact.len());
    for (point, &[x, y]) in (0..=u16::MAX).zip(exact) {
        deltas.push((point, [fit(x)?, fit(y)?]));
    }
    Ok(Tuple { region, deltas })
}

/// A tuple that lists every point, less those whose deltas a renderer infers.
fn without_inferable(full: &Tuple, glyph: &Glyph, search: &mut Search) -> Tuple {
    // Outside contours, a point that is left out does not move.
    let mut keep: Vec<_> = full.deltas.iter().map(|delta| delta.1 != [0; 2]).collect();
    let mut nodes = Vec::with_capacity(glyph.points.len());
    for (point, (_, delta)) in glyph.points.iter().zip(&full.deltas) {
        nodes.push(Node { at: point.at.map(f64::from), delta: delta.map(f64::from) });
    }
    let mut start = 0;
    for &end in &glyph.ends {
        if start < end {
            keep[start..end].fill(false);
            search.contour(&nodes[start..end], &mut keep[start..end]);
        }
        start = end;
    }
    let kept = full.deltas.iter().zip(keep).filter(|(_, keep)| *keep);
    Tuple { region: full.region.clone(), deltas: kept.map(|(&delta, _)| delta).collect() }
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
    let stored = font.table::<ControlValues>("cvt ")?;
    let mut values: Vec<_> = stored.0.iter().map(|&value| [f64::from(value), 0.0]).collect();
    let (origins, mut sums) = (vec![[0.0; 2]; values.len()], Map::default());
    for tuple in &font.table::<Cvar>("cvar")?.0 {
        add_tuple(&mut values, tuple, location.scalar(&tuple.region), &origins, &[]);
        for (weight, region) in location.split(&tuple.region)? {
            let sum: &mut Vec<_> = sums.entry(region).or_insert_with(|| origins.clone());
            add_tuple(sum, tuple, weight, &origins, &[]);
        }
    }
    let (subject, mut remaining) = (Subject { points: values.len(), dimensions: 1 }, Vec::new());
    for (region, sum) in sums {
        let mut tuple = rounded_tuple(region, &sum)?;
        tuple.deltas.retain(|delta| delta.1 != [0; 2]);
        remaining.push(tuple);
    }
    match &subject.pack(&remaining)[..] {
        [] => drop(font.remove("cvar")),
        packed => font.set_data("cvar", write_cvar(packed)?),
    }
    font.insert(
        "cvt ",
        ControlValues(values.iter().map(|value| fit(value[0])).collect::<Result<_>>()?),
    );
    Ok(())
}
