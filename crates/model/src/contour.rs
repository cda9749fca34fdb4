//! [Contours and points](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/#contour).

use crate::Name;

/// The kind of segment that a point ends, or that it is a control point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointKind {
    /// The first point of an open contour.
    Move,
    Line,
    #[default]
    OffCurve,
    Curve,
    QCurve,
}

/// Few points have these, so they are kept out of line.
#[derive(Clone, Debug, Default, PartialEq)]
struct Labels {
    name: Option<Name>,
    identifier: Option<Name>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub kind: PointKind,
    pub smooth: bool,
    labels: Option<Box<Labels>>,
}

impl Point {
    pub fn new(x: f64, y: f64, kind: PointKind) -> Self {
        Self { x, y, kind, smooth: false, labels: None }
    }

    pub fn position(&self) -> kurbo::Point {
        kurbo::Point::new(self.x, self.y)
    }

    pub fn set_position(&mut self, position: kurbo::Point) {
        (self.x, self.y) = (position.x, position.y);
    }

    pub fn is_on_curve(&self) -> bool {
        self.kind != PointKind::OffCurve
    }

    pub fn name(&self) -> Option<&Name> {
        self.labels.as_ref()?.name.as_ref()
    }

    pub fn identifier(&self) -> Option<&Name> {
        self.labels.as_ref()?.identifier.as_ref()
    }

    pub fn set_name(&mut self, name: Option<Name>) {
        self.set_labels(name, self.identifier().cloned());
    }

    pub fn set_identifier(&mut self, identifier: Option<Name>) {
        self.set_labels(self.name().cloned(), identifier);
    }

    fn set_labels(&mut self, name: Option<Name>, identifier: Option<Name>) {
        self.labels =
            (name.is_some() || identifier.is_some()).then(|| Box::new(Labels { name, identifier }));
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    pub points: Vec<Point>,
    pub identifier: Option<Name>,
}

impl Contour {
    pub fn new(points: Vec<Point>) -> Self {
        Self { points, ..Self::default() }
    }

    pub fn is_open(&self) -> bool {
        self.points.first().is_some_and(|point| point.kind == PointKind::Move)
    }
}
