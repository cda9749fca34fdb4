use std::path::Path;

use punchcut::model::Font;
use punchcut::{Diagnostics, Family};

use super::{column, data};
use crate::support::{Project, SQUARE, family, font, glyph};

/// The glyph and the message of each finding with a code.
fn found(family: &Family, code: &str) -> Vec<String> {
    let findings = punchcut::check(family, &Diagnostics::new());
    let own = findings.iter().filter(|finding| finding.code == code);
    own.map(|f| format!("{}: {}", f.place.glyph.as_deref().unwrap_or(""), f.message)).collect()
}

fn between(light: &str, bold: &str) -> Family {
    family([(0, light), (1000, bold)].map(|(at, a)| (at, font(&[("a", a), ("b", SQUARE)]))))
}

#[test]
fn a_reversed_contour_is_named_as_such_and_as_nothing_else() {
    let family = between(SQUARE, "L0,0 L0,120 L120,120 L120,0");
    assert_eq!(
        found(&family, "reversed-contour"),
        ["a: contour 0 runs the other way than in m0.ufo"]
    );
    for code in ["start-point", "thin-between-masters", "contour-order"] {
        assert_eq!(found(&family, code), [""; 0]);
    }
}

#[test]
fn swapped_components_of_one_glyph_are_found() {
    let family = between("@b 0 0 | @b 300 0", "@b 320 0 | @b 0 0");
    let expected = "a: component 0 looks like component 1 of m0.ufo, 1 like 0";
    assert_eq!(found(&family, "contour-order"), [expected]);
}

#[test]
fn a_turning_stroke_thins_unless_a_master_holds_it_up() {
    // A square turned by 37° keeps cos²(18.4°) of its area halfway.
    let [first, last] = ["L0,0 L100,0 L100,100 L0,100", "L0,0 L80,60 L20,140 L-60,80"];
    let expected = "a: contour 0 loses 10% of its area on the way to m0.ufo, at wght=500";
    assert_eq!(found(&between(first, last), "thin-between-masters"), [expected]);
    let masters = [(0, first), (500, "L0,0 L95,32 L63,127 L-32,95"), (1000, last)];
    let held = family(masters.map(|(at, a)| (at, font(&[("a", a)]))));
    assert_eq!(found(&held, "thin-between-masters"), [""; 0]);
}

#[test]
fn a_node_kinks_only_if_both_angle_and_proportion_change() {
    let curve = |into: &str, out: &str| {
        format!("L-400,-400 L400,-400 o400,-300 o{into} C0,0 o{out} o-400,-300 C-400,-350")
    };
    let light = curve("150,0", "-50,0");
    let kinks = found(&between(&light, &curve("40,30", "-120,-90")), "kink");
    let expected =
        "a: the smooth node (0, 0) of contour 0 bends by 19° on the way to m0.ufo, at wght=500";
    assert_eq!(kinks, [expected]);
    for bold in [curve("50,0", "-150,0"), curve("120,90", "-40,-30")] {
        assert_eq!(found(&between(&light, &bold), "kink"), [""; 0]);
    }
}

#[test]
fn a_glyph_is_reached_by_a_character_a_feature_or_a_composite() {
    let mut font = font(&[("a", "@part 0 0"), ("part", SQUARE), ("a.sc", SQUARE)]);
    for name in ["lost", "lost.sc"] {
        font.default_layer_mut().insert(glyph(name, SQUARE));
    }
    font.features.text = "feature smcp { sub [a lost] by [a.sc lost.sc]; } smcp;".into();
    let expected =
        ["lost", "lost.sc"].map(|name| format!("{name}: no character or feature leads to it"));
    assert_eq!(found(&font.into(), "unreachable-glyph"), expected);
}

#[test]
fn marks_that_cannot_attach_are_found_from_both_sides() {
    let mut font = Font::default();
    for letter in ('a'..='z').map(String::from) {
        let anchor = if letter == "q" { "" } else { "#top 50 100" };
        font.default_layer_mut().insert(glyph(&letter, &format!("{SQUARE} | {anchor}")));
    }
    for (name, code, anchor) in [("acutecomb", 0x301, "#_top 0 0"), ("lowlinecomb", 0x332, "")] {
        let mut mark = glyph(name, &format!("{SQUARE} | {anchor}"));
        (mark.width, mark.unicodes) = (0.0, vec![code]);
        font.default_layer_mut().insert(mark);
    }
    let family = font.into();
    assert_eq!(
        found(&family, "unattached-mark"),
        ["lowlinecomb: this mark attaches to no Latin letter"]
    );
    let expected = "q: acutecomb cannot attach to it, but can to most letters of its script";
    assert_eq!(found(&family, "missing-base-anchor"), [expected]);
}

#[test]
fn a_suggested_command_cures_the_glyphs_concerned() {
    let project = Project::new();
    project.ok("edit Example.designspace correct-direction --clockwise --glyphs H,O");
    let report = project.ok("check Example.designspace");
    let command = report.split("'punchcut ").nth(1).unwrap().split('\'').next().unwrap();
    assert_eq!(command, "edit Example.designspace correct-direction --glyphs H,O");
    project.ok("check Example.designspace --html check.html");
    let page = data(&std::fs::read_to_string(project.path("check.html")).unwrap());
    assert_eq!(column(&page["kinds"], "code"), ["wrong-direction"]);
    project.ok(command);
    project.ok("check Example.designspace --strict");
}

#[test]
fn an_unknown_code_or_glyph_is_refused_with_a_near_one() {
    let project = Project::new();
    let (status, _, errors) = project.run("check Example.designspace --ignore kink,contour-ordre");
    assert!(status == 2 && errors.contains("did you mean 'contour-order'?"), "{errors}");
    let (status, _, errors) = project.run("metrics Example.designspace --glyphs spcae");
    assert!(status == 1 && errors.contains("did you mean 'space'?"), "{errors}");
    assert!(project.ok("metrics Example.designspace --glyphs U+0020").contains("space"));
}

/// Adds the code of each warning that the Rust files under `folder` can give.
fn collect_codes(folder: &Path, codes: &mut Vec<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            collect_codes(&path, codes);
        } else if path.extension().is_some_and(|kind| kind == "rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]").next().unwrap();
            for opening in ["warning(", "warn(", "not_kept(", "Severity::Warning,"] {
                let arguments = code.split(opening).skip(1).map(str::trim_start);
                let literals =
                    arguments.filter_map(|rest| rest.strip_prefix('"')?.split('"').next());
                let is_code =
                    |text: &&str| text.bytes().all(|b| b.is_ascii_lowercase() || b == b'-');
                codes.extend(literals.filter(is_code).map(String::from));
            }
        }
    }
}

#[test]
fn every_warning_can_be_ignored() {
    let mut codes = Vec::new();
    for folder in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("..")).unwrap() {
        collect_codes(&folder.unwrap().path().join("src"), &mut codes);
    }
    assert!(codes.len() > 80);
    codes.retain(|code| code != "error" && punchcut_tools::check::known_code(code).is_err());
    assert!(codes.is_empty(), "add these to crates/tools/src/check/codes.txt: {codes:?}");
}

#[test]
fn messages_about_a_glyphs_source_use_its_terms() {
    let project = Project::new();
    let (_, _, warnings) = project.run("convert Example.designspace F.glyphs");
    assert!(!warnings.contains("translated"), "{warnings}");
    let summary = project.ok("info F.glyphs");
    assert!(summary.contains("\n  Bold ") && !summary.contains(".ufo"), "{summary}");
    project.change("F.glyphs", |family| {
        let kerning = &mut crate::support::master(family, 1).kerning;
        kerning.insert(("public.kern1.gone".into(), "H".into()), -5.0);
    });
    let report = project.ok("check F.glyphs");
    assert!(report.contains("master Bold: kerning names the group '@gone'"), "{report}");
}
