//! Changes to single files, for scripts that arrange a source's files themselves.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_storage::{Disk, Expect, Stage, Storage, Transaction, recover};
use pyo3::prelude::*;

use crate::engine::{WARNINGS, long};

/// Writes files, and removes those without content, all or none.
#[pyfunction]
pub fn change_files(py: Python<'_>, files: Vec<(PathBuf, Option<Vec<u8>>)>) -> PyResult<()> {
    let mut transaction = Transaction::new(Arc::new(Disk::default()), false);
    for (path, content) in files {
        match content {
            Some(bytes) => transaction.write(path, bytes, Stage::Content, Expect::Anything),
            None => transaction.remove(path, Expect::Anything),
        }
    }
    long(py, || transaction.commit().map(drop))
}

/// Finishes or undoes a save of the source at `path` that was cut short.
#[pyfunction]
pub fn recover_source(py: Python<'_>, path: PathBuf) -> PyResult<()> {
    let disk: Arc<dyn Storage> = Arc::new(Disk::default());
    long(py, || recover(&disk, &path, &WARNINGS))
}
