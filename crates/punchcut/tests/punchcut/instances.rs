//! Instances as UFOs and as static fonts.

use punchcut::model::{Condition, Design, Instance, Rule, User};
use punchcut::{BuildOptions, Diagnostics, Family};

use crate::support::{Built, Project, SQUARE, build, family, font, try_build};

fn static_font(family: &Family, weight: f64) -> Built {
    let (mut family, mut instance) = (family.clone(), Instance::default());
    instance.position.user.insert("Weight".into(), User(weight));
    family.designspace.instances.push(instance);
    let mut options = BuildOptions::default();
    options.static_fonts = true;
    try_build(&family, &options).unwrap()
}

#[test]
fn static_fonts_show_what_the_variable_font_shows() {
    let master = |size: u32| {
        let triangle = |height: u32| format!("L0,0 L{size},0 L0,{height}");
        let mut font = font(&[
            ("a", &triangle(10)),
            ("b", &triangle(20)),
            ("c", &triangle(30)),
            ("d", &triangle(40)),
        ]);
        font.features.text = "feature kern { pos d (wght=0:0 wght=1000:-80); } kern;".into();
        font
    };
    let mut family = family([(0, master(100)), (1000, master(500))]);
    for (range, from, to) in
        [([500.0, 1000.0], "a", "d"), ([250.0, 750.0], "a", "b"), ([700.0, 800.0], "b", "c")]
    {
        let ([minimum, maximum], mut rule) = (range.map(|end| Some(Design(end))), Rule::default());
        rule.condition_sets.push(vec![Condition { axis: "Weight".into(), minimum, maximum }]);
        rule.substitutions.push((from.into(), to.into()));
        family.designspace.rules.push(rule);
    }
    let variable = build(family.clone());
    for weight in [0.0, 250.0, 625.0, 750.0, 875.0] {
        let (instance, shown) = (static_font(&family, weight.into()), variable.shape("a", weight));
        assert_eq!(
            instance.outline('a', 0.0),
            variable.outline(shown.chars().next().unwrap(), weight),
            "at {weight}"
        );
        assert_eq!(instance.shape("d", 0.0), variable.shape("d", weight));
    }
}

#[test]
fn overlaps_go_from_static_fonts_unless_they_are_to_be_kept() {
    let font = font(&[("a", &format!("{SQUARE}|L50,0 L150,0 L150,100 L50,100"))]);
    let merged = try_build(&font.clone().into(), &BuildOptions::default()).unwrap();
    assert_eq!(
        [merged, build(font)].map(|built| built.outline('a', 0.0).matches('Z').count()),
        [1, 2]
    );
}

#[test]
fn a_width_that_is_extrapolated_below_zero_becomes_zero() {
    let mut bold = font(&[("a", SQUARE)]);
    bold.default_layer_mut().glyph_mut("a").unwrap().unwrap().width = 100.0;
    let built = static_font(&family([(0, font(&[("a", SQUARE)])), (1000, bold)]), 2000.0);
    assert_eq!(built.shape("a", 0.0), "a+0");
    assert!(built.warns("below 0"));
}

#[test]
fn each_format_of_a_chosen_instance_is_written() {
    let project = Project::new();
    let (status, out, _) =
        project.run("build Example.designspace --instance medium --format otf,woff2");
    assert_eq!(
        (status, out.replace('\\', "/").as_str()),
        (0, "fonts/Example-Medium.otf\nfonts/Example-Medium.woff2\n")
    );
    let packed = std::fs::read(project.path("fonts/Example-Medium.woff2")).unwrap();
    assert_eq!(&punchcut_tables::woff::decode(&packed).unwrap()[..4], b"OTTO");

    let (status, _, errors) = project.run("build Example.designspace --instance Heavy");
    assert!(status == 1 && errors.contains("it has Light, Regular, Medium, Bold"), "{errors}");
}

#[test]
fn static_fonts_do_not_depend_on_the_number_of_threads() {
    let project = Project::new();
    let [one, many] = [1, 5].map(|jobs| {
        assert_eq!(
            project.run(&format!("build Example.designspace --static --format otf -j {jobs}")).0,
            0
        );
        std::fs::read(project.path("fonts/Example-Medium.otf")).unwrap()
    });
    assert!(one == many);
}

#[test]
fn a_ufo_at_any_location_builds_from_its_new_folder() {
    let project = Project::new();
    std::fs::write(
        project.path("more.fea"),
        "feature cpsp { pos A (wght=300:0 wght=700:40); } cpsp;",
    )
    .unwrap();
    project.edit("Example-Light.ufo/features.fea", |text| format!("{text}\ninclude(more.fea);\n"));
    for _ in 0..2 {
        assert_eq!(project.run("instance Example.designspace --at wght=650 --output-dir a/b").0, 0);
    }
    let path = "a/b/PunchcutExample-wght650.ufo";
    let family = punchcut::open(project.path(path), &Diagnostics::new()).unwrap();
    assert_eq!(family.fonts[0].info.number("openTypeOS2WeightClass"), Some(650.0));
    assert!(family.fonts[0].features.text.contains("pos A  35 ;"));
    assert_eq!(project.run(&format!("build {path}")).0, 0);
}

#[test]
fn a_bad_location_or_a_master_in_the_way_is_refused() {
    let project = Project::new();
    for (arguments, status, text) in [
        ("--at wght", 2, "such as wght=650"),
        ("--at wdth=80", 1, "no axis 'wdth'"),
        ("--output-dir .", 1, "an instance would replace this master"),
    ] {
        let (found, _, errors) = project.run(&format!("instance Example.designspace {arguments}"));
        assert!(found == status && errors.contains(text), "{errors}");
    }
    assert!(!project.path("Example-Medium.ufo").exists());
}
