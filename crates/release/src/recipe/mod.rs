//! Makes every file of a project, as the default recipe of `gftools builder` does.

mod cuts;
mod statics;
mod variable;

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use punchcut_compile::{Options, OutlineKind};
use punchcut_model::{Diagnostic, Diagnostics, Error, Name, Result, Set, collect_all, counted};
use punchcut_tables::Font;
use punchcut_tables::internal::Glyf;
use rayon::prelude::*;

use crate::config::Config;
use crate::finishing::Fixes;
use crate::fontmake::{Compiler, Opened};
use crate::sources::{Surroundings, build_time, choices, file_name};

/// A kind of file that a release has, each in its own folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Output {
    /// Variable fonts with TrueType outlines.
    Variable,
    /// Static fonts with TrueType outlines.
    Ttf,
    /// Static fonts with CFF outlines.
    Otf,
    /// WOFF2 copies of the variable and static TrueType fonts.
    Webfont,
}

impl Output {
    /// Each kind with the name of its usual folder, by which users choose it.
    #[doc(hidden)]
    pub const NAMED: [(&'static str, Self); 4] = [
        ("variable", Self::Variable),
        ("ttf", Self::Ttf),
        ("otf", Self::Otf),
        ("webfonts", Self::Webfont),
    ];

    fn extension(self) -> &'static str {
        match self {
            Self::Variable | Self::Ttf => "ttf",
            Self::Otf => "otf",
            Self::Webfont => "woff2",
        }
    }
}

/// Reads `variable`, `ttf`, `otf` or `webfonts`.
impl std::str::FromStr for Output {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = Self::NAMED.into_iter().find(|(name, _)| *name == text);
        let unknown = || Diagnostic::error(format!("a release has no output '{text}'"));
        let names = Self::NAMED.into_iter().map(|(name, _)| name);
        Ok(found.ok_or_else(|| unknown().help(choices(names)))?.1)
    }
}

/// How a release departs from its config. By default it does not.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReleaseOptions {
    /// Takes the place of the config's `outputDir`. It starts from the current folder.
    pub output_dir: Option<PathBuf>,
    /// Make only these of the config's outputs. Without any, all are made.
    pub only: Vec<Output>,
    /// Freeze glyphs whose masters do not match, in place of failing.
    pub allow_incompatible: bool,
    /// The time that the fonts record, in seconds since 1970. Without one it is
    /// `SOURCE_DATE_EPOCH`, or else now.
    pub timestamp: Option<i64>,
}

/// One file of a release, which has not been written yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReleasedFont {
    /// Where the config wants it.
    pub path: PathBuf,
    /// The kind of file.
    pub output: Output,
    /// The whole file.
    pub bytes: Vec<u8>,
}

/// How far a release has come. Another thread may show it meanwhile.
#[derive(Debug, Default)]
pub struct Progress(AtomicUsize);

impl fmt::Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Releasing, {} done", counted(self.0.load(Ordering::Relaxed), "font"))
    }
}

struct Recipe<'a> {
    config: &'a Config,
    only: &'a [Output],
    variable: Compiler<'a>,
    statics: Compiler<'a>,
    progress: &'a Progress,
    warnings: &'a Diagnostics,
}

/// Compiles and finishes the fonts of the config at `path`. They come sorted by kind and path.
pub fn release(
    path: &Path,
    options: &ReleaseOptions,
    surroundings: &Surroundings,
    progress: &Progress,
    warnings: &Diagnostics,
) -> Result<Vec<ReleasedFont>> {
    let mut config =
        Config::read(&*surroundings.storage, path, options.output_dir.as_deref(), warnings)?;
    config.variable_settings.allows_incompatible |= options.allow_incompatible;
    config.static_settings.allows_incompatible |= options.allow_incompatible;
    let timestamp = options.timestamp.map_or_else(build_time, Ok)?;
    let variable =
        Compiler { settings: &config.variable_settings, surroundings, timestamp, warnings };
    let statics = Compiler { settings: &config.static_settings, ..variable };
    let recipe =
        Recipe { config: &config, only: &options.only, variable, statics, progress, warnings };

    let for_variable = recipe.open(variable)?;
    let reads_alike = variable.settings.reading == statics.settings.reading;
    let for_statics = if reads_alike { Arc::clone(&for_variable) } else { recipe.open(statics)? };
    let (variable, statics) =
        rayon::join(|| recipe.variable_fonts(&for_variable), || recipe.static_fonts(&for_statics));
    let mut fonts = match (variable, statics) {
        (Err(variable), Err(statics)) => return joined_faults(variable, statics).map(|()| vec![]),
        (variable, statics) => variable?.into_iter().chain(statics?).collect::<Vec<_>>(),
    };
    fonts.sort_by(|a, b| (a.output, &a.path).cmp(&(b.output, &b.path)));
    recipe.check(&fonts).map(|()| fonts)
}

/// The faults of both kinds of build. They word the same fault of a drawing differently, so a
/// drawing that the variable build has complained of is not named again.
fn joined_faults(variable: Error, statics: Error) -> Result<()> {
    let of_variable = variable.diagnostics();
    let known: BTreeSet<_> = of_variable.iter().collect();
    let drawings: Set<_> = of_variable.iter().filter_map(drawing_at_fault).collect();
    let mut faults = of_variable.to_vec();
    for fault in statics {
        let is_named = drawing_at_fault(&fault).is_some_and(|place| drawings.contains(&place));
        if !is_named && !known.contains(&fault) {
            faults.push(fault);
        }
    }
    Error::check(faults)
}

fn drawing_at_fault(fault: &Diagnostic) -> Option<(Name, String)> {
    fault.place.glyph.clone().zip(fault.place.master.clone())
}

impl Recipe<'_> {
    fn open(&self, compiler: Compiler<'_>) -> Result<Arc<[Opened]>> {
        let opened = self.config.sources.par_iter().map(|(path, line)| {
            if compiler.surroundings.storage.kind(path).is_none() {
                let fault = self
                    .config
                    .fault(*line, format!("the source '{}' does not exist", path.display()));
                return Err(fault.help("a path starts from the folder of the config").into());
            }
            compiler.open(path)
        });
        collect_all(opened.collect::<Vec<_>>()).map(Arc::from)
    }

    fn check(&self, fonts: &[ReleasedFont]) -> Result<()> {
        let fault = |message: String| Diagnostic::error(message).file(&self.config.path);
        if fonts.is_empty() {
            let help =
                "check the keys that start with 'build', and that the sources have instances";
            return Err(fault("there is no font to make".into()).help(help).into());
        }
        let mut seen = Set::default();
        let repeated =
            fonts.iter().filter(|font| !seen.insert(font.path.to_string_lossy().to_lowercase()));
        Error::check(repeated.map(|font| {
            let help = "give one of the sources or instances another name";
            fault(format!("two fonts would be written to '{}'", font.path.display())).help(help)
        }))
    }

    /// Whether the caller wants this kind of file, if the config has it.
    fn wants(&self, output: Output) -> bool {
        self.only.is_empty() || self.only.contains(&output)
    }

    fn makes_webfonts(&self) -> bool {
        self.config.builds_webfonts && self.wants(Output::Webfont)
    }

    fn fixes(&self) -> Fixes<'_> {
        let config = self.config;
        Fixes {
            of_sources: config.includes_source_fixes,
            instance_defaults: &config.instance_defaults,
        }
    }

    fn path(&self, output: Output, stem: &str) -> PathBuf {
        self.config.folder(output).join(file_name(stem, output.extension()))
    }

    /// The file for a finished font, and its web font if that has a stem, as far as they are wanted.
    fn files(&self, font: ReleasedFont, webfont_stem: Option<&str>) -> Result<Vec<ReleasedFont>> {
        let mut files = Vec::new();
        if let Some(stem) = webfont_stem.filter(|_| self.makes_webfonts()) {
            let bytes = punchcut_tables::woff::encode_woff2(&font.bytes)?;
            files.push(ReleasedFont {
                path: self.path(Output::Webfont, stem),
                output: Output::Webfont,
                bytes,
            });
        }
        if self.wants(font.output) {
            files.push(font);
        }
        self.progress.0.fetch_add(files.len(), Ordering::Relaxed);
        Ok(files)
    }

    /// The family name of a source's small capitals, if they get fonts of their own.
    fn small_caps_family(&self, source: &Opened) -> Option<String> {
        let first = source.family.designspace.sources.first()?;
        let code = &source.family.font(first).ok()?.features.text;
        let has_them = self.config.builds_small_caps && code.contains("feature smcp");
        has_them.then(|| format!("{} SC", source.family_name()))
    }

    /// Runs `compile`, and runs it again if a colour font turns out to need its glyphs in another
    /// order. `bytes` finds the fonts in what it returns.
    fn compile_for_colour<T>(
        &self,
        mut options: Options,
        compile: impl Fn(&Options) -> Result<T>,
        bytes: impl Fn(&T) -> Vec<&[u8]>,
    ) -> Result<T> {
        let compiled = compile(&options)?;
        for bytes in bytes(&compiled) {
            let font = Font::from_bytes(bytes, None)?;
            if !font.contains("COLR") {
                continue;
            }
            if font.data("COLR")?.starts_with(&[0, 0]) {
                // Windows 10 draws the second glyph under the layers of every colour glyph.
                let is_true_type = options.outlines == OutlineKind::TrueType;
                options.encoding.empties_second_glyph |= is_true_type && draws_second_glyph(&font)?;
            } else if !font.contains("SVG ") {
                let message =
                    "fonts with COLR version 1 get no SVG table, which gftools adds for Safari";
                let help = "add one with maximum_color, from nanoemoji";
                self.warnings.push(Diagnostic::warning("no-svg-table", message).help(help));
            }
        }
        if options.encoding.empties_second_glyph { compile(&options) } else { Ok(compiled) }
    }
}

fn draws_second_glyph(font: &Font) -> Result<bool> {
    let glyphs = font.table::<Glyf>("glyf")?;
    Ok(glyphs
        .0
        .get(1)
        .is_some_and(|glyph| !glyph.points.is_empty() || !glyph.components.is_empty()))
}
