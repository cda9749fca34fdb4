//! The syntax for variable fonts: values such as `(wght=400:10 wght=700:30)`, and condition sets.

use punchcut_model::{Axis, Design, User};

use crate::lexer::{Kind, Token};

/// The conditionset that holds everywhere.
pub const ALWAYS: &str = "NULL";

/// The conditionset of a block that does not apply to the instance that is being built. Such a block
/// still makes marks of glyphs and declares scripts, as it does in the variable font.
pub const NEVER: &str = "punchcut.never";

/// A place on an axis. It is in user units, unless `d` or `n` follows the number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coordinate {
    User(f64),
    Design(f64),
    Normalized(f64),
}

impl Coordinate {
    pub fn on(self, axis: &Axis) -> Design {
        match self {
            Self::User(value) => axis.to_design(User(value)),
            Self::Design(value) => Design(value),
            Self::Normalized(share) => {
                let [minimum, default, maximum] = axis.design_range().map(|end| end.0);
                let reach = if share < 0.0 { default - minimum } else { maximum - default };
                Design(default + share * reach)
            }
        }
    }
}

/// The numbers of a value at one location.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry<'a> {
    /// By axis tag. Other axes are at their default.
    pub location: Vec<(&'a str, Coordinate)>,
    /// One number, or those of a whole record or anchor.
    pub numbers: Vec<f64>,
}

/// One line of a `conditionset`, such as `wght 700 900;`.
#[derive(Clone, Debug, PartialEq)]
pub struct AxisCondition<'a> {
    pub tag: &'a str,
    pub range: [Coordinate; 2],
}

/// The tokens that are still to be read.
struct Reader<'t, 'a>(&'t [Token<'a>]);

impl<'a> Reader<'_, 'a> {
    fn take(&mut self, wanted: impl Fn(&Token<'a>) -> bool) -> Option<Token<'a>> {
        let (first, rest) = self.0.split_first().filter(|(first, _)| wanted(first))?;
        self.0 = rest;
        Some(*first)
    }

    fn symbol(&mut self, symbol: &str) -> Option<()> {
        self.take(|token| token.text == symbol).map(drop)
    }

    fn tag(&mut self) -> Option<&'a str> {
        self.take(|token| token.kind == Kind::Name).map(|token| token.text)
    }

    fn number(&mut self) -> Option<f64> {
        self.take(|token| token.kind == Kind::Number)?.number()
    }

    fn coordinate(&mut self) -> Option<Coordinate> {
        let end = self.0.first()?.end();
        let number = self.number()?;
        match self.take(|unit| unit.kind == Kind::Name && unit.start == end).map(|unit| unit.text) {
            None | Some("u") => Some(Coordinate::User(number)),
            Some("d") => Some(Coordinate::Design(number)),
            Some("n") => Some(Coordinate::Normalized(number)),
            Some(_) => None,
        }
    }

    /// `wght=700,wdth=50:10`. A bare number is the value at the default.
    fn entry(&mut self) -> Option<Entry<'a>> {
        let mut location = Vec::new();
        while let Some(tag) = self.tag() {
            self.symbol("=")?;
            location.push((tag, self.coordinate()?));
            if self.symbol(",").is_none() {
                self.symbol(":")?;
                break;
            }
        }
        if self.symbol("<").is_none() {
            return Some(Entry { location, numbers: vec![self.number()?] });
        }
        let mut numbers = vec![self.number()?];
        while self.symbol(">").is_none() {
            numbers.push(self.number()?);
        }
        Some(Entry { location, numbers })
    }

    fn axis_condition(&mut self) -> Option<AxisCondition<'a>> {
        let condition =
            AxisCondition { tag: self.tag()?, range: [self.coordinate()?, self.coordinate()?] };
        self.symbol(";").map(|()| condition)
    }
}

/// Reads the value whose opening parenthesis is the first of `tokens`. Returns its entries, of
/// which there is at least one, and the number of tokens that it takes.
pub fn read_value<'a>(tokens: &[Token<'a>]) -> Result<(Vec<Entry<'a>>, usize), String> {
    let end = tokens.iter().position(|token| matches!(token.text, ")" | ";"));
    let Some(end) = end.filter(|&end| tokens[end].text == ")") else {
        return Err("'(' is never closed".into());
    };
    let malformed = "a variable value must look like (wght=100:10 wght=900:20)";
    let mut reader = Reader(&tokens[1..end]);
    let mut entries = vec![reader.entry().ok_or(malformed)?];
    while !reader.0.is_empty() {
        entries.push(reader.entry().ok_or(malformed)?);
    }
    if entries.iter().any(|entry| entry.numbers.len() != entries[0].numbers.len()) {
        return Err("a variable value needs equally many numbers at each location".into());
    }
    Ok((entries, end + 1))
}

/// Reads what stands between the braces of a `conditionset`.
pub fn read_conditions<'a>(tokens: &[Token<'a>]) -> Result<Vec<AxisCondition<'a>>, String> {
    let mut reader = Reader(tokens);
    let mut conditions = Vec::<AxisCondition<'a>>::new();
    while !reader.0.is_empty() {
        if reader.symbol(";").is_some() {
            continue;
        }
        let condition =
            reader.axis_condition().ok_or("a condition must look like 'wght 700 900;'")?;
        if conditions.iter().any(|earlier| earlier.tag == condition.tag) {
            return Err(format!("the axis '{}' has two conditions", condition.tag));
        }
        conditions.push(condition);
    }
    Ok(conditions)
}
