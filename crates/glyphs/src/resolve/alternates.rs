//! Alternate (bracket) layers become glyphs of their own, with rules that swap them in.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX};
use punchcut_model::{Axis, AxisRange, Condition, Design, Designspace, Font, Map, Name, Rule, Set};
use punchcut_variation::{Bounds, lies_within, overlay};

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

/// Copies of the layers of `working`, for where only its components have alternates, and for where
/// theirs overlap its own. A copy of an alternate keeps its ID, and a copy of a master has none.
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
        needed.sort_by(|a, b| ends(a).partial_cmp(ends(b)).unwrap_or(Ordering::Equal));
        needed.dedup();

        let is_alternate = |own: &&Drawing<'_>| own.layer.master == master && ranges(own).is_some();
        let own = working.drawings.iter().filter(is_alternate);
        let mut layers: Vec<_> = own.filter(|_| !needed.is_empty()).cloned().collect();
        let known = layers.len();
        for wanted in needed {
            // Whatever shows in that range now is copied first, and so is the one that stays.
            let mut originals: Vec<_> = layers.iter().rev().chain([drawing]).cloned().collect();
            originals.retain(|original| original.layer.role.intermediate.is_none());
            originals
                .sort_by_key(|original| original.layer.is_master || original.layer.id.is_empty());
            for mut copy in originals {
                let shared = ranges(&copy).map_or(Some(wanted.clone()), |own| overlap(own, wanted));
                if shared.is_some() && layers.iter().all(|layer| ranges(layer) != shared.as_ref()) {
                    let layer = copy.layer.to_mut();
                    if std::mem::take(&mut layer.is_master) {
                        layer.id = Name::default();
                    }
                    layer.role.alternate = shared;
                    layers.push(copy);
                }
            }
        }
        added.extend(layers.drain(known..));
    }
    added
}

/// Ranges that only touch have no overlap.
fn overlap(a: &[AxisRange], b: &[AxisRange]) -> Option<Vec<AxisRange>> {
    let mut shared = Vec::new();
    for axis in 0..a.len().max(b.len()) {
        let both = [a, b].map(|ranges| ranges.get(axis).copied().unwrap_or_default());
        let minimum =
            both.iter().filter_map(|range| range.minimum).max_by(|a, b| a.0.total_cmp(&b.0));
        let maximum =
            both.iter().filter_map(|range| range.maximum).min_by(|a, b| a.0.total_cmp(&b.0));
        if minimum.zip(maximum).is_some_and(|(low, high)| low.0 >= high.0) {
            return None;
        }
        shared.push(AxisRange { minimum, maximum });
    }
    Some(shared)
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

/// One alternate of a glyph.
struct Alternate {
    name: Name,
    area: Bounds,
    /// The ID of the layer that it is, or is a copy of. Empty for a copy of a master.
    origin: Name,
}

impl Alternate {
    /// Of two alternates that apply, the later is shown, unless it only stands in for the master or
    /// the earlier is a copy of it for a smaller area.
    fn outranks_later(&self, later: &Self) -> bool {
        match self.origin == later.origin {
            true => lies_within(&self.area, &later.area),
            false => later.origin.is_empty(),
        }
    }
}

/// The one that is shown, of those that are `applying`.
fn shown(alternates: &[Alternate], applying: impl Fn(&Alternate) -> bool) -> Option<&Alternate> {
    let candidates = alternates.iter().filter(|alternate| applying(alternate));
    candidates.reduce(|earlier, later| if earlier.outranks_later(later) { earlier } else { later })
}

/// Moves alternate layers to new glyphs at the end of `working_glyphs`, and adds the rules for them.
pub fn separate(
    document: &Document,
    working_glyphs: &mut WorkingGlyphs<'_>,
    designspace: &mut Designspace,
) {
    let axes = &designspace.axes;
    let mut regions = Map::<Name, Vec<Alternate>>::default();
    let mut rules = Vec::new();
    for working in &working_glyphs.all {
        for drawing in &working.drawings {
            let Some(area) = ranges(drawing).map(|ranges| bounds(ranges, axes)) else { continue };
            let known = regions.entry(working.name.clone()).or_default();
            let number = known.iter().position(|other| other.area == area).unwrap_or(known.len());
            let name = Name::from([&working.name, &*suffix(number)].concat());
            if number == known.len() {
                let origin = drawing.layer.id.clone();
                known.push(Alternate { name: name.clone(), area: area.clone(), origin });
            }
            if working.entry.exports {
                rules.push((vec![area], BTreeMap::from([(working.name.clone(), name)])));
            }
        }
    }
    for (name, alternates) in &regions {
        let Some(index) = working_glyphs.index(name) else { continue };
        for (number, Alternate { area, .. }) in alternates.iter().enumerate() {
            let fits = |ranges: &[AxisRange]| bounds(ranges, axes) == *area;
            let mut alternate = take_alternate(&mut working_glyphs.all[index], number, fits);
            for component in alternate.drawings.iter_mut().flat_map(|d| &mut d.glyph.components) {
                let of_base = regions.get(&component.base).map_or(&[][..], Vec::as_slice);
                if let Some(base) = shown(of_base, |base| lies_within(area, &base.area)) {
                    component.base.clone_from(&base.name);
                }
            }
            working_glyphs.all.push(alternate);
        }
    }
    for (bounds, swaps) in overlay(rules) {
        let mut substitutions = BTreeMap::new();
        let applying: Set<&Name> = swaps.iter().flat_map(BTreeMap::values).collect();
        for name in swaps.iter().flat_map(BTreeMap::keys) {
            let applies = |own: &Alternate| applying.contains(&own.name);
            substitutions
                .extend(shown(&regions[name], applies).map(|own| (name.clone(), own.name.clone())));
        }
        designspace.rules.push(rule(&bounds, substitutions, axes));
    }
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

fn rule(bounds: &Bounds, substitutions: BTreeMap<Name, Name>, axes: &[Axis]) -> Rule {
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
    rule.substitutions = substitutions.into_iter().collect();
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
