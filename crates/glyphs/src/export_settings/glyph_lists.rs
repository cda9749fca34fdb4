//! Parameters that list glyphs: by name, with wildcards as in `*.sc`, or by a property as in
//! `script=greek`.

use punchcut_model::{Dict, Font, Name, Set, Value};
use regex_lite::Regex;

use super::words;
use crate::document::{Document, ParameterHolder};
use crate::features::predicate::{Subject, select, wildcard_pattern};
use crate::keys;
use crate::value::Fields;

const LISTS: [&str; 4] = ["Keep Glyphs", "Remove Glyphs", "Export Glyphs", "Decompose Glyphs"];

/// The entries of a parameter, and the glyphs of `font` that its wildcards stand for.
pub(super) fn listed(font: &Font, holder: ParameterHolder<'_>, parameter: &str) -> Set<Name> {
    let mut entries: Set<Name> = words(holder, parameter).map(Name::from).collect();
    if entries.is_empty() {
        // Older versions of glyphsLib left the list in the font's lib.
        let older = font.lib.list(&[keys::PREFIX, parameter].concat());
        entries.extend(older.iter().filter_map(Value::as_str).map(Name::new));
    }
    let mut matches = Vec::new();
    for entry in entries.iter().filter(|entry| entry.contains(['*', '?'])) {
        let Ok(pattern) = Regex::new(&format!("^{}$", wildcard_pattern(entry))) else { continue };
        matches.extend(font.default_layer().names().filter(|name| pattern.is_match(name)).cloned());
    }
    entries.extend(matches);
    entries
}

/// Adds to the lists in an instance's `lib` the glyphs that they ask for by a property, which only
/// the Glyphs source knows.
pub fn spell_out_categories(lib: &mut Dict, document: &Document) {
    let Some(Value::Array(parameters)) = lib.get_mut(keys::INSTANCE_PARAMETERS) else { return };
    for parameter in parameters {
        let Value::Array(pair) = parameter else { continue };
        let [Value::String(name), Value::Array(entries)] = &mut pair[..] else { continue };
        if !LISTS.contains(&name.as_str()) {
            continue;
        }
        let mut names = Vec::new();
        for (property, wanted) in entries.iter().filter_map(|entry| entry.as_str()?.split_once('='))
        {
            let predicate = format!("{} like[c] \"{}\"", property.trim(), wanted.trim());
            let found = select(&predicate, &Subject::all(document), &|_| Ok(Vec::new()));
            names.extend(found.unwrap_or_default().split_whitespace().map(Value::from));
        }
        entries.extend(names);
    }
}
