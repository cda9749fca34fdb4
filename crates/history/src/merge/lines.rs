//! A file as lines that each say where they belong, so that `git diff` shows changes of meaning.

use std::fmt::Write;
use std::path::Path;

use punchcut_formats::revisions::{Tree, is_incidental};
use punchcut_model::{Map, Value};

use super::three_way::{identified, text};

/// The lines for a file, unless it cannot be read.
pub fn describe(file: &Path, bytes: &[u8]) -> Option<String> {
    let root = Tree::read(file, bytes).ok()?.value;
    let mut lines = Lines { masters: punchcut_glyphs::master_names(&root), out: String::new() };
    let glyph = root.get("glyphname").and_then(text).map(|name| format!("{name} "));
    lines.add(&glyph.unwrap_or_default(), &root);
    Some(lines.out)
}

struct Lines {
    masters: Map<String, String>,
    out: String,
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::Bool(flag) => Some(flag.to_string()),
        Value::Date(date) => Some(date.clone()),
        Value::Data(bytes) => Some(bytes.iter().map(|byte| format!("{byte:02x}")).collect()),
        Value::Array(items) if items.first().is_none_or(|first| first.as_number().is_some()) => {
            Some(items.iter().map(scalar).collect::<Option<Vec<_>>>()?.join(" "))
        }
        _ => text(value),
    }
}

impl Lines {
    fn below(&mut self, path: &str, step: &str, value: &Value) {
        let step = self.masters.get(step).map_or(step, String::as_str);
        self.add(&format!("{path}{step} "), value);
    }

    fn add(&mut self, path: &str, value: &Value) {
        if let Some(text) = scalar(value) {
            return text.split('\n').for_each(|line| _ = writeln!(self.out, "{path}= {line}"));
        }
        if let Some(dict) = value.as_dict() {
            let mut entries: Vec<_> = dict.iter().filter(|(key, _)| !is_incidental(key)).collect();
            entries.sort_by_key(|&(key, _)| key);
            return entries.into_iter().for_each(|(key, value)| self.below(path, key, value));
        }
        let items = value.items();
        let are_records = items.iter().all(|item| item.as_dict().is_some());
        match identified(items).filter(|_| are_records) {
            Some(named) => {
                let short = ["glyphs ", "layers "].iter().find_map(|list| path.strip_suffix(list));
                named.iter().for_each(|(name, item)| self.below(short.unwrap_or(path), name, item));
            }
            None if are_records => {
                (0..items.len()).for_each(|at| self.below(path, &at.to_string(), &items[at]))
            }
            None => items.iter().for_each(|item| self.add(path, item)),
        }
    }
}
