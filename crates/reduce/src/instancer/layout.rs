//! Positioning, carets, baselines and features at the new default.

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Record, Value, each_index, in_table};

use super::feature_variations;
use super::location::{Deltas, Location};
use crate::features::prune;
use crate::records::{described, take_if_present};
use crate::store::{gdef_version, repack_devices};

/// The tables that use the variation store of `GDEF`, besides that table.
const SHARING_A_STORE: [&str; 4] = ["GSUB", "GPOS", "MATH", "JSTF"];

/// The fields of a value record that have device tables.
const ADJUSTMENTS: [(&str, &str); 4] = [
    ("XPlacement", "XPlaDevice"),
    ("YPlacement", "YPlaDevice"),
    ("XAdvance", "XAdvDevice"),
    ("YAdvance", "YAdvDevice"),
];

/// The layout tables that change. Each record is named after its table.
pub(super) fn limited_tables(
    font: &Font,
    location: &Location,
    prunes_lookups: bool,
) -> Result<Vec<Record>> {
    let mut gdef = described(font, "GDEF")?.filter(|gdef| !gdef.get("VarStore").is_null());
    let store = gdef.as_mut().map_or(Value::Null, |gdef| gdef.take("VarStore"));
    let deltas = location.deltas(&store).map_err(in_table("GDEF"))?;
    let tables = each_index(SHARING_A_STORE.len(), |index| {
        let tag = SHARING_A_STORE[index];
        let Some(mut table) = described(font, tag)? else { return Ok(None) };
        let variations = take_if_present(&mut table, "FeatureVariations");
        let has_deltas = tag != "GSUB" && !store.is_null();
        if has_deltas {
            table.visit(&mut |record| apply_devices(record, &deltas));
        } else if variations.is_null() {
            return Ok(None);
        }
        table.set("Version", 0x1_0000_i64);
        if !variations.is_null() {
            feature_variations::apply(&mut table, &variations, location, &deltas);
            if !table.get("FeatureVariations").is_null() {
                table.set("Version", 0x1_0001_i64);
            }
            // `JSTF` refers to lookups by number.
            if prunes_lookups && !font.contains("JSTF") {
                prune(&mut table);
            }
        }
        Ok(Some(table))
    })?;
    let mut tables: Vec<_> = tables.into_iter().flatten().collect();
    if let Some(mut gdef) = gdef {
        gdef.visit(&mut |record| apply_devices(record, &deltas));
        if !location.is_static() {
            let mut users: Vec<_> = tables.iter_mut().chain([&mut gdef]).collect();
            let store = repack_devices(&mut users, &deltas.remaining);
            gdef.set("VarStore", store);
        }
        tables.push(gdef);
    }
    if let Some(mut base) = described(font, "BASE")?.filter(|base| !base.get("VarStore").is_null())
    {
        let deltas = location.deltas(&base.take("VarStore")).map_err(in_table("BASE"))?;
        base.visit(&mut |record| apply_devices(record, &deltas));
        let store = repack_devices(&mut [&mut base], &deltas.remaining);
        let version: i64 = if store.is_null() { 0x1_0000 } else { 0x1_0001 };
        tables.push(base.with("Version", version).with("VarStore", store));
    }
    Ok(tables)
}

/// Puts the tables into the font. A `GDEF` that is left empty goes.
pub(super) fn install(font: &mut Font, tables: Vec<Record>) {
    for table in tables {
        match table.shape.name {
            "GDEF" => match gdef_version(&table) {
                Some(version) => font.insert("GDEF", Described(table.with("Version", version))),
                None => drop(font.remove("GDEF")),
            },
            tag => font.insert(tag, Described(table)),
        }
    }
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
