//! Compiles a family, and writes the fonts.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use punchcut_compile::{Cache, CompiledFont, Options, OutlineKind};
use punchcut_model::{Diagnostic, Diagnostics, Error, Family, Font, Result, Set, collect_all};
use punchcut_release::Hinting;
pub(crate) use punchcut_release::sources::file_name;
use punchcut_release::sources::{self, Surroundings, build_time, raise_negative_widths};
use punchcut_storage::Disk;
use punchcut_variation::Includes;
use rayon::prelude::*;

/// A kind of font file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// TrueType outlines.
    Ttf,
    /// CFF outlines in a static font, and CFF2 in a variable one.
    Otf,
    /// A compressed copy of the TrueType font, or of the other if only that is asked for.
    Woff2,
}

/// What [`build`] makes. The default is one TrueType file for each font of the family.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The files to make of each font. Without any it is [`Format::Ttf`].
    pub formats: Vec<Format>,
    /// Compile each exported instance, or each master if there is none, as a static font.
    pub static_fonts: bool,
    /// Compile only these instances, named as in [`InstanceOptions`](crate::InstanceOptions).
    pub instances: Vec<String>,
    /// Leave overlapping contours in static fonts. Variable fonts always keep them.
    pub keep_overlaps: bool,
    /// Hint static TrueType fonts as ttfautohint does, with the options that a Glyphs instance
    /// states. A font that cannot be hinted, such as a variable one, is left as it is with a warning.
    pub autohint: bool,
    /// Freeze glyphs whose masters do not match at the default, in place of failing.
    pub allow_incompatible: bool,
    /// The time that the fonts record, in seconds since 1970. Without one it is
    /// `SOURCE_DATE_EPOCH`, or else now.
    pub timestamp: Option<i64>,
}

/// A compiled font that has not been written yet.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuiltFont {
    /// The name that fontmake would give the file. It never has a folder.
    pub file_name: String,
    /// The whole file.
    pub bytes: Vec<u8>,
}

/// Compiles the variable fonts of a family with axes, or the static font of a single master.
/// [`BuildOptions::static_fonts`] asks for the instances in their place.
///
/// The error lists every fault found. The bytes do not depend on the number of threads.
pub fn build(
    family: &Family,
    options: &BuildOptions,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let shares = options.static_fonts || options.instances.len() > 1 || options.formats.len() > 1;
    let cache = shares.then(|| Arc::new(Cache::for_instances()));
    build_with(
        family,
        options,
        &Surroundings { storage: Arc::new(Disk::default()), cache },
        warnings,
    )
}

pub(crate) fn build_with(
    family: &Family,
    options: &BuildOptions,
    surroundings: &Surroundings,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let resolved = crate::resolve(family, warnings)?;
    let fonts = build_resolved(&resolved, options, surroundings, warnings);
    if let Cow::Owned(resolved) = resolved {
        // The fonts can be written while this is freed.
        rayon::spawn(move || drop(resolved));
    }
    fonts
}

fn build_resolved(
    family: &Family,
    options: &BuildOptions,
    surroundings: &Surroundings,
    warnings: &Diagnostics,
) -> Result<Vec<BuiltFont>> {
    let outputs = outputs(options, surroundings)?;
    if options.autohint
        && outputs.iter().all(|output| output.options.outlines != OutlineKind::TrueType)
    {
        warnings.push(Diagnostic::warning(
            "not-hinted",
            "only TrueType fonts are hinted, and none is made",
        ));
    }
    let mut instances = Vec::new();
    if options.static_fonts || !options.instances.is_empty() {
        instances = sources::select(family, &options.instances)?;
        if instances.is_empty() && family.designspace.sources.len() > 1 {
            instances = sources::at_masters(family)?;
        }
    }
    let hinting_of = |font: &Font| {
        let stated = || Hinting::stated_by(font, family.path.as_deref(), warnings);
        options.autohint.then(|| stated().unwrap_or_default())
    };
    let fonts = if instances.is_empty() {
        let hinting = family.fonts.first().and_then(|(_, font)| hinting_of(font));
        for_each_output(&outputs, hinting.as_ref(), warnings, |options| {
            sources::compile_family(family, options, warnings)
        })?
    } else {
        let compile = |stem: &str, mut font: Font| {
            raise_negative_widths(&mut font, stem, warnings)?;
            for_each_output(&outputs, hinting_of(&font).as_ref(), warnings, |options| {
                let bytes = punchcut_compile::compile_font(&font, stem, options, warnings)?;
                Ok(vec![CompiledFont { stem: stem.to_owned(), bytes }])
            })
        };
        let fonts = sources::make_each(
            family,
            &instances,
            options.allow_incompatible,
            (Includes::Keep, &*surroundings.storage),
            warnings,
            compile,
        )?;
        fonts.into_iter().flatten().collect()
    };
    check_distinct(family, fonts.iter().map(|font| &font.file_name)).map(|()| fonts)
}

/// Fails as a build of the resolved `family` would on glyphs, kerning or feature code.
pub(crate) fn check_resolved(family: &Family, warnings: &Diagnostics) -> Result<()> {
    let options = BuildOptions { keep_overlaps: true, timestamp: Some(0), ..Default::default() };
    let surroundings = Surroundings { storage: Arc::new(Disk::default()), cache: None };
    let check = |output: &Output| punchcut_compile::check_family(family, &output.options, warnings);
    outputs(&options, &surroundings)?.iter().try_for_each(check)
}

/// One run of the compiler, and the files to make of it.
struct Output {
    options: Options,
    formats: Vec<Format>,
}

fn outputs(options: &BuildOptions, surroundings: &Surroundings) -> Result<Vec<Output>> {
    let wants = |format| {
        options.formats.contains(&format) || (options.formats.is_empty() && format == Format::Ttf)
    };
    let packed = if wants(Format::Otf) && !wants(Format::Ttf) { Format::Otf } else { Format::Ttf };
    let timestamp = options.timestamp.map_or_else(build_time, Ok)?;
    let output = |(plain, outlines)| {
        let formats = [plain, Format::Woff2]
            .into_iter()
            .filter(|&format| wants(format) && (format == plain || plain == packed));
        let options = Options {
            keep_overlaps: options.keep_overlaps,
            allow_incompatible: options.allow_incompatible,
            ..surroundings.compile_options(outlines, timestamp)
        };
        Output { options, formats: formats.collect() }
    };
    let kinds = [(Format::Ttf, OutlineKind::TrueType), (Format::Otf, OutlineKind::PostScript)];
    Ok(kinds.into_iter().map(output).filter(|output| !output.formats.is_empty()).collect())
}

fn for_each_output(
    outputs: &[Output],
    hinting: Option<&Hinting>,
    warnings: &Diagnostics,
    compile: impl Fn(&Options) -> Result<Vec<CompiledFont>> + Sync,
) -> Result<Vec<BuiltFont>> {
    let file = |(font, format): &(&CompiledFont, Format)| {
        let (extension, bytes) = match format {
            Format::Ttf => ("ttf", font.bytes.clone()),
            Format::Otf => ("otf", font.bytes.clone()),
            Format::Woff2 => ("woff2", punchcut_tables::woff::encode_woff2(&font.bytes)?),
        };
        Ok(BuiltFont { file_name: file_name(&font.stem, extension), bytes })
    };
    let run = |output: &Output| {
        let mut fonts = compile(&output.options)?;
        if let Some(hinting) = hinting.filter(|_| output.options.outlines == OutlineKind::TrueType)
        {
            for font in &mut fonts {
                let name = file_name(&font.stem, "ttf");
                font.bytes = hinting.apply(std::mem::take(&mut font.bytes), &name, warnings);
            }
        }
        let files: Vec<_> = fonts
            .iter()
            .flat_map(|font| output.formats.iter().map(move |&format| (font, format)))
            .collect();
        collect_all(files.par_iter().map(file).collect::<Vec<_>>())
    };
    Ok(collect_all(outputs.par_iter().map(run).collect::<Vec<_>>())?
        .into_iter()
        .flatten()
        .collect())
}

/// Fails if two files would have one name, even where case does not count.
pub(crate) fn check_distinct<'a>(
    family: &Family,
    names: impl Iterator<Item = &'a String>,
) -> Result<()> {
    let mut seen = Set::default();
    let repeated = names.filter(|name| !seen.insert(name.to_lowercase()));
    Error::check(repeated.map(|name| {
        family.fault(format!("two fonts would be called '{name}'")).help("rename one of them")
    }))
}

/// Writes fonts into `folder`, which is made if need be. A failure leaves earlier fonts whole.
pub fn write_fonts(fonts: &[BuiltFont], folder: impl AsRef<Path>) -> Result<()> {
    let folder = folder.as_ref();
    sources::write_files(fonts.iter().map(|font| (folder.join(&font.file_name), &font.bytes[..])))
}
