//! GLIF files and the contents of older UFOs, one at a time.

mod strict_glif;
mod strict_info;

use std::path::Path;

use punchcut_model::{Diagnostics, Dict, Glyph, Groups, Kerning, Map, Name, Result};

use super::{UfoVersion, glif, glif_nodes, legacy_groups, legacy_info, validity};
use punchcut_xml::{self as xml, Element, Style, Writer};

pub use strict_info::info_problem;

fn self_named(root: Element<'_>) -> Glyph {
    glif::glyph(root, root.get_name("name").unwrap_or_default())
}

/// The glyph in a GLIF file, under the name that the file gives it.
pub fn read_glif(bytes: Vec<u8>, file: &Path, warnings: &Diagnostics) -> Result<Glyph> {
    read_glif_file(bytes, file, false, warnings).map(|glif| glif.glyph)
}

/// A GLIF file's glyph, and what the file says that the model does not keep.
#[non_exhaustive]
pub struct Glif {
    /// The glyph, under the name that the file gives it.
    pub glyph: Glyph,
    /// The major and minor format. A file that names none has format 1.
    pub format: (f64, f64),
    /// Whether there is an `<advance>`, which may be one of 0.
    pub has_advance: bool,
}

/// Reads a GLIF file. With `is_strict`, all that the specification forbids is a fault.
pub fn read_glif_file(
    bytes: Vec<u8>,
    file: &Path,
    is_strict: bool,
    warnings: &Diagnostics,
) -> Result<Glif> {
    xml::read(bytes, file, warnings, |root| {
        let glyph = self_named(root);
        if is_strict && root.name() == "glyph" {
            strict_glif::check(root, &glyph);
        }
        let major = root.get_number("format").unwrap_or(1.0);
        let format = (major, root.get_number("formatMinor").unwrap_or(0.0));
        Glif { glyph, format, has_advance: root.child("advance").is_some() }
    })
}

/// What is wrong with the colour of `owner`, if anything.
pub fn colour_problem(owner: &str, colour: &str) -> Option<String> {
    validity::colour(owner, Some(colour))
}

/// The bytes of a GLIF file for `glyph`.
pub fn write_glif(
    glyph: &Glyph,
    is_format_1: bool,
    earlier: Option<Vec<u8>>,
    file: &Path,
    warnings: &Diagnostics,
) -> Result<Vec<u8>> {
    let read = |root: Element<'_>| {
        let glyph = self_named(root);
        glif_nodes::glyph(&glyph, &glyph.name, glif::is_format_1(root))
    };
    let style = &Style::default();
    let writer = Writer { file, read: &read, classify: glif_nodes::classify, style, warnings };
    writer.write(earlier, &glif_nodes::glyph(glyph, &glyph.name, is_format_1))
}

/// Font info of `version` as UFO 3 has it.
pub fn upgrade_info(info: Dict, version: UfoVersion) -> Dict {
    info.into_iter().filter_map(|(key, value)| legacy_info::upgrade(version, &key, value)).collect()
}

/// Font info of UFO 3 as `version` has it.
pub fn downgrade_info(info: &Dict, version: UfoVersion) -> Dict {
    info.iter().filter_map(|(key, value)| legacy_info::downgrade(version, key, value)).collect()
}

/// Copies each kerned group of UFO 1 or 2 to a UFO 3 name. Returns the old names by new name.
pub fn upgrade_groups(
    groups: &mut Groups,
    kerning: &mut Kerning,
    is_glyph: impl Fn(&str) -> bool,
) -> Map<Name, Name> {
    legacy_groups::upgrade(groups, kerning, is_glyph)
}
