//! Fits a corner component to a node: it is turned to lie along one of the two strokes that meet
//! there, and each of its ends is bent onto its own stroke.
//!
//! Side 0 is the stroke that arrives, and side 1 the one that leaves. Both are followed away from
//! the node.

use std::f64::consts::{PI, TAU};

use kurbo::{Affine, CubicBez, Line, ParamCurve, PathSeg, Point, Vec2};

use super::attach::{Piece, rounded};
use super::open::{Chain, handles, with_start};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Alignment {
    Side(usize),
    Middle,
    None,
}

/// The length as Glyphs measures it, along ten chords.
fn length(curve: PathSeg) -> f64 {
    let at = |step: i32| curve.eval(f64::from(step) / 10.0);
    (0..10).map(|step| at(step).distance(at(step + 1))).sum()
}

fn parameter_at(curve: PathSeg, distance: f64) -> f64 {
    let share = distance / length(curve);
    let refine = |t: f64, _| t * (1.0 + distance / length(curve.subsegment(0.0..t))) / 2.0;
    if share > 0.0 && share < 1.0 {
        (0..4).fold(share, refine)
    } else {
        f64::from(u8::from(distance > 0.0))
    }
}

/// The way from the start of a stroke to the point `distance` along it.
pub(super) fn direction_along(stroke: PathSeg, distance: f64) -> Vec2 {
    let reached = handles(stroke).next().map(|_| stroke.eval(parameter_at(stroke, distance)));
    let mut candidates = reached.into_iter().chain(handles(stroke)).chain([stroke.end()]);
    let away = candidates.find(|point| point.distance(stroke.start()) > 1e-9);
    away.map_or(Vec2::new(0.0, 1.0), |point| (point - stroke.start()).normalize())
}

/// The same angle between a half turn back and a half turn on.
fn wrapped(angle: f64) -> f64 {
    if angle.abs() <= PI { angle } else { angle - TAU * (angle / TAU).round() }
}

fn turn(from: Vec2, to: Vec2) -> f64 {
    wrapped(to.atan2() - from.atan2())
}

fn linear(transform: Affine, vector: Vec2) -> Vec2 {
    (transform * vector.to_point()).to_vec2()
}

struct Fitter<'a> {
    piece: &'a mut Piece,
    alignment: Alignment,
    directions: [Vec2; 2],
    /// What each end points along: its anchor, or else its end point.
    arms: [Vec2; 2],
    /// Set if the piece was mirrored to suit a corner that turns the other way.
    mirror: Option<Affine>,
    /// -1 if it turns the other way and was not mirrored.
    sign: f64,
}

/// Puts `piece` in place of the node at the end of link `at`.
pub(super) fn splice(chain: &mut Chain, at: usize, piece: &mut Piece, options: i64) {
    let strokes = [chain.links[at].0.reverse(), chain.links[(at + 1) % chain.links.len()].0];
    let reach = |piece: &Piece, side| piece.end_point(side).to_vec2().hypot();
    let directions = [0, 1].map(|side| direction_along(strokes[side], reach(piece, side)));
    let mut fitter = Fitter::new(piece, options, directions);
    let mut aims = [0.0; 2];
    for side in 0..2 {
        let bend = fitter.bend(side, true).unwrap_or_default();
        aims[side] = (bend * fitter.piece.end_point(side)).to_vec2().hypot();
        fitter.directions[side] = direction_along(strokes[side], aims[side]);
    }
    for side in 0..2 {
        let Some(bend) = fitter.bend(side, false) else { continue };
        let [end, beside] = fitter.piece.end(side);
        let points = &mut fitter.piece.contours[0].points;
        for index in [end].into_iter().chain((!points[beside].is_on_curve()).then_some(beside)) {
            let bent = bend * points[index].position();
            points[index].set_position(bent);
        }
    }
    let cuts = [0, 1].map(|side| reach(fitter.piece, side));
    let used_up =
        [(0, aims[0].max(cuts[0])), (1, aims[1])].map(|(side, far)| far >= length(strokes[side]));
    let placement = fitter.placement(strokes[1].start());
    piece.transform(placement);
    join(chain, at, piece, cuts, used_up);
}

impl<'a> Fitter<'a> {
    fn new(piece: &'a mut Piece, options: i64, directions: [Vec2; 2]) -> Self {
        let alignment = match options {
            0 => Alignment::Side(1),
            1 => Alignment::Side(0),
            2 => Alignment::Middle,
            _ => Alignment::None,
        };
        let arms = |piece: &Piece| {
            [0, 1].map(|side| piece.anchors[side].unwrap_or(piece.end_point(side)).to_vec2())
        };
        let ([arriving, leaving], [left, right]) = (directions, arms(piece));
        let is_straight = arriving.cross(leaving) == 0.0 && arriving.dot(leaving) < 0.0;
        let host = if is_straight { 1.0 } else { arriving.cross(leaving) };
        let own = if left == Vec2::ZERO || right == Vec2::ZERO { -1.0 } else { left.cross(right) };
        let is_opposed = host * own < 0.0;
        let mirror = (is_opposed && options != 4).then(|| {
            let first = piece.end_point(0).to_vec2();
            Affine::reflect(
                Point::ZERO,
                if first == Vec2::ZERO { Vec2::new(1.0, 0.0) } else { first },
            )
        });
        mirror.into_iter().for_each(|mirror| piece.transform(mirror));
        let sign = if is_opposed && mirror.is_none() { -1.0 } else { 1.0 };
        Self { arms: arms(piece), piece, alignment, directions, mirror, sign }
    }

    /// The x and y axes of the piece as it was drawn.
    fn axes(&self) -> [Vec2; 2] {
        [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)]
            .map(|axis| linear(self.mirror.unwrap_or_default(), axis))
    }

    fn rotation(&self) -> f64 {
        let [x_axis, y_axis] = self.axes();
        let arm =
            |side: usize| if self.arms[side] == Vec2::ZERO { y_axis } else { self.arms[side] };
        let turns = [0, 1].map(|side| turn(arm(side), self.directions[side]));
        let [arriving, leaving] = self.directions;
        match self.alignment {
            Alignment::Side(side) => turns[side],
            Alignment::Middle if self.arms.contains(&Vec2::ZERO) => {
                arriving.atan2() + turn(arriving, leaving) / 2.0 - x_axis.atan2()
            }
            Alignment::Middle => turns[0] + wrapped(turns[1] - turns[0]) / 2.0,
            Alignment::None => 0.0,
        }
    }

    /// What brings one end onto its stroke: a rotation if the end runs along its arm, and a shear
    /// if it runs across. While `aiming`, an anchor still counts from where it was before the turn.
    fn bend(&self, side: usize, aiming: bool) -> Option<Affine> {
        let [end, beside] =
            self.piece.end(side).map(|index| self.piece.contours[0].points[index].position());
        let (arm, pivot) =
            (self.arms[side], self.piece.anchors[side].unwrap_or_default().to_vec2());
        let (angle, runs_along) = match Some(beside - end).filter(|&run| run != Vec2::ZERO)? {
            _ if arm == Vec2::ZERO => (turn(self.axes()[1], self.directions[side]), true),
            run => {
                let turned = Affine::rotate(self.rotation());
                let drift = match self.mirror {
                    _ if !aiming => Vec2::ZERO,
                    None => pivot - linear(turned, pivot),
                    Some(mirror) => {
                        linear(mirror, pivot)
                            + linear(turned * mirror * Affine::FLIP_X * mirror, pivot)
                    }
                };
                let [arm, run] =
                    [arm, run].map(|vector| linear(turned, vector.normalize()) + drift);
                (turn(arm, self.directions[side]), arm.cross(run).abs() < 0.5)
            }
        };
        let angle = angle * self.sign;
        let bend = if runs_along {
            Affine::rotate(angle)
        } else {
            let [x_axis, y_axis] = self.axes();
            let Vec2 { x, y } =
                if y_axis.dot(arm).abs() > x_axis.dot(arm).abs() { y_axis } else { x_axis };
            let slope = Some(angle).filter(|angle| angle.cos().abs() > 1e-4)?.tan();
            Affine::new([
                1.0 - slope * x * y,
                slope * x * x,
                -slope * y * y,
                1.0 + slope * x * y,
                0.0,
                0.0,
            ])
        };
        Some(Affine::translate(pivot) * bend * Affine::translate(-pivot))
    }

    /// The piece slides along the stroke that it is aligned to, until its anchor for the other
    /// side is on the other stroke.
    fn placement(&self, node: Point) -> Affine {
        let placed = Affine::translate(node.to_vec2()) * Affine::rotate(self.rotation());
        let Alignment::Side(side) = self.alignment else { return placed };
        let (along, onto) = (self.directions[side], self.directions[1 - side]);
        match self.piece.anchors[1 - side] {
            Some(anchor) if !self.arms.contains(&Vec2::ZERO) && along.cross(onto).abs() > 1e-9 => {
                placed.then_translate(
                    along * ((node - placed * anchor).cross(onto) / along.cross(onto)),
                )
            }
            _ => placed,
        }
    }
}

fn map_points(curve: PathSeg, change: impl Fn(Point) -> Point) -> PathSeg {
    match curve {
        PathSeg::Line(line) => Line::new(change(line.p0), change(line.p1)).into(),
        PathSeg::Quad(q) => kurbo::QuadBez::new(change(q.p0), change(q.p1), change(q.p2)).into(),
        PathSeg::Cubic(c) => {
            CubicBez::new(change(c.p0), change(c.p1), change(c.p2), change(c.p3)).into()
        }
    }
}

/// Shortens the strokes on either side of the end of link `at` by `cuts`, and puts the placed piece
/// between them. A curve that is `used_up` has nothing left to follow.
pub(super) fn join(
    chain: &mut Chain,
    at: usize,
    piece: &mut Piece,
    cuts: [f64; 2],
    used_up: [bool; 2],
) {
    piece.round();
    let next = (at + 1) % chain.links.len();
    let (arriving, leaving) = (chain.links[at].0, chain.links[next].0);
    let first = piece.end_point(0);
    let straight = Line::new(arriving.start(), first);
    let arriving = match arriving {
        PathSeg::Line(_) => straight.into(),
        _ if used_up[0] => {
            let [a, b] = [1.0, 2.0].map(|third| rounded(straight.eval(third / 3.0)));
            CubicBez::new(straight.p0, a, b, first).into()
        }
        curve => {
            map_points(curve.subsegment(0.0..1.0 - parameter_at(curve.reverse(), cuts[0])), rounded)
        }
    };
    chain.links[at].0 = arriving;
    if !matches!(leaving, PathSeg::Line(_)) && !used_up[1] {
        let kept = map_points(leaving.subsegment(parameter_at(leaving, cuts[1])..1.0), rounded);
        chain.links[next].0 = with_start(kept.reverse(), leaving.end()).reverse();
    }
    chain.links[next].0 = with_start(chain.links[next].0, piece.end_point(1));
    let mut links = piece.links().links;
    links.iter_mut().take(1).for_each(|link| link.0 = with_start(link.0, arriving.end()));
    // The end of the last link of a closed contour is its start, and stays so.
    let place = if chain.is_open() { at + 1 } else { next };
    chain.links.splice(place..place, links);
}
