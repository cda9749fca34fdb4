//! Chooses and interpolates the instances of a family.

use std::path::{Path, PathBuf};

use punchcut_formats::SaveOptions;
use punchcut_model::{
    Diagnostic, Diagnostics, Error, Family, Font, Instance, Map, Result, Value, collect_all,
};
use punchcut_storage::Storage;
use punchcut_variation::{Includes, Instancer, with_names};
use rayon::prelude::*;

use super::read_text;

/// In an instance's lib: whether it is made when none is asked for by name.
const EXPORT: &str = "com.schriftgestaltung.export";

/// Makes instances on all cores, and hands each to `finish` with the stem of its file name.
pub fn make_each<T: Send>(
    family: &Family,
    instances: &[Instance],
    allow_incompatible: bool,
    (includes, storage): (Includes, &dyn Storage),
    warnings: &Diagnostics,
    finish: impl Fn(&str, Font) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let options = punchcut_variation::InstanceOptions {
        allow_incompatible,
        includes,
        read_include: &|path| read_text(storage, path),
    };
    let instancer = Instancer::new(family, instances, options, warnings)?;
    let make = |(index, stem): (usize, Option<String>)| {
        let mut font = instancer.font(index)?;
        punchcut_formats::apply_instance_parameters(
            &mut font,
            &instances[index],
            &family.designspace,
            warnings,
        )?;
        finish(&stem.unwrap_or_else(|| punchcut_compile::file_stem(&font)), font)
    };
    let stems = file_stems(family, instances, warnings);
    collect_all(stems.into_par_iter().with_max_len(1).map(make).collect::<Vec<_>>())
}

fn stated_stem(instance: &Instance) -> Option<String> {
    let file = instance.filename.as_deref()?.replace('\\', "/");
    Some(Path::new(&file).file_stem()?.to_string_lossy().into_owned())
}

fn stem_from_names(instance: &Instance) -> Option<String> {
    Some(format!("{}-{}", instance.family_name.as_ref()?, instance.style_name.as_ref()?))
}

/// The index and file stem of each instance to make. One whose file is taken is filed under its
/// family and style; if that is taken too, it replaces the earlier instance, as in fontmake.
fn file_stems(
    family: &Family,
    instances: &[Instance],
    warnings: &Diagnostics,
) -> Vec<(usize, Option<String>)> {
    let (mut files, mut nameless) = (Map::<String, (usize, String)>::default(), Vec::new());
    for (index, instance) in instances.iter().enumerate() {
        let own = stem_from_names(instance);
        let Some(mut stem) = stated_stem(instance).or(own.clone()) else {
            nameless.push((index, None));
            continue;
        };
        if let Some(&(earlier, _)) = files.get(&stem.to_lowercase()) {
            let other =
                own.filter(|own| Some(own) != stem_from_names(&instances[earlier]).as_ref());
            let other = other
                .map(|own| own.replace(' ', ""))
                .filter(|own| !files.contains_key(&own.to_lowercase()));
            let outcome = other
                .as_ref()
                .map_or("only the later is made".into(), |own| format!("the later is '{own}'"));
            let mut warning = Diagnostic::warning(
                "same-file-name",
                format!("two instances have the file name '{stem}', so {outcome}"),
            );
            warning.place.file.clone_from(&family.path);
            warnings.push(warning);
            stem = other.unwrap_or(stem);
        }
        files.insert(stem.to_lowercase(), (index, stem));
    }
    files.into_values().map(|(index, stem)| (index, Some(stem))).chain(nameless).collect()
}

/// The instances that `names` pick, or without names all that are exported.
pub fn select(family: &Family, names: &[String]) -> Result<Vec<Instance>> {
    let designspace = &family.designspace;
    let mut all: Vec<_> =
        designspace.instances.iter().map(|instance| with_names(designspace, instance)).collect();
    if names.is_empty() {
        all.retain(|instance| instance.lib.get(EXPORT).and_then(Value::as_bool) != Some(false));
        return Ok(all);
    }
    let unknown = names.iter().filter(|name| !all.iter().any(|instance| is_called(instance, name)));
    Error::check(unknown.map(|name| {
        let known = all.iter().filter_map(|i| i.style_name.as_deref().or(i.name.as_deref()));
        family.fault(format!("the family has no instance '{name}'")).help(choices(known))
    }))?;
    all.retain(|instance| names.iter().any(|name| is_called(instance, name)));
    Ok(all)
}

fn is_called(instance: &Instance, name: &str) -> bool {
    let full = instance
        .family_name
        .as_ref()
        .zip(instance.style_name.as_ref())
        .map(|(a, b)| format!("{a} {b}"));
    let names = [
        &instance.name,
        &instance.style_name,
        &instance.postscript_font_name,
        &full,
        &stated_stem(instance),
    ];
    names.into_iter().flatten().any(|own| own.to_lowercase() == name.to_lowercase())
}

/// One instance at each master that is a whole font, under that master's names.
pub fn at_masters(family: &Family) -> Result<Vec<Instance>> {
    let whole = family.designspace.sources.iter().filter(|source| source.layer.is_none());
    collect_all(whole.map(|source| {
        let (info, mut instance) = (&family.font(source)?.info, Instance::default());
        instance.position = source.position.clone();
        instance.filename = Some(source.filename.clone());
        [instance.family_name, instance.style_name, instance.postscript_font_name] =
            ["familyName", "styleName", "postscriptFontName"]
                .map(|key| info.text(key).map(String::from));
        [instance.style_map_family_name, instance.style_map_style_name] =
            ["styleMapFamilyName", "styleMapStyleName"].map(|key| info.text(key).map(String::from));
        Ok(instance)
    }))
}

/// Help that says what there is to choose from.
pub fn choices<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names = names.collect::<Vec<_>>().join(", ");
    format!("it has {}", if names.is_empty() { "none" } else { &names })
}

/// Extrapolation can take a width below zero, which a font cannot store.
pub fn raise_negative_widths(font: &mut Font, label: &str, warnings: &Diagnostics) -> Result<()> {
    for (name, glyph) in &mut font.default_layer_mut().glyphs {
        if punchcut_model::round(glyph.get()?.width) < 0.0 {
            glyph.get_mut()?.width = 0.0;
            let warning =
                Diagnostic::warning("negative-width", "its width is below 0, so it is made 0");
            warnings.push(warning.glyph(name.clone()).master(label));
        }
    }
    Ok(())
}

/// Saves instances as UFOs, replacing earlier ones, but never a master of `family`.
pub fn save_instances(
    fonts: &[(PathBuf, &Font)],
    family: &Family,
    warnings: &Diagnostics,
) -> Result<()> {
    let masters: Vec<_> =
        family.fonts.values().filter_map(|font| font.path.as_ref()?.canonicalize().ok()).collect();
    let mut faults = Vec::new();
    for (path, _) in fonts {
        if path.canonicalize().is_ok_and(|path| masters.contains(&path)) {
            let fault = Diagnostic::error("an instance would replace this master").file(path);
            faults.push(fault.help("choose another output folder"));
        }
    }
    Error::check(faults)?;
    // Saves that run side by side must not each try to make the folder that they share.
    for folder in fonts.iter().filter_map(|(path, _)| path.parent()) {
        let failed = |error| Diagnostic::error(format!("cannot be made: {error}")).file(folder);
        std::fs::create_dir_all(folder).map_err(failed)?;
    }
    let mut options = SaveOptions::default();
    options.overwrite = true;
    let saved = fonts
        .par_iter()
        .map(|(path, font)| punchcut_formats::save_font(font, path, &options, warnings));
    collect_all(saved.collect::<Vec<_>>()).map(drop)
}
