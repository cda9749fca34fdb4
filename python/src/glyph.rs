//! One value of a glyph, with the geometry and arithmetic on it.

use std::cell::RefCell;
use std::sync::Arc;

use kurbo::{Affine, Rect};
use punchcut::geometry::correct_direction;
use punchcut_model::{Diagnostic, Glyph, Layer, Name, Result};
use punchcut_outline::{self as outline, FillRule, Shape, Transform};
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::engine::{alone, quick};
use crate::plain::{Any, Plain, update};

/// An immutable glyph. Each operation gives a new one.
#[pyclass(frozen, module = "punchcut._native")]
pub struct GlyphData(pub Arc<Glyph>);

impl From<Glyph> for GlyphData {
    fn from(glyph: Glyph) -> Self {
        Self(Arc::new(glyph))
    }
}

impl GlyphData {
    fn edited(&self, py: Python<'_>, edit: impl FnOnce(&mut Glyph)) -> PyResult<Self> {
        let mut glyph = Glyph::clone(&self.0);
        quick(py, || {
            edit(&mut glyph);
            Ok(glyph.into())
        })
    }

    fn measure<T>(&self, py: Python<'_>, measure: impl FnOnce(Shape) -> Result<T>) -> PyResult<T> {
        quick(py, || measure(Shape::of_glyph(&self.0, &Layer::default())?))
    }
}

#[pymethods]
impl GlyphData {
    #[new]
    fn new() -> Self {
        Glyph::default().into()
    }

    fn get<'py>(&self, py: Python<'py>, field: &str) -> PyResult<Any<'py>> {
        let glyph = &self.0;
        match field {
            "name" => glyph.name.to_py(py),
            "width" => glyph.width.to_py(py),
            "height" => glyph.height.to_py(py),
            "unicodes" => glyph.unicodes.to_py(py),
            "contours" => glyph.contours.to_py(py),
            "components" => glyph.components.to_py(py),
            "anchors" => glyph.anchors.to_py(py),
            "guidelines" => glyph.guidelines.to_py(py),
            "image" => glyph.image.to_py(py),
            "note" => glyph.note.to_py(py),
            "lib" => glyph.lib.to_py(py),
            _ => Err(PyKeyError::new_err(field.to_owned())),
        }
    }

    fn replace(&self, changes: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut glyph = Glyph::clone(&self.0);
        update(&mut glyph.name, changes, "name")?;
        update(&mut glyph.width, changes, "width")?;
        update(&mut glyph.height, changes, "height")?;
        update(&mut glyph.unicodes, changes, "unicodes")?;
        update(&mut glyph.contours, changes, "contours")?;
        update(&mut glyph.components, changes, "components")?;
        update(&mut glyph.anchors, changes, "anchors")?;
        update(&mut glyph.guidelines, changes, "guidelines")?;
        update(&mut glyph.image, changes, "image")?;
        update(&mut glyph.note, changes, "note")?;
        update(&mut glyph.lib, changes, "lib")?;
        Ok(glyph.into())
    }

    /// This glyph with the metrics and drawing of another.
    fn with_drawing_of(&self, other: &Self) -> Self {
        let mut glyph = Glyph::clone(&other.0);
        (glyph.name, glyph.unicodes) = (self.0.name.clone(), self.0.unicodes.clone());
        glyph.extras.clone_from(&self.0.extras);
        glyph.into()
    }

    /// The fields in which `other` differs.
    fn differences(&self, other: &Self) -> Vec<&'static str> {
        let mut fields = Vec::new();
        macro_rules! compare {
            ($($field:ident)*) => {$(
                if self.0.$field != other.0.$field {
                    fields.push(stringify!($field));
                }
            )*};
        }
        compare!(contours components anchors guidelines width height unicodes image note lib);
        fields
    }

    /// The numbers of contours and of components.
    fn counts(&self) -> (usize, usize) {
        (self.0.contours.len(), self.0.components.len())
    }

    /// The glyph with contours for components. `find` gives a base glyph by name.
    fn flattened(&self, find: &Any<'_>) -> PyResult<Self> {
        let raised = RefCell::new(None);
        let base = |name: &Name| -> Result<Option<Arc<Glyph>>> {
            let found = find.call1((name.as_str(),));
            let found = found.and_then(|found| Ok(found.cast::<Self>()?.get().0.clone()));
            found.map(Some).map_err(|error| {
                raised.borrow_mut().get_or_insert(error);
                Diagnostic::error("the base glyph cannot be read").into()
            })
        };
        let contours = quick(find.py(), || outline::decompose(&self.0.components, base));
        let contours = raised.take().map_or(contours, Err)?;
        self.edited(find.py(), |glyph| {
            glyph.components.clear();
            glyph.contours.extend(contours);
        })
    }

    fn bounds<'py>(&self, py: Python<'py>, of_controls: bool) -> PyResult<Any<'py>> {
        let measure = if of_controls { Shape::control_bounds } else { Shape::bounds };
        let found = quick(py, || Ok(measure(&Shape::of_glyph(&self.0, &Layer::default())?)))?;
        found.map(|area| (area.x0, area.y0, area.x1, area.y1)).to_py(py)
    }

    fn area(&self, py: Python<'_>) -> PyResult<f64> {
        self.measure(py, |shape| Ok(shape.area()))
    }

    fn contains(&self, py: Python<'_>, x: f64, y: f64, even_odd: bool) -> PyResult<bool> {
        let rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        self.measure(py, |shape| Ok(shape.contains((x, y).into(), rule)))
    }

    fn rasterize(&self, py: Python<'_>, cell: f64, area: [f64; 4]) -> PyResult<Vec<Vec<bool>>> {
        let area = Rect::new(area[0], area[1], area[2], area[3]);
        alone(py, || Shape::of_glyph(&self.0, &Layer::default())?.rasterize(cell, Some(area)))
    }

    fn is_clockwise(&self, py: Python<'_>) -> PyResult<bool> {
        quick(py, || Ok(self.0.contours.iter().all(outline::is_clockwise)))
    }

    fn transformed(&self, matrix: &Any<'_>, with_guidelines: bool) -> PyResult<Self> {
        let transform = Affine::from_py(matrix)?;
        self.edited(matrix.py(), |glyph| {
            glyph.transform(transform);
            if !with_guidelines {
                glyph.guidelines.clone_from(&self.0.guidelines);
            }
        })
    }

    fn rounded(&self, py: Python<'_>) -> PyResult<Self> {
        self.edited(py, Transform::round)
    }

    fn reversed(&self, py: Python<'_>) -> PyResult<Self> {
        self.edited(py, |glyph| glyph.contours.iter_mut().for_each(outline::reverse))
    }

    fn directed(&self, py: Python<'_>, outer_clockwise: bool) -> PyResult<Self> {
        self.edited(py, |glyph| correct_direction(&mut glyph.contours, outer_clockwise))
    }

    fn sorted(&self, py: Python<'_>) -> PyResult<Self> {
        self.edited(py, |glyph| outline::sort_contours(&mut glyph.contours))
    }

    fn without_overlap(&self, py: Python<'_>) -> PyResult<Self> {
        let mut glyph = Glyph::clone(&self.0);
        alone(py, || punchcut_tools::glyph::remove_overlap(&mut glyph))?;
        Ok(glyph.into())
    }
}

/// The sum of glyphs, each multiplied by a horizontal and a vertical factor.
#[pyfunction]
pub fn blend(py: Python<'_>, terms: Vec<(Py<GlyphData>, (f64, f64))>) -> PyResult<GlyphData> {
    let terms: Vec<_> = terms.iter().map(|(glyph, factor)| (&*glyph.get().0, *factor)).collect();
    quick(py, || punchcut_variation::blend(&terms)).map(Into::into)
}

#[pyfunction]
pub fn code_point_for(py: Python<'_>, name: &str) -> PyResult<Option<u32>> {
    quick(py, || Ok(punchcut_tools::unicodes::code_point_for(name)))
}
