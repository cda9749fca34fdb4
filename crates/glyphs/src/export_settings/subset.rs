//! Leaves glyphs out of a font.

use punchcut_fea::{Rules, mentioned};
use punchcut_model::keys::{
    CATEGORIES, COLOR_LAYERS, GLYPH_ORDER, MATH_VARIANTS, POSTSCRIPT_NAMES, SKIP_EXPORT,
};
use punchcut_model::{Font, Name, Result, Rule, Set, Value};

use super::glyph_lists::listed;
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
        add_parts(font, &mut kept)?;
        retain(font, &kept);
    }
    Ok(())
}

/// What `Keep Glyphs` and `Remove Glyphs` leave of a font. As when a compiled font is subset, a glyph
/// that a substitution or a component still leads to stays, without its code points.
pub struct Subset {
    wanted: Set<Name>,
    /// Those, and the glyphs that substitutions make of them.
    laid_out: Set<Name>,
    /// Those, and the glyphs that they are drawn with.
    kept: Set<Name>,
    /// The font's feature code before and after, since other masters mostly have the same.
    code: (String, String),
}

impl Subset {
    /// Nothing if every glyph stays.
    pub fn of(font: &Font, holder: ParameterHolder<'_>, rules: &[Rule]) -> Result<Option<Self>> {
        let [keep, remove] =
            ["Keep Glyphs", "Remove Glyphs"].map(|name| listed(font, holder, name));
        let hidden: Set<_> = font.lib.list(SKIP_EXPORT).iter().filter_map(Value::as_str).collect();
        let (mut wanted, mut leaves_any_out) = (Set::default(), false);
        for glyph in font.default_layer().load()? {
            let name = &glyph.name;
            let is_chosen = (keep.is_empty() || keep.contains(name)) && !remove.contains(name);
            let exports = glyph.lib.flag(keys::EXPORT) != Some(false);
            if hidden.contains(name.as_str()) {
                continue;
            } else if (is_chosen && exports) || name == ".notdef" {
                wanted.insert(name.clone());
            } else {
                leaves_any_out = true;
            }
        }
        if !leaves_any_out {
            return Ok(None);
        }
        let all: Set<Name> = font.default_layer().names().cloned().collect();
        let text = &font.features.text;
        let is_dropped = |name: &Name| !wanted.contains(name) && all.contains(name);
        let mentions = mentioned(text, &|name| all.contains(name));
        // Spelling out the classes of the rules is slow, and most glyphs that go are in none.
        let code =
            mentions.iter().any(|(name, _)| is_dropped(name)).then(|| Rules::read(text, &all));
        let (mut laid_out, mut known) = (wanted.clone(), 0);
        while laid_out.len() > known {
            known = laid_out.len();
            if let Some(code) = &code {
                code.add_substitutes(&mut laid_out);
            }
            for (from, to) in rules.iter().flat_map(|rule| &rule.substitutions) {
                if laid_out.contains(from) {
                    laid_out.insert(to.clone());
                }
            }
        }
        let mut kept = laid_out.clone();
        // Corners and caps are found by name.
        kept.extend(hidden.into_iter().filter(|name| name.starts_with('_')).map(Name::new));
        add_parts(font, &mut kept)?;
        let restricted = code.map_or_else(|| text.clone(), |code| code.restricted_to(&laid_out));
        Ok(Some(Self { wanted, laid_out, kept, code: (text.clone(), restricted) }))
    }

    pub fn lays_out(&self, glyph: &Name) -> bool {
        self.laid_out.contains(glyph)
    }

    pub fn apply(&self, font: &mut Font) -> Result<()> {
        let all: Set<Name> = font.default_layer().names().cloned().collect();
        let blended = font.features.blend.iter_mut().map(|(text, _)| text);
        for text in blended.chain([&mut font.features.text]) {
            *text = if *text == self.code.0 {
                self.code.1.clone()
            } else {
                Rules::read(text, &all).restricted_to(&self.laid_out)
            };
        }
        retain(font, &self.kept);
        for name in self.kept.iter().filter(|&name| !self.wanted.contains(name)) {
            let Some(glyph) = font.default_layer_mut().glyph_mut(name)? else { continue };
            glyph.unicodes.clear();
            if !self.lays_out(name)
                && let Some(Value::Dict(categories)) = font.lib.get_mut(CATEGORIES)
            {
                categories.shift_remove(name);
            }
        }
        Ok(())
    }
}

/// Adds the components, colour layers and mathematical variants of the glyphs in `kept`.
fn add_parts(font: &Font, kept: &mut Set<Name>) -> Result<()> {
    let mut next = 0;
    while let Some(name) = kept.get_index(next).cloned() {
        next += 1;
        let Some(glyph) = font.default_layer().glyph(&name)? else { continue };
        kept.extend(glyph.components.iter().map(|part| part.base.clone()));
        let paint = font.lib.get(COLOR_LAYERS).and_then(|paints| paints.get(&name));
        for value in paint.into_iter().chain(glyph.lib.get(MATH_VARIANTS)) {
            add_strings(value, kept);
        }
    }
    Ok(())
}

fn add_strings(value: &Value, names: &mut Set<Name>) {
    names.extend(value.as_str().map(Name::new));
    let entries = value.as_dict().into_iter().flat_map(|entries| entries.values());
    for part in value.items().iter().chain(entries) {
        add_strings(part, names);
    }
}

fn retain(font: &mut Font, kept: &Set<Name>) {
    let gone: Set<Name> =
        font.default_layer().names().filter(|&name| !kept.contains(name)).cloned().collect();
    for layer in &mut font.layers {
        layer.glyphs.retain(|name, _| !gone.contains(name));
    }
    let mut unkerned = gone.clone();
    font.groups.retain(|group, members| {
        let had_members = !members.is_empty();
        members.retain(|name| !gone.contains(name));
        !(had_members && members.is_empty() && unkerned.insert(group.clone()))
    });
    font.kerning
        .retain(|(first, second), _| !unkerned.contains(first) && !unkerned.contains(second));
    for key in [GLYPH_ORDER, SKIP_EXPORT, CATEGORIES, POSTSCRIPT_NAMES, COLOR_LAYERS] {
        match font.lib.get_mut(key) {
            Some(Value::Array(names)) => {
                names.retain(|name| name.as_str().is_none_or(|name| !gone.contains(name)))
            }
            Some(Value::Dict(entries)) => entries.retain(|name, _| !gone.contains(name)),
            _ => {}
        }
    }
}
