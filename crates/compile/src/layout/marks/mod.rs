//! The `mark`, `mkmk`, `abvm` and `blwm` features, from anchors.

mod anchors;
mod contextual;

use std::collections::BTreeSet;

use punchcut_model::{Map, Result, Set};
use write_fonts::types::Tag;

use self::anchors::{Attachments, Site};
use super::classes::Members;
use super::generator::{Generator, PackedLookup};
use super::gpos::{Target, TargetRow, pack_marks};
use super::scripts::Script;
use super::writers::Writer;
use crate::prepare::{Category, GlyphId};

const ABVM: Tag = Tag::new(b"abvm");
const BLWM: Tag = Tag::new(b"blwm");
const MARK: Tag = Tag::new(b"mark");
const MKMK: Tag = Tag::new(b"mkmk");

/// Which glyphs belong to scripts that use `abvm` and `blwm`, and which to others. Some are both.
struct Systems {
    abvm: Members,
    other: Members,
}

impl Systems {
    fn new(generator: &Generator<'_>) -> Self {
        let declared: BTreeSet<_> = generator.declared_scripts().collect();
        let counts = |script: &Script| {
            script.uses_abvm() && (declared.is_empty() || declared.contains(script))
        };
        let is_abvm = |character| {
            let scripts = Script::all_of(character);
            (!scripts.contains(&Script::COMMON)).then(|| scripts.iter().any(counts))
        };
        if !generator.glyphs.cmap.keys().any(|&character| is_abvm(character) == Some(true)) {
            let count = generator.glyphs.len();
            return Self { abvm: vec![false; count], other: vec![true; count] };
        }
        let is_other =
            |character| Some(Script::all_of(character).iter().any(|script| !script.uses_abvm()));
        let classifier = &generator.classifier;
        let (abvm, other) = rayon::join(
            || classifier.members_of(true, is_abvm),
            || classifier.members_of(true, is_other),
        );
        Self { other: other.iter().zip(&abvm).map(|(other, abvm)| *other || !abvm).collect(), abvm }
    }

    fn includes(&self, feature: Tag, glyph: GlyphId) -> bool {
        (if matches!(feature, ABVM | BLWM) { &self.abvm } else { &self.other })[usize::from(glyph)]
    }

    fn serves(&self, feature: Tag, site: &Site<'_>) -> bool {
        let is_below = site.key.starts_with("bottom") || site.key.starts_with("nukta");
        let contextual_abvm = site.target == Target::Base && self.includes(ABVM, site.glyph);
        let is_placed_here = match feature {
            ABVM | BLWM => is_below == (feature == BLWM),
            _ => (site.target == Target::Mark) == (feature == MKMK),
        };
        is_placed_here
            && match site.context {
                Some(_) => contextual_abvm == matches!(feature, ABVM | BLWM),
                None => self.includes(feature, site.glyph),
            }
    }
}

pub(super) fn write(generator: &mut Generator<'_>, writer: &Writer<'_>) -> Result<()> {
    let mut features: Vec<_> =
        [ABVM, BLWM, MARK, MKMK].into_iter().filter(|&f| writer.writes(f)).collect();
    let systems = Systems::new(generator);
    features
        .retain(|&feature| generator.glyphs.iter().any(|(id, _)| systems.includes(feature, id)));
    if features.is_empty() {
        return Ok(());
    }
    let attachments = anchors::read(generator, writer.quantum())?;
    features.retain(|&feature| attachments.sites.iter().any(|site| systems.serves(feature, site)));
    let grouped = writer.flag("groupMarkClasses", false);
    // A feature with no marker of its own goes before the next one that has one.
    let marker_from =
        |index: usize| features[index..].iter().find_map(|&feature| writer.marker(feature));
    let mut batches = Vec::new();
    for (index, &feature) in features.iter().enumerate() {
        let sites = attachments.sites.iter().filter(|site| systems.serves(feature, site));
        // fontmake puts the lookups of a feature that has contexts before those of the others.
        let has_contexts = sites.clone().any(|site| site.context.is_some());
        let (early, late) = sites
            .partition(|site| has_contexts && (site.target != Target::Mark || feature == MKMK));
        batches.push((
            (0, matches!(feature, ABVM | BLWM)),
            Batch { feature, sites: early, marker: marker_from(0) },
        ));
        batches.push(((1, false), Batch { feature, sites: late, marker: marker_from(index) }));
    }
    batches.sort_by_key(|(rank, _)| *rank);
    for (_, batch) in &batches {
        let lookups = batch.write(generator, &attachments, &systems, grouped)?;
        generator.use_everywhere(batch.feature, lookups);
    }
    if !features.is_empty() {
        let marks = attachments.marks.values().flatten();
        generator.out.gdef.inferred.extend(marks.map(|mark| (mark.0, Category::Mark)));
    }
    Ok(())
}

/// Sites of one feature whose lookups stand together.
struct Batch<'a> {
    feature: Tag,
    sites: Vec<&'a Site<'a>>,
    marker: Option<(usize, usize)>,
}

impl Batch<'_> {
    fn write(
        &self,
        generator: &mut Generator<'_>,
        attachments: &Attachments<'_>,
        systems: &Systems,
        grouped: bool,
    ) -> Result<Vec<usize>> {
        let (in_context, plain): (Vec<&Site<'_>>, Vec<_>) =
            self.sites.iter().partition(|site| site.context.is_some());
        let mut lookups = Vec::new();
        for target in [Target::Base, Target::Ligature, Target::Mark] {
            let sites: Vec<_> =
                plain.iter().copied().filter(|site| site.target == target).collect();
            if sites.is_empty() {
                continue;
            }
            let groups = key_groups(attachments, target, grouped && target != Target::Mark);
            for (keys, chosen) in groups.iter().zip(sites_by_group(&groups, &sites)) {
                if chosen.is_empty() {
                    continue;
                }
                let mut lookup = pack(generator, attachments, target, keys, &chosen)?;
                if target == Target::Mark {
                    let marks = attachments.marks[keys[0]].iter().map(|mark| mark.0);
                    let marks = marks.filter(|&id| systems.includes(self.feature, id));
                    let seen: BTreeSet<_> =
                        marks.chain(chosen.iter().map(|site| site.glyph)).collect();
                    lookup.mark_filter = Some(seen.into_iter().collect());
                }
                lookups.push(generator.push(self.marker, lookup));
            }
        }
        lookups.extend(contextual::write(generator, attachments, &in_context, self.marker)?);
        Ok(lookups)
    }
}

/// For each group of keys, the sites that have one of them.
fn sites_by_group<'s, 'a>(groups: &[Vec<&str>], sites: &[&'s Site<'a>]) -> Vec<Vec<&'s Site<'a>>> {
    let mut group_of = Map::default();
    for (index, keys) in groups.iter().enumerate() {
        group_of.extend(keys.iter().map(|&key| (key, index)));
    }
    let mut by_group = vec![Vec::new(); groups.len()];
    for &site in sites {
        by_group[group_of[site.key]].push(site);
    }
    by_group
}

/// The keys that share each lookup, in order. A mark that fits several keys takes the last.
///
/// Each key has its own lookup unless `grouped`. Then keys that have no mark in common share one,
/// and `top`, then `bottom`, come last.
fn key_groups<'a>(
    attachments: &Attachments<'a>,
    target: Target,
    grouped: bool,
) -> Vec<Vec<&'a str>> {
    let plain =
        attachments.sites.iter().filter(|site| site.target == target && site.context.is_none());
    let marks =
        |key: &str| attachments.marks[key].iter().map(|mark| mark.0).collect::<BTreeSet<_>>();
    let mut groups = Vec::<Vec<&str>>::new();
    let mut keys: Set<_> = plain.map(|site| site.key).collect();
    keys.sort_unstable();
    for key in keys {
        let fits = |group: &&mut Vec<&str>| {
            grouped && group.iter().all(|k| marks(k).is_disjoint(&marks(key)))
        };
        match groups.iter_mut().find(fits) {
            Some(group) => group.push(key),
            None => groups.push(vec![key]),
        }
    }
    if grouped {
        groups.sort_by_key(|group| {
            (group.contains(&"bottom"), group.contains(&"top") && !group.contains(&"bottom"))
        });
    }
    groups
}

/// One lookup that attaches the marks of `keys` to `sites`, which are in glyph order.
fn pack(
    generator: &mut Generator<'_>,
    attachments: &Attachments<'_>,
    target: Target,
    keys: &[&str],
    sites: &[&Site<'_>],
) -> Result<PackedLookup> {
    let class_marks =
        |(&key, class)| attachments.marks[key].iter().map(move |&(id, point)| (id, class, point));
    let mut marks: Vec<_> = keys.iter().zip(0..).flat_map(class_marks).collect();
    marks.sort_unstable();
    let row = |sites: &[&Site<'_>]| -> TargetRow {
        let mut components = vec![vec![None; keys.len()]; sites[0].component.1];
        for site in sites {
            let class = keys.iter().position(|&key| key == site.key).unwrap_or_default();
            components[site.component.0][class] = Some(site.point);
        }
        (sites[0].glyph, components)
    };
    let rows: Vec<_> = sites.chunk_by(|a, b| a.glyph == b.glyph).map(row).collect();
    let category = match target {
        Target::Base => Category::Base,
        Target::Ligature => Category::Ligature,
        Target::Mark => Category::Mark,
    };
    generator.out.gdef.inferred.extend(rows.iter().map(|row| (row.0, category)));
    pack_marks(&mut generator.out.packer, target, &marks, &rows).map(PackedLookup::plain)
}
