//! `10 (wght:90) 20`, and the same with the numbers of an anchor or a value record.

use std::borrow::Cow;

use punchcut_fea::{Edits, Faults, Kind, Token, tokens};
use punchcut_model::{Axis, round};

use super::{find_axis, user_coordinate};
use crate::plist::number_text;

pub fn translate<'a>(text: &'a str, axes: &[Axis], faults: &mut Faults) -> Cow<'a, str> {
    let mut edits = Edits::new(text);
    if !may_have_location(text) {
        return edits.finish();
    }
    let tokens = tokens(text);
    let mut next = 0;
    while next < tokens.len() {
        let length = value_length(&tokens, next);
        let value = &tokens[next..next + length];
        next += length.max(1);
        let (Some(first), Some(last)) = (value.first(), value.last()) else { continue };
        match in_fealib_syntax(value, axes) {
            Ok(new) => edits.replace(first.start..last.end(), format!(" {new}")),
            Err(message) => faults.error(first.start, message),
        }
    }
    edits.finish()
}

/// Whether a parenthesis is followed by one word and a colon, or a comment may hide that. Most
/// code has parentheses only in its comments, and so need not be cut into tokens.
fn may_have_location(text: &str) -> bool {
    text.split('(').skip(1).any(|after| {
        let end = after.find([':', '#', '"', '$', ')']);
        end.is_none_or(|end| !after[end..].starts_with(')'))
    })
}

/// How many tokens the variable value at `start` has, which is none if there is no such value.
fn value_length(tokens: &[Token<'_>], start: usize) -> usize {
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    // Only in angle brackets does a location have more than one number.
    let in_record = start > 0 && matches!(text(start - 1), "<" | "anchor");
    let numbers_at = |index: usize| {
        let numbers = tokens[index..].iter().take_while(|token| token.kind == Kind::Number);
        numbers.take(if in_record { usize::MAX } else { 1 }).count()
    };
    let first_row = numbers_at(start);
    let mut end = start + first_row;
    while first_row > 0 && text(end) == "(" && text(end + 2) == ":" {
        let Some(closing) = (end..tokens.len()).find(|&index| matches!(text(index), ")" | ";"))
        else {
            break;
        };
        end = closing + 1 + numbers_at(closing + 1);
    }
    if end > start + first_row { end - start } else { 0 }
}

fn in_fealib_syntax(value: &[Token<'_>], axes: &[Axis]) -> Result<String, String> {
    let numbers = |tokens: &[Token<'_>]| {
        tokens.iter().filter_map(Token::number).map(round).collect::<Vec<_>>()
    };
    let mut pieces = value.split(|token| matches!(token.text, "(" | ")"));
    let default: Vec<_> = axes.iter().map(|axis| stop(axis, axis.default.0)).collect();
    let mut rows = vec![(default.join(","), numbers(pieces.next().unwrap_or_default()))];
    while let Some(place) = pieces.next() {
        rows.push((location(place, axes)?, numbers(pieces.next().unwrap_or_default())));
    }
    let width = rows[0].1.len();
    if rows.iter().any(|(_, values)| values.len() != width) {
        return Err("a variable value needs the same number of values at each location".into());
    }
    let mut columns = Vec::new();
    for index in 0..width {
        if rows.iter().all(|(_, values)| values[index] == rows[0].1[index]) {
            columns.push(number_text(rows[0].1[index]));
            continue;
        }
        let entries =
            rows.iter().map(|(place, values)| format!("{place}:{}", number_text(values[index])));
        columns.push(format!("({})", entries.collect::<Vec<_>>().join(" ")));
    }
    Ok(columns.join(" "))
}

fn stop(axis: &Axis, user: f64) -> String {
    format!("{}={}", axis.tag, number_text(user))
}

/// `wght:90 wdth:80`, with or without commas.
fn location(tokens: &[Token<'_>], axes: &[Axis]) -> Result<String, String> {
    let words: Vec<_> = tokens.iter().filter(|token| token.kind != Kind::Symbol).collect();
    let (pairs, []) = words.as_chunks() else {
        return Err("a location must look like (wght:90 wdth:80)".into());
    };
    let mut stops = Vec::new();
    for [tag, coordinate] in pairs {
        let axis = &axes[find_axis(axes, tag.text)?];
        stops.push(stop(axis, user_coordinate(axis, coordinate)?));
    }
    Ok(stops.join(","))
}
