//! Anchors that apply only in a context, which is given in feature syntax.
//!
//! In a context `*` stands for the glyph with the anchor and `&` for the mark, which follows it
//! if it is not placed. Text before a semicolon, such as a `lookupflag`, heads the lookup.

use std::fmt::Write;

use punchcut_model::{Map, Result};

use super::anchors::{Attachments, Site};
use super::pack;
use crate::layout::generator::{Generator, NewLookup, PackedLookup};
use crate::prepare::GlyphId;

/// Adds the lookups for `sites`, and returns those that a feature must use.
pub(super) fn write(
    generator: &mut Generator<'_>,
    attachments: &Attachments<'_>,
    sites: &[&Site<'_>],
    marker: Option<(usize, usize)>,
) -> Result<Vec<usize>> {
    let mut groups = Map::<_, Vec<&Site<'_>>>::default();
    let mut by_name = sites.to_vec();
    by_name.sort_by_key(|site| generator.glyphs.name(site.glyph));
    for site in by_name {
        for line in site.context.unwrap_or_default().lines() {
            let context = line.trim().trim_end_matches(';');
            if !context.is_empty() {
                groups.entry((site.target, context, site.key)).or_default().push(site);
            }
        }
    }
    // The first rule that matches wins, and a longer context is taken to be more specific.
    groups.sort_by(|a, _, b, _| a.0.cmp(&b.0).then(b.1.len().cmp(&a.1.len())));

    let mut rules = Map::<&str, String>::default();
    for (&(target, context, key), group) in &mut groups {
        group.sort_by_key(|site| site.glyph);
        let packed = pack(generator, attachments, target, &[key], group)?;
        let called = declare(generator, marker, "pos \\.notdef 1;", Some(packed)).0;
        let (heading, pattern) = context.split_once(';').unwrap_or(("", context));
        let pattern =
            if pattern.contains('&') { pattern.to_owned() } else { pattern.replace('*', "* &") };
        let bases = class(generator, group.iter().map(|site| site.glyph));
        let marks = class(generator, attachments.marks[key].iter().map(|mark| mark.0));
        let call = format!("{marks}' lookup {called}");
        let rule: Vec<_> = pattern.split('&').map(|part| part.replace('*', &bases)).collect();
        let _ = writeln!(rules.entry(heading).or_default(), "pos {};", rule.join(&call));
    }
    let dispatch = |(heading, rules): (&str, String)| {
        let body = if heading.is_empty() { rules } else { format!("{heading};\n{rules}") };
        declare(generator, marker, &body, None).1
    };
    Ok(rules.into_iter().map(dispatch).collect())
}

fn class(generator: &Generator<'_>, glyphs: impl Iterator<Item = GlyphId>) -> String {
    let names: Vec<_> = glyphs.map(|id| format!("\\{}", generator.glyphs.name(id))).collect();
    format!("[{}]", names.join(" "))
}

/// Adds a lookup in feature syntax, and returns its name and its index among the new lookups.
/// If `packed` is given, the code only holds its place so that other code can call it.
fn declare(
    generator: &mut Generator<'_>,
    marker: Option<(usize, usize)>,
    body: &str,
    packed: Option<PackedLookup>,
) -> (String, usize) {
    let out = &mut generator.out;
    let name = format!("contextual_anchors_{}", out.feature_code_lookups);
    let _ = writeln!(out.feature_code, "lookup {name} {{\n{body}\n}} {name};");
    out.lookups.push(NewLookup { marker, coded: Some(out.feature_code_lookups), packed });
    out.feature_code_lookups += 1;
    (name, out.lookups.len() - 1)
}
