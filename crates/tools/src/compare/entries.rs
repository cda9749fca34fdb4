//! Differences in everything but glyphs and words.

use punchcut_model::{Map, Set};

use super::{Fonts, Side};
use crate::face::facts::{self, Fact};

pub(super) struct Entry {
    pub section: &'static str,
    pub key: String,
    pub old: Option<String>,
    pub new: Option<String>,
}

impl Entry {
    pub fn summary(&self) -> String {
        match (&self.old, &self.new) {
            (Some(old), Some(new)) => format!("{old} → {new}"),
            (Some(old), None) if !old.is_empty() => format!("removed, was {old}"),
            (None, Some(new)) if !new.is_empty() => format!("added, {new}"),
            (Some(_), None) => "removed".into(),
            (None, _) => "added".into(),
        }
    }
}

/// Tables that only say how outlines and their variations are stored, or that nothing reads.
const STORAGE_TABLES: [&str; 9] =
    ["DSIG", "glyf", "loca", "gvar", "CFF ", "CFF2", "VORG", "HVAR", "GDEF"];

fn characters(side: &Side<'_>) -> Vec<Fact> {
    let label = |&character: &char| {
        let shown = if character.is_control() { ' ' } else { character };
        (format!("U+{:04X} {shown}", u32::from(character)), String::new())
    };
    side.face.characters.keys().map(label).collect()
}

fn features(side: &Side<'_>) -> Vec<Fact> {
    let mut all = Vec::new();
    for (tag, name) in &side.layout.features {
        all.push((format!("Feature {tag}"), name.clone().unwrap_or_default()));
    }
    for tag in &side.layout.languages {
        all.push((format!("Language {tag}").trim_end().into(), String::new()));
    }
    all
}

fn tables(side: &Side<'_>) -> Vec<Fact> {
    let tags = side.face.font.table_directory.table_records().iter().map(|r| r.tag().to_string());
    tags.filter(|tag| !STORAGE_TABLES.contains(&&**tag)).map(|tag| (tag, String::new())).collect()
}

pub(super) fn changes(fonts: &Fonts<'_>) -> Vec<Entry> {
    type Reader = fn(&Side<'_>) -> Vec<Fact>;
    let sections: [(&str, Reader); 7] = [
        ("characters", characters),
        ("metrics", |side| facts::metrics(side.face)),
        ("colours", |side| facts::palettes(side.face)),
        ("features", features),
        ("axes", |side| facts::axes(side.face)),
        ("names", |side| facts::names(side.face)),
        ("tables", tables),
    ];
    let mut all = Vec::new();
    for (section, read) in sections {
        let [old, new] = fonts.sides.each_ref().map(|side| Map::from_iter(read(side)));
        for key in new.keys().chain(old.keys()).collect::<Set<_>>() {
            let (old, new) = (old.get(key).cloned(), new.get(key).cloned());
            if old != new {
                all.push(Entry { section, key: key.clone(), old, new });
            }
        }
    }
    all.extend(varying_metrics(fonts));
    all.sort_by_key(|entry| sections.iter().position(|(name, _)| *name == entry.section));
    all
}

/// Metrics that are alike at the first location, and part on the way to another.
fn varying_metrics(fonts: &Fonts<'_>) -> Vec<Entry> {
    let at = |location: usize| fonts.sides.each_ref().map(|side| side.styles[location].metrics());
    let (first, mut all) = (at(0), Vec::new());
    for (index, location) in fonts.locations.iter().enumerate().filter(|(_, l)| l.is_main).skip(1) {
        let [old, new] = at(index);
        for (row, ((name, old), (_, new))) in old.into_iter().zip(new).enumerate() {
            if first[0][row] == first[1][row] && (old - new).abs() > fonts.slack(index) {
                let (old, new) = (Some(old.to_string()), Some(new.to_string()));
                let key = format!("{name} at {}", location.label);
                all.push(Entry { section: "metrics", key, old, new });
            }
        }
    }
    all
}
