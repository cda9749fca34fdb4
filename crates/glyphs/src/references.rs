//! The glyph names in metrics keys, hints and custom parameters, which the model holds as plain
//! values or not at all.

use punchcut_model::{Dict, Family, Map, Name, Result, Value};

use crate::open::Opened;
use crate::value::Fields;

/// Takes glyph names through a change of names.
#[derive(Clone, Copy)]
pub struct Follower<'a> {
    /// What a name becomes: itself, another, or nothing if the glyph is gone.
    pub fate: &'a (dyn Fn(&str) -> Option<Name> + Sync),
    /// Tells of the font as it was before the change.
    pub is_glyph: &'a (dyn Fn(&str) -> bool + Sync),
}

/// Whether a key of a glyph or layer holds a metrics key, in any format.
pub(crate) fn is_metrics_key(key: &str) -> bool {
    key.starts_with("metric") || key.ends_with("MetricsKey")
}

fn items_mut<'v>(fields: &'v mut Dict, key: &str) -> impl Iterator<Item = &'v mut Dict> {
    let items = match fields.get_mut(key) {
        Some(Value::Array(items)) => &mut items[..],
        _ => &mut [],
    };
    items.iter_mut().filter_map(|item| match item {
        Value::Dict(item) => Some(item),
        _ => None,
    })
}

impl Follower<'_> {
    /// Follows the metrics keys of a stored glyph and of its layers, and its other path components.
    pub(crate) fn glyph(self, glyph: &mut Dict) {
        self.metrics_keys(glyph);
        for layer in items_mut(glyph, "layers") {
            self.metrics_keys(layer);
            // Corners and caps are in the model, and have followed already.
            for hint in items_mut(layer, "hints") {
                let kind = hint.text("type").unwrap_or_default().to_lowercase();
                let name = hint.text("name").filter(|_| ["segment", "brush"].contains(&&*kind));
                if let Some(new) = name.and_then(|name| (self.fate)(&name)) {
                    hint.insert("name".into(), (*new).into());
                }
            }
        }
    }

    /// A key that names a glyph that is gone goes too. The side bearing stays as it is.
    fn metrics_keys(self, fields: &mut Dict) {
        fields.retain(|key, value| match value {
            Value::String(formula) if is_metrics_key(key) => {
                self.formula(formula).map(|followed| *formula = followed).is_some()
            }
            _ => true,
        });
    }

    /// A metrics key is a glyph name, or a formula such as `=|n*1.5-10`.
    fn formula(self, mut rest: &str) -> Option<String> {
        let is_in_name = |c: char| c.is_alphanumeric() || "._-".contains(c);
        let starts_name = |text: &str| {
            text.strip_prefix('.')
                .unwrap_or(text)
                .starts_with(|c: char| c.is_alphabetic() || c == '_')
        };
        let mut followed = String::new();
        while let Some(first) = rest.chars().next() {
            let mut length = first.len_utf8();
            if starts_name(rest) {
                let word = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
                let name = self.name_in(word);
                let is_keyword = name == "auto" && !(self.is_glyph)(name);
                followed += &if is_keyword { name.into() } else { (self.fate)(name)? };
                length = name.len();
            } else {
                followed.push(first);
            }
            rest = &rest[length..];
        }
        Some(followed)
    }

    /// A hyphen is part of `a-cy` and a minus in `a-10`, so the longest name that exists is meant.
    fn name_in(self, word: &str) -> &str {
        let shorter = word.rmatch_indices('-').map(|(at, _)| &word[..at]);
        let known = [word].into_iter().chain(shorter).find(|name| (self.is_glyph)(name));
        known.unwrap_or_else(|| match word.rsplit_once('-') {
            Some((name, number)) if number.parse::<f64>().is_ok() => name,
            _ => word,
        })
    }

    /// Follows the value of the custom parameter called `name`.
    pub fn parameter(self, name: &str, value: &mut Value) {
        match (name, value) {
            ("Keep Glyphs", Value::Array(entries)) => {
                // An empty list would keep every glyph.
                let kept = self.entries(entries, |entry| self.listed(entry));
                *entries = if kept.is_empty() { entries.clone() } else { kept };
            }
            ("Remove Glyphs" | "Export Glyphs" | "Decompose Glyphs", Value::Array(entries)) => {
                *entries = self.entries(entries, |entry| self.listed(entry));
            }
            ("Rename Glyphs" | "Reencode Glyphs", Value::Array(entries)) => {
                *entries = self.entries(entries, |entry| {
                    let Some((old, new)) = entry.split_once('=') else { return Some(entry.into()) };
                    let new = if name == "Rename Glyphs" { self.listed(new)? } else { new.into() };
                    Some(format!("{}={new}", self.listed(old)?))
                });
            }
            (
                "Keep Glyphs" | "Remove Glyphs" | "Export Glyphs" | "Decompose Glyphs"
                | "Rename Glyphs" | "Reencode Glyphs",
                Value::String(entry),
            ) => {
                let mut list = Value::from_iter([entry.as_str()]);
                self.parameter(name, &mut list);
                *entry = list.strings().next().unwrap_or(entry).to_owned();
            }
            (
                "Replace Feature" | "Replace Prefix" | "Replace Class" | "Add Feature"
                | "Add Prefix" | "Add Class",
                Value::String(text),
            ) => {
                if let Some((label, code)) = text.split_once(';') {
                    *text = format!("{label};{}", self.code(code, name.ends_with("Class")));
                }
            }
            ("Filter" | "PreFilter", Value::String(text)) => {
                *text = text
                    .split(';')
                    .map(|part| self.filter_argument(part))
                    .collect::<Vec<_>>()
                    .join(";");
            }
            _ => {}
        }
    }

    fn entries(self, entries: &[Value], follow: impl Fn(&str) -> Option<String>) -> Vec<Value> {
        let followed = |entry: &Value| match entry.as_str() {
            Some(text) => follow(text).map(Value::from),
            None => Some(entry.clone()),
        };
        entries.iter().filter_map(followed).collect()
    }

    /// A name with any space around it. Patterns such as `*.sc` and `script=greek` name no glyph.
    fn listed(self, entry: &str) -> Option<String> {
        let name = entry.trim();
        if name.is_empty() || name.contains(['*', '=']) {
            return Some(entry.into());
        }
        Some(entry.replacen(name, &(self.fate)(name)?, 1))
    }

    /// A filter ends in `include:a,b` or `exclude:a,b`. A name that is gone stays, since a filter
    /// with an empty list would apply to all.
    fn filter_argument(self, argument: &str) -> String {
        match argument.split_once(':') {
            Some((key, names)) if ["include", "exclude"].contains(&key.trim()) => {
                let follow = |name: &str| self.listed(name).unwrap_or(name.into());
                format!("{key}:{}", names.split(',').map(follow).collect::<Vec<_>>().join(","))
            }
            _ => argument.into(),
        }
    }

    /// Feature code, or the members of a class. Code that names a glyph that is gone stays as it is.
    fn code(self, code: &str, is_class: bool) -> String {
        let (open, close) = if is_class { ("@members = [", "\n];") } else { ("", "") };
        let whole = [open, code, close].concat();
        let mut renames = Map::default();
        for (name, _) in punchcut_fea::mentioned(&whole, self.is_glyph) {
            renames.extend((self.fate)(&name).filter(|new| *new != name).map(|new| (name, new)));
        }
        let renamed = punchcut_fea::renamed(&whole, &renames, self.is_glyph).unwrap_or(whole);
        renamed[open.len()..renamed.len() - close.len()].to_owned()
    }

    /// Follows what the model does not show of the top of a file: the parameters of the font, its
    /// masters and its variable exports, and all that is switched off. A parameter that is not in
    /// `stored` has just come from the model, and has followed there.
    pub(crate) fn header(self, header: &mut Dict, stored: &Dict) {
        self.parameters(header, &[stored], true);
        for (key, is_unmodelled) in [("fontMaster", true), ("instances", false)] {
            let earlier: Vec<_> = stored.list(key).iter().filter_map(Value::as_dict).collect();
            for holder in items_mut(header, key) {
                let is_style = holder.text("type").is_none_or(|kind| kind == "single");
                self.parameters(holder, &earlier, is_unmodelled || !is_style);
            }
        }
        for key in ["classes", "featurePrefixes", "features"] {
            for block in items_mut(header, key).filter(|block| block.flag("disabled") == Some(true))
            {
                if let Some(Value::String(code)) = block.get_mut("code") {
                    *code = self.code(code, key == "classes");
                }
            }
        }
    }

    fn parameters(self, holder: &mut Dict, earlier: &[&Dict], is_unmodelled: bool) {
        for parameter in items_mut(holder, "customParameters") {
            let mut stored = earlier.iter().flat_map(|holder| holder.list("customParameters"));
            if (is_unmodelled || parameter.flag("disabled") == Some(true))
                && stored.any(|stored| stored.as_dict() == Some(parameter))
            {
                let name = parameter.text("name").unwrap_or_default().into_owned();
                parameter
                    .get_mut("value")
                    .into_iter()
                    .for_each(|value| self.parameter(&name, value));
            }
        }
    }
}

/// Shows `follower` every name that a stored Glyphs source has outside the model. `visited` is
/// called after each glyph with its name, and at the end without one.
pub fn visit_stored(
    family: &Family,
    follower: Follower<'_>,
    mut visited: impl FnMut(Option<&Name>),
) -> Result<()> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(()) };
    let document = crate::save::current(family, opened, &Default::default())?;
    for entry in document.glyphs.values() {
        if may_name_glyphs(&entry.file.text[entry.span.clone()]) {
            follower.glyph(&mut entry.file.parse(entry.span.clone(), skip_outlines)?.to_dict());
            visited(Some(&entry.name));
        }
    }
    let mut header = document.header.clone();
    // What is switched off may wait for glyphs that are yet to be drawn.
    header.retain(|key, _| !["classes", "featurePrefixes", "features"].contains(&key.as_str()));
    follower.header(&mut header, &document.header);
    visited(None);
    Ok(())
}

pub(crate) fn may_name_glyphs(glyph: &str) -> bool {
    glyph.contains("etric") || glyph.contains("hints")
}

pub(crate) fn skip_outlines(key: &str, _depth: usize) -> crate::plist::Skip {
    match key {
        "shapes" | "paths" | "background" | "userData" => crate::plist::Skip::All,
        _ => crate::plist::Skip::Nothing,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_follows_its_glyphs_and_keeps_its_arithmetic() {
        let fate = |name: &str| (name != "gone").then(|| Name::from(format!("{name}.x")));
        let follower =
            Follower { fate: &fate, is_glyph: &|name| ["a", "a-cy", "o"].contains(&name) };
        for (before, after) in [
            ("a", Some("a.x")),
            ("=|a-cy-10", Some("=|a-cy.x-10")),
            ("==a-o*.5@20", Some("==a.x-o.x*.5@20")),
            ("=-12.5", Some("=-12.5")),
            ("=gone-5", None),
        ] {
            assert_eq!(follower.formula(before).as_deref(), after);
        }
    }
}
