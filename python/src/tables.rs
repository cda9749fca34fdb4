//! A compiled font as an immutable value: each change gives a new one, which shares its tables.

use std::collections::BTreeMap;
use std::path::PathBuf;

use punchcut::tables::{
    self, AxisLimit, Context, Converter, DumpOptions, Element, Font, Hex, Registry, Setting,
    SubsetOptions, SubsetRequest, Text, UnicodeRange, XmlWriter,
};
use punchcut_model::{Diagnostic, Result, User};
use punchcut_tables::internal;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::engine::{WARNINGS, long, quick};

/// A table whose converter is a Python class: its bytes and its XML, as far as they are known.
struct Scripted {
    data: Vec<u8>,
    markup: String,
}

impl Converter for Scripted {
    fn decompile(data: &[u8], _: Context<'_>) -> Result<Self> {
        Ok(Self { data: data.into(), markup: String::new() })
    }

    fn compile(&self, _: Context<'_>) -> Result<Vec<u8>> {
        Ok(self.data.clone())
    }

    fn to_xml(&self, xml: &mut XmlWriter, _: Context<'_>) -> Result<()> {
        xml.markup(&self.markup);
        Ok(())
    }

    fn from_xml(element: Element<'_>, _: Context<'_>) -> Result<Self> {
        Ok(Self { data: Vec::new(), markup: element.markup().into() })
    }
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct BinaryData(Font);

impl BinaryData {
    fn changed(
        &self,
        py: Python<'_>,
        change: impl FnOnce(&mut Font) -> Result<()> + Send,
    ) -> PyResult<Self> {
        let mut font = self.0.clone();
        long(py, || change(&mut font))?;
        Ok(Self(font))
    }
}

#[pymethods]
impl BinaryData {
    #[new]
    fn new() -> Self {
        Self(Font::default())
    }

    #[staticmethod]
    fn read(py: Python<'_>, file: &[u8], member: Option<usize>) -> PyResult<Self> {
        long(py, || Font::from_bytes(file, member).map(Self))
    }

    fn version(&self) -> [u8; 4] {
        self.0.version
    }

    fn with_version(&self, version: [u8; 4]) -> Self {
        let mut font = self.0.clone();
        font.version = version;
        Self(font)
    }

    fn keys(&self) -> Vec<&str> {
        self.0.dump_order()
    }

    fn data(&self, py: Python<'_>, tag: &str) -> PyResult<Vec<u8>> {
        long(py, || Ok(self.0.data(tag)?.to_vec()))
    }

    /// Without `data` the table is removed.
    fn with_data(&self, tag: &str, data: Option<&[u8]>) -> Self {
        let mut font = self.0.clone();
        if let Some(data) = data {
            font.set_data(tag, data);
        } else {
            font.remove(tag);
        }
        Self(font)
    }

    /// `kind` is `hex` or `text`.
    fn with_converter(&self, tag: &str, kind: &str) -> Self {
        let mut font = self.0.clone();
        match kind {
            "text" => font.registry.register::<Text>(tag),
            _ => font.registry.register::<Hex>(tag),
        }
        Self(font)
    }

    /// Makes `markup` what a dump has for a table.
    fn with_markup(&self, py: Python<'_>, tag: &str, markup: String) -> PyResult<Self> {
        self.changed(py, |font| {
            font.registry.register::<Scripted>(tag);
            font.insert(tag, Scripted { data: font.data(tag)?.to_vec(), markup });
            Ok(())
        })
    }

    fn field(&self, py: Python<'_>, tag: &str, name: &str) -> PyResult<f64> {
        long(py, || self.0.field(tag, name))
    }

    fn with_field(&self, py: Python<'_>, tag: &str, name: &str, value: f64) -> PyResult<Self> {
        self.changed(py, |font| font.set_field(tag, name, value))
    }

    fn glyph_names(&self) -> Vec<&str> {
        self.0.glyph_names().collect()
    }

    fn glyph_name(&self, id: u16) -> String {
        self.0.glyph_name(id).into()
    }

    fn glyph_id(&self, name: &str) -> Option<u16> {
        self.0.glyph_id(name)
    }

    fn with_glyph_names(&self, py: Python<'_>, names: Vec<String>) -> PyResult<Self> {
        self.changed(py, |font| font.set_glyph_names(names))
    }

    fn name(&self, id: u16) -> Option<String> {
        internal::find_name(&self.0, id)
    }

    fn unicode_map(&self, py: Python<'_>) -> PyResult<Option<Vec<(u32, String)>>> {
        long(py, || internal::unicode_map(&self.0))
    }

    /// What goes inside a table's element, and whether that is only its bytes.
    fn markup(&self, py: Python<'_>, tag: &str, depth: usize) -> PyResult<(String, bool)> {
        long(py, || {
            let mut xml = XmlWriter::indented(depth);
            let is_raw = self.0.write_table(tag, &mut xml)?;
            Ok((xml.finish(), is_raw))
        })
    }

    /// The font with the tables of a TTX file, and by tag the markup of those that are `scripted`.
    fn imported(
        &self,
        py: Python<'_>,
        file: &[u8],
        path: PathBuf,
        scripted: Vec<String>,
    ) -> PyResult<(Self, BTreeMap<String, Option<String>>)> {
        let mut found = BTreeMap::new();
        let font = self.changed(py, |font| {
            scripted.iter().for_each(|tag| font.registry.register::<Scripted>(tag));
            for tag in tables::import_bytes(font, file.into(), &path, &WARNINGS)? {
                let table = font.changed::<Scripted>(&tag);
                found.insert(tag.into(), table.map(|table| table.markup.clone()));
            }
            font.registry = Registry::default();
            Ok(())
        })?;
        Ok((font, found))
    }

    /// Writes TTX to `path` if there is one, and otherwise returns it.
    fn dump(
        &self,
        py: Python<'_>,
        path: Option<PathBuf>,
        only: Vec<String>,
        skip: Vec<String>,
        split: bool,
    ) -> PyResult<String> {
        let mut options = DumpOptions::default();
        (options.tables, options.skip) = (only, skip);
        long(py, || match path {
            Some(path) if split => {
                tables::dump_split(&self.0, path, &options).map(|()| String::new())
            }
            Some(path) => tables::dump(&self.0, path, &options).map(|()| String::new()),
            None if split => {
                Err(Diagnostic::error("tables can be split only when saving to a path").into())
            }
            None => self.0.to_xml(&options),
        })
    }

    /// The font's file, which is also written to `path` if there is one.
    fn save(&self, py: Python<'_>, path: Option<PathBuf>, flavor: &str) -> PyResult<Vec<u8>> {
        long(py, || {
            let bytes = tables::encode(&self.0, flavor)?;
            path.map_or(Ok(()), |path| tables::write_file(&path, bytes.clone())).map(|()| bytes)
        })
    }

    fn instance(&self, py: Python<'_>, location: Vec<(String, f64)>) -> PyResult<Self> {
        let location =
            location.into_iter().map(|(axis, value)| (axis.into(), User(value))).collect();
        long(py, || tables::instance(&self.0, &location, &WARNINGS).map(Self))
    }

    /// Each limit is spelled as on the command line.
    fn limited(&self, py: Python<'_>, limits: Vec<(String, String)>) -> PyResult<Self> {
        long(py, || {
            let mut parsed = Vec::new();
            for (axis, limit) in &limits {
                parsed
                    .push((axis.as_str(), limit.parse::<AxisLimit>().map_err(Diagnostic::error)?));
            }
            tables::limit_axes(&self.0, &parsed, &WARNINGS).map(Self)
        })
    }

    fn without_overlaps(&self, py: Python<'_>) -> PyResult<Self> {
        self.changed(py, |font| tables::remove_overlaps(font, &WARNINGS))
    }

    fn without_unused_lookups(&self, py: Python<'_>) -> PyResult<Self> {
        self.changed(py, tables::drop_unused_lookups)
    }

    fn subset(
        &self,
        py: Python<'_>,
        unicodes: Vec<u32>,
        names: Vec<String>,
        ids: Vec<u32>,
        options: Vec<String>,
        is_modified_now: bool,
    ) -> PyResult<Self> {
        let mut request = SubsetRequest::default();
        request.unicodes.extend(unicodes);
        request.glyph_names = names;
        request.glyph_ids.extend(ids);
        self.changed(py, |font| {
            *font = tables::subset(font, &request, &parsed_options(&options)?, &WARNINGS)?;
            if is_modified_now { tables::mark_modified_now(font) } else { Ok(()) }
        })
    }

    /// A range without code points is a built-in one.
    fn split(
        &self,
        py: Python<'_>,
        stem: &str,
        ranges: Vec<(String, Option<Vec<u32>>)>,
        options: Vec<String>,
    ) -> PyResult<Vec<(String, Vec<u8>)>> {
        let range = |(name, codes): (String, Option<Vec<u32>>)| match codes {
            Some(codes) => UnicodeRange::new(&name, codes),
            None => UnicodeRange::named(&name),
        };
        long(py, || {
            let ranges = ranges.into_iter().map(range).collect::<Result<Vec<_>>>()?;
            let files =
                tables::split(&self.0, stem, &ranges, &parsed_options(&options)?, &WARNINGS)?;
            Ok(files.into_iter().map(|file| (file.file_name, file.bytes)).collect())
        })
    }
}

fn parsed_options(arguments: &[String]) -> Result<SubsetOptions> {
    let mut options = SubsetOptions::default();
    arguments.iter().try_for_each(|argument| options.apply(argument))?;
    Ok(options)
}

/// The value of each option of the subsetter after these arguments, by its name in Python.
#[pyfunction]
pub fn subset_options(py: Python<'_>, arguments: Vec<String>) -> PyResult<Bound<'_, PyDict>> {
    let (mut options, values) = (quick(py, || parsed_options(&arguments))?, PyDict::new(py));
    for (name, _, setting) in options.settings() {
        let name = name.replace('-', "_");
        match setting {
            Setting::Switch(value) => values.set_item(name, *value),
            Setting::Tags(tags) => values.set_item(name, &*tags),
            Setting::Numbers(Some(numbers)) => values.set_item(name, &*numbers),
            Setting::Numbers(None) => values.set_item(name, vec!["*"]),
        }?;
    }
    Ok(values)
}

/// The numbers in a list of code points, or else of glyph IDs.
#[pyfunction]
pub fn parse_numbers(list: &str, are_code_points: bool) -> PyResult<Vec<u32>> {
    let mut request = SubsetRequest::default();
    let added =
        if are_code_points { request.add_unicodes(list) } else { request.add_glyph_ids(list) };
    added.map_err(|error| pyo3::exceptions::PyValueError::new_err(error.to_string()))?;
    Ok(request.unicodes.into_iter().chain(request.glyph_ids).collect())
}

#[pyfunction]
pub fn has_converter(tag: &str) -> bool {
    Registry::default().has_converter(tag)
}

#[pyfunction]
pub fn tag_to_identifier(py: Python<'_>, tag: &str) -> PyResult<String> {
    quick(py, || tables::tag_to_identifier(tag))
}

#[pyfunction]
pub fn identifier_to_tag(py: Python<'_>, identifier: &str) -> PyResult<String> {
    quick(py, || tables::identifier_to_tag(identifier))
}

#[pyfunction]
pub fn table_element_name(py: Python<'_>, tag: &str) -> PyResult<String> {
    quick(py, || internal::xml_name(tag))
}

#[pyfunction]
pub fn hex_lines(data: &[u8]) -> String {
    let mut xml = XmlWriter::default();
    xml.hex(data);
    xml.finish()
}

#[pyfunction]
pub fn parse_hex(py: Python<'_>, text: &str) -> PyResult<Vec<u8>> {
    quick(py, || {
        Ok(internal::parse_hex(text)
            .ok_or_else(|| Diagnostic::error("the text holds more than hex digits"))?)
    })
}

/// Adds the classes and functions of this file to the native module.
pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<BinaryData>()?;
    module.add_function(wrap_pyfunction!(has_converter, module)?)?;
    module.add_function(wrap_pyfunction!(hex_lines, module)?)?;
    module.add_function(wrap_pyfunction!(identifier_to_tag, module)?)?;
    module.add_function(wrap_pyfunction!(parse_hex, module)?)?;
    module.add_function(wrap_pyfunction!(parse_numbers, module)?)?;
    module.add_function(wrap_pyfunction!(subset_options, module)?)?;
    module.add_function(wrap_pyfunction!(table_element_name, module)?)?;
    module.add_function(wrap_pyfunction!(tag_to_identifier, module)?)?;
    Ok(())
}
