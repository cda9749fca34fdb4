//! `fvar` and `avar` for the axes that remain.

use std::collections::BTreeMap;

use punchcut_model::{Result, User, round};
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Fvar, Record, Value};

use super::VariationAxis;
use super::location::{Fate, Location, mapped_axis};
use super::narrowing::{Narrowing, ONE, tents_along};
use crate::store::{Row, Store, mapped_index, tidy_row};

const HIDDEN_AXIS: u16 = 1;

pub(super) fn fixed(value: f64) -> i64 {
    round(value * 65536.0) as i64
}

/// Gives `fvar` the new ranges, and keeps the named instances within them.
pub(super) fn limit_fvar(
    font: &mut Font,
    ranges: &[Option<[f64; 3]>],
    location: &Location,
) -> Result<()> {
    fn without_pinned<T>(items: &mut Vec<T>, location: &Location) {
        let mut fates = location.fates.iter();
        items.retain(|_| !matches!(fates.next(), Some(Fate::Pinned)));
    }
    let mut fvar = Fvar::clone(&*font.table("fvar")?);
    for (index, range) in ranges.iter().enumerate() {
        let Some(range) = range.map(|range| range.map(|value| fixed(value) as i32)) else {
            continue;
        };
        fvar.axes[index].range = range;
        // An axis that `avar` moves stays in the font when it is pinned.
        if range[0] == range[2] {
            fvar.axes[index].flags |= HIDDEN_AXIS;
        }
        fvar.instances
            .retain(|instance| (range[0]..=range[2]).contains(&instance.coordinates[index]));
    }
    without_pinned(&mut fvar.axes, location);
    for instance in &mut fvar.instances {
        without_pinned(&mut instance.coordinates, location);
    }
    font.insert("fvar", fvar);
    Ok(())
}

/// The map of a narrowed axis: the old stops that lie on it, rescaled on both sides.
fn narrowed_map(axis: &VariationAxis, old: &Value, user: [f64; 3], mapped: &Narrowing) -> Record {
    let plain = mapped_axis(axis, 0, &Value::Null);
    let range = user.map(|value| round(plain.normalize_unmapped(User(value)) * ONE));
    let unmapped = Narrowing { range, sides: axis.sides() };
    let mut stops = BTreeMap::new();
    for stop in old.get("mapping").list() {
        let [from, to] = ["from", "to"].map(|name| stop.get(name).integer() as f64);
        if (range[0]..=range[2]).contains(&from) {
            stops.insert(round(unmapped.rescale(from)) as i64, round(mapped.rescale(to)) as i64);
        }
    }
    stops.extend([-ONE, 0.0, ONE].map(|end| (end as i64, end as i64)));
    let stop = |(from, to): (i64, i64)| Record::new("mapping", 0).with("from", from).with("to", to);
    Record::new("SegmentMap", 0).with("mapping", stops.into_iter().map(stop).collect::<Vec<_>>())
}

/// Writes `avar` for the new ranges. `location` is where those lie after its first step, and the
/// result is what the font's other tables are to be limited to.
pub(super) fn limit_avar(
    font: &mut Font,
    avar: &Value,
    axes: &[VariationAxis],
    ranges: &[Option<[f64; 3]>],
    location: Location,
) -> Result<Location> {
    if avar.is_null() {
        return Ok(location);
    }
    let mut table = Record::new("avar", 0).with("Version", 0x1_0000_i64);
    let mut maps = Vec::new();
    for (index, (axis, range)) in axes.iter().zip(ranges).enumerate() {
        let blank = || Record::new("SegmentMap", 0).with("mapping", Value::List(Vec::new())).into();
        let old = avar.get("SegmentMap").list().get(index).cloned().unwrap_or_else(blank);
        maps.push(match (&location.fates[index], range) {
            (Fate::Narrowed(mapped), &Some(user)) => narrowed_map(axis, &old, user, mapped).into(),
            (Fate::Pinned, _) => blank(),
            _ => old,
        });
    }
    let location = match avar.get("VarStore").is_null() {
        true => location,
        false => limit_second_step(&mut table, avar, &location)?,
    };
    let mut fates = location.fates.iter();
    maps.retain(|_| !matches!(fates.next(), Some(Fate::Pinned)));
    font.insert("avar", Described(table.with("SegmentMap", Value::List(maps))));
    Ok(location)
}

/// Version 2 of `avar` moves each axis by what all of them are, so the font's other tables may
/// still be needed anywhere. They keep their coordinates, and the new table leads to those.
/// Only a pinned axis that no remaining axis moves is taken out of them.
fn limit_second_step(table: &mut Record, avar: &Value, first: &Location) -> Result<Location> {
    let (deltas, map) = (first.deltas(avar.get("VarStore"))?, avar.get("VarIdxMap"));
    let mut second = Location { normalized: Vec::new(), fates: Vec::new() };
    let (mut staying, mut defaults) = (Vec::new(), Vec::new());
    for (axis, fate) in first.fates.iter().enumerate() {
        let index = mapped_index(map, axis as i64);
        let default = first.normalized[axis] as f64 + round(deltas.at(index));
        if matches!(fate, Fate::Pinned) && deltas.remaining.row(index).is_empty() {
            second.normalized.push(default.clamp(-ONE, ONE) as i64);
            second.fates.push(Fate::Pinned);
        } else {
            second.normalized.push(0);
            second.fates.push(Fate::Kept);
            staying.push(axis);
            defaults.push(default as i64);
        }
    }
    let mut store = Store { axis_count: staying.len(), ..Store::default() };
    let mut rows = Vec::<Row>::new();
    for (place, &axis) in staying.iter().enumerate() {
        let everywhere = vec![[0; 3]; staying.len()];
        let mut entries = vec![(everywhere.clone(), defaults[place])];
        for &(region, delta) in deltas.remaining.row(mapped_index(map, axis as i64)) {
            // These regions lack the pinned axes, of which some stay after all.
            let mut tents = deltas.remaining.regions[region].iter().copied();
            let tent = |&other: &usize| match first.fates[other] {
                Fate::Pinned => [0; 3],
                _ => tents.next().unwrap_or_default(),
            };
            entries.push((staying.iter().map(tent).collect(), delta));
        }
        if let Fate::Narrowed(narrowing) = &first.fates[axis] {
            for (delta, tent) in way_back(narrowing) {
                let mut region = everywhere.clone();
                region[place] = tent;
                entries.push((region, round(delta) as i64));
            }
        }
        let numbered =
            entries.into_iter().map(|(region, delta)| (store.regions.insert_full(region).0, delta));
        rows.push(tidy_row(numbered.collect()));
    }
    store.tables.push(rows);
    let (packed, moves) = store.pack(&(0..staying.len() as i64).collect());
    table.set("Version", 0x2_0000_i64);
    table.set("VarStore", packed);
    table.set("VarIdxMap", Value::Numbers(moves.into_values().collect()));
    Ok(second)
}

/// Weighted tents that add up to what takes a place on a narrowed axis back to the old one, apart
/// from the shift of the default. The only corner on the way is the old default.
fn way_back(narrowing: &Narrowing) -> Vec<(f64, [i16; 3])> {
    let [minimum, default, maximum] = narrowing.range;
    let mut tents = Vec::new();
    for (end, sign) in [(maximum, 1.0), (minimum, -1.0)] {
        let mut corners = Vec::new();
        if default * end < 0.0 {
            let old_default = narrowing.rescale(0.0);
            corners.push((sign * old_default, -default - old_default));
        }
        corners.push((ONE, end - default - sign * ONE));
        tents.extend(tents_along(&corners, sign));
    }
    tents
}
