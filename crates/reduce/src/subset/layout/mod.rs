//! `GSUB`, `GPOS` and `GDEF`.

mod closure;
mod contexts;
mod positions;
mod substitutions;

use std::collections::BTreeSet;

use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::internal::layout::{features, lookups};
use punchcut_tables::internal::{Record, Value, Wanted, fault, in_table, read_for_glyphs};

pub(super) use self::closure::add_substitutes;
use super::SubsetOptions;
use super::glyphs::Renumbering;
use super::options::lists;
use crate::features::{drop_idle_languages, keep_features, keep_lookups, merge_features, prune};
use crate::records::tag_text;

const IGNORE_MARKS: i64 = 0x0008;
const USE_MARK_FILTERING_SET: i64 = 0x0010;

/// `GSUB` or `GPOS` with only the wanted scripts and features, and without extension subtables,
/// which the writer brings back where they are needed.
///
/// With `wanted`, the kerning of other glyphs is not read.
pub(super) fn read(
    font: &Font,
    tag: &str,
    options: &SubsetOptions,
    wanted: Option<Wanted<'_>>,
) -> Result<Option<Record>> {
    if !font.contains(tag) {
        return Ok(None);
    }
    let mut table = read_for_glyphs(tag, &font.data(tag)?, wanted).map_err(in_table(tag))?;
    for lookup in
        table.child_mut("LookupList").into_iter().flat_map(|list| list.records_mut("Lookup"))
    {
        unwrap_extensions(lookup).map_err(in_table(tag))?;
    }
    if let Some(scripts) =
        table.child_mut("ScriptList").filter(|_| !lists(&options.layout_scripts, "*"))
    {
        scripts.retain("ScriptRecord", |script| {
            keep_wanted_languages(script, &options.layout_scripts)
        });
    }
    if !lists(&options.layout_features, "*") {
        let all = features(&table);
        let is_wanted = |&index: &usize| {
            lists(&options.layout_features, &tag_text(all[index].get("FeatureTag")))
        };
        let wanted = (0..all.len()).filter(is_wanted).collect();
        keep_features(&mut table, &wanted);
    }
    prune(&mut table);
    Ok(Some(table))
}

fn unwrap_extensions(lookup: &mut Record) -> Result<()> {
    let is_extension = |subtable: &Record| subtable.shape.name.starts_with("Extension");
    let mut kinds = BTreeSet::new();
    lookup.retain("SubTable", |subtable| {
        if !is_extension(subtable) {
            return true;
        }
        kinds.insert(subtable.integer("ExtensionLookupType"));
        let Value::Record(inner) = subtable.take("ExtSubTable") else { return false };
        *subtable = inner;
        true
    });
    if kinds.len() > 1 || lookup.records("SubTable").any(is_extension) {
        return Err(fault("the extension subtables of a lookup are not of one plain type"));
    }
    kinds.into_iter().for_each(|kind| lookup.set("LookupType", kind));
    Ok(())
}

/// Says whether the script is wanted at all.
fn keep_wanted_languages(entry: &mut Record, wanted: &[String]) -> bool {
    let tag = tag_text(entry.get("ScriptTag"));
    let pairs = wanted.iter().map(|wanted| wanted.split_once('.').unwrap_or((wanted, "*")));
    let languages: Vec<String> =
        pairs.filter(|pair| pair.0.trim_end() == tag).map(|pair| pair.1.into()).collect();
    if let Some(script) = entry.child_mut("Script").filter(|_| !lists(&languages, "*")) {
        script.retain("LangSysRecord", |language| {
            lists(&languages, &tag_text(language.get("LangSysTag")))
        });
        if !lists(&languages, "dflt") {
            script.take("DefaultLangSys");
        }
    }
    !languages.is_empty()
}

/// Subsets `GDEF` apart from its variation store, and returns the old numbers of the mark sets that stay.
pub(super) fn subset_definitions(gdef: &mut Record, ids: &Renumbering) -> Vec<i64> {
    for name in ["GlyphClassDef", "MarkAttachClassDef"] {
        if !ids.classes(gdef.get_mut(name)) {
            gdef.take(name);
        }
    }
    for (name, list) in [("AttachList", "AttachPoint"), ("LigCaretList", "LigGlyph")] {
        if !gdef
            .child_mut(name)
            .is_some_and(|own| ids.covered_list(own, ["Coverage", list], |_| true))
        {
            gdef.take(name);
        }
    }
    let mut staying = Vec::new();
    if let Some(sets) = gdef.child_mut("MarkGlyphSetsDef") {
        let mut kept = Vec::new();
        for (mut set, number) in sets.take_list("Coverage").into_iter().zip(0..) {
            if ids.coverage(&mut set) {
                kept.push(set);
                staying.push(number);
            }
        }
        sets.set("Coverage", Value::List(kept));
    }
    if staying.is_empty() {
        gdef.take("MarkGlyphSetsDef");
    }
    staying
}

/// Subsets a table from [`read`]. `mark_sets` has the old numbers of the mark sets that stay.
pub(super) fn subset_lookups(
    table: &mut Record,
    ids: &Renumbering,
    mark_sets: &[i64],
    hinting: bool,
) {
    for lookup in
        table.child_mut("LookupList").into_iter().flat_map(|list| list.records_mut("Lookup"))
    {
        lookup.retain("SubTable", |subtable| match subtable.shape.name {
            name if name.contains("Context") => contexts::subset(subtable, ids),
            name if name.ends_with("Subst") => substitutions::subset(subtable, ids),
            _ => positions::subset(subtable, ids, hinting),
        });
        positions::drop_idle_class_kerning(lookup);
        let flags = lookup.integer("LookupFlag");
        if flags & USE_MARK_FILTERING_SET != 0 {
            match mark_sets.iter().position(|&old| old == lookup.integer("MarkFilteringSet")) {
                Some(new) => lookup.set("MarkFilteringSet", new as i64),
                // A lookup that sees only the marks of an empty set sees none.
                None => lookup.set("LookupFlag", flags & !USE_MARK_FILTERING_SET | IGNORE_MARKS),
            }
        }
    }
    let all = lookups(table);
    let left =
        (0..all.len()).filter(|&index| !all[index].get("SubTable").list().is_empty()).collect();
    keep_lookups(table, &left);
    prune(table);
    merge_features(table);
    drop_idle_languages(table);
}

/// The most glyphs that a lookup of the table looks at, from the current one on.
pub(super) fn longest_context(table: &Record) -> i64 {
    let mut longest = 0;
    table.get("LookupList").inspect(&mut |record| {
        let count =
            |name: &str| record.position(name).map_or(0, |field| record.fields[field].integer());
        longest = longest.max(match record.shape.name {
            "SingleSubst" | "MultipleSubst" | "AlternateSubst" | "SinglePos" => 1,
            "PairPos" => 2,
            "Ligature" => count("CompCount"),
            "ReverseChainSingleSubst" => 1 + count("LookAheadGlyphCount"),
            name if name.ends_with("Rule") || name.contains("Context") => {
                count("GlyphCount") + count("InputGlyphCount") + count("LookAheadGlyphCount")
            }
            _ => 0,
        });
    });
    longest
}
