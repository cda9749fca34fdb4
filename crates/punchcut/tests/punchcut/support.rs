//! Small families made in memory, and a reader for the fonts that they build.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Arc;

use punchcut::model::{
    Affine, Anchor, Axis, Component, Contour, Font, Glyph, Point, PointKind, Source, User,
    UserLocation, Value,
};
use punchcut::{BuildOptions, Diagnostics, Family};
use skrifa::outline::DrawSettings;
use skrifa::outline::pen::SvgPen;
use skrifa::prelude::{FontRef, MetadataProvider, Size};

pub const SQUARE: &str = "L0,0 L100,0 L100,100 L0,100";

/// A glyph 500 wide, encoded if its name is one character.
///
/// `drawing` has parts between `|`: a contour (`L0,0 o1,1 o2,2 C3,3`), a component (`@base x y`,
/// then maybe a scale) or an anchor (`#top x y`).
pub fn glyph(name: &str, drawing: &str) -> Glyph {
    let mut glyph = Glyph::new(name);
    glyph.width = 500.0;
    glyph.unicodes.extend(name.parse::<char>().map(u32::from));
    for part in drawing.split('|').map(str::trim).filter(|part| !part.is_empty()) {
        let words: Vec<_> = part.split(' ').collect();
        let number = |index: usize| words.get(index).map_or(1.0, |word| word.parse().unwrap());
        match words[0].split_at(1) {
            ("@", base) => {
                let transform =
                    Affine::scale(number(3)).then_translate((number(1), number(2)).into());
                glyph.components.push(Component::new(base, transform));
            }
            ("#", name) => glyph.anchors.push(Anchor::new(name, number(1), number(2))),
            _ => glyph.contours.push(Contour::new(words.into_iter().map(point).collect())),
        }
    }
    glyph
}

fn point(word: &str) -> Point {
    let kind = match &word[..1] {
        "L" => PointKind::Line,
        "C" => PointKind::Curve,
        "Q" => PointKind::QCurve,
        _ => PointKind::OffCurve,
    };
    let (x, y) = word[1..].split_once(',').unwrap();
    Point::new(x.parse().unwrap(), y.parse().unwrap(), kind)
}

pub fn font(glyphs: &[(&str, &str)]) -> Font {
    let mut font = Font::default();
    glyphs.iter().for_each(|(name, drawing)| font.default_layer_mut().insert(glyph(name, drawing)));
    font
}

pub fn dict<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Value::Dict(entries.into_iter().map(|(key, value)| (key.into(), value)).collect())
}

/// Masters called `m0.ufo`, `m500.ufo` and so on, on a weight axis from 0 to 1000.
pub fn family(masters: impl IntoIterator<Item = (u16, Font)>) -> Family {
    let mut family = Family::default();
    family.designspace.axes.push(Axis::new("Weight", "wght", [0.0, 0.0, 1000.0].map(User)));
    for (weight, font) in masters {
        let location = UserLocation::from_iter([("Weight".into(), User(weight.into()))]);
        family.designspace.sources.push(Source::new(format!("m{weight}.ufo"), location));
        family.fonts.insert(format!("m{weight}.ufo"), Arc::new(font));
    }
    family
}

pub struct Built {
    pub bytes: Vec<u8>,
    pub warnings: Vec<String>,
}

pub fn try_build(family: &Family, options: &BuildOptions) -> Result<Built, String> {
    let warnings = Diagnostics::new();
    let mut fonts =
        punchcut::build(family, options, &warnings).map_err(|error| error.to_string())?;
    assert_eq!(fonts.len(), 1);
    let warnings = warnings.take_folded().iter().map(ToString::to_string).collect();
    Ok(Built { bytes: fonts.remove(0).bytes, warnings })
}

pub fn build(family: impl Into<Family>) -> Built {
    let mut options = BuildOptions::default();
    options.keep_overlaps = true;
    try_build(&family.into(), &options).unwrap_or_else(|error| panic!("{error}"))
}

pub fn fault(family: impl Into<Family>) -> String {
    try_build(&family.into(), &BuildOptions::default()).err().expect("the build should fail")
}

impl Built {
    pub fn font(&self) -> FontRef<'_> {
        FontRef::new(&self.bytes).unwrap()
    }

    /// The outline of a character as an SVG path.
    pub fn outline(&self, character: char, weight: f32) -> String {
        let (font, mut pen) = (self.font(), SvgPen::with_precision(0));
        let location = font.axes().location([("wght", weight)]);
        let glyph = font.outline_glyphs().get(font.charmap().map(character).unwrap()).unwrap();
        glyph.draw(DrawSettings::unhinted(Size::unscaled(), &location), &mut pen).unwrap();
        pen.to_string()
    }

    /// The glyphs of `text`, each as `name+advance`, with `@x,y` if it is moved.
    pub fn shape(&self, text: &str, weight: f32) -> String {
        let font = harfrust::Font::new(self.bytes.clone(), 0).unwrap();
        let font = font.instance_builder().variations([("wght", weight)]).build();
        let mut buffer = harfrust::Buffer::new();
        buffer.push_str(text);
        buffer.guess_segment_properties();
        harfrust::shape(&harfrust::ShaperFont::new(&font), &mut buffer, Default::default())
            .unwrap();
        let word = |(info, at): (&harfrust::GlyphInfo, &harfrust::GlyphPosition)| {
            let name = font.glyph_name(info.glyph_id.into()).unwrap();
            match (at.x_offset, at.y_offset) {
                (0, 0) => format!("{name}+{}", at.x_advance),
                (x, y) => format!("{name}+{}@{x},{y}", at.x_advance),
            }
        };
        buffer
            .glyph_infos()
            .iter()
            .zip(buffer.glyph_positions())
            .map(word)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn warns(&self, text: &str) -> bool {
        self.warnings.iter().any(|warning| warning.contains(text))
    }
}

/// A scratch folder with a copy of the example family, to run the command in.
pub struct Project(tempfile::TempDir);

impl Project {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples"), folder.path());
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn edit(&self, name: &str, change: impl Fn(&str) -> String) {
        let text = std::fs::read_to_string(self.path(name)).unwrap();
        assert_ne!(change(&text), text, "the edit should change {name}");
        std::fs::write(self.path(name), change(&text)).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_punchcut"));
        command
            .args(arguments.split(' '))
            .current_dir(self.0.path())
            .env("SOURCE_DATE_EPOCH", "86400");
        command
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, arguments: &str) -> (i32, String, String) {
        let Output { status, stdout, stderr } = self.command(arguments).output().unwrap();
        (
            status.code().unwrap(),
            String::from_utf8(stdout).unwrap(),
            String::from_utf8(stderr).unwrap(),
        )
    }
}

fn copy(from: &Path, to: &Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy(&entry.path(), &to.join(entry.file_name())),
            false => drop(std::fs::copy(entry.path(), to.join(entry.file_name()))),
        }
    }
}

/// The kinds of source that [`Project::in_format`] makes.
pub const FORMATS: [&str; 3] = ["Example.designspace", "F.glyphs", "F.glyphspackage"];

impl Project {
    /// A project that has the example family under one of [`FORMATS`].
    pub fn in_format(source: &str) -> Self {
        let project = Self::new();
        if !project.path(source).exists() {
            project.ok(&format!("convert Example.designspace {source}"));
        }
        project
    }

    /// The output of a command that must succeed.
    pub fn ok(&self, arguments: &str) -> String {
        let (status, output, errors) = self.run(arguments);
        assert_eq!(status, 0, "{arguments}: {output}{errors}");
        output
    }

    pub fn open(&self, source: &str) -> Family {
        punchcut::open(self.path(source), &Diagnostics::new()).unwrap()
    }

    /// Changes a source through the crate, and saves it.
    pub fn change(&self, source: &str, change: impl FnOnce(&mut Family)) {
        let mut family = self.open(source);
        change(&mut family);
        punchcut::save(&mut family, &Default::default(), &Diagnostics::new()).unwrap();
    }

    /// Whether git succeeded, and all that it printed. It sees none of the user's settings.
    pub fn try_git(&self, arguments: &str) -> (bool, String) {
        let mut git = Command::new("git");
        git.current_dir(self.0.path()).env_clear().env("PATH", std::env::var_os("PATH").unwrap());
        git.env("GIT_CONFIG_NOSYSTEM", "1").env("GIT_AUTHOR_DATE", "2024-03-01T10:00:00+0100");
        git.args(["-c", "user.name=Test", "-c", "user.email=test@example.org"]);
        let Output { status, stdout, stderr } = git.args(arguments.split(' ')).output().unwrap();
        (status.success(), String::from_utf8([stdout, stderr].concat()).unwrap())
    }

    pub fn git(&self, arguments: &str) -> String {
        let (succeeded, output) = self.try_git(arguments);
        assert!(succeeded, "git {arguments}: {output}");
        output
    }

    pub fn commit(&self, message: &str) {
        self.git("add -A");
        self.git(&format!("commit -qm {message}"));
    }

    /// [`in_format`](Self::in_format), committed as `first` on the branch `main`.
    pub fn in_git(source: &str) -> Self {
        let project = Self::in_format(source);
        project.git("init -qb main");
        project.commit("first");
        project
    }
}

pub fn master(family: &mut Family, index: usize) -> &mut Font {
    Arc::make_mut(&mut family.fonts[index])
}

pub fn drawing(family: &Family, master: usize, name: &str) -> Glyph {
    Glyph::clone(family.fonts[master].default_layer().glyph(name).unwrap().expect(name))
}
