//! Export settings for variable fonts, and for a source that is built without an instance.

use std::borrow::Cow;
use std::sync::Arc;

use punchcut_fea::{ReadFile, flatten};
use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{
    Diagnostics, Dict, Family, Font, Instance, Result, Value, VariableFont, collect_all,
};
use rayon::prelude::*;

use super::subset::Subset;
use super::{decompose, edit, stored_fields};
use crate::document::ParameterHolder;
use crate::keys;
use crate::value::Fields;

/// The families to compile in place of the resolved `family`. If a variable font has settings that
/// change its glyphs or features, each variable font has a family of its own.
pub fn as_exported<'a>(
    family: &'a Family,
    read_include: ReadFile<'_>,
    warnings: &Diagnostics,
) -> Result<Vec<Cow<'a, Family>>> {
    let mut family = Cow::Borrowed(family);
    for index in 0..family.designspace.instances.len() {
        if let Some(name) = variable_style_name(&family.designspace.instances[index]) {
            family.to_mut().designspace.instances[index].style_name = Some(name);
        }
    }
    let declared = &family.designspace.variable_fonts;
    if !declared.iter().any(|font| font.lib.contains_key(keys::INSTANCE_PARAMETERS)) {
        if has_glyph_that_does_not_export(&family) {
            apply(family.to_mut(), &VariableFont::default(), read_include, warnings)?;
        }
        return Ok(vec![family]);
    }
    let mut families = Vec::new();
    for font in declared {
        let mut own = Family::clone(&family);
        own.designspace.variable_fonts = vec![font.clone()];
        apply(&mut own, font, read_include, warnings)?;
        families.push(Cow::Owned(own));
    }
    Ok(families)
}

/// What the menu of a variable font calls an instance, if not by its own name.
fn variable_style_name(instance: &Instance) -> Option<String> {
    let (header, fields) = (Dict::default(), stored_fields(&instance.lib, ""));
    let holder = ParameterHolder::instance(&header, &fields);
    Some(holder.setting("variableStyleNames", "variableStyleName")?.into_owned())
}

/// Older versions of glyphsLib say so in the lib of the glyph.
fn has_glyph_that_does_not_export(family: &Family) -> bool {
    let Some(font) = family.fonts.values().next() else { return false };
    // A fault in a glyph is for the compiler to report, along with all the others.
    let glyphs = font.default_layer().load().unwrap_or_default();
    glyphs.iter().any(|glyph| glyph.lib.flag(keys::EXPORT) == Some(false))
}

fn apply(
    family: &mut Family,
    settings: &VariableFont,
    read_include: ReadFile<'_>,
    warnings: &Diagnostics,
) -> Result<()> {
    let (header, fields) = (Dict::default(), stored_fields(&settings.lib, &settings.name));
    let holder = ParameterHolder::instance(&header, &fields);
    let hidden = family.designspace.lib.get(SKIP_EXPORT).cloned();
    for_each_font(family, |font| {
        if let Cow::Owned(flat) = flatten(&font.features, read_include)? {
            font.features.text = flat;
        }
        font.lib.extend(hidden.clone().map(|names| (SKIP_EXPORT.into(), names)));
        edit(font, holder, warnings)?;
        if holder.is_on("Decompose Components in Variable Font") {
            decompose(font, &font.default_layer().names().cloned().collect());
        }
        Ok(())
    })?;
    let default =
        family.default_source_of(&family.designspace).and_then(|source| family.font(source));
    let Some(default) = default.ok().or(family.fonts.values().next()) else {
        return Ok(());
    };
    if let Some(subset) = Subset::of(default, holder, &family.designspace.rules)? {
        for_each_font(family, |font| subset.apply(font))?;
        for rule in &mut family.designspace.rules {
            rule.substitutions.retain(|(from, _)| subset.lays_out(from));
        }
    }
    if let (Some(_), Some(font)) = (hidden, family.fonts.values().next()) {
        let names = Value::Array(font.lib.list(SKIP_EXPORT).to_vec());
        family.designspace.lib.insert(SKIP_EXPORT.into(), names);
    }
    Ok(())
}

fn for_each_font(
    family: &mut Family,
    change: impl Fn(&mut Font) -> Result<()> + Sync,
) -> Result<()> {
    let fonts: Vec<_> = family.fonts.values_mut().collect();
    let results: Vec<_> = fonts.into_par_iter().map(|font| change(Arc::make_mut(font))).collect();
    collect_all(results).map(drop)
}
