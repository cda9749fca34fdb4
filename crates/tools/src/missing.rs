//! References to glyphs that do not exist, in the places that a build passes over.

use std::sync::{Mutex, PoisonError};

use punchcut_glyphs::references::{Follower, visit_stored};
use punchcut_model::keys::SKIP_EXPORT;
use punchcut_model::{Diagnostic, Diagnostics, Family, Font, Name, Result, Set, Value};

use crate::glyph_set::bases;
use crate::references;

/// Warns of missing glyphs in metrics keys, parameters, libs, and the components of drawings that
/// are not built. `family` is as it was opened. Fails if a glyph cannot be read.
pub fn warn_of_missing_glyphs(family: &Family, warnings: &Diagnostics) -> Result<()> {
    let layers = family.fonts.values().flat_map(|font| &font.layers);
    let known: Set<&str> = layers.flat_map(|layer| layer.names()).map(Name::as_str).collect();
    let found = Mutex::new(Set::<Name>::default());
    let found = || found.lock().unwrap_or_else(PoisonError::into_inner);
    // Every name is followed to itself, which shows all that a renaming would reach.
    let note = |name: &str| {
        found().extend((!known.contains(name)).then(|| name.into()));
        Some(name.into())
    };
    let follower = Follower { fate: &note, is_glyph: &|name| known.contains(name) };
    let report = |place: &str, glyph: Option<&Name>| {
        let names = Vec::from_iter(std::mem::take(&mut *found()));
        if !names.is_empty() {
            let message = format!("{place} names missing glyphs: {}", names.join(", "));
            let mut warning = Diagnostic::warning("missing-glyph", message);
            (warning.place.file, warning.place.glyph) = (family.path.clone(), glyph.cloned());
            warnings.push(warning.help("correct the names, or take them out"));
        }
    };
    visit_stored(family, follower, |glyph| {
        report(if glyph.is_some() { "a metrics key or hint" } else { "a custom parameter" }, glyph);
    })?;
    let mut designspace = family.designspace.clone();
    for instance in &mut designspace.instances {
        references::parameters(&mut std::mem::take(&mut instance.lib), follower);
        let name = instance.style_name.as_ref().or(instance.name.as_ref());
        report(&format!("a parameter of the instance '{}'", name.map_or("", String::as_str)), None);
    }
    references::rules(&mut designspace, &note);
    report("a rule", None);
    references::designspace(&mut designspace, &note);
    report("the designspace's lib or list of muted glyphs", None);
    for font in family.fonts.values() {
        references::lib(&mut font.lib.clone(), &note);
        report("the lib", None);
        let sides = font.kerning.keys().flat_map(|(first, second)| [first, second]);
        sides.filter(|side| !side.starts_with("public.kern")).for_each(|side| drop(note(side)));
        report("the kerning", None);
        for layer in &font.layers {
            for glyph in
                layer.load()?.into_iter().filter(|g| !is_built(family, font, &layer.name, &g.name))
            {
                bases(glyph).for_each(|base| drop(note(base)));
                report(&format!("a component in the layer '{}'", layer.name), Some(&glyph.name));
            }
        }
    }
    Ok(())
}

/// A missing component in a drawing that is built is an error of the build.
fn is_built(family: &Family, font: &Font, layer: &Name, glyph: &str) -> bool {
    let lists = [&family.designspace.lib, &font.lib].map(|lib| lib.get(SKIP_EXPORT));
    let is_master = *layer == font.default_layer().name
        || family.designspace.sources.iter().any(|source| source.layer.as_ref() == Some(layer));
    is_master && lists.into_iter().flatten().flat_map(Value::strings).all(|hidden| hidden != glyph)
}
