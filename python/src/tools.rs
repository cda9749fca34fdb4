//! Measuring, kerning aids, colour layers, checks and proofs.

use std::path::PathBuf;
use std::sync::Arc;

use punchcut::colour::{self, ColourOptions};
use punchcut::edit::{self, Category, Operation, Renames, Selection};
use punchcut::measure::{Fit, Meter, Metric};
use punchcut_model::{Diagnostics, Font, Name, Severity};
use pyo3::prelude::*;

use crate::engine::{Fields, WARNINGS, alone, fields, long, quick};
use crate::family::FamilyData;
use crate::font::FontData;

fn names(texts: Vec<String>) -> Vec<Name> {
    texts.into_iter().map(Name::from).collect()
}

fn texts(names: &[Name]) -> Vec<String> {
    names.iter().map(Name::to_string).collect()
}

#[pyfunction]
pub fn uses_smart_components(
    py: Python<'_>,
    font: &FontData,
    glyphs: Vec<String>,
) -> PyResult<bool> {
    quick(py, || punchcut_tools::measure::uses_smart_components(&font.0, &names(glyphs)))
}

#[pyfunction]
pub fn glyph_metrics(
    py: Python<'_>,
    font: &FontData,
    glyph: &str,
) -> PyResult<Vec<(&'static str, f64)>> {
    let metrics = quick(py, || Meter::new(&font.0).metrics(glyph))?;
    Ok(Metric::all().map(|metric| (metric.name(), metrics.get(metric))).collect())
}

#[pyfunction]
pub fn bins(
    py: Python<'_>,
    font: &FontData,
    glyphs: Vec<String>,
    metric: &str,
    count: usize,
) -> PyResult<Vec<(Vec<String>, f64)>> {
    let bins = long(py, || Meter::new(&font.0).bins(&names(glyphs), metric.parse()?, count))?;
    Ok(bins.iter().map(|bin| (texts(&bin.glyphs), bin.mean)).collect())
}

#[pyfunction]
pub fn fit_kerning(
    py: Python<'_>,
    font: &FontData,
    pairs: Vec<(String, String)>,
    distance: f64,
    offsets: [[f64; 2]; 2],
    max_tuck: f64,
) -> PyResult<Vec<f64>> {
    let mut fit = Fit::new(distance);
    (fit.offsets, fit.max_tuck) = (offsets.map(|[x, y]| (x, y).into()), max_tuck);
    let pairs: Vec<_> =
        pairs.into_iter().map(|(left, right)| (left.into(), right.into())).collect();
    long(py, || Meter::new(&font.0).kern_pairs(&pairs, &fit))
}

#[pyfunction]
pub fn kern_strings(py: Python<'_>, font: &FontData) -> PyResult<Vec<String>> {
    alone(py, || punchcut::measure::kern_strings(&font.0))
}

#[pyfunction]
pub fn category(
    py: Python<'_>,
    font: &FontData,
    glyph: &str,
) -> PyResult<(&'static str, Option<u8>)> {
    Ok(match quick(py, || edit::category(&font.0, glyph))? {
        mark @ Category::Mark(class) => (mark.name(), Some(class)),
        other => (other.name(), None),
    })
}

/// The family afterwards, and the glyphs that changed.
type Outcome = PyResult<(FamilyData, Vec<String>)>;

fn changed(
    py: Python<'_>,
    family: &FamilyData,
    change: impl FnOnce(&mut punchcut::Family) -> punchcut::Result<edit::Edited> + Send,
) -> Outcome {
    let mut family = family.0.clone();
    let edited = long(py, || change(&mut family))?;
    Ok((FamilyData(family), texts(&edited.glyphs)))
}

/// The patterns of the glyphs, and of the masters.
type Patterns = (Vec<String>, Vec<String>);

fn selection(patterns: Patterns) -> Selection {
    let mut selection = Selection::default();
    (selection.glyphs, selection.masters) = patterns;
    selection
}

fn applied(
    py: Python<'_>,
    family: &FamilyData,
    patterns: Patterns,
    operation: Operation,
) -> Outcome {
    changed(py, family, |family| edit::apply(family, &operation, &selection(patterns), &WARNINGS))
}

#[pyfunction]
pub fn set_category(
    py: Python<'_>,
    family: &FamilyData,
    glyph: String,
    name: &str,
    class: u8,
) -> Outcome {
    let category = match quick(py, || name.parse())? {
        Category::Mark(_) => Category::Mark(class),
        other => other,
    };
    applied(py, family, (vec![glyph], Vec::new()), Operation::SetCategory(category))
}

#[pyfunction]
pub fn duplicate(py: Python<'_>, family: &FamilyData, glyph: &str, copy: &str) -> Outcome {
    let copies = Renames::from_iter([(glyph.into(), copy.into())]);
    applied(py, family, Patterns::default(), Operation::Duplicate(copies))
}

#[pyfunction]
pub fn center(py: Python<'_>, family: &FamilyData, patterns: Patterns) -> Outcome {
    applied(py, family, patterns, Operation::Center)
}

#[pyfunction]
pub fn flip(
    py: Python<'_>,
    family: &FamilyData,
    patterns: Patterns,
    horizontal: bool,
    vertical: bool,
) -> Outcome {
    applied(py, family, patterns, Operation::Flip { horizontal, vertical })
}

#[pyfunction]
#[pyo3(signature = (family, patterns, svg, fallback, group))]
pub fn colour_layers(
    py: Python<'_>,
    family: &FamilyData,
    patterns: Patterns,
    svg: Option<PathBuf>,
    fallback: Option<String>,
    group: bool,
) -> Outcome {
    let mut options = ColourOptions::default();
    (options.selection, options.fallback, options.group) = (selection(patterns), fallback, group);
    changed(py, family, |family| match svg {
        Some(folder) => colour::layers_from_svg(family, folder, &options, &WARNINGS),
        None => colour::layers_from_paints(family, &options, &WARNINGS),
    })
}

#[pyfunction]
pub fn colour_components(py: Python<'_>, family: &FamilyData, patterns: Patterns) -> Outcome {
    changed(py, family, |family| colour::add_to_composites(family, &selection(patterns), &WARNINGS))
}

/// For each finding: whether it is an error, its code, and the rest.
#[pyfunction]
pub fn check(py: Python<'_>, family: &FamilyData) -> PyResult<Vec<(bool, &'static str, Fields)>> {
    let findings = long(py, || Ok(punchcut::check(&family.0, &Diagnostics::new())))?;
    Ok(findings
        .iter()
        .map(|found| (found.severity == Severity::Error, found.code, fields(found)))
        .collect())
}

#[pyfunction]
pub fn proof(py: Python<'_>, family: &FamilyData) -> PyResult<String> {
    long(py, || punchcut::proof(&family.0, &WARNINGS))
}

/// The fonts of a family as they are built.
#[pyfunction]
pub fn resolved_fonts(py: Python<'_>, family: &FamilyData) -> PyResult<Vec<FontData>> {
    let fonts = long(py, || Ok(punchcut::resolve(&family.0, &Diagnostics::new())?.fonts.clone()))?;
    Ok(fonts.into_values().map(|font: Arc<Font>| FontData(font)).collect())
}

/// The default font of a source or a compiled font, as it is built. It gives no warnings.
#[pyfunction]
pub fn font_to_measure(py: Python<'_>, path: PathBuf) -> PyResult<FontData> {
    long(py, || {
        let unheard = Diagnostics::new();
        let family = punchcut::open(&path, &unheard)?;
        let plain = punchcut::resolve(&family, &unheard)?;
        Ok(FontData(plain.font(plain.default_source()?)?.clone()))
    })
}
