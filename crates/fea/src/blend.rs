//! Interpolates feature code whose masters differ only in their measurements.

use punchcut_model::round;

use crate::edits::Edits;
use crate::lexer::{Kind, Token, tokens};
use crate::statements::{Statement, statements};

/// The fields of table blocks that are distances. The others are classes, flags and versions.
const METRIC_FIELDS: [&str; 14] = [
    "Ascender",
    "Descender",
    "LineGap",
    "CaretOffset",
    "VertTypoAscender",
    "VertTypoDescender",
    "VertTypoLineGap",
    "TypoAscender",
    "TypoDescender",
    "TypoLineGap",
    "winAscent",
    "winDescent",
    "XHeight",
    "CapHeight",
];

/// The other statements whose numbers are distances.
const MEASURING: [&str; 10] = [
    "pos",
    "position",
    "enum",
    "enumerate",
    "markClass",
    "anchorDef",
    "valueRecordDef",
    "LigatureCaretByPos",
    "VertOriginY",
    "VertAdvanceY",
];

/// Whether a field of a table block is a distance, and so can be interpolated.
pub fn is_metric_field(keyword: &str) -> bool {
    METRIC_FIELDS.contains(&keyword)
}

fn has_measurements(statement: &Statement<'_, '_>) -> bool {
    MEASURING.contains(&statement.word(0)) || is_metric_field(statement.word(0))
}

/// The first text, with each distance as the sum of those of all texts, each times its share.
/// There is no such text if they differ in more than numbers and strings.
pub fn blended(texts: &[(&str, f64)]) -> Option<String> {
    let all: Vec<_> = texts.iter().map(|(text, _)| tokens(text)).collect();
    let is_alike = |(a, b): (&Token<'_>, &Token<'_>)| {
        a.text == b.text || (a.kind == b.kind && matches!(a.kind, Kind::Number | Kind::String))
    };
    let first = all.first()?;
    if !all.iter().all(|own| own.len() == first.len() && own.iter().zip(first).all(is_alike)) {
        return None;
    }
    let mut edits = Edits::new(texts[0].0);
    for statement in statements(first).iter().filter(|statement| has_measurements(statement)) {
        let start = first.partition_point(|token| token.start < statement.span.start);
        for index in start..start + statement.tokens.len() {
            let is_point_number = index > 0 && first[index - 1].text == "contourpoint";
            if is_point_number || all.iter().all(|own| own[index].text == first[index].text) {
                continue;
            }
            // A variable font has the masters' numbers rounded before it interpolates them.
            let terms = all
                .iter()
                .zip(texts)
                .map(|(own, (_, share))| Some(round(own[index].number()?) * share));
            edits.overwrite(
                first[index].span(),
                (round(terms.sum::<Option<f64>>()?) as i64).to_string(),
            );
        }
    }
    Some(edits.finish().into_owned())
}
