//! Single files of a source, for callers that arrange the files themselves.
//!
//! Each writer takes the earlier bytes of the file, if there are any, and changes only what differs.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Family, Result, Value};

use punchcut_glyphs as glyphs;
use punchcut_xml::plist;
use punchcut_xml::{self as xml, Element, Node, Style, Writer};

pub use punchcut_ufo::designspace::{
    read_document as read_designspace, write_document as write_designspace,
};
pub use punchcut_ufo::documents::*;

fn plist_content(root: Element<'_>) -> Option<Value> {
    plist::content(root).filter(|_| root.expect("plist")).map(plist::value)
}

pub fn read_plist(bytes: Vec<u8>, file: &Path, warnings: &Diagnostics) -> Result<Value> {
    xml::read(bytes, file, warnings, plist_content)?
        .ok_or_else(|| Diagnostic::error("the property list is empty").file(file).into())
}

pub fn write_plist(
    value: &Value,
    earlier: Option<Vec<u8>>,
    file: &Path,
    warnings: &Diagnostics,
) -> Result<Vec<u8>> {
    let read = |root: Element<'_>| {
        Node::plist((&plist_content(root).unwrap_or(Value::Array(Vec::new()))).into())
    };
    let style = &Style::default();
    let writer = Writer { file, read: &read, classify: |_, _| None, style, warnings };
    writer.write(earlier, &Node::plist(value.into()))
}

/// The family as UFOs can hold it.
pub fn as_ufos(family: &Family, warnings: &Diagnostics) -> Result<Family> {
    Ok(glyphs::to_ufos(family, warnings)?.unwrap_or_else(|| family.clone()))
}
