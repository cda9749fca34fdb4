//! Builds as much of a faulty family as can be built, by leaving out what is at fault.

use std::sync::Arc;

use punchcut_model::keys::{COLOR_LAYERS, COLOR_PALETTES};
use punchcut_model::{Diagnostic, Diagnostics, Error, Family, Font, Glyph, Result, Value};
use punchcut_release::sources::Surroundings;

use super::{draft, with_source_names};
use crate::{BuiltFont, resolve};

pub(super) struct Salvaged {
    /// What the fonts were built from.
    pub family: Family,
    pub fonts: Vec<BuiltFont>,
    pub warnings: Vec<Diagnostic>,
    /// The errors that something was left out for.
    pub errors: Vec<Diagnostic>,
}

/// Ways to get past errors, from the one that loses least.
const REMEDIES: [fn(&mut Family, &Error); 7] = [
    drop_missing_masters,
    copy_default_colours,
    blank_glyphs,
    drop_feature_code,
    drop_kerning,
    drop_colours,
    keep_one_master,
];

/// One error may hide another, but not without end.
const MOST_ROUNDS: usize = 12;

pub(super) fn build(family: &Family, surroundings: &Surroundings) -> Result<Salvaged> {
    let mut current = family.clone();
    let mut outcome = attempt(&mut current, surroundings);
    let mut errors = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let Err(error) = &outcome else { break };
        let Some((remedied, next)) = remedy(&current, error, surroundings) else { break };
        let remaining = next.as_ref().err().map_or(&[][..], Error::diagnostics);
        errors.extend(error.diagnostics().iter().filter(|e| !remaining.contains(e)).cloned());
        (current, outcome) = (remedied, next);
    }
    match outcome {
        Ok((fonts, warnings)) => Ok(Salvaged { family: current, fonts, warnings, errors }),
        // Later errors may come from the remedies, so those of the family itself are given.
        Err(error) => Err(Error::check(errors).err().unwrap_or(error)),
    }
}

type Outcome = Result<(Vec<BuiltFont>, Vec<Diagnostic>)>;

/// Builds a family, and leaves it resolved if it gets that far.
fn attempt(family: &mut Family, surroundings: &Surroundings) -> Outcome {
    let warnings = Diagnostics::new();
    *family = with_source_names(resolve(family, &warnings)?.into_owned());
    let fonts = draft(family, true, surroundings, &warnings)?;
    Ok((fonts, warnings.take()))
}

/// The family after the first remedy that does away with any of the errors, and how it builds.
fn remedy(
    family: &Family,
    error: &Error,
    surroundings: &Surroundings,
) -> Option<(Family, Outcome)> {
    for remedy in REMEDIES {
        let mut remedied = family.clone();
        remedy(&mut remedied, error);
        let outcome = attempt(&mut remedied, surroundings);
        let remaining = outcome.as_ref().err().map_or(&[][..], Error::diagnostics);
        if error.diagnostics().iter().any(|fault| !remaining.contains(fault)) {
            return Some((remedied, outcome));
        }
    }
    None
}

fn fonts(family: &mut Family) -> impl Iterator<Item = &mut Font> {
    family.fonts.values_mut().map(Arc::make_mut)
}

fn main_font(family: &Family) -> Option<&Arc<Font>> {
    let default = family.default_source().and_then(|source| family.font(source));
    default.ok().or(family.fonts.values().next())
}

fn named_glyphs(error: &Error) -> impl Iterator<Item = &punchcut_model::Name> {
    error.diagnostics().iter().filter_map(|fault| fault.place.glyph.as_ref())
}

fn drop_missing_masters(family: &mut Family, _: &Error) {
    let mut sources = family.designspace.sources.clone();
    sources.retain(|source| family.layer(source).is_ok());
    family.designspace.sources = sources;
}

/// Paints the glyphs at fault in every master as the default master does.
fn copy_default_colours(family: &mut Family, error: &Error) {
    let default = main_font(family).and_then(|font| font.lib.get(COLOR_LAYERS)).cloned();
    for font in fonts(family) {
        let Some(Value::Dict(layers)) = font.lib.get_mut(COLOR_LAYERS) else { continue };
        for name in named_glyphs(error) {
            if let Some(paint) = default.as_ref().and_then(|all| all.get(name)) {
                layers.insert(name.clone(), paint.clone());
            }
        }
    }
}

/// Empties the glyphs at fault. They stay, since feature code and components may name them.
fn blank_glyphs(family: &mut Family, error: &Error) {
    for font in fonts(family) {
        for name in named_glyphs(error) {
            let mut blank = Glyph::new(name.clone());
            if let Ok(Some(glyph)) = font.default_layer().glyph(name) {
                (blank.width, blank.unicodes) = (glyph.width.max(0.0), glyph.unicodes.clone());
            }
            for layer in font.layers.iter_mut().filter(|layer| layer.contains(name)) {
                layer.insert(blank.clone());
            }
            if let Some(Value::Dict(layers)) = font.lib.get_mut(COLOR_LAYERS) {
                layers.shift_remove(name);
            }
        }
    }
}

fn drop_feature_code(family: &mut Family, _: &Error) {
    fonts(family).for_each(|font| font.features.text.clear());
}

fn drop_kerning(family: &mut Family, _: &Error) {
    fonts(family).for_each(|font| font.kerning.clear());
}

fn drop_colours(family: &mut Family, _: &Error) {
    for font in fonts(family) {
        font.lib.shift_remove(COLOR_LAYERS);
        font.lib.shift_remove(COLOR_PALETTES);
    }
}

fn keep_one_master(family: &mut Family, _: &Error) {
    if let Some(font) = main_font(family) {
        *family = Family::from(Font::clone(font));
    }
}
