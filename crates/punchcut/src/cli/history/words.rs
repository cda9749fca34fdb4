//! Builds two versions of a source, to find the words that they set differently.

use punchcut_model::{Diagnostics, Family, Result};
use punchcut_release::sources::Surroundings;
use punchcut_tools::Selection;
use punchcut_tools::compare::{Comparison, Location, Options};
use punchcut_tools::face::Face;

use crate::BuiltFont;
use crate::review::{draft, with_source_names};

/// The fonts of one version. Its included feature files come from where it was read.
pub(super) fn build(family: &Family) -> Result<Vec<BuiltFont>> {
    let Some((_, font)) = family.fonts.first() else { return Ok(Vec::new()) };
    let storage = punchcut_formats::includes::storage_of(font, Some(family));
    let unwanted = Diagnostics::new();
    let plain = with_source_names(crate::resolve(family, &unwanted)?.into_owned());
    draft(&plain, true, &Surroundings { storage, cache: None }, &unwanted)
}

/// Compares each new font with the old one of its name, at the masters of the new `family`.
pub(super) fn compare<'a>(
    [old, new]: [&'a [Face<'a>]; 2],
    family: &Family,
    selection: &Selection,
) -> Result<Vec<Comparison<'a>>> {
    let mut comparisons = Vec::new();
    for face in new {
        let is_only = old.len() == 1 && new.len() == 1;
        let Some(earlier) = old.iter().find(|other| is_only || other.label() == face.label())
        else {
            continue;
        };
        let only_words_at = Some(masters(family));
        let options = Options { selection: selection.clone(), tolerance: None, only_words_at };
        comparisons.push(Comparison::new(earlier, face, &options)?);
    }
    Ok(comparisons)
}

/// The whole masters, the default first.
fn masters(family: &Family) -> Vec<Location> {
    let space = &family.designspace;
    let mut sources: Vec<_> =
        space.sources.iter().filter(|source| source.layer.is_none()).collect();
    sources.sort_by_key(|source| Some(*source) != space.default_source());
    let mut locations = Vec::new();
    for source in sources {
        let user = space.user_location(&source.position);
        let values = space.axes.iter().map(|axis| (axis.tag.as_str(), user[&axis.name].0));
        locations.push(Location::of_master(punchcut_history::master_label(family, source), values));
    }
    locations
}
