//! `condition 80 < wght < 120;` holds for the rest of its feature, or up to the next condition. Each
//! such section becomes a `variation` block after the feature.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;

use punchcut_fea::markers::{Fonts, Locator};
use punchcut_fea::{Block, Faults, Kind, Statement, Token, blocks, has_code, statements, tokens};
use punchcut_model::Axis;
use punchcut_variation::{Bounds, lies_within, overlay};

use super::{find_axis, user_coordinate};
use crate::features::Purpose;
use crate::plist::number_text;

pub fn translate(text: &str, axes: &[Axis], purpose: Purpose, faults: &mut Faults) -> String {
    if !text.contains("condition") {
        return text.to_owned();
    }
    let mut writer =
        Writer { text, locator: Locator::new(text), axes, out: String::new(), sets: Vec::new() };
    let (tokens, mut copied) = (tokens(text), 0);
    for feature in blocks(&tokens).iter().filter(|block| block.keyword() == "feature") {
        let mut conditions = statements(feature.content);
        conditions.retain(|statement| statement.word(0) == "condition");
        let Some(first) = conditions.first() else { continue };
        writer.out += &text[copied..first.span.start];
        let sections = writer.close_feature(feature, &conditions, faults);
        writer.variations(feature.label(), sections, purpose);
        writer.resume(feature.span.end);
        copied = feature.span.end;
    }
    writer.out + &text[copied..]
}

/// The code under one condition, in user coordinates.
type Section = (Bounds, Range<usize>);

struct Writer<'a> {
    text: &'a str,
    locator: Locator<'a>,
    axes: &'a [Axis],
    out: String,
    sets: Vec<Bounds>,
}

impl Writer<'_> {
    /// Prepares for the text from `at` on, which is being moved here.
    fn resume(&mut self, at: usize) {
        self.out.extend([self.locator.fonts(at).marker(), &self.locator.marker(at)]);
    }

    /// Writes the rest of a feature without the code that has a condition, and returns that code.
    fn close_feature(
        &mut self,
        feature: &Block<'_, '_>,
        conditions: &[Statement<'_, '_>],
        faults: &mut Faults,
    ) -> Vec<Section> {
        let mut sections = Vec::new();
        for (index, condition) in conditions.iter().enumerate() {
            let end = conditions.get(index + 1).map_or(feature.body.end, |next| next.span.start);
            let code = condition.span.end..end;
            if condition.depth > 0 {
                faults.error(
                    condition.span.start,
                    "a condition cannot stand inside a lookup; put it before the lookup",
                );
            } else if condition.tokens.len() == 1 {
                // A bare `condition;` ends the one before it.
                self.resume(code.start);
                self.out += &self.text[code];
            } else {
                match read_bounds(&condition.tokens[1..], self.axes) {
                    Ok(bounds) => sections.push((bounds, code)),
                    Err(message) => faults.error(condition.span.start, message),
                }
            }
        }
        self.resume(feature.body.end);
        self.out.extend([&self.text[feature.body.end..feature.span.end], "\n"]);
        sections.retain(|(bounds, code)| {
            has_code(&self.text[code.clone()]) && bounds.values().all(|[low, high]| low <= high)
        });
        sections
    }

    fn variations(&mut self, tag: &str, sections: Vec<Section>, purpose: Purpose) {
        let sections =
            if purpose == Purpose::Convert { for_first_match(&sections) } else { sections };
        for (bounds, code) in sections {
            self.out += Fonts::All.marker();
            let set = self.condition_set(&bounds);
            let _ = write!(self.out, "\nvariation {tag} {set} {{\n");
            // Glyphs wants `#ifdef VARIABLE` around a condition only because it cannot apply one to
            // a static font. Here an instance is the variable font at its location.
            let start = self.out.len();
            self.resume(code.start);
            self.out += self.text[code].trim_end_matches([' ', '\t']);
            let unguarded =
                self.out[start..].replace(Fonts::Variable.marker(), Fonts::All.marker());
            self.out.replace_range(start.., &unguarded);
            let _ = write!(self.out, "\n{}}} {tag};\n", Fonts::All.marker());
        }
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

/// fontmake applies only the first condition set that holds. So for it, the places where conditions
/// overlap go first, and repeat the code of each of them.
fn for_first_match(sections: &[Section]) -> Vec<Section> {
    let rules = sections.iter().enumerate();
    let rules =
        rules.map(|(index, (bounds, _))| (vec![bounds.clone()], BTreeMap::from([(index, ())])));
    let mut regions = Vec::<(Bounds, Vec<BTreeMap<usize, ()>>)>::new();
    for region in overlay(rules.collect()) {
        let outer = regions.iter().position(|other| lies_within(&region.0, &other.0));
        regions.insert(outer.unwrap_or(regions.len()), region);
    }
    let mut repeated = Vec::new();
    for (bounds, _) in &regions {
        let around = regions.iter().filter(|other| lies_within(bounds, &other.0));
        let indices: BTreeMap<_, _> = around.flat_map(|other| &other.1).flatten().collect();
        repeated
            .extend(indices.into_keys().map(|&index| (bounds.clone(), sections[index].1.clone())));
    }
    repeated
}

/// `80 < wght < 120, wdth < 90`
fn read_bounds(tokens: &[Token<'_>], axes: &[Axis]) -> Result<Bounds, String> {
    let mut bounds = Bounds::new();
    for range in tokens.split(|token| token.text == ",") {
        // Glyphs includes both ends, whether `<` or `<=` is written.
        let words: Vec<_> = range.iter().filter(|token| !matches!(token.text, "<" | "=")).collect();
        let (low, tag, high) = match words[..] {
            [low, tag, high] => (Some(low), tag, Some(high)),
            [low, tag] if low.kind == Kind::Number => (Some(low), tag, None),
            [tag, high] => (None, tag, Some(high)),
            _ => return Err("a condition must look like '80 < wght < 120'".into()),
        };
        if tag.kind != Kind::Name {
            return Err("a condition must look like '80 < wght < 120'".into());
        }
        let index = find_axis(axes, tag.text)?;
        let axis = &axes[index];
        let low = low.map_or(Ok(axis.minimum.0), |low| user_coordinate(axis, low))?;
        let high = high.map_or(Ok(axis.maximum.0), |high| user_coordinate(axis, high))?;
        bounds.insert(index, [low, high]);
    }
    Ok(bounds)
}
