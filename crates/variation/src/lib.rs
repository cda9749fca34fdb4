//! Variation models, glyph arithmetic and instances for punchcut.

pub mod arithmetic;
mod axis_mappings;
mod classes;
mod compatibility;
mod instance;
mod model;
mod overlay;
mod region;
mod rules;
mod split;
mod style_names;

pub use arithmetic::{Factor, blend};
pub use axis_mappings::{AxisShifts, clamped};
pub use classes::{weight_class, width_class};
pub use compatibility::Compatibility;
pub use instance::{Includes, InstanceOptions, Instancer};
pub use model::VariationModel;
pub use overlay::{Bounds, Conditional, lies_within, overlay, shared_bounds};
pub use region::{Region, Tent};
pub use rules::{RuleLookups, block_regions, condition_bounds, substitutions_at};
pub use split::{Extent, VariablePart, interpolable_parts, variable_parts};
pub use style_names::{localised, with_names};
