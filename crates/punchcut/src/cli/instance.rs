//! `punchcut instance`

use std::path::PathBuf;

use punchcut_model::{Result, User, UserLocation};

use super::Console;
use crate::{InstanceOptions, instances, open, write_instances};

/// Write UFOs for the instances of a family, or for any location
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut instance Family.designspace --at wght=650,wdth=80")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// Write the font at this location, in user units; may be repeated
    #[arg(long, value_name = "AXIS=VALUE,...", value_parser = location)]
    at: Vec<UserLocation>,
    /// Write only this instance; may be repeated
    #[arg(long, value_name = "NAME")]
    instance: Vec<String>,
    /// Where to write the UFOs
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
    let fonts = console.with_progress("Interpolating", || {
        let family = open(&args.source, &console.warnings)?;
        let fonts = instances(&family, &options, &console.warnings)?;
        write_instances(&fonts, &family, &args.output_dir, &console.warnings).map(|()| fonts)
    })?;
    for font in &fonts {
        console.note(args.output_dir.join(&font.file_name).display());
    }
    Ok(())
}
