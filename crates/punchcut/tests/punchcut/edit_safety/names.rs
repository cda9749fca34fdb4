//! Everything that names a glyph follows when it is renamed or removed.

use super::{min, text};
use crate::support::{FORMATS, Project, master};

const REFERENCES: &str = r#"customParameters = ({name = "Remove Glyphs"; value = (e, "*.sc");});
features = ({tag = salt; code = "sub c by e; pos c ${e:width}; sub $[name == \"e\"] by c;";},
{
code = "sub e by c;";
disabled = 1;
tag = ss01;
});
instances = ({name = Bold; axesValues = (700); customParameters = (
{name = "Rename Glyphs"; value = ("c=e");}, {name = "Replace Feature"; value = "salt; sub e by c;";},
{name = Filter; value = "RemoveOverlap;include:c, e";});},
{name = Var; type = variable; customParameters = ({name = "Keep Glyphs"; value = (c, e);});});
familyName"#;

fn with_references() -> Project {
    let project = min();
    project.edit("Min.glyphs", |source| {
        let keyed = source.replacen("layerId = m2;", "layerId = m2;\nmetricRight = \"=|e-10\";", 2);
        keyed.replace("familyName", REFERENCES)
    });
    project
}

#[test]
fn every_reference_in_a_glyphs_source_follows_a_rename_and_a_swap() {
    let project = with_references();
    let before = text(&project, "Min.glyphs");
    project.ok("edit Min.glyphs rename e e.old");
    let after = text(&project, "Min.glyphs");
    let mut words = after.split(|c: char| !c.is_alphanumeric() && c != '.');
    assert!(!words.any(|word| word == "e"), "{after}");
    project.ok("edit Min.glyphs rename e.old c c e.old");
    assert!(text(&project, "Min.glyphs").contains("\"e.old=c\""));
    project.ok("edit Min.glyphs rename c e e.old c");
    let after = text(&project, "Min.glyphs");
    assert_eq!(after.lines().zip(before.lines()).find(|(a, b)| a != b), None);
}

#[test]
fn removing_drops_references_and_check_finds_those_that_dangle() {
    let project = with_references();
    let (_, _, errors) = project.run("edit Min.glyphs remove e");
    let after = text(&project, "Min.glyphs");
    assert!(errors.contains("still names") && !after.contains("c=e") && !after.contains("metric"));

    let project = with_references();
    project.edit("Min.glyphs", |source| source.replace("glyphname = e;", "glyphname = f;"));
    let warnings = punchcut::Diagnostics::new();
    punchcut_tools::warn_of_missing_glyphs(&project.open("Min.glyphs"), &warnings).unwrap();
    let found = format!("{:?}", warnings.take());
    for place in ["a metrics key", "a custom parameter", "the instance 'Bold'"] {
        assert!(found.contains(place), "{place}: {found}");
    }
}

/// The example family, with code that includes a file which includes another.
pub fn with_includes(source: &str) -> Project {
    let project = Project::in_format(source);
    std::fs::write(project.path("outer.fea"), "include(inner.fea);\n").unwrap();
    std::fs::write(
        project.path("inner.fea"),
        "# caf\u{e9} a\r\nfeature ss09 { sub a by o; } ss09;\r\n",
    )
    .unwrap();
    project.change(source, |family| {
        for index in 0..family.fonts.len() {
            master(family, index).features.text += "\ninclude(outer.fea);\n";
        }
    });
    project
}

#[test]
fn included_files_are_renamed_in_the_same_save() {
    for source in FORMATS {
        let project = with_includes(source);
        let before = text(&project, "inner.fea");
        project.ok(&format!("edit {source} rename a alpha --dry-run"));
        assert_eq!(text(&project, "inner.fea"), before);
        project.ok(&format!("edit {source} rename a alpha"));
        assert_eq!(text(&project, "inner.fea"), before.replace("sub a", "sub alpha"));
        project.ok(&format!("build {source}"));
        let (_, _, errors) =
            project.run(&format!("edit {source} remove alpha --dry-run --leave components"));
        assert!(errors.contains("still names"), "{errors}");
    }
}

#[test]
fn a_copy_leaves_included_files_to_the_original_and_a_changed_one_stops_the_save() {
    let project = with_includes("Example.designspace");
    let (before, mut family) = (text(&project, "inner.fea"), project.open("Example.designspace"));
    let renames = [("a".into(), "alpha".into())].into_iter().collect();
    super::edit(&mut family, punchcut::edit::Operation::Rename(renames, Default::default()), &[]);
    let (options, warnings) = Default::default();
    punchcut::save_as(&family, project.path("copy/C.designspace"), &options, &warnings).unwrap();
    project.ok("build copy/C.designspace");
    assert_eq!(text(&project, "inner.fea"), before);
    project.edit("inner.fea", |code| format!("{code}# later\n"));
    assert!(punchcut::save(&mut family, &options, &warnings).is_err());
    assert!(project.open("Example.designspace").fonts[0].default_layer().contains("a"));
}
