//! Colour paints at the new default.

use punchcut_model::{Result, round};
use punchcut_tables::Font;
use punchcut_tables::internal::{Described, Record, Value};

use super::location::{Deltas, Location};
use crate::records::described;
use crate::store::{NO_VARIATION, repack_paints, varying_fields};

const SCALES: [i64; 4] = [16, 18, 20, 22];
const TRANSFORM: i64 = 12;

pub(super) fn apply(font: &mut Font, location: &Location) -> Result<()> {
    let Some(mut table) = described(font, "COLR")?.filter(|table| !table.get("VarStore").is_null())
    else {
        return Ok(());
    };
    let (deltas, map) = (location.deltas(&table.take("VarStore"))?, table.take("VarIndexMap"));
    if !location.is_static() {
        table.visit(&mut |record| {
            if record.position("VarIndexBase").is_some() {
                add_deltas(record, &deltas, &map, false);
            }
        });
        repack_paints(&mut table, &deltas.remaining, &map);
        font.insert("COLR", Described(table));
        return Ok(());
    }
    table.visit(&mut |record| {
        let (name, format) = (record.shape.name, record.shape.format);
        let varies = record.position("VarIndexBase").is_some();
        if varies {
            add_deltas(record, &deltas, &map, true);
        }
        match name.strip_prefix("Var") {
            Some(plain) => record.reshape(plain, 0),
            // Each format that varies follows the one that does not.
            None if varies || (name == "Paint" && format == TRANSFORM + 1) => {
                record.reshape(name, format - 1)
            }
            None => {}
        }
        if name == "Paint" && SCALES.contains(&record.shape.format) {
            widen_scale(record);
        }
    });
    font.insert("COLR", Described(table));
    Ok(())
}

/// The numbers of a record, but for its palette index, take the deltas from its base on.
/// If they are final, and vary no further, they are also brought within their ranges.
fn add_deltas(record: &mut Record, deltas: &Deltas, map: &Value, is_final: bool) {
    let (base, is_clip) = (record.integer("VarIndexBase"), record.shape.name == "ClipBox");
    for (place, index) in varying_fields(record).zip(base..).filter(|_| base != NO_VARIATION) {
        let field = &record.shape.fields[place];
        let exact = record.fields[place].integer() as f64 + deltas.mapped(map, index);
        // A clip box grows, so that it cuts nothing off.
        let moved = match field.name {
            "xMin" | "yMin" if is_clip => exact.floor(),
            _ if is_clip => exact.ceil(),
            _ => round(exact),
        } as i64;
        record.fields[place] = Value::Integer(match field.name {
            "Alpha" if is_final => moved.clamp(0, 0x4000),
            "r0" | "r1" => moved.max(0),
            // Two full turns are the same as none.
            "angle" | "xSkewAngle" | "ySkewAngle" => (moved as i16).into(),
            _ => moved,
        });
    }
}

/// Makes a transform of a scale that has grown beyond what its fields hold.
fn widen_scale(paint: &mut Record) {
    let real = |names: [&str; 2]| {
        names
            .into_iter()
            .find(|name| paint.position(name).is_some())
            .map_or(0.0, |name| paint.real(name))
    };
    let (x, y) = (real(["scaleX", "scale"]), real(["scaleY", "scale"]));
    if [x, y].iter().all(|scale| (-2.0..2.0).contains(scale)) {
        return;
    }
    let mut matrix = Record::new("Affine2x3", 0);
    let factors =
        [x, 0.0, 0.0, y, real(["centerX"; 2]) * (1.0 - x), real(["centerY"; 2]) * (1.0 - y)];
    matrix.fields = factors.map(|factor| Value::Integer(round(factor * 65536.0) as i64)).into();
    paint.reshape("Paint", TRANSFORM);
    paint.set("Transform", matrix);
}
