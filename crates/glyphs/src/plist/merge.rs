//! Carries a change over to a stored value that holds more than the model shows.
//!
//! The model is encoded before and after an edit. Only where the two differ is the stored value
//! touched, so unknown keys and other spellings of the same thing survive.

use std::collections::{HashMap, VecDeque};

use punchcut_model::{Dict, Value};

/// How far from its old place a moved item is looked for.
const SEARCH_WINDOW: usize = 256;

/// Together these give a transform, and several sets of them give the same one.
const LINEAR_KEYS: [&str; 3] = ["angle", "scale", "slant"];

/// For arrays of which the model shows only some items, the keys that identify an item.
fn identity_keys(array: &str) -> &'static [&'static str] {
    match array {
        "customParameters" | "hints" | "classes" | "featurePrefixes" => &["name"],
        "features" => &["tag", "name"],
        "properties" => &["key"],
        "values" | "labels" => &["language"],
        "layers" => &["layerId"],
        "fontMaster" => &["id"],
        _ => &[],
    }
}

/// `stored`, the value of `key`, changed as `old` was changed into `new`.
pub fn merge(key: &str, stored: &Value, old: &Value, new: &Value) -> Value {
    match (stored, old, new) {
        _ if old == new => stored.clone(),
        _ if stored == old => new.clone(),
        (Value::Dict(stored), Value::Dict(old), Value::Dict(new)) => {
            merge_dicts(stored, old, new).into()
        }
        (Value::Array(stored), Value::Array(old), Value::Array(new))
            if stored.len() >= old.len() || !identity_keys(key).is_empty() =>
        {
            Value::Array(merge_arrays(key, stored, old, new))
        }
        (Value::String(stored), Value::String(old), Value::String(new)) if key == "nodes" => {
            // A node of format 2 is one string, with any user data at its end.
            let [(_, stored), (_, old), (point, new)] =
                [stored, old, new].map(|node| node.split_at(node.find(" {").unwrap_or(node.len())));
            [point, if old == new { stored } else { new }].concat().into()
        }
        _ => new.clone(),
    }
}

fn merge_dicts(stored: &Dict, old: &Dict, new: &Dict) -> Dict {
    let mut merged = stored.clone();
    let reshaped = LINEAR_KEYS.iter().any(|&key| old.get(key) != new.get(key));
    let mut dropped = punchcut_model::Set::default();
    for key in new.keys().chain(old.keys().filter(|&key| !new.contains_key(key))) {
        let (was, is) = (old.get(key), new.get(key));
        let empty = match &**key {
            "userData" | "attr" => Some(Value::Dict(Dict::default())),
            key if !identity_keys(key).is_empty() => Some(Value::Array(Vec::new())),
            _ => None,
        };
        let value = match (stored.get(key), was, is, &empty) {
            _ if was == is => continue,
            (stored, _, _, Some(empty)) => {
                let [stored, was, is] = [stored, was, is].map(|value| value.unwrap_or(empty));
                Some(merge(key, stored, was, is)).filter(|merged| merged != empty)
            }
            (Some(stored), Some(was), Some(is), _) => Some(merge(key, stored, was, is)),
            _ => is.cloned(),
        };
        match value {
            Some(value) => drop(merged.insert(key.clone(), value)),
            None => drop(dropped.insert(&**key)),
        }
    }
    for key in LINEAR_KEYS.into_iter().filter(|_| reshaped) {
        match new.get(key) {
            Some(value) => drop(merged.insert(key.into(), value.clone())),
            None => drop(dropped.insert(key)),
        }
    }
    merged.retain(|key, _| !dropped.contains(&**key));
    merged
}

fn merge_arrays(key: &str, stored: &[Value], old: &[Value], new: &[Value]) -> Vec<Value> {
    let places = match identity_keys(key) {
        [] => (0..old.len()).map(Some).collect(),
        keys => match_identities(keys, stored, old),
    };
    let origins = align(key, old, new);
    // Each stored item becomes a run: itself unless it is removed, then what is added after it.
    let mut runs: Vec<Vec<Value>> = stored.iter().map(|item| vec![item.clone()]).collect();
    places.iter().flatten().for_each(|&place| runs[place].clear());
    let mut slots: Vec<_> = origins.iter().filter_map(|&origin| places[origin?]).collect();
    if !origins.iter().flatten().is_sorted() {
        slots.sort_unstable();
    }
    let mut slots = slots.into_iter();
    let mut merged = Vec::new();
    let mut current = None;
    for (item, origin) in new.iter().zip(origins) {
        let value = match origin.map(|origin| (&old[origin], places[origin])) {
            Some((was, Some(place))) => {
                current = slots.next();
                merge(key, &stored[place], was, item)
            }
            Some((was, None)) if was == item => continue,
            _ => item.clone(),
        };
        current.map_or(&mut merged, |slot| &mut runs[slot]).push(value);
    }
    merged.extend(runs.into_iter().flatten());
    merged
}

/// For each item of `wanted`, the next item of `among` with its identity.
fn match_identities(keys: &[&str], among: &[Value], wanted: &[Value]) -> Vec<Option<usize>> {
    let identity = |item: &Value| {
        let disabled = item.get("disabled").and_then(Value::as_bool) == Some(true);
        let value = keys.iter().find_map(|key| item.get(key)).filter(|_| !disabled)?;
        Some(crate::value::text(value)?.into_owned())
    };
    let mut queues = HashMap::<_, VecDeque<_>>::new();
    for (index, item) in among.iter().enumerate() {
        queues.entry(identity(item)).or_default().push_back(index);
    }
    wanted.iter().map(|item| queues.get_mut(&Some(identity(item)?))?.pop_front()).collect()
}

/// For each item of `new`, the item of `old` that it was made from.
pub fn align(key: &str, old: &[Value], new: &[Value]) -> Vec<Option<usize>> {
    let keys = identity_keys(key);
    let is_tuple = old.first().is_some_and(|first| first.as_number().is_some());
    if is_tuple {
        return (0..new.len()).map(|index| (index < old.len()).then_some(index)).collect();
    }
    let mut origins = vec![None; new.len()];
    let mut free = vec![true; old.len()];
    let mut claim = |at: usize, index: usize, fits: &dyn Fn(&Value) -> bool| {
        let taken = origins[at].is_none() && index < old.len() && free[index] && fits(&old[index]);
        if taken {
            (origins[at], free[index]) = (Some(index), false);
        }
        origins[at].is_some()
    };
    let near = |at: usize| (at..at + SEARCH_WINDOW).chain(at.saturating_sub(SEARCH_WINDOW)..at);
    let matched = if keys.is_empty() { Vec::new() } else { match_identities(keys, old, new) };
    for (at, index) in matched.into_iter().enumerate() {
        index.map(|index| claim(at, index, &|_| true));
    }
    for (at, item) in new.iter().enumerate().filter(|_| old.len() == new.len()) {
        claim(at, at, &|was| was == item);
    }
    // Points that only moved may land where others were, and still are who they were.
    let in_place = key == "nodes" && old.len() == new.len() && same_kinds(old, new);
    for (at, item) in new.iter().enumerate().filter(|_| !in_place) {
        near(at).any(|index| claim(at, index, &|was| was == item));
    }
    for (at, item) in new.iter().enumerate().filter(|_| keys.is_empty()) {
        near(at).any(|index| claim(at, index, &|was| same_name(was, item)));
    }
    for (at, item) in new.iter().enumerate().filter(|_| keys.is_empty()) {
        near(at).any(|index| claim(at, index, &|was| same_sort(was, item)));
    }
    origins
}

fn same_kinds(old: &[Value], new: &[Value]) -> bool {
    old.iter().zip(new).all(|(a, b)| a.items().get(2) == b.items().get(2))
}

fn same_name(a: &Value, b: &Value) -> bool {
    ["name", "ref"].iter().any(|key| a.get(key).is_some() && a.get(key) == b.get(key))
}

/// Paths, components and other shapes share an array, and never turn into each other.
fn same_sort(a: &Value, b: &Value) -> bool {
    ["ref", "closed"].iter().all(|key| a.get(key).is_some() == b.get(key).is_some())
}
