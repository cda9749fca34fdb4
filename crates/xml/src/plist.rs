//! Reads XML property lists.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::VecDeque;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use punchcut_model::{Dict, Name, Value};

use crate::{Element, parse_number};

/// The one value in a `<plist>` or `<lib>`, unless that is empty.
pub fn content(holder: Element<'_>) -> Option<Element<'_>> {
    match holder.name() {
        "plist" | "lib" => holder.children().next().and_then(content),
        _ => Some(holder),
    }
}

/// The keys and value elements of a `<dict>`.
pub fn entries<'a>(dict: Element<'a>) -> impl Iterator<Item = (Cow<'a, str>, Element<'a>)> {
    let mut children = dict.expect("dict").then(|| dict.children());
    std::iter::from_fn(move || {
        let children = children.as_mut()?;
        loop {
            let key = children.next().filter(|key| key.expect("key"))?;
            match children.next() {
                Some(value) if value.name() != "key" => return Some((key.text(), value)),
                Some(_) => drop(children.next()),
                None => {}
            }
            key.fault(format!("the key '{}' has no value", key.text()));
        }
    })
}

/// The entries of the dictionary in a `<plist>` or `<lib>`.
pub fn top_entries(holder: Element<'_>) -> impl Iterator<Item = (Cow<'_, str>, Element<'_>)> {
    content(holder).into_iter().flat_map(entries)
}

/// The dictionary in a `<plist>` or `<lib>`.
pub fn top_dict(holder: Element<'_>) -> Dict {
    content(holder).map(dict).unwrap_or_default()
}

fn dict(element: Element<'_>) -> Dict {
    let mut dict = Dict::with_capacity_and_hasher(element.children().count() / 2, <_>::default());
    dict.extend(entries(element).map(|(text, item)| (key(&text), value(item))));
    dict
}

/// The libs of all glyphs repeat a few long keys, which so are stored once for each thread.
fn key(text: &str) -> Name {
    const KEPT: usize = 16;
    thread_local!(static RECENT: RefCell<VecDeque<Name>> = RefCell::default());
    if !text.starts_with("com.") {
        return Name::new(text);
    }
    RECENT.with_borrow_mut(|recent| {
        recent.iter().find(|known| *known == text).cloned().unwrap_or_else(|| {
            recent.truncate(KEPT - 1);
            recent.push_front(Name::new(text));
            recent[0].clone()
        })
    })
}

/// The items of an `<array>`.
pub fn items(array: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    array.expect("array").then(|| array.children()).into_iter().flatten()
}

pub fn string(element: Element<'_>) -> Cow<'_, str> {
    element.expect("string");
    element.text()
}

/// The value of an `<integer>` or a finite `<real>`.
pub fn number(element: Element<'_>) -> f64 {
    let is_number = matches!(element.name(), "integer" | "real");
    is_number.then(|| parse_number(&element.text())).flatten().unwrap_or_else(|| {
        element.fault(format!(
            "expected a number, and found <{}>{}",
            element.name(),
            element.text()
        ));
        0.0
    })
}

pub fn value(element: Element<'_>) -> Value {
    match element.name() {
        "string" => Value::String(element.text().into_owned()),
        "integer" => match element.text().trim().parse() {
            Ok(integer) => Value::Integer(integer),
            Err(_) => Value::number(number(element)),
        },
        "real" => Value::Real(element.text().trim().parse().unwrap_or_else(|_| number(element))),
        "true" => Value::Bool(true),
        "false" => Value::Bool(false),
        "date" => Value::Date(element.text().trim().to_owned()),
        "data" => Value::Data(data(element)),
        "array" => element.children().map(value).collect(),
        "dict" => Value::Dict(dict(element)),
        other => {
            element.fault(format!("<{other}> is not a property list value"));
            Value::Bool(false)
        }
    }
}

/// Some editors put raw XML where Base64 belongs. That is kept as the bytes that it is.
fn data(element: Element<'_>) -> Vec<u8> {
    let mut encoded = element.text().into_owned();
    encoded.retain(|character| !character.is_ascii_whitespace() && character != '=');
    match STANDARD_NO_PAD.decode(encoded) {
        Ok(bytes) if element.descendant_count() == 0 => bytes,
        _ => element.raw_content().trim().into(),
    }
}
