//! What git calls to merge and to compare the files of a source.

mod lines;
mod setup;
mod take;
mod three_way;

use std::path::Path;

use punchcut_formats::revisions::{Tree, is_same};
use punchcut_model::{Diagnostic, Map, Result, Value};
use punchcut_storage::{extension, read_fault};

pub use self::lines::describe;
pub use self::setup::setup;
pub use self::take::{Taken, take};
pub use self::three_way::Side;
use self::three_way::{Merger, Step};
use crate::git::{cannot_run, command};

/// A merged file. Where there are conflicts, it has both sides between git's usual markers.
pub struct Merged {
    pub bytes: Vec<u8>,
    pub conflicts: Vec<Diagnostic>,
}

/// Merges our and their version of `file`, given the version that both come from.
/// A `favoured` side settles every conflict.
pub fn merge(
    file: &Path,
    [base, ours, theirs]: [&[u8]; 3],
    marker_size: usize,
    favoured: Option<Side>,
) -> Result<Merged> {
    let Ok((mut resolutions, conflicts)) = by_meaning(file, [base, ours, theirs]) else {
        let (bytes, is_clean) = by_lines([base, ours, theirs], marker_size, favoured)?;
        let conflict =
            Diagnostic::error("this could only be merged line by line, and lines conflict");
        return Ok(Merged {
            bytes,
            conflicts: Vec::from_iter((!is_clean).then(|| conflict.file(file))),
        });
    };
    if let (Some(side), 2) = (favoured, resolutions.len()) {
        return Ok(Merged { bytes: resolutions.remove(side as usize), conflicts: Vec::new() });
    }
    match &resolutions[..] {
        // With nothing in common to start from, git marks just the lines in which the two differ.
        [ours, theirs] => {
            Ok(Merged { bytes: by_lines([b"", ours, theirs], marker_size, None)?.0, conflicts })
        }
        _ => Ok(Merged { bytes: resolutions.concat(), conflicts }),
    }
}

/// The side that git's setting `punchcut.take` names. Git does not tell a driver of `-X ours`, but
/// it does pass on settings, such as those that are given with `-c`.
pub fn favoured_side() -> Result<Option<Side>> {
    let mut git = std::process::Command::new("git");
    let output = git.args(["config", "--get", "punchcut.take"]).output().map_err(cannot_run)?;
    match String::from_utf8_lossy(&output.stdout).trim() {
        "" => Ok(None),
        "ours" => Ok(Some(Side::Ours)),
        "theirs" => Ok(Some(Side::Theirs)),
        other => Err(Diagnostic::error(format!("punchcut.take is '{other}'"))
            .help("set it to 'ours' or 'theirs'")
            .into()),
    }
}

/// The merged file; or, with the conflicts, the file as each side would settle them.
fn by_meaning(
    file: &Path,
    [base, ours, theirs]: [&[u8]; 3],
) -> Result<(Vec<Vec<u8>>, Vec<Diagnostic>)> {
    let base = (!base.is_empty()).then(|| Tree::read(file, base)).transpose()?;
    let (our_tree, their_tree) = (Tree::read(file, ours)?, Tree::read(file, theirs)?);
    if base.as_ref().is_some_and(|base| is_same(&base.value, &our_tree.value)) {
        return Ok((vec![theirs.into()], Vec::new()));
    }
    let others: Vec<_> = [&their_tree].into_iter().chain(&base).collect();
    let settle = |side| -> Result<(Vec<u8>, Vec<Vec<Step>>)> {
        let mut merger = Merger::new(side, file.ends_with("kerning.plist"));
        let value = merger.merge(
            base.as_ref().map(|base| &base.value),
            Some(&our_tree.value),
            Some(&their_tree.value),
        );
        Ok((
            our_tree.patched(value.as_ref().unwrap_or(&our_tree.value), &others)?,
            merger.conflicts,
        ))
    };
    let (bytes, conflicts) = settle(Side::Ours)?;
    if conflicts.is_empty() {
        return Ok((vec![bytes], Vec::new()));
    }
    let masters = master_names(file, &our_tree.value);
    let conflicts =
        conflicts.iter().map(|path| conflict(file, &our_tree.value, path, &masters)).collect();
    Ok((vec![bytes, settle(Side::Theirs)?.0], conflicts))
}

/// The result of git's own merge, and whether it is clean.
fn by_lines(
    versions: [&[u8]; 3],
    marker_size: usize,
    favoured: Option<Side>,
) -> Result<(Vec<u8>, bool)> {
    let unwritable = |error| read_fault(&std::env::temp_dir(), &error);
    let folder = tempfile::tempdir().map_err(unwritable)?;
    for (name, bytes) in ["base", "ours", "theirs"].into_iter().zip(versions) {
        std::fs::write(folder.path().join(name), bytes).map_err(unwritable)?;
    }
    let mut git = command(folder.path(), None);
    git.args(["-c", "merge.conflictStyle=merge", "merge-file", "--stdout"]);
    git.args(favoured.map(|side| ["--ours", "--theirs"][side as usize]));
    let output = git
        .arg(format!("--marker-size={marker_size}"))
        .args(["ours", "base", "theirs"])
        .output()
        .map_err(cannot_run)?;
    match output.status.code() {
        Some(conflicts @ 0..128) => Ok((output.stdout, conflicts == 0)),
        _ => {
            let complaint = String::from_utf8_lossy(&output.stderr);
            let fault =
                Diagnostic::error(format!("git cannot merge the lines: {}", complaint.trim()));
            Err(fault
                .help("the file is still ours, and 'git checkout --theirs' gives theirs")
                .into())
        }
    }
}

/// The names of the masters of a Glyphs source, by ID. A package has them in another file.
fn master_names(file: &Path, root: &Value) -> Map<String, String> {
    let package = file.ancestors().find(|folder| extension(folder) == "glyphspackage");
    let info = package.map(|package| package.join("fontinfo.plist"));
    let bytes = info.as_ref().and_then(|info| std::fs::read(info).ok());
    let info =
        info.as_ref().zip(bytes.as_ref()).and_then(|(info, bytes)| Tree::read(info, bytes).ok());
    punchcut_glyphs::master_names(info.as_ref().map_or(root, |info| &info.value))
}

fn conflict(file: &Path, root: &Value, path: &[Step], masters: &Map<String, String>) -> Diagnostic {
    let mut fault = Diagnostic::error("").file(file);
    fault.place.glyph = root.get("glyphname").and_then(three_way::text).map(Into::into);
    let font = file.ancestors().find(|folder| extension(folder) == "ufo");
    fault.place.master = font.and_then(Path::file_name).map(|name| name.display().to_string());
    let mut words = Vec::new();
    for step in path {
        match (step, masters.get(step.text())) {
            (Step::Item(name), _) if words == ["glyphs"] => {
                words.clear();
                fault.place.glyph = Some(name.into());
            }
            (_, Some(master)) => {
                words.retain(|&word| word != "layers");
                fault.place.master = Some(master.clone());
            }
            _ => words.push(step.text()),
        }
    }
    fault.message = format!(
        "both sides changed {}",
        if words.is_empty() { "it".into() } else { words.join(" ") }
    );
    fault
}
