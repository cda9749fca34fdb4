//! A difference as one HTML page.

use punchcut_model::{Family, Glyph};
use punchcut_tools::page::{assemble, drawing};
use serde_json::{Value, json};

use crate::{Difference, EntryChange, GlyphChange, LayerChange};

impl Difference {
    /// A page that needs no other file, with the old and new outlines laid over each other. It is
    /// given the families that were compared, each with what to call it.
    pub fn to_html(&self, old: (&Family, &str), new: (&Family, &str)) -> String {
        let draw = |family: &Family, font: Option<usize>, glyph: Option<&Glyph>| {
            Some(drawing(glyph?, family.fonts.get_index(font?)?.1.default_layer()))
        };
        let layer = |layer: &LayerChange| {
            json!({
                "master": layer.master,
                "label": layer.label,
                "summary": layer.summary(),
                "old": draw(old.0, layer.fonts[0], layer.old.as_deref()),
                "new": draw(new.0, layer.fonts[1], layer.new.as_deref()),
            })
        };
        let glyph = |glyph: &GlyphChange| {
            let layers: Value = glyph.layers.iter().map(layer).collect();
            json!({ "name": glyph.name.as_str(), "kind": glyph.kind.name(), "details": glyph.details, "layers": layers })
        };
        let entry = |entry: &EntryChange| json!({ "section": entry.section.name(), "master": entry.master, "key": entry.key, "summary": entry.summary() });
        let info = new.0.fonts.values().chain(old.0.fonts.values()).next().map(|font| &font.info);
        let data = json!({
            "family": info.and_then(|info| info.text("familyName")).unwrap_or("Untitled"),
            "em": info.and_then(|info| info.number("unitsPerEm")).unwrap_or(1000.0),
            "old": old.1,
            "new": new.1,
            "glyphs": self.glyphs.iter().map(glyph).collect::<Value>(),
            "entries": self.entries.iter().map(entry).collect::<Value>(),
        });
        assemble(
            include_str!("body.html"),
            include_str!("style.css"),
            include_str!("script.js"),
            &data,
        )
    }
}
