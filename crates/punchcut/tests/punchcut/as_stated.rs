//! A font is what its source says, also where fontmake builds something else.

use punchcut::model::{Affine, Design, Font, Instance, Value};
use punchcut::{BuildOptions, Family, Format};
use skrifa::raw::TableProvider;
use skrifa::{GlyphId, MetadataProvider, Tag};

use crate::feature_code::static_font;
use crate::support::{Built, Project, SQUARE, build, dict, family, font, try_build};

const BOX: &str = "{closed = 1; nodes = ((0,0,l), (100,0,l), (100,100,l), (0,100,l));}";

/// A glyph that is 500 wide in both masters. `layer` goes into each of its master layers.
fn entry(name: &str, fields: &str, layer: &str, more_layers: &str) -> String {
    let code =
        name.parse::<char>().map_or(String::new(), |c| format!("unicode = {};", u32::from(c)));
    format!(
        "{{glyphname = \"{name}\"; {code} {fields} layers = ({{layerId = m0; width = 500; {layer}}},
        {{layerId = m1; width = 500; {layer}}}, {more_layers});}}"
    )
}

fn plain(names: &str) -> Vec<String> {
    names.split(' ').map(|name| entry(name, "", "", "")).collect()
}

/// An alternate layer in each master, from the weight `from` on.
fn alternates(from: u16, content: &str) -> String {
    let layer = |master| {
        format!(
            "{{layerId = \"{master}-{from}\"; associatedMasterId = {master}; {content}
            attr = {{axisRules = ({{min = {from};}});}};}}"
        )
    };
    ["m0", "m1"].map(layer).join(",")
}

/// Masters at 0 and 1000, and an instance `Probe` at 700 with `probe` among its fields.
fn text(glyphs: &[String], fields: &str, probe: &str, more_instances: &str) -> String {
    format!(
        "{{.formatVersion = 3; familyName = Test; unitsPerEm = 1000; versionMajor = 1; versionMinor = 0;
        axes = ({{name = Weight; tag = wght;}}); {fields}
        customParameters = ({{name = \"Don't use Production Names\"; value = 1;}},
            {{name = \"Axis Mappings\"; value = {{wght = {{0 = 0; 1000 = 1000;}};}};}});
        fontMaster = ({{id = m0; name = Thin; axesValues = (0);}}, {{id = m1; name = Black; axesValues = (1000);}});
        instances = ({{name = Probe; axesValues = (700); {probe}}}, {more_instances});
        glyphs = ({});}}",
        glyphs.join(",")
    )
}

fn opened(text: &str) -> (Project, Family) {
    let project = Project::new();
    std::fs::write(project.path("Test.glyphs"), text).unwrap();
    let family = project.open("Test.glyphs");
    (project, family)
}

fn built(glyphs: &[String], fields: &str) -> Built {
    build(opened(&text(glyphs, fields, "", "")).1)
}

fn as_otf(family: &Family, instances: &[&str]) -> Built {
    let mut options = BuildOptions::default();
    options.formats = vec![Format::Otf];
    options.instances = instances.iter().map(|&name| name.into()).collect();
    try_build(family, &options).unwrap()
}

/// The font as TTX, with single spaces for all white space.
fn dump(built: &Built) -> String {
    let font = punchcut::tables::Font::from_bytes(&built.bytes, None).unwrap();
    font.to_xml(&Default::default()).unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn encoded(built: &Built) -> String {
    built.font().charmap().mappings().filter_map(|(code, _)| char::from_u32(code)).collect()
}

fn with_probe(mut family: Family, weight: f64) -> Family {
    let mut instance = Instance::default();
    instance.style_name = Some("Probe".into());
    instance.position.design.insert("Weight".into(), Design(weight));
    family.designspace.instances.push(instance);
    family
}

#[test]
fn a_composite_keeps_its_own_alternate_beside_that_of_its_component() {
    let wide_box = BOX.replace("100,", "200,");
    for (of_base, of_composite) in [(600, 500), (500, 600)] {
        let base = alternates(of_base, &format!("width = 500; shapes = ({wide_box});"));
        let own = alternates(of_composite, "width = 600; shapes = ({ref = f;});");
        let glyphs = [
            entry("f", "", &format!("shapes = ({BOX});"), &base),
            entry("g", "", "shapes = ({ref = f;});", &own),
        ];
        let font = built(&glyphs, "");
        for weight in [400, 550, 650] {
            let shaped = font.shape("g", weight.into());
            let (name, advance) = shaped.split_once('+').unwrap();
            assert_eq!(advance, if weight >= of_composite { "600" } else { "500" });
            let mut names = font.font().glyph_names().iter();
            let id = names.find(|(_, own)| own.as_str() == name).unwrap().0;
            let (loca, glyf) = (font.font().loca(None).unwrap(), font.font().glyf().unwrap());
            let right = loca.get_glyf(id, &glyf).unwrap().unwrap().x_max();
            assert_eq!(right, if weight >= of_base { 200 } else { 100 }, "{of_base} {weight}");
        }
    }
}

#[test]
fn an_alternate_that_a_feature_misses_is_reported() {
    let glyphs = [entry("a", "", "", &alternates(600, "width = 500;")), entry("a.sc", "", "", "")];
    let font = built(&glyphs, "features = ({tag = smcp; code = \"sub a by a.sc;\";});");
    assert!(font.warns("the feature 'smcp' misses a glyph"));
    assert!(!built(&glyphs, "").warns("misses a glyph"));
}

#[test]
fn a_script_that_only_kerning_lists_keeps_the_other_features() {
    let mut font = font(&[("X", "#top 200 700"), ("Y", ""), ("\u{301}", "#_top 0 500")]);
    font.kerning.insert(("X".into(), "Y".into()), -10.0);
    font.features.text = "feature dist { pos Y 7; } dist;".into();
    let built = build(font.clone());
    font.features.text = "languagesystem DFLT dflt; languagesystem grek dflt;".into();
    assert!(build(font).warns("marks do not attach in the script 'latn'"));
    assert!(built.shape("X\u{301}", 0.0).ends_with("@-300,200"));
    assert_eq!(built.shape("XY", 0.0), "X+490 Y+507");
}

#[test]
fn punctuation_is_kerned_in_both_directions() {
    let glyphs = [
        entry("T", "kernRight = T;", "", ""),
        entry("alef-hb", "unicode = 1488; kernLeft = alef;", "", ""),
        entry("period", "unicode = 46; kernLeft = dot; kernRight = dot2;", "", ""),
    ];
    let font = built(
        &glyphs,
        r#"kerningLTR = {m0 = {"@MMK_L_T" = {"@MMK_R_dot" = -80;};};};
        kerningRTL = {m0 = {"@MMK_R_alef" = {"@MMK_L_dot2" = -30;};};};"#,
    );
    assert_eq!(font.shape("T.", 0.0), "T+420 period+500");
    assert!(!font.warns("no members"));
    assert!(font.shape("\u{5d0}.", 0.0).contains("+470"));
}

#[test]
fn a_mirrored_component_over_another_is_decomposed() {
    let is_composite = |x: f64| {
        let mut font = font(&[("a", SQUARE), ("b", "@a 0 0|@a 0 0")]);
        let glyph = font.default_layer_mut().glyph_mut("b").unwrap().unwrap();
        glyph.components[1].transform = Affine::new([-1.0, 0.0, 0.0, 1.0, x, 0.0]);
        dump(&build(font)).contains("<component ")
    };
    assert!(!is_composite(150.0));
    assert!(is_composite(200.0));
}

#[test]
fn numbered_anchors_make_a_ligature() {
    let anchors = "anchors = ({name = top_1; pos = (100,600);}, {name = top_2; pos = (400,600);});";
    let glyphs = [
        entry("x", "category = Symbol;", anchors, ""),
        entry("acutecomb", "unicode = 769;", "anchors = ({name = _top; pos = (0,500);});", ""),
    ];
    assert_eq!(built(&glyphs, "").shape("x\u{301}", 0.0), "x+500 acutecomb+0@-100,100");
}

#[test]
fn a_glyph_whose_lib_says_so_is_left_out() {
    let mut font = font(&[("a", ""), ("b", ""), ("c", "")]);
    font.features.text = "feature calt { sub b by a; sub a by c; } calt;".into();
    let lib = &mut font.default_layer_mut().glyph_mut("b").unwrap().unwrap().lib;
    lib.insert("com.schriftgestaltung.Glyphs.Export".into(), false.into());
    let built = build(font);
    assert_eq!((encoded(&built), built.shape("a", 0.0)), ("ac".into(), "c+500".into()));
    assert_eq!(built.font().maxp().unwrap().num_glyphs(), 3);
}

#[test]
fn glyph_lists_take_wildcards_and_categories_in_each_kind_of_font() {
    let mut glyphs = plain("a b c a.sc");
    glyphs.push(entry("one", "unicode = 49;", "", ""));
    glyphs.push(entry("d", "export = 0;", "", ""));
    for (name, list, characters, count) in [
        ("Remove Glyphs", "\"*.sc\"", "1abc", 5),
        ("Remove Glyphs", "\"category=Number\", b", "ac", 4),
        ("Keep Glyphs", "a", "a", 2),
        ("Export Glyphs", "d", "1abcd", 7),
    ] {
        let parameters = format!("customParameters = ({{name = \"{name}\"; value = ({list});}});");
        let settings = format!("{{name = Regular; type = variable; {parameters}}}");
        let (_project, family) = opened(&text(&glyphs, "", &parameters, &settings));
        for font in [static_font(&family), build(family.clone())] {
            let found = (encoded(&font), font.font().maxp().unwrap().num_glyphs());
            assert_eq!(found, (characters.into(), count), "{name} {list}");
        }
    }
}

#[test]
fn vertical_kerning_interpolates_with_its_exceptions() {
    let glyphs = [entry("a", "kernBottom = A;", "", ""), entry("b", "kernTop = B;", "", "")];
    let kerning = r#"kerningVertical = {m0 = {"@MMK_T_A" = {"@MMK_B_B" = -10;};}; m1 = {a = {b = -110;};};};"#;
    let font = dump(&static_font(&opened(&text(&glyphs, kerning, "", "")).1));
    assert!(font.contains("\"vkrn\"") && font.contains("YAdvance=\"-80\""), "{font}");
}

#[test]
fn instances_have_their_names_for_each_kind_of_font() {
    let probe =
        "properties = ({key = variableStyleNames; values = ({language = dflt; value = Wide;});});";
    let italic =
        "{name = \"Regular Italic\"; axesValues = (0); isItalic = 1; linkStyle = Regular;}";
    let (_project, family) = opened(&text(&plain("a"), "", probe, italic));
    let name = |built: &Built, id| built.font().localized_strings(id).next().unwrap().to_string();
    let variable = build(family.clone());
    assert_eq!(
        name(&variable, variable.font().named_instances().get(0).unwrap().subfamily_name_id()),
        "Wide"
    );
    let italic = as_otf(&family, &["Regular Italic"]);
    assert_eq!(name(&italic, skrifa::string::StringId::FAMILY_NAME), "Test");
}

#[test]
fn a_parameter_that_is_not_carried_out_is_reported() {
    let probe = "customParameters = ({name = \"Scale to UPM\"; value = 2048;});";
    let font = static_font(&opened(&text(&plain("a"), "", probe, "")).1);
    assert!(font.warns("'Scale to UPM' is not carried out"));

    let probe = "properties = ({key = variationsPostScriptNamePrefix; value = Prefix;});";
    let font = static_font(&opened(&text(&plain("a"), "", probe, "")).1);
    assert!(font.warns("'variationsPostScriptNamePrefix' is not carried out"));
}

#[test]
fn image_layers_become_tables() {
    let layer = |attribute: &str, file: &str| {
        format!(
            "{{layerId = \"{file}\"; associatedMasterId = m0; attr = {{{attribute};}};
            backgroundImage = {{imagePath = \"{file}\"; pos = (250,-125);}};}}"
        )
    };
    let layers = [
        layer("svg = 1", "a.svg"),
        layer("sbixSize = 64", "a.png"),
        layer("sbixSize = 32", "no.png"),
    ];
    let (project, family) = opened(&text(&[entry("a", "", "", &layers.join(","))], "", "", ""));
    std::fs::write(project.path("a.png"), b"\x89PNG").unwrap();
    std::fs::write(project.path("a.svg"), "<?xml version='1.0'?><svg viewBox='0 0 10 800'/>")
        .unwrap();
    for font in [static_font(&family), build(family.clone())] {
        assert!(font.warns("no.png"));
        let strike = font.font().sbix().unwrap().strikes().get(0).unwrap();
        let bitmap = strike.glyph_data(GlyphId::new(1)).unwrap().unwrap();
        assert_eq!(
            (strike.ppem(), bitmap.origin_offset_x(), bitmap.origin_offset_y()),
            (64, 16, -8)
        );
        assert_eq!(bitmap.data(), b"\x89PNG");
        let document = font.font().svg().unwrap().glyph_data(GlyphId::new(1));
        let expected = "id=\"glyph1\" transform=\"matrix(1 0 0 1 250 -675)\"><svg width=\"10\"";
        assert!(
            format!("{:?}", document.map(|found| String::from_utf8_lossy(found)))
                .contains(&expected.replace('"', "\\\""))
        );
    }
}

#[test]
fn stems_that_fit_the_outline_become_hints() {
    let hints = "hints = ({horizontal = 1; origin = (0,0); target = (0,3); type = Stem;},
        {origin = (0,0); target = (0,1);}, {horizontal = 1; place = (300,20);});";
    let glyph = entry("a", "", &format!("shapes = ({BOX}); {hints}"), "");
    let (thin, black) = glyph.split_once("layerId = m1").unwrap();
    let glyph = format!("{thin}layerId = m1{}", black.replace("(100,", "(200,"));
    let font = as_otf(&opened(&text(&[glyph], "", "", "")).1, &["Probe"]);
    assert!(dump(&font).contains("0 100 hstem 0 170 vstem"), "{}", dump(&font));
    assert!(font.warns("do not fit the outline"));

    let mut font = crate::support::font(&[("a", SQUARE)]);
    let set = dict([("stems", Value::from_iter(["hstem 100 -20", "hstem 21 -21", "hstem 0 100"]))]);
    let lib = &mut font.default_layer_mut().glyph_mut("a").unwrap().unwrap().lib;
    lib.insert("public.postscript.hints".into(), dict([("hintSetList", Value::Array(vec![set]))]));
    assert!(dump(&as_otf(&font.into(), &[])).contains("21 -21 100 -20 hstem"));
}

#[test]
fn vertical_origins_vary_in_cff2() {
    let master = |origin: i64| {
        let mut font = font(&[("a", SQUARE)]);
        for key in ["Ascender", "Descender", "LineGap"] {
            font.info.set(&format!("openTypeVheaVertTypo{key}"), 500_i64);
        }
        let glyph = font.default_layer_mut().glyph_mut("a").unwrap().unwrap();
        glyph.lib.insert("public.verticalOrigin".into(), origin.into());
        font
    };
    let built = as_otf(&family([(0, master(750)), (1000, master(650))]), &[]);
    let black = [skrifa::raw::types::F2Dot14::ONE];
    let delta = built.font().vvar().unwrap().v_origin_y_delta(GlyphId::new(1), &black).unwrap();
    assert_eq!(delta.to_f64(), -100.0);
}

#[test]
fn one_master_varies_through_its_feature_code() {
    let mut font = font(&[("a", "")]);
    assert!(build(family([(0, font.clone())])).font().fvar().is_err());
    font.features.text = "feature kern { pos a (wght=0:0 wght=1000:100); } kern;".into();
    assert_eq!(build(family([(0, font)])).shape("a", 500.0), "a+550");
}

#[test]
fn a_block_that_does_not_hold_still_declares_its_marks_and_scripts() {
    let mut font = font(&[("a", ""), ("b", ""), ("c", "")]);
    font.features.text = "languagesystem DFLT dflt; markClass c <anchor 0 0> @M;
        conditionset heavy { wght 800 1000; } heavy; feature kern { pos a 10; } kern;
        variation mkmk heavy { script latn; pos mark b <anchor 0 0> mark @M; } mkmk;"
        .into();
    let family = with_probe(family([(0, font.clone()), (1000, font)]), 500.0);
    assert_eq!(build(family.clone()).shape("ab", 500.0), "a+500 b+0");
    assert_eq!(static_font(&family).shape("ab", 0.0), "a+500 b+0");
}

fn math_master(axis_height: i64, connector: i64) -> Font {
    let mut font =
        font(&[("a", "#math.ic 530 0|#math.tr0 480 100|#math.tr1 500 300"), ("b", SQUARE)]);
    font.lib.insert(
        "com.nagwa.MATHPlugin.constants".into(),
        dict([("AxisHeight", axis_height.into())]),
    );
    let part = Value::Array(vec!["b".into(), 1_i64.into(), connector.into(), 0_i64.into()]);
    let variants =
        dict([("vVariants", Value::from_iter(["b"])), ("vAssembly", Value::Array(vec![part]))]);
    let glyph = font.default_layer_mut().glyph_mut("a").unwrap().unwrap();
    glyph.lib.insert("com.nagwa.MATHPlugin.variants".into(), variants);
    font
}

#[test]
fn math_is_built_and_interpolated() {
    let family =
        with_probe(family([(0, math_master(200, 10)), (1000, math_master(300, 30))]), 500.0);
    let xml = dump(&static_font(&family));
    for expected in [
        "<AxisHeight> <Value value=\"250\"/>",
        "<ItalicsCorrection index=\"0\"> <Value value=\"30\"/>",
        "<KernValue index=\"0\"> <Value value=\"-20\"/>",
        "<AdvanceMeasurement value=\"100\"/>",
        "<StartConnectorLength value=\"20\"/>",
    ] {
        assert!(xml.contains(expected), "{expected}");
    }
    assert!(build(family).warns("does not vary"));
}

#[test]
fn paints_are_interpolated_in_instances() {
    let master = |dx: i64| {
        let mut font = font(&[("a", SQUARE)]);
        let solid =
            dict([("Format", 2_i64.into()), ("PaletteIndex", 0_i64.into()), ("Alpha", 1.0.into())]);
        let shape = dict([("Format", 10_i64.into()), ("Glyph", "a".into()), ("Paint", solid)]);
        let moved = dict([
            ("Format", 14_i64.into()),
            ("Paint", shape),
            ("dx", dx.into()),
            ("dy", 0_i64.into()),
        ]);
        let palettes = Value::Array(vec![Value::Array(vec![Value::from_iter([1.0; 4])])]);
        font.lib.insert("com.github.googlei18n.ufo2ft.colorPalettes".into(), palettes);
        font.lib.insert("com.github.googlei18n.ufo2ft.colorLayers".into(), dict([("a", moved)]));
        font
    };
    let instance = static_font(&with_probe(family([(0, master(0)), (1000, master(100))]), 250.0));
    assert!(instance.font().table_data(Tag::new(b"COLR")).is_some());
    assert!(dump(&instance).contains("<dx value=\"25\"/>"));
}

#[test]
fn math_variants_follow_a_renamed_glyph() {
    let variants = "userData = {com.nagwa.MATHPlugin.variants = {vVariants = (b);};};";
    let assembly = "userData = {com.nagwa.MATHPlugin.variants = {vAssembly = ((b, 1, 0, 0));};};";
    let glyphs = [entry("a", variants, assembly, ""), entry("b", "", "", "")];
    let source = text(&glyphs, "", "", "")
        .replace("name = Thin;", "name = Thin; userData = {com.nagwa.MATHPlugin.constants = {};};");
    let (project, _) = opened(&source);
    assert_eq!(project.run("edit Test.glyphs rename b c").0, 0);
    let xml = dump(&build(project.open("Test.glyphs")));
    assert!(xml.contains("<VariantGlyph value=\"c\"/>") && xml.contains("<glyph value=\"c\"/>"));
}

#[test]
fn converting_keeps_a_glyph_switched_off_and_reports_code_for_static_fonts() {
    let project = Project::new();
    project.change("Example-Bold.ufo", |family| {
        let glyph = crate::support::master(family, 0).default_layer_mut().glyph_mut("b");
        glyph
            .unwrap()
            .unwrap()
            .lib
            .insert("com.schriftgestaltung.Glyphs.Export".into(), false.into());
    });
    project.ok("convert Example-Bold.ufo Bold.glyphs");
    assert!(!encoded(&build(project.open("Bold.glyphs"))).contains('b'));

    let code = "features = ({tag = liga; code = \"#ifndef VARIABLE\nsub a by b;\n#endif\";});";
    std::fs::write(project.path("Test.glyphs"), text(&plain("a b"), code, "", "")).unwrap();
    let (_, _, warnings) = project.run("convert Test.glyphs out/Test.designspace");
    assert!(warnings.contains("only for static fonts"), "{warnings}");
}

#[test]
fn a_metric_that_the_variable_font_states_does_not_vary() {
    let master = |height: i64| {
        let mut font = font(&[("a", SQUARE)]);
        font.info.set("xHeight", height);
        font
    };
    let mut family = family([(0, master(500)), (1000, master(560))]);
    assert!(build(family.clone()).font().mvar().is_ok());
    let stated = dict([("xHeight", 520.into()), ("openTypeOS2StrikeoutPosition", 300.into())]);
    family.designspace.lib.insert("public.fontInfo".into(), stated);
    assert!(build(family).font().mvar().is_err());
}

#[test]
fn an_alternate_that_a_context_or_a_result_misses_is_reported() {
    for code in ["sub b' a by c;", "sub b by a;"] {
        let mut glyphs = plain("b c");
        glyphs.push(entry("a", "", "", &alternates(600, "")));
        let features = format!("features = ({{tag = calt; code = \"{code}\";}});");
        assert!(built(&glyphs, &features).warns("the feature 'calt' misses"), "{code}");
    }
}

#[test]
fn kerning_that_a_group_of_letters_and_digits_loses_is_reported() {
    let mut font = font(&[("ب", SQUARE), ("ت", SQUARE), ("١", SQUARE)]);
    font.groups.insert("public.kern1.x".into(), vec!["ب".into(), "١".into()]);
    font.kerning.insert(("public.kern1.x".into(), "ت".into()), -40.0);
    assert!(build(font).warns("both right-to-left letters and digits"));
}
