//! The faults in [font info](https://unifiedfontobject.org/versions/ufo3/fontinfo.plist/) that
//! fontTools refuses, and that opening a source puts up with.

use punchcut_model::Value;
use punchcut_model::info_schema::{self, Rule};

use crate::validity;

/// The first fault in the entry `key` of font info.
pub fn info_problem(key: &str, value: &Value) -> Option<String> {
    if let Some(problem) = validity::info_entry(key, value) {
        return Some(problem);
    }
    if let Some(unknown) = unknown_key(info_schema::rule(key)?, value) {
        return Some(format!("{key} cannot hold the key '{unknown}'"));
    }
    let size = |record: &Value| record.get("rangeMaxPPEM").and_then(Value::as_integer);
    let problem = match key {
        "openTypeGaspRangeRecords" if !value.items().is_sorted_by_key(size) => {
            "must be sorted by size"
        }
        "woffMetadataCredits" if value.get("credits")?.items().is_empty() => "must name someone",
        "woffMetadataExtensions" if value.items().is_empty() => "must not be empty",
        _ => return None,
    };
    Some(format!("{key} {problem}"))
}

/// A key, at any depth in `value`, that `rule` has no place for.
fn unknown_key(rule: Rule, value: &Value) -> Option<String> {
    match rule {
        Rule::Records(fields) => {
            value.items().iter().find_map(|record| unknown_key(Rule::Record(fields), record))
        }
        Rule::Record(fields) => value.as_dict()?.iter().find_map(|(key, item)| {
            match fields.iter().find(|field| field.0 == key.as_str()) {
                Some(&(_, rule, _)) => unknown_key(rule, item),
                None => Some(key.to_string()),
            }
        }),
        _ => None,
    }
}
