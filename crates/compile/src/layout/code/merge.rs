//! Makes one program of those of masters whose feature code differs.
//!
//! Only positioning may differ: its values, and which glyphs and pairs have one.

use std::collections::{BTreeMap, BTreeSet};

use punchcut_model::{Diagnostic, Map, Result, Set, round};

use super::class_pairs::{self, ClassValues};
use super::metrics::Metrics;
use super::program::{Action, ContextRule, MarkSubtable, Pairs, Program, Rules};
use super::text::{FeatureCode, Mixture};
use crate::job::Job;
use crate::layout::gpos::{AnchorPoint, Metric, PairAdjustment, ValueRecord};
use crate::prepare::GlyphId;

/// What keeps the masters from being merged, as the end of a sentence.
type Merged<T> = std::result::Result<T, String>;

/// `programs` has one program for each text of `code`.
pub(super) fn merge(
    job: &Job<'_>,
    code: &FeatureCode,
    mut programs: Vec<Program>,
    metrics: &mut Metrics<'_>,
) -> Result<Program> {
    // A master with no features of its own takes no part, and is interpolated.
    let takes_part = |text: usize| text == 0 || !programs[text].feature_tags.is_empty();
    let mut merger = Merger { metrics, masters: Vec::new(), shares: None, fault: None };
    let mut texts = Vec::new();
    match &code.mixture {
        Mixture::Masters(all) => {
            (merger.masters, texts) =
                all.iter().copied().filter(|&(_, text)| takes_part(text)).unzip();
        }
        Mixture::Shares(shares) => {
            texts.extend(0..shares.len());
            merger.shares = Some(shares);
        }
    }
    if texts.iter().all(|&text| text == 0) {
        return Ok(programs.swap_remove(0));
    }
    let taking_part: Vec<_> = texts.iter().map(|&text| &programs[text]).collect();
    let why = match merger.program(&taking_part) {
        Ok(merged) => return Ok(merged),
        Err(why) => why,
    };
    if job.is_instance {
        let message = format!("instances take the default master's feature code, since {why}");
        job.warnings.push(Diagnostic::warning("features-not-interpolated", message));
        return Ok(programs.swap_remove(0));
    }
    let labels: Vec<_> = merger.masters.iter().map(|&m| job.masters[m].label.as_str()).collect();
    let fault =
        Diagnostic::error(format!("the masters' feature files cannot be merged, since {why}"));
    let help = format!("only positioning values may differ between {}", labels.join(", "));
    Err(job.in_file(fault.help(help), "features.fea").into())
}

struct Merger<'m, 'j> {
    metrics: &'m mut Metrics<'j>,
    /// For a variable font, the master of each program.
    masters: Vec<usize>,
    /// For an instance, the share of each program.
    shares: Option<&'m [f64]>,
    /// The first number that could not be merged. Noting it keeps the many callers simple.
    fault: Option<String>,
}

/// Whether `part` gives the same for all.
fn agree<'a, T, P: PartialEq>(all: &[&'a T], part: impl Fn(&'a T) -> P) -> bool {
    all.iter().all(|&other| part(other) == part(all[0]))
}

/// What `part` gives for each, if it gives something for all.
fn each<'a, T, P>(all: &[&'a T], part: impl Fn(&'a T) -> Option<P>) -> Merged<Vec<P>> {
    let parts: Option<Vec<_>> = all.iter().map(|&one| part(one)).collect();
    parts.ok_or_else(|| "their positioning lookups are not of the same kinds".into())
}

impl Merger<'_, '_> {
    fn program(&mut self, all: &[&Program]) -> Merged<Program> {
        if !agree(all, |program| &program.gsub) {
            return Err("their substitutions differ".into());
        }
        let flags =
            |program: &Program| program.gpos.lookups.iter().map(|l| l.flags).collect::<Vec<_>>();
        if !agree(all, |p| (&p.gpos.features, &p.gpos.variations, flags(p), &p.gdef.filtering_sets))
        {
            return Err("their features do not have the same lookups and flags".into());
        }
        let mut merged = all[0].clone();
        for (index, lookup) in merged.gpos.lookups.iter_mut().enumerate() {
            let rules: Vec<_> =
                all.iter().map(|program| &program.gpos.lookups[index].rules).collect();
            if !agree(&rules, |rules| rules) {
                lookup.rules = self.rules(&rules)?;
            }
        }
        for other in &all[1..] {
            merged.gdef.marks.extend(&other.gdef.marks);
            for (&glyph, &class) in &other.gdef.stated_classes {
                merged.gdef.stated_classes.entry(glyph).or_insert(class);
            }
        }
        for (glyph, carets) in &mut merged.gdef.caret_positions {
            for (index, caret) in carets.iter_mut().enumerate() {
                let of = |program: &&Program| {
                    program.gdef.caret_positions.get(glyph)?.get(index).copied()
                };
                *caret = self.number(&all.iter().map(of).collect::<Vec<_>>());
            }
        }
        self.fault.take().map_or(Ok(merged), Err)
    }

    /// One number from that of each program. The default's is there; another may be missing.
    fn number(&mut self, all: &[Option<Metric>]) -> Metric {
        let default = all[0].unwrap_or_default();
        // Device tables cannot vary, so as in fontTools the default's counts.
        if all.iter().flatten().all(|&other| Metric { device: default.device, ..other } == default)
        {
            return default;
        }
        if let Some(shares) = self.shares {
            let terms = all
                .iter()
                .zip(shares)
                .map(|(own, share)| f64::from(own.unwrap_or(default).value) * share);
            return Metric { value: round(terms.sum()) as i16, ..default };
        }
        if all.iter().flatten().any(|metric| metric.deltas.is_some()) {
            self.fault.get_or_insert("a value that differs is variable".into());
        } else if all.iter().flatten().any(|metric| metric.device.is_some()) {
            // A font stores the offset to a value's deltas where that of its device table would be.
            let message = "a value that differs between masters loses its device table";
            let job = self.metrics.job;
            job.warnings
                .push(job.in_file(Diagnostic::warning("feature-code", message), "features.fea"));
        }
        let present = self
            .masters
            .iter()
            .zip(all)
            .filter_map(|(&master, own)| Some((master, f64::from(own.as_ref()?.value))));
        let (masters, values): (Vec<_>, Vec<_>) = present.unzip();
        match self.metrics.job.model(masters) {
            Ok(model) => Metric { deltas: self.metrics.deltas.add(&model, &values), ..default },
            Err(error) => {
                self.fault.get_or_insert(error.to_string());
                default
            }
        }
    }

    fn record(&mut self, all: &[ValueRecord]) -> ValueRecord {
        let mut merged = all[0];
        for (field, metric) in merged.iter_mut().enumerate() {
            if all.iter().any(|record| record[field] != *metric) {
                *metric =
                    self.number(&all.iter().map(|record| Some(record[field])).collect::<Vec<_>>());
            }
        }
        merged
    }

    fn pair(&mut self, all: &[PairAdjustment]) -> PairAdjustment {
        let firsts: Vec<_> = all.iter().map(|pair| pair.first).collect();
        let mut merged = PairAdjustment { first: self.record(&firsts), second: None };
        if all.iter().any(|pair| pair.second.is_some()) {
            let seconds: Vec<_> = all.iter().map(|pair| pair.second.unwrap_or_default()).collect();
            merged.second = Some(self.record(&seconds));
        }
        merged
    }

    /// An anchor that another master lacks is interpolated there.
    fn anchor(&mut self, all: &[Option<AnchorPoint>]) -> Merged<Option<AnchorPoint>> {
        let Some(default) = all[0] else {
            return match all.iter().any(Option::is_some) {
                true => Err("the default master lacks an anchor that another has".into()),
                false => Ok(None),
            };
        };
        let (xs, ys): (Vec<_>, Vec<_>) =
            all.iter().map(|own| own.map(|a| (a.x, a.y)).unzip()).unzip();
        Ok(Some(AnchorPoint { x: self.number(&xs), y: self.number(&ys), ..default }))
    }

    fn rules(&mut self, all: &[&Rules]) -> Merged<Rules> {
        /// The content of each of `all`, which must be of one variant.
        macro_rules! contents {
            ($variant:pat => $content:expr) => {
                each(all, |rules| if let $variant = rules { Some($content) } else { None })?
            };
        }
        Ok(match all[0] {
            Rules::Adjustments(_) => {
                Rules::Adjustments(self.adjustments(&contents!(Rules::Adjustments(own) => own)))
            }
            Rules::Pairs(_) => Rules::Pairs(self.pairs(&contents!(Rules::Pairs(own) => own))),
            Rules::Contextual(_) => {
                Rules::Contextual(self.contexts(&contents!(Rules::Contextual(own) => own))?)
            }
            Rules::Cursive(_) => {
                let all = contents!(Rules::Cursive(own) => own);
                Rules::Cursive(self.side_by_side(&all, Self::cursive)?)
            }
            Rules::Marks(target, _) => {
                let all = contents!(Rules::Marks(_, own) => own);
                Rules::Marks(*target, self.side_by_side(&all, Self::marks)?)
            }
            other => other.clone(),
        })
    }

    /// Merges the first items of all lists, then the second, and so on.
    fn side_by_side<T>(
        &mut self,
        lists: &[&Vec<T>],
        merge: impl Fn(&mut Self, &[&T]) -> Merged<T>,
    ) -> Merged<Vec<T>> {
        if !agree(lists, Vec::len) {
            return Err("a lookup has more rules or subtables in one than in another".into());
        }
        let mut merged = Vec::new();
        for index in 0..lists[0].len() {
            merged.push(merge(self, &lists.iter().map(|list| &list[index]).collect::<Vec<_>>())?);
        }
        Ok(merged)
    }

    fn adjustments(
        &mut self,
        all: &[&BTreeMap<GlyphId, ValueRecord>],
    ) -> BTreeMap<GlyphId, ValueRecord> {
        let mut merged = BTreeMap::new();
        for glyph in keys_of(all) {
            let records: Vec<_> =
                all.iter().map(|own| own.get(&glyph).copied().unwrap_or_default()).collect();
            merged.insert(glyph, self.record(&records));
        }
        merged
    }

    /// A master that lacks a pair of glyphs gives it what its classes give, or else nothing.
    fn pairs(&mut self, all: &[&Pairs]) -> Pairs {
        let mut merged = Pairs::default();
        let by_class: Vec<_> = all.iter().map(|own| ClassValues::new(&own.class_tables)).collect();
        let listed: Set<_> = all.iter().flat_map(|own| own.glyph_pairs.keys().copied()).collect();
        for pair in listed {
            let mut values = Vec::new();
            for (own, classes) in all.iter().zip(&by_class) {
                let value =
                    own.glyph_pairs.get(&pair).copied().or_else(|| classes.get(pair.0, pair.1));
                values.push(value.unwrap_or_default());
            }
            merged.glyph_pairs.insert(pair, self.pair(&values));
        }
        let layers: Vec<_> = all.iter().map(|own| own.class_tables.as_slice()).collect();
        let tables = class_pairs::overlay(&layers, |present| {
            let mut values = vec![PairAdjustment::default(); all.len()];
            present.iter().for_each(|&(layer, value)| values[layer] = value);
            self.pair(&values)
        });
        class_pairs::add_tables(&mut merged, tables);
        merged
    }

    fn contexts(&mut self, all: &[&Vec<ContextRule>]) -> Merged<Vec<ContextRule>> {
        self.side_by_side(all, |merger, rules| {
            if !agree(rules, |rule| (&rule.surroundings, &rule.input)) {
                return Err("their contextual rules differ".into());
            }
            let actions: Vec<_> = rules.iter().map(|rule| &rule.actions).collect();
            Ok(ContextRule {
                actions: merger.side_by_side(&actions, Self::action)?,
                ..rules[0].clone()
            })
        })
    }

    fn action(&mut self, all: &[&(usize, Action)]) -> Merged<(usize, Action)> {
        if agree(all, |action| action) {
            return Ok(all[0].clone());
        }
        let inline = each(all, |action| match action {
            (position, Action::Inline(rules)) if *position == all[0].0 => Some(&**rules),
            _ => None,
        })?;
        Ok((all[0].0, Action::Inline(Box::new(self.rules(&inline)?))))
    }

    fn cursive(
        &mut self,
        all: &[&BTreeMap<GlyphId, [Option<AnchorPoint>; 2]>],
    ) -> Merged<BTreeMap<GlyphId, [Option<AnchorPoint>; 2]>> {
        let mut merged = BTreeMap::new();
        for glyph in keys_of(all) {
            let [entries, exits] =
                [0, 1].map(|side| Vec::from_iter(all.iter().map(|own| own.get(&glyph)?[side])));
            merged.insert(glyph, [self.anchor(&entries)?, self.anchor(&exits)?]);
        }
        Ok(merged)
    }

    fn marks(&mut self, all: &[&MarkSubtable]) -> Merged<MarkSubtable> {
        let mut merged = all[0].clone();
        // A class of the default is, in another master, the class that has its marks.
        let mut classes = vec![Map::<usize, usize>::default(); all.len()];
        for (mark, (class, anchor)) in &mut merged.marks {
            let found: Vec<_> = all.iter().map(|own| own.marks.get(mark)).collect();
            for (own, same_class) in found.iter().zip(&mut classes) {
                same_class.extend(own.map(|own| (*class, own.0)));
            }
            let anchors: Vec<_> = found.iter().map(|own| own.map(|own| own.1)).collect();
            *anchor = self.anchor(&anchors)?.unwrap_or(*anchor);
        }
        for (glyph, components) in &mut merged.targets {
            for (component, anchors) in components.iter_mut().enumerate() {
                for (class, anchor) in anchors {
                    let found = all.iter().zip(&classes).map(|(own, same_class)| {
                        own.targets.get(glyph)?.get(component)?.get(same_class.get(class)?).copied()
                    });
                    *anchor = self.anchor(&found.collect::<Vec<_>>())?.unwrap_or(*anchor);
                }
            }
        }
        let has_more = |own: &&MarkSubtable| {
            own.marks.keys().any(|mark| !merged.marks.contains_key(mark))
                || own.targets.keys().any(|glyph| !merged.targets.contains_key(glyph))
        };
        match all.iter().any(has_more) {
            true => Err("the default master lacks an anchor that another has".into()),
            false => Ok(merged),
        }
    }
}

fn keys_of<V>(all: &[&BTreeMap<GlyphId, V>]) -> BTreeSet<GlyphId> {
    all.iter().flat_map(|own| own.keys().copied()).collect()
}
