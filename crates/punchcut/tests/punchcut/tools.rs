//! Measuring, kerning aids, centring and flipping, checks and proofs.

use punchcut::edit::{self, Category, Operation, Selection};
use punchcut::geometry::is_clockwise;
use punchcut::measure::{Fit, Meter, Metric, kern_strings};
use punchcut::model::Name;
use punchcut::{Diagnostics, Family};
use skrifa::raw::TableProvider;

use crate::support::*;

fn apply(family: &mut Family, operation: Operation) {
    edit::apply(family, &operation, &Selection::default(), &Diagnostics::new()).unwrap();
}

#[test]
fn metrics_look_into_components_and_survive_compiling() {
    let font =
        font(&[("a", "L10,-5 L110,-5 L110,95 | #entry 0 80 | #exit 500 30"), ("b", "@a 20 5")]);
    let all = |meter: &Meter<'_>, name| {
        Metric::all().map(|m| meter.metrics(name).unwrap().get(m)).collect::<Vec<_>>()
    };
    assert_eq!(all(&Meter::new(&font), "b"), [500.0, 30.0, 370.0, 30.0, 130.0, 0.0, 100.0, 0.0]);
    let project = Project::new();
    std::fs::write(project.path("a.ttf"), build(font).bytes).unwrap();
    let table = project.ok("metrics a.ttf --glyphs a --csv");
    assert_eq!(
        table.lines().nth(1).unwrap().split(',').skip(2).take(8).collect::<Vec<_>>().join(" "),
        "500 10 390 10 110 -5 95 50"
    );
}

#[test]
fn bins_follow_the_gaps_in_the_values() {
    let mut font = font(&[("a", ""), ("b", ""), ("c", ""), ("d", ""), ("e", "")]);
    let names: Vec<_> = font.default_layer().names().cloned().collect();
    for (name, width) in names.iter().zip([210.0, 100.0, 105.0, 220.0, 102.0]) {
        font.default_layer_mut().glyph_mut(name).unwrap().unwrap().width = width;
    }
    let bins = Meter::new(&font).bins(&names, Metric::Width, 2).unwrap();
    let found: Vec<_> = bins.iter().map(|bin| (bin.glyphs.concat(), bin.mean.round())).collect();
    assert_eq!(found, [("bec".into(), 102.0), ("ad".into(), 215.0)]);
}

#[test]
fn a_fitted_kern_leaves_the_distance_unless_it_tucks_too_far() {
    let font = font(&[("a", "L0,0 L400,0 L400,100 L0,100"), ("b", SQUARE), ("space", "")]);
    let (meter, mut fit) = (Meter::new(&font), Fit::new(50.0));
    assert_eq!(["b", "space"].map(|right| meter.kern("a", right, &fit).unwrap()), [-50.0, 0.0]);
    fit.offsets = [(10.0, 0.0).into(), (0.0, 130.0).into()];
    assert_eq!(meter.kern("a", "b", &fit).unwrap(), -50.0, "30 up leaves 40 across");
    (fit.offsets[1].y, fit.max_tuck) = (200.0, 0.2);
    assert_eq!(meter.kern("a", "b", &fit).unwrap(), -100.0);
}

#[test]
fn kern_strings_pair_every_group() {
    let (left, right) =
        ("d.sc c.sc hyphen period four three d c D C", "b.sc a.sc hyphen period two one b a B A");
    let mut font = font(&[]);
    for (side, names) in [(2, left), (1, right)] {
        for name in names.split(' ') {
            let mut glyph = glyph(name, "");
            glyph.unicodes = Vec::from_iter(edit::code_point_for(name));
            font.default_layer_mut().insert(glyph);
            font.groups.insert(format!("public.kern{side}.{name}").into(), vec![name.into()]);
        }
    }
    let lines = "HHACDcd34.-/c.sc/d.sc HHBCDcd34.-/c.sc/d.sc nnaCDcd34.- nnbCDcd34.- 001CDcd34.- \
        002CDcd34.- HH.CDcd34.- HH-CDcd34.- /h.sc/h.sc/a.sc/c.sc/d.sc /h.sc/h.sc/b.sc/c.sc/d.sc";
    assert_eq!(kern_strings(&font).unwrap().join(" "), lines);
}

#[test]
fn centring_follows_the_italic_angle_and_moves_components_once() {
    let mut font = font(&[("l", "L0,0 L100,0 L800,700 L700,700 | #top 750 700"), ("i", "@l 30 0")]);
    font.info.set("italicAngle", -45.0);
    font.info.set("xHeight", 200.0);
    let mut family = Family::from(font);
    apply(&mut family, Operation::Center);
    let l = drawing(&family, 0, "l");
    assert_eq!((l.contours[0].points[0].x, l.anchors[0].x, l.width), (100.0, 850.0, 500.0));
    assert_eq!(drawing(&family, 0, "i").components[0].transform.translation().x, 0.0);
}

#[test]
fn flipped_masters_start_alike_and_run_the_right_way() {
    let light = font(&[("a", "L0,0 L100,0 L100,100 L0,50")]);
    let mut family = family([(0, light), (1000, font(&[("a", "L0,-20 L200,0 L200,100 L0,50")]))]);
    apply(&mut family, Operation::Flip { horizontal: true, vertical: false });
    let contour = |master| drawing(&family, master, "a").contours.remove(0);
    assert_eq!(contour(0), glyph("a", "L0,0 L100,0 L100,50 L0,100").contours[0]);
    assert_eq!(contour(1), glyph("a", "L0,0 L200,-20 L200,50 L0,100").contours[0]);
    apply(&mut family, Operation::Flip { horizontal: true, vertical: true });
    let turned = drawing(&family, 0, "a").contours.remove(0);
    assert_eq!((turned.points[0].position(), is_clockwise(&turned)), ((100.0, 0.0).into(), false));
}

#[test]
fn categories_and_fitted_kerning_are_saved_in_every_format() {
    for source in FORMATS {
        let project = Project::in_format(source);
        project.ok(&format!("edit {source} category mark --mark-class 2 --glyphs hyphen"));
        let table = project
            .ok(&format!("kern fit {source} --left H --right o --distance 300 --write --csv"));
        let family = project.open(source);
        assert_eq!(edit::category(&family.fonts[1], "hyphen").unwrap(), Category::Mark(2));
        let kern = family.fonts[1].kerning[&(Name::new("H"), Name::new("o"))];
        assert!(kern > 0.0 && table.ends_with(&format!("H,o,Bold,{kern}\n")), "{table}");
        let built = build(family);
        let (font, gdef) = (built.font(), built.font().gdef().unwrap());
        let hyphen = font.cmap().unwrap().map_codepoint('-').unwrap();
        let classes = [gdef.glyph_class_def(), gdef.mark_attach_class_def()];
        assert_eq!(
            classes.map(|classes| classes.unwrap().unwrap().get(hyphen)),
            [3, 2],
            "{source}"
        );
    }
}

#[test]
fn one_check_finds_every_kind_of_fault() {
    let master = |is_bold: bool| {
        let pick = |light, bold| if is_bold { bold } else { light };
        let mut font = font(&[
            ("a", pick(SQUARE, "L0,0 L100,0 L100,100")),
            ("b", pick(SQUARE, "L100,100 L0,100 L0,0 L100,0")),
            (
                "c",
                pick(
                    "L0,0 L50,0 L50,50 | L0,300 L50,300 L50,350",
                    "L0,300 L50,300 L50,350 | L0,0 L50,0 L50,50",
                ),
            ),
            ("d", "@gone 0 0"),
            ("e", "@e 0 0"),
            ("f", SQUARE),
            ("g", "L0,0 L0,100 L100,100 L100,0"),
            ("h", pick("#top 0 0", "")),
            ("i", SQUARE),
        ]);
        let layer = font.default_layer_mut();
        layer.glyph_mut("f").unwrap().unwrap().contours[0].points[0].kind =
            punchcut::model::PointKind::Move;
        layer.glyph_mut("i").unwrap().unwrap().unicodes.push('h'.into());
        for (group, members) in [("public.kern1.x", ["a", "lost"]), ("public.kern1.y", ["a", "b"])]
        {
            font.groups.insert(group.into(), members.map(Name::new).into());
        }
        font.kerning.extend([
            (("public.kern1.x".into(), "nothing".into()), -5.0),
            (("public.kern1.y".into(), "a".into()), 5.0),
        ]);
        font
    };
    let mut family = family([(0, master(false)), (1000, master(true))]);
    let report = |family: &Family| {
        punchcut::check(family, &Diagnostics::new())
            .iter()
            .map(|f| format!("{f}\n"))
            .collect::<String>()
    };
    let found = report(&family);
    let expected = [
        "'a' in m1000.ufo: incompatible",
        "'b' in m1000.ufo: contour 0 should start at (0, 0)",
        "'c' in m1000.ufo: contour 0 looks like contour 1",
        "'gone' of a component is missing",
        "cycle: e → e",
        "'f' in m0.ufo: contour 0 is open",
        "'g' in m0.ufo: contour 0 runs the wrong way",
        "the anchor 'top' is missing",
        "U+0068 is also on",
        "names missing glyphs: lost",
        "the glyph 'nothing', which does not exist",
        "another kerning group",
    ];
    expected.iter().for_each(|text| assert!(found.contains(text), "{text}\n{found}"));
    (0..2).for_each(|index| {
        crate::support::master(&mut family, index).features.text =
            "feature liga { sub a by zz; } liga;".into()
    });
    let found = report(&family);
    assert!(found.contains("zz"), "{found}");
    expected.iter().for_each(|text| assert!(found.contains(text), "{text}\n{found}"));
}

#[test]
fn the_exit_status_of_a_check_suits_ci() {
    let project = Project::new();
    assert_eq!(project.ok("check Example.designspace --strict"), "0 errors and 0 warnings\n");
    project.ok("edit Example.designspace correct-direction --clockwise --glyphs H");
    project.change("Example.designspace", |family| {
        master(family, 0).info.set("openTypeOS2WidthClass", 5.0)
    });
    project.edit("Example-Light.ufo/fontinfo.plist", |text| {
        text.replace("<integer>5</integer>", "<integer>15</integer>")
    });
    let (status, output, _) = project.run("check Example.designspace --strict --json");
    let report: serde_json::Value = serde_json::from_str(&output).unwrap();
    let codes: Vec<_> = report["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|f| f["code"].as_str().unwrap())
        .collect();
    assert!(
        status == 1 && codes.contains(&"wrong-direction") && codes.contains(&"invalid-font-info"),
        "{output}"
    );
    project.ok("check Example.designspace --ignore wrong-direction,invalid-font-info --strict");
}

#[test]
fn a_proof_keeps_names_as_text_and_never_replaces_a_source() {
    let mut light = font(&[("a", SQUARE)]);
    light.info.set("familyName", "</script><b>");
    let family = family([(0, light), (1000, font(&[("a", "L0,0 L9,0 L9,9")]))]);
    let page = punchcut::proof(&family, &Diagnostics::new()).unwrap();
    assert_eq!(page.matches("</script>").count(), 1);
    assert!(page.contains(r#""incompatible":[{"name":"a""#));
    assert_eq!(Project::new().run("proof Example.designspace -o Example.designspace").0, 1);
}
