use punchcut::BuildOptions;
use punchcut::model::Value;
use skrifa::raw::TableProvider;

use crate::support::{SQUARE, build, dict, family, fault, font, try_build};

const WIDE: &str = "L0,0 L200,0 L200,100 L0,100";
const TRIANGLE: &str = "L0,0 L100,0 L0,100";

fn box_of(width: u16) -> String {
    format!("M0,0 L0,100 L{width},100 L{width},0 Z")
}

#[test]
fn outlines_interpolate_and_run_clockwise() {
    let built = build(family([(0, font(&[("a", SQUARE)])), (1000, font(&[("a", WIDE)]))]));
    assert_eq!(built.outline('a', 500.0), box_of(150));
    assert_eq!(built.warnings, [""; 0]);
}

#[test]
fn a_mixed_glyph_follows_the_intermediate_master_of_its_component() {
    let mixed = "L0,0 L1,0 L0,1 | @a 0 0";
    let end = || font(&[("a", SQUARE), ("b", mixed)]);
    let built = build(family([(0, end()), (500, font(&[("a", WIDE)])), (1000, end())]));
    assert!(built.outline('b', 500.0).ends_with(&box_of(200)));
    assert!(built.outline('b', 1000.0).ends_with(&box_of(100)));
}

#[test]
fn a_component_whose_scale_varies_is_decomposed_at_every_location() {
    let built = build(family([
        (0, font(&[("a", SQUARE), ("b", "@a 0 0 1")])),
        (500, font(&[("a", WIDE)])),
        (1000, font(&[("a", SQUARE), ("b", "@a 0 0 2")])),
    ]));
    assert_eq!(built.outline('b', 500.0), "M0,0 L0,150 L300,150 L300,0 Z");
    assert_eq!(built.outline('b', 1000.0), "M0,0 L0,200 L200,200 L200,0 Z");
}

#[test]
fn a_glyph_that_is_not_exported_is_drawn_into_its_users() {
    let mut font = font(&[("part", SQUARE), ("a", "@part 0 0")]);
    font.lib.insert("public.skipExportGlyphs".into(), ["part"].into_iter().collect());
    let built = build(font);
    assert_eq!(
        (built.outline('a', 0.0), built.font().maxp().unwrap().num_glyphs()),
        (box_of(100), 2)
    );
}

#[test]
fn points_that_coincide_in_one_master_stay() {
    let collapsed = "L0,0 L100,0 L100,100 L0,0";
    let built = build(family([(0, font(&[("a", collapsed)])), (1000, font(&[("a", SQUARE)]))]));
    assert_eq!(built.outline('a', 1000.0), box_of(100));
}

#[test]
fn a_line_is_promoted_where_another_master_has_a_curve() {
    let curved = "L0,0 L90,0 o90,60 o60,90 C0,90";
    let built =
        build(family([(0, font(&[("a", "L0,0 L90,0 L0,90")])), (1000, font(&[("a", curved)]))]));
    assert_eq!(built.outline('a', 1000.0), "M0,0 L0,90 Q45,90 68,68 Q90,45 90,0 Z");
    assert_eq!(built.outline('a', 0.0), "M0,0 L0,90 Q23,68 46,46 Q68,23 90,0 Z");
    assert!(built.warns("glyph 'a': contour 0 has a line after point 1"));
}

#[test]
fn gaps_between_masters_are_warnings() {
    let light = font(&[("a", &format!("{SQUARE} | #top 0 0")), ("c", SQUARE)]);
    let built = build(family([(0, light), (1000, font(&[("a", WIDE), ("b", WIDE), ("c", "")]))]));
    assert!(built.warns("glyph 'a' in m1000.ufo: the anchor 'top' is missing"));
    assert!(built.warns("glyph 'b' in m1000.ufo: the default master lacks this glyph"));
    assert!(built.warns("glyph 'c' in m1000.ufo: it is empty"));
    assert_eq!(
        (built.shape("b", 0.0), built.outline('c', 1000.0)),
        (".notdef+500".into(), box_of(100))
    );
}

fn incompatible() -> punchcut::Family {
    family([
        (0, font(&[("a", SQUARE), ("b", SQUARE), ("c", "@a 0 0"), ("d", SQUARE)])),
        (
            1000,
            font(&[
                ("a", TRIANGLE),
                ("b", &format!("{WIDE} | {WIDE}")),
                ("c", "@b 0 0"),
                ("d", WIDE),
            ]),
        ),
    ])
}

#[test]
fn one_run_lists_every_incompatible_glyph() {
    let fault = fault(incompatible());
    for expected in [
        "glyph 'a' in m1000.ufo: incompatible: contour 0 differs from point 3, with 3 points",
        "glyph 'b' in m1000.ufo: incompatible: it has 2 contours, but m0.ufo has 1",
        "glyph 'c' in m1000.ufo: incompatible: component 0 is 'b', but m0.ufo has 'a'",
    ] {
        assert!(fault.contains(expected), "{fault}");
    }
}

#[test]
fn incompatible_glyphs_can_be_frozen() {
    let mut options = BuildOptions::default();
    options.allow_incompatible = true;
    let built = try_build(&incompatible(), &options).unwrap();
    assert_eq!(
        ['a', 'b', 'c', 'd'].map(|c| built.outline(c, 1000.0)),
        [100, 100, 100, 200].map(box_of)
    );
    assert!(built.warns("it stays at the default (and 2 more like this)"));
}

#[test]
fn faults_of_different_kinds_are_reported_together() {
    let mut font = font(&[
        ("a", "@b 0 0"),
        ("b", "@a 0 0"),
        ("c", "@nowhere 0 0"),
        ("d", "L0,0 L1,0 L0,99999"),
    ]);
    font.default_layer_mut().glyph_mut("c").unwrap().unwrap().unicodes.push('a'.into());
    font.features.text = "feature liga {\n sub a by z;\n} liga;".into();
    let fault = fault(font);
    for cause in [
        "cycle: a → b → a",
        "'nowhere'",
        "U+0061 is also on the glyph 'a'",
        "99999",
        "features.fea:2",
    ] {
        assert!(fault.contains(cause), "{cause} is not in {fault}");
    }
}

#[test]
fn masters_must_cover_the_default_and_lie_apart() {
    assert!(
        fault(family([(200, font(&[])), (900, font(&[]))]))
            .contains("no master at the default location (wght=0)")
    );
    let mut twins = family([(0, font(&[])), (900, font(&[]))]);
    twins.designspace.sources[1].position = Default::default();
    assert!(fault(twins).contains("m0.ufo and m900.ufo are both at wght=0"));
}

#[test]
fn deep_and_exploding_components_are_refused() {
    let chain = |length: usize, copies: usize| {
        let parts: Vec<_> = (0..length)
            .map(|i| (format!("g{i}"), format!("@g{} 0 0 |", i + 1).repeat(copies)))
            .collect();
        let last = format!("g{length}");
        font(
            &parts
                .iter()
                .map(|(name, d)| (&**name, &**d))
                .chain([(&*last, SQUARE)])
                .collect::<Vec<_>>(),
        )
    };
    assert_eq!(build(chain(64, 1)).font().maxp().unwrap().max_component_depth(), Some(64));
    assert!(fault(chain(5000, 1)).contains("nest over 64 deep"));
    assert!(fault(chain(40, 2)).contains("expand past"));
}

#[test]
fn filters_run_and_an_unknown_one_is_a_warning() {
    let mut font = font(&[("a", SQUARE), ("b", "@a 0 0"), ("c", "@b 0 0")]);
    let stretch =
        dict([("name", "transformations".into()), ("kwargs", dict([("ScaleX", 300.into())]))]);
    let others = ["flattenComponents", "mystery"].map(|name| dict([("name", name.into())]));
    font.lib.insert(
        "com.github.googlei18n.ufo2ft.filters".into(),
        Value::from_iter([stretch].into_iter().chain(others)),
    );
    let built = build(font);
    assert_eq!((built.outline('c', 0.0), built.shape("c", 0.0)), (box_of(300), "c+1500".into()));
    assert_eq!(built.font().maxp().unwrap().max_component_depth(), Some(1));
    assert!(built.warns("the filter 'mystery' is unknown"));
}
