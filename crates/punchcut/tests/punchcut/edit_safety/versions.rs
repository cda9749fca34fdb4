//! History sees all of a glyph and all of a source, wherever git runs it.

use super::behaviour::differences;
use super::names::with_includes;
use super::{min, text};
use crate::support::{FORMATS, Project, drawing, master};

fn committed(project: Project) -> Project {
    project.git("init -qb main");
    project.commit("first");
    project
}

#[test]
fn a_setting_of_a_glyph_is_logged_shown_and_restored() {
    for (setting, shown) in [
        ("metricLeft = e;\nexport = 0;", "export on → off"),
        ("kernLeft = o;\nmetricLeft = e;", "left kerning group none → o"),
        ("category = Symbol;\nmetricLeft = e;", "category none → Symbol"),
        ("metricLeft = zero;\nmetricWidth = e;", "metricLeft e → zero"),
    ] {
        let project = committed(min());
        project.edit("Min.glyphs", |source| source.replace("metricLeft = e;", setting));
        assert!(project.ok("status Min.glyphs").contains(shown), "{shown}");
        project.commit("second");
        assert!(project.ok("log Min.glyphs --glyphs c").contains("second"));
        assert!(project.ok("diff Min.glyphs HEAD~ --glyphs c").contains(shown));
        project.ok("restore Min.glyphs HEAD~ --glyphs c");
        assert_eq!(project.ok("diff Min.glyphs HEAD~ --glyphs c"), "No differences\n");
        let source = text(&project, "Min.glyphs");
        assert!(!source.contains("org.punchcut") && source.matches("metricLeft").count() == 2);
    }
}

#[test]
fn the_groups_and_lib_of_a_ufo_count_for_the_glyphs_in_them() {
    let source = "Example.designspace";
    let project = Project::in_git(source);
    project.change(source, |family| {
        master(family, 1).groups.insert("public.kern2.new".into(), vec!["hyphen".into()]);
        master(family, 1)
            .lib
            .insert("public.skipExportGlyphs".into(), ["hyphen"].into_iter().collect());
    });
    project.commit("second");
    let log = project.ok("log Example.designspace --glyphs hyphen");
    assert!(log.contains("export on → off") && log.contains("group none → new"), "{log}");
    project.ok("restore Example.designspace HEAD~ --glyphs hyphen");
    assert_eq!(project.ok("diff Example.designspace HEAD~ --glyphs hyphen"), "No differences\n");
}

#[test]
fn restoring_as_paths_keeps_what_the_components_gave() {
    let project = committed(min());
    let before = project.open("Min.glyphs");
    project.ok("edit Min.glyphs move --by 40,0 --glyphs e,dollar");
    project.ok("restore Min.glyphs HEAD --glyphs eacute,cent --components paths");
    let after = project.open("Min.glyphs");
    assert!(drawing(&after, 0, "eacute").components.is_empty());
    assert_eq!(differences(&before, &after, "é¢"), [""; 0]);
}

#[test]
fn a_restore_that_stops_masters_interpolating_says_so() {
    let project = committed(min());
    project.ok("edit Min.glyphs decompose --glyphs knockout");
    let (status, _, errors) =
        project.run("restore Min.glyphs HEAD --glyphs knockout --masters Black");
    assert!(status == 0 && errors.contains("no longer interpolate"), "{errors}");
}

#[test]
fn included_files_are_part_of_the_source() {
    for source in FORMATS {
        let project = committed(with_includes(source));
        project.edit("inner.fea", |code| code.replace("by o", "by f"));
        assert!(project.ok(&format!("status {source}")).contains("modified features"));
        project.commit("second");
        std::fs::write(project.path("other.fea"), "").unwrap();
        project.commit("third");
        let log = project.ok(&format!("log {source}"));
        assert!(log.contains("second") && !log.contains("third"), "{log}");
        let diff = project.ok(&format!("diff {source} HEAD~2"));
        assert!(
            diff.contains("inner.fea") && diff.contains("+ feature ss09 { sub a by f;"),
            "{diff}"
        );
    }
}

fn moved(project: &Project, from: &str, to: &str) {
    std::fs::create_dir_all(project.path(to).parent().unwrap()).unwrap();
    std::fs::rename(project.path(from), project.path(to)).unwrap();
}

#[test]
fn a_source_has_its_history_in_a_hook_and_under_another_spelling() {
    let project = min();
    moved(&project, "Min.glyphs", "sources/Caf\u{e9}.glyphs");
    let project = committed(project);
    for git_dir in [".git".into(), project.path(".git")] {
        let mut command = project.command("log sources/Caf\u{e9}.glyphs");
        let output = command.env("GIT_DIR", git_dir).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("first"), "{output:?}");
    }
    moved(&project, "sources/Caf\u{e9}.glyphs", "Sources/cafe\u{301}.glyphs");
    assert!(project.ok("status Sources/cafe\u{301}.glyphs").starts_with("No changes"));
}

#[test]
fn a_missing_blob_of_another_file_does_not_stop_the_log() {
    let project = Project::new();
    std::fs::write(project.path("notes.txt"), "Notes\n".repeat(700)).unwrap();
    let project = committed(project);
    let blob = project.git("rev-parse HEAD:notes.txt");
    std::fs::remove_file(project.path("notes.txt")).unwrap();
    std::fs::write(project.path("Min.glyphs"), include_str!("Min.glyphs")).unwrap();
    project.commit("second");
    std::fs::remove_file(project.path(&format!(
        ".git/objects/{}/{}",
        &blob[..2],
        blob[2..].trim()
    )))
    .unwrap();
    assert!(project.ok("log Min.glyphs --glyphs c").contains("second"));
}

/// Both branches move `H` and `o`, and the one called `other` moves `f` too.
fn diverged(source: &str) -> Project {
    let project = Project::in_git(source);
    project.ok("git-setup");
    project.git("checkout -qb other");
    project.ok(&format!("edit {source} move --by 0,20 --glyphs H,o,f"));
    project.commit("theirs");
    project.git("checkout -q main");
    project.ok(&format!("edit {source} move --by 0,10 --glyphs H,o"));
    project.commit("ours");
    project
}

fn is_as_in(project: &Project, source: &str, revision: &str, glyphs: &str) -> bool {
    project.ok(&format!("diff {source} {revision} --glyphs {glyphs}")) == "No differences\n"
}

#[test]
fn a_setting_takes_one_side_of_every_conflict() {
    for (source, side, branch) in [(FORMATS[0], "theirs", "other"), (FORMATS[1], "ours", "HEAD^")] {
        let project = diverged(source);
        project.git(&format!("-c punchcut.take={side} merge -q --no-edit other"));
        assert!(
            is_as_in(&project, source, branch, "H,o") && is_as_in(&project, source, "other", "f")
        );
    }
}

#[test]
fn revisions_are_spelt_as_in_git() {
    let project = diverged("F.glyphs");
    assert!(project.ok("diff F.glyphs :/theirs").contains("glyph f"));
    let document = punchcut::history::Document::new(Some(&project.path("F.glyphs")));
    let [first, other] =
        ["main^", "other"].map(|name| project.git(&format!("rev-parse {name}")).trim().to_owned());
    assert_eq!(document.range("main...other"), Some([first.clone(), other.clone()]));
    assert_eq!(document.range("other^!"), Some([first, other]));
    assert_eq!(document.range("main"), None);
}

#[test]
fn conflicts_are_named_and_settled_glyph_by_glyph() {
    for source in FORMATS {
        let project = diverged(source);
        assert!(!project.try_git("merge --no-edit other").0);
        let (status, _, errors) = project.run(&format!("build {source}"));
        assert!(status == 1 && errors.contains("unresolved merge conflict"), "{errors}");
        assert_eq!(project.run(&format!("git-take ours {source} --glyphs f")).0, 1);
        assert!(project.ok(&format!("git-take ours {source} --glyphs H")).contains("still has"));
        project.ok(&format!("git-take theirs {source}"));
        project.git("commit -q --no-edit");
        assert!(
            is_as_in(&project, source, "HEAD^", "H") && is_as_in(&project, source, "other", "o,f")
        );
    }
}
