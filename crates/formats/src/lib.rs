//! UFO, designspace and Glyphs sources to and from the model.

pub mod storage;
pub mod text;

pub mod designspace;
mod open;
mod plist;
pub mod ufo;
mod xml;

pub use open::{MissingMasters, open, open_available, open_in};
