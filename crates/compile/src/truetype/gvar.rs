//! The [`gvar` table](https://learn.microsoft.com/typography/opentype/spec/gvar), and `cvar`,
//! which stores its deltas in the same way.

use std::sync::Arc;

use punchcut_model::Result;
use punchcut_tables::tuples::iup::{Node, Search};
use punchcut_tables::tuples::{self, ALL_POINTS, PackedTuple, pack_deltas, pack_points};
use punchcut_variation::{Region, Tent, VariationModel};

use super::raw_table;
use crate::binary::{Table, fit, out_of_range};
use crate::deltas::f2dot14;

/// The packed deltas of one glyph.
#[derive(Clone, Debug, Default)]
pub(super) struct Variations(Vec<PackedTuple>);

impl Variations {
    /// From the x and y of every point in each master. Points after the last contour's end are
    /// components and phantom points, which are never inferred.
    pub fn new(
        model: &Arc<VariationModel>,
        rows: Vec<Vec<f64>>,
        ends: &[usize],
        stores_every_delta: bool,
    ) -> Result<Self> {
        let deltas = checked_deltas(model, rows)?;
        let (mut search, mut nodes, mut tuples) = (Search::default(), Vec::new(), Vec::new());
        for (region, row) in moving(&deltas) {
            let pairs = deltas[0].chunks_exact(2).zip(row.chunks_exact(2));
            nodes.clear();
            nodes.extend(pairs.map(|(at, d)| Node { at: [at[0], at[1]], delta: [d[0], d[1]] }));
            let mut keep = vec![false; nodes.len()];
            let mut start = 0;
            for end in
                ends.iter().copied().chain(ends.last().map_or(1, |end| end + 1)..=nodes.len())
            {
                search.contour(&nodes[start..end], &mut keep[start..end]);
                start = end;
            }
            if stores_every_delta {
                keep.fill(true);
            }
            tuples.push(smallest_tuple(&model.regions()[region], &nodes, &keep));
        }
        Ok(Self(tuples))
    }
}

fn checked_deltas(model: &VariationModel, rows: Vec<Vec<f64>>) -> Result<Vec<Vec<f64>>> {
    let deltas = model.row_deltas(rows);
    match deltas[1..].iter().flatten().find(|&&delta| fit::<i16>(delta).is_none()) {
        Some(&delta) => Err(out_of_range(delta, "a difference between masters").into()),
        None => Ok(deltas),
    }
}

/// The regions in which anything moves, with their deltas.
fn moving(deltas: &[Vec<f64>]) -> impl Iterator<Item = (usize, &Vec<f64>)> {
    deltas.iter().enumerate().skip(1).filter(|(_, row)| row.iter().any(|&delta| delta != 0.0))
}

/// The kept points with their deltas, or all the deltas if that takes less room.
fn smallest_tuple(region: &Region, nodes: &[Node], keep: &[bool]) -> PackedTuple {
    let pack = |indices: &[u16]| {
        let mut bytes = Vec::with_capacity(3 * indices.len());
        let mut column = Vec::with_capacity(indices.len());
        for axis in 0..2 {
            column.clear();
            column
                .extend(indices.iter().map(|&index| nodes[usize::from(index)].delta[axis] as i16));
            pack_deltas(&mut bytes, &column);
        }
        bytes
    };
    let mut indices: Vec<u16> = (0..nodes.len()).map(|index| index as u16).collect();
    let tuple = |points, deltas| PackedTuple { region: stored_region(region), points, deltas };
    let dense = tuple(ALL_POINTS.into(), pack(&indices));
    indices.retain(|&index| keep[usize::from(index)]);
    if indices.len() == nodes.len() || indices.len() > 0x7FFF {
        return dense;
    }
    let sparse = tuple(pack_points(&indices), pack(&indices));
    std::cmp::min_by_key(dense, sparse, |tuple| tuple.points.len() + tuple.deltas.len())
}

fn stored_region(region: &Region) -> tuples::Region {
    let tent = |tent: &Tent| [tent.lower, tent.peak, tent.upper].map(|at| f2dot14(at).to_bits());
    region.0.iter().map(tent).collect()
}

pub(super) fn table(glyphs: &[&Variations], axis_count: usize) -> Result<Table> {
    let glyphs: Vec<_> = glyphs.iter().map(|glyph| &glyph.0[..]).collect();
    Ok(raw_table(b"gvar", tuples::write_gvar(&glyphs, axis_count)?))
}

/// The `cvar` table for the control values of each master, unless they are all alike.
pub(super) fn control_value_table(
    model: &Arc<VariationModel>,
    rows: Vec<Vec<f64>>,
) -> Result<Option<Table>> {
    let tuple = |(region, row): (usize, &Vec<f64>)| {
        let mut deltas = Vec::new();
        pack_deltas(&mut deltas, &row.iter().map(|&delta| delta as i16).collect::<Vec<_>>());
        let region = stored_region(&model.regions()[region]);
        PackedTuple { region, points: ALL_POINTS.into(), deltas }
    };
    let tuples: Vec<_> = moving(&checked_deltas(model, rows)?).map(tuple).collect();
    (!tuples.is_empty()).then(|| Ok(raw_table(b"cvar", tuples::write_cvar(&tuples)?))).transpose()
}
