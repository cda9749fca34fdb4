//! `punchcut kern`

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_model::{Diagnostics, Result};

use super::Console;
use super::metrics::{Style, masters, row};
use super::values::{json_number, number, pair};
use crate::measure::{Fit, Meter, kern_strings};
use crate::{SaveOptions, open, resolve, save};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut kern strings Family.glyphs")]
pub(super) struct Args {
    #[command(subcommand)]
    task: Task,
}

#[derive(clap::Subcommand)]
enum Task {
    /// Find the kerning that leaves a given distance between the ink of two glyphs
    #[command(
        after_help = "Example:\n  punchcut kern fit Font.ufo --left T,V --right a,o --distance 90"
    )]
    Fit(FitArgs),
    /// Print a line for each group of right sides, with a glyph of each group of left sides
    #[command(after_help = "Example:\n  punchcut kern strings Family.glyphs > kerning.txt")]
    Strings {
        /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
        source: PathBuf,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
}

#[derive(clap::Args)]
struct FitArgs {
    /// A source, or a compiled font
    source: PathBuf,
    /// The left glyphs, where * is any text and ? one character
    #[arg(long, required = true, value_name = "A,B,…", value_delimiter = ',')]
    left: Vec<String>,
    /// The right glyphs. Each is paired with each left one
    #[arg(long, required = true, value_name = "A,B,…", value_delimiter = ',')]
    right: Vec<String>,
    /// The shortest distance between the outlines
    #[arg(long, value_name = "UNITS", value_parser = number)]
    distance: f64,
    /// The most to take away, as a share of the left glyph's width
    #[arg(long, value_name = "SHARE", value_parser = number, default_value = "0.4")]
    max_tuck: f64,
    /// Move the left glyph before measuring
    #[arg(long, value_name = "X,Y", value_parser = pair, default_value = "0,0", allow_hyphen_values = true)]
    left_offset: (f64, f64),
    /// Move the right glyph before measuring
    #[arg(long, value_name = "X,Y", value_parser = pair, default_value = "0,0", allow_hyphen_values = true)]
    right_offset: (f64, f64),
    /// The masters, by name, style name or file name
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', default_value = "*")]
    masters: Vec<String>,
    /// Save the pairs in the source
    #[arg(long)]
    write: bool,
    #[command(flatten)]
    style: Style,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    match &args.task {
        Task::Fit(args) => fit(args, console),
        Task::Strings { source, json } => {
            let family = open(source, &console.warnings)?;
            let default = masters(&family, &family, &[])?;
            let lines = default.first().map_or(Ok(Vec::new()), |m| kern_strings(m.stored))?;
            if *json {
                console.report_json(&lines.into());
            } else if lines.is_empty() {
                let message = "there are no kerning groups to make strings from";
                console.warnings.push(punchcut_model::Diagnostic::warning("no-groups", message));
            } else {
                console.report(lines.join("\n"));
            }
            Ok(())
        }
    }
}

fn fit(args: &FitArgs, console: &Console) -> Result<()> {
    let unheard = Diagnostics::new();
    let family = open(&args.source, &unheard)?;
    let (plain, mut kerned, mut rows) = (resolve(&family, &unheard)?, family.clone(), Vec::new());
    let mut fit = Fit::new(args.distance);
    fit.offsets = [args.left_offset.into(), args.right_offset.into()];
    fit.max_tuck = args.max_tuck;
    for master in masters(&family, &plain, &args.masters)? {
        let (lefts, rights) = (master.glyphs(&args.left)?, master.glyphs(&args.right)?);
        let pairs =
            lefts.iter().flat_map(|left| rights.iter().map(|right| (left.clone(), right.clone())));
        let pairs: Vec<_> = pairs.collect();
        let values = console
            .with_progress("Measuring", || Meter::new(master.built).kern_pairs(&pairs, &fit))?;
        for (pair, value) in pairs.into_iter().zip(values) {
            rows.push(row([
                ("left", pair.0.as_str().into()),
                ("right", pair.1.as_str().into()),
                ("master", master.label.as_str().into()),
                ("kern", json_number(value)),
            ]));
            if args.write {
                Arc::make_mut(&mut kerned.fonts[master.index]).kerning.insert(pair, value);
            }
        }
    }
    if args.write {
        save(&mut kerned, &SaveOptions::default(), &console.warnings)?;
    }
    args.style.print(rows, console);
    Ok(())
}
