//! Tells a repository to compare and merge sources with punchcut.

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Diagnostic, Result};
use punchcut_storage::{Disk, Expect, Stage, Transaction, read_fault};

use crate::git::Git;

const PATTERNS: [&str; 6] = [
    "*.glyphs",
    "*.glyph",
    "*.glif",
    "**/*.ufo/*.plist",
    "**/*.ufo/glyphs*/*.plist",
    "**/*.glyphspackage/*.plist",
];

/// Sets up the repository that has `folder` to run `program`, and returns a line for each thing
/// that it wrote. It changes no file that is committed, since the settings are not shared either.
pub fn setup(folder: &Path, program: &str) -> Result<Vec<String>> {
    let outside =
        Diagnostic::error("this folder is not in a git repository").help("run 'git init' first");
    let (git, mut written) = (
        Git::discover(&folder.canonicalize().unwrap_or(folder.into()))?.ok_or(outside)?,
        Vec::new(),
    );
    let is_plain = program.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c));
    let program =
        if is_plain { program.to_owned() } else { format!("'{}'", program.replace('\'', r"'\''")) };
    for (key, value) in [
        ("diff.punchcut.textconv", format!("{program} git-text")),
        ("merge.punchcut.name", "font sources, by glyph, layer and key".into()),
        (
            "merge.punchcut.driver",
            format!("{} git-merge --marker-size %L -- %O %A %B %P", program.replace('%', "%%")),
        ),
    ] {
        if git.run(&["config", "--local", "--get", key]).ok().as_ref() != Some(&value) {
            git.run(&["config", "--local", "--replace-all", key, &value])?;
            written.push(format!("git config: {key} = {value}"));
        }
    }

    let shown = git.run(&["rev-parse", "--git-path", "info/attributes"])?;
    let file = git.root.join(&shown);
    let mut bytes = match std::fs::read(&file) {
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
            return Err(read_fault(&file, &error).into());
        }
        found => found.unwrap_or_default(),
    };
    let present = String::from_utf8_lossy(&bytes).into_owned();
    let wanted = PATTERNS.map(|pattern| format!("{pattern} diff=punchcut merge=punchcut"));
    let missing: Vec<_> =
        wanted.iter().filter(|line| !present.lines().any(|known| known == *line)).collect();
    if !missing.is_empty() {
        bytes.extend(bytes.last().filter(|&&last| last != b'\n').map(|_| b'\n'));
        bytes.extend(missing.iter().flat_map(|line| line.bytes().chain([b'\n'])));
        let mut transaction = Transaction::new(Arc::new(Disk::default()), true);
        transaction.write(file, bytes, Stage::Content, Expect::Anything);
        transaction.commit()?;
        written.extend(missing.iter().map(|line| format!("{shown}: {line}")));
    }
    Ok(written)
}
