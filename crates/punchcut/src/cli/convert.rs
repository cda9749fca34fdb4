//! `punchcut convert`

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_formats::SaveOptions;
use punchcut_model::Result;
use punchcut_storage::Disk;
use punchcut_ufo::UfoVersion;

use super::Console;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut convert Family.glyphs ufo/Family.designspace")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs, .glyphspackage, .ttf or .otf
    from: PathBuf,
    /// The source to make; its extension names the format
    to: PathBuf,
    /// Replace TO if it exists
    #[arg(long)]
    overwrite: bool,
    /// The UFO version to write [default: that of FROM, or else 3]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=3))]
    ufo_version: Option<u8>,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let mut options = SaveOptions::default();
    options.overwrite = args.overwrite;
    let versions = [UfoVersion::V1, UfoVersion::V2, UfoVersion::V3];
    options.ufo_version = args.ufo_version.map(|number| versions[usize::from(number) - 1]);
    console.with_progress("Converting", || {
        let disk = Arc::new(Disk::default());
        punchcut_formats::convert(disk, &args.from, &args.to, &options, &console.warnings)
    })?;
    console.note(args.to.display());
    Ok(())
}
