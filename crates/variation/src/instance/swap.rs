//! Applies rules to a font by exchanging drawings, so that names and code points stay in place.

use std::collections::BTreeMap;

use punchcut_fea::{ReadFile, Rules};
use punchcut_model::{Diagnostic, Error, Font, Glyph, Kerning, Name, Result, Set, Value, keys};

/// The entries of a glyph's lib that describe its drawing, and not its name.
const OF_DRAWING: [&str; 6] = [
    keys::STEMS,
    keys::OBJECT_LIBS,
    "public.postscript.hints",
    "public.truetype.instructions",
    "public.truetype.overlap",
    "public.verticalOrigin",
];

/// Gives each key the drawing of its value. The drawing that it had goes to the name that was
/// vacated, and components, groups and kerning follow their drawings. An alternate that a feature
/// leads to is not vacated, since that feature shows it in the variable font too.
pub(super) fn swap(
    font: &mut Font,
    mut shown: BTreeMap<Name, Name>,
    read_include: ReadFile<'_>,
) -> Result<()> {
    let layer = font.default_layer();
    shown.retain(|name, _| layer.contains(name));
    let missing = shown.iter().filter(|(_, target)| !layer.contains(target));
    Error::check(missing.map(|(name, target)| {
        Diagnostic::error(format!("a rule replaces it with '{target}', which does not exist"))
            .glyph(name.clone())
    }))?;
    if shown.is_empty() {
        return Ok(());
    }
    for name in made_by_features(font, &shown, read_include)? {
        shown.entry(name.clone()).or_insert(name);
    }
    let (origins, spare) = complete(shown, |name| layer.contains(name));
    let mut holders = BTreeMap::<&Name, Vec<Name>>::new();
    origins
        .iter()
        .for_each(|(holder, origin)| holders.entry(origin).or_default().push(holder.clone()));
    move_drawings(font, &origins)?;
    follow_in_components(font, &holders)?;
    if let Some(Value::Dict(categories)) = font.lib.get_mut(keys::CATEGORIES) {
        let stated =
            |(name, origin): (&Name, _)| Some((name.clone(), categories.get(origin)?.clone()));
        let moved: Vec<_> = origins.iter().filter_map(stated).collect();
        categories.extend(moved);
    }

    let now = |name: &Name| holders.get(name).cloned().unwrap_or_else(|| vec![name.clone()]);
    for members in
        font.groups.values_mut().filter(|members| members.iter().any(|m| holders.contains_key(m)))
    {
        *members = members.iter().flat_map(now).collect();
    }
    let mut kerning = Kerning::with_capacity_and_hasher(font.kerning.len(), Default::default());
    for (pair, value) in std::mem::take(&mut font.kerning) {
        if holders.contains_key(&pair.0) || holders.contains_key(&pair.1) {
            for first in now(&pair.0) {
                kerning.extend(
                    now(&pair.1).into_iter().map(|second| ((first.clone(), second), value)),
                );
            }
        } else {
            kerning.insert(pair, value);
        }
    }
    font.kerning = kerning;
    if let Some(Value::Array(skipped)) = font.lib.get_mut(keys::SKIP_EXPORT) {
        skipped.extend(spare.iter().map(|name| name.as_str().into()));
    }
    Ok(())
}

/// The alternates among the values of `shown` that substitutions make of other glyphs.
fn made_by_features(
    font: &Font,
    shown: &BTreeMap<Name, Name>,
    read_include: ReadFile<'_>,
) -> Result<Vec<Name>> {
    let code = punchcut_fea::flatten(&font.features, read_include)?;
    let mut alternates: Set<Name> = shown.values().cloned().collect();
    alternates.retain(|name| code.contains(name.as_str()));
    if alternates.is_empty() {
        return Ok(Vec::new());
    }
    let all: Set<Name> = font.default_layer().names().cloned().collect();
    let mut reached: Set<Name> = all.difference(&alternates).cloned().collect();
    Rules::read(&code, &all).add_substitutes(&mut reached);
    Ok(alternates.intersection(&reached).cloned().collect())
}

/// For each name that changes, the name whose drawing it takes. Where several glyphs share a
/// replacement, too few names are vacated, and spare ones are made for the drawings left over.
fn complete(
    mut origins: BTreeMap<Name, Name>,
    exists: impl Fn(&str) -> bool,
) -> (BTreeMap<Name, Name>, Vec<Name>) {
    let targets: std::collections::BTreeSet<_> = origins.values().cloned().collect();
    let displaced: Vec<_> =
        origins.keys().filter(|name| !targets.contains(*name)).cloned().collect();
    let mut spare = Vec::new();
    let mut moves = BTreeMap::new();
    for name in displaced {
        let mut chain =
            std::iter::successors(Some(&name), |name| origins.get(*name)).take(origins.len() + 1);
        let vacated =
            chain.find(|name| !origins.contains_key(*name) && !moves.contains_key(*name)).cloned();
        let holder = vacated.unwrap_or_else(|| {
            let mut holder = format!("{name}.replaced");
            while exists(&holder) {
                holder.push('_');
            }
            spare.push(Name::from(&holder));
            holder.into()
        });
        moves.insert(holder, name);
    }
    origins.extend(moves);
    (origins, spare)
}

fn move_drawings(font: &mut Font, origins: &BTreeMap<Name, Name>) -> Result<()> {
    let before = font.default_layer().clone();
    for (name, origin) in origins {
        let Some(drawing) = before.glyph(origin)? else { continue };
        let mut glyph = Glyph::clone(drawing);
        let own = before.glyph(name)?;
        glyph.name = name.clone();
        glyph.unicodes = own.map(|own| own.unicodes.clone()).unwrap_or_default();
        glyph.lib = own.map(|own| own.lib.clone()).unwrap_or_default();
        for key in OF_DRAWING {
            glyph.lib.shift_remove(key);
            glyph.lib.extend(drawing.lib.get(key).map(|value| (key.into(), value.clone())));
        }
        font.default_layer_mut().insert(glyph);
    }
    Ok(())
}

fn follow_in_components(font: &mut Font, holders: &BTreeMap<&Name, Vec<Name>>) -> Result<()> {
    for slot in font.default_layer_mut().glyphs.values_mut() {
        if slot.get()?.components.iter().any(|component| holders.contains_key(&component.base)) {
            for component in &mut slot.get_mut()?.components {
                if let Some(names) = holders.get(&component.base) {
                    component.base = names[0].clone();
                }
            }
        }
    }
    Ok(())
}
