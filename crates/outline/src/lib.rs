//! Geometry on punchcut's glyphs.

mod decompose;
mod direction;
mod matching;
mod overlap;
mod path;
mod quadratic;
mod segment;

pub use decompose::{decompose, placed};
pub use direction::{reverse, start_on_curve};
pub use matching::{Mismatch, is_matched, match_segments};
pub use overlap::{Direction, remove_overlaps};
pub use path::{bounds, to_path};
pub use quadratic::to_quadratic;
pub use segment::{Segment, segments, tidy};
