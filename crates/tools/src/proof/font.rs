//! What the page needs to know of a compiled font.

use base64::Engine;
use punchcut_model::{Diagnostic, Result};
use serde_json::{Value, json};
use skrifa::MetadataProvider;
use write_fonts::FontBuilder;
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::read::TableProvider;
use write_fonts::tables::cmap::{Cmap, CmapSubtable};
use write_fonts::types::GlyphId;

use super::samples;
use crate::face::layout::Layout;
use crate::face::shaping::language_code;
use crate::face::spelling::Spellings;
use crate::face::{Face, Id, facts};
use crate::kern::Sample;

/// Text can only reach characters, so each glyph gets one in the last private use plane.
const FIRST_PRIVATE: u32 = 0x10_0000;

pub(super) fn private_character(id: Id) -> Option<char> {
    char::from_u32(FIRST_PRIVATE + id)
}

pub(super) fn describe(face: &Face<'_>, kerning: &[Vec<Sample>]) -> Result<Value> {
    let embedded = with_private_characters(face).map_err(|cause| {
        Diagnostic::error(format!("{} cannot be put into a proof: {cause}", face.label))
    })?;
    let layout = Layout::of(face);
    let spellings = Spellings::new(face, &layout);
    let mut languages = Vec::new();
    for &tag in &layout.languages {
        languages.push(json!({ "tag": tag.to_string().trim_end(), "code": language_code(tag) }));
    }
    let mut axes = Vec::new();
    for axis in face.font.axes().iter() {
        let range = [axis.min_value(), axis.default_value(), axis.max_value()];
        let name = face.text(axis.name_id());
        axes.push(
            json!({ "tag": axis.tag().to_string(), "name": name, "range": range.map(short) }),
        );
    }
    let mut instances = Vec::new();
    for instance in face.font.named_instances().iter() {
        let at: Vec<_> = instance.user_coords().map(short).collect();
        instances.push(json!({ "name": face.text(instance.subfamily_name_id()), "at": at }));
    }
    let mut font = json!({
        "name": face.label,
        "firstPrivate": FIRST_PRIVATE,
        "axes": axes,
        "instances": instances,
        "languages": languages,
        "names": facts::names(face),
        "metrics": facts::metrics(face),
        "text": samples::text(face),
        "marks": samples::marks(face),
    });
    font["features"] = samples::features(face, &layout, &spellings);
    font["kerning"] = samples::kerning(face, &layout, &spellings, kerning);
    font["glyphs"] = glyphs(face);
    font["data"] = base64::engine::general_purpose::STANDARD.encode(embedded).into();
    Ok(font)
}

fn short(value: f32) -> f64 {
    punchcut_model::for_display(value.into())
}

fn glyphs(face: &Face<'_>) -> Value {
    let mut codes = vec![None; face.names.len()];
    for (&character, &id) in &face.characters {
        codes[id as usize].get_or_insert(u32::from(character));
    }
    let (colours, advances) = (face.font.color_glyphs(), face.at(&[]).advances());
    let mut all = Vec::new();
    for (id, name) in face.names.iter().enumerate().skip(1) {
        let mut glyph = json!({ "name": name.as_str(), "id": id, "code": codes[id] });
        if colours.get(GlyphId::new(id as u32)).is_some() {
            glyph["colour"] = true.into();
        }
        if advances.get(id) == Some(&0.0) {
            glyph["nonspacing"] = true.into();
        }
        all.push(glyph);
    }
    all.into()
}

fn with_private_characters(face: &Face<'_>) -> Result<Vec<u8>, Box<dyn std::error::Error>> {
    let mapped = face.characters.iter().map(|(&character, &id)| (character, id));
    let mapped = mapped.filter(|(character, _)| u32::from(*character) < FIRST_PRIVATE);
    let private = (1..face.glyph_count()).filter_map(|id| Some((private_character(id)?, id)));
    let mut wider =
        Cmap::from_mappings(mapped.chain(private).map(|(c, id)| (c, GlyphId::new(id))))?;
    if let Ok(cmap) = face.font.cmap() {
        let own: Cmap = cmap.to_owned_table();
        let records = own.encoding_records.into_iter();
        let sequences = records.filter(|r| matches!(*r.subtable, CmapSubtable::Format14(_)));
        wider.encoding_records.extend(sequences);
    }
    wider.encoding_records.sort_by_key(|record| (record.platform_id as u16, record.encoding_id));
    Ok(FontBuilder::new().add_table(&wider)?.copy_missing_tables(face.font.clone()).build())
}
