//! A save never adds what the UFO specification forbids.

use punchcut_formats::{SaveOptions, save};
use punchcut_model::{Anchor, Diagnostics, Font, Glyph, Guideline, Lazy, Point, PointKind, Value};

use crate::support::*;

fn a(font: &mut Font) -> &mut Glyph {
    font.default_layer_mut().glyph_mut("A").unwrap().unwrap()
}

#[test]
fn an_invalid_value_stops_the_save_and_is_named() {
    type Spoiler = fn(&mut Font);
    let cases: [(&str, Spoiler); 10] = [
        ("colour of an anchor", |font| {
            a(font).anchors.push_mut(Anchor::new("top", 0.0, 0.0)).color = Some("red".into());
        }),
        ("colour of the layer", |font| font.layers[0].color = Some("2,0,0,1".into())),
        ("ASCII", |font| a(font).contours[0].identifier = Some("é".into())),
        ("colour of a guideline", |font| {
            a(font).guidelines.push_mut(Guideline::default()).color = Some("1,0,0".into());
        }),
        ("more than two", |font| {
            let points = &mut a(font).contours[0].points;
            points.extend(vec![Point::new(0.0, 0.0, PointKind::OffCurve); 3]);
            points[0].kind = PointKind::Curve;
        }),
        ("unitsPerEm", |font| font.info.set("unitsPerEm", "many")),
        ("share a glyph", |font| {
            font.groups.insert("public.kern1.a".into(), vec!["A".into()]);
            font.groups.insert("public.kern1.b".into(), vec!["A".into()]);
        }),
        ("glyph names", |font| {
            drop(font.lib.insert("public.glyphOrder".into(), Value::Integer(1)))
        }),
        ("PNG", |font| drop(font.images.insert("a.png".into(), Lazy::new(vec![1])))),
        ("name of its own", |font| font.layers.push(punchcut_model::Layer::new(""))),
    ];
    for (expected, spoil) in cases {
        let memory = ufo(3, &[]);
        let (before, mut family) = (memory.files(), open(&memory));
        spoil(font(&mut family));
        let error = save(&mut family, &SaveOptions::default(), &Diagnostics::new()).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
        assert!(memory.files() == before);
        let (mut options, warnings) = (SaveOptions::default(), Diagnostics::new());
        options.unchecked = true;
        save(&mut family, &options, &warnings).ok();
        assert!(warnings.take()[0].message.contains(expected));
    }
}

#[test]
fn a_copied_contour_is_saved_without_the_identifiers_of_its_original() {
    let mut family = open(&ufo(3, &[]));
    let contours = &mut glyph(&mut family).contours;
    contours[0].identifier = Some("c".into());
    contours[0].points[0].set_identifier(Some("p".into()));
    contours.push(contours[0].clone());
    let warnings = Diagnostics::new();
    save(&mut family, &SaveOptions::default(), &warnings).unwrap();
    assert_eq!(warnings.take()[0].code, "repeated-identifier");
    let contours = &glyph(&mut family).contours;
    let has = |at: usize| {
        (contours[at].identifier.is_some(), contours[at].points[0].identifier().is_some())
    };
    assert_eq!([has(0), has(1)], [(true, true), (false, false)]);
}

#[test]
fn a_fault_that_was_there_already_does_not_stop_an_edit() {
    let glif = SQUARE.replace("<outline>", "<anchor x='0' y='0' color='red'/><outline>");
    let mut family = open(&ufo(3, &[("glyphs/A_.glif", &glif)]));
    glyph(&mut family).width = 1.0;
    assert_eq!(save_cleanly(&mut family).written.len(), 1);
}
