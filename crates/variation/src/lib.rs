//! Variation models, glyph arithmetic and instances for punchcut.

mod model;
mod overlay;
mod region;
mod split;
mod style_names;

pub use model::VariationModel;
pub use overlay::{Bounds, Conditional, overlay};
pub use region::{Region, Tent};
pub use split::{Extent, VariablePart, interpolable_parts, variable_parts};
pub use style_names::{localised, with_names};
