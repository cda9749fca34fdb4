//! Operations on whole glyphs, fonts and families.

pub mod categories;
pub mod check;
pub mod colour;
pub mod edit;
mod feature_names;
pub mod glyph;
pub mod glyph_set;
pub mod identifiers;
pub mod kern;
pub mod layers;
pub mod measure;
pub mod page;
pub mod proof;
pub mod quadratic;
mod references;
mod selection;
pub mod unicodes;

pub use selection::Selection;
