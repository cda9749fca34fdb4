//! Geometry on punchcut's glyphs.

mod corners;
mod decompose;
mod direction;
mod matching;
mod overlap;
mod path;
mod quadratic;
mod segment;
mod stroke;

pub use corners::{apply_attachments, erase_open_corners, store_attachments};
pub use decompose::{decompose, placed};
pub use direction::{reverse, start_on_curve};
pub use matching::{Mismatch, is_matched, match_segments};
pub use overlap::{Direction, remove_overlaps};
pub use path::{bounds, to_path};
pub use quadratic::to_quadratic;
pub use segment::{Segment, segments, tidy};
pub use stroke::stroke;
