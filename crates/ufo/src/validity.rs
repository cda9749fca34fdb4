//! What the UFO specification forbids and punchcut's own reader puts up with.
//!
//! Other tools refuse such files, so a save never adds one of these faults. One that a file has
//! already does not stand in the way of an edit.

use std::borrow::Cow;

use punchcut_model::info_schema;
use punchcut_model::keys::{GLYPH_ORDER, KERN1_PREFIX, KERN2_PREFIX, MARK_COLOR};
use punchcut_model::{Contour, Dict, Glyph, Groups, Guideline, Map, Name, PointKind, Set, Value};

/// The problems in `now` that are not in `before`, which is worked out only if there are any.
pub(crate) fn added(mut now: Vec<String>, before: impl FnOnce() -> Vec<String>) -> Vec<String> {
    if !now.is_empty() {
        let before: Set<_> = before().into_iter().collect();
        now.retain(|problem| !before.contains(problem));
    }
    now
}

/// [Colours](https://unifiedfontobject.org/versions/ufo3/conventions/#colors)
pub(crate) fn colour(owner: &str, colour: Option<&str>) -> Option<String> {
    let text = colour?;
    let is_channel = |part: &str| part.trim().parse().is_ok_and(|n: f64| (0.0..=1.0).contains(&n));
    let is_valid = text.split(',').count() == 4 && text.split(',').all(is_channel);
    let rule = "four numbers from 0 to 1, such as '1,0,0,1'";
    (!is_valid).then(|| format!("the colour of {owner} is '{text}', and must be {rule}"))
}

/// [Identifiers](https://unifiedfontobject.org/versions/ufo3/conventions/#identifiers)
fn identifier(text: &str) -> Option<String> {
    let is_valid =
        (1..=100).contains(&text.len()) && text.bytes().all(|byte| (0x20..=0x7e).contains(&byte));
    (!is_valid).then(|| format!("the identifier {text:?} must be 1 to 100 ASCII characters"))
}

fn identifiers(glyph: &Glyph) -> Vec<&Name> {
    let mut all = Vec::new();
    for contour in &glyph.contours {
        all.extend(&contour.identifier);
        all.extend(contour.points.iter().filter_map(|point| point.identifier()));
    }
    all.extend(glyph.components.iter().flat_map(|part| &part.identifier));
    all.extend(glyph.anchors.iter().flat_map(|part| &part.identifier));
    all.extend(glyph.guidelines.iter().flat_map(|part| &part.identifier));
    all
}

pub(crate) fn repeats_identifier(glyph: &Glyph) -> bool {
    let mut seen = Set::default();
    !identifiers(glyph).into_iter().all(|identifier| seen.insert(identifier))
}

/// `glyph` with each identifier only on the first part that has it. Copying a part repeats one.
pub(crate) fn with_distinct_identifiers(glyph: &Glyph) -> Glyph {
    let mut glyph = glyph.clone();
    let mut seen = Set::default();
    let mut is_first = |identifier: &Name| seen.insert(identifier.clone());
    for contour in &mut glyph.contours {
        contour.identifier.take_if(|identifier| !is_first(identifier));
        for point in &mut contour.points {
            point.set_identifier(point.identifier().cloned().filter(&mut is_first));
        }
    }
    let others = (glyph.components.iter_mut().map(|part| &mut part.identifier))
        .chain(glyph.anchors.iter_mut().map(|part| &mut part.identifier))
        .chain(glyph.guidelines.iter_mut().map(|part| &mut part.identifier));
    for identifier in others {
        identifier.take_if(|identifier| !is_first(identifier));
    }
    glyph
}

/// `glyph` with its guidelines spelled as GLIF wants them: with only `x`, with only `y`, or with
/// both and an angle from 0 to 360.
pub(crate) fn with_plain_guidelines(mut glyph: Cow<'_, Glyph>) -> Cow<'_, Glyph> {
    for index in 0..glyph.guidelines.len() {
        let Guideline { x, y, angle, .. } = glyph.guidelines[index];
        let is_plain = match angle {
            None => x.is_some() != y.is_some(),
            Some(angle) => x.is_some() && y.is_some() && (0.0..=360.0).contains(&angle),
        };
        if !is_plain {
            let line = &mut glyph.to_mut().guidelines[index];
            (line.x, line.y) = (x.or(Some(0.0)), y.or(Some(0.0)));
            line.angle = Some(angle.unwrap_or(0.0).rem_euclid(360.0));
        }
    }
    glyph
}

/// [Point types](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/#point-types)
fn contour(contour: &Contour) -> Option<String> {
    let mut run = contour.points.iter().rev().take_while(|point| !point.is_on_curve()).count();
    if run > 0 && contour.is_open() {
        return Some("an open contour ends in an off-curve point".into());
    }
    for point in &contour.points {
        if point.kind == PointKind::Curve && run > 2 {
            return Some("a curve has more than two off-curve points".into());
        }
        run = if point.is_on_curve() { 0 } else { run + 1 };
    }
    None
}

pub(crate) fn glyph(glyph: &Glyph) -> Vec<String> {
    let mut problems = Vec::new();
    problems.extend(identifiers(glyph).into_iter().filter_map(|text| identifier(text)));
    problems.extend(glyph.contours.iter().filter_map(contour));
    problems.extend(glyph.anchors.iter().filter_map(|a| colour("an anchor", a.color.as_deref())));
    for line in &glyph.guidelines {
        problems.extend(colour("a guideline", line.color.as_deref()));
    }
    if let Some(image) = &glyph.image {
        problems.extend(colour("the image", image.color.as_deref()));
        problems.extend(image.file_name.is_empty().then(|| "the image needs a file name".into()));
    }
    if let Some(code) = glyph.unicodes.iter().find(|&&code| code > u32::from(char::MAX)) {
        problems.push(format!("{code:X} is beyond the last code point of Unicode"));
    }
    problems.extend(colour("the glyph's mark", glyph.lib.get(MARK_COLOR).and_then(Value::as_str)));
    problems
}

pub(crate) fn info_entry(key: &str, value: &Value) -> Option<String> {
    let problem = info_schema::problem(key, value);
    if problem.is_some() || key != "guidelines" {
        return problem;
    }
    let mut seen = Set::default();
    value.items().iter().find_map(|line| {
        let angle = line.get("angle").and_then(Value::as_number).unwrap_or(0.0);
        if !(0.0..=360.0).contains(&angle) {
            return Some("the angle of a guideline must lie from 0 to 360".into());
        }
        let text = line.get("identifier")?.as_str()?;
        let repeat = || format!("two guidelines have the identifier {text:?}");
        identifier(text).or_else(|| (!seen.insert(text)).then(repeat))
    })
}

/// [Groups](https://unifiedfontobject.org/versions/ufo3/groups.plist/)
pub(crate) fn groups(groups: &Groups) -> Vec<String> {
    let mut problems = Vec::new();
    let mut owners = Map::<(&str, &Name), &Name>::default();
    for (group, members) in groups {
        if ["", KERN1_PREFIX, KERN2_PREFIX].contains(&group.as_str()) {
            problems.push(format!("the group '{group}' needs a name"));
        }
        let sides = [KERN1_PREFIX, KERN2_PREFIX];
        let Some(side) = sides.into_iter().find(|side| group.starts_with(side)) else { continue };
        for member in members {
            if let Some(other) =
                owners.insert((side, member), group).filter(|other| *other != group)
            {
                problems.push(format!("the kerning groups '{other}' and '{group}' share a glyph"));
            }
        }
    }
    problems
}

pub(crate) fn lib(lib: &Dict) -> Vec<String> {
    let is_names =
        |order: &Value| order.as_array().is_some_and(|all| order.strings().count() == all.len());
    let is_wrong = lib.get(GLYPH_ORDER).is_some_and(|order| !is_names(order));
    Vec::from_iter(is_wrong.then(|| format!("{GLYPH_ORDER} must be a list of glyph names")))
}

pub(crate) fn image(name: &str, bytes: &[u8]) -> Option<String> {
    (!bytes.starts_with(b"\x89PNG\r\n\x1a\n")).then(|| format!("the image '{name}' is not a PNG"))
}
