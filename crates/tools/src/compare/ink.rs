//! How much two outlines differ to the eye.
//!
//! Both are filled along a grid of lines, so the order, start and kind of their contours make no
//! difference, and neither do overlaps.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point};

/// How many lines of the grid cross an em, each way.
const LINES: f64 = 125.0;
/// A drawing many ems large gets a coarser grid.
const MOST_LINES: f64 = 1000.0;

/// Where one outline has ink and the other has none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct InkChange {
    /// In square units.
    pub area: f64,
    /// About how far an edge has moved at most, in units.
    pub depth: f64,
}

fn edges(path: &BezPath, accuracy: f64) -> Vec<Line> {
    let mut all = Vec::new();
    let (mut start, mut last) = (Point::ZERO, Point::ZERO);
    kurbo::flatten(path.iter(), accuracy, |element| match element {
        PathEl::MoveTo(point) => {
            all.extend((last != start).then(|| Line::new(last, start)));
            (start, last) = (point, point);
        }
        PathEl::LineTo(point) => all.push(Line::new(std::mem::replace(&mut last, point), point)),
        _ => {}
    });
    all.extend((last != start).then(|| Line::new(last, start)));
    all
}

/// The stretches of level lines that just one of the outlines fills. The lines lie `step` apart.
fn unshared(outlines: [&[Line]; 2], step: f64) -> Vec<Line> {
    // The lines are off the whole units, so that they seldom run along an edge.
    const PHASE: f64 = 0.4142;
    let mut crossings = Vec::new();
    for (side, edges) in outlines.into_iter().enumerate() {
        for &Line { p0, p1 } in edges {
            let [first, end] = [p0.y.min(p1.y), p0.y.max(p1.y)].map(|y| (y / step - PHASE).ceil());
            for row in first as i64..end as i64 {
                let along = ((row as f64 + PHASE) * step - p0.y) / (p1.y - p0.y);
                crossings.push((row, p0.lerp(p1, along).x, side, if p1.y > p0.y { 1 } else { -1 }));
            }
        }
    }
    crossings.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut stretches = Vec::new();
    let mut winding = [0_i32; 2];
    for pair in crossings.windows(2) {
        let ((row, from, side, turn), (next_row, to, ..)) = (pair[0], pair[1]);
        winding[side] += turn;
        if row == next_row && to > from && (winding[0] == 0) != (winding[1] == 0) {
            let y = (row as f64 + PHASE) * step;
            stretches.push(Line::new((from, y), (to, y)));
        }
    }
    stretches
}

fn distance(point: Point, edges: &[Line]) -> f64 {
    let squares = edges.iter().map(|edge| edge.nearest(point, 0.0).distance_sq);
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

impl InkChange {
    /// Compares two outlines of a font with `em` units to the em.
    pub fn between(old: &BezPath, new: &BezPath, em: f64) -> Self {
        let mut change = Self::default();
        let frame = old.control_box().union(new.control_box());
        let reach = [frame.x0, frame.y0, frame.x1, frame.y1].map(f64::abs).into_iter().sum::<f64>();
        if old == new || !(0.0..1e9).contains(&reach) {
            return change;
        }
        let step = (em / LINES).max(frame.size().max_side() / MOST_LINES).max(0.01);
        let mut outlines = [old, new].map(|path| edges(path, step / 80.0));
        // Level lines miss the small move of a level edge, so the outlines are then turned over.
        for _ in 0..2 {
            let mut stretches = unshared([&outlines[0], &outlines[1]], step);
            change.area += stretches.iter().map(|line| line.length()).sum::<f64>() * step / 2.0;
            stretches.sort_unstable_by(|a, b| b.length().total_cmp(&a.length()));
            for stretch in stretches {
                if stretch.length() <= change.depth {
                    break;
                }
                let [a, b] = outlines.each_ref().map(|edges| distance(stretch.midpoint(), edges));
                change.depth = change.depth.max((a + b).min(stretch.length()));
            }
            for edge in outlines.iter_mut().flatten() {
                *edge = Line::new((edge.p0.y, edge.p0.x), (edge.p1.y, edge.p1.x));
            }
        }
        change
    }

    /// A measure for ranking, as a share of the em square. A new advance counts as a band of ink.
    pub fn weight(self, advance_change: f64, em: f64) -> f64 {
        (self.area + advance_change.abs() * em / 4.0) / (em * em)
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{Circle, Rect, Shape as _};

    use super::*;

    fn rectangles(all: &[[f64; 4]]) -> BezPath {
        all.iter().flat_map(|&[a, b, c, d]| Rect::new(a, b, c, d).path_elements(0.1)).collect()
    }

    #[test]
    fn overlaps_and_direction_are_no_change() {
        let whole = rectangles(&[[0.0, 0.0, 300.0, 100.0]]);
        let halves = rectangles(&[[0.0, 0.0, 200.0, 100.0], [100.0, 0.0, 300.0, 100.0]]);
        assert_eq!(InkChange::between(&whole, &halves.reverse_subpaths(), 1000.0).depth, 0.0);
    }

    #[test]
    fn the_depth_is_how_far_an_edge_moved() {
        for moved in [1.0, 3.0, 40.0] {
            let [old, new] = [0.0, moved].map(|more| rectangles(&[[0.0, 0.0, 300.0, 96.0 + more]]));
            assert!((InkChange::between(&old, &new, 1000.0).depth - moved).abs() < 0.01);
            let [old, new] =
                [0.0, moved].map(|more| Circle::new((0.0, 0.0), 200.0 + more).to_path(0.01));
            let change = InkChange::between(&old, &new, 1000.0);
            assert!((change.depth - moved).abs() < 0.3, "{change:?}");
            assert!((change.area / (new.area() - old.area()) - 1.0).abs() < 0.1, "{change:?}");
        }
    }
}
