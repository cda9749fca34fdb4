//! One drawing as the fields of a layer.

use kurbo::Affine;
use punchcut_model::keys::OBJECT_LIBS;
use punchcut_model::{
    Anchor, Attachment, AttachmentKind, AxisRange, Component, Contour, Design, Dict, Glyph,
    Guideline, LayerRole, Point, PointKind, Pole, Value,
};
use punchcut_outline::ATTACHMENT_PREFIX;

use crate::keys;
use crate::plist::{Style, number_text};
use crate::value::{Builder, Fields, dict};

/// The sorts of item in the `shapes` of a layer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Path,
    Component,
    Other,
}

#[derive(Clone, Copy)]
pub struct Encoder {
    pub format: u8,
}

impl Encoder {
    /// `order` says how paths and components were mixed; more of either go at the end.
    pub fn drawing(self, glyph: &Glyph, order: &[Shape]) -> Builder {
        let mut fields = Builder::default();
        let paths = glyph.contours.iter().map(|contour| self.path(contour));
        let components = glyph.components.iter().map(|component| self.component(component));
        let mut places: Vec<_> = (0..glyph.contours.len()).collect();
        if self.format == 2 {
            fields.list("paths", paths).list("components", components);
        } else {
            let (mut paths, mut components) = (paths.zip(&mut places), components);
            let mut shapes = Vec::new();
            let rest =
                [(Shape::Path, glyph.contours.len()), (Shape::Component, glyph.components.len())];
            for sort in order
                .iter()
                .copied()
                .chain(rest.into_iter().flat_map(|(sort, count)| std::iter::repeat_n(sort, count)))
            {
                let shape = match sort {
                    Shape::Path => {
                        paths.next().map(|(path, place)| (path, *place = shapes.len()).0)
                    }
                    Shape::Component => components.next(),
                    Shape::Other => Some(dict([])),
                };
                shapes.extend(shape);
            }
            fields.list("shapes", shapes);
        }
        let attachments = glyph.extras.iter().flat_map(|extras| &extras.attachments);
        let own = |key: &str| [OBJECT_LIBS, keys::MARK_COLOR, crate::RESTORED].contains(&key);
        let user_data: Dict = glyph
            .lib
            .iter()
            .filter(|(key, _)| !own(key))
            .map(|(k, v)| (k.clone(), v.clone()))
            .collect();
        fields
            .list("anchors", glyph.anchors.iter().map(|anchor| self.anchor(anchor, glyph)))
            .list(self.guides_key(), glyph.guidelines.iter().map(|guide| self.guide(guide)))
            .list(
                "hints",
                attachments.filter_map(|attachment| self.hint(attachment, glyph, &places)),
            )
            .dict("userData", user_data);
        fields
    }

    pub fn guides_key(self) -> &'static str {
        if self.format == 2 { "guideLines" } else { "guides" }
    }

    pub fn tuple<const N: usize>(self, numbers: [f64; N]) -> Value {
        match self.format {
            2 => format!("{{{}}}", numbers.map(number_text).join(", ")).into(),
            _ => numbers.into_iter().map(tidy).collect(),
        }
    }

    fn set_position(self, fields: &mut Builder, at: [f64; 2]) {
        match self.format {
            2 => fields.set("position", self.tuple(at)),
            _ => fields.optional("pos", (at.map(tidy) != [0.0; 2]).then(|| self.tuple(at))),
        };
    }

    fn path(self, contour: &Contour) -> Value {
        let (start, rest) =
            contour.points.split_at(usize::from(!contour.is_open()).min(contour.points.len()));
        let nodes = rest.iter().chain(start).map(|point| self.node(point));
        dict([("closed", i64::from(!contour.is_open()).into()), ("nodes", nodes.collect())])
    }

    fn node(self, point: &Point) -> Value {
        let (letter, word) = match point.kind {
            PointKind::Move | PointKind::Line => ("l", "LINE"),
            PointKind::OffCurve => ("o", "OFFCURVE"),
            PointKind::Curve => ("c", "CURVE"),
            PointKind::QCurve => ("q", "QCURVE"),
        };
        let identifier = point.identifier().filter(|id| !id.starts_with(ATTACHMENT_PREFIX));
        let mut data = Builder::default();
        data.text("UFO.identifier", identifier).text("name", point.name());
        let data = (!data.is_empty()).then(|| data.finish());
        if self.format == 2 {
            let smooth = if point.smooth { " SMOOTH" } else { "" };
            let data = data.map(|data| {
                format!(" {}", Style { line_end: "", octal_line_feeds: true }.text(&data))
            });
            let [x, y] = [point.x, point.y].map(number_text);
            return format!("{x} {y} {word}{smooth}{}", data.unwrap_or_default()).into();
        }
        let kind = [letter, if point.smooth { "s" } else { "" }].concat();
        let data = data.map(|data| if self.format > 3 { dict([("userData", data)]) } else { data });
        [tidy(point.x).into(), tidy(point.y).into(), Value::from(kind)]
            .into_iter()
            .chain(data)
            .collect()
    }

    fn component(self, component: &Component) -> Value {
        let mut fields = Builder::default();
        if let Some(extras) = &component.extras {
            let values =
                extras.smart_values.iter().map(|(axis, &value)| (axis.clone(), tidy(value).into()));
            fields.text("anchor", extras.anchor.as_ref()).dict("piece", values.collect());
        }
        let matrix = component.transform.as_coeffs();
        if self.format == 2 {
            let moves = matrix.map(tidy) != Affine::IDENTITY.as_coeffs();
            fields
                .set("name", &*component.base)
                .optional("transform", moves.then(|| self.tuple(matrix)));
        } else {
            let (scale, angle, slant) = decompose(component.transform);
            self.set_position(&mut fields, [matrix[4], matrix[5]]);
            fields
                .set("ref", &*component.base)
                .optional("angle", Some(tidy(angle)).filter(|&angle| angle != 0.0))
                .optional("scale", (scale.map(tidy) != [1.0; 2]).then(|| self.tuple(scale)))
                .optional("slant", (slant.map(tidy) != [0.0; 2]).then(|| self.tuple(slant)));
        }
        fields.finish()
    }

    fn anchor(self, anchor: &Anchor, glyph: &Glyph) -> Value {
        let mut fields = Builder::default();
        let data = anchor.identifier.as_ref().and_then(|id| glyph.lib.get(OBJECT_LIBS)?.get(id));
        fields.set("name", &*anchor.name).optional("userData", data.cloned());
        self.set_position(&mut fields, [anchor.x, anchor.y]);
        fields.finish()
    }

    pub fn guide(self, guide: &Guideline) -> Value {
        let mut fields = Builder::default();
        let angle = guide.angle.unwrap_or(if guide.y.is_none() { 90.0 } else { 0.0 });
        fields
            .optional("angle", Some(tidy(angle)).filter(|&angle| angle != 0.0))
            .text("name", guide.name.as_ref());
        self.set_position(&mut fields, [guide.x, guide.y].map(Option::unwrap_or_default));
        fields.finish()
    }

    /// `places` has the index of each contour among the shapes.
    fn hint(self, attachment: &Attachment, glyph: &Glyph, places: &[usize]) -> Option<Value> {
        let origin = glyph.contours.iter().zip(places).find_map(|(contour, &place)| {
            let at = contour
                .points
                .iter()
                .position(|point| point.identifier() == Some(&attachment.point))?;
            let count = contour.points.len();
            Some([place, (at + count - usize::from(!contour.is_open())) % count])
        })?;
        let mut fields = Builder::default();
        fields
            .set("name", &*attachment.base)
            .set("origin", self.tuple(origin.map(|index| index as f64)))
            .set("type", if attachment.kind == AttachmentKind::Cap { "Cap" } else { "Corner" })
            .optional("options", Some(attachment.options).filter(|&options| options != 0))
            .optional(
                "scale",
                (attachment.scale != (1.0, 1.0)).then(|| self.tuple(attachment.scale.into())),
            );
        Some(fields.finish())
    }

    /// Format 2 has the role of a layer in its name.
    pub fn set_role(self, fields: &mut Builder, role: &LayerRole, name: Option<&str>) {
        let poles = role.poles.iter().map(|(axis, pole)| {
            (axis.clone(), Value::Integer(if *pole == Pole::Bottom { 1 } else { 2 }))
        });
        let palette = role
            .palette_index
            .map(|index| if index == u16::MAX { "*".into() } else { Value::Integer(index.into()) });
        let coordinates = role.intermediate.as_ref().map(|all| {
            all.iter()
                .map(|at| at.map_or("-".into(), |at| Value::from(tidy(at.0))))
                .collect::<Value>()
        });
        if self.format > 2 {
            let range = |range: &AxisRange| {
                let mut ends = Builder::default();
                ends.optional("max", range.maximum.map(|end| end.0))
                    .optional("min", range.minimum.map(|end| end.0));
                ends.finish()
            };
            let mut attributes = Builder::default();
            attributes
                .optional(
                    "axisRules",
                    role.alternate.as_ref().map(|all| all.iter().map(range).collect::<Value>()),
                )
                .optional("color", role.painted.then_some(1))
                .optional("colorPalette", palette)
                .optional("coordinates", coordinates);
            fields
                .dict("attr", attributes.into())
                .dict("partSelection", poles.collect())
                .optional("name", name);
            return;
        }
        let text = |value: &Value| crate::value::text(value).unwrap_or_default().into_owned();
        let braces = coordinates.map(|all| {
            format!("{{{}}}", all.items().iter().map(text).collect::<Vec<_>>().join(", "))
        });
        let brackets = role.alternate.iter().flatten().next().and_then(|range| {
            (range.minimum.map(|end| format!("[{}]", end.0)))
                .or(range.maximum.map(|end| format!("]{}]", end.0)))
        });
        let parts: Vec<_> =
            [palette.map(|index| format!("Color {}", text(&index))), brackets, braces]
                .into_iter()
                .flatten()
                .collect();
        fields.optional(
            "name",
            name.map(|name| if parts.is_empty() { name.to_owned() } else { parts.join(" ") }),
        );
        if !role.poles.is_empty() {
            fields.dict_at("userData").insert("PartSelection".into(), Value::Dict(poles.collect()));
        }
    }
}

/// The name for a new layer with a role, such as `[600..] {700}`.
pub fn layer_name(role: &LayerRole) -> String {
    let text =
        |at: Option<Design>, missing: &str| at.map_or(missing.into(), |at| number_text(at.0));
    let mut parts = Vec::from_iter(role.palette_index.map(|index| format!("color.{index}")));
    if let Some(ranges) = &role.alternate {
        let range = |r: &AxisRange| format!("{}..{}", text(r.minimum, ""), text(r.maximum, ""));
        parts.push(format!("[{}]", ranges.iter().map(range).collect::<Vec<_>>().join(", ")));
    }
    if let Some(coordinates) = &role.intermediate {
        let coordinates: Vec<_> = coordinates.iter().map(|&at| text(at, "-")).collect();
        parts.push(format!("{{{}}}", coordinates.join(", ")));
    }
    parts.join(" ")
}

/// A number as it will be written, so that a change too small to write is no change.
pub fn tidy(number: f64) -> f64 {
    if number.abs() < 1e6 { (number * 1e9).round() / 1e9 + 0.0 } else { number }
}

/// The scale, angle and slant that together make `transform`.
fn decompose(transform: Affine) -> ([f64; 2], f64, [f64; 2]) {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let slope =
        |rise: f64, run: f64| if rise == 0.0 { 0.0 } else { (rise / run).atan().to_degrees() };
    if (b != 0.0 || c != 0.0) && (a * c + b * d).abs() < 1e-9 && a.hypot(b) != 0.0 {
        ([a.hypot(b), transform.determinant() / a.hypot(b)], b.atan2(a).to_degrees(), [0.0; 2])
    } else if (a * d).abs() >= (b * c).abs() {
        ([a, d], 0.0, [slope(c, d), slope(b, a)])
    } else {
        ([b, -c], 90.0, [slope(a, b), slope(d, c)])
    }
}

/// The order of the shapes that a UFO from glyphsLib records.
pub fn recorded_order(glyph: &Glyph) -> Vec<Shape> {
    let order = glyph.lib.text(keys::SHAPE_ORDER).unwrap_or_default();
    order.chars().map(|sort| if sort == 'P' { Shape::Path } else { Shape::Component }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::compose;

    #[test]
    fn any_transform_has_fields() {
        let entries = [-2.0, 0.0, 0.5, 1.0];
        for index in 0..256 {
            let [a, b, c, d] = [0, 2, 4, 6].map(|shift| entries[index >> shift & 3]);
            let transform = Affine::new([a, b, c, d, 0.0, 0.0]);
            let (scale, angle, slant) = decompose(transform);
            let back = compose(scale, angle, slant).as_coeffs().map(tidy);
            assert!(
                transform.determinant() == 0.0 || back == transform.as_coeffs(),
                "{transform:?}"
            );
        }
    }
}
