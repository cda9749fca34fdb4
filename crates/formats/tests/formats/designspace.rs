use std::path::Path;
use std::sync::Arc;

use punchcut_formats::{MissingMasters, SaveOptions, open_in, save, save_in};
use punchcut_model::{Design, Diagnostics, Family, Instance, User};
use punchcut_storage::{Memory, Saved};

use crate::support::*;

const DOCUMENT: &str = r#"<designspace format="4.1">
    <axes>
        <axis name="Weight" tag="wght" minimum="100" default="400" maximum="900">
            <map input="100" output="20.0"/>
            <map input="900" output="180.0"/>
        </axis>
    </axes>
    <rules>
        <rule name="direct">
            <condition name="Weight" minimum="100"/>
            <sub name="A" with="A.alt"/>
        </rule>
        <rule name="always"><conditionset/></rule>
    </rules>
    <sources>
        <!-- no name -->
        <source filename="../F.ufo" mine="kept">
            <location>
                <dimension name="Weight" xvalue="80"/>
            </location>
        </source>
    </sources>
    <instances>
        <instance stylename="Bold">
            <location>
                <dimension name="Weight" uservalue="700"/>
            </location>
        </instance>
    </instances>
</designspace>
"#;
const PATH: &str = "family/F.designspace";

fn opened(document: &str) -> (Arc<Memory>, Family) {
    let storage = ufo(3, &[]);
    storage.insert(PATH, document);
    let family = open_at(&storage, PATH).unwrap();
    (storage, family)
}

#[test]
fn loose_forms_are_read() {
    let document = opened(DOCUMENT).1.designspace;
    assert_eq!(document.sources[0].name, None);
    assert_eq!(document.rules[0].condition_sets[0][0].minimum, Some(Design(100.0)));
    assert_eq!(document.rules[1].condition_sets, [[]]);
    assert_eq!(document.design_location(&document.instances[0].position)["Weight"], Design(140.0));
}

#[test]
fn axes_are_inferred_when_there_are_none() {
    let source = |x, info| {
        format!(
            "<source filename='../F.ufo'>{info}<location><dimension name='weight' xvalue='{x}'/></location></source>"
        )
    };
    let sources = [source(0, ""), source(300, "<info copy='1'/>"), source(1000, "")].concat();
    let (_, mut family) =
        opened(&format!("<designspace><sources>{sources}</sources></designspace>"));
    let axis = &family.designspace.axes[0];
    assert_eq!(
        (axis.tag.as_str(), [axis.minimum, axis.default, axis.maximum]),
        ("wght", [0.0, 300.0, 1000.0].map(User))
    );
    assert_eq!(save_cleanly(&mut family), Saved::default());
}

#[test]
fn a_missing_master_is_an_error_or_a_warning() {
    let storage = Arc::new(Memory::from_iter([(PATH, DOCUMENT)]));
    let error = open_at(&storage, PATH).unwrap_err().to_string();
    assert!(
        error.starts_with("error: family/F.designspace:17: the source '../F.ufo' does not exist")
    );
    let warnings = Diagnostics::new();
    let family = open_in(storage, Path::new(PATH), MissingMasters::Warn, &warnings).unwrap();
    assert_eq!(
        (family.designspace.sources.len(), family.fonts.len(), warnings.take().len()),
        (1, 0, 1)
    );
}

#[test]
fn edits_are_patched_in() {
    let (storage, mut family) = opened(DOCUMENT);
    let document = &mut family.designspace;
    document.axes[0].map[0].1 = Design(25.0);
    document.rules[0].condition_sets[0][0].minimum = Some(Design(90.0));
    document.sources[0].style_name = Some("R&D".into());
    document.instances.push(Instance::default());
    glyph(&mut family).width = 1.0;
    assert_eq!(save_cleanly(&mut family).written.len(), 2);
    let set = "<conditionset>\n                <condition name=\"Weight\" minimum=\"90\"/>\n            </conditionset>";
    let expected = DOCUMENT
        .replace("20.0", "25.0")
        .replace("<condition name=\"Weight\" minimum=\"100\"/>", set)
        .replace("F.ufo\"", "F.ufo\" stylename=\"R&amp;D\"")
        .replace("</instance>", "</instance>\n        <instance/>");
    assert_eq!(text(&storage, PATH), expected);
}

#[test]
fn the_format_rises_when_a_change_needs_it() {
    let (_, mut family) = opened(&DOCUMENT.replace("uservalue", "xvalue"));
    family.designspace.axes[0].ordering = Some(1);
    save_cleanly(&mut family);
    assert_eq!(family.designspace.format.as_deref(), Some("5.0"));
}

#[test]
fn a_copy_puts_no_master_outside_its_folder() {
    let (storage, family) = opened(DOCUMENT);
    for (path, master) in [("family/G.designspace", "../F.ufo"), ("a/b/G.designspace", "F.ufo")] {
        save_in(
            storage.clone(),
            &family,
            Path::new(path),
            &SaveOptions::default(),
            &Diagnostics::new(),
        )
        .unwrap();
        assert_eq!(text(&storage, path), DOCUMENT.replace("../F.ufo", master));
    }
    assert_eq!(names(&storage, "a"), ["b"]);
    assert_eq!(text(&storage, "a/b/F.ufo/glyphs/A_.glif"), SQUARE);
}

#[test]
fn two_spellings_of_one_master_cannot_save_different_edits() {
    let (_, mut family) =
        opened(&DOCUMENT.replace("<!-- no name -->", "<source filename='./../F.ufo'/>"));
    for (width, font) in (1..).zip(family.fonts.values_mut()) {
        Arc::make_mut(font).default_layer_mut().glyph_mut("A").unwrap().unwrap().width =
            width.into();
    }
    let error = save(&mut family, &SaveOptions::default(), &Diagnostics::new()).unwrap_err();
    assert!(error.to_string().contains("different content"));
}
