//! One feature file from the classes, prefixes and features of a Glyphs font.

pub mod blocks;
mod predicate;
mod tokens;
pub mod variable;

use std::borrow::Cow;

use punchcut_model::{Axis, Diagnostic, Features, Font, Result, Value, collect_all};

use super::document::Document;
use super::keys;
use super::settings::table::language_id;
use super::value::Fields;
use blocks::{Block, Section};
use tokens::Expander;

const INSERTION_MARKER: &str = "# Automatic Code";

/// The blocks that are switched on, in the order that they are compiled, each with its fields.
pub fn stored_blocks(document: &Document) -> impl Iterator<Item = (Block<'_>, &Value)> {
    Section::ALL.into_iter().flat_map(move |section| {
        let enabled = |fields: &&Value| fields.flag("disabled") != Some(true);
        document.header.list(section.key()).iter().filter(enabled).map(move |fields| {
            let name = fields.text("tag").or_else(|| fields.text("name")).unwrap_or_default();
            (Block { section, name, code: fields.text("code").unwrap_or_default() }, fields)
        })
    })
}

fn features(document: &Document, text: String) -> Features {
    let mut features = Features::default();
    let path = &document.files.path;
    features.text = text;
    features.file = Some(format!("{} (feature code)", path.display()).into());
    features.include_dir = path.parent().map(Into::into);
    features
}

fn own_code(document: &Document, master: usize) -> Option<String> {
    Some(document.master(master).user_data().get(keys::ORIGINAL_FEATURES)?.as_str()?.to_owned())
}

/// The code as the designer wrote it, tokens and all.
pub fn editable(document: &Document, master: usize) -> Features {
    let joined = || blocks::join(stored_blocks(document).map(|(block, _)| block));
    features(document, own_code(document, master).unwrap_or_else(joined))
}

/// The code of a master in Adobe's syntax. Tokens are measured on the glyphs of `font`.
pub fn resolved(
    document: &Document,
    master: usize,
    font: &Font,
    axes: &[Axis],
) -> Result<Features> {
    if let Some(text) = own_code(document, master) {
        return Ok(features(document, text));
    }
    let expander = Expander::new(document, master, font);
    let resolve = |(mut block, fields): (Block<'_>, &Value)| {
        let fault =
            |message| document.place(Diagnostic::error(format!("{}: {message}", block.label())));
        let mut code = expander.expand(&block.code).map_err(fault)?.into_owned();
        if block.section == Section::Feature {
            let by_hand = block.name == "kern" && fields.flag("automatic") != Some(true);
            if by_hand && !code.contains(INSERTION_MARKER) {
                code += &format!("\n{INSERTION_MARKER}\n");
            }
            code.insert_str(0, &feature_names(fields, document.format).unwrap_or_default());
        }
        block.code = code.into();
        Ok(block.into_owned())
    };
    let text = blocks::join(collect_all(stored_blocks(document).map(resolve))?);
    let fault = |message| document.place(Diagnostic::error(format!("feature code: {message}")));
    Ok(features(document, variable::translate(text, axes).map_err(fault)?))
}

/// The `featureNames` block for a feature's labels. Format 2 keeps them in its notes.
fn feature_names(feature: &Value, format: u8) -> Option<String> {
    let entry = |language: &str, name: &str| {
        format!("  name {language}\"{}\";\n", name.replace('\\', "\\005c").replace('"', "\\0022"))
    };
    let entries: String = if format == 2 {
        let notes = feature.text("notes")?;
        if let Some(start) = notes.find("featureNames {") {
            return Some(format!("{}\n", &notes[start..start + notes[start..].rfind("};")? + 2]));
        }
        entry("", notes.strip_prefix("Name: ")?.lines().next().filter(|name| !name.is_empty())?)
    } else {
        let label = |label: &Value| {
            let language = match language_id(&label.text("language")?)? {
                0x409 => Cow::Borrowed(""),
                id => format!("3 1 0x{id:X} ").into(),
            };
            Some(entry(&language, &label.text("value")?))
        };
        feature.list("labels").iter().filter_map(label).collect()
    };
    (!entries.is_empty()).then(|| format!("featureNames {{\n{entries}}};\n"))
}
