//! Aids to kerning.

mod fit;
mod strings;

pub use fit::Fit;
pub use strings::kern_strings;
pub(crate) use strings::{Sample, samples};
