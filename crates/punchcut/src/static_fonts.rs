//! Cuts static fonts, and variable ones with less of the design space, from a compiled font.

use std::path::Path;

use punchcut_model::{Diagnostic, Diagnostics, Map, Result, Set, UserLocation, collect_all};
use punchcut_reduce::{
    AxisLimit, NamedInstance, VariationAxis, drop_unused_lookups, instantiate, name_as,
    named_instances,
};
use punchcut_storage::extension;
use punchcut_tables::Font;
use rayon::prelude::*;

use crate::build::file_name;
use crate::instance::{choices, find_axis};
use crate::tables::{encode, in_file, open};
use crate::{BuiltFont, InstanceOptions};

/// What the command can ask for beyond [`InstanceOptions`].
#[derive(Default)]
pub(crate) struct Extras {
    /// The limits of each further font to make, by axis tag or name.
    pub limits: Vec<Vec<(String, AxisLimit)>>,
    pub remove_overlaps: bool,
    pub drop_unused_lookups: bool,
}

/// One font to make.
enum Cut<'a> {
    Named(NamedInstance),
    At(Vec<f64>),
    Limited(Vec<(&'a str, AxisLimit)>),
}

/// The static font at a location, which has user coordinates by axis tag or name.
///
/// An axis that is left out is at its default, and a coordinate beyond an axis is at its end, with
/// a warning. The font keeps its names.
pub fn instance(font: &Font, location: &UserLocation, warnings: &Diagnostics) -> Result<Font> {
    let axes = punchcut_reduce::axes(font)?;
    instantiate(font, &coordinates(&axes, &on_axes(&axes, pinned(location), warnings)?))
}

/// The font with some axes, by tag or name, pinned or narrowed. The others stay as they are, and
/// with none left the font is static.
///
/// A value beyond an axis is at its end, with a warning. The font keeps its names.
///
/// ```no_run
/// use punchcut::tables::{self, AxisLimit};
///
/// let font = tables::open("Family-VF.ttf", None)?;
/// let weights = AxisLimit::Range { minimum: Some(300.0), default: None, maximum: Some(700.0) };
/// let limits = [("wght", weights), ("wdth", AxisLimit::At(100.0))];
/// let smaller = tables::limit_axes(&font, &limits, &punchcut::Diagnostics::new())?;
/// tables::save(&smaller, "Family-Text.woff2")?;
/// # Ok::<(), punchcut::Error>(())
/// ```
pub fn limit_axes(
    font: &Font,
    limits: &[(&str, AxisLimit)],
    warnings: &Diagnostics,
) -> Result<Font> {
    let axes = punchcut_reduce::axes(font)?;
    punchcut_reduce::limit(font, &on_axes(&axes, limits.iter().copied(), warnings)?)
}

fn pinned(location: &UserLocation) -> impl Iterator<Item = (&str, AxisLimit)> {
    location.iter().map(|(key, value)| (key.as_str(), AxisLimit::At(value.0)))
}

/// The limits by the tags of their axes.
fn on_axes<'a, 'b>(
    axes: &'a [VariationAxis],
    limits: impl Iterator<Item = (&'b str, AxisLimit)>,
    warnings: &Diagnostics,
) -> Result<Vec<(&'a str, AxisLimit)>> {
    collect_all(limits.map(|(key, limit)| {
        let names = axes.iter().map(|axis| (axis.tag.as_str(), axis.name.as_str()));
        let index = find_axis(names, key).map_err(|help| {
            Diagnostic::error(format!("the font has no axis '{key}'")).help(help)
        })?;
        let [minimum, _, maximum] = axes[index].range;
        for value in limit.stated() {
            let within = value.min(maximum).max(minimum);
            if within != value {
                let message = format!(
                    "the axis '{key}' runs from {minimum} to {maximum}, so {value} becomes {within}"
                );
                warnings.push(Diagnostic::warning("beyond-axis", message));
            }
        }
        Ok((axes[index].tag.as_str(), limit))
    }))
}

fn coordinates(axes: &[VariationAxis], stated: &[(&str, AxisLimit)]) -> Vec<f64> {
    // Axes that share a tag move together.
    let value = |axis: &VariationAxis| {
        let limit = stated.iter().rfind(|entry| entry.0 == axis.tag);
        limit.map_or(axis.range[1], |entry| entry.1.applied_to(axis.range)[1])
    };
    axes.iter().map(value).collect()
}

/// The end of a file's name, such as `wght300-700-wdth100`.
fn name_suffix(axes: &[VariationAxis], stated: &[(&str, AxisLimit)]) -> String {
    let mut parts = Vec::new();
    for &(tag, limit) in stated {
        let Some(axis) = axes.iter().find(|axis| axis.tag == tag) else { continue };
        let [minimum, default, maximum] = limit.applied_to(axis.range);
        parts.push(match limit {
            _ if minimum == maximum => format!("{tag}{default}"),
            AxisLimit::Range { default: None, .. } => format!("{tag}{minimum}-{maximum}"),
            _ => format!("{tag}{minimum}-{default}-{maximum}"),
        });
    }
    parts.join("-")
}

/// Cuts files of the same format from the variable font at `path`.
///
/// A font at a location is as [`instance`] makes it. A named instance also takes that name.
pub fn instance_files(
    path: impl AsRef<Path>,
    options: &InstanceOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    cut_files(path.as_ref(), options, &Extras::default(), warnings)
}

pub(crate) fn cut_files(
    path: &Path,
    options: &InstanceOptions,
    extras: &Extras,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    cut(&open(path, None)?, path, options, extras, warnings).map_err(in_file(path))
}

fn cut(
    font: &Font,
    path: &Path,
    options: &InstanceOptions,
    extras: &Extras,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let axes = punchcut_reduce::axes(font)?;
    let (stem, mut wanted) =
        (path.file_stem().unwrap_or_default().to_string_lossy(), Map::default());
    if (options.locations.is_empty() && extras.limits.is_empty()) || !options.names.is_empty() {
        for instance in
            named_apart(font, select(&named_instances(font)?, &options.names)?, warnings)
        {
            wanted.insert(instance.postscript_name.clone(), Cut::Named(instance));
        }
    }
    for location in &options.locations {
        let stated = on_axes(&axes, pinned(location), warnings)?;
        wanted.insert(
            format!("{stem}-{}", name_suffix(&axes, &stated)),
            Cut::At(coordinates(&axes, &stated)),
        );
    }
    for limits in &extras.limits {
        let stated =
            on_axes(&axes, limits.iter().map(|(key, limit)| (key.as_str(), *limit)), warnings)?;
        wanted.insert(format!("{stem}-{}", name_suffix(&axes, &stated)), Cut::Limited(stated));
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
    let file = |(stem, cut): (String, Cut<'_>)| {
        let bytes = encode(&make(font, cut, extras, warnings)?, &format)?;
        Ok(BuiltFont { file_name: file_name(&stem, &format), bytes })
    };
    collect_all(Vec::from_iter(wanted).into_par_iter().map(file).collect::<Vec<_>>())
}

fn make(source: &Font, cut: Cut<'_>, extras: &Extras, warnings: &Diagnostics) -> Result<Font> {
    let mut font = match &cut {
        Cut::Named(instance) => instantiate(source, &instance.coordinates)?,
        Cut::At(coordinates) => instantiate(source, coordinates)?,
        Cut::Limited(limits) => punchcut_reduce::limit(source, limits)?,
    };
    if let Cut::Named(instance) = &cut {
        name_as(&mut font, instance)?;
    }
    if extras.remove_overlaps {
        punchcut_reduce::remove_overlaps(&mut font, warnings)?;
    }
    if extras.drop_unused_lookups {
        drop_unused_lookups(&mut font)?;
    }
    Ok(font)
}

/// The instances, with a new PostScript name for each whose own is taken. Names that differ only
/// in case count as one, since they would be one file on most disks.
fn named_apart(
    font: &Font,
    chosen: Vec<&NamedInstance>,
    warnings: &Diagnostics,
) -> Vec<NamedInstance> {
    let mut taken: Set<_> =
        chosen.iter().map(|instance| instance.postscript_name.to_lowercase()).collect();
    let mut made = Vec::<NamedInstance>::new();
    for (index, &original) in chosen.iter().enumerate() {
        let (mut instance, earlier) = (original.clone(), &chosen[..index]);
        if earlier.contains(&original) {
            continue;
        }
        let own = original.postscript_name.to_lowercase();
        if let Some(other) =
            earlier.iter().find(|other| other.postscript_name.to_lowercase() == own)
        {
            let base = punchcut_reduce::postscript_name(font, &instance.style);
            let mut names =
                std::iter::once(base.clone()).chain((2..).map(|number| format!("{base}-{number}")));
            instance.postscript_name =
                names.find(|name| taken.insert(name.to_lowercase())).unwrap_or(base);
            let message = format!(
                "the instances '{}' and '{}' are both called '{}', so the second becomes '{}'",
                other.style, original.style, original.postscript_name, instance.postscript_name
            );
            let warning = Diagnostic::warning("duplicate-instance", message);
            warnings.push(warning.help("give each instance a PostScript name of its own"));
        }
        made.push(instance);
    }
    made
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
