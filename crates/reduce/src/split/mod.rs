//! Splits a font by Unicode ranges into web fonts, of which a page loads only those that it needs.

mod css;
mod ranges;

use std::collections::BTreeSet;

use punchcut_model::{Diagnostic, Diagnostics, Result, Set, counted};
use punchcut_tables::Font;
use punchcut_tables::internal::fault;
use rayon::prelude::*;

use self::ranges::Repertoire;
pub use self::ranges::UnicodeRange;
use crate::subset::{SubsetOptions, SubsetRequest, characters_of, subset};

/// The name and bytes of a WOFF2 file for each range that the font has characters of, and last of
/// their style sheet. Without any `ranges`, all the built-in ones are taken.
pub fn split(
    font: &Font,
    stem: &str,
    ranges: &[UnicodeRange],
    options: &SubsetOptions,
    warnings: &Diagnostics,
) -> Result<Vec<(String, Vec<u8>)>> {
    let characters = characters_of(font)?;
    let repertoire = Repertoire::new(&characters);
    let all = if ranges.is_empty() { UnicodeRange::all_in(font)? } else { ranges.into() };
    let (mut parts, mut names) = (Vec::new(), Set::default());
    for (range, own) in all.iter().zip(repertoire.divide(&all)) {
        let name = range.name();
        if !names.insert(name.to_lowercase()) {
            return Err(fault(format!("the range '{name}' is given twice")));
        } else if !own.is_empty() {
            parts.push((name, format!("{stem}.{name}.woff2"), own));
        } else if !ranges.is_empty() && name != "rest" {
            warnings.push(Diagnostic::warning(
                "empty-range",
                format!("the font has no character of the range '{name}'"),
            ));
        }
    }
    if parts.is_empty() {
        return Err(fault("the font has no character of any of the ranges"));
    }
    let taken: BTreeSet<_> = parts.iter().flat_map(|part| &part.2).collect();
    if taken.len() < characters.len() {
        let left = counted(characters.len() - taken.len(), "character");
        let warning = Diagnostic::warning(
            "characters-left-out",
            format!("the ranges leave out {left} of the font"),
        );
        warnings.push(warning.help("add the range 'rest' to keep them"));
    }
    // Every file meets the same tables that cannot be subset.
    let repeated = Diagnostics::new();
    let file = |(_, file_name, unicodes): &(&str, String, BTreeSet<u32>)| {
        let request = SubsetRequest { unicodes: unicodes.clone(), ..SubsetRequest::default() };
        Ok((file_name.clone(), subset(font, &request, options, &repeated)?.to_woff2()?))
    };
    let mut files =
        parts.par_iter().map(file).collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?;
    BTreeSet::from_iter(repeated.take()).into_iter().for_each(|warning| warnings.push(warning));
    // Where ranges overlap a browser takes the last rule, and the first range is to win.
    let style = css::style(font, stem)?;
    let rules = parts
        .iter()
        .rev()
        .map(|(name, file_name, own)| css::font_face(name, &style, file_name, own));
    files.push((format!("{stem}.css"), rules.collect::<Vec<_>>().join("\n").into_bytes()));
    Ok(files)
}
