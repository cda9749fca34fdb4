//! Releases of whole projects.

use std::path::PathBuf;

use punchcut::release::{self, ReleaseOptions};
use punchcut_model::collect_all;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::engine::{WARNINGS, long};

/// Adds the classes and functions of this file to the native module.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(release_project, module)?)
}

#[pyfunction]
fn release_project(
    py: Python<'_>,
    project: PathBuf,
    output_dir: Option<PathBuf>,
    only: Vec<String>,
    allow_incompatible: bool,
    write: bool,
) -> PyResult<Vec<(PathBuf, Bound<'_, PyBytes>)>> {
    let fonts = long(py, || {
        let mut options = ReleaseOptions::default();
        options.output_dir = output_dir;
        options.only = collect_all(only.iter().map(|name| name.parse()))?;
        options.allow_incompatible = allow_incompatible;
        let fonts = release::build(project, &options, &WARNINGS)?;
        if write {
            release::write(&fonts)?;
        }
        Ok(fonts)
    })?;
    Ok(fonts.into_iter().map(|font| (font.path, PyBytes::new(py, &font.bytes))).collect())
}
