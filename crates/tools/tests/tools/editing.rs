use std::sync::Arc;

use kurbo::{Affine, Rect};
use punchcut_model::{
    Axis, Component, Contour, Design, DesignLocation, Diagnostics, Dict, Family, Font, Glyph, Name,
    Point, PointKind, Rule, Source, User, Value, keys,
};
use punchcut_outline::{Shape, rotation};
use punchcut_tools::edit::{Edited, Operation, apply};
use punchcut_tools::glyph_set::{Follow, Renames};
use punchcut_tools::identifiers::{identifiers, object_lib, set_object_lib};
use punchcut_tools::{Selection, glyph, layers, quadratic, unicodes};

/// An arch that is `size` wide.
fn arch(name: &str, size: f64) -> Glyph {
    use PointKind::{Curve, Line, OffCurve};
    let points = [
        (0.0, 0.0, Line),
        (size, 0.0, Line),
        (size, size, OffCurve),
        (0.0, size, OffCurve),
        (0.0, 1.0, Curve),
    ];
    let mut glyph = Glyph::new(name);
    glyph.contours.push(Contour::new(points.map(|(x, y, kind)| Point::new(x, y, kind)).into()));
    glyph.contours[0].points[2].set_identifier(Some("handle".into()));
    glyph
}

fn composite(name: &str, base: &str) -> Glyph {
    let mut glyph = Glyph::new(name);
    glyph.components.push(Component::new(base, Affine::translate((10.0, 0.0))));
    glyph
}

fn master(size: f64) -> Font {
    let mut font = Font::default();
    [arch("a", size), arch("a.alt", size), composite("aacute", "a")]
        .into_iter()
        .for_each(|glyph| font.layers[0].insert(glyph));
    font.groups.insert("public.kern1.a".into(), vec!["a".into(), "aacute".into()]);
    font.kerning.insert(("public.kern1.a".into(), "a".into()), -5.0);
    font.lib.insert(keys::GLYPH_ORDER.into(), Value::from_iter(["a", "aacute"]));
    font.features.text = "feature salt { sub a by a.alt; } salt; # a".into();
    font
}

/// Two masters, and between them a layer that only has the composite.
fn family() -> Family {
    let mut family = Family::default();
    let mut light = master(100.0);
    layers::add_layer(&mut light, "middle").unwrap().insert(composite("aacute", "a"));
    family.fonts.extend([
        ("Light.ufo".into(), Arc::new(light)),
        ("Bold.ufo".into(), Arc::new(master(900.0))),
    ]);
    family.designspace.axes.push(Axis::new("w", "wght", [0.0, 0.0, 2.0].map(User)));
    for (file, at) in [("Light.ufo", 0.0), ("Bold.ufo", 2.0), ("Light.ufo", 1.0)] {
        family
            .designspace
            .sources
            .push(Source::new(file, DesignLocation::from_iter([("w".into(), Design(at))])));
    }
    family.designspace.sources[2].layer = Some("middle".into());
    let mut rule = Rule::default();
    rule.substitutions.push(("a".into(), "a.alt".into()));
    family.designspace.rules.push(rule);
    family
}

fn selecting(glyphs: &[&str], masters: &[&str]) -> Selection {
    let mut selection = Selection::default();
    selection.glyphs.extend(glyphs.iter().map(ToString::to_string));
    selection.masters.extend(masters.iter().map(ToString::to_string));
    selection
}

fn edit(
    operation: Operation,
    glyphs: &[&str],
    masters: &[&str],
) -> (Family, Edited, Vec<&'static str>) {
    let (mut family, warnings) = (family(), Diagnostics::new());
    let edited = apply(&mut family, &operation, &selecting(glyphs, masters), &warnings).unwrap();
    (family, edited, warnings.take().iter().map(|warning| warning.code).collect())
}

fn drawing<'a>(family: &'a Family, source: usize, name: &str) -> &'a Glyph {
    family.layer(&family.designspace.sources[source]).unwrap().glyph(name).unwrap().unwrap()
}

fn frame(family: &Family, source: usize, name: &str) -> Rect {
    let layer = family.layer(&family.designspace.sources[source]).unwrap();
    Shape::of_glyph(drawing(family, source, name), layer).unwrap().control_bounds().unwrap()
}

fn renames(pairs: &[(&str, &str)]) -> Renames {
    pairs.iter().map(|&(old, new)| (old.into(), new.into())).collect()
}

#[test]
fn a_composite_is_transformed_once_with_or_without_its_base() {
    for glyphs in [&[][..], &["aacute"]] {
        let (family, ..) =
            edit(Operation::Transform(Affine::translate((5.0, 0.0)) * rotation(90.0)), glyphs, &[]);
        assert_eq!(frame(&family, 0, "aacute"), Rect::new(-95.0, 10.0, 5.0, 110.0));
    }
}

#[test]
fn only_the_selection_changes() {
    let (family, edited, _) =
        edit(Operation::Transform(Affine::translate((1.0, 0.0))), &["*.alt"], &["Bold"]);
    assert_eq!(edited.glyphs, ["a.alt"]);
    assert_eq!(
        [(0, "a.alt"), (1, "a.alt"), (1, "a")].map(|(at, name)| frame(&family, at, name).x0),
        [0.0, 1.0, 0.0]
    );
}

#[test]
fn a_sparse_master_is_decomposed_with_interpolated_bases() {
    for operation in [Operation::Decompose, Operation::Remove(Follow::default())] {
        let (family, ..) = edit(
            operation.clone(),
            &[if operation == Operation::Decompose { "aacute" } else { "a" }],
            &[],
        );
        assert_eq!(frame(&family, 2, "aacute"), Rect::new(10.0, 0.0, 510.0, 500.0));
    }
    assert_eq!(edit(Operation::Decompose, &[], &["Bold"]).2, ["masters-differ"]);
}

#[test]
fn quadratic_masters_match_and_keep_identifiers() {
    let (family, edited, _) = edit(Operation::ToQuadratic { tolerance: 0.001 }, &["a"], &[]);
    let [light, bold] = [0, 1].map(|source| &drawing(&family, source, "a").contours[0].points);
    assert_eq!((light.len(), light[2].identifier()), (bold.len(), Some(&"handle".into())));
    assert_eq!(Vec::from_iter(edited.splines), [(light.len() - 3, 2)]);
    let mut alone = master(100.0);
    let counts = quadratic::fonts_to_quadratic(&mut [&mut alone], 0.001).unwrap();
    assert!(*counts.keys().next().unwrap() < light.len() - 3);
}

#[test]
fn references_follow_a_swap_of_names() {
    let (family, ..) = edit(
        Operation::Rename(renames(&[("a", "a.alt"), ("a.alt", "a")]), Follow::default()),
        &[],
        &[],
    );
    let font = &family.fonts[0];
    assert_eq!(font.features.text, "feature salt { sub a.alt by a; } salt; # a");
    assert_eq!(font.groups[0], ["a.alt", "aacute"]);
    assert_eq!(font.kerning.keys().next().unwrap().1, "a.alt");
    assert_eq!(font.lib[keys::GLYPH_ORDER], Value::from_iter(["a.alt", "aacute"]));
    assert_eq!(drawing(&family, 2, "aacute").components[0].base, "a.alt");
    assert_eq!(family.designspace.rules[0].substitutions, [("a.alt".into(), "a".into())]);

    let mut follow = Follow::default();
    (follow.components, follow.features) = (false, false);
    let (family, ..) = edit(Operation::Rename(renames(&[("a", "b")]), follow), &[], &[]);
    assert_eq!(drawing(&family, 0, "aacute").components[0].base, "a");
    assert_eq!(family.fonts[0].features, master(0.0).features);
}

#[test]
fn a_failed_operation_changes_nothing() {
    let rename = |old, new| Operation::Rename(renames(&[(old, new)]), Follow::default());
    for (operation, glyphs, message) in [
        (rename("a", "aacute"), "a", "already"),
        (rename("b", "c"), "a", "no glyph 'b'"),
        (rename("a", "a b"), "a", "cannot spell"),
        (Operation::Round, "b*", "no glyph matches"),
        (Operation::Transform(Affine::scale(0.0)), "a", "flatten"),
    ] {
        let mut family = family();
        let before = family.fonts[0].clone();
        let error = apply(&mut family, &operation, &selecting(&[glyphs], &[]), &Diagnostics::new())
            .unwrap_err();
        assert!(
            error.to_string().contains(message) && Arc::ptr_eq(&before, &family.fonts[0]),
            "{error}"
        );
    }
}

#[test]
fn removal_and_duplication_keep_the_tables_true() {
    let (family, _, warnings) = edit(Operation::Remove(Follow::default()), &["a"], &[]);
    assert_eq!(family.fonts[1].groups[0], ["aacute"]);
    assert!(
        family.fonts[1].kerning.is_empty() && family.designspace.rules[0].substitutions.is_empty()
    );
    assert_eq!(warnings, ["removed-glyph-in-features"]);
    let (family, ..) =
        edit(Operation::Duplicate(renames(&[("aacute", "b"), ("a", "c")])), &[], &[]);
    assert_eq!(family.fonts[0].lib[keys::GLYPH_ORDER], Value::from_iter(["a", "c", "aacute", "b"]));
    assert_eq!(drawing(&family, 2, "b"), &composite("b", "a"));
}

#[test]
fn names_give_code_points_that_are_free() {
    let mut font = master(1.0);
    ["uni0061", "u1F600", "uniD800"]
        .into_iter()
        .for_each(|name| font.layers[0].insert(Glyph::new(name)));
    unicodes::auto_unicodes(&mut font.layers[0]).unwrap();
    let expected = [(0x61, "a"), (0xe1, "aacute"), (0x1f600, "u1F600")]
        .map(|(code, name)| (code, vec![Name::from(name)]));
    assert_eq!(Vec::from_iter(unicodes::character_map(&font.layers[0]).unwrap()), expected);
    assert_eq!(glyph::component_users(&font.layers[0]).unwrap()["a"], ["aacute"]);
}

#[test]
fn an_appended_glyph_gets_its_own_identifiers_and_keeps_its_libs() {
    let (mut glyph, lib) = (arch("a", 1.0), Dict::from_iter([("k".into(), true.into())]));
    set_object_lib(&mut glyph.lib, "handle", lib.clone());
    let other = glyph.clone();
    glyph::append_glyph(&mut glyph, &other, (5.0, 0.0).into());
    let found = identifiers(&glyph);
    assert!(
        found.len() == 2
            && found.iter().all(|identifier| object_lib(&glyph.lib, identifier) == Some(&lib))
    );
    assert_eq!(glyph.contours[1].points[0].x, 5.0);
}

#[test]
fn the_default_layer_stays_the_default() {
    let mut font = master(1.0);
    layers::duplicate_layer(&mut font, keys::DEFAULT_LAYER, "copy").unwrap();
    assert!(layers::rename_layer(&mut font, "copy", keys::DEFAULT_LAYER).is_err());
    font.default_layer_index = 1;
    assert!(layers::remove_layer(&mut font, "copy").is_err());
    layers::remove_layer(&mut font, keys::DEFAULT_LAYER).unwrap();
    assert_eq!((font.default_layer().name.as_str(), font.default_layer().len()), ("copy", 3));
}
