//! Past a limit the refusal is quick, and below it the work is linear.

use std::io::{Cursor, Write};
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

use punchcut_formats::{SaveOptions, save_in};
use punchcut_model::{Diagnostics, Font, Glyph, limits};
use punchcut_storage::Memory;
use zip::write::SimpleFileOptions;

use crate::support::*;

/// Runs `test` in a new process that has 1 GiB of memory and 60 seconds of processor time.
fn capped(test: impl FnOnce()) {
    const IS_CAPPED: &str = "PUNCHCUT_TEST_IS_CAPPED";
    let name = std::thread::current().name().filter(|name| *name != "main").map(str::to_owned);
    let Some(name) =
        name.filter(|_| cfg!(target_os = "linux") && std::env::var_os(IS_CAPPED).is_none())
    else {
        return test();
    };
    let output = Command::new("sh")
        .args(["-c", "ulimit -d 1048576 && ulimit -t 60 && exec \"$0\" --exact \"$1\""])
        .args([std::env::current_exe().unwrap().as_os_str(), name.as_ref()])
        .envs([(IS_CAPPED, "1"), ("RAYON_NUM_THREADS", "2")])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}

fn archive(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(name, SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn refusal(archive: Vec<u8>) -> String {
    open_at(&Arc::new(Memory::from_iter([("F.ufoz", archive)])), "F.ufoz").unwrap_err().to_string()
}

#[test]
fn nesting_is_bounded() {
    capped(|| {
        let nested = |depth: usize| {
            let arrays = "<array>".repeat(depth - 2) + &"</array>".repeat(depth - 2);
            ufo(3, &[("lib.plist", &dict(&[("k", &arrays)]))])
        };
        let mut family = open(&nested(limits::NESTING_DEPTH));
        font(&mut family).lib.insert("more".into(), true.into());
        assert_eq!(save_cleanly(&mut family).written.len(), 1);
        for depth in [limits::NESTING_DEPTH + 1, 1_000_000] {
            let error = open_at(&nested(depth), "F.ufo").unwrap_err();
            assert!(error.to_string().contains("nested more than 256 deep"));
        }
    });
}

#[test]
fn declared_entities_are_not_expanded() {
    let glif =
        "<!DOCTYPE glyph [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;'>]><glyph><note>&b;</note></glyph>";
    assert!(read_glif(glif).unwrap_err().to_string().contains("known character reference"));
}

#[test]
fn unpacked_size_is_bounded_whatever_an_archive_declares() {
    capped(|| {
        let declaring = |size: u32| {
            let mut bytes = archive(&[("F.ufo/metainfo.plist", &vec![b' '; 1 << 20])]);
            let central = bytes.windows(4).rposition(|word| word == b"PK\x01\x02").unwrap();
            bytes[central + 24..][..4].copy_from_slice(&size.to_le_bytes());
            bytes[22..26].copy_from_slice(&size.to_le_bytes());
            refusal(bytes)
        };
        assert!(declaring(3 << 30).contains("more than 2 GiB"));
        assert!(declaring(10).contains("metainfo.plist: cannot be read"));
    });
}

#[test]
fn archive_entries_stay_inside_and_shallow() {
    capped(|| {
        assert!(refusal(archive(&[("F.ufo/../../x", b"")])).contains("does not stay inside"));
        assert!(
            refusal(archive(&[(&("a/".repeat(30_000) + "b"), b"")])).contains("nested more than")
        );
    });
}

#[test]
fn the_most_glyphs_are_written_read_and_patched() {
    capped(|| {
        let mut new = Font::default();
        let names: Vec<_> = (0..limits::GLYPHS).map(|number| format!("g{number}")).collect();
        names.iter().for_each(|name| new.layers[0].insert(Glyph::new(name)));
        new.lib.insert("public.glyphOrder".into(), names.iter().map(String::as_str).collect());
        let storage = Arc::new(Memory::default());
        save_in(
            storage.clone(),
            &new.into(),
            Path::new("F.ufo"),
            &SaveOptions::default(),
            &Diagnostics::new(),
        )
        .unwrap();
        let mut family = open(&storage);
        font(&mut family).layers[0]
            .glyphs
            .values_mut()
            .for_each(|slot| slot.get_mut().unwrap().width = 1.0);
        font(&mut family).lib[0] = names.iter().rev().step_by(2).map(String::as_str).collect();
        assert_eq!(save_cleanly(&mut family).written.len(), limits::GLYPHS + 1);
    });
}
