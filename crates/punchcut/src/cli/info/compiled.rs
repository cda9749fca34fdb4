//! The summary of a compiled font, from its tables. It has the keys of a source's summary.

use std::path::Path;

use punchcut_model::Result;
use punchcut_reduce::{VariationAxis, axes, named_instances};
use punchcut_tables::Font;
use punchcut_tables::internal::layout::{lookups, rules, subtables};
use punchcut_tables::internal::{self, Described, Kern, KernSubtable, find_name, member_count};
use serde_json::{Value, json};

use crate::cli::values::json_number as number;
use crate::tables::{in_file, read};

/// Each font of a collection is listed as a master, and the rest is about the first.
pub(super) fn summary(path: &Path) -> Result<Value> {
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    summarise(&read(path)?, &file_name).map_err(in_file(path))
}

fn summarise(file: &[u8], file_name: &str) -> Result<Value> {
    let (count, font) = (member_count(file)?, Font::to_inspect(file, 0)?);
    let mut masters = Vec::new();
    for member in 0..count {
        let font = Font::to_inspect(file, member)?;
        let name = match count {
            1 => file_name.into(),
            _ => format!("{file_name}#{member} {}", find_name(&font, 4).unwrap_or_default()),
        };
        let axes = axes_of(&font)?;
        masters.push(json!({
            "name": name.trim_end(),
            "location": location(&axes, axes.iter().map(|axis| axis.range[1])),
            "default": member == 0,
            "glyphs": number(font.field("maxp", "numGlyphs")?),
            "kerning_pairs": kerning_pairs(&font)?,
        }));
    }
    let (axes, mut instances) = (axes_of(&font)?, Vec::new());
    for instance in if axes.is_empty() { Vec::new() } else { named_instances(&font)? } {
        instances.push(
            json!({ "name": instance.style, "location": location(&axes, instance.coordinates) }),
        );
    }
    let axis = |axis: &VariationAxis| {
        let [minimum, default, maximum] = axis.range.map(number);
        json!({ "tag": axis.tag, "name": axis.name, "minimum": minimum, "default": default, "maximum": maximum, "values": null })
    };
    Ok(json!({
        "family": find_name(&font, 16).or_else(|| find_name(&font, 1)),
        "units_per_em": number(font.field("head", "unitsPerEm")?),
        "glyphs": number(font.field("maxp", "numGlyphs")?),
        "axes": axes.iter().map(axis).collect::<Value>(),
        "masters": masters,
        "instances": instances,
        "rules": feature_variations(&font)?,
        "variable_fonts": [],
    }))
}

fn axes_of(font: &Font) -> Result<Vec<VariationAxis>> {
    if font.contains("fvar") { axes(font) } else { Ok(Vec::new()) }
}

fn location(axes: &[VariationAxis], coordinates: impl IntoIterator<Item = f64>) -> Value {
    axes.iter().zip(coordinates).map(|(axis, value)| (axis.tag.clone(), number(value))).collect()
}

fn feature_variations(font: &Font) -> Result<usize> {
    let gsub = font.optional::<Described>("GSUB")?;
    Ok(gsub.map_or(0, |gsub| {
        gsub.0.get("FeatureVariations").get("FeatureVariationRecord").list().len()
    }))
}

/// The pairs of glyphs, and the pairs of classes that move anything. `kern` counts if `GPOS` has none.
fn kerning_pairs(font: &Font) -> Result<usize> {
    let moves = |value: &internal::Value| {
        value.record().is_some_and(|own| {
            own.fields.iter().any(|field| field.integer() != 0 || field.record().is_some())
        })
    };
    let (gpos, mut count) = (font.optional::<Described>("GPOS")?, 0);
    for subtable in gpos.iter().flat_map(|gpos| lookups(&gpos.0)).flat_map(subtables) {
        count += match (subtable.shape.name, subtable.shape.format) {
            ("PairPos", 1) => subtable.get("PairSet").list().iter().flat_map(rules).count(),
            ("PairPos", _) => {
                let cells = subtable.get("Class1Record").list().iter().flat_map(rules);
                cells.filter(|cell| cell.fields.iter().any(moves)).count()
            }
            _ => 0,
        };
    }
    if count == 0 && font.contains("kern") {
        for subtable in &font.table::<Kern>("kern")?.subtables {
            count += if let KernSubtable::Pairs { pairs, .. } = subtable { pairs.len() } else { 0 };
        }
    }
    Ok(count)
}
