//! How commands read numbers, and how they write them.

use serde_json::{Value, json};

/// One number, or two with a comma between.
#[derive(Clone, Copy)]
pub(super) struct Amount(pub f64, pub Option<f64>);

pub(super) fn number(text: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("'{text}' is not a number"))
}

pub(super) fn amount(text: &str) -> Result<Amount, String> {
    match text.split_once(',') {
        Some((x, y)) => Ok(Amount(number(x)?, Some(number(y)?))),
        None => Ok(Amount(number(text)?, None)),
    }
}

pub(super) fn pair(text: &str) -> Result<(f64, f64), String> {
    let Amount(x, y) = amount(text)?;
    Ok((x, y.ok_or("give two numbers, such as 10,0")?))
}

/// Whole numbers are written without a point.
pub(super) fn json_number(value: f64) -> Value {
    let value = punchcut_model::for_display(value);
    if value.fract() == 0.0 { json!(value as i64) } else { json!(value) }
}

/// Indented lines with their cells aligned.
pub(super) fn columns(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).filter(|(_, width)| **width > 0);
        cells
            .map(|(cell, &width)| format!("  {cell:width$}"))
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    };
    rows.iter().map(line).collect()
}
