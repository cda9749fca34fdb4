//! `punchcut log`

use std::path::PathBuf;

use punchcut_model::{Diagnostic, Result};
use serde_json::{Value, json};

use crate::cli::Console;
use crate::history::{ChangeKind, Document, GlyphChange, Record, Signature};

/// List the commits that changed a source, or some of its glyphs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut log Family.glyphs --glyphs H,'*.sc'")]
pub(in crate::cli) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// List only the commits that changed these, where * is any text and ? one character
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    glyphs: Vec<String>,
    /// List no more than this many commits
    #[arg(short = 'n', long, value_name = "N")]
    max_count: Option<usize>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn run(args: &Args, console: &Console) -> Result<()> {
    let document = Document::new(Some(&args.source));
    let mut entries =
        console.with_progress("Reading history", || match args.glyphs.is_empty() {
            true => {
                Ok(document.available_records()?.into_iter().map(|r| (r, Vec::new())).collect())
            }
            false => document.log(&args.glyphs, &console.warnings),
        })?;
    if entries.is_empty() && !args.source.exists() {
        return Err(Diagnostic::error("no such file or folder, now or in any commit")
            .file(&args.source)
            .into());
    }
    if document.is_shallow() {
        let message = "this clone is shallow, so its oldest commit seems to add every glyph";
        let warning = Diagnostic::warning("shallow-clone", message);
        console.warnings.push(warning.help("'git fetch --unshallow' brings the older commits"));
    }
    let is_empty = entries.is_empty();
    entries.truncate(args.max_count.unwrap_or(usize::MAX));
    if args.json {
        console.report_json(&entries.iter().map(as_json).collect());
    } else if is_empty {
        console.note(if args.glyphs.is_empty() {
            "The source has no commits yet"
        } else {
            "No commit changed such a glyph"
        });
    } else {
        entries.iter().for_each(|entry| console.report(in_words(entry)));
    }
    Ok(())
}

/// One line: the kind of change, the glyph, and the masters.
pub(super) fn glyph_line(glyph: &GlyphChange) -> String {
    let labels: Vec<_> = glyph.layers.iter().map(|layer| layer.label.as_str()).collect();
    let own =
        glyph.details.iter().map(String::as_str).filter(|_| glyph.kind == ChangeKind::Modified);
    format!(
        "{:8} {}: {}",
        glyph.kind.name(),
        glyph.name,
        labels.into_iter().chain(own).collect::<Vec<_>>().join(", ")
    )
}

fn in_words((record, glyphs): &(Record, Vec<GlyphChange>)) -> String {
    let (commit, time) = (&record.commit, record.commit.author.datetime.to_string());
    let date = time.split('T').next().unwrap_or_default();
    let head = format!("{}  {date}  {}  {}", commit.short_id(), commit.author.name, commit.summary);
    let head = head.replace(char::is_control, " ");
    glyphs.iter().fold(head, |text, glyph| text + "\n    " + &glyph_line(glyph))
}

fn as_json((record, glyphs): &(Record, Vec<GlyphChange>)) -> Value {
    let signature = |who: &Signature| json!({ "name": who.name, "email": who.email_address, "date": who.datetime.to_string() });
    json!({
        "commit": record.commit.id,
        "summary": record.commit.summary,
        "author": signature(&record.commit.author),
        "committer": signature(&record.commit.committer),
        "path": record.filepath,
        "glyphs": glyphs.iter().map(GlyphChange::to_json).collect::<Value>(),
    })
}
