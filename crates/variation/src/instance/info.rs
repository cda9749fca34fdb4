//! The font info of an instance, up to its names.

use punchcut_model::info_schema::{self, Rule};
use punchcut_model::{
    Designspace, Diagnostic, Diagnostics, Dict, Guideline, Info, Position, Value, round,
};

use super::masters::Spot;
use super::space::{Master, Space};
use crate::arithmetic::blend_guidelines;
use crate::{Factor, weight_class, width_class};

/// These name or identify one font, so an instance does not inherit them.
const OWN_KEYS: &[&str] = &[
    "macintoshFONDFamilyID",
    "macintoshFONDName",
    "openTypeNameCompatibleFullName",
    "openTypeNamePreferredFamilyName",
    "openTypeNamePreferredSubfamilyName",
    "openTypeNameUniqueID",
    "openTypeNameWWSFamilyName",
    "openTypeNameWWSSubfamilyName",
    "postscriptFontName",
    "postscriptFullName",
    "postscriptUniqueID",
    "postscriptWeightName",
    "styleMapFamilyName",
    "styleMapStyleName",
    "woffMetadataUniqueID",
    "year",
];

const PANOSE: &str = "openTypeOS2Panose";
const WEIGHT_CLASS: &str = "openTypeOS2WeightClass";
const WIDTH_CLASS: &str = "openTypeOS2WidthClass";
const WEIGHT_NAMES: [&str; 9] = [
    "Thin",
    "Extra-light",
    "Light",
    "Normal",
    "Medium",
    "Semi-bold",
    "Bold",
    "Extra-bold",
    "Black",
];

/// Whether a key holds alignment zones, stems or another value that only hinting uses.
fn is_hint(key: &str) -> bool {
    key.starts_with("postscript") && (key.contains("Blue") || key.contains("StemSnap"))
}

fn is_measure(key: &str) -> bool {
    let labels = ["version", "woff", "macintosh", "postscriptWindows"];
    let is_number = matches!(
        info_schema::rule(key),
        Some(Rule::Number | Rule::Size | Rule::Integer | Rule::Count | Rule::Between(..))
    );
    is_hint(key)
        || (is_number
            && !OWN_KEYS.contains(&key)
            && !labels.iter().any(|prefix| key.starts_with(prefix)))
}

fn is_horizontal(key: &str) -> bool {
    ["XSize", "XOffset", "WidthX", "Class", "StemSnapH"].iter().any(|suffix| key.ends_with(suffix))
}

pub(super) fn interpolate(space: &Space<'_>, spot: &Spot, warnings: &Diagnostics) -> Info {
    let mut info = space.font().info.clone();
    if space.info.members.len() == 1 && spot.x.is_default() {
        return info;
    }
    let masters = space.info.members.iter().map(|&index| &space.masters[index]);
    let terms: Vec<_> =
        masters.clone().zip(space.info.masters.factors(spot)).filter(|t| !t.1.is_zero()).collect();
    OWN_KEYS.iter().for_each(|key| drop(info.remove(key)));
    for &(key, ..) in info_schema::KEYS.iter().filter(|entry| is_measure(entry.0)) {
        match measure(key, &terms, warnings) {
            Some(value) => info.set(key, value),
            None => drop(info.remove(key)),
        }
    }
    let lines: Vec<_> = terms.iter().map(|(master, _)| guidelines(&master.font.info)).collect();
    let lines = blend_guidelines(
        &lines.iter().zip(&terms).map(|(lines, term)| (&lines[..], term.1)).collect::<Vec<_>>(),
    );
    if info.remove("guidelines").is_some() || !lines.is_empty() {
        info.set("guidelines", lines.iter().map(guideline_entry).collect::<Value>());
    }
    let own = masters
        .clone()
        .find(|master| master.location == spot.x)
        .and_then(|m| m.font.info.get(PANOSE));
    match own.cloned().or_else(|| shared_panose(info.numbers(PANOSE)?, masters)) {
        Some(panose) => info.set(PANOSE, panose),
        None => drop(info.remove(PANOSE)),
    }
    info
}

fn measure(key: &str, terms: &[(&Master<'_>, Factor)], warnings: &Diagnostics) -> Option<Value> {
    let weight = |factor: Factor| if is_horizontal(key) { factor.x } else { factor.y };
    let given: Vec<_> = terms
        .iter()
        .filter_map(|(master, factor)| Some((master.font.info.get(key)?, weight(*factor))))
        .collect();
    let nearest = given.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    let is_complete = given.len() == terms.len()
        && given.iter().all(|term| term.0.items().len() == nearest.items().len());
    if is_complete && given.iter().all(|term| term.0 == nearest) || !is_complete && is_hint(key) {
        return Some(nearest.clone());
    }
    let sum = |pick: &dyn Fn(&Value) -> Option<f64>| {
        given.iter().filter_map(|(value, weight)| Some(pick(value)? * weight)).sum::<f64>()
    };
    if let Some(items) = nearest.as_array() {
        return Some(
            (0..items.len())
                .map(|index| sum(&|value| value.items().get(index)?.as_number()))
                .collect(),
        );
    }
    let value = sum(&Value::as_number);
    if value != 0.0 && !key.ends_with("Angle") && !key.ends_with("Class") {
        for (master, _) in terms.iter().filter(|term| term.0.font.info.get(key).is_none()) {
            let message = format!(
                "only other masters set {key}, so instances take it to be 0 here, as in fontmake"
            );
            let warning =
                Diagnostic::warning("partial-font-info", message).master(master.source.label());
            warnings.push(warning.help("set it in every master, or in none"));
        }
    }
    let value =
        if info_schema::rule(key).is_some_and(Rule::is_integral) { round(value) } else { value };
    Some(Value::number(match key {
        WIDTH_CLASS => value.clamp(1.0, 9.0),
        _ if info_schema::problem(key, &Value::number(value)).is_some() => value.max(0.0),
        _ => value,
    }))
}

/// The PANOSE digits that the masters agree on.
fn shared_panose<'a>(
    mut digits: Vec<f64>,
    masters: impl Iterator<Item = &'a Master<'a>>,
) -> Option<Value> {
    for other in masters.filter_map(|master| master.font.info.numbers(PANOSE)) {
        digits
            .iter_mut()
            .zip(other)
            .filter(|(own, other)| **own != *other)
            .for_each(|(own, _)| *own = 0.0);
    }
    digits.iter().any(|&digit| digit != 0.0).then(|| digits.into_iter().collect())
}

/// Takes the weight class, width class and slant from the registered axes.
pub(super) fn classify(info: &mut Info, designspace: &Designspace, position: &Position) {
    let location = designspace.user_location(position);
    let value = |tag: &str| {
        Some(location[&designspace.axes.iter().find(|a| a.tag == tag && !a.is_discrete())?.name].0)
    };
    if let Some(weight) = value("wght") {
        info.set(WEIGHT_CLASS, i64::from(weight_class(weight)));
    }
    if let Some(width) = value("wdth") {
        info.set(WIDTH_CLASS, i64::from(width_class(width)));
    }
    if let (Some(slant), None) = (value("slnt"), info.get("italicAngle")) {
        info.set("italicAngle", slant.clamp(-90.0, 90.0));
    }
    if let (Some(class), None) = (info.number(WEIGHT_CLASS), info.get("postscriptWeightName")) {
        info.set(
            "postscriptWeightName",
            WEIGHT_NAMES[round(class / 100.0).clamp(1.0, 9.0) as usize - 1],
        );
    }
}

fn guidelines(info: &Info) -> Vec<Guideline> {
    let line = |entry: &Value| {
        let mut line = Guideline::default();
        [line.x, line.y, line.angle] = ["x", "y", "angle"].map(|key| entry.get(key)?.as_number());
        [line.name, line.color, line.identifier] =
            ["name", "color", "identifier"].map(|key| Some(entry.get(key)?.as_str()?.into()));
        line
    };
    info.get("guidelines").map_or(&[][..], Value::items).iter().map(line).collect()
}

fn guideline_entry(line: &Guideline) -> Dict {
    let numbers = [("x", line.x), ("y", line.y), ("angle", line.angle)]
        .map(|(key, value)| (key, value.map(Value::from)));
    let texts = [("name", &line.name), ("color", &line.color), ("identifier", &line.identifier)];
    let texts = texts.map(|(key, text)| (key, text.as_deref().map(Value::from)));
    numbers.into_iter().chain(texts).filter_map(|(key, value)| Some((key.into(), value?))).collect()
}
