//! Reads one layer of one glyph.

use std::ops::Range;

use kurbo::Affine;
use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::{
    Anchor, Attachment, AttachmentKind, Component, ComponentExtras, Contour, Glyph, Guideline,
    Name, Point, PointKind, Result, Value,
};
use punchcut_outline::ATTACHMENT_PREFIX;

use super::{Document, GlyphEntry, LayerEntry};
use crate::plist::{self, Fault, Kind, Node, Skip};
use crate::value::{Fields, dict_at};

/// The colour labels of Glyphs, by index.
pub const LABEL_COLORS: [&str; 12] = [
    "0.85,0.26,0.06,1",
    "0.99,0.62,0.11,1",
    "0.65,0.48,0.2,1",
    "0.97,1,0,1",
    "0.67,0.95,0.38,1",
    "0.04,0.57,0.04,1",
    "0,0.67,0.91,1",
    "0.18,0.16,0.78,1",
    "0.5,0.09,0.79,1",
    "0.98,0.36,0.67,1",
    "0.75,0.75,0.75,1",
    "0.25,0.25,0.25,1",
];

/// How much of a source to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// What a font is built from.
    Build,
    /// Guides, notes, user data, backgrounds and backup layers too.
    Everything,
}

impl Document {
    /// A drawing as it is stored. Its extras have only what belongs to the layer.
    pub fn drawing(&self, glyph: &GlyphEntry, layer: &LayerEntry, detail: Detail) -> Result<Glyph> {
        let kept = layer.kept.as_ref().filter(|_| detail == Detail::Build);
        if let Some(drawing) = kept.and_then(|kept| kept.get()) {
            return Ok(drawing.clone());
        }
        let drawing = self.read(glyph, layer, layer.span.clone(), detail, 600.0)?;
        kept.inspect(|kept| _ = kept.set(drawing.clone()));
        Ok(drawing)
    }

    pub fn background(&self, glyph: &GlyphEntry, layer: &LayerEntry) -> Result<Option<Glyph>> {
        let read = |span| self.read(glyph, layer, span, Detail::Everything, 0.0);
        layer.background.clone().map(read).transpose()
    }

    fn read(
        &self,
        entry: &GlyphEntry,
        layer: &LayerEntry,
        span: Range<usize>,
        detail: Detail,
        default_width: f64,
    ) -> Result<Glyph> {
        let text = &entry.file.text;
        let skip = |key: &str, depth| match (key, depth) {
            ("nodes", 2) | ("background" | "annotations", 0) => Skip::All,
            ("guides" | "guideLines", 0) if detail == Detail::Build => Skip::All,
            ("hints", 0) if !layer.has_attachments => Skip::All,
            ("userData", 0) if detail == Detail::Build && !layer.has_math_data => Skip::All,
            _ => Skip::Nothing,
        };
        let mut glyph = Glyph::new(entry.name.clone());
        glyph.width = default_width;
        plist::parse(text, span, skip)
            .and_then(|node| fill(&mut glyph, text, &node))
            .map_err(|fault| entry.file.error(fault).map(|f| self.place_layer(f, entry, layer)))?;
        Ok(glyph)
    }
}

fn fill(glyph: &mut Glyph, text: &str, layer: &Node<'_>) -> Result<(), Fault> {
    glyph.width = layer.optional_number("width")?.unwrap_or(glyph.width);
    glyph.height = layer.optional_number("vertWidth")?.unwrap_or(0.0);
    if let Some(origin) = layer.optional_number("vertOrigin")? {
        glyph.extras.get_or_insert_default().vertical_origin = Some(origin);
    }
    glyph.lib = layer.get("userData").map(Node::to_dict).unwrap_or_default();
    glyph.lib.shift_remove("PartSelection");
    let shapes = layer.list("shapes");
    for path in layer.list("paths").iter().chain(shapes.iter().filter(|shape| is_path(shape))) {
        glyph.contours.push(contour(text, path)?);
    }
    let references = shapes.iter().filter(|shape| shape.get("ref").is_some());
    for node in layer.list("components").iter().chain(references) {
        glyph.components.push(component(node)?);
    }
    for node in layer.list("anchors") {
        add_anchor(glyph, node)?;
    }
    for node in layer.list("guides").iter().chain(layer.list("guideLines")) {
        glyph.guidelines.push(guideline(&node.to_value()));
    }
    for hint in layer.list("hints") {
        add_attachment(glyph, hint, shapes)?;
    }
    Ok(())
}

pub fn is_path(shape: &Node<'_>) -> bool {
    shape.get("nodes").or(shape.get("closed")).is_some()
}

fn contour(text: &str, path: &Node<'_>) -> Result<Contour, Fault> {
    let mut points = match path.get("nodes") {
        None => Vec::new(),
        Some(nodes) => match plain_points(nodes.raw) {
            Some(points) => points,
            None => {
                let nodes = plist::parse(text, nodes.span(), |_, _| Skip::Nothing)?;
                nodes.items().iter().map(point).collect::<Result<_, _>>()?
            }
        },
    };
    match (path.flag("closed").unwrap_or(true), points.first_mut()) {
        (_, None) => {}
        (false, Some(first)) => first.kind = PointKind::Move,
        // Glyphs stores the start of a closed path last.
        (true, Some(_)) => points.rotate_right(1),
    }
    Ok(Contour::new(points))
}

/// Most of a source is nodes, one on each line and with no user data. These need no tree.
fn plain_points(raw: &str) -> Option<Vec<Point>> {
    let mut rest = raw.as_bytes().strip_prefix(b"(")?.trim_ascii_start();
    let mut points = Vec::with_capacity(memchr::memchr_iter(b'\n', rest).count());
    while rest != b")" {
        let (gap, close) = match rest.split_off_first()? {
            b'(' => (b',', b')'),
            b'"' => (b' ', b'"'),
            _ => return None,
        };
        let mut field = |end: u8| {
            let (field, tail) = rest.split_at(rest.iter().position(|&byte| byte == end)?);
            rest = &tail[1..];
            Some(field)
        };
        let (x, y) = (coordinate(field(gap)?)?, coordinate(field(gap)?)?);
        points.push(typed_point(x, y, field(close)?)?);
        rest = rest.strip_prefix(b",").unwrap_or(rest).trim_ascii_start();
    }
    Some(points)
}

fn coordinate(text: &[u8]) -> Option<f64> {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    if (1..9).contains(&digits.len()) && digits.iter().all(u8::is_ascii_digit) {
        let size = digits.iter().fold(0, |sum, digit| sum * 10 + i32::from(digit - b'0'));
        return Some(if digits.len() < text.len() { -size } else { size }.into());
    }
    plist::number(str::from_utf8(text).ok()?)
}

fn typed_point(x: f64, y: f64, kind: &[u8]) -> Option<Point> {
    let (word, mut smooth) = kind.strip_suffix(b" SMOOTH").map_or((kind, false), |w| (w, true));
    let kind = match word {
        b"OFFCURVE" | b"n/a" => PointKind::OffCurve,
        b"LINE" => PointKind::Line,
        b"CURVE" => PointKind::Curve,
        b"QCURVE" => PointKind::QCurve,
        [letter, flags @ ..] if flags.iter().all(|flag| b"stRCX".contains(flag)) => {
            smooth = flags.iter().any(|flag| b"st".contains(flag));
            match letter {
                b'o' => PointKind::OffCurve,
                b'l' | b'm' => PointKind::Line,
                b'c' => PointKind::Curve,
                b'q' => PointKind::QCurve,
                _ => return None,
            }
        }
        _ => return None,
    };
    let mut point = Point::new(x, y, kind);
    point.smooth = smooth && point.is_on_curve();
    Some(point)
}

fn point(node: &Node<'_>) -> Result<Point, Fault> {
    let read = || match (&node.kind, node.text()) {
        (Kind::Array(items), _) => {
            let [x, y, kind, data @ ..] = &items[..] else { return None };
            let point = typed_point(x.number().ok()?, y.number().ok()?, kind.text()?.as_bytes())?;
            Some((point, data.first().map(Node::to_value)))
        }
        (_, text) => {
            let text = text?;
            let (head, data) = text.split_at(text.find('{').unwrap_or(text.len()));
            let [x, y, kind] = head.trim().splitn(3, ' ').collect::<Vec<_>>()[..] else {
                return None;
            };
            let data = data.replace("\\n", "\n");
            let data = plist::parse(&data, 0..data.len(), |_, _| Skip::Nothing).ok();
            let point = typed_point(plist::number(x)?, plist::number(y)?, kind.as_bytes())?;
            Some((point, data.map(|data| data.to_value())))
        }
    };
    let (mut point, data) =
        read().ok_or_else(|| node.expected("a line, cubic or quadratic node"))?;
    if let Some(data) = data.as_ref().map(|data| data.get("userData").unwrap_or(data)) {
        point.set_name(data.text("name").map(Name::new));
        point.set_identifier(data.text("UFO.identifier").map(Name::new));
    }
    Ok(point)
}

/// The linear part of a transform from the fields of format 3. Angles are in degrees.
pub fn compose(scale: [f64; 2], angle: f64, slant: [f64; 2]) -> Affine {
    let scaled = Affine::scale_non_uniform(scale[0], scale[1]);
    if angle == 0.0 && slant == [0.0; 2] {
        return scaled;
    }
    // Quarter turns must be exact, or equal transforms would differ between masters.
    let exact =
        |value: f64| if (value - value.round()).abs() < 1e-15 { value.round() } else { value };
    let (sin, cos) = angle.to_radians().sin_cos();
    let turned = Affine::new([exact(cos), exact(sin), -exact(sin), exact(cos), 0.0, 0.0]);
    Affine::skew(slant[0].to_radians().tan(), slant[1].to_radians().tan()) * turned * scaled
}

fn pair(node: &Node<'_>, key: &str, default: f64) -> Result<[f64; 2], Fault> {
    node.get(key).map_or(Ok([default; 2]), Node::tuple)
}

fn component(node: &Node<'_>) -> Result<Component, Fault> {
    let base = node.name("ref").or_else(|| node.name("name"));
    let base = base.ok_or_else(|| node.fault("this component names no glyph"))?;
    let transform = match node.get("transform") {
        Some(matrix) => Affine::new(matrix.tuple()?),
        None => {
            let [x, y] = pair(node, "pos", 0.0)?;
            let angle = node.optional_number("angle")?.unwrap_or(0.0);
            compose(pair(node, "scale", 1.0)?, angle, pair(node, "slant", 0.0)?)
                .with_translation((x, y).into())
        }
    };
    let mut extras = ComponentExtras::default();
    extras.anchor = node.name("anchor");
    for entry in node.get("piece").map_or(&[][..], Node::entries) {
        extras.smart_values.insert(Name::new(&entry.key), entry.value.number()?);
    }
    let mut component = Component::new(base, transform);
    let has_extras = extras.anchor.is_some() || !extras.smart_values.is_empty();
    component.extras = has_extras.then(|| Box::new(extras));
    Ok(component)
}

fn add_anchor(glyph: &mut Glyph, node: &Node<'_>) -> Result<(), Fault> {
    let [x, y] = pair(node, if node.get("pos").is_some() { "pos" } else { "position" }, 0.0)?;
    let mut anchor = Anchor::new(node.name("name").unwrap_or_default(), x, y);
    let data = node.get("userData").or_else(|| node.get("attr")?.get("userData"));
    if let Some(data) = data.map(Node::to_dict).filter(|data| !data.is_empty()) {
        let identifier = Name::from(format!("anchor.{}", glyph.anchors.len()));
        dict_at(&mut glyph.lib, OBJECT_LIBS).insert(identifier.clone(), data.into());
        anchor.identifier = Some(identifier);
    }
    glyph.anchors.push(anchor);
    Ok(())
}

pub fn guideline(fields: &Value) -> Guideline {
    let position = match fields.text("position") {
        Some(text) => plist::tuple(&text),
        None => match fields.list("pos") {
            [x, y] => x.as_number().zip(y.as_number()).map(Into::into),
            _ => None,
        },
    };
    let [x, y] = position.unwrap_or_default();
    let mut guideline = Guideline::default();
    (guideline.x, guideline.y) = (Some(x), Some(y));
    guideline.angle = Some(fields.number("angle").unwrap_or(0.0).rem_euclid(360.0));
    guideline.name = fields.text("name").map(Name::new);
    guideline
}

/// A corner or cap that is on no point is left out, as Glyphs leaves it undrawn.
/// The indices of the contour and the point of `glyph` that a hint means by a shape and a node.
pub fn point_at(
    reference: &Node<'_>,
    shapes: &[Node<'_>],
    glyph: &Glyph,
) -> Option<(usize, usize)> {
    let [shape, node] = reference.tuple().ok()?.map(|number: f64| number as usize);
    let index = match shapes.get(shape) {
        None => shape,
        Some(path) if is_path(path) => shapes[..shape].iter().filter(|s| is_path(s)).count(),
        Some(_) => return None,
    };
    let contour = glyph.contours.get(index).filter(|contour| !contour.points.is_empty())?;
    let count = contour.points.len();
    Some((index, (node % count + usize::from(!contour.is_open())) % count))
}

fn add_attachment(glyph: &mut Glyph, hint: &Node<'_>, shapes: &[Node<'_>]) -> Result<(), Fault> {
    let kind = match hint.get("type").and_then(Node::text).as_deref() {
        Some("Corner" | "CORNER") => AttachmentKind::Corner,
        Some("Cap" | "CAP") => AttachmentKind::Cap,
        _ => return Ok(()),
    };
    let origin = hint.get("origin").and_then(|origin| point_at(origin, shapes, glyph));
    let (Some(base), Some((index, at))) = (hint.name("name"), origin) else { return Ok(()) };
    let contour = &mut glyph.contours[index];
    let fresh = || format!("{ATTACHMENT_PREFIX}{index}.{at}").into();
    let identifier = contour.points[at].identifier().cloned().unwrap_or_else(fresh);
    contour.points[at].set_identifier(Some(identifier.clone()));
    let mut attachment = Attachment::new(kind, base, identifier);
    attachment.scale = pair(hint, "scale", 1.0)?.into();
    attachment.options = hint.optional_number("options")?.unwrap_or(0.0) as i64;
    glyph.extras.get_or_insert_default().attachments.push(attachment);
    Ok(())
}

pub(super) fn label_color(node: &Node<'_>, format: u8) -> Option<String> {
    if let Ok(index) = node.number() {
        return LABEL_COLORS.get(index as usize).map(|&color| color.into());
    }
    let channels = crate::settings::color(&node.to_value(), format)?;
    Some(channels.map(|channel| plist::number_text((channel * 1e3).round() / 1e3)).join(","))
}
