//! Which tables a subset has.

use punchcut_model::{Diagnostic, Diagnostics, Result};
use punchcut_tables::Font;

use super::SubsetOptions;
use super::options::lists;

/// The tables that are made again for the glyphs that stay.
const SUBSET: [&str; 24] = [
    "BASE", "CFF ", "CFF2", "COLR", "GDEF", "GPOS", "GSUB", "HVAR", "LTSH", "MATH", "SVG ", "VORG",
    "VVAR", "cmap", "glyf", "gvar", "hdmx", "hmtx", "kern", "loca", "post", "sbix", "vmtx", "CPAL",
];

/// The tables that no font can do without, whatever the options say.
const REQUIRED: [&str; 2] = ["head", "maxp"];

/// The other tables that are known to refer to glyphs by their IDs.
const BY_GLYPH_ID: [&str; 33] = [
    "CBDT", "CBLC", "DMAP", "EBDT", "EBLC", "GLYF", "GVAR", "Glat", "Gloc", "HMTX", "JSTF", "LOCA",
    "Silf", "TSI0", "TSI1", "TSI2", "TSI3", "TSI5", "VARC", "VMTX", "Zapf", "acnt", "ankr", "bdat",
    "bloc", "bsln", "just", "kerx", "lcar", "mort", "morx", "opbd", "prop",
];

/// The order that the [specification](https://learn.microsoft.com/typography/opentype/spec/recom#optimized-table-ordering)
/// recommends, for TrueType and for CFF outlines.
const RECOMMENDED_ORDER: [&[&str]; 2] = [
    &[
        "head", "hhea", "maxp", "OS/2", "hmtx", "LTSH", "VDMX", "hdmx", "cmap", "fpgm", "prep",
        "cvt ", "loca", "glyf", "kern", "name", "post", "gasp", "PCLT",
    ],
    &["head", "hhea", "maxp", "OS/2", "name", "cmap", "post", "CFF "],
];

/// A copy of the font without the tables that the subset is not to have, or cannot have.
pub(super) fn wanted(font: &Font, options: &SubsetOptions, warnings: &Diagnostics) -> Result<Font> {
    let mut kept = font.clone();
    for tag in font.tags() {
        // A file that is cut short is an error, even if the table would be dropped.
        font.data(tag)?;
        let is_unwanted = lists(&options.drop_tables, tag)
            || (!options.hinting && lists(&options.hinting_tables, tag))
            || (tag == "kern" && !options.legacy_kern && font.contains("GPOS"));
        if is_unwanted && !REQUIRED.contains(&tag) {
            kept.remove(tag);
        } else if let Some(warning) = obstacle(tag, options) {
            warnings.push(warning);
            kept.remove(tag);
        } else if SUBSET.contains(&tag) && lists(&options.no_subset_tables, tag) && tag != "CPAL" {
            let message = format!(
                "the table '{tag}' is subset all the same, since it must fit the glyphs that stay"
            );
            warnings.push(Diagnostic::warning("subset-table", message));
        }
    }
    if kept.contains("DSIG") {
        // A signature no longer holds, so the table is left with none.
        kept.set_data("DSIG", [0, 0, 0, 1, 0, 0, 0, 0]);
    }
    Ok(kept)
}

/// Why a table cannot be kept.
fn obstacle(tag: &str, options: &SubsetOptions) -> Option<Diagnostic> {
    let is_copied = options.passthrough_tables || lists(&options.no_subset_tables, tag);
    let needs_same_ids = BY_GLYPH_ID.contains(&tag);
    if SUBSET.contains(&tag)
        || REQUIRED.contains(&tag)
        || (is_copied && (options.retain_gids || !needs_same_ids))
    {
        return None;
    }
    let (tag, more) = (tag.trim_end(), if needs_same_ids { " and --retain-gids" } else { "" });
    let warning = Diagnostic::warning(
        "dropped-table",
        format!("the table '{tag}' cannot be subset, and is dropped"),
    );
    Some(warning.help(format!("to copy it as it is, pass --no-subset-tables+={tag}{more}")))
}

/// The tags of a font in the order in which its subset stores them.
pub(super) fn order<'a>(font: &'a Font, options: &SubsetOptions) -> Vec<&'a str> {
    let mut tags: Vec<_> = font.tags().collect();
    if options.canonical_order {
        let order = RECOMMENDED_ORDER[usize::from(font.contains("CFF "))];
        tags.sort_by_key(|&tag| {
            (order.iter().position(|&own| own == tag).unwrap_or(order.len()), tag)
        });
    }
    tags
}
