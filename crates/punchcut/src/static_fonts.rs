//! Cuts static fonts from a compiled variable one.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Map, Result, UserLocation, collect_all};
use punchcut_reduce::{NamedInstance, VariationAxis, instantiate, name_as, named_instances};
use punchcut_storage::extension;
use punchcut_tables::Font;
use rayon::prelude::*;

use crate::build::file_name;
use crate::instance::{choices, find_axis, style_at};
use crate::tables::{encode, in_file, open};
use crate::{BuiltFont, InstanceOptions};

/// The static font at a location, which has user coordinates by axis tag or name.
///
/// An axis that is left out is at its default, and a coordinate beyond an axis is at its end, with
/// a warning. The font keeps its names.
pub fn instance(font: &Font, location: &UserLocation, warnings: &Diagnostics) -> Result<Font> {
    let axes = punchcut_reduce::axes(font)?;
    instantiate(font, &coordinates(&axes, &on_axes(&axes, location, warnings)?))
}

/// The index of each axis that a location has, with its coordinate.
fn on_axes(
    axes: &[VariationAxis],
    location: &UserLocation,
    warnings: &Diagnostics,
) -> Result<Vec<(usize, f64)>> {
    collect_all(location.iter().map(|(key, value)| {
        let names = axes.iter().map(|axis| (axis.tag.as_str(), axis.name.as_str()));
        let index = find_axis(names, key).map_err(|help| {
            Diagnostic::error(format!("the font has no axis '{key}'")).help(help)
        })?;
        let [minimum, _, maximum] = axes[index].range;
        let within = value.0.min(maximum).max(minimum);
        if within != value.0 {
            let message = format!(
                "the axis '{key}' runs from {minimum} to {maximum}, so {} becomes {within}",
                value.0
            );
            warnings.push(Diagnostic::warning("beyond-axis", message));
        }
        Ok((index, within))
    }))
}

fn coordinates(axes: &[VariationAxis], stated: &[(usize, f64)]) -> Vec<f64> {
    // Axes that share a tag move together.
    let value = |axis: &VariationAxis| {
        stated
            .iter()
            .rfind(|&&(index, _)| axes[index].tag == axis.tag)
            .map_or(axis.range[1], |entry| entry.1)
    };
    axes.iter().map(value).collect()
}

/// Cuts files of the same format from the variable font at `path`.
///
/// A font at a location is as [`instance`] makes it. A named instance also takes that name.
pub fn instance_files(
    path: impl AsRef<Path>,
    options: &InstanceOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let path = path.as_ref();
    cut(&open(path, None)?, path, options, warnings).map_err(in_file(path))
}

fn cut(
    font: &Font,
    path: &Path,
    options: &InstanceOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let (axes, named) = (punchcut_reduce::axes(font)?, named_instances(font)?);
    let (stem, mut wanted) =
        (path.file_stem().unwrap_or_default().to_string_lossy(), Map::default());
    if options.locations.is_empty() || !options.names.is_empty() {
        for instance in select(&named, &options.names)? {
            wanted
                .entry(instance.postscript_name.clone())
                .or_insert((instance.coordinates.clone(), Some(instance)));
        }
    }
    for location in &options.locations {
        let stated = on_axes(&axes, location, warnings)?;
        let style =
            style_at(stated.iter().map(|&(index, value)| (axes[index].tag.as_str(), value)));
        wanted.insert(
            format!("{stem}-{}", style.replace(' ', "-")),
            (coordinates(&axes, &stated), None),
        );
    }
    if wanted.is_empty() {
        return Err(Diagnostic::error("the font has no named instance")
            .help("give a location with --at")
            .into());
    }
    let format = match extension(path).as_str() {
        "ttc" | "otc" => if font.contains("glyf") { "ttf" } else { "otf" }.into(),
        own => own.to_owned(),
    };
    let make = |(stem, (coordinates, name)): (String, (Vec<f64>, Option<&NamedInstance>))| {
        let mut instance = instantiate(font, &coordinates)?;
        name.map_or(Ok(()), |name| name_as(&mut instance, name))?;
        Ok(BuiltFont { file_name: file_name(&stem, &format), bytes: encode(&instance, &format)? })
    };
    collect_all(Vec::from_iter(wanted).into_par_iter().map(make).collect::<Vec<_>>())
}

/// The instances that `names` pick by style or PostScript name, or all of them without names.
fn select<'a>(all: &'a [NamedInstance], names: &[String]) -> Result<Vec<&'a NamedInstance>> {
    let find = |name: &String| {
        let is_called = |own: &&NamedInstance| {
            [&own.style, &own.postscript_name]
                .iter()
                .any(|own| own.to_lowercase() == name.to_lowercase())
        };
        let fault = || Diagnostic::error(format!("the font has no instance '{name}'"));
        Ok(all
            .iter()
            .find(is_called)
            .ok_or_else(|| fault().help(choices(all.iter().map(|own| own.style.as_str()))))?)
    };
    if names.is_empty() { Ok(all.iter().collect()) } else { collect_all(names.iter().map(find)) }
}
