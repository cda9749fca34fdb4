use std::fs;

use punchcut::Family;
use punchcut::model::{Axis, Design, Source, User, Value};
use skrifa::MetadataProvider;
use skrifa::outline::{DrawSettings, Engine, HintingInstance, HintingOptions};
use skrifa::prelude::{LocationRef, Size};
use skrifa::raw::TableProvider;

use super::VARIABLE;
use crate::support::{Built, Project, dict, master};

const SOURCE: &str = "Example.designspace";

#[test]
fn stat_links_the_upright_and_the_italic() {
    let project = Project::new();
    fs::create_dir(project.path("italic")).unwrap();
    project.ok("convert Example.designspace italic/Example-Italic.designspace");
    project.change("italic/Example-Italic.designspace", |family| {
        let info = &mut master(family, 0).info;
        info.set("styleName", "Light Italic");
        info.set("styleMapStyleName", "italic");
        info.set("italicAngle", -10.0);
    });
    let sources = "sources: [Example.designspace, italic/Example-Italic.designspace]";
    let release = |keys: &str| {
        fs::write(project.path("config.yaml"), format!("{sources}\n{keys}")).unwrap();
        project.ok("build --only variable --output-dir fonts");
        [VARIABLE, "fonts/variable/Example-Italic[wght].ttf"].map(|path| project.built(path))
    };

    let [upright, italic] = release("");
    let weights = [
        "wght Light 300",
        "wght (Regular) 400>700",
        "wght Medium 500",
        "wght SemiBold 600",
        "wght Bold 700",
    ];
    assert_eq!(upright.stat(), [&weights[..], &["ital (Roman) 0>1"]].concat());
    assert_eq!(italic.stat(), [&weights[..], &["ital Italic 1"]].concat());
    assert_eq!(italic.styles()[..2], ["Light Italic 300", "Italic 400"]);
    assert_eq!(italic.name_text(25), "PunchcutExampleItalic");
    assert_eq!(italic.font().hhea().unwrap().caret_slope_run(), 176);

    let values = "[{name: No, value: '300'}, {name: 12, nominalValue: 500, rangeMinValue: 450, rangeMaxValue: 550}]";
    let [upright, italic] =
        release(&format!("stat:\n- {{name: Weight, tag: wght, values: {values}}}"));
    assert_eq!(upright.stat(), ["wght No 300", "wght 12 450..550", "ital (Roman) 0>1"]);
    assert_eq!(italic.stat()[2], "ital Italic 1");
}

/// Adds an axis with one more master, which is the light one with a wider `a`.
fn add_slanted_master(family: &mut Family, tag: &str, range: [f64; 3], italic: f64) {
    family.designspace.axes.push(Axis::new("Posture", tag, range.map(User)));
    let mut font = master(family, 0).clone();
    font.default_layer_mut().glyph_mut("a").unwrap().unwrap().width += 100.0;
    let mut source = Source::new("Slanted.ufo", family.designspace.sources[0].position.clone());
    source.position.design.insert("Posture".into(), Design(italic));
    family.designspace.sources.push(source);
    family.fonts.insert("Slanted.ufo".into(), font.into());
}

#[test]
fn each_half_of_a_split_font_is_the_whole_at_its_end_even_where_no_master_is() {
    let project = Project::with_config("buildStatic: false\nbuildWebfont: true");
    project.change(SOURCE, |family| add_slanted_master(family, "slnt", [-12.0, 0.0, 0.0], -12.0));
    project.ok("build");
    assert_eq!(project.files("fonts/webfonts").len(), 2);
    let (upright, italic) =
        (project.built(VARIABLE), project.built("fonts/variable/Example-Italic[wght].ttf"));
    let advance = |built: &Built, weight: f32| {
        let (font, location) = (built.font(), built.font().axes().location([("wght", weight)]));
        font.glyph_metrics(Size::unscaled(), &location)
            .advance_width(font.charmap().map('a').unwrap())
            .unwrap()
    };
    for weight in [300.0, 700.0] {
        assert_eq!(advance(&italic, weight), advance(&upright, weight) + 100.0);
    }
    assert_eq!([2, 17].map(|id| italic.name_text(id)), ["Italic", "Light Italic"]);
    assert_eq!(italic.stat().last().unwrap(), "ital Italic 1");
    assert_eq!(upright.font().axes().len(), 1);
}

#[test]
fn a_font_that_stays_whole_has_its_italics_at_the_italic_end() {
    let project = Project::with_config("splitItalic: false\nbuildStatic: false");
    project.change(SOURCE, |family| add_slanted_master(family, "ital", [0.0, 0.0, 1.0], 1.0));
    project.ok("build");
    let styles = project.built("fonts/variable/Example[ital,wght].ttf").styles();
    assert_eq!([&styles[4], &styles[9]], ["Bold 700 0", "Bold Italic 700 1"]);
}

#[test]
fn stated_instances_replace_the_generated_ones_and_features_keep_their_names() {
    let instances =
        "fvarInstances:\n  Example[wght].ttf:\n  - {name: Book, coordinates: {wght: 380}}";
    let project =
        Project::with_config(&format!("{instances}\nstat: [{{name: Weight, tag: wght}}]"));
    project.add_features("feature ss01 { featureNames { name \"Medium\"; }; sub a by b; } ss01;");
    project.ok("build --only variable");
    let font = project.built(VARIABLE);
    assert_eq!(font.styles(), ["Book 380"]);
    let mut names: Vec<_> =
        (256..300).map(|id| font.name_text(id)).filter(|name| !name.is_empty()).collect();
    names.sort();
    assert_eq!(names, ["Book", "Medium", "Weight"]);
}

#[test]
fn small_capitals_get_fonts_in_which_they_are_always_on_and_rules_still_apply() {
    let project = Project::with_config("autohintTTF: false\nbuildOTF: false\nbuildWebfont: false");
    project.add_features("feature smcp { sub a by A; } smcp;");
    let rule = "<rules><rule><conditionset><condition name='Weight' minimum='140'/></conditionset>\
        <sub name='x' with='y'/></rule></rules><sources>";
    project.edit(SOURCE, |text| text.replace("<sources>", rule));
    project.ok("build");
    let (plain, small) =
        (project.built(VARIABLE), project.built("fonts/variable/ExampleSC[wght].ttf"));
    for weight in [300.0, 700.0] {
        assert_eq!(small.shape("a fi x", weight), plain.shape("A fi x", weight));
    }
    assert_eq!(small.shape("x", 700.0), plain.shape("y", 700.0));
    let medium = project.built("fonts/ttf/ExampleSC-Medium.ttf");
    assert_eq!(medium.shape("a", 0.0), medium.shape("A", 0.0));
    assert_eq!(
        [1, 6, 16].map(|id| medium.name_text(id)),
        ["Punchcut Example SC Medium", "PunchcutExampleSC-Medium", "Punchcut Example SC"]
    );
}

#[test]
fn a_mapped_axis_drives_the_font_s_own() {
    let mappings = "- {in: {MOOD: 0}, out: {wght: 300}}\n  - {in: {MOOD: 10}, out: {wght: 700}}";
    let project = Project::with_config(&format!("avar2:\n  Example[wght].ttf:\n  {mappings}"));
    project.ok("build --only variable --output-dir mapped");
    project.configure("");
    project.ok("build --only variable");
    let (plain, mapped) =
        (project.built(VARIABLE), project.built("mapped/variable/Example[wght].ttf"));
    assert_eq!(mapped.shape("AVa", 500.0), plain.shape("AVa", 500.0));
    assert_eq!(mapped.outline('a', 500.0), plain.outline('a', 500.0));
    let location = mapped.font().axes().location([("MOOD", 10.0)]);
    assert_eq!(location.coords()[0].to_f32(), 1.0);
}

#[test]
fn listed_instances_are_cut_from_the_variable_font() {
    let instances =
        "instances:\n- {familyName: Text, styleName: Narrow Bold, coordinates: {wght: 650}}";
    let project =
        Project::with_config(&format!("{instances}\n- {{familyName: Text, styleName: Medium}}"));
    project.ok("build --only variable,ttf");
    assert_eq!(
        project.files("fonts/ttf"),
        ["fonts/ttf/Text-Medium.ttf", "fonts/ttf/Text-NarrowBold.ttf"]
    );
    let bold = project.built("fonts/ttf/Text-NarrowBold.ttf");
    assert_eq!([1, 2, 6].map(|id| bold.name_text(id)), ["Text Narrow", "Bold", "TextNarrow-Bold"]);
    assert_eq!(bold.shape("Hav", 0.0), project.built(VARIABLE).shape("Hav", 650.0));
    assert!(bold.has(b"fpgm") && !bold.has(b"fvar"));
}

#[test]
fn a_layered_colour_font_gets_an_empty_second_glyph_and_sets_text_as_before() {
    let project = Project::with_config("");
    project.change(SOURCE, |family| {
        let red = Value::from_iter([1.0, 0.0, 0.0, 1.0]);
        let layers = Value::from_iter([Value::Array(vec!["D".into(), Value::Integer(0)])]);
        let lib = &mut master(family, 0).lib;
        lib.insert(
            "com.github.googlei18n.ufo2ft.colorPalettes".into(),
            Value::from_iter([Value::from_iter([red])]),
        );
        lib.insert("com.github.googlei18n.ufo2ft.colorLayers".into(), dict([("B", layers)]));
        lib.insert("public.glyphOrder".into(), Value::from_iter([".notdef", "A", "space"]));
    });
    project.ok("build --only variable");
    project.ok("build Example.designspace");
    let (released, plain) = (project.built(VARIABLE), project.built("fonts/Example-VF.ttf"));
    assert_eq!(
        [&released, &plain].map(|font| font.font().charmap().map(' ').unwrap().to_u32()),
        [1, 2]
    );
    assert_eq!(released.shape("A VB", 700.0), plain.shape("A VB", 700.0));
}

/// The top of a glyph in pixels, as the font's own instructions leave it at a size.
fn hinted_top(built: &Built, character: char, size: f32) -> f64 {
    let (font, mut path) = (built.font(), Vec::new());
    let (outlines, options) = (font.outline_glyphs(), HintingOptions::from(Engine::Interpreter));
    let hints =
        HintingInstance::new(&outlines, Size::new(size), LocationRef::default(), options).unwrap();
    let glyph = outlines.get(font.charmap().map(character).unwrap()).unwrap();
    glyph.draw(DrawSettings::hinted(&hints, true), &mut path).unwrap();
    let height = |element: &skrifa::outline::pen::PathElement| match *element {
        skrifa::outline::pen::PathElement::LineTo { y, .. } => f64::from(y),
        _ => 0.0,
    };
    path.iter().map(height).fold(0.0, f64::max)
}

#[test]
fn hints_put_the_x_height_on_a_pixel_and_change_no_outline() {
    let project = Project::new();
    project.ok("build Example.designspace --instance Regular --output-dir plain");
    project.ok("build Example.designspace --instance Regular --autohint --strict");
    let [plain, hinted] =
        ["plain", "fonts"].map(|folder| project.built(&format!("{folder}/Example-Regular.ttf")));
    for size in [11.0, 13.0, 17.0] {
        assert_eq!(hinted_top(&hinted, 'x', size).fract(), 0.0);
        assert_ne!(hinted_top(&plain, 'x', size).fract(), 0.0);
    }
    assert!("aéGx".chars().all(|letter| hinted.outline(letter, 0.0) == plain.outline(letter, 0.0)));
    assert_eq!(hinted.shape("AVe\u{301}fi", 0.0), plain.shape("AVe\u{301}fi", 0.0));
    assert!(project.run("build Example.designspace --autohint").2.contains("only static fonts"));
}

#[test]
fn a_glyph_of_no_script_is_hinted_by_the_fallback_script() {
    let project = Project::new();
    project.change("Example-Bold.ufo", |family| {
        let layer = master(family, 0).default_layer_mut();
        layer.glyph_mut("x").unwrap().unwrap().unicodes = vec![0x2A2F];
    });
    let mut command = project.command("fontmake Example-Bold.ufo -o ttf --output-path f.ttf -a");
    assert!(command.args(["-f latn"]).status().unwrap().success());
    assert_eq!(hinted_top(&project.built("f.ttf"), '\u{2A2F}', 13.0).fract(), 0.0);
}

#[test]
fn an_instance_is_hinted_with_the_options_that_it_states() {
    let project = Project::with_config("autohintTTF: false");
    project.change(SOURCE, |family| {
        let options = "--strong-stem-width=gG --no-info --family-suffix=Hinted";
        let parameters = Value::Array(vec![["TTFAutohint options", options].into_iter().collect()]);
        family.designspace.instances[3]
            .lib
            .insert("com.schriftgestaltung.customParameters".into(), parameters);
    });
    project.ok("build --only ttf --strict");
    let bold = project.built("fonts/ttf/Example-Bold.ttf");
    assert!(bold.has(b"fpgm") && bold.name_text(1).ends_with("Hinted"));
    assert!(!project.built("fonts/ttf/Example-Light.ttf").has(b"fpgm"));
}

#[test]
fn a_font_that_cannot_be_hinted_ships_unhinted_with_a_warning() {
    let project = Project::with_config("autohintOTF: true");
    project.change(SOURCE, |family| {
        for index in 0..2 {
            master(family, index)
                .info
                .set("openTypeOS2Type", Value::Array(vec![Value::Integer(1)]));
        }
    });
    let output = project.command("build --only ttf,otf").env("PATH", "").output().unwrap();
    let warnings = String::from_utf8(output.stderr).unwrap();
    assert!(
        warnings.contains("Example-Bold.ttf is not hinted: its embedding rights"),
        "{warnings}"
    );
    assert!(warnings.contains("otfautohint is not installed"));
    let bold = project.built("fonts/ttf/Example-Bold.ttf");
    assert!(!bold.has(b"fpgm") && bold.has(b"gasp") && bold.has(b"prep"));

    project.configure("includeSourceFixes: true\nautohintTTF: false");
    project.ok("build --only ttf");
    assert_eq!(project.built("fonts/ttf/Example-Bold.ttf").font().os2().unwrap().fs_type(), 0);
}
