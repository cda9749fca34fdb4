//! Puts the files of a Glyphs source on their way to storage.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Family, Result};

use super::layout::repackaged;
use crate::document::{File, Files};
use crate::open::Opened;
use punchcut_storage::{
    self as storage, Expect, Fingerprint, Folder, Kind, Stage, Transaction, extension, is_staged,
};

fn bytes(file: &File) -> Vec<u8> {
    file.encoding.encode(file.text.clone())
}

fn stage_of(name: &str) -> Stage {
    match name {
        Files::ORDER => Stage::Index,
        Files::INFO | "" => Stage::Font,
        _ => Stage::Content,
    }
}

/// Adds to `transaction` what makes the file or package at `path` hold `family`.
pub fn stage(
    family: &Family,
    path: &Path,
    transaction: &mut Transaction,
    warnings: &Diagnostics,
) -> Result<()> {
    let storage = transaction.storage().clone();
    let opened = family.origin.get::<Opened>();
    let document = match opened {
        Some(opened) => super::current(family, opened, warnings)?,
        None => super::created(family, path, warnings)?,
    };
    let target = |name: &str| {
        if name.is_empty() { storage::follow(&*storage, path) } else { path.join(name) }
    };
    let home = opened.filter(|opened| {
        storage::is_same((&opened.storage, &opened.document.files.path), (&storage, path))
    });
    if let Some(stored) = home.map(|opened| &opened.document.files) {
        let overwrites = transaction.overwrites();
        let expected = |file: &File| Expect::Content(Fingerprint::of(&bytes(file)));
        for file in document.files.all() {
            let earlier = stored
                .parts
                .get(&file.name)
                .or(Some(&stored.main).filter(|main| main.name == file.name));
            if overwrites || earlier.is_none_or(|earlier| earlier.text != file.text) {
                let expect = earlier.map_or(Expect::Absent, |earlier| expected(earlier));
                transaction.write(target(&file.name), bytes(file), stage_of(&file.name), expect);
            }
        }
        if overwrites {
            return remove_other_parts(&document.files, path, transaction);
        }
        for gone in
            stored.parts.values().filter(|file| !document.files.parts.contains_key(&file.name))
        {
            transaction.remove(target(&gone.name), expected(gone));
        }
        return Ok(());
    }
    transaction.check_free(path)?;
    let files = repackaged(&document, path, extension(path) == "glyphspackage")?;
    files.all().for_each(|file| {
        transaction.write(target(&file.name), bytes(file), stage_of(&file.name), Expect::Absent)
    });
    if files.is_package() {
        transaction.create_folder(path.join("glyphs"));
    }
    remove_other_parts(&files, path, transaction)?;
    let Some(opened) = opened.filter(|opened| opened.document.files.is_package()) else {
        return Ok(());
    };
    let source = Folder::new(opened.storage.clone(), &opened.document.files.path);
    let is_foreign =
        |name: &str| name != Files::INFO && !Files::holds_font_data(name) && !is_staged(name);
    for entry in source
        .walk()?
        .into_iter()
        .filter(|entry| entry.kind == Kind::File && is_foreign(&entry.name))
    {
        if files.is_package() && source.holds(&source.path.join(&entry.name)) {
            transaction.write(
                target(&entry.name),
                source.read(&entry.name)?,
                Stage::Content,
                Expect::Absent,
            );
        } else {
            let warning =
                Diagnostic::warning("not-kept-file", "this is no font data, and is not copied");
            warnings.push(warning.file(source.path.join(&entry.name)));
        }
    }
    Ok(())
}

/// Removes the font data in the package at `path` that is no part of `files`.
fn remove_other_parts(files: &Files, path: &Path, transaction: &mut Transaction) -> Result<()> {
    if files.is_package() {
        for entry in Folder::new(transaction.storage().clone(), path).walk()? {
            if Files::holds_font_data(&entry.name) && !files.parts.contains_key(&entry.name) {
                transaction.remove(path.join(&entry.name), Expect::Anything);
            }
        }
    }
    Ok(())
}
