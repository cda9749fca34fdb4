//! The records whose XML is not simply their fields.

mod colour;
pub(super) mod lists;
mod small;
mod substitutions;

use punchcut_model::Result;

use super::Record;
use super::from_xml::Parser;
use crate::converter::Context;
use crate::ttx::{Element, XmlWriter};

#[derive(Clone, Copy)]
pub(super) struct View {
    pub to_xml: fn(&Record, &mut XmlWriter, Context<'_>) -> Result<()>,
    pub from_xml: fn(Element<'_>, &mut Parser<'_>) -> Result<Record>,
}

pub(super) fn of(record: &str) -> Option<View> {
    Some(match record {
        "SingleSubst" => substitutions::SINGLE,
        "MultipleSubst" => substitutions::MULTIPLE,
        "AlternateSubst" => substitutions::ALTERNATE,
        "LigatureSubst" => substitutions::LIGATURE,
        "COLR" => colour::TABLE,
        "ClipList" => colour::CLIPS,
        "avar" => small::AVAR,
        "gasp" => small::GASP,
        "VORG" => small::VORG,
        _ => return None,
    })
}

/// The format of a plain substitution is chosen when it is compiled.
pub(super) fn shows_format(record: &str) -> bool {
    !matches!(record, "SingleSubst" | "MultipleSubst" | "AlternateSubst" | "LigatureSubst")
}
