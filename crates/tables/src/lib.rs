//! Binary font codecs.

mod bytes;
pub mod cff;
pub mod instructions;
pub mod woff;
