//! Colour tables, and the operations that make palette layers.

use punchcut::model::{Font, Layer, Value};
use skrifa::color::{Brush, ColorPainter, CompositeMode, Transform};
use skrifa::raw::TableProvider;
use skrifa::raw::types::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};

use crate::support::*;

const PREFIX: &str = "com.github.googlei18n.ufo2ft.";

/// What a renderer is told to draw, in words.
struct Canvas<'a>(&'a Built, Vec<String>);

impl Canvas<'_> {
    fn colour(&self, index: u16) -> String {
        let records = self.0.font().cpal().unwrap().color_records_array().unwrap().unwrap();
        records
            .get(usize::from(index))
            .map_or("text".into(), |c| format!("#{:02x}{:02x}{:02x}", c.red, c.green, c.blue))
    }
}

impl ColorPainter for Canvas<'_> {
    fn push_transform(&mut self, at: Transform) {
        self.1.push(format!("at {} {}", at.dx, at.dy));
    }
    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.1.push(self.0.font().glyph_names().get(glyph).unwrap().to_string());
    }
    fn fill(&mut self, brush: Brush<'_>) {
        self.1.push(match brush {
            Brush::Solid { palette_index, .. } => self.colour(palette_index),
            Brush::LinearGradient { p1, color_stops, .. } => {
                format!("{} to {}", self.colour(color_stops[1].palette_index), p1.x)
            }
            other => format!("{other:?}"),
        });
    }
    fn push_clip_box(&mut self, area: BoundingBox<f32>) {
        self.1.push(format!("within {}", area.x_max));
    }
    fn push_layer(&mut self, _: CompositeMode) {}
    fn pop_transform(&mut self) {}
    fn pop_clip(&mut self) {}
}

fn painted(built: &Built, character: char, weight: f32) -> String {
    let (font, mut canvas) = (built.font(), Canvas(built, Vec::new()));
    let glyph =
        font.color_glyphs().get(font.charmap().map(character).unwrap()).expect("it has colour");
    glyph.paint(&font.axes().location([("wght", weight)]), &mut canvas).unwrap();
    canvas.1.join(" ")
}

fn colours_of(built: &Built, character: char) -> String {
    painted(built, character, 0.0).split(' ').skip(1).step_by(2).collect::<Vec<_>>().join(" ")
}

fn with_palette(mut font: Font, key: &str, value: Value) -> Font {
    let palette =
        Value::from_iter([[1.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0]].map(Value::from_iter));
    font.lib.insert(format!("{PREFIX}colorPalettes").into(), Value::from_iter([palette]));
    font.lib.insert(format!("{PREFIX}{key}").into(), value);
    font
}

fn pair(name: &str, index: i64) -> Value {
    Value::Array(vec![name.into(), index.into()])
}

#[test]
fn mapped_layers_become_unencoded_glyphs_in_variable_and_static_fonts() {
    let master = || {
        let mut font = font(&[("a", SQUARE), ("b", "@a 0 0")]);
        for name in ["red", "ink"] {
            let layer = font.layers.push_mut(Layer::new(name));
            [("a", "L0,0 L50,0 L50,50"), ("b", "@a 9 0")]
                .iter()
                .for_each(|(n, d)| layer.insert(glyph(n, d)));
        }
        with_palette(
            font,
            "colorLayerMapping",
            Value::from_iter([pair("red", 0), pair("ink", 0xFFFF)]),
        )
    };
    let mut family = family([(0, master()), (1000, master())]);
    let built = build(family.clone());
    assert_eq!(painted(&built, 'b', 0.0), "b.red #ff0000 b.ink text");
    assert_eq!(built.font().charmap().mappings().count(), 2);
    family.designspace.instances.push(Default::default());
    let mut options = punchcut::BuildOptions::default();
    options.static_fonts = true;
    assert_eq!(
        painted(&try_build(&family, &options).unwrap(), 'a', 0.0),
        "a.red #ff0000 a.ink text"
    );
}

#[test]
fn paints_vary_where_the_masters_differ() {
    let master = |reach: i64, colour: i64| {
        let stops = Value::from_iter([[0, 0], [1, colour]].map(Value::from_iter));
        let line = dict([("ColorStop", stops)]);
        let gradient = Value::from_iter(
            [4.into(), line].into_iter().chain([0, 0, reach, 0, 0, 100].map(Value::Integer)),
        );
        let shape = dict([("Format", 10.into()), ("Glyph", "b".into()), ("Paint", gradient)]);
        let moved = dict([
            ("Format", 14.into()),
            ("Paint", shape.clone()),
            ("dx", reach.into()),
            ("dy", 7.into()),
        ]);
        let layers = dict([("a", Value::from_iter([shape, moved]))]);
        let mut font = with_palette(font(&[("a", SQUARE), ("b", SQUARE)]), "colorLayers", layers);
        let clip =
            Value::from_iter([Value::from_iter(["a"]), Value::from_iter([0, 0, 2 * reach, 100])]);
        font.lib.insert(format!("{PREFIX}colrClipBoxes").into(), Value::from_iter([clip]));
        font
    };
    let built = build(family([(0, master(100, 1)), (1000, master(300, 1))]));
    assert_eq!(
        painted(&built, 'a', 500.0),
        "within 400 b #0000ff to 200 at 200 7 b #0000ff to 200"
    );
    assert!(
        fault(family([(0, master(100, 1)), (1000, master(100, 0))])).contains("not built alike")
    );
    let beyond = build(master(100, 2));
    assert!(beyond.warns("no colour 2") && painted(&beyond, 'a', 0.0).contains("text to 100"));
}

#[test]
fn svg_files_become_palette_layers_in_every_format() {
    let square =
        |x, fill| format!(r#"<rect x="{x}" y="20" width="30" height="30" fill="{fill}"/>"#);
    for source in FORMATS {
        for (option, expected) in
            [("", "#ff0000 #0000ff"), (" --no-group", "#ff0000 #0000ff #ff0000")]
        {
            let project = Project::in_format(source);
            std::fs::create_dir(project.path("svg")).unwrap();
            let drawings = [
                ("e", square(0, "red") + &square(10, "blue") + &square(20, "red")),
                ("N_tilde", square(0, "blue") + &square(5, "red")),
            ];
            for (name, shapes) in drawings {
                let text = format!(
                    r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 60 100">{shapes}</svg>"#
                );
                std::fs::write(project.path(&format!("svg/{name}.svg")), text).unwrap();
            }
            let (status, _, errors) =
                project.run(&format!("edit {source} colour-layers --svg svg{option}"));
            assert_eq!(
                (status, errors.contains("under one that it covered")),
                (0, option.is_empty()),
                "{errors}"
            );
            let built = build(project.open(source));
            assert_eq!(colours_of(&built, 'e'), expected, "{source}");
            assert_eq!(colours_of(&built, 'é'), format!("{expected} text"), "{source}");
            assert_eq!(colours_of(&built, 'Ñ'), "#0000ff #ff0000", "{source}");
            assert_eq!(
                project.ok(&format!("edit {source} colour-components")),
                "Nothing to change\n"
            );
        }
    }
}

#[test]
fn painted_layers_become_palette_layers() {
    let project = Project::new();
    let shape = |x, colour| {
        format!(
            "{{attr = {{fillColor = ({colour},255);}}; closed = 1; nodes = (({x},0,l),({x}9,0,l),({x}9,90,l));}}"
        )
    };
    let shapes = [shape(1, "255,0,0"), shape(2, "0,0,255"), shape(3, "255,0,0")].join(",");
    let glyphs = format!(
        "{{glyphname = a; unicode = 97; layers = ({{layerId = m; attr = {{color = 1;}}; shapes = ({shapes}); width = 500;}});}},
         {{glyphname = b; unicode = 98; layers = ({{layerId = m; shapes = ({{ref = a;}}); width = 500;}});}}"
    );
    let text = format!(
        "{{.formatVersion = 3; familyName = T; fontMaster = ({{id = m; name = Regular;}}); glyphs = ({glyphs}); unitsPerEm = 1000;}}"
    );
    std::fs::write(project.path("T.glyphs"), text).unwrap();
    assert_eq!(colours_of(&build(project.open("T.glyphs")), 'a'), "#ff0000 #0000ff #ff0000");
    project.ok(
        "edit T.glyphs colour-layers --source-layer Regular --fallback-layer Regular --no-group",
    );
    let built = build(project.open("T.glyphs"));
    assert_eq!(built.font().colr().unwrap().version(), 0);
    assert_eq!(
        ['a', 'b'].map(|character| colours_of(&built, character)),
        ["#ff0000 #0000ff #ff0000"; 2]
    );
}
