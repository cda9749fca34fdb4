//! A `.glif` file as a tree of values.

use std::path::Path;

use kurbo::Affine;
use punchcut_model::{
    Anchor, Contour, Diagnostics, Dict, Glyph, Guideline, Name, Point, Result, Value,
};

use super::{Tree, is_same};
use punchcut_ufo::{glif, glif_nodes};
use punchcut_xml::{self as xml, Element};

fn glyph(root: Element<'_>) -> Glyph {
    glif::glyph(root, root.get_name("name").unwrap_or_default())
}

pub(super) fn read(file: &Path, bytes: &[u8]) -> Result<Glyph> {
    xml::read(bytes.into(), file, &Diagnostics::new(), glyph)
}

/// Words for the numbers, then for each label that is there.
fn words(numbers: impl IntoIterator<Item = f64>, labels: &[Option<&Name>]) -> Value {
    let labels = labels.iter().flatten().map(|label| format!("{label:?}"));
    numbers.into_iter().map(|n| n.to_string()).chain(labels).collect::<Vec<_>>().join(" ").into()
}

fn fields<const N: usize>(entries: [(&str, Option<Value>); N]) -> Value {
    let present = entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
    Value::Dict(present.collect())
}

fn point(point: &Point) -> Value {
    let kind = format!("{:?}{}", point.kind, if point.smooth { " smooth" } else { "" });
    let place = words([point.x, point.y], &[point.name(), point.identifier()]);
    format!("{} {}", place.as_str().unwrap_or_default(), kind.to_lowercase()).into()
}

fn contour(contour: &Contour) -> Value {
    let identifier = contour.identifier.as_deref().map(Value::from);
    fields([
        ("identifier", identifier),
        ("nodes", Some(contour.points.iter().map(point).collect())),
    ])
}

fn anchor(anchor: &Anchor) -> Value {
    let at = words([anchor.x, anchor.y], &[anchor.color.as_ref(), anchor.identifier.as_ref()]);
    fields([("name", Some((*anchor.name).into())), ("pos", Some(at))])
}

fn guideline(line: &Guideline) -> Value {
    let [x, y, angle] = [line.x, line.y, line.angle].map(|number| number.map(Value::from));
    let labels = words([], &[line.name.as_ref(), line.color.as_ref(), line.identifier.as_ref()]);
    fields([("x", x), ("y", y), ("angle", angle), ("labels", Some(labels))])
}

pub(super) fn value(glyph: &Glyph) -> Value {
    let placed = |name: &str, transform: Affine, label: Option<&Name>| {
        fields([
            ("ref", Some(name.into())),
            ("transform", Some(words(transform.as_coeffs(), &[label]))),
        ])
    };
    let components =
        glyph.components.iter().map(|c| placed(&c.base, c.transform, c.identifier.as_ref()));
    let image = glyph
        .image
        .as_ref()
        .map(|i| Value::from_iter([placed(&i.file_name, i.transform, i.color.as_ref())]));
    let codes: Vec<_> = glyph.unicodes.iter().map(|code| format!("{code:04X}")).collect();
    fields([
        ("glyphname", Some((*glyph.name).into())),
        ("width", Some(glyph.width.into())),
        ("height", Some(glyph.height.into())),
        ("unicode", Some(codes.join(" ").into())),
        ("note", glyph.note.as_deref().map(Value::from)),
        ("image", image),
        ("shapes", Some(glyph.contours.iter().map(contour).chain(components).collect())),
        ("anchors", Some(glyph.anchors.iter().map(anchor).collect())),
        ("guides", Some(glyph.guidelines.iter().map(guideline).collect())),
        ("lib", Some(glyph.lib.clone().into())),
    ])
}

/// Takes each part of `wanted` from a version that has it.
pub(super) fn patched(own: &Tree<'_>, wanted: &Value, others: &[&Tree<'_>]) -> Result<Vec<u8>> {
    let trees = [&[own], others].concat();
    let glyphs =
        trees.iter().map(|tree| read(tree.file, tree.bytes)).collect::<Result<Vec<_>>>()?;
    let with = |key: &str| {
        let has = |tree: &&Tree<'_>| match (tree.value.get(key), wanted.get(key)) {
            (Some(a), Some(b)) => is_same(a, b),
            (a, b) => a == b,
        };
        &glyphs[trees.iter().position(has).unwrap_or(0)]
    };
    let mut new = with("shapes").clone();
    (new.name, new.unicodes) = (with("glyphname").name.clone(), with("unicode").unicodes.clone());
    (new.width, new.height) = (with("width").width, with("height").height);
    (new.note, new.image) = (with("note").note.clone(), with("image").image.clone());
    new.guidelines.clone_from(&with("guides").guidelines);
    new.lib = wanted.get("lib").and_then(Value::as_dict).cloned().unwrap_or(Dict::default());
    let find = |item: &Value| glyphs.iter().flat_map(|g| &g.anchors).find(|a| anchor(a) == *item);
    new.anchors = wanted
        .get("anchors")
        .into_iter()
        .flat_map(Value::items)
        .filter_map(find)
        .cloned()
        .collect();

    let was_format_1 =
        xml::read(own.bytes.into(), own.file, &Diagnostics::new(), glif::is_format_1)?;
    let is_format_1 = was_format_1 && glif_nodes::beyond_format_1(&new).is_none();
    let read = |root: Element<'_>| {
        let glyph = glyph(root);
        glif_nodes::glyph(&glyph, &glyph.name, glif::is_format_1(root))
    };
    own.write_xml(&read, glif_nodes::classify, &glif_nodes::glyph(&new, &new.name, is_format_1))
}
