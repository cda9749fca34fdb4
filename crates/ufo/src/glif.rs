//! Reads [GLIF](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/) 1 and 2.

use std::path::Path;

use kurbo::Affine;
use punchcut_model::{
    Anchor, Component, Contour, Diagnostic, Diagnostics, Glyph, Guideline, Image, Name, Point,
    PointKind, Result,
};

use punchcut_xml::plist;
use punchcut_xml::{Document, Element, parse_number};

/// The attributes of a transform, in the order of its coefficients.
pub(super) const TRANSFORM: [&str; 6] =
    ["xScale", "xyScale", "yxScale", "yScale", "xOffset", "yOffset"];

/// The glyph that a layer lists as `name`, whatever the file itself calls it.
pub(super) fn read(
    bytes: Vec<u8>,
    file: &Path,
    name: &Name,
    warnings: &Diagnostics,
) -> Result<Glyph> {
    let document = Document::parse(bytes, file)?;
    let glyph = glyph(document.root(), name.clone());
    document.finish(warnings, |report| report.file(file).glyph(name.clone())).map(|()| glyph)
}

pub fn is_format_1(root: Element<'_>) -> bool {
    root.get_number("format") == Some(1.0)
}

pub fn glyph(root: Element<'_>, name: Name) -> Glyph {
    let mut glyph = Glyph::new(name);
    if !root.expect("glyph") {
        return glyph;
    }
    glyph.anchors.reserve_exact(root.all("anchor").count());
    for element in root.children() {
        match element.name() {
            "advance" => {
                glyph.width = element.get_number("width").unwrap_or(0.0);
                glyph.height = element.get_number("height").unwrap_or(0.0);
            }
            "unicode" => glyph.unicodes.push(code_point(element, &element.require("hex"))),
            "outline" => outline(element, is_format_1(root), &mut glyph),
            "anchor" => glyph.anchors.push(anchor(element)),
            "guideline" => glyph.guidelines.push(guideline(element)),
            "image" => glyph.image = Some(Box::new(image(element))),
            "note" => glyph.note = note(&element.text()),
            "lib" => glyph.lib = plist::top_dict(element),
            _ => {}
        }
    }
    if glyph.unicodes.len() > 1 {
        let distinct: punchcut_model::Set<_> = glyph.unicodes.drain(..).collect();
        glyph.unicodes.extend(distinct);
    }
    glyph
}

pub(crate) fn code_point(element: Element<'_>, hex: &str) -> u32 {
    let digits = hex.trim().trim_start_matches("0x").trim_start_matches("U+");
    u32::from_str_radix(digits, 16).unwrap_or_else(|_| {
        element.fault(format!("'{hex}' is not a hexadecimal code point"));
        0
    })
}

/// Editors indent notes with the XML, so space around lines means nothing.
fn note(text: &str) -> Option<String> {
    let lines: Vec<_> = text.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    (!text.is_empty()).then(|| lines.join("\n"))
}

fn outline(outline: Element<'_>, is_format_1: bool, glyph: &mut Glyph) {
    glyph.contours.reserve_exact(outline.all("contour").count());
    glyph.components.reserve_exact(outline.all("component").count());
    for element in outline.children() {
        match element.name() {
            "contour" => match anchor_point(element).filter(|_| is_format_1) {
                Some(point) => glyph.anchors.push(anchor(point)),
                None => glyph.contours.push(contour(element)),
            },
            "component" => {
                let mut component = Component::new(element.require("base"), transform(element));
                component.identifier = element.get_name("identifier");
                glyph.components.push(component);
            }
            _ => ignore(element),
        }
    }
}

/// GLIF 1 has no anchors, and writes each as a contour of one named `move` point.
pub(super) fn anchor_point(contour: Element<'_>) -> Option<Element<'_>> {
    if contour.descendant_count() != 1 {
        return None;
    }
    let point = contour.child("point")?;
    (point.get("type")? == "move" && point.get("name").is_some()).then_some(point)
}

fn ignore(element: Element<'_>) {
    let message = format!("<{}> is not part of an outline, and is not drawn", element.name());
    element.report(Diagnostic::warning("unknown-outline-element", message));
}

fn contour(element: Element<'_>) -> Contour {
    let mut contour = Contour::new(Vec::with_capacity(element.descendant_count()));
    contour.identifier = element.get_name("identifier");
    for child in element.children() {
        match child.name() {
            "point" => contour.points.push(point(child)),
            _ => ignore(child),
        }
    }
    // Control points that lead nowhere were allowed at the end of an open contour.
    while contour.is_open() && contour.points.pop_if(|point| !point.is_on_curve()).is_some() {}
    let mut previous = contour.points.last().map(|point| point.kind);
    for (index, point) in contour.points.iter().enumerate() {
        let problem = match (previous.replace(point.kind), point.kind) {
            (_, PointKind::Move) if index > 0 => "only the first point of a contour can be a move",
            (Some(PointKind::OffCurve), PointKind::Line) => "a line follows an off-curve point",
            _ => continue,
        };
        element.all("point").nth(index).unwrap_or(element).fault(problem);
        break;
    }
    contour
}

fn point(element: Element<'_>) -> Point {
    let mut point = Point::default();
    let (mut x, mut y) = (None, None);
    for (name, raw) in element.raw_attributes() {
        match name {
            "x" => x = parse_number(raw),
            "y" => y = parse_number(raw),
            "type" => point.kind = point_kind(element, raw),
            "smooth" => point.smooth = raw == "yes",
            "name" => point.set_name(element.get_name(name)),
            "identifier" => point.set_identifier(element.get_name(name)),
            _ => {}
        }
    }
    point.x = x.unwrap_or_else(|| element.require_number("x"));
    point.y = y.unwrap_or_else(|| element.require_number("y"));
    point
}

fn point_kind(element: Element<'_>, name: &str) -> PointKind {
    match name {
        "line" => PointKind::Line,
        "curve" => PointKind::Curve,
        "qcurve" => PointKind::QCurve,
        "move" => PointKind::Move,
        "offcurve" => PointKind::OffCurve,
        _ => {
            let fault = Diagnostic::error(format!("'{name}' is not a point type"));
            element.report(fault.help("use move, line, curve, qcurve or offcurve"));
            PointKind::Curve
        }
    }
}

fn transform(element: Element<'_>) -> Affine {
    let mut coefficients = Affine::IDENTITY.as_coeffs();
    for (name, raw) in element.raw_attributes().filter(|(_, raw)| !raw.is_empty()) {
        if let Some(index) = TRANSFORM.iter().position(|known| *known == name) {
            coefficients[index] = element.number(name, raw);
        }
    }
    Affine::new(coefficients)
}

fn anchor(element: Element<'_>) -> Anchor {
    let name = element.get_name("name").unwrap_or_default();
    let mut anchor = Anchor::new(name, element.require_number("x"), element.require_number("y"));
    anchor.color = element.get_name("color");
    anchor.identifier = element.get_name("identifier");
    anchor
}

fn guideline(element: Element<'_>) -> Guideline {
    let mut guideline = Guideline::default();
    [guideline.x, guideline.y, guideline.angle] =
        ["x", "y", "angle"].map(|n| element.get_number(n));
    [guideline.name, guideline.color, guideline.identifier] =
        ["name", "color", "identifier"].map(|name| element.get_name(name));
    guideline
}

fn image(element: Element<'_>) -> Image {
    let mut image = Image::default();
    image.file_name = element.get_string("fileName").unwrap_or_default();
    image.transform = transform(element);
    image.color = element.get_name("color");
    image
}
