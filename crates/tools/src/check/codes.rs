//! The kinds of warning that there are.

/// One code a line. A test finds those that the source has and this lacks.
const CODES: &str = include_str!("codes.txt");

/// Accepts the code of a warning, or says which one may have been meant.
pub fn known_code(code: &str) -> Result<String, String> {
    if CODES.lines().any(|known| known == code) {
        return Ok(code.to_owned());
    }
    let hint = crate::wording::suggestion(code, CODES.lines());
    let hint = hint.unwrap_or("a check shows each warning's code in square brackets".into());
    Err(format!("no warning has this code; {hint}"))
}
