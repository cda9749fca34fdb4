//! [Contours and points](https://unifiedfontobject.org/versions/ufo3/glyphs/glif/#contour).

use crate::Name;

/// The kind of segment that a point ends, or that it is a control point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointKind {
    /// The first point of an open contour.
    Move,
    /// The end of a straight line.
    Line,
    /// A control point of the next curve.
    #[default]
    OffCurve,
    /// The end of a cubic curve.
    Curve,
    /// The end of a run of quadratic curves.
    QCurve,
}

/// Few points have these, so they are kept out of line.
#[derive(Clone, Debug, Default, PartialEq)]
struct Labels {
    name: Option<Name>,
    identifier: Option<Name>,
}

/// A point of a contour, in font units.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Point {
    /// The distance to the right of the origin.
    pub x: f64,
    /// The distance above the baseline.
    pub y: f64,
    /// The segment that ends here, if any.
    pub kind: PointKind,
    /// Whether editors keep the two directions at the point in line.
    pub smooth: bool,
    labels: Option<Box<Labels>>,
}

impl Point {
    /// A point that is not smooth, and has no name or identifier.
    pub fn new(x: f64, y: f64, kind: PointKind) -> Self {
        Self { x, y, kind, smooth: false, labels: None }
    }

    /// The x and y together.
    pub fn position(&self) -> kurbo::Point {
        kurbo::Point::new(self.x, self.y)
    }

    /// Moves the point.
    pub fn set_position(&mut self, position: kurbo::Point) {
        (self.x, self.y) = (position.x, position.y);
    }

    /// Whether the outline passes through the point.
    pub fn is_on_curve(&self) -> bool {
        self.kind != PointKind::OffCurve
    }

    /// The name that the designer gave to the point.
    pub fn name(&self) -> Option<&Name> {
        self.labels.as_ref()?.name.as_ref()
    }

    /// What other data refers to the point by. It is unique within the glyph.
    pub fn identifier(&self) -> Option<&Name> {
        self.labels.as_ref()?.identifier.as_ref()
    }

    /// Sets or removes the name.
    pub fn set_name(&mut self, name: Option<Name>) {
        self.set_labels(name, self.identifier().cloned());
    }

    /// Sets or removes the identifier.
    pub fn set_identifier(&mut self, identifier: Option<Name>) {
        self.set_labels(self.name().cloned(), identifier);
    }

    fn set_labels(&mut self, name: Option<Name>, identifier: Option<Name>) {
        self.labels =
            (name.is_some() || identifier.is_some()).then(|| Box::new(Labels { name, identifier }));
    }
}

/// One path of a glyph's outline. It is closed unless it starts with a [`PointKind::Move`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contour {
    /// In the order of drawing. The last leads back to the first in a closed contour.
    pub points: Vec<Point>,
    /// What other data refers to the contour by. It is unique within the glyph.
    pub identifier: Option<Name>,
}

impl Contour {
    /// A contour with no identifier.
    pub fn new(points: Vec<Point>) -> Self {
        Self { points, ..Self::default() }
    }

    /// Whether the contour has two ends.
    pub fn is_open(&self) -> bool {
        self.points.first().is_some_and(|point| point.kind == PointKind::Move)
    }
}
