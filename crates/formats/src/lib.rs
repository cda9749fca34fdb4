//! UFO, designspace and Glyphs sources to and from the model.

pub mod storage;
pub mod text;

mod align;
pub mod designspace;
pub mod file_names;
mod open;
mod plist;
mod save;
pub mod ufo;
mod xml;

pub use open::{MissingMasters, open, open_available, open_in};
pub use save::{SaveOptions, save, save_as, save_font, save_in};
