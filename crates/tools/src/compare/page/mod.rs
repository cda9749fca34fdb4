//! The page of a difference, between sources or between compiled fonts.

use kurbo::{Affine, BezPath};
use serde_json::{Value, json};

use super::Comparison;
use super::glyphs::GlyphChange;
use super::report::switches;
use super::words::Word;
use crate::page;

/// A page draws this many words of each kind, and a glyph at this many locations.
const MOST_WORDS: usize = 600;
const MOST_PLACES: usize = 3;

/// What a page shows. The lists hold JSON objects with the keys given.
#[derive(Default)]
pub struct Content<'a> {
    /// The name of the family.
    pub family: String,
    /// Its units per em.
    pub em: f64,
    /// What the old version and the new one are called.
    pub labels: [&'a str; 2],
    /// `name`, `kind`, `details`, `group` (`glyphs`, `composites` or `unseen`), and `layers` with
    /// `master`, `label`, `summary`, `lines`, `old` and `new`.
    pub glyphs: Vec<Value>,
    /// `section`, `master`, `key` and `summary`.
    pub entries: Vec<Value>,
    /// The fonts whose words are shown.
    pub comparisons: &'a [Comparison<'a>],
    /// What could not be compared.
    pub notes: Vec<String>,
}

impl Content<'_> {
    /// A page that needs no other file.
    pub fn into_html(mut self) -> String {
        let mut words = Vec::new();
        for comparison in self.comparisons {
            for kind in comparison.words.chunk_by(|a, b| a.kind == b.kind) {
                words.extend(kind.iter().take(MOST_WORDS).map(|word| comparison.draw_word(word)));
                if kind.len() > MOST_WORDS {
                    let (count, name) = (kind.len(), kind[0].kind.name());
                    self.notes.push(format!(
                        "Of {count} changes to {name}, the {MOST_WORDS} largest are drawn. \
                         --all and --json list every one."
                    ));
                }
            }
        }
        let [old, new] = self.labels;
        let mut data = json!({ "family": self.family, "em": self.em, "old": old, "new": new, "notes": self.notes });
        (data["glyphs"], data["words"]) = (self.glyphs.into(), words.into());
        data["entries"] = self.entries.into();
        let (body, style) = (include_str!("body.html"), include_str!("style.css"));
        page::assemble(body, style, &[include_str!("script.js")], &data.to_string())
    }
}

impl Comparison<'_> {
    /// A page that needs no other file, with the old and new outlines laid over each other.
    pub fn to_html(&self) -> String {
        let faces = self.fonts.sides.each_ref().map(|side| side.face);
        let mut entries = Vec::new();
        for entry in &self.entries {
            entries.push(
                json!({ "section": entry.section, "key": entry.key, "summary": entry.summary() }),
            );
        }
        let content = Content {
            family: faces[1].family_name(),
            em: self.fonts.em,
            labels: faces.map(|face| face.label),
            glyphs: self.glyphs.iter().map(|glyph| self.draw_glyph(glyph)).collect(),
            entries,
            comparisons: std::slice::from_ref(self),
            notes: Vec::new(),
        };
        content.into_html()
    }

    fn draw_glyph(&self, glyph: &GlyphChange) -> Value {
        // The largest change is always drawn. After it come the ends of the axes.
        let is_main = |location: usize| self.fonts.locations[location].is_main;
        let others = glyph.places.iter().skip(1).filter(|place| is_main(place.location));
        let mut layers = Vec::new();
        for place in glyph.places.iter().take(1).chain(others).take(MOST_PLACES) {
            let [old, new] = [0, 1].map(|index| {
                let (side, id) = (&self.fonts.sides[index], glyph.ids[index]?);
                let (path, width) =
                    (side.outline(id, place.location), side.advance(id, place.location));
                Some(page::outline(&BezPath::new(), &path, width))
            });
            let (label, summary) = (self.label(place.location), place.details.join("; "));
            let lines = self.fonts.sides[1].styles[place.location].metrics();
            layers.push(json!({
                "master": label, "label": label, "summary": summary, "lines": lines, "old": old, "new": new,
            }));
        }
        json!({
            "name": glyph.name, "kind": glyph.kind(), "group": "glyphs", "details": glyph.details, "layers": layers,
        })
    }

    fn draw_word(&self, word: &Word) -> Value {
        let [old, new] = [0, 1].map(|index| {
            let (side, run) = (&self.fonts.sides[index], &word.runs[index]);
            let mut path = BezPath::new();
            for glyph in &run.glyphs {
                let origin = kurbo::Vec2::new(glyph.x.into(), glyph.y.into()) * side.scale;
                path.extend(Affine::translate(origin) * side.outline(glyph.id, word.location));
            }
            page::outline(&BezPath::new(), &path, f64::from(run.width) * side.scale)
        });
        json!({
            "group": word.kind.name(),
            "text": word.text.characters,
            "switches": switches(word),
            "master": self.label(word.location),
            "summary": word.summary,
            "old": old,
            "new": new,
        })
    }
}
