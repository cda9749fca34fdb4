//! One value of a font or a layer. What Python leaves alone keeps its tie to the source.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut_model::{Dict, Font, Layer, Lazy, Map, Name};
use punchcut_storage::Disk;
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::engine::{WARNINGS, alone, long, quick};
use crate::family::save_options;
use crate::glyph::GlyphData;
use crate::plain::{Any, Plain, update};

#[pyclass(frozen, module = "punchcut._native")]
pub struct LayerData(Layer);

/// A glyph's name, the name that it was read under, and its value unless that was never asked for.
type GlyphEntry = (String, Option<String>, Option<Py<GlyphData>>);

#[pymethods]
impl LayerData {
    #[new]
    fn new() -> Self {
        Self(Layer::default())
    }

    fn get<'py>(&self, py: Python<'py>, field: &str) -> PyResult<Any<'py>> {
        match field {
            "name" => self.0.name.to_py(py),
            "color" => self.0.color.to_py(py),
            "lib" => self.0.lib.to_py(py),
            "names" => Vec::from_iter(self.0.names().cloned()).to_py(py),
            _ => Err(PyKeyError::new_err(field.to_owned())),
        }
    }

    fn glyph(&self, py: Python<'_>, name: &str) -> PyResult<GlyphData> {
        let glyph = quick(py, || self.0.glyph(name))?;
        Ok(GlyphData(glyph.ok_or_else(|| PyKeyError::new_err(name.to_owned()))?.clone()))
    }

    /// Parses every glyph on all cores. One that is at fault says so when it is asked for.
    fn preload(&self, py: Python<'_>) -> PyResult<()> {
        long(py, || {
            let _ = self.0.load();
            Ok(())
        })
    }

    fn replace(&self, changes: &Bound<'_, PyDict>, glyphs: Vec<GlyphEntry>) -> PyResult<Self> {
        let mut layer = self.0.clone();
        update(&mut layer.name, changes, "name")?;
        update(&mut layer.color, changes, "color")?;
        update(&mut layer.lib, changes, "lib")?;
        let stored = std::mem::take(&mut layer.glyphs);
        quick(changes.py(), || {
            for (name, stored_name, value) in &glyphs {
                let mut keys = [Some(name), stored_name.as_ref()].into_iter().flatten();
                let slot = keys.find_map(|key| stored.get(key.as_str()));
                let value = value.as_ref().map(|value| value.get().0.clone());
                layer.glyphs.extend(refilled(slot, value).map(|slot| (name.into(), slot)));
            }
            Ok(Self(layer))
        })
    }
}

/// `slot` holding `value`. It stays untouched if it holds that already.
fn refilled<T: Clone + PartialEq + 'static>(
    slot: Option<&Lazy<T>>,
    value: Option<Arc<T>>,
) -> Option<Lazy<T>> {
    let Some(mut slot) = slot.cloned() else { return value.map(Lazy::new) };
    if let Some(value) = value.filter(|value| slot.get().ok() != Some(value)) {
        slot.set(value);
    }
    Some(slot)
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct FontData(pub Arc<Font>);

#[pymethods]
impl FontData {
    #[new]
    fn new() -> Self {
        Self(Arc::default())
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        let path: PathBuf = path.components().collect();
        let read = || punchcut_ufo::read(Arc::new(Disk::default()), &path, &WARNINGS);
        Ok(Self(Arc::new(long(py, read)?)))
    }

    fn get<'py>(&self, py: Python<'py>, field: &str) -> PyResult<Any<'py>> {
        let font = &self.0;
        match field {
            "info" => font.info.entries().to_py(py),
            "groups" => font.groups.to_py(py),
            "kerning" => font.kerning.to_py(py),
            "features" => font.features.text.to_py(py),
            "lib" => font.lib.to_py(py),
            "data" => Vec::from_iter(font.data.keys().cloned()).to_py(py),
            "images" => Vec::from_iter(font.images.keys().cloned()).to_py(py),
            "default_layer" => font.default_layer_index.to_py(py),
            _ => Err(PyKeyError::new_err(field.to_owned())),
        }
    }

    fn path(&self) -> Option<std::ffi::OsString> {
        self.0.path.clone().map(Into::into)
    }

    fn layers(&self) -> Vec<LayerData> {
        self.0.layers.iter().cloned().map(LayerData).collect()
    }

    fn file<'py>(&self, py: Python<'py>, folder: &str, name: &str) -> PyResult<Any<'py>> {
        let files = if folder == "images" { &self.0.images } else { &self.0.data };
        let file = files.get(name).ok_or_else(|| PyKeyError::new_err(name.to_owned()))?;
        Ok(PyBytes::new(py, alone(py, || file.get())?).into_any())
    }

    fn replace(&self, changes: &Bound<'_, PyDict>, layers: Vec<Py<LayerData>>) -> PyResult<Self> {
        let mut font = Font::clone(&self.0);
        font.layers = layers.iter().map(|layer| layer.get().0.clone()).collect();
        update(&mut font.default_layer_index, changes, "default_layer")?;
        if font.default_layer_index >= font.layers.len() {
            return Err(PyValueError::new_err("the font has no default layer"));
        }
        update(&mut font.groups, changes, "groups")?;
        update(&mut font.kerning, changes, "kerning")?;
        update(&mut font.features.text, changes, "features")?;
        update(&mut font.lib, changes, "lib")?;
        if let Some(info) = changes.get_item("info")? {
            font.info = Dict::from_py(&info)?.into();
        }
        for (folder, files) in [("data", &mut font.data), ("images", &mut font.images)] {
            let Some(entries) = changes.get_item(folder)? else { continue };
            let stored: Map<_, _> = std::mem::take(files);
            for (name, bytes) in entries.cast::<PyDict>()? {
                let name = Name::from_py(&name)?.to_string();
                let bytes = bytes.extract::<Option<Vec<u8>>>()?.map(Arc::new);
                files.extend(refilled(stored.get(&name), bytes).map(|slot| (name, slot)));
            }
        }
        Ok(Self(Arc::new(font)))
    }

    fn save(
        &self,
        py: Python<'_>,
        path: PathBuf,
        overwrite: bool,
        version: u8,
        validate: bool,
    ) -> PyResult<()> {
        let mut options = save_options(overwrite, version);
        options.unchecked = !validate;
        long(py, || punchcut_formats::save_font(&self.0, &path, &options, &WARNINGS).map(drop))
    }
}
