//! Interpolates the instances of a family, and writes them as UFOs.

use std::path::Path;

use punchcut_model::{
    Diagnostics, Family, Font, Instance, Name, Position, Result, User, UserLocation, collect_all,
};
pub(crate) use punchcut_release::sources::choices;
use punchcut_release::sources::{make_each, save_instances, select};
use punchcut_storage::Disk;
use punchcut_variation::Includes;

use crate::build::{check_distinct, file_name};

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

/// An interpolated font, as [`instances`] makes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InstanceFont {
    /// The name that fontmake would give the UFO. It never has a folder.
    pub file_name: String,
    /// The glyphs, kerning, features and font info at the instance's location.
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
    let placed: Vec<_> =
        fonts.iter().map(|font| (folder.join(&font.file_name), &font.font)).collect();
    save_instances(&placed, family, warnings)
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
