//! The metrics, zones, stems and guides of a master.

use punchcut_model::{Guideline, Info, Value};

use super::drawing::{Encoder, tidy};
use crate::document::{Document, ParameterHolder};
use crate::value::{Builder, Fields};

/// Each type of metric, with its info key and its field in format 2.
pub const METRICS: [(&str, &str); 5] = [
    ("ascender", "ascender"),
    ("cap height", "capHeight"),
    ("x-height", "xHeight"),
    ("descender", "descender"),
    ("italic angle", "italicAngle"),
];

pub const STEMS: [(&str, &str); 2] =
    [("postscriptStemSnapH", "horizontalStems"), ("postscriptStemSnapV", "verticalStems")];

fn metric(info: &Info, key: &str) -> f64 {
    tidy(info.number(key).unwrap_or(0.0) * if key == "italicAngle" { -1.0 } else { 1.0 })
}

/// Alignment zones from the top down, each as its flat edge and its overshoot.
pub fn zones(info: &Info) -> Vec<[f64; 2]> {
    let mut zones = Vec::new();
    for (key, hang_down) in [("postscriptBlueValues", false), ("postscriptOtherBlues", true)] {
        for &[low, high] in info.numbers(key).unwrap_or_default().as_chunks().0 {
            zones.push(if hang_down || high == 0.0 {
                [high, low - high]
            } else {
                [low, high - low]
            });
        }
    }
    zones.sort_by(|a, b| b[0].total_cmp(&a[0]));
    zones
}

pub fn set_metrics(
    fields: &mut Builder,
    info: &Info,
    document: &Document,
    stored: Option<ParameterHolder<'_>>,
) {
    let encoder = Encoder { format: document.format };
    let guide = |entry: &Value| {
        let mut guide = Guideline::default();
        (guide.x, guide.y, guide.angle) =
            (entry.number("x"), entry.number("y"), entry.number("angle"));
        guide.name = entry.text("name").map(Into::into);
        encoder.guide(&guide)
    };
    fields.list(encoder.guides_key(), info.entries().list("guidelines").iter().map(guide));
    if document.format == 2 {
        for (_, key) in METRICS {
            fields.optional(
                key,
                Some(metric(info, key)).filter(|&value| value != 0.0 || key != "italicAngle"),
            );
        }
        for (key, field) in STEMS {
            fields.optional(field, info.get(key).cloned());
        }
        fields.list("alignmentZones", zones(info).into_iter().map(|zone| encoder.tuple(zone)));
        return;
    }
    let mut widths = STEMS.map(|(key, _)| info.numbers(key).unwrap_or_default().into_iter());
    let stem = |stem: &Value| {
        widths[usize::from(stem.flag("horizontal") != Some(true))].next().unwrap_or(0.0).into()
    };
    fields.list("stemValues", document.header.list("stems").iter().map(stem));
    fields.list("metricValues", metric_values(info, document, stored));
}

/// A zone goes with the metric at its height, or else takes a metric that has no type.
fn metric_values(
    info: &Info,
    document: &Document,
    stored: Option<ParameterHolder<'_>>,
) -> Vec<Value> {
    let mut zones = zones(info);
    let types = document.font().metric_types();
    let mut values = Vec::new();
    for (index, kind) in types.iter().enumerate() {
        let key = METRICS
            .iter()
            .find(|metric| metric.0 == *kind)
            .filter(|_| !types[..index].contains(kind));
        let earlier =
            stored.and_then(|master| master.fields.list("metricValues").get(index)?.number("pos"));
        let position = key.map_or(earlier.unwrap_or(0.0), |&(_, key)| metric(info, key));
        let zone = zones.iter().position(|zone| zone[0] == position && *kind != "italic angle");
        values.push(zone.map_or([position, 0.0], |zone| zones.remove(zone)));
    }
    let spare =
        values.iter_mut().zip(&types).filter(|(value, kind)| kind.is_empty() && value[1] == 0.0);
    spare.zip(zones).for_each(|((value, _), zone)| *value = zone);
    let entry = |[position, overshoot]: [f64; 2]| {
        let mut entry = Builder::default();
        entry.optional("over", Some(overshoot).filter(|&size| size != 0.0));
        entry.optional("pos", Some(position).filter(|&height| height != 0.0));
        entry.finish()
    };
    values.into_iter().map(entry).collect()
}
