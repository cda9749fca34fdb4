//! UFO, designspace and Glyphs sources to and from the model.

pub mod storage;

mod align;
mod binary;
mod convert;
pub mod designspace;
pub mod documents;
pub mod file_names;
pub mod glyphs;
mod open;
mod plist;
pub mod revisions;
mod save;
pub mod ufo;
mod xml;

pub use convert::convert;
pub use glyphs::{apply_instance_parameters, resolve};
pub use open::{
    FONT_EXTENSIONS, MissingMasters, SOURCE_EXTENSIONS, open, open_available, open_in, reopen_in,
};
pub use punchcut_xml::text;
pub use save::{SaveOptions, save, save_as, save_font, save_in};
