//! The findings of a check as one HTML page.

use std::collections::BTreeMap;

use punchcut_model::{Diagnostic, Family, Map, Severity};
use serde_json::{Value, json};

use super::interpolation::Scene;
use super::{Evidence, shared_help};
use crate::page;

fn scene(scene: &Scene) -> Value {
    json!({
        "name": scene.caption,
        "drawing": page::outline(&scene.outline, &scene.components, scene.width),
        "fault": page::path_data(&scene.fault),
        "point": scene.point.map(|point| [point.x, point.y]),
    })
}

/// The contour that a message speaks of.
fn named_contour(message: &str) -> Option<usize> {
    message.split_once("contour ")?.1.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

/// The glyph of a finding in the default master and in the one that the finding names.
fn masters(family: &Family, finding: &Diagnostic) -> Vec<Value> {
    let Some(name) = &finding.place.glyph else { return Vec::new() };
    let mut scenes = Vec::new();
    for source in &family.designspace.sources {
        let is_named = finding.place.master.as_ref() == Some(&source.label());
        if !is_named && family.designspace.default_source() != Some(source) {
            continue;
        }
        let (Ok(layer), Ok(font)) = (family.layer(source), family.font(source)) else { continue };
        let Ok(Some(glyph)) = layer.glyph(name) else { continue };
        let contour = named_contour(&finding.message).and_then(|index| glyph.contours.get(index));
        scenes.push(json!({
            "name": source.label(),
            "drawing": page::drawing(glyph, &[layer, font.default_layer()]),
            "fault": page::path_data(&punchcut_outline::to_path(contour)),
        }));
    }
    scenes
}

/// A page that needs no other file, and draws each finding that is about a glyph of `family`.
pub fn to_html(family: &Family, findings: &[Diagnostic], evidence: &[Evidence]) -> String {
    let key = |finding: &Diagnostic| (finding.place.clone(), finding.message.clone());
    let scenes: BTreeMap<_, _> = evidence.iter().map(|e| (key(&e.finding), &e.scenes)).collect();
    let mut kinds = Map::<&str, Vec<&Diagnostic>>::default();
    for finding in findings {
        kinds.entry(finding.code).or_default().push(finding);
    }
    // Errors come first, and then what is wrong between masters.
    kinds.sort_by_key(|_, all| {
        (all[0].severity != Severity::Error, !scenes.contains_key(&key(all[0])))
    });

    let mut sections = Vec::new();
    for (code, all) in kinds {
        let mut cards = Vec::new();
        for &finding in &all {
            let place = &finding.place;
            cards.push(json!({
                "glyph": place.glyph.as_deref(),
                "master": place.master,
                "file": place.file.as_ref().map(|file| file.display().to_string()),
                "line": place.line,
                "message": finding.message,
                "help": finding.help.as_ref().filter(|_| finding.severity == Severity::Error),
                "scenes": match scenes.get(&key(finding)) {
                    Some(drawn) => drawn.iter().map(scene).collect(),
                    None => masters(family, finding),
                },
            }));
        }
        let help = shared_help(&all).filter(|_| all[0].severity != Severity::Error);
        sections.push(json!({ "code": code, "help": help, "findings": cards }));
    }
    let font = family.default_source().and_then(|source| family.font(source)).ok();
    let data = json!({
        "family": font.and_then(|font| font.info.text("familyName")).unwrap_or("Untitled"),
        "em": font.map_or(1000.0, |font| crate::quadratic::units_per_em(font)),
        "lines": font.map_or(json!([]), |font| page::metric_lines(font)),
        "kinds": sections,
    });
    let (body, style) = (include_str!("body.html"), include_str!("style.css"));
    page::assemble(body, style, &[include_str!("script.js")], &data.to_string())
}
