//! The parts of a glyph as tuples, in the order of the arguments of their Python classes.

use kurbo::Affine;
use punchcut_model::{
    Anchor, Component, ComponentExtras, Contour, Guideline, Image, Name, Point, PointKind,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyString;
use pyo3::{IntoPyObjectExt, intern};

use crate::plain::{Any, Plain, by_way_of, record, tuple};

type Label = Option<Name>;
type Number = Option<f64>;

impl Plain for PointKind {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let name = match self {
            Self::OffCurve => return Ok(py.None().into_bound(py)),
            Self::Move => intern!(py, "move"),
            Self::Line => intern!(py, "line"),
            Self::Curve => intern!(py, "curve"),
            Self::QCurve => intern!(py, "qcurve"),
        };
        Ok(name.clone().into_any())
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        if object.is_none() {
            return Ok(Self::OffCurve);
        }
        match &*object.cast::<PyString>()?.to_cow()? {
            "line" => Ok(Self::Line),
            "curve" => Ok(Self::Curve),
            "qcurve" => Ok(Self::QCurve),
            "move" => Ok(Self::Move),
            "offcurve" => Ok(Self::OffCurve),
            other => Err(PyValueError::new_err(format!("'{other}' is not a type of point"))),
        }
    }
}

by_way_of!(
    Point,
    (f64, f64, PointKind, bool, Label, Label),
    |p| (p.x, p.y, p.kind, p.smooth, p.name().cloned(), p.identifier().cloned()),
    |(x, y, kind, smooth, name, identifier)| {
        let mut point = Point::new(x, y, kind);
        point.smooth = smooth;
        if name.is_some() || identifier.is_some() {
            point.set_name(name);
            point.set_identifier(identifier);
        }
        point
    }
);

impl Plain for Contour {
    fn to_py<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        (self.points.to_py(py)?, self.identifier.to_py(py)?).into_bound_py_any(py)
    }

    fn from_py(object: &Any<'_>) -> PyResult<Self> {
        let items = tuple(object, 2)?;
        let mut contour = Self::new(Plain::from_py(&items.get_item(0)?)?);
        contour.identifier = Plain::from_py(&items.get_item(1)?)?;
        Ok(contour)
    }
}

record!(ComponentExtras: anchor smart_values);

by_way_of!(
    Component,
    (Name, Affine, Label, Option<ComponentExtras>),
    |c| (c.base.clone(), c.transform, c.identifier.clone(), c.extras.as_deref().cloned()),
    |(base, transform, identifier, extras)| {
        let mut component = Component::new(base, transform);
        (component.identifier, component.extras) = (identifier, extras.map(Box::new));
        component
    }
);

by_way_of!(
    Anchor,
    (f64, f64, Label, Label, Label),
    |a| {
        let name = Some(a.name.clone()).filter(|name| !name.is_empty());
        (a.x, a.y, name, a.color.clone(), a.identifier.clone())
    },
    |(x, y, name, color, identifier)| {
        let mut anchor = Anchor::new(name.unwrap_or_default(), x, y);
        (anchor.color, anchor.identifier) = (color, identifier);
        anchor
    }
);

by_way_of!(
    Guideline,
    (Number, Number, Number, Label, Label, Label),
    |g| (g.x, g.y, g.angle, g.name.clone(), g.color.clone(), g.identifier.clone()),
    |values| {
        let mut g = Guideline::default();
        (g.x, g.y, g.angle, g.name, g.color, g.identifier) = values;
        g
    }
);

by_way_of!(
    Box<Image>,
    (String, Affine, Label),
    |image| (image.file_name.clone(), image.transform, image.color.clone()),
    |values| {
        let mut image = Image::default();
        (image.file_name, image.transform, image.color) = values;
        Box::new(image)
    }
);
