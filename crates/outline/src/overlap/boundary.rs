//! Finds the edges that have ink on one side only, and joins them into loops.

use kurbo::{ParamCurve, Point, Vec2};

use super::graph::Graph;
use super::piece::{Piece, solve};

/// An edge, taken in the direction that has the ink on its left.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Step {
    pub edge: usize,
    pub reversed: bool,
    /// Whether the contours wind clockwise around that ink.
    pub negative: bool,
}

impl Step {
    pub fn ends(self, graph: &Graph) -> [usize; 2] {
        let [start, end] = graph.edges[self.edge].ends;
        if self.reversed { [end, start] } else { [start, end] }
    }

    /// Whether this step goes on along the source from `previous`.
    pub fn follows(self, previous: Step) -> bool {
        let (before, after) = if self.reversed { (self, previous) } else { (previous, self) };
        self.reversed == previous.reversed && before.edge + 1 == after.edge
    }
}

pub(super) struct Boundary {
    pub loops: Vec<Vec<Step>>,
    /// Whether clockwise and counter-clockwise ink have been joined.
    pub mixes_directions: bool,
}

/// Fails if the edges do not close, which shows that some meeting was misjudged.
pub(super) fn trace(graph: &Graph, snap: f64, work: &mut usize) -> Option<Boundary> {
    let leaders = leaders(graph, snap);
    let (mut steps, mut mixes_directions) = (Vec::new(), false);
    let boxes = || graph.edges.iter().map(Piece::bounds);
    let spans = [boxes().map(|b| [b.x0, b.x1]).collect(), boxes().map(|b| [b.y0, b.y1]).collect()];
    let mut stacked = vec![false; leaders.len()];
    for (edge, &leader) in leaders.iter().enumerate().filter(|(edge, leader)| edge != *leader) {
        (stacked[edge], stacked[leader]) = (true, true);
    }
    // The winding numbers beside an edge can change only at a junction, or at the tip of a spike.
    let goes_on = |&a: &usize, &b: &usize| {
        let joint = graph.edges[a].ends[1];
        joint == graph.edges[b].ends[0] && graph.degrees[joint] == 2 && !stacked[a] && !stacked[b]
    };
    for run in (0..leaders.len()).collect::<Vec<_>>().chunk_by(goes_on) {
        let indices = run.iter().copied();
        let size = |&edge: &usize| graph.edges[edge].bounds().size().max_side();
        let probe = indices.clone().max_by(|a, b| size(a).total_cmp(&size(b)))?;
        if leaders[probe] != probe {
            continue;
        }
        *work += graph.edges.len() / 8;
        if *work > super::WORK_LIMIT {
            return None;
        }
        let [left, right] = windings(graph, &leaders, &spans, probe, work);
        mixes_directions |= left * right < 0;
        if (left == 0) != (right == 0) {
            steps.extend(indices.map(|edge| Step {
                edge,
                reversed: left == 0,
                negative: left + right < 0,
            }));
        }
    }
    let loops = join(graph, &steps)?;
    mixes_directions |=
        loops.iter().any(|steps| steps.iter().any(|s| s.negative != steps[0].negative));
    Some(Boundary { loops, mixes_directions })
}

/// For each edge, the first of the edges that lie on top of it.
fn leaders(graph: &Graph, snap: f64) -> Vec<usize> {
    let mut leaders: Vec<_> = (0..graph.edges.len()).collect();
    let ends = |edge: &Piece| [edge.ends[0].min(edge.ends[1]), edge.ends[0].max(edge.ends[1])];
    let mut candidates: Vec<_> = graph.edges.iter().map(ends).zip(0..).collect();
    candidates.sort_unstable();
    for group in candidates.chunk_by(|a, b| a.0 == b.0) {
        for (rank, &(_, edge)) in group.iter().enumerate() {
            let covers = |&other: &usize| {
                graph.edges[edge].is_followed_by(&graph.edges[other], [0.0, 1.0], 3.0 * snap)
            };
            if let Some(other) = group[..rank].iter().map(|earlier| earlier.1).find(covers) {
                leaders[edge] = leaders[other];
            }
        }
    }
    leaders
}

/// The winding numbers to the left and right of an edge, by a ray from its middle. `spans` has
/// the range of every edge in x and in y.
fn windings(
    graph: &Graph,
    leaders: &[usize],
    spans: &[Vec<[f64; 2]>; 2],
    probe: usize,
    work: &mut usize,
) -> [i32; 2] {
    let own = &graph.edges[probe];
    let chord = own.curve.p3 - own.curve.p0;
    // The ray leaves to the right of the edge, across its longer extent.
    let forward = if chord.y.abs() >= chord.x.abs() {
        Vec2::new(0.0, chord.y.signum())
    } else {
        Vec2::new(chord.x.signum(), 0.0)
    };
    let ray = -forward.turn_90();
    let measure = |point: Point, along: Vec2| point.to_vec2().dot(along);
    // Off the middle, so that symmetric drawings put no vertex on the ray.
    let level = measure(own.curve.p0.lerp(own.curve.p3, 0.4871), forward);
    let reach = |edge: &Piece| measure(edge.curve.eval(solve(&edge.curve, forward, level)), ray);
    let origin = reach(own);
    let (mut right, mut across) = (0, 0);
    let (spans, coordinate) =
        (&spans[usize::from(forward.x == 0.0)], level * (forward.x + forward.y));
    for (index, _) in
        spans.iter().enumerate().filter(|(_, span)| span[0] <= coordinate && coordinate <= span[1])
    {
        *work += 5;
        let (edge, leader) = (&graph.edges[index], leaders[index]);
        let ahead = |point| i32::from(measure(point, forward) > level);
        let turn = ahead(edge.curve.p3) - ahead(edge.curve.p0);
        if turn == 0 {
            continue;
        }
        let drawn = &graph.edges[leader];
        let [a, b] = [drawn.curve.p0, drawn.curve.p3].map(|end| measure(end, ray));
        if leader == probe {
            across += turn;
        } else if a.min(b) > origin || (a.max(b) > origin && reach(drawn) > origin) {
            right += turn;
        }
    }
    [right + across, right]
}

fn join(graph: &Graph, steps: &[Step]) -> Option<Vec<Vec<Step>>> {
    // The steps that leave each vertex, as linked lists.
    let mut heads = vec![None; graph.degrees.len()];
    let mut links = vec![None; steps.len()];
    for (index, step) in steps.iter().enumerate().rev() {
        links[index] = heads[step.ends(graph)[0]].replace(index);
    }
    let mut used = vec![false; steps.len()];
    let mut loops = Vec::new();
    for first in 0..steps.len() {
        if used[first] {
            continue;
        }
        let (mut path, mut at) = (Vec::new(), first);
        loop {
            let step = steps[at];
            used[at] = true;
            path.push(step);
            // Where contours touch at a point, each keeps to its own way.
            let preference = |&next: &usize| {
                (!steps[next].follows(step), steps[next].negative != step.negative, next != first)
            };
            let leaving = std::iter::successors(heads[step.ends(graph)[1]], |&index| links[index]);
            at = leaving.filter(|&next| !used[next] || next == first).min_by_key(preference)?;
            if at == first {
                break;
            }
        }
        loops.push(path);
    }
    Some(loops)
}
