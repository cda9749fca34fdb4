//! One value of a family, and what the engine makes of it.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use punchcut::{BuildOptions, Format, InstanceOptions, SaveOptions, UfoVersion};
use punchcut_model::Family;
use punchcut_storage::Disk;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::engine::{WARNINGS, alone, long};
use crate::font::FontData;
use crate::plain::{Any, Plain, update};

/// The UFO version with this number. 0 stands for none.
pub fn ufo_version(number: u8) -> Option<UfoVersion> {
    [UfoVersion::V1, UfoVersion::V2, UfoVersion::V3].into_iter().find(|v| *v as u8 == number)
}

pub fn save_options(overwrite: bool, version: u8) -> SaveOptions {
    let mut options = SaveOptions::default();
    (options.overwrite, options.ufo_version) = (overwrite, ufo_version(version));
    options
}

fn format(name: &str) -> PyResult<Format> {
    match name {
        "ttf" => Ok(Format::Ttf),
        "otf" => Ok(Format::Otf),
        "woff2" => Ok(Format::Woff2),
        _ => {
            Err(PyValueError::new_err(format!("the formats are ttf, otf and woff2, not '{name}'")))
        }
    }
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct FamilyData(pub Family);

#[pymethods]
impl FamilyData {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        long(py, || punchcut::open(&path, &WARNINGS)).map(Self)
    }

    #[staticmethod]
    fn of_font(font: &FontData) -> Self {
        Self(punchcut_model::Font::clone(&font.0).into())
    }

    fn designspace<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.0.designspace.to_py(py)
    }

    fn fonts(&self) -> Vec<(String, FontData)> {
        self.0.fonts.iter().map(|(name, font)| (name.clone(), FontData(font.clone()))).collect()
    }

    fn replace(
        &self,
        changes: &Bound<'_, PyDict>,
        fonts: Vec<(String, Py<FontData>)>,
    ) -> PyResult<Self> {
        let mut family = self.0.clone();
        update(&mut family.designspace, changes, "designspace")?;
        family.fonts = fonts.into_iter().map(|(name, font)| (name, font.get().0.clone())).collect();
        Ok(Self(family))
    }

    fn as_ufos(&self, py: Python<'_>) -> PyResult<Self> {
        long(py, || punchcut_formats::documents::as_ufos(&self.0, &WARNINGS)).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf, overwrite: bool, version: u8) -> PyResult<()> {
        let options = save_options(overwrite, version);
        long(py, || punchcut::save_as(&self.0, &path, &options, &WARNINGS).map(drop))
    }

    fn build<'py>(
        &self,
        settings: &Bound<'py, PyDict>,
        formats: Vec<String>,
        folder: Option<PathBuf>,
    ) -> PyResult<Vec<(String, Bound<'py, PyBytes>)>> {
        let mut options = BuildOptions::default();
        options.formats = formats.iter().map(|name| format(name)).collect::<PyResult<_>>()?;
        update(&mut options.static_fonts, settings, "static")?;
        update(&mut options.instances, settings, "instances")?;
        update(&mut options.keep_overlaps, settings, "keep_overlaps")?;
        update(&mut options.allow_incompatible, settings, "allow_incompatible")?;
        let py = settings.py();
        let fonts = long(py, || {
            let fonts = punchcut::build(&self.0, &options, &WARNINGS)?;
            folder.map_or(Ok(()), |folder| punchcut::write_fonts(&fonts, folder))?;
            Ok(fonts)
        })?;
        Ok(fonts.into_iter().map(|font| (font.file_name, PyBytes::new(py, &font.bytes))).collect())
    }

    fn instances(&self, settings: &Bound<'_, PyDict>) -> PyResult<Vec<FontData>> {
        let mut options = InstanceOptions::default();
        update(&mut options.names, settings, "names")?;
        update(&mut options.locations, settings, "locations")?;
        update(&mut options.allow_incompatible, settings, "allow_incompatible")?;
        let made = long(settings.py(), || punchcut::instances(&self.0, &options, &WARNINGS))?;
        Ok(made.into_iter().map(|instance| FontData(instance.font.into())).collect())
    }
}

#[pyfunction]
pub fn convert(py: Python<'_>, from: PathBuf, to: PathBuf, overwrite: bool) -> PyResult<()> {
    let options = save_options(overwrite, 0);
    let disk = Arc::new(Disk::default());
    long(py, || punchcut_formats::convert(disk, &from, &to, &options, &WARNINGS).map(drop))
}

/// Runs a command line, the program's name first, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
    alone(py, || Ok(punchcut::cli::run(arguments)))
}
