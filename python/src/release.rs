//! Releases of whole projects.

use pyo3::prelude::*;

/// Adds the classes and functions of this file to the native module.
pub fn register(_module: &Bound<'_, PyModule>) -> PyResult<()> {
    Ok(())
}
