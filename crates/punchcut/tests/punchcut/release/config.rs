use std::fs;

use punchcut::Diagnostics;
use punchcut::release::{self, Output, ReleaseOptions};

use super::VARIABLE;
use crate::support::Project;

#[test]
fn the_example_is_released_whole_and_without_a_warning() {
    let project = Project::new();
    let summary = project.ok("build --strict --output-dir out");
    assert!(summary.contains("out/webfonts  5 fonts") && summary.contains("released 14 fonts"));
    let mut wanted = vec!["out/variable/Example[wght].ttf".to_owned()];
    wanted.push("out/webfonts/Example[wght].woff2".into());
    for style in ["Light", "Regular", "Medium", "Bold"] {
        for (folder, extension) in [("ttf", "ttf"), ("otf", "otf"), ("webfonts", "woff2")] {
            wanted.push(format!("out/{folder}/Example-{style}.{extension}"));
        }
    }
    wanted.sort();
    assert_eq!(project.files("out"), wanted);
    assert!(project.built("out/ttf/Example-Bold.ttf").has(b"fpgm"));
}

#[test]
fn keys_and_flags_choose_the_files_and_their_folders() {
    let project =
        Project::with_config("buildStatic: no\nvfDir: $outputDir\\vf\nfilenameSuffix: VF");
    project.ok("build config.yaml");
    assert_eq!(project.files("fonts"), ["fonts/vf/ExampleVF[wght].ttf"]);

    project.configure("buildTTF: False\nwoffDir: fonts/web\notDir: elsewhere");
    project.ok("build . --only webfonts --output-dir a");
    assert_eq!(project.files("a"), ["a/web/Example[wght].woff2"]);
    project.ok("build --only otf --output-dir b");
    assert_eq!((project.files("b").len(), project.files("elsewhere").len()), (0, 4));

    assert!(project.refusal("build --only ttf", 1).contains("there is no font to make"));
    assert!(project.refusal("build --static", 2).contains("use --only ttf,otf"));
    assert!(project.refusal("build Example.designspace --only ttf", 2).contains("needs a config"));
}

#[test]
fn a_folder_gives_its_config_or_else_its_only_source() {
    let project = Project::new();
    fs::create_dir(project.path("sources")).unwrap();
    fs::write(project.path("sources/notes.yml"), "sauces: none").unwrap();
    fs::write(project.path("sources/vf.yml"), "sources: [../Example.designspace]").unwrap();
    assert!(project.refusal("build", 1).contains("give one of them: config.yaml, sources/vf.yml"));
    fs::remove_file(project.path("config.yaml")).unwrap();
    project.ok("build --only variable");
    assert_eq!(project.files("fonts"), [VARIABLE]);

    fs::remove_file(project.path("sources/vf.yml")).unwrap();
    assert_eq!(project.ok("build"), "fonts/Example-VF.ttf\n");
    fs::remove_file(project.path("Example.designspace")).unwrap();
    assert!(project.refusal("build", 1).contains("Example-Bold.ufo, Example-Light.ufo"));
    assert!(project.refusal("build sources", 1).contains("no config.yaml and no font source"));
}

#[test]
fn what_is_not_built_is_refused_by_key_and_line_before_anything_is_written() {
    for (keys, complaint) in [
        ("recipe:\n  a.ttf:\n  - operation: exec", "3: 'recipe' is not supported"),
        ("recipeProvider: noto", "3: 'recipeProvider' is 'noto'"),
        ("includeSubsets:\n- from: Noto Sans", "3: 'includeSubsets' is not supported"),
        ("vttSources:\n  a.ttf: a.ttx", "3: 'vttSources' is not supported"),
        ("postCompile:\n- operation: exec\n  exe: touch", "4: the 'postCompile' step 'exec'"),
        (
            "extraFontmakeArgs: --filter mine::Filter",
            "3: in 'extraFontmakeArgs', --filter 'mine::Filter'",
        ),
        ("extraFontmakeArgs: --output-dir /", "3: in 'extraFontmakeArgs', --output-dir cannot"),
        (
            "extraStaticFontmakeArgs: -a '-m ../x'",
            "3: in 'extraStaticFontmakeArgs', --autohint: '../x' is outside",
        ),
        ("instances:\n- {familyName: A, styleName: B, out: run.sh}", "4: 'out' is not a .ttf file"),
        ("buildOTF: maybe", "3: 'buildOTF' is 'maybe', and must be true or false"),
        ("stat:\n- name: Weight", "4: this item of 'stat' has no 'tag'"),
        ("stat:\n  Other[wght].ttf: []", "4: 'stat' has nothing for 'Example[wght].ttf'"),
        ("fvarInstances:\n  Other.ttf: []", "4: no variable font is called 'Other.ttf'"),
        ("outputDir: again", "3: 'outputDir' is given twice"),
        ("a: [", "4: this is not valid YAML"),
    ] {
        let project = Project::with_config(keys);
        let errors = project.refusal("build --only variable", 1);
        assert!(errors.contains(&format!("config.yaml:{complaint}")), "{errors}");
        assert!(!project.path("fonts").exists());
    }
}

#[test]
fn every_fault_of_a_config_comes_in_one_run() {
    let errors =
        Project::with_config("buildOTF: 7\nvttSources: {a: b}\nglyphData: x").refusal("build", 1);
    assert_eq!(errors.matches("error: ").count(), 3, "{errors}");
}

#[test]
fn idle_keys_are_silent_and_a_misspelt_one_gets_a_suggestion() {
    let idle = "buildStatic: false\naxisOrder: [wght]\ncleanUp: true\nrecipeProvider: googlefonts";
    let project = Project::with_config(&format!("{idle}\npostCompile: []"));
    project.ok("build --strict");
    project.configure(&format!("{idle}\nbuildWebfonts: true"));
    let (status, _, warnings) = project.run("build");
    assert_eq!(status, 0);
    assert!(warnings.contains("yaml:7: the key 'buildWebfonts' is unknown"), "{warnings}");
    assert!(warnings.contains("did you mean 'buildWebfont'?"));
    project.refusal("build --strict", 1);
}

#[test]
fn a_config_reads_the_same_however_it_is_spelled() {
    let project = Project::with_config("buildStatic: false");
    project.ok("build");
    let plain = project.built(VARIABLE).bytes;
    let text = "\u{feff}---\r\n# A note\r\n    'sources':\r\n    - \"./Example.designspace\" # here\r\n    buildStatic: False\r\n";
    let utf16 = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (index, bytes) in [text.as_bytes().to_vec(), utf16].into_iter().enumerate() {
        fs::write(project.path("config.yaml"), bytes).unwrap();
        project.ok(&format!("build --strict --output-dir {index}"));
        assert!(project.built(&format!("{index}/variable/Example[wght].ttf")).bytes == plain);
    }
}

#[test]
fn a_failed_release_leaves_the_earlier_one_whole() {
    let project = Project::with_config("autohintTTF: false\nbuildWebfont: false");
    project.ok("build");
    let contents =
        || project.files("fonts").iter().map(|file| project.built(file).bytes).collect::<Vec<_>>();
    let earlier = contents();
    project.add_features("feature ss01 { sub a by b; } ss01;");
    // Every font compiles, and the last folder cannot be made.
    project.edit("config.yaml", |text| format!("{text}otDir: config.yaml/otf"));
    project.refusal("build", 1);
    project.configure("");
    project.add_features("feature ss02 { sub a by absent; } ss02;");
    project.refusal("build", 1);
    assert!(contents() == earlier);
}

#[test]
fn a_glyph_that_stops_both_kinds_of_font_is_reported_once() {
    let project = Project::with_config("");
    let extra = r#"<contour><point x="1" y="1" type="line"/>"#;
    project.edit("Example-Bold.ufo/glyphs/H_.glif", |text| text.replacen("<contour>", extra, 1));
    let errors = project.refusal("build", 1);
    assert_eq!(errors.matches("glyph 'H'").count(), 1, "{errors}");
}

#[test]
fn the_crate_makes_the_bytes_of_the_command_on_any_number_of_threads() {
    let project = Project::with_config("");
    project.ok("build --only ttf --jobs 1");
    let mut options = ReleaseOptions::default();
    options.only = vec![Output::Ttf];
    options.timestamp = Some(86400);
    let fonts = release::build(project.path(""), &options, &Diagnostics::new()).unwrap();
    assert_eq!(fonts.len(), 4);
    assert!(fonts.iter().all(|font| fs::read(&font.path).unwrap() == font.bytes));
}
