//! Making palette layers. Where one of these fails, the family is unchanged.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Family, Map, Name, Result, Set};
use punchcut_storage::{Disk, Kind, Storage, extension, read_fault};
use punchcut_tools::colour;
pub use punchcut_tools::colour::ColourOptions;

use crate::edit::{Edited, Selection};

/// Turns painted colour layers into a palette and palette layers, in composites too.
pub fn layers_from_paints(
    family: &mut Family,
    options: &ColourOptions,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let mut result = family.clone();
    let made = colour::from_paints(&mut result, &*plain(family)?, options, warnings)?;
    finish(family, result, made, options, warnings)
}

/// The same from a folder of SVG files, each named after its glyph. Missing glyphs are added.
pub fn layers_from_svg(
    family: &mut Family,
    folder: impl AsRef<Path>,
    options: &ColourOptions,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let (folder, disk, mut drawings) = (folder.as_ref(), Disk::default(), Map::default());
    let glyphs = family.layer(family.default_source()?)?;
    for entry in disk.list(folder).map_err(|error| read_fault(folder, &error))? {
        let path = folder.join(&entry.name);
        if entry.kind == Kind::File && extension(&path) == "svg" && !entry.name.starts_with("._") {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let name = colour::glyph_name(&stem, |name| glyphs.contains(name));
            let text = punchcut_release::sources::read_text(&disk, &path)?;
            if let Some((twin, _)) = drawings.insert(name.clone(), (path.clone(), text)) {
                let message = format!("{} is for the same glyph", twin.display());
                return Err(Diagnostic::error(message).file(path).glyph(name).into());
            }
        }
    }
    if drawings.is_empty() {
        return Err(Diagnostic::error("this folder has no .svg file").file(folder).into());
    }
    let mut result = family.clone();
    let made = colour::from_svg(&mut result, &drawings, options, warnings)?;
    finish(family, result, made, options, warnings)
}

/// Gives composites that have no palette layers those of their components.
pub fn add_to_composites(
    family: &mut Family,
    selection: &Selection,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let mut result = family.clone();
    let made = colour::add_to_composites(&mut result, &*plain(family)?, selection, warnings)?;
    *family = result;
    Ok(edited(made))
}

/// The warnings of resolving belong to a build, and not to an edit.
fn plain(family: &Family) -> Result<std::borrow::Cow<'_, Family>> {
    crate::resolve(family, &Diagnostics::new())
}

fn finish(
    family: &mut Family,
    mut result: Family,
    mut made: Vec<Name>,
    options: &ColourOptions,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let mut selection = options.selection.clone();
    selection.masters.clear();
    made.extend(add_to_composites(&mut result, &selection, warnings)?.glyphs);
    *family = result;
    Ok(edited(made))
}

fn edited(names: Vec<Name>) -> Edited {
    let mut edited = Edited::default();
    edited.glyphs.extend(Set::from_iter(names));
    edited
}
