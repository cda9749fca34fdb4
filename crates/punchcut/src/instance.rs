//! Interpolates the instances of a family, and writes them as UFOs.

use std::path::Path;

use punchcut_formats::SaveOptions;
use punchcut_model::{
    Diagnostic, Diagnostics, Error, Family, Font, Instance, Map, Name, Position, Result, User,
    UserLocation, Value, collect_all,
};
use punchcut_storage::{Disk, Storage};
use punchcut_variation::{Includes, Instancer, with_names};
use rayon::prelude::*;

use crate::build::{check_distinct, file_name, read_text};

/// In an instance's lib: whether it is made when none is asked for by name.
const EXPORT: &str = "com.schriftgestaltung.export";

/// Which instances to make. With no names and no locations, it is all that the family exports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InstanceOptions {
    /// Each is the name, style name, PostScript name or file name of one or more instances.
    pub names: Vec<String>,
    /// User coordinates by axis tag or name. They may lie beyond the axes.
    pub locations: Vec<UserLocation>,
    /// Use the nearest master for a glyph whose masters do not match, in place of failing.
    pub allow_incompatible: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InstanceFont {
    /// The name that fontmake would give the UFO. It never has a folder.
    pub file_name: String,
    pub font: Font,
}

/// Interpolates fonts. Nothing in them is rounded, and their feature code includes no other file.
pub fn instances(
    family: &Family,
    options: &InstanceOptions,
    warnings: &Diagnostics,
) -> Result<Vec<InstanceFont>> {
    let family = &*crate::resolve(family, warnings)?;
    let mut chosen =
        collect_all(options.locations.iter().map(|location| at_location(family, location)))?;
    if chosen.is_empty() || !options.names.is_empty() {
        chosen.splice(..0, select(family, &options.names)?);
    }
    if chosen.is_empty() {
        return Err(family
            .fault("there is no instance")
            .help("add one, or give a location with --at")
            .into());
    }
    let finish = |stem: &str, font| Ok(InstanceFont { file_name: file_name(stem, "ufo"), font });
    let fonts = make_each(
        family,
        &chosen,
        options.allow_incompatible,
        (Includes::Inline, &Disk::default()),
        warnings,
        finish,
    )?;
    check_distinct(family, fonts.iter().map(|font| &font.file_name)).map(|()| fonts)
}

/// Writes instances into `folder`, replacing earlier ones, but never a master of `family`.
pub fn write_instances(
    fonts: &[InstanceFont],
    family: &Family,
    folder: impl AsRef<Path>,
    warnings: &Diagnostics,
) -> Result<()> {
    let folder = folder.as_ref();
    let masters: Vec<_> =
        family.fonts.values().filter_map(|font| font.path.as_ref()?.canonicalize().ok()).collect();
    let targets = fonts.iter().map(|font| folder.join(&font.file_name));
    Error::check(
        targets.filter(|path| path.canonicalize().is_ok_and(|path| masters.contains(&path))).map(
            |path| {
                let fault = Diagnostic::error("an instance would replace this master").file(path);
                fault.help("choose another output folder")
            },
        ),
    )?;
    let mut options = SaveOptions::default();
    options.overwrite = true;
    let save = |font: &InstanceFont| {
        punchcut_formats::save_font(&font.font, &folder.join(&font.file_name), &options, warnings)
    };
    collect_all(fonts.par_iter().map(save).collect::<Vec<_>>()).map(drop)
}

/// Makes instances on all cores, and hands each to `finish` with the stem of its file name.
pub(crate) fn make_each<T: Send>(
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
pub(crate) fn select(family: &Family, names: &[String]) -> Result<Vec<Instance>> {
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
pub(crate) fn at_masters(family: &Family) -> Result<Vec<Instance>> {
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
pub(crate) fn choices<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let names = names.collect::<Vec<_>>().join(", ");
    format!("it has {}", if names.is_empty() { "none" } else { &names })
}

/// Among tags and names, the index of the axis that `key` is for, or else help.
pub(crate) fn find_axis<'a>(
    axes: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    key: &str,
) -> Result<usize, String> {
    let by_name = || axes.clone().position(|(_, name)| name.eq_ignore_ascii_case(key));
    axes.clone()
        .position(|(tag, _)| tag == key)
        .or_else(by_name)
        .ok_or_else(|| choices(axes.map(|(tag, _)| tag)))
}

/// A style name for tags and coordinates, as in `wght650 wdth80`.
pub(crate) fn style_at<'a>(location: impl Iterator<Item = (&'a str, f64)>) -> String {
    let words: Vec<_> = location.map(|(tag, value)| format!("{}{value}", tag.trim())).collect();
    if words.is_empty() { "Default".to_owned() } else { words.join(" ") }
}

/// An instance that is named for its location, and linked to no other.
fn at_location(family: &Family, location: &UserLocation) -> Result<Instance> {
    let axes = &family.designspace.axes;
    let coordinate = |(key, &value): (&Name, &User)| {
        let names = axes.iter().map(|axis| (axis.tag.as_str(), axis.name.as_str()));
        let missing = |help| family.fault(format!("the family has no axis '{key}'")).help(help);
        let axis = &axes[find_axis(names, key).map_err(missing)?];
        if !value.0.is_finite() || axis.values.as_ref().is_some_and(|stops| !stops.contains(&value))
        {
            return Err(family
                .fault(format!("the axis '{key}' has no stop at {}", value.0))
                .into());
        }
        Ok((axis, value))
    };
    let coordinates = collect_all(location.iter().map(coordinate))?;
    let style = style_at(coordinates.iter().map(|(axis, value)| (axis.tag.as_str(), value.0)));
    let default = family.default_source()?;
    let name = family
        .font(default)?
        .info
        .text("familyName")
        .or(default.family_name.as_deref())
        .unwrap_or("Untitled");

    let mut instance = Instance::default();
    instance.position = Position::from(
        coordinates
            .iter()
            .map(|(axis, value)| (axis.name.clone(), *value))
            .collect::<UserLocation>(),
    );
    instance.filename = Some(format!("{}-{}.ufo", name.replace(' ', ""), style.replace(' ', "-")));
    instance.style_map_family_name = Some(format!("{name} {style}"));
    instance.style_map_style_name = Some("regular".into());
    (instance.family_name, instance.style_name) = (Some(name.into()), Some(style));
    Ok(instance)
}
