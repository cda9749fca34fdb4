//! A compiled font in, a smaller one out: subsetting, instancing and limiting axes.

mod features;
mod instancer;
mod names;
mod overlaps;
mod records;
mod split;
mod store;
mod subset;

pub use crate::features::drop_unused_lookups;
pub use crate::instancer::{
    AxisLimit, NamedInstance, VariationAxis, axes, instantiate, limit, name_as, named_instances,
    postscript_name,
};
pub use crate::overlaps::remove_overlaps;
pub use crate::split::{UnicodeRange, split};
pub use crate::subset::{Setting, SubsetOptions, SubsetRequest, subset};
