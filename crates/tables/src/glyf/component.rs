//! The components of a composite glyph.

use punchcut_model::Result;

use crate::bytes::{Put, Reader};

pub const ROUND_TO_GRID: u16 = 0x0004;
pub const USE_MY_METRICS: u16 = 0x0200;
pub(super) const OVERLAPS: u16 = 0x0400;
pub(super) const SCALED_OFFSET: u16 = 0x0800;
/// The flags that say what the component means, and not how it is stored.
const KEPT_FLAGS: u16 = 0x1E14;

const ARE_WORDS: u16 = 0x0001;
const ARE_OFFSETS: u16 = 0x0002;
const HAS_SCALE: u16 = 0x0008;
const MORE_COMPONENTS: u16 = 0x0020;
const HAS_X_AND_Y_SCALE: u16 = 0x0040;
const HAS_MATRIX: u16 = 0x0080;
const HAS_INSTRUCTIONS: u16 = 0x0100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Offset([i16; 2]),
    /// A point of the components before, and the point of this one that lies on it.
    Points([u16; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Component {
    pub glyph: u16,
    pub flags: u16,
    pub placement: Placement,
    /// The factors xx, xy, yx and yy, with 14 bits after the point.
    pub matrix: Option<[i16; 4]>,
}

impl Component {
    /// The components, and whether instructions follow them.
    pub(crate) fn read_all(reader: &mut Reader<'_>) -> Result<(Vec<Self>, bool)> {
        let (mut all, mut has_instructions) = (Vec::new(), false);
        loop {
            let [flags, glyph] = reader.words()?;
            let size = 1 + usize::from(flags & ARE_WORDS);
            let placement = match flags & ARE_OFFSETS {
                0 => Placement::Points([reader.uint(size)? as u16, reader.uint(size)? as u16]),
                _ => Placement::Offset([reader.int(size)? as i16, reader.int(size)? as i16]),
            };
            let matrix = if flags & HAS_SCALE != 0 {
                Some(reader.words().map(|[scale]| [scale, 0, 0, scale])?)
            } else if flags & HAS_X_AND_Y_SCALE != 0 {
                Some(reader.words().map(|[x, y]| [x, 0, 0, y])?)
            } else {
                (flags & HAS_MATRIX != 0).then(|| reader.words()).transpose()?
            };
            let matrix = matrix.map(|matrix| matrix.map(u16::cast_signed));
            all.push(Self { glyph, flags: flags & KEPT_FLAGS, placement, matrix });
            has_instructions |= flags & HAS_INSTRUCTIONS != 0;
            if flags & MORE_COMPONENTS == 0 {
                return Ok((all, has_instructions));
            }
        }
    }

    /// The one, two or four factors that the matrix needs.
    pub(crate) fn factors(&self) -> Vec<i16> {
        match self.matrix {
            None => Vec::new(),
            Some([xx, 0, 0, yy]) if xx == yy => vec![xx],
            Some([xx, 0, 0, yy]) => vec![xx, yy],
            Some(matrix) => matrix.into(),
        }
    }

    pub(super) fn write_all(all: &[Self], has_instructions: bool, out: &mut Vec<u8>) {
        let last_flag = if has_instructions { HAS_INSTRUCTIONS } else { 0 };
        for (index, component) in all.iter().enumerate() {
            let (numbers, mut flags, in_byte) = match component.placement {
                Placement::Offset(offset) => (offset.map(i64::from), ARE_OFFSETS, -128..128),
                Placement::Points(points) => (points.map(i64::from), 0, 0..256),
            };
            let (are_words, factors) =
                (!numbers.iter().all(|n| in_byte.contains(n)), component.factors());
            flags |= component.flags & KEPT_FLAGS | if are_words { ARE_WORDS } else { 0 };
            flags |= [0, HAS_SCALE, HAS_X_AND_Y_SCALE, 0, HAS_MATRIX][factors.len()];
            flags |= if index + 1 < all.len() { MORE_COMPONENTS } else { last_flag };
            out.words([flags, component.glyph]);
            numbers.iter().for_each(|&number| out.int(number, 1 + usize::from(are_words)));
            factors.iter().for_each(|&factor| out.i16(factor));
        }
    }
}
