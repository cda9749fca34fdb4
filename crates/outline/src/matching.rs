//! Makes the outlines of several masters correspond point for point.

use std::fmt;

use punchcut_model::{Contour, PointKind};

use crate::segment::{Segment, control, is_tidy, rewrite, segments, tidy, with_kind};

/// The first way in which a master's outline differs from that of the first master.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub master: usize,
    /// Such as `contour 1 has 4 on-curve points`. Contours and points count from 0.
    pub found: String,
    /// What the first master has in its place, such as `5`.
    pub expected: String,
}

/// The kind of a segment and its number of control points.
#[derive(Clone, Copy, PartialEq)]
struct Form(PointKind, usize);

impl Form {
    fn of(segment: Segment<'_>) -> Self {
        Self(segment.end.kind, segment.controls.len())
    }

    /// The form that can draw both exactly.
    fn common(self, other: Self) -> Option<Self> {
        match (self, other) {
            _ if self == other => Some(self),
            (Self(PointKind::Line, _), wider) | (wider, Self(PointKind::Line, _)) => Some(wider),
            (Self(PointKind::QCurve, 1), cubic @ Self(PointKind::Curve, _))
            | (cubic @ Self(PointKind::Curve, _), Self(PointKind::QCurve, 1)) => Some(cubic),
            _ => None,
        }
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            PointKind::Curve => f.write_str("a cubic curve"),
            PointKind::QCurve => write!(f, "a quadratic curve with {} control points", self.1),
            _ => f.write_str("a line"),
        }
    }
}

/// Whether [`match_segments`] would succeed and change nothing.
pub fn is_matched<'a>(mut masters: impl Iterator<Item = &'a [Contour]>) -> bool {
    let Some(first) = masters.next() else { return true };
    let same_kinds = |(a, b): (&Contour, &Contour)| {
        a.points.iter().map(|p| p.kind).eq(b.points.iter().map(|p| p.kind))
    };
    first.iter().all(is_tidy)
        && masters
            .all(|other| other.len() == first.len() && other.iter().zip(first).all(same_kinds))
}

/// Tidies every contour, and turns a line into a curve where another master has one.
///
/// Returns the contour and point at which each such segment starts, or how each master that
/// cannot be matched differs from the first.
pub fn match_segments(masters: &mut [Vec<Contour>]) -> Result<Vec<(usize, usize)>, Vec<Mismatch>> {
    masters.iter_mut().flatten().for_each(tidy);
    if is_matched(masters.iter().map(Vec::as_slice)) {
        return Ok(Vec::new());
    }
    let (first, others) = (&masters[0], &masters[1..]);
    let mut forms: Vec<Vec<Form>> =
        first.iter().map(|contour| segments(contour).map(Form::of).collect()).collect();
    let mismatch = |(index, other): (usize, &Vec<Contour>)| {
        let (found, expected) = widen(&mut forms, first, other).err()?;
        Some(Mismatch { master: index + 1, found, expected })
    };
    let mismatches: Vec<_> = others.iter().enumerate().filter_map(mismatch).collect();
    if !mismatches.is_empty() {
        return Err(mismatches);
    }
    let mut promoted = Vec::new();
    for contours in masters {
        for (index, (contour, forms)) in contours.iter_mut().zip(&forms).enumerate() {
            promoted.extend(promote(contour, forms).into_iter().map(|point| (index, point)));
        }
    }
    promoted.sort_unstable();
    promoted.dedup();
    Ok(promoted)
}

/// Widens `forms` so that they can also draw `other`, or says what it has and what was expected.
fn widen(
    forms: &mut [Vec<Form>],
    first: &[Contour],
    other: &[Contour],
) -> Result<(), (String, String)> {
    if other.len() != first.len() {
        return Err((format!("it has {} contours", other.len()), first.len().to_string()));
    }
    for (index, ((forms, first), other)) in forms.iter_mut().zip(first).zip(other).enumerate() {
        let differs = |found, expected| Err((format!("contour {index} {found}"), expected));
        let state = |contour: &Contour| if contour.is_open() { "open" } else { "closed" };
        let on_curve = |c: &Contour| c.points.iter().filter(|point| point.is_on_curve()).count();
        if state(first) != state(other) {
            return differs(format!("is {}", state(other)), format!("it {}", state(first)));
        }
        if on_curve(first) != on_curve(other)
            || (forms.is_empty() && first.points.len() != other.points.len())
        {
            let count =
                |c: &Contour| format!("{} points ({} on-curve)", c.points.len(), on_curve(c));
            let pairs = first.points.iter().zip(&other.points);
            let alike = pairs.take_while(|(a, b)| a.kind == b.kind).count();
            return differs(
                format!("differs from point {alike}, with {}", count(other)),
                count(first),
            );
        }
        let mut point = 0;
        for (form, own) in forms.iter_mut().zip(segments(other).map(Form::of)) {
            match form.common(own) {
                Some(common) => *form = common,
                None => return differs(format!("has {own} after point {point}"), form.to_string()),
            }
            point += own.1 + 1;
        }
    }
    Ok(())
}

fn promote(contour: &mut Contour, forms: &[Form]) -> Vec<usize> {
    let mut promoted = Vec::new();
    if forms.is_empty() {
        return promoted;
    }
    let mut forms = forms.iter();
    rewrite(contour, |segment, out| {
        let form = forms.next().copied().unwrap_or(Form::of(segment));
        let (start, end) = (segment.start.position(), segment.end.position());
        if form != Form::of(segment) {
            promoted.push(out.len() - 1);
        }
        match segment.controls {
            controls if form == Form::of(segment) => out.extend_from_slice(controls),
            [only] => out.extend([start, end].map(|p| control(p.lerp(only.position(), 2.0 / 3.0)))),
            _ => {
                let step = |index| start.lerp(end, index as f64 / (form.1 + 1) as f64);
                out.extend((1..=form.1).map(step).map(control));
            }
        }
        out.push(with_kind(segment.end, form.0));
    });
    promoted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::tests::contour;

    #[test]
    fn a_line_is_promoted_to_the_curve_of_another_master() {
        let mut masters =
            [vec![contour("L0,0 L9,0 L0,9")], vec![contour("L0,0 L9,0 o9,5 o5,9 C0,9")]];
        assert_eq!(match_segments(&mut masters), Ok(vec![(0, 1)]));
        assert_eq!(masters[0], [contour("L0,0 L9,0 o6,3 o3,6 C0,9")]);
    }

    #[test]
    fn each_master_that_differs_is_named() {
        let triangle = || vec![contour("L0,0 L9,0 L0,9")];
        let mut masters = [triangle(), vec![], triangle(), vec![contour("L0,0 L9,0 L9,9 L0,9")]];
        let found: Vec<_> = match_segments(&mut masters)
            .unwrap_err()
            .into_iter()
            .map(|m| (m.master, m.found))
            .collect();
        let square = "contour 0 differs from point 3, with 4 points (4 on-curve)";
        assert_eq!(found, [(1, "it has 0 contours".into()), (3, square.into())]);
    }
}
