//! Cuts an outline wherever it meets itself, so that edges touch only at their ends.

use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, PathSeg, Point, Rect};

use super::piece::{Piece, crossings};

/// A segment of the outline and the index of its contour.
pub(super) struct Stroke {
    pub segment: PathSeg,
    pub contour: usize,
}

pub(super) struct Graph {
    /// In the order in which the contours draw them.
    pub edges: Vec<Piece>,
    /// For each vertex, the number of edge ends at it.
    pub degrees: Vec<u32>,
}

/// Points that may turn out to be one. The earliest of a set stands for it, so the outline's own
/// points win over computed ones.
#[derive(Default)]
struct Vertices {
    positions: Vec<Point>,
    parents: Vec<usize>,
}

impl Vertices {
    fn add(&mut self, position: Point) -> usize {
        self.positions.push(position);
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&mut self, mut vertex: usize) -> usize {
        while self.parents[vertex] != vertex {
            self.parents[vertex] = self.parents[self.parents[vertex]];
            vertex = self.parents[vertex];
        }
        vertex
    }

    fn join_if_near(&mut self, a: usize, b: usize, snap: f64) {
        if self.positions[a].distance_squared(self.positions[b]) <= snap * snap {
            let (a, b) = (self.root(a), self.root(b));
            self.parents[a.max(b)] = a.min(b);
        }
    }
}

/// A place on a piece where an edge ends.
#[derive(Clone, Copy)]
struct Cut {
    piece: usize,
    t: f64,
    vertex: usize,
}

struct Builder {
    pieces: Vec<Piece>,
    vertices: Vertices,
    cuts: Vec<Cut>,
    snap: f64,
}

impl Graph {
    /// Points within `snap` of each other or of a curve are taken to meet. Gives up when `work`
    /// passes the limit.
    pub fn new(strokes: &[Stroke], snap: f64, work: &mut usize) -> Option<Self> {
        let mut vertices = Vertices::default();
        let pieces = monotone_pieces(strokes, &mut vertices);
        let mut builder = Builder { pieces, vertices, cuts: Vec::new(), snap };
        let mut boxes: Vec<(Rect, usize)> =
            builder.pieces.iter().map(Piece::bounds).zip(0..).collect();
        boxes.sort_unstable_by(|a, b| a.0.x0.total_cmp(&b.0.x0));
        for (rank, &(own, a)) in boxes.iter().enumerate() {
            for &(other, b) in
                boxes[rank + 1..].iter().take_while(|other| other.0.x0 <= own.x1 + snap)
            {
                *work += 1;
                if other.y0 <= own.y1 + snap && own.y0 <= other.y1 + snap {
                    builder.meet(a, b, work);
                }
                if *work > super::WORK_LIMIT {
                    return None;
                }
            }
        }
        Some(builder.finish())
    }
}

fn raise(segment: PathSeg) -> CubicBez {
    match segment {
        PathSeg::Line(line) => {
            CubicBez::new(line.p0, line.eval(1.0 / 3.0), line.eval(2.0 / 3.0), line.p1)
        }
        PathSeg::Quad(quad) => quad.raise(),
        PathSeg::Cubic(cubic) => cubic,
    }
}

fn is_monotone(curve: &CubicBez) -> bool {
    let ordered = |values: [f64; 4]| values.is_sorted() || values.is_sorted_by(|a, b| a >= b);
    let points = [curve.p0, curve.p1, curve.p2, curve.p3];
    ordered(points.map(|point| point.x)) && ordered(points.map(|point| point.y))
}

fn monotone_pieces(strokes: &[Stroke], vertices: &mut Vertices) -> Vec<Piece> {
    for stroke in strokes {
        vertices.add(stroke.segment.start());
    }
    let mut pieces = Vec::with_capacity(strokes.len() * 5 / 4);
    let mut first = 0;
    for (segment, stroke) in strokes.iter().enumerate() {
        let closes = strokes.get(segment + 1).is_none_or(|next| next.contour != stroke.contour);
        let last = if closes { std::mem::replace(&mut first, segment + 1) } else { segment + 1 };
        let whole = raise(stroke.segment);
        let (mut from, mut start) = (0.0, segment);
        if !is_monotone(&whole) {
            for t in stroke.segment.extrema() {
                let curve = whole.subsegment(from..t);
                let end = vertices.add(curve.p3);
                pieces.push(Piece { curve, segment, range: [from, t], ends: [start, end] });
                (from, start) = (t, end);
            }
        }
        let curve = if from == 0.0 { whole } else { whole.subsegment(from..1.0) };
        pieces.push(Piece { curve, segment, range: [from, 1.0], ends: [start, last] });
    }
    pieces
}

/// Whether two pieces with a common end lie on either side of a horizontal or vertical line.
fn only_adjoin(a: &Piece, b: &Piece) -> bool {
    let (own, other) = (a.bounds(), b.bounds());
    let common = own.intersect(other);
    a.ends.iter().any(|end| b.ends.contains(end))
        && ((common.width() == 0.0 && own.width().max(other.width()) > 1.0)
            || (common.height() == 0.0 && own.height().max(other.height()) > 1.0))
}

impl Builder {
    /// Records where two pieces touch or cross.
    fn meet(&mut self, a: usize, b: usize, work: &mut usize) {
        let (first, second) = (&self.pieces[a], &self.pieces[b]);
        if only_adjoin(first, second) {
            return;
        }
        *work += 100;
        // Where the pieces run together, that stretch ends at an end of one of them.
        let mut contacts = Vec::new();
        for (piece, other) in [(a, second), (b, first)] {
            for vertex in other.ends {
                let position = self.vertices.positions[vertex];
                if self.pieces[piece].ends.contains(&vertex) {
                    contacts.push(position);
                } else if let Some(t) = self.pieces[piece].passes(position, self.snap) {
                    self.cuts.push(Cut { piece, t, vertex });
                    contacts.push(position);
                }
            }
        }
        let near = |p: Point, q: Point| p.distance_squared(q) <= self.snap * self.snap;
        if contacts.iter().any(|&contact| !near(contact, contacts[0])) {
            let along = contacts.iter().map(|&contact| first.locate(contact));
            let range = [along.clone().fold(1.0, f64::min), along.fold(0.0, f64::max)];
            if first.is_followed_by(second, range, self.snap) {
                return;
            }
        }
        let mut found = Vec::new();
        crossings(first, second, self.snap / 100.0, &mut found, work);
        for point in found {
            if !contacts.iter().any(|&contact| near(contact, point)) {
                contacts.push(point);
                let vertex = self.vertices.add(point);
                self.cuts.push(Cut { piece: a, t: first.locate(point), vertex });
                self.cuts.push(Cut { piece: b, t: second.locate(point), vertex });
                *work += 100;
            }
        }
    }

    fn finish(mut self) -> Graph {
        self.cuts.sort_unstable_by(|a, b| {
            a.piece.cmp(&b.piece).then(a.t.total_cmp(&b.t)).then(a.vertex.cmp(&b.vertex))
        });
        let mut cuts = self.cuts.iter().peekable();
        let mut edges = Vec::with_capacity(self.pieces.len() + self.cuts.len());
        for (index, piece) in self.pieces.iter().enumerate() {
            let inner = std::iter::from_fn(|| cuts.next_if(|cut| cut.piece == index));
            let (mut from, mut start) = (0.0, piece.ends[0]);
            for (to, end) in inner.map(|cut| (cut.t, cut.vertex)).chain([(1.0, piece.ends[1])]) {
                self.vertices.join_if_near(start, end, self.snap * 1.001);
                let curve =
                    if to - from == 1.0 { piece.curve } else { piece.curve.subsegment(from..to) };
                let range = [from, to].map(|t| piece.range[0] * (1.0 - t) + piece.range[1] * t);
                edges.push(Piece { curve, segment: piece.segment, range, ends: [start, end] });
                (from, start) = (to, end);
            }
        }
        let mut degrees = vec![0; self.vertices.positions.len()];
        edges.retain_mut(|edge| {
            edge.ends = edge.ends.map(|end| self.vertices.root(end));
            [edge.curve.p0, edge.curve.p3] = edge.ends.map(|end| self.vertices.positions[end]);
            let has_length = edge.ends[0] != edge.ends[1];
            edge.ends.iter().for_each(|&end| degrees[end] += u32::from(has_length));
            has_length
        });
        Graph { edges, degrees }
    }
}
