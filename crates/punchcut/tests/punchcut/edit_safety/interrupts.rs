//! Signals that come while the command saves.

use std::path::Path;
use std::process::{Command, Stdio};

use crate::support::{Project, SQUARE, font};

fn staged_files(folder: &Path) -> usize {
    let names =
        std::fs::read_dir(folder).unwrap().filter_map(|entry| Some(entry.ok()?.file_name()));
    names.filter(|name| name.to_string_lossy().starts_with(".punchcut-staged-")).count()
}

#[test]
fn a_signal_during_a_save_leaves_the_source_whole() {
    let project = Project::new();
    let names: Vec<_> = (0..400).map(|number| format!("g{number}")).collect();
    let many = font(&Vec::from_iter(names.iter().map(|name| (name.as_str(), SQUARE))));
    let path = project.path("Many.ufo");
    punchcut::save_as(&many.into(), &path, &Default::default(), &Default::default()).unwrap();
    let mut interrupted = 0;
    for signal in ["-INT", "-TERM", "-KILL"].repeat(3) {
        let mut command = project.command("edit Many.ufo move --by 1,0");
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        while staged_files(&path.join("glyphs")) < 200 && child.try_wait().unwrap().is_none() {}
        if child.try_wait().unwrap().is_none() {
            let script = format!("kill {signal} {}", child.id());
            Command::new("sh").args(["-c", &script]).status().unwrap();
        }
        interrupted += usize::from(!child.wait().unwrap().success());
        let left = staged_files(&path) + staged_files(&path.join("glyphs"));
        assert!(left == 0 || signal == "-KILL", "{signal} left {left} files");
        let (_, _, said) = project.run("info Many.ufo");
        assert!(left < 3 || said.contains("an earlier save was cut short"), "{said}");
        assert_eq!(staged_files(&path) + staged_files(&path.join("glyphs")), 0);
        let family = project.open("Many.ufo");
        let glyphs = family.fonts[0].default_layer().load().unwrap();
        assert!(glyphs.iter().all(|glyph| glyph.contours == glyphs[0].contours));
    }
    assert!(interrupted > 0);
}
