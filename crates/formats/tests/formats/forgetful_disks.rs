//! Saves on a disk that ignores case and normal form, as those of macOS do.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use punchcut_formats::{SaveOptions, save, save_in};
use punchcut_model::{Diagnostics, Family, Glyph, Lazy};
use punchcut_storage::file_names::folded;
use punchcut_storage::{Entry, Kind, Memory, Storage};

use crate::support::*;

/// Keeps each name as it was first spelled, and answers to any spelling.
struct Forgetful(Arc<Memory>);

impl Forgetful {
    fn stored(&self, path: &Path) -> PathBuf {
        let mut stored = PathBuf::new();
        for part in path.iter().map(|part| part.to_str().unwrap()) {
            let listed = self.0.list(&stored).unwrap_or_default();
            let alike = listed.iter().find(|entry| folded(&entry.name) == folded(part));
            stored.push(alike.map_or(part, |entry| &entry.name));
        }
        stored
    }
}

impl Storage for Forgetful {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.read(&self.stored(path))
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        self.0.list(&self.stored(path))
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        self.0.kind(&self.stored(path))
    }

    fn create(&self, path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
        // A real disk looks for the name and makes the file in one step, and saves are parallel.
        static CREATING: Mutex<()> = Mutex::new(());
        let _alone = CREATING.lock().unwrap();
        self.0.create(&self.stored(path), bytes, like)
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        self.0.create_folder(&self.stored(path))
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        let (from, stored) = (self.stored(from), self.stored(to));
        let respelled = stored.with_file_name(to.file_name().unwrap());
        self.0.rename(&from, if from == stored { &respelled } else { &stored })
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.0.remove(&self.stored(path))
    }
}

fn open_forgetfully(memory: &Arc<Memory>, path: &str) -> Family {
    open_at(&Arc::new(Forgetful(memory.clone())), path).unwrap()
}

#[test]
fn a_file_that_is_renamed_by_case_or_normal_form_survives() {
    for (old, new) in [("Notes.txt", "notes.txt"), ("e\u{301}", "\u{e9}"), ("A/x", "a/X")] {
        for content in ["old", "new"] {
            let memory = ufo(3, &[(&format!("data/{old}"), "old")]);
            let mut family = open_forgetfully(&memory, "F.ufo");
            font(&mut family).data =
                [(new.to_owned(), Lazy::new(Vec::from(content)))].into_iter().collect();
            save_cleanly(&mut family);
            let data = &family.fonts[0].data;
            assert_eq!(data.len(), 1);
            assert_eq!(data.keys().next().unwrap().rsplit('/').next(), new.rsplit('/').next());
            assert_eq!(**data[0].get().unwrap(), content.as_bytes());
        }
    }
}

#[test]
fn two_names_for_one_file_are_refused() {
    for (existing, options) in [
        ("data/other", overwriting()),
        ("data/N", SaveOptions::default()),
        ("data/N", overwriting()),
        ("x", overwriting()),
    ] {
        let memory = ufo(3, &[(existing, "0")]);
        let before = memory.files();
        let mut family = open_forgetfully(&memory, "F.ufo");
        font(&mut family).data.entry("N".into()).or_insert(Lazy::new(vec![1]));
        font(&mut family).data.insert("n".into(), Lazy::new(vec![2]));
        assert!(save(&mut family, &options, &Diagnostics::new()).is_err(), "{existing}");
        assert!(memory.files() == before);
    }
}

#[test]
fn overwriting_keeps_a_glyph_whose_file_was_spelled_otherwise() {
    for (path, file) in [("P.glyphspackage", "A_.glyph"), ("P.ufo", "A_.glif")] {
        let memory = ufo(3, &[]);
        let disk = Arc::new(Forgetful(memory.clone()));
        let mut family = open(&memory);
        let write = |family: &Family| {
            save_in(disk.clone(), family, Path::new(path), &overwriting(), &Diagnostics::new())
        };
        write(&family).unwrap();
        let file = Path::new(path).join("glyphs").join(file);
        memory.rename(&file, Path::new(&file.to_str().unwrap().replace("A_", "a_"))).unwrap();
        if path.ends_with("ufo") {
            memory
                .insert("P.ufo/glyphs/contents.plist", dict(&[("A", "<string>a_.glif</string>")]));
        }
        glyph(&mut family).width = 7.0;
        write(&family).unwrap();
        assert_eq!(glyph(&mut open_at(&memory, path).unwrap()).width, 7.0);
    }
}

#[test]
fn glyphs_and_layers_that_differ_only_in_case_get_files_of_their_own() {
    let memory = ufo(3, &[]);
    let mut family = open_forgetfully(&memory, "F.ufo");
    for name in ["a_", "\u{e9}", "e\u{301}", "σ", "ς"] {
        font(&mut family).layers[0].insert(Glyph::new(name));
        font(&mut family).layers.push(punchcut_model::Layer::new(name));
    }
    save_cleanly(&mut family);
    assert_eq!(family.fonts[0].layers.len(), 6);
    assert_eq!(family.fonts[0].default_layer().load().unwrap().len(), 6);
}
