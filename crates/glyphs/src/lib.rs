//! [Glyphs](https://github.com/schriftgestalt/GlyphsSDK/tree/Glyphs3/GlyphsFileFormat) files and
//! packages, in formats 2, 3 and 4.
//!
//! A `document` is the stored text with an index. It is seen in two ways: `open` shows it as a
//! family to edit, and `resolve` resolves it to a plain one to build. Edits reach both the disk and
//! the build by one way, `save`, which patches the text.

mod design;
pub mod document;
mod export_settings;
mod features;
mod keys;
mod left_behind;
mod open;
pub mod plist;
mod project;
pub mod references;
mod rereading;
mod resolve;
mod save;
mod settings;
mod to_ufos;
mod unmodelled;
pub mod value;

use std::borrow::Cow;
use std::sync::Arc;

use punchcut_model::{Diagnostics, Family, Map, Result};

pub use export_settings::{apply_instance_parameters, as_exported};
pub use keys::MASTER_ID;
pub use open::reread;
pub use open::{background_name, read, read_with_glyph_data};
pub use project::{listed_axis_tags, shared_style};
pub use rereading::read_resolved;
pub use resolve::{built_anchors, smart_weights};
pub use save::{layer_name, stage};
pub use unmodelled::{RESTORED, carry_settings, glyph_settings, layer_settings, unmodelled};

use open::Opened;
use punchcut_storage::Storage;

/// The family with all that only Glyphs has worked out: intermediate, alternate and colour layers,
/// smart components, inherited anchors, tokens and parameters. Any other family is returned as it is.
pub fn resolve<'a>(family: &'a Family, warnings: &Diagnostics) -> Result<Cow<'a, Family>> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(Cow::Borrowed(family)) };
    let document = save::current(family, opened, warnings)?;
    let mut resolved = plain_family(&document, &*opened.storage, warnings)?;
    for (font, editable) in resolved.fonts.values_mut().zip(family.fonts.values()) {
        if !editable.features.edited_includes.is_empty() {
            Arc::make_mut(font).features.edited_includes =
                editable.features.edited_includes.clone();
        }
    }
    Ok(Cow::Owned(resolved))
}

fn plain_family(
    document: &document::Document,
    storage: &dyn Storage,
    warnings: &Diagnostics,
) -> Result<Family> {
    let mut family = resolve::plain_family(document, features::Purpose::Build, storage, warnings)?;
    name_by_style(&mut family);
    Ok(family)
}

/// Messages call a master by its file name, and these masters have no file.
fn name_by_style(family: &mut Family) {
    let mut names = Map::default();
    for source in &mut family.designspace.sources {
        let style =
            source.style_name.clone().filter(|style| names.values().all(|name| name != style));
        let wanted = style.unwrap_or(source.filename.clone());
        source.filename = names.entry(source.filename.clone()).or_insert(wanted).clone();
    }
    family.fonts = std::mem::take(&mut family.fonts)
        .into_iter()
        .map(|(old, font)| (names[&old].clone(), font))
        .collect();
}

/// The family as UFOs can hold it, if it was read from a Glyphs source.
pub fn to_ufos(family: &Family, warnings: &Diagnostics) -> Result<Option<Family>> {
    let Some(opened) = family.origin.get::<Opened>() else { return Ok(None) };
    to_ufos::convert(save::current(family, opened, warnings)?, &*opened.storage, warnings).map(Some)
}

/// The storage that `family` was read from, if it was read from a Glyphs source.
pub fn storage_of(family: &Family) -> Option<&Arc<dyn Storage>> {
    family.origin.get::<Opened>().map(|opened| &opened.storage)
}

/// The names of the masters in the top dictionary of a Glyphs file, by their IDs.
pub fn master_names(root: &punchcut_model::Value) -> Map<String, String> {
    use value::Fields;
    let Some(header) = root.as_dict() else { return Map::default() };
    let name = |master| document::ParameterHolder::master(header, master).name().to_string();
    let masters = header.list("fontMaster").iter();
    masters.filter_map(|master| Some((master.text("id")?.into_owned(), name(master)))).collect()
}
