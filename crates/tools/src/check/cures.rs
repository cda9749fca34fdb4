//! Makes a suggested command one that can be pasted into a terminal.

use std::path::Path;

use punchcut_model::{Diagnostic, Set};

const EDIT: &str = "'punchcut edit ";
const GLYPHS: &str = " --glyphs ";

/// Puts the real source into a finding's help, and limits an edit to the finding's glyph.
pub fn name_source(finding: &mut Diagnostic, source: &Path) {
    let Some(help) = finding.help.as_mut().filter(|help| help.contains(" SOURCE")) else { return };
    if let Some(glyph) = finding.place.glyph.as_ref().filter(|_| !help.contains(GLYPHS))
        && let Some(start) = help.find(EDIT).map(|start| start + EDIT.len())
        && let Some(length) = help[start..].find('\'')
    {
        help.insert_str(start + length, &format!("{GLYPHS}{glyph}"));
    }
    let path = source.display().to_string();
    let is_plain = path.chars().all(|c| c.is_alphanumeric() || "/.-_:".contains(c));
    let argument = if is_plain { format!(" {path}") } else { format!(" \"{path}\"") };
    *help = help.replacen(" SOURCE", &argument, 1);
}

/// One help for findings of a kind: that of the last, with the glyphs of all in its command.
pub fn shared_help(findings: &[&Diagnostic]) -> Option<String> {
    let last = findings.last()?;
    let help = last.help.clone()?;
    let Some(glyph) = &last.place.glyph else { return Some(help) };
    let all: Set<&str> = findings.iter().filter_map(|found| found.place.glyph.as_deref()).collect();
    let all = Vec::from_iter(all).join(",");
    Some(help.replacen(&format!("{GLYPHS}{glyph}'"), &format!("{GLYPHS}{all}'"), 1))
}
