//! Brings fonts up to date after files changed, without parsing the glyphs that did not.

use std::any::Any;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use punchcut_model::{Family, Glyph, Lazy, Name};

use super::files::Files;
use super::read::UfoOrigin;

/// The folder and the name of a glyph's file.
fn file(glyph: &Lazy<Glyph>) -> Option<(&PathBuf, &Name)> {
    let (loader, index) = glyph.source()?;
    let files: &Files = (&**loader as &dyn Any).downcast_ref()?;
    Some((&files.folder.path, &files.files[index].file_name))
}

/// Makes the glyph that is stored at `path` be read again. Returns whether there is one.
pub fn forget_glyph(family: &mut Family, path: &Path) -> bool {
    let mut found = false;
    for font in family.fonts.values_mut() {
        let Some(origin) = font.origin.get::<UfoOrigin>() else { continue };
        let holder =
            origin.files.values().position(|files| Some(&*files.folder.path) == path.parent());
        let Some(layer) = holder.filter(|&index| index < font.layers.len()) else { continue };
        let files = origin.files[layer].clone();
        for (index, file) in files.files.iter().enumerate() {
            if path.file_name().is_some_and(|name| name == file.file_name.as_str()) {
                let glyphs = &mut Arc::make_mut(font).layers[layer].glyphs;
                glyphs.insert(file.key.clone(), Lazy::stored(files.clone(), index));
                found = true;
            }
        }
    }
    found
}

/// Gives `family` the glyphs of `earlier` that are still stored in the same file.
pub fn adopt_glyphs(family: &mut Family, earlier: &Family) {
    for (filename, font) in &mut family.fonts {
        let is_folder =
            font.origin.get::<UfoOrigin>().is_some_and(|origin| origin.archive.is_none());
        let Some(earlier) = earlier.fonts.get(filename).filter(|_| is_folder) else { continue };
        for layer in &mut Arc::make_mut(font).layers {
            let Some(earlier) = earlier.layer(&layer.name) else { continue };
            for (name, glyph) in &mut layer.glyphs {
                let place = file(glyph);
                if let Some(known) =
                    earlier.glyphs.get(name).filter(|known| place.is_some() && file(known) == place)
                {
                    *glyph = known.clone();
                }
            }
        }
    }
}
