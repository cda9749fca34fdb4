use std::path::Path;

use punchcut_formats::{MissingMasters, open_in};
use punchcut_model::{Anchor, Diagnostics, Value};
use punchcut_xml::text::Encoding;

use crate::support::*;

#[test]
fn glif_1_has_notes_and_anchors() {
    let glyph = read_glif(
        "<glyph name='A' format='1'><note>\n  one\n  two &amp; <![CDATA[<3]]>\n</note><outline>\
         <contour><point x='1' y='2.5' type='move' name='top'/></contour></outline></glyph>",
    )
    .unwrap();
    assert_eq!(glyph.note.as_deref(), Some("one\ntwo & <3"));
    assert_eq!((glyph.anchors, glyph.contours), (vec![Anchor::new("top", 1.0, 2.5)], vec![]));
}

#[test]
fn ordinary_spellings_read_alike() {
    let plain = read_glif(SQUARE).unwrap();
    assert_eq!(
        (plain.width, &plain.unicodes[..], plain.contours[0].points.len()),
        (500.0, &[65][..], 4)
    );
    let spellings = [
        ("</glyph>", "<lib/></glyph>"),
        ("<outline>", "<outline><!-- <contour/> -->"),
        ("\"", "'"),
        ("\n", "\r\n"),
        ("\"100\"", "\" 1e2\""),
        ("<advance", "<future a='b'/><advance unknown='1'"),
        ("<glyph ", "<!DOCTYPE glyph [<!ENTITY a '>'>]><glyph "),
    ];
    for (from, to) in spellings {
        assert_eq!(read_glif(SQUARE.replace(from, to)).unwrap(), plain, "{to}");
    }
    for encoding in [Encoding::MarkedUtf8, Encoding::Utf16 { big_endian: false, marked: true }] {
        assert_eq!(read_glif(encoding.encode(SQUARE.into())).unwrap(), plain);
    }
}

#[test]
fn raw_xml_in_data_is_kept() {
    let lib = "<lib><dict><key>k</key><data><hint a='1'/></data><key>b</key><data>\naGk=\n</data></dict></lib>";
    let glyph = read_glif(SQUARE.replace("</glyph>", &format!("{lib}</glyph>"))).unwrap();
    assert_eq!(glyph.lib["k"], Value::Data(b"<hint a='1'/>".to_vec()));
    assert_eq!(glyph.lib["b"], Value::Data(b"hi".to_vec()));
}

#[test]
fn features_lose_their_mark_and_know_their_folder() {
    let family = open(&ufo(3, &[("features.fea", "\u{feff}# a\r\n# b")]));
    let features = &family.fonts[0].features;
    assert_eq!(features.text, "# a\n# b");
    assert_eq!(features.include_dir.as_deref(), Some(Path::new("")));
}

#[test]
fn every_truncation_is_an_error_with_a_place() {
    for length in 0..SQUARE.trim_end().len() {
        let error = read_glif(&SQUARE[..length]).unwrap_err().to_string();
        assert!(
            error.starts_with("error: F.ufo/glyphs/A_.glif:") && error.contains("glyph 'A'"),
            "{error}"
        );
    }
    assert!(read_glif(&SQUARE[..200]).unwrap_err().to_string().contains("truncated"));
}

#[test]
fn all_faults_of_a_glyph_are_listed() {
    let error = read_glif(
        SQUARE.replace("\"500\"", "\"wide\"").replace("x=\"100\" y=\"0\"", "x=\"NaN\" y=\"0\""),
    );
    let lines: Vec<_> = error.unwrap_err().into_iter().map(|fault| fault.place.line).collect();
    assert_eq!(lines, [Some(3), Some(8)]);
}

#[test]
fn a_merge_conflict_is_named() {
    let glif = SQUARE.replace("  <outline>", "<<<<<<< HEAD\n=======\n>>>>>>> other\n<outline>");
    assert!(
        read_glif(glif)
            .unwrap_err()
            .to_string()
            .contains(":5: glyph 'A': the file holds an unresolved merge")
    );
}

#[test]
fn invalid_info_is_kept_with_a_warning() {
    let info = dict(&[("mine", "<true/>"), ("openTypeOS2WidthClass", "<integer>12</integer>")]);
    let warnings = Diagnostics::new();
    let storage = ufo(3, &[("fontinfo.plist", &info)]);
    let family = open_in(storage, Path::new("F.ufo/"), MissingMasters::Fail, &warnings).unwrap();
    assert_eq!(family.fonts[0].info.number("openTypeOS2WidthClass"), Some(12.0));
    assert_eq!(family.fonts[0].info.flag("mine"), Some(true));
    let lines: Vec<_> = warnings.take().iter().map(ToString::to_string).collect();
    assert_eq!(
        lines,
        [
            "warning: F.ufo/fontinfo.plist:7: openTypeOS2WidthClass must be a whole number from 1 to 9"
        ]
    );
}

#[test]
fn ufo_1_info_and_groups_are_converted() {
    let info = dict(&[
        ("fontStyle", "<integer>33</integer>"),
        ("widthName", "<string>Condensed</string>"),
    ]);
    let groups = dict(&[("@MMK_L_A", "<array><string>A</string></array>"), ("round", "<array/>")]);
    let kerning = dict(&[("@MMK_L_A", "<dict><key>round</key><real>-5.5</real></dict>")]);
    let family = open(&ufo(
        1,
        &[("fontinfo.plist", &info), ("groups.plist", &groups), ("kerning.plist", &kerning)],
    ));
    let font = &family.fonts[0];
    assert_eq!(font.info.text("styleMapStyleName"), Some("bold italic"));
    assert_eq!(font.info.number("openTypeOS2WidthClass"), Some(3.0));
    assert_eq!(font.groups["public.kern1.A"], ["A"]);
    assert_eq!(font.kerning[&("public.kern1.A".into(), "public.kern2.round".into())], -5.5);
}

#[test]
fn names_in_a_ufo_cannot_leave_it() {
    for file in ["../../other.glif", "/other.glif"] {
        let storage = ufo(
            3,
            &[("glyphs/contents.plist", &dict(&[("A", &format!("<string>{file}</string>"))]))],
        );
        storage.insert("other.glif", SQUARE);
        assert!(
            open_at(&storage, "F.ufo").unwrap_err().to_string().contains("does not stay inside")
        );
    }
    let layers = plist("<array><array><string>a</string><string>..</string></array></array>");
    let error = open_at(&ufo(3, &[("layercontents.plist", &layers)]), "F.ufo").unwrap_err();
    assert!(error.to_string().contains("not a layer folder inside the UFO"));
}

#[test]
fn a_file_name_may_be_in_the_other_normal_form() {
    let contents = dict(&[("A", "<string>\u{e9}.glif</string>")]);
    let storage = ufo(3, &[("glyphs/contents.plist", &contents), ("glyphs/e\u{301}.glif", SQUARE)]);
    let mut family = open(&storage);
    glyph(&mut family).width = 1.0;
    assert_eq!(save_cleanly(&mut family).written, [Path::new("F.ufo/glyphs/e\u{301}.glif")]);
}
