//! The `kern` and `dist` features, from the masters' kerning.

mod pairs;
mod split;

pub(crate) use self::pairs::review_kerning;

use std::collections::{BTreeMap, BTreeSet};

use punchcut_model::{Diagnostic, Map, Result};
use write_fonts::tables::layout::LookupFlag;
use write_fonts::types::Tag;

use self::split::{Bucket, Part, Traits, direction_stand_in};
use super::generator::{Generator, PackedLookup};
use super::gpos::{ClassRow, GlyphPair, pack_kerning};
use super::scripts::{DEFAULT_SCRIPT, Direction, Script};
use super::writers::{Writer, WriterKind};
use crate::prepare::{Category, GlyphId};

const KERN: Tag = Tag::new(b"kern");
const DIST: Tag = Tag::new(b"dist");

/// A feature, a script tag, and the buckets that they use.
type Use = (Tag, Tag, Vec<usize>);

pub(super) fn write(generator: &mut Generator<'_>, writer: &Writer<'_>) -> Result<()> {
    let job = generator.job;
    if job.whole_masters().all(|(_, master)| master.font.kerning.is_empty()) {
        return Ok(());
    }
    if writer.covers("kern") && !writer.writes(KERN) {
        let message = "kern is written by hand, so the kerning pairs are not used for it";
        let warning = Diagnostic::warning("kerning-ignored", message)
            .help("put '# Automatic Code' in the feature to have both");
        job.warnings.push(job.in_file(warning, "features.fea"));
    }
    let known = known_scripts(generator);
    let wanted = |feature: Tag| {
        writer.writes(feature) && (feature == KERN || known.iter().any(|s| s.uses_dist()))
    };
    if !wanted(KERN) && !wanted(DIST) {
        return Ok(());
    }
    let (by_script, ignore_marks) =
        (writer.kind == WriterKind::Kern, writer.flag("ignoreMarks", true));
    let traits = Traits::new(generator, &known, by_script, ignore_marks);
    let (parts, buckets) = split::split(&pairs::read(generator, writer.quantum())?, &traits);
    for part in parts.iter().filter(|part| part.loses_pairs) {
        let message = "its kerning group has both right-to-left letters and digits, so pairs of that group are left out";
        let warning = Diagnostic::warning("mixed-kerning-group", message);
        let help = "put the digits in a group of their own";
        job.warnings.push(warning.glyph(generator.glyphs.name(part.glyphs[0]).clone()).help(help));
    }
    let mut uses = uses(&buckets, (!by_script).then_some(&known));
    uses.retain(|(feature, _, buckets)| writer.writes(*feature) && !buckets.is_empty());

    let marker = uses.iter().filter_map(|(feature, ..)| writer.marker(*feature)).min();
    let spacing_marks = spacing_marks(generator);
    let mut lookup_of = BTreeMap::new();
    for index in
        uses.iter().flat_map(|(_, _, buckets)| buckets.iter().copied()).collect::<BTreeSet<_>>()
    {
        let mut lookup = pack(generator, &parts, &buckets[index])?;
        if ignore_marks && !buckets[index].has_marks {
            // Marks that take up room must not be skipped, or their neighbours would be kerned.
            match &spacing_marks[..] {
                [] => lookup.flags = LookupFlag::IGNORE_MARKS,
                marks => lookup.mark_filter = Some(marks.to_vec()),
            }
        }
        lookup_of.insert(index, generator.push(marker, lookup));
    }
    for (feature, script, buckets) in uses {
        generator.use_in_script(
            feature,
            script,
            &buckets.iter().map(|b| lookup_of[b]).collect::<Vec<_>>(),
        );
    }
    Ok(())
}

/// The scripts that the font declares, or has a character for that no other script uses.
fn known_scripts(generator: &Generator<'_>) -> BTreeSet<Script> {
    let sole = |&character: &char| <[Script; 1]>::try_from(Script::all_of(character)).ok();
    generator
        .glyphs
        .cmap
        .keys()
        .filter_map(sole)
        .flatten()
        .chain(generator.declared_scripts())
        .collect()
}

fn spacing_marks(generator: &Generator<'_>) -> Vec<GlyphId> {
    let marks =
        generator.glyphs.iter().filter(|(id, _)| generator.is(*id, Category::Mark) == Some(true));
    let spacing = marks.filter(|(_, drawings)| {
        drawings.0.iter().all(|d| d.glyph.width != 0.0 || generator.job.masters[d.master].is_layer)
    });
    spacing.map(|(id, _)| id).collect()
}

/// Which buckets each script gets. `by_direction` has the scripts to serve, if the buckets stand
/// for directions.
fn uses(buckets: &[Bucket], by_direction: Option<&BTreeSet<Script>>) -> Vec<Use> {
    let with = |wanted: &dyn Fn(Script) -> bool| -> Vec<usize> {
        (0..buckets.len())
            .filter(|&index| buckets[index].scripts.iter().any(|&s| wanted(s)))
            .collect()
    };
    let shared = with(&|script| script.is_shared());
    // Text of no known script still gets kerned, in one direction only.
    let fallback = [Direction::LeftToRight, Direction::RightToLeft]
        .map(|direction| with(&|script| script.direction() == direction && !script.uses_dist()));
    let fallback = fallback.into_iter().find(|buckets| !buckets.is_empty()).unwrap_or_default();
    let mut uses = vec![(KERN, DEFAULT_SCRIPT, [&shared[..], &fallback].concat())];
    let kerned: BTreeSet<_> =
        buckets.iter().flat_map(|bucket| bucket.scripts.iter().copied()).collect();
    for &script in by_direction.unwrap_or(&kerned).iter().filter(|script| !script.is_shared()) {
        let key =
            if by_direction.is_some() { direction_stand_in(script.direction()) } else { script };
        let own = [&shared[..], &with(&|other| other == key)].concat();
        let feature = if script.uses_dist() { DIST } else { KERN };
        uses.extend(script.tags().map(|tag| (feature, tag, own.clone())));
    }
    uses
}

fn pack(generator: &mut Generator<'_>, parts: &[Part], bucket: &Bucket) -> Result<PackedLookup> {
    let mut exceptions = Vec::<(GlyphPair, [bool; 2])>::new();
    let mut rows = Map::<usize, ClassRow<'_>>::default();
    for &([first, second], kern) in &bucket.pairs {
        let (a, b) = (&parts[first], &parts[second]);
        if a.is_class && b.is_class {
            let row = rows
                .entry(first)
                .or_insert_with(|| ClassRow { glyphs: &a.glyphs, kerns: Vec::new() });
            row.kerns.push((second, kern));
        } else {
            let pairs = a.glyphs.iter().flat_map(|&x| b.glyphs.iter().map(move |&y| (x, y, kern)));
            exceptions.extend(pairs.map(|pair| (pair, [a.is_class, b.is_class])));
        }
    }
    // Of the exceptions for two glyphs, the one that names the first glyph itself wins.
    exceptions
        .sort_unstable_by_key(|&((first, second, _), generality)| (first, second, generality));
    exceptions.dedup_by_key(|((first, second, _), _)| (*first, *second));
    let exceptions: Vec<_> = exceptions.into_iter().map(|(pair, _)| pair).collect();
    let mut rows: Vec<_> = rows.into_values().collect();
    rows.sort_by_key(|row| (std::cmp::Reverse(row.glyphs.len()), row.glyphs[0]));
    let classes: Vec<_> = parts.iter().map(|part| part.glyphs.as_slice()).collect();
    pack_kerning(&mut generator.out.packer, &exceptions, &rows, &classes).map(PackedLookup::plain)
}
