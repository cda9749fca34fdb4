//! Geometry on punchcut's glyphs.

pub mod anchors;
mod arrange;
mod corners;
mod decompose;
mod direction;
mod matching;
mod measure;
mod overlap;
mod path;
mod pen;
mod quadratic;
mod segment;
mod stroke;
mod transform;

pub use arrange::{correct_direction, is_clockwise, set_start_point, sort_contours};
pub use corners::{
    ATTACHMENT_PREFIX, apply_attachments, erase_open_corners, store_attachments, take_attachments,
};
pub use decompose::{decompose, placed};
pub use direction::{reverse, start_on_curve};
pub use matching::{Mismatch, is_matched, match_segments};
pub use measure::{FillRule, Margin, Shape};
pub use overlap::{Direction, remove_overlaps};
pub use path::{bounds, to_path};
pub use pen::{Draw, GlyphPen, Pen, PointPen};
pub use quadratic::to_quadratic;
pub use segment::{Segment, segments, tidy};
pub use stroke::stroke;
pub use transform::{Transform, about, rotation, skew};
