//! Converts a source to another format or place.

use std::path::Path;
use std::sync::Arc;

use punchcut_fea::markers::without_markers;
use punchcut_fea::{flatten, included_files};
use punchcut_glyphs as glyphs;
use punchcut_model::{Diagnostic, Diagnostics, Family, Features, Result};
use punchcut_storage::{Saved, Storage, extension, read_fault};
use punchcut_xml::text;

use crate::{MissingMasters, SaveOptions, open_in, save_in};

/// Writes the source at `from` to `to`, in the format that its extension names.
pub fn convert(
    storage: Arc<dyn Storage>,
    from: &Path,
    to: &Path,
    options: &SaveOptions,
    warnings: &Diagnostics,
) -> Result<Saved> {
    let mut family = open_in(storage.clone(), from, MissingMasters::Fail, warnings)?;
    let is_glyphs = |path: &Path| extension(path).starts_with("glyphs");
    if !is_glyphs(to) {
        family = glyphs::to_ufos(&family, warnings)?.unwrap_or(family);
    }
    let folder = to.parent().unwrap_or(Path::new(""));
    let to_designspace = extension(to) == "designspace";
    for (filename, font) in &mut family.fonts {
        let inner =
            Path::new(filename).parent().filter(|_| to_designspace).unwrap_or(Path::new(""));
        if loses_includes(&*storage, &font.features, &folder.join(inner)) {
            let flat = flatten(&font.features, &|path| read_text(&*storage, path))?;
            let text = text::unix_line_ends(&without_markers(&flat)).into_owned();
            Arc::make_mut(font).features.text = text;
        }
    }
    if extension(to).starts_with("ufo") {
        fold_into_font(&mut family, warnings);
    }
    save_in(storage, &family, to, options, warnings)
}

/// A lone UFO takes over the lib of its family.
fn fold_into_font(family: &mut Family, warnings: &Diagnostics) {
    let designspace = &family.designspace;
    if family.fonts.len() == 1 && !designspace.lib.is_empty() {
        Arc::make_mut(&mut family.fonts[0]).lib.extend(designspace.lib.clone());
    }
    if designspace.sources.len() > 1
        || !designspace.instances.is_empty()
        || !designspace.rules.is_empty()
    {
        let warning = Diagnostic::warning(
            "not-kept-designspace",
            "a UFO has no place for axes, instances and rules",
        );
        warnings.push(warning.help("convert to a .designspace to keep them"));
    }
}

/// Whether the code would include other files, or none, if it were saved in `folder`.
fn loses_includes(storage: &dyn Storage, features: &Features, folder: &Path) -> bool {
    let found_by = |features: &Features| {
        let (files, _) = included_files(features, &|path| read_text(storage, path));
        files.iter().map(|file| storage.resolve(&file.path)).collect::<Vec<_>>()
    };
    let mut moved = features.clone();
    (moved.file, moved.include_dir) = (None, Some(folder.into()));
    let before = found_by(features);
    !before.is_empty() && before != found_by(&moved)
}

/// The text of a file that feature code includes.
pub fn read_text(storage: &dyn Storage, path: &Path) -> Result<String> {
    let bytes = storage.read(path).map_err(|error| read_fault(path, &error))?;
    // Older tools wrote comments in a Western code page.
    Ok(text::decode(bytes.clone()).map_or_else(|_| text::decode_western(&bytes), |(text, _)| text))
}
