use std::fs::{read, read_to_string, remove_file, rename, write};
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::support::Project;

const MASTERS: [&str; 2] = ["Example-Light.ufo", "Example-Bold.ufo"];

struct Watcher<'a> {
    project: &'a Project,
    build: String,
    process: Child,
    lines: Receiver<String>,
}

impl<'a> Watcher<'a> {
    fn start(project: &'a Project, arguments: &str) -> Self {
        let build = format!("build {arguments}");
        let mut command = project.command(&format!("{build} --watch"));
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (output, (sender, lines)) = (BufReader::new(process.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { project, build, process, lines }
    }

    /// A save may be seen in several steps, so lines are read until one leaves things as `wanted`.
    fn wait_for(&self, what: &str, wanted: impl Fn(&str) -> bool) {
        let next = || self.lines.recv_timeout(Duration::from_secs(60));
        while !wanted(
            &next()
                .unwrap_or_else(|_| panic!("the rebuild after {what} did not come, or is wrong")),
        ) {}
    }

    fn expect_cold_bytes(&self, what: &str) {
        let (status, paths, errors) =
            self.project.run(&format!("{} --output-dir cold", self.build));
        assert_eq!(status, 0, "{errors}");
        let bytes = |path: &str| read(self.project.path(path)).ok();
        let same = |cold: &str| bytes(cold) == bytes(&cold.replace("cold/", "fonts/"));
        self.wait_for(what, |line| line.contains("built") && paths.lines().all(same));
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Adds `step` to the first number that follows `marker`, and then `opening`.
fn nudge(project: &Project, file: &str, marker: &str, opening: &str, step: i32) {
    project.edit(file, |text| {
        let after = text.find(marker).unwrap();
        let start = after + text[after..].find(opening).unwrap() + opening.len();
        let end = start + text[start..].find(['"', '<']).unwrap();
        let number = text[start..end].parse::<f64>().unwrap() + f64::from(step);
        format!("{}{number}{}", &text[..start], &text[end..])
    });
}

fn swap(project: &Project, file: &str, a: &str, b: &str) {
    project
        .edit(file, |text| if text.contains(a) { text.replace(a, b) } else { text.replace(b, a) });
}

fn add_or_remove_glyph(project: &Project, master: &str) {
    let (file, entry) = (
        project.path(&format!("{master}/glyphs/new.glif")),
        "<key>new</key><string>new.glif</string></dict>",
    );
    let copy = read_to_string(project.path(&format!("{master}/glyphs/dotlessi.glif"))).unwrap();
    if file.exists() {
        remove_file(file).unwrap();
    } else {
        write(file, copy.replace("dotlessi", "new").replace("0131", "0030")).unwrap();
    }
    swap(project, &format!("{master}/glyphs/contents.plist"), entry, "</dict>");
}

fn edit_at_random(project: &Project, rng: &mut TestRng, kind: usize) {
    let (master, step) = (MASTERS[rng.random_range(0..2)], rng.random_range(1..20));
    let glyph =
        format!("{master}/glyphs/{}.glif", ["a", "e", "o", "u", "A_"][rng.random_range(0..5)]);
    match kind {
        0 => nudge(project, &glyph, "<point", " x=\"", step),
        1 => nudge(project, &glyph, "<advance", "width=\"", step),
        2 => nudge(project, &glyph, "<anchor", " x=\"", step),
        3 => nudge(project, &format!("{master}/kerning.plist"), "<dict>", "<integer>", step),
        4 => swap(project, "shared.fea", "by b;", "by c;"),
        5 => MASTERS.iter().for_each(|m| {
            swap(project, &format!("{m}/glyphs/aacute.glif"), "base=\"a\"", "base=\"o\"")
        }),
        _ => MASTERS.iter().for_each(|master| add_or_remove_glyph(project, master)),
    }
}

#[test]
fn rebuilds_after_random_edits_have_the_bytes_of_a_cold_build() {
    for (arguments, edits) in
        [("Example.designspace", 35), ("Example.designspace --instance Medium", 7)]
    {
        let project = Project::new();
        write(project.path("shared.fea"), "feature ss01 { sub a by b; } ss01;").unwrap();
        for master in MASTERS {
            project.edit(&format!("{master}/features.fea"), |text| {
                format!("{text}\ninclude(shared.fea);")
            });
        }
        let watcher = Watcher::start(&project, arguments);
        watcher.expect_cold_bytes("the start");
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
        for round in 0..edits {
            let kind = if round < 7 { round } else { rng.random_range(0..7) };
            edit_at_random(&project, &mut rng, kind);
            watcher.expect_cold_bytes(&format!("edit {round}, of kind {kind}"));
        }
    }
}

#[test]
fn watching_survives_a_broken_source_and_a_replaced_folder() {
    let project = Project::new();
    let watcher = Watcher::start(&project, "Example.designspace");
    watcher.expect_cold_bytes("the start");
    for file in
        ["Example-Bold.ufo/glyphs/a.glif", "Example.designspace"].map(|file| project.path(file))
    {
        let whole = read(&file).unwrap();
        write(&file, &whole[..whole.len() / 2]).unwrap();
        watcher.wait_for("half a file", |line| line.contains("the build failed"));
        write(&file, whole).unwrap();
        watcher.expect_cold_bytes("the whole file");
    }
    let other = Project::new();
    nudge(&other, "Example-Bold.ufo/glyphs/o.glif", "<advance", "width=\"", 5);
    rename(project.path(MASTERS[1]), project.path("Earlier.ufo")).unwrap();
    watcher.wait_for("a missing master", |line| line.contains("the build failed"));
    rename(other.path(MASTERS[1]), project.path(MASTERS[1])).unwrap();
    watcher.expect_cold_bytes("a new folder");
    nudge(&project, "Example-Bold.ufo/glyphs/o.glif", "<advance", "width=\"", 5);
    watcher.expect_cold_bytes("an edit in the new folder");
}

#[test]
fn strict_watching_fails_for_as_long_as_a_warning_holds() {
    let project = Project::new();
    let kerning = "Example-Bold.ufo/kerning.plist";
    let stray = "<key>gone</key><dict><key>a</key><integer>1</integer></dict></dict></plist>";
    let whole = read_to_string(project.path(kerning)).unwrap();
    project.edit(kerning, |text| format!("{}{stray}", &text[..text.rfind("</dict>").unwrap()]));
    let watcher = Watcher::start(&project, "Example.designspace --strict");
    watcher.wait_for("the start", |line| line.contains("the build failed"));
    nudge(&project, "Example-Bold.ufo/glyphs/o.glif", "<point", " x=\"", 5);
    watcher.wait_for("another edit", |line| line.contains("o.glif changed"));
    assert!(!project.path("fonts").exists());
    write(project.path(kerning), whole).unwrap();
    watcher.expect_cold_bytes("the repair");
}

#[test]
fn glyphs_sources_rebuild_to_the_bytes_of_a_cold_build() {
    let edits = [
        "move --by 100,3 --masters Bold --glyphs",
        "scale --by 1.1 --advances --glyphs",
        "move --by 0,7 --glyphs",
        "skew --by 3 --masters Light --glyphs",
        "decompose --glyphs eacute,",
        "duplicate --suffix .alt --glyphs",
        "rename --suffix .old --glyphs",
    ];
    for source in ["F.glyphs", "F.glyphspackage"] {
        let project = Project::in_format(source);
        let watcher = Watcher::start(&project, source);
        watcher.expect_cold_bytes("the start");
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[3; 32]);
        for edit in edits {
            let glyph = ["A", "a", "e", "o", "u"][rng.random_range(0..5)];
            project.ok(&format!("edit {source} {edit} {glyph}").replace(", ", ","));
            watcher.expect_cold_bytes(edit);
        }
    }
}

#[test]
fn a_release_follows_its_config_its_sources_and_included_feature_files() {
    let project = Project::new();
    let config = "sources: [Example.designspace]\noutputDir: fonts\nbuildStatic: false\n";
    write(project.path("config.yaml"), config).unwrap();
    write(project.path("outer.fea"), "include(inner.fea);").unwrap();
    write(project.path("inner.fea"), "feature ss01 { sub a by b; } ss01;").unwrap();
    for master in MASTERS {
        project
            .edit(&format!("{master}/features.fea"), |text| format!("{text}include(outer.fea);"));
    }
    let watcher = Watcher::start(&project, "config.yaml");
    let expect_cold_bytes = |what: &str, file: &str| {
        project.ok("build config.yaml --output-dir cold");
        let cold = read(project.path(&format!("cold/variable/{file}"))).unwrap();
        let watched = || read(project.path(&format!("fonts/variable/{file}"))).unwrap_or_default();
        watcher.wait_for(what, |line| line.contains("built") && watched() == cold);
    };
    expect_cold_bytes("the start", "Example[wght].ttf");
    swap(&project, "inner.fea", "by b", "by c");
    expect_cold_bytes("an included file", "Example[wght].ttf");
    nudge(&project, "Example-Bold.ufo/glyphs/a.glif", "<advance", "width=\"", 10);
    expect_cold_bytes("a glyph", "Example[wght].ttf");
    project.edit("config.yaml", |text| format!("{text}filenameSuffix: VF\n"));
    expect_cold_bytes("the config", "ExampleVF[wght].ttf");
}
