//! Moving, scaling, rotating, skewing and rounding.

use kurbo::{Affine, Point as Position, Vec2};
use punchcut_model::{Anchor, Component, Contour, Glyph, Guideline, Image, Point, round};

/// `transform`, done about `origin` in place of (0, 0).
pub fn about(transform: Affine, origin: Position) -> Affine {
    Affine::translate(origin.to_vec2()) * transform * Affine::translate(-origin.to_vec2())
}

/// A counter-clockwise rotation. Quarter turns are exact.
pub fn rotation(degrees: f64) -> Affine {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    let exact = |value: f64| if degrees % 90.0 == 0.0 { value.round() } else { value };
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0].map(exact))
}

/// A skew. With a positive `x_degrees`, upright stems lean to the right.
pub fn skew(x_degrees: f64, y_degrees: f64) -> Affine {
    let slope = |degrees: f64| {
        if degrees.abs() == 45.0 { degrees.signum() } else { degrees.to_radians().tan() }
    };
    Affine::skew(slope(x_degrees), slope(y_degrees))
}

/// What has coordinates. Angles are in degrees.
pub trait Transform {
    /// Applies `transform` to every coordinate.
    fn transform(&mut self, transform: Affine);

    /// Rounds coordinates, offsets and advances to whole units. Halves go up.
    fn round(&mut self);

    /// Applies `transform` as if `origin` were (0, 0).
    fn transform_about(&mut self, transform: Affine, origin: Position) {
        self.transform(about(transform, origin));
    }

    /// Moves to the right and up.
    fn move_by(&mut self, x: f64, y: f64) {
        self.transform(Affine::translate((x, y)));
    }

    /// Scales away from `origin`.
    fn scale_by(&mut self, x: f64, y: f64, origin: Position) {
        self.transform_about(Affine::scale_non_uniform(x, y), origin);
    }

    /// Turns counter-clockwise.
    fn rotate_by(&mut self, degrees: f64, origin: Position) {
        self.transform_about(rotation(degrees), origin);
    }

    /// With a positive `x_degrees`, upright stems lean to the right.
    fn skew_by(&mut self, x_degrees: f64, y_degrees: f64, origin: Position) {
        self.transform_about(skew(x_degrees, y_degrees), origin);
    }
}

impl Transform for Point {
    fn transform(&mut self, transform: Affine) {
        self.set_position(transform * self.position());
    }

    fn round(&mut self) {
        (self.x, self.y) = (round(self.x), round(self.y));
    }
}

impl Transform for Anchor {
    fn transform(&mut self, transform: Affine) {
        (self.x, self.y) = (transform * Position::new(self.x, self.y)).into();
    }

    fn round(&mut self) {
        (self.x, self.y) = (round(self.x), round(self.y));
    }
}

impl Transform for Contour {
    fn transform(&mut self, transform: Affine) {
        self.points.iter_mut().for_each(|point| point.transform(transform));
    }

    fn round(&mut self) {
        self.points.iter_mut().for_each(Transform::round);
    }
}

fn with_rounded_offset(transform: Affine) -> Affine {
    let offset = transform.translation();
    transform.with_translation(Vec2::new(round(offset.x), round(offset.y)))
}

impl Transform for Component {
    fn transform(&mut self, transform: Affine) {
        self.transform = transform * self.transform;
    }

    fn round(&mut self) {
        self.transform = with_rounded_offset(self.transform);
    }
}

impl Transform for Image {
    fn transform(&mut self, transform: Affine) {
        self.transform = transform * self.transform;
    }

    fn round(&mut self) {
        self.transform = with_rounded_offset(self.transform);
    }
}

impl Transform for Guideline {
    fn transform(&mut self, transform: Affine) {
        let is_upright = self.x.is_some() && self.y.is_none();
        let angle = self.angle.unwrap_or(if is_upright { 90.0 } else { 0.0 });
        let before = (rotation(angle) * Position::new(1.0, 0.0)).to_vec2();
        let after = (transform.with_translation(Vec2::ZERO) * before.to_point()).to_vec2();
        let position = transform * Position::new(self.x.unwrap_or(0.0), self.y.unwrap_or(0.0));
        if before.cross(after) == 0.0 {
            (self.x, self.y) = (self.x.and(Some(position.x)), self.y.and(Some(position.y)));
        } else {
            (self.x, self.y) = (Some(position.x), Some(position.y));
            self.angle = Some(after.atan2().to_degrees().rem_euclid(360.0));
        }
    }

    fn round(&mut self) {
        (self.x, self.y) = (self.x.map(round), self.y.map(round));
    }
}

/// A transform leaves the advances and the image alone.
impl Transform for Glyph {
    fn transform(&mut self, transform: Affine) {
        parts(self).for_each(|part| part.transform(transform));
    }

    fn round(&mut self) {
        parts(self).for_each(Transform::round);
        (self.width, self.height) = (round(self.width), round(self.height));
    }
}

fn parts(glyph: &mut Glyph) -> impl Iterator<Item = &mut dyn Transform> {
    fn each<T: Transform>(parts: &mut [T]) -> impl Iterator<Item = &mut dyn Transform> {
        parts.iter_mut().map(|part| part as _)
    }
    let outline = each(&mut glyph.contours).chain(each(&mut glyph.components));
    outline.chain(each(&mut glyph.anchors)).chain(each(&mut glyph.guidelines))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn transforms_work_about_an_origin() {
        let (mut shape, origin) = (contour("L10,10 L20,10"), Position::new(10.0, 10.0));
        shape.rotate_by(90.0, origin);
        assert_eq!(shape, contour("L10,10 L10,20"));
        shape.skew_by(45.0, 0.0, origin);
        shape.scale_by(0.25, -1.0, origin);
        assert_eq!(shape, contour("L10,10 L12.5,0"));
        shape.round();
        assert_eq!(shape, contour("L10,10 L13,0"));
    }

    #[test]
    fn a_guideline_gains_an_angle_only_when_it_turns() {
        let mut line = Guideline::default();
        line.x = Some(5.0);
        line.move_by(1.0, 2.0);
        assert_eq!((line.x, line.y, line.angle), (Some(6.0), None, None));
        line.skew_by(45.0, 0.0, Position::ZERO);
        assert_eq!((line.x, line.y, line.angle), (Some(6.0), Some(0.0), Some(45.0)));
    }
}
