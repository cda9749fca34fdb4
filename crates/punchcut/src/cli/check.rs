//! `punchcut check`

use std::path::PathBuf;

use punchcut_model::{Diagnostic, Map, Result, Severity, counted};
use punchcut_release::find_source;
use punchcut_tools::check::{known_code, shared_help, to_html};
use serde_json::{Value, json};

use super::Console;
use super::proof::write_page;
use crate::review::Checked;

/// How many warnings of one kind are listed, unless all are asked for.
const LISTED: usize = 5;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  punchcut check Family.designspace --strict --json")]
pub(super) struct Args {
    /// A .ufo, .ufoz, .designspace, .glyphs or .glyphspackage, or a folder or config.yaml with one
    #[arg(default_value = ".")]
    source: PathBuf,
    /// Fail on warnings too, and list each one
    #[arg(long)]
    strict: bool,
    /// List every warning, and not just the first few of each kind
    #[arg(long)]
    all: bool,
    /// Leave out warnings of these kinds
    #[arg(long, value_name = "CODE,…", value_delimiter = ',', value_parser = known_code)]
    ignore: Vec<String>,
    /// Write a page that draws each finding
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Print every finding as JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: &Args, console: &Console) -> Result<()> {
    let warnings = &console.warnings;
    let opened = find_source(&args.source).and_then(|source| crate::open(source, warnings));
    let Checked { mut findings, evidence, family } = match &opened {
        Ok(family) => console.with_progress("Checking", || Checked::new(family, warnings)),
        Err(error) => Checked {
            findings: error.clone().into_iter().chain(warnings.take()).collect(),
            evidence: Vec::new(),
            family: Default::default(),
        },
    };
    let is_error = |finding: &Diagnostic| finding.severity == Severity::Error;
    findings.retain(|found| is_error(found) || !args.ignore.iter().any(|code| code == found.code));
    let errors = findings.iter().filter(|finding| is_error(finding)).count();
    let others = findings.len() - errors;
    if let Some(file) = &args.html {
        write_page(file, to_html(&family, &findings, &evidence))?;
    }
    if args.json {
        let findings: Value = findings.iter().map(as_json).collect();
        console.report_json(&json!({ "errors": errors, "warnings": others, "findings": findings }));
    } else if let Some(file) = &args.html {
        console.note(file.display());
    } else {
        list(&findings, args.all || args.strict, console);
    }
    // The process is about to end, and freeing a family takes a while.
    std::mem::forget(family);
    std::mem::forget(opened);
    let summary = format!("{} and {}", counted(errors, "error"), counted(others, "warning"));
    if errors > 0 || (args.strict && others > 0) {
        return Err(Diagnostic::error(format!("the check found {summary}")).into());
    }
    if !args.json {
        console.note(summary);
    }
    Ok(())
}

fn list(findings: &[Diagnostic], all: bool, console: &Console) {
    let mut kinds = Map::<&str, Vec<&Diagnostic>>::default();
    findings.iter().for_each(|finding| kinds.entry(finding.code).or_default().push(finding));
    for (code, found) in kinds {
        let is_error = found[0].severity == Severity::Error;
        let shown = if all || is_error { found.len() } else { found.len().min(LISTED) };
        for (index, &finding) in found[..shown].iter().enumerate() {
            let mut finding = finding.clone();
            if !is_error {
                finding.help = (index + 1 == shown).then(|| shared_help(&found)).flatten();
                finding.message += &format!(" [{code}]");
            }
            console.report(finding);
        }
        if shown < found.len() {
            console.report(format_args!(
                "  and {} more like these; --all lists them",
                found.len() - shown
            ));
        }
    }
}

fn as_json(finding: &Diagnostic) -> Value {
    json!({
        "severity": if finding.severity == Severity::Error { "error" } else { "warning" },
        "code": finding.code,
        "message": finding.message,
        "help": finding.help,
        "file": finding.place.file.as_ref().map(|file| file.display().to_string()),
        "line": finding.place.line,
        "glyph": finding.place.glyph.as_deref(),
        "master": finding.place.master,
    })
}
