//! The parameters that change the font that Glyphs exports, and that punchcut does not carry out.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Value};

use crate::document::ParameterHolder;
use crate::value;

/// These change the font unless they are off or empty.
const WHEN_ON: &[&str] = &[
    "Add missing symbol glyphs",
    "Autohint",
    "Color Layers to COLR",
    "Color Layers to SVG",
    "Color Palette for CPAL",
    "Color Palette for SVG",
    "Compatible name Table",
    "CVT Table",
    "Decompose Brace Layers",
    "Disable Masters",
    "Export kern Table",
    "Export Mac Name Table Entries",
    "Export morx Table",
    "fpgm Table Assembly",
    "Ignore Vertical Hints",
    "Import Font",
    "Import Master",
    "InterpolationWeightY",
    "Local Interpolation",
    "localizedCopyright",
    "localizedDesigner",
    "localizedFamilyName",
    "localizedStyleMapFamilyName",
    "localizedStyleName",
    "Make morx table",
    "Optical Size",
    "Point To Component",
    "prep Table Assembly",
    "Remove post names for webfonts",
    "ROS",
    "Scale to UPM",
    "TTFOvershootSuppressionBelowPPM",
    "TTFStems",
    "TTFZones",
    "Update Features",
    "Variable Font Family Name",
    "Variable Font File Name",
    "variableFamilyName",
    "variableFileName",
    "variationsPostScriptNamePrefix",
    "Webfont Only",
    "Write Kern Table",
];

/// These change the font when they are off.
const WHEN_OFF: &[&str] = &[
    "Export COLR Table",
    "Export OpenType Features",
    "Export PostScript Hints",
    "Export sbix Table",
    "Export SVG Table",
    "Export vmtx Table",
    "Remove Overlap",
];

/// Entries of Font Info > General, which a file keeps apart from the parameters.
const PROPERTIES: &[&str] = &["variationsPostScriptNamePrefix"];

pub fn warn_of_unbuilt(holder: ParameterHolder<'_>, file: Option<&Path>, warnings: &Diagnostics) {
    for (name, stated) in holder.parameters() {
        let is_off = match stated {
            Value::Array(items) => items.is_empty(),
            _ => value::number(stated) == Some(0.0) || stated.as_str() == Some(""),
        };
        let unbuilt = if is_off { WHEN_OFF } else { WHEN_ON };
        if unbuilt.contains(&name) {
            warnings.push(not_carried_out(name, file));
        }
    }
    for name in PROPERTIES {
        if holder.property(name).is_some_and(|text| !text.is_empty()) {
            warnings.push(not_carried_out(name, file));
        }
    }
}

fn not_carried_out(name: &str, file: Option<&Path>) -> Diagnostic {
    let message = format!("the parameter '{name}' is not carried out");
    let mut warning = Diagnostic::warning("parameter-not-built", message);
    warning.place.file = file.map(Path::to_owned);
    warning.help("the font differs in this from the one that Glyphs exports")
}
