//! One HTML page for looking a family over.

mod font;
mod samples;

use punchcut_model::{Diagnostic, Family, Map, Name, Result, Severity, Source};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::face::Face;
use crate::{kern, page};

const SCRIPTS: [&str; 4] = [
    include_str!("feature_names.js"),
    include_str!("sections.js"),
    include_str!("glyph_view.js"),
    include_str!("script.js"),
];

/// What a page shows, as JSON.
pub struct Proof(String);

impl Proof {
    /// The proof of `faces`, whose glyphs have the names that they have in `family`. `findings`
    /// are the warnings of their build, and the errors that kept something out of them.
    pub fn new(family: &Family, faces: &[Face<'_>], findings: &[Diagnostic]) -> Result<Self> {
        let sources = &family.designspace.sources;
        let default = family.default_source().ok().or(sources.first());
        let master = default.and_then(|source| family.font(source).ok());
        let kerning = master.and_then(|font| kern::samples(font).ok()).unwrap_or_default();
        let describe = |face| font::describe(face, &kerning);
        let (fonts, drawings) = rayon::join(
            || faces.par_iter().map(describe).collect::<Result<Vec<_>>>(),
            || drawings(family, faces),
        );
        let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
        let mut data = json!({
            "family": faces.first().map_or("Proof".into(), Face::family_name),
            "em": faces.first().map_or(1000.0, |face| face.em),
            "lines": master.map_or(json!([]), |font| page::metric_lines(font)),
            "masters": sources.iter().map(Source::label).collect::<Value>(),
            "incompatible": incompatible(findings),
            "errors": errors.map(ToString::to_string).collect::<Value>(),
        });
        // These are large, and `json!` would copy them.
        (data["fonts"], data["drawings"]) = (fonts?.into(), drawings);
        Ok(Self(data.to_string()))
    }

    /// The page, which needs no other file.
    pub fn to_html(&self) -> String {
        self.assemble(&SCRIPTS)
    }

    /// A page that keeps asking its server for what follows `version`. The answer to
    /// `/next/VERSION` has the `version`, the `errors`, and the `proof` if that is new.
    pub fn to_live_html(&self, version: u64) -> String {
        let start = format!("follow({version});\n");
        self.assemble(&[&SCRIPTS[..], &[include_str!("live.js"), &start]].concat())
    }

    /// The data that the page reads.
    pub fn as_json(&self) -> &str {
        &self.0
    }

    fn assemble(&self, scripts: &[&str]) -> String {
        page::assemble(include_str!("body.html"), include_str!("style.css"), scripts, &self.0)
    }
}

/// For each glyph name, its drawing in each master.
fn drawings(family: &Family, faces: &[Face<'_>]) -> Value {
    let names: punchcut_model::Set<&Name> = faces.iter().flat_map(|face| &face.names).collect();
    let mut masters = Vec::new();
    for source in &family.designspace.sources {
        let whole = family.font(source).ok().map(|font| font.default_layer());
        masters.push(family.layer(source).ok().zip(whole));
    }
    let draw = |name: &Name| {
        let mut drawn = Vec::new();
        for master in &masters {
            drawn.push(master.and_then(|(layer, whole)| {
                Some(page::drawing(layer.glyph(name).ok()??, &[layer, whole]))
            }));
        }
        (name.to_string(), Value::from(drawn))
    };
    let entries: Vec<_> = Vec::from_iter(names).into_par_iter().map(draw).collect();
    Value::Object(entries.into_iter().collect())
}

fn incompatible(findings: &[Diagnostic]) -> Value {
    let mut frozen = Map::<&Name, Vec<String>>::default();
    for finding in findings.iter().filter(|finding| finding.code == "frozen-glyph") {
        let Some(glyph) = &finding.place.glyph else { continue };
        let master = finding.place.master.as_deref().unwrap_or_default();
        frozen.entry(glyph).or_default().push(format!("{master}: {}", finding.message));
    }
    frozen.iter().map(|(name, reasons)| json!({ "name": &***name, "reasons": reasons })).collect()
}
