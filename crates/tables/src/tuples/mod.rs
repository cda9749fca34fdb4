//! The [tuple variation store](https://learn.microsoft.com/typography/opentype/spec/otvarcommonformats)
//! of `gvar` and `cvar`.

pub mod iup;
mod packed;
mod read;
mod write;

pub use self::packed::{ALL_POINTS, pack_deltas, pack_points};
pub(crate) use self::read::read_store;
pub use self::write::{write_cvar, write_gvar};

const SHARED_POINTS: u16 = 0x8000;
const EMBEDDED_PEAK: u16 = 0x8000;
const INTERMEDIATE: u16 = 0x4000;
const PRIVATE_POINTS: u16 = 0x2000;
const MAX_TUPLES: usize = 0x0FFF;

/// For each axis, where an influence starts, peaks and ends, with 14 bits after the point.
pub type Region = Vec<[i16; 3]>;

/// The start and end that go without saying.
pub(crate) fn plain_tent(peak: i16) -> [i16; 3] {
    [peak.min(0), peak, peak.max(0)]
}

/// What moves in one region.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuple {
    pub region: Region,
    /// Point numbers in rising order, each with its x and y. A control value has only the first.
    pub deltas: Vec<(u16, [i16; 2])>,
}

#[derive(Clone, Debug)]
pub struct PackedTuple {
    pub region: Region,
    pub points: Vec<u8>,
    pub deltas: Vec<u8>,
}

/// How many points there are to move, and how many deltas each has.
#[derive(Clone, Copy)]
pub struct Subject {
    pub points: usize,
    pub dimensions: usize,
}

impl Subject {
    /// Leaves out the tuples that list no point, which the format cannot say.
    pub fn pack(self, tuples: &[Tuple]) -> Vec<PackedTuple> {
        let pack = |tuple: &Tuple| {
            let points = match tuple.deltas.len() == self.points {
                true => ALL_POINTS.into(),
                false => pack_points(&tuple.deltas.iter().map(|delta| delta.0).collect::<Vec<_>>()),
            };
            let mut deltas = Vec::with_capacity(3 * tuple.deltas.len());
            for axis in 0..self.dimensions {
                pack_deltas(
                    &mut deltas,
                    &tuple.deltas.iter().map(|delta| delta.1[axis]).collect::<Vec<_>>(),
                );
            }
            PackedTuple { region: tuple.region.clone(), points, deltas }
        };
        tuples.iter().filter(|tuple| !tuple.deltas.is_empty()).map(pack).collect()
    }
}
