//! Any glyph saved over any other reads back as itself, and no text makes the reader panic.

use kurbo::Affine;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use punchcut_model::{Anchor, Component, Contour, Dict, Glyph, Point, PointKind, Value};

use crate::support::{SQUARE, glyph, open, read_glif, save_cleanly, ufo};

fn number() -> impl Strategy<Value = f64> {
    (-3..4).prop_map(|halves| f64::from(halves) / 2.0)
}

fn text() -> impl Strategy<Value = String> {
    prop_oneof![3 => "[ab]", 1 => "[a<>&'\" \t\r\né𝒜\\]]{0,4}"]
}

fn dict(value: impl Strategy<Value = Value>) -> impl Strategy<Value = Dict> {
    vec((text(), value), 0..4).prop_map(|all| all.into_iter().map(|(k, v)| (k.into(), v)).collect())
}

fn value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        text().prop_map(Value::String),
        number().prop_map(Value::number),
        any::<bool>().prop_map(Value::Bool),
        vec(any::<u8>(), 0..70).prop_map(Value::Data),
    ];
    leaf.prop_recursive(3, 12, 4, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..4).prop_map(Value::Array),
            dict(inner).prop_map(Value::Dict)
        ]
    })
}

fn any_glyph() -> impl Strategy<Value = Glyph> {
    let point =
        (number(), number(), 0..3usize, option::of(text())).prop_map(|(x, y, kind, name)| {
            let mut point =
                Point::new(x, y, [PointKind::OffCurve, PointKind::Curve, PointKind::QCurve][kind]);
            point.set_name(name.map(Into::into));
            point
        });
    let contours = vec(vec(point, 0..4).prop_map(Contour::new), 0..3);
    let component = (text(), proptest::array::uniform6(number()));
    let components =
        vec(component.prop_map(|(base, c)| Component::new(base, Affine::new(c))), 0..3);
    let anchors = vec((text(), number()).prop_map(|(name, x)| Anchor::new(name, x, 0.0)), 0..3);
    let parts = (number(), option::of(0..70_000u32), contours, components, anchors, dict(value()));
    parts.prop_map(|(width, code, contours, components, anchors, lib)| {
        let mut glyph = Glyph::new("A");
        (glyph.width, glyph.contours, glyph.components) = (width, contours, components);
        (glyph.unicodes, glyph.anchors, glyph.lib) = (Vec::from_iter(code), anchors, lib);
        glyph
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn patches_read_back(glyphs in vec(any_glyph(), 3), format in "[12]", line_end in "\n|\r\n|") {
        let glif = SQUARE.replace("\"2\"", &format!("'{format}'")).replace('\n', &line_end);
        let mut family = open(&ufo(3, &[("glyphs/A_.glif", &glif)]));
        for wanted in glyphs {
            *glyph(&mut family) = wanted.clone();
            save_cleanly(&mut family);
            prop_assert_eq!(&*glyph(&mut family), &wanted);
        }
    }

    #[test]
    fn damaged_text_is_read_or_refused_with_a_line(at in 0..SQUARE.len(), cut in 0..9usize, junk in "[<>/&;#x!?'\"= é\\[\\]-]{0,6}") {
        let glif = [&SQUARE[..at], &junk, &SQUARE[(at + cut).min(SQUARE.len())..]].concat();
        for fault in read_glif(glif).err().into_iter().flatten() {
            prop_assert!(fault.place.line.is_some());
        }
    }
}
