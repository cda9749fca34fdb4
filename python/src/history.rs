//! The history of a source in git.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut::history::{
    ComponentIntegrationPlan, ComponentIntegrationStrategy, Difference, Document, LayerId, Record,
    RestorationInfo, Signature, Version,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::engine::{alone, long};
use crate::family::FamilyData;

/// The key of a font in its family, and the name of a layer.
type Place = (String, String);

fn layer_id((font, layer): Place) -> LayerId {
    LayerId { font, layer: layer.into() }
}

fn place(id: &LayerId) -> Place {
    (id.font.clone(), id.layer.to_string())
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct RecordData(Record);

#[pymethods]
impl RecordData {
    /// The hash, the summary and the file path.
    fn fields(&self) -> (&str, &str, &str) {
        (&self.0.commit.id, &self.0.commit.summary, &self.0.filepath)
    }

    /// The name, address, seconds and zone in minutes of the author, then of the committer.
    fn signatures(&self) -> [(String, String, i64, i32); 2] {
        [&self.0.commit.author, &self.0.commit.committer].map(|who: &Signature| {
            let time = who.datetime;
            (who.name.clone(), who.email_address.clone(), time.seconds, time.offset_minutes)
        })
    }
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct VersionData(Arc<Version>);

#[pymethods]
impl VersionData {
    fn family(&self) -> FamilyData {
        FamilyData(self.0.font.clone())
    }

    #[pyo3(signature = (family, glyph, layer))]
    fn restoration(
        &self,
        py: Python<'_>,
        family: &FamilyData,
        glyph: &str,
        layer: Option<Place>,
    ) -> PyResult<Option<RestorationData>> {
        let layer = layer.map(layer_id);
        let info =
            long(py, || RestorationInfo::new(&family.0, self.0.clone(), glyph, layer.as_ref()))?;
        Ok(info.map(RestorationData))
    }
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct DocumentData(Document);

#[pymethods]
impl DocumentData {
    #[new]
    #[pyo3(signature = (path))]
    fn new(py: Python<'_>, path: Option<PathBuf>) -> PyResult<Self> {
        alone(py, || Ok(Self(Document::new(path.as_deref()))))
    }

    fn state(&self) -> u8 {
        self.0.document_state() as u8
    }

    fn records(&self, py: Python<'_>) -> PyResult<Vec<RecordData>> {
        Ok(alone(py, || self.0.available_records())?.into_iter().map(RecordData).collect())
    }

    fn record_at(&self, py: Python<'_>, revision: &str) -> PyResult<RecordData> {
        alone(py, || self.0.record_at(revision)).map(RecordData)
    }

    fn version(&self, py: Python<'_>, record: &RecordData) -> PyResult<VersionData> {
        long(py, || self.0.version(&record.0)).map(|version| VersionData(version.into()))
    }

    /// The changed glyphs that `family` has, each with its layers there that stand for changed ones.
    fn changeset(
        &self,
        py: Python<'_>,
        record: &RecordData,
        family: &FamilyData,
    ) -> PyResult<Vec<(String, Vec<Place>)>> {
        let changes = long(py, || self.0.changeset_in(&record.0, &family.0))?;
        Ok(changes
            .iter()
            .map(|(name, ids)| (name.to_string(), ids.iter().map(place).collect()))
            .collect())
    }

    #[pyo3(signature = (family, glyph, layer))]
    fn status(
        &self,
        py: Python<'_>,
        family: &FamilyData,
        glyph: &str,
        layer: Option<Place>,
    ) -> PyResult<u8> {
        long(py, || Ok(self.0.status(&family.0, glyph, layer.map(layer_id).as_ref()) as u8))
    }
}

#[pyclass(frozen, module = "punchcut._native")]
pub struct RestorationData(RestorationInfo);

fn strategy(number: u8) -> PyResult<ComponentIntegrationStrategy> {
    use ComponentIntegrationStrategy::*;
    let all = [UseBaseComponentGlyph, IntegrateComponentGlyph, IntegrateAsPaths];
    all.get(usize::from(number))
        .copied()
        .ok_or_else(|| PyValueError::new_err("there is no such strategy"))
}

#[pymethods]
impl RestorationData {
    /// The base glyph and layer, then those of the version.
    fn fields(&self) -> (&str, Place, &str, Place) {
        let info = &self.0;
        (
            &info.base_glyph,
            place(&info.base_layer),
            &info.restoration_glyph,
            place(&info.restoration_layer),
        )
    }

    /// The family afterwards, with the glyph and the layer that were made.
    fn restore(
        &self,
        py: Python<'_>,
        family: &FamilyData,
        way: &str,
        strategies: Vec<(String, u8)>,
        fallback: u8,
    ) -> PyResult<(FamilyData, String, Place)> {
        let mut plan = ComponentIntegrationPlan::from(strategy(fallback)?);
        for (name, number) in strategies {
            plan.strategies.insert(name.into(), strategy(number)?);
        }
        let (info, mut family) = (&self.0, family.0.clone());
        let whole = |name| (name, info.base_layer.clone());
        let one = |layer| (info.base_glyph.clone(), layer);
        let before = family.clone();
        let (name, layer) = long(py, || match way {
            "glyph" => info.restore_glyph_as_replacement(&mut family, &plan).map(whole),
            "alternative" => info.restore_glyph_as_alternative(&mut family, &plan).map(whole),
            "layer" => info.restore_layer_as_replacement(&mut family, &plan).map(one),
            "backup" => info.restore_layer_as_backup_layer(&mut family, &plan).map(one),
            _ => info.restore_layer_as_background(&mut family, &plan).map(one),
        })?;
        long(py, || {
            let glyphs = std::slice::from_ref(&name);
            punchcut_tools::edit::warn_of_mismatches(
                &before,
                &family,
                glyphs,
                &crate::engine::WARNINGS,
            );
            Ok(())
        })?;
        Ok((FamilyData(family), name.to_string(), place(&layer)))
    }
}

/// How two families differ, as JSON.
#[pyfunction]
pub fn difference(py: Python<'_>, old: &FamilyData, new: &FamilyData) -> PyResult<String> {
    long(py, || Ok(Difference::between(&old.0, &new.0)?.to_json().to_string()))
}
