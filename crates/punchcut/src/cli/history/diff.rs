//! `punchcut diff` and `punchcut status`

use std::path::{Path, PathBuf};

use punchcut_formats::{FONT_EXTENSIONS, SOURCE_EXTENSIONS};
use punchcut_model::{Diagnostics, Family, Result, counted};
use punchcut_storage::extension;

use super::log::glyph_line;
use crate::cli::Console;
use crate::cli::proof::write_page;
use crate::history::{Difference, Document};

/// Show what changed between two revisions, the working copy, or two sources
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut diff Family.glyphs v1.0 --html changes.html")]
pub(in crate::cli) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// The older revision, or a second source to compare with [default: the latest commit]
    #[arg(value_name = "REV")]
    old: Option<String>,
    /// The newer revision [default: the working copy]
    #[arg(value_name = "REV")]
    new: Option<String>,
    /// Compare only these glyphs, where * is any text and ? one character
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// Write a page with the old and new outlines laid over each other
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// List the glyphs and other parts of a source that differ from the latest commit
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut status Family.glyphs")]
pub(in crate::cli) struct StatusArgs {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// A family, and what to call it.
type Side = (Family, String);

/// What a build would warn of has no bearing on a comparison.
fn on_disk(path: &Path, label: &str) -> Result<Side> {
    Ok((crate::open(path, &Diagnostics::new())?, label.into()))
}

/// A source that was never committed is compared with nothing.
fn latest(document: &Document) -> Result<Side> {
    let version = document.latest_version()?;
    let side =
        version.map(|version| (version.font.clone(), version.record.commit.short_id().into()));
    Ok(side.unwrap_or((Family::default(), "nothing".into())))
}

fn sides(args: &Args) -> Result<[Side; 2]> {
    let (old, new) = match (args.old.as_deref(), args.new.as_deref()) {
        (Some(other), None) if is_source(other.as_ref()) => {
            return Ok([
                on_disk(&args.source, &args.source.to_string_lossy())?,
                on_disk(other.as_ref(), other)?,
            ]);
        }
        (Some(range), None) if let Some((old, new)) = range.split_once("..") => {
            [old, new].map(|end| Some(if end.is_empty() { "HEAD" } else { end })).into()
        }
        revisions => revisions,
    };
    let document = Document::new(Some(&args.source));
    let at = |revision: &str| {
        Ok((document.version(&document.record_at(revision)?)?.font, revision.into()))
    };
    let new = new.map_or_else(|| on_disk(&args.source, "working copy"), at)?;
    Ok([old.map_or_else(|| latest(&document), at)?, new])
}

fn is_source(path: &Path) -> bool {
    let kind = extension(path);
    SOURCE_EXTENSIONS.iter().chain(&FONT_EXTENSIONS).any(|known| *known == kind)
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> Result<()> {
    let [old, new] = sides(args)?;
    let difference = console.with_progress("Comparing", || match args.glyphs.is_empty() {
        true => Difference::between(&old.0, &new.0),
        false => Difference::of_glyphs(&old.0, &new.0, &args.glyphs),
    })?;
    if let Some(file) = &args.html {
        write_page(file, difference.to_html((&old.0, &old.1), (&new.0, &new.1)))?;
    }
    match (args.json, &args.html) {
        (true, _) => console.report_json(&difference.to_json()),
        (_, Some(file)) => console.note(file.display()),
        _ if difference.is_empty() => console.note("No differences"),
        _ => console.report(difference.to_string().trim_end()),
    }
    Ok(())
}

pub(in crate::cli) fn status(args: &StatusArgs, console: &Console) -> Result<()> {
    let (new, _) = on_disk(&args.source, "")?;
    let (old, commit) = latest(&Document::new(Some(&args.source)))?;
    let difference = console.with_progress("Comparing", || Difference::between(&old, &new))?;
    if args.json {
        console.report_json(&difference.to_json());
    } else if old.fonts.is_empty() {
        let count = counted(difference.glyphs.len(), "glyph");
        console.report(format_args!("The source has no commits yet: {count} added"));
    } else if difference.is_empty() {
        console.note(format_args!("No changes since {commit}"));
    } else {
        difference.glyphs.iter().for_each(|glyph| console.report(glyph_line(glyph)));
        for entries in difference.entries.chunk_by(|a, b| a.section == b.section) {
            console.report(format_args!(
                "modified {} ({})",
                entries[0].section.name(),
                counted(entries.len(), "change")
            ));
        }
    }
    Ok(())
}
