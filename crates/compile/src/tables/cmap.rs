//! The `cmap` table, with variation sequences.

use std::collections::BTreeMap;

use punchcut_model::{Diagnostic, Result, Value};
use write_fonts::tables::cmap::{
    Cmap, CmapSubtable, DefaultUvs, EncodingRecord, NonDefaultUvs, PlatformId, UnicodeRange,
    UvsMapping, VariationSelector,
};
use write_fonts::types::Uint24;

use crate::binary::{Table, dump};
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

const SEQUENCES_KEY: &str = "public.unicodeVariationSequences";

pub(super) fn table(job: &Job<'_>, glyphs: &Glyphs) -> Result<Table> {
    let mappings = glyphs.cmap.iter().map(|(&character, &id)| (character, id.into()));
    let mut cmap =
        Cmap::from_mappings(mappings).map_err(|error| Diagnostic::error(error.to_string()))?;
    let selectors: Vec<_> =
        sequences(job, glyphs).into_iter().map(|entry| selector(glyphs, entry)).collect();
    if !selectors.is_empty() {
        cmap.encoding_records.push(EncodingRecord::new(
            PlatformId::Unicode,
            5,
            CmapSubtable::format_14(selectors),
        ));
        cmap.encoding_records.sort_by_key(|record| (record.platform_id as u16, record.encoding_id));
    }
    dump(b"cmap", &cmap)
}

/// The glyph for each base character, by selector.
fn sequences(job: &Job<'_>, glyphs: &Glyphs) -> BTreeMap<char, BTreeMap<char, GlyphId>> {
    let character = |hex: &str| char::from_u32(u32::from_str_radix(hex, 16).ok()?);
    let mut sequences = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (selector, bases) in
        job.font().lib.get(SEQUENCES_KEY).and_then(Value::as_dict).into_iter().flatten()
    {
        for (base, glyph) in bases.as_dict().into_iter().flatten() {
            if let (Some(selector), Some(base), Some(id)) = (
                character(selector),
                character(base),
                glyph.as_str().and_then(|name| glyphs.id(name)),
            ) {
                sequences.entry(selector).or_default().insert(base, id);
            } else {
                let message = format!(
                    "the variation sequence {base} {selector} names no character or no glyph"
                );
                job.warnings.push(
                    job.in_file(Diagnostic::warning("variation-sequence", message), "lib.plist"),
                );
            }
        }
    }
    sequences
}

fn selector(
    glyphs: &Glyphs,
    (selector, bases): (char, BTreeMap<char, GlyphId>),
) -> VariationSelector {
    let code = |character: char| Uint24::new(character.into());
    let (usual, other): (Vec<_>, Vec<_>) =
        bases.into_iter().partition(|(base, id)| glyphs.cmap.get(base) == Some(id));
    let runs =
        usual.chunk_by(|a, b| u32::from(a.0) + 1 == u32::from(b.0)).flat_map(|run| run.chunks(256));
    let ranges: Vec<_> =
        runs.map(|run| UnicodeRange::new(code(run[0].0), (run.len() - 1) as u8)).collect();
    let mappings: Vec<_> =
        other.into_iter().map(|(base, id)| UvsMapping::new(code(base), id)).collect();
    VariationSelector::new(
        code(selector),
        (!ranges.is_empty()).then(|| DefaultUvs::new(ranges.len() as u32, ranges)),
        (!mappings.is_empty()).then(|| NonDefaultUvs::new(mappings.len() as u32, mappings)),
    )
}
