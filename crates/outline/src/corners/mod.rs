//! The Glyphs way of drawing corners: open corners, and corner and cap components.

mod attach;
mod cap;
mod crossing;
mod fit;
mod open;

pub use attach::{ATTACHMENT_PREFIX, apply_attachments, store_attachments, take_attachments};
pub use open::erase_open_corners;

/// In a glyph's lib: its open corners went before its corner components were put in.
const ERASED: &str = "com.schriftgestaltung.Glyphs.openCornersErased";
