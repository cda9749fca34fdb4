//! fontmake's command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Parser, ValueEnum};

use super::Settings;

#[derive(Debug, Parser)]
#[command(version, infer_long_args = true, args_override_self = true)]
#[command(after_help = "Example:\n  punchcut fontmake -g Family.glyphs -i -o ttf otf")]
pub struct Arguments {
    /// One .glyphs, .glyphspackage or .designspace, or any number of UFOs
    #[arg(group = "input")]
    pub(super) inputs: Vec<PathBuf>,
    /// A Glyphs file or package
    #[arg(short, long, value_name = "GLYPHS", group = "input")]
    pub(super) glyphs_path: Option<PathBuf>,
    /// One or more UFOs
    #[arg(short, long, value_name = "UFO", num_args = 1.., group = "input")]
    pub(super) ufo_paths: Vec<PathBuf>,
    /// A designspace
    #[arg(short, long, value_name = "DESIGNSPACE", group = "input")]
    pub(super) mm_designspace: Option<PathBuf>,
    /// What to make
    #[arg(short, long, value_name = "FORMAT", num_args = 1.., default_values = ["otf", "ttf"])]
    #[arg(action = clap::ArgAction::Set)]
    pub(super) output: Vec<Product>,
    /// The path of the one file that is made
    #[arg(long, value_name = "FILE", conflicts_with = "output_dir")]
    pub(super) output_path: Option<PathBuf>,
    /// The folder for all files [default: one for each format, such as instance_ttf]
    #[arg(long, value_name = "DIR")]
    pub(super) output_dir: Option<PathBuf>,
    /// Make the instances, or those whose whole name matches a regular expression
    #[arg(short, long, value_name = "PATTERN", num_args = 0..=1, default_missing_value = ".*")]
    pub(super) interpolate: Option<String>,
    /// Make the masters too, and put them with the instances
    #[arg(short = 'M', long)]
    pub(super) masters_as_instances: bool,
    /// Where to write the designspace of a Glyphs source
    #[arg(long, value_name = "FILE")]
    pub(super) designspace_path: Option<PathBuf>,
    /// Where to write the master UFOs of a Glyphs source [default: master_ufo]
    #[arg(long, value_name = "DIR")]
    pub(super) master_dir: Option<PathBuf>,
    /// Where to write the instance UFOs of a Glyphs source [default: instance_ufo]
    #[arg(long, value_name = "DIR")]
    pub(super) instance_dir: Option<PathBuf>,
    /// Write UFOs as folders or as .ufoz archives
    #[arg(long, value_parser = ["package", "zip", "json"], hide_possible_values = true)]
    pub(super) ufo_structure: Option<String>,
    #[arg(long, hide = true)]
    pub(super) save_ufo_as_zip: bool,

    /// Make only the variable fonts whose whole name matches a regular expression
    #[arg(long, value_name = "PATTERN", num_args = 0..=1, default_missing_value = ".*")]
    pub(super) variable_fonts: Option<String>,
    /// A GlyphData.xml for a Glyphs source; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(super) glyph_data: Vec<PathBuf>,
    /// Give the masters of a Glyphs source this family name, and keep only its instances
    #[arg(long, value_name = "NAME")]
    pub(super) family_name: Option<String>,
    /// Round the coordinates and kerning of instances before anything else is done to them
    #[arg(long)]
    pub(super) round_instances: bool,
    /// Copy included feature files into instance UFOs
    #[arg(long)]
    pub(super) expand_features_to_instances: bool,
    /// The folder that included feature files are looked for in
    #[arg(long, value_name = "DIR")]
    pub(super) fea_include_dir: Option<PathBuf>,
    /// Fail if the masters do not match, even when no font interpolates them
    #[arg(long, overrides_with = "no_check_compatibility")]
    pub(super) check_compatibility: bool,
    /// Freeze glyphs whose masters do not match, in place of failing
    #[arg(long)]
    pub(super) no_check_compatibility: bool,
    /// Do not sort the glyphs of a Glyphs source into GDEF classes
    #[arg(long = "no-generate-GDEF")]
    pub(super) no_generate_gdef: bool,
    /// Leave overlapping contours in static fonts
    #[arg(long)]
    pub(super) keep_overlaps: bool,
    /// Do not reverse contours for TrueType
    #[arg(long)]
    pub(super) keep_direction: bool,
    /// cu2qu converts cubic curves for TrueType, and keep-quad refuses them
    #[arg(long, value_parser = ["cu2qu", "keep-quad", "mixed", "keep-cubic"])]
    #[arg(value_name = "HOW", hide_possible_values = true)]
    pub(super) ttf_curves: Option<String>,
    /// How far a quadratic curve may stray from the cubic, as a share of the em [default: 0.001]
    #[arg(short = 'e', long, value_name = "ERROR")]
    pub(super) conversion_error: Option<f64>,
    /// Make components refer straight to glyphs that have contours
    #[arg(short, long)]
    pub(super) flatten_components: bool,
    /// Hint static TrueType fonts, with ttfautohint's options in quotes if there are any
    #[arg(short, long, value_name = "OPTIONS", num_args = 0..=1, default_missing_value = "")]
    #[arg(overrides_with = "no_autohint")]
    pub(super) autohint: Option<String>,
    /// Do not hint, even where an instance has the parameter 'TTFAutohint options'
    #[arg(short = 'A', long)]
    pub(super) no_autohint: bool,
    /// Round a CFF coordinate only if that moves it no further than this [default: 0.5]
    #[arg(long, value_name = "UNITS")]
    pub(super) cff_round_tolerance: Option<f64>,
    /// 0 writes plain CFF operators, 1 compact ones, and 2 subroutines too [default: 2]
    #[arg(long, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=2))]
    pub(super) optimize_cff: Option<u8>,
    #[arg(short, long, hide = true, overrides_with = "no_subroutinize")]
    pub(super) subroutinize: bool,
    #[arg(short = 'S', long, hide = true)]
    pub(super) no_subroutinize: bool,
    /// Store a delta for every point in gvar
    #[arg(long)]
    pub(super) no_optimize_gvar: bool,
    /// A filter to run in place of the source's, such as 'DottedCircleFilter(pre=True)';
    /// '...' stands for the source's; may be repeated
    #[arg(long, value_name = "CLASS")]
    pub(super) filter: Vec<String>,
    /// A feature writer to run in place of the source's; '...' stands for the source's, and
    /// 'None' for none; may be repeated
    #[arg(long, value_name = "CLASS")]
    pub(super) feature_writer: Vec<String>,
    /// Set USE_MY_METRICS on components in variable fonts too
    #[arg(long, overrides_with = "no_auto_use_my_metrics")]
    pub(super) auto_use_my_metrics: bool,
    /// Set USE_MY_METRICS only where the source asks for it
    #[arg(long)]
    pub(super) no_auto_use_my_metrics: bool,
    /// Leave out TrueType points that lie halfway between two off-curve points
    #[arg(long)]
    pub(super) drop_implied_oncurves: bool,
    /// Give glyphs their production names, or uni names where they have none
    #[arg(long, overrides_with = "no_production_names")]
    pub(super) production_names: bool,
    /// Keep the glyph names of the source
    #[arg(long)]
    pub(super) no_production_names: bool,
    /// Ignore the parameters 'Keep Glyphs' and 'Remove Glyphs' of instances
    #[arg(long, overrides_with = "subset")]
    pub(super) no_subset: bool,

    #[command(flatten)]
    idle: Idle,
    #[command(flatten)]
    unsupported: Unsupported,
}

/// Flags that cannot change what a font does.
#[derive(Debug, clap::Args)]
struct Idle {
    #[arg(long, hide = true)]
    subset: bool,
    #[arg(long, hide = true)]
    validate_ufo: bool,
    #[arg(long, hide = true)]
    indent_json: bool,
    #[arg(long, hide = true)]
    no_variable_features: bool,
    #[arg(long, hide = true)]
    timing: bool,
    #[arg(long, hide = true, value_parser = ["booleanOperations", "pathops"])]
    overlaps_backend: Option<String>,
    #[arg(long, hide = true, value_parser = ["compreffor", "cffsubr"])]
    subroutinizer: Option<String>,
    #[arg(long, hide = true, value_parser = ["DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL"])]
    verbose: Option<String>,
}

/// Flags that are known only so that they can be refused by name.
#[derive(Debug, clap::Args)]
struct Unsupported {
    #[arg(long, hide = true)]
    use_mutatormath: bool,
    #[arg(long, hide = true)]
    no_write_skipexportglyphs: bool,
    #[arg(long, hide = true, num_args = 0..=1, default_missing_value = "")]
    interpolate_binary_layout: Option<String>,
    #[arg(long, hide = true)]
    debug_feature_file: Option<String>,
    #[arg(long, hide = true)]
    mti_source: Option<String>,
}

/// A value of `-o`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Product {
    Ufo,
    Otf,
    OtfCff2,
    Ttf,
    TtfInterpolatable,
    OtfInterpolatable,
    Variable,
    VariableCff2,
}

impl Product {
    /// Whether it is made from all the masters at once.
    pub fn joins_masters(self) -> bool {
        !matches!(self, Self::Ufo | Self::Otf | Self::OtfCff2 | Self::Ttf)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum InputKind {
    Glyphs,
    Designspace,
    Ufo,
}

impl InputKind {
    fn of(path: &Path) -> Option<Self> {
        match punchcut_storage::extension(path).as_str() {
            "glyphs" | "glyphspackage" => Some(Self::Glyphs),
            "designspace" => Some(Self::Designspace),
            "ufo" | "ufoz" => Some(Self::Ufo),
            _ => None,
        }
    }
}

/// The first of the flags that is given.
fn first_given<const N: usize>(flags: [(&'static str, bool); N]) -> Option<&'static str> {
    flags.into_iter().find(|(_, is_given)| *is_given).map(|(flag, _)| flag)
}

impl Arguments {
    /// Why this command line cannot be run, if it cannot.
    pub fn misuse(&self) -> Option<String> {
        self.check().err()
    }

    /// Whether `--verbose` asks for errors only.
    pub fn is_quiet(&self) -> bool {
        matches!(self.idle.verbose.as_deref(), Some("WARNING" | "ERROR" | "CRITICAL"))
    }

    pub(super) fn check(&self) -> Result<(InputKind, Settings), String> {
        let settings = Settings::new(self, None)?;
        let kind = self.input_kind()?;
        let glyphs_only = first_given([
            ("--family-name", self.family_name.is_some()),
            ("--glyph-data", !self.glyph_data.is_empty()),
            ("--designspace-path", self.designspace_path.is_some()),
            ("--master-dir", self.master_dir.is_some()),
            ("--instance-dir", self.instance_dir.is_some()),
        ]);
        if let Some(flag) = glyphs_only.filter(|_| kind != InputKind::Glyphs) {
            return Err(format!("{flag} needs a Glyphs source"));
        }
        let joins_masters = self.output.iter().any(|product| product.joins_masters());
        if kind == InputKind::Ufo && (joins_masters || self.interpolate.is_some()) {
            return Err("interpolating needs a Glyphs source or a designspace, not UFOs".into());
        }
        let static_only = first_given([
            ("--interpolate", self.interpolate.is_some()),
            ("--masters-as-instances", self.masters_as_instances),
        ]);
        if let Some(flag) = static_only.filter(|_| joins_masters) {
            return Err(format!("{flag} cannot go with variable or interpolatable output"));
        }
        if self.makes(Product::Otf) && self.makes(Product::OtfCff2) {
            return Err("'-o otf' and '-o otf-cff2' would write the same files".into());
        }
        if self.makes(Product::VariableCff2) && settings.encoding.cff_round_tolerance.is_some() {
            return Err("--cff-round-tolerance below 0.5 is not supported in variable fonts".into());
        }
        let is_temporary = |dir: &Option<PathBuf>| dir.as_deref() == Some(Path::new("{tmp}"));
        if self.makes(Product::Ufo)
            && [&self.master_dir, &self.instance_dir].map(is_temporary) != [false; 2]
        {
            return Err("'-o ufo' cannot write into {tmp}".into());
        }
        if self.makes(Product::Ufo) && self.ufo_structure.as_deref() == Some("json") {
            return Err("'--ufo-structure json' is not supported; use package or zip".into());
        }
        self.interpolate
            .as_deref()
            .map(|text| super::pattern("--interpolate", text))
            .transpose()?;
        Ok((kind, settings))
    }

    pub(super) fn makes(&self, product: Product) -> bool {
        self.output.contains(&product)
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &PathBuf> {
        let flagged = self.glyphs_path.iter().chain(&self.mm_designspace).chain(&self.ufo_paths);
        flagged.chain(&self.inputs)
    }

    fn input_kind(&self) -> Result<InputKind, String> {
        if !self.ufo_paths.is_empty() {
            return Ok(InputKind::Ufo);
        }
        let mut kinds = Vec::new();
        for path in self.sources() {
            let unknown =
                || format!("'{}' is no Glyphs source, designspace or UFO", path.display());
            kinds.push(InputKind::of(path).ok_or_else(unknown)?);
        }
        match kinds[..] {
            [] => Err("there is no source; give one with -g, -m or -u".into()),
            [only] => Ok(only),
            _ if kinds.iter().all(|&kind| kind == InputKind::Ufo) => Ok(InputKind::Ufo),
            _ => Err("only UFOs can be built several at a time".into()),
        }
    }

    pub(super) fn unsupported_flag(&self) -> Option<String> {
        let flags = &self.unsupported;
        let curves = self.ttf_curves.as_deref();
        let flag = first_given([
            ("--use-mutatormath", flags.use_mutatormath),
            ("--no-write-skipexportglyphs", flags.no_write_skipexportglyphs),
            ("--interpolate-binary-layout", flags.interpolate_binary_layout.is_some()),
            ("--debug-feature-file", flags.debug_feature_file.is_some()),
            ("--mti-source", flags.mti_source.is_some()),
            ("--ttf-curves mixed", curves == Some("mixed")),
            ("--ttf-curves keep-cubic", curves == Some("keep-cubic")),
        ])?;
        Some(format!("fontmake's {flag} is not supported"))
    }
}

/// The settings that `words` from a config in the folder `home` give, or why they give none.
pub(crate) fn settings_in_config(words: &[String], home: &Path) -> Result<Settings, String> {
    let words = std::iter::once("fontmake".into()).chain(words.iter().map(OsString::from));
    let parsed = Arguments::try_parse_from(join_hinting_options(words));
    let arguments = parsed.map_err(|error| super::first_line(&error))?;
    let chooses_files = first_given([
        ("a source", arguments.sources().next().is_some()),
        ("--output", arguments.output != [Product::Otf, Product::Ttf]),
        ("--output-path", arguments.output_path.is_some()),
        ("--output-dir", arguments.output_dir.is_some()),
        ("--designspace-path", arguments.designspace_path.is_some()),
        ("--interpolate", arguments.interpolate.is_some()),
        ("--masters-as-instances", arguments.masters_as_instances),
    ]);
    match chooses_files {
        Some(flag) => Err(format!("{flag} cannot be given, since other keys choose the files")),
        None => Settings::new(&arguments, Some(home)),
    }
}

/// Joins `-a` to quoted options after it. Python takes a word with a space in it for a value
/// even if it starts with a hyphen, and clap does not.
pub fn join_hinting_options(words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut joined = Vec::<OsString>::new();
    for word in words {
        let text = word.to_string_lossy();
        let is_quoted = text.starts_with('-') && text.contains(' ');
        match joined.last_mut() {
            Some(flag) if is_quoted && (flag == "-a" || flag == "--autohint") => {
                *flag = format!("--autohint={text}").into();
            }
            _ => joined.push(word),
        }
    }
    joined
}
