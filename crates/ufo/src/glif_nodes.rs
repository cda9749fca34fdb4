//! The XML of a glyph.

use kurbo::Affine;
use punchcut_model::{Anchor, Component, Contour, Glyph, Guideline, Image, Name, Point, PointKind};

use super::glif::{self, TRANSFORM};
use punchcut_xml::{Element, Node, Scalar};

/// The class of the contours that stand for anchors in GLIF 1.
const ANCHOR_CONTOUR: &str = "anchor contour";

pub fn classify(parent: Element<'_>, child: Element<'_>) -> Option<Name> {
    let is_anchor = parent.name() == "outline"
        && glif::anchor_point(child).is_some()
        && glif::is_format_1(parent.document().root());
    is_anchor.then(|| ANCHOR_CONTOUR.into())
}

/// What `glyph` has that GLIF 1 has no place for, if anything.
pub fn beyond_format_1(glyph: &Glyph) -> Option<&'static str> {
    let mut points = glyph.contours.iter().flat_map(|contour| &contour.points);
    let has_identifiers = points.any(|point| point.identifier().is_some())
        || glyph.contours.iter().any(|contour| contour.identifier.is_some())
        || glyph.components.iter().any(|component| component.identifier.is_some())
        || glyph.anchors.iter().any(|anchor| anchor.identifier.is_some());
    let is_named_dot = |contour: &Contour| {
        contour.is_open() && matches!(&contour.points[..], [point] if point.name().is_some())
    };
    [
        (!glyph.guidelines.is_empty(), "guidelines"),
        (glyph.image.is_some(), "an image"),
        (has_identifiers, "identifiers"),
        (glyph.anchors.iter().any(|anchor| anchor.color.is_some()), "anchor colours"),
        (glyph.contours.iter().any(is_named_dot), "a contour of one named point"),
    ]
    .into_iter()
    .find_map(|(is_present, what)| is_present.then_some(what))
}

/// `glyph` under `name`, in GLIF 1 or else 2.
pub fn glyph(glyph: &Glyph, name: &Name, is_format_1: bool) -> Node {
    let identified = |node: Node, identifier: Option<&Name>| {
        node.set("identifier", identifier.filter(|_| !is_format_1))
    };
    let contour = |contour: &Contour| {
        let points = contour.points.iter().map(|each| identified(point(each), each.identifier()));
        identified(Node::new("contour").with(points), contour.identifier.as_ref())
    };
    let component = |each: &Component| {
        let node = transformed(Node::new("component").set("base", &each.base), each.transform);
        identified(node, each.identifier.as_ref())
    };
    let advance = Node::optional("advance")
        .set("width", Scalar::Defaulted(glyph.width, 0.0))
        .set("height", Scalar::Defaulted(glyph.height, 0.0));
    let unicodes =
        glyph.unicodes.iter().map(|&code| Node::new("unicode").set("hex", Scalar::CodePoint(code)));
    let mut root = Node::new("glyph")
        .set("name", name)
        .set("format", if is_format_1 { "1" } else { "2" })
        .with([advance])
        .with(unicodes)
        .with(glyph.note.as_ref().map(|note| Node::text("note", note)));
    let mut outline = Node::optional("outline")
        .with(glyph.contours.iter().map(contour))
        .with(glyph.components.iter().map(component));
    if is_format_1 {
        outline = outline.with(glyph.anchors.iter().map(anchor_contour));
    } else {
        root = root
            .with(glyph.image.as_deref().map(image))
            .with(glyph.guidelines.iter().map(guideline))
            .with(glyph.anchors.iter().map(anchor));
    }
    root.with([outline]).with(Node::lib(&glyph.lib))
}

fn point(point: &Point) -> Node {
    let kind = match point.kind {
        PointKind::Move => Some("move"),
        PointKind::Line => Some("line"),
        PointKind::Curve => Some("curve"),
        PointKind::QCurve => Some("qcurve"),
        PointKind::OffCurve => None,
    };
    Node::new("point")
        .set("x", point.x)
        .set("y", point.y)
        .set("type", kind)
        .set("smooth", (point.smooth && point.is_on_curve()).then_some("yes"))
        .set("name", point.name())
}

fn transformed(node: Node, transform: Affine) -> Node {
    let values = transform.as_coeffs().into_iter().zip(Affine::IDENTITY.as_coeffs());
    let attributes = TRANSFORM.into_iter().zip(values);
    attributes.fold(node, |node, (name, (value, default))| {
        node.set(name, Scalar::Defaulted(value, default))
    })
}

fn anchor(anchor: &Anchor) -> Node {
    Node::new("anchor")
        .set("x", anchor.x)
        .set("y", anchor.y)
        .set("name", Some(&anchor.name).filter(|name| !name.is_empty()))
        .set("color", anchor.color.as_ref())
        .set("identifier", anchor.identifier.as_ref())
}

fn anchor_contour(anchor: &Anchor) -> Node {
    let mut dot = Point::new(anchor.x, anchor.y, PointKind::Move);
    dot.set_name(Some(anchor.name.clone()));
    Node::new("contour").class(ANCHOR_CONTOUR).with([point(&dot)])
}

fn guideline(guideline: &Guideline) -> Node {
    Node::new("guideline")
        .set("x", guideline.x)
        .set("y", guideline.y)
        .set("angle", guideline.angle)
        .set("name", guideline.name.as_ref())
        .set("color", guideline.color.as_ref())
        .set("identifier", guideline.identifier.as_ref())
}

fn image(image: &Image) -> Node {
    let node = Node::new("image").set("fileName", &image.file_name);
    transformed(node, image.transform).set("color", image.color.as_ref())
}
