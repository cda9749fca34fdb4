//! Operations on whole glyphs, fonts and families.

pub mod categories;
pub mod check;
pub mod colour;
pub mod compare;
pub mod edit;
mod exporting;
pub mod face;
mod feature_code;
pub mod glyph;
pub mod glyph_set;
pub mod identifiers;
pub mod kern;
pub mod layers;
pub mod measure;
mod missing;
pub mod page;
pub mod proof;
pub mod quadratic;
mod references;
mod selection;
pub mod unicodes;
mod winding;
mod wording;

pub use exporting::copy_export_flag;
pub use missing::warn_of_missing_glyphs;
pub use selection::Selection;
pub use winding::correct_direction;
pub use wording::listed;
