//! The names that glyphs have in a compiled font.

use punchcut_model::{Map, Value, keys};

use super::Glyphs;
use crate::job::Job;

const NO_PRODUCTION_NAMES: &str = "com.schriftgestaltung.Don't use Production Names";
const LONGEST_NAME: usize = 63;

/// The names that the font stores: production names if the sources ask for them.
pub(crate) fn final_names(job: &Job<'_>, glyphs: &Glyphs) -> Vec<String> {
    let lib = &job.font().lib;
    let flag = |key| lib.get(key).and_then(Value::as_bool);
    let listed =
        lib.get(keys::POSTSCRIPT_NAMES).and_then(Value::as_dict).filter(|names| !names.is_empty());
    let rename = flag(keys::USE_PRODUCTION_NAMES)
        .unwrap_or(listed.is_some() && flag(NO_PRODUCTION_NAMES) != Some(true));
    let legal = |name: &str| {
        name.chars().filter(|&c| c.is_ascii_alphanumeric() || c == '_' || c == '.').collect()
    };
    let stored_name = |name: &str| -> String {
        if !rename && name.is_ascii() && name.len() <= usize::from(u8::MAX) {
            return name.to_owned();
        }
        let production: String = match listed.filter(|_| rename) {
            Some(names) => legal(
                names.get(name).and_then(Value::as_str).filter(|n| !n.is_empty()).unwrap_or(name),
            ),
            None => legal(&derived_name(glyphs, name)),
        };
        let mut chosen = if production.len() > LONGEST_NAME { legal(name) } else { production };
        chosen.truncate(usize::from(u8::MAX) - ".65535".len());
        chosen
    };
    let mut next_suffix = Map::<String, usize>::default();
    for name in glyphs.set.0.keys() {
        let stem = stored_name(name);
        let mut unique = stem.clone();
        while next_suffix.contains_key(&unique) {
            unique = format!("{stem}.{}", next_suffix[&stem]);
            next_suffix[&stem] += 1;
        }
        next_suffix.insert(unique, 1);
    }
    next_suffix.into_keys().collect()
}

/// A name that says which characters a glyph stands for, as the Adobe Glyph List spells that.
fn derived_name(glyphs: &Glyphs, name: &str) -> String {
    let code = |name: &str| glyphs.set.0.get(name)?.default().unicodes.first().copied();
    match code(name) {
        Some(code @ ..=0xFFFF) => return format!("uni{code:04X}"),
        Some(code) => return format!("u{code:04X}"),
        None => {}
    }
    if let Some((base, suffix)) =
        name.rsplit_once('.').filter(|(base, _)| glyphs.id(base).is_some())
    {
        return format!("{}.{suffix}", derived_name(glyphs, base));
    }
    let (stem, suffix) = name.split_at(name.find('.').unwrap_or(name.len()));
    let parts: Vec<_> = stem.split('_').map(|part| format!("{part}{suffix}")).collect();
    if parts.len() < 2 || parts.iter().any(|part| glyphs.id(part).is_none()) {
        return name.to_owned();
    }
    let short = |part: &String| {
        code(part).filter(|code| (1..=0xFFFF).contains(code)).map(|c| format!("{c:04X}"))
    };
    match parts.iter().map(short).collect::<Option<String>>() {
        Some(codes) => format!("uni{codes}"),
        None => parts.iter().map(|part| derived_name(glyphs, part)).collect::<Vec<_>>().join("_"),
    }
}
