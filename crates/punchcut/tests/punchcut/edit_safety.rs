//! An edit changes only what it was asked to, and a clean-up does not change the built font.

mod behaviour;
mod generated;
#[cfg(unix)]
mod interrupts;
mod names;
mod versions;

use kurbo::{Affine, Point};
use punchcut::edit::{Follow, Operation, Renames, Selection, apply};
use punchcut::model::{Dict, Value};
use punchcut::{Diagnostics, Family};

use self::behaviour::differences;
use self::generated::{GLYPHS, Random};
use crate::support::{Project, SQUARE, build, drawing, family, font, master};

const CHARACTERS: &str = "eé$¢\u{2776}0c";

fn with_source(text: &str) -> Project {
    let project = Project::new();
    std::fs::write(project.path("Min.glyphs"), text).unwrap();
    project
}

fn min() -> Project {
    with_source(include_str!("edit_safety/Min.glyphs"))
}

fn text(project: &Project, file: &str) -> String {
    std::fs::read_to_string(project.path(file)).unwrap()
}

/// Returns the glyphs that the operation names as reshaped, and its kinds of warning.
fn edit(
    family: &mut Family,
    operation: Operation,
    glyphs: &[&str],
) -> (Vec<String>, Vec<&'static str>) {
    let (mut selection, warnings) = (Selection::default(), Diagnostics::new());
    selection.glyphs = glyphs.iter().map(ToString::to_string).collect();
    let edited = apply(family, &operation, &selection, &warnings).unwrap();
    let reshaped = edited.reshaped.iter().map(ToString::to_string).collect();
    (reshaped, warnings.take().iter().map(|warning| warning.code).collect())
}

const CORRECT: Operation = Operation::CorrectDirection { outer_clockwise: false };
const BACKWARDS: &str = "L20,20 L20,80 L80,80 L80,20";
const FORWARDS: &str = "L20,20 L80,20 L80,80 L20,80";

#[test]
fn clean_ups_leave_the_built_font_as_it_was() {
    assert_eq!(min().ok("edit Min.glyphs correct-direction"), "Nothing to change\n");
    for operations in [
        &["decompose --glyphs eacute"][..],
        &["decompose --glyphs cent"],
        &["decompose"],
        &["correct-direction --clockwise"],
        &["correct-direction --clockwise --glyphs disc,zero"],
        &["flip", "flip"],
        &[
            "turn --glyphs knockout,zero",
            "flip vertical --glyphs knockout,zero",
            "flip --glyphs knockout,zero",
        ],
        &["remove disc"],
    ] {
        let project = min();
        let before = project.open("Min.glyphs");
        for operation in operations {
            let (status, output, errors) = project.run(&format!("edit Min.glyphs {operation}"));
            assert!(
                status == 0 && errors.is_empty() && !output.contains("shape"),
                "{output}{errors}"
            );
        }
        assert_eq!(
            differences(&before, &project.open("Min.glyphs"), CHARACTERS),
            [""; 0],
            "{operations:?}"
        );
    }
}

#[test]
fn the_comparison_sees_a_change() {
    let project = min();
    let before = project.open("Min.glyphs");
    project.ok("edit Min.glyphs move --by 0,9 --glyphs dollar");
    assert_eq!(differences(&before, &project.open("Min.glyphs"), "¢c").len(), 9);
}

#[test]
fn removing_a_base_leaves_its_composites_as_they_were() {
    let project = min();
    let before = project.open("Min.glyphs");
    project.ok("edit Min.glyphs remove e dollar");
    assert_eq!(differences(&before, &project.open("Min.glyphs"), "é¢"), [""; 0]);
    assert!(!text(&project, "Min.glyphs").contains("metricLeft"));
}

#[test]
fn a_ufo_composite_keeps_the_anchors_of_its_filter_and_the_sparse_masters_of_its_base() {
    let glyphs = |width: u16| {
        let base = format!("L0,0 L{width},0 L0,90 | #top {width} 90");
        let mut font =
            font(&[("a", &base), ("b", "@a 10 0"), ("\u{301}", "L0,0 L9,0 L0,9 | #_top 0 0")]);
        let filter = Dict::from_iter([
            ("name".into(), "propagateAnchors".into()),
            ("pre".into(), true.into()),
        ]);
        font.lib.insert("com.github.googlei18n.ufo2ft.filters".into(), Value::from_iter([filter]));
        font
    };
    let mut before = family([(0, glyphs(100)), (1000, glyphs(200)), (600, glyphs(400))]);
    master(&mut before, 2).default_layer_mut().remove("b");
    let mut after = before.clone();
    edit(&mut after, Operation::Decompose, &["b"]);
    assert_eq!(drawing(&after, 1, "b").anchors[0].x, 210.0);
    assert_eq!(drawing(&after, 2, "b").contours[0].points[1].x, 410.0);
}

#[test]
fn direction_is_decided_for_all_masters_and_a_new_shape_is_named() {
    let (lost, beside) =
        (format!("{SQUARE} | {FORWARDS}"), format!("{SQUARE} | L50,20 L180,20 L180,80 L50,80"));
    let glyphs = |hidden: &str, lone: &str| {
        font(&[
            ("o", &lost),
            ("ö", "@o 0 0"),
            ("h", hidden),
            ("l", lone),
            ("n", SQUARE),
            ("m", SQUARE),
        ])
    };
    let mut all = family([(0, glyphs(&lost, SQUARE)), (1000, glyphs(&beside, BACKWARDS))]);
    let before = all.clone();
    assert_eq!(edit(&mut all, CORRECT, &[]), (vec!["o".into(), "ö".into()], vec![]));
    let changed = |master, name| drawing(&all, master, name) != drawing(&before, master, name);
    assert_eq!(
        [changed(0, "o"), changed(0, "h"), changed(0, "l"), changed(1, "l")],
        [true, false, false, true]
    );
}

#[test]
fn a_glyph_that_cuts_as_a_component_keeps_its_direction() {
    let glyphs = [("a", SQUARE), ("b", SQUARE), ("c", BACKWARDS), ("d", "@a 0 0 | @c 0 0")];
    let mut all = Family::from(font(&glyphs));
    edit(&mut all, CORRECT, &[]);
    assert_eq!(drawing(&all, 0, "c"), drawing(&font(&glyphs).into(), 0, "c"));
    assert!(
        punchcut::check(&all, &Diagnostics::new())
            .iter()
            .all(|found| found.code != "wrong-direction")
    );
}

#[test]
fn a_bar_over_a_backwards_base_turns_with_it_or_holds_it_back() {
    let barred = "@d 0 0 | L10,40 L10,60 L90,60 L90,40";
    let before = Family::from(font(&[
        ("a", SQUARE),
        ("b", SQUARE),
        ("c", SQUARE),
        ("d", BACKWARDS),
        ("e", barred),
    ]));
    for (glyphs, turns) in [(&[][..], true), (&["d"], false)] {
        let mut after = before.clone();
        assert_eq!(edit(&mut after, CORRECT, glyphs), (vec![], vec![]));
        assert_eq!(
            ["d", "e"].map(|name| drawing(&after, 0, name) != drawing(&before, 0, name)),
            [turns; 2]
        );
    }
}

#[test]
fn a_flip_mirrors_corners_and_caps() {
    for (source, (horizontal, vertical)) in [
        ("Min.glyphs", (true, false)),
        ("Min.glyphs", (false, true)),
        ("Min.glyphs", (true, true)),
        ("U.designspace", (true, false)),
    ] {
        let project = with_source(&generated::family(&mut Random(1)));
        project.ok("convert Min.glyphs U.designspace");
        let mut family = project.open(source);
        let nodes = |family: &Family| {
            let path =
                kurbo::BezPath::from_svg(&build(family.clone()).outline('k', 400.0)).unwrap();
            let centre = kurbo::Shape::bounding_box(&path).center().to_vec2();
            Vec::from_iter(path.iter().filter_map(|part| Some(part.end_point()? - centre)))
        };
        let before: Vec<Point> = nodes(&family);
        edit(&mut family, Operation::Flip { horizontal, vertical }, &["k"]);
        let [x, y] = [horizontal, vertical].map(|flips| if flips { -1.0 } else { 1.0 });
        let (mirror, after) = (Affine::scale_non_uniform(x, y), nodes(&family));
        assert!(before.len() > 8 && before.len() == after.len());
        assert!(
            before.iter().all(|&a| after.iter().any(|b| b.distance(mirror * a) < 1.5)),
            "{before:?} {after:?}"
        );
    }
}

#[test]
fn a_master_is_chosen_without_its_intermediate_layers() {
    let project = min();
    project.ok("edit Min.glyphs move --by 0,100 --glyphs e --masters Regular");
    let source = text(&project, "Min.glyphs");
    assert!(
        source.contains("(100,600,l)")
            && source.contains("(120,500,l)")
            && source.contains("(350,500,l)")
    );
    project.ok("edit Min.glyphs remove e --masters Black");
    project.ok("edit Min.glyphs move --by 0,7 --glyphs e --masters {650}");
    assert!(text(&project, "Min.glyphs").contains("(120,507,l)"));
    assert_eq!(project.run("edit Min.glyphs rename c d --masters Black").0, 1);
}

#[test]
fn an_edit_that_stops_masters_interpolating_says_so() {
    for operation in [
        "decompose --glyphs cent --masters Black",
        "remove c --masters Regular",
        "scale --by -1,1 --glyphs c --masters Black",
        "correct-direction --clockwise --glyphs c --masters Black",
    ] {
        let (status, _, errors) = min().run(&format!("edit Min.glyphs {operation}"));
        assert!(status == 0 && errors.contains("no longer interpolate"), "{operation}: {errors}");
    }
}

#[test]
fn random_clean_ups_of_random_families_change_no_font() {
    for seed in 0..40 {
        let random = &mut Random(seed);
        let project = with_source(&generated::family(random));
        let (before, mut family) = (project.open("Min.glyphs"), project.open("Min.glyphs"));
        let (mut done, mut left) = (Vec::new(), GLYPHS.to_vec());
        for _ in 0..4 {
            let chosen = [random.pick(&left), random.pick(&left)];
            let glyphs = if random.below(3) == 0 { &[][..] } else { &chosen };
            let rename = |old: &str, new: &str| {
                Operation::Rename(Renames::from_iter([(old.into(), new.into())]), Follow::default())
            };
            let (horizontal, vertical) = random.pick(&[(true, false), (false, true), (true, true)]);
            let (steps, glyphs) = match random.below(6) {
                0 | 1 => (vec![Operation::Decompose], glyphs),
                2 => (vec![CORRECT], glyphs),
                3 => (vec![rename(chosen[0], "other"), rename("other", chosen[0])], &[][..]),
                4 if !["a", "b", "u"].contains(&chosen[0]) => {
                    left.retain(|name| *name != chosen[0]);
                    (vec![Operation::Remove(Follow::default())], &chosen[..1])
                }
                _ => (vec![Operation::Flip { horizontal, vertical }; 2], glyphs),
            };
            for step in steps {
                done.push(format!("{step:?} {glyphs:?}"));
                assert_eq!(
                    edit(&mut family, step, glyphs),
                    (vec![], vec![]),
                    "seed {seed}: {done:?}"
                );
                if random.below(2) == 0 {
                    punchcut::save(&mut family, &Default::default(), &Diagnostics::new()).unwrap();
                }
            }
        }
        assert_eq!(differences(&before, &family, &left.concat()), [""; 0], "seed {seed}: {done:?}");
    }
}
