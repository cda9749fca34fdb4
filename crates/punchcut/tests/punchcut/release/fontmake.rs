use crate::support::Project;

#[test]
fn files_go_where_fontmake_puts_them() {
    let project = Project::in_format("F.glyphs");
    for (arguments, files) in [
        (
            "-m Example.designspace -o variable variable-cff2",
            "variable_ttf/Example-VF.ttf variable_otf/Example-VF.otf",
        ),
        ("Example-Bold.ufo", "master_otf/Example-Bold.otf master_ttf/Example-Bold.ttf"),
        ("-u Example-Bold.ufo -o ttf -a", "autohinted/master_ttf/Example-Bold.ttf"),
        ("-m Example.designspace -i .*Med.* -o ufo", "instances/Example-Medium.ufo"),
        ("-m Example.designspace -o ttf -i .*Bold --output-path a/b.ttf", "a/b.ttf"),
        (
            "-g F.glyphs -M -o otf-cff2 --output-dir c",
            "c/PunchcutExample-Light.otf c/PunchcutExample-Bold.otf",
        ),
    ] {
        let listed = project.ok(&format!("fontmake {arguments}"));
        assert_eq!(listed.trim().replace('\n', " "), files);
        assert!(files.split(' ').all(|file| project.path(file).exists()));
    }
    assert!(project.built("autohinted/master_ttf/Example-Bold.ttf").has(b"fpgm"));
    assert!(project.built("c/PunchcutExample-Bold.otf").has(b"CFF2"));
}

#[test]
fn flags_change_the_font_or_are_accepted_and_change_nothing() {
    let project = Project::new();
    let build = |flags: &str| {
        project
            .ok(format!("fontmake -m Example.designspace -o variable --output-path f.ttf {flags}")
                .trim());
        project.built("f.ttf")
    };
    let usual = build("");
    assert!(
        build("--timing --verbose DEBUG --validate-ufo --overlaps-backend pathops --filter ...")
            .bytes
            == usual.bytes
    );
    for flags in [
        "--keep-direction",
        "-e 0.01",
        "--production-names",
        "--no-optimize-gvar",
        "--auto-use-my-metrics",
    ] {
        assert!(build(flags).bytes != usual.bytes, "{flags}");
    }
    assert!(usual.has(b"GPOS") && !build("--feature-writer None").has(b"GPOS"));
    let moved = build("--filter TransformationsFilter(OffsetX=9,include=['a'])");
    assert_ne!(moved.outline('a', 400.0), usual.outline('a', 400.0));
    assert_eq!(moved.outline('b', 400.0), usual.outline('b', 400.0));
}

#[test]
fn what_cannot_be_done_is_refused_by_name_and_writes_nothing() {
    let project = Project::new();
    let before = project.files(".");
    for (flags, status, complaint) in [
        ("--mti-source a.plist", 2, "--mti-source is not supported"),
        ("--ttf-curves mixed", 2, "--ttf-curves mixed is not supported"),
        ("--feature-writer mine::Writer", 2, "'mine::Writer' is not built in"),
        ("--family-name A", 2, "--family-name needs a Glyphs source"),
        ("-i -o variable", 2, "--interpolate cannot go with variable"),
        ("-i (", 2, "is not a regular expression"),
        ("-i Bold", 1, "no instance matches 'Bold'"),
        ("-i -o ttf --output-path a.ttf", 1, "--output-path names one file, and there are 4"),
        ("-o variable --variable-fonts Other", 1, "it has Example-VF"),
        ("-o ttf --ttf-curves keep-quad", 1, "it has a cubic curve"),
        ("-i -o ufo --output-dir .", 1, "an instance would replace this master"),
    ] {
        let errors = project.refusal(&format!("fontmake -m Example.designspace {flags}"), status);
        assert!(errors.contains(complaint), "{errors}");
    }
    assert_eq!(project.files("."), before);
}

#[test]
fn build_points_fontmake_s_flags_to_their_command() {
    let errors = Project::new().refusal("build -g X.glyphs -o ttf", 2);
    assert!(errors.contains("run punchcut fontmake -g X.glyphs -o ttf"), "{errors}");
}
