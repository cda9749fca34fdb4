//! Opening Glyphs sources and resolving them.

use std::sync::Arc;

use punchcut_fea::markers::{Fonts, only_for, without_markers};
use punchcut_formats::{apply_instance_parameters, resolve};
use punchcut_model::{Design, Diagnostics, Family, Font, PointKind, User, Value};
use punchcut_storage::Memory;

use crate::glyphs_support::*;
use crate::support::open_at;

fn names(font: &Font) -> Vec<&str> {
    font.default_layer().names().map(|name| name.as_str()).collect()
}

/// The code that a variable font gets, with plain spaces.
fn words(text: &str) -> String {
    without_markers(&only_for(text, Fonts::Variable))
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn names_that_look_like_numbers_stay_names() {
    let listed = ["infinity", "nan", "1e5", "0041", "1.10"];
    let family =
        built(&listed.map(|name| boxed(name, "")), "userData = {out = ../../build/X.ufo;};");
    assert_eq!(names(&family.fonts[0]), listed);
    assert_eq!(family.designspace.lib["out"], "../../build/X.ufo".into());
}

#[test]
fn code_points_are_hexadecimal_only_in_format_2() {
    let codes = |format: &str, codes: &str| {
        let text = source(&[boxed("a", &format!("unicode = {codes};"))], "");
        drawing(&stored(&text.replace(".formatVersion = 3;", format)).1, "a").unicodes.clone()
    };
    assert_eq!([codes("", "0041"), codes("", "1E05")], [[0x41], [0x1E05]]);
    assert_eq!(codes("", "\"0041,1F600\""), [0x41, 0x1F600]);
    assert_eq!(codes(".formatVersion = 3;", "(41,97)"), [41, 97]);
}

#[test]
fn a_curve_may_have_one_control_point() {
    let path = "shapes = ({closed = 1; nodes = ((9,9,o),(0,9,c),(5,5,o),(0,0,l));});";
    let family = built(&[glyph("a", path, "", "")], "");
    let kinds: Vec<_> = drawing(&family, "a").contours[0].points.iter().map(|p| p.kind).collect();
    assert_eq!(kinds, [PointKind::Line, PointKind::OffCurve, PointKind::Curve]);
}

fn package(files: &[(&str, &str)]) -> Arc<Memory> {
    let storage = Memory::from_iter([("F.glyphspackage/fontinfo.plist", source(&[], ""))]);
    files.iter().for_each(|(name, text)| storage.insert(format!("F.glyphspackage/{name}"), *text));
    Arc::new(storage)
}

#[test]
fn a_package_is_read_by_content_and_not_by_file_name() {
    let [a, b, c] = ["a", "b", "c"].map(|name| boxed(name, ""));
    let storage = package(&[
        ("glyphs/1.glyph", &c),
        ("glyphs/a.glyph", &b),
        ("glyphs/b.glyph", &a),
        ("glyphs/._a.glyph", "\0"),
        ("order.plist", "(b, gone)"),
    ]);
    assert_eq!(names(&open_at(&storage, "F.glyphspackage").unwrap().fonts[0]), ["b", "a", "c"]);
}

#[test]
fn every_unreadable_glyph_is_an_error() {
    let storage = package(&[("glyphs/a.glyph", "{\nglyphname = a\n}"), ("glyphs/b.glyph", "")]);
    assert_eq!(
        open_at(&storage, "F.glyphspackage").unwrap_err().to_string(),
        "error: F.glyphspackage/glyphs/a.glyph:3: expected ';', found '}'\n\
         error: F.glyphspackage/glyphs/b.glyph:1: expected a value, but the file ends"
    );
    let family = stored(&source(&[boxed("a", "").replacen("(0,0,l)", "(0,x,l)", 1)], "")).1;
    assert_eq!(
        resolve(&family, &Diagnostics::new()).unwrap_err().to_string(),
        "error: F.glyphs:10: glyph 'a' in Light: expected a line, cubic or quadratic node, found '(0,x,l)'"
    );
}

#[test]
fn a_format_4_package_has_its_code_and_kerning_in_files() {
    let storage = package(&[
        ("features/liga.fea", "sub a by a;"),
        ("kerning.plist", "{kerningLTR = {L = {a = {a = -5;};};};}"),
    ]);
    let info = source(&[], "features = ({tag = liga;});").replace("Version = 3", "Version = 4");
    storage.insert("F.glyphspackage/fontinfo.plist", info);
    let font = &resolved(&open_at(&storage, "F.glyphspackage").unwrap()).fonts[0];
    assert_eq!(words(&font.features.text), "feature liga { sub a by a; } liga;");
    assert_eq!(font.kerning[&("a".into(), "a".into())], -5.0);
}

#[test]
fn custom_glyph_data_beside_the_source_applies() {
    let (storage, _) = stored(&source(&[boxed("blob", "")], ""));
    let entry =
        r#"<glyph name="blob" category="Mark" subCategory="Nonspacing" production="uniE000"/>"#;
    storage.insert("GlyphData.xml", format!("<glyphData>{entry}</glyphData>"));
    let family = resolved(&open_at(&storage, "F.glyphs").unwrap());
    assert_eq!(drawing(&family, "blob").width, 0.0);
    assert_eq!(family.fonts[0].lib["public.postscriptNames"].get("blob"), Some(&"uniE000".into()));
}

#[test]
fn a_group_kerned_in_both_directions_keeps_both_sets_of_pairs() {
    let glyphs = [("period", "dot"), ("A", "A"), ("\"alef-ar\"", "alef")]
        .map(|(name, group)| boxed(name, &format!("kernLeft = {group}; kernRight = {group};")));
    let kerning = r#"kerningLTR = {L = {"@MMK_L_dot" = {"@MMK_R_A" = -1;};};};
        kerningRTL = {L = {"@MMK_R_dot" = {"@MMK_L_alef" = -2;};};};"#;
    let font = &built(&glyphs, kerning).fonts[0];
    let value = |second: &str| font.kerning[&("public.kern1.dot".into(), second.into())];
    assert_eq!([value("public.kern2.A"), value("public.kern2.alef")], [-1.0, -2.0]);
    assert_eq!(font.groups["public.kern1.dot"], ["period"]);
}

#[test]
fn instances_map_the_axis() {
    let instances = "instances = ({axesValues = (100); name = Light; weightClass = 300;}, \
        {axesValues = (400); name = Regular;}, {axesValues = (900); name = Bold; weightClass = 700;});";
    let axis = &built(&[], instances).designspace.axes[0];
    assert_eq!([axis.minimum, axis.default, axis.maximum], [300.0, 300.0, 700.0].map(User));
    assert_eq!(axis.to_design(User(550.0)), Design(650.0));
}

#[test]
fn intermediate_layers_at_one_location_make_one_source() {
    let brace = |master| {
        format!(
            "{{associatedMasterId = {master}; attr = {{coordinates = (400);}}; layerId = x; width = 9;}}"
        )
    };
    let family = built(&[glyph("a", "", &brace("L"), ""), glyph("b", "", &brace("B"), "")], "");
    let [_, source, _] = &family.designspace.sources[..] else { panic!() };
    assert_eq!(
        (source.position.design["Weight"], family.layer(source).unwrap().len()),
        (Design(400.0), 2)
    );
}

#[test]
fn a_composite_changes_with_its_alternate_component() {
    let bracket =
        "{associatedMasterId = L; attr = {axisRules = ({min = 600;});}; layerId = x; width = 9;}";
    let glyphs = [glyph("a", "", bracket, ""), glyph("b", "shapes = ({ref = a;});", "", "")];
    let family = built(&glyphs, "kerningLTR = {L = {a = {b = 3;};};};");
    let [rule] = &family.designspace.rules[..] else { panic!() };
    assert_eq!(rule.condition_sets[0][0].minimum, Some(Design(600.0)));
    assert_eq!(rule.substitutions[1], ("b".into(), "b.BRACKET.varAlt01".into()));
    assert_eq!(drawing(&family, "b.BRACKET.varAlt01").components[0].base, "a.BRACKET.varAlt01");
    assert_eq!(family.fonts[0].kerning.len(), 4);
}

#[test]
fn nested_smart_components_are_drawn_out() {
    let smart = |name, low: &str, high: &str| {
        let layer = |ids, pole, shape| {
            format!("{{{ids} partSelection = {{w = {pole};}}; shapes = ({shape}); width = 0;}}")
        };
        let layers =
            [layer("layerId = L;", 1, low), layer("associatedMasterId = L; layerId = x;", 2, high)];
        format!(
            "{{glyphname = {name}; layers = ({}); partsSettings = ({{name = w; topValue = 10;}});}}",
            layers.join(",")
        )
    };
    let glyphs = [
        smart("_inner", BOX, &BOX.replace("(100,", "(300,")),
        smart("_outer", "{piece = {w = 0;}; ref = _inner;}", "{piece = {w = 5;}; ref = _inner;}"),
        glyph("a", "shapes = ({piece = {w = 15;}; pos = (1,0); ref = _outer;});", "", ""),
    ];
    assert_eq!(drawing(&built(&glyphs, ""), "a").contours[0].points[1].x, 251.0);
}

#[test]
fn anchors_are_inherited_numbered_and_flipped() {
    let glyphs = [
        glyph("f", "anchors = ({name = top; pos = (50,700);});", "", ""),
        glyph("f_f", "shapes = ({ref = f;}, {pos = (300,0); ref = f;});", "", ""),
        glyph("turned", "shapes = ({angle = 180; ref = f;});", "", ""),
    ];
    let family = built(&glyphs, "");
    assert_eq!(anchors(drawing(&family, "f_f")), [("top_1", 50.0, 700.0), ("top_2", 350.0, 700.0)]);
    assert_eq!(anchors(drawing(&family, "turned")), [("bottom", -50.0, -700.0)]);
}

fn code(code: &str) -> punchcut_model::Result<String> {
    let glyphs = ["a", "a.sc", "b.sc"].map(|name| boxed(name, ""));
    let family =
        stored(&source(&glyphs, &format!("features = ({{code = \"{code}\"; tag = test;}});"))).1;
    Ok(words(&resolve(&family, &Diagnostics::new())?.fonts[1].features.text))
}

#[test]
fn tokens_and_predicates_are_expanded() {
    assert_eq!(
        code("pos [$[name endswith '.sc' and not name like 'b*']] <$pad ${pad * -2 + 1} ${a:width / 3} 0>; # $5").unwrap(),
        "feature test { pos [a.sc] <30 -59 166 0>; # $5 } test;"
    );
    assert_eq!(
        code("pos a $gap;").unwrap_err().to_string(),
        "error: F.glyphs: feature 'test', line 1: in the token '$gap', the font has no number called 'gap'"
    );
}

#[test]
fn conditions_and_varying_values_are_translated() {
    assert_eq!(
        code("pos a 1 (wght:900) 5;\n#ifndef VARIABLE\nx;\n#endif\ncondition 600 < wght;\nsub a by a.sc;").unwrap(),
        "feature test { pos a (wght=100:1 wght=900:5); #endif } test; \
         conditionset conditionset_1 { wght 600 900; } conditionset_1; \
         variation test conditionset_1 { sub a by a.sc; } test;"
    );
}

fn instance_font(family: &Family) -> Font {
    let (mut font, designspace) = (Font::clone(&family.fonts[0]), &family.designspace);
    apply_instance_parameters(
        &mut font,
        &designspace.instances[0],
        designspace,
        &Diagnostics::new(),
    )
    .unwrap();
    font
}

#[test]
fn an_instance_renames_removes_and_reencodes() {
    let glyphs = [
        boxed("a", "unicode = 97;"),
        glyph("a.alt", "", "", ""),
        boxed("b", "unicode = 98;"),
        boxed("b.alt", ""),
    ];
    let fields = r#"features = ({code = "sub [a b] by [a.alt b.alt];"; tag = salt;}, {code = ""; tag = liga;});
        instances = ({axesValues = (900); name = Bold; weightClass = 900; customParameters = (
        {name = "Rename Glyphs"; value = ("a=a.alt");}, {name = "Remove Glyphs"; value = (b, b.alt);},
        {name = "Reencode Glyphs"; value = ("a.alt=0041");}, {name = "Remove Features"; value = (liga);},
        {name = vendorID; value = TEST;});});"#;
    let font = instance_font(&built(&glyphs, fields));
    let glyph = |name| font.default_layer().glyph(name).unwrap().unwrap();
    assert_eq!(names(&font), ["a", "a.alt"]);
    assert_eq!(
        (glyph("a").contours.len(), &glyph("a").unicodes[..], &glyph("a.alt").unicodes[..]),
        (0, &[97][..], &[65][..])
    );
    assert_eq!(words(&font.features.text), r"feature salt { sub [\a] by [\a.alt]; } salt;");
    assert_eq!(font.info.text("openTypeOS2VendorID"), Some("TEST"));
    assert_eq!(font.info.get("openTypeOS2WeightClass"), Some(&Value::Integer(900)));
}

#[test]
fn no_damage_to_a_file_causes_a_panic() {
    let text = include_str!("sample.glyphs");
    let lines: Vec<_> = text.lines().collect();
    let mut opened = 0;
    for (index, line) in lines.iter().enumerate() {
        let key = line.split_once(" = ").filter(|_| line.ends_with(';')).map(|(key, _)| key);
        let values = ["()", "{}", "-1", "1e308", "\"\"", "(1,2,3)"]
            .map(|value| key.map(|key| format!("{key} = {value};")));
        for damage in values.into_iter().flatten().chain([String::new()]) {
            let damaged = [&lines[..index], &[&*damage], &lines[index + 1..]].concat().join("\n");
            let storage = Arc::new(Memory::from_iter([("F.glyphs", damaged)]));
            let Ok(mut family) = open_at(&storage, "F.glyphs") else { continue };
            Arc::make_mut(&mut family.fonts[0]).info.set("ascender", 1);
            opened += usize::from(resolve(&family, &Diagnostics::new()).is_ok());
        }
    }
    assert!(opened > lines.len());
}

#[test]
fn anchors_that_double_in_nested_ligatures_meet_a_limit() {
    let mut glyphs = vec![glyph("g0", "anchors = ({name = top;});", "", "")];
    for level in 1..40 {
        let shapes = format!("shapes = ({{ref = g{0};}}, {{ref = g{0};}});", level - 1);
        glyphs.push(glyph(&format!("g{level}"), &shapes, "", "subCategory = Ligature;"));
    }
    let family = stored(&source(&glyphs, "")).1;
    assert_eq!(
        resolve(&family, &Diagnostics::new()).unwrap_err().to_string(),
        "error: F.glyphs: glyph 'g13': its components give it more than 4096 anchors"
    );
}
