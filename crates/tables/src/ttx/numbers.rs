//! How TTX spells numbers and bytes.

use punchcut_model::round;
use punchcut_xml::parse_number;

/// A whole number in decimal or after `0x`, `0o` or `0b`, or a truth value. A real is rounded.
#[inline]
pub(crate) fn parse_integer(text: &str) -> Option<i64> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let text = text.trim();
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let radix = match digits.get(..2) {
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ if text == "True" || text == "False" => return Some((text == "True").into()),
        _ => return parse_number(text).map(|number| round(number) as i64),
    };
    i64::from_str_radix(&digits[2..], radix).ok()?.checked_mul(sign)
}

pub(crate) fn parse_real(text: &str) -> Option<f64> {
    parse_number(text).or_else(|| parse_integer(text).map(|number| number as f64))
}

/// The shortest decimal, with a point, that is nearest to `steps` times `step`.
pub(crate) fn shortest_decimal(steps: i64, step: f64) -> String {
    let value = steps as f64 * step;
    let is_enough = |&places: &i32| {
        let scale = 10_f64.powi(places);
        round(round(value * scale) / scale / step) as i64 == steps
    };
    let places = (1..9).find(is_enough).unwrap_or(9) as usize;
    format!("{value:.places$}")
}

/// A number that has `bits` bits after the point.
pub(crate) fn fixed(stored: impl Into<i64>, bits: u32) -> String {
    shortest_decimal(stored.into(), 1.0 / f64::from(1_u32 << bits))
}

pub(crate) fn hex_digits(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)]))
}

/// The bytes of hex digits with any white space between them.
pub fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<_> = text
        .chars()
        .filter(|c| !c.is_whitespace())
        .map(|c| c.to_digit(16))
        .collect::<Option<_>>()?;
    Some(digits.chunks(2).map(|pair| (pair[0] << 4 | pair.get(1).unwrap_or(&0)) as u8).collect())
}
