//! Brings glyphs and layers of an earlier version into a family.

use std::sync::Arc;

use punchcut_model::keys::{KERN1_PREFIX, KERN2_PREFIX, MARK_COLOR};
use punchcut_model::{Diagnostic, Family, Font, Glyph, Layer, Map, Name, Result, Set, limits};
use punchcut_tools::glyph::decompose_where;
use punchcut_tools::glyph_set::{Renames, add_glyph, duplicate_glyphs, over_default};
use punchcut_tools::layers::ensure_layer;
use punchcut_tools::unicodes::character_map;

use crate::Version;
use crate::diff::glyph_changes;
use crate::matching::{self, LayerId, counterpart};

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

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ComponentIntegrationPlan {
    /// By the name of the base glyph.
    pub strategies: Map<Name, ComponentIntegrationStrategy>,
    pub fallback: ComponentIntegrationStrategy,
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
    pub base_layer: LayerId,
    pub restoration_glyph: Name,
    pub restoration_layer: LayerId,
    /// Its `font` is what is restored from.
    pub version: Arc<Version>,
}

fn has(family: &Family, glyph: &str) -> bool {
    family.fonts.values().flat_map(|font| &font.layers).any(|layer| layer.contains(glyph))
}

/// The first master's drawing of a glyph.
fn first_layer(family: &Family, glyph: &str) -> Option<LayerId> {
    let index = family.fonts.values().position(|font| font.default_layer().contains(glyph))?;
    Some(LayerId::at(family, index, family.fonts[index].default_layer()))
}

fn drawing<'a>(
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
fn free_name(family: &Family, name: &Name) -> Name {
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
            let (font, layer, old) =
                drawing(restorer.old, &self.restoration_layer, &self.restoration_glyph)?;
            let restored = restorer.drawing((font, layer, old), &self.base_glyph, plan.fallback)?;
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

struct Restorer<'a> {
    old: &'a Family,
    /// The family before anything was restored.
    now: &'a Family,
    result: Family,
    plan: &'a ComponentIntegrationPlan,
    /// The name that each restored base glyph was given.
    integrated: Map<Name, Name>,
    depth: usize,
}

impl Restorer<'_> {
    fn beside(&mut self, glyph: &Name, fallback: ComponentIntegrationStrategy) -> Result<Name> {
        let name = free_name(&self.result, glyph);
        self.integrated.insert(glyph.clone(), name.clone());
        self.glyph(glyph, &name, name == *glyph, fallback).map(|()| name)
    }

    /// Writes every layer of an old glyph under `name`. If it `stands_in` for the original, it
    /// keeps those of its code points and kerning groups that are free.
    fn glyph(
        &mut self,
        glyph: &Name,
        name: &Name,
        stands_in: bool,
        fallback: ComponentIntegrationStrategy,
    ) -> Result<()> {
        let spare = first_layer(self.old, glyph);
        for (was, is) in matching::masters(self.old, self.now) {
            let Some(index) = is.map(|master| master.index) else { continue };
            let mut layers = Vec::new();
            match (was, &spare) {
                (Some(was), _) => {
                    for layer in was.layers_with(glyph) {
                        layers.extend(layer.glyph(glyph)?.map(|old| (was.font(), layer, &**old)));
                    }
                }
                // A master that is newer than the version keeps its drawing, or else gets a copy.
                (None, Some(id)) if !self.result.fonts[index].default_layer().contains(name) => {
                    layers.push(drawing(self.old, id, glyph)?);
                }
                (None, _) => continue,
            }
            let mut kept = Set::default();
            for (old_font, layer, old) in layers {
                let mut new = self.drawing((old_font, layer, old), name, fallback)?;
                let font = Arc::make_mut(&mut self.result.fonts[index]);
                if !stands_in {
                    new.unicodes.clear();
                    new.extras
                        .iter_mut()
                        .for_each(|extras| extras.properties.production_name = None);
                }
                if layer.name != old_font.default_layer().name {
                    kept.insert(layer.name.clone());
                    ensure_layer(font, &layer.name).insert(new);
                    continue;
                }
                let current =
                    font.default_layer().glyphs.get(name).map(|glyph| glyph.get()).transpose()?;
                // The map is of the whole font, so it is made only for a code that is new here.
                if new
                    .unicodes
                    .iter()
                    .any(|code| current.is_none_or(|glyph| !glyph.unicodes.contains(code)))
                {
                    let taken = character_map(font.default_layer())?;
                    new.unicodes
                        .retain(|code| taken.get(code).is_none_or(|owners| owners.contains(name)));
                }
                kept.insert(font.default_layer().name.clone());
                if font.default_layer().contains(name) {
                    font.default_layer_mut().insert(new);
                } else {
                    add_glyph(font, new)?;
                    if stands_in && name == glyph {
                        rejoin_groups(font, old_font, name);
                    }
                }
            }
            let font = Arc::make_mut(&mut self.result.fonts[index]);
            for layer in font
                .layers
                .iter_mut()
                .filter(|layer| !kept.is_empty() && !kept.contains(&layer.name))
            {
                layer.remove(name);
            }
        }
        Ok(())
    }

    /// A copy of an old drawing for the glyph `name`, with its components as the plan says.
    fn drawing(
        &mut self,
        (font, layer, old): (&Font, &Layer, &Glyph),
        name: &Name,
        fallback: ComponentIntegrationStrategy,
    ) -> Result<Glyph> {
        use ComponentIntegrationStrategy::{IntegrateAsPaths, IntegrateComponentGlyph};
        let plan = self.plan;
        let strategy = |base: &Name| plan.strategies.get(base).copied().unwrap_or(fallback);
        let mut new = old.clone();
        if old.components.iter().any(|part| strategy(&part.base) == IntegrateAsPaths) {
            decompose_where(&mut new, &over_default(layer, font), |_, part| {
                strategy(&part.base) == IntegrateAsPaths
            })?;
        }
        self.depth += 1;
        if self.depth > limits::COMPONENT_DEPTH {
            return Err(Diagnostic::error("its components nest too deep")
                .glyph(name.clone())
                .into());
        }
        let corners = new
            .extras
            .iter_mut()
            .flat_map(|extras| &mut extras.attachments)
            .map(|corner| &mut corner.base);
        for base in new.components.iter_mut().map(|part| &mut part.base).chain(corners) {
            let integrates = strategy(base) == IntegrateComponentGlyph;
            let is_needed = !has(self.now, base) || (integrates && self.has_changed(base)?);
            if is_needed && has(self.old, base) {
                let known = self.integrated.get(base).cloned();
                let inner = if integrates { IntegrateComponentGlyph } else { fallback };
                *base = known.map_or_else(|| self.beside(base, inner), Ok)?;
            }
        }
        self.depth -= 1;
        new.name = name.clone();
        Ok(new)
    }

    /// Whether an old glyph, or any that it is built from, is now drawn otherwise.
    fn has_changed(&self, glyph: &Name) -> Result<bool> {
        let mut reached = Set::from_iter([glyph.clone()]);
        let mut next = 0;
        while let Some(name) = reached.get_index(next).cloned() {
            for layer in self.old.fonts.values().map(|font| font.default_layer()) {
                reached.extend(
                    layer
                        .glyph(&name)?
                        .iter()
                        .flat_map(|g| &g.components)
                        .map(|part| part.base.clone()),
                );
            }
            next += 1;
        }
        let changes = glyph_changes(self.old, self.now, &|name| reached.contains(name))?;
        Ok(changes.iter().flat_map(|change| &change.layers).any(|layer| layer.old.is_some()))
    }
}

/// Puts a glyph back into its kerning groups, on each side where it now has none.
fn rejoin_groups(font: &mut Font, old: &Font, name: &Name) {
    for side in [KERN1_PREFIX, KERN2_PREFIX] {
        let group_in = |font: &Font| {
            font.groups
                .iter()
                .find(|(group, members)| group.starts_with(side) && members.contains(name))
                .map(|(group, _)| group.clone())
        };
        if let (Some(group), None) = (group_in(old), group_in(font)) {
            font.groups.entry(group).or_default().push(name.clone());
        }
    }
}
