//! The metrics of glyphs.

mod clusters;

use std::str::FromStr;
use std::sync::OnceLock;

use punchcut_model::{Diagnostic, Error, Font, Glyph, Layer, Map, Name, Result, Set, collect_all};
use punchcut_outline::Shape;
use rayon::prelude::*;

use punchcut_fea::cursive_heights;

/// A measurement of a glyph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The advance width.
    Width,
    /// The space to the left of the ink.
    LeftBearing,
    /// The space to the right of the ink.
    RightBearing,
    /// The left edge of the ink.
    XMin,
    /// The right edge of the ink.
    XMax,
    /// The bottom of the ink.
    YMin,
    /// The top of the ink.
    YMax,
    /// How far the cursive entry lies above the exit. A missing one is on the baseline.
    Rise,
}

const NAMES: [(Metric, &str); 8] = [
    (Metric::Width, "width"),
    (Metric::LeftBearing, "lsb"),
    (Metric::RightBearing, "rsb"),
    (Metric::XMin, "xMin"),
    (Metric::XMax, "xMax"),
    (Metric::YMin, "yMin"),
    (Metric::YMax, "yMax"),
    (Metric::Rise, "rise"),
];

impl Metric {
    /// Every metric.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(metric, _)| metric)
    }

    /// The name in reports, such as `lsb`.
    pub fn name(self) -> &'static str {
        NAMES[self as usize].1
    }
}

impl FromStr for Metric {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all().find(|metric| metric.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            Diagnostic::error(format!("'{name}' is no metric")).help(format!("use {names}")).into()
        })
    }
}

/// Every metric of one glyph. An empty glyph has its bounds at the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GlyphMetrics([f64; NAMES.len()]);

impl GlyphMetrics {
    /// The value of one metric.
    pub fn get(&self, metric: Metric) -> f64 {
        self.0[metric as usize]
    }
}

/// Glyphs that are alike in one metric.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bin {
    /// The glyphs that belong here.
    pub glyphs: Vec<Name>,
    /// The mean of their values.
    pub mean: f64,
}

/// Measures the default layer of one font.
pub struct Meter<'a> {
    pub(crate) font: &'a Font,
    /// The entry and exit heights that feature code gives, which is where a compiled font has them.
    joins: OnceLock<Map<Name, [f64; 2]>>,
}

pub(crate) fn find<'a>(layer: &'a Layer, name: &str) -> Result<&'a Glyph> {
    let missing = || Diagnostic::error(format!("there is no glyph '{name}'"));
    Ok(layer.glyph(name)?.ok_or_else(missing)?)
}

/// Whether any of the glyphs draws a smart component, which only a resolved font shows truly.
pub fn uses_smart_components(font: &Font, glyphs: &[Name]) -> Result<bool> {
    let (mut reached, mut next): (Set<_>, _) = (glyphs.iter().cloned().collect(), 0);
    while let Some(name) = reached.get_index(next) {
        let components = &find(font.default_layer(), name)?.components;
        if components.iter().flat_map(|part| &part.extras).any(|e| !e.smart_values.is_empty()) {
            return Ok(true);
        }
        reached.extend(components.iter().map(|part| part.base.clone()));
        next += 1;
    }
    Ok(false)
}

impl<'a> Meter<'a> {
    /// A meter for the glyphs of the default layer of `font`.
    pub fn new(font: &'a Font) -> Self {
        Self { font, joins: OnceLock::new() }
    }

    /// The measurements of the glyph called `name`.
    pub fn metrics(&self, name: &str) -> Result<GlyphMetrics> {
        let glyph = find(self.font.default_layer(), name)?;
        let ink = Shape::of_glyph(glyph, self.font.default_layer())?.bounds().unwrap_or_default();
        let (width, rise) = (glyph.width, self.rise(glyph));
        Ok(GlyphMetrics([width, ink.x0, width - ink.x1, ink.x0, ink.x1, ink.y0, ink.y1, rise]))
    }

    fn rise(&self, glyph: &Glyph) -> f64 {
        let height = |name| glyph.anchors.iter().find(|a| a.name == name).map(|anchor| anchor.y);
        let [entry, exit] = match ["entry", "exit"].map(height) {
            [None, None] => {
                let joins = self.joins.get_or_init(|| cursive_heights(&self.font.features.text));
                joins.get(&glyph.name).copied().unwrap_or_default()
            }
            drawn => drawn.map(Option::unwrap_or_default),
        };
        entry - exit
    }

    /// Sorts glyphs into `count` bins, from low values to high, with the least squared distance
    /// to each bin's mean. Equal values share a bin, so there may be fewer.
    pub fn bins(&self, glyphs: &[Name], metric: Metric, count: usize) -> Result<Vec<Bin>> {
        if count == 0 {
            return Err(Diagnostic::error("there must be at least one bin").into());
        }
        let measure = |name| Ok((self.metrics(Name::as_str(name))?.get(metric), name));
        let mut measured = collect_all(glyphs.par_iter().map(measure).collect::<Vec<_>>())?;
        measured.sort_by(|a, b| a.0.total_cmp(&b.0));
        let values: Vec<_> = measured.iter().map(|&(value, _)| value).collect();
        let bin = |range: std::ops::Range<usize>| Bin {
            mean: values[range.clone()].iter().sum::<f64>() / range.len() as f64,
            glyphs: measured[range].iter().map(|&(_, name)| name.clone()).collect(),
        };
        Ok(clusters::optimal(&values, count).into_iter().map(bin).collect())
    }
}
