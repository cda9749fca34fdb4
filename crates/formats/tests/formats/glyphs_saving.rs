//! Saving Glyphs sources, and converting to and from them.

use std::path::Path;
use std::sync::Arc;

use punchcut_formats::{SaveOptions, convert, save};
use punchcut_model::{Design, Diagnostics, Family, Font, Glyph, Layer, Lazy, Name};
use punchcut_storage::{Memory, Saved};

use crate::glyphs_support::{anchors, drawing, resolved, stored};
use crate::support::{self, font, glyph, names, open_at, save_cleanly, text};

const SAMPLE: &str = include_str!("sample.glyphs");

fn edited(edit: impl FnOnce(&mut Family)) -> String {
    let (storage, mut family) = stored(SAMPLE);
    edit(&mut family);
    save_cleanly(&mut family);
    text(&storage, "F.glyphs")
}

#[track_caller]
fn assert_changes(edit: impl FnOnce(&mut Family), changes: &[(&str, &str)]) {
    let replace = |text: String, &(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    };
    assert_eq!(edited(edit), changes.iter().fold(SAMPLE.to_owned(), replace));
}

fn each_font(family: &mut Family, edit: impl Fn(&mut Font)) {
    family.fonts.values_mut().for_each(|font| edit(Arc::make_mut(font)));
}

fn converted(storage: &Arc<Memory>, from: &str, to: &str) -> Vec<String> {
    let warnings = Diagnostics::new();
    convert(storage.clone(), Path::new(from), Path::new(to), &SaveOptions::default(), &warnings)
        .unwrap();
    warnings.take().iter().map(|warning| warning.code.to_owned()).collect()
}

fn rename(family: &mut Family, old: &str, new: &str) {
    each_font(family, |font| {
        for layer in &mut font.layers {
            if let Some(slot) = layer.glyphs.shift_remove(old) {
                let mut glyph = Glyph::clone(slot.get().unwrap());
                glyph.name = new.into();
                layer.insert(glyph);
            }
        }
        font.groups
            .values_mut()
            .flatten()
            .filter(|name| *name == old)
            .for_each(|name| *name = new.into());
    });
}

#[test]
fn reading_everything_changes_nothing() {
    let (_, mut family) = stored(SAMPLE);
    each_font(&mut family, |font| {
        let slots = font.layers.iter_mut().flat_map(|layer| layer.glyphs.values_mut());
        slots.for_each(|slot| _ = slot.get_mut().unwrap());
    });
    assert_eq!(save_cleanly(&mut family), Saved::default());
}

#[test]
fn moving_a_glyph_changes_only_its_numbers_and_moving_it_back_restores_every_byte() {
    let (storage, mut family) = stored(&SAMPLE.replace('\n', "\r\n"));
    let mut shift = |by: f64| {
        let glyph = glyph(&mut family);
        glyph.contours[0].points[2].y += by;
        glyph.components[0].transform =
            glyph.components[0].transform.then_translate((by, 0.0).into());
        save_cleanly(&mut family);
        text(&storage, "F.glyphs")
    };
    let moved =
        SAMPLE.replace("100.5", "100.6").replace("angle = 180;", "angle = 180;\npos = (0.1,0);");
    assert_eq!(shift(0.1), moved.replace('\n', "\r\n"));
    assert_eq!(shift(-0.1), SAMPLE.replace('\n', "\r\n"));
}

#[test]
fn a_corner_follows_its_point() {
    assert_changes(
        |family| _ = glyph(family).contours[0].points.remove(1),
        &[("origin = (1,1)", "origin = (1,0)"), ("(100,0,l),\n", "")],
    );
}

#[test]
fn a_renamed_glyph_keeps_its_place_and_what_the_model_does_not_show() {
    assert_changes(
        |family| rename(family, "A", "A.alt"),
        &[("glyphname = A;", "glyphname = A.alt;"), ("sub A by B;", "sub A.alt by B;")],
    );
}

#[test]
fn info_goes_to_the_field_that_holds_it() {
    assert_changes(
        |family| {
            each_font(family, |font| font.info.set("openTypeNameDesigner", "Another"));
            font(family).info.set("versionMinor", 5);
            Arc::make_mut(&mut family.fonts[1]).info.set("ascender", 760);
            font(family).info.set("openTypeOS2TypoLineGap", 9);
        },
        &[
            ("Someone", "Another"),
            ("versionMinor = 0", "versionMinor = 5"),
            ("{\npos = 750;", "{\npos = 760;"),
            ("id = L;", "customParameters = (\n{\nname = typoLineGap;\nvalue = 9;\n}\n);\nid = L;"),
        ],
    );
}

#[test]
fn kerning_groups_features_and_instances_are_patched() {
    assert_changes(
        |family| {
            family.designspace.instances[0].style_name = Some("Black".into());
            let font = font(family);
            font.kerning.insert(("public.kern1.A".into(), "A".into()), 5.0);
            font.groups.insert("public.kern2.B".into(), vec!["B".into()]);
            font.features.text = font.features.text.replace("B by A", "B by B");
        },
        &[
            ("isBold = 1;\nname = Bold;", "isBold = 1;\nname = Black;"),
            ("B = -10;", "A = 5;\nB = -10;"),
            ("glyphname = B;", "glyphname = B;\nkernLeft = B;"),
            ("B by A", "B by B"),
        ],
    );
}

#[test]
fn an_intermediate_layer_moves_with_its_source() {
    let edit =
        |family: &mut Family| family.designspace.sources[1].position.design[0] = Design(450.0);
    assert_changes(edit, &[("400", "450")]);
}

#[test]
fn new_glyphs_layers_and_masters_are_read_back() {
    let saved = edited(|family| {
        let mut sketch = Layer::new("sketch");
        sketch.insert(Glyph::new("B"));
        font(family).layers.push(sketch);
        each_font(family, |font| font.default_layer_mut().insert(Glyph::new("C")));
        let mut source = family.designspace.sources[2].clone();
        (source.filename, source.position.design[0]) = ("new".into(), Design(700.0));
        family.fonts.insert("new".into(), family.fonts[1].clone());
        family.designspace.sources.push(source);
    });
    let family = stored(&saved).1;
    assert!(family.fonts[0].layer("sketch").unwrap().contains("B"));
    assert_eq!(family.fonts[2].default_layer().names().collect::<Vec<_>>(), ["A", "B", "C"]);
    assert_eq!(family.fonts[2].kerning, family.fonts[1].kerning);
}

#[test]
fn a_build_sees_edits_that_are_not_saved() {
    let (_, mut family) = stored(SAMPLE);
    glyph(&mut family).anchors[0].x = 60.0;
    assert_eq!(anchors(drawing(&resolved(&family), "A")), [("top", 60.0, 700.0)]);
}

#[test]
fn a_file_that_changed_on_disk_is_not_overwritten() {
    let (storage, mut family) = stored(SAMPLE);
    glyph(&mut family).width = 1.0;
    storage.insert("F.glyphs", "theirs");
    assert!(save(&mut family, &SaveOptions::default(), &Diagnostics::new()).is_err());
    assert_eq!(text(&storage, "F.glyphs"), "theirs");
}

#[test]
fn a_package_touches_only_the_files_of_an_edit() {
    let (storage, _) = stored(SAMPLE);
    converted(&storage, "F.glyphs", "F.glyphspackage");
    converted(&storage, "F.glyphspackage", "G.glyphs");
    assert_eq!(text(&storage, "G.glyphs"), SAMPLE);
    let mut family = open_at(&storage, "F.glyphspackage").unwrap();
    glyph(&mut family).width = 1.0;
    assert_eq!(save_cleanly(&mut family).written, [Path::new("F.glyphspackage/glyphs/A_.glyph")]);
    rename(&mut family, "A", "../b_");
    save_cleanly(&mut family);
    assert_eq!(names(&storage, "F.glyphspackage/glyphs"), ["B_.glyph", "_._b_.glyph"]);
    assert_eq!(text(&storage, "F.glyphspackage/order.plist"), "(\n\"../b_\",\nB\n)");
}

#[test]
fn a_ufo_comes_back_from_glyphs_with_what_glyphs_has_no_place_for() {
    let storage = support::ufo(3, &[("features.fea", "include(more.fea);")]);
    storage.insert("more.fea", "@A = [A];");
    let mut family = support::open(&storage);
    let original = font(&mut family);
    original.info.set("year", 1999);
    original.groups.insert("vowels".into(), vec![Name::new("A")]);
    original.data.insert("x/y".into(), Lazy::new(vec![0, 255]));
    save_cleanly(&mut family);
    assert_eq!(converted(&storage, "F.ufo", "out/F.glyphs"), [""; 0]);
    converted(&storage, "out/F.glyphs", "out/F.ufo");
    let back = open_at(&storage, "out/F.ufo").unwrap();
    assert_eq!(drawing(&back, "A"), drawing(&family, "A"));
    let back = &back.fonts[0];
    assert_eq!((back.info.number("year"), &back.groups), (Some(1999.0), &family.fonts[0].groups));
    assert_eq!(**back.data["x/y"].get().unwrap(), [0, 255]);
    assert_eq!(back.features.text, "@A = [ A\n];\n");
}

#[test]
fn what_stays_behind_in_glyphs_is_named() {
    let (storage, _) = stored(&SAMPLE.replace("kernRight = A;", "kernRight = A; metricLeft = B;"));
    let mut codes = converted(&storage, "F.glyphs", "ufo/F.designspace");
    codes.retain(|code| code.starts_with("not-kept"));
    assert_eq!(codes, ["not-kept-disabled", "not-kept-hints", "not-kept-metrics-keys"]);
}

#[test]
fn vertical_kerning_that_stays_behind_is_named() {
    let pair = "{m01 = {A = {B = 30;};};}";
    for (key, table, is_named) in [
        ("kerningVertical", pair, true),
        ("vertKerning", pair, true),
        ("kerningVertical", "{m01 = {};}", false),
    ] {
        let (storage, _) = stored(&SAMPLE.replacen('{', &format!("{{\n{key} = {table};"), 1));
        converted(&storage, "F.glyphs", "F.glyphspackage");
        for source in ["F.glyphs", "F.glyphspackage"] {
            let codes = converted(&storage, source, &format!("{source}-ufo/F.designspace"));
            assert_eq!(codes.contains(&"not-kept-kerning".to_owned()), is_named, "{key} {source}");
        }
    }
}

#[test]
fn axis_labels_that_follow_the_instances_come_back_from_ufos() {
    let (storage, family) = stored(SAMPLE);
    converted(&storage, "F.glyphs", "ufo/F.designspace");
    let codes = converted(&storage, "ufo/F.designspace", "G.glyphs");
    assert!(!codes.contains(&"not-kept-labels".to_owned()));
    let labels = |family: &Family| resolved(family).designspace.axes[0].labels.clone();
    assert_eq!(labels(&family)[0].name, "Bold");
    assert_eq!(labels(&open_at(&storage, "G.glyphs").unwrap()), labels(&family));
}

#[test]
fn a_converted_family_has_the_code_points_of_its_default_master() {
    let (storage, _) = stored(&SAMPLE.replace("unicode = 66;", ""));
    converted(&storage, "F.glyphs", "ufo/F.designspace");
    let mut ufos = open_at(&storage, "ufo/F.designspace").unwrap();
    let bold = Arc::make_mut(&mut ufos.fonts[1]).default_layer_mut();
    bold.glyph_mut("B").unwrap().unwrap().unicodes.push(66);
    save_cleanly(&mut ufos);
    let codes = converted(&storage, "ufo/F.designspace", "G.glyphs");
    assert!(codes.contains(&"not-kept-code-point".to_owned()));
    assert!(drawing(&open_at(&storage, "G.glyphs").unwrap(), "B").unicodes.is_empty());
}
