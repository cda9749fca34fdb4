//! Small helpers for writing OpenType's numbers and tables.

use punchcut_model::{Diagnostic, Result};
pub(crate) use punchcut_tables::bytes::{Put, fit};
use write_fonts::FontWrite;
use write_fonts::error::Error as WriteError;
use write_fonts::types::Tag;
use write_fonts::validate::Validate;

/// A table's tag and bytes.
pub(crate) type Table = (Tag, Vec<u8>);

/// `value` rounded, or an error that calls it `what`.
pub(crate) fn whole<T: TryFrom<i64>>(value: f64, what: &str) -> Result<T> {
    fit(value).ok_or_else(|| out_of_range(value, what).into())
}

pub(crate) fn out_of_range(value: f64, what: &str) -> Diagnostic {
    Diagnostic::error(format!("{what} is {value}, which a font cannot store"))
}

/// A tag from up to four characters, padded with spaces.
pub(crate) fn tag(text: &str) -> Option<Tag> {
    Tag::new_checked(text.as_bytes()).ok()
}

pub(crate) fn dump(tag: &[u8; 4], table: &(impl FontWrite + Validate)) -> Result<Table> {
    let tag = Tag::new(tag);
    match write_fonts::dump_table(table) {
        Ok(bytes) => Ok((tag, bytes)),
        Err(WriteError::PackingFailed(_)) => {
            let message = format!("the {tag} table is too large for OpenType's 16-bit offsets");
            Err(Diagnostic::error(message)
                .help("in feature code, use classes to join rules, or split the largest lookups")
                .into())
        }
        Err(error) => {
            Err(Diagnostic::error(format!("the {tag} table cannot be written: {error}")).into())
        }
    }
}
