//! `punchcut edit`, on the example family.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::support::Project;

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let content = |path: PathBuf| match path.is_dir() {
        true => files(&path),
        false => [(path.clone(), std::fs::read(path).unwrap())].into(),
    };
    paths.flat_map(content).collect()
}

fn edit(project: &Project, operation: &str) -> String {
    let (status, output, errors) = project.run(&format!("edit Example.designspace {operation}"));
    assert_eq!(status, 0, "{operation}: {errors}");
    output
}

#[test]
fn an_operation_and_its_opposite_restore_every_byte() {
    let project = Project::new();
    let before = files(&project.path(""));
    for (there, back) in [
        ("move --by -3,7.5", "move --by 3,-7.5"),
        ("rotate --by 90 --origin 10,20", "rotate --by -90 --origin 10,20"),
        ("scale --by 2 --advances", "scale --by 0.5 --advances"),
        ("skew --by 45 --masters Bold", "skew --by -45 --masters Bold"),
        ("correct-direction --clockwise", "correct-direction"),
        ("rename a alpha f_i fi", "rename alpha a fi f_i"),
        ("duplicate --glyphs a,o* --suffix .alt", "remove *.alt"),
    ] {
        edit(&project, there);
        assert!(files(&project.path("")) != before, "{there}");
        edit(&project, back);
        assert!(files(&project.path("")) == before, "{back}");
    }
}

#[test]
fn an_edited_family_still_builds() {
    let project = Project::new();
    for operation in ["rename f eff", "remove acutecomb", "decompose", "to-quadratic", "round"] {
        assert!(edit(&project, operation).contains("Wrote"), "{operation}");
    }
    assert_eq!(project.run("build Example.designspace --strict").0, 0);
}

#[test]
fn a_dry_run_only_says() {
    let project = Project::new();
    let before = files(&project.path(""));
    let said = edit(&project, "move --by 0,10 --glyphs hyphen --dry-run");
    assert_eq!(said, "Would change 1 glyph: hyphen\nWould write 2 files\n");
    assert_eq!(edit(&project, "round"), "Nothing to change\n");
    assert!(files(&project.path("")) == before);
}

#[test]
fn wrong_usage_and_wrong_input_have_their_own_status() {
    let project = Project::new();
    let status = |operation: &str| project.run(&format!("edit Example.designspace {operation}")).0;
    assert_eq!(["remove", "rename a", "move --by 1", "skew --by 90"].map(status), [2; 4]);
    assert_eq!(
        ["remove nothing", "rename a b", "scale --by 0", "round --masters X"].map(status),
        [1; 4]
    );
}

#[test]
fn includes_nest_only_so_deep() {
    let project = Project::new();
    for level in 0..200 {
        std::fs::write(
            project.path(&format!("{level}.fea")),
            format!("include({}.fea);", level + 1),
        )
        .unwrap();
    }
    std::fs::write(project.path("200.fea"), "").unwrap();
    project.edit("Example-Bold.ufo/features.fea", |text| format!("{text}include(160.fea);"));
    assert_eq!(project.run("build Example-Bold.ufo").0, 0);
    project.edit("Example-Bold.ufo/features.fea", |text| text.replace("160", "0"));
    let (status, _, errors) = project.run("build Example-Bold.ufo");
    assert!(status == 1 && errors.contains("include"), "{errors}");
}
