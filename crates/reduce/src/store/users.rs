//! The three ways in which tables point into a variation store, and how each follows a new store.

use punchcut_model::{Map, Result, Set};
use punchcut_tables::internal::{Record, Value, write_record};

use super::{NO_VARIATION, Store, mapped_index};

/// The `DeltaFormat` of a device table that holds an index in place of adjustments.
const VARIATION_INDEX: i64 = 0x8000;

/// The index that a device table, or a condition on a varying value, holds.
pub(crate) fn device_index(record: &Record) -> Option<i64> {
    match record.shape.name {
        "Device" if record.fields[2].integer() == VARIATION_INDEX => {
            Some(record.fields[0].integer() << 16 | record.fields[1].integer())
        }
        "ConditionTable" if record.shape.format == 2 => Some(record.integer("VarIdx")),
        _ => None,
    }
}

/// Makes a store of what the device tables in `tables` use, and points them at it.
/// It is null if they use none.
pub(crate) fn repack_devices(tables: &mut [&mut Record], store: &Store) -> Value {
    let mut used = Set::default();
    for table in tables.iter() {
        table.inspect(&mut |record| used.extend(device_index(record)));
    }
    if used.is_empty() {
        return Value::Null;
    }
    used.retain(|&index| !store.row(index).is_empty());
    let (packed, moves) = store.pack(&used);
    for table in tables {
        table.visit(&mut |record| {
            let Some(old) = device_index(record) else { return };
            let new = moves.get(&old).copied().unwrap_or(NO_VARIATION);
            if record.shape.name == "Device" {
                record.fields[0] = (new >> 16).into();
                record.fields[1] = (new & 0xFFFF).into();
            } else {
                record.set("VarIdx", new);
            }
        });
    }
    if used.is_empty() { Value::Null } else { packed.into() }
}

/// The earliest version that has room for what a `GDEF` table holds, unless it holds nothing.
pub(crate) fn gdef_version(gdef: &Record) -> Option<i64> {
    if !gdef.get("VarStore").is_null() {
        Some(0x1_0003)
    } else if !gdef.get("MarkGlyphSetsDef").is_null() {
        Some(0x1_0002)
    } else {
        gdef.fields[1..].iter().any(|field| !field.is_null()).then_some(0x1_0000)
    }
}

/// Makes `HVAR` or `VVAR` again from `store`. `glyphs` has the old ID of each new glyph, or none
/// for one that is left empty.
pub(crate) fn repack_glyph_metrics(
    table: &Record,
    store: &Store,
    glyphs: &[Option<u16>],
) -> Result<Vec<u8>> {
    // The maps follow the version and the store. Only the first, of advances, may be implied.
    const ADVANCES: usize = 2;
    let (mut maps, mut lowest) = (Map::default(), NO_VARIATION);
    for (field, map) in table.fields.iter().enumerate().skip(ADVANCES) {
        if field == ADVANCES || !map.is_null() {
            let indices =
                glyphs.iter().map(move |glyph| glyph.map(|id| mapped_index(map, id.into())));
            lowest = indices.clone().flatten().fold(lowest, i64::min);
            maps.insert(field, indices);
        }
    }
    // No text shows a glyph that is left empty. As in fontTools, a map gives it the first item.
    let filled = |field: usize, index: Option<i64>| {
        index.unwrap_or(if table.fields[field].is_null() { NO_VARIATION } else { lowest })
    };
    let maps: Map<_, Vec<_>> = maps
        .into_iter()
        .map(|(field, indices)| (field, indices.map(|index| filled(field, index)).collect()))
        .collect();
    let blank = Record::new(table.shape.name, 0).with("Version", table.integer("Version"));
    let (packed, moves) = store.pack(&maps.values().flatten().copied().collect());
    let mut with_maps = blank.clone().with("VarStore", packed);
    for (&field, indices) in &maps {
        let mut map: Vec<_> = indices.iter().map(|index| moves[index]).collect();
        while map.len() > 1 && map[map.len() - 1] == map[map.len() - 2] {
            map.pop();
        }
        with_maps.fields[field] = Value::Numbers(map);
    }
    let with_maps = write_record(&with_maps)?;
    if maps.len() > 1 {
        return Ok(with_maps);
    }
    // A row for every glyph needs no map, and is often smaller.
    let rows = maps[&ADVANCES].iter().map(|&index| store.row(index)).collect();
    let direct = write_record(&blank.with("VarStore", store.write(&[rows])))?;
    Ok(if direct.len() <= with_maps.len() { direct } else { with_maps })
}

/// The places of the fields of a `COLR` record that take deltas, from its `VarIndexBase` on.
pub(crate) fn varying_fields(record: &Record) -> impl Iterator<Item = usize> + use<> {
    let fields = record.shape.fields.iter().enumerate();
    fields
        .filter(|(_, field)| field.number().is_some())
        .filter(|(_, field)| !matches!(field.name, "PaletteIndex" | "VarIndexBase"))
        .map(|(place, _)| place)
}

/// Gives `COLR` a store and an index map of what its paints use. `map` is its old index map.
pub(crate) fn repack_paints(colr: &mut Record, store: &Store, map: &Value) {
    let (mut indices, mut bases) = (Vec::new(), Map::default());
    colr.visit(&mut |record| {
        let Some(field) = record.position("VarIndexBase") else { return };
        let base = record.fields[field].integer();
        let own: Vec<_> = (base..)
            .take(varying_fields(record).count())
            .map(|index| mapped_index(map, index))
            .collect();
        let varies = base != NO_VARIATION && own.iter().any(|&index| !store.row(index).is_empty());
        record.fields[field] = Value::Integer(match varies {
            false => NO_VARIATION,
            true => *bases.entry(own).or_insert_with_key(|own| {
                indices.extend(own);
                (indices.len() - own.len()) as i64
            }),
        });
    });
    if !indices.is_empty() {
        let (packed, moves) = store.pack(&indices.iter().copied().collect());
        colr.set("VarStore", packed);
        colr.set("VarIndexMap", Value::Numbers(indices.iter().map(|index| moves[index]).collect()));
    }
}
