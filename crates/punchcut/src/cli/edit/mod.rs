//! `punchcut edit`

mod action;

use std::path::PathBuf;

use punchcut_model::{Result, counted};
use serde_json::json;

use self::action::Action;
use super::Console;
use crate::edit::{Edited, Selection};
use crate::{SaveOptions, Saved, open, save};

/// The most glyphs that the summary names.
const NAMED_GLYPHS: usize = 12;

#[derive(clap::Args)]
#[command(
    subcommand_value_name = "OPERATION",
    subcommand_help_heading = "Operations",
    disable_help_subcommand = true
)]
#[command(
    after_help = "Example:\n  punchcut edit Family.designspace move --by 0,-10 --glyphs 'A,B,*.sc'"
)]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    #[command(subcommand)]
    action: Action,
    /// The glyphs to change, where * is any text and ? one character [default: all]
    #[arg(long, global = true, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// The masters to change, by name, style name or file name [default: all]
    #[arg(long, global = true, value_name = "NAME,…", value_delimiter = ',')]
    masters: Vec<String>,
    /// Say what would change, and write nothing
    #[arg(long, global = true)]
    dry_run: bool,
    /// Print the report as JSON
    #[arg(long, global = true)]
    json: bool,
}

impl Args {
    /// What is wrong with the arguments that their parser cannot see.
    pub fn misuse(&self) -> Option<&'static str> {
        self.action.misuse(!self.glyphs.is_empty())
    }
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let (edited, saved) = console.with_progress("Editing", || -> Result<_> {
        let mut family = open(&args.source, &console.warnings)?;
        let mut selection = Selection::default();
        selection.glyphs = [&args.glyphs[..], args.action.named_glyphs()].concat();
        selection.masters.clone_from(&args.masters);
        let selection = selection.with_characters_of(&[&family]);
        let edited = args.action.apply(&mut family, &selection, &console.warnings)?;
        let mut options = SaveOptions::default();
        options.dry_run = args.dry_run;
        Ok((edited, save(&mut family, &options, &console.warnings)?))
    })?;
    match (args.json, args.dry_run) {
        (true, _) => console.report_json(&report(&edited, &saved, args.dry_run)),
        (false, true) => console.report(summary(args, &edited, &saved)),
        (false, false) => console.note(summary(args, &edited, &saved)),
    }
    Ok(())
}

fn report(edited: &Edited, saved: &Saved, dry_run: bool) -> serde_json::Value {
    let paths =
        |paths: &[PathBuf]| paths.iter().map(|path| path.display().to_string()).collect::<Vec<_>>();
    json!({
        "dry_run": dry_run,
        "glyphs": edited.glyphs.iter().map(|name| name.as_str()).collect::<Vec<_>>(),
        "reshaped": edited.reshaped.iter().map(|name| name.as_str()).collect::<Vec<_>>(),
        "splines": edited.splines,
        "written": paths(&saved.written),
        "removed": paths(&saved.removed),
    })
}

fn summary(args: &Args, edited: &Edited, saved: &Saved) -> String {
    if edited.glyphs.is_empty() {
        return "Nothing to change".into();
    }
    let say = |(plain, past): (&str, &str)| {
        if args.dry_run { format!("Would {plain}") } else { past.to_owned() }
    };
    let count = edited.glyphs.len();
    let mut names = edited.glyphs[..count.min(NAMED_GLYPHS)].join(", ");
    if count > NAMED_GLYPHS {
        names += &format!(" and {} more", count - NAMED_GLYPHS);
    }
    let mut lines =
        vec![format!("{} {}: {names}", say(args.action.verb()), counted(count, "glyph"))];
    if !edited.reshaped.is_empty() {
        let (verb, count) = (say(("change", "Changed")), counted(edited.reshaped.len(), "glyph"));
        lines.push(format!("{verb} the built shape of {count}: {}", edited.reshaped.join(", ")));
    }
    for (&length, &curves) in &edited.splines {
        lines.push(format!(
            "  {} with {}",
            counted(curves, "curve"),
            counted(length, "control point")
        ));
    }
    for (verb, files) in
        [(("write", "Wrote"), &saved.written), (("delete", "Deleted"), &saved.removed)]
    {
        match &files[..] {
            [] => {}
            [file] => lines.push(format!("{} {}", say(verb), file.display())),
            _ => lines.push(format!("{} {} files", say(verb), files.len())),
        }
    }
    lines.join("\n")
}
