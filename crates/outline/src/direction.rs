//! The direction and the start of a contour.

use punchcut_model::{Contour, Point};

/// Reverses a contour. A closed one keeps its first point.
pub fn reverse(contour: &mut Contour) {
    let open = contour.is_open();
    let points = &mut contour.points;
    if open {
        points.truncate(points.iter().rposition(Point::is_on_curve).map_or(0, |last| last + 1));
    }
    // A point's kind names the segment that ends at it. Reversed, that is the one that followed.
    let Some(mut kind) = points.iter().find(|point| point.is_on_curve()).map(|point| point.kind)
    else {
        return points.get_mut(1..).unwrap_or_default().reverse();
    };
    for point in points.iter_mut().rev().filter(|point| point.is_on_curve()) {
        kind = std::mem::replace(&mut point.kind, kind);
    }
    points[usize::from(!open)..].reverse();
}

/// Makes the first on-curve point the start, if there is one.
pub fn start_on_curve(contour: &mut Contour) {
    if let Some(first) = contour.points.iter().position(Point::is_on_curve) {
        contour.points.rotate_left(first);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn reversing_moves_each_kind_to_the_other_end_of_its_segment() {
        for (before, after) in [
            ("L0,0 L9,0 o9,5 o5,9 C0,9", "L0,0 L0,9 o5,9 o9,5 C9,0"),
            ("M0,0 L9,0 o9,9 Q0,9", "M0,9 o9,9 Q9,0 L0,0"),
            ("o0,0 o9,0 o9,9", "o0,0 o9,9 o9,0"),
        ] {
            let mut reversed = contour(before);
            reverse(&mut reversed);
            assert_eq!(reversed, contour(after));
            reverse(&mut reversed);
            assert_eq!(reversed, contour(before));
        }
    }
}
