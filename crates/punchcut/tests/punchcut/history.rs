//! Logs, differences and restoring, in repositories made for each test.

use std::sync::Arc;

use punchcut::history::*;
use punchcut::{Diagnostics, Family};

use crate::support::*;

fn summaries(project: &Project, arguments: &str) -> String {
    let log: serde_json::Value =
        serde_json::from_str(&project.ok(&format!("log {arguments} --json"))).unwrap();
    log.as_array()
        .unwrap()
        .iter()
        .map(|entry| entry["summary"].as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

fn nudge(project: &Project, source: &str, glyph: &str, masters: &str) {
    project.ok(&format!("edit {source} move --by 5,0 --glyphs {glyph} --masters {masters}"));
}

#[test]
fn the_log_of_a_glyph_follows_moves_and_merges() {
    for source in FORMATS {
        let project = Project::in_git(source);
        nudge(&project, source, "H", "Bold");
        project.commit("bold");
        project.git("checkout -qb side");
        nudge(&project, source, "H", "Light");
        project.commit("light");
        project.git("checkout -q main");
        nudge(&project, source, "o", "*");
        project.commit("other");
        project.git("merge -qm merged side");
        std::fs::create_dir(project.path("sources")).unwrap();
        let ufos =
            if source.ends_with("space") { " Example-Light.ufo Example-Bold.ufo" } else { "" };
        project.git(&format!("mv {source}{ufos} sources"));
        let moved = format!("sources/{source}");
        assert_eq!(
            summaries(&project, &format!("{moved} --glyphs H")),
            "light bold first",
            "{source}"
        );
        project.commit("moved");
        project.git("checkout -q --detach");
        assert_eq!(
            summaries(&project, &format!("{moved} --glyphs H")),
            "light bold first",
            "{source}"
        );
        assert_eq!(summaries(&project, &format!("{moved} -n 2")), "moved merged");
        let log = project.ok(&format!("log {moved} --glyphs H"));
        assert!(log.contains("  2024-03-01  Test  bold\n    modified H: Bold\n"), "{log}");
        let difference = project.ok(&format!("diff {moved} side~2 side~1"));
        assert!(
            difference.starts_with("glyph H: modified\n  Bold: ")
                && difference.contains("points moved"),
            "{difference}"
        );
    }
}

#[test]
fn spelling_and_timestamps_are_no_change_and_a_broken_commit_is_passed_over() {
    let project = Project::in_git("F.glyphs");
    project.edit("F.glyphs", |text| {
        text.replace("glyphname = H;", "glyphname  =  \"H\"; lastChange = \"2030-01-01\";")
    });
    assert!(project.ok("status F.glyphs").starts_with("No changes since"));
    project.commit("respelt");
    let whole = std::fs::read_to_string(project.path("F.glyphs")).unwrap();
    project.edit("F.glyphs", |text| text[..100].into());
    project.commit("broken");
    project.edit("F.glyphs", |_| whole.clone());
    project.commit("mended");
    assert_eq!(summaries(&project, "F.glyphs --glyphs H"), "first");
    assert!(project.run("log F.glyphs --glyphs H").2.contains("this commit is left out"));
    assert_eq!(project.run("diff F.glyphs HEAD~1").0, 1);
}

#[test]
fn every_state_of_a_repository_has_an_answer() {
    let project = Project::in_format("F.glyphs");
    let state = || Document::new(Some(&project.path("F.glyphs"))).document_state();
    assert_eq!(
        (Document::new(None).document_state(), state()),
        (DocumentState::NoFile, DocumentState::NoRepository)
    );
    for command in [
        "status F.glyphs",
        "log F.glyphs",
        "diff F.glyphs",
        "restore F.glyphs HEAD --glyphs H",
        "git-setup",
    ] {
        let (status, _, errors) = project.run(command);
        assert!(status == 1 && errors.contains("not in a git repository"), "{command}: {errors}");
    }
    project.git("init -qb main");
    assert_eq!(state(), DocumentState::Operational);
    assert!(
        ["status", "log"]
            .iter()
            .all(|verb| project.ok(&format!("{verb} F.glyphs")).contains("no commits yet"))
    );
    project.commit("first");
    nudge(&project, "F.glyphs", "H", "Bold");
    project.commit("second");
    project.git("worktree add -q --detach tree HEAD~1");
    assert_eq!(summaries(&project, "tree/F.glyphs --glyphs H"), "first");
    project.git(&format!("clone -q --depth 1 file://{} shallow", project.path("").display()));
    assert!(project.run("log shallow/F.glyphs --glyphs H").2.contains("shallow"));
    assert!(project.run("diff shallow/F.glyphs HEAD~1").2.contains("--unshallow"));
    std::fs::write(project.path(".git/config"), "[broken").unwrap();
    assert_eq!(state(), DocumentState::Error);
}

#[test]
fn a_difference_names_every_part() {
    for source in FORMATS {
        let project = Project::in_git(source);
        project.change(source, |family| {
            let bold = master(family, 1);
            bold.kerning.insert(("H".into(), "H".into()), 12.0);
            bold.info.set("ascender", 811.0);
            let glyph = bold.default_layer_mut().glyph_mut("e").unwrap().unwrap();
            (glyph.width, glyph.anchors[0].y) = (999.0, 1.0);
            for font in family.fonts.values_mut().map(Arc::make_mut) {
                font.groups.insert("public.kern1.new".into(), vec!["period".into()]);
                font.features.text += "\nfeature ss01 { sub a by o; } ss01;\n";
            }
        });
        let words = project.ok(&format!("diff {source}"));
        for text in [
            "→ 999; anchor top moved",
            "H H in Bold: added, 12",
            if source.contains(".glyphs") {
                "@new (right side): added"
            } else {
                "kern1.new: added"
            },
            "sub a by o;",
            "ascender in Bold",
        ] {
            assert!(words.contains(text), "{text}\n{words}");
        }
        let json: serde_json::Value =
            serde_json::from_str(&project.ok(&format!("diff {source} --json"))).unwrap();
        let e = json["glyphs"].as_array().unwrap().iter().find(|glyph| glyph["name"] == "e");
        assert_eq!(
            (&json["kerning"][0]["new"], &e.unwrap()["layers"][0]["master"]),
            (&12.into(), &"Bold".into())
        );
        let status = project.ok(&format!("status {source}"));
        for line in [
            "modified e: Bold",
            "modified period: right kerning group none → new",
            "modified kerning (1 change)",
        ] {
            assert!(status.lines().any(|said| said == line), "{status}");
        }
    }
    assert_eq!(
        Project::in_format("F.glyphs").ok("diff Example.designspace F.glyphs --glyphs H"),
        "No differences\n"
    );
}

#[test]
fn the_crate_gives_statuses_changesets_and_versions() {
    let project = Project::in_git("F.glyphs");
    nudge(&project, "F.glyphs", "H", "Bold");
    project.commit("second");
    let mut family = project.open("F.glyphs");
    master(&mut family, 0).default_layer_mut().glyph_mut("o").unwrap().unwrap().width += 1.0;
    master(&mut family, 0).default_layer_mut().insert(glyph("Ø", SQUARE));
    let document = Document::new(family.path.as_deref());
    let layer = |index| LayerId {
        font: family.fonts.get_index(index).unwrap().0.clone(),
        layer: "public.default".into(),
    };
    let statuses = [("H", None), ("Ø", None), ("o", Some(layer(0))), ("o", Some(layer(1)))];
    use ObjectStatus::*;
    assert_eq!(
        statuses.map(|(name, layer)| document.status(&family, name, layer.as_ref())),
        [Unmodified, Added, Modified, Unmodified]
    );
    let records = document.available_records().unwrap();
    assert_eq!(
        Vec::from_iter(document.glyph_changeset_of_record(&records[0]).unwrap()),
        [("H".into(), vec![layer(1)])]
    );
    let (sender, receiver) = std::sync::mpsc::channel();
    assert!(document.load_version(&records[1], move |version| {
        sender.send((std::thread::current().id(), version)).unwrap()
    }));
    let (thread, version) = receiver.recv().unwrap();
    let mut old = version.unwrap().font;
    assert!(
        thread != std::thread::current().id() && drawing(&old, 1, "H") != drawing(&family, 1, "H")
    );
    master(&mut old, 0).info.set("ascender", 1.0);
    assert!(punchcut::save(&mut old, &Default::default(), &Diagnostics::new()).is_err());
}

fn ink(family: &Family, master: usize, layer: &str, name: &str) -> Vec<punchcut::geometry::Point> {
    let font = &family.fonts[master];
    let glyph = font
        .layers
        .iter()
        .find(|l| l.name.starts_with(layer))
        .unwrap()
        .glyph(name)
        .unwrap()
        .expect(name);
    let shape = punchcut::geometry::Shape::of_glyph(glyph, font.default_layer()).unwrap();
    shape
        .contours()
        .iter()
        .flat_map(|contour| &contour.points)
        .map(|point| point.position())
        .collect()
}

#[test]
fn restoring_keeps_what_it_replaces() {
    const MAIN: &str = "public.default";
    for source in FORMATS {
        let project = Project::in_git(source);
        let [old, new] = [(); 2].map(|()| {
            let drawn = ink(&project.open(source), 1, MAIN, "H");
            project.ok(&format!("edit {source} move --by 0,9"));
            drawn
        });
        project.ok(&format!("edit {source} move --by 0,-9"));
        project.ok(&format!("edit {source} remove hyphen"));
        project.commit("moved");
        let restored = |options: &str| {
            project.git("reset -q --hard");
            project.git("clean -qfd");
            project.ok(&format!("restore {source} HEAD~1 {options}"));
            assert_eq!(project.run(&format!("check {source}")).0, 0, "{source} {options}");
            project.open(source)
        };
        let family = restored("--glyphs H,hyphen");
        assert_eq!(
            [ink(&family, 1, MAIN, "H"), ink(&family, 1, MAIN, "H.001")],
            [old.clone(), new.clone()]
        );
        assert_eq!(
            ["H", "H.001", "hyphen"].map(|name| drawing(&family, 0, name).unicodes),
            [vec![72], vec![], vec![45]]
        );
        let family = restored("--glyphs H --as alternative");
        assert_eq!(
            [ink(&family, 1, MAIN, "H.001"), ink(&family, 1, MAIN, "H")],
            [old.clone(), new.clone()]
        );
        let family = restored("--glyphs H --masters Bold");
        assert_eq!(
            [ink(&family, 1, MAIN, "H"), ink(&family, 1, "Backup", "H")],
            [old.clone(), new.clone()]
        );
        for (place, layer) in [("backup", "Version"), ("background", "public.background")] {
            let family = restored(&format!("--glyphs H --as {place}"));
            assert_eq!(
                [ink(&family, 1, layer, "H"), ink(&family, 1, MAIN, "H")],
                [old.clone(), new.clone()]
            );
        }
    }
}

#[test]
fn component_plans_decide_what_a_restored_glyph_draws() {
    let project = Project::new();
    let source = "Example.designspace";
    project.change(source, |family| {
        (0..2).for_each(|i| master(family, i).default_layer_mut().insert(glyph("Ø", "@eacute 7 0")))
    });
    project.git("init -qb main");
    project.commit("first");
    let old = ink(&project.open(source), 1, "public", "Ø");
    project.ok(&format!("edit {source} move --by 0,9 --glyphs e"));
    project.ok(&format!("edit {source} rename Ø Zed"));
    let now = project.open(source);
    let mut document = Document::new(now.path.as_deref());
    assert!(document.restoration_info(&now, "Zed", None).unwrap().is_none());
    document.selected_version = document.latest_version().unwrap();
    let info =
        document.restoration_info(&now, "Zed", None).unwrap().expect("the code point matches");
    use ComponentIntegrationStrategy::*;
    let mut mixed = ComponentIntegrationPlan::from(IntegrateComponentGlyph);
    mixed.strategies.insert("e".into(), IntegrateAsPaths);
    for (plan, keeps_its_look, added) in [
        (UseBaseComponentGlyph.into(), false, "Ø"),
        (IntegrateComponentGlyph.into(), true, "e.001 eacute.001 Ø"),
        (IntegrateAsPaths.into(), true, "Ø"),
        (mixed, true, "eacute.001 Ø"),
    ] {
        let mut family = now.clone();
        assert_eq!(info.restore_glyph_as_replacement(&mut family, &plan).unwrap(), "Ø");
        assert_eq!(ink(&family, 1, "public", "Ø") == old, keeps_its_look, "{plan:?}");
        let names =
            family.fonts[0].default_layer().names().skip(now.fonts[0].default_layer().len());
        assert_eq!(names.map(|name| name.as_str()).collect::<Vec<_>>().join(" "), added);
        assert_eq!(["Ø", "Zed"].map(|name| drawing(&family, 0, name).unicodes.len()), [1, 0]);
    }
}
