//! Operations that change which glyphs there are, and what they count as.

use std::sync::Arc;

use punchcut_model::{Diagnostics, Family, Font, Glyph, Name, Result, Set, collect_all};

use super::Edited;
use super::drawings::Scope;
use crate::categories::{self, Category};
use crate::glyph;
use crate::glyph_set::{self, Follow, Renames, check_free, check_present, has_glyph};
use crate::references::{self, Fate};

impl Scope<'_> {
    fn font_indexes(&self) -> Set<usize> {
        self.targets.iter().map(|target| target.font_index).collect()
    }

    fn has(&self, family: &Family, name: &str) -> bool {
        self.targets.iter().any(|target| has_glyph(&family.fonts[target.font_index], name))
    }

    fn each_font(
        &self,
        family: &mut Family,
        change: impl Fn(&mut Font) -> Result<()>,
    ) -> Result<()> {
        let indexes = self.font_indexes().into_iter();
        collect_all(indexes.map(|index| change(Arc::make_mut(&mut family.fonts[index])))).map(drop)
    }

    /// The designspace speaks for all masters, so it only follows a change to all.
    fn follow_in_designspace(&self, family: &mut Family, follow: Follow, fate: Fate<'_>) {
        if self.has_every_master && follow.rules {
            references::rules(&mut family.designspace, fate);
        }
        if self.has_every_master && follow.lib {
            references::designspace(&mut family.designspace, fate);
        }
    }
}

fn edited<'a>(names: impl IntoIterator<Item = &'a Name>) -> Edited {
    Edited { glyphs: names.into_iter().cloned().collect(), ..Edited::default() }
}

pub(super) fn rename(
    family: &mut Family,
    scope: &Scope<'_>,
    renames: &Renames,
    follow: Follow,
    warnings: &Diagnostics,
) -> Result<Edited> {
    check_present(renames.keys(), |name| scope.has(family, name))?;
    check_free(renames.values(), |name| scope.has(family, name) && !renames.contains_key(name))?;
    scope.each_font(family, |font| {
        glyph_set::rename_references_and_glyphs(font, renames, follow, warnings)
    })?;
    scope.follow_in_designspace(family, follow, &|name| {
        Some(renames.get(name).cloned().unwrap_or_else(|| name.into()))
    });
    Ok(edited(renames.values()))
}

pub(super) fn duplicate(
    family: &mut Family,
    scope: &Scope<'_>,
    copies: &Renames,
) -> Result<Edited> {
    check_present(copies.keys(), |name| scope.has(family, name))?;
    check_free(copies.values(), |name| scope.has(family, name))?;
    scope.each_font(family, |font| {
        let mut present = copies.clone();
        present.retain(|old, _| has_glyph(font, old));
        glyph_set::duplicate_glyphs(font, &present)
    })?;
    Ok(edited(copies.values()))
}

pub(super) fn set_category(
    family: &mut Family,
    scope: &Scope<'_>,
    wanted: Category,
) -> Result<Edited> {
    let mut changed = Set::default();
    for (index, name) in
        scope.font_indexes().into_iter().flat_map(|i| scope.glyphs.iter().map(move |n| (i, n)))
    {
        let font = &mut family.fonts[index];
        if font.default_layer().contains(name) && categories::category(font, name)? != wanted {
            categories::set_category(Arc::make_mut(font), name, wanted)?;
            changed.insert(name);
        }
    }
    Ok(edited(changed))
}

/// From only some masters, just the drawings go: the glyphs live on in the others.
pub(super) fn remove(
    family: &mut Family,
    scope: &Scope<'_>,
    follow: Follow,
    warnings: &Diagnostics,
) -> Result<Edited> {
    let names = &scope.glyphs;
    for target in &scope.targets {
        let layer =
            &mut Arc::make_mut(&mut family.fonts[target.font_index]).layers[target.layer_index];
        if !scope.has_every_master {
            layer.glyphs.retain(|name, _| !names.contains(name));
        } else if follow.components {
            // A font alone cannot know what a sparse master's components draw.
            let uses = |glyph: &Glyph| {
                !names.contains(&glyph.name)
                    && glyph.components.iter().any(|part| names.contains(&part.base))
            };
            let users: Vec<_> = layer
                .load()?
                .into_iter()
                .filter(|glyph| uses(glyph))
                .map(|glyph| Glyph::clone(glyph))
                .collect();
            let bases = if users.is_empty() { continue } else { scope.bases(target)? };
            for mut user in users {
                glyph::decompose_where(&mut user, &bases, |_, part| names.contains(&part.base))?;
                layer.insert(user);
            }
        }
    }
    if scope.has_every_master {
        scope.each_font(family, |font| {
            glyph_set::remove_references_and_glyphs(font, names, follow, warnings)
        })?;
        scope.follow_in_designspace(family, follow, &|name| {
            (!names.contains(name)).then(|| name.into())
        });
    }
    Ok(edited(names))
}
