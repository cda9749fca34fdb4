use std::fs::{create_dir_all, read, read_to_string, write};

use punchcut::tables::{self, Font};

use crate::support::{Built, Project};

const FONT: &str = "fonts/Example-VF.ttf";

fn project() -> Project {
    let project = Project::new();
    assert_eq!(project.run("build Example.designspace --format ttf,otf,woff2").0, 0);
    project
}

fn built(project: &Project, path: &str) -> Built {
    Built { bytes: read(project.path(path)).unwrap(), warnings: Vec::new() }
}

fn open(project: &Project, path: &str) -> Font {
    tables::open(project.path(path), None).unwrap()
}

fn output(project: &Project, arguments: &str) -> String {
    let (status, stdout, stderr) = project.run(arguments);
    assert_eq!((status, &*stderr), (0, ""), "{arguments}");
    stdout
}

fn failure(project: &Project, arguments: &str) -> String {
    let (status, _, stderr) = project.run(arguments);
    assert_eq!(status, 1, "{arguments}: {stderr}");
    stderr
}

#[test]
fn a_font_goes_both_ways_and_no_earlier_file_is_replaced_unasked() {
    let project = project();
    for extension in ["ttf", "otf"] {
        let (font, again) =
            (format!("fonts/Example-VF.{extension}"), format!("fonts/Example-VF#1.{extension}"));
        assert_eq!(output(&project, &format!("ttx -f {font}")), "fonts/Example-VF.ttx\n");
        assert_eq!(output(&project, "ttx fonts/Example-VF.ttx"), format!("{again}\n"));
        let [before, after] = [&font, &again].map(|path| built(&project, path));
        assert_eq!(after.shape("AVfi", 650.0), before.shape("AVfi", 650.0));
        assert_eq!(after.outline('a', 650.0), before.outline('a', 650.0));
        let dump = |path| output(&project, &format!("ttx -x head -x GPOS -o - {path}"));
        assert_eq!(dump(&again), dump(&font));
    }
    assert_eq!(output(&project, "ttx -d out fonts/Example-VF#1.ttf"), "out/Example-VF.ttx\n");
    assert!(failure(&project, &format!("ttx -o {FONT} {FONT}")).contains("replace the input"));
}

#[test]
fn a_merge_changes_only_the_tables_that_it_has() {
    let project = project();
    output(&project, &format!("ttx -t name -t cvt -q -o name.ttx {FONT}"));
    project.edit("name.ttx", |text| text.replace("Example", "Beispiel"));
    output(&project, &format!("ttx -m {FONT} -o new.woff name.ttx"));
    assert!(read(project.path("new.woff")).unwrap().starts_with(b"wOFF"));
    let (before, after) = (open(&project, FONT), open(&project, "new.woff"));
    let changed: Vec<_> =
        before.tags().filter(|&tag| tag != "head" && before.data(tag) != after.data(tag)).collect();
    assert_eq!(changed, ["name"]);
    assert!(output(&project, "ttx -t name -o - new.woff").contains("Beispiel"));
}

#[test]
fn a_header_from_another_font_does_not_spoil_this_one() {
    let project = project();
    output(&project, &format!("ttx -t head -t hhea -o headers.ttx {FONT}"));
    project.edit("headers.ttx", |text| {
        let text = text
            .replace("LocFormat value=\"0", "LocFormat value=\"1")
            .replace("<xMax value=\"", "<xMax value=\"1");
        text.replace("HMetrics value=\"", "HMetrics value=\"9")
            .replace("<lineGap value=\"", "<lineGap value=\"1")
    });
    output(&project, &format!("ttx -m {FONT} -o new.ttf headers.ttx"));
    let dump = |path| output(&project, &format!("ttx -t glyf -t hmtx -o - {path}"));
    assert_eq!(dump("new.ttf"), dump(FONT));

    let folder = project.path("Example-Bold.ufo/data/com.github.fonttools.ttx");
    output(&project, "build Example-Bold.ufo --output-dir plain");
    create_dir_all(&folder).unwrap();
    std::fs::copy(project.path("headers.ttx"), folder.join("headers.ttx")).unwrap();
    output(&project, "build Example-Bold.ufo");
    let [plain, merged] =
        ["plain", "fonts"].map(|folder| open(&project, &format!("{folder}/Example-Bold.ttf")));
    assert_eq!(merged.field("head", "xMax"), plain.field("head", "xMax"));
    assert_eq!(merged.field("hhea", "lineGap"), open(&project, "new.ttf").field("hhea", "lineGap"));
    assert_eq!(dump("fonts/Example-Bold.ttf"), dump("plain/Example-Bold.ttf"));
}

#[test]
fn a_point_that_is_added_without_its_deltas_gives_a_warning() {
    let project = project();
    output(&project, &format!("ttx -t glyf -o glyf.ttx {FONT}"));
    project.edit("glyf.ttx", |text| {
        text.replacen("<contour>", "<contour><pt x='1' y='1' on='1'/>", 1)
    });
    let (status, _, warning) = project.run(&format!("ttx -m {FONT} glyf.ttx"));
    assert!(status == 0 && warning.contains("no longer match its deltas"), "{warning}");
}

#[test]
fn split_files_and_web_fonts_compile_to_the_same_font() {
    let project = project();
    output(&project, &format!("ttx -o whole.ttx {FONT}"));
    output(&project, &format!("ttx -s -d parts {FONT}"));
    assert!(
        read_to_string(project.path("parts/Example-VF._g_l_y_f.ttx")).unwrap().contains("<TTGlyph")
    );
    output(&project, "ttx whole.ttx parts/Example-VF.ttx");
    assert!(
        read(project.path("whole.ttf")).unwrap()
            == read(project.path("parts/Example-VF.ttf")).unwrap()
    );
    let glyphs = |path| output(&project, &format!("ttx -t glyf -o - {path}"));
    assert_eq!(glyphs("fonts/Example-VF.woff2"), glyphs(FONT));
}

#[test]
fn the_list_gives_each_table_and_writes_nothing() {
    let project = project();
    let listed = output(&project, &format!("ttx -l {FONT}"));
    assert!(
        listed.lines().any(|line| line.starts_with("    head  0x") && line.contains("  54  ")),
        "{listed}"
    );
    let records: serde_json::Value =
        serde_json::from_str(&output(&project, &format!("ttx -l --json {FONT}"))).unwrap();
    assert_eq!(records.as_array().unwrap().len(), open(&project, FONT).tags().count());
    assert!(!project.path("fonts/Example-VF.ttx").exists());
    assert_eq!(project.run(&format!("ttx -t head -x name {FONT}")).0, 2);
}

#[test]
fn a_damaged_table_is_named_and_can_be_passed_over() {
    let project = project();
    let mut font = open(&project, FONT);
    let cut = font.data("GPOS").unwrap()[..30].to_vec();
    font.set_data("GPOS", cut);
    tables::save(&font, project.path("bad.ttf")).unwrap();
    let error = failure(&project, "ttx bad.ttf");
    assert!(
        error.starts_with("error: bad.ttf: table 'GPOS': ") && error.contains("at byte 30"),
        "{error}"
    );
    assert!(!project.path("bad.ttx").exists());
    output(&project, "ttx --raw GPOS --raw glyf bad.ttf");
    output(&project, "ttx -o again.ttf bad.ttx");
    for tag in ["GPOS", "glyf", "loca"] {
        assert!(open(&project, "again.ttf").data(tag) == font.data(tag), "{tag}");
    }
}

#[test]
fn a_fault_in_xml_has_its_table_and_line() {
    let project = project();
    let xml = output(&project, &format!("ttx -o - {FONT}"));
    for (old, new, table) in
        [("</contour>", "</contur>", "glyf"), ("<Glyph value=\"", "<Glyph value=\"no", "GPOS")]
    {
        let at = xml.rfind(&format!("<{table}>")).unwrap();
        let at = at + xml[at..].find(old).unwrap();
        write(project.path("bad.ttx"), [&xml[..at], new, &xml[at + old.len()..]].concat()).unwrap();
        let (error, line) = (failure(&project, "ttx bad.ttx"), xml[..at].lines().count());
        assert!(error.starts_with(&format!("error: bad.ttx:{line}: table '{table}': ")), "{error}");
    }
    write(project.path("loop.ttx"), "<ttFont><name src='loop.ttx'/></ttFont>").unwrap();
    assert!(failure(&project, "ttx loop.ttx").contains("from itself"));
}

#[test]
fn a_build_merges_ttx_files_which_use_the_names_of_the_source() {
    let project = Project::new();
    let data = |file: &str, tables: &str| {
        for master in ["Light", "Bold"] {
            let folder =
                project.path(&format!("Example-{master}.ufo/data/com.github.fonttools.ttx"));
            create_dir_all(&folder).unwrap();
            write(folder.join(file), format!("<ttFont>{tables}</ttFont>")).unwrap();
        }
    };
    data("own.ttx", "<CUST raw='True'><hexdata>beef</hexdata></CUST>");
    data("groups.ttx", "<TSI5><glyphgroup name='f_i' value='7'/></TSI5><GPOS raw='True'/>");
    for master in ["Light", "Bold"] {
        let names = "<dict><key>public.postscriptNames</key><dict><key>f_i</key><string>lig</string></dict>";
        project.edit(&format!("Example-{master}.ufo/lib.plist"), |text| {
            text.replacen("<dict>", names, 1)
        });
    }
    let (status, _, warnings) = project.run("build Example.designspace");
    assert!(status == 0 && warnings.contains("the GPOS table is left out"), "{warnings}");
    let font = open(&project, FONT);
    assert_eq!(*font.data("CUST").unwrap(), [0xBE, 0xEF]);
    assert_eq!(font.data("TSI5").unwrap()[2 * usize::from(font.glyph_id("lig").unwrap()) + 1], 7);
    assert!(!font.data("GPOS").unwrap().is_empty());

    write(project.path("outside.ttx"), "<ttFont/>").unwrap();
    data("own.ttx", "<CUST src='../../../outside.ttx'/>");
    assert!(
        failure(&project, "build Example.designspace")
            .contains("no such file in the source's data")
    );
}

#[test]
fn an_instance_of_a_compiled_font_sets_text_as_the_variable_font_does_there() {
    let project = project();
    for extension in ["ttf", "otf"] {
        let (variable, cut) = (
            format!("fonts/Example-VF.{extension}"),
            format!("instances/Example-VF-wght700.{extension}"),
        );
        assert_eq!(
            output(&project, &format!("instance {variable} --at weight=700")),
            format!("{cut}\n")
        );
        assert_eq!(
            built(&project, &cut).shape("AVfi", 400.0),
            built(&project, &variable).shape("AVfi", 700.0)
        );
        let font = open(&project, &cut);
        assert!(!font.contains("fvar") && font.field("OS/2", "usWeightClass") == Ok(700.0));
    }
    assert!(project.run(&format!("instance {FONT} --at wght=5000")).2.contains("5000 becomes"));
    assert!(failure(&project, &format!("instance {FONT} --at wdth=1")).contains("it has wght"));
    assert!(
        failure(&project, "instance instances/Example-VF-wght700.ttf").contains("not variable")
    );
}

#[test]
fn a_named_instance_of_a_compiled_font_takes_its_name() {
    let project = project();
    let path = output(&project, &format!("instance {FONT} --instance bold"));
    assert_eq!(path, "instances/PunchcutExample-Bold.ttf\n");
    assert_eq!(open(&project, path.trim()).field("head", "macStyle"), Ok(1.0));
    assert!(
        output(&project, &format!("ttx -t name -o - {}", path.trim())).contains("Example Bold\n")
    );
}
