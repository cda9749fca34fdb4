//! The places outside glyphs that name a glyph: groups, kerning, libs and rules.

use punchcut_glyphs::references::Follower;
use punchcut_model::{Designspace, Dict, Font, Glyph, Lazy, Name, Result, Value, keys};

/// What a glyph name becomes: itself, another, or nothing if the glyph is gone.
pub(crate) type Fate<'a> = &'a (dyn Fn(&str) -> Option<Name> + Sync);

const GLYPHS_PREFIX: &str = "com.schriftgestaltung.";
const VARIATION_SEQUENCES: &str = "public.unicodeVariationSequences";

pub(crate) fn groups(font: &mut Font, fate: Fate<'_>) {
    for members in font.groups.values_mut() {
        *members = members.iter().filter_map(|name| fate(name)).collect();
    }
}

pub(crate) fn kerning(font: &mut Font, fate: Fate<'_>) {
    let pairs = std::mem::take(&mut font.kerning);
    // A pair left over from an earlier glyph of the new name must not replace a renamed one.
    for ((first, second), value) in pairs {
        let Some(pair) = fate(&first).zip(fate(&second)) else { continue };
        if pair != (first, second) || !font.kerning.contains_key(&pair) {
            font.kerning.insert(pair, value);
        }
    }
}

/// Follows `fate` through a list of names.
pub(crate) fn list(list: Option<&mut Value>, fate: Fate<'_>) {
    if let Some(Value::Array(items)) = list {
        items.retain_mut(|item| name(item, fate));
    }
}

/// Follows `fate` in a value that is a name. Returns whether the value is to stay.
fn name(value: &mut Value, fate: Fate<'_>) -> bool {
    match value.as_str().map(fate) {
        Some(None) => return false,
        Some(Some(name)) => *value = name.as_str().into(),
        None => {}
    }
    true
}

fn dict(value: Option<&mut Value>) -> Option<&mut Dict> {
    match value? {
        Value::Dict(dict) => Some(dict),
        _ => None,
    }
}

/// The lib keys that name glyphs, other than the glyph order.
pub(crate) fn lib(lib: &mut Dict, fate: Fate<'_>) {
    list(lib.get_mut(keys::SKIP_EXPORT), fate);
    list(lib.get_mut(keys::MATH_EXTENDED_SHAPES), fate);
    for (key, value) in lib.iter_mut() {
        // These are the parameters of a Glyphs font or master, as glyphsLib writes them to a UFO.
        if key.starts_with(GLYPHS_PREFIX) && key.ends_with(" Glyphs") {
            let name = key.rsplit('.').next().unwrap_or_default();
            Follower { fate, is_glyph: &|_| false }.parameter(name, value);
        }
    }
    for key in [keys::POSTSCRIPT_NAMES, keys::CATEGORIES, keys::MARK_CLASSES, keys::COLOR_LAYERS] {
        if let Some(by_glyph) = dict(lib.get_mut(key)) {
            *by_glyph = by_glyph
                .drain(..)
                .filter_map(|(name, value)| Some((fate(&name)?, value)))
                .collect();
        }
    }
    dict(lib.get_mut(keys::COLOR_LAYERS))
        .into_iter()
        .flat_map(Dict::values_mut)
        .for_each(|layers| paint(layers, fate));
    for sequences in dict(lib.get_mut(VARIATION_SEQUENCES)).into_iter().flat_map(Dict::values_mut) {
        dict(Some(sequences))
            .into_iter()
            .for_each(|by_code| by_code.retain(|_, glyph| name(glyph, fate)));
    }
    if let Some(Value::Array(filters)) = lib.get_mut(keys::FILTERS) {
        for filter in filters.iter_mut().filter_map(|filter| dict(Some(filter))) {
            ["include", "exclude"].into_iter().for_each(|key| list(filter.get_mut(key), fate));
        }
    }
}

/// The glyph's `MATH` variants and the parts of its assemblies, in its lib or its user data.
pub(crate) fn math_variants(slot: &mut Lazy<Glyph>, fate: Fate<'_>) -> Result<()> {
    let stored = slot.get()?;
    let shared = stored.extras.iter().map(|extras| &extras.properties.user_data);
    if !shared.chain([&stored.lib]).any(|data| data.contains_key(keys::MATH_VARIANTS)) {
        return Ok(());
    }
    let glyph = slot.get_mut()?;
    let shared = glyph.extras.iter_mut().map(|extras| &mut extras.properties.user_data);
    for data in shared.chain([&mut glyph.lib]) {
        for entries in
            dict(data.get_mut(keys::MATH_VARIANTS)).into_iter().flat_map(Dict::values_mut)
        {
            let Value::Array(entries) = entries else { continue };
            // A part is a list that starts with the name of its glyph.
            entries.retain_mut(|entry| match entry {
                Value::Array(part) => part.first_mut().is_none_or(|glyph| name(glyph, fate)),
                _ => name(entry, fate),
            });
        }
    }
    Ok(())
}

/// The Glyphs parameters in the lib of an instance, which are pairs of a name and a value.
pub(crate) fn parameters(lib: &mut Dict, follower: Follower<'_>) {
    let Some(Value::Array(pairs)) = lib.get_mut(&*format!("{GLYPHS_PREFIX}customParameters"))
    else {
        return;
    };
    for pair in pairs {
        if let Value::Array(pair) = pair
            && let [Value::String(name), value] = &mut pair[..]
        {
            follower.parameter(name, value);
        }
    }
}

/// A colour glyph is a list of glyphs with palette indexes, or a tree of paints.
fn paint(value: &mut Value, fate: Fate<'_>) {
    match value {
        Value::Array(items) => items.retain_mut(|item| match item {
            Value::Array(layer) if layer.first().is_some_and(|first| first.as_str().is_some()) => {
                name(&mut layer[0], fate)
            }
            _ => {
                paint(item, fate);
                true
            }
        }),
        Value::Dict(fields) => {
            if let Some(glyph) = fields.get_mut("Glyph") {
                name(glyph, fate);
            }
            fields.values_mut().for_each(|field| paint(field, fate));
        }
        _ => {}
    }
}

pub(crate) fn rules(designspace: &mut Designspace, fate: Fate<'_>) {
    for rule in &mut designspace.rules {
        rule.substitutions =
            rule.substitutions.iter().filter_map(|(from, to)| fate(from).zip(fate(to))).collect();
    }
}

/// Muted glyphs, the glyphs of instances, and libs.
pub(crate) fn designspace(designspace: &mut Designspace, fate: Fate<'_>) {
    for source in &mut designspace.sources {
        source.muted_glyphs = source.muted_glyphs.iter().filter_map(|name| fate(name)).collect();
    }
    for instance in &mut designspace.instances {
        instance.glyphs = instance
            .glyphs
            .drain(..)
            .filter_map(|(name, glyph)| Some((fate(&name)?, glyph)))
            .collect();
        let masters = instance.glyphs.values_mut().flat_map(|glyph| &mut glyph.masters);
        for name in masters.filter_map(|master| master.glyph.as_mut()) {
            *name = fate(name).unwrap_or(name.clone());
        }
        lib(&mut instance.lib, fate);
    }
    designspace.variable_fonts.iter_mut().for_each(|font| lib(&mut font.lib, fate));
    lib(&mut designspace.lib, fate);
}
