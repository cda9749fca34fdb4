//! Finds the script that a font is mainly for.

use icu_properties::props::Script;
use icu_properties::{CodePointMapData, PropertyNamesShort};
use punchcut_model::{Map, Result};
use punchcut_tables::Font;
use punchcut_tables::internal::unicode_map;
use tilvisan::ScriptClassIndex;

/// The script with the most characters in the font, among those that the hinter knows.
pub(super) fn main_script(font: &Font) -> Result<Option<ScriptClassIndex>> {
    let mut counts = Map::<&str, usize>::default();
    for (code, _) in unicode_map(font)?.unwrap_or_default() {
        let script = CodePointMapData::<Script>::new().get32(code);
        if let Some(name) = PropertyNamesShort::<Script>::new().get(script) {
            *counts.entry(name).or_default() += 1;
        }
    }
    counts.sort_by(|_, a, _, b| b.cmp(a));
    Ok(counts.keys().find_map(|name| ScriptClassIndex::from_tag(&name.to_lowercase()).ok()))
}
