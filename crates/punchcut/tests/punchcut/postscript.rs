//! Fonts with CFF and CFF2 outlines.

use punchcut::model::{Font, Value};
use punchcut::{BuildOptions, Family, Format};
use punchcut_tables::cff::{self, Cff, key};
use skrifa::Tag;

use crate::support::{Built, SQUARE, family, font, try_build};

fn otf(family: impl Into<Family>) -> Built {
    let mut options = BuildOptions::default();
    options.formats = vec![Format::Otf];
    try_build(&family.into(), &options).unwrap()
}

fn table(built: &Built, tag: &[u8; 4]) -> Cff {
    Cff::read(built.font().table_data(Tag::new(tag)).unwrap().as_bytes()).unwrap()
}

fn with_zones(mut font: Font, zones: &[f64]) -> Font {
    font.info.set("postscriptBlueValues", zones.iter().copied().collect::<Value>());
    font
}

#[test]
fn a_static_font_has_names_hints_and_merged_components() {
    let mut font =
        with_zones(font(&[("a", SQUARE), ("b", "@a 0 0|@a 50 0")]), &[-10.0, 0.0, 500.0, 515.0]);
    font.info.set("unitsPerEm", 2048_i64);
    let built = otf(font);
    assert_eq!(built.outline('b', 0.0), "M0,0 L150,0 L150,100 L0,100 Z");
    let cff = table(&built, b"CFF ");
    assert_eq!(
        (cff.name.as_str(), cff.strings.get(cff.charset[2])),
        ("NewFont-Regular", Some(&b"b"[..]))
    );
    assert_eq!(cff.top.get(key::FONT_MATRIX).unwrap()[0].default, 1.0 / 2048.0);
    let private = &cff.subfonts[0].private;
    assert_eq!(
        private.get(key::BLUE_VALUES).unwrap(),
        [-10.0, 10.0, 500.0, 15.0].map(cff::Value::from)
    );
    assert_eq!(private.get(key::BLUE_SCALE).unwrap(), [0.05.into()]);
}

#[test]
fn a_glyph_that_skips_a_master_gets_its_own_regions() {
    let wide = |x: u32| format!("L0,0 L{x},0 L0,100");
    let built = otf(family([
        (0, font(&[("a", &wide(100)), ("b", &wide(100))])),
        (500, font(&[("a", &wide(120))])),
        (1000, font(&[("a", &wide(300)), ("b", &wide(300))])),
    ]));
    assert_eq!(built.outline('a', 500.0), "M0,0 L120,0 L0,100 Z");
    assert_eq!(built.outline('b', 500.0), "M0,0 L200,0 L0,100 Z");
    let cff = table(&built, b"CFF2");
    assert_eq!([1, 2].map(|glyph| cff.program(glyph).unwrap().vsindex), [None, Some(1)]);
}

#[test]
fn ends_that_coincide_in_one_master_only_stay_apart_in_the_other() {
    let built = otf(family([
        (0, font(&[("a", "L0,0 L90,0 o90,50 o0,50 C0,0")])),
        (1000, font(&[("a", "L0,0 L90,0 o90,50 o0,50 C0,20")])),
    ]));
    assert_eq!(built.outline('a', 1000.0), "M0,0 L90,0 C90,50 0,50 0,20 Z");
}

#[test]
fn zones_blend_across_a_master_that_lacks_them() {
    let master = || font(&[("a", SQUARE)]);
    let built = otf(family([
        (0, with_zones(master(), &[-10.0, 0.0])),
        (500, master()),
        (1000, with_zones(master(), &[-20.0, 0.0])),
    ]));
    let cff = table(&built, b"CFF2");
    let bottom = &cff.subfonts[0].private.get(key::BLUE_VALUES).unwrap()[0];
    assert_eq!((bottom.default, &bottom.deltas[..]), (-10.0, &[-5.0, -10.0][..]));
    assert!(built.warns("m500.ufo: its zones or stems do not match"));
}

#[test]
fn a_vertical_font_lists_the_origins_that_differ() {
    let mut font = font(&[("a", SQUARE), ("b", SQUARE)]);
    for metric in ["Ascender", "Descender", "LineGap"] {
        font.info.set(&format!("openTypeVheaVertTypo{metric}"), 0_i64);
    }
    font.default_layer_mut()
        .glyph_mut("b")
        .unwrap()
        .unwrap()
        .lib
        .insert("public.verticalOrigin".into(), 7_i64.into());
    let built = otf(font);
    let origins = built.font().table_data(Tag::new(b"VORG")).unwrap();
    assert_eq!(origins.as_bytes(), [0, 1, 0, 0, 3, 32, 0, 1, 0, 2, 0, 7]);
}

#[test]
fn a_step_too_long_for_cff_is_an_error() {
    let mut options = BuildOptions::default();
    options.formats = vec![Format::Otf];
    let message =
        try_build(&font(&[("a", "L-20000,0 L20000,0 L0,9")]).into(), &options).err().unwrap();
    assert!(message.contains("glyph 'a': a distance is over 32,767 units"), "{message}");
}
