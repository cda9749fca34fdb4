//! `punchcut build`

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use punchcut_formats::open_to_build;
use punchcut_model::{Map, Result, counted};
use punchcut_release::{Buildable, Progress, find_buildable};
use punchcut_storage::Disk;

use super::Console;
use crate::release::{self, Output, ReleaseOptions, ReleasedFont};
use crate::watch::Watch;
use crate::{BuildOptions, BuiltFont, Format, build, write_fonts};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut build sources/config.yaml\n  \
    punchcut build Family.designspace --output-dir dist")]
pub(super) struct Args {
    /// A config.yaml; a .ufo, .ufoz, .designspace, .glyphs or .glyphspackage; or a folder with one
    #[arg(default_value = ".")]
    source: PathBuf,
    /// Where to write the fonts [default: the config's outputDir, or else fonts]
    #[arg(long, value_name = "DIR")]
    output_dir: Option<PathBuf>,
    /// Make only these of a config's outputs
    #[arg(long, value_name = "KINDS", value_delimiter = ',', value_parser = output_parser())]
    only: Vec<Output>,
    /// Compile each instance of a source as a static font
    #[arg(long = "static")]
    static_fonts: bool,
    /// Compile only this instance, as a static font; may be repeated
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// The kinds of file to write. woff2 packs the ttf, or the otf if only that is listed
    /// [default: ttf]
    #[arg(long, value_delimiter = ',', value_parser = format_parser())]
    format: Vec<Format>,
    /// Hint static TrueType fonts, as ttfautohint does
    #[arg(long)]
    autohint: bool,
    /// Leave overlapping contours in static fonts
    #[arg(long)]
    keep_overlaps: bool,
    /// Freeze glyphs whose masters do not match at the default, in place of failing
    #[arg(long)]
    allow_incompatible: bool,
    /// Treat warnings as errors, and list each one
    #[arg(long)]
    strict: bool,
    /// Keep running, and build again whenever the source is saved
    #[arg(long)]
    watch: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["ttf", "otf", "woff2"]).map(|name| match name.as_str() {
        "ttf" => Format::Ttf,
        "otf" => Format::Otf,
        _ => Format::Woff2,
    })
}

fn output_parser() -> impl TypedValueParser<Value = Output> {
    PossibleValuesParser::new(Output::NAMED.map(|(name, _)| name))
        .try_map(|name| name.parse::<Output>())
}

impl Args {
    /// Finds a flag that is for a source and was given with a config, or the other way round.
    pub fn misuse(&self) -> Option<String> {
        let Buildable::Config(config) = find_buildable(&self.source).ok()? else {
            let advice = "--only needs a config.yaml; for a source, use --static and --format";
            return (!self.only.is_empty()).then(|| advice.into());
        };
        let flags = [
            ("--static", self.static_fonts, "use --only ttf,otf"),
            ("--format", !self.format.is_empty(), "use --only"),
            ("--instance", !self.instance.is_empty(), "build the source itself"),
            ("--autohint", self.autohint, "a config hints unless it has 'autohintTTF: false'"),
            ("--keep-overlaps", self.keep_overlaps, "add 'removeOutlineOverlaps: false' to it"),
        ];
        let (flag, _, advice) = flags.into_iter().find(|(_, is_given, _)| *is_given)?;
        Some(format!("{flag} is for a source, and {} is a config; {advice}", config.display()))
    }

    /// With `--strict`, fails if there was any warning.
    fn review(&self, console: &Console) -> Result<()> {
        if self.strict { console.deny_warnings() } else { Ok(()) }
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    match find_buildable(&args.source)? {
        Buildable::Config(config) => run_config(args, &config, console),
        Buildable::Source(source) => run_source(args, &source, console),
    }
}

fn run_source(args: &Args, source: &Path, console: &Console) -> Result<()> {
    let options = BuildOptions {
        formats: args.format.clone(),
        static_fonts: args.static_fonts,
        instances: args.instance.clone(),
        autohint: args.autohint,
        keep_overlaps: args.keep_overlaps,
        allow_incompatible: args.allow_incompatible,
        ..BuildOptions::default()
    };
    let folder = args.output_dir.as_deref().unwrap_or(Path::new("fonts"));
    let deliver =
        |fonts: &[BuiltFont]| args.review(console).and_then(|()| write_fonts(fonts, folder));
    if args.watch {
        return watch(args, source, console, |watch| {
            let fonts = watch.build(&options)?;
            deliver(&fonts)?;
            Ok(if let [font] = &fonts[..] {
                font.file_name.clone()
            } else {
                counted(fonts.len(), "font")
            })
        });
    }
    let fonts = console.with_progress("Building", || {
        let family =
            open_to_build(Arc::new(Disk::default()), source, None, &[], &console.warnings)?;
        let fonts = build(&family, &options, &console.warnings);
        // The process is about to end, and freeing a family takes a while.
        std::mem::forget(family);
        fonts
    })?;
    deliver(&fonts)?;
    for font in &fonts {
        console.note(folder.join(&font.file_name).display());
    }
    Ok(())
}

fn run_config(args: &Args, config: &Path, console: &Console) -> Result<()> {
    let mut options = ReleaseOptions::default();
    options.output_dir.clone_from(&args.output_dir);
    options.only.clone_from(&args.only);
    options.allow_incompatible = args.allow_incompatible;
    let deliver =
        |fonts: &[ReleasedFont]| args.review(console).and_then(|()| release::write(fonts));
    if args.watch {
        return watch(args, config, console, |watch| {
            let fonts = watch.release(&options)?;
            deliver(&fonts).map(|()| counted(fonts.len(), "font"))
        });
    }
    let (start, progress) = (Instant::now(), Progress::default());
    let fonts = console.with_progress(&progress, || {
        release::build_showing(config, &options, &progress, &console.warnings)
    })?;
    deliver(&fonts)?;
    summarize(&fonts, console);
    let seconds = start.elapsed().as_secs_f32();
    console.note(format_args!("released {} in {seconds:.1} s", counted(fonts.len(), "font")));
    Ok(())
}

/// One line for each folder, with how many fonts went there and their size.
fn summarize(fonts: &[ReleasedFont], console: &Console) {
    let mut folders = Map::<String, (usize, usize)>::default();
    for font in fonts {
        let folder = font.path.parent().filter(|folder| *folder != Path::new(""));
        let (count, bytes) =
            folders.entry(folder.unwrap_or(Path::new(".")).display().to_string()).or_default();
        *count += 1;
        *bytes += font.bytes.len();
    }
    let width = folders.keys().map(|folder| folder.chars().count()).max().unwrap_or(0);
    for (folder, (count, bytes)) in folders {
        console.note(format_args!(
            "{folder:width$}  {}, {} kB",
            counted(count, "font"),
            bytes.div_ceil(1000)
        ));
    }
}

/// Prints one line for each build, and ends only if watching itself fails. `build` says what it
/// has written.
fn watch(
    args: &Args,
    path: &Path,
    console: &Console,
    build: impl Fn(&mut Watch<'_>) -> Result<String>,
) -> Result<()> {
    let mut watch = Watch::new(path, &console.warnings)?;
    let mut cause = String::new();
    loop {
        let start = Instant::now();
        let outcome = build(&mut watch);
        let time = start.elapsed().as_millis();
        console.conclude(&outcome);
        match &outcome {
            Ok(built) => console.note(format_args!("{cause}built {built} in {time} ms")),
            Err(_) => console.note(format_args!("{cause}the build failed; waiting for a change")),
        }
        if args.strict && outcome.is_err() {
            watch.forget();
        }
        let changed = watch.wait()?;
        let file = changed.last().and_then(|path| path.file_name()).unwrap_or_default().display();
        cause = match changed.iter().filter(|path| !path.is_dir()).count() {
            0 | 1 => format!("{file} changed: "),
            count => format!("{count} files changed: "),
        };
    }
}
