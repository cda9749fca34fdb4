//! `punchcut instance`

use std::ffi::OsString;
use std::path::PathBuf;

use clap::error::ErrorKind;
use punchcut_formats::FONT_EXTENSIONS;
use punchcut_model::{Diagnostic, Result, User, UserLocation};
use punchcut_storage::extension;

use super::Console;
use crate::static_fonts::{Extras, cut_files};
use crate::tables::AxisLimit;
use crate::{InstanceOptions, instances, open, write_fonts, write_instances};

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  punchcut instance Family.designspace --at wght=650,wdth=80\n  punchcut instance Family-VF.ttf --at wght=650\n  punchcut instance Family-VF.ttf --limit wght=300:700,wdth=100"
)]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, or a compiled variable font
    source: PathBuf,
    /// Write the font at this location, in user units; may be repeated
    #[arg(long, value_name = "AXIS=VALUE,...", value_parser = location)]
    at: Vec<UserLocation>,
    /// Write a compiled font with these axes pinned (650 or drop) or narrowed (300:700 or
    /// 300:400:700), and the others still variable; each repeat makes another font
    #[arg(long, value_name = "AXIS=LIMIT,...", value_parser = limits)]
    limit: Vec<Limits>,
    /// Write only this instance; may be repeated
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// Where to write the instances
    #[arg(long, value_name = "DIR", default_value = "instances")]
    output_dir: PathBuf,
    /// Use the nearest master for glyphs whose masters do not match, in place of failing
    #[arg(long)]
    allow_incompatible: bool,
    /// Merge the overlapping contours and components of static fonts cut from a compiled one
    #[arg(long)]
    remove_overlaps: bool,
    /// Drop the lookups that no feature reaches, from fonts cut from a compiled one
    #[arg(long)]
    drop_unused_lookups: bool,
}

type Limits = Vec<(String, AxisLimit)>;

fn limits(text: &str) -> Result<Limits, String> {
    let mut limits = Limits::new();
    for part in text.split(',') {
        let Some((axis, limit)) = part.split_once('=') else {
            return Err(format!(
                "expected an axis and a limit, such as wght=300:700, but found '{part}'"
            ));
        };
        let axis = axis.trim();
        if limits.iter().any(|earlier| earlier.0 == axis) {
            return Err(format!("the axis '{axis}' is given twice"));
        }
        limits.push((axis.into(), limit.parse()?));
    }
    Ok(limits)
}

fn location(text: &str) -> Result<UserLocation, String> {
    let mut location = UserLocation::default();
    for part in text.split(',') {
        let parsed = part
            .split_once('=')
            .and_then(|(axis, value)| Some((axis.trim(), value.trim().parse::<f64>().ok()?)));
        let Some((axis, value)) = parsed.filter(|(_, value)| value.is_finite()) else {
            return Err(format!(
                "expected an axis and a number, such as wght=650, but found '{part}'"
            ));
        };
        if location.insert(axis.into(), User(value)).is_some() {
            return Err(format!("the axis '{axis}' is given twice"));
        }
    }
    Ok(location)
}

/// A better error than `usage`, if axes were given as fontTools' instancer takes them.
pub(super) fn redirection(arguments: &[OsString], usage: &clap::Error) -> Option<clap::Error> {
    let start = arguments.iter().position(|word| word == "instance")?;
    let mut axes = Vec::new();
    for pair in arguments[start..].windows(2) {
        let (before, word) = (pair[0].to_string_lossy(), pair[1].to_string_lossy());
        if !before.starts_with("--") && !word.starts_with('-') && limits(&word).is_ok() {
            axes.push(word);
        }
    }
    if usage.kind() != ErrorKind::UnknownArgument || axes.is_empty() {
        return None;
    }
    let axes = axes.join(",");
    let mut help = format!("write --limit {axes} to keep the other axes of a font variable");
    if location(&axes).is_ok() {
        help += &format!(", or --at {axes} for a static font");
    }
    let message = format!("axes must follow an option\n  help: {help}\n");
    Some(clap::Error::raw(ErrorKind::UnknownArgument, message))
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let options = InstanceOptions {
        names: args.instance.clone(),
        locations: args.at.clone(),
        allow_incompatible: args.allow_incompatible,
    };
    let file_names = console.with_progress("Interpolating", || {
        if FONT_EXTENSIONS.contains(&extension(&args.source).as_str()) {
            return cut_static_fonts(args, &options, console);
        }
        if !args.limit.is_empty() || args.remove_overlaps || args.drop_unused_lookups {
            let message =
                "--limit, --remove-overlaps and --drop-unused-lookups are for compiled fonts";
            let fault = Diagnostic::error(message).file(&args.source);
            return Err(fault
                .help("make a variable font with 'punchcut build', and give that")
                .into());
        }
        let family = open(&args.source, &console.warnings)?;
        let fonts = instances(&family, &options, &console.warnings)?;
        write_instances(&fonts, &family, &args.output_dir, &console.warnings)?;
        Ok(fonts.into_iter().map(|font| font.file_name).collect())
    })?;
    for file_name in file_names {
        console.note(args.output_dir.join(file_name).display());
    }
    Ok(())
}

fn cut_static_fonts(
    args: &Args,
    options: &InstanceOptions,
    console: &Console,
) -> Result<Vec<String>> {
    let extras = Extras {
        limits: args.limit.clone(),
        remove_overlaps: args.remove_overlaps,
        drop_unused_lookups: args.drop_unused_lookups,
    };
    let fonts = cut_files(&args.source, options, &extras, &console.warnings)?;
    let source = args.source.canonicalize().ok();
    if fonts.iter().any(|font| {
        source.is_some() && args.output_dir.join(&font.file_name).canonicalize().ok() == source
    }) {
        let fault = Diagnostic::error("an instance would replace this font").file(&args.source);
        return Err(fault.help("choose another output folder").into());
    }
    write_fonts(&fonts, &args.output_dir)?;
    Ok(fonts.into_iter().map(|font| font.file_name).collect())
}
