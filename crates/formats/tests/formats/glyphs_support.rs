//! Small Glyphs sources in memory.

use std::sync::Arc;

use punchcut_formats::resolve;
use punchcut_model::{Diagnostics, Family, Glyph};
use punchcut_storage::Memory;

use crate::support::open_at;

pub const BOX: &str = "{closed = 1; nodes = ((100,0,l),(100,100,l),(0,100,l),(0,0,l));}";

/// A format 3 font with the masters `L` at 100 and `B` at 900, these glyphs and these other fields.
pub fn source(glyphs: &[String], fields: &str) -> String {
    format!(
        "{{\n.formatVersion = 3;\naxes = ({{name = Weight; tag = wght;}});\nfamilyName = Test;\n\
         fontMaster = (\n{{axesValues = (100); id = L; name = Light; numberValues = (10);}},\n\
         {{axesValues = (900); id = B; name = Bold; numberValues = (30);}}\n);\n\
         glyphs = (\n{}\n);\nnumbers = ({{name = pad;}});\n{fields}\n}}\n",
        glyphs.join(",\n")
    )
}

/// A glyph that has `content` in both masters, then `more` layers, and then `fields`.
pub fn glyph(name: &str, content: &str, more: &str, fields: &str) -> String {
    let layer = |id| format!("{{layerId = {id}; {content} width = 500;}}");
    format!("{{glyphname = {name}; layers = ({}, {}, {more}); {fields}}}", layer("L"), layer("B"))
}

pub fn boxed(name: &str, fields: &str) -> String {
    glyph(name, &format!("shapes = ({BOX});"), "", fields)
}

pub fn stored(text: &str) -> (Arc<Memory>, Family) {
    let storage = Arc::new(Memory::from_iter([("F.glyphs", text)]));
    let family = open_at(&storage, "F.glyphs").unwrap();
    (storage, family)
}

pub fn resolved(family: &Family) -> Family {
    resolve(family, &Diagnostics::new()).unwrap().into_owned()
}

pub fn built(glyphs: &[String], fields: &str) -> Family {
    resolved(&stored(&source(glyphs, fields)).1)
}

/// A glyph of the first master.
pub fn drawing<'a>(family: &'a Family, name: &str) -> &'a Glyph {
    family.fonts[0].default_layer().glyph(name).unwrap().unwrap()
}

pub fn anchors(glyph: &Glyph) -> Vec<(&str, f64, f64)> {
    glyph.anchors.iter().map(|anchor| (&*anchor.name, anchor.x, anchor.y)).collect()
}
