//! Pens: an outline as a series of calls, by segment or by point.

use kurbo::Point as Position;
use punchcut_model::{Component, Contour, Glyph, Name, Point, PointKind};

use crate::segment::control;
use crate::{segments, start_on_curve};

/// Receives an outline segment by segment.
pub trait Pen {
    /// Starts a contour.
    fn move_to(&mut self, point: Position);
    /// Adds a straight segment.
    fn line_to(&mut self, point: Position);
    /// A cubic curve, which as a rule has two control points.
    fn curve_to(&mut self, controls: &[Position], end: Position);
    /// A quadratic spline. Without an end it is a whole contour that has no on-curve point.
    fn qcurve_to(&mut self, controls: &[Position], end: Option<Position>);
    /// Ends a closed contour, with a line back to its start if the pen is elsewhere.
    fn close_path(&mut self);
    /// Ends an open contour.
    fn end_path(&mut self);
    /// Adds a component, between contours.
    fn add_component(&mut self, component: &Component);
}

/// Receives an outline point by point, with names and identifiers.
pub trait PointPen {
    /// Starts a contour.
    fn begin_contour(&mut self, identifier: Option<&Name>);
    /// Adds a point, on or off the curve.
    fn add_point(&mut self, point: &Point);
    /// Ends the contour.
    fn end_contour(&mut self);
    /// Adds a component, between contours.
    fn add_component(&mut self, component: &Component);
}

/// What can be drawn with either kind of pen.
pub trait Draw {
    /// Draws segment by segment.
    fn draw(&self, pen: &mut dyn Pen);
    /// Draws point by point.
    fn draw_points(&self, pen: &mut dyn PointPen);
}

impl Draw for Contour {
    fn draw(&self, pen: &mut dyn Pen) {
        let positions = |points: &[Point]| points.iter().map(Point::position).collect::<Vec<_>>();
        let mut contour = self.clone();
        start_on_curve(&mut contour);
        let Some(first) = contour.points.first() else { return };
        if !first.is_on_curve() {
            pen.qcurve_to(&positions(&contour.points), None);
            return pen.close_path();
        }
        pen.move_to(first.position());
        if contour.points.len() == 1 {
            return pen.end_path();
        }
        for segment in segments(&contour) {
            let end = segment.end.position();
            match segment.end.kind {
                PointKind::Curve => pen.curve_to(&positions(segment.controls), end),
                PointKind::QCurve => pen.qcurve_to(&positions(segment.controls), Some(end)),
                // A closing line is implied, unless it has no length and would be lost.
                _ if std::ptr::eq(segment.end, first) && segment.start.position() != end => {}
                _ => pen.line_to(end),
            }
        }
        if contour.is_open() { pen.end_path() } else { pen.close_path() }
    }

    fn draw_points(&self, pen: &mut dyn PointPen) {
        pen.begin_contour(self.identifier.as_ref());
        self.points.iter().for_each(|point| pen.add_point(point));
        pen.end_contour();
    }
}

impl Draw for Component {
    fn draw(&self, pen: &mut dyn Pen) {
        pen.add_component(self);
    }

    fn draw_points(&self, pen: &mut dyn PointPen) {
        pen.add_component(self);
    }
}

impl Draw for Glyph {
    fn draw(&self, pen: &mut dyn Pen) {
        self.contours.iter().for_each(|contour| contour.draw(pen));
        self.components.iter().for_each(|component| component.draw(pen));
    }

    fn draw_points(&self, pen: &mut dyn PointPen) {
        self.contours.iter().for_each(|contour| contour.draw_points(pen));
        self.components.iter().for_each(|component| component.draw_points(pen));
    }
}

/// A pen of both kinds that adds what it receives to a glyph.
#[derive(Debug)]
pub struct GlyphPen<'a> {
    glyph: &'a mut Glyph,
    contour: Contour,
}

impl<'a> GlyphPen<'a> {
    /// A pen that adds to what `glyph` already has.
    pub fn new(glyph: &'a mut Glyph) -> Self {
        Self { glyph, contour: Contour::default() }
    }

    fn segment(&mut self, controls: &[Position], end: Option<Position>, kind: PointKind) {
        self.contour.points.extend(controls.iter().copied().map(control));
        self.contour.points.extend(end.map(|end| Point::new(end.x, end.y, kind)));
    }
}

impl Pen for GlyphPen<'_> {
    fn move_to(&mut self, point: Position) {
        self.end_path();
        self.segment(&[], Some(point), PointKind::Move);
    }

    fn line_to(&mut self, point: Position) {
        self.segment(&[], Some(point), PointKind::Line);
    }

    fn curve_to(&mut self, controls: &[Position], end: Position) {
        self.segment(controls, Some(end), PointKind::Curve);
    }

    fn qcurve_to(&mut self, controls: &[Position], end: Option<Position>) {
        self.segment(controls, end, PointKind::QCurve);
    }

    fn close_path(&mut self) {
        if self.contour.is_open() {
            let points = &mut self.contour.points;
            let (start, count) = (points[0].position(), points.len());
            let closing =
                points.pop_if(|last| count > 1 && last.is_on_curve() && last.position() == start);
            points[0].kind = closing.map_or(PointKind::Line, |last| last.kind);
        }
        self.end_path();
    }

    fn end_path(&mut self) {
        if !self.contour.points.is_empty() {
            mark_smooth_points(&mut self.contour);
            self.end_contour();
        }
    }

    fn add_component(&mut self, component: &Component) {
        self.glyph.components.push(component.clone());
    }
}

impl PointPen for GlyphPen<'_> {
    fn begin_contour(&mut self, identifier: Option<&Name>) {
        self.contour = Contour::default();
        self.contour.identifier = identifier.cloned();
    }

    fn add_point(&mut self, point: &Point) {
        self.contour.points.push(point.clone());
    }

    fn end_contour(&mut self) {
        self.glyph.contours.push(std::mem::take(&mut self.contour));
    }

    fn add_component(&mut self, component: &Component) {
        self.glyph.components.push(component.clone());
    }
}

/// Segments do not say which joints are smooth, so a joint of a curve is if it hardly turns.
fn mark_smooth_points(contour: &mut Contour) {
    const MOST_RADIANS: f64 = 0.05;
    let (count, ends) = (contour.points.len(), usize::from(contour.is_open()));
    for index in ends..count - ends {
        let [before, point, after] =
            [count - 1, 0, 1].map(|step| &contour.points[(index + step) % count]);
        let (incoming, outgoing) =
            (point.position() - before.position(), after.position() - point.position());
        contour.points[index].smooth = point.is_on_curve()
            && !(before.is_on_curve() && after.is_on_curve())
            && incoming.dot(outgoing) > 0.0
            && incoming.cross(outgoing).atan2(incoming.dot(outgoing)).abs() < MOST_RADIANS;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn both_pens_give_back_what_was_drawn() {
        let mut glyph = Glyph::new("a");
        let texts = [
            "L0,0 L9,0 L0,9",
            "L0,0 L9,0 L0,0",
            "M0,0 o9,9 Q9,0",
            "o0,0 o9,0 o9,9",
            "M1,1",
            "C0,0 L9,0 o12,0 o0,9",
        ];
        glyph.contours = texts.map(contour).into();
        glyph.contours[5].points[1].smooth = true;
        glyph.components.push(Component::new("b", kurbo::Affine::FLIP_X));
        let (mut by_segment, mut by_point) = (Glyph::new("a"), Glyph::new("a"));
        glyph.draw(&mut GlyphPen::new(&mut by_segment));
        glyph.draw_points(&mut GlyphPen::new(&mut by_point));
        assert_eq!((&by_segment, &by_point), (&glyph, &glyph));
    }
}
