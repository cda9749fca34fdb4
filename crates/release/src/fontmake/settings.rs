//! The part of fontmake's command line that decides what is in a font.

use std::path::{Path, PathBuf};

use punchcut_compile::{CffPacking, Encoding};
use punchcut_model::{Dict, Value, keys};
use regex_lite::Regex;

use super::Arguments;
use super::plugins::{Plugins, usual_writers};
use crate::Hinting;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub reading: Reading,
    pub encoding: Encoding,
    pub keeps_overlaps: bool,
    pub allows_incompatible: bool,
    pub rounds_instances: bool,
    pub ignores_subsets: bool,
    pub autohint: Autohint,
    pub variable_fonts: Option<Regex>,
    filters: Option<Plugins>,
    flattens_components: bool,
    feature_writers: Option<Plugins>,
    production_names: Option<bool>,
}

/// What changes a source as it is read.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Reading {
    pub glyph_data: Vec<PathBuf>,
    pub family_name: Option<String>,
    pub include_dir: Option<PathBuf>,
    pub drops_categories: bool,
}

/// Which static TrueType fonts are hinted.
#[derive(Clone, Debug, Default)]
pub(crate) enum Autohint {
    /// Those whose instances state ttfautohint options.
    #[default]
    AsStated,
    Never,
    Always(Box<Hinting>),
}

/// The value of a pair of flags such as `--x` and `--no-x`.
fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

impl Settings {
    /// `home` is the folder of the config that the arguments are from, if they are from one.
    pub(super) fn new(arguments: &Arguments, home: Option<&Path>) -> Result<Self, String> {
        if let Some(refusal) = arguments.unsupported_flag() {
            return Err(refusal);
        }
        let place = |path: &PathBuf| home.map_or(path.clone(), |home| home.join(path));
        let autohint = match &arguments.autohint {
            Some(options) => {
                let hinting = Hinting::parse(options, home);
                Autohint::Always(hinting.map_err(|reason| format!("--autohint: {reason}"))?.into())
            }
            None if arguments.no_autohint => Autohint::Never,
            None => Autohint::AsStated,
        };
        let variable_fonts = arguments.variable_fonts.as_deref();
        Ok(Self {
            reading: Reading {
                glyph_data: arguments.glyph_data.iter().map(place).collect(),
                family_name: arguments.family_name.clone(),
                include_dir: arguments.fea_include_dir.as_ref().map(place),
                drops_categories: arguments.no_generate_gdef,
            },
            encoding: encoding(arguments)?,
            keeps_overlaps: arguments.keep_overlaps,
            allows_incompatible: arguments.no_check_compatibility,
            rounds_instances: arguments.round_instances,
            ignores_subsets: arguments.no_subset,
            autohint,
            variable_fonts: variable_fonts
                .map(|text| super::pattern("--variable-fonts", text))
                .transpose()?,
            filters: Plugins::filters(&arguments.filter)?,
            flattens_components: arguments.flatten_components,
            feature_writers: Plugins::feature_writers(&arguments.feature_writer)?,
            production_names: switch(arguments.production_names, arguments.no_production_names),
        })
    }

    /// Puts the settings that have lib keys into the lib of a master or instance.
    pub fn edit_font_lib(&self, lib: &mut Dict) {
        if self.filters.is_some() || self.flattens_components {
            lib.entry(keys::FILTERS.into()).or_insert(Value::Array(Vec::new()));
        }
        if self.feature_writers.is_some() {
            lib.entry(keys::FEATURE_WRITERS.into())
                .or_insert_with(|| Value::Array(usual_writers()));
        }
        if let Some(is_on) = self.production_names {
            lib.insert(keys::USE_PRODUCTION_NAMES.into(), is_on.into());
        }
        self.edit_lists(lib);
    }

    /// Changes the lists of filters and feature writers that a lib has. Those of a designspace
    /// outrank its masters', so it must not be given one that it lacks.
    pub fn edit_lists(&self, lib: &mut Dict) {
        for (key, plugins) in
            [(keys::FILTERS, &self.filters), (keys::FEATURE_WRITERS, &self.feature_writers)]
        {
            if let (Some(list), Some(plugins)) = (lib.get_mut(key), plugins) {
                *list = plugins.around(list.items());
            }
        }
        if let Some(Value::Array(filters)) = lib.get_mut(keys::FILTERS)
            && self.flattens_components
        {
            filters.push(Dict::from_iter([("name".into(), "flattenComponents".into())]).into());
        }
    }
}

fn encoding(arguments: &Arguments) -> Result<Encoding, String> {
    if arguments.conversion_error.is_some_and(|share| !(1e-6..=1.0).contains(&share)) {
        return Err("--conversion-error must be a share of the em, from 0.000001 to 1".into());
    }
    if arguments.cff_round_tolerance.is_some_and(|units| units < 0.0 || units.is_nan()) {
        return Err("--cff-round-tolerance must be 0 or more".into());
    }
    let subroutines = switch(arguments.subroutinize, arguments.no_subroutinize);
    Ok(Encoding {
        keeps_direction: arguments.keep_direction,
        refuses_cubics: arguments.ttf_curves.as_deref() == Some("keep-quad"),
        conversion_error: arguments.conversion_error,
        drops_implied_points: arguments.drop_implied_oncurves,
        lends_metrics: switch(arguments.auto_use_my_metrics, arguments.no_auto_use_my_metrics),
        stores_every_delta: arguments.no_optimize_gvar,
        // No coordinate is further than half a unit from a whole one.
        cff_round_tolerance: arguments.cff_round_tolerance.filter(|&units| units < 0.5),
        cff_packing: match (subroutines, arguments.optimize_cff) {
            (None, Some(0)) => CffPacking::Plain,
            (None, Some(1)) | (Some(false), _) => CffPacking::Compact,
            _ => CffPacking::Subroutines,
        },
        ..Encoding::default()
    })
}
