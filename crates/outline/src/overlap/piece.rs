//! Monotone pieces of segments, and where two of them meet.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, Point, Rect, Vec2};

/// More halvings than any curve with finite coordinates in a font's range needs to be flat.
const MAX_DEPTH: u32 = 48;

/// A stretch of a segment along which neither x nor y turns back. Lines and quadratic curves are
/// raised to cubics, which keeps their parameter.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub curve: CubicBez,
    /// The index of the segment, and the range of its parameter.
    pub segment: usize,
    pub range: [f64; 2],
    /// The indices of the vertices at its start and end.
    pub ends: [usize; 2],
}

impl Piece {
    pub fn bounds(&self) -> Rect {
        Rect::from_points(self.curve.p0, self.curve.p3)
    }

    /// The parameter of the point level with `point` on the diagonal of the piece's quadrant.
    /// The piece keeps within 45° of that diagonal, so the nearest point is hardly nearer.
    pub fn locate(&self, point: Point) -> f64 {
        let chord = self.curve.p3 - self.curve.p0;
        let diagonal = Vec2::new(chord.x.signum(), chord.y.signum());
        solve(&self.curve, diagonal, point.to_vec2().dot(diagonal))
    }

    /// The parameter at which the piece passes within `reach` of `point`.
    pub fn passes(&self, point: Point, reach: f64) -> Option<f64> {
        if !self.bounds().inflate(reach, reach).contains(point) {
            return None;
        }
        let t = self.locate(point);
        (self.curve.eval(t).distance_squared(point) <= reach * reach).then_some(t)
    }

    /// Whether `other` runs along this piece between two of its parameters.
    pub fn is_followed_by(&self, other: &Piece, [from, to]: [f64; 2], reach: f64) -> bool {
        let sample = |share: f64| self.curve.eval(from + (to - from) * share);
        [0.5, 0.25, 0.75].into_iter().all(|share| other.passes(sample(share), reach).is_some())
    }
}

/// The parameter at which the curve, measured along `direction`, reaches `target`; the nearer end
/// if it never does. Newton's method, kept inside a shrinking bracket.
pub(super) fn solve(curve: &CubicBez, direction: Vec2, target: f64) -> f64 {
    let miss = |point: Point| point.to_vec2().dot(direction) - target;
    let (start, end) = (miss(curve.p0), miss(curve.p3));
    if start * end >= 0.0 {
        return if start.abs() <= end.abs() { 0.0 } else { 1.0 };
    }
    let slope = curve.deriv();
    let (mut low, mut high, mut t) = (0.0, 1.0, start / (start - end));
    for _ in 0..64 {
        let error = miss(curve.eval(t));
        if error.abs() < 1e-10 {
            break;
        }
        *(if (error < 0.0) == (start < 0.0) { &mut low } else { &mut high }) = t;
        let next = t - error / slope.eval(t).to_vec2().dot(direction);
        t = if low < next && next < high { next } else { (low + high) / 2.0 };
    }
    t
}

/// A monotone curve with the band around its chord that holds it.
struct Band {
    curve: CubicBez,
    normal: Vec2,
    sides: [f64; 2],
}

impl Band {
    fn new(curve: CubicBez) -> Self {
        let chord = curve.p3 - curve.p0;
        let normal = chord.turn_90() / chord.hypot2().sqrt().max(1e-12);
        let [a, b] = [curve.p1, curve.p2].map(|handle| 0.75 * (handle - curve.p0).dot(normal));
        Self { curve, normal, sides: [a.min(b).min(0.0), a.max(b).max(0.0)] }
    }

    fn width(&self) -> f64 {
        self.sides[1] - self.sides[0]
    }

    fn excludes(&self, other: &CubicBez) -> bool {
        let offsets =
            [other.p0, other.p1, other.p2, other.p3].map(|p| (p - self.curve.p0).dot(self.normal));
        offsets.iter().all(|&offset| offset < self.sides[0] - 1e-9)
            || offsets.iter().all(|&offset| offset > self.sides[1] + 1e-9)
    }
}

/// Adds the points at which two pieces cross. A curve within `flat` of its chord is taken for a
/// line. `work` counts the steps taken.
pub(super) fn crossings(a: &Piece, b: &Piece, flat: f64, found: &mut Vec<Point>, work: &mut usize) {
    search(&Band::new(a.curve), &Band::new(b.curve), flat, 0, found, work);
}

fn search(a: &Band, b: &Band, flat: f64, depth: u32, found: &mut Vec<Point>, work: &mut usize) {
    *work += 5;
    let bounds = |band: &Band| Rect::from_points(band.curve.p0, band.curve.p3);
    let apart = !bounds(a).inflate(1e-9, 1e-9).overlaps(bounds(b));
    if apart || a.excludes(&b.curve) || b.excludes(&a.curve) {
        return;
    }
    let (wide, narrow) = if a.width() >= b.width() { (a, b) } else { (b, a) };
    if wide.width() <= flat || depth == MAX_DEPTH {
        return found.extend(chord_crossing(&a.curve, &b.curve));
    }
    let (first, second) = wide.curve.subdivide();
    for half in [first, second] {
        search(&Band::new(half), narrow, flat, depth + 1, found, work);
    }
}

fn chord_crossing(a: &CubicBez, b: &CubicBez) -> Option<Point> {
    let (along_a, along_b, between) = (a.p3 - a.p0, b.p3 - b.p0, b.p0 - a.p0);
    let turn = along_a.cross(along_b);
    let (s, t) = (between.cross(along_b) / turn, between.cross(along_a) / turn);
    let within = |share: f64| (-1e-9..=1.0 + 1e-9).contains(&share);
    // A horizontal or vertical line gives its coordinate exactly.
    let point = a.p0 + along_a * s;
    let x = if along_b.x == 0.0 { b.p0.x } else { point.x };
    let y = if along_b.y == 0.0 { b.p0.y } else { point.y };
    (within(s) && within(t)).then_some(Point::new(x, y))
}
