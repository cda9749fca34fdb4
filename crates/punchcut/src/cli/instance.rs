//! `punchcut instance`

use std::path::PathBuf;

use punchcut_formats::FONT_EXTENSIONS;
use punchcut_model::{Diagnostic, Result, User, UserLocation};
use punchcut_storage::extension;

use super::Console;
use crate::tables::instance_files;
use crate::{InstanceOptions, instances, open, write_fonts, write_instances};

/// Write the instances of a family as UFOs, or of a compiled font as static fonts
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  punchcut instance Family.designspace --at wght=650,wdth=80\n  punchcut instance Family-VF.ttf --at wght=650"
)]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, or a compiled variable font
    source: PathBuf,
    /// Write the font at this location, in user units; may be repeated
    #[arg(long, value_name = "AXIS=VALUE,...", value_parser = location)]
    at: Vec<UserLocation>,
    /// Write only this instance; may be repeated
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// Where to write the instances
    #[arg(long, value_name = "DIR", default_value = "instances")]
    output_dir: PathBuf,
    /// Use the nearest master for glyphs whose masters do not match, in place of failing
    #[arg(long)]
    allow_incompatible: bool,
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
    let fonts = instance_files(&args.source, options, &console.warnings)?;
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
