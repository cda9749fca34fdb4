//! Contours that match point for point, and yet are in another order or start elsewhere.

use kurbo::{Point, Rect, Vec2};
use punchcut_model::{Contour, Diagnostic, Glyph};
use punchcut_outline::bounds;

/// Another pairing is reported only if it leaves no more than this share of the squared distance.
const BETTER: f64 = 0.1;
/// Comparing every pair costs too much in a picture or a texture, where order seldom matters.
const MOST_ITEMS: usize = 400;

fn nodes(contour: &Contour) -> Vec<Point> {
    contour.points.iter().filter(|point| point.is_on_curve()).map(|p| p.position()).collect()
}

/// Where `point` is in `frame`, from 0 to 1 each way.
fn within(frame: Rect, point: Point) -> Vec2 {
    let offset = point - frame.origin();
    Vec2::new(offset.x / frame.width().max(1.0), offset.y / frame.height().max(1.0))
}

fn frame(contour: &Contour) -> Rect {
    bounds(std::slice::from_ref(contour)).unwrap_or_default()
}

/// Compares `glyph` with its drawing in the default master, which is called `label`.
pub(super) fn review(default: &Glyph, glyph: &Glyph, label: &str, warn: &impl Fn(Diagnostic)) {
    let counts = |glyph: &Glyph| glyph.contours.iter().map(|c| nodes(c).len()).collect::<Vec<_>>();
    if counts(default) != counts(glyph) || glyph.contours.len() > MOST_ITEMS {
        return;
    }
    let warn =
        |code, message: String| warn(Diagnostic::warning(code, message).glyph(glyph.name.clone()));
    let mut moved = false;
    for (ours, theirs) in misplaced(&default.contours, &glyph.contours) {
        warn("contour-order", format!("contour {ours} looks like contour {theirs} of {label}"));
        moved = true;
    }
    let pairs = default.contours.iter().zip(&glyph.contours).enumerate().filter(|_| !moved);
    for (index, (theirs, ours)) in pairs {
        if let Some(start) = better_start(theirs, ours) {
            let Point { x, y } = nodes(ours)[start];
            warn(
                "start-point",
                format!("contour {index} should start at ({x}, {y}) to match {label}"),
            );
        }
    }
}

/// Each contour that is far more like another one of the default master than like its own, where
/// that one's partner is as far off.
fn misplaced(default: &[Contour], other: &[Contour]) -> Vec<(usize, usize)> {
    let places = |contours: &[Contour]| -> Vec<[Vec2; 2]> {
        let whole = bounds(contours).unwrap_or_default();
        let corners =
            |own: Rect| [own.origin(), Point::new(own.x1, own.y1)].map(|p| within(whole, p));
        contours.iter().map(frame).map(corners).collect()
    };
    let (theirs, ours) = (places(default), places(other));
    let cost = |own: usize, their: usize| {
        (ours[own][0] - theirs[their][0]).hypot2() + (ours[own][1] - theirs[their][1]).hypot2()
    };
    let nearest =
        |own: usize| (0..theirs.len()).min_by(|&a, &b| cost(own, a).total_cmp(&cost(own, b)));
    let rival = |own: usize| {
        nearest(own).filter(|&their| cost(own, their) < BETTER * (cost(own, own) - 0.05))
    };
    let rivals: Vec<_> = (0..ours.len()).map(rival).collect();
    let found = rivals.iter().enumerate().filter_map(|(own, &their)| Some((own, their?)));
    found.filter(|&(_, their)| rivals[their].is_some()).collect()
}

/// The node of `other` from which it would follow `default` far more closely.
fn better_start(default: &Contour, other: &Contour) -> Option<usize> {
    let shape = |contour: &Contour| -> Option<Vec<Vec2>> {
        let frame = Some(frame(contour)).filter(|frame| frame.size().min_side() > 2.0)?;
        Some(nodes(contour).into_iter().map(|node| within(frame, node)).collect())
    };
    let (theirs, ours) = (shape(default)?, shape(other)?);
    if other.is_open() || ours.len() > MOST_ITEMS {
        return None;
    }
    let cost = |start: usize| -> f64 {
        theirs.iter().zip(ours.iter().cycle().skip(start)).map(|(a, b)| (*a - *b).hypot2()).sum()
    };
    let best = (1..ours.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
    (cost(best) < BETTER * cost(0)).then_some(best)
}
