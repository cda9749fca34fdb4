//! Brings glyphs and layers of an earlier version into a family.

use std::sync::Arc;

use punchcut_model::keys::MARK_COLOR;
use punchcut_model::{Diagnostic, Family, Font, Glyph, Layer, Map, Name, Result};
use punchcut_tools::copy_export_flag;
use punchcut_tools::glyph_set::{Renames, duplicate_glyphs};
use punchcut_tools::layers::ensure_layer;
use punchcut_tools::unicodes::character_map;

use crate::Version;
use crate::matching::{self, LayerId, counterpart};
use crate::restorer::Restorer;

/// What becomes of a component when its glyph is restored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComponentIntegrationStrategy {
    /// It draws its base glyph as that is now. A base that is gone is restored.
    #[default]
    UseBaseComponentGlyph,
    /// Its base glyph is restored too, under another name if that has changed since.
    IntegrateComponentGlyph,
    /// It becomes the contours that it drew.
    IntegrateAsPaths,
}

/// What becomes of each component of a restored glyph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ComponentIntegrationPlan {
    /// By the name of the base glyph.
    pub strategies: Map<Name, ComponentIntegrationStrategy>,
    /// For all other base glyphs.
    pub fallback: ComponentIntegrationStrategy,
}

impl ComponentIntegrationPlan {
    pub(crate) fn strategy(
        &self,
        base: &Name,
        fallback: ComponentIntegrationStrategy,
    ) -> ComponentIntegrationStrategy {
        self.strategies.get(base).copied().unwrap_or(fallback)
    }
}

impl From<ComponentIntegrationStrategy> for ComponentIntegrationPlan {
    fn from(fallback: ComponentIntegrationStrategy) -> Self {
        Self { fallback, ..Self::default() }
    }
}

/// A glyph and layer of a family, with their closest match in an earlier version.
///
/// Where restoring fails, the family is unchanged.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RestorationInfo {
    /// The family lacks this glyph if it was deleted.
    pub base_glyph: Name,
    /// The layer of the family.
    pub base_layer: LayerId,
    /// The glyph in the earlier version.
    pub restoration_glyph: Name,
    /// The layer in the earlier version.
    pub restoration_layer: LayerId,
    /// Its `font` is what is restored from.
    pub version: Arc<Version>,
}

pub(crate) fn has(family: &Family, glyph: &str) -> bool {
    family.fonts.values().flat_map(|font| &font.layers).any(|layer| layer.contains(glyph))
}

/// The first master's drawing of a glyph.
pub(crate) fn first_layer(family: &Family, glyph: &str) -> Option<LayerId> {
    let index = family.fonts.values().position(|font| font.default_layer().contains(glyph))?;
    Some(LayerId::at(family, index, family.fonts[index].default_layer()))
}

pub(crate) fn drawing<'a>(
    family: &'a Family,
    id: &LayerId,
    glyph: &str,
) -> Result<(&'a Font, &'a Layer, &'a Glyph)> {
    let missing =
        || Diagnostic::error(format!("the layer '{}' does not have it", id.layer)).glyph(glyph);
    let font = family.fonts.get(&id.font).ok_or_else(missing)?;
    let layer = font.layer(&id.layer).ok_or_else(missing)?;
    Ok((font, layer, layer.glyph(glyph)?.ok_or_else(missing)?))
}

/// `name` if it is free, and otherwise the first free one of `name.001`, `name.002` and so on.
pub(crate) fn free_name(family: &Family, name: &Name) -> Name {
    let numbered = (1..).map(|number| Name::from(format!("{name}.{number:03}")));
    std::iter::once(name.clone())
        .chain(numbered)
        .find(|name| !has(family, name))
        .unwrap_or_default()
}

impl RestorationInfo {
    /// Matches a glyph by name, or else by code point, and a layer by ID, or else by name or
    /// location. Without a `layer`, it takes the first master that both versions have.
    pub fn new(
        family: &Family,
        version: Arc<Version>,
        glyph: &str,
        layer: Option<&LayerId>,
    ) -> Result<Option<Self>> {
        let old = &version.font;
        let mut found = has(old, glyph).then(|| Name::new(glyph));
        if let (None, Some(id), Some(font)) =
            (&found, first_layer(family, glyph), old.fonts.values().next())
        {
            let characters = character_map(font.default_layer())?;
            let mut codes = drawing(family, &id, glyph)?.2.unicodes.iter();
            found = codes.find_map(|code| characters.get(code)?.first().cloned());
        }
        let Some(restoration_glyph) = found else { return Ok(None) };
        let layers = match layer {
            Some(id) => counterpart((family, glyph), id, (old, &restoration_glyph))
                .map(|old| (id.clone(), old)),
            None => matching::masters(old, family).into_iter().find_map(|(was, is)| {
                let (was, is) = was
                    .zip(is)
                    .filter(|(was, _)| was.font().default_layer().contains(&restoration_glyph))?;
                Some(
                    [is, was]
                        .map(|m| LayerId::at(m.family, m.index, m.font().default_layer()))
                        .into(),
                )
            }),
        };
        Ok(layers.map(|(base_layer, restoration_layer)| Self {
            base_glyph: glyph.into(),
            base_layer,
            restoration_glyph,
            restoration_layer,
            version: version.clone(),
        }))
    }

    fn change<T>(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
        work: impl FnOnce(&mut Restorer<'_>) -> Result<T>,
    ) -> Result<T> {
        let (old, now) = (&self.version.font, &*family);
        let mut restorer =
            Restorer { old, now, result: now.clone(), plan, integrated: Map::default(), depth: 0 };
        let made = work(&mut restorer)?;
        *family = restorer.result;
        Ok(made)
    }

    /// Puts the earlier glyph in the place of the base glyph, which is kept as `NAME.001` without
    /// its code points. Returns the name of the restored glyph.
    pub fn restore_glyph_as_replacement(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
    ) -> Result<Name> {
        self.change(family, plan, |restorer| {
            let (base, result) = (&self.base_glyph, &mut restorer.result);
            let mut name = self.restoration_glyph.clone();
            if name != *base {
                name = free_name(result, &name);
                for slot in result
                    .fonts
                    .values_mut()
                    .filter_map(|font| Arc::make_mut(font).default_layer_mut().glyphs.get_mut(base))
                {
                    slot.get_mut()?.unicodes.clear();
                }
            } else if has(result, base) {
                let copy = Renames::from_iter([(base.clone(), free_name(result, base))]);
                for font in result
                    .fonts
                    .values_mut()
                    .filter(|font| font.layers.iter().any(|l| l.contains(base)))
                {
                    duplicate_glyphs(Arc::make_mut(font), &copy)?;
                }
                copy_export_flag(result, &copy[0], (restorer.now, base));
            }
            restorer.glyph(&self.restoration_glyph, &name, true, plan.fallback).map(|()| name)
        })
    }

    /// Adds the earlier glyph beside the base glyph, under a free name. Returns that name.
    pub fn restore_glyph_as_alternative(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
    ) -> Result<Name> {
        self.change(family, plan, |restorer| {
            restorer.beside(&self.restoration_glyph, plan.fallback)
        })
    }

    /// Puts the earlier layer in the place of the base layer, which becomes a backup layer.
    pub fn restore_layer_as_replacement(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
    ) -> Result<LayerId> {
        self.restore_layer(family, plan, |font, base, mut restored| {
            add_backup(font, "Backup", as_extra(base.clone()));
            (restored.unicodes, restored.note) = (base.unicodes.clone(), base.note.clone());
            if let (Some(now), Some(old)) = (&base.extras, &mut restored.extras) {
                (old.properties, old.role) = (now.properties.clone(), now.role.clone());
                (old.stored_name, old.stored_layer) =
                    (now.stored_name.clone(), now.stored_layer.clone());
                restored.lib.shift_remove(MARK_COLOR);
                restored.lib.extend(
                    base.lib.get(MARK_COLOR).map(|label| (MARK_COLOR.into(), label.clone())),
                );
            }
            ensure_layer(font, &self.base_layer.layer).insert(restored);
            self.base_layer.layer.clone()
        })
    }

    /// Adds the earlier layer as a backup layer, named after its commit.
    pub fn restore_layer_as_backup_layer(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
    ) -> Result<LayerId> {
        let name = format!("Version {}", self.version.record.commit.short_id());
        self.restore_layer(family, plan, |font, _, restored| {
            add_backup(font, &name, as_extra(restored))
        })
    }

    /// Makes the earlier layer the background of the base layer, in place of what was there.
    pub fn restore_layer_as_background(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
    ) -> Result<LayerId> {
        self.restore_layer(family, plan, |font, _, restored| {
            let own =
                Some(&self.base_layer.layer).filter(|name| **name != font.default_layer().name);
            let name = punchcut_glyphs::background_name(own);
            ensure_layer(font, &name).insert(as_extra(restored));
            name
        })
    }

    /// `put` is given the base font and drawing and the restored drawing, and says where that went.
    fn restore_layer(
        &self,
        family: &mut Family,
        plan: &ComponentIntegrationPlan,
        put: impl FnOnce(&mut Font, &Glyph, Glyph) -> Name,
    ) -> Result<LayerId> {
        self.change(family, plan, |restorer| {
            let (.., base) = drawing(restorer.now, &self.base_layer, &self.base_glyph)?;
            let source = restorer.with_paths(&self.restoration_glyph, plan.fallback)?;
            let (.., old) = drawing(&source, &self.restoration_layer, &self.restoration_glyph)?;
            let restored = restorer.drawing(old, &self.base_glyph, plan.fallback, false)?;
            let font = self.base_layer.font.clone();
            Ok(LayerId {
                layer: put(Arc::make_mut(&mut restorer.result.fonts[&font]), base, restored),
                font,
            })
        })
    }
}

/// A drawing that takes no part in a build.
fn as_extra(mut glyph: Glyph) -> Glyph {
    glyph.unicodes.clear();
    if let Some(extras) = &mut glyph.extras {
        (extras.role, extras.stored_layer, extras.stored_name) = Default::default();
        glyph.note = None;
        glyph.lib.shift_remove(punchcut_glyphs::RESTORED);
        glyph.lib.shift_remove(MARK_COLOR);
    }
    glyph
}

fn add_backup(font: &mut Font, stem: &str, glyph: Glyph) -> Name {
    let mut names =
        std::iter::once(stem.to_owned()).chain((2..).map(|number| format!("{stem} {number}")));
    let name = names
        .find(|name| font.layer(name).is_none_or(|layer| !layer.contains(&glyph.name)))
        .unwrap_or_default();
    ensure_layer(font, &name).insert(glyph);
    name.into()
}
