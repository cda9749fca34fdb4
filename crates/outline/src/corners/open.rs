//! An open corner is drawn with two segments that overshoot, joined by a short line outside the
//! shape. Erasing it ends both where they cross.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, QuadBez};
use punchcut_model::{Contour, Glyph, Point, PointKind};

use super::crossing::crossing;
use crate::segment::{Segment, control, is_tidy, rewrite, segments, tidy, with_kind};

/// The glyph without its open corners, if it has any.
pub fn erase_open_corners(glyph: &Glyph) -> Option<Glyph> {
    if glyph.lib.get(super::ERASED).and_then(|flag| flag.as_bool()) == Some(true) {
        return None;
    }
    let mut erased: Option<Glyph> = None;
    for (index, contour) in glyph.contours.iter().enumerate() {
        if let Some(contour) = erased_contour(contour) {
            erased.get_or_insert_with(|| glyph.clone()).contours[index] = contour;
        }
    }
    erased
}

pub(super) fn curve(segment: Segment<'_>) -> PathSeg {
    let (start, end) = (segment.start.position(), segment.end.position());
    match segment.controls {
        [a] => QuadBez::new(start, a.position(), end).into(),
        [a, b] => CubicBez::new(start, a.position(), b.position(), end).into(),
        _ => Line::new(start, end).into(),
    }
}

pub(super) fn handles(curve: PathSeg) -> impl DoubleEndedIterator<Item = kurbo::Point> {
    let handles = match curve {
        PathSeg::Line(_) => [None, None],
        PathSeg::Quad(quad) => [Some(quad.p1), None],
        PathSeg::Cubic(cubic) => [Some(cubic.p1), Some(cubic.p2)],
    };
    handles.into_iter().flatten()
}

/// A contour as curves that each have the point at their end.
pub(super) struct Chain {
    pub links: Vec<(PathSeg, Point)>,
    /// The first point of an open contour.
    start: Option<Point>,
}

impl Chain {
    pub fn new(contour: &Contour) -> Self {
        let is_spline = |s: Segment<'_>| s.end.kind == PointKind::QCurve && s.controls.len() > 1;
        let mut regular = std::borrow::Cow::Borrowed(contour);
        if !is_tidy(contour) || segments(contour).any(is_spline) {
            tidy(regular.to_mut());
            rewrite(regular.to_mut(), |segment, out| {
                for (index, point) in segment.controls.iter().enumerate() {
                    out.push(point.clone());
                    let next = segment.controls.get(index + 1).filter(|_| is_spline(segment));
                    let implied =
                        next.map(|next| control(point.position().midpoint(next.position())));
                    out.extend(implied.map(|implied| with_kind(&implied, PointKind::QCurve)));
                }
                out.push(segment.end.clone());
            });
        }
        let links =
            segments(&regular).map(|segment| (curve(segment), segment.end.clone())).collect();
        Self { links, start: contour.points.first().filter(|_| contour.is_open()).cloned() }
    }

    pub fn is_open(&self) -> bool {
        self.start.is_some()
    }

    pub fn into_contour(self) -> Contour {
        let is_open = self.is_open();
        let mut points = Vec::from_iter(self.start);
        if let (Some(start), Some((first, _))) = (points.first_mut(), self.links.first()) {
            start.set_position(first.start());
        }
        for (curve, mut end) in self.links {
            points.extend(handles(curve).map(control));
            end.set_position(curve.end());
            end.kind = match curve {
                PathSeg::Line(_) => PointKind::Line,
                PathSeg::Quad(_) => PointKind::QCurve,
                PathSeg::Cubic(_) => PointKind::Curve,
            };
            points.push(end);
        }
        if !is_open && !points.is_empty() {
            points.rotate_right(1);
        }
        Contour::new(points)
    }

    /// Whether there was any.
    pub fn erase_open_corners(&mut self) -> bool {
        let before = self.links.len();
        let ends = usize::from(self.is_open());
        let mut at = ends;
        while self.links.len() > 2 && at + ends < self.links.len() {
            let count = self.links.len();
            let [previous, next] = [(at + count - 1) % count, (at + 1) % count];
            let Some((t, u)) = open_corner([previous, at, next].map(|index| self.links[index].0))
            else {
                at += 1;
                continue;
            };
            let kept = self.links[previous].0.subsegment(0.0..t);
            self.links[previous].0 = kept;
            self.links[next].0 = with_start(self.links[next].0.subsegment(u..1.0), kept.end());
            self.links.remove(at);
            // The cut may have made an open corner of a line just before it.
            at = if next == 0 { ends } else { at.saturating_sub(2).max(ends) };
        }
        self.links.len() < before
    }
}

pub(super) fn with_start(mut curve: PathSeg, start: kurbo::Point) -> PathSeg {
    match &mut curve {
        PathSeg::Line(Line { p0, .. })
        | PathSeg::Quad(QuadBez { p0, .. })
        | PathSeg::Cubic(CubicBez { p0, .. }) => *p0 = start,
    }
    curve
}

fn erased_contour(contour: &Contour) -> Option<Contour> {
    // Most contours have no line whose neighbours both turn right, and need no closer look.
    let points = &contour.points;
    let at = |index: usize| points[index % points.len()].position();
    let is_candidate = |index: usize| {
        let is_line = points[(index + 2) % points.len()].is_on_curve()
            && points[(index + 1) % points.len()].is_on_curve();
        is_line && both_right(at(index), Line::new(at(index + 1), at(index + 2)), at(index + 3))
    };
    (0..points.len()).find(|&index| is_candidate(index))?;
    let mut chain = Chain::new(contour);
    // A closing line of no length would hide a corner at the start.
    chain.links.pop_if(|(curve, _)| {
        !contour.is_open() && matches!(curve, PathSeg::Line(l) if l.p0 == l.p1)
    });
    let mut erased = chain.erase_open_corners().then(|| chain.into_contour())?;
    erased.identifier.clone_from(&contour.identifier);
    Some(erased)
}

fn both_right(before: kurbo::Point, line: Line, after: kurbo::Point) -> bool {
    [before, after].iter().all(|&point| (line.p1 - line.p0).cross(point - line.p0) < 0.0)
}

/// Where the outer segments cross, if the one between them is the line of an open corner.
fn open_corner([before, line, after]: [PathSeg; 3]) -> Option<(f64, f64)> {
    let PathSeg::Line(line) = line else { return None };
    let arriving = handles(before).next_back().unwrap_or(before.start());
    let leaving = handles(after).next().unwrap_or(after.end());
    if !both_right(arriving, line, leaving) {
        return None;
    }
    let (t, u) = crossing(before, after)?;
    // The overshoots are short: both under half, or one under three tenths.
    let (short, long) = ((1.0 - t).min(u), (1.0 - t).max(u));
    (short > 0.001 && (long < 0.5 || (short < 0.3 && long < 0.99))).then_some((t, u))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    fn erased(text: &str) -> Option<Contour> {
        erased_contour(&contour(text))
    }

    #[test]
    fn overshooting_lines_end_where_they_cross() {
        let outer = "L0,0 L128,0 L96,-32 L96,96 L0,96";
        assert_eq!(erased(outer), Some(contour("L0,0 L96,0 L96,96 L0,96")));
        assert_eq!(
            erased("L96,-32 L96,96 L0,96 L0,0 L128,0"),
            Some(contour("L96,0 L96,96 L0,96 L0,0"))
        );
    }

    #[test]
    fn an_overlap_inside_the_shape_stays() {
        assert_eq!(erased("L0,0 L80,0 L80,32 L16,32 L32,16 L32,80 L0,80"), None);
    }

    #[test]
    fn curves_are_cut_too() {
        let found = erased("L0,0 o40,9 o80,9 C128,0 L96,-32 o99,0 o99,60 C96,96 L0,96").unwrap();
        assert_eq!(found.points.len(), 8);
        assert!(found.points[3].position().distance((97.93, 4.57).into()) < 0.02, "{found:?}");
    }
}
