//! Errors and warnings that say where, what, and what to do.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Map, Name};

/// A value, or every fault that kept it from being made.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Whether a diagnostic stops the work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The work goes on.
    Warning,
    /// The work fails.
    Error,
}

/// Where in the sources something was found.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Place {
    /// The file or folder.
    pub file: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    /// The name of the glyph.
    pub glyph: Option<Name>,
    /// What messages call the master.
    pub master: Option<String>,
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// The kind of warning, such as `empty-kerning-group`. Warnings of one kind are folded.
    pub code: &'static str,
    /// Where it was found.
    pub place: Box<Place>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// How many more of this kind were folded into this one.
    pub folded: usize,
}

impl Diagnostic {
    /// An error with no place yet.
    pub fn error(message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, ..Self::warning("error", message) }
    }

    /// A warning of the kind `code`, with no place yet.
    pub fn warning(code: &'static str, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            code,
            place: Box::default(),
            message: message.into(),
            help: None,
            folded: 0,
        }
    }

    /// Sets the file.
    pub fn file(mut self, file: impl Into<PathBuf>) -> Self {
        self.place.file = Some(file.into());
        self
    }

    /// Sets the line, counted from 1.
    pub fn line(mut self, line: usize) -> Self {
        self.place.line = Some(line);
        self
    }

    /// Sets the glyph.
    pub fn glyph(mut self, glyph: impl Into<Name>) -> Self {
        self.place.glyph = Some(glyph.into());
        self
    }

    /// Sets the master.
    pub fn master(mut self, master: impl Into<String>) -> Self {
        self.place.master = Some(master.into());
        self
    }

    /// Says what to do about it.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.severity {
            Severity::Warning => "warning: ",
            Severity::Error => "error: ",
        })?;
        match (&self.place.file, self.place.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        match (&self.place.glyph, &self.place.master) {
            (Some(glyph), Some(master)) => write!(f, "glyph '{glyph}' in {master}: ")?,
            (Some(glyph), None) => write!(f, "glyph '{glyph}': ")?,
            (None, Some(master)) => write!(f, "master {master}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)?;
        if self.folded > 0 {
            write!(f, " (and {} more like this)", self.folded)?;
        }
        match &self.help {
            Some(help) => write!(f, "\n  help: {help}"),
            None => Ok(()),
        }
    }
}

/// Why an operation failed: every fault that it found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// Fails if there is any fault.
    pub fn check(faults: impl IntoIterator<Item = Diagnostic>) -> Result<()> {
        let faults: Vec<_> = faults.into_iter().collect();
        if faults.is_empty() { Ok(()) } else { Err(Self(faults)) }
    }

    /// The faults, of which there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }

    /// Changes each fault, usually to add the place that only the caller knows.
    pub fn map(self, change: impl FnMut(Diagnostic) -> Diagnostic) -> Self {
        Self(self.0.into_iter().map(change).collect())
    }
}

impl From<Diagnostic> for Error {
    fn from(fault: Diagnostic) -> Self {
        Self(vec![fault])
    }
}

impl IntoIterator for Error {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.0.iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}

/// A number with its noun, for messages: `1 glyph` or `2 glyphs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// All the values, or the distinct faults of every result that failed.
pub fn collect_all<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let results = results.into_iter();
    let mut values = Vec::with_capacity(results.size_hint().0);
    let mut faults = Vec::new();
    let mut seen = std::collections::BTreeSet::new();
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => faults.extend(error.into_iter().filter(|f| seen.insert(f.clone()))),
        }
    }
    Error::check(faults).map(|()| values)
}

/// Collects warnings from any thread. Clones share one list.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Arc<Mutex<Vec<Diagnostic>>>);

impl Diagnostics {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a warning.
    pub fn push(&self, warning: Diagnostic) {
        self.list().push(warning);
    }

    /// Removes and returns each distinct warning, in an order that does not depend on threads.
    pub fn take(&self) -> Vec<Diagnostic> {
        let mut all = std::mem::take(&mut *self.list());
        all.sort();
        all.dedup();
        all
    }

    /// Like [`take`](Self::take), with only the first of each kind and a count of the rest.
    pub fn take_folded(&self) -> Vec<Diagnostic> {
        let mut kinds = Map::<&str, Diagnostic>::default();
        for warning in self.take() {
            kinds.entry(warning.code).and_modify(|first| first.folded += 1).or_insert(warning);
        }
        kinds.into_values().collect()
    }

    fn list(&self) -> MutexGuard<'_, Vec<Diagnostic>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_of_a_kind_fold_into_one_line() {
        let warnings = Diagnostics::new();
        for glyph in ["b", "a", "c", "a"] {
            warnings.push(Diagnostic::warning("open", "open contour").glyph(glyph));
        }
        let lines: Vec<_> = warnings.take_folded().iter().map(ToString::to_string).collect();
        assert_eq!(lines, ["warning: glyph 'a': open contour (and 2 more like this)"]);
    }

    #[test]
    fn every_distinct_fault_is_reported() {
        let fault = |text: &str| Err(Diagnostic::error(text).file("a.glif").line(3).into());
        let error = collect_all([fault("x"), Ok(1), fault("y"), fault("x")]).unwrap_err();
        assert_eq!(error.to_string(), "error: a.glif:3: x\nerror: a.glif:3: y");
    }
}
