//! A comparison in words, and as JSON.

use std::fmt::Write;

use punchcut_model::keys::DEFAULT_LAYER;
use serde_json::{Value, json};

use super::Comparison;
use super::words::{Kind, Word, names};

/// How many lines of one kind are listed, unless all are asked for.
const LISTED: usize = 20;

/// The features and the language that a word needs, such as `smcp, TRK`.
pub(super) fn switches(word: &Word) -> String {
    let mut parts = Vec::new();
    for (tag, value) in &word.text.switches.features {
        parts.push(if *value == 1 { tag.to_string() } else { format!("{tag}={value}") });
    }
    parts.extend(word.text.switches.language.map(|tag| tag.to_string().trim_end().to_owned()));
    parts.join(", ")
}

fn write_some(report: &mut String, heading: &str, lines: Vec<String>, all: bool) {
    let shown = if all { lines.len() } else { lines.len().min(LISTED) };
    let _ = writeln!(report, "{heading}:");
    for line in &lines[..shown] {
        let _ = writeln!(report, "  {}", line.replace(char::is_control, " "));
    }
    if shown < lines.len() {
        let _ = writeln!(report, "  and {} more; --all lists them", lines.len() - shown);
    }
}

impl Comparison<'_> {
    pub(super) fn label(&self, location: usize) -> &str {
        &self.fonts.locations[location].label
    }

    /// A line for each difference under headings, or only for the first of each kind.
    pub fn in_words(&self, all: bool) -> String {
        let mut report = String::new();
        let mut lines = Vec::new();
        for glyph in &self.glyphs {
            let mut details = glyph.details.clone();
            if let Some(place) = glyph.places.first() {
                details.push(place.details.join("; "));
                if glyph.kind() == "modified" && self.fonts.locations.len() > 1 {
                    details.push(format!("most at {}", self.label(place.location)));
                }
            }
            lines.push(format!("{}: {}", glyph.name, details.join(", ")));
        }
        if !lines.is_empty() {
            write_some(&mut report, "glyphs", lines, all);
        }
        for words in self.words.chunk_by(|a, b| a.kind == b.kind) {
            let lines = words.iter().map(|word| self.word_line(word)).collect();
            write_some(&mut report, words[0].kind.name(), lines, all);
        }
        for entries in self.entries.chunk_by(|a, b| a.section == b.section) {
            let lines = entries.iter().map(|e| format!("{}: {}", e.key, e.summary())).collect();
            write_some(&mut report, entries[0].section, lines, all);
        }
        report
    }

    fn word_line(&self, word: &Word) -> String {
        let mut line = format!("\"{}\"", word.text.characters);
        if word.text.switches != Default::default() {
            line += &format!(" with {}", switches(word));
        }
        if self.fonts.locations.len() > 1 {
            line += &format!(" at {}", self.label(word.location));
        }
        format!("{line}: {}", word.summary)
    }

    /// The words that are set differently, as JSON.
    pub fn words_json(&self) -> Vec<Value> {
        let mut all = Vec::new();
        for word in &self.words {
            let [old, new] = [0, 1].map(|side| {
                let (face, glyphs) = (self.fonts.sides[side].face, &word.runs[side].glyphs);
                Value::from_iter(glyphs.iter().map(|g| json!([face.glyph_name(g.id), g.x, g.y])))
            });
            let features = word.text.switches.features.iter();
            all.push(json!({
                "change": word.kind.name(),
                "text": word.text.characters,
                "features": Value::from_iter(features.map(|(tag, on)| (tag.to_string(), *on))),
                "language": word.text.switches.language.map(|tag| tag.to_string()),
                "location": self.label(word.location),
                "details": word.summary,
                "old": old,
                "new": new,
            }));
        }
        all
    }

    /// Every difference, with the keys that the JSON of two sources has. Locations stand for masters.
    pub fn to_json(&self) -> Value {
        let mut glyphs = Vec::new();
        for glyph in &self.glyphs {
            let (name, change) = (&glyph.name, glyph.kind());
            let mut layers = Vec::new();
            for place in &glyph.places {
                let (master, details) = (self.label(place.location), &place.details);
                layers.push(json!({ "master": master, "layer": DEFAULT_LAYER, "change": change, "details": details }));
            }
            glyphs.push(json!({ "name": name, "change": change, "details": glyph.details, "layers": layers }));
        }
        let mut kerning = Vec::new();
        for word in self.words.iter().filter(|word| word.kind == Kind::Kerning) {
            let (master, [old, new]) = (self.label(word.location), word.offsets);
            let key = names(&self.fonts.sides[1], &word.cause[1]);
            kerning.push(json!({ "master": master, "key": key, "old": old, "new": new }));
        }
        let mut all = json!({ "glyphs": glyphs, "kerning": kerning, "words": self.words_json() });
        let sections: [(&str, &[&str]); 7] = [
            ("groups", &[]),
            ("features", &["features"]),
            ("info", &["metrics", "names", "colours"]),
            ("lib", &[]),
            ("designspace", &["axes"]),
            ("characters", &["characters"]),
            ("tables", &["tables"]),
        ];
        for (key, own) in sections {
            let entries = self.entries.iter().filter(|entry| own.contains(&entry.section));
            all[key] = entries
                .map(|e| json!({ "master": null, "key": e.key, "old": e.old, "new": e.new }))
                .collect();
        }
        all["locations"] = self.fonts.locations.iter().map(|at| at.label.as_str()).collect();
        all
    }
}
