//! Says how to hint the glyphs that belong to no script, such as symbols and unencoded parts.
//!
//! ttfautohint hints a part as the glyph that uses it, and the rest by the fallback script.
//! tilvisan takes them all for Chinese and leaves them unhinted, unless a control file names them.

use std::collections::BTreeMap;

use hinter_skrifa::outline::autohint::{SCRIPT_CLASSES, StyleClass};
use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::glyf::Placement;
use punchcut_tables::internal::Glyf;
use tilvisan::ScriptClassIndex;

use super::samples::glyph_styles;

/// The lines of a control file that give each such glyph its style.
pub(super) fn control_lines(bytes: &[u8], fallback: ScriptClassIndex) -> Result<String> {
    let glyphs = Font::from_bytes(bytes, None)?.table::<Glyf>("glyf")?;
    let found = glyph_styles(bytes).unwrap_or_default();
    let known: Vec<Option<&StyleClass>> = found
        .iter()
        .map(|style| style.style_class().filter(|class| class.script.tag != "Hani"))
        .collect();

    let mut styles = known.clone();
    let mut users: Vec<usize> =
        (0..styles.len()).rev().filter(|&id| styles[id].is_some()).collect();
    while let Some(user) = users.pop() {
        for component in glyphs.0.get(user).into_iter().flat_map(|glyph| &glyph.components) {
            // A part that is raised or lowered no longer meets the zones of its user.
            let is_level = matches!(component.placement, Placement::Offset([_, 0]));
            let part = usize::from(component.glyph);
            if is_level && styles.get(part).is_some_and(Option::is_none) {
                styles[part] = styles[user];
                users.push(part);
            }
        }
    }

    let mut members = BTreeMap::<String, Vec<String>>::new();
    for (id, style) in styles.iter().enumerate().filter(|(id, _)| known[*id].is_none()) {
        let script = style.map_or(&SCRIPT_CLASSES[fallback.as_usize()], |style| style.script);
        let feature =
            style.and_then(|style| style.feature).map_or("dflt".into(), |tag| tag.to_string());
        members.entry(format!("{} {feature}", script.tag)).or_default().push(id.to_string());
    }
    Ok(members.iter().map(|(style, ids)| format!("{style} @ {}\n", ids.join(", "))).collect())
}
