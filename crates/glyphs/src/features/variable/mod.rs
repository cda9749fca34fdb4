//! The [syntax that Glyphs adds] for variable fonts, rewritten as feaLib reads it. Glyphs gives design
//! coordinates, and feaLib takes user coordinates.
//!
//! [syntax that Glyphs adds]: https://handbook.glyphsapp.com/layout/variable/

mod conditions;
mod directives;
mod values;

use std::path::Path;

use punchcut_fea::markers::without_markers;
use punchcut_fea::{Faults, Token};
use punchcut_model::{Axis, Design, Diagnostics, Result, round};

pub use self::directives::mark_directives;
use super::Purpose;

/// `text` with its variable values and conditions rewritten. Messages name `file`.
pub fn translated(
    text: &str,
    axes: &[Axis],
    purpose: Purpose,
    file: Option<&Path>,
) -> Result<String> {
    let mut faults = Faults::default();
    let with_values = values::translate(text, axes, &mut faults);
    faults.report(text, file, &Diagnostics::new())?;
    let mut faults = Faults::default();
    let whole = conditions::translate(&with_values, axes, purpose, &mut faults);
    faults.report(&with_values, file, &Diagnostics::new())?;
    Ok(whole)
}

/// The same for code that is saved for any compiler to read.
pub fn translate(text: String, axes: &[Axis]) -> Result<String, String> {
    let translated =
        translated(&text, axes, Purpose::Convert, None).map_err(|error| error.to_string())?;
    Ok(without_markers(&translated).into_owned())
}

fn find_axis(axes: &[Axis], tag: &str) -> Result<usize, String> {
    axes.iter()
        .position(|axis| axis.tag == tag)
        .ok_or_else(|| format!("the font has no axis '{tag}'"))
}

/// Five decimals are more than a font can store, and hide the noise of the axis map.
fn user_coordinate(axis: &Axis, design: &Token<'_>) -> Result<f64, String> {
    let design = design.number().ok_or_else(|| format!("'{}' is not a coordinate", design.text))?;
    Ok(round(axis.to_user(Design(design)).0 * 1e5) / 1e5)
}
