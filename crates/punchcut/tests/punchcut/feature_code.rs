//! Feature code means what it means to feaLib.

use punchcut::model::{Condition, Design, Font, Instance, Rule, User, UserLocation};
use punchcut::{BuildOptions, Diagnostics, Family};
use skrifa::raw::TableProvider;

use crate::support::{Built, Project, build, family, fault, font, try_build};

/// A font with `code`, the letters a to f, x and y, and the glyphs of `others`.
fn coded(others: &str, code: &str) -> Font {
    let names = "a b c d e f i x y".split(' ').chain(others.split_whitespace());
    let mut font = font(&names.map(|name| (name, "")).collect::<Vec<_>>());
    font.features.text = code.into();
    font
}

/// Glyphs that are 500 wide are given by name alone.
fn shaped(built: &Built, text: &str, weight: f32) -> String {
    built.shape(text, weight).replace("+500", "")
}

#[test]
fn rules_do_what_they_say() {
    for (others, feature, text, expected) in [
        (
            "a.01 a.02 a.03",
            "sub [a b c] by [a.01-a.03]; pos [a.01 - a.03] 20;",
            "abc",
            "a.01+520 a.02+520 a.03+520",
        ),
        ("", "pos [a b] [c] 10; pos [a] [d] 20;", "adacbd", "a+520 d a+510 c b d"),
        ("", "pos [a b] [c] 10; subtable; pos [a] [d] 20;", "ad", "a d"),
        ("", "pos [a] [c d] 10; pos [a b] [d e] 20;", "adaebd", "a+510 d a+520 e b+520 d"),
        ("", "pos a 1 b 2; pos b c 5;", "abc", "a+501 b+502 c"),
        (
            "table anchor script",
            "sub a b by table; sub b a by anchor; sub a a by script;",
            "abbaaa",
            "table anchor script",
        ),
        ("f_f f_f_i", "sub x f' f' i' by f_f_i; sub y f' f' by f_f;", "yffi", "y f_f i"),
        ("", "sub a' b from [c d];", "aba", "c b a"),
        ("", "rsub a by c;", "ab", "c b"),
        ("", "rsub a' [b c] by c;", "aab", "c c b"),
        ("", "lookup sub { sub a by b; } sub; lookup mark { sub b by c; } mark;", "a", "c"),
        ("", "sub a by b; sub b c by d; sub e by f f;", "abce", "b d f f"),
        ("", "sub a b by x; subtable; sub a b c by y;", "abc", "x c"),
        ("", "sub [a b] by x [c d];", "ba", "x d x c"),
        ("", "ignore sub a a', a' c; sub a' by NULL;", "baacac", "b a c a c"),
        ("", "pos a' b 10; pos c' <1 2 3 0> d' 4;", "abcd", "a+510 b c+503@1,2 d+504"),
    ] {
        let built = build(coded(others, &format!("feature calt {{ {feature} }} calt;")));
        assert_eq!(shaped(&built, text, 0.0), expected, "{feature}");
    }
}

#[test]
fn a_mark_class_has_the_marks_that_join_it_later() {
    let code =
        "markClass x <anchor 0 0> @M; feature mark { pos base a <anchor 100 50> mark @M; } mark;
        markClass y <anchor 10 0> @M;";
    assert_eq!(shaped(&build(coded("", code)), "ay", 0.0), "a y+0@-410,50");
}

#[test]
fn aalt_takes_lookups_and_features() {
    let lookups_of_aalt = |aalt: &str| {
        let code = format!(
            "lookup alt {{ sub a by b; }} alt; feature salt {{ sub a by c; }} salt; \
            feature aalt {{ {aalt} }} aalt;"
        );
        let built = build(coded("", &code));
        let gsub = built.font().gsub().unwrap();
        let features = gsub.feature_list().unwrap();
        let feature = features.feature_records()[0].feature(features.offset_data()).unwrap();
        let lookup = |index: u16| gsub.lookup_list().unwrap().lookups().get(index.into()).unwrap();
        Vec::from_iter(feature.lookup_list_indices().iter().map(|i| lookup(i.get()).lookup_type()))
    };
    // With two alternates the glyph needs a choice, which is of type 3.
    assert_eq!(lookups_of_aalt("lookup alt;"), [1]);
    assert_eq!(lookups_of_aalt("lookup alt; feature salt;"), [3]);
}

#[test]
fn names_may_follow_rules_and_use_macintosh_encodings() {
    let code = r#"feature ss01 { sub a by b; featureNames { name 1 0 17 "Kal\ddn"; name 1 1 11 "\fd\8f\ac"; }; } ss01;"#;
    let font = punchcut::tables::Font::from_bytes(&build(coded("", code)).bytes, None).unwrap();
    let xml = font.to_xml(&Default::default()).unwrap();
    assert!(xml.contains("Kalın") && xml.contains("©小"));
}

#[test]
fn a_vmtx_block_sets_origins_and_advances() {
    let mut font = coded("", "table vmtx { VertOriginY a 700; VertAdvanceY a 1200; } vmtx;");
    assert!(build(font.clone()).warns("the font has no vertical metrics"));
    for key in ["Ascender", "Descender", "LineGap"] {
        font.info.set(&format!("openTypeVheaVertTypo{key}"), 500_i64);
    }
    let built = build(font);
    let (vmtx, a) = (built.font().vmtx().unwrap(), skrifa::GlyphId::new(1));
    assert_eq!((vmtx.advance(a), vmtx.side_bearing(a)), (Some(1200), Some(700)));
}

#[test]
fn every_fault_names_its_line() {
    for (feature, expected) in [
        ("sub a by b;\nsub a by c;", "3: an earlier rule of this lookup already substitutes 'a'"),
        ("\npos a b 99999;", "3: 99999 is out of range"),
        ("pos a 1;\npos a 2;", "3: an earlier rule of this lookup gives 'a' another value"),
        ("sub a by b\nsub c by d;", "2: expected ';' after 'b'"),
        ("sub a by z;", "2: the font has no glyph 'z'"),
        ("sub [a b] by [c d e];", "2: the class before 'by' has 2 glyphs"),
        ("lookup L { sub a by b;\npos a 1; } L;", "3: this rule is not of the same type"),
        ("sub a' lookup L;", "2: there is no lookup 'L'"),
        ("pos a (wght=1:2);", "2: the font has no axis 'wght'"),
        ("include(absent.fea);", "2: 'absent.fea' cannot be included"),
    ] {
        let mut font = coded("", &format!("feature calt {{\n{feature}\n}} calt;"));
        font.features.file = Some("features.fea".into());
        let message = fault(font);
        assert!(message.contains(&format!("features.fea:{expected}")), "{message}");
    }
}

fn instance_at(mut family: Family, weight: f64) -> Built {
    let mut instance = Instance::default();
    instance.style_name = Some("Probe".into());
    instance.position = UserLocation::from_iter([("Weight".into(), User(weight))]).into();
    family.designspace.instances = vec![instance];
    let mut options = BuildOptions::default();
    options.instances = vec!["Probe".into()];
    try_build(&family, &options).unwrap()
}

/// The variable font and an instance both shape `text` as expected.
fn assert_at(family: &Family, weight: f32, text: &str, expected: &str) {
    assert_eq!(shaped(&build(family.clone()), text, weight), expected, "variable, at {weight}");
    let instance = instance_at(family.clone(), weight.into());
    assert_eq!(shaped(&instance, text, 0.0), expected, "static, at {weight}");
}

fn rule(from: &str, to: &str, minimum: f64) -> Rule {
    let mut rule = Rule::default();
    let (minimum, maximum) = (Some(Design(minimum)), None);
    rule.condition_sets.push(vec![Condition { axis: "Weight".into(), minimum, maximum }]);
    rule.substitutions.push((from.into(), to.into()));
    rule
}

#[test]
fn conditions_apply_together_where_they_overlap() {
    let code =
        "conditionset wide { wght 300 5000; } wide; conditionset heavy { wght 600 1000; } heavy;
        conditionset never { wght 2000 3000; } never;
        variation rlig wide { sub a by b; } rlig; variation rlig heavy { sub b by c; } rlig;
        variation calt heavy { pos d 10; } calt; variation rlig never { sub d by e; } rlig;";
    let family = family([(0, coded("", code)), (1000, coded("", code))]);
    assert_at(&family, 100.0, "ad", "a d");
    assert_at(&family, 400.0, "ad", "b d");
    assert_at(&family, 1000.0, "ad", "c d+510");

    let mut with_rules = family;
    with_rules.designspace.rules = vec![rule("y", "x", 500.0), rule("x", "e", 700.0)];
    let built = build(with_rules);
    assert_eq!([400.0, 550.0, 800.0].map(|at| shaped(&built, "ay", at)), ["b y", "b x", "c e"]);
}

#[test]
fn a_block_that_is_repeated_for_an_overlap_applies_once() {
    let code = "conditionset both { wght 600 1000; } both; conditionset one { wght 300 1000; } one;
        variation kern both { pos a 10; } kern; variation kern both { pos b 1; } kern;
        variation kern one { pos a 10; } kern;";
    assert_at(&family([(0, coded("", code)), (1000, coded("", code))]), 800.0, "ab", "a+510 b+501");
}

#[test]
fn instances_interpolate_the_masters_code() {
    let master = |rules: &str| coded("", &format!("feature kern {{ {rules} }} kern;"));
    let alike = family([(0, master("pos a' 10 b;")), (1000, master("pos a' 50 b;"))]);
    assert_at(&alike, 500.0, "ab", "a+530 b");
    let unlike = [master("pos [a b] [c] 10;"), master("pos b c 90; pos [a] [c d] 50;")];
    let unlike = family([0, 1000].into_iter().zip(unlike));
    assert_at(&unlike, 500.0, "acadbc", "a+530 c a+525 d b+550 c");
}

#[test]
fn a_nested_include_is_found_beside_its_parent() {
    let project = Project::new();
    std::fs::create_dir(project.path("parts")).unwrap();
    std::fs::write(project.path("parts/outer.fea"), "include(inner.fea);").unwrap();
    std::fs::write(project.path("parts/inner.fea"), "feature liga { sub a by b; } liga;").unwrap();
    let mut font = coded("", "include(parts/outer.fea);");
    font.features.include_dir = Some(project.path(""));
    assert_at(&family([(0, font.clone()), (1000, font)]), 500.0, "a", "b");
}

/// A Glyphs source with masters at 0 and 1000, an instance `Probe` at 1000, and one feature.
pub fn glyphs_source(feature: &str, instance_parameters: &str) -> (Project, Family) {
    let glyph = |name: &str| {
        let code =
            name.parse::<char>().map_or(String::new(), |c| format!("unicode = {};", u32::from(c)));
        let code = if name == "one" { "unicode = 49;".into() } else { code };
        format!(
            "{{glyphname = \"{name}\"; {code} layers = ({{layerId = m0; width = 500;}}, {{layerId = m1; width = 500;}});}}"
        )
    };
    let glyphs: Vec<_> = "a b c A one a.sc b.sc c.sc".split(' ').map(glyph).collect();
    let text = format!(
        "{{.formatVersion = 3; familyName = Test; unitsPerEm = 1000; versionMajor = 1; versionMinor = 0;
        axes = ({{name = Weight; tag = wght;}}); numbers = ({{name = pad;}});
        customParameters = ({{name = \"Don't use Production Names\"; value = 1;}},
            {{name = \"Axis Mappings\"; value = {{wght = {{0 = 0; 1000 = 1000;}};}};}});
        classes = ({{name = Two; code = \"a b\";}});
        fontMaster = ({{id = m0; name = Thin; axesValues = (0); numberValues = (10);}},
            {{id = m1; name = Black; axesValues = (1000); numberValues = (50);}});
        features = ({{tag = calt; code = {feature:?};}});
        instances = ({{name = Probe; axesValues = (1000); customParameters = ({instance_parameters});}});
        glyphs = ({});}}",
        glyphs.join(",")
    );
    let project = Project::new();
    std::fs::write(project.path("Test.glyphs"), text).unwrap();
    let family = project.open("Test.glyphs");
    (project, family)
}

pub fn static_font(family: &Family) -> Built {
    let mut options = BuildOptions::default();
    options.instances = vec!["Probe".into()];
    try_build(family, &options).unwrap()
}

#[test]
fn the_syntax_of_glyphs_is_built_for_each_kind_of_font() {
    for (code, text, variable, instance) in [
        ("pos a $pad;", "a", "a+550", "a+550"),
        (
            "pos a 10 (wght:1000) 30; pos b <1 0 2 0 (wght:1000) 3 0 4 0>;",
            "ab",
            "a+530 b+504@3,0",
            "a+530 b+504@3,0",
        ),
        ("#ifndef VARIABLE\nsub a by b;\n#endif\nsub c by A;", "ac", "a A", "b A"),
        ("#ifdef VARIABLE\nsub a by b;\n#else\nsub a by c;", "a", "b", "c"),
        ("#ifdef VARIABLE\ncondition 600 < wght;\nsub a by b;\n#endif", "a", "b", "b"),
        (
            "condition 300 < wght; lookup L { sub a by b; } L; condition 600 < wght; pos b 1;",
            "a",
            "b+501",
            "b+501",
        ),
    ] {
        let (_project, family) = glyphs_source(code, "");
        assert_eq!(shaped(&build(family.clone()), text, 1000.0), variable, "{code}");
        assert_eq!(shaped(&static_font(&family), text, 0.0), instance, "{code}");
    }
}

#[test]
fn predicates_see_the_glyph_data() {
    for (predicate, expected) in [
        ("category == \"Number\"", "one"),
        ("case == upper or case == smallCaps and name beginswith 'a'", "A a.sc"),
        ("not script == 'latin' and name != 'a'", "one"),
        ("name ==[c] 'A'", "a A"),
        ("name matches '[a-b]'", "a b"),
        ("self in class(Two) && !(unicode == '0061')", "b"),
        ("any unicodes endswith '31' or unicode == nil and name like 'c*'", "one c.sc"),
        ("layer0.width between {-1, 499.5}", ""),
    ] {
        let (_project, family) = glyphs_source(&format!("@X = [$[{predicate}]];"), "");
        let resolved = punchcut::resolve(&family, &Diagnostics::new()).unwrap();
        let code = &resolved.fonts[0].features.text;
        assert!(code.contains(&format!("@X = [{expected}];")), "{predicate}: {code}");
    }
}

#[test]
fn a_fault_in_a_glyphs_source_names_its_block_and_line() {
    for (code, expected) in [
        ("sub a by b;\n\nsub b by z;", "feature 'calt', line 3: the font has no glyph 'z'"),
        ("\npos a $gap;", "feature 'calt', line 2: in the token '$gap'"),
        ("pos b 1;\ncondition 600 < wght;\npos a 99999;", "feature 'calt', line 3: 99999"),
        ("condition 600 < wght;\ncondition;\nsub a;", "feature 'calt', line 3: expected 'by'"),
        ("\ncondition 600 < wdth;", "feature 'calt', line 2: the font has no axis 'wdth'"),
    ] {
        let message = fault(glyphs_source(code, "").1);
        assert!(message.contains(&format!("Test.glyphs: {expected}")), "{message}");
    }
}

#[test]
fn ranges_survive_keep_glyphs() {
    let keep = "{name = \"Keep Glyphs\"; value = (a, c);}";
    let (_project, family) = glyphs_source("sub [a-c] by [a.sc-c.sc];", keep);
    assert_eq!(shaped(&static_font(&family), "ac", 0.0), "a.sc c.sc");
}
