//! One HTML page for looking a family over.

mod font;

use punchcut_model::{Diagnostic, Family, Map, Name, Result};
use serde_json::{Value, json};

use crate::{kern, page};

/// The page for `fonts`, each a file name with the bytes of an OpenType font whose glyphs have the
/// names that they have in `family`. `findings` are the warnings of their build.
pub fn proof(family: &Family, fonts: &[(&str, &[u8])], findings: &[Diagnostic]) -> Result<String> {
    let sources = &family.designspace.sources;
    let source = family.default_source().or_else(|error| sources.first().ok_or(error))?;
    let master = family.font(source)?;
    let mut frozen = Map::<&Name, Vec<String>>::default();
    for finding in findings.iter().filter(|finding| finding.code == "frozen-glyph") {
        let master = finding.place.master.as_deref().unwrap_or_default();
        let reason = format!("{master}: {}", finding.message);
        finding
            .place
            .glyph
            .iter()
            .for_each(|glyph| frozen.entry(glyph).or_default().push(reason.clone()));
    }
    let incompatible = |(name, reasons): (&Name, Vec<String>)| {
        let masters = sources.iter().filter_map(|source| {
            let layer = family.layer(source).ok()?;
            let drawing = page::drawing(layer.glyph(name).ok()??, layer);
            Some(json!({ "name": source.label(), "drawing": drawing }))
        });
        json!({ "name": name.as_str(), "reasons": reasons, "masters": masters.collect::<Value>() })
    };
    let line = |line: Vec<kern::Sample>| line.iter().map(|s| s.name.as_str()).collect::<Value>();
    let data = json!({
        "family": master.info.text("familyName").unwrap_or("Untitled"),
        "em": crate::quadratic::units_per_em(master),
        "fonts": fonts.iter().map(|&(name, bytes)| font::describe(name, bytes)).collect::<Result<Value>>()?,
        "kerning": kern::samples(master)?.into_iter().map(line).collect::<Value>(),
        "incompatible": frozen.into_iter().map(incompatible).collect::<Value>(),
    });
    let (body, style) = (include_str!("body.html"), include_str!("style.css"));
    Ok(page::assemble(body, style, include_str!("script.js"), &data))
}
