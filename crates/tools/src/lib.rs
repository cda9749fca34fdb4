//! Operations on whole glyphs, fonts and families.

pub mod edit;
mod feature_names;
pub mod glyph;
pub mod glyph_set;
pub mod identifiers;
pub mod layers;
pub mod quadratic;
mod references;
mod selection;
pub mod unicodes;

pub use selection::Selection;
