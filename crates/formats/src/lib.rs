//! Opens, saves and converts a source by its extension, and turns a compiled font into a source.

mod compiled;
mod convert;
pub mod documents;
pub mod includes;
mod open;
pub mod revisions;
mod save;

pub use compiled::open_to_measure;
pub use convert::{convert, read_text};
pub use open::{
    FONT_EXTENSIONS, SOURCE_EXTENSIONS, open, open_available, open_in, open_to_build, reopen_in,
};
pub use punchcut_glyphs::{apply_instance_parameters, resolve};
pub use punchcut_ufo::designspace::MissingMasters;
pub use save::{SaveOptions, save, save_as, save_font, save_in};
