//! Subsetting, splitting and limiting compiled fonts, and reading them as sources.

use punchcut::Diagnostics;
use punchcut::model::Font;
use punchcut::tables::{self, AxisLimit, DumpOptions, SubsetOptions, SubsetRequest};

use crate::support::{Built, Project, SQUARE, build, family, font};

const FEATURES: &str = "
    languagesystem DFLT dflt; languagesystem latn dflt; languagesystem latn TRK;
    feature liga { sub a b by a_b; } liga;
    feature smcp { sub a by a.sc; } smcp;
    feature calt { script latn; sub b' c by a.sc; language TRK exclude_dflt; sub c by b; } calt;
    feature kern { pos a c -30; } kern;";

fn master(width: f64) -> Font {
    let names = ["a", "b", "c", "a_b", "a.sc", "б", "\u{301}", "₿", "☃"];
    let mut source = font(&names.map(|name| (name, SQUARE)));
    for name in names {
        source.default_layer_mut().glyph_mut(name).unwrap().unwrap().width = width;
    }
    source.info.set("familyName", "A \"Name\"</style>");
    source.features.text = FEATURES.into();
    source
}

/// A project with the variable font `F.ttf`, whose glyphs grow from 500 to 700 wide.
fn project() -> Project {
    let project = Project::new();
    std::fs::write(
        project.path("F.ttf"),
        build(family([(0, master(500.0)), (1000, master(700.0))])).bytes,
    )
    .unwrap();
    project
}

fn saved(font: &tables::Font) -> Built {
    Built { bytes: font.to_bytes().unwrap(), warnings: Vec::new() }
}

fn names(project: &Project, file: &str) -> String {
    tables::open(project.path(file), None).unwrap().glyph_names().collect::<Vec<_>>().join(" ")
}

/// The font after a change to the TTX of one table.
fn edited(font: &tables::Font, tag: &str, change: impl Fn(String) -> String) -> tables::Font {
    let (mut font, mut options) = (font.clone(), DumpOptions::default());
    options.tables = vec![tag.into()];
    let xml = font.to_xml(&options).unwrap();
    assert_ne!(change(xml.clone()), xml);
    tables::import_text(&mut font, &change(xml), &Diagnostics::new()).unwrap();
    font
}

#[test]
fn a_subset_has_what_its_features_reach() {
    let project = project();
    std::fs::write(project.path("codes.txt"), "\u{FEFF}U+61 # the first\r\n0x62\r\n").unwrap();
    for (arguments, kept) in [
        ("--text=a", ".notdef a"),
        ("--unicodes-file=codes.txt", ".notdef a a_b b"),
        ("--text a --layout-features+=smcp", ".notdef a a.sc"),
        ("--layout-features+=smcp --layout-features=liga --text=a", ".notdef a"),
        ("a b --layout_features-=liga", ".notdef a b"),
        ("--text=ab --no-layout-closure --gids=0", ".notdef a b"),
        ("--text=c --layout-scripts=latn.dflt", ".notdef c"),
    ] {
        assert_eq!(project.ok(&format!("subset F.ttf --glyph-names {arguments}")), "");
        assert_eq!(names(&project, "F.subset.ttf"), kept, "{arguments}");
    }
}

#[test]
fn a_subset_shapes_and_varies_as_the_whole_font() {
    let whole = tables::open(project().path("F.ttf"), None).unwrap();
    let (mut request, mut options) = (SubsetRequest::default(), SubsetOptions::default());
    request.add_text("abc");
    options.glyph_names = true;
    let small = saved(&tables::subset(&whole, &request, &options, &Diagnostics::new()).unwrap());
    assert_eq!(small.shape("abacbc", 500.0), "a_b+600 a+570 c+600 a.sc+600 c+600");
}

#[test]
fn the_flavour_follows_the_option_the_extension_or_the_font() {
    let project = project();
    for (arguments, file, start) in [
        ("F.ttf --flavor=woff2", "F.subset.woff2", b"wOF2"),
        ("F.subset.woff2", "F.subset.subset.woff2", b"wOF2"),
        ("F.ttf --output-file=web/G.woff", "web/G.woff", b"wOFF"),
        ("F.subset.woff2 --flavor=none", "F.subset.subset.ttf", b"\0\x01\0\0"),
    ] {
        project.ok(&format!("subset --text=a {arguments}"));
        assert!(std::fs::read(project.path(file)).unwrap().starts_with(start), "{arguments}");
    }
}

#[test]
fn faults_are_named_and_nothing_is_written() {
    let project = project();
    let whole = std::fs::read(project.path("F.ttf")).unwrap();
    std::fs::write(project.path("Short.ttf"), &whole[..whole.len() - 20]).unwrap();
    let mut font = tables::open(project.path("F.ttf"), None).unwrap();
    font.set_field("maxp", "numGlyphs", 30.0).unwrap();
    tables::save(&font, project.path("Miscounted.ttf")).unwrap();
    for (arguments, status, message) in [
        ("subset F.ttf --text=a --with-zopfli", 2, "'--with-zopfli'"),
        ("subset F.ttf --text=a --name-IDs=one", 2, "not 'one'"),
        ("subset F.ttf --unicodes=U+GG", 2, "'GG' is not a code point"),
        ("subset F.ttf", 2, "say what to keep"),
        ("subset F.ttf --split=klingon", 2, "no range called 'klingon'"),
        ("subset F.ttf --range=../up:41", 2, "cannot be the name"),
        ("subset F.ttf nothing --gids=99", 1, "lacks these glyphs: 'nothing', 99"),
        ("subset Short.ttf --text=a", 1, "Short.ttf: table '"),
        ("subset Miscounted.ttf --text=a", 1, "table 'glyf'"),
        ("instance Short.ttf --limit wght=0:500", 1, "Short.ttf: table '"),
        ("instance F.ttf --limit wght=700:300", 2, "must rise"),
        ("instance F.ttf --limit wdth=80", 1, "no axis 'wdth'"),
        ("instance F.ttf --limit wght=0:500 --remove-overlaps", 1, "only from a static font"),
        ("instance Example.designspace --limit wght=500", 1, "for compiled fonts"),
    ] {
        let before = std::fs::read_dir(project.path("")).unwrap().count();
        let (code, _, errors) = project.run(arguments);
        assert!(code == status && errors.contains(message), "{arguments}: {code} {errors}");
        assert_eq!(std::fs::read_dir(project.path("")).unwrap().count(), before, "{arguments}");
    }
}

#[test]
fn a_split_covers_every_character_and_keeps_marks_with_their_letters() {
    let project = project();
    project.ok("subset F.ttf --split --output-dir web");
    let css = std::fs::read_to_string(project.path("web/F.css")).unwrap();
    let ranges: Vec<_> =
        css.lines().filter_map(|line| line.strip_prefix("  unicode-range: ")).collect();
    assert_eq!(
        ranges,
        ["U+0301, U+2603;", "U+0301, U+20BF;", "U+0301, U+0431;", "U+0061-0063, U+0301;"]
    );
    assert!(css.contains(r#"font-family: "A \22 Name\22 \3c /style\3e ";"#), "{css}");
    assert!(css.contains("font-weight: 1 1000;") && css.contains(r#"url("F.cyrillic.woff2")"#));
    assert_eq!(names(&project, "web/F.cyrillic.woff2").split(' ').count(), 3);

    let (_, files, warnings) = project.run("subset F.ttf --range=first:61 --split=greek,cyrillic");
    assert_eq!(files.lines().count(), 3, "{files}");
    assert!(
        warnings.contains("range 'greek'") && warnings.contains("leave out 4 characters"),
        "{warnings}"
    );
}

#[test]
fn a_limited_font_is_the_same_within_its_limits() {
    let project = project();
    project.ok("instance F.ttf --limit Weight=200:500:800 --limit wght=drop --drop-unused-lookups");
    let limited = tables::open(project.path("instances/F-wght200-500-800.ttf"), None).unwrap();
    let widths = [0.0, 200.0, 650.0, 1000.0].map(|weight| saved(&limited).shape("a", weight));
    assert_eq!(widths, ["a+540", "a+540", "a+630", "a+660"]);
    assert_eq!(limited.field("OS/2", "usWeightClass").unwrap(), 500.0);
    assert!(!tables::open(project.path("instances/F-wght0.ttf"), None).unwrap().contains("fvar"));
    let pinned =
        tables::limit_axes(&limited, &[("wght", AxisLimit::At(750.0))], &Diagnostics::new());
    assert_eq!(saved(&pinned.unwrap()).shape("a", 0.0), "a+650");
}

#[test]
fn instances_that_share_a_postscript_name_are_both_written() {
    let project = project();
    let instance = |style: u16, weight: u16| {
        format!(
            "<NamedInstance flags='0' postscriptNameID='6' subfamilyNameID='{style}'>\
             <coord axis='wght' value='{weight}'/></NamedInstance>"
        )
    };
    let both = format!("{}{}</fvar>", instance(2, 0), instance(256, 900));
    let font = edited(&tables::open(project.path("F.ttf"), None).unwrap(), "fvar", |xml| {
        xml.replace("</fvar>", &both)
    });
    tables::save(&font, project.path("F.ttf")).unwrap();
    let (status, files, warnings) = project.run("instance F.ttf");
    assert_eq!((status, files.lines().count()), (0, 2), "{warnings}");
    assert!(warnings.contains("are both called"), "{warnings}");
}

/// The least and greatest x of a glyph, once the font is read as a source.
fn span_as_source(font: &tables::Font, glyph: &str) -> (f64, f64) {
    let project = Project::new();
    tables::save(font, project.path("F.ttf")).unwrap();
    let rows = project.ok(&format!("metrics F.ttf --json --glyphs {glyph}"));
    project.ok("convert F.ttf F.ufo");
    let converted = project.ok(&format!("metrics F.ufo --json --glyphs {glyph}"));
    let [measured, converted] = [rows, converted].map(|rows| {
        let rows: serde_json::Value = serde_json::from_str(&rows).unwrap();
        (rows[0]["xMin"].as_f64().unwrap(), rows[0]["xMax"].as_f64().unwrap())
    });
    assert_eq!(measured, converted);
    measured
}

#[test]
fn truetype_glyphs_are_read_where_renderers_draw_them() {
    let built = build(font(&[("a", SQUARE), ("b", "@a 10 0 | @a 300 0")]));
    let font = tables::Font::from_bytes(&built.bytes, None).unwrap();
    let moved = edited(&font, "hmtx", |xml| {
        xml.replace(r#""a" width="500" lsb="0""#, r#""a" width="500" lsb="70""#)
    });
    assert_eq!(span_as_source(&moved, "a"), (70.0, 170.0));
    assert_eq!(span_as_source(&moved, "b"), (10.0, 400.0));
    let by_points =
        edited(&font, "glyf", |xml| xml.replace(r#"x="300" y="0""#, r#"firstPt="2" secondPt="0""#));
    assert_eq!(span_as_source(&by_points, "b"), (10.0, 210.0));
}

#[test]
fn a_font_matrix_does_not_part_outlines_from_their_widths() {
    let mut options = punchcut::BuildOptions::default();
    options.formats = vec![punchcut::Format::Otf];
    let built = crate::support::try_build(&font(&[("a", SQUARE)]).into(), &options).unwrap();
    let font = tables::Font::from_bytes(&built.bytes, None).unwrap();
    let halved = edited(&font, "CFF ", |xml| xml.replace("0.001 0 0 0.001", "0.0005 0 0 0.0005"));
    assert_eq!(span_as_source(&halved, "a"), (0.0, 100.0));
}

#[test]
fn the_feature_code_of_a_converted_font_builds() {
    let (project, mut source) = (Project::new(), font(&[("a", SQUARE), ("substitute", SQUARE)]));
    source.features.text =
        "feature size { parameters 10.0 0; } size; feature liga { sub a by \\substitute; } liga;"
            .into();
    std::fs::write(project.path("F.ttf"), build(source).bytes).unwrap();
    project.ok("convert F.ttf F.ufo");
    let family = project.open("F.ufo");
    assert!(family.fonts[0].features.text.contains("parameters 100 0;"));
    assert_eq!(build(family).shape("a", 0.0), "substitute+500");
}

#[test]
fn info_shows_the_axes_and_kerning_of_a_compiled_font() {
    let summary = project().ok("info F.ttf");
    assert!(summary.contains("0 to 1000") && summary.contains("1 kerning pairs"), "{summary}");
}

#[test]
fn axes_without_an_option_are_pointed_to_one() {
    let (status, _, errors) = Project::new().run("instance Font.ttf wght=300:700 wdth=100");
    assert_eq!(status, 2);
    assert!(errors.contains("write --limit wght=300:700,wdth=100 "), "{errors}");
    assert!(!errors.contains("--at"), "{errors}");
}
