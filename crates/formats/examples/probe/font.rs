//! A font as JSON.

use punchcut_model::{Dict, Font, Glyph, Layer, Lazy, Map, Name, Point, Result, Value};
use serde_json::{Value as Json, json};

pub fn name(name: Option<&Name>) -> Json {
    name.map(Name::as_str).into()
}

pub fn object<K: ToString, V>(
    entries: impl IntoIterator<Item = (K, V)>,
    each: impl Fn(V) -> Json,
) -> Json {
    entries.into_iter().map(|(key, value)| (key.to_string(), each(value))).collect()
}

pub fn list<T>(items: impl IntoIterator<Item = T>, each: impl Fn(T) -> Json) -> Json {
    items.into_iter().map(each).collect()
}

pub fn dict(dict: &Dict) -> Json {
    object(dict, value)
}

fn value(item: &Value) -> Json {
    match item {
        Value::String(text) | Value::Date(text) => json!(text),
        Value::Integer(number) => json!(number),
        Value::Real(number) => json!(number),
        Value::Bool(flag) => json!(flag),
        Value::Data(bytes) => json!(bytes),
        Value::Array(items) => list(items, value),
        Value::Dict(entries) => dict(entries),
    }
}

fn point(point: &Point) -> Json {
    let kind = format!("{:?}", point.kind).to_lowercase();
    json!([point.x, point.y, kind, point.smooth, name(point.name()), name(point.identifier())])
}

fn glyph(glyph: &Glyph) -> Json {
    json!({
        "advance": [glyph.width, glyph.height],
        "unicodes": glyph.unicodes,
        "note": glyph.note,
        "lib": dict(&glyph.lib),
        "contours": list(&glyph.contours, |c| json!([name(c.identifier.as_ref()), list(&c.points, point)])),
        "components": list(&glyph.components, |c| {
            json!([*c.base, c.transform.as_coeffs(), name(c.identifier.as_ref())])
        }),
        "anchors": list(&glyph.anchors, |a| {
            json!([*a.name, a.x, a.y, name(a.color.as_ref()), name(a.identifier.as_ref())])
        }),
        "guidelines": list(&glyph.guidelines, |g| {
            json!([g.x, g.y, g.angle, list([&g.name, &g.color, &g.identifier], |n| name(n.as_ref()))])
        }),
        "image": glyph.image.as_ref().map(|image| {
            json!([image.file_name, image.transform.as_coeffs(), name(image.color.as_ref())])
        }),
    })
}

fn layer(layer: &Layer) -> Result<Json> {
    let glyphs = object(layer.names().zip(layer.load()?), |each| glyph(each));
    Ok(
        json!({"name": *layer.name, "color": name(layer.color.as_ref()), "lib": dict(&layer.lib), "glyphs": glyphs}),
    )
}

fn files(files: &Map<String, Lazy<Vec<u8>>>) -> Result<Json> {
    files.iter().map(|(name, file)| Ok((name, json!(**file.get()?)))).collect()
}

pub fn json(font: &Font) -> Result<Json> {
    Ok(json!({
        "info": dict(font.info.entries()),
        "groups": object(&font.groups, |members| list(members, |member| json!(**member))),
        "kerning": object(font.kerning.iter().map(|((a, b), v)| (format!("{a} {b}"), v)), |v| json!(v)),
        "features": font.features.text,
        "lib": dict(&font.lib),
        "default": *font.default_layer().name,
        "layers": font.layers.iter().map(layer).collect::<Result<Json>>()?,
        "data": files(&font.data)?,
        "images": files(&font.images)?,
    }))
}
