//! Copies glyphs of an earlier version into a family, with the bases that they need.

use std::sync::Arc;

use punchcut_model::{Diagnostic, Family, Glyph, Map, Name, Result, Set, limits};
use punchcut_tools::copy_export_flag;
use punchcut_tools::edit::decompose_bases;
use punchcut_tools::glyph_set::add_glyph;
use punchcut_tools::layers::ensure_layer;
use punchcut_tools::unicodes::character_map;

use crate::diff::glyph_changes;
use crate::restore::{drawing, first_layer, free_name, has};
use crate::{ComponentIntegrationPlan, ComponentIntegrationStrategy, matching, settings};

pub(crate) struct Restorer<'a> {
    pub old: &'a Family,
    /// The family before anything was restored.
    pub now: &'a Family,
    pub result: Family,
    pub plan: &'a ComponentIntegrationPlan,
    /// The name that each restored base glyph was given.
    pub integrated: Map<Name, Name>,
    pub depth: usize,
}

impl Restorer<'_> {
    pub fn beside(&mut self, glyph: &Name, fallback: ComponentIntegrationStrategy) -> Result<Name> {
        let name = free_name(&self.result, glyph);
        self.integrated.insert(glyph.clone(), name.clone());
        self.glyph(glyph, &name, name == *glyph, fallback).map(|()| name)
    }

    /// Writes every layer of an old glyph under `name`. If it `stands_in` for the original, it
    /// keeps its kerning groups, and those of its code points that are free.
    pub fn glyph(
        &mut self,
        glyph: &Name,
        name: &Name,
        stands_in: bool,
        fallback: ComponentIntegrationStrategy,
    ) -> Result<()> {
        let spare = first_layer(self.old, glyph);
        let source = self.with_paths(glyph, fallback)?;
        copy_export_flag(&mut self.result, name, (self.old, glyph));
        for (was, is) in matching::masters(&source, self.now) {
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
                    layers.push(drawing(&source, id, glyph)?);
                }
                (None, _) => continue,
            }
            let mut kept = Set::default();
            for (old_font, layer, old) in layers {
                let mut new = self.drawing(old, name, fallback, true)?;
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
                }
                if stands_in {
                    settings::restore(font, name, (old_font, glyph));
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

    /// The old version, in which the components of `glyph` that are to become paths have done so.
    pub fn with_paths(
        &self,
        glyph: &Name,
        fallback: ComponentIntegrationStrategy,
    ) -> Result<Family> {
        let is_chosen = |base: &Name| {
            self.plan.strategy(base, fallback) == ComponentIntegrationStrategy::IntegrateAsPaths
        };
        let mut old = self.old.clone();
        if is_chosen(&Name::default()) || self.plan.strategies.keys().any(is_chosen) {
            decompose_bases(&mut old, glyph, &is_chosen)?;
        }
        Ok(old)
    }

    /// A copy of an old drawing for the glyph `name`, with the bases of its components restored as
    /// the plan says. It brings the settings of its glyph if that `is_whole`.
    pub fn drawing(
        &mut self,
        old: &Glyph,
        name: &Name,
        fallback: ComponentIntegrationStrategy,
        is_whole: bool,
    ) -> Result<Glyph> {
        use ComponentIntegrationStrategy::IntegrateComponentGlyph;
        let mut new = old.clone();
        if punchcut_glyphs::storage_of(self.now).is_some() {
            punchcut_glyphs::carry_settings(self.old, &mut new, is_whole);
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
            let integrates = self.plan.strategy(base, fallback) == IntegrateComponentGlyph;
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
