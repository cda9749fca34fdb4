//! The parameters that change the font that Glyphs exports, and that punchcut does not carry out.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Value};

use crate::document::ParameterHolder;
use crate::value;

/// These change the font unless they are off or empty.
const WHEN_ON: [&str; 28] = [
    "Autohint",
    "Color Layers to COLR",
    "Color Layers to SVG",
    "Color Palette for CPAL",
    "Color Palette for SVG",
    "Compatible name Table",
    "CVT Table",
    "Disable Masters",
    "Export kern Table",
    "Export Mac Name Table Entries",
    "Export morx Table",
    "fpgm Table Assembly",
    "Import Font",
    "Import Master",
    "InterpolationWeightY",
    "Local Interpolation",
    "Make morx table",
    "Optical Size",
    "Point To Component",
    "prep Table Assembly",
    "Remove post names for webfonts",
    "ROS",
    "Scale to UPM",
    "TTFStems",
    "TTFZones",
    "Update Features",
    "Webfont Only",
    "Write Kern Table",
];

/// These change the font when they are off.
const WHEN_OFF: [&str; 6] = [
    "Export COLR Table",
    "Export OpenType Features",
    "Export PostScript Hints",
    "Export sbix Table",
    "Export SVG Table",
    "Export vmtx Table",
];

pub fn warn_of_unbuilt(holder: ParameterHolder<'_>, file: Option<&Path>, warnings: &Diagnostics) {
    for (name, stated) in holder.parameters() {
        let is_off = match stated {
            Value::Array(items) => items.is_empty(),
            _ => value::number(stated) == Some(0.0) || stated.as_str() == Some(""),
        };
        let unbuilt = if is_off { &WHEN_OFF[..] } else { &WHEN_ON[..] };
        if unbuilt.contains(&name) {
            let message = format!("the parameter '{name}' is not carried out");
            let mut warning = Diagnostic::warning("parameter-not-built", message);
            warning.place.file = file.map(Path::to_owned);
            warnings
                .push(warning.help("the font differs in this from the one that Glyphs exports"));
        }
    }
}
