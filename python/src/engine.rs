//! Calls into the engine, and turns its faults, warnings and panics into Python's.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{LazyLock, Mutex, PoisonError};

use punchcut_model::{Diagnostic, Diagnostics, Error, Result};
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Lazy glyphs go on adding to the handle that their source was opened with, so there is one.
pub static WARNINGS: LazyLock<Diagnostics> = LazyLock::new(Diagnostics::new);

/// Runs short work that needs no other thread.
pub fn quick<T>(py: Python<'_>, work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    to_python_result(py, catch_unwind(AssertUnwindSafe(work)))
}

/// Runs long work on all cores, while other Python threads go on.
pub fn long<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let pool = pool()?;
    let outcome = py.detach(|| catch_unwind(AssertUnwindSafe(|| pool.install(work))));
    let warned = warn(py);
    let value = to_python_result(py, outcome)?;
    warned.map(|()| value)
}

/// Runs work that needs no other thread, while other Python threads go on.
pub fn alone<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    to_python_result(py, py.detach(|| catch_unwind(AssertUnwindSafe(work))))
}

/// The threads of this process. A forked child has none of its parent's, and makes its own.
fn pool() -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = current.filter(|(owner, _)| *owner == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().stack_size(8 << 20).build();
    let pool = &*Box::leak(Box::new(pool.map_err(|error| PyOSError::new_err(error.to_string()))?));
    *current = Some((std::process::id(), pool));
    Ok(pool)
}

/// Hands the warnings so far to Python's `warnings` module.
pub fn warn(py: Python<'_>) -> PyResult<()> {
    for warning in WARNINGS.take_folded() {
        py.import("punchcut.errors")?.call_method1("_warn", (warning.to_string(),))?;
    }
    Ok(())
}

fn to_python_result<T>(py: Python<'_>, outcome: std::thread::Result<Result<T>>) -> PyResult<T> {
    let error = match outcome {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(error)) => error,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no details");
            let fault = Diagnostic::error(format!("punchcut failed unexpectedly: {text}"));
            fault.help("this is a bug in punchcut; please report it").into()
        }
    };
    Err(PyErr::from_value(exception(py, &error)?))
}

/// The message, file, line, glyph, master and help of a diagnostic.
pub type Fields =
    (String, Option<String>, Option<usize>, Option<String>, Option<String>, Option<String>);

pub fn fields(fault: &Diagnostic) -> Fields {
    let place = &fault.place;
    let file = place.file.as_ref().map(|file| file.display().to_string());
    let glyph = place.glyph.as_ref().map(ToString::to_string);
    (fault.message.clone(), file, place.line, glyph, place.master.clone(), fault.help.clone())
}

fn exception<'py>(py: Python<'py>, error: &Error) -> PyResult<Bound<'py, PyAny>> {
    let faults: Vec<_> = error.diagnostics().iter().map(fields).collect();
    py.import("punchcut.errors")?.call_method1("_failure", (error.to_string(), faults))
}
