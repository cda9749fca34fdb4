//! Alternate (bracket) layers become glyphs of their own, with rules that swap them in.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX};
use punchcut_model::{Axis, AxisRange, Condition, Design, Designspace, Font, Map, Name, Rule};
use punchcut_variation::{Bounds, overlay};

use super::working_glyph::{Drawing, WorkingGlyph, WorkingGlyphs};
use crate::document::Document;
use crate::keys;

fn ranges<'a>(drawing: &'a Drawing<'_>) -> Option<&'a Vec<AxisRange>> {
    drawing.layer.role.alternate.as_ref()
}

fn ranges_in<'a>(
    working: &'a WorkingGlyph<'_>,
    master: usize,
) -> impl Iterator<Item = &'a Vec<AxisRange>> {
    working.drawings.iter().filter(move |drawing| drawing.layer.master == master).filter_map(ranges)
}

/// Gives a composite the alternate layers that its components have, so that it changes with them.
pub fn spread_to_composites(working_glyphs: &mut WorkingGlyphs<'_>) {
    if !working_glyphs.all.iter().flat_map(|working| &working.drawings).any(|d| ranges(d).is_some())
    {
        return;
    }
    // One level of nesting at a time, since that order numbers the alternates in fontmake.
    loop {
        let composites = working_glyphs.composites.iter().flatten();
        let added: Vec<_> = composites
            .map(|&index| (index, missing_layers(working_glyphs, &working_glyphs.all[index])))
            .collect();
        if added.iter().all(|(_, layers)| layers.is_empty()) {
            return;
        }
        added
            .into_iter()
            .for_each(|(index, layers)| working_glyphs.all[index].drawings.extend(layers));
    }
}

/// Copies of the masters of `working`, for the ranges that only its components have.
fn missing_layers<'a>(
    working_glyphs: &WorkingGlyphs<'a>,
    working: &WorkingGlyph<'a>,
) -> Vec<Drawing<'a>> {
    let mut added = Vec::new();
    for drawing in working.drawings.iter().filter(|drawing| drawing.layer.is_master) {
        let master = drawing.layer.master;
        let bases =
            drawing.glyph.components.iter().filter_map(|part| working_glyphs.get(&part.base));
        let mut needed: Vec<_> = bases.flat_map(|base| ranges_in(base, master)).collect();
        needed.retain(|&wanted| ranges_in(working, master).all(|own| own != wanted));
        needed.sort_by(|a, b| ends(a).partial_cmp(ends(b)).unwrap_or(Ordering::Equal));
        needed.dedup();
        added.extend(needed.into_iter().map(|ranges| {
            let mut copy = drawing.clone();
            let layer = copy.layer.to_mut();
            (layer.id, layer.is_master) = (Name::default(), false);
            layer.role.alternate = Some(ranges.clone());
            copy
        }));
    }
    added
}

fn ends(ranges: &[AxisRange]) -> impl Iterator<Item = [f64; 2]> {
    let end = |end: Option<Design>, open: f64| end.map_or(open, |end| end.0);
    ranges.iter().map(move |r| [end(r.minimum, f64::NEG_INFINITY), end(r.maximum, f64::INFINITY)])
}

/// The axes on which `ranges` leave something out.
fn bounds(ranges: &[AxisRange], axes: &[Axis]) -> Bounds {
    let limited = |(index, (axis, range)): (usize, (&Axis, &AxisRange))| {
        let [first, _, last] = axis.design_range().map(|end| end.0);
        let whole = [first.min(last), first.max(last)];
        let own =
            [range.minimum.map_or(whole[0], |v| v.0), range.maximum.map_or(whole[1], |v| v.0)];
        (own != whole).then_some((index, own))
    };
    axes.iter().zip(ranges).enumerate().filter_map(limited).collect()
}

fn suffix(number: usize) -> String {
    format!("{}varAlt{:02}", keys::BRACKET, number + 1)
}

/// Moves alternate layers to new glyphs at the end of `working_glyphs`, and adds the rules for them.
pub fn separate(
    document: &Document,
    working_glyphs: &mut WorkingGlyphs<'_>,
    designspace: &mut Designspace,
) {
    let axes = &designspace.axes;
    let mut regions = Map::<Name, Vec<Bounds>>::default();
    let mut rules = Vec::new();
    for working in &working_glyphs.all {
        for bounds in
            working.drawings.iter().filter_map(|drawing| Some(bounds(ranges(drawing)?, axes)))
        {
            let known = regions.entry(working.name.clone()).or_default();
            let number = known.iter().position(|other| *other == bounds).unwrap_or(known.len());
            known.extend((number == known.len()).then(|| bounds.clone()));
            let swap =
                (working.name.clone(), Name::from([&working.name, &*suffix(number)].concat()));
            rules.extend(working.entry.exports.then(|| (vec![bounds], BTreeMap::from([swap]))));
        }
    }
    for (name, areas) in &regions {
        let Some(index) = working_glyphs.index(name) else { continue };
        for (number, area) in areas.iter().enumerate() {
            let mut alternate = take_alternate(&mut working_glyphs.all[index], number, |r| {
                bounds(r, axes) == *area
            });
            for component in alternate.drawings.iter_mut().flat_map(|d| &mut d.glyph.components) {
                let same_area = |areas: &Vec<Bounds>| areas.iter().position(|other| other == area);
                if let Some(number) = regions.get(&component.base).and_then(same_area) {
                    component.base = [&component.base, &*suffix(number)].into_iter().collect();
                }
            }
            working_glyphs.all.push(alternate);
        }
    }
    designspace.rules =
        overlay(rules).into_iter().map(|(bounds, swaps)| rule(&bounds, swaps, axes)).collect();
    let feature = document.font().parameter_text("Feature for Feature Variations");
    match feature.as_deref().filter(|_| !regions.is_empty()) {
        None | Some("rvrn") => {}
        Some("rclt") => designspace.rules_last = true,
        Some(tag) => drop(designspace.lib.insert(keys::RULE_FEATURE.into(), tag.into())),
    }
}

/// A master with no layer for the alternate lends it its own drawing.
fn take_alternate<'a>(
    working: &mut WorkingGlyph<'a>,
    number: usize,
    fits: impl Fn(&[AxisRange]) -> bool,
) -> WorkingGlyph<'a> {
    let own = working.drawings.extract_if(.., |drawing| ranges(drawing).is_some_and(|r| fits(r)));
    let mut drawings: Vec<_> = own.collect();
    for drawing in &mut drawings {
        let layer = drawing.layer.to_mut();
        layer.role.alternate = None;
        layer.is_master = layer.role.intermediate.is_none();
    }
    let mut alternate = working.derive(&suffix(number), drawings);
    for master in working.drawings.iter().filter(|drawing| drawing.layer.is_master) {
        if alternate.master(master.layer.master).is_none() {
            alternate.drawings.push(master.clone());
        }
    }
    alternate
}

fn rule(bounds: &Bounds, swaps: Vec<BTreeMap<Name, Name>>, axes: &[Axis]) -> Rule {
    let condition = |(&axis, &[low, high]): (&usize, &[f64; 2])| Condition {
        axis: axes[axis].name.clone(),
        minimum: Some(Design(low)),
        maximum: Some(Design(high)),
    };
    let describe =
        |(&axis, [low, high]): (&usize, &[f64; 2])| format!(".{}_{low}_{high}", axes[axis].name);
    let mut rule = Rule::default();
    rule.name = Some(format!("BRACKET{}", bounds.iter().map(describe).collect::<String>()));
    rule.condition_sets = vec![bounds.iter().map(condition).collect()];
    rule.substitutions =
        swaps.into_iter().flatten().collect::<BTreeMap<_, _>>().into_iter().collect();
    rule
}

/// Kerns each alternate like its base. `alternates` has their names by the name of the base.
pub fn copy_kerning(font: &mut Font, alternates: &Map<Name, Vec<Name>>) {
    if alternates.is_empty() {
        return;
    }
    let of = |name: &Name| alternates.get(name).into_iter().flatten();
    let is_kerning = |name: &str| name.starts_with(KERN1_PREFIX) || name.starts_with(KERN2_PREFIX);
    for (_, members) in font.groups.iter_mut().filter(|(name, _)| is_kerning(name)) {
        let added: Vec<_> = members.iter().flat_map(of).cloned().collect();
        members.extend(added);
    }
    let mut added = Vec::new();
    for ((first, second), &value) in &font.kerning {
        let pairs = [first]
            .into_iter()
            .chain(of(first))
            .flat_map(|a| [second].into_iter().chain(of(second)).map(move |b| (a, b)));
        added.extend(pairs.skip(1).map(|(a, b)| ((a.clone(), b.clone()), value)));
    }
    font.kerning.extend(added);
}
