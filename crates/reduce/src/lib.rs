//! A compiled font in, a smaller one out: subsetting, instancing and limiting axes.

mod instancer;

pub use crate::instancer::{
    NamedInstance, VariationAxis, axes, instantiate, name_as, named_instances,
};
