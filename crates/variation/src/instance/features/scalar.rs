//! The variable values and conditions of feature code, at one location.

use punchcut_model::{Axis, Design, Designspace, Position, User, round};

use super::lex::Word;
use crate::instance::masters::{Masters, continuous};
use crate::instance::space::stops;

fn axis<'a>(designspace: &'a Designspace, tag: &str) -> Result<&'a Axis, String> {
    designspace
        .axes
        .iter()
        .find(|axis| axis.tag.trim() == tag)
        .ok_or_else(|| format!("there is no axis '{tag}'"))
}

fn number(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| format!("expected a number, found '{text}'"))
}

/// A coordinate is in user units, unless `d` (design) or `n` (normalised) follows it.
fn coordinate(axis: &Axis, text: &str) -> Result<Design, String> {
    let value = number(text.strip_suffix(['u', 'd', 'n']).unwrap_or(text))?;
    let [minimum, default, maximum] = axis.design_range().map(|end| end.0);
    Ok(match text.chars().last() {
        Some('d') => Design(value),
        Some('n') => Design(
            default + value * if value < 0.0 { default - minimum } else { maximum - default },
        ),
        _ => axis.to_design(User(value)),
    })
}

/// The value of what stands between the parentheses of `(wght=100:10 wght=900,wdth=50:20)`.
/// An entry may also be a whole record in angle brackets.
pub(super) fn value(
    mut words: &[Word<'_>],
    designspace: &Designspace,
    at: &Position,
) -> Result<String, String> {
    let (mut locations, mut rows, mut position) = (Vec::new(), Vec::new(), Position::default());
    let malformed = || "a variable value must look like (wght=100:10 wght=900:20)".to_owned();
    while let [tag, equals, place, separator, rest @ ..] = words {
        let axis = axis(designspace, tag.text)?;
        position.design.insert(axis.name.clone(), coordinate(axis, place.text)?);
        words = rest;
        let size = match (equals.text, separator.text, rest.first().map(|word| word.text)) {
            ("=", ",", _) => continue,
            ("=", ":", Some("<")) => {
                1 + rest.iter().position(|word| word.text == ">").ok_or_else(malformed)?
            }
            ("=", ":", Some(_)) => 1,
            _ => return Err(malformed()),
        };
        let numbers = rest[..size].iter().filter(|word| !matches!(word.text, "<" | ">"));
        let row = numbers.map(|word| number(word.text)).collect::<Result<Vec<_>, _>>()?;
        // An entry that names no discrete stop holds at all of them.
        let mut here = designspace.design_location(at);
        here.extend(position.design.clone());
        if stops(designspace, &here.into()) == stops(designspace, at) {
            locations.push(continuous(designspace, &position));
            rows.push(row);
        }
        (words, position) = (&rest[size..], Position::default());
    }
    if !words.is_empty() || rows.iter().any(|row| row.len() != rows[0].len()) {
        return Err(malformed());
    }
    let unusable = |_| {
        "a variable value needs one entry at the default location, and no two at the same"
            .to_owned()
    };
    let weights = Masters::new(designspace, &locations)
        .map_err(unusable)?
        .weights(&continuous(designspace, at));
    let column = |index: usize| {
        (round(rows.iter().zip(&weights).map(|(row, weight)| row[index] * weight).sum()) as i64)
            .to_string()
    };
    let numbers: Vec<_> = (0..rows[0].len()).map(column).collect();
    Ok(if let [only] = &numbers[..] { only.clone() } else { format!("<{}>", numbers.join(" ")) })
}

/// Whether the body of a `conditionset`, such as `wght 700 900;`, holds.
pub(super) fn holds(
    words: &[Word<'_>],
    designspace: &Designspace,
    at: &Position,
) -> Result<bool, String> {
    let (location, mut all) = (designspace.design_location(at), true);
    for condition in words.split(|word| word.text == ";").filter(|condition| !condition.is_empty())
    {
        let [tag, low, high] = condition else {
            return Err("a condition must look like 'wght 700 900;'".into());
        };
        let axis = axis(designspace, tag.text)?;
        let (a, b) = (coordinate(axis, low.text)?.0, coordinate(axis, high.text)?.0);
        let [first, _, last] = axis.design_range().map(|end| end.0);
        let value = location[&axis.name].0.max(first.min(last)).min(first.max(last));
        all &= (a.min(b) - 1e-9..=a.max(b) + 1e-9).contains(&value);
    }
    Ok(all)
}
