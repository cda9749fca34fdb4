use std::path::Path;
use std::sync::Arc;

use kurbo::Affine;
use punchcut_formats::{SaveOptions, save, save_in};
use punchcut_model::{
    Anchor, Component, Diagnostics, Family, Glyph, Guideline, Layer, Lazy, Point, PointKind,
};
use punchcut_storage::{Memory, Saved, Storage};
use punchcut_ufo::UfoVersion;

use crate::support::*;

const GLIF: &str = "F.ufo/glyphs/A_.glif";

/// The file that `glif` becomes after `edit`.
fn edited(glif: &str, edit: impl FnOnce(&mut Glyph)) -> String {
    let storage = ufo(3, &[("glyphs/A_.glif", glif)]);
    let mut family = open(&storage);
    edit(glyph(&mut family));
    assert_eq!(save_cleanly(&mut family).written, [Path::new(GLIF)]);
    text(&storage, GLIF)
}

fn copy(storage: &Arc<Memory>, family: &Family, path: &str, options: &SaveOptions) -> Vec<String> {
    let warnings = Diagnostics::new();
    save_in(storage.clone(), family, Path::new(path), options, &warnings).unwrap();
    warnings.take().into_iter().map(|warning| warning.message).collect()
}

fn files_of(storage: &Memory, folder: &str) -> Files {
    let inner = |(path, bytes): (std::path::PathBuf, _)| {
        Some((path.strip_prefix(folder).ok()?.to_owned(), bytes))
    };
    storage.files().into_iter().filter_map(inner).collect()
}

#[test]
fn nothing_is_touched_without_a_change_and_a_copy_is_exact() {
    let storage =
        ufo(3, &[("notes.txt", "mine"), ("data/a/b", "1"), ("lib.plist", &plist("<dict></dict>"))]);
    let mut family = open(&storage);
    glyph(&mut family).width += 0.0;
    assert_eq!(save_cleanly(&mut family), Saved::default());
    copy(&storage, &family, "new/G.ufo", &SaveOptions::default());
    assert_eq!(files_of(&storage, "new/G.ufo"), files_of(&storage, "F.ufo"));
}

#[test]
fn a_changed_glyph_keeps_the_style_of_its_file() {
    let before = "<glyph format='2' name='A'>\r\n\t<outline>\r\n\t\t<!-- stem -->\r\n\t\t<contour mine='1'>\r\n\
        \t\t\t<point type='line' y='0.0' x='10.0' />\r\n\t\t</contour>\r\n\t</outline>\r\n\t<lib/>\r\n</glyph>";
    let after = edited(before, |glyph| {
        glyph.contours[0].points[0].x += 5.0;
        glyph.contours[0].points.push(Point::new(1.0, 2.0, PointKind::Line));
        glyph.components.push(Component::new("it's", Affine::IDENTITY));
        glyph.lib.insert("k".into(), "<&>".into());
    });
    let expected = before
        .replace("x='10.0' />", "x='15.0' />\r\n\t\t\t<point type='line' y='2.0' x='1.0' />")
        .replace("</contour>", "</contour>\r\n\t\t<component base='it&apos;s' />")
        .replace("<lib/>", "<lib>\r\n\t\t<dict>\r\n\t\t\t<key>k</key>\r\n\t\t\t<string>&lt;&amp;&gt;</string>\r\n\t\t</dict>\r\n\t</lib>");
    assert_eq!(after, expected);
}

#[test]
fn moving_and_moving_back_restores_every_byte() {
    let before = SQUARE
        .replace("x=\"100\" y=\"0\"", "x=\"123.33333333333333\" y=\"0.10\"")
        .replace("</contour>", "</contour>\n    <component base=\"B\" yOffset=\"7\"/>");
    let shift = |by: f64| {
        move |glyph: &mut Glyph| {
            glyph.contours[0]
                .points
                .iter_mut()
                .for_each(|point| (point.x, point.y) = (point.x + by, point.y + by));
            glyph.components[0].transform =
                Affine::translate((by, by)) * glyph.components[0].transform;
        }
    };
    let moved = edited(&before, shift(-7.0));
    assert!(moved.contains("<component base=\"B\" xOffset=\"-7\"/>"), "{moved}");
    assert_eq!(edited(&moved, shift(7.0)), before);
}

#[test]
fn glif_1_stays_until_it_cannot_hold_the_glyph() {
    let before = SQUARE.replace("format=\"2\"", "format=\"1\"");
    let anchored = edited(&before, |glyph| glyph.anchors.push(Anchor::new("top", 1.0, 2.0)));
    assert!(anchored.contains("<point x=\"1\" y=\"2\" type=\"move\" name=\"top\"/>"));
    let mut guideline = Guideline::default();
    guideline.x = Some(3.0);
    let added = "<guideline x=\"3\"/>\n  <anchor x=\"1\" y=\"2\" name=\"top\"/>\n  <outline>";
    assert_eq!(
        edited(&anchored, |glyph| glyph.guidelines.push(guideline)),
        SQUARE.replace("<outline>", added)
    );
}

#[test]
fn property_lists_change_only_where_values_do() {
    let info = dict(&[
        ("ascender", "<real>700.0</real> <!-- tall -->"),
        ("note", "<string>a</string>"),
        ("xHeight", "<integer>+5</integer>"),
    ]);
    let storage = ufo(3, &[("fontinfo.plist", &info), ("features.fea", "# a\r\n# b\n")]);
    let mut family = open(&storage);
    font(&mut family).info.set("capHeight", 650);
    font(&mut family).info.remove("note");
    font(&mut family).features.text.push_str("# c\n");
    save_cleanly(&mut family);
    let expected = info
        .replace("note</key>\n  <string>a</string>", "capHeight</key>\n  <integer>650</integer>");
    assert_eq!(text(&storage, "F.ufo/fontinfo.plist"), expected);
    assert_eq!(text(&storage, "F.ufo/features.fea"), "# a\r\n# b\n# c\r\n");
}

#[test]
fn a_renamed_glyph_keeps_its_text_and_leaves_no_stale_file() {
    let glif = SQUARE.replace("<outline>", "<outline><!-- mine -->");
    let storage = ufo(3, &[("glyphs/A_.glif", &glif), ("glyphs/b_.GLIF", "foreign")]);
    let mut family = open(&storage);
    let earlier = family.clone();
    let glyphs = &mut font(&mut family).default_layer_mut().glyphs;
    let slot = glyphs.shift_remove("A").unwrap();
    glyphs.insert("B".into(), slot);
    save_cleanly(&mut family);
    assert_eq!(
        names(&storage, "F.ufo/glyphs"),
        ["B_000000000000001.glif", "b_.GLIF", "contents.plist"]
    );
    assert_eq!(
        text(&storage, "F.ufo/glyphs/B_000000000000001.glif"),
        glif.replace("\"A\"", "\"B\"")
    );
    assert_eq!(earlier.fonts[0].default_layer().glyph("A").unwrap().unwrap().width, 500.0);
}

#[test]
fn layers_data_and_images_come_and_go() {
    let storage = ufo(3, &[]);
    let before = storage.files();
    let mut family = open(&storage);
    let mut sketch = Layer::new("Sketch");
    sketch.insert(Glyph::new("a"));
    sketch.color = Some("1,0,0,1".into());
    font(&mut family).layers.push(sketch);
    font(&mut family).data.insert("a/b".into(), Lazy::new(vec![1]));
    save_cleanly(&mut family);
    assert_eq!(
        names(&storage, "F.ufo/glyphs.S_ketch"),
        ["a.glif", "contents.plist", "layerinfo.plist"]
    );
    assert_eq!(**family.fonts[0].data["a/b"].get().unwrap(), [1]);

    font(&mut family).layers.pop();
    font(&mut family).data.clear();
    save_cleanly(&mut family);
    assert_eq!(storage.files(), before);
    assert_eq!(names(&storage, "F.ufo"), ["glyphs", "layercontents.plist", "metainfo.plist"]);
}

#[test]
fn another_layer_can_become_the_default() {
    let storage = ufo(3, &[]);
    let mut family = open(&storage);
    font(&mut family).layers[0].name = "old".into();
    font(&mut family).layers.push(Layer::new("new"));
    font(&mut family).default_layer_index = 1;
    save_cleanly(&mut family);
    assert_eq!(text(&storage, "F.ufo/glyphs.old/A_.glif"), SQUARE);
    assert_eq!(
        (family.fonts[0].default_layer().name.as_str(), names(&storage, "F.ufo/glyphs").len()),
        ("new", 1)
    );
}

#[test]
fn a_file_that_changed_on_disk_is_only_overwritten_when_asked() {
    let storage = ufo(3, &[]);
    let mut family = open(&storage);
    glyph(&mut family).width = 1.0;
    font(&mut family).info.set("note", "new");
    storage.insert(GLIF, SQUARE.replace("500", "600"));
    let before = storage.files();
    let error = save(&mut family, &SaveOptions::default(), &Diagnostics::new()).unwrap_err();
    assert!(error.to_string().contains("A_.glif: this file changed on disk"));
    assert_eq!(storage.files(), before);
    save(&mut family, &overwriting(), &Diagnostics::new()).unwrap();
    assert_eq!(text(&storage, GLIF), SQUARE.replace("500", "1"));
}

#[test]
fn what_cannot_be_read_back_is_not_saved() {
    let edits: [fn(&mut Family); 4] = [
        |family| glyph(family).width = f64::NAN,
        |family| glyph(family).note = Some("\u{1}".into()),
        |family| glyph(family).contours[0].points[1].kind = PointKind::Move,
        |family| drop(font(family).data.insert("../../x".into(), Lazy::new(vec![]))),
    ];
    for edit in edits {
        let storage = ufo(3, &[]);
        let mut family = open(&storage);
        edit(&mut family);
        assert!(save(&mut family, &SaveOptions::default(), &Diagnostics::new()).is_err());
        assert_eq!(storage.files(), ufo(3, &[]).files());
    }
}

#[test]
fn ufo_2_gets_its_group_names_back() {
    let groups = dict(&[("@MMK_L_A", "<array><string>A</string></array>")]);
    let kerning = dict(&[("@MMK_L_A", "<dict><key>A</key><integer>-5</integer></dict>")]);
    let storage = ufo(2, &[("groups.plist", &groups), ("kerning.plist", &kerning)]);
    let mut family = open(&storage);
    assert_eq!(save_cleanly(&mut family), Saved::default());
    font(&mut family).kerning[0] = -6.0;
    font(&mut family).groups["public.kern1.A"][0] = "B".into();
    save_cleanly(&mut family);
    assert_eq!(text(&storage, "F.ufo/kerning.plist"), kerning.replace("-5", "-6"));
    assert_eq!(text(&storage, "F.ufo/groups.plist"), groups.replace(">A<", ">B<"));
}

#[test]
fn an_older_version_names_what_it_cannot_hold() {
    let storage = ufo(3, &[]);
    let mut family = open(&storage);
    font(&mut family).layers.push(Layer::new("sketch"));
    font(&mut family).info.set("styleMapStyleName", "bold");
    let mut options = SaveOptions::default();
    options.ufo_version = Some(UfoVersion::V1);
    let warnings = copy(&storage, &family, "G.ufo", &options);
    assert_eq!(warnings, ["UFO 1 cannot hold the layer 'sketch', so the copy lacks it"]);
    assert_eq!(
        text(&storage, "G.ufo/fontinfo.plist").matches("fontStyle</key>\n    <integer>32").count(),
        1
    );
    assert_eq!(
        text(&storage, "G.ufo/glyphs/A_.glif"),
        SQUARE.replace("format=\"2\"", "format=\"1\"")
    );
    assert!(save(&mut family, &options, &Diagnostics::new()).is_err());
}

#[test]
fn archives_are_packed_patched_and_unpacked() {
    let storage = ufo(3, &[("notes.txt", "mine")]);
    copy(&storage, &open(&storage), "F.UFOZ", &SaveOptions::default());
    let mut family = open_at(&storage, "F.UFOZ").unwrap();
    assert_eq!(save_cleanly(&mut family), Saved::default());
    let packed = storage.read(Path::new("F.UFOZ")).unwrap();
    for width in [1.0, 500.0] {
        glyph(&mut family).width = width;
        assert_eq!(save_cleanly(&mut family).written, [Path::new("F.UFOZ")]);
    }
    assert_eq!(storage.read(Path::new("F.UFOZ")).unwrap(), packed);
    copy(&storage, &family, "G.ufo", &SaveOptions::default());
    assert_eq!(files_of(&storage, "G.ufo"), files_of(&storage, "F.ufo"));
}

#[test]
fn another_font_is_replaced_only_when_asked_and_foreign_files_stay() {
    let storage = ufo(3, &[("notes.txt", "mine")]);
    let blank = Family::from(punchcut_model::Font::default());
    let refused = save_in(
        storage.clone(),
        &blank,
        Path::new("F.ufo"),
        &SaveOptions::default(),
        &Diagnostics::new(),
    );
    assert!(refused.unwrap_err().to_string().contains("already exists"));
    copy(&storage, &blank, "F.ufo", &overwriting());
    assert_eq!(names(&storage, "F.ufo/glyphs"), ["contents.plist"]);
    assert_eq!(text(&storage, "F.ufo/notes.txt"), "mine");
}

#[cfg(unix)]
#[test]
fn links_do_not_lead_reads_of_data_or_any_write_outside() {
    let home = tempfile::tempdir().unwrap();
    let path = home.path().join("F.ufo");
    punchcut_formats::save_as(
        &open(&ufo(3, &[])),
        &path,
        &SaveOptions::default(),
        &Diagnostics::new(),
    )
    .unwrap();
    std::fs::rename(path.join("glyphs"), home.path().join("outside")).unwrap();
    for name in ["glyphs", "data"] {
        std::os::unix::fs::symlink("../outside", path.join(name)).unwrap();
    }
    let mut family = punchcut_formats::open(&path, &Diagnostics::new()).unwrap();
    assert!(family.fonts[0].data.is_empty());
    glyph(&mut family).width = 1.0;
    let error = save(&mut family, &overwriting(), &Diagnostics::new()).unwrap_err();
    assert!(error.to_string().contains("leads outside the UFO"));
}
