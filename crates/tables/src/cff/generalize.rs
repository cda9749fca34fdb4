//! From the many path operators to one command for each segment.

use punchcut_model::Result;

use super::{Cff, Command, Program, Token, Value, Version, fault, op};

pub(super) fn generalize(font: &Cff, glyph: usize) -> Result<Program> {
    let mut program = Program::default();
    let mut stack = Vec::<Value>::new();
    let mut may_have_width = font.version == Version::Cff;
    for token in font.tokens(glyph)? {
        match token {
            Token::Number(number) => stack.push(number.into()),
            Token::Mask(byte) => {
                if let Some(Command::Other { mask, .. }) = program.commands.last_mut() {
                    mask.push(byte);
                }
            }
            Token::Operator(op::VSINDEX) => {
                program.vsindex = stack.pop().map(|index| index.default as u16)
            }
            Token::Operator(op::BLEND) => {
                let vsindex =
                    program.vsindex.map_or(font.subfont(glyph)?.private.vsindex(), usize::from);
                Value::blend(&mut stack, font.region_count(vsindex)?)?;
            }
            Token::Operator(op::DIV) => match (stack.pop(), stack.last_mut()) {
                (Some(divisor), Some(value)) if divisor.default != 0.0 => {
                    value.default /= divisor.default
                }
                _ => return Err(fault("a division lacks operands")),
            },
            Token::Operator(operator) => {
                // The width shows as one operand too many for the first operator.
                let odd = matches!(operator, op::HMOVETO | op::VMOVETO);
                if std::mem::take(&mut may_have_width)
                    && !stack.is_empty()
                    && (stack.len() % 2 == 1) != odd
                {
                    program.width = Some(stack.remove(0).default);
                }
                expand(operator, std::mem::take(&mut stack), &mut program.commands)?;
            }
        }
    }
    Ok(program)
}

struct Operands(std::vec::IntoIter<Value>);

impl Operands {
    fn left(&self) -> usize {
        self.0.len()
    }

    /// Fills the given slots in order. The others are zero.
    fn fill<const N: usize>(&mut self, slots: &[usize]) -> Result<[Value; N]> {
        let mut values = std::array::from_fn(|_| Value::default());
        for &slot in slots {
            values[slot] = self.0.next().ok_or_else(|| fault("a path operator lacks operands"))?;
        }
        Ok(values)
    }
}

fn expand(operator: u16, operands: Vec<Value>, commands: &mut Vec<Command>) -> Result<()> {
    match operator {
        op::ENDCHAR if operands.is_empty() => return Ok(()),
        op::HSTEM
        | op::VSTEM
        | op::HSTEMHM
        | op::VSTEMHM
        | op::HINTMASK
        | op::CNTRMASK
        | op::ENDCHAR
        | op::DOTSECTION
        | op::HFLEX..=op::FLEX1 => {
            commands.push(Command::Other { operator, operands, mask: Vec::new() });
            return Ok(());
        }
        _ => {}
    }
    let mut operands = Operands(operands.into_iter());
    for index in 0.. {
        let left = operands.left();
        let horizontal = matches!(operator, op::HLINETO | op::HVCURVETO) == (index % 2 == 0);
        commands.push(match operator {
            op::RMOVETO => Command::Move(operands.fill(&[0, 1])?),
            op::HMOVETO => Command::Move(operands.fill(&[0])?),
            op::VMOVETO => Command::Move(operands.fill(&[1])?),
            op::HLINETO | op::VLINETO => Command::Line(operands.fill(&[usize::from(!horizontal)])?),
            op::RLINETO => Command::Line(operands.fill(&[0, 1])?),
            op::RCURVELINE if left == 2 => Command::Line(operands.fill(&[0, 1])?),
            op::RLINECURVE if left != 6 => Command::Line(operands.fill(&[0, 1])?),
            op::RRCURVETO | op::RCURVELINE | op::RLINECURVE => {
                Command::Curve(operands.fill(&[0, 1, 2, 3, 4, 5])?)
            }
            op::HHCURVETO => Command::Curve(operands.fill(&[1, 0, 2, 3, 4][1 - left % 2..])?),
            op::VVCURVETO => Command::Curve(operands.fill(&[0, 1, 2, 3, 5][1 - left % 2..])?),
            op::HVCURVETO | op::VHCURVETO => {
                let slots = if horizontal { [0, 2, 3, 5, 4] } else { [1, 2, 3, 4, 5] };
                Command::Curve(operands.fill(&slots[..if left == 5 { 5 } else { 4 }])?)
            }
            _ => {
                return Err(fault(format!(
                    "a charstring has the unsupported operator {operator:#x}"
                )));
            }
        });
        if operands.left() == 0 {
            break;
        }
    }
    Ok(())
}
