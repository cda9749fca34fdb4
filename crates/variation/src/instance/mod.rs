//! Fonts at any location of a family.

mod features;
mod glyphs;
mod info;
mod kerning;
mod lib_numbers;
mod masters;
mod names;
mod space;
mod swap;
#[cfg(test)]
mod tests;

use punchcut_fea::ReadFile;
use punchcut_model::{Design, Diagnostics, Dict, Family, Font, Instance, Result, Value, keys};

use self::features::FeatureMasters;
pub use self::features::Includes;
use self::masters::Spot;
use self::space::{Space, stops};
use crate::axis_mappings::shown_position;
use crate::{substitutions_at, with_names};

#[derive(Clone, Copy)]
pub struct InstanceOptions<'a> {
    /// Use the nearest master for a glyph whose masters do not match, in place of failing.
    pub allow_incompatible: bool,
    pub includes: Includes,
    pub read_include: ReadFile<'a>,
}

/// Makes the fonts for some instances of a family. What they share is worked out once, and any
/// number of threads may then ask for fonts.
pub struct Instancer<'a> {
    family: &'a Family,
    options: InstanceOptions<'a>,
    warnings: &'a Diagnostics,
    spaces: Vec<(Vec<Design>, Space<'a>, FeatureMasters<'a>)>,
    /// Each with its names filled in, and the index of its space.
    instances: Vec<(Instance, usize)>,
}

impl<'a> Instancer<'a> {
    pub fn new(
        family: &'a Family,
        instances: &[Instance],
        options: InstanceOptions<'a>,
        warnings: &'a Diagnostics,
    ) -> Result<Self> {
        let mut instancer =
            Self { family, options, warnings, spaces: Vec::new(), instances: Vec::new() };
        for instance in instances {
            let instance = with_names(&family.designspace, instance);
            let here = stops(&family.designspace, &instance.position);
            let space = instancer
                .spaces
                .iter()
                .position(|space| space.0 == here)
                .unwrap_or(instancer.spaces.len());
            if space == instancer.spaces.len() {
                let new = Space::new(family, &instance.position, warnings)?;
                let features = FeatureMasters::new(&new, &family.designspace, options)?;
                instancer.spaces.push((here, new, features));
            }
            instancer.instances.push((instance, space));
        }
        Ok(instancer)
    }

    /// The font for one of the instances given to [`new`](Self::new). Nothing in it is rounded.
    pub fn font(&self, index: usize) -> Result<Font> {
        let (instance, space) = &self.instances[index];
        let (designspace, (_, space, features)) = (&self.family.designspace, &self.spaces[*space]);
        let position = shown_position(designspace, &instance.position)?;
        let spot = Spot::new(designspace, &position);
        let mut font = Font::default();
        font.layers = vec![self.layer(space, instance, &spot)?];
        font.kerning = space.kerning.1.at(&space.kerning.0.masters.weights(&spot.x));
        font.groups.clone_from(&space.font().groups);
        font.features =
            features.at(designspace, &position, self.options.includes, self.warnings)?;
        font.data.clone_from(&space.font().data);
        font.lib = self.lib(space, instance, &spot);

        font.info = info::interpolate(space, &spot, self.warnings);
        names::override_info(&mut font.info, &designspace.lib);
        names::name(&mut font.info, instance, self.warnings);
        info::classify(&mut font.info, designspace, &instance.position);
        names::override_info(&mut font.info, &instance.lib);

        let shown = substitutions_at(designspace, &position);
        swap::swap(&mut font, shown, self.options.read_include).map_err(|error| {
            error.map(|mut fault| {
                fault.place.file.clone_from(&self.family.path);
                fault
            })
        })?;
        Ok(font)
    }

    fn lib(&self, space: &Space<'_>, instance: &Instance, spot: &Spot) -> Dict {
        let designspace = &self.family.designspace;
        let mut lib = space.font().lib.clone();
        lib_numbers::interpolate(&mut lib, space, designspace, spot);
        let here = space
            .masters
            .iter()
            .find(|master| master.location == spot.x && master.source.layer.is_none());
        if let Some(categories) = here.and_then(|master| master.font.lib.get(keys::CATEGORIES)) {
            lib.insert(keys::CATEGORIES.into(), categories.clone());
        }
        // The designspace's settings rule, as they do in its variable fonts.
        for key in [keys::FEATURE_WRITERS, keys::FILTERS, keys::SKIP_EXPORT] {
            match designspace.lib.get(key) {
                Some(value) => drop(lib.insert(key.into(), value.clone())),
                None if key == keys::SKIP_EXPORT && !designspace.axes.is_empty() => {
                    lib.insert(key.into(), Value::Array(Vec::new()));
                }
                None => {}
            }
        }
        let location = designspace.design_location(&instance.position);
        let coordinate = |(axis, value): (&punchcut_model::Name, &Design)| {
            Value::Array(vec![axis.as_str().into(), value.0.into()])
        };
        lib.insert("designspace.location".into(), location.iter().map(coordinate).collect());
        lib
    }
}
