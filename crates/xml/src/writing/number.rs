//! Spells a changed number the way that its predecessor was spelled.

/// A difference in a coordinate that only floating-point arithmetic can have made.
pub(super) const NOISE: f64 = 1e-10;

/// The decimal places that a person might type.
const SHORT_PLACES: usize = 6;

/// The shortest spelling of `number`, padded with zeros to at least `places` decimal places.
pub(super) fn spell(number: f64, places: usize) -> String {
    pad((number + 0.0).to_string(), places)
}

fn pad(mut text: String, places: usize) -> String {
    let present = decimal_places(&text);
    if present < places && text.ends_with(|last: char| last.is_ascii_digit()) {
        text.extend((present == 0).then_some('.'));
        text.extend(std::iter::repeat_n('0', places - present));
    }
    text
}

fn decimal_places(text: &str) -> usize {
    text.split_once('.').map_or(0, |(_, fraction)| fraction.len())
}

/// The decimal places of `text` if it is padded with zeros, as `12.50` is, and otherwise none.
pub(super) fn padding(text: &str) -> usize {
    let text = text.trim();
    if text.ends_with('0') && !text.contains(['e', 'E']) { decimal_places(text) } else { 0 }
}

/// `new` in the style of `old`.
///
/// A change by a short decimal is added to the digits of `old` exactly. So no noise enters the
/// file, and the opposite change restores the digits, however many there are.
pub(super) fn respell(old: &str, new: f64) -> String {
    let old = old.trim();
    let exact_sum = || {
        let change = new - old.parse::<f64>().ok()?;
        let places = decimal_places(old).max(SHORT_PLACES);
        let step = shortened(change).filter(|step| (step - change).abs() <= NOISE)?;
        if step == 0.0 {
            return Some(old.to_owned());
        }
        let sum = scaled(old, places)?.checked_add(scaled(&step.to_string(), places)?)?;
        let digits = format!("{:01$}", sum.unsigned_abs(), places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let text = format!("{}{whole}.{fraction}", if sum < 0 { "-" } else { "" });
        Some(pad(text.trim_end_matches('0').trim_end_matches('.').to_owned(), padding(old)))
    };
    // A short value was meant as it is, for instance by rounding.
    let is_faithful = |text: &String| {
        shortened(new) != Some(new) || text.parse() == Ok(new) || is_exact_step(old, new)
    };
    exact_sum().filter(is_faithful).unwrap_or_else(|| spell(new, padding(old)))
}

/// Whether adding a short decimal to `old` gives just `new`, though only by rounding to a float.
fn is_exact_step(old: &str, new: f64) -> bool {
    old.parse().is_ok_and(|old: f64| shortened(new - old).is_some_and(|step| old + step == new))
}

fn shortened(number: f64) -> Option<f64> {
    format!("{number:.SHORT_PLACES$}").parse().ok()
}

/// `text` in units of its `places`th decimal place.
fn scaled(text: &str, places: usize) -> Option<i128> {
    pad(text.to_owned(), places).replace('.', "").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_and_its_opposite_restore_the_digits() {
        for old in [
            "10",
            "-0.5",
            "10.0",
            "12.50",
            "0.1",
            "123.33333333333333",
            "0.30000000000000004",
            "65.99999999999999",
        ] {
            for step in [1.0, -13.0, 1000.0] {
                let moved = respell(old, old.parse::<f64>().unwrap() + step);
                assert_eq!(
                    respell(&moved, moved.parse::<f64>().unwrap() - step),
                    old,
                    "via {moved}"
                );
            }
        }
    }

    #[test]
    fn noise_stays_out_and_meant_values_go_in() {
        assert_eq!(respell("0.1", 0.1 + 0.2), "0.3");
        assert_eq!(respell("100.00000000000001", 100.0), "100");
        assert_eq!(respell("1e2", 5.5), "5.5");
        assert_eq!(respell("7.0", 1.0 / 3.0), "0.3333333333333333");
    }
}
