//! [Predicates] such as `name endswith ".sc" and category == "Letter"`, which select glyphs.
//! Glyphs takes their syntax from Apple's `NSPredicate`.
//!
//! [Predicates]: https://handbook.glyphsapp.com/layout/tokens/

mod comparison;
mod subject;

use punchcut_model::limits::NESTING_DEPTH;
use punchcut_model::{Set, Value};

pub use self::comparison::wildcard_pattern;
use self::comparison::{Comparison, OPERATORS, Quantifier};
pub use self::subject::Subject;
use crate::plist;

/// The names of the glyphs of a class, if there is one of that name.
pub type ClassMembers<'a> = &'a dyn Fn(&str) -> Result<Vec<String>, String>;

/// The words that stand for themselves, and not for a property.
const CONSTANTS: [&str; 8] =
    ["upper", "lower", "smallCaps", "minor", "noCase", "LTR", "RTL", "BIDI"];

/// The names of the glyphs that fit, with spaces between. As in glyphsLib, `a or b` lists those
/// that fit `a` first.
pub fn select(
    predicate: &str,
    subjects: &[Subject<'_>],
    classes: ClassMembers<'_>,
) -> Result<String, String> {
    let mut parser = Parser { rest: predicate, subjects, classes };
    let chosen = parser.alternatives(0)?;
    if !parser.rest.trim().is_empty() {
        return Err(parser.expected("'and' or 'or'"));
    }
    Ok(chosen.iter().map(|&index| subjects[index].name()).collect::<Vec<_>>().join(" "))
}

/// One side of a comparison.
enum Operand {
    /// `nil` has no value.
    Constant(Option<Value>),
    Property(String),
}

impl Operand {
    fn of(&self, subject: &Subject<'_>) -> Result<Option<Value>, String> {
        match self {
            Self::Constant(value) => Ok(value.clone()),
            Self::Property(name) => subject.property(name),
        }
    }
}

/// Each rule gives the indices of the subjects that fit what it has read.
struct Parser<'a> {
    rest: &'a str,
    subjects: &'a [Subject<'a>],
    classes: ClassMembers<'a>,
}

impl Parser<'_> {
    fn expected(&self, what: &str) -> String {
        format!("expected {what} at '{}'", self.rest.trim())
    }

    /// Moves past the first of `words` that comes next, in any case.
    fn take(&mut self, words: &[&'static str]) -> Option<&'static str> {
        let rest = self.rest.trim_start();
        for word in words {
            let Some((head, tail)) = rest.split_at_checked(word.len()) else { continue };
            let runs_on =
                word.ends_with(char::is_alphabetic) && tail.starts_with(char::is_alphanumeric);
            if head.eq_ignore_ascii_case(word) && !runs_on {
                self.rest = tail;
                return Some(word);
            }
        }
        None
    }

    fn close<T>(&mut self, bracket: &'static str, inner: T) -> Result<T, String> {
        self.take(&[bracket]).map(|_| inner).ok_or_else(|| self.expected(&format!("'{bracket}'")))
    }

    /// `and` binds more tightly than `or`, and `not` more tightly than either.
    fn alternatives(&mut self, depth: usize) -> Result<Set<usize>, String> {
        let mut chosen = self.requirements(depth)?;
        while self.take(&["or", "||"]).is_some() {
            chosen.extend(self.requirements(depth)?);
        }
        Ok(chosen)
    }

    fn requirements(&mut self, depth: usize) -> Result<Set<usize>, String> {
        let mut chosen = self.term(depth)?;
        while self.take(&["and", "&&"]).is_some() {
            let others = self.term(depth)?;
            chosen.retain(|index| others.contains(index));
        }
        Ok(chosen)
    }

    fn term(&mut self, depth: usize) -> Result<Set<usize>, String> {
        if depth > NESTING_DEPTH {
            return Err("the predicate is nested too deeply".into());
        }
        let all = 0..self.subjects.len();
        match self.take(&["not", "!", "(", "truepredicate", "falsepredicate"]) {
            Some("(") => self.alternatives(depth + 1).and_then(|inner| self.close(")", inner)),
            Some("truepredicate") => Ok(all.collect()),
            Some("falsepredicate") => Ok(Set::default()),
            Some(_) => {
                let excluded = self.term(depth + 1)?;
                Ok(all.filter(|index| !excluded.contains(index)).collect())
            }
            None => self.comparison(),
        }
    }

    fn comparison(&mut self) -> Result<Set<usize>, String> {
        let quantifier = match self.take(&["any", "some", "all", "none"]) {
            Some("all") => Quantifier::All,
            Some("none") => Quantifier::None,
            Some(_) => Quantifier::Any,
            None => Quantifier::Whole,
        };
        let left = self.operand()?;
        let operator = self.take(&OPERATORS).ok_or_else(|| self.expected("a comparison"))?;
        let options = self.take(&["[cd]", "[dc]", "[c]", "[d]"]).unwrap_or_default();
        let mut right = self.operand()?;
        // glyphsLib lets a value go without quotes, as in `script == latin`.
        if let (Operand::Property(_), Operand::Property(word)) = (&left, &right)
            && self.subjects.first().is_some_and(|subject| subject.property(word).is_err())
        {
            right = Operand::Constant(Some(word.as_str().into()));
        }
        let mut comparison = Comparison::new(quantifier, operator, options);
        let mut chosen = Set::default();
        for (index, subject) in self.subjects.iter().enumerate() {
            if comparison.holds(left.of(subject)?, right.of(subject)?)? {
                chosen.insert(index);
            }
        }
        Ok(chosen)
    }

    fn operand(&mut self) -> Result<Operand, String> {
        if self.take(&["class("]).is_some() {
            let (name, rest) = self.rest.split_once(')').ok_or_else(|| self.expected("')'"))?;
            self.rest = rest;
            let members = (self.classes)(name.trim_matches([' ', '"', '\'', '@']))?;
            return Ok(Operand::Constant(Some(members.into_iter().collect())));
        }
        if self.take(&["{"]).is_none() {
            return self.scalar();
        }
        let mut items = Vec::new();
        while items.is_empty() || self.take(&[","]).is_some() {
            items.push(match self.scalar()? {
                Operand::Constant(value) => value.unwrap_or_else(|| "".into()),
                Operand::Property(word) => word.into(),
            });
        }
        self.close("}", Operand::Constant(Some(Value::Array(items))))
    }

    fn scalar(&mut self) -> Result<Operand, String> {
        if let Some(quote) = self.take(&["\"", "'"]) {
            let (text, rest) =
                self.rest.split_once(quote).ok_or_else(|| self.expected("a closing quote"))?;
            self.rest = rest;
            return Ok(Operand::Constant(Some(text.replace("\\\\", "\\").into())));
        }
        if let Some(word) = self.take(&["yes", "true", "no", "false", "nil", "null"]) {
            let flag = matches!(word, "yes" | "true");
            return Ok(Operand::Constant((!matches!(word, "nil" | "null")).then_some(flag.into())));
        }
        let rest = self.rest.trim_start();
        let end =
            rest.find(|c: char| !c.is_alphanumeric() && !"_.@-".contains(c)).unwrap_or(rest.len());
        let word;
        (word, self.rest) = rest.split_at(end);
        match plist::number(word) {
            _ if word.is_empty() => Err(self.expected("a value")),
            Some(number) => Ok(Operand::Constant(Some(number.into()))),
            None if CONSTANTS.contains(&word) => Ok(Operand::Constant(Some(word.into()))),
            None => Ok(Operand::Property(word.to_owned())),
        }
    }
}
