//! Decides which glyphs a font has, in what order, and how each master draws them.

mod components;
mod filters;
mod final_names;
mod glyph_set;
mod matching;
mod mirrored;
mod notdef;
mod overlaps;

use std::collections::BTreeMap;

use punchcut_model::{Diagnostic, Name, Result, Set, Value, keys, limits};

pub(crate) use self::final_names::final_names;
pub(crate) use self::glyph_set::{Drawing, Drawings, GlyphSet, Role};
use crate::OutlineKind;
use crate::job::Job;

pub(crate) type GlyphId = u16;

const CURVE_TYPE: &str = "com.github.googlei18n.cu2qu.curve_type";

/// A glyph's class in `GDEF`, with its number there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Unassigned,
    Base,
    Ligature,
    Mark,
    Component,
}

pub(crate) type Categories = punchcut_model::Map<Name, Category>;

/// The glyphs of a font. A glyph's position is its ID, and its masters match point for point.
pub(crate) struct Glyphs {
    pub set: GlyphSet,
    pub cmap: BTreeMap<char, GlyphId>,
    /// Empty if the sources do not sort glyphs into categories.
    pub categories: Categories,
    /// Whether the sources say that their contours already run as TrueType wants them.
    pub has_truetype_direction: bool,
}

impl Glyphs {
    pub fn len(&self) -> usize {
        self.set.0.len()
    }

    pub fn id(&self, name: &str) -> Option<GlyphId> {
        self.set.0.get_index_of(name).map(|index| index as GlyphId)
    }

    pub fn name(&self, id: GlyphId) -> &Name {
        &self[id].default().name
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (GlyphId, &Drawings)> {
        self.set.0.values().enumerate().map(|(id, drawings)| (id as GlyphId, drawings))
    }
}

impl std::ops::Index<GlyphId> for Glyphs {
    type Output = Drawings;

    fn index(&self, id: GlyphId) -> &Drawings {
        &self.set.0[usize::from(id)]
    }
}

/// The glyphs, and the faults that do not keep later stages from finding theirs.
pub(crate) fn glyphs(job: &Job<'_>) -> Result<(Glyphs, Vec<Diagnostic>)> {
    let mut set = GlyphSet::load(job)?;
    let skipped = skipped_glyphs(job);
    let mut faults = components::break_bad_references(job, &mut set, &skipped);
    components::remove_glyphs(job, &mut set, &skipped)?;
    let mut context = filters::Context::new(job, categories(job));
    context.run_early(&mut set)?;
    let is_truetype = job.options.outlines == OutlineKind::TrueType;
    components::decompose_where(job, &mut set, |glyph| {
        !is_truetype || components::cannot_stay_composite(glyph)
    })?;
    mirrored::decompose_overlapping(job, &mut set)?;
    if !job.is_variable() && !job.options.keep_overlaps {
        overlaps::remove(job, &mut set, |_, _| true)?;
    }
    context.run_late(&mut set)?;
    faults.extend(matching::match_masters(job, &mut set));
    let encoding = job.options.encoding;
    // A mark of conversion means nothing to a build that converts nothing.
    let is_converted = !encoding.refuses_cubics && (context.is_converted || is_converted(job));
    let has_truetype_direction = is_truetype && (is_converted || encoding.keeps_direction);
    notdef::ensure(job, &mut set, has_truetype_direction);
    sort(job, &mut set);
    if encoding.empties_second_glyph {
        notdef::follow_with_empty_glyph(&mut set);
    }
    if set.0.len() > limits::GLYPHS {
        let message =
            format!("{} glyphs are more than the {} of a font", set.0.len(), limits::GLYPHS);
        return Err(Diagnostic::error(message).help("stop exporting some glyphs").into());
    }
    let cmap = character_map(job, &set, &mut faults);
    Ok((Glyphs { set, cmap, categories: context.categories, has_truetype_direction }, faults))
}

fn skipped_glyphs<'a>(job: &Job<'a>) -> Set<&'a str> {
    // A designspace has the only word on a variable font, so that its masters cannot disagree.
    let key = keys::SKIP_EXPORT;
    let list = if job.is_variable() { job.family_setting(key) } else { job.setting(key) };
    list.into_iter().flat_map(Value::strings).collect()
}

fn categories(job: &Job<'_>) -> Categories {
    let declared = [job.family_setting(keys::CATEGORIES), job.font().lib.get(keys::CATEGORIES)];
    let entries = declared.into_iter().flatten().filter_map(Value::as_dict).find(|d| !d.is_empty());
    let category = |(glyph, value): (&Name, &Value)| {
        let category = match value.as_str() {
            Some("unassigned") => Category::Unassigned,
            Some("base") => Category::Base,
            Some("ligature") => Category::Ligature,
            Some("mark") => Category::Mark,
            Some("component") => Category::Component,
            _ => {
                let warning = Diagnostic::warning("unknown-category", "its category is unknown");
                let help = "use unassigned, base, ligature, mark or component";
                job.warnings
                    .push(job.in_file(warning.glyph(glyph.clone()).help(help), "lib.plist"));
                return None;
            }
        };
        Some((glyph.clone(), category))
    };
    entries.into_iter().flatten().filter_map(category).collect()
}

/// Whether cu2qu has left its mark: on every layer, or on the font of a lone master.
fn is_converted(job: &Job<'_>) -> bool {
    let marked = |lib: &punchcut_model::Dict| {
        matches!(lib.get(CURVE_TYPE).and_then(Value::as_str), Some("quadratic" | "mixed"))
    };
    job.masters.iter().all(|master| marked(&master.layer.lib))
        || (!job.is_variable() && marked(&job.font().lib))
}

/// `.notdef`, then the glyphs of the stored order, then the rest by name.
fn sort(job: &Job<'_>, set: &mut GlyphSet) {
    let stored = job.font().lib.get(keys::GLYPH_ORDER).into_iter().flat_map(Value::strings);
    let order: Set<&str> = std::iter::once(notdef::NAME).chain(stored).collect();
    set.0.sort_by_cached_key(|name, _| match order.get_index_of(name.as_str()) {
        Some(position) => (position, Name::default()),
        None => (usize::MAX, name.clone()),
    });
}

fn character_map(
    job: &Job<'_>,
    set: &GlyphSet,
    faults: &mut Vec<Diagnostic>,
) -> BTreeMap<char, GlyphId> {
    let mut cmap = BTreeMap::new();
    for (id, (name, drawings)) in set.0.iter().enumerate() {
        for &code in &drawings.default().unicodes {
            let Some(character) = char::from_u32(code) else {
                let fault = Diagnostic::error(format!("U+{code:04X} is not a character"));
                faults.push(job.at(fault, name, 0));
                continue;
            };
            let owner = usize::from(*cmap.entry(character).or_insert(id as GlyphId));
            if owner != id {
                let owner = &set.0[owner].default().name;
                let fault =
                    Diagnostic::error(format!("U+{code:04X} is also on the glyph '{owner}'"));
                faults.push(job.at(fault.help("remove the code point from one of them"), name, 0));
            }
        }
    }
    cmap
}
