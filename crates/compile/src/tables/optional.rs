//! Tables that a font has only if its sources describe them: `gasp` and `meta`.

use std::collections::BTreeMap;

use punchcut_model::{Diagnostic, Result, Value};
use punchcut_tables::internal::Meta;
use write_fonts::types::Tag;

use crate::binary::{Put, Table, tag};
use crate::font_info::Fields;
use crate::job::Job;
use crate::outlines::Outlines;

const META_KEY: &str = "public.openTypeMeta";
const MTI_FOLDER: &str = "com.github.googlei18n.ufo2ft.mtiFeatures/";

pub(super) fn tables(job: &Job<'_>, fields: Fields<'_>, outlines: &Outlines) -> Result<Vec<Table>> {
    warn_of_unbuilt(job);
    let is_truetype = outlines.tables.iter().any(|(tag, _)| *tag == Tag::new(b"glyf"));
    Ok([gasp(fields).filter(|_| is_truetype), meta(job)?].into_iter().flatten().collect())
}

/// Says what the sources describe and the font will lack.
fn warn_of_unbuilt(job: &Job<'_>) {
    for path in job.font().data.keys() {
        if path.starts_with(MTI_FOLDER) && path.ends_with(".mti") {
            let warning =
                Diagnostic::warning("mti-not-built", "Monotype feature files are not compiled");
            job.warnings.push(job.in_file(warning, &format!("data/{path}")));
        }
    }
}

fn gasp(fields: Fields<'_>) -> Option<Table> {
    let range = |record: &Value| {
        let bits = record.get("rangeGaspBehavior")?.items().iter().filter_map(Value::as_integer);
        let behaviour =
            bits.filter(|bit| (0..4).contains(bit)).fold(0, |field, bit| field | 1 << bit);
        Some((record.get("rangeMaxPPEM")?.as_number()? as u16, behaviour))
    };
    let ranges: BTreeMap<u16, u16> =
        fields.stated("openTypeGaspRangeRecords")?.items().iter().filter_map(range).collect();
    let mut bytes = Vec::new();
    // Version 1 added the two flags for symmetric smoothing.
    bytes.u16(ranges.values().any(|&behaviour| behaviour > 0b11).into());
    bytes.u16(ranges.len() as u16);
    ranges
        .iter()
        .flat_map(|(&size, &behaviour)| [size, behaviour])
        .for_each(|field| bytes.u16(field));
    (!ranges.is_empty()).then_some((Tag::new(b"gasp"), bytes))
}

fn meta(job: &Job<'_>) -> Result<Option<Table>> {
    let Some(entries) = job.font().lib.get(META_KEY).and_then(Value::as_dict) else {
        return Ok(None);
    };
    let entry = |(key, value): (&punchcut_model::Name, &Value)| {
        let data = match value {
            Value::Data(bytes) => Some(bytes.clone()),
            Value::String(text) => Some(text.clone().into_bytes()),
            Value::Array(_) => Some(value.strings().collect::<Vec<_>>().join(",").into_bytes()),
            _ => None,
        };
        let message =
            || format!("'{key}' in {META_KEY} must be a tag with text, a list of texts, or data");
        tag(key)
            .map(Tag::to_be_bytes)
            .zip(data)
            .ok_or_else(|| job.in_file(Diagnostic::error(message()), "lib.plist"))
    };
    let entries = entries.iter().map(entry).collect::<Result<_, _>>()?;
    Ok(Some((Tag::new(b"meta"), Meta(entries).write())))
}
