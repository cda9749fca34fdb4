//! `punchcut build`

use std::path::PathBuf;
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use punchcut_model::Result;

use super::Console;
use crate::watch::Watch;
use crate::{BuildOptions, BuiltFont, Format, build, open, write_fonts};

/// Compile variable fonts from a family with axes, or a static font from one master
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut build Family.designspace --output-dir dist")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// Where to write the fonts
    #[arg(long, value_name = "DIR", default_value = "fonts")]
    output_dir: PathBuf,
    /// Compile each instance as a static font
    #[arg(long = "static")]
    static_fonts: bool,
    /// Compile only this instance, as a static font; may be repeated
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// The kinds of file to write. woff2 packs the ttf, or the otf if only that is listed
    #[arg(long, value_delimiter = ',', default_value = "ttf", value_parser = format_parser())]
    format: Vec<Format>,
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

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let options = BuildOptions {
        formats: args.format.clone(),
        static_fonts: args.static_fonts,
        instances: args.instance.clone(),
        keep_overlaps: args.keep_overlaps,
        allow_incompatible: args.allow_incompatible,
        ..BuildOptions::default()
    };
    if args.watch {
        return watch(args, &options, console);
    }
    let fonts = console.with_progress("Building", || {
        let family = open(&args.source, &console.warnings)?;
        let fonts = build(&family, &options, &console.warnings);
        // The process is about to end, and freeing a family takes a while.
        std::mem::forget(family);
        fonts
    })?;
    deliver(args, &fonts, console)?;
    for font in &fonts {
        console.note(args.output_dir.join(&font.file_name).display());
    }
    Ok(())
}

fn deliver(args: &Args, fonts: &[BuiltFont], console: &Console) -> Result<()> {
    if args.strict {
        console.deny_warnings()?;
    }
    write_fonts(fonts, &args.output_dir)
}

/// Prints one line for each build, and ends only if watching itself fails.
fn watch(args: &Args, options: &BuildOptions, console: &Console) -> Result<()> {
    let mut watch = Watch::new(&args.source, &console.warnings)?;
    let mut cause = String::new();
    loop {
        let start = Instant::now();
        let outcome =
            watch.build(options).and_then(|fonts| deliver(args, &fonts, console).map(|()| fonts));
        let time = start.elapsed().as_millis();
        console.conclude(&outcome);
        match outcome.as_deref() {
            Ok([font]) => {
                console.note(format_args!("{cause}built {} in {time} ms", font.file_name))
            }
            Ok(fonts) => {
                console.note(format_args!("{cause}built {} fonts in {time} ms", fonts.len()))
            }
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
