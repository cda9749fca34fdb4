//! Positioning, carets, baselines and features at one location.

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Record, Value};

use super::described;
use super::location::{Deltas, Location};

const TABLES: [&str; 6] = ["GSUB", "GPOS", "MATH", "JSTF", "GDEF", "BASE"];

/// The fields of a value record that have device tables.
const ADJUSTMENTS: [(&str, &str); 4] = [
    ("XPlacement", "XPlaDevice"),
    ("YPlacement", "YPlaDevice"),
    ("XAdvance", "XAdvDevice"),
    ("YAdvance", "YAdvDevice"),
];

pub(super) fn apply(font: &mut Font, location: &Location) -> Result<()> {
    let gdef = described(font, "GDEF")?.map_or(Value::Null, Value::Record);
    let shared = location.deltas(gdef.get("VarStore"));
    for tag in TABLES {
        let Some(mut table) = described(font, tag)? else { continue };
        let take = |table: &mut Record, name| {
            table.position(name).map_or(Value::Null, |_| table.take(name))
        };
        let (store, features) =
            (take(&mut table, "VarStore"), take(&mut table, "FeatureVariations"));
        let has_deltas = match tag {
            "GPOS" | "MATH" | "JSTF" => !gdef.get("VarStore").is_null(),
            _ => !store.is_null(),
        };
        if !has_deltas && features.is_null() {
            continue;
        }
        let own = (tag == "BASE").then(|| location.deltas(&store));
        table.visit(&mut |record| apply_devices(record, own.as_ref().unwrap_or(&shared)));
        substitute_features(&mut table, &features, location, &shared);
        let has_mark_sets = tag == "GDEF" && !table.get("MarkGlyphSetsDef").is_null();
        table.set("Version", if has_mark_sets { 0x1_0002_i64 } else { 0x1_0000 });
        if tag == "GDEF" && table.fields[1..].iter().all(Value::is_null) {
            font.remove(tag);
        } else {
            font.insert(tag, Described(table));
        }
    }
    Ok(())
}

fn apply_devices(record: &mut Record, deltas: &Deltas) {
    match (record.shape.name, record.shape.format) {
        ("ValueRecord", _) => ADJUSTMENTS
            .iter()
            .for_each(|(field, device)| deltas.apply_device(record, field, device)),
        ("Length", _) => deltas.apply_device(record, "Value", "DeviceTable"),
        (name @ ("Anchor" | "CaretValue" | "BaseCoord"), 3) => {
            let pairs: &[_] = match name {
                "Anchor" => &[("XCoordinate", "XDeviceTable"), ("YCoordinate", "YDeviceTable")],
                _ => &[("Coordinate", "DeviceTable")],
            };
            pairs.iter().for_each(|(field, device)| deltas.apply_device(record, field, device));
            if pairs.iter().all(|(_, device)| record.get(device).is_null()) {
                record.reshape(name, 1);
            }
        }
        ("SinglePos" | "PairPos", _) => narrow_formats(record),
        _ => {}
    }
}

/// Gives each value format the fields that its devices varied, and drops devices that are gone.
fn narrow_formats(subtable: &mut Record) {
    let mut devices = 0;
    subtable.visit(&mut |record| {
        if record.shape.name == "ValueRecord" {
            (4..8).filter(|&bit| !record.fields[bit].is_null()).for_each(|bit| devices |= 1 << bit);
        }
    });
    for (field, value) in subtable.shape.fields.iter().zip(&mut subtable.fields) {
        if field.name.starts_with("ValueFormat") {
            let format = value.integer();
            *value = ((format | format >> 4) & 0xF | format & devices).into();
        }
    }
}

/// Puts in the features of the first record whose conditions hold.
fn substitute_features(
    table: &mut Record,
    variations: &Value,
    location: &Location,
    deltas: &Deltas,
) {
    let applies = |record: &&Value| {
        record
            .get("ConditionSet")
            .get("ConditionTable")
            .list()
            .iter()
            .all(|condition| holds(condition, location, deltas))
    };
    let Some(record) = variations.get("FeatureVariationRecord").list().iter().find(applies) else {
        return;
    };
    let Some(Value::List(features)) =
        table.get_mut("FeatureList").record_mut().map(|list| list.get_mut("FeatureRecord"))
    else {
        return;
    };
    for substitution in record.get("FeatureTableSubstitution").get("SubstitutionRecord").list() {
        if let Some(feature) = features
            .get_mut(substitution.get("FeatureIndex").integer() as usize)
            .and_then(Value::record_mut)
        {
            feature.set("Feature", substitution.get("Feature").clone());
        }
    }
}

fn holds(condition: &Value, location: &Location, deltas: &Deltas) -> bool {
    let Some(condition) = condition.record() else { return true };
    let inner = |condition| holds(condition, location, deltas);
    match condition.shape.format {
        1 => {
            let range =
                condition.integer("FilterRangeMinValue")..=condition.integer("FilterRangeMaxValue");
            location
                .normalized
                .get(condition.integer("AxisIndex") as usize)
                .is_some_and(|at| range.contains(at))
        }
        2 => condition.real("DefaultValue") + deltas.at(condition.integer("VarIdx")) > 0.0,
        3 => condition.get("ConditionTable").list().iter().all(inner),
        4 => condition.get("ConditionTable").list().iter().any(inner),
        _ => !inner(condition.get("ConditionTable")),
    }
}
