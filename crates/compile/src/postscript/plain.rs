//! Charstrings that keep every segment of the source, so that masters still match.

use kurbo::{BezPath, PathEl, Point, QuadBez};
use punchcut_model::round;
use punchcut_tables::cff::{Command, Program, Token, Value, Version, op};

/// Draws `path`. A coordinate is rounded only if that moves it by `tolerance` at most.
pub(super) fn program(path: &BezPath, tolerance: f64) -> Program {
    let settle = |value: f64| match round(value) {
        whole if (whole - value).abs() <= tolerance => whole,
        // Each operand is added to the last, so what is stored must be exact in 16.16.
        _ => round(value * 65536.0) / 65536.0,
    };
    let mut pen = Point::ZERO;
    let mut step = |to: Point| {
        let to = Point::new(settle(to.x), settle(to.y));
        let by = to - std::mem::replace(&mut pen, to);
        [Value::from(by.x), Value::from(by.y)]
    };
    let (elements, mut commands) = (path.elements(), Vec::new());
    let mut from = Point::ZERO;
    for (index, element) in elements.iter().enumerate() {
        let mut curve = |points: [Point; 3]| {
            let [[a, b], [c, d], [e, f]] = points.map(&mut step);
            Command::Curve([a, b, c, d, e, f])
        };
        match *element {
            PathEl::CurveTo(first, second, to) => commands.push(curve([first, second, to])),
            PathEl::QuadTo(control, to) => {
                let cubic = QuadBez::new(from, control, to).raise();
                commands.push(curve([cubic.p1, cubic.p2, to]));
            }
            PathEl::MoveTo(to) => commands.push(Command::Move(step(to))),
            // The format closes every contour with a line.
            PathEl::LineTo(_) if elements.get(index + 1) == Some(&PathEl::ClosePath) => {}
            PathEl::LineTo(to) => commands.push(Command::Line(step(to))),
            PathEl::ClosePath => {}
        }
        from = element.end_point().unwrap_or(from);
    }
    Program { commands, ..Program::default() }
}

/// A program of a static font, with one general operator for each command.
pub(super) fn tokens(program: &Program, version: Version) -> Vec<Token> {
    let mut tokens = Vec::from_iter(program.width.map(Token::Number));
    for command in &program.commands {
        tokens.extend(command.operands().iter().map(|value| Token::Number(value.default)));
        let (operator, mask) = match command {
            Command::Move(_) => (op::RMOVETO, &[][..]),
            Command::Line(_) => (op::RLINETO, &[][..]),
            Command::Curve(_) => (op::RRCURVETO, &[][..]),
            Command::Other { operator, mask, .. } => (*operator, &mask[..]),
        };
        tokens.push(Token::Operator(operator));
        tokens.extend(mask.iter().copied().map(Token::Mask));
    }
    if version == Version::Cff {
        tokens.push(Token::Operator(op::ENDCHAR));
    }
    tokens
}
