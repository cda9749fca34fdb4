//! Finds which marks attach to which glyphs, from the names of anchors.

use std::collections::{BTreeMap, BTreeSet};

use punchcut_model::{Anchor, Diagnostic, Glyph, Map, Result, keys};

use crate::layout::generator::Generator;
use crate::layout::gpos::{AnchorPoint, Target};
use crate::prepare::{Category, GlyphId};

const CONTEXT_KEY: &str = "GPOS_Context";
/// Far more components than any ligature has.
const MAX_COMPONENTS: usize = 255;

/// What an anchor's name says.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Meaning<'a> {
    /// Such as `top`. Empty for an anchor like `_2`, which only says that a component exists.
    key: &'a str,
    is_mark: bool,
    /// The ligature component, from 1.
    component: Option<usize>,
}

fn meaning(name: &str) -> Result<Option<Meaning<'_>>, &'static str> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (key, component) = match stem.strip_suffix('_').filter(|_| stem.len() < name.len()) {
        Some(key) => (key, Some(name[stem.len()..].parse().unwrap_or(usize::MAX))),
        None => (name, None),
    };
    let (key, is_mark) = key.strip_prefix('_').map_or((key, false), |key| (key, true));
    match (key.chars().next(), component) {
        (Some(initial), _) if !initial.is_alphabetic() => Ok(None),
        (None, None) => Err("has no name to match on"),
        (_, Some(_)) if is_mark => Err("is a mark's, and so cannot be numbered"),
        (_, Some(number)) if !(1..=MAX_COMPONENTS).contains(&number) => {
            Err("needs a number from 1 to 255")
        }
        _ => Ok(Some(Meaning { key, is_mark, component })),
    }
}

#[derive(Clone, Copy)]
struct Found<'a> {
    glyph: GlyphId,
    name: &'a str,
    meaning: Meaning<'a>,
    context: Option<&'a str>,
}

/// An anchor that marks attach to.
pub(super) struct Site<'a> {
    pub glyph: GlyphId,
    pub target: Target,
    pub key: &'a str,
    /// The index of the component, and how many the glyph has.
    pub component: (usize, usize),
    pub point: AnchorPoint,
    /// Feature code for where the anchor applies, if not everywhere.
    pub context: Option<&'a str>,
}

pub(super) struct Attachments<'a> {
    /// The marks of each key, in glyph order.
    pub marks: BTreeMap<&'a str, Vec<(GlyphId, AnchorPoint)>>,
    /// In glyph order.
    pub sites: Vec<Site<'a>>,
}

pub(super) fn read<'a>(generator: &mut Generator<'a>, quantum: f64) -> Result<Attachments<'a>> {
    let found = find(generator);
    let keys_of = |is_mark| -> BTreeSet<_> {
        found.iter().filter(|f| f.meaning.is_mark == is_mark).map(|f| f.meaning.key).collect()
    };
    let paired = &keys_of(true) & &keys_of(false);
    let mut marks = BTreeMap::<_, Vec<_>>::new();
    for mark in found.iter().filter(|f| f.meaning.is_mark && paired.contains(f.meaning.key)) {
        if generator.is(mark.glyph, Category::Mark) != Some(false) {
            let point = generator.anchor(mark.glyph, mark.name, quantum)?;
            marks.entry(mark.meaning.key).or_default().push((mark.glyph, point));
        }
    }
    let mark_glyphs: BTreeSet<_> = marks.values().flatten().map(|mark| mark.0).collect();
    let mut sites = Vec::new();
    for anchors in found.chunk_by(|a, b| a.glyph == b.glyph) {
        let used =
            anchors.iter().filter(|f| !f.meaning.is_mark && marks.contains_key(f.meaning.key));
        let placeholders = anchors.iter().filter(|f| f.meaning.key.is_empty());
        let count = used.clone().chain(placeholders).filter_map(|f| f.meaning.component).max();
        for anchor in used {
            let Some(target) = target(generator, anchor, mark_glyphs.contains(&anchor.glyph))
            else {
                continue;
            };
            let component =
                anchor.meaning.component.zip(count).map_or((0, 1), |(n, count)| (n - 1, count));
            let point = generator.anchor(anchor.glyph, anchor.name, quantum)?;
            let Found { glyph, meaning: Meaning { key, .. }, context, .. } = *anchor;
            sites.push(Site { glyph, target, key, component, point, context });
        }
    }
    Ok(Attachments { marks, sites })
}

fn target(generator: &Generator<'_>, anchor: &Found<'_>, is_mark: bool) -> Option<Target> {
    let may_be = |category| generator.is(anchor.glyph, category) != Some(false);
    match anchor.meaning.component {
        Some(_) if is_mark => {
            warn(generator, anchor.glyph, anchor.name, "is numbered, but the glyph is a mark");
            None
        }
        Some(_) if may_be(Category::Ligature) => Some(Target::Ligature),
        Some(_) => {
            warn(generator, anchor.glyph, anchor.name, "is numbered, but the glyph is no ligature");
            None
        }
        None if is_mark => Some(Target::Mark),
        None => (may_be(Category::Base)
            || (anchor.context.is_some() && may_be(Category::Ligature)))
        .then_some(Target::Base),
    }
}

fn warn(generator: &Generator<'_>, glyph: GlyphId, anchor: &str, what: &str) {
    let warning = Diagnostic::warning("unusable-anchor", format!("the anchor '{anchor}' {what}"));
    generator.job.warnings.push(generator.job.at(warning, generator.glyphs.name(glyph), 0));
}

fn context_of<'a>(glyph: &'a Glyph, anchor: &Anchor) -> Option<&'a str> {
    let lib = glyph.lib.get(keys::OBJECT_LIBS)?.get(anchor.identifier.as_ref()?)?;
    lib.get(CONTEXT_KEY)?.as_str().filter(|_| anchor.name.starts_with('*'))
}

/// The anchors of the default master that may attach. Of two with one name, the last counts.
fn find<'a>(generator: &Generator<'a>) -> Vec<Found<'a>> {
    let (mut found, mut last_places) = (Vec::new(), Map::<&str, usize>::default());
    for (glyph, drawings) in generator.glyphs.iter() {
        let left_out = [Category::Unassigned, Category::Component];
        if left_out.iter().any(|&category| generator.is(glyph, category) == Some(true)) {
            continue;
        }
        let anchors = &drawings.default().anchors;
        last_places.clear();
        last_places.extend(anchors.iter().map(|anchor| anchor.name.as_str()).zip(0..));
        for (index, anchor) in anchors.iter().enumerate() {
            let name = anchor.name.as_str();
            if !name.is_empty() && last_places[name] != index {
                warn(generator, glyph, name, "is there twice");
                continue;
            }
            let context = context_of(drawings.default(), anchor);
            let bare = if context.is_some() {
                name[1..].split('.').next().unwrap_or_default()
            } else {
                name
            };
            match meaning(bare) {
                Ok(Some(meaning)) if !(meaning.is_mark && context.is_some()) => {
                    found.push(Found { glyph, name, meaning, context });
                }
                Ok(_) => {}
                Err(what) => warn(generator, glyph, name, what),
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_say_what_an_anchor_is_for() {
        let read = |name| meaning(name).map(|found| found.map(|m| (m.key, m.is_mark, m.component)));
        assert_eq!(read("_top"), Ok(Some(("top", true, None))));
        assert_eq!(read("top_12"), Ok(Some(("top", false, Some(12)))));
        assert_eq!(read("top2"), Ok(Some(("top2", false, None))));
        assert_eq!(read("_2"), Ok(Some(("", false, Some(2)))));
        assert_eq!(read("#guide"), Ok(None));
        assert!(["_top_1", "top_0", "_", ""].map(read).iter().all(Result::is_err));
    }
}
