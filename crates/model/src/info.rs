//! [Font info](https://unifiedfontobject.org/versions/ufo3/fontinfo.plist/).

use crate::{Dict, Value};

/// The entries of `fontinfo.plist` under their UFO 3 keys. Unknown keys are kept.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Info(Dict);

impl Info {
    /// The value of a key.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    /// Sets the value of a key.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) {
        self.0.insert(key.into(), value.into());
    }

    /// Removes a key, and returns its value.
    pub fn remove(&mut self, key: &str) -> Option<Value> {
        self.0.shift_remove(key)
    }

    /// The value of a key, if it is a string.
    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str()
    }

    /// The value of a key, if it is a number.
    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.as_number()
    }

    /// The value of a key, if it is true or false.
    pub fn flag(&self, key: &str) -> Option<bool> {
        self.get(key)?.as_bool()
    }

    /// A list of numbers, such as blue values or the set bits of a field.
    pub fn numbers(&self, key: &str) -> Option<Vec<f64>> {
        Some(self.get(key)?.as_array()?.iter().filter_map(Value::as_number).collect())
    }

    /// Every key with its value.
    pub fn entries(&self) -> &Dict {
        &self.0
    }
}

impl From<Dict> for Info {
    fn from(entries: Dict) -> Self {
        Self(entries)
    }
}
