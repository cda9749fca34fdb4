//! Merges the TTX files that a master keeps among its data into the finished font.

use std::path::Path;

use punchcut_model::{Diagnostic, Name, Result};
use punchcut_tables::internal::keep_own_names;
use punchcut_tables::{Font, TtxFile};

use crate::job::Job;

const FOLDER: &str = "com.github.fonttools.ttx";

/// The tables that are made after the merge in fontmake, and so outrank a TTX file's.
const MADE_LATER: [&str; 12] = [
    "GDEF", "GSUB", "GPOS", "BASE", "STAT", "fvar", "avar", "gvar", "cvar", "HVAR", "VVAR", "MVAR",
];

/// The tables with bounds and counts, which must be this font's whatever a TTX file says.
const HEADERS: [&str; 4] = ["head", "hhea", "vhea", "maxp"];

/// The paths of the files under `data/`, in the order in which they are merged.
pub(crate) fn files(font: &punchcut_model::Font) -> Vec<&str> {
    let is_ttx = |path: &&str| {
        path.rsplit_once('/')
            .is_some_and(|(folder, name)| folder == FOLDER && name.ends_with(".ttx"))
    };
    let mut paths: Vec<_> = font.data.keys().map(String::as_str).filter(is_ttx).collect();
    paths.sort_unstable();
    paths
}

/// `names` are those of the glyphs in the source, which the files use.
pub(crate) fn merge(
    job: &Job<'_>,
    paths: &[&str],
    names: Vec<Name>,
    bytes: &[u8],
) -> Result<Vec<u8>> {
    let (data, built) = (&job.font().data, Font::from_bytes(bytes, None)?);
    let root = job.font().path.clone().unwrap_or_default().join("data");
    // A file can name only others of this master's data.
    let read = |path: &Path| {
        let key =
            path.strip_prefix(&root).ok().and_then(Path::to_str).map(|key| key.replace('\\', "/"));
        let file = key
            .and_then(|key| data.get(&key))
            .ok_or_else(|| Diagnostic::error("there is no such file in the source's data"))?;
        Ok(file.get()?.to_vec())
    };
    let (mut font, mut has_header) = (built.clone(), false);
    font.set_glyph_aliases(names);
    for path in paths.iter().map(|path| root.join(path)) {
        let tags =
            font.import(&TtxFile::parse(read(&path)?, &path, &read, job.warnings)?, false)?;
        has_header |= tags.iter().any(|tag| HEADERS.contains(&tag.as_str()));
        for tag in
            tags.iter().filter(|tag| MADE_LATER.contains(&tag.as_str()) && built.contains(tag))
        {
            let message = format!("the {tag} table is left out, since the source builds its own");
            job.warnings.push(Diagnostic::warning("ttx-not-merged", message).file(&path));
            font.set_data(tag, built.data(tag)?);
        }
    }
    for tag in ["glyf", "CFF ", "CFF2"].into_iter().filter(|tag| has_header && built.contains(tag))
    {
        font.mark_changed(tag)?;
    }
    keep_own_names(&mut font, &built)?;
    font.to_bytes().map_err(|error| error.map(|fault| fault.file(root.join(FOLDER))))
}
