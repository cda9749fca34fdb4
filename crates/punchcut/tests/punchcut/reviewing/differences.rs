use punchcut::Family;
use punchcut::model::Font;
use serde_json::{Value, json};

use super::{column, data};
use crate::support::{Project, SQUARE, build, family, font, glyph};

const WIDE: &str = "L0,0 L300,0 L300,100 L0,100";

fn letters() -> Font {
    let anchored = format!("{SQUARE} | #top 50 100");
    let mut font =
        font(&[("a", &anchored), ("b", SQUARE), ("c", "@b 0 0"), ("d", "@c 5 0"), ("a_b", WIDE)]);
    let mut mark = glyph("acutecomb", &format!("{SQUARE} | #_top 50 0"));
    (mark.width, mark.unicodes) = (0.0, vec![0x301]);
    font.default_layer_mut().insert(mark);
    font.features.text = "languagesystem DFLT dflt; languagesystem latn dflt; feature dlig { sub a b by a_b; } dlig;".into();
    font.info.set("styleName", "Regular");
    font.groups.insert("public.kern1.b".into(), vec!["b".into(), "c".into()]);
    font.groups.insert("public.kern2.d".into(), vec!["d".into()]);
    font.kerning.insert(("public.kern1.b".into(), "public.kern2.d".into()), -20.0);
    font
}

/// The exit status and the JSON of a comparison of two compiled families.
fn compare(old: Family, new: Family) -> (i32, Value) {
    let project = Project::new();
    for (name, family) in [("old.ttf", old), ("new.ttf", new)] {
        std::fs::write(project.path(name), build(family).bytes).unwrap();
    }
    let (status, output, _) = project.run("diff old.ttf new.ttf --json --exit-code --html d.html");
    (status, serde_json::from_str(&output).unwrap())
}

fn changed(change: impl FnOnce(&mut Font)) -> Value {
    let mut bold = letters();
    change(&mut bold);
    let masters = |bold| family([(0, letters()), (1000, bold)]);
    let (status, report) = compare(masters(letters()), masters(bold));
    assert_eq!(status, 1);
    report
}

#[test]
fn fonts_that_only_store_their_glyphs_otherwise_do_not_differ() {
    let mut other = letters();
    let halves = "L60,100 L0,100 L0,0 L60,0 | L40,0 L100,0 L100,100 L40,100";
    other.default_layer_mut().insert(glyph("b", halves));
    other.default_layer_mut().remove("a_b");
    other.default_layer_mut().insert(glyph("ligature", WIDE));
    other.features.text = other.features.text.replace("a_b", "ligature");
    let (status, report) = compare(letters().into(), other.into());
    assert_eq!(status, 0, "{report:#}");
}

#[test]
fn a_change_at_the_far_end_of_an_axis_is_found_and_ranked() {
    let report = changed(|bold| {
        bold.default_layer_mut().insert(glyph("b", "L0,0 L110,0 L110,100 L0,100"));
        bold.default_layer_mut().insert(glyph("a_b", "L0,0 L300,0 L300,200 L0,200"));
    });
    assert_eq!(column(&report["glyphs"], "name"), ["a_b", "b", "c", "d"]);
    let largest = &report["glyphs"][1]["layers"][0];
    assert_eq!(largest["master"], "wght=1000");
    assert_eq!(largest["details"], json!(["outline differs by up to 10 units"]));
    assert_eq!(report["words"], json!([]));
}

#[test]
fn kerning_marks_and_lost_rules_are_found_as_words() {
    let report = changed(|bold| {
        bold.kerning[0] = -50.0;
        bold.default_layer_mut().glyph_mut("a").unwrap().unwrap().anchors[0].y = 140.0;
        // A new advance alone changes no word.
        bold.default_layer_mut().glyph_mut("a").unwrap().unwrap().width = 600.0;
    });
    let mut details = column(&report["words"], "details");
    details.sort_unstable();
    assert_eq!(details, ["a acutecomb: (0, 100) → (0, 140)", "b d: -20 → -50", "c d: -20 → -50"]);

    let mut other = letters();
    other.features.text = other.features.text.replace("a b", "b a");
    let (_, report) = compare(letters().into(), other.into());
    assert_eq!(column(&report["words"], "details"), ["a_b → a b", "b a → a_b"]);
    assert_eq!(report["words"][0]["features"], json!({ "dlig": 1 }));
}

#[test]
fn a_damaged_font_is_an_error() {
    let project = Project::new();
    let whole = build(letters()).bytes;
    std::fs::write(project.path("old.ttf"), &whole).unwrap();
    for length in (0..whole.len() - 4).step_by(97) {
        std::fs::write(project.path("new.ttf"), &whole[..length]).unwrap();
        for command in ["diff old.ttf new.ttf", "proof new.ttf", "convert new.ttf new.ufo"] {
            let (status, _, errors) = project.run(command);
            assert!(status == 1 && errors.starts_with("error: new.ttf"), "{length}: {errors}");
            assert_eq!(errors.matches("error: ").count(), 1, "{length}: {errors}");
        }
    }
}

#[test]
fn a_difference_leads_with_what_shows() {
    let project = Project::new();
    let save = |font: Font, name: &str| {
        let (options, warnings) = Default::default();
        punchcut::save_as(&font.into(), project.path(name), &options, &warnings).unwrap();
    };
    let mut new = letters();
    new.default_layer_mut().glyph_mut("a").unwrap().unwrap().note = Some("look again".into());
    new.default_layer_mut().insert(glyph("b", "L0,0 L101,0 L101,100 L0,100"));
    new.default_layer_mut().insert(glyph("a_b", SQUARE));
    new.kerning[0] = -21.0;
    save(letters(), "Old.ufo");
    save(new, "New.ufo");

    let report = project.ok("diff Old.ufo New.ufo");
    let headings: Vec<_> = report.lines().filter(|line| !line.starts_with(' ')).collect();
    let expected = [
        "glyph a_b: modified",
        "glyph b: modified",
        "changed through their components: c, d",
        "spacing:",
        "kerning:",
        "labels, notes, guides or backgrounds changed in 1 glyph; --all lists them",
    ];
    assert_eq!(headings, expected, "{report}");
    assert!(report.contains("\"bd\": b d: -20 → -21"), "{report}");
    assert!(project.ok("diff Old.ufo New.ufo --all").contains("note changed"));
    assert!(
        project
            .ok("diff Old.ufo New.ufo --glyphs c")
            .starts_with("changed through their components: c\n")
    );
    assert_eq!(project.run("diff Old.ufo New.ufo --exit-code").0, 1);
    project.ok("diff Old.ufo Old.ufo --exit-code");

    project.ok("diff Old.ufo New.ufo --html d.html");
    let page = data(&std::fs::read_to_string(project.path("d.html")).unwrap());
    assert_eq!(
        column(&page["glyphs"], "group"),
        ["glyphs", "glyphs", "composites", "composites", "unseen"]
    );
}

#[test]
fn the_log_names_glyphs_and_follows_a_new_name() {
    let project = Project::in_git("F.glyphs");
    for (message, edit) in [
        ("moved", "move --by 5,0 --glyphs H"),
        ("renamed", "rename H Eta"),
        ("other", "move --by 5,0 --glyphs O"),
        ("again", "move --by 5,0 --glyphs Eta"),
    ] {
        project.ok(&format!("edit F.glyphs {edit}"));
        project.commit(message);
    }
    let log = |options: &str| -> Value {
        serde_json::from_str(&project.ok(&format!("log F.glyphs --json{options}"))).unwrap()
    };
    assert_eq!(column(&log("")[1]["glyphs"], "name"), ["O"]);
    assert!(project.ok("log F.glyphs").contains("\n    renamed  H → Eta\n"));
    for chosen in [" --glyphs Eta", " --glyphs U+0048"] {
        assert_eq!(column(&log(chosen), "summary"), ["again", "renamed", "moved", "first"]);
    }
}
