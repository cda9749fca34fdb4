//! A difference in words, and as JSON.

use std::fmt;

use punchcut_model::Value;
use serde_json::{Value as Json, json};

use super::{ChangeKind, Difference, EntryChange, GlyphChange, LayerChange, Section};

/// The most characters of a value that are shown in words.
const LONGEST_VALUE: usize = 160;

fn as_json(value: &Value) -> Json {
    match value {
        Value::String(text) | Value::Date(text) => json!(text),
        Value::Integer(number) => json!(number),
        Value::Real(number) => json!(number),
        Value::Bool(flag) => json!(flag),
        Value::Data(bytes) => json!(format!("{} bytes", bytes.len())),
        Value::Array(items) => items.iter().map(as_json).collect(),
        Value::Dict(dict) => {
            dict.iter().map(|(key, value)| (key.to_string(), as_json(value))).collect()
        }
    }
}

fn in_words(value: &Value) -> String {
    let mut text = as_json(value).to_string();
    if let Some((cut, _)) = text.char_indices().nth(LONGEST_VALUE) {
        text.replace_range(cut.., "…");
    }
    text
}

impl EntryChange {
    /// How the value changed, on one line for each line of feature code.
    pub(crate) fn summary(&self) -> String {
        match (&self.old, &self.new) {
            (Some(old @ Value::Array(gone)), Some(new @ Value::Array(come)))
                if gone.iter().chain(come).all(|i| i.as_str().is_some()) =>
            {
                let items = old
                    .strings()
                    .map(|text| format!("- {text}"))
                    .chain(new.strings().map(|text| format!("+ {text}")));
                let joined = items.collect::<Vec<_>>().join(if self.section == Section::Features {
                    "\n"
                } else {
                    ", "
                });
                if joined.is_empty() { "reordered".into() } else { joined }
            }
            (Some(old), Some(new)) => format!("{} → {}", in_words(old), in_words(new)),
            (Some(old), None) => format!("removed, was {}", in_words(old)),
            (None, new) => format!("added, {}", new.iter().map(in_words).collect::<String>()),
        }
    }
}

impl LayerChange {
    pub(crate) fn summary(&self) -> String {
        if self.details.is_empty() { self.kind.name().into() } else { self.details.join("; ") }
    }
}

impl GlyphChange {
    #[doc(hidden)]
    pub fn to_json(&self) -> Json {
        let layer = |layer: &LayerChange| json!({ "master": layer.master, "layer": layer.id.layer.as_str(), "change": layer.kind.name(), "details": layer.details });
        let layers: Json = self.layers.iter().map(layer).collect();
        json!({ "name": self.name.as_str(), "change": self.kind.name(), "details": self.details, "layers": layers })
    }
}

impl Difference {
    #[doc(hidden)]
    pub fn to_json(&self) -> Json {
        let mut all =
            json!({ "glyphs": self.glyphs.iter().map(GlyphChange::to_json).collect::<Json>() });
        for section in [
            Section::Kerning,
            Section::Groups,
            Section::Features,
            Section::Info,
            Section::Lib,
            Section::Designspace,
        ] {
            let entry = |entry: &EntryChange| {
                let [old, new] = [&entry.old, &entry.new].map(|value| value.as_ref().map(as_json));
                json!({ "master": entry.master, "key": entry.key, "old": old, "new": new })
            };
            all[section.name()] =
                self.entries.iter().filter(|e| e.section == section).map(entry).collect();
        }
        all
    }
}

impl GlyphChange {
    pub(crate) fn write_to(&self, out: &mut impl fmt::Write) -> fmt::Result {
        writeln!(out, "glyph {}: {}", self.name, self.kind.name())?;
        self.details.iter().try_for_each(|detail| writeln!(out, "  {detail}"))?;
        for layer in self.layers.iter().filter(|_| self.kind == ChangeKind::Modified) {
            writeln!(out, "  {}: {}", layer.label, layer.summary())?;
        }
        Ok(())
    }
}

impl Difference {
    pub(crate) fn write_entries(
        &self,
        out: &mut impl fmt::Write,
        key: impl Fn(&EntryChange) -> String,
    ) -> fmt::Result {
        for entries in self.entries.chunk_by(|a, b| a.section == b.section) {
            writeln!(out, "{}:", entries[0].section.name())?;
            for entry in entries {
                let master =
                    entry.master.as_ref().map(|name| format!(" in {name}")).unwrap_or_default();
                let gap = if entry.section == Section::Features { "\n    " } else { " " };
                let summary = entry.summary().replace('\n', gap);
                writeln!(out, "  {}{master}:{gap}{summary}", key(entry))?;
            }
        }
        Ok(())
    }
}

/// A line for each layer and each entry that differs, under headings.
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.glyphs.iter().try_for_each(|glyph| glyph.write_to(f))?;
        self.write_entries(f, |entry| entry.key.clone())
    }
}
