//! The merge driver and the text converter, as git runs them.

use punchcut::Family;

use crate::support::*;

/// Commits one change on a branch and another on main, and merges them.
fn merged(source: &str, ours: fn(&mut Family), theirs: fn(&mut Family)) -> (Project, bool, String) {
    let project = Project::in_git(source);
    project.ok("git-setup");
    for (checkout, change) in [("-b side", theirs), ("main", ours)] {
        project.git(&format!("checkout -q {checkout}"));
        project.change(source, change);
        project.commit("change");
    }
    let (is_clean, output) = project.try_git("merge -m merged side");
    (project, is_clean, output)
}

fn edit(family: &mut Family, index: usize, new: &str, kern: &str) {
    for font in 0..2 {
        punchcut::edit::add_glyph(master(family, font), glyph(new, SQUARE)).unwrap();
        master(family, font).kerning.insert(("period".into(), kern.into()), -7.0);
    }
    master(family, index).default_layer_mut().glyph_mut("H").unwrap().unwrap().contours[0].points
        [0]
    .x = -33.0;
    let e = master(family, 0).default_layer_mut().glyph_mut("e").unwrap().unwrap();
    *if index == 0 { &mut e.width } else { &mut e.anchors[0].x } = 777.0;
}

#[test]
fn edits_of_different_things_merge_cleanly() {
    for source in FORMATS {
        let (project, is_clean, output) =
            merged(source, |f| edit(f, 0, "1", "a"), |f| edit(f, 1, "2", "b"));
        assert!(is_clean, "{source}: {output}");
        let before = Project::in_format(source).open(source);
        let family = project.open(source);
        for index in 0..2 {
            assert_eq!(drawing(&family, index, "H").contours[0].points[0].x, -33.0);
            assert_eq!(["1", "2"].map(|name| drawing(&family, index, name).unicodes), [[49], [50]]);
            assert_eq!(
                ["a", "b"]
                    .map(|right| family.fonts[index].kerning[&("period".into(), right.into())]),
                [-7.0; 2]
            );
            assert_eq!(family.fonts[index].kerning.len(), before.fonts[index].kerning.len() + 2);
        }
        let e = drawing(&family, 0, "e");
        assert_eq!((e.width, e.anchors[0].x), (777.0, 777.0));
    }
}

#[test]
fn a_conflict_is_named_and_keeps_both_sides() {
    fn widen(family: &mut Family, width: f64, other: &str) {
        master(family, 1).default_layer_mut().glyph_mut("H").unwrap().unwrap().width = width;
        master(family, 1).default_layer_mut().glyph_mut(other).unwrap().unwrap().width = 444.0;
    }
    for source in FORMATS {
        let (project, is_clean, output) =
            merged(source, |f| widen(f, 1111.0, "a"), |f| widen(f, 2222.0, "b"));
        let named = output
            .lines()
            .find(|line| line.contains("glyph 'H' in "))
            .unwrap_or_else(|| panic!("{output}"));
        assert!(
            !is_clean && named.contains("Bold") && named.ends_with("both sides changed width"),
            "{output}"
        );
        let file = project.git("diff --name-only --diff-filter=U");
        project.edit(file.trim(), |text| {
            let lines: Vec<_> = text.lines().collect();
            let at = lines.iter().position(|line| line.starts_with("<<<<<<<")).unwrap();
            assert!(lines[at + 1].contains("1111") && lines[at + 3].contains("2222"), "{text}");
            [&lines[..at], &lines[at + 3..at + 4], &lines[at + 5..]].concat().join("\n")
        });
        assert_eq!(
            ["H", "a", "b"].map(|name| drawing(&project.open(source), 1, name).width),
            [2222.0, 444.0, 444.0]
        );
    }
}

#[test]
fn setting_up_twice_writes_once_and_git_diff_names_the_glyph() {
    let project = Project::in_git("F.glyphs");
    assert!(
        project
            .ok("git-setup")
            .contains(".git/info/attributes: *.glyphs diff=punchcut merge=punchcut")
    );
    assert!(project.ok("git-setup").contains("nothing was written"));
    project.change("F.glyphs", |f| {
        master(f, 1).default_layer_mut().glyph_mut("H").unwrap().unwrap().width = 901.0
    });
    assert!(project.git("diff").contains("\n+H Bold width = 901\n"), "{}", project.git("diff"));
}
