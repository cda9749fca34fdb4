use punchcut::model::{AxisMapping, Design, Font, User, Value};
use skrifa::prelude::{MetadataProvider, Size};
use skrifa::raw::TableProvider;
use skrifa::{GlyphId, Tag};

use crate::support::{Built, SQUARE, build, dict, family, fault, font};

fn table<'a>(built: &'a Built, tag: &[u8; 4]) -> &'a [u8] {
    built.font().table_data(Tag::new(tag)).map_or(&[], |data| data.as_bytes())
}

fn hinted(control_value: i64, id: &str) -> Font {
    let mut font = font(&[("a", SQUARE)]);
    let version = || ("formatVersion", Value::from("1"));
    let values = ("controlValue", dict([("1", control_value.into())]));
    let key = "public.truetype.instructions";
    font.lib
        .insert(key.into(), dict([version(), values, ("controlValueProgram", "RTG[ ]".into())]));
    let glyph = font.default_layer_mut().glyph_mut("a").unwrap().unwrap();
    glyph.lib.insert(
        key.into(),
        dict([version(), ("id", id.into()), ("assembly", "PUSHB[ ] 2 MDAP[1]".into())]),
    );
    font
}

#[test]
fn stored_instructions_are_compiled_for_the_outline_they_were_made_for() {
    let id = "w500l0+0l0+100l100+100l100+0|";
    let built = build(family([(0, hinted(40, id)), (1000, hinted(90, id))]));
    assert_eq!((table(&built, b"prep"), table(&built, b"cvt ")), (&[0x18][..], &[0, 0, 0, 40][..]));
    assert!(table(&built, b"glyf").windows(5).any(|bytes| bytes == [0, 3, 0xB0, 2, 0x2F]));
    let mut deltas = [0; 2];
    built
        .font()
        .cvar()
        .unwrap()
        .deltas(1, &[skrifa::raw::types::F2Dot14::ONE], &mut deltas)
        .unwrap();
    assert_eq!(deltas, [0, 50 << 16]);
    let stale = build(hinted(40, "w500|"));
    assert!(stale.warns("made for another outline"));
    assert_eq!(stale.font().maxp().unwrap().max_size_of_instructions(), Some(0));
}

#[test]
fn font_wide_and_vertical_metrics_vary() {
    let master = |size: f64| {
        let mut font = font(&[("a", SQUARE)]);
        font.info.set("xHeight", size);
        ["Ascender", "Descender", "LineGap"]
            .iter()
            .for_each(|m| font.info.set(&format!("openTypeVheaVertTypo{m}"), 0));
        font.default_layer_mut().glyph_mut("a").unwrap().unwrap().height = 2.0 * size;
        font
    };
    let built = build(family([(0, master(400.0)), (1000, master(500.0))]));
    let (font, a) = (built.font(), GlyphId::new(1));
    let middle = font.axes().location([("wght", 500.0)]);
    assert_eq!(font.metrics(Size::unscaled(), &middle).x_height, Some(450.0));
    assert_eq!(
        (font.vmtx().unwrap().advance(a), font.vmtx().unwrap().side_bearing(a)),
        (Some(800), Some(700))
    );
    assert_eq!(font.vvar().unwrap().advance_delta(a, middle.coords()).unwrap().to_i32(), 100);
}

#[test]
fn axis_maps_and_mappings_bend_the_design_space() {
    let mut family = family([(0, font(&[])), (1000, font(&[]))]);
    let at = |family, weight| {
        build(family).font().axes().location([("wght", weight)]).coords()[0].to_f32()
    };
    family.designspace.axes[0].map =
        [(0.0, 0.0), (500.0, 250.0), (1000.0, 1000.0)].map(|(u, d)| (User(u), Design(d))).into();
    assert_eq!(at(family.clone(), 500.0), 0.25);
    let mut mapping = AxisMapping::default();
    mapping.input.insert("Weight".into(), Design(250.0));
    mapping.output.insert("Weight".into(), Design(750.0));
    family.designspace.axis_mappings.push(mapping);
    assert_eq!(at(family, 500.0), 0.75);
}

#[test]
fn lib_keys_give_variation_sequences_meta_and_production_names() {
    let mut font = font(&[("a", ""), ("a.alt", "")]);
    font.lib.insert(
        "public.unicodeVariationSequences".into(),
        dict([("FE00", dict([("0061", "a.alt".into())]))]),
    );
    font.lib
        .insert("public.openTypeMeta".into(), dict([("dlng", Value::from_iter(["Latn", "Grek"]))]));
    font.lib.insert("public.postscriptNames".into(), dict([("a.alt", "a".into())]));
    let range =
        dict([("rangeMaxPPEM", 65535.into()), ("rangeGaspBehavior", Value::from_iter([1_i64, 3]))]);
    font.info.set("openTypeGaspRangeRecords", Value::from_iter([range]));
    let built = build(font);
    assert_eq!(built.shape("a\u{FE00}", 0.0), "a.1+500");
    assert_eq!(table(&built, b"gasp"), [0, 1, 0, 1, 0xFF, 0xFF, 0, 0b1010]);
    let meta = built.font().meta().unwrap();
    assert_eq!(meta.data_maps()[0].tag(), Tag::new(b"dlng"));
    assert_eq!(
        &table(&built, b"meta")[meta.data_maps()[0].data_offset().to_u32() as usize..],
        b"Latn,Grek"
    );
}

#[test]
fn a_number_that_a_font_cannot_hold_is_named() {
    let mut font = font(&[("a", "")]);
    font.info.set("openTypeOS2WinAscent", -5);
    font.default_layer_mut().glyph_mut("a").unwrap().unwrap().width = -1.0;
    let fault = fault(font);
    assert!(
        fault.contains("openTypeOS2WinAscent is -5") && fault.contains("the width is -1"),
        "{fault}"
    );
}
