//! Whether a glyph goes into the fonts. Both a designspace and its masters can list those that do not.

use std::sync::Arc;

use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{Dict, Family, Value};

fn lists(lib: &Dict, glyph: &str) -> bool {
    lib.get(SKIP_EXPORT).is_some_and(|list| list.strings().any(|name| name == glyph))
}

pub(crate) fn set_in(lib: &mut Dict, glyph: &str, exports: bool) {
    if lists(lib, glyph) != exports {
        return;
    }
    let mut list = lib.get(SKIP_EXPORT).map(|list| list.items().to_vec()).unwrap_or_default();
    list.retain(|name| name.as_str() != Some(glyph));
    list.extend((!exports).then(|| glyph.into()));
    lib.insert(SKIP_EXPORT.into(), Value::Array(list));
}

/// Gives `copy` the flag that `original` has in a lib.
pub(crate) fn copy_in(lib: &mut Dict, original: &str, copy: &str) {
    set_in(lib, copy, !lists(lib, original));
}

/// Gives the glyph `name` the flags that `glyph` has in `model`, which is another version of the
/// family.
pub fn copy_export_flag(family: &mut Family, name: &str, (model, glyph): (&Family, &str)) {
    let in_fonts = model.fonts.values().any(|font| lists(&font.lib, glyph));
    let in_document = lists(&model.designspace.lib, glyph);
    let is_glyphs = punchcut_glyphs::storage_of(family).is_some();
    // A lone UFO has no document, and a Glyphs source has one flag for all.
    let is_lone = !is_glyphs && family.fonts.values().any(|font| font.path == family.path);
    set_in(&mut family.designspace.lib, name, !(in_document || is_glyphs && in_fonts));
    let is_hidden = in_fonts || in_document && (is_glyphs || is_lone);
    for font in family.fonts.values_mut().filter(|font| lists(&font.lib, name) != is_hidden) {
        set_in(&mut Arc::make_mut(font).lib, name, !is_hidden);
    }
}
