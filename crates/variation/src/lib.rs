//! Variation models, glyph arithmetic and instances for punchcut.

mod model;
mod region;

pub use model::VariationModel;
pub use region::{Region, Tent};
