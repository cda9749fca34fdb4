//! What a save may replace: with `overwrite` everything, and without it nothing read-only.

use std::path::Path;

use punchcut_formats::{SaveOptions, save, save_as, save_in};
use punchcut_model::{Diagnostics, Glyph, Lazy};

use crate::support::*;

#[test]
fn overwriting_undoes_what_another_save_did() {
    for path in ["G.ufo", "G.ufoz", "G.designspace", "G.glyphs", "G.glyphspackage"] {
        for has_read in [false, true] {
            let memory = ufo(3, &[]);
            let mut first = open(&memory);
            font(&mut first).layers[0].insert(Glyph::new("gone"));
            save_in(memory.clone(), &first, Path::new(path), &overwriting(), &Diagnostics::new())
                .unwrap();
            let (mut one, mut other) =
                (open_at(&memory, path).unwrap(), open_at(&memory, path).unwrap());
            let before = memory.files();
            if has_read {
                other.fonts[0].default_layer().load().unwrap();
            }
            glyph(&mut one).width = 1.0;
            one.designspace.lib.insert("k".into(), true.into());
            let changed = font(&mut one);
            changed.layers[0].remove("gone");
            changed.layers[0].insert(Glyph::new("new"));
            changed.kerning.insert(("A".into(), "A".into()), 5.0);
            changed.data.insert("file".into(), Lazy::new(vec![1]));
            save(&mut one, &SaveOptions::default(), &Diagnostics::new()).unwrap();
            assert!(memory.files() != before);
            save(&mut other, &overwriting(), &Diagnostics::new()).unwrap();
            assert!(memory.files() == before, "{path}, read: {has_read}");
        }
    }
}

#[test]
fn overwriting_undoes_what_another_program_did_to_a_glyph_that_was_read() {
    let memory = ufo(3, &[]);
    let mut family = open(&memory);
    family.fonts[0].default_layer().load().unwrap();
    memory.insert("F.ufo/glyphs/A_.glif", SQUARE.replace("500", "9"));
    save(&mut family, &overwriting(), &Diagnostics::new()).unwrap();
    assert_eq!(text(&memory, "F.ufo/glyphs/A_.glif"), SQUARE);
}

#[test]
fn a_read_only_source_is_replaced_only_on_request() {
    let home = tempfile::tempdir().unwrap();
    let (path, warnings) = (home.path().join("F.glyphs"), Diagnostics::new());
    save_as(&open(&ufo(3, &[])), &path, &SaveOptions::default(), &warnings).unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    let mut family = punchcut_formats::open(&path, &warnings).unwrap();
    glyph(&mut family).width = 1.0;
    let error = save(&mut family, &SaveOptions::default(), &warnings).unwrap_err();
    assert!(error.to_string().contains("read-only"), "{error}");
    assert_eq!(glyph(&mut punchcut_formats::open(&path, &warnings).unwrap()).width, 500.0);
    save(&mut family, &overwriting(), &warnings).unwrap();
    assert_eq!(glyph(&mut family).width, 1.0);
}
