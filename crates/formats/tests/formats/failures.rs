//! Saves that fail at every possible write, and a process that is killed while it saves.

use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use punchcut_formats::{SaveOptions, save, save_as};
use punchcut_model::{Diagnostics, Family, Font, Glyph, Layer, Lazy};
use punchcut_storage::{Entry, Kind, Memory, Storage, is_staged};

use crate::support::*;

/// Fails one write. If `stays_broken`, every later one fails too, as if the process had died.
struct Failing {
    memory: Arc<Memory>,
    failing_write: usize,
    stays_broken: bool,
    writes: AtomicUsize,
    has_renamed: AtomicBool,
}

impl Failing {
    fn write(&self) -> io::Result<()> {
        let count = self.writes.fetch_add(1, SeqCst);
        let fails =
            count == self.failing_write || (self.stays_broken && count > self.failing_write);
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

    fn create(&self, path: &Path, bytes: &[u8], like: &Path) -> io::Result<()> {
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
        self.has_renamed.store(true, SeqCst);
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

#[test]
fn a_failure_at_any_write_leaves_each_file_old_or_new() {
    let (old, finished) = (source().files(), source());
    let mut family = open_at(&finished, "F.designspace").unwrap();
    change_everything(&mut family);
    save_cleanly(&mut family);
    let new = finished.files();
    for stays_broken in [false, true] {
        for failing_write in 0.. {
            let (memory, writes, has_renamed) = (source(), 0.into(), false.into());
            let storage =
                Arc::new(Failing { memory, failing_write, stays_broken, writes, has_renamed });
            let mut family = open_at(&storage, "F.designspace").unwrap();
            change_everything(&mut family);
            let result = save(&mut family, &SaveOptions::default(), &Diagnostics::new());
            let mut files = storage.memory.files();
            if result.is_ok() {
                assert!(files == new && failing_write > 30);
                break;
            }
            files.retain(|path, _| !(stays_broken && is_staged(&path.to_string_lossy())));
            let may_differ = stays_broken && storage.has_renamed.load(SeqCst);
            assert!(may_differ || files == old, "write {failing_write}");
            for path in files.keys().chain(old.keys()) {
                assert!([old.get(path), new.get(path)].contains(&files.get(path)), "{path:?}");
            }
            load_whole(&open_at(&storage.memory, "F.designspace").unwrap());
            if !stays_broken {
                save_cleanly(&mut family);
                assert!(
                    storage.memory.files() == new,
                    "after a second try at write {failing_write}"
                );
            }
        }
    }
}

const SAVE_FOREVER: &str = "PUNCHCUT_TEST_SAVE_FOREVER";
const KILL_TEST: &str = "failures::a_killed_process_leaves_a_source_that_opens";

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
fn a_killed_process_leaves_a_source_that_opens() {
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
        assert!(glyphs.len() == 20 && glyphs.iter().all(|glyph| widest - glyph.width <= 1.0));
    }
}
