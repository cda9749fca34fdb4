//! `punchcut info`

mod compiled;

use std::fmt::Write;
use std::path::PathBuf;

use punchcut_formats::FONT_EXTENSIONS;
use punchcut_model::{Axis, Designspace, Family, Instance, Position, Result, Source};
use punchcut_storage::extension;
use punchcut_variation::with_names;
use serde_json::{Value, json};

use super::Console;
use super::values::{columns, json_number as number};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut info Family.designspace --json")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, or a compiled font or collection
    source: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let summary = match FONT_EXTENSIONS.contains(&extension(&args.source).as_str()) {
        true => compiled::summary(&args.source)?,
        false => summary(&punchcut_formats::open_available(&args.source, &console.warnings)?),
    };
    if args.json {
        console.report_json(&summary);
    } else {
        console.report(in_words(&summary).trim_end());
    }
    Ok(())
}

fn location(designspace: &Designspace, position: &Position) -> Value {
    let user = designspace.user_location(position);
    designspace.axes.iter().map(|axis| (axis.tag.to_string(), number(user[&axis.name].0))).collect()
}

fn summary(family: &Family) -> Value {
    let designspace = &family.designspace;
    let default = designspace.default_source();
    let main = default.or(designspace.sources.first());
    let font = main.and_then(|source| family.font(source).ok());
    let axis = |axis: &Axis| {
        json!({
            "tag": axis.tag.as_str(),
            "name": axis.name.as_str(),
            "minimum": number(axis.minimum.0),
            "default": number(axis.default.0),
            "maximum": number(axis.maximum.0),
            "values": axis.values.as_ref().map(|values| values.iter().map(|v| number(v.0)).collect::<Value>()),
        })
    };
    let master = |source: &Source| {
        let font = family.font(source).ok().filter(|_| source.layer.is_none());
        json!({
            "name": source.label_in(family),
            "location": location(designspace, &source.position),
            "default": default.is_some_and(|default| std::ptr::eq(default, source)),
            "glyphs": family.layer(source).ok().map(|layer| layer.len()),
            "kerning_pairs": font.map(|font| font.kerning.len()),
        })
    };
    let instance = |instance: &Instance| {
        let named = with_names(designspace, instance);
        json!({ "name": named.style_name.or(named.name), "location": location(designspace, &named.position) })
    };
    json!({
        "family": font.and_then(|font| font.info.text("familyName")).or(main.and_then(|s| s.family_name.as_deref())),
        "units_per_em": font.and_then(|font| font.info.number("unitsPerEm")).map(number),
        "glyphs": font.map(|font| font.default_layer().len()),
        "axes": designspace.axes.iter().map(axis).collect::<Value>(),
        "masters": designspace.sources.iter().map(master).collect::<Value>(),
        "instances": designspace.instances.iter().map(instance).collect::<Value>(),
        "rules": designspace.rules.len(),
        "variable_fonts": designspace.variable_fonts.iter().map(|font| font.name.as_str()).collect::<Value>(),
    })
}

fn in_words(summary: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap_or("Unnamed").to_owned();
    let count =
        |item: &Value, key: &str, noun: &str| item[key].as_u64().map(|n| format!("{n} {noun}"));
    let place = |item: &Value| {
        let stops = item["location"].as_object().into_iter().flatten();
        stops.map(|(tag, value)| format!("{tag}={value}")).collect::<Vec<_>>().join(", ")
    };
    let facts = [("glyphs", "glyphs"), ("units_per_em", "units per em"), ("rules", "rules")];
    let facts: Vec<_> = facts.iter().filter_map(|(key, noun)| count(summary, key, noun)).collect();
    let mut out = format!("{}: {}\n", text(&summary["family"]), facts.join(", "));
    let mut section = |title: &str, key: &str, row: &dyn Fn(&Value) -> Vec<String>| {
        let rows: Vec<_> = summary[key].as_array().into_iter().flatten().map(row).collect();
        if !rows.is_empty() {
            let _ = write!(out, "\n{title}\n{}", columns(&rows));
        }
    };
    section("Axes", "axes", &|axis| {
        let range = match axis["values"].as_array() {
            Some(values) => values.iter().map(Value::to_string).collect::<Vec<_>>().join(", "),
            None => format!("{} to {}", axis["minimum"], axis["maximum"]),
        };
        vec![text(&axis["tag"]), text(&axis["name"]), range, format!("default {}", axis["default"])]
    });
    section("Masters", "masters", &|master| {
        let glyphs = count(master, "glyphs", "glyphs").unwrap_or("missing".into());
        let kerning = count(master, "kerning_pairs", "kerning pairs").unwrap_or_default();
        let role = if master["default"] == true { "default" } else { "" };
        vec![text(&master["name"]), place(master), glyphs, kerning, role.into()]
    });
    section("Instances", "instances", &|instance| vec![text(&instance["name"]), place(instance)]);
    section("Variable fonts", "variable_fonts", &|name| vec![text(name)]);
    out
}
