//! [Glyphs](https://github.com/schriftgestalt/GlyphsSDK/tree/Glyphs3/GlyphsFileFormat) files and
//! packages, in formats 2, 3 and 4.
//!
//! A `document` is the stored text with an index. It is seen in two ways: `open` shows it as a
//! family to edit, and `lower` resolves it to a plain one to build. Edits reach both the disk and
//! the build by one way, `save`, which patches the text.

mod customize;
mod design;
mod document;
mod export;
mod features;
mod keys;
mod lower;
mod open;
mod plist;
mod settings;
mod value;

use std::borrow::Cow;

use punchcut_model::{Diagnostics, Family, Result};

pub use customize::apply_instance_parameters;
pub use open::read;

use open::Opened;

/// The family with all that only Glyphs has worked out: intermediate, alternate and colour layers,
/// smart components, inherited anchors, tokens and parameters. Any other family is returned as it is.
pub fn resolve<'a>(family: &'a Family, warnings: &Diagnostics) -> Result<Cow<'a, Family>> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(Cow::Borrowed(family)) };
    lower::lower(&opened.document, warnings).map(Cow::Owned)
}

/// The family as UFOs can hold it, if it was read from a Glyphs source.
pub(crate) fn to_ufos(family: &Family, warnings: &Diagnostics) -> Result<Option<Family>> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(None) };
    export::to_ufos(opened.document.clone(), warnings).map(Some)
}
