//! Lenient reading and brief building of plist values. Glyphs often quotes numbers, and leaves
//! names bare that look like them.

use std::borrow::Cow;

use punchcut_model::{Dict, Name, Value};

use super::plist;

pub fn text(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(text.into()),
        _ => Some(plist::number_text(value.as_number()?).into()),
    }
}

pub fn number(value: &Value) -> Option<f64> {
    value.as_number().or_else(|| plist::number(value.as_str()?))
}

pub fn is_true(value: &Value) -> bool {
    match value {
        Value::Bool(flag) => *flag,
        Value::Array(items) => !items.is_empty(),
        _ => number(value).map_or(value.as_str() != Some(""), |number| number != 0.0),
    }
}

/// Typed access to the entries of a dictionary.
pub trait Fields {
    /// The text under `key`, unless it is empty.
    fn text(&self, key: &str) -> Option<Cow<'_, str>>;
    fn number(&self, key: &str) -> Option<f64>;
    fn flag(&self, key: &str) -> Option<bool>;
    fn list(&self, key: &str) -> &[Value];
}

macro_rules! fields_for {
    ($($holder:ty),*) => {$(
        impl Fields for $holder {
            fn text(&self, key: &str) -> Option<Cow<'_, str>> {
                text(self.get(key)?).filter(|text| !text.is_empty())
            }

            fn number(&self, key: &str) -> Option<f64> {
                number(self.get(key)?)
            }

            fn flag(&self, key: &str) -> Option<bool> {
                self.get(key).map(is_true)
            }

            fn list(&self, key: &str) -> &[Value] {
                self.get(key).map_or(&[], Value::items)
            }
        }
    )*};
}
fields_for!(Value, Dict);

pub fn dict<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Value::Dict(entries.into_iter().map(|(key, value)| (Name::new(key), value)).collect())
}

pub fn names<'a>(names: impl IntoIterator<Item = &'a Name>) -> Value {
    names.into_iter().map(Name::as_str).collect()
}

/// The array under `key`, which is made if need be.
pub fn array_at<'a>(dict: &'a mut Dict, key: &str) -> &'a mut Vec<Value> {
    if dict.get(key).and_then(Value::as_array).is_none() {
        dict.insert(key.into(), Value::Array(Vec::new()));
    }
    match dict.get_mut(key) {
        Some(Value::Array(items)) => items,
        _ => unreachable!("inserted above"),
    }
}

/// The dictionary under `key`, which is made if need be.
pub fn dict_at<'a>(dict: &'a mut Dict, key: &str) -> &'a mut Dict {
    if dict.get(key).and_then(Value::as_dict).is_none() {
        dict.insert(key.into(), Dict::default().into());
    }
    match dict.get_mut(key) {
        Some(Value::Dict(inner)) => inner,
        _ => unreachable!("inserted above"),
    }
}

/// Builds a dictionary as Glyphs writes them: sorted, and without what is empty.
#[derive(Default)]
pub struct Builder(Dict);

impl Builder {
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> &mut Self {
        self.0.insert(key.into(), value.into());
        self
    }

    pub fn optional(&mut self, key: &str, value: Option<impl Into<Value>>) -> &mut Self {
        self.0.extend(value.map(|value| (key.into(), value.into())));
        self
    }

    pub fn text(&mut self, key: &str, text: Option<impl AsRef<str>>) -> &mut Self {
        self.optional(key, text.as_ref().map(AsRef::as_ref))
    }

    pub fn list(&mut self, key: &str, items: impl IntoIterator<Item = Value>) -> &mut Self {
        self.optional(key, Some(Value::from_iter(items)).filter(|list| !list.items().is_empty()))
    }

    pub fn dict(&mut self, key: &str, entries: Dict) -> &mut Self {
        self.optional(key, Some(entries).filter(|entries| !entries.is_empty()))
    }

    pub fn dict_at(&mut self, key: &str) -> &mut Dict {
        dict_at(&mut self.0, key)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn finish(self) -> Value {
        Value::Dict(self.into())
    }
}

impl From<Builder> for Dict {
    fn from(Builder(mut entries): Builder) -> Self {
        entries.sort_unstable_keys();
        entries
    }
}
