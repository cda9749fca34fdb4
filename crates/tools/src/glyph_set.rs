//! Adding, duplicating, renaming and removing the glyphs of a font.

use punchcut_model::{
    Diagnostic, Diagnostics, Error, Family, Font, Glyph, Layer, Map, Name, Result, Set, Value,
    collect_all, keys,
};

use crate::feature_code::{self, Reach};
use crate::references::{self, Fate};
use crate::{exporting, glyph};

/// New names by old name. They apply at once, so two glyphs can swap names.
pub type Renames = Map<Name, Name>;

/// Which references follow a glyph that is renamed or removed. By default all do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Follow {
    /// Components of a removed glyph become contours.
    pub components: bool,
    /// The members of groups.
    pub groups: bool,
    /// Kerning pairs.
    pub kerning: bool,
    /// The glyph order.
    pub glyph_order: bool,
    /// Production names, categories, skipped glyphs, variation sequences, colour layers,
    /// filters and the parameters of instances.
    pub lib: bool,
    /// The rules of a designspace.
    pub rules: bool,
    /// Feature code, and the files that it includes. Code that names a removed glyph is only warned of.
    pub features: bool,
}

impl Default for Follow {
    fn default() -> Self {
        Self {
            components: true,
            groups: true,
            kerning: true,
            glyph_order: true,
            lib: true,
            rules: true,
            features: true,
        }
    }
}

impl Follow {
    fn tables(self, font: &mut Font, fate: Fate<'_>) {
        if self.groups {
            references::groups(font, fate);
        }
        if self.kerning {
            references::kerning(font, fate);
        }
        if self.glyph_order {
            references::list(font.lib.get_mut(keys::GLYPH_ORDER), fate);
        }
        if self.lib {
            references::lib(&mut font.lib, fate);
        }
    }
}

pub(crate) fn has_glyph(font: &Font, name: &str) -> bool {
    font.layers.iter().any(|layer| layer.contains(name))
}

pub(crate) fn check_present<'a>(
    names: impl IntoIterator<Item = &'a Name>,
    exists: impl Fn(&str) -> bool,
) -> Result<()> {
    let missing = names.into_iter().filter(|name| !exists(name));
    Error::check(missing.map(|name| Diagnostic::error(format!("there is no glyph '{name}'"))))
}

pub(crate) fn check_free<'a>(
    names: impl IntoIterator<Item = &'a Name>,
    is_taken: impl Fn(&str) -> bool,
) -> Result<()> {
    let mut seen = Set::default();
    Error::check(names.into_iter().filter_map(|name| {
        match name.as_str() {
            _ if name.is_empty() || name.contains(char::is_control) => {
                Some(Diagnostic::error(format!("{name:?} is not a glyph name")))
            }
            _ if is_taken(name) || !seen.insert(name) => Some(
                Diagnostic::error(format!("there is a glyph '{name}' already"))
                    .help("choose another name"),
            ),
            _ => None,
        }
    }))
}

/// Adds a glyph to the default layer, and to the end of the glyph order if the font has one.
pub fn add_glyph(font: &mut Font, glyph: Glyph) -> Result<()> {
    check_free([&glyph.name], |name| font.default_layer().contains(name))?;
    let entry = Value::from(glyph.name.as_str());
    if let Some(Value::Array(order)) = font.lib.get_mut(keys::GLYPH_ORDER) {
        order.extend((!order.contains(&entry)).then_some(entry));
    }
    font.default_layer_mut().insert(glyph);
    Ok(())
}

/// Copies glyphs to new names in every layer. A copy has no code points, has the category and
/// export flag of its original, and follows it in the glyph order.
pub fn duplicate_glyphs(font: &mut Font, copies: &Renames) -> Result<()> {
    check_present(copies.keys(), |name| has_glyph(font, name))?;
    check_free(copies.values(), |name| has_glyph(font, name))?;
    let mut layers = font.layers.clone();
    for (layer, (old, new)) in
        (0..layers.len()).flat_map(|layer| copies.iter().map(move |pair| (layer, pair)))
    {
        let Some(mut slot) = layers[layer].glyphs.get(old).cloned() else { continue };
        let copy = slot.get_mut()?;
        (copy.name, copy.unicodes) = (new.clone(), Vec::new());
        if let Some(extras) = &mut copy.extras {
            extras.properties.production_name = None;
        }
        layers[layer].glyphs.insert(new.clone(), slot);
    }
    font.layers = layers;
    if let Some(Value::Array(order)) = font.lib.get_mut(keys::GLYPH_ORDER) {
        let listed: Set<Name> = order.iter().filter_map(Value::as_str).map(Name::new).collect();
        let copy_of = |entry: &Value| {
            copies
                .get(entry.as_str()?)
                .filter(|new| !listed.contains(*new))
                .map(|new| new.as_str().into())
        };
        *order = order
            .iter()
            .flat_map(|entry| [Some(entry.clone()), copy_of(entry)])
            .flatten()
            .collect();
    }
    copies.iter().for_each(|(old, new)| exporting::copy_in(&mut font.lib, old, new));
    if let Some(Value::Dict(categories)) = font.lib.get_mut(keys::CATEGORIES) {
        for (old, new) in copies {
            categories.extend(categories.get(old).cloned().map(|category| (new.clone(), category)));
        }
    }
    Ok(())
}

/// Renames glyphs in one layer, and in its components if `components` says so.
pub fn rename_in_layer(layer: &mut Layer, renames: &Renames, components: bool) -> Result<()> {
    let is_taken = |name: &str| layer.contains(name) && !renames.contains_key(name);
    check_free(
        renames.iter().filter(|(old, _)| layer.contains(old)).map(|(_, new)| new),
        is_taken,
    )?;
    if components {
        layer.load()?;
    }
    let mut glyphs = Map::default();
    for (mut name, mut slot) in layer.glyphs.clone() {
        if let Some(new) = renames.get(&name) {
            name.clone_from(new);
            slot.get_mut()?.name.clone_from(new);
        }
        if components && bases(slot.get()?).any(|base| renames.contains_key(base)) {
            let glyph = slot.get_mut()?;
            let attached = glyph
                .extras
                .iter_mut()
                .flat_map(|extras| &mut extras.attachments)
                .map(|a| &mut a.base);
            for base in
                glyph.components.iter_mut().map(|component| &mut component.base).chain(attached)
            {
                *base = renames.get(base).unwrap_or(base).clone();
            }
        }
        if components {
            references::math_variants(&mut slot, &|old| {
                Some(renames.get(old).cloned().unwrap_or_else(|| old.into()))
            })?;
        }
        glyphs.insert(name, slot);
    }
    layer.glyphs = glyphs;
    Ok(())
}

pub(crate) fn bases(glyph: &Glyph) -> impl Iterator<Item = &Name> {
    let attached = glyph
        .extras
        .iter()
        .flat_map(|extras| &extras.attachments)
        .map(|attachment| &attachment.base);
    glyph.components.iter().map(|component| &component.base).chain(attached)
}

/// Renames glyphs in every layer. If that fails, the font is unchanged.
pub fn rename_glyphs(
    font: &mut Font,
    renames: &Renames,
    follow: Follow,
    warnings: &Diagnostics,
) -> Result<()> {
    check_present(renames.keys(), |name| has_glyph(font, name))?;
    check_free(renames.values(), |name| has_glyph(font, name) && !renames.contains_key(name))?;
    rename_references_and_glyphs(font, renames, follow, Reach::All(None), warnings)
}

/// The same for a master, which may refer to glyphs that only other masters have.
pub(crate) fn rename_references_and_glyphs(
    font: &mut Font,
    renames: &Renames,
    follow: Follow,
    reach: Reach<'_>,
    warnings: &Diagnostics,
) -> Result<()> {
    let mut layers = font.layers.clone();
    collect_all(layers.iter_mut().map(|layer| rename_in_layer(layer, renames, follow.components)))?;
    if follow.features {
        font.features = feature_code::after_renaming(font, renames, reach, warnings)?;
    }
    font.layers = layers;
    follow.tables(font, &|name| Some(renames.get(name).cloned().unwrap_or_else(|| name.into())));
    Ok(())
}

/// Removes glyphs from every layer. If that fails, the font is unchanged.
pub fn remove_glyphs(
    font: &mut Font,
    names: &Set<Name>,
    follow: Follow,
    warnings: &Diagnostics,
) -> Result<()> {
    check_present(names, |name| has_glyph(font, name))?;
    remove_references_and_glyphs(font, None, names, follow, warnings)
}

pub(crate) fn remove_references_and_glyphs(
    font: &mut Font,
    family: Option<&Family>,
    names: &Set<Name>,
    follow: Follow,
    warnings: &Diagnostics,
) -> Result<()> {
    let mut layers = font.layers.clone();
    for (layer, before) in layers.iter_mut().zip(&font.layers) {
        layer.glyphs.retain(|name, _| !names.contains(name));
        if !follow.components {
            continue;
        }
        let glyphs = layer.load()?.into_iter();
        let users: Vec<_> =
            glyphs.filter(|glyph| bases(glyph).any(|base| names.contains(base))).cloned().collect();
        let bases = if users.is_empty() { continue } else { over_default(before, font) };
        for user in users {
            let mut user = Glyph::clone(&user);
            glyph::decompose_where(&mut user, &bases, |_, component| {
                names.contains(&component.base)
            })?;
            if let Some(extras) = &mut user.extras {
                extras.attachments.retain(|attachment| !names.contains(&attachment.base));
            }
            layer.insert(user);
        }
    }
    if follow.features {
        feature_code::warn_of_removed(font, family, names, warnings);
    }
    font.layers = layers;
    follow.tables(font, &|name| (!names.contains(name)).then(|| name.into()));
    Ok(())
}

/// `layer`, with the default layer's drawing of each glyph that it lacks.
pub fn over_default(layer: &Layer, font: &Font) -> Layer {
    let mut merged = font.default_layer().clone();
    merged.glyphs.extend(layer.glyphs.clone());
    merged
}
