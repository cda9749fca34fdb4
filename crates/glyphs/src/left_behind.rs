//! Names what a Glyphs source has and the UFOs made from it do not.

use punchcut_fea::markers::Fonts;
use punchcut_model::{Diagnostic, Diagnostics, Result, Value};

use super::document::{Document, Files, GlyphEntry};
use super::features::stored_blocks;
use super::features::variable::mark_directives;
use super::plist::{Node, Skip};
use super::value::Fields;

const METRICS_KEYS: [&str; 8] = [
    "metricLeft",
    "metricRight",
    "metricWidth",
    "metricTop",
    "metricBottom",
    "leftMetricsKey",
    "rightMetricsKey",
    "widthMetricsKey",
];

pub fn report(document: &Document, warnings: &Diagnostics) -> Result<()> {
    let warning = |(code, what): (&'static str, &str)| {
        document.place(Diagnostic::warning(code, format!("a UFO has no place for {what}")))
    };
    of_font(document)?.for_each(|loss| warnings.push(warning(loss)));
    for glyph in document.glyphs.values() {
        of_glyph(glyph)?.for_each(|loss| warnings.push(warning(loss).glyph(glyph.name.clone())));
    }
    Ok(())
}

fn of_font(document: &Document) -> Result<impl Iterator<Item = (&'static str, &'static str)>> {
    let header = &document.header;
    let has_disabled =
        |items: &[Value]| items.iter().any(|item| item.flag("disabled") == Some(true));
    let mut holders = document.master_holders().chain(document.instances());
    let is_disabled = ["classes", "featurePrefixes", "features", "customParameters"]
        .iter()
        .any(|key| has_disabled(header.list(key)))
        || holders.any(|holder| has_disabled(holder.fields.list("customParameters")));
    let losses = [
        (is_disabled, "not-kept-disabled", "disabled parameters and feature code"),
        (
            document.instances().any(|instance| !instance.exports()),
            "not-kept-inactive",
            "instances that do not export",
        ),
        (
            stored_blocks(document)
                .any(|(block, _)| mark_directives(&block.code).contains(Fonts::Static.marker())),
            "not-kept-static-code",
            "feature code that is only for static fonts",
        ),
        (has_vertical_kerning(&document.files)?, "not-kept-kerning", "vertical kerning"),
    ];
    Ok(losses.into_iter().filter(|loss| loss.0).map(|(_, code, what)| (code, what)))
}

fn has_vertical_kerning(files: &Files) -> Result<bool> {
    let file = files.parts.get(Files::KERNING).unwrap_or(&files.main);
    let root = Files::outline(file)?;
    let Some(stored) = root.get("kerningVertical").or_else(|| root.get("vertKerning")) else {
        return Ok(false);
    };
    let masters = file.parse_all(stored.span())?;
    Ok(masters.entries().iter().any(|master| !master.value.entries().is_empty()))
}

fn of_glyph(entry: &GlyphEntry) -> Result<impl Iterator<Item = (&'static str, &'static str)>> {
    let glyph = entry.file.parse(entry.span.clone(), |key, _| match key {
        "shapes" | "paths" | "background" | "userData" => Skip::All,
        _ => Skip::Nothing,
    })?;
    let layers = glyph.list("layers");
    let has = |keys: &[&str]| {
        layers.iter().chain([&glyph]).any(|node| keys.iter().any(|key| node.get(key).is_some()))
    };
    let is_hint = |hint: &Node<'_>| {
        let kind = hint.name("type").unwrap_or_default();
        !["corner", "cap"].iter().any(|drawn| kind.eq_ignore_ascii_case(drawn))
    };
    let losses = [
        (
            layers.iter().flat_map(|layer| layer.list("hints")).any(is_hint),
            "not-kept-hints",
            "the hints of Glyphs",
        ),
        (has(&METRICS_KEYS), "not-kept-metrics-keys", "metrics keys"),
        (has(&["annotations"]), "not-kept-annotations", "annotations"),
        (has(&["backgroundImage"]), "not-kept-image", "the background images of Glyphs"),
    ];
    Ok(losses.into_iter().filter(|loss| loss.0).map(|(_, code, what)| (code, what)))
}
