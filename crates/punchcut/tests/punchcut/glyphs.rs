//! Glyphs sources, from the command to the font.

use crate::support::{Built, Project};

/// Two triangles; the top of `A` is an open corner. The kerning group `gone` has no members.
const SOURCE: &str = r#"{
.formatVersion = 3; familyName = Test; unitsPerEm = 1000;
fontMaster = ({id = m; name = Regular;});
glyphs = (
{glyphname = A; unicode = 65; layers = ({layerId = m; width = 500; shapes = (
{closed = 1; nodes = ((200,0,l),(90,110,l),(110,110,l),(0,0,l));});});},
{glyphname = B; unicode = 66; layers = ({layerId = m; width = 500; shapes = (
{closed = 1; nodes = ((200,0,l),(100,100,l),(0,0,l));});});}
);
kerningLTR = {m = {"@MMK_L_gone" = {A = -5; B = -5;}; A = {B = -20;};};};
}"#;

fn build(project: &Project, source: &str) -> Built {
    let (status, written, errors) = project.run(&format!("build {source} --keep-overlaps"));
    assert_eq!(status, 0, "{errors}");
    let bytes = std::fs::read(project.path(written.trim())).unwrap();
    let warnings = errors.lines().filter(|line| line.starts_with("warning"));
    Built { bytes, warnings: warnings.map(str::to_owned).collect() }
}

#[test]
fn a_source_and_its_ufo_erase_open_corners_and_warn_once_of_an_empty_group() {
    let project = Project::new();
    std::fs::write(project.path("Test.glyphs"), SOURCE).unwrap();
    assert_eq!(project.run("convert Test.glyphs Test.ufo").0, 0);
    for source in ["Test.glyphs", "Test.ufo"] {
        let font = build(&project, source);
        assert!(font.outline('A', 400.0).contains("100,100"), "{source}");
        assert!(!font.outline('A', 400.0).contains("110"), "{source}");
        assert_eq!(font.shape("AB", 400.0), "A+480 B+500");
        assert_eq!(font.warnings.len(), 1, "{:?}", font.warnings);
        assert!(font.warns("gone"));
    }
}
