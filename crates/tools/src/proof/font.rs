//! What the page needs to know of a compiled font.

use std::collections::BTreeSet;

use base64::Engine;
use punchcut_model::{Diagnostic, Result};
use serde_json::{Value, json};
use write_fonts::FontBuilder;
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::read::{FontRef, TableProvider};
use write_fonts::tables::cmap::{Cmap, CmapSubtable};
use write_fonts::types::{GlyphId, GlyphId16, NameId};

/// Text can only reach characters, so each glyph gets one in the last private use plane.
const FIRST_PRIVATE: u32 = 0x10_0000;

pub(super) fn describe(name: &str, bytes: &[u8]) -> Result<Value> {
    read(name, bytes).map_err(|cause| {
        Diagnostic::error(format!("{name} cannot be put into a proof: {cause}")).into()
    })
}

fn read(name: &str, bytes: &[u8]) -> Result<Value, Box<dyn std::error::Error>> {
    let font = FontRef::new(bytes)?;
    let (post, names, cmap) = (font.post()?, font.name()?, font.cmap()?);
    let text = |id: NameId| {
        let records = names.name_record().iter().filter(|record| record.name_id() == id);
        let record = records.max_by_key(|record| record.language_id() == 0x409)?;
        Some(record.string(names.string_data()).ok()?.to_string())
    };
    let mapped = cmap.best_subtable().into_iter().flat_map(|(.., subtable)| subtable.iter());
    let mapped: Vec<_> =
        mapped.filter(|&(code, id)| code < FIRST_PRIVATE && id.to_u32() > 0).collect();
    let count = font.maxp()?.num_glyphs();
    let mut codes = vec![None; count.into()];
    mapped.iter().rev().for_each(|&(code, id)| codes[id.to_u32() as usize] = Some(code));
    let colr = font.colr().ok();
    let glyph = |id: u16| {
        let has_colour = colr.as_ref().is_some_and(|colr| {
            let wide = GlyphId::from(id);
            colr.v0_base_glyph(wide).is_some() || colr.v1_base_glyph(wide).is_some()
        });
        let (name, code) = (post.glyph_name(GlyphId16::new(id)), codes[usize::from(id)]);
        json!({ "name": name, "code": code, "private": FIRST_PRIVATE + u32::from(id), "colour": has_colour })
    };

    let (mut axes, mut instances) = (Vec::new(), Vec::new());
    if let Ok(fvar) = font.fvar() {
        axes.extend(fvar.axes()?.iter().map(|axis| {
            let range = [axis.min_value(), axis.default_value(), axis.max_value()].map(|v| v.to_f64());
            json!({ "tag": axis.axis_tag().to_string(), "name": text(axis.axis_name_id()), "range": range })
        }));
        for instance in fvar.instances()?.iter() {
            let instance = instance?;
            let at: Value = instance.coordinates.iter().map(|value| value.get().to_f64()).collect();
            instances.push(json!({ "name": text(instance.subfamily_name_id), "at": at }));
        }
    }
    let lists =
        [font.gsub().and_then(|t| t.feature_list()), font.gpos().and_then(|t| t.feature_list())];
    let records = lists.iter().flatten().flat_map(|list| list.feature_records());
    let features: BTreeSet<_> = records.map(|record| record.feature_tag().to_string()).collect();

    let private = (1..count).map(|id| (FIRST_PRIVATE + u32::from(id), GlyphId::from(id)));
    let all = mapped.iter().copied().chain(private);
    let mut wider =
        Cmap::from_mappings(all.filter_map(|(code, id)| Some((char::from_u32(code)?, id))))?;
    let own: Cmap = cmap.to_owned_table();
    let sequences = own.encoding_records.into_iter();
    wider
        .encoding_records
        .extend(sequences.filter(|r| matches!(*r.subtable, CmapSubtable::Format14(_))));
    wider.encoding_records.sort_by_key(|record| (record.platform_id as u16, record.encoding_id));
    let embedded = FontBuilder::new().add_table(&wider)?.copy_missing_tables(font.clone()).build();
    Ok(json!({
        "name": name,
        "data": base64::engine::general_purpose::STANDARD.encode(embedded),
        "glyphs": (1..count).map(glyph).collect::<Value>(),
        "axes": axes,
        "instances": instances,
        "features": features,
    }))
}
