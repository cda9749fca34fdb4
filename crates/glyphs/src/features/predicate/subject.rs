//! The properties of a glyph that predicates can ask for.

use std::cell::OnceCell;

use punchcut_glyphdata::GlyphInfo;
use punchcut_model::Value;

use crate::document::{Document, GlyphEntry};
use crate::plist::Skip;
use crate::value::{self, Fields};

/// A glyph that exports.
pub struct Subject<'a> {
    document: &'a Document,
    entry: &'a GlyphEntry,
    /// As they are stored. Most predicates need none of them.
    fields: OnceCell<Value>,
}

impl<'a> Subject<'a> {
    pub fn all(document: &'a Document) -> Vec<Self> {
        let exported = document.glyphs.values().filter(|entry| entry.exports);
        exported.map(|entry| Self { document, entry, fields: OnceCell::new() }).collect()
    }

    pub fn name(&self) -> &'a str {
        &self.entry.name
    }

    fn fields(&self) -> &Value {
        self.fields.get_or_init(|| {
            let skip = |key: &str, _| match key {
                "nodes" | "background" | "userData" => Skip::All,
                _ => Skip::Nothing,
            };
            let parsed = self.entry.file.parse(self.entry.span.clone(), skip);
            parsed.map_or(Value::Array(Vec::new()), |node| node.to_value())
        })
    }

    /// The first of `keys` that is stored. Formats 2 and 3 spell some of them differently.
    fn field(&self, keys: &[&str]) -> Option<Value> {
        keys.iter().find_map(|key| self.fields().get(key)).cloned()
    }

    /// What the glyph data says. A glyph with a suffix is of the script of its base.
    fn info(&self) -> GlyphInfo<'a> {
        let data = &self.document.glyph_data;
        let mut info = data.info(self.name(), &self.entry.unicodes);
        let base = data.info(self.name().split(['.', '_']).next().unwrap_or_default(), &[]);
        info.script = info.script.or(base.script);
        info.direction = info.direction.or(base.direction);
        info.code_point = info.code_point.or(base.code_point);
        info
    }

    fn letter_case(&self) -> &'static str {
        let has_suffix =
            |any: &[&str]| self.name().split('.').skip(1).any(|own| any.contains(&own));
        let code = self.entry.unicodes.first().copied().or(self.info().code_point);
        match code.and_then(char::from_u32) {
            _ if has_suffix(&["sc", "smcp", "c2sc"]) => "smallCaps",
            _ if has_suffix(&["sups", "subs", "sinf", "numr", "dnom"]) => "minor",
            _ if self.name().ends_with("superior") || self.name().ends_with("inferior") => "minor",
            Some(character) if character.is_uppercase() => "upper",
            Some(character) if character.is_lowercase() => "lower",
            _ => "noCase",
        }
    }

    fn any_layer(&self, test: impl Fn(&Value) -> bool) -> Option<Value> {
        Some(self.fields().list("layers").iter().any(test).into())
    }

    fn has_layer_with(&self, attributes: &[&str]) -> Option<Value> {
        self.any_layer(|layer| {
            attributes.iter().any(|key| layer.get("attr").is_some_and(|a| a.get(key).is_some()))
        })
    }

    /// A property, unless it is not set. `path` may lead into a layer, as `layer0.anchors.name` does.
    pub fn property(&self, path: &str) -> Result<Option<Value>, String> {
        if let Some(list) = path.strip_suffix(".@count") {
            return Ok(Some(count(self.property(list)?.as_ref().map_or(&[][..], Value::items))));
        }
        let unknown = || format!("glyphs have no property '{path}'");
        let Some((layer, rest)) = path.split_once('.') else {
            return self.own(path).ok_or_else(unknown);
        };
        let index: usize =
            layer.strip_prefix("layer").and_then(|n| n.parse().ok()).ok_or_else(unknown)?;
        match self.fields().list("layers").get(index) {
            Some(layer) => of_layer(layer, rest).ok_or_else(unknown),
            None => Ok(None),
        }
    }

    /// The outer `None` is for a property that glyphs do not have.
    fn own(&self, name: &str) -> Option<Option<Value>> {
        let GlyphEntry { unicodes, groups, properties, .. } = self.entry;
        let hex = |code: &u32| Value::from(format!("{code:04X}"));
        let character = unicodes.first().and_then(|&code| char::from_u32(code));
        Some(match name {
            "name" | "self" | "SELF" => Some(self.name().into()),
            "category" => properties.category.as_deref().or(self.info().category).map(Value::from),
            "subCategory" => {
                properties.sub_category.as_deref().or(self.info().sub_category).map(Value::from)
            }
            "script" => properties.script.as_deref().or(self.info().script).map(Value::from),
            "case" => self.field(&[name]).or_else(|| Some(self.letter_case().into())),
            "direction" => {
                self.field(&[name]).or_else(|| Some(self.info().direction.unwrap_or("LTR").into()))
            }
            "production" | "productionName" => self.field(&["production"]).or_else(|| {
                self.document.glyph_data.production_name(self.name(), unicodes).map(Value::from)
            }),
            "note" | "sortName" | "sortNameKeep" | "lastChange" | "layers" => self.field(&[name]),
            "colorIndex" => self.field(&["color"]),
            "tags" => Some(value::names(&properties.tags)),
            "export" => Some(self.entry.exports.into()),
            "locked" => Some((self.fields().flag("locked") == Some(true)).into()),
            "leftKerningGroup" => groups[0].as_deref().map(Value::from),
            "rightKerningGroup" => groups[1].as_deref().map(Value::from),
            "topKerningGroup" => self.field(&["kernTop", name]),
            "bottomKerningGroup" => self.field(&["kernBottom", name]),
            "leftMetricsKey" => self.field(&["metricLeft", name]),
            "rightMetricsKey" => self.field(&["metricRight", name]),
            "widthMetricsKey" => self.field(&["metricWidth", name]),
            "topMetricsKey" => self.field(&["metricTop", name]),
            "bottomMetricsKey" => self.field(&["metricBottom", name]),
            "vertWidthMetricsKey" => self.field(&["metricVertWidth", name]),
            "unicode" => unicodes.first().map(hex),
            "unicodes" => Some(unicodes.iter().map(hex).collect()),
            "unicodeChar" => unicodes.first().map(|&code| i64::from(code).into()),
            "string" | "charString" => character.map(|character| character.to_string().into()),
            "countOfUnicodes" => Some(count(unicodes)),
            "countOfLayers" => Some(Value::Integer(self.entry.layer_count as i64)),
            "countOfTags" => Some(count(&properties.tags)),
            "countOfPartsSettings" => Some(count(&properties.smart_axes)),
            "isSmartGlyph" => Some((!properties.smart_axes.is_empty()).into()),
            "isCornerGlyph" => Some(self.name().starts_with("_corner").into()),
            "hasAnnotations" => self.any_layer(|layer| !layer.list("annotations").is_empty()),
            "hasHints" => self.any_layer(|layer| !layer.list("hints").is_empty()),
            "hasCorners" => {
                Some(self.entry.built_layers().any(|layer| layer.has_attachments).into())
            }
            "hasComponents" => self.any_layer(|layer| !component_names(layer).is_empty()),
            "hasSpecialLayers" => self.any_layer(|layer| layer.get("attr").is_some()),
            "isFullColorGlyph" => self.has_layer_with(&["color"]),
            "isColorPaletteGlyph" => self.has_layer_with(&["colorPalette"]),
            "isSVGColorGlyph" => self.has_layer_with(&["svg"]),
            "isAppleColorGlyph" => self.has_layer_with(&["sbixSize"]),
            "isAnyColorGlyph" => self.has_layer_with(&["color", "colorPalette", "svg", "sbixSize"]),
            _ => return None,
        })
    }
}

fn count<T>(items: &[T]) -> Value {
    Value::Integer(items.len() as i64)
}

fn component_names(layer: &Value) -> Vec<Value> {
    let in_format_3 = layer.list("shapes").iter().filter_map(|shape| shape.get("ref"));
    let in_format_2 = layer.list("components").iter().filter_map(|part| part.get("name"));
    in_format_3.chain(in_format_2).cloned().collect()
}

fn of_layer(layer: &Value, path: &str) -> Option<Option<Value>> {
    let anchors = || layer.list("anchors").iter().filter_map(|anchor| anchor.get("name")).cloned();
    let outlines = layer.list("shapes").iter().filter(|shape| shape.get("ref").is_none());
    let paths: Vec<_> = outlines.chain(layer.list("paths")).cloned().collect();
    Some(match path {
        "width" => layer.get("width").and_then(value::number).map(Value::from),
        "anchors" | "anchors.name" | "anchorNames" => Some(anchors().collect()),
        "components" | "components.name" | "components.componentName" | "componentNames" => {
            Some(Value::Array(component_names(layer)))
        }
        "paths" => Some(Value::Array(paths)),
        "countOfAnchors" => Some(count(layer.list("anchors"))),
        "countOfComponents" => Some(count(&component_names(layer))),
        "countOfPaths" => Some(count(&paths)),
        _ => return None,
    })
}
