use std::path::Path;
use std::sync::Arc;

use kurbo::Affine;
use punchcut_model::{
    Axis, Component, Condition, DesignLocation, Diagnostic, Glyph, GlyphMaster, InstanceGlyph,
    Position, Rule, Source, User,
};

use super::*;
use crate::arithmetic::tests::triangle;

fn at(weight: f64) -> Position {
    DesignLocation::from_iter([("Weight".into(), Design(weight))]).into()
}

/// Masters at weights 100, 500 and 900, in which `a` is 100, 300 and 900 wide and `b` ten times that.
fn family() -> Family {
    let mut family = Family::default();
    family.designspace.axes.push(Axis::new("Weight", "wght", [100.0, 100.0, 900.0].map(User)));
    for (name, weight, size) in
        [("light", 100.0, 100.0), ("medium", 500.0, 300.0), ("black", 900.0, 900.0)]
    {
        let mut font = Font::default();
        let mut a = triangle("a", size);
        a.unicodes.push(0x61);
        let mut accented = Glyph::new("accented");
        accented.components.push(Component::new("a", Affine::IDENTITY));
        for glyph in [a, triangle("b", size * 10.0), triangle("c", 7.0), accented] {
            font.default_layer_mut().insert(glyph);
        }
        font.groups.insert("public.kern1.a".into(), vec!["a".into()]);
        font.kerning.insert(("public.kern1.a".into(), "c".into()), -size);
        font.info.set("xHeight", size);
        font.info.set("openTypeHheaAscender", size + 1.0);
        font.info.set("postscriptFontName", name);
        family.fonts.insert(name.into(), Arc::new(font));
        family.designspace.sources.push(Source::new(name, at(weight)));
        family.designspace.sources.last_mut().unwrap().name = Some(name.into());
    }
    family
}

fn master<'a>(family: &'a mut Family, name: &str) -> &'a mut Font {
    Arc::make_mut(&mut family.fonts[name])
}

fn instance(weight: f64) -> Instance {
    let mut instance = Instance::default();
    instance.position = at(weight);
    instance
}

fn make(family: &Family, instance: Instance) -> Result<Font> {
    let read_include = &|path: &Path| match path.to_str() {
        Some("plain.fea") => Ok("sub a by b;".to_owned()),
        Some("varied.fea") => Ok("pos a (wght=100:0 wght=900:80);".to_owned()),
        Some("loop.fea") => Ok("include(loop.fea);".to_owned()),
        _ => Err(Diagnostic::error("no such file").into()),
    };
    let options =
        InstanceOptions { allow_incompatible: false, includes: Includes::Keep, read_include };
    Instancer::new(family, &[instance], options, &Diagnostics::new())?.font(0)
}

fn glyph<'a>(font: &'a Font, name: &str) -> &'a Glyph {
    font.default_layer().glyph(name).unwrap().unwrap()
}

fn rule(minimum: f64, from: &str, to: &str) -> Rule {
    let mut rule = Rule::default();
    rule.condition_sets.push(vec![Condition {
        axis: "Weight".into(),
        minimum: Some(Design(minimum)),
        maximum: None,
    }]);
    rule.substitutions.push((from.into(), to.into()));
    rule
}

#[test]
fn glyphs_kerning_and_info_interpolate_and_extrapolate() {
    for (weight, size) in [(300.0, 200.0), (701.0, 601.5), (1100.0, 1200.0), (0.0, 50.0)] {
        let font = make(&family(), instance(weight)).unwrap();
        let found =
            [glyph(&font, "a").width, -font.kerning[0], font.info.number("xHeight").unwrap()];
        assert!(found.iter().all(|value| (value - size).abs() < 1e-9), "{found:?} at {weight}");
        assert_eq!(font.info.number("openTypeOS2WeightClass"), Some(weight.clamp(1.0, 1000.0)));
        assert!(matches!(font.info.get("openTypeHheaAscender"), Some(Value::Integer(_))));
        assert_eq!(font.info.get("postscriptFontName"), None);
    }
}

#[test]
fn an_anisotropic_instance_takes_heights_from_its_second_location() {
    let mut tall = instance(100.0);
    tall.position.design_y = at(900.0).design;
    let font = make(&family(), tall).unwrap();
    assert_eq!((glyph(&font, "a").width, glyph(&font, "a").anchors[0].y), (100.0, 900.0));
    assert_eq!((font.kerning[0], font.info.number("xHeight")), (-100.0, Some(900.0)));
}

#[test]
fn muted_and_undrawn_glyphs_and_muted_kerning_skip_their_master() {
    let mut family = family();
    family.designspace.sources[1].muted_glyphs.push("a".into());
    family.designspace.sources[1].mute_kerning = true;
    master(&mut family, "medium").default_layer_mut().insert(Glyph::new("b"));
    let font = make(&family, instance(500.0)).unwrap();
    assert_eq!(
        [glyph(&font, "a").width, glyph(&font, "b").width, font.kerning[0]],
        [500.0, 5000.0, -500.0]
    );
}

#[test]
fn an_exception_in_one_master_meets_the_group_value_of_the_other() {
    let mut family = family();
    master(&mut family, "light").kerning.insert(("a".into(), "c".into()), 0.0);
    let font = make(&family, instance(300.0)).unwrap();
    assert_eq!(font.kerning[&("a".into(), "c".into())], -150.0);
}

#[test]
fn a_glyph_may_have_masters_of_its_own() {
    let (mut instance, mut own) = (instance(700.0), InstanceGlyph::default());
    for (source, name) in [("medium", "b"), ("black", "a")] {
        let mut master = GlyphMaster::default();
        (master.source, master.glyph) = (Some(source.into()), Some(name.into()));
        own.masters.push(master);
    }
    instance.glyphs.insert("a".into(), own);
    let font = make(&family(), instance).unwrap();
    assert_eq!((glyph(&font, "a").width, &glyph(&font, "a").unicodes[..]), (1950.0, &[0x61][..]));
}

#[test]
fn a_rule_swaps_drawings_and_what_refers_to_them() {
    let mut family = family();
    family.designspace.rules.push(rule(500.0, "a", "b"));
    assert_eq!(glyph(&make(&family, instance(100.0)).unwrap(), "a").width, 100.0);
    let font = make(&family, instance(500.0)).unwrap();
    assert_eq!([glyph(&font, "a").width, glyph(&font, "b").width], [3000.0, 300.0]);
    assert_eq!(glyph(&font, "a").unicodes, [0x61]);
    assert_eq!(glyph(&font, "accented").components[0].base, "b");
    assert_eq!(font.groups[0], ["b"]);
}

#[test]
fn overlapping_rules_pick_the_winner_of_the_variable_font() {
    let widths = |rules: [Rule; 2]| {
        let mut family = family();
        family.designspace.rules = rules.into();
        let font = make(&family, instance(500.0)).unwrap();
        ["a", "b", "c", &glyph(&font, "accented").components[0].base]
            .map(|name| glyph(&font, name).width)
    };
    assert_eq!(widths([rule(300.0, "a", "b"), rule(400.0, "a", "c")]), [3000.0, 300.0, 7.0, 300.0]);
    assert_eq!(widths([rule(300.0, "a", "b"), rule(400.0, "b", "c")]), [7.0, 7.0, 300.0, 300.0]);
}

#[test]
fn masters_that_do_not_match_are_named_only_where_they_take_part() {
    let mut family = family();
    master(&mut family, "black").default_layer_mut().glyph_mut("a").unwrap().unwrap().contours[0]
        .points
        .pop();
    assert!(make(&family, instance(300.0)).is_ok());
    let message = make(&family, instance(700.0)).unwrap_err().to_string();
    assert!(
        message.contains("glyph 'a' in black: it does not match medium: contour 0"),
        "{message}"
    );
}

#[test]
fn names_are_set_linked_and_translated() {
    let mut bold = instance(700.0);
    (bold.style_name, bold.style_map_style_name) = (Some("Heavy".into()), Some("Bold".into()));
    bold.localised_family_name.insert("de".into(), "Probe".into());
    let info = make(&family(), bold).unwrap().info;
    assert_eq!(
        [info.text("styleName"), info.text("styleMapStyleName")],
        [Some("Heavy"), Some("bold")]
    );
    let records = info.get("openTypeNameRecords").unwrap().items().iter();
    assert!(
        records.filter_map(|record| record.get("string")?.as_str()).eq(["Probe", "Probe Heavy"])
    );
}

fn features(code: &str) -> Result<String> {
    let mut family = family();
    master(&mut family, "light").features.text = code.into();
    let text = make(&family, instance(300.0))?.features.text;
    Ok(punchcut_fea::markers::without_markers(&text)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" "))
}

#[test]
fn variable_feature_code_is_resolved() {
    for (code, expected) in [
        (
            "pos a <0 0 (wght=100:-10 wght=1n:-50) 0>; # (wght=1:1)",
            "pos a <0 0 -20 0>; # (wght=1:1)",
        ),
        ("include(plain.fea); include( varied.fea );", "sub a by b; pos a 20 ;"),
        (
            "conditionset lo { wght 100 400; } lo; conditionset hi { wght 500 900; } hi;
             variation rvrn hi { sub a by c; } rvrn; variation rvrn lo { sub a by b; } rvrn;",
            "variation rvrn punchcut.never { sub a by c; } rvrn; variation rvrn NULL { sub a by b; } rvrn;",
        ),
    ] {
        assert_eq!(features(code).unwrap(), expected);
    }
}

#[test]
fn faulty_feature_code_is_reported_with_its_line() {
    for (code, expected) in [
        ("\npos a (wdth=1:1);", "line 2: there is no axis 'wdth'"),
        ("pos a (wght=900:1);", "default location"),
        ("pos a (wght=100:1", "never closed"),
        ("include(loop.fea);", "loop.fea:1: includes nest too deeply"),
    ] {
        let message = features(code).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

fn pair(first: &str, second: &str) -> (punchcut_model::Name, punchcut_model::Name) {
    (first.into(), second.into())
}

#[test]
fn a_master_with_no_kerning_is_interpolated_as_in_a_variable_font() {
    let mut family = family();
    master(&mut family, "medium").kerning.clear();
    assert_eq!(make(&family, instance(500.0)).unwrap().kerning[0], -500.0);
}

#[test]
fn a_glyph_that_changes_group_keeps_the_kerning_of_each_master() {
    let mut family = family();
    master(&mut family, "medium").groups["public.kern1.a"] = vec!["b".into()];
    let kerning = make(&family, instance(300.0)).unwrap().kerning;
    assert_eq!([kerning[&pair("a", "c")], kerning[&pair("b", "c")]], [-50.0, -150.0]);
}

#[test]
fn exceptions_of_different_masters_meet_in_a_pair_of_their_own() {
    let mut family = family();
    for name in ["light", "medium", "black"] {
        master(&mut family, name)
            .groups
            .insert("public.kern2.c".into(), vec!["b".into(), "c".into()]);
    }
    master(&mut family, "light").kerning.insert(pair("a", "public.kern2.c"), -20.0);
    let kerning = make(&family, instance(300.0)).unwrap().kerning;
    assert_eq!([kerning[&pair("a", "public.kern2.c")], kerning[&pair("a", "c")]], [-10.0, -160.0]);
}

#[test]
fn an_instance_goes_through_the_axis_mappings() {
    let (mut family, mut mapping) = (family(), punchcut_model::AxisMapping::default());
    (mapping.input, mapping.output) = (at(900.0).design, at(500.0).design);
    family.designspace.axis_mappings.push(mapping);
    assert_eq!(glyph(&make(&family, instance(500.0)).unwrap(), "a").width, 200.0);
}

#[test]
fn an_alternate_that_a_feature_leads_to_keeps_its_drawing() {
    let mut family = family();
    family.designspace.rules.push(rule(400.0, "a", "b"));
    for name in ["light", "medium", "black"] {
        master(&mut family, name).features.text = "feature ss01 { sub a by b; } ss01;".into();
    }
    let font = make(&family, instance(500.0)).unwrap();
    assert_eq!([glyph(&font, "a").width, glyph(&font, "b").width], [3000.0; 2]);
    let base = &glyph(&font, "accented").components[0].base;
    assert_eq!(glyph(&font, base).width, 300.0);
}

#[test]
fn an_anchor_that_a_master_lacks_is_interpolated_between_the_others() {
    let mut family = family();
    master(&mut family, "medium")
        .default_layer_mut()
        .glyph_mut("a")
        .unwrap()
        .unwrap()
        .anchors
        .clear();
    assert_eq!(glyph(&make(&family, instance(500.0)).unwrap(), "a").anchors[0].y, 500.0);
}
