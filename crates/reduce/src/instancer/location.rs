//! The part of a design space that stays: its default, and what still varies around that.

use punchcut_model::{Axis, Design, Result, Set, User, round};
use punchcut_tables::internal::{Record, Value, fault};
use punchcut_tables::tuples::Region;

use super::VariationAxis;
use super::narrowing::{Narrowing, ONE, influence, is_active};
use crate::store::{Store, device_index, mapped_index, read_regions, tidy_row};

/// The most regions that one may be split into. It is also the most that a glyph can have.
const MOST_PIECES: usize = 0x0FFF;

/// What becomes of one axis.
#[derive(Clone, Copy)]
pub(super) enum Fate {
    Kept,
    Pinned,
    Narrowed(Narrowing),
}

pub(super) struct Location {
    /// The new default, from -16384 to 16384 on each of the old axes.
    pub normalized: Vec<i64>,
    pub fates: Vec<Fate>,
}

/// What becomes of the items of a variation store.
pub(super) struct Deltas {
    /// How far each moves on the way to the new default.
    to_default: Vec<Vec<f64>>,
    /// How they vary from there, by their old indices.
    pub remaining: Store,
}

/// An axis as the engine models it, with its map from `avar` in normalised units.
pub(super) fn mapped_axis(stored: &VariationAxis, index: usize, avar: &Value) -> Axis {
    let mut axis = Axis::new("", "", stored.range.map(User));
    let stops =
        avar.get("SegmentMap").list().get(index).map_or(&[][..], |map| map.get("mapping").list());
    let stops = stops.iter().filter_map(Value::record);
    axis.map = stops.map(|stop| (User(stop.real("from")), Design(stop.real("to")))).collect();
    axis
}

impl Location {
    /// `ranges` has the new minimum, default and maximum of each axis that changes, in user units.
    /// Only the first step of `avar`, which maps each axis by itself, is applied.
    pub fn new(axes: &[VariationAxis], ranges: &[Option<[f64; 3]>], avar: &Value) -> Self {
        let mut location = Self { normalized: Vec::new(), fates: Vec::new() };
        for (index, (stored, range)) in axes.iter().zip(ranges).enumerate() {
            let Some(user) = range else {
                location.normalized.push(0);
                location.fates.push(Fate::Kept);
                continue;
            };
            let axis = mapped_axis(stored, index, avar);
            let range = user.map(|value| {
                round(axis.to_design(User(axis.normalize_unmapped(User(value)))).0 * ONE)
            });
            location.normalized.push(range[1] as i64);
            location.fates.push(match user[0] == user[2] {
                true => Fate::Pinned,
                false => Fate::Narrowed(Narrowing { range, sides: stored.sides() }),
            });
        }
        location
    }

    pub fn remaining_axes(&self) -> usize {
        self.fates.iter().filter(|fate| !matches!(fate, Fate::Pinned)).count()
    }

    pub fn is_static(&self) -> bool {
        self.remaining_axes() == 0
    }

    /// The influence of a region at the new default.
    pub fn scalar(&self, region: &Region) -> f64 {
        region.iter().zip(&self.normalized).map(|(&tent, &at)| influence(tent, at as f64)).product()
    }

    /// Weighted regions on the remaining axes that add up to `region`, less its [`scalar`](Self::scalar).
    ///
    /// A region is a product of one tent for each axis. Each tent becomes a sum of a constant and
    /// new tents, and the product of those sums is multiplied out.
    pub fn split(&self, region: &Region) -> Result<Vec<(f64, Region)>> {
        if self.is_static() {
            return Ok(Vec::new());
        }
        if region.len() != self.fates.len() {
            let (own, font) = (region.len(), self.fates.len());
            return Err(fault(format!("a region has {own} axes, and the font has {font}")));
        }
        let mut pieces = vec![(1.0, Region::new())];
        for ((&tent, fate), &default) in region.iter().zip(&self.fates).zip(&self.normalized) {
            let constant = influence(tent, default as f64);
            let terms = match fate {
                Fate::Pinned => {
                    pieces.iter_mut().for_each(|piece| piece.0 *= constant);
                    continue;
                }
                _ if !is_active(tent) => vec![(1.0, [0; 3])],
                Fate::Kept => vec![(1.0, tent)],
                Fate::Narrowed(narrowing) => {
                    [vec![(constant, [0; 3])], narrowing.split(tent)].concat()
                }
            };
            for (weight, start) in std::mem::take(&mut pieces) {
                for &(factor, tent) in terms.iter().filter(|term| term.0 != 0.0) {
                    pieces.push((weight * factor, [&start[..], &[tent]].concat()));
                }
            }
            if pieces.len() > MOST_PIECES {
                return Err(fault(
                    "moving the defaults of so many axes needs more regions than a font can store",
                ));
            }
        }
        pieces.retain(|(weight, region)| *weight != 0.0 && region.iter().any(|tent| tent[1] != 0));
        Ok(pieces)
    }

    /// What becomes of the regions of each table of data in a store.
    pub fn blends(&self, store: &Value) -> Result<Vec<Blend>> {
        let regions = read_regions(store);
        let mut blends = Vec::new();
        for data in store.get("VarData").list() {
            let mut blend = Blend::default();
            for (column, index) in data.get("VarRegionIndex").list().iter().enumerate() {
                let region = regions.get(index.integer() as usize);
                let region = region
                    .ok_or_else(|| fault("the variation data uses a region that is missing"))?;
                blend.scalars.push(self.scalar(region));
                for (weight, piece) in self.split(region)? {
                    blend.shares.push((column, blend.regions.insert_full(piece).0, weight));
                }
            }
            blends.push(blend);
        }
        Ok(blends)
    }

    pub fn deltas(&self, store: &Value) -> Result<Deltas> {
        let mut remaining = Store { axis_count: self.remaining_axes(), ..Store::default() };
        let mut to_default = Vec::new();
        for (data, blend) in store.get("VarData").list().iter().zip(self.blends(store)?) {
            let numbers: Vec<_> = blend
                .regions
                .iter()
                .map(|region| remaining.regions.insert_full(region.clone()).0)
                .collect();
            let (mut moves, mut rows) = (Vec::new(), Vec::new());
            for item in data.get("Item").list() {
                let old: Vec<_> = item.numbers().iter().map(|&delta| delta as f64).collect();
                moves.push(
                    old.iter().zip(&blend.scalars).map(|(delta, scalar)| delta * scalar).sum(),
                );
                let new = blend.remaining(&old).into_iter().map(|delta| round(delta) as i64);
                rows.push(tidy_row(numbers.iter().copied().zip(new).collect()));
            }
            to_default.push(moves);
            remaining.tables.push(rows);
        }
        Ok(Deltas { to_default, remaining })
    }
}

/// What becomes of a list of regions.
#[derive(Default)]
pub(super) struct Blend {
    /// The influence of each old region at the new default.
    pub scalars: Vec<f64>,
    pub regions: Set<Region>,
    /// An old region, a new one, and how much of the old one's delta the new one takes.
    shares: Vec<(usize, usize, f64)>,
}

impl Blend {
    /// The deltas for the new regions, from those for the old.
    pub fn remaining(&self, old: &[f64]) -> Vec<f64> {
        let mut new = vec![0.0; self.regions.len()];
        for &(from, to, weight) in &self.shares {
            new[to] += weight * old.get(from).unwrap_or(&0.0);
        }
        new
    }
}

impl Deltas {
    /// How far an item moves on the way to the new default. A missing one stays.
    pub fn at(&self, index: i64) -> f64 {
        let table = self.to_default.get(index as usize >> 16);
        table.and_then(|items| items.get(index as usize & 0xFFFF)).copied().unwrap_or(0.0)
    }

    /// Like [`at`](Self::at), for an entry of an index map.
    pub fn mapped(&self, map: &Value, index: i64) -> f64 {
        self.at(mapped_index(map, index))
    }

    /// Moves `field` as the table at `device` says, and removes that if nothing more varies.
    pub fn apply_device(&self, record: &mut Record, field: &str, device: &str) {
        if let Some(index) = record.get(device).record().and_then(device_index) {
            record.set(field, record.integer(field) + round(self.at(index)) as i64);
            if self.remaining.row(index).is_empty() {
                record.take(device);
            }
        }
    }
}
