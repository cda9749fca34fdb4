//! One feature file from the classes, prefixes and features of a Glyphs font.

pub mod blocks;
pub mod predicate;
mod tokens;
pub mod variable;
mod vertical_kerning;

use std::borrow::Cow;

use punchcut_fea::Faults;
use punchcut_fea::markers::{Fonts, Origin, only_for, without_markers};
use punchcut_model::{Axis, Diagnostics, Features, Font, Result, Value, collect_all};

use super::document::Document;
use super::keys;
use super::settings::table::language_id;
use super::value::Fields;
use blocks::{Block, Section};
use tokens::Expander;

const INSERTION_MARKER: &str = "# Automatic Code";

/// What resolved code is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// It has markers for messages, and the code of both static and variable fonts.
    Build,
    /// It is plain text that any compiler makes the same variable font of.
    Convert,
}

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

/// Whether [`resolved`] gives every master the same code, whatever the glyphs are.
pub fn is_fixed(document: &Document) -> bool {
    stored_blocks(document).all(|(block, _)| !block.code.contains('$'))
        && document.kerning.iter().all(|kerning| kerning.vertical.is_empty())
        && (0..document.masters.len()).all(|master| own_code(document, master).is_none())
}

/// The code of a master in Adobe's syntax. Tokens are measured on the glyphs of `font`.
pub fn resolved(
    document: &Document,
    master: usize,
    font: &Font,
    axes: &[Axis],
    purpose: Purpose,
) -> Result<Features> {
    if let Some(text) = own_code(document, master) {
        return Ok(features(document, text));
    }
    let expander = Expander::new(document, master, font);
    let blocks =
        stored_blocks(document).map(|(block, fields)| marked(block, fields, document, &expander));
    let mut blocks = collect_all(blocks)?;
    blocks.extend(vertical_kerning::feature(document, master, font));
    let joined = blocks::join(blocks);
    let file = &document.files.main.path;
    let text = variable::translated(&joined, axes, purpose, Some(file))?;
    if purpose == Purpose::Convert {
        return Ok(features(
            document,
            without_markers(&only_for(&text, Fonts::Variable)).into_owned(),
        ));
    }
    let mut features = features(document, text);
    features.file = Some(file.clone());
    Ok(features)
}

/// A block with its tokens expanded, its additions, and markers that say what it is.
fn marked(
    block: Block<'_>,
    fields: &Value,
    document: &Document,
    expander: &Expander<'_>,
) -> Result<Block<'static>> {
    let label = block.label();
    let start = Origin::Block(&label).marker(1);
    let stored = [&start, &*block.code].concat();
    let mut faults = Faults::default();
    let expanded = expander.expand(&stored, &mut faults);
    faults.report(&stored, Some(&document.files.main.path), &Diagnostics::new())?;
    let mut code = variable::mark_directives(&expanded).into_owned();
    if block.section == Section::Feature {
        // As in glyphsLib, kerning that is written by hand comes before the generated kerning.
        let by_hand = block.name == "kern" && fields.flag("automatic") != Some(true);
        if by_hand && !code.contains(INSERTION_MARKER) {
            code += &format!("\n{INSERTION_MARKER}\n");
        }
        if let Some(names) = feature_names(fields, document.format) {
            code = [Origin::Block(&format!("the name of {label}")).marker(1), names, code].concat();
        }
    }
    Ok(Block { code: code.into(), ..block }.into_owned())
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
