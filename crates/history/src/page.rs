//! A difference as one HTML page.

use punchcut_model::Family;
use punchcut_tools::Selection;
use punchcut_tools::compare::Comparison;
use punchcut_tools::compare::page::Content;
use punchcut_tools::page::{drawing, metric_lines};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::{Arranged, Difference, GlyphChange, LayerChange};

impl Difference {
    /// A page that needs no other file, with the old and new outlines laid over each other. It is
    /// given the families that were compared, each with what to call it.
    pub fn to_html(&self, old: (&Family, &str), new: (&Family, &str)) -> String {
        let arranged = Arranged::new(self, [old.0, new.0], &Selection::default());
        arranged.to_html([old.1, new.1], &[], Vec::new())
    }
}

impl Arranged<'_> {
    /// The page, with the words of `comparisons` and with `notes` on what was not compared.
    pub fn to_html<'a>(
        &self,
        labels: [&'a str; 2],
        comparisons: &'a [Comparison<'a>],
        notes: Vec<String>,
    ) -> String {
        let mut glyphs = Vec::new();
        let groups =
            [("glyphs", &self.seen), ("composites", &self.composites), ("unseen", &self.unseen)];
        for (group, changes) in groups {
            glyphs.par_extend(changes.par_iter().map(|glyph| self.draw_glyph(glyph, group)));
        }
        let mut entries = Vec::new();
        for entry in &self.difference.entries {
            let (section, key, summary) = (entry.section.name(), self.key(entry), entry.summary());
            entries.push(json!({ "section": section, "master": entry.master, "key": key, "summary": summary }));
        }
        let mut fonts = self.families.iter().rev().flat_map(|family| family.fonts.values());
        let family =
            fonts.find_map(|font| font.info.text("familyName")).unwrap_or("Untitled").into();
        Content { family, em: self.em(), labels, glyphs, entries, comparisons, notes }.into_html()
    }

    fn draw_glyph(&self, glyph: &GlyphChange, group: &str) -> Value {
        let layers: Value = glyph.layers.iter().map(|layer| self.draw_layer(layer)).collect();
        let (name, kind) = (glyph.name.as_str(), glyph.kind.name());
        json!({ "name": name, "kind": kind, "group": group, "details": glyph.details, "layers": layers })
    }

    fn draw_layer(&self, change: &LayerChange) -> Value {
        json!({
            "master": change.master,
            "label": change.label,
            "summary": change.summary(),
            "lines": self.font(change, 1).or(self.font(change, 0)).map_or(json!([]), metric_lines),
            "old": change.old.as_ref().map(|glyph| drawing(glyph, &self.layers(change, 0))),
            "new": change.new.as_ref().map(|glyph| drawing(glyph, &self.layers(change, 1))),
        })
    }
}
