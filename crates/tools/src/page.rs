//! What the self-contained HTML pages share.

use std::fmt::Write;

use kurbo::{BezPath, PathEl, Shape as _};
use punchcut_model::{Font, Glyph, Layer};
use punchcut_outline::{Shape, to_path};
use serde_json::{Value, json};

/// A page that needs no other file. The `scripts` find the JSON `data` in `DATA`.
pub(crate) fn assemble(body: &str, style: &str, scripts: &[&str], data: &str) -> String {
    // With no `<` in it, no name or text in the data can end the script.
    let data = data.replace('<', "\\u003c");
    let (shared_style, helpers) = (include_str!("page.css"), include_str!("page.js"));
    let scripts = scripts.concat();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <link rel=\"icon\" href=\"data:,\">\n\
         <title></title>\n<style>\n{shared_style}{style}</style>\n{body}\
         <script>\n\"use strict\";\nlet DATA = {data};\n{helpers}{scripts}</script>\n\
         </html>\n"
    )
}

/// SVG path data to a tenth of a unit. The pages read the points back from it.
pub(crate) fn path_data(path: &BezPath) -> String {
    let mut data = String::new();
    for element in path.elements() {
        let (command, points): (char, &[kurbo::Point]) = match *element {
            PathEl::MoveTo(point) => ('M', &[point]),
            PathEl::LineTo(point) => ('L', &[point]),
            PathEl::QuadTo(control, end) => ('Q', &[control, end]),
            PathEl::CurveTo(first, second, end) => ('C', &[first, second, end]),
            PathEl::ClosePath => ('Z', &[]),
        };
        data.push(command);
        for (index, value) in points.iter().flat_map(|point| [point.x, point.y]).enumerate() {
            let gap = if index == 0 { "" } else { " " };
            let tenths = (value * 10.0).round() as i64;
            let _ = match tenths % 10 {
                0 => write!(data, "{gap}{}", tenths / 10),
                _ => write!(data, "{gap}{}", tenths as f64 / 10.0),
            };
        }
    }
    data
}

/// An outline as the pages draw it. `parts` is drawn without its points.
pub(crate) fn outline(path: &BezPath, parts: &BezPath, width: f64) -> Value {
    let boxes = [path, parts].into_iter().filter(|path| !path.is_empty()).map(|p| p.bounding_box());
    let ink = boxes.reduce(|first, second| first.union(second)).unwrap_or_default().expand();
    json!({
        "path": path_data(path),
        "parts": path_data(parts),
        "bounds": [ink.x0 as i64, ink.y0 as i64, ink.x1 as i64, ink.y1 as i64],
        "width": punchcut_model::for_display(width),
    })
}

/// What the components of a glyph draw. Each is taken from the first of `layers` that can draw it.
pub fn component_path(glyph: &Glyph, layers: &[&Layer]) -> BezPath {
    let mut path = BezPath::new();
    for part in &glyph.components {
        if let Some(shape) = layers.iter().find_map(|layer| Shape::of_component(part, layer).ok()) {
            path.extend(to_path(shape.contours()));
        }
    }
    path
}

/// A glyph of a source as the pages draw it, with components taken from `layers`.
pub fn drawing(glyph: &Glyph, layers: &[&Layer]) -> Value {
    let parts = component_path(glyph, layers);
    let mut drawn = outline(&to_path(&glyph.contours), &parts, glyph.width);
    if !glyph.components.is_empty() {
        drawn["components"] = glyph.components.iter().map(|part| part.base.as_str()).collect();
    }
    if !glyph.anchors.is_empty() {
        drawn["anchors"] = glyph.anchors.iter().map(|a| json!([a.x, a.y, &*a.name])).collect();
    }
    drawn
}

/// The heights at which the pages draw lines behind the glyphs of a master.
pub fn metric_lines(font: &Font) -> Value {
    let keys = [
        ("ascender", "ascender"),
        ("cap height", "capHeight"),
        ("x-height", "xHeight"),
        ("descender", "descender"),
    ];
    keys.iter().filter_map(|(name, key)| Some(json!([name, font.info.number(key)?]))).collect()
}
