//! The comparisons of predicates.

use std::cmp::Ordering;

use punchcut_model::{Map, Value};
use regex_lite::Regex;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::value;

/// One that starts another comes after it.
pub const OPERATORS: [&str; 17] = [
    "beginswith",
    "endswith",
    "contains",
    "like",
    "matches",
    "between",
    "in",
    "==",
    "!=",
    "<>",
    ">=",
    "=>",
    "<=",
    "=<",
    "=",
    "<",
    ">",
];

/// Which items of a list on the left must pass.
#[derive(Clone, Copy)]
pub enum Quantifier {
    /// The left side is compared as it is.
    Whole,
    Any,
    All,
    None,
}

pub struct Comparison {
    quantifier: Quantifier,
    operator: &'static str,
    ignores_case: bool,
    ignores_accents: bool,
    /// By their text, so that each is compiled once.
    patterns: Map<String, Regex>,
}

impl Comparison {
    /// `options` is what follows the operator, such as `[cd]`.
    pub fn new(quantifier: Quantifier, operator: &'static str, options: &str) -> Self {
        let (ignores_case, ignores_accents) = (options.contains('c'), options.contains('d'));
        Self { quantifier, operator, ignores_case, ignores_accents, patterns: Map::default() }
    }

    pub fn holds(&mut self, left: Option<Value>, right: Option<Value>) -> Result<bool, String> {
        let (Some(left), Some(right)) = (&left, &right) else {
            // What is not set equals only `nil`.
            let are_equal = left.is_none() && right.is_none();
            return Ok(match self.operator {
                "==" | "=" => are_equal,
                "!=" | "<>" => !are_equal,
                _ => false,
            });
        };
        let items = left.as_array().unwrap_or(std::slice::from_ref(left));
        let quantifier = self.quantifier;
        let mut count_passing = || {
            items.iter().try_fold(0, |count, item| {
                Ok::<_, String>(count + usize::from(self.test(item, right)?))
            })
        };
        Ok(match quantifier {
            Quantifier::Any => count_passing()? > 0,
            Quantifier::All => count_passing()? == items.len(),
            Quantifier::None => count_passing()? == 0,
            Quantifier::Whole => self.test(left, right)?,
        })
    }

    fn text(&self, value: &Value) -> String {
        let mut text = value::text(value).unwrap_or_default().into_owned();
        if self.ignores_accents {
            text = text.nfd().filter(|&character| !is_combining_mark(character)).collect();
        }
        if self.ignores_case && self.operator != "matches" { text.to_lowercase() } else { text }
    }

    fn order(&self, a: &Value, b: &Value) -> Option<Ordering> {
        let number =
            |value: &Value| value.as_number().or(value.as_bool().map(|flag| u8::from(flag).into()));
        match number(a).zip(number(b)) {
            Some((a, b)) => a.partial_cmp(&b),
            None => Some(self.text(a).cmp(&self.text(b))),
        }
    }

    fn contains(&self, whole: &Value, part: &Value) -> bool {
        match whole.as_array() {
            Some(items) => items.iter().any(|item| self.order(item, part) == Some(Ordering::Equal)),
            None => self.text(whole).contains(&self.text(part)),
        }
    }

    fn test(&mut self, left: &Value, right: &Value) -> Result<bool, String> {
        let is =
            |other: &Value, test: fn(Ordering) -> bool| self.order(left, other).is_some_and(test);
        Ok(match (self.operator, right.items()) {
            ("beginswith", _) => self.text(left).starts_with(&self.text(right)),
            ("endswith", _) => self.text(left).ends_with(&self.text(right)),
            ("contains", _) => self.contains(left, right),
            ("in", _) => self.contains(right, left),
            ("like", _) => return self.matches(left, wildcard_pattern(&self.text(right))),
            ("matches", _) => return self.matches(left, self.text(right)),
            ("between", [low, high]) => is(low, Ordering::is_ge) && is(high, Ordering::is_le),
            ("between", _) => return Err("'between' needs two values, as in {1, 5}".into()),
            ("==" | "=", _) => is(right, Ordering::is_eq),
            ("!=" | "<>", _) => !is(right, Ordering::is_eq),
            (">=" | "=>", _) => is(right, Ordering::is_ge),
            ("<=" | "=<", _) => is(right, Ordering::is_le),
            ("<", _) => is(right, Ordering::is_lt),
            _ => is(right, Ordering::is_gt),
        })
    }

    /// A pattern must match all of the text.
    fn matches(&mut self, value: &Value, pattern: String) -> Result<bool, String> {
        if !self.patterns.contains_key(&pattern) {
            let flags = if self.ignores_case { "(?i)" } else { "" };
            let whole = Regex::new(&format!("{flags}^(?:{pattern})$"));
            let whole = whole.map_err(|error| format!("the pattern is not valid: {error}"))?;
            self.patterns.insert(pattern.clone(), whole);
        }
        Ok(self.patterns[&pattern].is_match(&self.text(value)))
    }
}

/// The regular expression for text in which `*` is any characters and `?` is one.
pub fn wildcard_pattern(text: &str) -> String {
    regex_lite::escape(text).replace("\\*", ".*").replace("\\?", ".")
}
