//! The files that a source's feature code includes. They are part of the source, and of its save.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use punchcut_fea::IncludedFile;
use punchcut_model::{Diagnostic, Family, Features, Font, Result};
use punchcut_storage::{
    Disk, Expect, Fingerprint, Stage, Storage, Transaction, follow, is_same, read_fault,
};
use punchcut_xml::text::{Encoding, decode, decode_western};

fn read(storage: &dyn Storage, path: &Path) -> Result<(String, Encoding)> {
    let bytes = storage.read(path).map_err(|error| read_fault(path, &error))?;
    Ok(decode(bytes.clone()).unwrap_or_else(|_| (decode_western(&bytes), Encoding::Western)))
}

/// The files that `features` includes from `storage`, and a fault for each that cannot be read.
pub fn files_in(
    storage: &dyn Storage,
    features: &Features,
) -> (Vec<IncludedFile>, Vec<Diagnostic>) {
    punchcut_fea::included_files(features, &|path| Ok(read(storage, path)?.0))
}

/// The storage that the includes of `font`, which may be a master of `family`, are in.
pub fn storage_of(font: &Font, family: Option<&Family>) -> Arc<dyn Storage> {
    let known = punchcut_ufo::storage_of(font).or(family.and_then(punchcut_glyphs::storage_of));
    known.map_or_else(|| Arc::new(Disk::default()) as _, Arc::clone)
}

/// The font to write to `path`. If that is where it came from, the included files that were edited
/// join `transaction`. A copy must leave them to the original, and so takes their code in.
pub(crate) fn stage_font<'a>(
    font: &'a Font,
    path: &Path,
    transaction: &mut Transaction,
) -> Result<Cow<'a, Font>> {
    if font.features.edited_includes.is_empty() {
        return Ok(Cow::Borrowed(font));
    }
    if punchcut_ufo::is_at(font, transaction.storage(), path) {
        return stage_edited(&font.features, transaction).map(|()| Cow::Borrowed(font));
    }
    let (storage, mut copy) = (storage_of(font, None), font.clone());
    let flat = punchcut_fea::flatten(&font.features, &|path| Ok(read(&*storage, path)?.0))?;
    copy.features.text = flat.into_owned();
    copy.features.edited_includes.clear();
    Ok(Cow::Owned(copy))
}

/// The same for each master of a family.
pub(crate) fn stage<'a>(
    family: &'a Family,
    path: &Path,
    transaction: &mut Transaction,
) -> Result<Cow<'a, Family>> {
    let mut staged = Cow::Borrowed(family);
    for (filename, font) in &family.fonts {
        let Some(file) = font.features.edited_includes.keys().next() else { continue };
        if let Some((storage, own)) = punchcut_glyphs::storage_of(family).zip(family.path.as_ref())
        {
            if !is_same((storage, own), (transaction.storage(), path)) {
                let fault =
                    Diagnostic::error("a copy of the source would share this edited file with it");
                return Err(fault
                    .file(file)
                    .help("copy the source and this file first, and edit the copy")
                    .into());
            }
            stage_edited(&font.features, transaction)?;
            continue;
        }
        let is_document = punchcut_storage::extension(path) == "designspace";
        let master = if is_document {
            path.with_file_name(filename.replace('\\', "/"))
        } else {
            path.into()
        };
        if let Cow::Owned(copy) = stage_font(font, &master, transaction)? {
            staged.to_mut().fonts[filename] = Arc::new(copy);
        }
    }
    Ok(staged)
}

fn stage_edited(features: &Features, transaction: &mut Transaction) -> Result<()> {
    for (path, (as_read, now)) in &features.edited_includes {
        let storage = transaction.storage().clone();
        let encoding = read(&*storage, path).map(|(_, encoding)| encoding).unwrap_or_default();
        let expect = Expect::Content(Fingerprint::of(&encoding.encode(as_read.clone())));
        transaction.write(
            follow(&*storage, path),
            encoding.encode(now.clone()),
            Stage::Font,
            expect,
        );
    }
    Ok(())
}
