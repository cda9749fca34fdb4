use std::fs::{read, write};

use crate::support::{Built, Project};

const BUILD: &str = "build Example.designspace";
const FONT: &str = "fonts/Example-VF.ttf";

fn built(project: &Project) -> Built {
    Built { bytes: read(project.path(FONT)).unwrap(), warnings: Vec::new() }
}

#[test]
fn the_example_builds_without_a_warning_and_sets_text() {
    let project = Project::new();
    assert_eq!(project.run(&format!("{BUILD} --strict")), (0, format!("{FONT}\n"), String::new()));
    let font = built(&project);
    assert!(font.shape("fi", 400.0).starts_with("f_i+"));
    assert_ne!(font.shape("AV", 700.0), font.shape("A", 700.0) + " " + &font.shape("V", 700.0));
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let project = Project::new();
    let with = |jobs| {
        assert_eq!(
            project.run(&format!("{BUILD} --jobs {jobs} --quiet")),
            (0, String::new(), String::new())
        );
        built(&project).bytes
    };
    assert!(with(1) == with(7));
}

#[test]
fn a_single_ufo_gives_a_static_font() {
    let project = Project::new();
    assert_eq!(project.run("build Example-Bold.ufo/ --output-dir a/b").1, "a/b/Example-Bold.ttf\n");
    assert!(
        !read(project.path("a/b/Example-Bold.ttf")).unwrap()[..300]
            .windows(4)
            .any(|tag| tag == b"fvar")
    );
}

#[test]
fn a_failed_build_names_the_file_and_leaves_the_earlier_font() {
    let project = Project::new();
    project.run(BUILD);
    let earlier = built(&project).bytes;
    project.edit("Example-Bold.ufo/glyphs/a.glif", |text| text[..text.len() / 2].into());
    let (status, _, errors) = project.run(BUILD);
    assert!(status == 1 && errors.contains("Example-Bold.ufo/glyphs/a.glif:"), "{errors}");
    assert!(built(&project).bytes == earlier);
}

#[test]
fn strict_makes_warnings_errors() {
    let project = Project::new();
    project.edit("Example-Bold.ufo/glyphs/a.glif", |text| text.replace("\"top\"", "\"up\""));
    let (status, _, errors) = project.run(&format!("{BUILD} --strict"));
    assert!(status == 1 && errors.starts_with("error: glyph 'a' in Example-Bold.ufo"), "{errors}");
    assert!(!project.path("fonts").exists());
    assert_eq!(project.run(BUILD).0, 0);
}

#[test]
fn includes_may_have_byte_order_marks_and_their_faults_have_a_line() {
    let project = Project::new();
    for master in ["Light", "Bold"] {
        write(
            project.path(&format!("Example-{master}.ufo/features.fea")),
            "\u{feff}include(shared.fea);",
        )
        .unwrap();
    }
    let code = "\u{feff}feature liga {\r\n  sub a by b;\r\n} liga;";
    write(
        project.path("shared.fea"),
        code.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(project.run(BUILD).0, 0);
    assert!(built(&project).shape("a", 400.0).starts_with("b+"));
    for (code, expected) in [
        (code.replace(" b;", " gone;"), "shared.fea:2: "),
        ("include(shared.fea);".into(), "shared.fea:1: "),
    ] {
        write(project.path("shared.fea"), code).unwrap();
        let (status, _, errors) = project.run(BUILD);
        assert!(status == 1 && errors.contains(expected), "{errors}");
    }
}

#[test]
fn a_name_from_a_source_cannot_leave_the_output_folder() {
    let project = Project::new();
    let fonts = r#"<variable-fonts><variable-font name="../../Out"><axis-subsets>
        <axis-subset name="Weight"/></axis-subsets></variable-font></variable-fonts><instances>"#;
    project.edit("Example.designspace", |text| text.replace("<instances>", fonts));
    assert_eq!(project.run(BUILD).1, "fonts/Out.ttf\n");
}

#[test]
fn info_summarises_in_words_and_json() {
    let project = Project::new();
    assert!(
        project.run("info Example.designspace").1.contains("wght  Weight  300 to 700  default 300")
    );
    let json: serde_json::Value =
        serde_json::from_str(&project.run("info Example.designspace --json").1).unwrap();
    assert_eq!(
        (&json["family"], &json["instances"][1]["location"]["wght"]),
        (&"Punchcut Example".into(), &400.into())
    );
}

#[test]
fn exit_statuses_tell_bad_input_from_wrong_usage() {
    let project = Project::new();
    assert_eq!(
        ["build Absent.ufo", "convert", "build a.ufo --jobs 0", "completions zsh"]
            .map(|a| project.run(a).0),
        [1, 2, 2, 0]
    );
}

#[test]
fn every_help_has_an_example() {
    let project = Project::new();
    let help = project.run("--help").1;
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|c| *c != "help").collect();
    assert!(commands.contains(&"build"));
    for command in commands {
        assert!(project.run(&format!("{command} --help")).1.contains("Example"), "{command}");
    }
}

#[test]
fn check_and_proof_find_the_source_of_a_project() {
    let project = Project::new();
    for arguments in ["check", "check config.yaml", "proof", "proof config.yaml"] {
        project.ok(arguments);
    }
    std::fs::write(project.path("config.yaml"), r"{\rtf1\ansi sources:}").unwrap();
    assert!(project.run("build config.yaml").2.contains("saved as rich text"));
}

#[test]
fn diff_compares_two_folders_of_fonts() {
    let project = Project::new();
    project.ok("build Example.designspace --output-dir old/variable");
    project.ok("build Example.designspace --output-dir new/variable");
    project.ok("diff old new --exit-code");
    project.ok("edit Example.designspace move --by 0,40 --glyphs o");
    project.ok("build Example.designspace --output-dir new/variable");
    project.ok("build Example.designspace --instance Bold --output-dir new");
    let (status, report, _) = project.run("diff old new --exit-code");
    assert_eq!(status, 1);
    assert!(
        report.contains("Bold.ttf: added") && report.contains("variable/Example-VF.ttf:"),
        "{report}"
    );
}
