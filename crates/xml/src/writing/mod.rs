//! Writing XML, by patching the text that was read wherever there is one.

mod node;
mod number;
mod patch;
mod style;
mod write;

use crate::{Document, Element};

pub use node::{Node, Scalar};
pub use patch::Classify;
pub use style::Style;
pub use write::Writer;
