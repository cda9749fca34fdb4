//! Feature code for one location: variable values become numbers, `variation` blocks become
//! features or go, and the numbers in which masters differ are interpolated.

use std::borrow::Cow;

use punchcut_fea::markers::{Fonts, only_for, without_markers};
use punchcut_fea::variable::{ALWAYS, Entry, NEVER, read_conditions, read_value};
use punchcut_fea::{
    Block, Edits, Faults, Kind, Token, blended, blocks, flatten, same_code, tokens,
};
use punchcut_model::{
    Designspace, Diagnostic, Diagnostics, Features, Map, Position, Result, collect_all, round,
};

use super::InstanceOptions;
use super::masters::{Masters, Spot, continuous};
use super::space::{Space, stops};
use crate::rules::active_at;
use crate::{Bounds, block_regions, condition_bounds};

/// What the code of an instance is for. Either way it has its includes inlined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Includes {
    /// For saving, as plain text.
    Inline,
    /// For building, with markers that keep the file and line of each statement for messages.
    Keep,
}

/// The feature code of the masters of one space.
pub(super) struct FeatureMasters<'a> {
    /// The default's is first. There are others only if they differ from it.
    codes: Vec<(&'a Features, String)>,
    masters: Masters,
}

impl<'a> FeatureMasters<'a> {
    pub fn new(
        space: &Space<'a>,
        designspace: &Designspace,
        options: InstanceOptions<'_>,
    ) -> Result<Self> {
        let others = (0..space.masters.len()).filter(|&index| index != space.default);
        let whole = others.filter(|&index| space.masters[index].source.layer.is_none());
        let (mut codes, mut locations) = (Vec::new(), Vec::new());
        for master in [space.default].into_iter().chain(whole).map(|index| &space.masters[index]) {
            let features = &master.font.features;
            let code =
                only_for(&flatten(features, options.read_include)?, Fonts::Static).into_owned();
            // As in the variable font, a master with no features of its own takes no part.
            let has_features =
                || blocks(&tokens(&code)).iter().any(|block| block.keyword() == "feature");
            let repeats_default = codes.first().is_some_and(|(_, default)| *default == code);
            if codes.is_empty()
                || (!locations.contains(&master.location) && (repeats_default || has_features()))
            {
                codes.push((features, code));
                locations.push(master.location.clone());
            }
        }
        if codes.iter().all(|(_, code)| same_code(code, &codes[0].1)) {
            codes.truncate(1);
            locations.truncate(1);
        }
        Ok(Self { codes, masters: Masters::new(designspace, &locations)? })
    }

    pub fn at(
        &self,
        designspace: &Designspace,
        position: &Position,
        includes: Includes,
        warnings: &Diagnostics,
    ) -> Result<Features> {
        let location = Location { designspace, position, includes };
        let texts = self.codes.iter().map(|(features, code)| location.resolve(code, features));
        let texts = collect_all(texts)?;
        let mut features = self.codes[0].0.clone();
        features.edited_includes.clear();
        features.text = texts[0].to_string();
        if texts.len() > 1 {
            let shares = self.masters.weights(&Spot::new(designspace, position).x);
            let mut terms: Vec<_> = texts.iter().map(|text| &**text).zip(shares).collect();
            let default = terms.remove(0);
            terms.retain(|&(_, share)| share != 0.0);
            terms.insert(0, default);
            match (blended(&terms), includes) {
                (Some(text), _) => features.text = text,
                (None, Includes::Keep) => {
                    features.blend =
                        terms.iter().map(|&(text, share)| (text.to_owned(), share)).collect();
                }
                (None, Includes::Inline) => warnings.push(not_interpolated()),
            }
        }
        if includes == Includes::Inline {
            features.text = without_markers(&features.text).into_owned();
        }
        Ok(features)
    }
}

fn not_interpolated() -> Diagnostic {
    let message = "instances get the default master's feature code, since that of the masters \
        differs in more than numbers";
    let help = "fonts that are built straight from the family have the positioning interpolated";
    Diagnostic::warning("features-not-interpolated", message).help(help)
}

struct Location<'a> {
    designspace: &'a Designspace,
    position: &'a Position,
    includes: Includes,
}

impl Location<'_> {
    /// The code without the syntax of variable fonts. Every line keeps its number.
    fn resolve<'c>(&self, code: &'c str, features: &Features) -> Result<Cow<'c, str>> {
        let mut edits = Edits::new(code);
        if !code.contains('(') && !code.contains("variation") && !code.contains("conditionset") {
            return Ok(edits.finish());
        }
        let (tokens, mut faults) = (tokens(code), Faults::default());
        self.resolve_blocks(&blocks(&tokens), &mut edits, &mut faults);
        for (index, token) in tokens.iter().enumerate() {
            if token.text != "(" || token.kind != Kind::Symbol {
                continue;
            }
            let follows_anchor = index > 0 && tokens[index - 1].text == "anchor";
            match self.value(&tokens[index..], follows_anchor) {
                Ok((text, length)) => {
                    edits.replace(token.start..tokens[index + length - 1].end(), text)
                }
                Err(message) => faults.error(token.start, message),
            }
        }
        faults.report(code, features.file.as_deref(), &Diagnostics::new())?;
        Ok(edits.finish())
    }

    fn resolve_blocks(&self, blocks: &[Block<'_, '_>], edits: &mut Edits<'_>, faults: &mut Faults) {
        let mut sets = Map::<&str, Option<Bounds>>::from_iter([(ALWAYS, Some(Bounds::new()))]);
        let mut by_feature = Map::<&str, Vec<(&Block<'_, '_>, Bounds)>>::default();
        for block in blocks {
            let name = block.heading.get(2).map_or("", |token| token.text);
            match (block.keyword(), sets.get(name)) {
                ("conditionset", _) => {
                    let axes = &self.designspace.axes;
                    match read_conditions(block.content)
                        .and_then(|all| condition_bounds(axes, &all))
                    {
                        Ok(bounds) => drop(sets.insert(block.label(), bounds)),
                        Err(message) => faults.error(block.span.start, message),
                    }
                    edits.replace(block.span.clone(), "");
                }
                ("variation", Some(Some(bounds))) => {
                    by_feature.entry(block.label()).or_default().push((block, bounds.clone()));
                }
                ("variation", Some(None)) => self.decide(block, false, edits),
                ("variation", None) => {
                    faults.error(block.span.start, format!("there is no conditionset '{name}'"));
                }
                _ => {}
            }
        }
        for variations in by_feature.values() {
            self.choose_among(variations, edits);
        }
    }

    /// Applies those `variation` blocks of one feature that hold here.
    fn choose_among(&self, variations: &[(&Block<'_, '_>, Bounds)], edits: &mut Edits<'_>) {
        let mut conditions = Vec::new();
        for (block, bounds) in variations {
            let is_same = |other: &(&Block<'_, '_>, _)| {
                punchcut_fea::same_tokens(other.0.content, block.content)
            };
            conditions.push((bounds.clone(), variations.iter().position(is_same).unwrap_or(0)));
        }
        let active = active_at(block_regions(&conditions), self.designspace, self.position);
        for (index, (block, _)) in variations.iter().enumerate() {
            self.decide(block, active.contains(&index), edits);
        }
    }

    /// Code that is saved must suit any compiler, and so keeps no `variation` block.
    fn decide(&self, block: &Block<'_, '_>, holds: bool, edits: &mut Edits<'_>) {
        let (heading, tag) = (block.span.start..block.heading[2].end(), block.label());
        match (self.includes, holds) {
            (Includes::Inline, true) => edits.replace(heading, format!("feature {tag}")),
            (Includes::Inline, false) => edits.remove_block(block),
            (Includes::Keep, true) => edits.replace(heading, format!("variation {tag} {ALWAYS}")),
            (Includes::Keep, false) => edits.replace(heading, format!("variation {tag} {NEVER}")),
        }
    }

    /// The text for the variable value at the start of `tokens`, and how many of them it takes.
    fn value(&self, tokens: &[Token<'_>], follows_anchor: bool) -> Result<(String, usize), String> {
        let (entries, length) = read_value(tokens)?;
        let numbers: Vec<_> = self.numbers(&entries)?.iter().map(i64::to_string).collect();
        let numbers = numbers.join(" ");
        let is_record = entries[0].numbers.len() > 1 && !follows_anchor;
        Ok((if is_record { format!(" <{numbers}> ") } else { format!(" {numbers} ") }, length))
    }

    fn numbers(&self, entries: &[Entry<'_>]) -> Result<Vec<i64>, String> {
        let designspace = self.designspace;
        let (mut locations, mut rows) = (Vec::new(), Vec::new());
        for entry in entries {
            let mut position = Position::default();
            for &(tag, coordinate) in &entry.location {
                let axis = designspace.axes.iter().find(|axis| axis.tag.trim() == tag);
                let axis = axis.ok_or_else(|| format!("there is no axis '{tag}'"))?;
                // As in the variable font, an entry beyond an axis is at its end.
                let [first, _, last] = axis.design_range().map(|end| end.0);
                let within = coordinate.on(axis).0.max(first.min(last)).min(first.max(last));
                position.design.insert(axis.name.clone(), punchcut_model::Design(within));
            }
            // An entry that names no discrete stop holds at all of them.
            let mut here = designspace.design_location(self.position);
            here.extend(position.design.clone());
            if stops(designspace, &here.into()) != stops(designspace, self.position) {
                continue;
            }
            let location = continuous(designspace, &position);
            match locations.iter().position(|earlier| *earlier == location) {
                Some(earlier) => rows[earlier] = &entry.numbers,
                None => {
                    locations.push(location);
                    rows.push(&entry.numbers);
                }
            }
        }
        let masters = Masters::new(designspace, &locations)
            .map_err(|_| "a variable value needs an entry at the default location")?;
        let shares = masters.weights(&continuous(designspace, self.position));
        let column = |index: usize| {
            rows.iter().zip(&shares).map(|(row, share)| round(row[index]) * share).sum()
        };
        Ok((0..entries[0].numbers.len()).map(|index| round(column(index)) as i64).collect())
    }
}
