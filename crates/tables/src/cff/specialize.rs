//! From one command for each segment to the operators that write them in the fewest operands.

use punchcut_model::{Diagnostic, Result};

use super::{Command, Program, Token, Value, Version, op};

/// The most operands given to one operator. Longer runs save next to nothing.
const LONGEST_RUN: usize = 96;

const PATH_OPERATORS: [u16; 8] = [
    op::HLINETO,
    op::VLINETO,
    op::HVCURVETO,
    op::VHCURVETO,
    op::HHCURVETO,
    op::VVCURVETO,
    op::RLINETO,
    op::RRCURVETO,
];

/// A line or curve as the planner sees it: bit `n` of `zeros` says that operand `n` is zero.
#[derive(Clone, Copy)]
struct Shape {
    is_curve: bool,
    zeros: u8,
}

/// How a segment joins a run: the operands to write, and the operator if it must end the run.
struct Fit(&'static [usize], Option<u16>);

fn fit(operator: u16, index: usize, shape: Shape) -> Option<Fit> {
    let zero = |operand: usize| shape.zeros >> operand & 1 == 1;
    let horizontal = matches!(operator, op::HLINETO | op::HVCURVETO) == index.is_multiple_of(2);
    let whole: &[usize] = if shape.is_curve { &[0, 1, 2, 3, 4, 5] } else { &[0, 1] };
    Some(match (operator, shape.is_curve) {
        (op::RLINETO, false) | (op::RRCURVETO, true) => Fit(whole, None),
        (op::RLINETO, true) if index > 0 => Fit(whole, Some(op::RLINECURVE)),
        (op::RRCURVETO, false) if index > 0 => Fit(whole, Some(op::RCURVELINE)),
        (op::HLINETO | op::VLINETO, false) if horizontal && zero(1) => Fit(&[0], None),
        (op::HLINETO | op::VLINETO, false) if !horizontal && zero(0) => Fit(&[1], None),
        (op::HHCURVETO, true) if zero(5) && zero(1) => Fit(&[0, 2, 3, 4], None),
        (op::HHCURVETO, true) if zero(5) && index == 0 => Fit(&[1, 0, 2, 3, 4], None),
        (op::VVCURVETO, true) if zero(4) && zero(0) => Fit(&[1, 2, 3, 5], None),
        (op::VVCURVETO, true) if zero(4) && index == 0 => Fit(&[0, 1, 2, 3, 5], None),
        (op::HVCURVETO | op::VHCURVETO, true) => match horizontal {
            true if zero(1) && zero(4) => Fit(&[0, 2, 3, 5], None),
            true if zero(1) => Fit(&[0, 2, 3, 5, 4], Some(operator)),
            false if zero(0) && zero(5) => Fit(&[1, 2, 3, 4], None),
            false if zero(0) => Fit(&[1, 2, 3, 4, 5], Some(operator)),
            _ => return None,
        },
        _ => return None,
    })
}

fn shape(command: &Command) -> Shape {
    let zeros = command
        .operands()
        .iter()
        .rev()
        .fold(0, |bits, value| bits << 1 | u8::from(value.is_zero()));
    Shape { is_curve: matches!(command, Command::Curve(_)), zeros }
}

/// For each segment, the operator and the number of segments of the best run that starts there.
fn plan(shapes: &[Shape], room: usize) -> Vec<(u16, usize)> {
    let mut costs = vec![0; shapes.len() + 1];
    let mut runs = vec![(op::RRCURVETO, 1); shapes.len()];
    for start in (0..shapes.len()).rev() {
        costs[start] = usize::MAX;
        for operator in PATH_OPERATORS {
            let mut used = 0;
            for (index, &shape) in shapes[start..].iter().enumerate() {
                let Some(Fit(slots, last)) = fit(operator, index, shape) else { break };
                used += slots.len();
                if used > room {
                    break;
                }
                let cost = used + 1 + costs[start + index + 1];
                if cost < costs[start] || (cost == costs[start] && index >= runs[start].1) {
                    (costs[start], runs[start]) = (cost, (operator, index + 1));
                }
                if last.is_some() {
                    break;
                }
            }
        }
    }
    runs
}

struct Writer {
    tokens: Vec<Token>,
    /// The operands already on the stack: the width, until the first operator.
    below: usize,
    limit: usize,
}

impl Writer {
    fn write(&mut self, values: &[&Value], operator: u16) {
        Value::write_all(values, std::mem::take(&mut self.below), self.limit, |item| {
            self.tokens.push(item.map_or(Token::Operator(op::BLEND), Token::Number));
        });
        self.tokens.push(Token::Operator(operator));
    }

    fn write_segments(&mut self, mut commands: &[Command], room: usize) {
        let shapes: Vec<_> = commands.iter().map(shape).collect();
        let runs = plan(&shapes, room);
        let mut values = Vec::new();
        while !commands.is_empty() {
            let start = shapes.len() - commands.len();
            let (operator, count) = runs[start];
            let mut written = operator;
            for (index, command) in commands[..count].iter().enumerate() {
                if let Some(Fit(slots, last)) = fit(operator, index, shapes[start + index]) {
                    values.extend(slots.iter().map(|&slot| &command.operands()[slot]));
                    written = last.unwrap_or(operator);
                }
            }
            self.write(&values, written);
            values.clear();
            commands = &commands[count..];
        }
    }
}

impl Program {
    /// The program in its most compact operators. One place on the stack stays free, so that a
    /// subroutine can be called anywhere.
    pub fn specialize(&self, version: Version) -> Result<Vec<Token>> {
        let limit = version.stack_limit() - 1;
        let regions =
            self.commands.iter().flat_map(Command::operands).map(|value| value.deltas.len()).max();
        let blend_room = regions.filter(|&regions| regions > 0).map_or(0, |regions| regions + 1);
        let room = limit.saturating_sub(blend_room).min(LONGEST_RUN);
        if room < 6 {
            return Err(
                Diagnostic::error("there are too many masters for a CFF2 charstring").into()
            );
        }
        let mut writer =
            Writer { tokens: Vec::with_capacity(self.commands.len() * 5), below: 0, limit };
        if let Some(vsindex) = self.vsindex {
            writer.write(&[&f64::from(vsindex).into()], op::VSINDEX);
        }
        if let (Some(width), Version::Cff) = (self.width, version) {
            writer.tokens.push(Token::Number(width));
            writer.below = 1;
        }
        let is_segment =
            |command: &Command| matches!(command, Command::Line(_) | Command::Curve(_));
        for group in self.commands.chunk_by(|a, b| is_segment(a) && is_segment(b)) {
            match &group[0] {
                Command::Move([x, y]) if y.is_zero() => writer.write(&[x], op::HMOVETO),
                Command::Move([x, y]) if x.is_zero() => writer.write(&[y], op::VMOVETO),
                Command::Move([x, y]) => writer.write(&[x, y], op::RMOVETO),
                Command::Other { operator, operands, mask } => {
                    writer.write(&operands.iter().collect::<Vec<_>>(), *operator);
                    writer.tokens.extend(mask.iter().copied().map(Token::Mask));
                }
                Command::Line(_) | Command::Curve(_) => writer.write_segments(group, room),
            }
        }
        let end = Token::Operator(op::ENDCHAR);
        if version == Version::Cff && writer.tokens.last() != Some(&end) {
            writer.tokens.push(end);
        }
        let fits =
            |token: &Token| !matches!(token, Token::Number(n) if !(-32768.0..32768.0).contains(n));
        if !writer.tokens.iter().all(fits) {
            return Err(Diagnostic::error(
                "a distance is over 32,767 units, the most that CFF can hold",
            )
            .into());
        }
        Ok(writer.tokens)
    }
}
