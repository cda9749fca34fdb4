//! Charstrings in general form, and how outlines become them.

use kurbo::{BezPath, PathEl, Point, QuadBez};
use punchcut_model::{Diagnostic, Result, round};

use super::fault;

/// An operand. In a variable font it may have one delta for each region of its `vsindex`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Value {
    pub default: f64,
    /// Empty if the value does not vary.
    pub deltas: Vec<f64>,
}

impl From<f64> for Value {
    fn from(default: f64) -> Self {
        Self { default, deltas: Vec::new() }
    }
}

impl Value {
    /// A value from its default followed by its deltas.
    pub fn from_deltas(mut numbers: Vec<f64>) -> Self {
        let default = if numbers.is_empty() { 0.0 } else { numbers.remove(0) };
        if numbers.iter().all(|&delta| delta == 0.0) {
            return default.into();
        }
        Self { default, deltas: numbers }
    }

    /// The value where the regions have these influences.
    pub fn at(&self, scalars: &[f64]) -> f64 {
        self.default
            + self.deltas.iter().zip(scalars).map(|(delta, scalar)| delta * scalar).sum::<f64>()
    }

    pub(super) fn is_zero(&self) -> bool {
        self.default == 0.0 && self.deltas.is_empty()
    }

    /// Carries out a `blend` operator on a stack.
    pub(super) fn blend(stack: &mut Vec<Value>, regions: usize) -> Result<()> {
        let count = stack.pop().map_or(usize::MAX, |count| count.default as usize);
        let start = count.checked_mul(regions + 1).and_then(|used| stack.len().checked_sub(used));
        let start = start.ok_or_else(|| fault("a blend lacks operands"))?;
        let deltas = stack.split_off(start + count);
        if deltas.iter().any(|delta| !delta.deltas.is_empty()) {
            return Err(fault("the deltas of a blend are themselves blended"));
        }
        for (value, deltas) in stack[start..].iter_mut().zip(deltas.chunks(regions.max(1))) {
            if deltas.iter().any(|delta| delta.default != 0.0) {
                value.deltas.resize(regions, 0.0);
                value.deltas.iter_mut().zip(deltas).for_each(|(sum, delta)| *sum += delta.default);
            }
        }
        Ok(())
    }

    /// Gives `write` the numbers that push `values` on top of `below` others, and `None` for each
    /// `blend` operator. Neighbours share a blend as far as the stack's `limit` allows.
    pub(super) fn write_all(
        values: &[&Value],
        below: usize,
        limit: usize,
        mut write: impl FnMut(Option<f64>),
    ) {
        let mut at = 0;
        while let Some(value) = values.get(at) {
            let regions = value.deltas.len();
            if regions == 0 {
                write(Some(value.default));
                at += 1;
                continue;
            }
            let room = (limit.saturating_sub(below + at + 1) / (regions + 1)).max(1);
            let count =
                values[at..].iter().take(room).take_while(|v| v.deltas.len() == regions).count();
            let run = &values[at..at + count];
            run.iter().for_each(|value| write(Some(value.default)));
            run.iter().flat_map(|value| &value.deltas).for_each(|&delta| write(Some(delta)));
            write(Some(count as f64));
            write(None);
            at += count;
        }
    }
}

/// One step of a charstring. Coordinates are x then y, each from the point before.
#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    Move([Value; 2]),
    Line([Value; 2]),
    Curve([Value; 6]),
    /// Hints, flexes, and the `endchar` that builds an accented glyph: these have only one form.
    Other {
        operator: u16,
        operands: Vec<Value>,
        mask: Vec<u8>,
    },
}

impl Command {
    pub fn operands(&self) -> &[Value] {
        match self {
            Self::Move(values) | Self::Line(values) => values,
            Self::Curve(values) => values,
            Self::Other { operands, .. } => operands,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// The advance less the nominal width, if the charstring gives it. Only in `CFF`.
    pub width: Option<f64>,
    /// The variation data that the deltas are for, if not that of the Private DICT.
    pub vsindex: Option<u16>,
    pub commands: Vec<Command>,
}

/// One command in every master: for each operand, its value in each.
struct Rows {
    is_move: bool,
    masters: usize,
    numbers: Vec<f64>,
}

impl Rows {
    fn operand(&self, index: usize) -> &[f64] {
        &self.numbers[index * self.masters..][..self.masters]
    }

    fn is_line(&self) -> bool {
        !self.is_move && self.numbers.len() == 2 * self.masters
    }

    fn is_zero(&self, index: usize) -> bool {
        self.operand(index).iter().all(|&number| number == 0.0)
    }

    /// Whether both are lines that go on horizontally or vertically, in every master.
    fn is_continued_by(&self, next: &Rows) -> bool {
        let straight = |axis| self.is_zero(axis) && next.is_zero(axis);
        self.is_line()
            && next.is_line()
            && (straight(0) || straight(1))
            && self.numbers.iter().zip(&next.numbers).all(|(a, b)| a * b >= 0.0)
    }
}

impl Program {
    /// The program that draws an outline, rounded to whole units.
    ///
    /// The masters must match element for element. `deltas` turns one number for each master into
    /// a default followed by deltas. A segment is dropped only if it is idle in every master.
    pub fn from_outlines(masters: &[BezPath], deltas: impl Fn(&[f64]) -> Vec<f64>) -> Result<Self> {
        let value = |numbers: &[f64]| match numbers {
            [first, rest @ ..] if rest.iter().all(|number| number == first) => Value::from(*first),
            _ => Value::from_deltas(deltas(numbers)),
        };
        let command = |rows: &Rows| match rows.is_move {
            true => Command::Move([0, 1].map(|index| value(rows.operand(index)))),
            false if rows.is_line() => {
                Command::Line([0, 1].map(|index| value(rows.operand(index))))
            }
            false => Command::Curve(std::array::from_fn(|index| value(rows.operand(index)))),
        };
        let commands = relative_rows(masters)?.iter().map(command).collect();
        Ok(Self { commands, ..Self::default() })
    }
}

fn relative_rows(masters: &[BezPath]) -> Result<Vec<Rows>> {
    let Some(first) = masters.first() else { return Ok(Vec::new()) };
    let kinds = |path| BezPath::iter(path).map(|element| std::mem::discriminant(&element));
    if !masters.iter().all(|master| kinds(master).eq(kinds(first))) {
        return Err(Diagnostic::error("the masters' outlines do not match").into());
    }
    let elements = first.elements();
    let mut pens = vec![Point::ZERO; masters.len()];
    let mut all = Vec::<Rows>::with_capacity(elements.len());
    for (index, element) in elements.iter().enumerate() {
        let next = elements.get(index + 1);
        let count = match element {
            PathEl::ClosePath => continue,
            // The format closes every contour with a line.
            PathEl::LineTo(_) if next == Some(&PathEl::ClosePath) && closes(masters, index) => {
                continue;
            }
            PathEl::MoveTo(_) | PathEl::LineTo(_) => 1,
            PathEl::QuadTo(..) | PathEl::CurveTo(..) => 3,
        };
        let is_move = matches!(element, PathEl::MoveTo(_));
        let mut rows =
            Rows { is_move, masters: masters.len(), numbers: vec![0.0; count * 2 * masters.len()] };
        for (master, (path, pen)) in masters.iter().zip(&mut pens).enumerate() {
            for (slot, point) in cubic_points(path.elements(), index)[..count].iter().enumerate() {
                let point = Point::new(round(point.x), round(point.y));
                rows.numbers[2 * slot * masters.len() + master] = point.x - pen.x;
                rows.numbers[(2 * slot + 1) * masters.len() + master] = point.y - pen.y;
                *pen = point;
            }
        }
        append(&mut all, rows);
    }
    all.pop_if(|last| last.is_move);
    Ok(all)
}

/// Adds a command, in the simplest form that draws the same.
fn append(all: &mut Vec<Rows>, mut rows: Rows) {
    if rows.numbers.len() == 6 * rows.masters
        && [0, 1, 4, 5].iter().all(|&index| rows.is_zero(index))
    {
        rows.numbers = rows.numbers[2 * rows.masters..4 * rows.masters].to_vec();
    }
    match all.last_mut() {
        _ if rows.is_line() && rows.is_zero(0) && rows.is_zero(1) => {}
        Some(last) if (last.is_move && rows.is_move) || last.is_continued_by(&rows) => {
            last.numbers.iter_mut().zip(&rows.numbers).for_each(|(sum, more)| *sum += more);
        }
        _ => all.push(rows),
    }
}

/// Whether the element at `index` ends at the start of its contour in every master.
fn closes(masters: &[BezPath], index: usize) -> bool {
    masters.iter().map(BezPath::elements).all(|elements| {
        let start = elements[..index].iter().rfind(|element| matches!(element, PathEl::MoveTo(_)));
        start.and_then(PathEl::end_point) == elements[index].end_point()
    })
}

fn cubic_points(elements: &[PathEl], index: usize) -> [Point; 3] {
    match elements[index] {
        PathEl::CurveTo(a, b, end) => [a, b, end],
        PathEl::QuadTo(control, end) => {
            let start = elements[..index].last().and_then(PathEl::end_point).unwrap_or(control);
            let cubic = QuadBez::new(start, control, end).raise();
            [cubic.p1, cubic.p2, end]
        }
        other => [other.end_point().unwrap_or_default(); 3],
    }
}
