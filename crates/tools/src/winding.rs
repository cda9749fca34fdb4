//! Which contours provably run the wrong way.
//!
//! Fonts are filled by the non-zero rule: a point has ink if the contours around it, counted +1
//! when they run as outer contours do and -1 otherwise, do not add up to 0. In a correct drawing
//! the sum is never negative. So a contour is wrong if most of its inside adds up to less than 0,
//! or if it is lost in the ink of one other contour, where only a counter would show.

use kurbo::{BezPath, ParamCurve, Point, Rect, Shape, Vec2};
use punchcut_model::Contour;
use punchcut_outline::{reverse, to_path};

/// Below this many square units, a contour is a collapsed one that only other masters show.
const LEAST_AREA: f64 = 20.0;
/// How far from a contour its sides are probed. Edges that meet may be this much apart.
const MARGIN: f64 = 1.5;
/// The inside of a contour is probed on a grid with this many rows and columns.
const GRID: u32 = 12;

/// A closed contour, prepared for asking what lies inside it.
struct Ring {
    /// Its place among the glyph's own contours. One that a component draws has none.
    index: Option<usize>,
    path: BezPath,
    bounds: Rect,
    /// Positive if the contour is drawn counter-clockwise.
    area: f64,
    /// 1 if it counts as an outer contour does, and -1 otherwise.
    sign: i32,
}

impl Ring {
    fn new(index: Option<usize>, contour: &Contour, outer_clockwise: bool) -> Option<Self> {
        let path = to_path([contour]);
        let area = if contour.is_open() { 0.0 } else { path.area() };
        let sign = if (area < 0.0) == outer_clockwise { 1 } else { -1 };
        let bounds = path.bounding_box();
        (area.abs() >= LEAST_AREA).then_some(Self { index, path, bounds, area, sign })
    }

    fn covers(&self, point: Point) -> bool {
        self.bounds.contains(point) && self.path.winding(point) != 0
    }

    /// Points along the contour, `distance` to its inside. They avoid the heights of nodes.
    fn beside(&self, distance: f64) -> Vec<Point> {
        let mut points = Vec::new();
        for segment in self.path.segments() {
            for t in [0.03, 0.27, 0.5, 0.73, 0.97] {
                let along = segment.eval(t + 0.01) - segment.eval(t - 0.01);
                if along.hypot() > 0.0 {
                    let left = along.normalize().turn_90() * distance * self.area.signum();
                    points.push(segment.eval(t) + left + Vec2::new(0.013, 0.017));
                }
            }
        }
        points
    }

    fn rim(&self) -> Vec<Point> {
        let mut points = self.beside(MARGIN);
        points.retain(|&point| self.covers(point));
        points
    }

    /// Points spread evenly over the inside, or along the rim of a contour too thin for that.
    fn inside(&self) -> Vec<Point> {
        let share = |step: u32| (f64::from(step) + 0.513) / f64::from(GRID);
        let mut points = Vec::new();
        for cell in 0..GRID * GRID {
            let x = self.bounds.x0 + self.bounds.width() * share(cell % GRID);
            let y = self.bounds.y0 + self.bounds.height() * share(cell / GRID);
            points.extend(Some(Point::new(x, y)).filter(|&point| self.covers(point)));
        }
        if points.len() < GRID as usize { self.rim() } else { points }
    }

    fn encloses(&self, other: &Ring) -> bool {
        self.area.abs() > other.area.abs()
            && self.bounds.inflate(MARGIN, MARGIN).contains_rect(other.bounds)
            && other.rim().iter().all(|&point| self.covers(point))
    }

    /// Whether the contour crosses itself so that much of it runs each way, as a small counter with
    /// open corners can. Its area then says nothing about its direction.
    fn is_twisted(&self) -> bool {
        let inside = self.inside();
        let one_way = inside.iter().filter(|&&point| self.path.winding(point) > 0).count();
        one_way.min(inside.len() - one_way) * 5 > inside.len()
    }

    fn ink(&self) -> f64 {
        self.area.abs() * f64::from(self.sign)
    }
}

fn sum_at<'a>(rings: impl IntoIterator<Item = &'a Ring>, point: Point) -> i32 {
    rings.into_iter().filter(|ring| ring.covers(point)).map(|ring| ring.sign).sum()
}

fn is_most(points: &[Point], test: impl Fn(Point) -> bool) -> bool {
    points.iter().filter(|&&point| test(point)).count() * 2 > points.len()
}

fn drawn_rings(contours: &[Contour]) -> Vec<Ring> {
    contours.iter().filter_map(|contour| Ring::new(None, contour, false)).collect()
}

/// For each of `contours`, whether it is to be reversed; or nothing if it is open or collapsed.
/// `fixed` is what the glyph's components draw.
pub(crate) fn misdirected(
    contours: &[Contour],
    fixed: &[Contour],
    outer_clockwise: bool,
) -> Vec<Option<bool>> {
    let own = contours.iter().enumerate().map(|(index, contour)| (Some(index), contour));
    let all = own.chain(fixed.iter().map(|contour| (None, contour)));
    let rings = all.filter_map(|(index, contour)| Ring::new(index, contour, outer_clockwise));
    let mut verdicts = vec![None; contours.len()];
    for mut cluster in clusters(rings.collect()) {
        cluster.sort_by(|a, b| b.area.abs().total_cmp(&a.area.abs()));
        correct(&mut cluster);
        for ring in cluster {
            let drawn_sign = if (ring.area < 0.0) == outer_clockwise { 1 } else { -1 };
            ring.index.inspect(|&index| verdicts[index] = Some(ring.sign != drawn_sign));
        }
    }
    verdicts
}

/// Groups of rings, such that no ring can affect one in another group.
fn clusters(mut rings: Vec<Ring>) -> Vec<Vec<Ring>> {
    let mut clusters = Vec::new();
    while let Some(first) = rings.pop() {
        let mut cluster = vec![first];
        let mut next = 0;
        while let Some(bounds) = cluster.get(next).map(|ring| ring.bounds) {
            cluster.extend(rings.extract_if(.., |ring| ring.bounds.overlaps(bounds)));
            next += 1;
        }
        clusters.push(cluster);
    }
    clusters
}

/// Gives each of the glyph's own rings, which come largest first, the sign that it should have.
fn correct(rings: &mut [Ring]) {
    let fixed = || rings.iter().filter(|ring| ring.index.is_none());
    if fixed().map(Ring::ink).sum::<f64>() < 0.0 {
        // The components run the other way, and the contours must go on agreeing with them.
        return;
    }
    if fixed().next().is_none() && rings.iter().map(Ring::ink).sum::<f64>() < 0.0 {
        // All is inside out. Reversing it all together leaves the ink as it is.
        rings.iter_mut().for_each(|ring| ring.sign = -ring.sign);
    }
    for at in (0..rings.len()).filter(|&at| rings[at].index.is_some()).collect::<Vec<_>>() {
        if rings[at].sign > 0 && is_lost(rings, at) && !rings[at].is_twisted() {
            rings[at].sign = -1;
        } else if rings[at].sign < 0 && cuts_nothing(rings, at) && !rings[at].is_twisted() {
            // Its own counters turn with it.
            for inner in (at..rings.len()).rev() {
                if inner == at || rings[inner].index.is_some() && rings[at].encloses(&rings[inner])
                {
                    rings[inner].sign = -rings[inner].sign;
                }
            }
        }
    }
}

/// Whether a ring that runs as a counter lies mostly where there is no ink to cut.
fn cuts_nothing(rings: &[Ring], at: usize) -> bool {
    let ring = &rings[at];
    let can_hold = |&(place, other): &(usize, &Ring)| {
        let is_smaller_ink = || other.sign > 0 && !ring.encloses(other);
        other.bounds.overlaps(ring.bounds) && (place < at || place > at && is_smaller_ink())
    };
    let others: Vec<_> = rings.iter().enumerate().filter(can_hold).map(|(_, ring)| ring).collect();
    let is_bare = |point| sum_at(others.iter().copied(), point) <= 0;
    ring.rim().into_iter().any(is_bare) && is_most(&ring.inside(), is_bare)
}

/// Whether a ring adds nothing, because it lies well inside the ink of one of the glyph's own
/// contours and no other larger one has a part in that.
fn is_lost(rings: &[Ring], at: usize) -> bool {
    let (ring, larger) = (&rings[at], &rings[..at]);
    let holds = |holder: &Ring| {
        holder.sign > 0
            && holder.index.is_some()
            && holder.bounds.contains_rect(ring.bounds)
            && ring.beside(-MARGIN).into_iter().all(|point| holder.covers(point))
    };
    let is_hidden = |point| sum_at(larger, point) == 1;
    larger.iter().any(holds) && ring.rim().into_iter().chain(ring.inside()).all(is_hidden)
}

/// Whether `part` runs against `rest` and lies mostly on it, so that it cuts a hole there.
pub(crate) fn cuts(part: &[Contour], rest: &[Contour]) -> bool {
    let (part, rest) = (drawn_rings(part), drawn_rings(rest));
    let Some(largest) = part.iter().max_by(|a, b| a.area.abs().total_cmp(&b.area.abs())) else {
        return false;
    };
    let may_cut = |ring: &Ring| ring.sign != largest.sign && ring.bounds.overlaps(largest.bounds);
    rest.iter().any(may_cut)
        && is_most(&largest.inside(), |point| sum_at(&rest, point) * largest.sign < 0)
}

/// Whether two drawings that differ only in the direction of their contours have the same ink.
pub(crate) fn fills_alike(before: &[Contour], after: &[Contour]) -> bool {
    !loses_ink(before, after) && !loses_ink(after, before)
}

/// Whether the second of two such drawings has a hole where the first has ink.
pub(crate) fn loses_ink(before: &[Contour], after: &[Contour]) -> bool {
    if before == after {
        return false;
    }
    let (before, after) = (drawn_rings(before), drawn_rings(after));
    let reversed: Vec<_> = before.iter().zip(&after).filter(|(a, b)| a.sign != b.sign).collect();
    if reversed.is_empty() || reversed.len() == before.len() {
        return false;
    }
    let insides = reversed.iter().flat_map(|(ring, _)| ring.inside());
    let mut points = before.iter().flat_map(Ring::rim).chain(insides);
    points.any(|point| sum_at(&before, point) != 0 && sum_at(&after, point) == 0)
}

/// Whether the largest contour runs clockwise.
pub(crate) fn outer_is_clockwise(contours: &[Contour]) -> Option<bool> {
    let areas = contours.iter().filter(|c| !c.is_open()).map(|c| to_path([c]).area());
    areas.max_by(|a, b| a.abs().total_cmp(&b.abs())).map(|area| area < 0.0)
}

/// Makes outer contours run counter-clockwise, or else clockwise, and counters the other way.
///
/// A contour is reversed only if it is provably wrong: it runs as a counter and has little or no
/// ink to cut, or it runs as an outer contour and is lost inside another one.
pub fn correct_direction(contours: &mut [Contour], outer_clockwise: bool) {
    let verdicts = misdirected(contours, &[], outer_clockwise);
    for (contour, verdict) in contours.iter_mut().zip(verdicts) {
        let is_tiny_and_wrong = || {
            !contour.is_open()
                && outer_is_clockwise(std::slice::from_ref(contour)) != Some(outer_clockwise)
        };
        if verdict.unwrap_or_else(is_tiny_and_wrong) {
            reverse(contour);
        }
    }
}

#[cfg(test)]
mod tests {
    use punchcut_model::PointKind;

    use super::*;

    /// A rectangle, which runs clockwise if its right edge is given first.
    fn rectangle([x0, y0, x1, y1]: [i32; 4]) -> Contour {
        let point =
            |(x, y): (i32, i32)| punchcut_model::Point::new(x.into(), y.into(), PointKind::Line);
        Contour::new([(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(point).into())
    }

    fn wrong(own: &[[i32; 4]], fixed: &[[i32; 4]]) -> Vec<usize> {
        let [own, fixed] =
            [own, fixed].map(|all| Vec::from_iter(all.iter().copied().map(rectangle)));
        let verdicts = misdirected(&own, &fixed, false);
        (0..own.len()).filter(|&index| verdicts[index] == Some(true)).collect()
    }

    const OUTER: [i32; 4] = [0, 0, 90, 90];
    const COUNTER: [i32; 4] = [70, 20, 20, 70];
    const NONE: [usize; 0] = [];

    #[test]
    fn what_may_be_meant_is_left_alone() {
        assert_eq!(wrong(&[OUTER, COUNTER, [10, 40, 80, 50], [30, 25, 40, 35]], &[]), NONE);
        assert_eq!(wrong(&[COUNTER], &[OUTER]), NONE);
        assert_eq!(wrong(&[[0, 0, 50, 90], [40, 0, 90, 90], COUNTER], &[]), NONE);
        assert_eq!(wrong(&[[20, 20, 70, 70]], &[[90, 0, 0, 90]]), NONE);
    }

    #[test]
    fn a_counter_that_crosses_itself_is_left_alone() {
        let mut twisted = rectangle([20, 20, 70, 70]);
        (twisted.points[2].x, twisted.points[3].x) = (25.0, 65.0);
        assert_eq!(misdirected(&[rectangle(OUTER), twisted], &[], false), [Some(false); 2]);
    }

    #[test]
    fn a_lost_counter_and_ink_that_runs_backwards_are_wrong() {
        assert_eq!(wrong(&[OUTER, [20, 20, 70, 70], [10, 40, 80, 50]], &[]), [1]);
        assert_eq!(wrong(&[OUTER, [200, 40, 80, 50]], &[]), [1]);
        assert_eq!(wrong(&[[200, 0, 100, 50]], &[OUTER]), [0]);
        assert_eq!(wrong(&[[50, 0, 0, 90], [90, 0, 40, 90], [20, 20, 70, 70]], &[]), [0, 1, 2]);
    }
}
