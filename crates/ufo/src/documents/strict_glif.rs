//! The faults that the [GLIF specification](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/)
//! names, and that the reader puts up with so that a source can be opened and put right.

use punchcut_model::{Glyph, Set};
use punchcut_xml::Element;

use crate::{glif, validity};

/// The elements that may be inside `parent`.
fn allowed_children(parent: &str, is_format_1: bool) -> &'static [&'static str] {
    match parent {
        "glyph" if is_format_1 => &["advance", "unicode", "note", "outline", "lib"],
        "glyph" => {
            &["advance", "unicode", "note", "outline", "lib", "image", "guideline", "anchor"]
        }
        "outline" => &["contour", "component"],
        "contour" => &["point"],
        _ => &[],
    }
}

fn allows_attribute(element: &str, attribute: &str, is_format_1: bool) -> bool {
    let is_transform = glif::TRANSFORM.contains(&attribute);
    match (element, attribute) {
        // fontTools passes over whatever else these have.
        ("glyph" | "advance" | "unicode" | "note" | "lib", _) => true,
        ("outline" | "image", "identifier") => false,
        (_, "identifier") => !is_format_1,
        ("point", "x" | "y" | "type" | "smooth" | "name")
        | ("anchor" | "guideline", "x" | "y" | "name" | "color")
        | ("guideline", "angle")
        | ("component", "base")
        | ("image", "fileName" | "color") => true,
        ("component" | "image", _) => is_transform,
        _ => false,
    }
}

/// Reports every fault of the file whose root is `root`, and which was read as `glyph`.
pub(super) fn check(root: Element<'_>, glyph: &Glyph) {
    if root.get("format").is_none() {
        root.fault("the glyph does not say which format it has");
    }
    if glyph.name.is_empty() {
        root.fault("the glyph has no name");
    }
    for name in ["advance", "outline", "note", "lib", "image"] {
        if let Some(second) = root.all(name).nth(1) {
            second.fault(format!("there is more than one <{name}>"));
        }
    }
    check_element(root, glif::is_format_1(root), &mut Set::default());
    // fontTools takes a guideline's missing x, y or angle as 0.
    let mut completed = glyph.clone();
    for line in &mut completed.guidelines {
        (line.x, line.y, line.angle) = (Some(0.0), Some(0.0), Some(0.0));
    }
    validity::glyph(&completed).into_iter().for_each(|problem| root.fault(problem));
    if glyph.guidelines.iter().filter_map(|line| line.angle).any(|a| !(0.0..=360.0).contains(&a)) {
        root.fault("the angle of a guideline must lie from 0 to 360");
    }
}

fn check_element(element: Element<'_>, is_format_1: bool, identifiers: &mut Set<String>) {
    let name = element.name();
    for (attribute, _) in element.raw_attributes() {
        if !allows_attribute(name, attribute, is_format_1) {
            element.fault(format!("<{name}> cannot have the attribute '{attribute}'"));
        }
    }
    if let Some(identifier) = element.get_string("identifier")
        && !identifiers.insert(identifier.clone())
    {
        element.fault(format!("the identifier {identifier:?} is used more than once"));
    }
    match name {
        "lib" | "note" => return,
        "glyph" | "outline" if element.raw_content().trim_start().starts_with(|c| c != '<') => {
            element.fault(format!("<{name}> cannot hold text"));
        }
        "contour" if !is_format_1 => check_end(element),
        "point" => check_smoothness(element),
        _ => {}
    }
    for child in element.children() {
        if allowed_children(name, is_format_1).contains(&child.name()) {
            check_element(child, is_format_1, identifiers);
        } else {
            child.fault(format!("<{name}> cannot hold <{}>", child.name()));
        }
    }
}

fn is_off_curve(point: Element<'_>) -> bool {
    point.get("type").is_none_or(|kind| kind == "offcurve")
}

/// GLIF 1 allowed control points that lead nowhere.
fn check_end(contour: Element<'_>) {
    let first = contour.child("point").and_then(|point| point.get("type"));
    if first.is_some_and(|kind| kind == "move")
        && contour.children().last().is_some_and(is_off_curve)
    {
        contour.fault("an open contour ends in an off-curve point");
    }
}

fn check_smoothness(point: Element<'_>) {
    match point.get("smooth").as_deref() {
        Some("yes") if is_off_curve(point) => point.fault("an off-curve point cannot be smooth"),
        None | Some("yes" | "no") => {}
        Some(other) => point.fault(format!("smooth is '{other}', and must be 'yes' or 'no'")),
    }
}
