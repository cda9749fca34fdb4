//! `punchcut log`

use std::path::PathBuf;

use punchcut_model::{Diagnostic, Diagnostics, Result, Severity};
use punchcut_tools::{Selection, listed};
use serde_json::{Value, json};

use crate::cli::Console;
use crate::history::{ChangeKind, Document, GlyphChange, Record, Signature};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut log Family.glyphs --glyphs H,'*.sc'")]
pub(in crate::cli) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage
    source: PathBuf,
    /// List only the commits that changed these glyphs or characters, where * is any text and ? one character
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
    let mut entries = console.with_progress("Reading history", || {
        if args.glyphs.is_empty() {
            let mut records = document.available_records()?;
            records.truncate(args.max_count.unwrap_or(usize::MAX).max(1));
            return Ok(document.with_changes(records, &console.warnings));
        }
        let mut selection = Selection::default();
        selection.glyphs.clone_from(&args.glyphs);
        let now = crate::open(&args.source, &Diagnostics::new()).unwrap_or_default();
        let selection = selection.with_characters_of(&[&now]);
        let entries = document.log(&selection.glyphs, &console.warnings)?;
        let names = now.fonts.values().flat_map(|font| font.default_layer().names()).cloned();
        // A name that is in no commit and not in the source is a slip.
        if entries.is_empty() && !now.fonts.is_empty() {
            for mut fault in selection.glyph_names(names.collect()).err().into_iter().flatten() {
                (fault.severity, fault.code) = (Severity::Warning, "unknown-glyph");
                console.warnings.push(fault);
            }
        }
        Result::<_>::Ok(entries)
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
        entries.iter().for_each(|entry| console.report(in_words(entry, !args.glyphs.is_empty())));
    }
    Ok(())
}

/// One line: the kind of change, the glyph, and the masters.
pub(super) fn glyph_line(glyph: &GlyphChange) -> String {
    let labels: Vec<_> = glyph.layers.iter().map(|layer| layer.label.as_str()).collect();
    let own = glyph.details.iter().map(String::as_str);
    let own = own.filter(|text| glyph.kind == ChangeKind::Modified || text.starts_with("renamed"));
    format!(
        "{:8} {}: {}",
        glyph.kind.name(),
        glyph.name,
        labels.into_iter().chain(own).collect::<Vec<_>>().join(", ")
    )
}

/// A line for each kind of change, with the first few glyphs.
fn summary(glyphs: &[GlyphChange]) -> Vec<String> {
    let mut groups = ["added", "removed", "renamed", "modified"].map(|word| (word, Vec::new()));
    for glyph in glyphs {
        let earlier = glyph.details.iter().find_map(|text| text.strip_prefix("renamed from "));
        let (group, name) = match (glyph.kind, earlier) {
            (_, Some(earlier)) => (2, format!("{earlier} → {}", glyph.name)),
            _ if glyph.details.iter().any(|text| text.starts_with("renamed to ")) => continue,
            (ChangeKind::Added, _) => (0, glyph.name.to_string()),
            (ChangeKind::Removed, _) => (1, glyph.name.to_string()),
            (ChangeKind::Modified, _) => (3, glyph.name.to_string()),
        };
        groups[group].1.push(name);
    }
    let filled = groups.iter().filter(|(_, names)| !names.is_empty());
    filled.map(|(word, names)| format!("{word:8} {}", listed(names))).collect()
}

fn in_words((record, glyphs): &(Record, Vec<GlyphChange>), is_detailed: bool) -> String {
    let (commit, time) = (&record.commit, record.commit.author.datetime.to_string());
    let date = time.split('T').next().unwrap_or_default();
    let head = format!("{}  {date}  {}  {}", commit.short_id(), commit.author.name, commit.summary);
    let head = head.replace(char::is_control, " ");
    let lines = if is_detailed { glyphs.iter().map(glyph_line).collect() } else { summary(glyphs) };
    lines.iter().fold(head, |text, line| text + "\n    " + line)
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
