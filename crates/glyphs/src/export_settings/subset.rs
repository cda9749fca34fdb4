//! Leaves glyphs out of a font.

use punchcut_fea::Rules;
use punchcut_model::keys::{CATEGORIES, GLYPH_ORDER, POSTSCRIPT_NAMES, SKIP_EXPORT};
use punchcut_model::{Font, Name, Result, Set, Value};

use super::words;
use crate::document::ParameterHolder;
use crate::keys;
use crate::value::Fields;

/// An instance has its alternates in place of their bases, so their own glyphs can go.
pub fn remove_unused_alternates(font: &mut Font) -> Result<()> {
    let names = font.default_layer().names();
    let used =
        |name: &&Name| !name.contains(keys::BRACKET) || font.features.text.contains(name.as_str());
    let mut kept: Set<Name> = names.filter(used).cloned().collect();
    if kept.len() < font.default_layer().len() {
        add_components(font, &mut kept)?;
        retain(font, &kept);
    }
    Ok(())
}

/// Carries out `Keep Glyphs` and `Remove Glyphs` as subsetting the compiled font would: a glyph
/// that a substitution or a component still leads to stays, without its code points.
pub fn apply(font: &mut Font, holder: ParameterHolder<'_>) -> Result<()> {
    let listed = |name: &'static str| -> Set<String> {
        let older = font.lib.list(&[keys::PREFIX, name].concat()).iter().filter_map(Value::as_str);
        let own: Set<_> = words(holder, name).collect();
        if own.is_empty() { older.map(String::from).collect() } else { own }
    };
    let (keep, remove) = (listed("Keep Glyphs"), listed("Remove Glyphs"));
    let glyphs = font.default_layer().load()?;
    let hidden: Set<_> = font.lib.list(SKIP_EXPORT).iter().filter_map(Value::as_str).collect();
    let is_wanted = |name: &str| (keep.is_empty() || keep.contains(name)) && !remove.contains(name);
    let wanted = glyphs.iter().filter(|glyph| {
        let exports = glyph.lib.flag(keys::EXPORT) != Some(false) && is_wanted(&glyph.name);
        !hidden.contains(&*glyph.name) && (exports || glyph.name == ".notdef")
    });
    let wanted: Set<Name> = wanted.map(|glyph| glyph.name.clone()).collect();
    if glyphs.iter().all(|glyph| wanted.contains(&glyph.name) || hidden.contains(&*glyph.name)) {
        return Ok(());
    }
    let all: Set<Name> = font.default_layer().names().cloned().collect();
    let code = Rules::read(&font.features.text, &all);
    let mut kept = wanted.clone();
    code.add_substitutes(&mut kept);
    let pruned = code.restricted_to(&kept);
    let laid_out = kept.clone();
    add_components(font, &mut kept)?;
    kept.extend(hidden.into_iter().filter(|name| name.starts_with('_')).map(Name::new));
    font.features.text = pruned;
    for (text, _) in &mut font.features.blend {
        *text = Rules::read(text, &all).restricted_to(&laid_out);
    }
    retain(font, &kept);
    for name in kept.iter().filter(|&name| !wanted.contains(name)) {
        let Some(glyph) = font.default_layer_mut().glyph_mut(name)? else { continue };
        glyph.unicodes.clear();
        if let (false, Some(Value::Dict(categories))) =
            (laid_out.contains(name), font.lib.get_mut(CATEGORIES))
        {
            categories.shift_remove(name);
        }
    }
    Ok(())
}

fn add_components(font: &Font, kept: &mut Set<Name>) -> Result<()> {
    let mut next = 0;
    while let Some(name) = kept.get_index(next) {
        let glyph = font.default_layer().glyph(name)?;
        kept.extend(
            glyph.into_iter().flat_map(|glyph| &glyph.components).map(|part| part.base.clone()),
        );
        next += 1;
    }
    Ok(())
}

fn retain(font: &mut Font, kept: &Set<Name>) {
    let gone: Set<Name> =
        font.default_layer().names().filter(|&name| !kept.contains(name)).cloned().collect();
    font.default_layer_mut().glyphs.retain(|name, _| !gone.contains(name));
    let mut unkerned = gone.clone();
    font.groups.retain(|group, members| {
        let had_members = !members.is_empty();
        members.retain(|name| !gone.contains(name));
        !(had_members && members.is_empty() && unkerned.insert(group.clone()))
    });
    font.kerning
        .retain(|(first, second), _| !unkerned.contains(first) && !unkerned.contains(second));
    for key in [GLYPH_ORDER, SKIP_EXPORT, CATEGORIES, POSTSCRIPT_NAMES, keys::COLOR_LAYERS] {
        match font.lib.get_mut(key) {
            Some(Value::Array(names)) => {
                names.retain(|name| name.as_str().is_none_or(|name| !gone.contains(name)))
            }
            Some(Value::Dict(entries)) => entries.retain(|name, _| !gone.contains(name)),
            _ => {}
        }
    }
}
