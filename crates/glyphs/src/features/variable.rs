//! The syntax that Glyphs adds for variable fonts, rewritten as fontTools and fea-rs read it.
//! Glyphs gives design coordinates, and they take user coordinates.

use std::collections::BTreeMap;
use std::fmt::Write;

use punchcut_model::{Axis, Design, round};
use punchcut_variation::{Bounds, overlay};
use regex_lite::Regex;

use super::blocks::{Braced, closing_brace, feature_blocks, find_word, mask};
use crate::plist::{number, number_text};

pub fn translate(mut text: String, axes: &[Axis]) -> Result<String, String> {
    drop_static_code(&mut text);
    let opens_location = |(at, _): (usize, _)| {
        text[at + 1..].trim_start().get(4..).is_some_and(|rest| rest.trim_start().starts_with(':'))
    };
    if text.match_indices('(').any(opens_location) {
        text = translate_values(&text, axes)?;
    }
    if text.contains("condition") { translate_conditions(&text, axes) } else { Ok(text) }
}

/// Removes from `#ifndef VARIABLE` to its `#endif`, or else to the end of the block.
fn drop_static_code(text: &mut String) {
    let mut searched = 0;
    while let Some(start) = text[searched..].find("#ifndef").map(|at| searched + at) {
        let body = start + "#ifndef".len();
        if !text[body..].trim_start().starts_with("VARIABLE") {
            searched = body;
            continue;
        }
        let end =
            text[body..].find("#endif").filter(|&end| !text[body..body + end].contains("#if"));
        let block_end =
            || start + closing_brace(&mask(&text[start..]), 0).unwrap_or(text.len() - start);
        let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |end| at + end);
        text.replace_range(start..end.map_or_else(block_end, |end| line_end(body + end)), "");
        searched = start;
    }
}

fn find_axis(axes: &[Axis], tag: &str) -> Result<usize, String> {
    axes.iter()
        .position(|axis| axis.tag == tag)
        .ok_or_else(|| format!("the font has no axis '{tag}'"))
}

fn user_coordinate(axis: &Axis, design: &str) -> Result<f64, String> {
    let design = number(design).ok_or_else(|| format!("'{design}' is not a coordinate"))?;
    Ok(round(axis.to_user(Design(design)).0 * 1e5) / 1e5)
}

/// `10 (wght:90) 20`, and the same with the numbers of an anchor or a value record.
fn translate_values(text: &str, axes: &[Axis]) -> Result<String, String> {
    let number = r"-?\d+(?:\.\d+)?";
    let location = format!(r"\((?:\s*,?\s*\w{{4}}\s*:\s*{number})+\s*\)");
    let row = format!(r"(?:\s*{number})+");
    let pattern = format!(
        r"<\s*(?:anchor)?({row}(?:\s*{location}{row})+)\s*>|{number}(?:\s*{location}\s*{number})+"
    );
    let pattern = Regex::new(&pattern).map_err(|error| error.to_string())?;
    let masked = mask(text);
    let mut translated = String::new();
    let mut copied = 0;
    for captures in pattern.captures_iter(&masked) {
        let Some(found) = captures.get(1).or(captures.get(0)) else { continue };
        translated.extend([
            &text[copied..found.start()],
            " ",
            &varying_values(found.as_str(), axes)?,
        ]);
        copied = found.end();
    }
    Ok(translated + &text[copied..])
}

fn varying_values(text: &str, axes: &[Axis]) -> Result<String, String> {
    let row =
        |text: &str| text.split_whitespace().filter_map(number).map(round).collect::<Vec<_>>();
    let stop = |tag: &str, value: f64| format!("{tag}={}", number_text(value));
    let mut pieces = text.split('(');
    let default: Vec<_> = axes.iter().map(|axis| stop(&axis.tag, axis.default.0)).collect();
    let mut rows = vec![(default.join(","), row(pieces.next().unwrap_or_default()))];
    for (location, values) in pieces.filter_map(|piece| piece.split_once(')')) {
        let words: Vec<_> =
            location.split([':', ',', ' ', '\t', '\n']).filter(|w| !w.is_empty()).collect();
        let coordinate = |[tag, value]: &[&str; 2]| {
            Ok(stop(tag, user_coordinate(&axes[find_axis(axes, tag)?], value)?))
        };
        let location: Result<Vec<_>, String> = words.as_chunks().0.iter().map(coordinate).collect();
        rows.push((location?.join(","), row(values)));
    }
    let width = rows[0].1.len();
    if rows.iter().any(|(_, values)| values.len() != width) {
        return Err(format!("'{}' needs the same number of values at each location", text.trim()));
    }
    let column = |index: usize| {
        let entry = |(location, values): &(String, Vec<f64>)| {
            format!("{location}:{}", number_text(values[index]))
        };
        match rows.iter().all(|(_, values)| values[index] == rows[0].1[index]) {
            true => number_text(rows[0].1[index]),
            false => format!("({})", rows.iter().map(entry).collect::<Vec<_>>().join(" ")),
        }
    };
    Ok((0..width).map(column).collect::<Vec<_>>().join(" "))
}

/// `80 < wght < 120, wdth < 90`
fn parse_condition(text: &str, axes: &[Axis]) -> Result<Bounds, String> {
    let range = |part: &str| {
        let words: Vec<_> = part.split('<').map(str::trim).collect();
        let (low, tag, high) = match words[..] {
            [low, tag, high] => (Some(low), tag, Some(high)),
            [low, tag] if number(low).is_some() => (Some(low), tag, None),
            [tag, high] => (None, tag, Some(high)),
            _ => return Err(format!("'{}' is not a range such as '80 < wght < 120'", part.trim())),
        };
        let index = find_axis(axes, tag)?;
        let axis = &axes[index];
        let end = |text: Option<&str>, open: f64| {
            text.map_or(Ok(open), |text| user_coordinate(axis, text))
        };
        Ok((index, [end(low, axis.minimum.0)?, end(high, axis.maximum.0)?]))
    };
    text.split(',').map(range).collect()
}

fn translate_conditions(text: &str, axes: &[Axis]) -> Result<String, String> {
    let masked = mask(text);
    let mut writer = ConditionWriter { axes, out: String::new(), sets: Vec::new() };
    let mut copied = 0;
    for feature in feature_blocks(&masked, "feature") {
        if statements(&masked, &feature).next().is_some() {
            writer.out.push_str(&text[copied..feature.span.start]);
            writer.feature(text, &masked, &feature)?;
            copied = feature.span.end;
        }
    }
    Ok(writer.out + &text[copied..])
}

/// Where the `condition` statements of a feature start. A glyph may have that name too.
fn statements<'a>(masked: &'a str, feature: &Braced) -> impl Iterator<Item = usize> + 'a {
    let start = feature.body.start;
    let found = find_word(&masked[feature.body.clone()], "condition").map(move |at| start + at);
    found.filter(|&at| masked[..at].trim_end().ends_with([';', '{']))
}

struct ConditionWriter<'a> {
    axes: &'a [Axis],
    out: String,
    sets: Vec<Bounds>,
}

fn lies_within(inner: &Bounds, outer: &Bounds) -> bool {
    outer
        .iter()
        .all(|(axis, [low, high])| inner.get(axis).is_some_and(|r| *low <= r[0] && r[1] <= *high))
}

impl ConditionWriter<'_> {
    fn feature(&mut self, text: &str, masked: &str, feature: &Braced) -> Result<(), String> {
        let tag = &text[feature.tag.clone()];
        let cuts: Vec<_> = statements(masked, feature).chain([feature.body.end]).collect();
        self.out.push_str(&text[feature.span.start..cuts[0]]);
        let mut rules = Vec::new();
        for cut in cuts.windows(2) {
            let (start, end) = (cut[0] + "condition".len(), cut[1]);
            if closing_brace(&masked[..end], start).is_some() {
                return Err(format!(
                    "feature '{tag}' has a condition inside a lookup; put it before the lookup"
                ));
            }
            let stop =
                start + masked[start..end].find(';').ok_or("a condition has no semicolon")?;
            let code = &text[stop + 1..end];
            if masked[start..stop].trim().is_empty() {
                self.out.push_str(code);
                continue;
            }
            let bounds = parse_condition(&masked[start..stop], self.axes)?;
            if !code.trim().is_empty() && bounds.values().all(|[low, high]| low <= high) {
                rules.push((vec![bounds], BTreeMap::from([(rules.len(), code.trim())])));
            }
        }
        self.out.extend([&text[feature.body.end..feature.span.end], "\n"]);
        // A shaper takes the first region that holds, so inner ones go first and repeat outer rules.
        let mut regions = Vec::<(Bounds, Vec<BTreeMap<usize, &str>>)>::new();
        for region in overlay(rules) {
            let outer = regions.iter().position(|other| lies_within(&region.0, &other.0));
            regions.insert(outer.unwrap_or(regions.len()), region);
        }
        for (bounds, _) in &regions {
            let set = self.condition_set(bounds);
            let around = regions.iter().filter(|other| lies_within(bounds, &other.0));
            let rules: BTreeMap<_, _> = around.flat_map(|other| &other.1).flatten().collect();
            for code in rules.values() {
                let _ = write!(self.out, "\nvariation {tag} {set} {{\n{code}\n}} {tag};\n");
            }
        }
        Ok(())
    }

    /// The name of the set for `bounds`, which is defined on first use.
    fn condition_set(&mut self, bounds: &Bounds) -> String {
        let known = self.sets.iter().position(|set| set == bounds);
        let name = format!("conditionset_{}", known.unwrap_or(self.sets.len()) + 1);
        if known.is_none() {
            self.sets.push(bounds.clone());
            let _ = writeln!(self.out, "\nconditionset {name} {{");
            for (&axis, range) in bounds {
                let [low, high] = range.map(number_text);
                let _ = writeln!(self.out, "    {} {low} {high};", self.axes[axis].tag);
            }
            let _ = writeln!(self.out, "}} {name};");
        }
        name
    }
}
