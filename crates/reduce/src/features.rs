//! The lists of scripts, features and lookups in `GSUB` and `GPOS`, and how each is thinned out.

use std::collections::BTreeSet;

use punchcut_model::{Map, Result};
use punchcut_tables::Font;
use punchcut_tables::internal::layout::{features, lookups, subtables};
use punchcut_tables::internal::{Described, Record, Value};

use crate::records::{described, tag_text};

const NO_REQUIRED_FEATURE: i64 = 0xFFFF;
/// The scripts that a shaper tries when a table lacks that of the text.
const FALLBACK_SCRIPTS: [&str; 3] = ["DFLT", "dflt", "latn"];

/// The new index of each item that stays, by its old one.
type Moves = Map<usize, usize>;

fn moves_of(kept: &BTreeSet<usize>) -> Moves {
    kept.iter().copied().zip(0..).collect()
}

/// The `SubstitutionRecord`s of all the feature variations.
fn substitutions(table: &Record) -> impl Iterator<Item = &Value> {
    let records = table.get("FeatureVariations").get("FeatureVariationRecord").list();
    records
        .iter()
        .flat_map(|record| record.get("FeatureTableSubstitution").get("SubstitutionRecord").list())
}

fn indices(list: &Value) -> impl Iterator<Item = usize> {
    list.list().iter().map(|index| index.integer() as usize)
}

/// Drops the indices of a list that have no new place, and moves the others.
fn move_indices(record: &mut Record, list: &str, moves: &Moves) {
    let moved = indices(record.get(list)).filter_map(|old| Some(*moves.get(&old)? as i64));
    record.set(list, moved.collect::<Vec<_>>());
}

fn keep_items(table: &mut Record, [holder, list]: [&str; 2], kept: &BTreeSet<usize>) {
    if let Some(holder) = table.child_mut(holder) {
        let items = holder.take_list(list).into_iter().enumerate();
        let items = items.filter(|(index, _)| kept.contains(index)).map(|(_, item)| item);
        holder.set(list, Value::List(items.collect()));
    }
}

/// The features that some language has.
fn used_features(table: &Record) -> BTreeSet<usize> {
    let mut used = BTreeSet::new();
    table.get("ScriptList").inspect(&mut |record| {
        if record.shape.name == "LangSys" {
            used.extend(indices(record.get("FeatureIndex")));
            used.insert(record.integer("ReqFeatureIndex") as usize);
        }
    });
    used.retain(|&index| index < features(table).len());
    used
}

/// The lookups that a feature of some language lists, anywhere in the design space.
pub(crate) fn listed_lookups(table: &Record) -> BTreeSet<usize> {
    let used = used_features(table);
    let variants = substitutions(table)
        .filter(|record| used.contains(&(record.get("FeatureIndex").integer() as usize)));
    let all = used.iter().map(|&index| &features(table)[index]).chain(variants);
    all.flat_map(|record| indices(record.get("Feature").get("LookupListIndex")))
        .filter(|&index| index < lookups(table).len())
        .collect()
}

/// Whether a lookup may call others. Those that do not are large, and need not be searched.
fn is_contextual(lookup: &Value) -> bool {
    subtables(lookup).next().is_some_and(|subtable| subtable.shape.name.contains("Context"))
}

/// The listed lookups, with those that they call.
pub(crate) fn reachable_lookups(table: &Record) -> BTreeSet<usize> {
    let (all, mut reached) = (lookups(table), listed_lookups(table));
    let mut waiting = Vec::from_iter(reached.iter().copied());
    while let Some(index) = waiting.pop() {
        if !is_contextual(&all[index]) {
            continue;
        }
        all[index].inspect(&mut |record| {
            if record.shape.name.ends_with("LookupRecord") {
                let callee = record.integer("LookupListIndex") as usize;
                if callee < all.len() && reached.insert(callee) {
                    waiting.push(callee);
                }
            }
        });
    }
    reached
}

/// Keeps only these lookups, and the features that still do something.
pub(crate) fn keep_lookups(table: &mut Record, kept: &BTreeSet<usize>) {
    let moves = moves_of(kept);
    keep_items(table, ["LookupList", "Lookup"], kept);
    if let Some(Value::List(all)) = table.child_mut("LookupList").map(|list| list.get_mut("Lookup"))
    {
        for lookup in all.iter_mut().filter(|lookup| is_contextual(lookup)) {
            lookup.visit(&mut |record| move_calls(record, &moves));
        }
    }
    for field in ["FeatureList", "FeatureVariations"] {
        table.get_mut(field).visit(&mut |record| {
            if record.shape.name == "Feature" {
                move_indices(record, "LookupListIndex", &moves);
            }
        });
    }
    let has_lookups =
        |record: &Value| !record.get("Feature").get("LookupListIndex").list().is_empty();
    let mut useful = BTreeSet::new();
    for (index, record) in features(table).iter().enumerate() {
        // `size` has only parameters, and Indic shapers act on the mere presence of `pref`.
        if has_lookups(record) || matches!(&*tag_text(record.get("FeatureTag")), "size" | "pref") {
            useful.insert(index);
        }
    }
    let variants = substitutions(table).filter(|record| has_lookups(record));
    useful.extend(variants.map(|record| record.get("FeatureIndex").integer() as usize));
    useful.retain(|&index| index < features(table).len());
    keep_features(table, &useful);
}

/// Renumbers the lookups that a contextual rule calls. The calls are its last field.
fn move_calls(rule: &mut Record, moves: &Moves) {
    let Some(field) = rule.shape.fields.last().filter(|field| field.name.ends_with("LookupRecord"))
    else {
        return;
    };
    rule.retain(field.name, |call| {
        let new = moves.get(&(call.integer("LookupListIndex") as usize));
        new.inspect(|&&new| call.set("LookupListIndex", new as i64)).is_some()
    });
}

pub(crate) fn keep_features(table: &mut Record, kept: &BTreeSet<usize>) {
    keep_items(table, ["FeatureList", "FeatureRecord"], kept);
    let moves = moves_of(kept);
    move_features_of_languages(table, &moves);
    let Some(variations) = table.child_mut("FeatureVariations") else { return };
    let mut records = variations.take_list("FeatureVariationRecord");
    for record in records.iter_mut().filter_map(Value::record_mut) {
        let Some(list) = record.child_mut("FeatureTableSubstitution") else { continue };
        list.retain("SubstitutionRecord", |substitution| {
            let new = moves.get(&(substitution.integer("FeatureIndex") as usize));
            new.inspect(|&&new| substitution.set("FeatureIndex", new as i64)).is_some()
        });
    }
    // An empty record still keeps those after it from applying, so only the last ones can go.
    let is_idle = |record: &mut Value| {
        record.get("FeatureTableSubstitution").get("SubstitutionRecord").list().is_empty()
    };
    while records.pop_if(is_idle).is_some() {}
    if records.is_empty() {
        table.take("FeatureVariations");
        table.set("Version", 0x1_0000_i64);
    } else {
        variations.set("FeatureVariationRecord", Value::List(records));
    }
}

fn move_features_of_languages(table: &mut Record, moves: &Moves) {
    table.get_mut("ScriptList").visit(&mut |record| {
        if record.shape.name == "LangSys" {
            move_indices(record, "FeatureIndex", moves);
            let required = moves.get(&(record.integer("ReqFeatureIndex") as usize));
            record.set("ReqFeatureIndex", required.map_or(NO_REQUIRED_FEATURE, |&new| new as i64));
        }
    });
}

/// Drops the features that no language has, and merges those that are alike everywhere.
pub(crate) fn merge_features(table: &mut Record) {
    let (all, mut moves) = (features(table), Moves::default());
    let mut variants = vec![Vec::new(); all.len()];
    let records = table.get("FeatureVariations").get("FeatureVariationRecord").list();
    for (place, record) in records.iter().enumerate() {
        for substitution in record.get("FeatureTableSubstitution").get("SubstitutionRecord").list()
        {
            if let Some(own) = variants.get_mut(substitution.get("FeatureIndex").integer() as usize)
            {
                own.push((place, substitution.get("Feature")));
            }
        }
    }
    let mut similar = Map::<_, Vec<usize>>::default();
    for index in used_features(table) {
        let listed: Vec<_> = indices(all[index].get("Feature").get("LookupListIndex")).collect();
        let earlier = similar.entry((all[index].get("FeatureTag").integer(), listed)).or_default();
        let twin = earlier
            .iter()
            .find(|&&other| all[other] == all[index] && variants[other] == variants[index]);
        moves.insert(index, twin.copied().unwrap_or(index));
        if twin.is_none() {
            earlier.push(index);
        }
    }
    move_features_of_languages(table, &moves);
    keep_features(table, &moves.values().copied().collect());
}

fn is_idle(language: &Value) -> bool {
    language.is_null()
        || (language.get("FeatureIndex").list().is_empty()
            && language.get("ReqFeatureIndex").integer() == NO_REQUIRED_FEATURE)
}

/// Drops the languages and scripts whose absence changes nothing.
///
/// fontTools drops all that have no features, though a shaper then falls back on others that do.
/// Like fontTools this drops an empty `hebr` from `GPOS`, and HarfBuzz then places marks by guess.
pub(crate) fn drop_idle_languages(table: &mut Record) {
    let is_gsub = table.shape.name == "GSUB";
    let Some(scripts) = table.child_mut("ScriptList") else { return };
    for entry in scripts.records_mut("ScriptRecord") {
        let is_default = tag_text(entry.get("ScriptTag")) == "DFLT";
        let Some(script) = entry.child_mut("Script") else { continue };
        let default = script.take("DefaultLangSys");
        script.retain("LangSysRecord", |language| {
            let own = language.get("LangSys");
            *own != default && !(is_idle(own) && is_idle(&default))
        });
        // The specification requires the default script to have a default language.
        if is_default || !is_idle(&default) {
            script.set("DefaultLangSys", default);
        }
    }
    let has_features = |entry: &Record| {
        let script = entry.get("Script");
        !is_idle(script.get("DefaultLangSys")) || !script.get("LangSysRecord").list().is_empty()
    };
    let has_fallback = scripts.records("ScriptRecord").any(|entry| {
        FALLBACK_SCRIPTS.contains(&&*tag_text(entry.get("ScriptTag"))) && has_features(entry)
    });
    // The scripts of `GSUB` also tell a shaper which of its models to use.
    if !is_gsub && !has_fallback {
        scripts.retain("ScriptRecord", |entry| has_features(entry));
    }
}

/// Drops the lookups that no feature reaches, and the features that are left with nothing.
pub(crate) fn prune(table: &mut Record) {
    keep_lookups(table, &reachable_lookups(table));
}

/// Drops the lookups of `GSUB` and `GPOS` that no feature reaches.
pub fn drop_unused_lookups(font: &mut Font) -> Result<()> {
    // `JSTF` refers to lookups by number.
    if font.contains("JSTF") {
        return Ok(());
    }
    for tag in ["GSUB", "GPOS"] {
        if let Some(mut table) = described(font, tag)? {
            prune(&mut table);
            font.insert(tag, Described(table));
        }
    }
    Ok(())
}
