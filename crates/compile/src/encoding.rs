//! Choices in how outlines are stored. The defaults suit nearly every font.

/// How outlines are stored, where a build departs from the usual.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Encoding {
    /// Do not reverse contours for TrueType.
    pub keeps_direction: bool,
    /// Fail on a cubic curve in TrueType, in place of converting it.
    pub refuses_cubics: bool,
    /// How far a quadratic curve may stray from the cubic, as a share of the em.
    pub conversion_error: Option<f64>,
    /// Leave out TrueType points that lie halfway between two off-curve points in every master.
    pub drops_implied_points: bool,
    /// Whether a composite takes its metrics from a component that has the same ones, where the
    /// source does not say. It usually does in static fonts only.
    pub lends_metrics: Option<bool>,
    /// Store in `gvar` even the deltas that a renderer could infer.
    pub stores_every_delta: bool,
    /// In a static font, round a CFF coordinate only if that moves it no further than this.
    pub cff_round_tolerance: Option<f64>,
    pub cff_packing: CffPacking,
    /// Write `CFF2` in a static font too.
    pub always_cff2: bool,
    /// Put a glyph without ink right after `.notdef`.
    pub empties_second_glyph: bool,
}

/// How small CFF charstrings are made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CffPacking {
    /// In a static font, one general operator for each segment of the source.
    Plain,
    /// The shortest operators.
    Compact,
    /// The shortest operators, with what repeats in subroutines.
    #[default]
    Subroutines,
}
