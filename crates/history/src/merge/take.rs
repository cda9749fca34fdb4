//! Settles the conflicts that a merge has left, by taking one side.
//!
//! A conflicted file holds two whole versions, which differ only between the markers. Taking a
//! side works on those and not on git's index, so it keeps what has been settled already.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_formats::revisions::{Tree, is_same};
use punchcut_model::{Diagnostic, Diagnostics, Result, Value};
use punchcut_storage::{
    Disk, Expect, Fingerprint, Stage, Storage, Transaction, extension, read_fault,
};
use punchcut_tools::Selection;

use super::three_way::text;
use super::{Side, by_lines};
use crate::document::locate;

/// The files that had conflicts.
#[derive(Default)]
pub struct Taken {
    /// These have none left, and git has been told so.
    pub settled: Vec<PathBuf>,
    pub unsettled: Vec<PathBuf>,
}

/// Takes `side` in the conflicts of a source, folder or file, or only in those of some `glyphs`.
pub fn take(path: &Path, side: Side, glyphs: &[String], warnings: &Diagnostics) -> Result<Taken> {
    let (git, inner) = locate(Some(path)).map_err(|(_, error)| error)?;
    let disk: Arc<dyn Storage> = Arc::new(Disk::default());
    let mut places = vec![git.root.join(inner)];
    if let (Ok(bytes), "designspace") = (disk.read(path), &*extension(path)) {
        let readable = sides(&bytes).map_or(bytes, |[ours, _]| ours);
        places.extend(punchcut_ufo::designspace::master_files(&readable, &places[0].clone()));
    }
    let listing = git.run(&["diff", "--name-only", "--diff-filter=U", "-z"])?;
    let (mut taken, mut transaction) = (Taken::default(), Transaction::new(disk.clone(), false));
    let mut selection = Selection::default();
    selection.glyphs = glyphs.to_vec();
    for name in listing.split('\0').filter(|name| !name.is_empty()) {
        let file = git.root.join(name);
        if !places.iter().any(|place| disk.resolve(&file).starts_with(disk.resolve(place))) {
            continue;
        }
        let bytes = disk.read(&file).map_err(|error| read_fault(&file, &error))?;
        let Some(versions) = sides(&bytes) else {
            let message =
                "this has no conflict markers: one side deleted it, or it has been edited";
            let warning = Diagnostic::warning("unmarked-conflict", message).file(name);
            warnings.push(warning.help("keep it with 'git add', or delete it with 'git rm'"));
            taken.unsettled.push(name.into());
            continue;
        };
        let (result, is_settled) = match settle(&file, versions, side, &selection)? {
            None => (bytes.clone(), false),
            Some([ours, theirs]) if ours == theirs => (ours, true),
            Some([ours, theirs]) => (by_lines([b"", &ours, &theirs], 7, None)?.0, false),
        };
        transaction.write(file, result, Stage::Content, Expect::Content(Fingerprint::of(&bytes)));
        if is_settled { &mut taken.settled } else { &mut taken.unsettled }.push(name.into());
    }
    if transaction.commit()?.written.is_empty() {
        let what = if glyphs.is_empty() { "it has" } else { "these glyphs have" };
        let fault = Diagnostic::error(format!("{what} no conflict to settle")).file(path);
        return Err(fault.help("'git status' lists the files that are unmerged").into());
    }
    for files in taken.settled.chunks(100) {
        let command = ["--literal-pathspecs", "add", "--"].map(PathBuf::from);
        git.run(&[&command[..], files].concat())?;
    }
    Ok(taken)
}

/// Our and their version of a file, if it has conflict markers.
fn sides(bytes: &[u8]) -> Option<[Vec<u8>; 2]> {
    let mut versions = [Vec::new(), Vec::new()];
    // Which versions the lines belong to. Those of the common ancestor belong to neither.
    let (mut owners, mut has_conflict) = ([true, true], false);
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        let is_inside = owners != [true, true];
        if line.starts_with(b"<<<<<<<") {
            (owners, has_conflict) = ([true, false], true);
        } else if is_inside && line.starts_with(b"|||||||") {
            owners = [false, false];
        } else if is_inside && line.starts_with(b"=======") {
            owners = [false, true];
        } else if is_inside && line.starts_with(b">>>>>>>") {
            owners = [true, true];
        } else {
            (0..2).filter(|&side| owners[side]).for_each(|side| versions[side].extend(line));
        }
    }
    (has_conflict && owners == [true, true]).then_some(versions)
}

/// The two versions once they agree on the selected glyphs; or nothing if those had no conflict.
fn settle(
    file: &Path,
    versions: [Vec<u8>; 2],
    side: Side,
    selection: &Selection,
) -> Result<Option<[Vec<u8>; 2]>> {
    let (winning, losing) = if side == Side::Ours { (0, 1) } else { (1, 0) };
    let whole = || Some([versions[winning].clone(), versions[winning].clone()]);
    if selection.glyphs.is_empty() {
        return Ok(whole());
    }
    if !["glif", "glyph", "glyphs"].contains(&&*extension(file)) {
        return Ok(None);
    }
    let (winner, loser) =
        (Tree::read(file, &versions[winning])?, Tree::read(file, &versions[losing])?);
    let name = |glyph: &Value| glyph.get("glyphname").and_then(text);
    let is_chosen = |glyph: &Value| name(glyph).is_some_and(|name| selection.has_glyph(&name));
    let (Some(theirs), Value::Dict(mut fields)) = (winner.value.get("glyphs"), loser.value.clone())
    else {
        return Ok(whole().filter(|_| is_chosen(&winner.value)));
    };
    let mut glyphs = loser.value.get("glyphs").map(|all| all.items().to_vec()).unwrap_or_default();
    glyphs.retain(|glyph| !is_chosen(glyph));
    for (index, glyph) in theirs.items().iter().enumerate().filter(|(_, glyph)| is_chosen(glyph)) {
        // It goes after the nearest glyph before it that both versions have.
        let mut earlier = theirs.items()[..index].iter().rev();
        let place =
            earlier.find_map(|one| glyphs.iter().position(|other| name(other) == name(one)));
        glyphs.insert(place.map_or(0, |place| place + 1), glyph.clone());
    }
    fields.insert("glyphs".into(), Value::Array(glyphs));
    let value = Value::Dict(fields);
    if is_same(&value, &loser.value) {
        return Ok(None);
    }
    if is_same(&value, &winner.value) {
        return Ok(whole());
    }
    let mut settled = versions.clone();
    settled[losing] = loser.patched(&value, &[&winner])?;
    Ok(Some(settled))
}
