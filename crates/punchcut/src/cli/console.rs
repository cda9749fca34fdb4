//! What commands print. Reports go to standard output, and diagnostics to standard error.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{IsTerminal, Write, stderr, stdout};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use punchcut_model::{Diagnostic, Diagnostics, Error, Result, Severity};

/// Work that takes less than this shows no progress.
const PATIENCE: Duration = Duration::from_millis(400);
const FRAME: Duration = Duration::from_millis(100);

pub(super) struct Console {
    quiet: bool,
    pub warnings: Diagnostics,
    /// A command that runs on shows each warning once.
    shown: Mutex<BTreeSet<Diagnostic>>,
}

// A closed pipe is no fault of the command, so failures to print are ignored.
impl Console {
    pub fn new(quiet: bool) -> Self {
        Self { quiet, warnings: Diagnostics::new(), shown: Mutex::default() }
    }

    /// Prints what the command is for.
    pub fn report(&self, text: impl Display) {
        writeln!(stdout(), "{text}").ok();
    }

    pub fn report_json(&self, value: &serde_json::Value) {
        self.report(format_args!("{value:#}"));
    }

    /// Says what was done, after any warnings so far.
    pub fn note(&self, text: impl Display) {
        self.flush_warnings();
        if !self.quiet {
            self.report(text);
        }
    }

    /// Fails with every warning so far, as an error.
    pub fn deny_warnings(&self) -> Result<()> {
        Error::check(self.warnings.take().into_iter().map(|mut warning: Diagnostic| {
            warning.severity = Severity::Error;
            warning
        }))
    }

    /// Prints the remaining warnings, and the errors of `outcome`.
    pub fn conclude<T>(&self, outcome: &Result<T>) {
        self.flush_warnings();
        if let Err(error) = outcome {
            writeln!(stderr(), "{error}").ok();
        }
    }

    fn flush_warnings(&self) {
        let mut shown = self.shown.lock().unwrap_or_else(PoisonError::into_inner);
        for warning in self.warnings.take_folded().into_iter().filter(|_| !self.quiet) {
            if shown.insert(warning.clone()) {
                writeln!(stderr(), "{warning}").ok();
            }
        }
    }

    /// Runs `work`. If that takes long, a terminal shows what is going on and for how long.
    pub fn with_progress<T>(&self, activity: impl Display + Send, work: impl FnOnce() -> T) -> T {
        if self.quiet || !stderr().is_terminal() {
            return work();
        }
        let (working, finished) = channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let (start, mut wait) = (Instant::now(), PATIENCE);
                while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                    write!(stderr(), "\r{activity}… {:.1} s", start.elapsed().as_secs_f32()).ok();
                    wait = FRAME;
                }
                if wait == FRAME {
                    write!(stderr(), "\r\x1b[K").ok();
                }
            });
            let _working = working;
            work()
        })
    }
}
