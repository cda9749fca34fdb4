//! Binary font codecs.

mod bytes;
pub mod cff;
pub mod woff;
//! Binary font codecs for punchcut.

pub mod instructions;
