//! Says in words how two drawings of a glyph differ. Identifiers are no difference.

use punchcut_glyphs::{RESTORED, glyph_settings, layer_settings, unmodelled};
use punchcut_model::keys::MARK_COLOR;
use punchcut_model::{
    Anchor, Component, Contour, Dict, Family, Glyph, GlyphExtras, GlyphProperties, Guideline,
    Point, counted, for_display,
};

use super::entries::changed_keys;
use crate::settings::change;

fn place(x: f64, y: f64) -> String {
    format!("({}, {})", for_display(x), for_display(y))
}

fn extras(glyph: &Glyph) -> GlyphExtras {
    glyph.extras.as_deref().cloned().unwrap_or_default()
}

/// What belongs to the glyph as a whole.
pub(super) fn of_glyph(old: &Glyph, new: &Glyph) -> Vec<String> {
    let codes = |glyph: &Glyph| match &glyph.unicodes[..] {
        [] => "none".to_owned(),
        codes => codes.iter().map(|code| format!("U+{code:04X}")).collect::<Vec<_>>().join(" "),
    };
    let note = |glyph: &Glyph| {
        glyph.note.iter().flat_map(|n| n.split_whitespace()).map(String::from).collect::<Vec<_>>()
    };
    let mut details: Vec<_> = [
        (old.unicodes != new.unicodes)
            .then(|| format!("code points {} → {}", codes(old), codes(new))),
        (note(old) != note(new)).then(|| "note changed".into()),
        (old.lib.get(MARK_COLOR) != new.lib.get(MARK_COLOR)).then(|| "colour label changed".into()),
    ]
    .into_iter()
    .flatten()
    .collect();
    if let (Some(was), Some(is)) = (&old.extras, &new.extras) {
        details.extend(properties([&was.properties, &is.properties]));
    }
    details
}

/// What changed among the settings that only a Glyphs source has for a glyph.
pub(super) fn of_glyph_settings(old: (&Family, &Glyph), new: (&Family, &Glyph)) -> Vec<String> {
    match glyph_settings(old.0, old.1).zip(glyph_settings(new.0, new.1)) {
        Some((was, is)) => settings(&was, &is).collect(),
        None => Vec::new(),
    }
}

fn properties(both: [&GlyphProperties; 2]) -> impl Iterator<Item = String> {
    let [old, new] = both;
    let others_differ = (&old.tags, &old.smart_axes, &old.user_data)
        != (&new.tags, &new.smart_axes, &new.user_data);
    let changes = [
        change("category", both.map(|all| all.category.as_deref())),
        change("subcategory", both.map(|all| all.sub_category.as_deref())),
        change("script", both.map(|all| all.script.as_deref())),
        change("production name", both.map(|all| all.production_name.as_deref())),
        others_differ.then(|| "properties changed".into()),
    ];
    changes.into_iter().flatten()
}

/// Metrics keys and the other settings of Glyphs, by the keys that its files have for them.
fn settings<'a>(old: &'a Dict, new: &'a Dict) -> impl Iterator<Item = String> {
    changed_keys(old, new).map(move |key| {
        let texts = [old, new].map(|all| all.get(key).and_then(punchcut_glyphs::value::text));
        change(key, texts.each_ref().map(Option::as_deref)).unwrap_or(format!("{key} changed"))
    })
}

pub(super) fn of_layer(
    (old_family, old): (&Family, &Glyph),
    (new_family, new): (&Family, &Glyph),
) -> Vec<String> {
    let mut details = Vec::new();
    for (noun, was, is) in [("width", old.width, new.width), ("height", old.height, new.height)] {
        details.extend(
            (was != is).then(|| format!("{noun} {} → {}", for_display(was), for_display(is))),
        );
    }
    details.extend(contours(&old.contours, &new.contours));
    details.extend(components(&old.components, &new.components));
    details.extend(anchors(&old.anchors, &new.anchors));
    let lines = |glyph: &Glyph| {
        let line =
            |line: &Guideline| (line.x, line.y, line.angle, line.name.clone(), line.color.clone());
        glyph.guidelines.iter().map(line).collect::<Vec<_>>()
    };
    let special = |glyph| {
        let GlyphExtras { role, attachments, vertical_origin, .. } = extras(glyph);
        (role, attachments, vertical_origin)
    };
    let flags = [
        (lines(old) != lines(new), "guidelines"),
        (old.image != new.image, "image"),
        (
            old.extras.is_some() && new.extras.is_some() && special(old) != special(new),
            "layer settings or corners",
        ),
    ];
    details.extend(
        flags.iter().filter(|(differs, _)| *differs).map(|(_, what)| format!("{what} changed")),
    );
    let keys = changed_keys(&old.lib, &new.lib).filter(|&key| key != MARK_COLOR && key != RESTORED);
    details.extend(keys.map(|key| format!("lib entry {key} changed")));
    if let Some((was, is)) = layer_settings(old_family, old).zip(layer_settings(new_family, new)) {
        details.extend(settings(&was, &is));
    }
    if let Some(((format, was), (new_format, is))) =
        unmodelled(old_family, old).zip(unmodelled(new_family, new))
        && format == new_format
    {
        details.extend(changed_keys(&was, &is).map(|key| format!("{key} changed")));
    }
    details
}

fn contours(old: &[Contour], new: &[Contour]) -> Option<String> {
    fn points(contours: &[Contour]) -> impl Iterator<Item = &Point> {
        contours.iter().flat_map(|contour| &contour.points)
    }
    let kinds = |all: &[Contour]| {
        all.iter().map(|c| c.points.iter().map(|p| p.kind).collect()).collect::<Vec<Vec<_>>>()
    };
    if kinds(old) != kinds(new) {
        let size = |all| {
            format!(
                "{} with {}",
                counted(<[_]>::len(all), "contour"),
                counted(points(all).count(), "point")
            )
        };
        return Some(format!("outline redrawn: {} → {}", size(old), size(new)));
    }
    let pairs = || points(old).zip(points(new));
    match pairs().filter(|(a, b)| a.position() != b.position()).count() {
        0 => pairs()
            .any(|(a, b)| (a.smooth, a.name()) != (b.smooth, b.name()))
            .then(|| "point names or smoothness changed".into()),
        moved => Some(format!("{} moved", counted(moved, "point"))),
    }
}

fn components(old: &[Component], new: &[Component]) -> Vec<String> {
    let bases = |all: &[Component]| match all {
        [] => "none".to_owned(),
        _ => all.iter().map(|part| part.base.as_str()).collect::<Vec<_>>().join(" + "),
    };
    if bases(old) != bases(new) {
        return vec![format!("components {} → {}", bases(old), bases(new))];
    }
    let change = |(a, b): (&Component, &Component)| {
        let ([linear @ .., x0, y0], [new_linear @ .., x1, y1]) =
            (a.transform.as_coeffs(), b.transform.as_coeffs());
        if linear.iter().zip(new_linear).any(|(was, is)| (was - is).abs() > 1e-9) {
            Some(format!("component {} transformed", a.base))
        } else if (x0, y0) != (x1, y1) {
            Some(format!("component {} moved {} → {}", a.base, place(x0, y0), place(x1, y1)))
        } else {
            (a.extras != b.extras).then(|| format!("component {} has other settings", a.base))
        }
    };
    old.iter().zip(new).filter_map(change).collect()
}

fn anchors(old: &[Anchor], new: &[Anchor]) -> Vec<String> {
    let (mut left, mut details) = (Vec::from_iter(old), Vec::new());
    for Anchor { name, x, y, color, .. } in new {
        details.extend(
            match left.iter().position(|was| was.name == *name).map(|at| left.remove(at)) {
                None => Some(format!("anchor {name} added at {}", place(*x, *y))),
                Some(was) if (was.x, was.y) != (*x, *y) => {
                    Some(format!("anchor {name} moved {} → {}", place(was.x, was.y), place(*x, *y)))
                }
                Some(was) => (was.color != *color).then(|| format!("anchor {name} recoloured")),
            },
        );
    }
    details
        .into_iter()
        .chain(left.iter().map(|was| format!("anchor {} removed", was.name)))
        .collect()
}
