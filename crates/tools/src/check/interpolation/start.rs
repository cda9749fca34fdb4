//! Finds the start and the direction with which a contour best follows that of another master.

use kurbo::{Point, Vec2};
use punchcut_model::Contour;

use super::TOLERANCE;

/// Trying every start costs too much in a traced picture.
const MOST_POINTS: usize = 3000;

/// How a contour should be changed.
pub(super) struct Restart {
    pub start: Point,
    pub reverse: bool,
}

/// What a contour does at one of its points.
struct Stop {
    place: Point,
    is_on_curve: bool,
    /// The way to the next point.
    step: Vec2,
    /// How the following step differs from that.
    turn: Vec2,
    /// The side of the square as large as the two steps span, negative in a right turn.
    bend: f64,
}

impl Stop {
    /// Masters differ much in where their points are and little in where they lead, so steps and
    /// bends count most.
    fn mismatch(&self, other: &Self) -> f64 {
        (self.place - other.place).hypot2()
            + 9.0 * (self.step - other.step).hypot2()
            + (self.turn - other.turn).hypot2()
            + 16.0 * (self.bend - other.bend).powi(2)
    }
}

fn stops(points: &[(Point, bool)]) -> Vec<Stop> {
    let mut all = Vec::with_capacity(points.len());
    for (index, &(place, is_on_curve)) in points.iter().enumerate() {
        let [next, after] = [1, 2].map(|ahead| points[(index + ahead) % points.len()].0);
        let (step, following) = (next - place, after - next);
        let span = step.cross(following);
        let bend = span.abs().sqrt().copysign(span);
        all.push(Stop { place, is_on_curve, step, turn: following - step, bend });
    }
    all
}

/// The mismatch if `own` started at `start`, unless the kinds of points differ or it passes `limit`.
fn mismatch(model: &[Stop], own: &[Stop], start: usize, limit: f64) -> Option<f64> {
    let mut total = 0.0;
    for (theirs, ours) in model.iter().zip(own[start..].iter().chain(&own[..start])) {
        total += theirs.mismatch(ours);
        if total >= limit || theirs.is_on_curve != ours.is_on_curve {
            return None;
        }
    }
    Some(total)
}

/// How `own` would follow `model` better. Both are closed, and start on the curve.
pub(super) fn better(model: &Contour, own: &Contour) -> Option<Restart> {
    // Where one master has a line for another's curve, only the nodes can be compared.
    let kinds = [model, own].map(|contour| contour.points.iter().map(|point| point.is_on_curve()));
    let has_same_kinds = kinds[0].clone().eq(kinds[1].clone());
    let [theirs, mut ours] = [model, own].map(|contour| {
        let compared = contour.points.iter().filter(|point| has_same_kinds || point.is_on_curve());
        compared.map(|point| (point.position(), point.is_on_curve())).collect::<Vec<_>>()
    });
    if theirs.len() != ours.len() || !(2..=MOST_POINTS).contains(&ours.len()) {
        return None;
    }
    let (theirs, forwards) = (stops(&theirs), stops(&ours));
    ours.reverse();
    let backwards = stops(&ours);

    // The sign of the area cannot tell the direction: a looped contour may change it rightly.
    let mut least = TOLERANCE * mismatch(&theirs, &forwards, 0, f64::INFINITY)?;
    let mut best = None;
    for (candidate, reverse) in [(&forwards, false), (&backwards, true)] {
        for start in 0..candidate.len() {
            if let Some(total) = mismatch(&theirs, candidate, start, least) {
                (least, best) = (total, Some(Restart { start: candidate[start].place, reverse }));
            }
        }
    }
    best
}
