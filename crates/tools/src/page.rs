//! What the self-contained HTML pages share.

use punchcut_model::{Contour, Glyph, Layer};
use punchcut_outline::{Shape, to_path};
use serde_json::{Value, json};

/// A page that needs no other file. `script` finds its data in `DATA`.
pub fn assemble(body: &str, style: &str, script: &str, data: &Value) -> String {
    // With no `<` in it, no name or text in the data can end the script.
    let data = data.to_string().replace('<', "\\u003c");
    let (shared_style, helpers) = (include_str!("page.css"), include_str!("page.js"));
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title></title>\n<style>\n{shared_style}{style}</style>\n{body}\
         <script>\n\"use strict\";\nconst DATA = {data};\n{helpers}{script}</script>\n</html>\n"
    )
}

/// A glyph as the pages draw it. Components that `layer` cannot draw are left out.
pub fn drawing(glyph: &Glyph, layer: &Layer) -> Value {
    let shape = Shape::of_glyph(glyph, layer);
    let all = shape.as_ref().map_or(&glyph.contours[..], Shape::contours);
    let points = |contour: &Contour| -> Value {
        contour.points.iter().map(|point| json!([point.x, point.y, point.is_on_curve()])).collect()
    };
    let ink = punchcut_outline::bounds(all).unwrap_or_default();
    json!({
        "path": to_path(all).to_svg(),
        "bounds": [ink.x0, ink.y0, ink.x1, ink.y1],
        "width": glyph.width,
        "contours": glyph.contours.iter().map(points).collect::<Value>(),
        "components": glyph.components.iter().map(|part| part.base.as_str()).collect::<Value>(),
        "anchors": glyph.anchors.iter().map(|a| json!([a.x, a.y, a.name.as_str()])).collect::<Value>(),
    })
}
