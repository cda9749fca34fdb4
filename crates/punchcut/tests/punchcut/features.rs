use punchcut::model::{Condition, Design, Font, Rule, Value};

use crate::support::{build, dict, family, fault, font};

const ACUTE: &str = "\u{301}";

fn with_code(mut font: Font, code: &str) -> Font {
    font.features.text = code.into();
    font
}

fn letters() -> Font {
    font(&["a", "b", "c", "d"].map(|name| (name, "")))
}

#[test]
fn marks_attach_to_bases_ligatures_and_marks_at_any_weight() {
    let master = |x: i32| {
        let glyphs = [
            ("x", &*format!("#top {x} 500")),
            ("y", ""),
            ("x_y", "#top_1 10 600 | #top_2 300 600"),
            (ACUTE, "#_top 0 0 | #top 0 90"),
        ];
        with_code(font(&glyphs), "feature liga { sub x y by x_y; } liga;")
    };
    let built = build(family([(0, master(100)), (1000, master(300))]));
    assert_eq!(
        built.shape("x\u{301}\u{301}", 500.0),
        "x+500 uni0301+0@-300,500 uni0301+0@-300,590"
    );
    assert_eq!(built.shape("xy\u{301}", 0.0), "x_y+500 uni0301+0@-200,600");
}

#[test]
fn an_anchor_that_one_master_lacks_interpolates_there() {
    let master = |anchor| font(&[("x", anchor), (ACUTE, "#_top 0 0")]);
    let built =
        build(family([(0, master("#top 100 0")), (500, master("")), (1000, master("#top 300 0"))]));
    assert_eq!(built.shape("x\u{301}", 500.0), "x+500 uni0301+0@-300,0");
}

#[test]
fn a_contextual_anchor_wins_in_its_context() {
    let mut font = font(&[("x", "#top 100 0 | #*top 400 0"), ("y", ""), ("acute", "#_top 0 0")]);
    font.default_layer_mut().glyph_mut("acute").unwrap().unwrap().unicodes.push(0x300);
    let glyph = font.default_layer_mut().glyph_mut("x").unwrap().unwrap();
    glyph.anchors[1].identifier = Some("id".into());
    glyph
        .lib
        .insert("public.objectLibs".into(), dict([("id", dict([("GPOS_Context", "y *".into())]))]));
    let built = build(font);
    assert_eq!(built.shape("x\u{300}", 0.0), "x+500 acute+0@-400,0");
    assert_eq!(built.shape("yx\u{300}", 0.0), "y+500 x+500 acute+0@-100,0");
}

#[test]
fn entry_and_exit_anchors_join_glyphs() {
    let built = build(font(&[("a", "#exit 400 50"), ("b", "#entry 0 0")]));
    assert_eq!(built.shape("ab", 0.0), "a+400 b+500@0,50");
}

#[test]
fn composites_inherit_anchors_when_the_filter_is_on() {
    let mut font = font(&[("x", "#top 100 0"), ("y", "@x 50 20"), (ACUTE, "#_top 0 0")]);
    let filter = dict([("name", "propagateAnchors".into()), ("pre", true.into())]);
    font.lib.insert("com.github.googlei18n.ufo2ft.filters".into(), Value::from_iter([filter]));
    assert_eq!(build(font).shape("y\u{301}", 0.0), "y+500 uni0301+0@-350,20");
}

#[test]
fn feature_files_that_differ_in_values_are_merged() {
    let master =
        |value: i32| with_code(letters(), &format!("feature kern {{ pos a b {value}; }} kern;"));
    let built = build(family([(0, master(-10)), (500, letters()), (1000, master(-50))]));
    assert_eq!(built.shape("ab", 500.0), "a+470 b+500");
    let other_rules = with_code(letters(), "feature liga { sub a by b; } liga;");
    assert!(fault(family([(0, master(-10)), (1000, other_rules)])).contains("cannot be merged"));
}

#[test]
fn variable_values_in_feature_code_share_a_store_with_generated_ones() {
    let master = |kern: f64| {
        let mut font = with_code(
            letters(),
            "languagesystem latn dflt; feature dist { pos c (wght=0:10 wght=1000:30); } dist;",
        );
        font.kerning.insert(("a".into(), "b".into()), kern);
        font
    };
    assert_eq!(
        build(family([(0, master(0.0)), (1000, master(-80.0))])).shape("abc", 500.0),
        "a+460 b+500 c+520"
    );
}

fn rule(from: &str, to: &str, minimum: Option<f64>) -> Rule {
    let mut rule = Rule::default();
    let condition =
        |at| Condition { axis: "Weight".into(), minimum: Some(Design(at)), maximum: None };
    rule.condition_sets.push(minimum.map(condition).into_iter().collect());
    rule.substitutions.push((from.into(), to.into()));
    rule
}

#[test]
fn rules_become_feature_variations_beside_contextual_lookups() {
    let master = || with_code(letters(), "feature calt { sub d' d by a; } calt;");
    let mut family = family([(0, master()), (1000, master())]);
    family.designspace.rules = vec![rule("a", "b", Some(600.0)), rule("c", "d", None)];
    let built = build(family.clone());
    assert_eq!(built.shape("acd", 0.0), "a+500 a+500 d+500");
    assert_eq!(built.shape("acd", 700.0), "b+500 a+500 d+500");
    family.designspace.rules.push(rule("a", "absent", None));
    assert!(fault(family).contains("glyph 'absent': a rule substitutes this glyph"));
}
