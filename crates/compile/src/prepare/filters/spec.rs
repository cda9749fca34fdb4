//! One entry of a filter list.

use punchcut_model::{Set, Value};

/// The modules whose filters are built in. A source never runs code, so no other can load.
const NAMESPACES: [&str; 2] = ["ufo2ft.filters", "glyphsLib.filters"];

#[derive(Clone)]
pub(super) struct Filter<'a> {
    entry: &'a Value,
    /// The name in its module's spelling, such as `flattenComponents`. Empty for a foreign module.
    pub kind: String,
    include: Option<Set<&'a str>>,
    exclude: Set<&'a str>,
}

impl<'a> Filter<'a> {
    pub fn new(entry: &'a Value) -> Self {
        let text = |key| entry.get(key).and_then(Value::as_str);
        let mut kind = text("name").unwrap_or_default().replace(' ', "");
        if let Some(initial) = kind.get_mut(..1) {
            initial.make_ascii_lowercase();
        }
        kind.truncate(kind.strip_suffix("Filter").unwrap_or(&kind).len());
        if text("namespace").is_some_and(|namespace| !NAMESPACES.contains(&namespace)) {
            kind.clear();
        }
        let names = |key| entry.get(key).map(|list| list.strings().collect());
        Self {
            entry,
            kind,
            include: names("include"),
            exclude: names("exclude").unwrap_or_default(),
        }
    }

    pub fn name(&self) -> &'a str {
        self.entry.get("name").and_then(Value::as_str).unwrap_or_default()
    }

    pub fn is_early(&self) -> bool {
        self.entry.get("pre").and_then(Value::as_bool).unwrap_or(false)
    }

    pub fn includes(&self, glyph: &str) -> bool {
        self.include.as_ref().is_none_or(|names| names.contains(glyph))
            && !self.exclude.contains(glyph)
    }

    /// An argument that may be given by keyword or at `position`.
    pub fn argument(&self, keyword: &str, position: usize) -> Option<&'a Value> {
        self.keyword(keyword).or_else(|| self.entry.get("args")?.items().get(position))
    }

    pub fn number(&self, keyword: &str, default: f64) -> f64 {
        self.keyword(keyword).and_then(Value::as_number).unwrap_or(default)
    }

    pub fn flag(&self, keyword: &str, default: bool) -> bool {
        self.keyword(keyword).and_then(Value::as_bool).unwrap_or(default)
    }

    fn keyword(&self, keyword: &str) -> Option<&'a Value> {
        self.entry.get("kwargs")?.get(keyword)
    }
}
