//! `punchcut diff` and `punchcut status`

use std::path::{Path, PathBuf};

use punchcut_formats::SOURCE_EXTENSIONS;
use punchcut_history::Arranged;
use punchcut_model::{Diagnostic, Diagnostics, Family, Result, counted};
use punchcut_storage::extension;
use punchcut_tools::Selection;
use punchcut_tools::compare::{Comparison, Options};
use punchcut_tools::face::Face;
use serde_json::Value;

use super::font_folders::{fonts_in, is_plain_folder};
use super::log::glyph_line;
use super::words;
use crate::cli::Console;
use crate::cli::proof::{is_compiled, write_page};
use crate::cli::values::number;
use crate::history::{Difference, Document};
use crate::review::{faces, read_font};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  punchcut diff Family.glyphs v1.0 --html changes.html\n  \
                        punchcut diff Shipped.ttf New.ttf --exit-code")]
pub(in crate::cli) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, or the older compiled font or folder of fonts
    source: PathBuf,
    /// The older revision, or a second source, font or folder to compare with [default: the latest commit]
    #[arg(value_name = "REV")]
    old: Option<String>,
    /// The newer revision [default: the working copy]
    #[arg(value_name = "REV")]
    new: Option<String>,
    /// Compare only these glyphs or characters, where * is any text and ? one character
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// Write a page with the old and new outlines laid over each other
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// List every change, also of labels, notes and backgrounds
    #[arg(long)]
    all: bool,
    /// Exit with 1 if there are differences
    #[arg(long)]
    exit_code: bool,
    /// How far an outline of a compiled font may move unreported [default: 1/400 of the em]
    #[arg(long, value_name = "UNITS", value_parser = number)]
    tolerance: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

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
    if let (Some(other), None) = (&args.old, &args.new)
        && is_source(other.as_ref())
    {
        let label = args.source.to_string_lossy();
        return Ok([on_disk(&args.source, &label)?, on_disk(other.as_ref(), other)?]);
    }
    let document = Document::new(Some(&args.source));
    let range =
        args.old.as_ref().filter(|_| args.new.is_none()).and_then(|text| document.range(text));
    let (old, new) = match &range {
        Some([old, new]) => (Some(old.as_str()), Some(new.as_str())),
        None => (args.old.as_deref(), args.new.as_deref()),
    };
    let at = |revision: &str| {
        Ok((document.version(&document.record_at(revision)?)?.font, revision.into()))
    };
    let new = new.map_or_else(|| on_disk(&args.source, "working copy"), at)?;
    Ok([old.map_or_else(|| latest(&document), at)?, new])
}

fn is_source(path: &Path) -> bool {
    let kind = extension(path);
    SOURCE_EXTENSIONS.contains(&&*kind) || is_compiled(path)
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> Result<()> {
    let differs = match (&args.old, &args.new) {
        (Some(other), None) if is_compiled(&args.source) && is_compiled(other.as_ref()) => {
            compare_fonts(args, other.as_ref(), console)?
        }
        (Some(other), None) if is_plain_folder(&args.source) && is_plain_folder(other.as_ref()) => {
            compare_folders(args, other.as_ref(), console)?
        }
        _ => compare_sources(args, console)?,
    };
    match differs && args.exit_code {
        true => Err(Diagnostic::error("there are differences").into()),
        false => Ok(()),
    }
}

fn selection(args: &Args) -> Selection {
    let mut selection = Selection::default();
    selection.glyphs.clone_from(&args.glyphs);
    selection
}

/// Prints or writes whichever forms of a report were asked for.
fn deliver(
    args: &Args,
    console: &Console,
    words: impl FnOnce() -> String,
    json: impl FnOnce() -> Value,
    page: impl FnOnce() -> String,
) -> Result<()> {
    if let Some(file) = &args.html {
        write_page(file, page())?;
    }
    match (args.json, &args.html) {
        (true, _) => console.report_json(&json()),
        (_, Some(file)) => console.note(file.display()),
        _ => match words().trim_end() {
            "" => console.note("No differences"),
            report => console.report(report),
        },
    }
    Ok(())
}

/// Calls `report` with the comparison of two font files.
fn with_comparison<T>(
    args: &Args,
    paths: [&Path; 2],
    console: &Console,
    report: impl FnOnce(&Comparison<'_>) -> Result<T>,
) -> Result<T> {
    let (old_bytes, new_bytes) = (read_font(paths[0])?, read_font(paths[1])?);
    let labels = paths.map(Path::to_string_lossy);
    let (old, new) = (Face::new(&labels[0], &old_bytes)?, Face::new(&labels[1], &new_bytes)?);
    let options =
        Options { selection: selection(args), tolerance: args.tolerance, only_words_at: None };
    report(&console.with_progress("Comparing", || Comparison::new(&old, &new, &options))?)
}

/// Says whether the two fonts differ.
fn compare_fonts(args: &Args, new_path: &Path, console: &Console) -> Result<bool> {
    with_comparison(args, [&args.source, new_path], console, |found| {
        let words = || found.in_words(args.all);
        deliver(args, console, words, || found.to_json(), || found.to_html())?;
        Ok(!found.is_empty())
    })
}

/// Compares the fonts that have the same path in two folders, and says whether any differ.
fn compare_folders(args: &Args, new_folder: &Path, console: &Console) -> Result<bool> {
    if args.html.is_some() {
        let fault = Diagnostic::error("a page compares two fonts, and these are folders");
        return Err(fault.help("leave out --html to see which fonts differ").into());
    }
    let (old, new) = (fonts_in(&args.source)?, fonts_in(new_folder)?);
    if old.is_empty() && new.is_empty() {
        return Err(Diagnostic::error("neither folder has a compiled font").into());
    }
    let (mut words, mut changed) = (String::new(), serde_json::Map::new());
    for font in old.union(&new) {
        let name = font.to_string_lossy().replace('\\', "/");
        if !old.contains(font) || !new.contains(font) {
            let change = if old.contains(font) { "removed" } else { "added" };
            words += &format!("{name}: {change}\n\n");
            changed.insert(name, change.into());
            continue;
        }
        with_comparison(
            args,
            [&args.source.join(font), &new_folder.join(font)],
            console,
            |found| {
                if !found.is_empty() {
                    words += &format!("{name}:\n{}\n\n", found.in_words(args.all).trim_end());
                    changed.insert(name, found.to_json());
                }
                Ok(())
            },
        )?;
    }
    let differs = !changed.is_empty();
    deliver(args, console, || words, || changed.into(), String::new)?;
    Ok(differs)
}

/// Says whether the two versions differ.
fn compare_sources(args: &Args, console: &Console) -> Result<bool> {
    let [old, new] = sides(args)?;
    let selection = selection(args).with_characters_of(&[&new.0, &old.0]);
    let mut chosen = None;
    if !args.glyphs.is_empty() {
        chosen = Some(Difference::of_glyphs(&old.0, &new.0, &selection.glyphs)?);
    }
    // A chosen glyph may have changed through a component that is not chosen.
    let mut whole = console.with_progress("Comparing", || Difference::between(&old.0, &new.0));
    if let Some(chosen) = &chosen {
        whole.iter_mut().for_each(|whole| whole.entries.clear());
        whole = whole.or_else(|_| Ok(chosen.clone()));
    }
    let whole = whole?;
    let arranged = Arranged::new(&whole, [&old.0, &new.0], &selection);

    let (mut fonts, mut notes) = <([Vec<_>; 2], Vec<_>)>::default();
    if arranged.may_show() || chosen.is_some() {
        let build = || rayon::join(|| words::build(&old.0), || words::build(&new.0));
        match console.with_progress("Building", build) {
            (Ok(before), Ok(after)) => fonts = [before, after],
            (before, _) => {
                let label = if before.is_err() { &old.1 } else { &new.1 };
                let note = format!("words are not compared, since '{label}' does not build");
                let warning = Diagnostic::warning("words-not-compared", note.clone());
                console.warnings.push(warning.help("'punchcut check' says what is wrong"));
                notes.push(note);
            }
        }
    }
    let (before, after) = (faces(&fonts[0])?, faces(&fonts[1])?);
    let compare = || words::compare([&before, &after], &new.0, &selection);
    let comparisons = console.with_progress("Shaping", compare)?;

    let listed = chosen.as_ref().unwrap_or(&whole);
    let in_words = || {
        let words: String = comparisons.iter().map(|found| found.in_words(args.all)).collect();
        arranged.in_words(&words, args.all)
    };
    let as_json = || {
        let mut json = listed.to_json();
        json["composites"] = arranged.composite_names().into();
        json["words"] = comparisons.iter().flat_map(Comparison::words_json).collect();
        json
    };
    let page = || arranged.to_html([&old.1, &new.1], &comparisons, notes);
    deliver(args, console, in_words, as_json, page)?;
    Ok(!listed.is_empty() || arranged.may_show() || !comparisons.iter().all(Comparison::is_empty))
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
