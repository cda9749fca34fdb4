//! `check`, `diff`, `log` and `proof`, as a designer meets them.

mod checks;
mod differences;
mod proofs;

use serde_json::Value;

/// The data of a page.
fn data(page: &str) -> Value {
    let line = page.lines().find_map(|line| line.strip_prefix("let DATA = ")).unwrap();
    serde_json::from_str(line.trim_end_matches(';')).unwrap()
}

/// One field of each object in a list.
fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}
