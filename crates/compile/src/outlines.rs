//! What the TrueType and PostScript stages hand on to the tables that are made after them.

use crate::binary::Table;

/// The box around a glyph's ink, in font units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub x_min: i16,
    pub y_min: i16,
    pub x_max: i16,
    pub y_max: i16,
}

/// What an outline format gives the other tables.
pub(crate) struct Outlines {
    /// Its own tables, and `maxp`.
    pub tables: Vec<Table>,
    /// For each glyph, the box around its ink, if it has any.
    pub bounds: Vec<Option<Bounds>>,
    /// Whether `loca` has 32-bit offsets.
    pub long_offsets: bool,
}
