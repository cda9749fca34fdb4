//! Saves that fail at every possible write, and a process that is killed while it saves.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use punchcut_formats::{MissingMasters, SaveOptions, open_in, save, save_as};
use punchcut_model::{Diagnostics, Family, Font, Glyph, Layer, Lazy, Set};
use punchcut_storage::{Entry, Kind, Memory, Storage, is_staged};

use crate::support::*;

/// Fails one write, and all from `death` on, as if the process had died then.
struct Failing {
    memory: Arc<Memory>,
    failing_write: usize,
    death: usize,
    writes: AtomicUsize,
}

impl Failing {
    fn write(&self) -> io::Result<()> {
        let count = self.writes.fetch_add(1, SeqCst);
        let fails = count == self.failing_write || count >= self.death;
        if fails { Err(io::ErrorKind::StorageFull.into()) } else { Ok(()) }
    }
}

impl Storage for Failing {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.memory.read(path)
    }

    fn list(&self, path: &Path) -> io::Result<Vec<Entry>> {
        self.memory.list(path)
    }

    fn kind(&self, path: &Path) -> Option<Kind> {
        self.memory.kind(path)
    }

    fn is_writable(&self) -> bool {
        true
    }

    fn create(&self, path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
        if self.writes.load(SeqCst) > self.death {
            return self.write();
        }
        let result = self.write();
        self.memory.create(
            path,
            &bytes[..if result.is_ok() { bytes.len() } else { bytes.len() / 2 }],
            like,
        )?;
        result
    }

    fn create_folder(&self, path: &Path) -> io::Result<()> {
        self.write().and_then(|()| self.memory.create_folder(path))
    }

    fn sync(&self, _: &Path) -> io::Result<()> {
        self.write()
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        self.write()?;
        self.memory.rename(from, to)
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        self.write().and_then(|()| self.memory.remove(path))
    }
}

fn source() -> Arc<Memory> {
    let storage = ufo(3, &[("data/old", "1"), ("lib.plist", &dict(&[("k", "<true/>")]))]);
    storage.insert(
        "F.designspace",
        "<designspace><sources><source filename='F.ufo'/></sources></designspace>",
    );
    let mut family = open(&storage);
    let mut layer = font(&mut family).layers[0].clone();
    layer.name = "old".into();
    font(&mut family).layers.push(layer);
    font(&mut family).layers[0].insert(Glyph::new("old"));
    save_cleanly(&mut family);
    storage
}

fn change_everything(family: &mut Family) {
    glyph(family).width = 1.0;
    let font = font(family);
    font.layers[0].glyphs.shift_remove("old");
    font.layers[0].insert(Glyph::new("new"));
    font.layers[1] = Layer::new("new");
    font.layers[1].insert(Glyph::new("a"));
    font.data = [("new/file".to_owned(), Lazy::new(vec![2]))].into_iter().collect();
    font.lib.clear();
    font.info.set("note", "new");
    family.fonts.insert("G.ufo".into(), Arc::new(Font::default()));
    family
        .designspace
        .sources
        .push(punchcut_model::Source::new("G.ufo", punchcut_model::Position::default()));
}

fn load_whole(family: &Family) {
    family
        .fonts
        .values()
        .flat_map(|font| &font.layers)
        .for_each(|layer| drop(layer.load().unwrap()));
}

/// A source, and how its save ended on a storage that fails as told.
fn failed_save(failing_write: usize, death: usize) -> (Arc<Memory>, Family, bool) {
    let storage = Arc::new(Failing { memory: source(), failing_write, death, writes: 0.into() });
    let mut family = open_at(&storage, "F.designspace").unwrap();
    change_everything(&mut family);
    let is_saved = save(&mut family, &SaveOptions::default(), &Diagnostics::new()).is_ok();
    (storage.memory.clone(), family, is_saved)
}

/// Opens the source as the next command would, and returns the kinds of warning that it gives.
fn reopen(storage: Arc<dyn Storage>, path: &str) -> Vec<&'static str> {
    let warnings = Diagnostics::new();
    load_whole(&open_in(storage, Path::new(path), MissingMasters::Fail, &warnings).unwrap());
    warnings.take().iter().map(|warning| warning.code).collect()
}

fn visible(storage: &Memory) -> Files {
    let mut files = storage.files();
    files.retain(|path, _| !is_staged(&path.to_string_lossy()));
    files
}

/// The files before and after the save, and how many writes it takes.
fn old_and_new() -> (Files, Files, usize) {
    let storage = Arc::new(Failing {
        memory: source(),
        failing_write: NEVER,
        death: NEVER,
        writes: 0.into(),
    });
    let mut family = open_at(&storage, "F.designspace").unwrap();
    change_everything(&mut family);
    save_cleanly(&mut family);
    (source().files(), storage.memory.files(), storage.writes.load(SeqCst))
}

const NEVER: usize = usize::MAX;

#[test]
fn a_failure_at_any_write_changes_nothing() {
    let (old, new, writes) = old_and_new();
    assert!(writes > 30);
    for failing_write in 0..writes {
        let (memory, mut family, is_saved) = failed_save(failing_write, NEVER);
        if !is_saved {
            assert!(memory.files() == old, "write {failing_write}");
            save_cleanly(&mut family);
        }
        assert!(memory.files() == new, "after a second try at write {failing_write}");
    }
}

#[test]
fn after_death_at_any_write_the_next_opening_finishes_or_undoes_the_save() {
    let (old, new, writes) = old_and_new();
    let mut said = Set::default();
    // The later cases die while they take back a step that failed.
    let deaths = (0..writes).map(|death| (NEVER, death));
    let twice = (0..writes).step_by(3).flat_map(|at| (1..40).map(move |later| (at, at + later)));
    for (failing_write, death) in deaths.chain(twice) {
        let (memory, ..) = failed_save(failing_write, death);
        let left = visible(&memory);
        for path in left.keys().chain(old.keys()) {
            assert!([old.get(path), new.get(path)].contains(&left.get(path)), "{path:?}");
        }
        let warnings = reopen(memory.clone(), "F.designspace");
        let files = memory.files();
        assert!(files == old || files == new, "write {failing_write}, death {death}");
        match warnings[..] {
            ["save-finished"] => assert!(files == new),
            ["save-undone"] => assert!(files == old),
            _ => assert!(warnings.is_empty() && files == left, "{warnings:?} at {death}"),
        }
        said.extend(warnings);
    }
    assert_eq!(said.len(), 2);
}

/// A source whose save died with some files new and some old.
fn half_saved() -> Arc<Memory> {
    let (old, _, writes) = old_and_new();
    let mut all = (0..writes).map(|death| failed_save(NEVER, death).0);
    all.find(|memory| visible(memory) != old).unwrap()
}

#[test]
fn recovery_can_itself_be_cut_short_and_can_start_from_one_master() {
    let (_, new, _) = old_and_new();
    for death in 0..25 {
        let memory = half_saved();
        let dying =
            Failing { memory: memory.clone(), failing_write: NEVER, death, writes: 0.into() };
        reopen(Arc::new(dying), "F.ufo");
        reopen(memory.clone(), "F.ufo");
        assert!(memory.files() == new, "death {death}");
    }
}

#[test]
fn recovery_never_replaces_later_work() {
    let memory = half_saved();
    memory.insert("F.ufo/lib.plist", dict(&[("later", "<true/>")]));
    let before = memory.files();
    assert_eq!(reopen(memory.clone(), "F.ufo"), ["save-unfinished"]);
    assert!(memory.files() == before);
}

#[test]
fn a_journal_that_came_with_a_source_cannot_reach_outside_it() {
    let memory = source();
    // The checksum of an empty file is 0, and the first step counts as done.
    let steps = "punchcut journal 1\nfile\tgone\t0\t-\nfile\t../private\t0\t-\nend\n";
    memory.insert("private", "");
    memory.insert("F.ufo/.punchcut-staged-1-1-1.journal", steps);
    memory.insert("F.ufo/.punchcut-staged-1-1-1.lock", "");
    assert_eq!(reopen(memory.clone(), "F.ufo"), ["save-unfinished"]);
    assert!(memory.kind(Path::new("private")).is_some());
}

const SAVE_FOREVER: &str = "PUNCHCUT_TEST_SAVE_FOREVER";
const KILL_TEST: &str = "failures::a_killed_process_leaves_a_whole_source";

/// Widens every glyph and renames one, over and over.
fn save_until_killed(path: &Path) -> ! {
    let mut family = punchcut_formats::open(path, &Diagnostics::new()).unwrap();
    loop {
        let layer = font(&mut family).default_layer_mut();
        layer.glyphs.values_mut().for_each(|slot| slot.get_mut().unwrap().width += 1.0);
        let (name, slot) = layer.glyphs.shift_remove_index(0).unwrap();
        layer.glyphs.insert(format!("z{name}").into(), slot);
        println!("saving");
        save_cleanly(&mut family);
    }
}

#[test]
fn a_killed_process_leaves_a_whole_source() {
    if let Some(path) = std::env::var_os(SAVE_FOREVER) {
        save_until_killed(&PathBuf::from(path));
    }
    let home = tempfile::tempdir().unwrap();
    let mut font = Font::default();
    (0..20).for_each(|number| font.layers[0].insert(Glyph::new(format!("g{number}"))));
    for round in 0..25 {
        let path = home.path().join(format!("{round}.ufo"));
        save_as(&font.clone().into(), &path, &SaveOptions::default(), &Diagnostics::new()).unwrap();
        let mut child = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", KILL_TEST, "--nocapture"])
            .env(SAVE_FOREVER, &path)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().ends_with("saving")));
        std::thread::sleep(Duration::from_micros(round * round * 60));
        child.kill().unwrap();
        child.wait().unwrap();

        let family = punchcut_formats::open(&path, &Diagnostics::new()).unwrap();
        let glyphs = family.fonts[0].default_layer().load().unwrap();
        let widest = glyphs.iter().map(|glyph| glyph.width).fold(0.0, f64::max);
        assert!(glyphs.len() == 20 && glyphs.iter().all(|glyph| glyph.width == widest));
    }
}
