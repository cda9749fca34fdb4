//! Operations that change which glyphs there are, and what they count as.

use std::sync::Arc;

use punchcut_glyphdata::GlyphData;
use punchcut_glyphs::references::Follower;
use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Name, Result, Set, collect_all};

use super::catalog::Catalog;
use super::drawings::Scope;
use super::{Edited, decompose};
use crate::categories::{self, Category};
use crate::exporting;
use crate::feature_code::Reach;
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
            let follower = Follower { fate, is_glyph: &|name| self.has(self.family, name) };
            for instance in &mut family.designspace.instances {
                references::parameters(&mut instance.lib, follower);
            }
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
    if !scope.has_every_master && punchcut_glyphs::storage_of(family).is_some() {
        let fault = family.fault("in a Glyphs source, a glyph has one name in all masters");
        return Err(fault.help("rename it without choosing masters").into());
    }
    check_present(renames.keys(), |name| scope.has(family, name))?;
    check_free(renames.values(), |name| scope.has(family, name) && !renames.contains_key(name))?;
    warn_of_new_classes(family, renames, warnings)?;
    let reach =
        if scope.has_every_master { Reach::All(Some(scope.family)) } else { Reach::OwnCode };
    scope.each_font(family, |font| {
        glyph_set::rename_references_and_glyphs(font, renames, follow, reach, warnings)
    })?;
    scope.follow_in_designspace(family, follow, &|name| {
        Some(renames.get(name).cloned().unwrap_or_else(|| name.into()))
    });
    Ok(edited(renames.values()))
}

/// Glyphs tells marks and ligatures by their names, unless they have a category of their own.
fn warn_of_new_classes(family: &Family, renames: &Renames, warnings: &Diagnostics) -> Result<()> {
    let data = GlyphData::default();
    for (old, new) in renames {
        let Some(glyph) = family.fonts[0].default_layer().glyph(old)? else { continue };
        let Some(own) = glyph.extras.as_ref().map(|extras| &extras.properties) else { continue };
        let [was, is] = [old, new].map(|name| {
            let info = data.info(name, &glyph.unicodes);
            match (
                own.category.as_deref().or(info.category),
                own.sub_category.as_deref().or(info.sub_category),
            ) {
                (_, Some("Ligature")) => "a ligature",
                (Some("Mark"), Some("Nonspacing" | "Spacing Combining")) => "a mark",
                _ => "a base",
            }
        });
        if was != is {
            let message = format!("under its new name it is built as {is}, and no longer as {was}");
            let warning = Diagnostic::warning("category-changed", message).glyph(new.clone());
            warnings.push(warning.help("'punchcut edit SOURCE category' sets it by hand"));
        }
    }
    Ok(())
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
    copies.iter().for_each(|(old, new)| exporting::copy_in(&mut family.designspace.lib, old, new));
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
    if !scope.has_every_master {
        for target in &scope.targets {
            for name in names {
                if target.drawing(name)?.is_some() {
                    Arc::make_mut(&mut family.fonts[target.font_index]).layers[target.layer_index]
                        .remove(name);
                }
            }
        }
        return Ok(edited(names));
    }
    let mut reshaped = Vec::new();
    if follow.components {
        let others = Catalog::new(family).names().into_iter().filter(|name| !names.contains(*name));
        let (glyphs, goes) = (others.cloned().collect(), &|base: &Name| names.contains(base));
        let request = decompose::Request { glyphs, goes, only: None, is_removing: true };
        reshaped = request.run(family, warnings)?.reshaped;
        reshaped.retain(|name| !names.contains(name));
    }
    scope.each_font(family, |font| {
        glyph_set::remove_references_and_glyphs(font, Some(scope.family), names, follow, warnings)
    })?;
    scope.follow_in_designspace(family, follow, &|name| {
        (!names.contains(name)).then(|| name.into())
    });
    Ok(Edited { reshaped, ..edited(names) })
}
