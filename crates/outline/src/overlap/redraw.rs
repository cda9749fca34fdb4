//! Turns a loop of edges back into a contour, with as few new points as it can.

use kurbo::{ParamCurve, ParamCurveArea, PathSeg};
use punchcut_model::{Contour, Map, Point, PointKind};

use super::boundary::Step;
use super::graph::{Graph, Stroke};
use crate::segment::{control, with_kind};

/// Loops of less area than this are slivers between edges that were meant to coincide.
const SLIVER: f64 = 0.05;

/// The on-curve points of the source by position, in their order there.
pub(super) struct Originals<'a>(Map<[u64; 2], &'a Point>);

fn key(position: kurbo::Point) -> [u64; 2] {
    [position.x.to_bits(), position.y.to_bits()]
}

impl<'a> Originals<'a> {
    pub fn new(contours: &'a [Contour]) -> Self {
        let mut points = Map::default();
        for point in contours.iter().flat_map(|c| &c.points).filter(|point| point.is_on_curve()) {
            points.entry(key(point.position())).or_insert(point);
        }
        Self(points)
    }
}

/// A segment of the result, and whether other edges met at its end.
struct Part {
    segment: PathSeg,
    at_junction: bool,
}

pub(super) fn redraw(
    steps: &[Step],
    graph: &Graph,
    strokes: &[Stroke],
    originals: &Originals<'_>,
) -> Option<Contour> {
    let continues = |a: &Step, b: &Step| {
        b.follows(*a) && graph.edges[a.edge].segment == graph.edges[b.edge].segment
    };
    let mut steps = steps.to_vec();
    if continues(steps.last()?, &steps[0]) {
        let whole = steps.chunk_by(continues).next()?.len();
        steps.rotate_left(whole);
    }
    let mut parts: Vec<_> =
        steps.chunk_by(continues).map(|run| part(run, graph, strokes)).collect();
    join_straight_lines(&mut parts);
    // Measured from the first point, since the area of each segment grows with its distance.
    let shift = kurbo::Affine::translate(-parts[0].segment.start().to_vec2());
    if parts.iter().map(|part| (shift * part.segment).signed_area()).sum::<f64>().abs() < SLIVER {
        return None;
    }
    let mut points = Vec::with_capacity(parts.len() * 3);
    for (part, next) in parts.iter().zip(parts.iter().cycle().skip(1)) {
        push_points(part, next, originals, &mut points);
    }
    let rank = |index: &usize| {
        let point: &Point = &points[*index];
        (
            !point.is_on_curve(),
            originals.0.get_index_of(&key(point.position())).unwrap_or(usize::MAX),
        )
    };
    let start = (0..points.len()).min_by_key(rank)?;
    points.rotate_left(start);
    Some(Contour::new(points))
}

/// The stretch of one source segment that a run of steps covers.
fn part(run: &[Step], graph: &Graph, strokes: &[Stroke]) -> Part {
    let (head, tail) = (run[0], run[run.len() - 1]);
    let (first, last) =
        (&graph.edges[head.edge.min(tail.edge)], &graph.edges[head.edge.max(tail.edge)]);
    let mut segment = strokes[first.segment].segment;
    if first.range[0] > 1e-9 || last.range[1] < 1.0 - 1e-9 {
        segment = segment.subsegment(first.range[0]..last.range[1]);
    }
    let ends = (first.curve.p0, last.curve.p3);
    match &mut segment {
        PathSeg::Line(line) => (line.p0, line.p1) = ends,
        PathSeg::Quad(quad) => (quad.p0, quad.p2) = ends,
        PathSeg::Cubic(cubic) => (cubic.p0, cubic.p3) = ends,
    }
    Part {
        segment: if head.reversed { segment.reverse() } else { segment },
        at_junction: graph.degrees[tail.ends(graph)[1]] > 2,
    }
}

/// Drops the points that are left in the middle of a straight line where shapes were flush.
fn join_straight_lines(parts: &mut Vec<Part>) {
    let absorb = |next: &mut Part, part: &mut Part| match (&mut part.segment, next.segment) {
        (PathSeg::Line(line), PathSeg::Line(more)) if part.at_junction => {
            let (before, after) = (line.p1 - line.p0, more.p1 - more.p0);
            let straight = before.dot(after) > 0.0
                && before.cross(after).abs() <= 1e-3 * (before + after).hypot();
            if straight {
                (line.p1, part.at_junction) = (more.p1, next.at_junction);
            }
            straight
        }
        _ => false,
    };
    parts.dedup_by(absorb);
    if let [first, _, .., last] = &mut parts[..]
        && absorb(first, last)
    {
        parts.remove(0);
    }
}

fn push_points(part: &Part, next: &Part, originals: &Originals<'_>, points: &mut Vec<Point>) {
    let end = part.segment.end();
    let original = originals.0.get(&key(end));
    let kind = match (part.segment, next.segment) {
        (PathSeg::Line(_), _) => PointKind::Line,
        (PathSeg::Cubic(cubic), _) => {
            points.extend([control(cubic.p1), control(cubic.p2)]);
            PointKind::Curve
        }
        (PathSeg::Quad(quad), following) => {
            points.push(control(quad.p1));
            let implied =
                matches!(following, PathSeg::Quad(next) if quad.p1.midpoint(next.p1) == end);
            if implied && original.is_none() {
                return;
            }
            PointKind::QCurve
        }
    };
    points.push(match original {
        Some(point) if !part.at_junction => with_kind(point, kind),
        _ => Point::new(end.x, end.y, kind),
    });
}
