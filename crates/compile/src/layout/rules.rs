//! Designspace rules as feature variations.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use punchcut_model::{Diagnostic, Error, Name, Result, Value, collect_all};
use punchcut_variation::RuleLookups;
use write_fonts::types::Tag;

use super::code::SubstitutionLookups;
use super::registry::{Addition, Registry};
use super::scripts::{DEFAULT_LANGUAGE, DEFAULT_SCRIPT};
use crate::binary::tag;
use crate::job::Job;
use crate::prepare::{GlyphId, Glyphs};

pub(super) const FEATURE_TAGS_KEY: &str = "com.github.fonttools.varLib.featureVarsFeatureTag";
const RVRN: Tag = Tag::new(b"rvrn");

/// Adds the rules to `gsub`, and returns the lookups that they take.
pub(super) fn add(
    job: &Job<'_>,
    glyphs: &Glyphs,
    gsub: &mut SubstitutionLookups,
) -> Result<Range<u16>> {
    let rules = RuleLookups::new(job.designspace);
    if rules.regions.is_empty() || !job.is_variable() {
        return Ok(0..0);
    }
    let features = feature_tags(job);
    // Shapers that run all features in lookup order need rvrn's lookups first.
    let first = if features == [RVRN] { 0 } else { gsub.len() };
    let tables = collect_all(rules.lookups.iter().map(|table| with_ids(glyphs, table)))?;
    if features.contains(&RVRN) {
        warn_of_lost_features(job, glyphs, gsub, &tables);
    }
    gsub.insert(first, tables);

    for &feature in &features {
        ensure_feature(&mut gsub.registry, feature);
    }
    let mut regions = Vec::new();
    for (bounds, active) in rules.regions {
        let lookups: Vec<_> = active.iter().map(|index| (first + index) as u16).collect();
        let addition = |&feature| Addition { system: None, feature, lookups: lookups.clone() };
        regions.push((bounds, features.iter().map(addition).collect()));
    }
    gsub.registry.vary(&regions);
    Ok(first as u16..(first + rules.lookups.len()) as u16)
}

/// `rvrn` comes before all other features, which then meet the alternate and not the glyph. And a
/// glyph that they make no longer gets its alternate.
fn warn_of_lost_features(
    job: &Job<'_>,
    glyphs: &Glyphs,
    gsub: &SubstitutionLookups,
    tables: &[BTreeMap<GlyphId, GlyphId>],
) {
    let mut features = gsub.glyphs_by_feature();
    features.retain(|&tag, _| ![Tag::new(b"aalt"), RVRN].contains(&tag));
    for (feature, sides) in features {
        let is_lost = |(from, to): &(&GlyphId, &GlyphId)| {
            sides.iter().any(|glyphs| glyphs.contains(from) && !glyphs.contains(to))
        };
        let lost: BTreeSet<_> =
            tables.iter().flatten().filter(is_lost).map(|swap| *swap.0).collect();
        for glyph in lost {
            let message =
                format!("the feature '{feature}' misses a glyph wherever its alternate is shown");
            let help = "show alternates last: in Glyphs, set the parameter 'Feature for Feature \
                Variations' to 'rclt'; in a designspace, set processing=\"last\" on the rules";
            let warning = Diagnostic::warning("alternate-loses-feature", message).help(help);
            job.warnings.push(warning.glyph(glyphs.name(glyph).clone()));
        }
    }
}

fn feature_tags(job: &Job<'_>) -> Vec<Tag> {
    let usual = if job.designspace.rules_last { "rclt" } else { "rvrn" };
    let tags = job.family_setting(FEATURE_TAGS_KEY).and_then(Value::as_str).unwrap_or(usual);
    tags.split(',')
        .filter_map(|text| tag(text.trim()))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

fn with_ids(glyphs: &Glyphs, table: &BTreeMap<Name, Name>) -> Result<BTreeMap<GlyphId, GlyphId>> {
    Error::check(
        table
            .iter()
            .flat_map(|(from, to)| [from, to])
            .filter(|name| glyphs.id(name).is_none())
            .map(|name| {
                Diagnostic::error("a rule substitutes this glyph, but the font does not have it")
                    .glyph(Name::clone(name))
                    .help("add or export the glyph, or correct the rule")
            }),
    )?;
    let id = |name| glyphs.id(name).unwrap_or_default();
    Ok(table.iter().map(|(from, to)| (id(from), id(to))).collect())
}

/// Gives every language system the feature, so that the rules hold in all of them.
fn ensure_feature(registry: &mut Registry, feature: Tag) {
    let mut systems: Vec<_> =
        registry.systems.keys().flat_map(|&s| [s, (s.0, DEFAULT_LANGUAGE)]).collect();
    if systems.is_empty() {
        systems.push((DEFAULT_SCRIPT, DEFAULT_LANGUAGE));
    }
    systems.into_iter().for_each(|system| registry.add(system, feature, &[]));
}
