//! Writes a family as a Glyphs source.
//!
//! The family is encoded as it was opened and as it is now, and the difference is patched into the
//! stored text. A family from another format is an edit of an empty document.

mod adapt;
mod drawing;
mod glyph_index;
mod glyphs;
mod header;
mod info;
mod instances;
mod kerning;
mod layout;
mod losses;
mod master;
mod stage;
mod unmodelled;

use std::path::Path;
use std::sync::Arc;

use punchcut_model::{Designspace, Diagnostics, Family, Font, Map, Name, Result, Set, Source};

pub use drawing::layer_name;
pub use stage::stage;

use super::document::{Document, Files};
use super::keys;
use super::open::Opened;
use super::value::Fields;

/// One master of a family that is being saved.
struct Master<'a> {
    id: Name,
    source: &'a Source,
    font: &'a Font,
    /// Its place in the document, if it is there already.
    stored: Option<usize>,
}

/// A family beside the document that it is saved into.
struct View<'a> {
    document: &'a Document,
    designspace: &'a Designspace,
    masters: Vec<Master<'a>>,
    default: usize,
}

impl<'a> View<'a> {
    fn new(
        document: &'a Document,
        designspace: &'a Designspace,
        fonts: &'a Map<String, Arc<Font>>,
    ) -> Self {
        let whole = designspace.sources.iter().filter(|source| source.layer.is_none());
        let found: Vec<_> =
            whole.filter_map(|source| Some((source, &**fonts.get(&source.filename)?))).collect();
        let stated = |font: &Font| font.lib.text(keys::MASTER_ID).map(Name::new);
        let mut reserved: Set<_> = found.iter().filter_map(|(_, font)| stated(font)).collect();
        reserved.extend(document.masters.iter().map(|master| master.id.clone()));
        let mut taken = Set::default();
        let mut masters = Vec::new();
        for (source, font) in found {
            let fresh = || {
                (1..).map(|n| Name::from(format!("m{n:02}"))).find(|id| reserved.insert(id.clone()))
            };
            let id = stated(font)
                .filter(|id| taken.insert(id.clone()))
                .or_else(fresh)
                .unwrap_or_default();
            let stored = document.masters.iter().position(|master| master.id == id);
            masters.push(Master { id, source, font, stored });
        }
        let is_default = |master: &Master<'_>| designspace.default_source() == Some(master.source);
        Self {
            document,
            designspace,
            default: masters.iter().position(is_default).unwrap_or(0),
            masters,
        }
    }

    /// What all masters must share: from the first one that was edited, or else the default.
    fn shared<T: PartialEq>(&self, before: &View<'a>, part: impl Fn(&'a Font) -> T) -> Option<T> {
        let was = |master: &Master<'a>| {
            before.masters.iter().find(|old| old.id == master.id).map(|old| part(old.font))
        };
        let edited = self
            .masters
            .iter()
            .find(|master| was(master).is_some_and(|was| was != part(master.font)));
        edited.or(self.masters.get(self.default)).map(|master| part(master.font))
    }
}

/// The document that holds `family`: the one it was opened from, with any edits patched in.
pub fn current(family: &Family, opened: &Opened, warnings: &Diagnostics) -> Result<Arc<Document>> {
    if opened.is_same(family) {
        return Ok(opened.document.clone());
    }
    let before = View::new(&opened.document, &opened.designspace, &opened.fonts);
    let after = View::new(&opened.document, &family.designspace, &family.fonts);
    patched(family, &before, &after, warnings)
}

/// A document at `path` for a family that was not read from one.
fn created(family: &Family, path: &Path, warnings: &Diagnostics) -> Result<Arc<Document>> {
    let family = adapt::adapt(family, warnings)?;
    let document = header::blank(&family, path)?;
    let (no_designspace, no_fonts) = Default::default();
    let before = View::new(&document, &no_designspace, &no_fonts);
    patched(&family, &before, &View::new(&document, &family.designspace, &family.fonts), warnings)
}

fn patched(
    family: &Family,
    before: &View<'_>,
    after: &View<'_>,
    warnings: &Diagnostics,
) -> Result<Arc<Document>> {
    family.designspace.sources.iter().try_for_each(|source| family.layer(source).map(drop))?;
    if after.masters.is_empty() {
        return Err(family.fault("a Glyphs source needs a master").into());
    }
    let mut glyphs = glyphs::texts(before, after, warnings)?;
    let fates = unmodelled::Fates::new(before.document, &glyphs);
    fates.follow_in_glyphs(&mut glyphs)?;
    let renamed =
        glyphs.iter().filter_map(|glyph| Some((glyph.name.clone(), glyph.base.clone()?))).collect();
    let mut files: Files = before.document.files.clone();
    layout::patch_header(
        &mut files,
        before.document,
        fates.follow_in_header(header::encode(before, after)),
    )?;
    layout::patch_kerning(&mut files, kerning::encode(before, after, &renamed))?;
    layout::set_glyphs(&mut files, before.document, &glyphs)?;
    let document = Arc::new(Document::new(files, before.document.glyph_data.clone())?);
    losses::report(before, after, &document, warnings);
    Ok(document)
}
