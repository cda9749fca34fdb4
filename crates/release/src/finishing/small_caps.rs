//! Makes a font in which small capitals are always on.
//!
//! The lookups of `smcp` are added to `ccmp`, which every shaper applies. No glyph changes.

use punchcut_model::{Map, Result};
use punchcut_tables::internal::{Described, Record, Value};

use super::Draft;
use super::style_names::Reach;

const SMALL_CAPS: i64 = u32::from_be_bytes(*b"smcp") as i64;
const ALWAYS_ON: i64 = u32::from_be_bytes(*b"ccmp") as i64;
/// The value of `ReqFeatureIndex` that stands for no feature.
const NO_FEATURE: i64 = 0xFFFF;

/// The indices of the `ccmp` and `smcp` features of a language, which become one new `ccmp`.
type Merger = Vec<usize>;

impl Draft {
    /// The font with small capitals for its lower case, as one of the family called `family`.
    pub fn small_caps(&self, family: &str) -> Result<Self> {
        let mut draft = self.clone();
        for tag in ["GSUB", "GPOS"] {
            if let Some(mut table) = self.described(tag)?
                && turn_on_small_caps(&mut table)
            {
                draft.font.insert(tag, Described(table));
            }
        }
        draft.rename(family, &self.names.style(), Reach::Identity)?;
        Ok(draft)
    }
}

fn integers(record: &Record, field: &str) -> Vec<i64> {
    record.get(field).list().iter().map(Value::integer).collect()
}

/// Calls `change` with every record called `shape` under a field of the table.
fn each(table: &mut Record, field: &str, shape: &str, mut change: impl FnMut(&mut Record)) {
    if let Some(root) = table.get_mut(field).record_mut() {
        root.visit(&mut |record| {
            if record.shape.name == shape {
                change(record);
            }
        });
    }
}

/// Returns whether the table has small capitals.
fn turn_on_small_caps(table: &mut Record) -> bool {
    let Some(list) = table.get("FeatureList").record() else { return false };
    let mut features: Vec<Record> = list.records("FeatureRecord").cloned().collect();
    let tags: Vec<i64> = features.iter().map(|feature| feature.integer("FeatureTag")).collect();
    let tag_of = |index: i64| tags.get(index as usize).copied();
    let merger_of = |language: &Record| -> Option<Merger> {
        let mut indices = integers(language, "FeatureIndex");
        indices.retain(|&index| matches!(tag_of(index), Some(SMALL_CAPS | ALWAYS_ON)));
        let has_small_caps = indices.iter().any(|&index| tag_of(index) == Some(SMALL_CAPS));
        has_small_caps.then(|| indices.iter().map(|&index| index as usize).collect())
    };

    // Features are sorted by tag, so the new ones go in the middle and the later ones move up.
    let first_new = tags.iter().take_while(|&&tag| tag <= ALWAYS_ON).count() as i64;
    let mut mergers = Map::<Merger, i64>::default();
    each(table, "ScriptList", "LangSys", |language| {
        if let Some(merger) = merger_of(language) {
            let next = first_new + mergers.len() as i64;
            mergers.entry(merger).or_insert(next);
        }
    });
    let moved = |index: i64| match index {
        NO_FEATURE => index,
        _ if index < first_new => index,
        _ => index + mergers.len() as i64,
    };
    each(table, "ScriptList", "LangSys", |language| {
        let new = merger_of(language).map(|merger| mergers[&merger]);
        let mut indices = integers(language, "FeatureIndex");
        indices.retain(|&index| new.is_none() || tag_of(index) != Some(ALWAYS_ON));
        let mut indices: Vec<_> = indices.into_iter().map(moved).chain(new).collect();
        indices.sort_unstable();
        language.set("FeatureIndex", indices);
        language.set("ReqFeatureIndex", moved(language.integer("ReqFeatureIndex")));
    });

    let usual: Vec<Value> = features.iter().map(|record| record.get("Feature").clone()).collect();
    each(table, "FeatureVariations", "FeatureTableSubstitution", |substitution| {
        vary_merged_features(substitution, &usual, &mergers, moved);
    });
    for (merger, &index) in &mergers {
        let record = Record::new("FeatureRecord", 0).with("FeatureTag", ALWAYS_ON);
        features.insert(index as usize, record.with("Feature", merged(merger, &usual)));
    }
    table.set("FeatureList", Record::new("FeatureList", 0).with("FeatureRecord", features));
    !mergers.is_empty()
}

/// A feature with the lookups of all the `features` that a merger joins.
fn merged(merger: &Merger, features: &[Value]) -> Record {
    let parts = merger.iter().filter_map(|&index| features[index].record());
    let mut lookups: Vec<_> =
        parts.flat_map(|feature| integers(feature, "LookupListIndex")).collect();
    lookups.sort_unstable();
    lookups.dedup();
    Record::new("Feature", 0).with("LookupListIndex", lookups)
}

/// Where a region of the design space replaces `smcp` or `ccmp`, it must replace their merger too.
fn vary_merged_features(
    substitution: &mut Record,
    usual: &[Value],
    mergers: &Map<Merger, i64>,
    moved: impl Fn(i64) -> i64,
) {
    let mut records: Vec<Record> = substitution.records("SubstitutionRecord").cloned().collect();
    let (mut here, mut replaced) = (usual.to_vec(), Vec::new());
    for record in &mut records {
        let index = record.integer("FeatureIndex");
        if let Some(feature) = here.get_mut(index as usize) {
            *feature = record.get("Feature").clone();
            replaced.push(index as usize);
        }
        record.set("FeatureIndex", moved(index));
    }
    for (merger, &index) in mergers {
        if merger.iter().any(|part| replaced.contains(part)) {
            let record = Record::new("SubstitutionRecord", 0).with("FeatureIndex", index);
            records.push(record.with("Feature", merged(merger, &here)));
        }
    }
    records.sort_by_key(|record| record.integer("FeatureIndex"));
    substitution.set("SubstitutionRecord", records);
}
