//! Says how to hint the glyphs that belong to no script, such as symbols and unencoded parts.
//!
//! ttfautohint hints a part as the glyph that uses it, and the rest by the fallback script.
//! tilvisan takes them all for Chinese and leaves them unhinted, unless a control file names them.
//!
//! The usual fallback is no script at all, under which ttfautohint hints stems and aligns nothing.
//! tilvisan hints only where it finds a zone. So such glyphs borrow a script that the font does not
//! use, whose one zone is put out of the way, at the top of the tallest of them.

use std::collections::BTreeMap;

use hinter_skrifa::outline::autohint::{SCRIPT_CLASSES, ScriptClass, StyleClass};
use punchcut_model::Result;
use punchcut_tables::Font;
use punchcut_tables::glyf::Placement;
use punchcut_tables::internal::Glyf;

use super::samples::{characters, glyph_styles, mapped};

/// Scripts without an x-height, for which the hinter would scale the glyphs.
const SCRIPTS_TO_BORROW: [&str; 2] = ["Vaii", "Olck"];

fn own_styles(bytes: &[u8]) -> Vec<Option<&'static StyleClass>> {
    let found = glyph_styles(bytes).unwrap_or_default();
    found
        .iter()
        .map(|style| style.style_class().filter(|class| class.script.tag != "Hani"))
        .collect()
}

/// The font with a sample letter of a script that it does not use, and that script.
pub(super) fn with_borrowed_script(bytes: &[u8]) -> Option<(Vec<u8>, &'static ScriptClass)> {
    let (font, styles) = (Font::from_bytes(bytes, None).ok()?, own_styles(bytes));
    let is_used = |tag: &str| styles.iter().flatten().any(|style| style.script.tag == tag);
    let tag = SCRIPTS_TO_BORROW.into_iter().find(|tag| !is_used(tag))?;
    let script = SCRIPT_CLASSES.iter().find(|script| script.tag == tag)?;
    let glyphs = font.table::<Glyf>("glyf").ok()?;
    let is_candidate = |&id: &usize| styles[id].is_none() && glyphs.0[id].points.len() > 2;
    // The hinter takes no sample from the first glyph.
    let candidates = (1..styles.len().min(glyphs.0.len())).filter(is_candidate);
    let tallest = candidates.max_by_key(|&id| glyphs.0[id].bounds[3])?;
    let mut characters = characters(bytes)?;
    characters.insert(script.blues.first()?.0.chars().next()?, tallest as u32);
    Some((mapped(&font, &characters)?, script))
}

/// The lines of a control file that give each such glyph its style.
pub(super) fn control_lines(bytes: &[u8], fallback: &ScriptClass) -> Result<String> {
    let glyphs = Font::from_bytes(bytes, None)?.table::<Glyf>("glyf")?;
    let known = own_styles(bytes);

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
        let script = style.map_or(fallback, |style| style.script);
        let feature =
            style.and_then(|style| style.feature).map_or("dflt".into(), |tag| tag.to_string());
        members.entry(format!("{} {feature}", script.tag)).or_default().push(id.to_string());
    }
    Ok(members.iter().map(|(style, ids)| format!("{style} @ {}\n", ids.join(", "))).collect())
}
