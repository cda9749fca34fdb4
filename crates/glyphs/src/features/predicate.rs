//! Predicates such as `name endswith ".sc" and category == "Letter"`, which select glyphs.

use std::cmp::Ordering;

use punchcut_model::limits::NESTING_DEPTH;
use punchcut_model::{Set, Value};
use regex_lite::Regex;

use crate::document::{Document, GlyphEntry};
use crate::plist::{self, Skip};
use crate::value::{self, Fields};

/// A glyph that exports, with its fields as they are stored.
pub struct Subject<'a> {
    entry: &'a GlyphEntry,
    fields: Value,
}

impl<'a> Subject<'a> {
    pub fn all(document: &'a Document) -> Vec<Self> {
        let skip = |key: &str, _| match key {
            "nodes" | "background" | "userData" | "anchors" => Skip::All,
            _ => Skip::Nothing,
        };
        let subject = |entry: &'a GlyphEntry| {
            Some(Self {
                entry,
                fields: entry.file.parse(entry.span.clone(), skip).ok()?.to_value(),
            })
        };
        document.glyphs.values().filter(|entry| entry.exports).filter_map(subject).collect()
    }

    /// The outer `None` is for a property that glyphs do not have, the inner for one not set.
    fn property(&self, name: &str) -> Option<Option<Value>> {
        let GlyphEntry { unicodes, groups, properties, .. } = self.entry;
        let layers = self.fields.list("layers");
        let any_layer = |test: &dyn Fn(&Value) -> bool| Some(layers.iter().any(test).into());
        let has = |keys: &[&str]| {
            any_layer(&|layer| {
                keys.iter().any(|key| layer.get("attr").is_some_and(|a| a.get(key).is_some()))
            })
        };
        let field = |keys: &[&str]| keys.iter().find_map(|key| self.fields.get(key)).cloned();
        let count = |count: usize| Some((count as i64).into());
        Some(match name {
            "name" => Some((*self.entry.name).into()),
            "category" | "subCategory" | "script" | "case" | "direction" | "note"
            | "production" | "sortName" | "sortNameKeep" | "lastChange" => field(&[name]),
            "productionName" => field(&["production"]),
            "colorIndex" => field(&["color"]),
            "tags" => Some(value::names(&properties.tags)),
            "locked" => Some((self.fields.flag("locked") == Some(true)).into()),
            "leftKerningGroup" => groups[0].as_deref().map(Value::from),
            "rightKerningGroup" => groups[1].as_deref().map(Value::from),
            "topKerningGroup" => field(&["kernTop", name]),
            "bottomKerningGroup" => field(&["kernBottom", name]),
            "leftMetricsKey" => field(&["metricLeft", name]),
            "rightMetricsKey" => field(&["metricRight", name]),
            "widthMetricsKey" => field(&["metricWidth", name]),
            "topMetricsKey" => field(&["metricTop", name]),
            "bottomMetricsKey" => field(&["metricBottom", name]),
            "vertWidthMetricsKey" => field(&["metricVertWidth", name]),
            "unicode" => unicodes.first().map(|code| format!("{code:04X}").into()),
            "string" => unicodes
                .first()
                .and_then(|&code| char::from_u32(code))
                .map(|c| c.to_string().into()),
            "countOfUnicodes" => count(unicodes.len()),
            "countOfLayers" => count(layers.len()),
            "countOfTags" => count(properties.tags.len()),
            "countOfPartsSettings" => count(properties.smart_axes.len()),
            "isSmartGlyph" => Some((!properties.smart_axes.is_empty()).into()),
            "isCornerGlyph" => Some(self.entry.name.starts_with("_corner").into()),
            "hasAnnotations" => any_layer(&|layer| !layer.list("annotations").is_empty()),
            "hasHints" => any_layer(&|layer| !layer.list("hints").is_empty()),
            "hasCorners" => {
                Some(self.entry.layers.iter().any(|layer| layer.has_attachments).into())
            }
            "hasComponents" => any_layer(&|layer| {
                let is_component = |shape: &Value| shape.get("ref").is_some();
                layer.list("shapes").iter().any(is_component)
                    || !layer.list("components").is_empty()
            }),
            "hasSpecialLayers" => any_layer(&|layer| layer.get("attr").is_some()),
            "isFullColorGlyph" => has(&["color"]),
            "isColorPaletteGlyph" => has(&["colorPalette"]),
            "isSVGColorGlyph" => has(&["svg"]),
            "isAppleColorGlyph" => has(&["sbixSize"]),
            "isAnyColorGlyph" => has(&["color", "colorPalette", "svg", "sbixSize"]),
            _ => return None,
        })
    }
}

/// The names of the glyphs that fit, with spaces between. `a or b` lists those that fit `a` first.
pub fn select(predicate: &str, subjects: &[Subject<'_>]) -> Result<String, String> {
    let mut parser = Parser { rest: predicate, subjects };
    let chosen = parser.expression(0)?;
    if !parser.rest.trim().is_empty() {
        return Err(parser.expected("'and' or 'or'"));
    }
    Ok(chosen.iter().map(|&index| &*subjects[index].entry.name).collect::<Vec<_>>().join(" "))
}

struct Parser<'a> {
    rest: &'a str,
    subjects: &'a [Subject<'a>],
}

const COMPARISONS: [&str; 17] = [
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

impl Parser<'_> {
    fn expected(&self, what: &str) -> String {
        format!("expected {what} at '{}'", self.rest.trim())
    }

    fn take(&mut self, words: &[&'static str]) -> Option<&'static str> {
        let rest = self.rest.trim_start();
        let word = words.iter().find(|word| {
            let runs_on = |tail: &str| {
                word.ends_with(char::is_alphabetic) && tail.starts_with(char::is_alphanumeric)
            };
            rest.split_at_checked(word.len())
                .is_some_and(|(head, tail)| head.eq_ignore_ascii_case(word) && !runs_on(tail))
        })?;
        self.rest = &rest[word.len()..];
        Some(word)
    }

    fn expression(&mut self, depth: usize) -> Result<Set<usize>, String> {
        if depth > NESTING_DEPTH {
            return Err("the predicate is too long".into());
        }
        let negated = self.take(&["not", "!"]).is_some();
        let mut chosen = match self.take(&["("]) {
            Some(_) => self.expression(depth + 1).and_then(|inner| self.close(")", inner))?,
            None => self.comparison()?,
        };
        if negated {
            chosen = (0..self.subjects.len()).filter(|index| !chosen.contains(index)).collect();
        }
        if self.take(&["or", "||"]).is_some() {
            chosen.extend(self.expression(depth + 1)?);
        } else if self.take(&["and", "&&"]).is_some() {
            let others = self.expression(depth + 1)?;
            chosen.retain(|index| others.contains(index));
        }
        Ok(chosen)
    }

    fn close<T>(&mut self, bracket: &'static str, inner: T) -> Result<T, String> {
        self.take(&[bracket]).map(|_| inner).ok_or_else(|| self.expected(&format!("'{bracket}'")))
    }

    fn comparison(&mut self) -> Result<Set<usize>, String> {
        let left = self.scalar()?;
        let comparison = self.take(&COMPARISONS).ok_or_else(|| self.expected("a comparison"))?;
        let right = self.operand()?;
        let reversed = comparison == "in" && right.as_array().is_none();
        let (property, comparison, wanted) =
            if reversed { (right, "contains", left) } else { (left, comparison, right) };
        let property = value::text(&property).unwrap_or_default();
        let wanted_text = value::text(&wanted).unwrap_or_default();
        let pattern = match comparison {
            "like" => format!(
                "^{}$",
                regex_lite::escape(&wanted_text).replace("\\*", ".*").replace("\\?", ".")
            ),
            "matches" => wanted_text.to_string(),
            _ => String::new(),
        };
        let pattern =
            Regex::new(&pattern).map_err(|error| format!("the pattern is not valid: {error}"))?;
        let mut chosen = Set::default();
        for (index, subject) in self.subjects.iter().enumerate() {
            let found = subject
                .property(&property)
                .ok_or_else(|| format!("glyphs have no property '{property}'"))?;
            let unequal = matches!(comparison, "!=" | "<>");
            if found.map_or(unequal, |found| compare(&found, comparison, &wanted, &pattern)) {
                chosen.insert(index);
            }
        }
        Ok(chosen)
    }

    fn operand(&mut self) -> Result<Value, String> {
        if self.take(&["{"]).is_none() {
            return self.scalar();
        }
        let mut items = vec![self.scalar()?];
        while self.take(&[","]).is_some() {
            items.push(self.scalar()?);
        }
        self.close("}", Value::Array(items))
    }

    fn scalar(&mut self) -> Result<Value, String> {
        if let Some(quote) = self.take(&["\"", "'"]) {
            let (text, rest) =
                self.rest.split_once(quote).ok_or_else(|| self.expected("a closing quote"))?;
            self.rest = rest;
            return Ok(text.into());
        }
        if let Some(flag) = self.take(&["yes", "true", "no", "false"]) {
            return Ok(matches!(flag, "yes" | "true").into());
        }
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        self.rest = &rest[end..];
        match &rest[..end] {
            "" => Err(self.expected("a value")),
            word if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(plist::number(word).unwrap_or(0.0).into())
            }
            word => Ok(word.into()),
        }
    }
}

fn order(a: &Value, b: &Value) -> Option<Ordering> {
    let number =
        |value: &Value| value.as_number().or(value.as_bool().map(|flag| u8::from(flag).into()));
    match number(a).zip(number(b)) {
        Some((a, b)) => a.partial_cmp(&b),
        None => Some(a.as_str()?.cmp(b.as_str()?)),
    }
}

fn compare(found: &Value, comparison: &str, wanted: &Value, pattern: &Regex) -> bool {
    let [text, part] = [found, wanted].map(|value| value::text(value).unwrap_or_default());
    let is = |other: &Value, test: fn(Ordering) -> bool| order(found, other).is_some_and(test);
    match (comparison, wanted.items()) {
        ("beginswith", _) => text.starts_with(&*part),
        ("endswith", _) => text.ends_with(&*part),
        ("contains", _) => {
            found.as_array().map_or(text.contains(&*part), |all| all.contains(wanted))
        }
        ("like" | "matches", _) => pattern.is_match(&text),
        ("between", [low, high]) => is(low, Ordering::is_ge) && is(high, Ordering::is_le),
        ("in", all) => all.iter().any(|item| is(item, Ordering::is_eq)),
        ("==" | "=", _) => is(wanted, Ordering::is_eq),
        ("!=" | "<>", _) => !is(wanted, Ordering::is_eq),
        (">=" | "=>", _) => is(wanted, Ordering::is_ge),
        ("<=" | "=<", _) => is(wanted, Ordering::is_le),
        ("<", _) => is(wanted, Ordering::is_lt),
        (">", _) => is(wanted, Ordering::is_gt),
        _ => false,
    }
}
