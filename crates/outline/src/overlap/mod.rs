//! Overlap removal that keeps curves as curves.
//!
//! The outline is cut wherever it meets itself. An edge is kept if the non-zero rule fills one
//! side of it only, and the kept edges are joined into loops. They close only if every meeting
//! was judged consistently; if they do not, another tolerance is tried.

mod boundary;
mod graph;
mod piece;
mod redraw;
#[cfg(test)]
mod tests;

use punchcut_model::{Contour, Diagnostic, Result};

use self::boundary::{Boundary, Step};
use self::graph::{Graph, Stroke};
use self::redraw::{Originals, redraw};
use crate::{reverse, start_on_curve, to_path};

/// The distances, in font units, within which points are taken to meet.
const SNAPS: [f64; 7] = [0.01, 0.002, 0.04, 2e-4, 2e-5, 2e-6, 0.15];
/// The work allowed for one glyph, counted in comparisons of two boxes: about a second's worth.
const WORK_LIMIT: usize = 50_000_000;
/// Beyond this, floats are too coarse for the tolerances.
const COORDINATE_LIMIT: f64 = 1e7;

/// Which way the contours run after [`remove_overlaps`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// As they were drawn. Contours that are only a point stay too.
    AsDrawn,
    /// Outer contours run counter-clockwise, and those that fill nothing are dropped.
    CounterClockwise,
}

/// Contours that fill the same shape without overlapping, or `None` if nothing needs to change.
///
/// Open contours, and contours that overlap nothing, keep their points.
pub fn remove_overlaps(contours: &[Contour], direction: Direction) -> Result<Option<Vec<Contour>>> {
    let in_range = |value: f64| value.abs() < COORDINATE_LIMIT;
    if !contours.iter().flat_map(|c| &c.points).all(|point| in_range(point.x) && in_range(point.y))
    {
        return Err(Diagnostic::error("the outline is too large to remove its overlaps").into());
    }
    let mut strokes = Vec::new();
    for (contour, source) in contours.iter().enumerate().filter(|(_, source)| !source.is_open()) {
        strokes.extend(to_path([source]).segments().map(|segment| Stroke { segment, contour }));
    }
    let mut work = 0;
    for snap in SNAPS {
        let Some(graph) = Graph::new(&strokes, snap, &mut work) else { break };
        if let Some(boundary) = boundary::trace(&graph, snap, &mut work) {
            return Ok(assemble(contours, &strokes, &graph, &boundary, direction));
        }
    }
    Err(Diagnostic::error("the outline is too intricate to remove its overlaps").into())
}

fn assemble(
    contours: &[Contour],
    strokes: &[Stroke],
    graph: &Graph,
    boundary: &Boundary,
    direction: Direction,
) -> Option<Vec<Contour>> {
    let contour_of = |edge: usize| strokes[graph.edges[edge].segment].contour;
    let mut edge_counts = vec![0; contours.len()];
    (0..graph.edges.len()).for_each(|edge| edge_counts[contour_of(edge)] += 1);
    let as_drawn = direction == Direction::AsDrawn;
    let turns_back = |steps: &[Step]| as_drawn && !boundary.mixes_directions && steps[0].negative;
    let is_whole = |steps: &[Step]| {
        let own = contour_of(steps[0].edge);
        let alike =
            |step: &Step| contour_of(step.edge) == own && step.reversed == steps[0].reversed;
        steps.len() == edge_counts[own] && steps.iter().all(alike)
    };
    let is_bystander =
        |&index: &usize| contours[index].is_open() || (as_drawn && edge_counts[index] == 0);
    let bystanders: Vec<_> = (0..contours.len()).filter(is_bystander).collect();
    if bystanders.len() + boundary.loops.len() == contours.len()
        && boundary
            .loops
            .iter()
            .all(|steps| is_whole(steps) && steps[0].reversed == turns_back(steps))
    {
        return None;
    }
    let originals = std::cell::LazyCell::new(|| Originals::new(contours));
    let mut result: Vec<_> =
        bystanders.into_iter().map(|index| (index, contours[index].clone())).collect();
    for steps in &boundary.loops {
        let source = contour_of(steps[0].edge);
        let (contour, backwards) = if is_whole(steps) {
            (Some(contours[source].clone()), steps[0].reversed)
        } else {
            (redraw(steps, graph, strokes, &originals), false)
        };
        let Some(mut contour) = contour else { continue };
        if backwards != turns_back(steps) {
            start_on_curve(&mut contour);
            reverse(&mut contour);
        }
        result.push((source, contour));
    }
    result.sort_by_key(|(source, _)| *source);
    Some(result.into_iter().map(|(_, contour)| contour).collect())
}
